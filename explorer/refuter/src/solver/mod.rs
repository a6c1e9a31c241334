//! Solves a problem by translation to SAT: what the facts dictate is computed, and the rest is solved in independent
//! groups, each within growing bounds.

mod bounds;
mod groups;
mod rounds;
mod settled;

use std::num::NonZeroU32;

use maquette_evaluator::Model;
use maquette_kernel::{Name, Term};

use self::groups::groups;
use self::rounds::Rounds;
use crate::Depth;
use crate::problem::{Constraint, Problem};
use crate::terms::{conjuncts, witnessed};
use crate::values::least;

#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    /// For the group with the goal, and again for all the others together.
    pub steps: usize,
    /// Sizes that must be met.
    pub sizes: &'a [(Name, NonZeroU32)],
    /// The size to prefer for sets and integers. With 0, the least.
    pub scale: u32,
    pub depth: Depth,
    pub is_stopped: &'a dyn Fn() -> bool,
}

pub(crate) struct Found {
    pub model: Model,
    /// The hypotheses of the groups that were left unsolved. Their identifiers have arbitrary values.
    pub skipped: Vec<Term>,
    /// The hypotheses that share nothing with the goal.
    pub independent: Vec<Term>,
}

pub(crate) fn solve(problem: &Problem, options: Options) -> Option<Found> {
    let constraints = Vec::from_iter(problem.constraints.iter().flat_map(opened));
    let mut model = settled::model(problem, &constraints, options.sizes);
    let (mut skipped, mut independent, mut steps) = (Vec::new(), Vec::new(), options.steps);
    for group in groups(problem, &constraints, &model) {
        let is_goal = group.constraints.iter().any(|constraint| constraint.is_goal);
        let hypotheses = || group.constraints.iter().map(|constraint| constraint.source.clone());
        // One hard group must leave something for the easy ones after it.
        let allowance = if is_goal { options.steps } else { steps.max(options.steps / 8) };
        let mut rounds = Rounds { group: &group, known: &model, sources: &problem.sources, options, steps: allowance };
        let solved = rounds.run();
        if !is_goal {
            steps = steps.saturating_sub(allowance - rounds.steps);
            independent.extend(hypotheses());
        }
        let may_skip = options.depth == Depth::Thorough && hypotheses().all(|it| problem.sources.is_axiom(&it));
        match solved {
            Some(solved) => model = solved,
            None if !is_goal && may_skip && !group.unknowns.is_empty() => skipped.extend(hypotheses()),
            None => return None,
        }
    }
    for carrier in &problem.carriers {
        if model.size(carrier.name).is_err() {
            model.resize(carrier.name, NonZeroU32::new(options.scale).unwrap_or(NonZeroU32::MIN));
        }
    }
    for variable in &problem.variables {
        if model.valuation(variable.name, variable.ty).is_none() {
            model.assign(variable.name, variable.ty, least(variable.ty)).ok()?;
        }
    }
    Some(Found { model, skipped, independent })
}

/// With unknowns for the quantifiers that need only a witness.
fn opened(constraint: &Constraint) -> Vec<Constraint> {
    let Some((_, body)) = witnessed(&constraint.term, constraint.wanted) else { return vec![constraint.clone()] };
    let parts = conjuncts(&body, constraint.wanted).into_iter();
    parts.flat_map(|(term, wanted)| opened(&Constraint { term, wanted, ..constraint.clone() })).collect()
}
