//! Suggests invariants for a machine.

mod confirming;
mod wording;
mod writing;

use std::panic::{AssertUnwindSafe, catch_unwind};

use maquette_inference::{Goal, Inference, Progress, infer};
use maquette_kernel::Term;
use maquette_pog::{CheckedMachine, Kind, Obligation};
use maquette_syntax::{Component, Diagnostic};

use crate::project::{Project, Task};
use crate::run::Outcome;
use crate::{Cause, Counterexample, Trace};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SuggestedInvariant {
    pub label: String,
    pub predicate: Term,
    /// The label of the invariant in front of which it must stand, if it cannot come last.
    pub before: Option<String>,
    /// The obligations that need it, by name: the machine's, and those of the other suggested invariants.
    pub needed_by: Vec<String>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Suggestion {
    /// In the order in which they are to stand. All their own obligations are discharged.
    pub invariants: Vec<SuggestedInvariant>,
    /// The obligations that are discharged with them, and not without.
    pub settled: Vec<String>,
    /// The required obligations that are not discharged even with them, as they fare without.
    pub left: Vec<(Task, Outcome)>,
    /// How many obligations are discharged with them, theirs included.
    pub discharged: usize,
    /// How many reachable states candidates were tested against, if any were sought.
    pub samples: Option<usize>,
    /// Whether a greater effort would have let the search go on.
    pub is_cut_short: bool,
    pub is_interrupted: bool,
    /// What `prove` would also report, such as broken scripts, and what the invariants would break in other components.
    pub diagnostics: Vec<Diagnostic>,
}

impl Suggestion {
    /// A run that shows the machine to be wrong, with the obligation whose goal it makes false.
    pub fn trace(&self) -> Option<(&Obligation, &Trace)> {
        let traced = self.left.iter().filter(|(_, outcome)| outcome.trace.is_some());
        let (task, outcome) = traced.min_by_key(|(task, _)| !is_of_safety(&task.obligation))?;
        Some((&task.obligation, outcome.trace.as_ref()?))
    }
}

fn is_of_safety(obligation: &Obligation) -> bool {
    obligation.kind != Kind::Deadlock && obligation.temporal_proof().is_none()
}

impl Project {
    /// If it is stopped, it gives what has been proved so far.
    pub fn suggest(&self, machine: &str, on_progress: &(dyn Fn(Progress) + Sync)) -> Result<Suggestion, Diagnostic> {
        let checked = self.machine(machine)?;
        let mut suggestion = self.strengthen(checked, on_progress)?;
        let plain = checked.plain();
        let is_assumed = |name: &str| name == machine || plain.axioms.iter().any(|it| *it.component == *name);
        suggestion.diagnostics.extend(self.contradictions(|name| !self.effort.is_stopped() && is_assumed(name)));
        suggestion.diagnostics.extend(self.scripts().faults().iter().cloned());
        Ok(Suggestion { is_interrupted: self.effort.is_stopped(), ..suggestion })
    }

    /// Those of all axioms, invariants and guards. A new one would hide its namesake from the scripts of a refinement.
    fn labels(&self) -> Vec<&str> {
        let facts = self.sources.iter().flat_map(|component| match component {
            Component::Context(context) => vec![&context.axioms],
            Component::Machine(machine) => {
                machine.events.iter().map(|it| &it.guards).chain([&machine.invariants]).collect()
            }
        });
        facts.flatten().map(|fact| fact.label.text.as_str()).collect()
    }

    fn strengthen(
        &self,
        checked: &CheckedMachine,
        on_progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Suggestion, Diagnostic> {
        let tasks = Vec::from_iter(
            self.all_tasks().into_iter().filter(|it| it.is_required && it.obligation.component == checked.plain().name),
        );
        let mut outcomes = self.prove(&tasks, |_, _| {});
        self.trace_failures(&tasks, &mut outcomes);
        let results = Vec::from_iter(tasks.into_iter().zip(outcomes));
        let is_wrong = |(task, outcome): &(Task, Outcome)| outcome.cause(&task.obligation) == Some(Cause::WrongModel);
        let mut goals = Vec::from_iter((0..results.len()).filter(|&it| !results[it].1.verdict.is_discharged()));
        // No invariant can mend a run that goes wrong, and the states after it would mislead the search.
        if results.iter().any(|it| is_of_safety(&it.0.obligation) && it.1.trace.is_some()) || self.effort.is_stopped() {
            goals.clear();
        }
        goals.retain(|&it| !is_wrong(&results[it]));
        if goals.is_empty() {
            return Ok(unaided(results));
        }
        let goal = |&it: &usize| {
            Goal::new(&results[it].0.obligation, results[it].1.counterexample().map(Counterexample::model))
        };
        let obligations = Vec::from_iter(goals.iter().map(goal));
        let search =
            || infer(checked, &obligations, &self.labels(), self.scripts().tactics(), self.effort, on_progress);
        let Ok(inference) = self.workers.install(|| catch_unwind(AssertUnwindSafe(search))) else {
            return Err(Diagnostic::error(
                &checked.plain().place,
                "a fault in maquette: the search for invariants crashed",
            ));
        };
        let Inference { mut invariants, is_settled, samples, is_cut_short, .. } = inference;
        let mut is_hopeful = Vec::from_iter(results.iter().map(|(_, outcome)| outcome.verdict.is_discharged()));
        goals.iter().zip(is_settled).for_each(|(&goal, is_settled)| is_hopeful[goal] = is_settled);
        let suggestion = loop {
            match self.confirm(checked, &invariants, &results, &is_hopeful) {
                Ok(suggestion) => break suggestion,
                Err(doubted) => invariants.retain(|it| !doubted.contains(&it.label)),
            }
        };
        Ok(Suggestion { samples: Some(samples), is_cut_short, ..suggestion })
    }
}

fn unaided(results: Vec<(Task, Outcome)>) -> Suggestion {
    let diagnostics = results.iter().filter_map(|(_, outcome)| broken_script(outcome)).collect();
    let (discharged, left): (Vec<_>, _) = results.into_iter().partition(|(_, outcome)| outcome.verdict.is_discharged());
    Suggestion { discharged: discharged.len(), left, diagnostics, ..Suggestion::default() }
}

fn broken_script(outcome: &Outcome) -> Option<Diagnostic> {
    outcome.broken_script.as_ref().map(|error| error.diagnostic.clone())
}
