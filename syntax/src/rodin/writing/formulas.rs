//! Formulas as Rodin's parser takes them, in their author's layout.
//!
//! Rodin reads no ASCII, and wants some parentheses that we do without. Both are mended sign by sign. A type in a place
//! where Rodin takes none cannot be, so the caller asks first, and prints such a formula from its term.

use std::ops::Range;

use maquette_kernel::{BigInt, Binder, Op};
use rustc_hash::FxHashMap;

use crate::component::Labelled;
use crate::diagnostic::Diagnostic;
use crate::formula::precedence::{Level, level};
use crate::formula::spelling::{Token, is_identifier_part, is_space};
use crate::formula::tree::{Assignment, Binding, Formula, Shape};
use crate::formula::{dialect, lexer};
use crate::operator::Fixity;
use crate::source::Place;
use crate::typing::Environment;

impl Environment {
    /// Whether Rodin can parse the formula, once it has Rodin's signs and parentheses.
    pub fn formula_suits_rodin(&self, element: &Labelled) -> bool {
        element.formula.as_ref().is_some_and(|formula| self.suits(formula, &Signs::of(&element.place)))
    }

    /// Like [`Environment::formula_suits_rodin`].
    pub fn assignment_suits_rodin(&self, element: &Labelled<Assignment>) -> bool {
        let signs = Signs::of(&element.place);
        element.formula.as_ref().is_some_and(|assignment| {
            assignment.variables().iter().all(|variable| !signs.is_opened(&variable.place))
                && assignment.formulas().into_iter().all(|formula| self.suits(formula, &signs))
        })
    }

    /// The same for a part of a definition or of a rule.
    pub(super) fn part_suits_rodin(&self, formula: &Formula) -> bool {
        self.suits(formula, &Signs::of(&formula.place))
    }

    fn suits(&self, formula: &Formula, signs: &Signs) -> bool {
        let is_allowed = match &formula.shape {
            _ if formula.annotations().any(has_arrow) => false,
            Shape::Typed if has_arrow(&formula.operands[1]) => false,
            Shape::Typed => match formula.operands[0].shape {
                // To Rodin, `{ }` is a list with no members, and not `∅`.
                Shape::Op(Op::Empty) => !formula.operands[0].place.text().contains(is_space),
                Shape::Op(Op::Identity | Op::Projection1 | Op::Projection2) => true,
                Shape::Identifier(name) => self.operator(name).is_some(),
                _ => false,
            },
            Shape::Binder(_, variables) if formula.binding == Binding::Listed => {
                variables.iter().all(|(variable, _)| !signs.is_opened(&variable.place))
            }
            // Between its operands it is a `Shape::Words`.
            Shape::Call | Shape::Holds => {
                let called = formula.operands[0].as_identifier().and_then(|head| self.operator(head.name));
                called.is_none_or(|operator| operator.fixity != Fixity::Infix)
            }
            _ => true,
        };
        is_allowed && parts(formula).into_iter().all(|part| self.suits(part, signs))
    }
}

/// `formulas` are those that stand at the place.
pub(crate) fn spelt(place: &Place, formulas: &[&Formula]) -> Result<String, Diagnostic> {
    let (signs, mut parentheses) = (Signs::of(place), Parentheses::default());
    formulas.iter().for_each(|formula| parentheses.add_within(formula, &signs));
    let (text, mut out, mut previous) = (place.source().text(), String::new(), None);
    for (token, span) in &signs.0 {
        let word = match token {
            Token::Identifier(name) => identifier(name.as_str(), &place.source().place(span.clone()))?,
            _ => sign(*token).unwrap_or(&text[span.clone()]),
        };
        let gap = &text[previous.unwrap_or(span.start)..span.start];
        if gap.contains('\n') {
            out.push('\n');
        } else if !gap.is_empty() || out.ends_with(is_word_part) && word.starts_with(is_word_part) {
            out.push(' ');
        }
        out += &"(".repeat(parentheses.opening.get(&span.start).copied().unwrap_or(0));
        out += word;
        out += &")".repeat(parentheses.closing.get(&span.end).copied().unwrap_or(0));
        previous = Some(span.end);
    }
    Ok(out)
}

