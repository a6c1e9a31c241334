//! Values for the carrier sets and identifiers of a scope that make some facts true.

use std::num::NonZeroU32;

use maquette_evaluator::Model;
use maquette_kernel::{Name, Sequent, Term, build};
use maquette_pog::Scope;

use crate::problem::Problem;
use crate::search;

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
    let mut problem = Problem::new(scope, &Sequent { hypotheses: facts.to_vec(), goal: build::bottom() });
    for carrier in &mut problem.carriers {
        let given = sizes.iter().find(|(name, _)| *name == carrier.name).map(|(_, size)| size.get());
        carrier.size = given.or(carrier.size).or(Some(scale + carrier.listed.len() as u32));
    }
    search::run(&problem, None, |model| {
        let unchecked = Vec::from_iter(facts.iter().filter(|fact| model.truth(fact) != Ok(true)).cloned());
        let (is_possible, is_confirmed) =
            (unchecked.iter().all(|fact| model.truth(fact).is_err()), unchecked.is_empty());
        is_possible.then(|| (Solution { model: model.clone(), unchecked }, is_confirmed))
    })
}
