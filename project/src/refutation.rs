//! When to look for a counterexample, and the prover's part in confirming one.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use maquette_kernel::{Sequent, Term, Theorem};
use maquette_pog::Obligation;
use maquette_provers::{Effort, Failure, auto_sequent};
use maquette_refuter::{Counterexample, Depth, recall, refute_unless};

use crate::cache::{Failed, keys};
use crate::project::Project;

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
        let found = Cell::new(None);
        let is_false = || {
            let glanced = self.search_values(obligation, Depth::Glance).filter(Counterexample::is_confirmed);
            glanced.map(|counterexample| found.set(Some(counterexample))).is_some()
        };
        let proof = self.scripts().tactics().auto_unless(obligation, self.effort, &is_false);
        found.take().map_or(proof.map(Finding::Proof), |counterexample| Ok(Finding::Counterexample(counterexample)))
    }

    /// The thorough search, for an obligation that stays open.
    pub(crate) fn counterexample(&self, obligation: &Obligation) -> Option<Counterexample> {
        let lasting =
            |found: &Option<_>| (found.is_none() && !self.effort.is_stopped()).then_some(Failed::FoundNothing);
        let seek = || self.search_values(obligation, Depth::Thorough);
        let key = || keys::of_refutation(obligation);
        let recalled = |record: &Term| recall(obligation, record, &|sequent| self.confirmation(obligation, sequent));
        self.cache.counterexample(key, recalled, || self.cache.unless_failed(key, seek, lasting).ok().flatten())
    }

    fn search_values(&self, obligation: &Obligation, depth: Depth) -> Option<Counterexample> {
        let prover = |sequent: &Sequent| self.confirmation(obligation, sequent);
        refute_unless(obligation, depth, &prover, &|| self.effort.is_stopped())
    }

    fn confirmation(&self, obligation: &Obligation, sequent: &Sequent) -> Option<Theorem> {
        let by_its_own = self.own_proof(obligation, &sequent.goal).filter(|theorem| theorem.proves(sequent));
        by_its_own.or_else(|| remembered(sequent, 0, || auto_sequent(sequent, Effort::new(EFFORT_TO_CONFIRM)?).ok()))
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
