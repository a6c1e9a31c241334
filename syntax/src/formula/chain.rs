//! Groups a chain of operands and operators by precedence, on a stack of its own and in linear time.

use std::ops::Range;

use maquette_kernel::{Binder, Op};

use super::build::{Builder, Built, Operand};
use super::precedence::{Level, level, may_follow};
use super::spelling::Token;
use super::words::{Role, Word};
use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_DEPTH, too_deep};

#[derive(Clone, Copy)]
pub enum Infix {
    Op(Op),
    OfType,
    Word(Word),
}

/// All that stands before the last operand of a form that has no closing bracket.
pub enum Prefix {
    Op(Op),
    /// `∀x·`
    Quantifier(Binder, Vec<Operand>),
    /// `λx·P∣`
    Lambda(Operand, Operand),
    /// `⋃x·P∣`
    Explicit(Binder, Vec<Operand>, Operand),
    /// `⋃E∣`
    Implicit(Binder, Operand),
}

/// An operator that waits for its last operand.
enum Waiting {
    Prefix(Box<Prefix>),
    Infix(Op, Vec<Operand>),
    OfType(Operand),
    Word(Word, Operand),
}

#[derive(Default)]
pub struct Chain {
    /// Each with the span of its operator
    waiting: Vec<(Waiting, Range<usize>)>,
}

impl Chain {
    pub(crate) fn prefix(mut self, prefix: Prefix, span: Range<usize>) -> Self {
        self.waiting.push((Waiting::Prefix(Box::new(prefix)), span));
        self
    }

    pub(crate) fn infix(mut self, mut left: Operand, infix: Infix, span: Range<usize>, build: Builder) -> Built<Self> {
        if self.waiting.len() > MAX_DEPTH {
            return Err(too_deep(&build.place(span)));
        }
        let op = match infix {
            Infix::Op(op) => op,
            Infix::Word(word) => return self.word(left, word, span, build),
            Infix::OfType => {
                self.waiting.push((Waiting::OfType(left), span));
                return Ok(self);
            }
        };
        while let Some((mut top, top_span)) = self.waiting.pop() {
            let complete = match &mut top {
                Waiting::Infix(earlier @ (Op::And | Op::Or), operands) if *earlier == op => {
                    operands.push(left);
                    self.waiting.push((top, span));
                    return Ok(self);
                }
                Waiting::Infix(earlier, _) if level(*earlier) == level(op) && !may_follow(*earlier, op) => {
                    return Err(needs_parentheses((*earlier, top_span), (op, span), build));
                }
                Waiting::Infix(earlier, _) => level(*earlier) >= level(op),
                Waiting::Prefix(prefix) => prefix.level() >= level(op),
                Waiting::OfType(_) => !matches!(op, Op::Product | Op::Relations),
                Waiting::Word(word, _) if clash(word.level(), level(op)) => return Err(unclear(top_span, span, build)),
                Waiting::Word(word, _) => word.level() >= level(op),
            };
            if !complete {
                self.check_minus(&top, &top_span, op, build)?;
                self.waiting.push((top, top_span));
                break;
            }
            left = top.complete(left, top_span, build)?;
        }
        self.waiting.push((Waiting::Infix(op, vec![left]), span));
        Ok(self)
    }

    fn word(mut self, mut left: Operand, word: Word, span: Range<usize>, build: Builder) -> Built<Self> {
        while let Some((top, top_span)) = self.waiting.pop() {
            let earlier = match &top {
                Waiting::Prefix(prefix) => prefix.level(),
                Waiting::Infix(op, _) => level(*op),
                Waiting::OfType(_) => Level::Atom,
                Waiting::Word(earlier, _) => earlier.level(),
            };
            let is_chain = matches!(&top, Waiting::Word(it, _) if *it == word)
                && word.role == Role::Operator { is_associative: true };
            if !is_chain && earlier != Level::Atom && clash(word.level(), earlier) {
                return Err(unclear(top_span, span, build));
            }
            if earlier < word.level() {
                self.waiting.push((top, top_span));
                break;
            }
            left = top.complete(left, top_span, build)?;
        }
        self.waiting.push((Waiting::Word(word, left), span));
        Ok(self)
    }

