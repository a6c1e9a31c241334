//! What becomes of the obligations of a run that is stopped.

use maquette_provers::Failure;

use crate::project::Project;
use crate::run::{Outcome, Verdict};

/// Why an open verdict says nothing of its obligation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interruption {
    CutOff,
    NotAttempted,
}

impl Interruption {
    pub fn as_str(self) -> &'static str {
        match self {
            Interruption::CutOff => "cut off",
            Interruption::NotAttempted => "not attempted",
        }
    }

    fn outcome(self) -> Outcome {
        Outcome { interruption: Some(self), ..Outcome::open(Failure::Interrupted.to_string()) }
    }
}

impl Project {
    pub(crate) fn unless_interrupted(&self, attempt: impl FnOnce() -> Outcome) -> Outcome {
        if self.effort.is_stopped() {
            return Interruption::NotAttempted.outcome();
        }
        let outcome = attempt();
        match outcome.verdict {
            _ if !self.effort.is_stopped() => outcome,
            Verdict::Open { .. } => Outcome { elapsed: outcome.elapsed, ..Interruption::CutOff.outcome() },
            // A script that was stopped is not broken.
            _ => Outcome { broken_script: None, ..outcome },
        }
    }
}
