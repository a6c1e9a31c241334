//! Makes a proved set of invariants short. A change is kept only if all that was proved can be proved again.

use maquette_kernel::Theorem;
use rayon::prelude::*;

use crate::clause::Clause;
use crate::idioms::{merged, rephrased};
use crate::ledger::{Age, Key, Ledger, Place, Standing};
use crate::terms::weight;
use crate::trial::{Court, Trial};

pub(crate) struct Pruner<'a> {
    pub ledger: Ledger<'a>,
    pub court: Court<'a>,
    /// The work that is left.
    pub allowance: u64,
}

impl Pruner<'_> {
    pub fn prune(&mut self) {
        let steps = [
            |it: &mut Self| it.ledger.drop_idle(),
            Self::drop_needless,
            |it: &mut Self| it.ledger.put_plain_first(),
            Self::drop_conditions,
            Self::rephrase,
            Self::merge,
            Self::drop_needless,
        ];
        let mut earlier = Vec::new();
        for step in steps {
            let before = self.ledger.clone();
            step(self);
            let ages = |ledger: &Ledger| Vec::from_iter(ledger.candidates.iter().map(|it| it.age));
            if ages(&before) != ages(&self.ledger) {
                earlier.push(before);
            }
        }
        // A hard proof may be lost when hypotheses go that it never used.
        let stands = |ledger: &Ledger| self.court.effort.is_stopped() || self.proves_again(ledger);
        if !stands(&self.ledger)
            && let Some(longer) = earlier.into_iter().rfind(stands)
        {
            self.ledger = longer;
        }
    }

    fn proves_again(&self, ledger: &Ledger) -> bool {
        let proves =
            |key: Key| ledger.posed(key).is_some_and(|it| self.court.hear(&it, |trial| trial.full_proof()).0.is_some());
        ledger.with_standing(Standing::Proved).into_par_iter().with_max_len(1).all(proves)
    }

    fn rephrase(&mut self) {
        for age in self.ages() {
            if let Some(clause) = self.ledger.candidate(age).and_then(|it| rephrased(&it.clause)) {
                self.replace(&[age], Some(clause), |trial| trial.proof());
            }
        }
    }

    /// The heaviest come first.
    fn ages(&self) -> Vec<Age> {
        let mut all = Vec::from_iter(self.ledger.candidates.iter().map(|it| (weight(it.term()), it.age)));
        all.sort();
        all.into_iter().rev().map(|(_, age)| age).collect()
    }

    fn drop_needless(&mut self) {
        for age in self.ages() {
            self.replace(&[age], None, |trial| trial.proof());
        }
    }

    /// Most conditions that can go were there for well-definedness, which follows from the rest.
    fn drop_conditions(&mut self) {
        for mut age in self.ages() {
            let count = self.ledger.candidate(age).map_or(0, |it| it.clause.conditions.len());
            for position in (0..count).rev() {
                let Some(mut clause) = self.ledger.candidate(age).map(|it| it.clause.clone()) else { break };
                clause.conditions.remove(position);
                if self.replace(&[age], Some(clause.renumbered()), |trial| trial.brief_proof()) {
                    age = self.ledger.candidates.iter().map(|it| it.age).max().unwrap_or(age);
                }
            }
        }
    }

    fn merge(&mut self) {
        let mut tried = Vec::new();
        loop {
            let candidates = &self.ledger.candidates;
            let pairs = candidates.iter().flat_map(|a| candidates.iter().map(move |b| (a, b)));
            let mut pairs = pairs.filter(|(a, b)| a.age != b.age && !tried.contains(&[a.age, b.age]));
            let Some((ages, clause)) = pairs.find_map(|(a, b)| Some(([a.age, b.age], merged(&a.clause, &b.clause)?)))
            else {
                return;
            };
            tried.push(ages);
            self.replace(&ages, Some(clause), |trial| trial.proof());
        }
    }

    /// Puts the clause, if there is one, where the first of the candidates stood.
    fn replace(&mut self, ages: &[Age], clause: Option<Clause>, hearing: fn(&Trial) -> Option<Theorem>) -> bool {
        let candidates = &self.ledger.candidates;
        let Some(position) = candidates.iter().position(|it| ages.contains(&it.age)) else { return false };
        if self.allowance == 0 || self.court.effort.is_stopped() {
            return false;
        }
        let mut ledger = self.ledger.clone();
        candidates.iter().filter(|it| ages.contains(&it.age)).for_each(|it| ledger.remove(it.term()));
        if let Some(clause) = clause {
            ledger.insert(Place { follows: candidates[position].follows, position }, clause, 0);
        }
        let (is_proved, work) = self.court.prove_all(&ledger.lost_since(&self.ledger), &mut ledger, hearing);
        self.allowance = self.allowance.saturating_sub(work);
        if !is_proved {
            return false;
        }
        ledger.drop_idle();
        self.ledger = ledger;
        true
    }
}
