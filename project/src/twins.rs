//! Components that are there both as text and as Rodin's XML. The text is read.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use maquette_syntax::{Component, Declared, Diagnostic, Event, Format, Label, Labelled};
use maquette_syntax::{link_camillex, read_file, spelt_formula, symbols};

use crate::purpose::{extension, stem};
use crate::skipped;

const INITIALISATION: &str = "INITIALISATION";

/// A file's name and its bytes.
type Bytes<'a> = (&'a str, &'a [u8]);

/// The components that a project has as text, by name and by whether they are machines.
pub(crate) struct Texts(HashMap<(String, bool), Component>);

impl Texts {
    pub fn read<'a>(files: impl Iterator<Item = Bytes<'a>>) -> Self {
        let mut components =
            Vec::from_iter(files.flat_map(|(name, bytes)| read_file(name, bytes, Format::Text).components));
        // Its faults are reported when the project is read.
        link_camillex(&mut components);
        Self(components.into_iter().map(|component| (key(&component), component)).collect())
    }

    /// What to say of an XML file, if some text takes its place.
    pub fn replace(&self, (name, bytes): Bytes) -> Option<Diagnostic> {
        let path = Path::new(name);
        let mut reading = read_file(name, bytes, Format::RodinXml);
        let xml = reading.components.pop();
        let text = self.0.get(&xml.as_ref().map_or_else(|| (stem(path), extension(path) == "bum"), key))?;
        let place = &text.name().place;
        let reason = format!("the same component is in {}, and the text is read instead", place.source().file());
        let doubt =
            match (reading.diagnostics.iter().find(|it| it.is_error()), xml.and_then(|it| difference(text, &it))) {
                (_, Some(element)) => format!("they differ in {element}"),
                (Some(error), None) => format!("they cannot be compared: {}", error.message),
                (None, None) => return Some(skipped::note(name, &reason)),
            };
        let warning = skipped::warning(name, &format!("{reason}, though {doubt}"));
        Some(warning.with_mend("remove the one that is out of date"))
    }
}

fn key(component: &Component) -> (String, bool) {
    (component.name().text.clone(), matches!(component, Component::Machine(_)))
}

/// An element that only one of the two has in that form. Order, notation, spacing and comments do not count.
fn difference(text: &Component, xml: &Component) -> Option<String> {
    // CamilleX writes out what a machine includes, so there the XML rightly has more.
    let is_expanded = matches!(text, Component::Machine(machine) if !machine.includes.is_empty());
    let (text, xml) = (Elements::of(text).0, Elements::of(xml).0);
    let only_in_xml = xml.difference(&text).filter(|_| !is_expanded);
    text.difference(&xml).chain(only_in_xml).next().map(|(title, _)| title.clone())
}

/// Each has a title and a content.
#[derive(Default)]
struct Elements(BTreeSet<(String, String)>);

impl Elements {
    fn of(component: &Component) -> Self {
        let mut all = Self::default();
        match component {
            Component::Context(context) => {
                all.links("the extension of", &context.extends);
                all.names("the set", &context.sets);
                all.names("the constant", &context.constants);
                all.formulas("the axiom", &context.axioms);
            }
            Component::Machine(machine) => {
                all.links("the refinement of", machine.refines.as_slice());
                all.links("the seen context", &machine.sees);
                all.names("the variable", &machine.variables);
                all.formulas("the invariant", &machine.invariants);
                all.formulas("the variant", &machine.variants);
                machine.events.iter().for_each(|event| all.event(event));
            }
        }
        all
    }

    fn event(&mut self, event: &Event) {
        let title = format!("the event `{}`", event.name.text);
        self.links(
            &format!("{title}, at its refinement of"),
            if event.name.text == INITIALISATION { &[] } else { &event.refines },
        );
        self.names(&format!("{title}, at the parameter"), &event.parameters);
        self.formulas(&format!("{title}, at the guard"), &event.guards);
        self.formulas(&format!("{title}, at the witness"), &event.witnesses);
        self.formulas(&format!("{title}, at the action"), &event.actions);
        self.0.insert((title, format!("{:?} {}", event.convergence, event.extended)));
    }

    fn links(&mut self, what: &str, all: &[Label]) {
        self.0.extend(all.iter().map(|it| (format!("{what} `{}`", it.text), String::new())));
    }

    fn names(&mut self, what: &str, all: &[Declared]) {
        self.0.extend(all.iter().map(|it| (format!("{what} `{}`", it.name), String::new())));
    }

    fn formulas<T>(&mut self, what: &str, all: &[Labelled<T>]) {
        for it in all {
            let spelt = spelt_formula(it.place.text()).replace('"', "");
            let content = format!("{} {}", it.theorem, symbols(&spelt).join(" "));
            self.0.insert((format!("{what} `{}`", it.label.text.trim_end_matches(':')), content));
        }
    }
}
