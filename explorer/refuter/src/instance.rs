//! Values for the carrier sets and identifiers of a scope that make some facts true.

use std::num::NonZeroU32;

use maquette_evaluator::Model;
use maquette_kernel::{Name, Sequent, Term, build};
use maquette_pog::Scope;

use crate::problem::Problem;
use crate::solver::{self, Options};
use crate::sources::Sources;
use crate::{Depth, confirmation, contained, search};

const SOLVER_STEPS: usize = 600_000;
const LOCAL_STEPS: usize = 500_000;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub scope: &'a Scope,
    pub facts: &'a [Term],
    /// Sizes that must be met.
    pub sizes: &'a [(Name, NonZeroU32)],
    /// The size to try first for a carrier set or a constant set that the facts leave open.
    pub scale: u32,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// It has a value for every carrier set and constant in the scope, and for all else that the facts mention.
    pub model: Model,
    /// The facts that evaluation cannot decide. It finds all the others true.
    pub unchecked: Vec<Term>,
}

/// The result is the same on every run.
pub fn satisfy(Request { scope, facts, sizes, scale }: Request) -> Option<Solution> {
    let sequent = Sequent { hypotheses: facts.to_vec(), goal: build::bottom() };
    let check = |model: &Model| {
        let unchecked = confirmation::unchecked(&sequent, &Sources::default(), model, &[], &|_| None)?;
        Some(Solution { model: model.clone(), unchecked })
    };
    contained(|| {
        let mut problem = Problem::new(scope, &sequent);
        let found = solver::solve(
            &problem,
            Options { steps: SOLVER_STEPS, sizes, scale, depth: Depth::Thorough, is_stopped: &|| false },
        );
        found.and_then(|found| check(&found.model)).or_else(|| {
            for carrier in &mut problem.carriers {
                let given = sizes.iter().find(|(name, _)| *name == carrier.name).map(|(_, size)| size.get());
                carrier.size = given.or(carrier.size).or(Some(scale.saturating_add(carrier.listed.len() as u32)));
            }
            search::run(&problem, None, LOCAL_STEPS, &|| false, |model| {
                let meets_sizes =
                    sizes.iter().all(|(name, size)| model.size(*name).ok().is_none_or(|it| it == size.get()));
                check(model).filter(|_| meets_sizes).map(|it| (it.clone(), it.unchecked.is_empty()))
            })
        })
    })
}
