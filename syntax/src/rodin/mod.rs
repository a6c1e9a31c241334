//! Components from Rodin's `.buc` and `.bum` files, and from those of its Theory plug-in.

mod adding;
mod ignored;
pub(crate) mod proofs;
mod rules;
pub(crate) mod theory;
pub(crate) mod writing;
mod xml;

use std::path::Path;
use std::sync::Arc;

pub(crate) use self::adding::insertion;
use self::xml::Element;
use crate::component::{
    Component, Context, Convergence, DEFAULT_VARIANT_LABEL, Declared, Event, Label, Labelled, Machine,
};
use crate::decode::normalized;
use crate::diagnostic::Diagnostic;
use crate::formula::{parse_assignment, parse_expression, parse_predicate};
use crate::limits::{MAX_ERRORS, check_name};
use crate::read::{Reading, declared, set_abstraction};
use crate::source::{Place, Source};

/// A guard lies at depth 3. One more level is kept, so that it can be reported.
const DEPTH: usize = 4;

pub(crate) fn read(source: &Source) -> Result<Reading, Diagnostic> {
    if theory::is_named_so(source.file()) {
        return theory::read(source);
    }
    let root = xml::parse(source, DEPTH)?;
    let (kind, current) = match &*root.kind {
        "contextFile" => ("context", 3),
        "machineFile" => ("machine", 5),
        _ => return Err(xml::not_rodin(&root.place)),
    };
    // Older versions give `id`, `prj1` and `prj2` another meaning, and have other ways to inherit and to state theorems.
    // To Rodin, a file that names no version is in the oldest.
    let version = root.attribute("version").unwrap_or("0");
    if version.parse() != Ok(current) {
        let message = format!("this {kind} is in version {version} of Rodin's format, and only {current} can be read");
        return Err(Diagnostic::error(&root.place, message).with_mend("open it in Rodin 3, which upgrades it"));
    }
    let mut reader = Reader::new(source);
    let name = reader.name(kind);
    let component = match kind {
        "context" => Component::Context(reader.context(&root, name)),
        _ => Component::Machine(reader.machine(&root, name)),
    };
    reader.diagnostics.extend(ignored::report(&root));
    Ok(Reading { components: vec![component], diagnostics: reader.diagnostics })
}

type Parse<T> = fn(&Place) -> Result<T, Diagnostic>;

struct Reader {
    file: Arc<str>,
    diagnostics: Vec<Diagnostic>,
}

impl Reader {
    fn new(source: &Source) -> Self {
        Self { file: source.file().into(), diagnostics: Vec::new() }
    }

    /// A component has the name of its file.
    fn name(&self, kind: &str) -> Label {
        let stem = normalized(&Path::new(&*self.file).file_stem().unwrap_or_default().to_string_lossy());
        Label { place: self.place(&format!("{kind} {stem}"), &stem), text: stem }
    }

    fn place(&self, path: &str, text: &str) -> Place {
        Source::attribute(&self.file, &path.replace('\n', "\\n"), text).whole()
    }

    fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.diagnostics.extend((self.diagnostics.len() < MAX_ERRORS).then_some(error))).ok()
    }

    fn required<'e>(&mut self, element: &'e Element, name: &str) -> Option<&'e str> {
        let missing = || Diagnostic::error(&element.place, format!("this `{}` element has no {name}", element.kind));
        let value = self.keep(element.attribute(name).filter(|value| !value.is_empty()).ok_or_else(missing))?;
        self.keep(check_name(value, &element.place)).map(|()| value)
    }

    /// The position of an attribute's value among those that it may have. The first is the default.
    fn choice(&mut self, element: &Element, name: &str, values: &[&str]) -> usize {
        let value = element.attribute(name).unwrap_or(values[0]);
        let wrong = || Diagnostic::error(&element.place, format!("`{name}` is `{value}`, not {}", values.join(" or ")));
        self.keep(values.iter().position(|allowed| *allowed == value).ok_or_else(wrong)).unwrap_or(0)
    }

    fn flag(&mut self, element: &Element, name: &str) -> bool {
        self.choice(element, name, &["false", "true"]) == 1
    }

    fn misplaced(&mut self, element: &Element, parent: &Element) {
        let message = format!("`{}` cannot stand inside `{}`", element.kind, parent.kind);
        self.keep::<()>(Err(Diagnostic::error(&element.place, message)));
    }

    /// The children of a component or an event. Only an event may have children in turn.
    fn children<'e>(&mut self, parent: &'e Element) -> &'e [Element] {
        for child in parent.children.iter().filter(|child| child.kind != "event") {
            child.children.iter().for_each(|nested| self.misplaced(nested, child));
        }
        &parent.children
    }

    fn target(&mut self, element: &Element, role: &str) -> Option<Label> {
        let text = self.required(element, "target")?;
        Some(Label { text: text.into(), place: self.place(&format!("{role} {text}"), text) })
    }

    fn declared(&mut self, element: &Element, role: &str) -> Option<Declared> {
        let name = self.required(element, "identifier")?;
        self.keep(declared(name, &self.place(&format!("{role} {name}"), name), comment(element)))
    }

    fn labelled<T>(
        &mut self,
        element: &Element,
        within: &str,
        attribute: &str,
        parse: Parse<T>,
    ) -> Option<Labelled<T>> {
        let label = match element.attribute("label") {
            None | Some("") if element.kind == "variant" => DEFAULT_VARIANT_LABEL,
            _ => self.required(element, "label")?,
        };
        let path = format!("{within}{} {label}", theory::word_for(element));
        let place = self.place(&path, element.attribute(attribute).unwrap_or_default());
        Some(Labelled {
            label: Label { text: label.into(), place: self.place(&path, label) },
            formula: self.keep(parse(&place)),
            place,
            theorem: matches!(&*element.kind, "axiom" | "invariant" | "guard") && self.flag(element, "theorem"),
            comment: comment(element),
        })
    }

    fn predicate(&mut self, element: &Element, within: &str) -> Option<Labelled> {
        self.labelled(element, within, "predicate", parse_predicate)
    }

    fn context(&mut self, root: &Element, name: Label) -> Context {
        let mut context = Context::new(name, comment(root));
        for child in self.children(root) {
            match &*child.kind {
                "extendsContext" => context.extends.extend(self.target(child, "extends")),
                "carrierSet" => context.sets.extend(self.declared(child, "carrier set")),
                "constant" => context.constants.extend(self.declared(child, "constant")),
                "axiom" => context.axioms.extend(self.predicate(child, "")),
                _ => self.misplaced(child, root),
            }
        }
        context
    }

    fn machine(&mut self, root: &Element, name: Label) -> Machine {
        let mut machine = Machine { is_variant_optional: true, ..Machine::new(name, comment(root)) };
        for child in self.children(root) {
            match &*child.kind {
                "refinesMachine" => {
                    if let Some(target) = self.target(child, "refines") {
                        self.diagnostics.extend(set_abstraction(&mut machine, target).err());
                    }
                }
                "seesContext" => machine.sees.extend(self.target(child, "sees")),
                "variable" => machine.variables.extend(self.declared(child, "variable")),
                "invariant" => machine.invariants.extend(self.predicate(child, "")),
                "variant" => machine.variants.extend(self.labelled(child, "", "expression", parse_expression)),
                "event" => machine.events.extend(self.event(child)),
                _ => self.misplaced(child, root),
            }
        }
        machine
    }

    fn event(&mut self, element: &Element) -> Option<Event> {
        let text = self.required(element, "label")?;
        let name = Label { text: text.into(), place: self.place(&format!("event {text}"), text) };
        let kinds = [Convergence::Ordinary, Convergence::Convergent, Convergence::Anticipated];
        let mut event =
            Event::new(name, comment(element), kinds[self.choice(element, "convergence", &["0", "1", "2"])]);
        event.extended = self.flag(element, "extended");
        let within = &format!("event {text}, ");
        for child in self.children(element) {
            match &*child.kind {
                "refinesEvent" => event.refines.extend(self.target(child, &format!("{within}refines"))),
                "parameter" => event.parameters.extend(self.declared(child, &format!("{within}parameter"))),
                "guard" => event.guards.extend(self.predicate(child, within)),
                "witness" => event.witnesses.extend(self.predicate(child, within)),
                "action" => event.actions.extend(self.labelled(child, within, "assignment", parse_assignment)),
                _ => self.misplaced(child, element),
            }
        }
        Some(event)
    }
}

fn comment(element: &Element) -> String {
    element.attribute("comment").unwrap_or_default().into()
}
