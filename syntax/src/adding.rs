//! Where to put new invariants in a machine's file, so that nothing else in it changes.
//!
//! Text has many dialects and layouts. So the likely places are tried in turn, and the first at which the file reads
//! back as it should is taken.

use maquette_kernel::Term;

use crate::component::{Component, Labelled, Machine};
use crate::diagnostic::Diagnostic;
use crate::print::{Notation, print_component, print_term, spelt_formula, spelt_label};
use crate::read::Format;
use crate::source::{Place, Source};
use crate::{rodin, text};

/// Comments may stand between an invariant and the place for the next.
const MOST_LINES: usize = 60;

#[derive(Clone, Copy)]
pub struct NewInvariant<'a> {
    pub label: &'a str,
    pub predicate: &'a Term,
    /// The label of an invariant that it is to stand in front of. Otherwise it comes last.
    pub before: Option<&'a str>,
}

/// Some text, and where it goes in [`Source::text`].
pub type Insertion = (usize, String);

struct Original<'a> {
    source: &'a Source,
    format: Format,
    components: Vec<Component>,
    /// Of the machine among them.
    position: usize,
}

/// In the order of the file. `None` if no place is found.
pub fn insertions(source: &Source, format: Format, machine: &str, new: &[NewInvariant]) -> Option<Vec<Insertion>> {
    let components = read(source, format)?;
    let position = components.iter().position(|it| matches!(it, Component::Machine(it) if it.name.text == machine))?;
    let original = Original { source, format, components, position };
    let of_group = |group: &[NewInvariant]| {
        let mut tries = match format {
            Format::Text => in_text(source, original.machine()?, group),
            Format::RodinXml => Vec::from_iter(rodin::insertion(source, group)),
        };
        tries.retain(|(at, _)| source.text().is_char_boundary(*at));
        tries.into_iter().find(|it| original.reads_back(std::slice::from_ref(it), group))
    };
    let mut all: Vec<_> = new.chunk_by(|a, b| a.before == b.before).map(of_group).collect::<Option<_>>()?;
    all.sort_by_key(|(at, _)| *at);
    original.reads_back(&all, new).then_some(all)
}

fn read(source: &Source, format: Format) -> Option<Vec<Component>> {
    let reading = if format == Format::Text { text::read(source) } else { rodin::read(source).ok()? };
    (!reading.diagnostics.iter().any(Diagnostic::is_error)).then_some(reading.components)
}

impl Original<'_> {
    fn machine(&self) -> Option<&Machine> {
        if let Component::Machine(machine) = &self.components[self.position] { Some(machine) } else { None }
    }

    /// Whether each is where it should be, and all else is as it was, comments included.
    fn reads_back(&self, insertions: &[Insertion], new: &[NewInvariant]) -> bool {
        let mut text = self.source.text().to_owned();
        insertions.iter().rev().for_each(|(at, inserted)| text.insert_str(*at, inserted));
        let mut components = read(&Source::new(self.source.file(), text), self.format).unwrap_or_default();
        let Some(Component::Machine(machine)) = components.get_mut(self.position) else { return false };
        for invariant in new.iter().rev() {
            let Some(at) = machine.invariants.iter().position(|it| it.label.text == invariant.label) else {
                return false;
            };
            let added = machine.invariants.remove(at);
            if added.theorem || machine.invariants.get(at).map(|it| it.label.text.as_str()) != invariant.before {
                return false;
            }
        }
        components.iter().map(print_component).eq(self.components.iter().map(print_component))
    }
}

