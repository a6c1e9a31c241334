//! What to do about a counterexample.

use maquette_evaluator::Model;
use maquette_kernel::Term;
use maquette_pog::Obligation;
use maquette_pog::model::INITIALISATION;

use super::Strengthener;
use crate::clause::Clause;
use crate::ledger::Key;
use crate::separation::Request;

/// After so many counterexamples to one obligation, a clause is sought that rules out the latest few with the next.
/// Otherwise each may get a special case of its own.
const FEWEST_AT_ONCE: usize = 2;
const MOST_AT_ONCE: usize = 3;

impl Strengthener<'_> {
    pub(super) fn rule_out(&mut self, key: Key, obligation: &Obligation, model: &Model) {
        let is_start = obligation.event() == Some(INITIALISATION);
        let is_new = |term: &&Term| !is_start && obligation.hypotheses().all(|it| it.term != **term);
        let mut newcomers = self.ledger.visible(key).iter().map(|it| it.term()).filter(is_new);
        if let Some(term) = newcomers.find(|it| model.truth(it) == Ok(false)).cloned() {
            return self.ledger.rely(key, term);
        }
        // Its sets and constants may be like none so far.
        self.samples.explore(model);
        let is_false = is_start || self.ledger.owner(key).is_some_and(|it| !it.clause.holds(&mut self.samples));
        if !is_false {
            if let Some(clause) = self.separate(key, obligation, model) {
                return self.ledger.help(key, clause, 0);
            }
            let may_guess = self.samples.count() == 0 || key.owner.is_none() && self.level.is_wide;
            if may_guess && self.guess(key) {
                return;
            }
            key.owner.inspect(|_| self.samples.suppose(model));
        }
        let dropped = self.give_up(key);
        self.unsupported.extend(dropped);
    }

    fn separate(&mut self, key: Key, obligation: &Obligation, model: &Model) -> Option<Clause> {
        let state = self.samples.view(model).filter(|_| self.samples.count() > 0)?;
        let earlier = &mut self.ledger.duty_mut(key)?.counterexamples;
        let count = if earlier.len() < FEWEST_AT_ONCE { 0 } else { earlier.len().min(MOST_AT_ONCE) };
        let others = earlier[earlier.len() - count..].iter().filter_map(|it| self.samples.view(it)).collect();
        earlier.push(model.clone().into());
        let offers = &self.vocabulary.offers(obligation, self.level.is_wide, &mut self.samples);
        let (excluded, signature, effort) = (self.excluded(key), self.signature, self.court.effort);
        let is_allowed = &|clause: &Clause| signature.admits(&clause.term()) && !excluded.contains(&clause.term());
        let (atoms, reach, is_stopped) = (&self.vocabulary.atoms, self.level.reach, &|| effort.is_stopped());
        let request = Request { state, others, offers, atoms, reach, is_allowed, is_stopped };
        self.separator.separate(request, &mut self.samples)
    }
}
