//! CamilleX's records. A record is a set of instances, and each field a relation from that set.

use maquette_kernel::{Name, Op};

use super::Reader;
use super::camillex::Part;
use super::scanner::{Next, RECORD_KEYWORDS};
use crate::component::{Context, Declared, Label, Labelled, Machine, Record};
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::{Dialect, Token};
use crate::formula::{lexer, parse_predicate};

/// The first is the default.
const MULTIPLICITIES: [(&str, &str); 3] = [("one", "→"), ("opt", "⇸"), ("many", "↔")];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    New,
    /// A new subset of another record
    Inheriting,
    Extended,
    Refined,
}

struct Expansion {
    name: Declared,
    kind: Kind,
    fields: Vec<Declared>,
    /// Axioms or invariants
    facts: Vec<Labelled>,
}

impl Reader<'_> {
    pub(super) fn context_record(&mut self, context: &mut Context) {
        let Some(Expansion { name, kind, fields, facts }) = self.record("axm") else { return };
        match kind {
            Kind::New => context.sets.push(name),
            Kind::Inheriting => context.constants.push(name),
            Kind::Extended | Kind::Refined => {}
        }
        context.constants.extend(fields);
        context.axioms.extend(facts);
    }

    pub(super) fn machine_record(&mut self, machine: &mut Machine) -> Option<Record> {
        let Expansion { name, kind, fields, facts } = self.record("typeof")?;
        machine.variables.extend([&name].into_iter().chain(&fields).cloned());
        machine.invariants.extend(facts);
        Some(Record { name, is_extended: kind == Kind::Extended, fields })
    }

    /// `prefix` starts the label of each field's type.
    fn record(&mut self, prefix: &str) -> Option<Expansion> {
        let mut kind = self.record_kind()?;
        let outer = std::mem::replace(&mut self.scanner.keywords, RECORD_KEYWORDS);
        let (mut name, mut fields, mut facts) = (self.identifier(), Vec::new(), Vec::new());
        if matches!(self.scanner.next(), Next::Keyword("inherits" | "ihr")) {
            let parent = self.sole_declaration();
            // CamilleX takes the parent of a record that exists already as known.
            if kind == Kind::New {
                kind = Kind::Inheriting;
                facts.extend(name.as_ref().zip(parent).and_then(|(name, parent)| self.subset(name, &parent)));
            }
        }
        loop {
            match (self.next_clause(), &name) {
                (Next::Keyword("end") | Next::EndOfFile, _) => break,
                (Next::Keyword("field" | "fld"), Some(record)) => {
                    let field = self.sole_declaration();
                    facts.extend(self.field_type(prefix, record, field.as_ref()));
                    fields.extend(field);
                }
                (Next::Keyword("constraint"), Some(record)) => facts.extend(self.constraint(record)),
                _ if self.scanner.at_word("extends") || self.scanner.second_token() == Some(Token::Infix(Op::In)) => {
                    self.report(early_form(self));
                    self.scanner.keywords = outer;
                    self.scanner.formula();
                    return None;
                }
                _ => self.skip_clause("`field`, `constraint` or `end`"),
            }
        }
        let title =
            Label { text: String::new(), place: name.as_ref().map_or(self.scanner.here(), |it| it.place.clone()) };
        self.close("record", &title, name.as_mut().map_or(&mut String::new(), |name| &mut name.comment));
        self.scanner.keywords = outer;
        Some(Expansion { name: name?, kind, fields, facts })
    }

    /// Takes all up to the record's name.
    fn record_kind(&mut self) -> Option<Kind> {
        let kind = match self.scanner.next() {
            Next::Keyword("extended") => Kind::Extended,
            Next::Keyword("refined") => Kind::Refined,
            Next::Keyword("records") => {
                self.report(early_form(self));
                self.scanner.take_token();
                return None;
            }
            _ => Kind::New,
        };
        if kind != Kind::New {
            self.scanner.take_token();
        }
        if self.scanner.next() != Next::Keyword("record") {
            self.report(self.unexpected("`record`"));
            return None;
        }
        self.scanner.take_token();
        Some(kind)
    }

    fn subset(&mut self, record: &Declared, parent: &Declared) -> Option<Labelled> {
        let label = Label { text: format!("typeof_{}", record.name), place: record.place.clone() };
        let parent = self.part(&parent.place);
        self.generated(label, format!("{} ⊆ {}", record.place.text(), parent.place.text()), &parent, parse_predicate)
    }

    /// `: TYPE`, with any multiplicity after the colon.
    fn field_type(&mut self, prefix: &str, record: &Declared, field: Option<&Declared>) -> Option<Labelled> {
        if !self.scanner.eat(':') {
            self.report(self.unexpected("`:` and the type of the field"));
            return None;
        }
        let given = MULTIPLICITIES.into_iter().find(|(word, _)| self.scanner.here().text() == *word);
        if given.is_some() {
            self.scanner.take_token();
        }
        let (place, (_, arrow)) = (self.scanner.formula(), given.unwrap_or(MULTIPLICITIES[0]));
        let (ty, field) = (self.part(&place), field?);
        let binds_loosely = |(token, _)| matches!(token, Token::Infix(op) if op != Op::Product);
        let (open, close) = if lexer::tokens(&place, Dialect::Text).any(binds_loosely) { ("(", ")") } else { ("", "") };
        let text = format!("{} ∈ {} {arrow} {open}{}{close}", field.place.text(), record.place.text(), ty.place.text());
        let label = Label { text: format!("{prefix}_{}_{}", record.name, field.name), place: field.place.clone() };
        self.generated(label, text, &ty, parse_predicate)
    }

    /// One that mentions `self` is about each instance.
    fn constraint(&mut self, record: &Declared) -> Option<Labelled> {
        self.scanner.take_token();
        if self.next_clause() != Next::Label {
            let error = self.missing_label();
            self.report(error);
            self.scanner.formula();
            return None;
        }
        let label = self.label(parse_predicate);
        let label = self.keep(label);
        let written = self.element(label, false, parse_predicate)?;
        let instance = Token::Identifier(Name::new("self"));
        if lexer::tokens(&written.place, Dialect::Text).all(|(token, _)| token != instance) {
            return Some(written);
        }
        let Labelled { label, formula, place, comment, .. } = written;
        let text = format!("∀self·self ∈ {} ⇒ ({})", record.place.text(), place.text());
        Some(Labelled { comment, ..self.generated(label, text, &Part { place, formula }, parse_predicate)? })
    }
}

fn early_form(reader: &Reader) -> Diagnostic {
    Diagnostic::error(&reader.scanner.here(), "this early form of CamilleX's records is not supported")
        .with_mend("write each as `record R inherits S field f : T … end`, with no `records` before it")
}
