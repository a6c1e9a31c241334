//! Steps and tactics. A step takes one line, and the lines after it that are indented further.

use maquette_syntax::Diagnostic;

use super::calculation::CALC;
use super::pieces::Role;
use super::scanner::{Parsed, Scanner};
use super::tree::{Argument, Basic, Directed, Form, Reference, Step, Tactic};
use crate::tactics::logic::Naming;

/// The words that a step can start with, or that the grammar gives a meaning to at its start.
#[rustfmt::skip]
pub(super) const RESERVED: &[&str] = &[
    "all", "apply", "arith", "assumption", "auto", "cases", "clear", "contradiction", "else", "end", "ext", "have",
    "induct", "inst", "intro", "let", "obtain", "proof", "repeat", "revert", "rewrite", "simplify", "skip", "smt",
    "split", "tactic", "then", "try", "unfold", "witness",
];

const MOST_NESTING: usize = 60;

impl Scanner<'_> {
    pub(super) fn script(&mut self) -> Parsed<Vec<Step>> {
        self.block(None)
    }

    /// The steps that start to the right of a column.
    fn block(&mut self, outer: Option<usize>) -> Parsed<Vec<Step>> {
        let mut steps = Vec::new();
        loop {
            let start = self.skip_space(self.at);
            if start == self.text.len() || outer.is_some_and(|outer| self.column(start) <= outer) {
                self.limit = self.at;
                return Ok(steps);
            }
            self.indent = self.column(start);
            self.limit = self.end_of_step(start);
            steps.push(self.nested(Self::step)?);
        }
    }

    fn is_bullet(&self, at: usize) -> bool {
        self.text[at..].strip_prefix('-').is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
    }

    pub(super) fn end_of_step(&self, start: usize) -> usize {
        let mut next = start;
        loop {
            let end = self.text[next..].find('\n').map_or(self.text.len(), |length| next + length);
            next = self.skip_space(end);
            if next == self.text.len() || self.column(next) <= self.indent || self.is_bullet(next) {
                return end;
            }
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MOST_NESTING {
            return Err(Diagnostic::error(
                &self.since(self.at),
                format!("this script nests too deeply: the limit is {MOST_NESTING} levels"),
            ));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn step(&mut self) -> Parsed<Step> {
        let step = if self.is_bullet(self.start()) {
            Step::Bullet(self.take(1), self.block(Some(self.indent))?)
        } else if self.word() == "all" {
            let start = self.take_as(Role::Keyword, "all".len()).span().start;
            let tactic = self.tactic()?;
            Step::All(self.since(start), tactic)
        } else {
            Step::First(self.tactic()?)
        };
        self.finish().map(|()| step)
    }

    pub(super) fn tactic(&mut self) -> Parsed<Tactic> {
        self.chain("else", Form::Else, |this| this.chain("then", Form::Then, |this| this.nested(Self::single)))
    }

    fn chain(
        &mut self,
        word: &str,
        form: fn(Vec<Tactic>) -> Form,
        part: impl Fn(&mut Self) -> Parsed<Tactic>,
    ) -> Parsed<Tactic> {
        let (start, mut parts) = (self.start(), vec![part(self)?]);
        while self.eat(word) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Tactic { place: self.since(start), form: form(parts).into() }
        })
    }

    fn single(&mut self) -> Parsed<Tactic> {
        let start = self.skip_space(self.at);
        let follows_word = self.text[..self.at].ends_with(char::is_alphabetic);
        let starts_line = self.text[self.at..start].contains('\n') && start < self.text.len();
        let form = if follows_word && starts_line && self.column(start) > self.indent {
            Form::Block(self.block(Some(self.indent))?)
        } else if self.eat("(") {
            let inner = self.tactic()?;
            return self.expect(")").map(|()| inner);
        } else if self.eat("try") {
            Form::Try(self.nested(Self::single)?)
        } else if self.eat("repeat") {
            Form::Repeat(self.nested(Self::single)?)
        } else if self.eat("have") {
            Form::Have { claim: self.formula()?, label: self.new_label()?, by: self.after("by", Self::tactic)? }
        } else {
            self.named()?
        };
        Ok(Tactic { place: self.since(start), form: form.into() })
    }

    fn new_label(&mut self) -> Parsed<Option<String>> {
        self.after("as", Self::label)
    }

    fn target(&mut self) -> Parsed<Option<Reference>> {
        self.after("in", Self::reference)
    }

    pub(super) fn naming(&mut self) -> Parsed<Naming> {
        if self.rest().starts_with('@') { self.label().map(Naming::Label) } else { self.name().map(Naming::Variable) }
    }

    fn directed(&mut self) -> Parsed<Directed> {
        Ok(Directed { backward: self.eat("←") || self.eat("<-"), equation: self.reference()? })
    }

    fn argument(&mut self) -> Parsed<Argument> {
        if self.is_at_hypothesis() {
            self.reference().map(Argument::Hypothesis)
        } else {
            self.formula().map(Argument::Formula)
        }
    }

    #[inline(never)]
    fn named(&mut self) -> Parsed<Form> {
        if self.is_at_end(&["", "all", "end"]) {
            return Err(self.expected("a tactic"));
        }
        if self.word() == CALC {
            return self.calculation_or_call();
        }
        if !RESERVED.contains(&self.word()) {
            return self.call();
        }
        let word = self.take_as(Role::Keyword, self.word().len());
        Ok(Form::Basic(match word.text() {
            "apply" => Basic::Apply(self.reference()?),
            "arith" => Basic::Arith,
            "assumption" => Basic::Assumption,
            "auto" if self.eat("only") => Basic::Auto { chosen: self.optional_list(Self::reference)?, only: true },
            "auto" if self.eat("with") => Basic::Auto { chosen: self.list(Self::reference)?, only: false },
            "auto" => Basic::Auto { chosen: Vec::new(), only: false },
            "cases" if self.is_at_hypothesis() => Basic::CasesOf(self.reference()?, self.new_label()?),
            "cases" => Basic::Cases(self.list(Self::formula)?, self.new_label()?),
            "clear" => Basic::Clear(self.list(Self::reference)?),
            "contradiction" => Basic::Contradiction(self.new_label()?),
            "ext" => Basic::Ext(self.optional_list(Self::name)?),
            "induct" => {
                let variable = self.formula()?;
                if let Some(principle) = self.after("using", Self::reference)? {
                    return Ok(Form::Basic(Basic::InductUsing(variable, principle)));
                }
                let from = self.after("from", Self::formula)?;
                let strong = from.is_none() && self.eat("strong");
                let names = self.after("as", |this| this.list(Self::name))?.unwrap_or_default();
                Basic::Induct { variable, from, strong, names }
            }
            "inst" => {
                let mut reference = self.reference()?;
                if !self.is_at_end(&[]) && !self.is_at_new_label() {
                    reference.values.extend(self.list(Self::value)?);
                }
                Basic::Inst(reference, self.new_label()?)
            }
            "intro" => Basic::Intro(self.optional_list(Self::naming)?),
            "let" => Basic::Let(self.name()?, self.expect("=").and_then(|()| self.formula())?, self.new_label()?),
            "obtain" => {
                let names = self.list(Self::name)?;
                self.expect("from")?;
                Basic::Obtain(names, self.reference()?, self.new_label()?)
            }
            "revert" => Basic::Revert(self.list(Self::formula)?),
            "rewrite" => Basic::Rewrite(self.list(Self::directed)?, self.target()?),
            "simplify" => Basic::Simplify(
                self.after("with", |this| this.list(Self::directed))?.unwrap_or_default(),
                self.target()?,
            ),
            "skip" => Basic::Skip,
            "smt" => return Ok(Form::Smt),
            "split" if self.is_at_end(&[]) => Basic::Split,
            "split" => Basic::SplitFact(
                self.reference()?,
                self.after("as", |this| this.list(Self::label))?.unwrap_or_default(),
            ),
            "unfold" => Basic::Unfold((!self.is_at_end(&["in"])).then(|| self.formula()).transpose()?, self.target()?),
            "witness" => Basic::Witness(self.list(Self::value)?),
            _ => return Ok(Form::Call(word, self.optional_list(Self::argument)?)),
        }))
    }

    pub(super) fn call(&mut self) -> Parsed<Form> {
        Ok(Form::Call(self.take_as(Role::Tactic, self.word().len()), self.optional_list(Self::argument)?))
    }

    fn is_at_new_label(&self) -> bool {
        self.word() == "as" && self.rest()["as".len()..].trim_start().starts_with('@')
    }
}
