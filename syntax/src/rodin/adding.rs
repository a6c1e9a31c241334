//! New invariants as elements of a machine's file.

use super::writing::element::Node;
use super::xml::{self, Element, PREFIX};
use crate::adding::{Insertion, NewInvariant};
use crate::print::{Notation, print_term};
use crate::source::Source;

/// For invariants that all stand in front of the same one, or all come last.
pub(crate) fn insertion(source: &Source, group: &[NewInvariant]) -> Option<Insertion> {
    let (text, root) = (source.text(), xml::parse(source, super::DEPTH).ok()?);
    let is_invariant = |it: &Element| it.kind == "invariant";
    let next = match group.first()?.before {
        Some(label) => root.children.iter().find(|it| is_invariant(it) && it.attribute("label") == Some(label)),
        None => root.children.iter().rposition(is_invariant).and_then(|last| root.children.get(last + 1)),
    };
    let at = next.map(|it| it.place.span().start).or_else(|| text.rfind("</"))?;
    let indentation = &text[text[..at].trim_end_matches([' ', '\t']).len()..at];
    let element = |invariant: &NewInvariant| {
        // Rodin sees only the first of two elements that have one name.
        let mut name = invariant.label.to_owned();
        while root.children.iter().any(|it| it.attribute("name") == Some(&name)) {
            name.push('_');
        }
        let node =
            Node::new(format!("{PREFIX}invariant")).with("name", name).with(format!("{PREFIX}label"), invariant.label);
        format!(
            "{}{indentation}",
            node.with(format!("{PREFIX}predicate"), print_term(invariant.predicate, Notation::Rodin))
        )
    };
    let elements = String::from_iter(group.iter().map(element));
    // A file that is all ASCII may declare any encoding.
    let spelt = |it: char| if it.is_ascii() || !text.is_ascii() { it.into() } else { format!("&#{};", u32::from(it)) };
    Some((at, elements.chars().map(spelt).collect()))
}
