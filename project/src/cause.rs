//! Why an obligation is not proved. Each cause needs a different mend.

use maquette_kernel::Declaration;
use maquette_pog::{Obligation, Origin};
use maquette_provers::Failure;

use crate::run::{Outcome, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// A trace makes the goal false, or a counterexample that assumes no state does.
    WrongModel,
    /// It is refuted, and a search of so many reachable states found no trace. One may still exist.
    WeakInvariant { states_searched: usize },
    /// It is refuted, and no trace was looked for.
    WrongModelOrWeakInvariant,
    /// A step in the proof of a temporal property is refuted, and there is no trace.
    BrokenArgument,
    /// There is neither a trace nor a confirmed counterexample. The goal may still be false.
    WeakProver,
}

impl Cause {
    /// Its name in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Cause::WrongModel => "model",
            Cause::WeakInvariant { .. } => "invariant",
            Cause::WrongModelOrWeakInvariant => "model-or-invariant",
            Cause::BrokenArgument => "argument",
            Cause::WeakProver => "prover",
        }
    }
}

impl Outcome {
    /// `None` if the obligation is discharged, or if no search for a proof ran to its end.
    pub fn cause(&self, obligation: &Obligation) -> Option<Cause> {
        // A machine's first invariant assumes none, and one in front of it may still be what is missing.
        let is_of_first_invariant = || {
            let is_variable = |it: &Declaration| !obligation.scope.constants.contains(&it.name);
            self.states_searched.is_some()
                && obligation.event().is_none()
                && obligation.goal.free_variables().iter().any(is_variable)
        };
        let assumes_state =
            || obligation.hypotheses().any(|it| it.origin == Origin::Invariant) || is_of_first_invariant();
        match (&self.verdict, self.states_searched) {
            (Verdict::Proved | Verdict::Trusted, _) => None,
            _ if self.trace.is_some() => Some(Cause::WrongModel),
            (Verdict::Open { .. }, _) if self.is_only_verified || self.interruption.is_some() => None,
            (Verdict::Open { .. }, _) => Some(Cause::WeakProver),
            _ if obligation.temporal_proof().is_some() => Some(Cause::BrokenArgument),
            _ if !assumes_state() => Some(Cause::WrongModel),
            (_, Some(states_searched @ 1..)) => Some(Cause::WeakInvariant { states_searched }),
            (_, _) => Some(Cause::WrongModelOrWeakInvariant),
        }
    }

    /// Whether a greater effort would have let the search go on.
    pub fn ran_out_of_steps(&self) -> bool {
        self.verdict.reason().is_some_and(|reason| reason.contains(&Failure::OutOfSteps.to_string()))
    }
}
