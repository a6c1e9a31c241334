//! Why an obligation stays open.

use maquette_kernel::ProofError;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    #[error("the search used up its steps")]
    OutOfSteps,
    #[error("the search was stopped by the clock")]
    OutOfTime,
    #[error("interrupted")]
    Interrupted,
    #[error("the search found nothing more to try; the goal may be false")]
    Stuck,
    #[error("a fault in maquette: the kernel rejected the proof that was found ({0})")]
    Rejected(#[from] ProofError),
    #[error("a fault in maquette: the library's lemma {0} could not be proved")]
    Lemma(String),
    #[error("the lemma `{0}` is not proved")]
    Unproved(String),
    #[error("a fault in maquette: the prover crashed ({0})")]
    Crashed(String),
}

impl Failure {
    /// Whether another way of searching may still succeed.
    pub(crate) fn is_inconclusive(&self) -> bool {
        matches!(self, Failure::OutOfSteps | Failure::Stuck | Failure::Unproved(_))
    }
}
