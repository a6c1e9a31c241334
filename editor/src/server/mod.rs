//! The protocol, in two processes.
//!
//! The *front* talks to the editor and keeps the open texts. The *engine* does all the work. Names, types and lemmas
//! are never freed within a process, and a stack overflow ends one. So the front starts a new engine when the old one
//! has grown or died, and gives it the texts again.

pub mod client;
pub mod documents;
mod engine;
mod folder;
mod front;
mod outbox;
mod progress;
mod publishing;
mod requests;
pub mod text;
mod transport;
mod uri;

pub use self::engine::serve_as_engine;
pub use self::front::{Ending, serve};
pub(crate) use self::outbox::notify;

/// From the engine, when it is idle and has grown too much. It has the number of messages that it has received.
const WORN: &str = "maquette/worn";
/// To a new engine, after the texts. The editor already shows what it would say at first.
const RESUMED: &str = "maquette/resumed";
