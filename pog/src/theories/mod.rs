//! Theories: definitions, and lemmas with their obligations. To a component that imports it, a theory is a context
//! that has operators, and whose axioms hold at all types.

mod check;
mod generate;
mod lemma;
mod model;
mod rules;

pub use self::check::LEFT_OUT;
pub(crate) use self::check::check;
pub(crate) use self::generate::{lemmas, obligations};
pub use self::lemma::{Basis, Equation, Lemma, Theory, Usage};
pub(crate) use self::model::CheckedTheory;
