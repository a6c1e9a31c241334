//! Runs Event-B machines.

mod trace;

pub use trace::{Named, Step, Trace};
