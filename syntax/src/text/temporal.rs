//! The clauses of a machine on fairness and temporal properties.

use super::Reader;
use super::scanner::{MACHINE_KEYWORDS, Next, PROPERTY_KEYWORDS};
use crate::component::Label;
use crate::diagnostic::Diagnostic;
use crate::formula::{Formula, parse_expression, parse_predicate};
use crate::source::Place;
use crate::temporal::{Argument, Cited, Claim, Fairness, Helper, Property, Temporal};

const CLAIMS: &str =
    "`whenever P eventually Q`, `eventually Q`, `always eventually Q`, `eventually always Q` or `step S`";

impl Reader<'_> {
    pub(super) fn temporal(&mut self, keyword: &str, temporal: &mut Temporal) {
        let (start, comment, errors) = (self.scanner.here(), self.scanner.remaining_comments(), self.diagnostics.len());
        match keyword {
            "inherits" => temporal.inherits.extend(self.names()),
            "property" => {
                self.scanner.take_token();
                let label = self.scanner.label();
                let label = self.keep(label).unwrap_or(Label { text: String::new(), place: start.clone() });
                temporal.properties.extend(self.property(label));
            }
            "keep" => {
                self.scanner.take_token();
                let event = self.header();
                let mut argument = Argument::default();
                self.block("proof of fairness", &event, |reader| reader.reason(&mut argument));
                temporal.kept.push((event, argument));
            }
            _ => {
                self.scanner.take_token();
                let is_strong = keyword == "strong";
                temporal.fairness.extend(self.citations().into_iter().map(|event| Fairness { is_strong, event }));
            }
        }
        temporal.is_incomplete |= self.diagnostics.len() > errors;
        temporal.clauses.push((comment, start.to(&self.scanner.last_taken())));
        self.scanner.comment();
    }

    /// Clauses up to an `end`. `clause` reads one, or says that none comes next.
    fn block(&mut self, kind: &str, name: &Label, mut clause: impl FnMut(&mut Self) -> bool) {
        self.scanner.keywords = PROPERTY_KEYWORDS;
        while !matches!(
            self.scanner.next(),
            Next::EndOfFile | Next::Keyword("end" | "event" | "property" | "context" | "machine" | "theory")
        ) {
            if !clause(self) {
                self.skip_clause("`by`, `via`, `variant`, `using` or `end`");
            }
        }
        self.close(kind, name, &mut String::new());
        self.scanner.keywords = MACHINE_KEYWORDS;
    }

    fn property(&mut self, label: Label) -> Option<Property> {
        let (mut parameters, mut conditions, mut events, mut claims, mut argument) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new(), Argument::default());
        let mut doubtful_always = None;
        self.block("property", &label, |reader| {
            match reader.scanner.next() {
                Next::Keyword("any") => parameters.extend(reader.declarations()),
                Next::Keyword("where") => conditions.extend(reader.section(false, parse_predicate)),
                Next::Keyword("on") => events.extend(reader.names()),
                Next::Keyword("whenever" | "eventually" | "always" | "step") => {
                    let (place, claim) = (reader.scanner.here(), reader.claim(&mut doubtful_always));
                    claims.push((place, reader.keep(claim)));
                }
                _ => return reader.reason(&mut argument),
            }
            true
        });
        if let Some((second, _)) = claims.get(1) {
            self.report(
                Diagnostic::error(second, "a property makes one claim")
                    .with_mend("give this one a property of its own"),
            );
        }
        if claims.is_empty() {
            self.report(
                Diagnostic::error(&label.place, "this property claims nothing").with_mend(format!("add {CLAIMS}")),
            );
        }
        let claim = claims.into_iter().next()?.1?;
        Some(Property { label, parameters, conditions, claim, events, argument, doubtful_always })
    }

    fn claim(&mut self, doubtful_always: &mut Option<Place>) -> Result<Claim, Diagnostic> {
        if self.take_keyword("whenever") {
            let from = self.predicate();
            let to = self.after("eventually", parse_predicate);
            Ok(Claim::LeadsTo(from?, to?))
        } else if self.take_keyword("always") {
            self.after("eventually", parse_predicate).map(Claim::AlwaysEventually)
        } else if self.take_keyword("step") {
            self.predicate().map(Claim::Step)
        } else if self.take_keyword("eventually") && self.scanner.next() == Next::Keyword("always") {
            let (word, formula) = (self.scanner.take_token(), self.scanner.formula());
            match (parse_predicate(&formula), parse_predicate(&word.to(&self.scanner.last_taken()))) {
                (Err(_), Ok(whole)) => Ok(Claim::Eventually(whole)),
                (target, whole) => {
                    *doubtful_always = whole.is_ok().then_some(word);
                    target.map(Claim::EventuallyAlways)
                }
            }
        } else {
            self.predicate().map(Claim::Eventually)
        }
    }

    fn predicate(&mut self) -> Result<Formula, Diagnostic> {
        parse_predicate(&self.scanner.formula())
    }

    /// Reads a clause of an argument, if one comes next. `when` and `using` belong to the event before them.
    fn reason(&mut self, argument: &mut Argument) -> bool {
        match (self.scanner.next(), argument.helpers.last_mut()) {
            (Next::Keyword("by"), _) => {
                let helpers = self.citations().into_iter().map(|event| Helper { event, when: None, using: Vec::new() });
                argument.helpers.extend(helpers);
            }
            (Next::Keyword("when"), Some(helper)) => self.once(&mut helper.when, parse_predicate),
            (Next::Keyword("using"), Some(helper)) => helper.using.extend(self.citations()),
            (Next::Keyword("using"), None) => argument.using.extend(self.citations()),
            (Next::Keyword("via"), _) => self.once(&mut argument.via, parse_predicate),
            (Next::Keyword("relapses"), _) => self.once(&mut argument.relapses, parse_expression),
            (Next::Keyword("variant"), _) => argument.variants.extend(self.variants()),
            _ => return false,
        }
        true
    }

    /// A keyword that may not be repeated, and its formula.
    fn once(&mut self, slot: &mut Option<Formula>, parse: super::Parse<Formula>) {
        let keyword = self.scanner.take_token();
        if slot.is_some() {
            self.report(Diagnostic::error(&keyword, format!("`{}` is given twice", keyword.text())));
        }
        let formula = parse(&self.scanner.formula());
        *slot = self.keep(formula);
    }

    /// A keyword, and one name or more, each perhaps with arguments.
    fn citations(&mut self) -> Vec<Cited> {
        self.listed(Self::citation)
    }

    fn citation(&mut self) -> Result<Cited, Diagnostic> {
        let (name, mut arguments) = (self.scanner.name_before_bracket(), Vec::new());
        if self.scanner.eat('(') {
            loop {
                arguments.push(parse_expression(&self.scanner.argument()));
                if !self.scanner.eat(',') {
                    break;
                }
            }
            if !self.scanner.eat(')') {
                return Err(self.unexpected("`)`"));
            }
        }
        Ok(Cited { name: name?, arguments: arguments.into_iter().collect::<Result<_, _>>()? })
    }
}
