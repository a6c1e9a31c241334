//! The spaces between tokens on one line, and the spelling of operators.

use std::ops::Range;

use crate::formula::lexer::{next_token, tokens};
use crate::formula::spelling::{Dialect, Token};
use crate::print::Notation;
use crate::source::Place;
use crate::text::pieces::PieceKind;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// It has a space on each side.
    Apart,
    Name,
    Operand,
    /// An opening bracket, or an operator before its operand.
    Prefix,
    /// A closing bracket, or an operator after its operand.
    Suffix,
    Comma,
}

pub(super) struct Spacer<'t> {
    notation: Option<Notation>,
    /// The ASCII words that the text has as names, in quotes. Their operators stay as they are.
    taken: Vec<&'static str>,
    previous: (Class, &'t str),
}

impl<'t> Spacer<'t> {
    pub fn new(text: &str, notation: Option<Notation>) -> Self {
        let taken = Token::ascii_words().filter(|word| text.contains(&format!("\"{word}\""))).collect();
        Self { notation, taken, previous: (Class::Apart, "") }
    }

    /// How the piece is spelt, and whether a space comes before it.
    pub fn next(&mut self, kind: PieceKind, written: &'t str) -> (&'t str, bool) {
        let is_token = matches!(kind, PieceKind::Formula | PieceKind::Sign);
        let token = is_token.then(|| next_token(written, 0, Dialect::Text)).flatten().map(|(token, _)| token);
        let notation = self.notation.filter(|_| kind == PieceKind::Formula);
        let spelling = token.zip(notation).and_then(|(token, notation)| spelt(token, notation));
        let spelling = spelling.filter(|it| !self.taken.contains(it)).unwrap_or(written);
        let class = match token {
            Some(token) => class(token, matches!(self.previous.0, Class::Operand | Class::Suffix)),
            None if kind == PieceKind::Name => Class::Name,
            None => Class::Apart,
        };
        let (before, previous) = std::mem::replace(&mut self.previous, (class, spelling));
        let is_apart = match (before, class) {
            (_, Class::Comma) | (Class::Name, Class::Suffix) => false,
            (Class::Name, _) => (kind, spelling) != (PieceKind::Sign, "("),
            (Class::Apart | Class::Comma, _) | (_, Class::Apart | Class::Name) => true,
            _ => ["not", "UNION", "INTER"].contains(&previous) || would_merge(previous, spelling),
        };
        (spelling, is_apart)
    }
}

fn spelt(token: Token, notation: Notation) -> Option<&'static str> {
    Some(token.spelling(notation == Notation::Ascii)).filter(|spelling| !spelling.is_empty())
}

fn class(token: Token, follows_operand: bool) -> Class {
    use Token::*;
    match token {
        Identifier(_) | Minus if follows_operand => Class::Apart,
        Minus | Not | Quantifier(_) | Gather(_) | Lambda | Function(_) | Open | OpenBracket | OpenBrace => {
            Class::Prefix
        }
        Close | CloseBracket | CloseBrace | Inverse => Class::Suffix,
        Comma => Class::Comma,
        _ if token.ends_operand() => Class::Operand,
        _ => Class::Apart,
    }
}

fn would_merge(left: &str, right: &str) -> bool {
    next_token(&format!("{left}{right}"), 0, Dialect::Text).is_none_or(|(_, span)| span.end != left.len())
}

/// A formula with the formatter's spaces. Its comments and the starts of its lines stay as they are.
pub fn respaced(formula: &Place, notation: Option<Notation>) -> String {
    let (text, mut spacer, mut out) = (formula.source().text(), Spacer::new(formula.text(), notation), String::new());
    let mut end = formula.span().start;
    for (_, span) in tokens(formula, Dialect::Text).filter(|(token, _)| *token != Token::Comment) {
        let (gap, (spelling, is_apart)) =
            (&text[end..span.start], spacer.next(PieceKind::Formula, &text[span.clone()]));
        out += match gap.contains(['\n', '/']) {
            true => gap,
            false if is_apart && !out.is_empty() => " ",
            false => "",
        };
        out += spelling;
        end = span.end;
    }
    out + &text[end..formula.span().end]
}

/// The operators of a formula that are not in Unicode, each with its spelling there.
pub fn respellings(formula: &Place) -> Vec<(Range<usize>, &'static str)> {
    let text = formula.source().text();
    let respelled = |(token, span): (Token, Range<usize>)| {
        spelt(token, Notation::Unicode).filter(|it| *it != &text[span.clone()]).map(|spelling| (span, spelling))
    };
    tokens(formula, Dialect::Text).filter_map(respelled).collect()
}
