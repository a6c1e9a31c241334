//! What the checks need to know of a machine.

use std::sync::Arc;

use maquette_syntax::{Diagnostic, Label};

use crate::liveness::model::Temporal;
use crate::plain::check::MachineEntry;
use crate::plain::model::{Event, Machine};

pub(crate) struct Setting<'a> {
    pub source: &'a maquette_syntax::Machine,
    pub plain: &'a MachineEntry,
    pub abstraction: Option<Abstraction<'a>>,
    /// The events of which another machine decides when they occur.
    pub external: &'a [Arc<str>],
}

/// The machine that the source says it refines.
#[derive(Clone, Copy)]
pub(crate) struct Abstraction<'a> {
    pub name: &'a Arc<str>,
    pub temporal: &'a Temporal,
}

impl Setting<'_> {
    /// Inheritance argues from the abstract event that each event refines. A recomposed machine has no such links.
    pub(super) fn can_inherit(&self) -> bool {
        self.plain.machine.refines.is_some()
    }
}

pub(super) fn event<'a>(name: &Label, machine: &'a Machine) -> Result<&'a Arc<Event>, Diagnostic> {
    match machine.event(&name.text) {
        Some(event) if event.is_initialisation() => {
            Err(Diagnostic::error(&name.place, "the initialisation is no step of a behaviour"))
        }
        Some(event) => Ok(event),
        None => Err(Diagnostic::error(&name.place, format!("`{}` has no event `{}`", machine.name, name.text))
            .with_suggestion(&name.text, machine.events.iter().map(|event| &*event.name))),
    }
}
