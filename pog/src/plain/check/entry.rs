//! Checked components, with the names that later ones build on.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::{Diagnostic, Formula};

use super::axiomatic::TheoryAxiom;
use super::symbols::{Site, Symbol, Symbols};
use crate::plain::model::{Context, Event, Machine};

pub(crate) struct ContextEntry {
    pub context: Context,
    /// Its names are operators, and whatever builds on a component that imports it has them too.
    pub is_theory: bool,
    /// For a theory, its own axioms. They are not among the context's, since no instance has to meet them.
    pub assumed: Vec<TheoryAxiom>,
    /// Every context that it extends, however indirectly, each after its own ancestors.
    pub(super) ancestors: Vec<Arc<ContextEntry>>,
    /// Its own carrier sets and constants.
    pub symbols: Vec<Symbol>,
    pub(super) is_incomplete: bool,
}

pub(crate) struct MachineEntry {
    pub machine: Arc<Machine>,
    pub contexts: Vec<Arc<ContextEntry>>,
    pub symbols: Symbols,
    pub(super) events: Vec<EventEntry>,
}

pub(super) struct EventEntry {
    pub event: Arc<Event>,
    pub parameters: Vec<Symbol>,
    /// An error has cost it an action, here or in an event that it extends.
    pub lacks_actions: bool,
}

impl MachineEntry {
    /// The names of the contexts that it sees and no other of them extends.
    pub fn outermost_contexts(&self) -> impl Iterator<Item = &str> {
        let ancestors = || self.contexts.iter().flat_map(|entry| &entry.ancestors);
        let is_outermost = move |entry: &&Arc<ContextEntry>| !ancestors().any(|other| Arc::ptr_eq(other, entry));
        self.contexts.iter().filter(|entry| !entry.is_theory).filter(is_outermost).map(|entry| &*entry.context.name)
    }

    /// Types a predicate on the constants and the concrete variables.
    pub fn type_state_predicate(&self, formula: &Formula) -> Result<Term, Vec<Diagnostic>> {
        let mut faults = Vec::new();
        if !formula.is_predicate() {
            faults.push(Diagnostic::error(formula.place(), "expected a predicate, but this is an expression"));
        }
        let term = self.symbols.clone().formula(formula, Site::Concrete, &mut faults);
        term.filter(|_| !faults.iter().any(Diagnostic::is_error)).ok_or(faults)
    }

    pub(super) fn event(&self, name: &str) -> Option<&EventEntry> {
        self.events.iter().find(|entry| &*entry.event.name == name)
    }
}
