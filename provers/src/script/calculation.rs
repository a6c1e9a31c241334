//! Reads `calc`: a first term, and under it a line for each link.

use maquette_kernel::Op;
use maquette_syntax::{Diagnostic, symbols};

use super::pieces::Role;
use super::scanner::{Parsed, Scanner};
use super::tree::{Calculation, Form, Link};

/// It is not reserved: a tactic that a project names so keeps its meaning.
pub(super) const CALC: &str = "calc";
pub(super) const NO_LINK: &str = "`calc` takes a term, and under it lines such as `= TERM` or `≤ TERM by TACTIC`";

#[rustfmt::skip]
const RELATIONS: [(&str, &str, Op); 9] = [
    ("=", "=", Op::Equal), ("⇔", "<=>", Op::Iff), ("⇒", "=>", Op::Implies), ("⊆", "<:", Op::Subset),
    ("⊂", "<<:", Op::StrictSubset), ("≤", "<=", Op::LessEqual), ("<", "<", Op::Less), ("≥", ">=", Op::GreaterEqual),
    (">", ">", Op::Greater),
];

/// The relation that the text starts with, and the length of its sign.
fn relation(text: &str) -> Option<(Op, usize)> {
    let first = *symbols(text.lines().next()?).first()?;
    let (unicode, ascii, op) = RELATIONS.into_iter().find(|(unicode, ..)| *unicode == first)?;
    [unicode, ascii].into_iter().find(|sign| text.starts_with(sign)).map(|sign| (op, sign.len()))
}

impl Scanner<'_> {
    pub(super) fn calculation_or_call(&mut self) -> Parsed<Form> {
        let start = self.mark();
        let as_call = self.call().ok().filter(|_| self.is_at_end(&[])).map(Box::new);
        self.rewind(start);
        match self.calculation(as_call.clone()) {
            Err(_) if as_call.is_some() => {
                self.rewind(start);
                self.call()
            }
            read => read,
        }
    }

    fn calculation(&mut self, as_call: Option<Box<Form>>) -> Parsed<Form> {
        let (word, indent) = (self.take_as(Role::Keyword, CALC.len()), self.indent);
        let mut lines = self.text[..self.limit].match_indices('\n').filter(|(at, _)| *at >= self.at);
        let first_link =
            lines.find_map(|(at, _)| Some(self.skip_space(at)).filter(|&at| relation(&self.text[at..]).is_some()));
        self.limit = first_link.ok_or_else(|| Diagnostic::error(&word, NO_LINK))?;
        let column = self.column(self.limit);
        let (first, mut links) = (self.formula()?, Vec::new());
        loop {
            self.finish()?;
            let start = self.skip_space(self.at);
            if start == self.text.len() || self.column(start) < column {
                (self.limit, self.indent) = (self.at, indent);
                return Ok(Form::Calc(Calculation { first, links, as_call }));
            }
            self.indent = column;
            self.limit = self.end_of_step(start);
            let (relation, length) = relation(self.rest()).ok_or_else(|| self.expected("a sign such as `=` or `≤`"))?;
            self.take_as(Role::Formula, length);
            let term = self.formula()?;
            links.push(Link { place: self.since(start), relation, term, by: self.after("by", Self::tactic)? });
        }
    }
}
