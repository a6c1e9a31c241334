//! Says what a file holds that is not read.

use std::collections::BTreeSet;

use super::xml::{Element, PREFIX};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Place;

/// With [`REMARKS`], all that Rodin's own elements have in the current format.
#[rustfmt::skip]
const ATTRIBUTES: &[&str] = &[
    "label", "identifier", "target", "predicate", "expression", "assignment", "theorem", "convergence", "extended",
];

/// Attributes that do not bear on what a model means.
const REMARKS: &[&str] = &["name", "version", "configuration", "comment", "generated"];

#[rustfmt::skip]
const ELEMENTS: &[&str] = &[
    "extendsContext", "carrierSet", "constant", "axiom", "refinesMachine", "seesContext", "variable", "invariant",
    "variant", "event", "refinesEvent", "parameter", "guard", "witness", "action",
];

const OF_PLUG_INS: &str = "these elements belong to plug-ins, and are not read";

/// Whether a name that lacks Rodin's prefix is more likely a slip for one of `own` than a plug-in's.
fn is_slip(name: &str, own: &[&str]) -> bool {
    let Some((_, last)) = name.rsplit_once(['.', ':']) else { return true };
    own.iter().any(|it| it.eq_ignore_ascii_case(last) || strsim::osa_distance(name, &format!("{PREFIX}{it}")) <= 2)
}

/// At most one warning each of attributes and elements that may be meant for Rodin, and one note of those of plug-ins.
pub(super) fn report(root: &Element) -> Vec<Diagnostic> {
    let (mut waiting, mut elements) = (vec![root], BTreeSet::new());
    let (mut attributes, mut foreign) = (BTreeSet::new(), BTreeSet::new());
    while let Some(element) = waiting.pop() {
        let own = element.attributes.iter().map(|(name, _)| name);
        attributes.extend(own.filter(|name| !ATTRIBUTES.contains(&name.as_str()) && !REMARKS.contains(&name.as_str())));
        foreign.extend(&element.foreign_attributes);
        elements.extend(&element.foreign);
        waiting.extend(&element.children);
    }
    attributes.extend(foreign.into_iter().filter(|name| is_slip(name, ATTRIBUTES)));
    let (slips, elements) = elements.into_iter().partition(|name| is_slip(name, ELEMENTS));
    let kinds = [
        (attributes, Severity::Warning, "these attributes are not in Rodin's current format, and are not read"),
        (slips, Severity::Warning, "these elements are not in Rodin's current format, and are not read"),
        (elements, Severity::Note, OF_PLUG_INS),
    ];
    kinds.into_iter().filter_map(|(names, severity, message)| listing(root, names, severity, message)).collect()
}

/// For a theory, in which the elements of other plug-ins are rules for generating code.
pub(super) fn foreign_elements(root: &Element) -> Option<Diagnostic> {
    let (mut waiting, mut elements) = (vec![root], BTreeSet::new());
    while let Some(element) = waiting.pop() {
        elements.extend(&element.foreign);
        waiting.extend(&element.children);
    }
    let is_doubtful = elements.iter().any(|name| !name.starts_with("org.eventb.codegen."));
    listing(root, elements, if is_doubtful { Severity::Warning } else { Severity::Note }, OF_PLUG_INS)
}

fn listing(root: &Element, names: BTreeSet<&String>, severity: Severity, message: &str) -> Option<Diagnostic> {
    let listed = Vec::from_iter(names.iter().map(|name| format!("`{name}`"))).join(", ");
    let place = Place::of_file(root.place.source().file());
    (!names.is_empty()).then(|| Diagnostic::new(severity, &place, format!("{message}: {listed}")))
}
