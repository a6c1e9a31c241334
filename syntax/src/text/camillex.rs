//! The clauses that only CamilleX has. Each becomes the plain elements that CamilleX generates for Rodin.

use maquette_kernel::Op;

use super::scanner::{Among, Next, is_prose};
use super::{Parse, Reader};
use crate::component::{Context, Convergence, Declared, Event, Label, Labelled, Machine, Record};
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::{Dialect, Token};
use crate::formula::{Assignment, Formula, lexer, parse_assignment, parse_expression, parse_predicate};
use crate::limits::{MAX_GENERATED_BYTES, check_name};
use crate::source::{Place, Source};

pub(super) const INITIALISATION: &str = "INITIALISATION";

/// An expression of a clause, which goes into a generated formula.
pub(super) struct Part {
    pub place: Place,
    /// `None` after an error.
    pub formula: Option<Formula>,
}

/// What a machine gets only when all its clauses are read.
#[derive(Default)]
pub(super) struct Pending {
    /// Actions for the initialisation
    first_values: Vec<Labelled<Assignment>>,
    records: Vec<Record>,
}

impl Reader<'_> {
    pub(super) fn skip_strings(&mut self, among: Among) {
        self.scanner.skip_strings(among).into_iter().for_each(|doubt| self.doubt(doubt));
    }

    /// What comes after any strings.
    pub(super) fn next_clause(&mut self) -> Next {
        self.skip_strings(Among::Clauses);
        self.scanner.next()
    }

    /// A label has spaces only if no formula follows its first word.
    pub(super) fn label<T>(&mut self, parse: Parse<T>) -> Result<Label, Diagnostic> {
        let spaced = self.scanner.spaced_label().filter(|label| {
            let scanner = &mut self.scanner;
            !scanner.trial(|it| it.label().is_ok() && parse(&it.formula()).is_ok())
                && (is_prose(label)
                    || scanner.trial(|it| it.take_spaced_label(label).is_ok() && parse(&it.formula()).is_ok()))
        });
        match spaced {
            Some(label) => self.scanner.take_spaced_label(label),
            None => self.scanner.label(),
        }
    }

    pub(super) fn camillex_context_clause(&mut self, keyword: &str, context: &mut Context) {
        match keyword {
            "extend" => context.extends.push(self.header()),
            "set" => context.sets.extend(self.sole_declaration()),
            "constant" => {
                let Some((name, ty, value)) = self.typed_declaration() else { return };
                context.axioms.extend(ty.and_then(|ty| self.about(&name, "typeof", "∈", &ty, parse_predicate)));
                context.axioms.extend(value.and_then(|value| self.about(&name, "def", "=", &value, parse_predicate)));
                context.constants.push(name);
            }
            _ => self.context_record(context),
        }
    }

    pub(super) fn camillex_machine_clause(&mut self, keyword: &str, machine: &mut Machine, pending: &mut Pending) {
        match keyword {
            "contains" => {
                let error = Diagnostic::error(&self.scanner.here(), "CamilleX's `contains` is not supported")
                    .with_note("it adds elements from a diagram, such as a UML-B state machine, which is not read");
                self.report(error.with_mend("read the .bum file that CamilleX generates, in place of this file"));
                self.names();
            }
            "variable" => {
                let Some((name, ty, value)) = self.typed_declaration() else { return };
                machine.invariants.extend(ty.and_then(|ty| self.about(&name, "typeof", "∈", &ty, parse_predicate)));
                pending
                    .first_values
                    .extend(value.and_then(|value| self.about(&name, "init", "≔", &value, parse_assignment)));
                machine.variables.push(name);
            }
            _ => pending.records.extend(self.machine_record(machine)),
        }
    }

    /// A keyword, and one identifier, which a colon may touch.
    pub(super) fn sole_declaration(&mut self) -> Option<Declared> {
        self.scanner.take_token();
        self.skip_strings(Among::Identifiers);
        self.identifier()
    }

    pub(super) fn identifier(&mut self) -> Option<Declared> {
        if self.scanner.next() == Next::EndOfFile || self.scanner.next() == Next::Label || self.scanner.at_own_keyword()
        {
            self.report(self.unexpected("an identifier"));
            return None;
        }
        let place = self.scanner.identifier();
        self.declared_at(&place)
    }

    /// `name`, `name : TYPE`, `name = VALUE` or `name : TYPE = VALUE`, after its keyword.
    fn typed_declaration(&mut self) -> Option<(Declared, Option<Part>, Option<Part>)> {
        let name = self.sole_declaration();
        let (ty, value) = if self.scanner.eat(':') {
            let whole = self.scanner.formula();
            let (source, span) = (whole.source(), whole.span());
            let equals = lexer::tokens(&whole, Dialect::Text).find(|(token, _)| *token == Token::Infix(Op::Equal));
            match equals {
                Some((_, sign)) => (Some(source.place(span.start..sign.start)), Some(source.place(sign.end..span.end))),
                None => (Some(whole), None),
            }
        } else {
            (None, self.scanner.eat('=').then(|| self.scanner.formula()))
        };
        let [ty, value] = [ty, value].map(|place| place.map(|place| self.part(&place)));
        let mut name = name?;
        super::append(&mut name.comment, self.scanner.comment());
        Some((name, ty, value))
    }

    /// It is parsed on its own, so that it cannot change the shape of the formula that it goes into.
    pub(super) fn part(&mut self, place: &Place) -> Part {
        let mut spans =
            lexer::tokens(place, Dialect::Text).filter(|(token, _)| *token != Token::Comment).map(|it| it.1);
        let span = spans.next().map_or(place.span(), |first| first.start..spans.last().map_or(first.end, |it| it.end));
        let place = place.source().place(span);
        Part { formula: self.keep(parse_expression(&place)), place }
    }

    /// `@name-suffix name sign part`
    fn about<T>(
        &mut self,
        name: &Declared,
        suffix: &str,
        sign: &str,
        part: &Part,
        parse: Parse<T>,
    ) -> Option<Labelled<T>> {
        let label = Label { text: format!("{}-{suffix}", name.name), place: name.place.clone() };
        self.generated(label, format!("{} {sign} {}", name.place.text(), part.place.text()), part, parse)
    }

    /// An element that is not in the file. Messages about it point at `part`.
    pub(super) fn generated<T>(
        &mut self,
        label: Label,
        text: String,
        part: &Part,
        parse: Parse<T>,
    ) -> Option<Labelled<T>> {
        self.keep(check_name(&label.text, &label.place))?;
        let left = self.generated_bytes_left?.checked_sub(label.text.len() + text.len());
        self.generated_bytes_left = left;
        if left.is_none() {
            let limit = MAX_GENERATED_BYTES >> 20;
            let message =
                format!("the declarations of this file stand for more than the limit of {limit} MiB of formulas");
            self.report(Diagnostic::error(&label.place, message));
            return None;
        }
        let place = Source::generated(&part.place, text).whole();
        let formula = part.formula.as_ref().and_then(|_| self.keep(parse(&place)));
        Some(Labelled { label, formula, place, theorem: false, comment: String::new() })
    }

    /// Refuses the `to b` of `includes a to b`, and takes it out.
    pub(super) fn refuse_included_refinement(&mut self, names: &mut Vec<Label>) {
        if self.scanner.surroundings.is_camillex && names.len() > 2 && names[1].place.text() == "to" {
            let (place, concrete) = (names[1].place.to(&names[2].place), &names[2].text);
            let mend = format!("include one machine, and `{concrete}` in a refinement of this one");
            self.report(Diagnostic::error(&place, "CamilleX's `includes … to …` is not supported").with_mend(mend));
            names.drain(1..3);
        }
    }
}

/// CamilleX allows spaces around the dot of a qualified name.
pub(super) fn join_at_dots(names: Vec<Label>) -> Vec<Label> {
    let (mut joined, is_bare) = (Vec::<Label>::new(), |name: &Label| !name.place.text().starts_with('"'));
    for name in names {
        match joined.last_mut().filter(|last| is_bare(last) && is_bare(&name)) {
            Some(last) if last.text.ends_with('.') != name.text.starts_with('.') => {
                last.text += &name.text;
                last.place = last.place.to(&name.place);
            }
            _ => joined.push(name),
        }
    }
    joined
}

pub(super) fn complete(machine: &mut Machine, Pending { first_values, records }: Pending) {
    machine.records = records.into();
    let Some(first) = first_values.first() else { return };
    let position = machine.events.iter().position(|event| event.name.text == INITIALISATION).unwrap_or_else(|| {
        let name = Label { text: INITIALISATION.into(), place: first.label.place.clone() };
        machine.events.insert(0, Event::new(name, String::new(), Convergence::Ordinary));
        0
    });
    machine.events[position].actions.extend(first_values);
}
