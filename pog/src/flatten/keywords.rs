//! A theory path applies to every context and machine, so each has the operators that any other imports.

use std::sync::Arc;

use maquette_kernel::Name;
use maquette_syntax::{Component, Diagnostic, Keywords, Place};
use rustc_hash::FxHashSet;

use crate::passes::Entry;
use crate::plain::check::Symbol;

/// The operators of the theories that contexts and machines import.
pub(super) struct Offered<'a>(Vec<&'a Symbol>);

impl<'a> Offered<'a> {
    /// It fails if two theories define one name.
    pub fn among(entries: &'a [(&Component, Entry)]) -> Result<Self, Diagnostic> {
        let mut imported = FxHashSet::<&Arc<str>>::default();
        for (_, entry) in entries {
            match entry {
                Entry::Context(entry) => imported.extend(entry.context.scope.theories.iter().map(|(name, _)| name)),
                Entry::Machine(known) => imported.extend(&known.plain.symbols.theories),
                Entry::Theory(..) => {}
            }
        }
        let theories = entries.iter().filter_map(|(_, entry)| match entry {
            Entry::Theory(entry, _) if imported.contains(&entry.context.name) => Some(entry),
            _ => None,
        });
        let (mut offered, mut names) = (Self(Vec::new()), FxHashSet::default());
        for symbol in theories.flat_map(|entry| &entry.symbols) {
            if !names.insert(symbol.name) {
                return Err(offered.clash(symbol.name, &symbol.place));
            }
            offered.0.push(symbol);
        }
        Ok(offered)
    }

    pub fn keywords(&self) -> Keywords {
        let conditional = self.0.first().map(|_| Keywords::conditional());
        Keywords::default().with(self.0.iter().map(|symbol| symbol.name).chain(conditional))
    }

    /// An error for each name that the component declares and Rodin would not read.
    pub fn clashes_with(&self, component: &Component, keywords: &Keywords) -> Vec<Diagnostic> {
        let declared: Vec<_> = match component {
            Component::Context(it) if it.theory.is_some() => Vec::new(),
            Component::Context(it) => it.sets.iter().chain(&it.constants).collect(),
            Component::Machine(it) => {
                it.variables.iter().chain(it.events.iter().flat_map(|it| &it.parameters)).collect()
            }
        };
        declared.into_iter().filter(|it| keywords.contains(it.name)).map(|it| self.clash(it.name, &it.place)).collect()
    }

    fn clash(&self, name: Name, place: &Place) -> Diagnostic {
        let error = Diagnostic::error(place, format!("`{name}` is a keyword in Rodin"));
        match self.0.iter().find(|symbol| symbol.name == name) {
            Some(symbol) => error
                .with_related(&symbol.place, format!("the theory `{}` defines it", symbol.component))
                .with_note("in Rodin, a theory that one component imports applies to the whole project")
                .with_mend("rename one of them"),
            None => error.with_note("the Theory plug-in defines it").with_mend("rename it"),
        }
    }
}
