//! Formulas as closures over words, and conjunctions as plans that list their solutions.
//!
//! A set that may be infinite is never listed: membership in it is [unfolded](definitions) into a predicate, which a
//! [plan](planning) then solves. Where a choice has no end, a few values are tried and the result is marked as cut.
//!
//! Plans reorder conjuncts, so a conjunct that is undefined counts as false. Well-definedness is a claim of its own.

mod applications;
mod assembly;
mod code;
mod compiler;
mod definitions;
mod expressions;
mod limits;
mod membership;
mod plan;
mod planning;
mod predicates;
mod ranges;
mod sets;
mod subsets;
pub(crate) mod terms;
#[cfg(test)]
mod tests;

pub(crate) use self::code::{Expression, Frame, Outcome, Stop, Test};
pub(crate) use self::compiler::Compiler;
pub(crate) use self::plan::{Flow, Mode, Plan};
