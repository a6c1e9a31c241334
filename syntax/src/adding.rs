//! Where to put new invariants in a machine's file, so that nothing else in it changes.
//!
//! Text has many dialects and layouts. So the likely places are tried in turn, and the first at which the file reads
//! back as it should is taken.

use maquette_kernel::Term;

use crate::component::{Component, Machine};
use crate::diagnostic::Diagnostic;
use crate::print::print_component;
use crate::read::{Format, Reading};
use crate::source::Source;
use crate::{rodin, text};

#[derive(Clone, Copy)]
pub struct NewInvariant<'a> {
    pub label: &'a str,
    pub predicate: &'a Term,
    /// The label of an invariant that it is to stand in front of. Otherwise it comes last.
    pub before: Option<&'a str>,
}

/// Some text, and where it goes in [`Source::text`].
pub type Insertion = (usize, String);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rigour {
    /// Each comment still belongs to what it did, and there is no new warning.
    Full,
    Meaning,
}

struct Original<'a> {
    source: &'a Source,
    format: Format,
    reading: Reading,
    /// Of the machine among them.
    position: usize,
}

/// In the order of the file. `None` if no place is found.
pub fn insertions(source: &Source, format: Format, machine: &str, new: &[NewInvariant]) -> Option<Vec<Insertion>> {
    let reading = read(source, format)?;
    let is_wanted = |it: &Component| matches!(it, Component::Machine(it) if it.name.text == machine);
    let original = Original { source, format, position: reading.components.iter().position(is_wanted)?, reading };
    let of_group = |group: &[NewInvariant]| {
        let mut tries = match format {
            Format::Text => text::insertions(source, original.machine()?, group),
            Format::RodinXml => Vec::from_iter(rodin::insertion(source, group)),
        };
        tries.retain(|(at, _)| source.text().is_char_boundary(*at));
        let first =
            |rigour| tries.iter().find(|it| original.reads_back(std::slice::from_ref(it), group, rigour)).cloned();
        first(Rigour::Full).or_else(|| first(Rigour::Meaning))
    };
    let mut all: Vec<_> = new.chunk_by(|a, b| a.before == b.before).map(of_group).collect::<Option<_>>()?;
    all.sort_by_key(|(at, _)| *at);
    original.reads_back(&all, new, Rigour::Meaning).then_some(all)
}

fn read(source: &Source, format: Format) -> Option<Reading> {
    let reading = if format == Format::Text { text::read(source) } else { rodin::read(source).ok()? };
    (!reading.diagnostics.iter().any(Diagnostic::is_error)).then_some(reading)
}

impl Original<'_> {
    fn machine(&self) -> Option<&Machine> {
        if let Component::Machine(machine) = &self.reading.components[self.position] { Some(machine) } else { None }
    }

    /// Whether each is where it should be, and all else is as it was.
    fn reads_back(&self, insertions: &[Insertion], new: &[NewInvariant], rigour: Rigour) -> bool {
        let mut text = self.source.text().to_owned();
        insertions.iter().rev().for_each(|(at, inserted)| text.insert_str(*at, inserted));
        let Reading { mut components, diagnostics } =
            read(&Source::new(self.source.file(), text), self.format).unwrap_or_default();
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
        let printed = |component: &Component| {
            let text = print_component(component);
            let lines = text
                .lines()
                .map(|line| if rigour == Rigour::Full { line } else { line.split("//").next().unwrap_or(line) });
            Vec::from_iter(lines.flat_map(str::split_whitespace).map(String::from))
        };
        (rigour == Rigour::Meaning || diagnostics.len() == self.reading.diagnostics.len())
            && components.iter().map(printed).eq(self.reading.components.iter().map(printed))
    }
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
            (
                "machine m variables x invariants\n @a x ∈ ℤ // one\n          // two¶\nend",
                None,
                "\n @n1 0 ≤ x\n @n2 0 ≤ x",
            ),
            (
                "machine m variables x invariants\n @a x ∈ ℤ /* one\n two */ // three¶\nevents end",
                None,
                "\n @n1 0 ≤ x\n @n2 0 ≤ x",
            ),
            ("machine m variables x invariants ¶@é x ∈ ℤ end", Some("é"), "\n@n1 0 ≤ x\n@n2 0 ≤ x\n"),
            ("MACHINE m REFINES k\nVARIABLES x¶\nEND", None, "\nINVARIANTS\n  @n1 0 <= x\n  @n2 0 <= x"),
            (
                "MACHINE m\nVARIABLES x\nTHEOREMS\n @a x ∈ ℤ¶\n @b x = x\nEND",
                Some("b"),
                "\nINVARIANTS\n @n1 0 ≤ x\n @n2 0 ≤ x\nTHEOREMS",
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
