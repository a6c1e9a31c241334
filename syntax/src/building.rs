//! Components that a program puts together, from terms that are typed already.

use maquette_kernel::{Declaration, Name, Term};

use crate::component::{Context, Convergence, Declared, Event, Instantiation, Label, Labelled, Machine};
use crate::diagnostic::Diagnostic;
use crate::formula::{Assignment, parse_assignment, parse_expression, parse_predicate};
use crate::print::{Notation, print_term};
use crate::source::{Place, Source};
use crate::typing::TypedAssignment;

impl Context {
    pub fn empty(name: Label, comment: String) -> Self {
        Self::new(name, comment)
    }
}

impl Machine {
    pub fn empty(name: Label, comment: String) -> Self {
        Self::new(name, comment)
    }
}

impl Event {
    pub fn empty(name: Label, comment: String) -> Self {
        Self::new(name, comment, Convergence::Ordinary)
    }
}

impl Declared {
    pub fn named(name: Name, place: &Place, comment: String) -> Self {
        Self { name, place: place.clone(), comment }
    }
}

impl Instantiation {
    pub fn comment(&self) -> &str {
        &self.comment
    }
}

impl Labelled {
    /// The term in Rodin's notation. It fails if that is beyond a limit on formulas.
    pub fn stating(label: Label, term: &Term) -> Result<Self, Diagnostic> {
        let parse = if term.is_predicate() { parse_predicate } else { parse_expression };
        parsed(label, &print_term(term, Notation::Rodin), parse)
    }
}

impl Labelled<Assignment> {
    /// Like [`Labelled::stating`].
    pub fn assigning(label: Label, assignment: &TypedAssignment) -> Result<Self, Diagnostic> {
        use std::slice::from_ref;
        let (variables, sign, formulas): (&[Declaration], _, &[Term]) = match assignment {
            TypedAssignment::Equal { variables, values } => (variables, "≔", values),
            TypedAssignment::Member { variable, set } => (from_ref(variable), ":∈", from_ref(set)),
            TypedAssignment::SuchThat { variables, predicate } => (variables, ":∣", from_ref(predicate)),
        };
        let left = Vec::from_iter(variables.iter().map(|variable| variable.name.as_str())).join(", ");
        let right = Vec::from_iter(formulas.iter().map(|formula| print_term(formula, Notation::Rodin))).join(", ");
        parsed(label, &format!("{left} {sign} {right}"), parse_assignment)
    }
}

fn parsed<T>(label: Label, text: &str, parse: fn(&Place) -> Result<T, Diagnostic>) -> Result<Labelled<T>, Diagnostic> {
    let place = Source::attribute(&label.place.source().file().into(), &format!("@{}", label.text), text).whole();
    Ok(Labelled { label, formula: Some(parse(&place)?), place, theorem: false, comment: String::new() })
}
