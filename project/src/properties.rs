//! Which temporal properties a run has shown to hold.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use maquette_pog::{CheckedComponent, Kind, Obligation};

use crate::project::{Project, Task};
use crate::run::{Outcome, Verdict};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PropertyResult {
    pub machine: String,
    pub label: Arc<str>,
    /// The machine from which it comes, if it is not stated in this one.
    pub source: Option<Arc<str>>,
    pub standing: Standing,
    /// `COMPONENT/NAME` of each obligation that it needs, and that was attempted in vain.
    pub missing: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// So is every obligation that it needs.
    Proved,
    /// Some of them rest on an SMT solver's word.
    Trusted,
    /// Some were not among those attempted.
    Unchecked,
    Open,
    /// The abstract machine has it, and nothing shows that this one does.
    NotInherited,
}

impl Standing {
    pub fn as_str(self) -> &'static str {
        match self {
            Standing::Proved => "proved",
            Standing::Trusted => "trusted",
            Standing::Unchecked => "unchecked",
            Standing::Open => "open",
            Standing::NotInherited => "not inherited",
        }
    }
}

impl Project {
    /// For each machine, its own properties and those of its abstractions.
    pub fn properties(&self, results: &[(&Task, &Outcome)]) -> Vec<PropertyResult> {
        let stated =
            self.components().iter().filter_map(|component| Some((component, component.as_machine()?.properties())));
        let stated = Vec::from_iter(stated.filter(|(_, properties)| !properties.is_empty()));
        if stated.is_empty() {
            return Vec::new();
        }
        let tasks = self.all_tasks();
        let verdicts: HashMap<_, _> = results.iter().map(|(task, outcome)| (task.position, &outcome.verdict)).collect();
        let mut all = Vec::new();
        for (component, properties) in stated {
            let (beneath, is_refinement) = (
                self.dependencies(component),
                component.links().iter().any(|(link, _)| *link == maquette_pog::Link::Refines),
            );
            for property in properties {
                let is_needed = |task: &&Task| match (&property.proofs, task.obligation.temporal_proof()) {
                    (None, _) => false,
                    (Some(proofs), Some(label)) => {
                        proofs.iter().any(|(machine, it)| *machine == task.obligation.component && it == label)
                    }
                    (Some(_), None) => task.obligation.kind != Kind::Deadlock && beneath.contains(&task.position.0),
                };
                let needed = tasks.iter().filter(is_needed).map(|task| (task, verdicts.get(&task.position).copied()));
                let needed = Vec::from_iter(needed);
                let failed = needed.iter().filter(|(_, verdict)| verdict.is_some_and(|it| !it.is_discharged()));
                let missing = Vec::from_iter(failed.map(|(task, _)| title(&task.obligation)));
                let standing = match &property.proofs {
                    None => Standing::NotInherited,
                    _ if !missing.is_empty() && property.source.is_some() && is_refinement => Standing::NotInherited,
                    _ if !missing.is_empty() => Standing::Open,
                    _ if needed.iter().any(|(_, verdict)| verdict.is_none()) => Standing::Unchecked,
                    _ if needed.iter().any(|(_, verdict)| *verdict != Some(&Verdict::Proved)) => Standing::Trusted,
                    _ => Standing::Proved,
                };
                let (machine, label, source) =
                    (component.name().into(), property.label.clone(), property.source.clone());
                all.push(PropertyResult { machine, label, source, standing, missing });
            }
        }
        all
    }

    /// The positions of a machine and of all that it builds on.
    fn dependencies(&self, machine: &CheckedComponent) -> HashSet<usize> {
        // A context and a machine may share a name.
        let (mut wanted, mut positions) = (HashSet::from([(machine.name(), true)]), HashSet::new());
        for (position, other) in self.components().iter().enumerate().rev() {
            if wanted.contains(&(other.name(), other.as_machine().is_some())) {
                positions.insert(position);
                wanted.extend(other.links().iter().map(|(link, name)| (name.as_str(), link.is_to_machine())));
            }
        }
        positions
    }
}

fn title(obligation: &Obligation) -> String {
    format!("{}/{}", obligation.component, obligation.name)
}
