//! Theorems as bytes.
//!
//! Nothing here is trusted. A file holds steps, and reading a theorem gives them to the kernel again.

mod envelope;
mod reader;
mod records;
#[cfg(test)]
mod tests;
mod writer;

pub use envelope::{Kind, Unreadable};
pub use reader::{Reader, Rejected};
pub use records::{TermId, TheoremId};
pub use writer::{Unwritable, Writer};
