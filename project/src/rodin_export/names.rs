//! To Rodin the name of a file is the name of its component, so a component that cannot name a file is renamed.

use std::collections::{HashMap, HashSet};

use maquette_syntax::{Component, Diagnostic, Label, Severity};

use super::theories::as_theory;
use crate::import::names::Stems;
use crate::standard::own_name;

/// Every usual file system takes these in a name, though `import` avoids them.
const HARMLESS: &str = " !#$%&'()+,;=@[]^{}~";

pub(super) fn file(component: &Component) -> String {
    format!("{}.{}", component.name().text, if is_machine(component) { "bum" } else { "buc" })
}

/// The names of the files so far, as a file system that ignores case sees them.
#[derive(Default)]
pub(super) struct Taken {
    names: HashSet<String>,
    stems: Stems,
}

impl Taken {
    fn claim(&mut self, name: &str) -> bool {
        self.names.insert(name.to_uppercase().to_lowercase())
    }

    /// A safe name like the wanted one. `kind` tells namesakes apart.
    pub fn new_name(&mut self, wanted: &str, kind: &str) -> String {
        loop {
            let stem = self.stems.claim(wanted, kind);
            if self.claim(&stem) {
                return stem;
            }
        }
    }
}

/// Renames components and the references to them, and returns a note for each. Components of different kinds cannot
/// share a name either, since Rodin would keep the obligations and the proofs of both in the same files.
pub(super) fn make_portable(components: &mut [Component], taken: &mut Taken) -> Vec<Diagnostic> {
    let (theories, models): (Vec<_>, Vec<_>) = components.iter().partition(|it| as_theory(it).is_some());
    let mut keeps_name = |it: &Component| is_portable(it) && taken.claim(&it.name().text);
    let unfit = Vec::from_iter(models.into_iter().chain(theories).filter(|it| !keeps_name(it)));
    let (mut renamed, mut notes) = (HashMap::new(), Vec::new());
    for component in unfit {
        let (Label { text, place }, kind) = (component.name(), kind(component));
        let new = taken.new_name(own_name(text), kind);
        let note = Diagnostic::new(Severity::Note, place, format!("this {kind} is called `{new}` in Rodin"));
        notes.push(note.with_note("a component needs a name that a file can have, and that no other has in any case"));
        renamed.insert((text.clone(), is_machine(component)), new);
    }
    let rename = |label: &mut Label, is_machine| {
        if let Some(new) = renamed.get(&(label.text.clone(), is_machine)) {
            label.text.clone_from(new);
        }
    };
    for component in components {
        match component {
            Component::Context(it) => {
                it.extends.iter_mut().chain(&mut it.imports).chain([&mut it.name]).for_each(|it| rename(it, false))
            }
            Component::Machine(it) => {
                it.sees.iter_mut().chain(&mut it.imports).for_each(|it| rename(it, false));
                it.refines.iter_mut().chain([&mut it.name]).for_each(|it| rename(it, true));
            }
        }
    }
    notes
}

fn kind(component: &Component) -> &'static str {
    match component {
        Component::Machine(_) => "machine",
        _ if as_theory(component).is_some() => "theory",
        _ => "context",
    }
}

fn is_portable(component: &Component) -> bool {
    let name = &component.name().text;
    // In a reference to a theory, `#` is a delimiter.
    if as_theory(component).is_some() && name.contains('#') {
        return false;
    }
    let plain = name.replace(|c| HARMLESS.contains(c), "_");
    name.trim() == name && Stems::default().claim(&plain, "") == plain
}

fn is_machine(component: &Component) -> bool {
    matches!(component, Component::Machine(_))
}
