//! The clauses by which a component is built from others: inclusion, instantiation, parts and recomposition.

use super::Reader;
use super::scanner::Next;
use crate::component::{Declared, Derivation, Inclusion, Instantiation, Label, Machine};
use crate::diagnostic::Diagnostic;
use crate::formula::parse_expression;
use crate::read::declared;

impl Reader<'_> {
    /// `includes a`, `includes a as p q` or `includes a as p, b as q`.
    pub(super) fn inclusions(&mut self) -> Vec<Inclusion> {
        let (mut names, mut all) = (self.names(), Vec::new());
        self.refuse_included_refinement(&mut names);
        let is_as = |index: usize| names.get(index).is_some_and(|word| matches!(word.place.text(), "as" | "AS"));
        let mut prefixed = None;
        for (index, name) in names.iter().enumerate() {
            if is_as(index) {
                if index == 0 || is_as(index - 1) || is_as(index + 2) || index + 1 == names.len() {
                    self.report(Diagnostic::error(
                        &name.place,
                        "expected a machine before `as`, and a prefix after it",
                    ));
                }
            } else if is_as(index + 1) {
                prefixed = Some(name);
            } else if let Some(machine) = prefixed {
                all.extend(self.prefix(name).map(|it| Inclusion { machine: machine.clone(), prefix: Some(it) }));
            } else {
                all.push(Inclusion { machine: name.clone(), prefix: None });
            }
        }
        all
    }

    fn prefix(&mut self, name: &Label) -> Option<Declared> {
        self.keep(declared(&name.text, &name.place, String::new()))
    }

    /// `as NAME`, if that comes next.
    fn alias(&mut self) -> Option<Declared> {
        let name = self.scanner.at_word("as").then(|| self.header())?;
        if name.text.is_empty() { None } else { self.prefix(&name) }
    }

    pub(super) fn instantiation(&mut self, follows: usize) -> Instantiation {
        let (mut contexts, mut values) = (vec![self.header()], Vec::new());
        self.scanner.eat(',');
        while self.scanner.at_name() && !self.scanner.at_word("as") && !self.scanner.at_word("with") {
            let name = self.scanner.name();
            contexts.extend(self.keep(name));
            self.scanner.eat(',');
        }
        let (prefix, comment) = (self.alias(), self.scanner.comment());
        if self.scanner.at_word("with") {
            self.scanner.take_token();
            while self.scanner.next() == Next::Label {
                let label = self.scanner.label();
                let label = self.keep(label);
                values.extend(self.element(label, false, parse_expression));
            }
        }
        Instantiation { contexts, prefix, values, follows, comment }
    }

    pub(super) fn derivation(&mut self, keyword: &str, machine: &mut Machine) {
        let place = self.scanner.here();
        let derivation = match keyword {
            "recomposes" => Derivation::Recomposes(self.names()),
            "instantiates" => Derivation::Instantiates(self.header(), self.alias()),
            _ => {
                self.scanner.take_token();
                Derivation::PartOf(self.header())
            }
        };
        if machine.derivation.replace(derivation).is_some() {
            self.report(Diagnostic::error(
                &place,
                "a machine has only one of `part of`, `recomposes` and `instantiates`",
            ));
        }
    }
}
