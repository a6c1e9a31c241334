//! What a run has to say about the project's scripts.

use maquette_syntax::Diagnostic;

use super::Attempt;
use crate::{Project, Task};

impl Project {
    /// The errors and warnings of its scripts, as text and in these attempts.
    pub fn script_faults(&self, results: &[Attempt]) -> Vec<Diagnostic> {
        let broken = results.iter().copied().filter_map(failing_step);
        self.scripts().faults().iter().cloned().chain(broken).chain(self.orphaned_proofs(results)).collect()
    }
}

/// `None` unless a script for the obligation is broken.
pub fn failing_step((Task { obligation, .. }, outcome): Attempt) -> Option<Diagnostic> {
    let error = outcome.broken_script.as_ref()?;
    let mut diagnostic =
        error.diagnostic.clone().with_note(format!("in the proof of {}/{}", obligation.component, obligation.name));
    if let Some(goal) = &error.goal {
        diagnostic = diagnostic.with_note(format!("the goal was\n{goal}"));
    }
    if outcome.verdict.is_discharged() {
        diagnostic = diagnostic.with_note("the obligation is proved without this script, which can be removed");
    }
    Some(diagnostic)
}
