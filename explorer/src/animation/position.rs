//! One state of one instance: the values of formulas in it, and what a move from it breaks.

use maquette_evaluator::{Model, Unknown, Value};
use maquette_kernel::Term;
use maquette_pog::CheckedMachine;
use maquette_pog::model::Identifier;
use maquette_syntax::{Notation, print_term};

use super::{Choice, Obstacle};
use crate::instance::{Instance, Values};
use crate::run::{Move, Run};
use crate::semantics::{Claim, Semantics};

/// An unbounded integer is tried this far from 0. A search of all states can afford fewer values.
const REACH: i64 = 20;

/// A machine with its claims, which are gathered once.
pub(crate) struct Rules {
    pub semantics: Semantics,
    of_states: Vec<Claim>,
    of_events: Vec<Claim>,
    of_steps: Vec<Claim>,
}

pub(crate) struct Position<'a> {
    rules: &'a Rules,
    /// It has only the move that led here.
    pub run: Run<'a>,
}

impl Rules {
    pub fn of(machine: &CheckedMachine) -> Self {
        let semantics = Semantics::of(machine);
        let of_steps = (0..semantics.transitions.len()).flat_map(|event| semantics.step_claims(event)).collect();
        Self { of_states: semantics.state_claims(), of_events: semantics.event_claims(), of_steps, semantics }
    }

    pub fn run(&self, instance: &Instance, moves: &[Move]) -> Run<'_> {
        Run { semantics: &self.semantics, instance: instance.clone(), moves: moves.to_vec() }
    }

    pub fn after(&self, instance: &Instance, moves: &[Move]) -> Position<'_> {
        let last = moves.iter().rposition(|it| it.state.is_some());
        let mut run = self.run(instance, last.map_or(&[], |last| &moves[last..=last]));
        run.instance.compiler.frame.window =
            [0].into_iter().chain((1..=REACH).flat_map(|size| [size, -size])).collect();
        Position { rules: self, run }
    }
}

impl Position<'_> {
    pub fn value(&self, expression: &Term) -> Result<Value, Obstacle> {
        let model = self.run.instance.model_with(&self.run.state()).ok_or(Unknown::Unassigned);
        model.and_then(|model| model.value(expression)).map_err(|why| Obstacle::unevaluated(expression, why))
    }

    /// In this state, with some more values.
    pub fn truth(&self, predicate: &Term, more: &Values) -> Result<bool, Obstacle> {
        let known = [&self.run.state()[..], more].concat();
        let model = self.run.instance.model_with(&known).ok_or(Unknown::Unassigned);
        let truth = model.and_then(|model| model.truth(predicate)).or_else(|why| match why {
            Unknown::Undefined | Unknown::Unassigned => Err(why),
            _ => self.has_solution(&known, &[], std::slice::from_ref(predicate)).ok_or(why),
        });
        truth.map_err(|why| Obstacle::unevaluated(predicate, why))
    }

    /// The first claim that a move from here breaks. Those that cannot be decided are added to `unchecked`. A move
    /// that breaks a claim of its own guards or actions loses its next state.
    pub fn judge(&self, Choice { step, dead_end }: &mut Choice, unchecked: &mut Vec<String>) -> Option<Obstacle> {
        let mut first = |claims: &[Claim], event: Option<usize>, known: &Values| {
            let model = self.run.instance.model_with(known);
            let is_broken = |claim: &&Claim| {
                let evaluated = model.as_ref().and_then(|model| all_hold(model, &claim.breach));
                evaluated.or_else(|| self.has_solution(known, &claim.unknowns, &claim.breach)).unwrap_or_else(|| {
                    let name = claim.clause.to_string();
                    unchecked.extend((!unchecked.contains(&name)).then_some(name));
                    false
                })
            };
            let broken = claims.iter().filter(|claim| claim.event == event).find(is_broken);
            broken.map(|claim| Obstacle::breach(&claim.clause, claim.is_of_definedness))
        };
        let before = [self.run.state(), step.choices.clone()].concat();
        if let Some(breach) = first(&self.rules.of_events, Some(step.event), &before) {
            (step.state, *dead_end) = (None, Some(breach));
        }
        dead_end.clone().or_else(|| {
            let after = step.state.as_ref()?;
            let primed = after.iter().map(|(variable, value)| (variable.primed(), value.clone()));
            let both = before.iter().cloned().chain(primed).collect();
            first(&self.rules.of_states, None, after).or_else(|| first(&self.rules.of_steps, Some(step.event), &both))
        })
    }

    /// `None` if the search was cut.
    fn has_solution(&self, known: &Values, unknowns: &[Identifier], predicates: &[Term]) -> Option<bool> {
        let solutions = self.run.instance.solve(known, unknowns, predicates, 1);
        if solutions.found.is_empty() { (!solutions.is_cut).then_some(false) } else { Some(true) }
    }
}

fn all_hold(model: &Model, predicates: &[Term]) -> Option<bool> {
    predicates.iter().map(|it| model.truth(it).ok()).find(|truth| *truth != Some(true)).unwrap_or(Some(true))
}

impl Obstacle {
    pub(crate) fn unevaluated(formula: &Term, why: Unknown) -> Self {
        let formula = print_term(formula, Notation::Unicode);
        match why {
            Unknown::Undefined => Self::certain(format!("`{formula}` is not well defined")),
            Unknown::Unassigned => Self::certain(format!("`{formula}` names something that this instance lacks")),
            _ => Self::doubtful(format!("`{formula}` cannot be evaluated: {why}")),
        }
    }
}