/// The best come first.
fn in_text(source: &Source, machine: &Machine, group: &[NewInvariant]) -> Vec<Insertion> {
    let (text, is_written) = (source.text(), |it: &&Labelled| it.place.source() == source);
    let is_later = |it: &Labelled| Some(it.label.text.as_str()) == group[0].before;
    let (earlier, later) =
        machine.invariants.split_at(machine.invariants.iter().position(is_later).unwrap_or(machine.invariants.len()));
    let (previous, next) = (earlier.iter().rfind(is_written), later.iter().find(is_written));
    let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |it| it + 1);
    let indentation = |place: &Place| {
        let line = &text[line_start(place.span().start)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    };
    let heads = machine.refines.iter().chain(&machine.sees).map(|it| &it.place);
    let heads = heads.chain(machine.variables.iter().map(|it| &it.place)).filter(|it| it.source() == source);
    let head = heads.max_by_key(|it| it.span().end).unwrap_or(&machine.name.place);
    let (neighbour, keyword) = (previous.or(next), format!("\n{}invariants", indentation(&machine.name.place)));
    let indent =
        neighbour.map_or(format!("{}  ", indentation(&machine.name.place)), |it| indentation(&it.label.place).into());
    let has_colon =
        neighbour.is_some_and(|it| text[it.label.place.span().start..it.place.span().start].trim_end().ends_with(':'));
    let notation = if text.is_ascii() { Notation::Ascii } else { Notation::Unicode };
    let line = |it: &NewInvariant| {
        let (label, formula) = (spelt_label(it.label), spelt_formula(&print_term(it.predicate, notation)));
        format!("\n{indent}{label}{} {formula}", if has_colon { ":" } else { "" })
    };
    let lines = String::from_iter(group.iter().map(line));
    let anchor = previous.map_or(head, |it| &it.place);
    let end = anchor.span().start + anchor.text().trim_end().len();
    let line_ends = text[end..].match_indices('\n').map(|(at, _)| end + at).take(MOST_LINES);
    let of_next = next.map(|it| it.label.place.span().start);
    let before_next =
        of_next.into_iter().flat_map(|start| text[..start].rmatch_indices('\n').map(|(at, _)| at).take(1));
    let on_lines: Vec<_> =
        if previous.is_none() && next.is_some() { before_next.chain(line_ends).collect() } else { line_ends.collect() };
    let within_lines = [end].into_iter().chain(of_next.and_then(|start| text[..=start].rfind('@')));
    let places = Vec::from_iter(on_lines.into_iter().map(|at| (at, "")).chain(within_lines.map(|at| (at, "\n"))));
    let headings = if neighbour.is_some() { vec!["", &keyword] } else { vec![&*keyword] };
    headings
        .iter()
        .flat_map(|heading| {
            places.iter().map(|(at, after)| (*at, format!("{heading}{lines}{after}"))).collect::<Vec<_>>()
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use maquette_kernel::build::at_most;
    use maquette_kernel::{Name, Type};

    use super::*;

    fn added(file: &str, text: &str, before: Option<&str>) -> String {
        let predicate = &at_most(&Term::integer(0), &Term::variable(Name::new("x"), Type::integer()));
        let format = if file.ends_with(".bum") { Format::RodinXml } else { Format::Text };
        let new = ["n1", "n2"].map(|label| NewInvariant { label, predicate, before });
        let mut text = text.to_owned();
        let found = insertions(&Source::new(file, text.clone()), format, "m", &new).unwrap_or_else(|| panic!("{text}"));
        found.iter().rev().for_each(|(at, inserted)| text.insert_str(*at, inserted));
        text
    }

    #[test]
    fn text_keeps_its_layout_and_notation() {
        let cases = [
            ("machine m\nvariables x\ninvariants\n\t@a x ∈ ℤ // why¶\n\nend\n", None, "\n\t@n1 0 ≤ x\n\t@n2 0 ≤ x"),
            ("machine m variables x\ninvariants¶\n  @a x : INT\nend", Some("a"), "\n  @n1 0 <= x\n  @n2 0 <= x"),
            (
                "machine m variables x invariants\n @a x ∈\n ℤ /* one\n two */¶\n @b x ≠ 1\nend",
                Some("b"),
                "\n @n1 0 ≤ x\n @n2 0 ≤ x",
            ),
            ("machine m variables x invariants @a x ∈ ℤ¶ end", None, "\n@n1 0 ≤ x\n@n2 0 ≤ x\n"),
            ("machine m refines k\nvariables x // ∀¶\nevents\nend", None, "\ninvariants\n  @n1 0 ≤ x\n  @n2 0 ≤ x"),
            (
                "machine k variables x invariants\n@a x ∈ ℤ\nend machine m variables x invariants\n@a x ∈ ℤ¶\nend",
                None,
                "\n@n1 0 ≤ x\n@n2 0 ≤ x",
            ),
        ];
        for (marked, before, inserted) in cases {
            assert_eq!(added("m.eventb", &marked.replace('¶', ""), before), marked.replace('¶', inserted));
        }
    }

    #[test]
    fn a_rodin_file_gains_only_elements() {
        let element = |name: &str, label: &str, predicate: &str| {
            format!(
                "<org.eventb.core.invariant name=\"{name}\" org.eventb.core.label=\"{label}\" org.eventb.core.predicate=\"{predicate}\"/>\n"
            )
        };
        let file =
            |inner: &str| format!("<org.eventb.core.machineFile version=\"5\">\n{inner}</org.eventb.core.machineFile>");
        let (old, new) = (element("n1", "a", "x ∈ ℤ"), element("n1_", "n1", "0 ≤ x") + &element("n2", "n2", "0 ≤ x"));
        assert_eq!(added("m.bum", &file(&old), None), file(&format!("{old}{new}")));
        assert_eq!(added("m.bum", &file(&old), Some("a")), file(&format!("{new}{old}")));
    }
}
