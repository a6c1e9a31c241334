//! Says what a file holds that is not read.

use std::collections::BTreeSet;

use super::xml::Element;
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Place;

/// All that Rodin's own elements have in the current format.
#[rustfmt::skip]
const ATTRIBUTES: &[&str] = &[
    "name", "version", "configuration", "comment", "generated", "label", "identifier", "target",
    "predicate", "expression", "assignment", "theorem", "convergence", "extended",
];

/// At most one warning of attributes that may be meant for Rodin, and one note of the elements of plug-ins.
pub(super) fn report(root: &Element) -> Vec<Diagnostic> {
    let (mut waiting, mut attributes, mut elements) = (vec![root], BTreeSet::new(), BTreeSet::new());
    while let Some(element) = waiting.pop() {
        let unknown =
            element.attributes.iter().map(|(name, _)| name).filter(|name| !ATTRIBUTES.contains(&name.as_str()));
        attributes.extend(unknown.chain(&element.unprefixed));
        elements.extend(&element.foreign);
        waiting.extend(&element.children);
    }
    let kinds = [
        (attributes, Severity::Warning, "these attributes are not in Rodin's current format, and are not read"),
        (elements, Severity::Note, "these elements belong to plug-ins, and are not read"),
    ];
    let found = kinds.into_iter().filter(|(names, ..)| !names.is_empty()).map(|(names, severity, message)| {
        let names = Vec::from_iter(names.into_iter().map(|name| format!("`{name}`"))).join(", ");
        Diagnostic::new(severity, &Place::of_file(root.place.source().file()), format!("{message}: {names}"))
    });
    found.collect()
}
