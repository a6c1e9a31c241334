//! Finds every faulty component in one pass, however many errors the others have.

use maquette_syntax::{Component, Diagnostic};
use rustc_hash::FxHashSet;

use crate::order;
use crate::passes::{context, machine};
use crate::reuse::library::Library;

/// The errors of each component that builds only on sound ones.
///
/// `check` stops typing formulas once a project has more errors than can be shown, so it may then
/// pass over a faulty component, or blame a sound one. Here each component has that allowance to itself.
pub fn errors_in_isolation(components: &[Component]) -> Vec<Diagnostic> {
    let (mut errors, mut library, mut sound) = (Vec::new(), Library::default(), FxHashSet::default());
    for component in order::dependencies_first(components, &mut errors) {
        if !order::links(component).into_iter().all(|(link, name)| sound.contains(&(link.is_to_machine(), name))) {
            continue;
        }
        let mut own = Vec::new();
        match component {
            Component::Context(source) => drop(context(source, &mut library, &mut own)),
            Component::Machine(source) => {
                let known = machine(source, &library, &mut own);
                library.machines.entry(&source.name.text).or_insert(known.into());
            }
        }
        if !own.iter().any(Diagnostic::is_error) {
            sound.insert((matches!(component, Component::Machine(_)), component.name().text.clone()));
        }
        errors.extend(own);
    }
    errors.retain(Diagnostic::is_error);
    errors
}
