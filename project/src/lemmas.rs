//! Warnings of lemmas that share a name. A script that gives the name gets only the later one.

use std::collections::{BTreeMap, HashMap, HashSet};

use maquette_pog::{CheckedComponent, Development, Theory};
use maquette_syntax::{Diagnostic, MAX_ERRORS};

use crate::standard;

/// Each clash is reported at the first component that has both lemmas.
pub(crate) fn hidden(development: &Development) -> Vec<Diagnostic> {
    if !development.components().iter().any(CheckedComponent::is_theory) {
        return Vec::new();
    }
    let theories = development.theories();
    let mut clashes = BTreeMap::<&str, Vec<&Theory>>::new();
    for theory in &theories {
        theory.lemmas.iter().for_each(|lemma| clashes.entry(&lemma.name).or_default().push(theory));
    }
    clashes.retain(|_, owners| owners.len() > 1 && owners.iter().any(|it| !it.is_standard && !it.is_from_plug_in));
    if clashes.is_empty() {
        return Vec::new();
    }
    // For each context or machine, the names of the theories that it has.
    let mut visible = HashMap::<(&str, bool), HashSet<&str>>::new();
    for theory in &theories {
        let imported = theory.lemmas.last().into_iter().flat_map(|lemma| &lemma.scope.theories);
        visible.insert((&theory.name, false), imported.map(|(name, _)| &**name).chain([&*theory.name]).collect());
    }
    let mut warnings = Vec::new();
    for component in development.components() {
        let links = component.links().iter().map(|(link, name)| (name.as_str(), link.is_to_machine()));
        let own = (component.name(), component.as_machine().is_some());
        let all: HashSet<_> = links.chain([own]).filter_map(|key| visible.get(&key)).flatten().copied().collect();
        clashes.retain(|lemma, owners| {
            let seen = Vec::from_iter(owners.iter().map(|theory| &*theory.name).filter(|name| all.contains(name)));
            let [.., earlier, later] = seen[..] else { return true };
            let [earlier, later] = [earlier, later].map(standard::own_name);
            let message = format!("the lemma `{lemma}` of `{later}` hides that of `{earlier}`");
            warnings.push(
                Diagnostic::warning(component.place(), message)
                    .with_mend(format!("rename one of them, or cite `{earlier}.{lemma}`")),
            );
            false
        });
        visible.insert(own, all);
    }
    warnings.truncate(MAX_ERRORS);
    warnings
}
