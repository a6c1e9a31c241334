//! An obligation in, a kernel theorem out.
//!
//! Nothing here is trusted: a fault can lose a proof, but the kernel checks every one that is found.

mod auto;
mod budget;
mod failure;
mod library;
mod rewriting;
pub mod script;
mod search;
mod steps;
mod tactics;
mod vacuity;

pub use auto::{auto, auto_sequent};
pub use budget::Effort;
pub use failure::Failure;
pub use library::{LibraryEntry, library};
pub use vacuity::contradiction;