    /// Unary minus binds loosely, so `a ÷ −b ∗ c` would mean `a ÷ −(b ∗ c)`, which nobody intends.
    fn check_minus(&self, top: &Waiting, span: &Range<usize>, next: Op, build: Builder) -> Built<()> {
        let is_minus = |w: &Waiting| matches!(w, Waiting::Prefix(prefix) if matches!(**prefix, Prefix::Op(Op::Negate)));
        if !is_minus(top) {
            return Ok(());
        }
        let binds_more = |waiting: &Waiting| match waiting {
            Waiting::Infix(earlier, _) => level(*earlier) >= level(next),
            Waiting::Word(word, _) => word.level() == Level::Word,
            _ => false,
        };
        match self.waiting.iter().rev().find(|(waiting, _)| !is_minus(waiting)) {
            Some((earlier, _)) if binds_more(earlier) => {
                Err(Diagnostic::error(&build.place(span.clone()), "it is unclear how far this `−` reaches")
                    .with_mend("put parentheses around the negative operand"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn finish(self, last: Operand, build: Builder) -> Built {
        self.waiting.into_iter().rev().try_fold(last, |last, (waiting, span)| waiting.complete(last, span, build))
    }
}

impl Prefix {
    fn level(&self) -> Level {
        match self {
            Prefix::Op(op) => level(*op),
            Prefix::Quantifier(..) | Prefix::Implicit(..) => Level::Quantifier,
            Prefix::Lambda(..) | Prefix::Explicit(..) => Level::Abstraction,
        }
    }
}

impl Waiting {
    fn complete(self, last: Operand, operator: Range<usize>, build: Builder) -> Built {
        let span = operator.start..last.span.end;
        match self {
            Waiting::Infix(op, mut operands) => {
                let span = operands[0].span.start..span.end;
                operands.push(last);
                build.apply(op, operands, span)
            }
            Waiting::OfType(value) => build.typed(value, last),
            Waiting::Word(word, left) => build.word(word, operator, [left, last]),
            Waiting::Prefix(prefix) => match *prefix {
                Prefix::Op(Op::Negate) => build.negate(operator, last),
                Prefix::Op(op) => build.apply(op, vec![last], span),
                Prefix::Quantifier(binder, variables) => build.explicit(binder, variables, vec![last], span),
                Prefix::Lambda(pattern, condition) => build.lambda(pattern, condition, last, span),
                Prefix::Explicit(binder, variables, condition) => {
                    build.explicit(binder, variables, vec![condition, last], span)
                }
                Prefix::Implicit(binder, value) => build.implicit(binder, value, last, span),
            },
        }
    }
}

/// Whether a word needs parentheses beside another operator.
fn clash(word: Level, other: Level) -> bool {
    word == Level::Word && other >= word || word == Level::Comparison && other == word
}

fn unclear(first: Range<usize>, second: Range<usize>, build: Builder) -> Diagnostic {
    let (first, second) = (build.place(first), build.place(second));
    Diagnostic::error(&second, format!("`{}` cannot follow `{}` without parentheses", second.text(), first.text()))
        .with_related(&first, format!("the `{}` is here", first.text()))
}

fn needs_parentheses(first: (Op, Range<usize>), second: (Op, Range<usize>), build: Builder) -> Diagnostic {
    let [x, y] = [first.0, second.0].map(|op| Token::of(op).map_or("", |token| token.spelling(false)));
    let mend = match level(first.0) {
        Level::Comparison => format!("write `a {x} b ∧ b {y} c`"),
        _ => format!("write `(a {x} b) {y} c` or `a {x} (b {y} c)`"),
    };
    Diagnostic::error(&build.place(second.1), format!("`{y}` cannot follow `{x}` without parentheses"))
        .with_related(&build.place(first.1), format!("the `{x}` is here"))
        .with_mend(mend)
}
