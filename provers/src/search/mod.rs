//! Proof search by refutation: a tableau with clause learning.
//!
//! The search *relies on* just enough literals to satisfy the clauses that are due. Relying on a literal spells out
//! its meaning one layer deep, and hands it to congruence closure and arithmetic. When nothing is left to satisfy,
//! the literals describe a would-be counterexample, and the quantifiers are instantiated where it seems to break
//! them. Every clause remembers how to convince the kernel, and only those that the refutation used are sent there.

mod agenda;
mod arithmetic;

mod certificate;
mod choice;
mod clauses;
mod congruence;
mod datatypes;
mod expansion;
mod listings;
mod nodes;
mod powers;
mod quantifiers;

use maquette_kernel::{Literal, Step, Term, Theorem};
use rustc_hash::FxHashSet;

use self::agenda::{Agenda, Guard};
use self::arithmetic::Arithmetic;
use self::clauses::{ClauseId, Clauses, Source};
use self::congruence::Congruence;
pub(crate) use self::nodes::Distance;
use self::nodes::{Id, Lit, Nodes};
use self::quantifiers::Quantifiers;
pub(crate) use self::quantifiers::Weights;
use crate::budget::Budget;
use crate::failure::Failure;
use crate::library::Lemmas;

/// Something that the search may take as true.
#[derive(Clone)]
pub(crate) struct Fact {
    pub(crate) literal: Literal,
    /// Steps from whose conclusions it follows by unit propagation.
    pub(crate) steps: Vec<Step>,
    pub(crate) distance: Distance,
}

impl Fact {
    pub(crate) fn assumed(hypothesis: &Term, distance: Distance) -> Self {
        Self { literal: Literal::holds(hypothesis), steps: vec![Step::Assume(hypothesis.clone())], distance }
    }

    pub(crate) fn denied_goal(goal: &Term) -> Self {
        Self { literal: Literal::fails(goal), steps: vec![Step::DenyGoal], distance: Distance::GOAL }
    }
}

/// Proves `goal` by finding a contradiction in `facts`, in at most `steps` of the budget.
pub(crate) fn refute(
    goal: &Term,
    facts: &[Fact],
    lemmas: Lemmas,
    weights: Weights,
    budget: &mut Budget,
    steps: u64,
) -> Result<Theorem, Failure> {
    let mut search = Search::new(lemmas, weights, budget.portion(steps));
    for fact in facts {
        let lit = search.nodes.lit(&fact.literal, fact.distance);
        search.require(&[lit], Source::Chain(fact.steps.clone()), &[]);
    }
    let outcome = search.run();
    budget.spend(search.work());
    search.certify(goal, outcome?)
}

struct Search {
    nodes: Nodes,
    clauses: Clauses,
    agenda: Agenda,
    congruence: Congruence,
    arithmetic: Arithmetic,
    quantifiers: Quantifiers,
    /// Powers, each with its exponent.
    multiplied_out: FxHashSet<(Id, usize)>,
    /// Powers, each with the power of numerals whose value has been stated for it.
    valued: FxHashSet<(Id, Term)>,
    /// Sets that have been stated as lists.
    listed: FxHashSet<Id>,
    levels: Vec<Marks>,
    budget: Budget,
    own_work: u64,
}

/// The state of each part just before a decision.
struct Marks {
    agenda: usize,
    congruence: usize,
    arithmetic: usize,
    quantifiers: usize,
}

/// A clause that the assignment makes false.
type Conflict = ClauseId;

impl Search {
    fn new(lemmas: Lemmas, weights: Weights, budget: Budget) -> Self {
        let (nodes, clauses, agenda, congruence, arithmetic, multiplied_out, valued, listed, levels) =
            Default::default();
        let quantifiers = Quantifiers::new(lemmas, weights);
        Self {
            nodes,
            clauses,
            agenda,
            congruence,
            arithmetic,
            quantifiers,
            multiplied_out,
            valued,
            listed,
            levels,
            budget,
            own_work: 0,
        }
    }

    fn work(&self) -> u64 {
        self.own_work + 8 * self.nodes.len() as u64 + self.clauses.work + self.congruence.work + self.arithmetic.work()
    }

