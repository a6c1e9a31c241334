//! Theories: definitions, and lemmas with their obligations. To a component that imports it, a theory is a context
//! that has operators and no axioms.

mod check;
mod generate;
mod lemma;
mod model;

pub(crate) use self::check::check;
pub(crate) use self::generate::{lemmas, obligations};
pub use self::lemma::{Basis, Equation, Lemma, Theory};
pub(crate) use self::model::CheckedTheory;
