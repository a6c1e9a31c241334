//! When to look for a counterexample, and the prover's part in confirming one.

use maquette_kernel::Theorem;
use maquette_pog::Obligation;
use maquette_provers::{Effort, Failure, auto_sequent};
use maquette_refuter::{Counterexample, Depth, refute_with};

use crate::cache::{Failed, keys};
use crate::project::Project;

/// The part of the effort that comes before any search for a counterexample. Most true obligations need no more.
const FIRST_SHARE: f64 = 0.05;

/// For a hypothesis that cannot be evaluated. It is fixed, so that `--effort` has no bearing on what is refuted.
const EFFORT_TO_CONFIRM: f64 = 0.2;

pub(crate) enum Finding {
    Proof(Theorem),
    /// It is confirmed.
    Counterexample(Counterexample),
}

impl Project {
    /// Runs `auto`, but does not let an obligation that is plainly false use up the whole search.
    pub(crate) fn prove_or_refute(&self, obligation: &Obligation) -> Result<Finding, Failure> {
        let auto = |effort| self.scripts().tactics().auto(obligation, effort).map(Finding::Proof);
        if let Some(found @ (Ok(_) | Err(Failure::Interrupted))) = self.effort.scaled(FIRST_SHARE).map(auto) {
            return found;
        }
        match search(obligation, Depth::Glance).filter(Counterexample::is_confirmed) {
            Some(counterexample) => Ok(Finding::Counterexample(counterexample)),
            None => auto(self.effort),
        }
    }

    /// The thorough search, for an obligation that stays open.
    pub(crate) fn counterexample(&self, obligation: &Obligation) -> Option<Counterexample> {
        let lasting = |found: &Option<_>| found.is_none().then_some(Failed::FoundNothing);
        let seek = || search(obligation, Depth::Thorough);
        self.cache.unless_failed(|| keys::of_refutation(obligation), seek, lasting).ok().flatten()
    }
}

fn search(obligation: &Obligation, depth: Depth) -> Option<Counterexample> {
    refute_with(obligation, depth, &|sequent| auto_sequent(sequent, Effort::new(EFFORT_TO_CONFIRM)?).ok())
}
