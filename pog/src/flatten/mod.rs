//! A development as plain Event-B that stands alone, for a tool that knows nothing of reuse.
//!
//! The passes for reuse give a machine invariants that need no proof. Plain Event-B has no such thing, so here each
//! becomes an invariant or a theorem like any other. Nothing is trusted: the result has obligations for all it assumes.

mod hiding;
mod instances;
mod keywords;
mod model;
mod objections;
mod parts;
mod sources;
mod wording;

use std::rc::Rc;
use std::sync::Arc;

use maquette_syntax::{Component, Derivation, Diagnostic, Keywords, Machine};
use rustc_hash::{FxHashMap, FxHashSet};

use self::keywords::Offered;
use self::model::FlatMachine;
use self::parts::Part;
use self::sources::Sources;
use crate::passes::{Entry, check_all};
use crate::reuse::library::{KnownMachine, Nature};

/// Each instance copies a whole chain of refinements, so a small project could ask for a great many.
const MOST_COMPONENTS: usize = 2000;

#[non_exhaustive]
pub struct Flattened {
    /// Each comes after those that it names. Theories are as they were, and the others have only `imports` and the
    /// clauses of plain Event-B, with formulas that Rodin can parse and type.
    pub components: Vec<Component>,
    /// The operators that any context or machine imports. None of those has a variable of such a name.
    pub keywords: Keywords,
    /// No error is among them.
    pub diagnostics: Vec<Diagnostic>,
}

/// `diagnostics` are those from reading the components, as for `check`.
pub fn flatten(components: &[Component], mut diagnostics: Vec<Diagnostic>) -> Result<Flattened, Vec<Diagnostic>> {
    let entries = check_all(components, &mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    let (sources, offered) = (Sources::of(components), Offered::among(&entries)?);
    let keywords = offered.keywords();
    let (mut machines, mut writer) = (Machines::new(components, &sources), wording::Writer::new(&sources, &keywords));
    let mut flat = Vec::new();
    for (source, entry) in &entries {
        match (source, entry) {
            (Component::Context(source), Entry::Context(entry)) => {
                flat.push(Component::Context(writer.context(source, entry)?));
            }
            (Component::Machine(source), Entry::Machine(known)) => {
                for machine in machines.add(source, known) {
                    diagnostics.extend(objections::to(&machine));
                    flat.push(Component::Machine(writer.machine(&machine, &mut diagnostics)?));
                }
            }
            _ => flat.push((*source).clone()),
        }
        if flat.len() > MOST_COMPONENTS {
            let message = format!("written out, the project has more than the limit of {MOST_COMPONENTS} components");
            return Err(Diagnostic::error(&source.name().place, message).into());
        }
    }
    let clashes = Vec::from_iter(flat.iter().flat_map(|component| offered.clashes_with(component, &keywords)));
    if clashes.is_empty() { Ok(Flattened { components: flat, keywords, diagnostics }) } else { Err(clashes) }
}

/// The machines that have been flattened so far.
struct Machines<'a> {
    sources: &'a Sources<'a>,
    flat: FxHashMap<Arc<str>, Rc<FlatMachine>>,
    parts: FxHashMap<Arc<str>, Part>,
    names: Names,
}

/// The names of all components, new ones too.
struct Names(FxHashSet<String>);

impl<'a> Machines<'a> {
    fn new(components: &[Component], sources: &'a Sources<'a>) -> Self {
        let names = Names(components.iter().map(|component| component.name().text.clone()).collect());
        Self { sources, flat: FxHashMap::default(), parts: FxHashMap::default(), names }
    }

    /// The plain machines that stand for it, the most abstract first. The last has its name.
    fn add(&mut self, source: &Machine, known: &KnownMachine) -> Vec<Rc<FlatMachine>> {
        let above = source.refines.as_ref().map(|name| self.flat[name.text.as_str()].clone());
        let own = FlatMachine::of(source, &known.plain, above, self.sources);
        let origins = source.derivation.as_ref().map_or(&[][..], Derivation::origins);
        let machine = match &known.nature {
            Nature::Plain => own,
            Nature::Instance(substitution) => {
                instances::with_abstractions(own, &self.flat[origins[0].text.as_str()], substitution, &mut self.names)
            }
            Nature::Part(share) => {
                let above = source.refines.as_ref().map(|name| &self.parts[name.text.as_str()]);
                let part = Part::new(own, share, above);
                let machine = parts::in_company(&part, &self.flat[&share.whole.name]);
                self.parts.insert(machine.name.clone(), part);
                machine
            }
            Nature::Recomposed(whole) => {
                let members = Vec::from_iter(origins.iter().map(|name| &self.parts[name.text.as_str()]));
                parts::recomposed(own, &self.flat[&whole.name], &members, &mut self.names)
            }
        };
        let chain = std::iter::successors(Some(Rc::new(machine)), |machine| machine.refines.clone());
        let mut new = Vec::from_iter(chain.take_while(|machine| !self.flat.contains_key(&machine.name)));
        self.flat.extend(new.iter().map(|machine| (machine.name.clone(), machine.clone())));
        new.reverse();
        new
    }
}

impl Names {
    fn fresh(&mut self, wanted: &str) -> Arc<str> {
        let mut candidates = [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted}_{number}")));
        candidates.find(|name| self.0.insert(name.clone())).unwrap_or_default().into()
    }
}
