//! The evaluator's check of a run. It shares no code with the search that found the run.

use maquette_evaluator::{Model, Unknown};
use maquette_kernel::Term;

use super::{Move, Run};
use crate::instance::Values;
use crate::semantics::{Path, Purpose};

impl Run<'_> {
    /// Whether the instance meets the axioms, and each move is one of its event. The last need not refine its
    /// abstraction, and is not looked at if it has no next state.
    pub fn replays(&self) -> bool {
        let mut before = &Values::new();
        let is_move = |(position, step): (usize, &'_ Move)| {
            let is_last = position + 1 == self.moves.len();
            let Some(after) = &self.moves[position].state else { return is_last };
            self.is_move(
                std::mem::replace(&mut before, after),
                step,
                if is_last { Purpose::Defines } else { Purpose::Refines },
            )
        };
        let is_instance = self.semantics.axioms.iter().all(|axiom| self.instance.model.truth(axiom) != Ok(false));
        is_instance && self.moves.iter().enumerate().all(is_move)
    }

    /// Whether the evaluator agrees that the predicates hold with these values.
    pub fn confirms<'t>(&self, values: &Values, predicates: impl IntoIterator<Item = &'t Term>) -> bool {
        self.instance.model_with(values).is_some_and(|model| predicates.into_iter().all(|it| may_hold(&model, it)))
    }

    fn is_move(&self, before: &Values, step: &Move, heeded: Purpose) -> bool {
        let (transition, after) = (&self.semantics.transitions[step.event], step.state.as_deref().unwrap_or_default());
        let primed = after.iter().map(|(variable, value)| (variable.primed(), value.clone()));
        let values = Vec::from_iter(before.iter().chain(&step.choices).cloned().chain(primed));
        let follows = |path: &Path| {
            self.confirms(&values, path.conditions.iter().filter(|it| it.purpose <= heeded).map(|it| &it.term))
        };
        after.iter().all(|it| transition.writes.contains(&it.0) || before.contains(it))
            && transition.first.paths().iter().any(follows)
    }
}

/// The search decides some formulas on infinite or large sets that the evaluator cannot.
fn may_hold(model: &Model, predicate: &Term) -> bool {
    !matches!(model.truth(predicate), Ok(false) | Err(Unknown::Undefined | Unknown::Unassigned))
}
