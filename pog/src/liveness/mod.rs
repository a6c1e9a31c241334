//! Fairness and temporal properties. They change nothing of a machine, and only add obligations.

mod check;
mod generate;
mod model;

pub(crate) use self::check::{Abstraction, Setting, check};
pub(crate) use self::generate::obligations;
pub use self::model::{Fairness, Statement};
pub(crate) use self::model::{Subject, Temporal};