    /// Ends with a clause that is false at level 0.
    fn run(&mut self) -> Result<Conflict, Failure> {
        let mut turns = 0_u32;
        loop {
            self.budget.allows(self.work())?;
            turns = turns.wrapping_add(1);
            if turns.is_multiple_of(256) {
                self.budget.has_time()?;
            }
            match self.advance() {
                Ok(true) => {}
                Ok(false) if self.refine_arithmetic() => {}
                Ok(false) if self.instantiate() => self.backtrack(0),
                Ok(false) => return self.budget.allows(self.work()).and(Err(Failure::Stuck)),
                Err(conflict) if self.clauses.highest_level(conflict) == 0 => return Ok(conflict),
                Err(conflict) => self.recover(conflict),
            }
        }
    }

    /// Satisfies one clause that is due, if there is one.
    fn advance(&mut self) -> Result<bool, Conflict> {
        self.own_work += 2;
        self.clauses.propagate(|clause| self.agenda.notice(clause))?;
        if let Some(clause) = self.agenda.next_fresh() {
            if !self.settle(clause)? {
                let activities =
                    self.clauses.clauses[clause].lits.iter().map(|lit| &self.clauses.variables[lit.atom()]);
                self.agenda.defer(clause, activities.map(|variable| variable.activity).fold(0.0, f64::max));
            }
            return Ok(true);
        }
        self.check_arithmetic()?;
        let Some(clause) = self.agenda.next_deferred() else { return Ok(false) };
        // Should this end in a conflict, the clause is still due afterwards.
        self.agenda.notice(clause);
        if !self.settle(clause)? {
            let lit = self.choose(clause);
            self.levels.push(Marks {
                agenda: self.agenda.mark(),
                congruence: self.congruence.mark(),
                arithmetic: self.arithmetic.mark(),
                quantifiers: self.quantifiers.mark(),
            });
            self.clauses.decide(lit);
        }
        Ok(true)
    }

    /// Satisfies a clause if that takes no decision.
    fn settle(&mut self, clause: ClauseId) -> Result<bool, Conflict> {
        let lits = &self.clauses.clauses[clause].lits;
        self.own_work += lits.len() as u64 / 4;
        let clauses = &self.clauses;
        let with_value = |value| lits.iter().copied().filter(move |&lit| clauses.value(lit) == value);
        let relied = with_value(Some(true)).find(|&lit| self.agenda.is_on(Guard::Relied(lit)));
        let lit = match (
            relied.or_else(|| with_value(Some(true)).next()),
            with_value(None).next(),
            with_value(None).nth(1),
        ) {
            (Some(lit), ..) => lit,
            (None, Some(_), Some(_)) => return Ok(false),
            (None, Some(only), None) => {
                self.clauses.assign(only, Some(clause));
                only
            }
            (None, None, _) => {
                self.agenda.notice(clause);
                return Err(clause);
            }
        };
        self.agenda.finish(clause);
        if relied.is_none() {
            self.rely_on(lit)?;
        }
        Ok(true)
    }

    fn recover(&mut self, conflict: Conflict) {
        self.backtrack(self.clauses.highest_level(conflict));
        let (learned, level) = self.clauses.learn(&self.nodes, conflict);
        self.backtrack(level);
        self.clauses.assign(self.clauses.clauses[learned].lits[0], Some(learned));
    }

    fn backtrack(&mut self, level: usize) {
        let Some(marks) = self.levels.drain(level.min(self.levels.len())..).next() else { return };
        self.clauses.backtrack(level);
        self.agenda.undo_to(marks.agenda);
        self.congruence.undo_to(&self.nodes, marks.congruence);
        self.arithmetic.undo_to(marks.arithmetic);
        self.quantifiers.undo_to(marks.quantifiers);
    }

    /// Adds a clause that has to be satisfied whenever its guards are on.
    fn require(&mut self, lits: &[Lit], source: Source, guards: &[Guard]) {
        let clause = self.clauses.add(&self.nodes, lits, source);
        self.agenda.enlist(&self.nodes, clause, guards);
    }

    fn require_literals(&mut self, literals: &[Literal], source: Source, distance: Distance, guards: &[Guard]) {
        let lits: clauses::Lits = literals.iter().map(|literal| self.nodes.lit(literal, distance)).collect();
        self.require(&lits, source, guards);
    }

    /// Requires what a step concludes, if the rule applies.
    fn require_step(&mut self, step: Step, distance: Distance, guards: &[Guard]) {
        let Some(literals) = crate::steps::conclusion(&step) else { return };
        self.own_work += 10;
        self.require_literals(&literals, Source::Step(step), distance, guards);
    }

    /// Requires `lit ∨ ¬lit`, so that the search takes a stand on it, trying `lit` first.
    fn require_cases(&mut self, lit: Lit, guards: &[Guard]) {
        self.require(&[lit, !lit], Source::Congruence, guards);
    }
}
