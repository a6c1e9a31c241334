//! The searches that `auto` runs, in order. Short, varied searches prove more than one long one.

use maquette_kernel::Theorem;

use super::enumerations::Enumeration;
use super::relevance::{self, Focus, RINGS, Ring};
use super::{Problem, Role, definitions, induction, splitting};
use crate::budget::Budget;
use crate::failure::Failure;
use crate::library::Lemmas;
use crate::rewriting;
use crate::search::{self, Distance, Fact, Weights};

#[derive(Clone, Copy)]
struct Attempt {
    focus: Focus,
    /// The farthest hypotheses that it is given.
    reach: Ring,
    preparation: Preparation,
    weights: Weights,
    /// In thousandths of the budget.
    share: u64,
}

#[derive(Clone, Copy)]
enum Preparation {
    None,
    /// Sets that a hypothesis defines are replaced by their definitions.
    Inline,
    /// Induction on the goal's nth integer variable is offered.
    Induction(usize),
    /// What rewriting finds is added. If it finds nothing, there is no search.
    Rewriting,
    /// Long enumerations give way to facts about the constants in use. If there is none, there is no search.
    Abridging,
    /// The lemmas that have no patterns are left out, since a large theory's can flood a search.
    Sparing,
}

const fn attempt(focus: Focus, reach: Ring, preparation: Preparation, weights: Weights, share: u64) -> Attempt {
    Attempt { focus, reach, preparation, weights, share }
}

/// For the goal as a whole.
const FIRST: &[Attempt] = &[
    attempt(Focus::Goal, 1, Preparation::Abridging, Weights::BALANCED, 3),
    attempt(Focus::Event, RINGS, Preparation::Abridging, Weights::LEVEL, 6),
    attempt(Focus::Goal, 1, Preparation::None, Weights::BALANCED, 3),
];

/// For each conjunct of the goal.
const BY_PARTS: &[Attempt] = &[
    attempt(Focus::Event, 1, Preparation::None, Weights::LEVEL, 6),
    attempt(Focus::Goal, RINGS, Preparation::None, Weights::BALANCED, 40),
    attempt(Focus::Event, 1, Preparation::None, Weights::LEVEL, 120),
    attempt(Focus::Goal, RINGS, Preparation::Sparing, Weights::AIMED, 200),
    attempt(Focus::Goal, RINGS, Preparation::Inline, Weights::BALANCED, 100),
    attempt(Focus::Goal, Ring::MAX, Preparation::Sparing, Weights::FRUGAL, 100),
    attempt(Focus::Event, RINGS, Preparation::None, Weights::BALANCED, 300),
];

/// For the goal as a whole again.
const LAST: &[Attempt] = &[
    attempt(Focus::Goal, 2, Preparation::Induction(0), Weights::BALANCED, 40),
    attempt(Focus::Goal, 2, Preparation::Induction(1), Weights::BALANCED, 40),
    attempt(Focus::Goal, RINGS, Preparation::Rewriting, Weights::BALANCED, 50),
];

/// An attempt with at least this share is long. Most true obligations are proved before the first.
const LONG: u64 = 100;

pub(super) struct Schedule<'a> {
    lemmas: Lemmas,
    thousandth: u64,
    budget: &'a mut Budget,
    /// Asked once, before the first long attempt.
    is_hopeless: Option<&'a dyn Fn() -> bool>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(lemmas: Lemmas, budget: &'a mut Budget, is_hopeless: &'a dyn Fn() -> bool) -> Self {
        Self { lemmas, thousandth: budget.left() / 1000, budget, is_hopeless: Some(is_hopeless) }
    }

    pub(super) fn prove(&mut self, problem: &Problem) -> Result<Theorem, Failure> {
        let first = self.run(problem, FIRST);
        let by_parts = otherwise(first, || splitting::by_parts(problem, |part| self.run(part, BY_PARTS)));
        // The longest search knows best why there is no proof.
        by_parts
            .or_else(|failure| otherwise(Err(failure.clone()), || otherwise(self.run(problem, LAST), || Err(failure))))
    }

    fn run(&mut self, problem: &Problem, attempts: &[Attempt]) -> Result<Theorem, Failure> {
        let mut outcome = Err(Failure::OutOfSteps);
        for attempt in attempts {
            outcome = otherwise(outcome, || self.search(problem, attempt));
        }
        outcome
    }

    fn search(&mut self, problem: &Problem, attempt: &Attempt) -> Result<Theorem, Failure> {
        self.budget.allows(0)?;
        if self.is_hopeless.take_if(|_| attempt.share >= LONG).is_some_and(|is_hopeless| is_hopeless()) {
            return Err(Failure::Interrupted);
        }
        let mut facts = match attempt.preparation {
            Preparation::Abridging => abridged_facts(problem, attempt).ok_or(Failure::Stuck)?,
            _ => facts(problem, attempt),
        };
        let mut lemmas = self.lemmas;
        match attempt.preparation {
            Preparation::None | Preparation::Abridging => {}
            Preparation::Sparing => lemmas = lemmas.only_with_patterns(),
            Preparation::Inline => definitions::inline(&mut facts),
            Preparation::Rewriting if rewriting::enrich(&mut facts, self.lemmas, self.budget)? => {}
            Preparation::Rewriting => return Err(Failure::Stuck),
            Preparation::Induction(nth) => {
                facts.insert(1, induction::principle(&problem.goal, nth).ok_or(Failure::Stuck)?)
            }
        }
        search::refute(&problem.goal, &facts, lemmas, attempt.weights, self.budget, attempt.share * self.thousandth)
    }
}

fn otherwise(
    outcome: Result<Theorem, Failure>,
    next: impl FnOnce() -> Result<Theorem, Failure>,
) -> Result<Theorem, Failure> {
    outcome.or_else(|failure| if failure.is_inconclusive() { next() } else { Err(failure) })
}

fn abridged_facts(problem: &Problem, attempt: &Attempt) -> Option<Vec<Fact>> {
    let long: Vec<_> = problem.premises.iter().filter_map(|premise| Enumeration::of(&premise.term)).collect();
    long.first()?;
    let premises =
        problem.premises.iter().filter(|premise| Enumeration::of(&premise.term).is_none()).cloned().collect();
    let mut facts = facts(&Problem { premises, goal: problem.goal.clone() }, attempt);
    long.iter().for_each(|enumeration| enumeration.tell_apart(&mut facts));
    Some(facts)
}

/// The denied goal, then the hypotheses within reach, the nearest first.
fn facts(problem: &Problem, attempt: &Attempt) -> Vec<Fact> {
    let placed = problem.premises.iter().zip(relevance::rings(problem, attempt.focus));
    let assumed = placed.filter(|(_, ring)| *ring <= attempt.reach).map(|(premise, ring)| {
        let from_goal = premise.role == Role::Chosen || ring == 0 && attempt.focus == Focus::Event;
        let detour = u32::from(ring.min(RINGS));
        Fact::assumed(&premise.term, Distance { depth: detour.saturating_sub(1), from_goal, detour })
    });
    let mut facts: Vec<_> = [Fact::denied_goal(&problem.goal)].into_iter().chain(assumed).collect();
    facts.sort_by_key(|fact| (!fact.distance.from_goal, fact.distance.detour));
    facts
}
