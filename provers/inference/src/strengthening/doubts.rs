//! What to do about an obligation that has neither a proof nor a counterexample.

use maquette_pog::Obligation;
use maquette_pog::model::INITIALISATION;

use super::{Strengthener, guesses};
use crate::clause::Clause;
use crate::focus::focus;
use crate::ledger::{Age, Key};
use crate::terms::{distinct, weight};

/// With more candidates than this, it takes too long to find out which of them a hard goal can do without.
const MOST_TO_SIFT: usize = 12;
/// In a row, each made for an obligation of the one before.
const MOST_GUESSES: usize = 2;
/// A heavier precondition of a candidate is the start of an endless chain.
const HEAVIEST_GUESS: u32 = 24;

impl Strengthener<'_> {
    /// Drops the first of their candidates whose place the later ones can take.
    pub(super) fn does_without_any(&mut self, keys: &[Key]) -> bool {
        distinct(keys.iter().filter_map(|key| key.owner)).into_iter().any(|age| self.does_without(age))
    }

    fn does_without(&mut self, age: Age) -> bool {
        let Some(term) = self.ledger.candidate(age).map(|it| it.term().clone()) else { return false };
        let mut ledger = self.ledger.clone();
        ledger.remove(&term);
        let keys = ledger.lost_since(&self.ledger);
        let (is_proved, work) = self.court.prove_all(&keys, &mut ledger, |trial| trial.brief_proof());
        self.trials += work;
        let is_dropped = is_proved && !keys.is_empty();
        if is_dropped {
            self.ledger = ledger;
            self.unsupported.push(term);
        }
        is_dropped
    }

    /// The long searches have failed.
    pub(super) fn resolve_doubt(&mut self, key: Key, obligation: &Obligation) {
        let failure = (obligation.sequent(), None);
        let is_new = !self.failures.contains(&failure);
        self.failures.extend(is_new.then_some(failure));
        if !(is_new && self.proves_leanly(key) || self.guess(key)) {
            let dropped = self.give_up(key);
            self.unprovable.extend(dropped);
        }
    }

    fn proves_leanly(&mut self, key: Key) -> bool {
        let visible = Vec::from_iter(self.ledger.visible(key).iter().map(|it| &*it.conjecture));
        let is_worth_it = key.owner.is_none() && (2..=MOST_TO_SIFT).contains(&visible.len());
        let Some(duty) = self.ledger.duty(key).filter(|_| is_worth_it) else { return false };
        let (proof, work) = self.court.hear(&duty.obligation, |trial| trial.lean_proof(&visible));
        self.trials += work;
        proof.map(|theorem| self.ledger.note_proof(key, &theorem)).is_some()
    }

    /// Offers the prover some guesses at a time, and keeps those that a proof uses.
    pub(super) fn guess(&mut self, key: Key) -> bool {
        let count = self.ledger.owner(key).map_or(0, |it| it.guesses) + 1;
        let is_hopeful = |it: &Obligation| count <= MOST_GUESSES && it.event() != Some(INITIALISATION);
        let Some(obligation) = self.ledger.posed(key).filter(is_hopeful) else { return false };
        let excluded = self.excluded(key);
        for mut clauses in self.guesses(key, &obligation) {
            let is_allowed = |it: &Clause| self.signature.admits(&it.term()) && !excluded.contains(&it.term());
            clauses.retain(|it| is_allowed(it) && it.holds(&mut self.samples));
            if clauses.is_empty() {
                continue;
            }
            let mut ledger = self.ledger.clone();
            clauses.into_iter().for_each(|clause| ledger.help(key, clause, count));
            let (is_proved, work) = self.court.prove_all(&[key], &mut ledger, |trial| trial.brief_proof());
            self.trials += work;
            if is_proved {
                self.ledger = ledger;
                return true;
            }
        }
        false
    }

    fn guesses(&mut self, key: Key, obligation: &Obligation) -> [Vec<Clause>; 3] {
        let (signature, samples) = (self.signature, &mut self.samples);
        let offers = self.vocabulary.offers(obligation, false, samples);
        let facts = guesses::facts(&focus(obligation), &offers, &self.vocabulary.atoms, signature, samples);
        let [mut lean, mut whole] = match key.owner {
            Some(_) if samples.count() > 0 => Default::default(),
            _ => guesses::preconditions(obligation, signature, samples),
        };
        for clauses in [&mut lean, &mut whole] {
            clauses.retain(|it| key.owner.is_none() || weight(&it.term()) <= HEAVIEST_GUESS);
        }
        [facts, lean, whole]
    }
}
