//! When to look for a counterexample, and the prover's part in confirming one.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use maquette_kernel::{Sequent, Term, Theorem};
use maquette_pog::Obligation;
use maquette_provers::{Effort, Failure, auto_sequent};
use maquette_refuter::{Counterexample, Depth, refute_with};

use crate::cache::{Failed, keys};
use crate::project::Project;

/// The part of the effort that comes before any search for a counterexample. Most true obligations need no more.
const FIRST_SHARE: f64 = 0.05;

/// For a hypothesis that cannot be evaluated. It is fixed, so that `--effort` has no bearing on what is refuted.
const EFFORT_TO_CONFIRM: f64 = 0.2;

const MOST_REMEMBERED: usize = 1000;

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
        match self.search_values(obligation, Depth::Glance).filter(Counterexample::is_confirmed) {
            Some(counterexample) => Ok(Finding::Counterexample(counterexample)),
            None => auto(self.effort),
        }
    }

    /// The thorough search, for an obligation that stays open.
    pub(crate) fn counterexample(&self, obligation: &Obligation) -> Option<Counterexample> {
        let lasting = |found: &Option<_>| found.is_none().then_some(Failed::FoundNothing);
        let seek = || self.search_values(obligation, Depth::Thorough);
        self.cache.unless_failed(|| keys::of_refutation(obligation), seek, lasting).ok().flatten()
    }

    fn search_values(&self, obligation: &Obligation, depth: Depth) -> Option<Counterexample> {
        refute_with(obligation, depth, &|sequent| {
            let by_its_own = self.own_proof(obligation, &sequent.goal).filter(|theorem| theorem.proves(sequent));
            by_its_own
                .or_else(|| remembered(sequent, 0, || auto_sequent(sequent, Effort::new(EFFORT_TO_CONFIRM)?).ok()))
        })
    }

    /// A theorem among the hypotheses, or a well-definedness condition, has an obligation of its own.
    fn own_proof(&self, obligation: &Obligation, claim: &Term) -> Option<Theorem> {
        let stated =
            obligation.hypotheses().find(|it| it.is_theorem() && it.term == *claim || it.well_defined() == claim)?;
        let component = self.components().iter().find(|component| component.name() == &*stated.component)?;
        let own =
            component.obligations().into_iter().find(|it| it.goal == *claim && it.name.contains(&*stated.label))?;
        let tactics = self.scripts().tactics();
        remembered(&own.sequent(), tactics.fingerprint(&own.scope) | 1, || tactics.auto(&own, Effort::default()).ok())
    }
}

/// Many obligations ask about the same hypothesis. `search` must depend only on the sequent and the tag.
fn remembered(sequent: &Sequent, tag: u64, search: impl FnOnce() -> Option<Theorem>) -> Option<Theorem> {
    type Answers = HashMap<(Sequent, u64), Arc<OnceLock<Option<Theorem>>>>;
    static ANSWERS: LazyLock<Mutex<Answers>> = LazyLock::new(Mutex::default);
    let mut answers = ANSWERS.lock().unwrap_or_else(PoisonError::into_inner);
    if answers.len() == MOST_REMEMBERED {
        answers.clear();
    }
    let answer = answers.entry((sequent.clone(), tag)).or_default().clone();
    drop(answers);
    answer.get_or_init(search).clone()
}
