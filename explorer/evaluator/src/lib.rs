//! Evaluates terms in models whose carrier sets are finite.
//!
//! It takes only the data types from the kernel, and none of its definitions or substitutions, so that each can be
//! checked against the other. It never guesses: an answer holds with the true, infinite ℤ, and whatever values the
//! partial operators have outside their domains. Where it cannot be sure, it gives the reason as an [`Unknown`].

mod binders;
mod datatypes;
mod evaluation;
mod expressions;
mod iteration;
mod membership;
mod model;
mod probe;
mod symbolic;
mod value;

pub use model::{Misfit, Model, Unknown, Valuation};
pub use probe::Probe;
pub use value::Value;
