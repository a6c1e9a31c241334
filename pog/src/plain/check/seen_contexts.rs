//! The contexts that a component extends or sees, whether it names them or not.

use std::sync::Arc;

use maquette_syntax::{Diagnostic, Label, Place};
use rustc_hash::FxHashMap;

use super::entry::{ContextEntry, MachineEntry};
use super::reporting::quoted;
use super::symbols::Symbols;
use crate::obligation::Hypothesis;

/// A set of contexts that is closed under extension, and their names.
#[derive(Clone, Default)]
pub(crate) struct Seen {
    pub contexts: Vec<Arc<ContextEntry>>,
    pub symbols: Symbols,
}

impl Seen {
    pub fn new<'a>(
        references: impl Iterator<Item = &'a Label>,
        known: &FxHashMap<&str, Arc<ContextEntry>>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut seen = Self::default();
        for Label { text, place } in references {
            match known.get(text.as_str()) {
                Some(entry) => _ = seen.add(entry.ancestors.iter().chain([entry]), place, diagnostics),
                None => seen.symbols.is_incomplete = true,
            }
        }
        seen
    }

    /// Adds contexts that each come after their ancestors. Returns those that are new.
    pub fn add<'a>(
        &mut self,
        contexts: impl IntoIterator<Item = &'a Arc<ContextEntry>>,
        blame: &Place,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> &[Arc<ContextEntry>] {
        let first = self.contexts.len();
        for entry in contexts {
            if !self.contexts.iter().any(|known| Arc::ptr_eq(known, entry)) {
                self.contexts.push(entry.clone());
                self.symbols.theories.extend(entry.is_theory.then(|| entry.context.name.clone()));
                self.symbols.is_incomplete |= entry.is_incomplete;
                self.symbols.environment.leave_out_as(&entry.context.scope.operators);
                entry.symbols.iter().for_each(|symbol| self.symbols.declare(symbol.clone(), blame, diagnostics));
            }
        }
        &self.contexts[first..]
    }

    /// The abstract invariants are hypotheses of a refinement, so the contexts that they rest on come along.
    pub(super) fn add_those_of(
        &mut self,
        abstraction: &MachineEntry,
        (refinement, blame): (&str, &Place),
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let is_explained = self.symbols.is_incomplete;
        let unseen = self.add(&abstraction.contexts, blame, diagnostics).iter().filter(|entry| !entry.is_theory);
        let names = quoted(unseen.map(|entry| &entry.context.name));
        if !names.is_empty() && !is_explained {
            let message = format!("`{}` sees {names}, but `{refinement}` does not", abstraction.machine.name);
            diagnostics.push(
                Diagnostic::warning(blame, message)
                    .with_note("what the abstract machine sees is taken as seen")
                    .with_mend(format!("add {names} to the contexts that it sees")),
            );
        }
        self.symbols.is_incomplete |= abstraction.symbols.is_incomplete;
    }

    pub(super) fn axioms(&self) -> Vec<Arc<Hypothesis>> {
        self.contexts.iter().flat_map(|entry| &entry.context.axioms).map(|axiom| axiom.hypothesis.clone()).collect()
    }
}
