//! To Rodin the name of a file is the name of its component, so a component that cannot name a file is renamed.

use std::collections::{HashMap, HashSet};

use maquette_syntax::{Component, Diagnostic, Label, Severity};

use crate::import::names::Stems;

/// Every usual file system takes these in a name, though `import` avoids them.
const HARMLESS: &str = " !#$%&'()+,;=@[]^{}~";

pub(super) fn file(component: &Component) -> String {
    format!("{}.{}", component.name().text, if is_machine(component) { "bum" } else { "buc" })
}

/// Renames components and the references to them, and returns a note for each. A context and a machine cannot share a
/// name either, since Rodin would keep the obligations and the proofs of both in the same files.
pub(super) fn make_portable(components: &mut [Component], theories: &[Component]) -> Vec<Diagnostic> {
    let mut taken = HashSet::new();
    let mut claim = |name: &str| taken.insert(name.to_uppercase().to_lowercase());
    theories.iter().for_each(|theory| _ = claim(&theory.name().text));
    let unfit =
        Vec::from_iter(components.iter().filter(|it| !(is_portable(&it.name().text) && claim(&it.name().text))));
    let (mut stems, mut renamed, mut notes) = (Stems::default(), HashMap::new(), Vec::new());
    for component in unfit {
        let (Label { text, place }, kind) =
            (component.name(), if is_machine(component) { "machine" } else { "context" });
        let new = std::iter::repeat_with(|| stems.claim(text, kind)).find(|stem| claim(stem)).unwrap_or_default();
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
            Component::Context(it) => it.extends.iter_mut().chain([&mut it.name]).for_each(|it| rename(it, false)),
            Component::Machine(it) => {
                it.sees.iter_mut().for_each(|it| rename(it, false));
                it.refines.iter_mut().chain([&mut it.name]).for_each(|it| rename(it, true));
            }
        }
    }
    notes
}

fn is_portable(name: &str) -> bool {
    let plain = name.replace(|c| HARMLESS.contains(c), "_");
    name.trim() == name && Stems::default().claim(&plain, "") == plain
}

fn is_machine(component: &Component) -> bool {
    matches!(component, Component::Machine(_))
}
