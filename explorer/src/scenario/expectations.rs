//! What a scenario expects of each step of one machine, and whether a state meets its checks.

use maquette_kernel::Term;
use maquette_pog::model::Identifier;
use maquette_syntax::{Notation, Place, print_term};

use super::{Check, Line, Scenario};
use crate::animation::{Misread, Obstacle, Position, Reader, Wanted};
use crate::instance::Values;
use crate::semantics::{START, Semantics};

/// So many moves of an event are tested against a condition on its parameters.
const MOST_TESTED: usize = 1000;

pub(super) struct Expectation {
    pub wanted: Wanted,
    pub tests: Vec<(Test, Place)>,
}

pub(super) enum Test {
    Holds(Term),
    Event { wanted: Wanted, condition: Option<Term>, is_enabled: bool },
}

impl Scenario {
    pub(super) fn expectation(&self, line: &Line, reader: &mut Reader) -> Result<Expectation, Misread> {
        let (semantics, mut values) = (reader.semantics, line.values.clone());
        // ProB may list the constants as part of a state.
        values
            .retain(|it| !self.is_from_prob || semantics.constants.iter().all(|known| known.name.as_str() != it.name));
        let mut wanted = reader.wanted(&line.call, &values)?;
        if line.is_exact && wanted.event != START {
            let mut kept = self.own_variables(semantics);
            kept.retain(|variable| wanted.values.iter().all(|(listed, _)| listed != variable));
            wanted.values.extend(kept.into_iter().map(|variable| (variable, variable.term())));
        }
        let visible = |reader: &Reader, event| [reader.parameters(event), semantics.variables.clone()].concat();
        let test = |check: &Check| match check {
            Check::Holds(written) => {
                Ok((Test::Holds(reader.predicate(written, &visible(reader, wanted.event))?), written.place.clone()))
            }
            Check::Event { call, condition, is_enabled } => {
                let wanted = reader.wanted(call, &[])?;
                let visible = visible(reader, wanted.event);
                let condition = condition.as_ref().map(|it| reader.predicate(it, &visible)).transpose()?;
                Ok((Test::Event { wanted, condition, is_enabled: *is_enabled }, call.place.clone()))
            }
        };
        Ok(Expectation { tests: line.checks.iter().map(test).collect::<Result<_, _>>()?, wanted })
    }

    /// A trace of an abstraction says nothing of the variables that its refinements add.
    fn own_variables(&self, semantics: &Semantics) -> Vec<Identifier> {
        let chain = semantics.machine().abstractions();
        let own = Vec::from_iter(chain.skip_while(|it| self.machine().is_none_or(|(name, _)| name != &*it.name)));
        let is_own = |variable: &Identifier| own.is_empty() || own.iter().any(|it| it.variables.contains(variable));
        semantics.variables.iter().copied().filter(is_own).collect()
    }
}

impl Test {
    /// `parameters` are those of the step that led to the position.
    pub fn run(&self, position: &Position, parameters: &Values) -> Result<(), Obstacle> {
        let (wanted, condition, is_enabled) = match self {
            Test::Holds(predicate) if position.truth(predicate, parameters)? => return Ok(()),
            Test::Holds(predicate) => {
                return Err(Obstacle::certain(format!(
                    "`{}` is false after it",
                    print_term(predicate, Notation::Unicode)
                )));
            }
            Test::Event { wanted, condition, is_enabled } => (wanted, condition, *is_enabled),
        };
        let event = &position.run.semantics.transitions[wanted.event].event.name;
        match witness(position, wanted, condition.as_ref()) {
            Ok(()) if is_enabled => Ok(()),
            Ok(()) => Err(Obstacle::certain(format!("`{event}` is enabled after it"))),
            Err(obstacle) if !obstacle.is_certain => Err(obstacle),
            Err(_) if !is_enabled => wanted.parameters.iter().try_for_each(|(_, it)| position.value(it).map(drop)),
            Err(it) => Err(Obstacle { reason: format!("`{event}` is not enabled after it: {}", it.reason), ..it }),
        }
    }
}

/// Succeeds if some move meets the condition.
fn witness(position: &Position, wanted: &Wanted, condition: Option<&Term>) -> Result<(), Obstacle> {
    let Some(condition) = condition else { return position.choices(wanted, 1).map(drop) };
    let choices = position.choices(wanted, MOST_TESTED)?;
    let mut is_certain = !choices.is_cut;
    for choice in &choices.found {
        match position.truth(condition, &choice.step.choices) {
            Ok(true) => return Ok(()),
            Ok(false) => {}
            Err(_) => is_certain = false,
        }
    }
    let reason = format!("no move was found with `{}`", print_term(condition, Notation::Unicode));
    Err(Obstacle { is_certain, ..Obstacle::certain(reason) })
}
