//! The local search. It takes a broken constraint, tries a few repairs, and keeps the one that breaks least.
//!
//! A constraint that stays broken gains weight, which drives the search out of local minima. Each round starts afresh
//! with other sizes for the carrier sets. Only the constraints on changed variables are evaluated again, so the parts
//! of a machine that are independent cost little.

use std::num::NonZeroU32;

use maquette_evaluator::{Model, Unknown, Value};
use maquette_kernel::{Declaration, Name, Term, Type};

use crate::problem::{LARGEST_CARRIER, Problem, variable_name};
use crate::state::{Change, State};
use crate::values::{least, simpler};

const STEPS_TO_SIMPLIFY: usize = 200_000;
const ROUNDS: usize = 40;
const ROUNDS_FROM_A_GUESS: usize = 2;
const REPAIRS_PER_MOVE: usize = 4;
/// Checks are outside the budget, and one that fails is often dear.
const MOST_CHECKS: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Guess<'a> {
    pub sizes: &'a [(Name, NonZeroU32)],
    pub values: &'a [(Name, Value)],
}

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Holds,
    /// A hypothesis that evaluation cannot decide.
    Doubtful,
    Broken,
}

struct Search<'p> {
    state: State<'p>,
    statuses: Vec<Status>,
    weights: Vec<i64>,
}

/// Changes, with the status that they give each constraint that they touch.
struct Move {
    changes: Vec<Change>,
    statuses: Vec<(usize, Status)>,
}

/// The first confirmed counterexample that `check` makes of a model, or else the first unconfirmed one.
pub(crate) fn run<T>(
    problem: &Problem,
    guess: Option<Guess>,
    steps: usize,
    is_stopped: &dyn Fn() -> bool,
    check: impl Fn(&Model) -> Option<(T, bool)>,
) -> Option<T> {
    let mut search = Search { state: State::new(problem, steps), statuses: Vec::new(), weights: Vec::new() };
    let (mut candidate, mut checks) = (None, 0);
    for round in 0..if guess.is_some() { ROUNDS_FROM_A_GUESS } else { ROUNDS } {
        if search.state.steps == 0 || checks == MOST_CHECKS || is_stopped() {
            break;
        }
        search.start(round, guess);
        if !search.descend(20 + 4 * round) {
            continue;
        }
        search.simplify();
        checks += 1;
        match check(&search.state.model) {
            Some((found, true)) => return Some(found),
            found => candidate = candidate.or(found.map(|(found, _)| found)),
        }
    }
    candidate
}

