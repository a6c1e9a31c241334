//! The static checks.
//!
//! They go on after an error, leaving the faulty element out, so that one run reports everything. What they build is
//! then incomplete, and is used only to check further components. An error that merely follows from an earlier one
//! is not reported.

mod actions;
pub(crate) mod axiomatic;
mod context;
mod convergence;
mod entry;
mod event;
mod event_draft;
mod machine;
mod outline;
mod parameters;
mod refined_events;
pub(crate) mod reporting;
mod seen_contexts;
mod symbols;
mod variables;
mod witnesses;

pub(crate) use self::context::ContextDraft;
pub(crate) use self::convergence::measure;
pub(crate) use self::entry::{ContextEntry, MachineEntry};
pub(crate) use self::machine::{machine, terms};
pub(crate) use self::outline::{EventOutline, MachineOutline};
pub(crate) use self::seen_contexts::Seen;
pub(crate) use self::symbols::{Role, Site, Symbol, Symbols};
