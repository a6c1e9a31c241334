//! Components from text, in the styles of Camille, CamilleX and rossi.
//!
//! Clauses may come in any order. After an error the reader goes on from the next keyword or label.

mod adding;
mod camillex;
mod labels;
mod linking;
mod misread;
pub(crate) mod pieces;
mod quoting;
mod records;
mod reuse;
mod rossi;
mod scanner;
mod slips;
mod temporal;
mod theory;

pub(crate) use self::adding::insertions;
use self::labels::Division;
pub use self::labels::camillex_labels;
pub use self::linking::link_camillex;
pub use self::misread::misread_names;
pub use self::quoting::{quote, unquote};
use self::scanner::{Among, COMPONENT_KEYWORDS, CONTEXT_KEYWORDS, MACHINE_KEYWORDS, Next, Scanner, THEORY_KEYWORDS};
pub(crate) use self::scanner::{is_keyword, is_keyword_of_theories};
use crate::characters;
use crate::component::{
    Component, Context, Convergence, DEFAULT_VARIANT_LABEL, Declared, Event, Label, Labelled, Machine,
};
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::{Dialect, Token};
use crate::formula::{lexer, parse_expression, parse_predicate};
use crate::limits::{MAX_ERRORS, MAX_GENERATED_BYTES};
use crate::read::{Reading, declared, set_abstraction};
use crate::source::{Place, Source};

type Parse<T> = fn(&Place) -> Result<T, Diagnostic>;

pub(crate) fn opens_component(source: &Source) -> bool {
    let mut scanner = Scanner::new(source);
    match scanner.next() {
        // Prose may start with this word too, so a clause of a theory must follow the name.
        Next::Keyword("theory") => {
            scanner.take_token();
            scanner.keywords = THEORY_KEYWORDS;
            scanner.name().is_ok() && !matches!(scanner.next(), Next::Other | Next::Keyword("is" | "where" | "case"))
        }
        next => matches!(next, Next::Keyword(_)),
    }
}

pub(crate) fn read(source: &Source) -> Reading {
    read_in_pieces(source).0
}

pub(crate) fn read_in_pieces(source: &Source) -> (Reading, pieces::Log) {
    let mut reader = Reader {
        scanner: Scanner::new(source),
        diagnostics: Vec::new(),
        warnings: Vec::new(),
        last_end: None,
        generated_bytes_left: Some(MAX_GENERATED_BYTES),
    };
    let mut components = Vec::new();
    loop {
        reader.scanner.keywords = COMPONENT_KEYWORDS;
        reader.skip_strings(Among::Clauses);
        reader.scanner.note_case();
        match reader.scanner.next() {
            Next::EndOfFile => break,
            Next::Keyword("context") => components.push(Component::Context(reader.context())),
            Next::Keyword("theory") => components.push(Component::Context(reader.theory())),
            Next::Keyword(_) => components.push(Component::Machine(reader.machine())),
            _ => reader.skip_to_component(),
        }
    }
    match components.last_mut() {
        Some(Component::Context(Context { comment, .. }) | Component::Machine(Machine { comment, .. })) => {
            append(comment, reader.scanner.remaining_comments());
        }
        None => {}
    }
    reader.warnings.extend(reader.scanner.overlong_comment);
    reader.diagnostics.extend(reader.warnings.into_iter().chain(characters::reordering(source)));
    (Reading { components, diagnostics: reader.diagnostics }, reader.scanner.log)
}

fn append(comment: &mut String, more: String) {
    if !comment.is_empty() && !more.is_empty() {
        comment.push('\n');
    }
    *comment += &more;
}

struct Reader<'s> {
    scanner: Scanner<'s>,
    diagnostics: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    last_end: Option<Place>,
    /// `None` once the limit has been reported
    generated_bytes_left: Option<usize>,
}

