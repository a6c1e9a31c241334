//! The candidates, and which of their obligations and of the machine's are proved, from what.

use std::sync::Arc;

use maquette_evaluator::Model;
use maquette_kernel::{Op, Term, Theorem};
use maquette_pog::{CheckedMachine, Conjecture, Obligation, Origin};

use crate::Goal;
use crate::clause::Clause;
use crate::terms::distinct;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Fresh,
    /// The short searches found neither a proof nor a counterexample.
    Doubtful,
    /// Nothing more can be done for it with the vocabulary in use.
    Stuck,
    Proved,
}

#[derive(Clone)]
pub(crate) struct Duty {
    pub obligation: Obligation,
    pub standing: Standing,
    /// The candidates that its proof uses, or that were brought in for it.
    pub helpers: Vec<Term>,
    /// Those that have been found for it, the latest last.
    pub counterexamples: Vec<Arc<Model>>,
}

/// It tells a candidate from all others, and is higher for one that came later.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Age(usize);

/// Where a candidate stands in the text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// How many of the machine's invariants stand before it.
    pub follows: usize,
    /// How many candidates do.
    pub position: usize,
}

#[derive(Clone)]
pub(crate) struct Candidate {
    pub clause: Clause,
    pub conjecture: Arc<Conjecture>,
    /// How many of the machine's invariants stand before it.
    pub follows: usize,
    pub age: Age,
    /// How many guesses, each made for an obligation of the last, have led to it.
    pub guesses: usize,
    pub duties: Vec<Duty>,
}

/// A duty, by the age of its candidate. The machine's own have none, and come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub owner: Option<Age>,
    pub position: usize,
}

#[derive(Clone)]
pub(crate) struct Ledger<'a> {
    pub machine: &'a CheckedMachine,
    pub goals: Vec<Duty>,
    /// In the order of the text.
    pub candidates: Vec<Candidate>,
    admitted: usize,
}

impl Duty {
    fn of(obligation: &Obligation) -> Self {
        Self {
            obligation: obligation.clone(),
            standing: Standing::Fresh,
            helpers: Vec::new(),
            counterexamples: Vec::new(),
        }
    }

    pub fn is_proved(&self) -> bool {
        self.standing == Standing::Proved
    }
}

impl Candidate {
    pub fn term(&self) -> &Term {
        &self.conjecture.hypothesis().term
    }
}

impl<'a> Ledger<'a> {
    pub fn new(machine: &'a CheckedMachine, goals: &[Goal]) -> Self {
        Self {
            machine,
            goals: goals.iter().map(|it| Duty::of(it.obligation)).collect(),
            candidates: Vec::new(),
            admitted: 0,
        }
    }

    pub fn candidate(&self, age: Age) -> Option<&Candidate> {
        self.candidates.iter().find(|it| it.age == age)
    }

    pub fn owner(&self, key: Key) -> Option<&Candidate> {
        self.candidate(key.owner?)
    }

    /// `None` if its candidate is gone.
    pub fn duty(&self, key: Key) -> Option<&Duty> {
        key.owner.map_or(Some(&self.goals), |age| self.candidate(age).map(|it| &it.duties))?.get(key.position)
    }

    pub fn duty_mut(&mut self, key: Key) -> Option<&mut Duty> {
        match key.owner {
            Some(age) => self.candidates.iter_mut().find(|it| it.age == age)?.duties.get_mut(key.position),
            None => self.goals.get_mut(key.position),
        }
    }