/// In Rodin, `$` starts a variable that stands for a predicate.
pub(crate) fn identifier<'a>(name: &'a str, place: &Place) -> Result<&'a str, Diagnostic> {
    let error = || Diagnostic::error(place, format!("Rodin allows no `$` in an identifier, as in `{name}`"));
    if name.contains('$') { Err(error().with_mend("rename it")) } else { Ok(name) }
}

/// `None` for a token with no fixed spelling.
fn sign(token: Token) -> Option<&'static str> {
    match token {
        Token::Infix(Op::TotalRelations) => Some("\u{e100}"),
        Token::Infix(Op::SurjectiveRelations) => Some("\u{e101}"),
        Token::Infix(Op::TotalSurjectiveRelations) => Some("\u{e102}"),
        Token::Infix(Op::Override) => Some("\u{e103}"),
        _ => Some(token.spelling(false)).filter(|spelling| !spelling.is_empty()),
    }
}

/// Rodin writes `ℙ(S × T)` in a type, and not every tool that reads its files takes `S ↔ T` there.
fn has_arrow(ty: &Formula) -> bool {
    matches!(ty.shape, Shape::Op(Op::Relations)) || ty.operands.iter().any(has_arrow)
}

/// To Rodin's lexer the double-struck letters are letters.
fn is_word_part(c: char) -> bool {
    is_identifier_part(c) || matches!(c, 'ℕ' | 'ℙ' | 'ℤ')
}

/// The operands as they are written: a `λ` has its condition and its value, and not the maplet that it stands for.
fn parts(formula: &Formula) -> Vec<&Formula> {
    match (formula.binding, &formula.operands[..]) {
        (Binding::Pattern, [condition, maplet]) => [condition].into_iter().chain(maplet.operands.last()).collect(),
        (_, operands) => operands.iter().collect(),
    }
}

/// The tokens at a place, without comments.
struct Signs(Vec<(Token, Range<usize>)>);

impl Signs {
    fn of(place: &Place) -> Self {
        Self(lexer::tokens(place, dialect(place)).filter(|(token, _)| *token != Token::Comment).collect())
    }

    fn is_opened(&self, place: &Place) -> bool {
        let first = self.0.partition_point(|(_, span)| span.start < place.span().start);
        matches!(self.0[..first], [.., (Token::Open, _)])
    }

    fn is_enclosed(&self, place: &Place) -> bool {
        let next = self.0.partition_point(|(_, span)| span.start < place.span().end);
        self.is_opened(place) && matches!(self.0[next..], [(Token::Close, _), ..])
    }
}

/// How many are to be added, by position in the source.
#[derive(Default)]
struct Parentheses {
    opening: FxHashMap<usize, usize>,
    closing: FxHashMap<usize, usize>,
}

impl Parentheses {
    fn add_within(&mut self, formula: &Formula, signs: &Signs) {
        for (position, part) in parts(formula).into_iter().enumerate() {
            let is_needed = match formula.shape {
                Shape::Op(op) => needs_parentheses(op, position, part),
                // A theory's operator has no precedence over any sign, so it is as strict as the strictest.
                Shape::Words { .. } => needs_parentheses(Op::Exponent, 1, part),
                _ => false,
            };
            if is_needed && !signs.is_enclosed(&part.place) {
                *self.opening.entry(part.place.span().start).or_default() += 1;
                *self.closing.entry(part.place.span().end).or_default() += 1;
            }
            self.add_within(part, signs);
        }
    }
}

fn needs_parentheses(op: Op, position: usize, operand: &Formula) -> bool {
    let follows_arithmetic_sign = level(op) >= Level::Sum && (position > 0 || op == Op::Negate);
    match &operand.shape {
        _ if level(op) == Level::Atom => false,
        Shape::Binder(binder, _) => *binder != Binder::Set || operand.binding == Binding::Pattern,
        Shape::Typed => true,
        Shape::Op(Op::Negate) => follows_arithmetic_sign,
        Shape::Integer(value) => *value < BigInt::ZERO && follows_arithmetic_sign,
        Shape::Op(inner @ (Op::Divide | Op::Modulo)) => *inner == op,
        _ => false,
    }
}