impl Reader<'_> {
    fn report(&mut self, error: Diagnostic) {
        self.diagnostics.push(error);
        if self.diagnostics.len() >= MAX_ERRORS {
            self.scanner.skip_to_end();
        }
    }

    /// Unlike errors, no number of warnings makes the reader give up.
    fn doubt(&mut self, doubt: Diagnostic) {
        if doubt.is_error() { self.report(doubt) } else { self.warnings.push(doubt) }
    }

    fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.report(error)).ok()
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let place = self.scanner.here();
        match self.scanner.next() {
            Next::EndOfFile => Diagnostic::error(&place, format!("expected {expected}, but the file ends here")),
            Next::Label => Diagnostic::error(&place, format!("expected {expected}, found a label")),
            _ if place.text().starts_with("/*") => lexer::stray(&place),
            _ => slips::british(place.text())
                .into_iter()
                .fold(
                    Diagnostic::error(&place, format!("expected {expected}, found `{}`", place.text())),
                    Diagnostic::with_mend,
                )
                .with_suggestion(
                    place.text(),
                    self.scanner.keywords.iter().copied().filter(|_| !is_keyword(place.text())),
                )
                .with_look_alike(&place),
        }
    }

    fn skip_to_component(&mut self) {
        let error = self.unexpected("`context` or `machine`");
        self.report(match &self.last_end {
            Some(end) => error.with_related(end, "the component ends here; an identifier of this name needs quotes"),
            None => error,
        });
        while matches!(self.scanner.next(), Next::Label | Next::Other) {
            self.scanner.take_token();
        }
    }

    /// Reports what comes next, and goes on from the next keyword after it.
    fn skip_clause(&mut self, expected: &str) {
        self.report(self.unexpected(expected));
        self.scanner.take_token();
        while matches!(self.scanner.next(), Next::Label | Next::Other) {
            self.scanner.take_token();
        }
    }

    fn take_keyword(&mut self, keyword: &'static str) -> bool {
        let found = self.scanner.next() == Next::Keyword(keyword);
        if found {
            self.scanner.take_token();
        }
        found
    }

    /// A keyword, and the name that it introduces. On the keyword's own line, any word will do.
    fn header(&mut self) -> Label {
        let keyword = self.scanner.take_token();
        let given = self.scanner.at_name() || !self.scanner.starts_line() && self.scanner.next() != Next::Label;
        let name = if given { self.scanner.name() } else { Err(self.unexpected("a name")) };
        self.keep(name).unwrap_or(Label { text: String::new(), place: keyword })
    }

    /// A keyword, and one name or more.
    fn names(&mut self) -> Vec<Label> {
        let names = self.listed(|reader| reader.scanner.name());
        if self.scanner.surroundings.is_camillex { camillex::join_at_dots(names) } else { names }
    }

    /// A keyword, and one item or more, each of which starts with a name.
    fn listed<T>(&mut self, item: fn(&mut Self) -> Result<T, Diagnostic>) -> Vec<T> {
        self.scanner.take_token();
        if !self.scanner.at_name() {
            self.report(self.unexpected("a name"));
        }
        let mut all = Vec::new();
        while self.scanner.at_name() {
            self.doubt_american_keyword();
            let read = item(self);
            all.extend(self.keep(read));
            self.scanner.eat(',');
            self.skip_strings(Among::Names);
        }
        all
    }

    /// A keyword, and any number of identifiers.
    fn declarations(&mut self) -> Vec<Declared> {
        let keyword = self.scanner.take_token();
        let mut all = Vec::new();
        self.skip_strings(Among::Identifiers);
        while self.scanner.at_identifier() {
            self.doubt_american_keyword();
            if self.at_definition() {
                all.extend(self.refuse_definition(keyword.text()));
            } else {
                let place = self.scanner.word();
                self.scanner.eat(',');
                all.extend(self.declared_at(&place));
            }
            self.skip_strings(Among::Identifiers);
        }
        all
    }

    /// The identifier that was just taken, with its comment.
    fn declared_at(&mut self, place: &Place) -> Option<Declared> {
        let (word, comment) = (place.text(), self.scanner.comment());
        let name = word.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(word);
        let checked = declared(name, place, comment).and_then(|declared| match Token::spelt(word, Dialect::Text) {
            None => Ok(declared),
            Some(token) => {
                let message = format!("`{word}` is the ASCII spelling of `{}`", token.spelling(false));
                Err(Diagnostic::error(place, message).with_mend(format!("write it as `\"{word}\"` throughout")))
            }
        });
        self.keep(checked.map_err(|error| slips::of_escape(error, word)))
    }

    fn element<T>(&mut self, label: Option<Label>, theorem: bool, parse: Parse<T>) -> Option<Labelled<T>> {
        let (label, place) = match (label, self.scanner.formula()) {
            (Some(label), formula) => {
                let Division { label, formula, doubt } = labels::divide(label, formula, parse);
                self.scanner.log.extend_label(label.place.span().end);
                doubt.into_iter().for_each(|doubt| self.doubt(doubt));
                (Some(label), formula)
            }
            unlabelled => unlabelled,
        };
        let parsed = parse(&place).map_err(|error| match self.scanner.keyword_for_operand(&place) {
            Some(keyword) if error.place.text().is_empty() => {
                let word = keyword.text();
                Diagnostic::error(&keyword, format!("expected an operand, found the keyword `{word}`"))
                    .with_mend(format!("if it is an identifier, write it as `\"{word}\"`"))
                    .with_fix(&keyword, quote(word))
            }
            _ => error,
        });
        let (formula, comment) = (self.keep(parsed), self.scanner.comment());
        Some(Labelled { label: label?, formula, place, theorem, comment })
    }

    /// Any number of labelled formulas.
    fn elements<T>(&mut self, allow_theorems: bool, parse: Parse<T>) -> Vec<Labelled<T>> {
        let (mut all, mut heading) = (Vec::new(), None);
        loop {
            self.skip_strings(Among::Clauses);
            let start = self.scanner.here();
            let theorem = self.take_keyword("theorem");
            if let Some(heading) = heading.take().filter(|_| !theorem && self.scanner.next() == Next::Label) {
                self.doubt(
                    Diagnostic::warning(&heading, "this `theorem` marks only the first of the predicates below it")
                        .with_mend("write `theorem` on the line of each label that it is meant for"),
                );
            }
            heading = (theorem && self.scanner.starts_line()).then(|| start.clone());
            if theorem && !allow_theorems {
                self.report(Diagnostic::error(&start, "only an axiom, an invariant or a guard can be a theorem"));
            }
            let label = match self.scanner.next() {
                Next::Label => self.label(parse),
                Next::Keyword(_) | Next::EndOfFile if !theorem => return all,
                _ => Err(self.missing_label()),
            };
            let theorem = theorem || allow_theorems && label.is_ok() && self.theorem_after_label(parse);
            match self.keep(label) {
                Some(label) => all.extend(self.element(Some(label), theorem && allow_theorems, parse)),
                None => _ = self.scanner.formula(),
            }
        }
    }

    /// A keyword, and any number of labelled formulas.
    fn section<T>(&mut self, allow_theorems: bool, parse: Parse<T>) -> Vec<Labelled<T>> {
        self.scanner.take_token();
        self.elements(allow_theorems, parse)
    }

    fn variants(&mut self) -> Vec<Labelled> {
        let keyword = self.scanner.take_token();
        let mut all = Vec::new();
        if self.scanner.next() != Next::Label {
            let label = Label { text: DEFAULT_VARIANT_LABEL.into(), place: keyword };
            all.extend(self.element(Some(label), false, parse_expression));
        }
        while self.scanner.next() == Next::Label {
            let label = self.label(parse_expression);
            let label = self.keep(label);
            all.extend(self.element(label, false, parse_expression));
        }
        all
    }

    /// Takes the `end`, or reports that it is missing. Comments that no element has claimed go to `comment`.
    fn close(&mut self, kind: &str, name: &Label, comment: &mut String) {
        let is_optional = self.scanner.surroundings.is_camillex && matches!(kind, "context" | "machine");
        if self.scanner.next() == Next::Keyword("end") {
            self.last_end = Some(self.scanner.take_token());
        } else if !is_optional || self.scanner.next() != Next::EndOfFile {
            self.report(self.unexpected("`end`").with_related(&name.place, format!("this {kind} is still open")));
        }
        append(comment, self.scanner.comment());
    }

    fn context(&mut self) -> Context {
        self.scanner.keywords = CONTEXT_KEYWORDS;
        let mut context = Context::new(self.header(), self.scanner.comment());
        loop {
            match self.next_clause() {
                Next::Keyword("end" | "context" | "machine" | "theory") | Next::EndOfFile => break,
                Next::Keyword("extends") => {
                    context.extends.extend(self.names());
                    append(&mut context.comment, self.scanner.comment());
                }
                Next::Keyword("imports") => context.imports.extend(self.names()),
                Next::Keyword("instantiates") => context.instantiations.push(self.instantiation(context.axioms.len())),
                Next::Keyword("sets") => context.sets.extend(self.declarations()),
                Next::Keyword("constants") => context.constants.extend(self.declarations()),
                Next::Keyword("axioms" | "axiom") => context.axioms.extend(self.section(true, parse_predicate)),
                Next::Keyword("theorem") => context.axioms.extend(self.elements(true, parse_predicate)),
                Next::Keyword("theorems") => context.axioms.extend(self.theorems()),
                Next::Keyword(keyword @ ("extend" | "set" | "constant" | "record" | "extended" | "records")) => {
                    self.camillex_context_clause(keyword, &mut context)
                }
                _ => self.skip_clause("`extends`, `sets`, `constants`, `axioms` or `end`"),
            }
        }
        self.close("context", &context.name, &mut context.comment);
        context
    }

    fn machine(&mut self) -> Machine {
        self.scanner.keywords = MACHINE_KEYWORDS;
        let mut machine = Machine::new(self.header(), self.scanner.comment());
        let mut pending = camillex::Pending::default();
        loop {
            match self.next_clause() {
                Next::Keyword("end" | "context" | "machine" | "theory") | Next::EndOfFile => break,
                Next::Keyword("refines") => {
                    for target in self.names() {
                        self.keep(set_abstraction(&mut machine, target));
                    }
                    append(&mut machine.comment, self.scanner.comment());
                }
                Next::Keyword("sees") => {
                    machine.sees.extend(self.names());
                    append(&mut machine.comment, self.scanner.comment());
                }
                Next::Keyword("imports") => machine.imports.extend(self.names()),
                Next::Keyword("includes") => machine.includes.extend(self.inclusions()),
                Next::Keyword(keyword @ ("part" | "recomposes" | "instantiates")) => {
                    self.derivation(keyword, &mut machine)
                }
                Next::Keyword(keyword @ ("weak" | "strong" | "keep" | "property" | "inherits")) => {
                    self.temporal(keyword, &mut machine.temporal)
                }
                Next::Keyword("shared") => {
                    self.scanner.take_token();
                    machine.shared.extend(self.declarations());
                }
                Next::Keyword("variables") => machine.variables.extend(self.declarations()),
                Next::Keyword("invariants" | "invariant") => {
                    machine.invariants.extend(self.section(true, parse_predicate))
                }
                Next::Keyword("theorem") => machine.invariants.extend(self.elements(true, parse_predicate)),
                Next::Keyword("theorems") => machine.invariants.extend(self.theorems()),
                Next::Keyword(keyword @ ("contains" | "variable" | "record" | "extended" | "refined" | "records")) => {
                    self.camillex_machine_clause(keyword, &mut machine, &mut pending)
                }
                Next::Keyword("variant" | "variants") => machine.variants.extend(self.variants()),
                Next::Keyword("events") => _ = self.scanner.take_token(),
                Next::Keyword("event" | "ordinary" | "convergent" | "anticipated" | "external") => {
                    machine.events.push(self.event())
                }
                // Most often `event` is misspelt. Reading the clauses as an event keeps its `end` from the machine.
                Next::Keyword("extends" | "any" | "where" | "when" | "with" | "then" | "begin") => {
                    let name = Label { text: String::new(), place: self.scanner.here() };
                    self.report(self.unexpected("`event` and its name"));
                    self.event_clauses(&mut Event::new(name, String::new(), Convergence::Ordinary));
                }
                _ => self.skip_clause("`refines`, `sees`, `variables`, `invariants`, `variant`, `event` or `end`"),
            }
        }
        camillex::complete(&mut machine, pending);
        self.close("machine", &machine.name, &mut machine.comment);
        machine
    }

    fn convergence(&self) -> Convergence {
        match self.scanner.next() {
            Next::Keyword("convergent") => Convergence::Convergent,
            Next::Keyword("anticipated") => Convergence::Anticipated,
            _ => Convergence::Ordinary,
        }
    }

    fn event(&mut self) -> Event {
        let convergence = self.convergence();
        let (start, is_external) = (self.scanner.here(), self.scanner.next() == Next::Keyword("external"));
        if self.scanner.next() != Next::Keyword("event") {
            self.scanner.take_token();
        }
        let name = if self.scanner.next() == Next::Keyword("event") {
            self.header()
        } else {
            self.report(self.unexpected("`event`"));
            let name = if self.scanner.at_name() { self.scanner.name().ok() } else { None };
            name.unwrap_or(Label { text: String::new(), place: start })
        };
        let mut event = Event { is_external, ..Event::new(name, self.scanner.comment(), convergence) };
        self.event_clauses(&mut event);
        self.respell_initialisation(&mut event);
        event
    }

    fn event_clauses(&mut self, event: &mut Event) {
        self.scanner.surroundings.is_in_event = true;
        loop {
            match self.next_clause() {
                Next::Keyword(keyword @ ("refines" | "extends")) => {
                    event.extended |= keyword == "extends";
                    event.refines.extend(self.names());
                    append(&mut event.comment, self.scanner.comment());
                }
                Next::Keyword("synchronises") => event.synchronises.extend(self.names()),
                Next::Keyword("any") => event.parameters.extend(self.declarations()),
                Next::Keyword("where" | "when") => event.guards.extend(self.section(true, parse_predicate)),
                Next::Keyword("status") => self.status(event),
                Next::Keyword("with" | "witness") => event.witnesses.extend(self.section(false, parse_predicate)),
                Next::Keyword("then" | "begin") => event.actions.extend(self.actions()),
                Next::Label | Next::Other | Next::Keyword("theorem") => {
                    self.skip_clause("`refines`, `extends`, `any`, `where`, `with`, `then` or `end`");
                }
                _ => break,
            }
        }
        self.scanner.surroundings.is_in_event = false;
        self.close("event", &event.name, &mut event.comment);
    }
}
