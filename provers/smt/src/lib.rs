//! Sequents as SMT-LIB queries, and the solvers that answer them.
//!
//! Nothing here makes a theorem. The verdict `trusted` rests on this crate and on the solver.

mod encoding;
mod facts;
mod guess;
mod instances;
#[cfg(feature = "z3")]
mod linked;
mod model;
mod output;
mod signature;
mod solver;
mod terms;
#[cfg(test)]
mod tests;

pub use encoding::{Query, Unencodable};
pub use guess::Guess;
pub use instances::Instance;
#[cfg(feature = "z3")]
pub use linked::serve_if_asked;
pub use solver::{Answer, MissingSolver, Solver, SolverError};