impl Search<'_> {
    fn start(&mut self, round: usize, guess: Option<Guess>) {
        let (problem, state) = (self.state.problem, &mut self.state);
        let mut sizes = Vec::new();
        for carrier in &problem.carriers {
            let free = if round < 3 { round + 1 } else { 1 + state.below(3 + round / 6) };
            let size = match carrier.size {
                // Listed constants may be equal, unless the hypotheses say otherwise.
                Some(size) if !carrier.are_distinct && round % 8 == 7 => 1 + state.below(size as usize) as u32,
                Some(size) => size,
                None => (carrier.listed.len() + free) as u32,
            };
            let guessed = guess.and_then(|guess| guess.sizes.iter().find(|(name, _)| *name == carrier.name));
            let size = guessed.map_or(size, |(_, size)| size.get().min(LARGEST_CARRIER));
            sizes.push((carrier.name, NonZeroU32::new(size).unwrap_or(NonZeroU32::MIN)));
        }
        state.model = Model::new(sizes);
        state.fixed.clear();
        if guess.is_none() {
            Self::fix_enumerations(state, round);
        }
        Self::fix_definitions(state);
        for variable in &problem.variables {
            if state.fixed.contains(&variable.name) {
                continue;
            }
            let guessed = guess.and_then(|guess| guess.values.iter().find(|(name, _)| *name == variable.name));
            let value = match guessed {
                Some((_, value)) => Some(value.clone()),
                None if round > 3 && round.is_multiple_of(2) => state.any_of_type(variable.ty),
                None => None,
            };
            value.and_then(|value| state.put(*variable, value)).or_else(|| state.put(*variable, least(variable.ty)));
        }
        self.weights = vec![1; problem.constraints.len()];
        self.statuses = (0..problem.constraints.len()).map(|index| self.status(index)).collect();
    }

    /// By symmetry, it does not matter which member each of some distinct constants is.
    fn fix_enumerations(state: &mut State, round: usize) {
        for carrier in state.problem.carriers.iter().filter(|carrier| carrier.are_distinct || round % 4 != 3) {
            for (index, &name) in (0..).zip(&carrier.listed) {
                if state.put(Declaration { name, ty: Type::carrier(carrier.name) }, Value::Element(index)).is_some() {
                    state.fixed.insert(name);
                }
            }
        }
    }

    /// Only fixed variables have values yet, so whatever evaluates is fixed too.
    fn fix_definitions(state: &mut State) {
        loop {
            let known = state.fixed.len();
            for (defined, definition) in state.problem.equations() {
                if let Some((name, ty)) = variable_name(defined).zip(defined.ty())
                    && !state.fixed.contains(&name)
                    && let Some(value) = state.value(definition)
                    && state.put(Declaration { name, ty }, value).is_some()
                {
                    state.fixed.insert(name);
                }
            }
            if state.fixed.len() == known {
                return;
            }
        }
    }

    fn status(&mut self, index: usize) -> Status {
        let constraint = &self.state.problem.constraints[index];
        match self.state.ask(|probe| probe.truth(&constraint.term)) {
            Ok(truth) if truth == constraint.wanted => Status::Holds,
            Err(Unknown::Infinite | Unknown::TooLarge) if !constraint.is_goal && self.state.steps > 0 => {
                Status::Doubtful
            }
            _ => Status::Broken,
        }
    }

    /// Whether it got rid of every broken constraint. It gives up after `patience` moves without progress.
    fn descend(&mut self, patience: usize) -> bool {
        let (mut fewest, mut idle) = (usize::MAX, 0);
        while idle < patience && self.state.steps > 0 {
            let broken = Vec::from_iter((0..self.statuses.len()).filter(|&i| self.statuses[i] == Status::Broken));
            if broken.is_empty() {
                return true;
            }
            (fewest, idle) = if broken.len() < fewest { (broken.len(), 0) } else { (fewest, idle + 1) };
            // Earlier hypotheses give the types on which later ones rest.
            let index = if self.state.one_in(2) { broken[0] } else { broken[self.state.below(broken.len())] };
            let moves = Vec::from_iter((0..REPAIRS_PER_MOVE).filter_map(|_| self.repair(index)));
            let best = moves.into_iter().map(|step| (self.harm(&step), step)).min_by_key(|(harm, _)| *harm);
            if best.as_ref().is_none_or(|(harm, _)| *harm >= 0) {
                self.weights[index] += 1;
            }
            if let Some((_, step)) = best.filter(|(harm, _)| *harm <= 0 || self.state.one_in(6)) {
                self.take(step);
            }
        }
        !self.statuses.contains(&Status::Broken)
    }

    fn repair(&mut self, index: usize) -> Option<Move> {
        let constraints = &self.state.problem.constraints;
        self.state.begin_repair();
        self.state.make(&constraints[index].term, constraints[index].wanted);
        let mut statuses = self.touched();
        // Following up on what has just broken carries a change through definitions and gluing invariants.
        for _ in 0..self.state.below(3) {
            let is_new = |&&(i, status): &&(usize, Status)| status == Status::Broken && self.statuses[i] != status;
            let Some(&(next, _)) = statuses.iter().find(is_new) else { break };
            let changed = self.state.trail.iter().map(|(variable, _)| variable.name);
            let held = Vec::from_iter(changed.filter(|name| self.state.fixed.insert(*name)));
            let repair = self.state.make(&constraints[next].term, constraints[next].wanted);
            self.state.fixed.retain(|name| !held.contains(name));
            statuses = self.touched();
            if repair.is_none() {
                break;
            }
        }
        let changes = self.state.undo();
        (!changes.is_empty()).then_some(Move { changes, statuses })
    }

    /// The constraints on the variables of the trail, as they now stand.
    fn touched(&mut self) -> Vec<(usize, Status)> {
        let uses = self.state.trail.iter().filter_map(|(v, _)| self.state.problem.uses.get(&(v.name, v.ty)));
        let mut indices = Vec::from_iter(uses.flatten().copied());
        indices.sort_unstable();
        indices.dedup();
        indices.into_iter().map(|index| (index, self.status(index))).collect()
    }

    fn harm(&self, step: &Move) -> i64 {
        let cost = |index: usize, status| match status {
            Status::Holds => 0,
            Status::Doubtful => 1,
            Status::Broken => 2 * self.weights[index],
        };
        step.statuses.iter().map(|&(index, status)| cost(index, status) - cost(index, self.statuses[index])).sum()
    }

    fn take(&mut self, step: Move) {
        for (variable, value) in step.changes {
            self.state.put(variable, value);
        }
        step.statuses.into_iter().for_each(|(index, status)| self.statuses[index] = status);
    }

    /// Makes the values small, one at a time, as far as that does no harm.
    fn simplify(&mut self) {
        let steps = std::mem::replace(&mut self.state.steps, STEPS_TO_SIMPLIFY);
        let variables = &self.state.problem.variables;
        while variables.iter().filter(|variable| self.simplify_variable(variable)).count() > 0 {}
        self.state.steps = steps.saturating_sub(STEPS_TO_SIMPLIFY - self.state.steps);
    }

    fn simplify_variable(&mut self, &Declaration { name, ty }: &Declaration) -> bool {
        let Some(now) = self.state.value(&Term::variable(name, ty)) else { return false };
        simpler(&now).into_iter().any(|value| {
            self.state.begin_repair();
            self.state.change(name, ty, value);
            let step = Move { statuses: self.touched(), changes: self.state.undo() };
            let is_harmless = step.statuses.iter().all(|&(index, status)| status <= self.statuses[index]);
            (is_harmless && !step.changes.is_empty()).then(|| self.take(step)).is_some()
        })
    }
}
