//! Searches the states of one instance: breadth first, by random walks, and for fair cycles.

mod breadth;
mod cycles;
mod graph;
mod program;
mod sample;
mod store;
mod walks;
mod worker;

pub(crate) use self::breadth::Search;
pub(crate) use self::cycles::fair_cycle;
pub(crate) use self::graph::Graph;
pub(crate) use self::program::{Bounds, Duty, Program};
pub(crate) use self::sample::sample;
pub(crate) use self::walks::Walker;
pub(crate) use self::worker::{Finding, Found};