    /// The oldest come first.
    pub fn duties(&self) -> Vec<(Key, &Duty)> {
        let owned = self.candidates.iter().map(|it| (Some(it.age), &it.duties));
        let all = [(None, &self.goals)].into_iter().chain(owned).flat_map(|(owner, duties)| {
            duties.iter().enumerate().map(move |(position, duty)| (Key { owner, position }, duty))
        });
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|(key, _)| *key);
        all
    }

    pub fn with_standing(&self, standing: Standing) -> Vec<Key> {
        self.duties().into_iter().filter(|(_, duty)| duty.standing == standing).map(|(key, _)| key).collect()
    }

    /// The last at which a candidate can stand for the duty to assume it.
    fn place_for(&self, key: Key) -> Place {
        let own = key.owner.and_then(|age| self.candidates.iter().position(|it| it.age == age));
        let (machine, Some(duty)) = (self.machine.plain(), self.duty(key)) else { return Place::default() };
        if let Some(position) = own.filter(|_| duty.obligation.event().is_none()) {
            return Place { follows: self.candidates[position].follows, position };
        }
        let assumed = duty.obligation.hypotheses().filter(|it| it.origin == Origin::Invariant).count();
        let follows = (assumed + machine.invariants.len()).saturating_sub(machine.all_invariants().len());
        Place { follows, position: self.candidates.partition_point(|it| it.follows <= follows) }
    }

    /// The candidates that the duty can assume.
    pub fn visible(&self, key: Key) -> &[Candidate] {
        &self.candidates[..self.place_for(key).position]
    }

    /// The obligation as it would be with the candidates in the text.
    pub fn posed(&self, key: Key) -> Option<Obligation> {
        Some(self.duty(key)?.obligation.assuming(self.visible(key).iter().map(|it| &*it.conjecture)))
    }

    /// The duties that are proved in the other ledger, or are not in it, and are fresh here.
    pub fn lost_since(&self, earlier: &Self) -> Vec<Key> {
        let was_proved = |key: &Key| earlier.duty(*key).is_none_or(Duty::is_proved);
        self.with_standing(Standing::Fresh).into_iter().filter(was_proved).collect()
    }

    pub fn note_proof(&mut self, key: Key, theorem: &Theorem) {
        let assumed = &theorem.sequent().hypotheses;
        let own = Vec::from_iter(self.duty(key).into_iter().flat_map(|it| it.obligation.sequent().hypotheses));
        let is_used = |term: &Term| assumed.contains(term) && !own.contains(term);
        let visible = self.visible(key).iter().map(|it| it.conjecture.hypothesis());
        let used =
            visible.filter(|it| is_used(&it.term) || is_used(it.well_defined())).map(|it| it.term.clone()).collect();
        if let Some(duty) = self.duty_mut(key) {
            (duty.standing, duty.helpers) = (Standing::Proved, used);
        }
    }

    /// Brings in a candidate for a duty. One that stands too late for that is moved.
    pub fn help(&mut self, key: Key, clause: Clause, guesses: usize) {
        let term = clause.term();
        self.remove(&term);
        if self.duty(key).is_some() {
            self.insert(self.place_for(key), clause, guesses);
        }
        self.rely(key, term);
    }

    /// The duty is to be tried again, for this candidate may help.
    pub fn rely(&mut self, key: Key, helper: Term) {
        self.mark(key, Standing::Fresh);
        self.duty_mut(key).into_iter().for_each(|duty| duty.helpers.push(helper.clone()));
    }

    pub fn mark(&mut self, key: Key, standing: Standing) {
        self.duty_mut(key).into_iter().for_each(|duty| duty.standing = standing);
    }

    pub fn insert(&mut self, Place { follows, position }: Place, clause: Clause, guesses: usize) {
        self.admitted += 1;
        let conjecture = Arc::new(self.machine.conjecture(&format!("#{}", self.admitted), clause.term(), follows));
        let duties = conjecture.obligations().iter().map(Duty::of).collect();
        let candidate = Candidate { clause, conjecture, follows, age: Age(self.admitted), guesses, duties };
        self.candidates.insert(position, candidate);
    }

    /// The proofs that used it are void. What was brought in for it may still serve them.
    pub fn remove(&mut self, term: &Term) {
        let duties = self.candidates.iter().filter(|it| it.term() == term).flat_map(|it| &it.duties);
        let bequest = Vec::from_iter(duties.flat_map(|it| it.helpers.clone()));
        self.candidates.retain(|it| it.term() != term);
        for duty in self.goals.iter_mut().chain(self.candidates.iter_mut().flat_map(|it| &mut it.duties)) {
            if duty.helpers.contains(term) {
                duty.helpers = distinct(duty.helpers.iter().chain(&bequest).filter(|it| *it != term).cloned());
                duty.standing = if duty.standing == Standing::Stuck { Standing::Stuck } else { Standing::Fresh };
            }
        }
    }

    /// The candidates that are proved to be invariants, from each other.
    pub fn established(&self) -> Vec<Term> {
        let mut kept = Vec::from_iter(self.candidates.iter().filter(|it| it.duties.iter().all(Duty::is_proved)));
        loop {
            let terms = Vec::from_iter(kept.iter().map(|it| it.term()));
            kept.retain(|it| it.duties.iter().flat_map(|duty| &duty.helpers).all(|it| terms.contains(&it)));
            if kept.len() == terms.len() {
                return terms.into_iter().cloned().collect();
            }
        }
    }

    /// How many of the machine's obligations are proved from such candidates.
    pub fn settled(&self) -> usize {
        let established = self.established();
        self.goals.iter().filter(|it| it.is_proved() && it.helpers.iter().all(|it| established.contains(it))).count()
    }

    /// Removes the candidates that none of these goals leads to, but for the spared ones.
    pub fn keep_helpers(&mut self, of: impl Fn(&Duty) -> bool, spared: &[Term]) {
        let mut needed = Vec::from_iter(self.goals.iter().filter(|it| of(it)).flat_map(|it| it.helpers.clone()));
        let mut next = 0;
        while let Some(term) = needed.get(next) {
            let duties = self.candidates.iter().filter(|it| it.term() == term).flat_map(|it| &it.duties);
            for helper in Vec::from_iter(duties.flat_map(|duty| &duty.helpers)) {
                needed.extend((!needed.contains(helper)).then(|| helper.clone()));
            }
            next += 1;
        }
        let idle =
            self.candidates.iter().map(Candidate::term).filter(|it| !needed.contains(it) && !spared.contains(it));
        Vec::from_iter(idle.cloned()).iter().for_each(|term| self.remove(term));
    }

    pub fn drop_unproved(&mut self) {
        let established = self.established();
        let unproved = self.candidates.iter().map(Candidate::term).filter(|it| !established.contains(it));
        Vec::from_iter(unproved.cloned()).iter().for_each(|term| self.remove(term));
    }

    /// Those that need nothing to be well defined may as well come first, and then others can rely on them.
    pub fn put_plain_first(&mut self) {
        self.candidates.sort_by_key(|it| {
            let is_plain = it.duties.iter().all(|duty| duty.obligation.event().is_some());
            let is_typing = it.term().op() == Some(Op::In) && it.term().operands()[0].operands().is_empty();
            (it.follows, !is_plain, !(is_plain && is_typing))
        });
    }

    /// All candidates must be proved.
    pub fn drop_idle(&mut self) {
        self.keep_helpers(Duty::is_proved, &[]);
    }
}
