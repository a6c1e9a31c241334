//! What the reports of all the checks have in common.

use maquette_syntax::{Diagnostic, Label, Labelled, MAX_ERRORS, Place};
use rustc_hash::FxHashMap;

/// Whether there are more errors than will be shown. Each further one would still cost a search for a suggestion.
pub(crate) fn has_enough_errors(diagnostics: &[Diagnostic]) -> bool {
    let latest = diagnostics.iter().rev().take(2 * MAX_ERRORS);
    diagnostics.len() >= MAX_ERRORS && latest.filter(|diagnostic| diagnostic.is_error()).count() >= MAX_ERRORS
}

/// Labels name obligations, so within one list they must differ.
pub(crate) fn require_distinct<'a>(
    what: &str,
    labels: impl IntoIterator<Item = (&'a str, &'a Place)>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut seen = FxHashMap::default();
    for (label, place) in labels {
        match seen.get(label) {
            Some(first) => diagnostics.push(
                Diagnostic::error(place, format!("the {what} `{label}` is used twice"))
                    .with_related(first, "first used here")
                    .with_mend("rename or remove one of them"),
            ),
            None => drop(seen.insert(label, place.clone())),
        }
    }
}

pub(crate) fn named(label: &Label) -> (&str, &Place) {
    (&label.text, &label.place)
}

pub(crate) fn labels<T>(elements: &[Labelled<T>]) -> impl Iterator<Item = (&str, &Place)> {
    elements.iter().map(|element| named(&element.label))
}

/// "`a`, `b`"
pub(crate) fn quoted(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}
