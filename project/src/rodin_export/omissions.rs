//! What a project has and Rodin has no place for.

use std::fmt;

use maquette_syntax::{Component, Machine, TheoryLoss};

use crate::files::Contents;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Omission {
    Fairness {
        machine: String,
        event: String,
    },
    /// One that the machine states or inherits, with its argument.
    Property {
        machine: String,
        label: String,
    },
    /// The `DEAD` obligations.
    Deadlock,
    /// A file of them.
    Scripts(String),
    /// Their file.
    Settings(String),
    /// What a definition, a theorem or a rule loses in the Theory plug-in.
    OfTheory {
        theory: String,
        element: String,
        loss: TheoryLoss,
    },
}

impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fairness { machine, event } => write!(f, "the fairness of `{event}` in `{machine}`"),
            Self::Property { machine, label } => write!(f, "the property `{label}` of `{machine}`"),
            Self::Deadlock => write!(f, "freedom from deadlock, for which Rodin has no obligation"),
            Self::Scripts(file) => write!(f, "the scripts in {file}"),
            Self::Settings(file) => write!(f, "the settings in {file}"),
            Self::OfTheory { theory, element, loss } => {
                let (what, result) = match loss {
                    TheoryLoss::Recursion => ("the recursion of", ": it is axiomatic, with its equations as axioms"),
                    TheoryLoss::Associativity => ("the associativity of", ""),
                    TheoryLoss::Commutativity => ("the commutativity of", ""),
                    TheoryLoss::Rule => ("the rule", ", which Rodin could not match: it is a theorem"),
                    TheoryLoss::Definition => ("the definition of", ", which has errors"),
                    _ => ("the lemma", ", which cannot be written so that Rodin types it"),
                };
                write!(f, "{what} `{element}` in `{theory}`{result}")
            }
        }
    }
}

/// All but what theories lose.
pub(super) fn of(components: &[Component], contents: &Contents) -> Vec<Omission> {
    let machines = components.iter().filter_map(|it| if let Component::Machine(it) = it { Some(it) } else { None });
    let mut all = Vec::from_iter(machines.clone().flat_map(liveness));
    all.extend(machines.take(1).map(|_| Omission::Deadlock));
    all.extend(contents.scripts.iter().map(|file| Omission::Scripts(file.name.clone())));
    all.extend(contents.settings.iter().map(|file| Omission::Settings(file.name.clone())));
    all
}

fn liveness(machine: &Machine) -> impl Iterator<Item = Omission> {
    let (name, temporal) = (&machine.name.text, &machine.temporal);
    let fair = temporal.fairness.iter().map(|it| it.event.name.text.clone());
    let claimed = temporal.properties.iter().map(|it| &it.label).chain(&temporal.inherits);
    fair.map(|event| Omission::Fairness { machine: name.clone(), event })
        .chain(claimed.map(|label| Omission::Property { machine: name.clone(), label: label.text.clone() }))
}
