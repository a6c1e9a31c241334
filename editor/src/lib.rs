//! The language server, and two of its jobs that the shell can ask for too: renaming and formatting.
//!
//! Only `server` and `features` know the protocol. Nothing here has a say in a verdict: those come from `project`.

mod features;
mod formatting;
mod names;
mod proving;
mod rename;
mod server;
mod snapshot;

pub use formatting::format_file;
pub use rename::{Renaming, rename};
pub use server::{Ending, serve, serve_as_engine};
