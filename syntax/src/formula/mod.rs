//! The mathematical language: text to untyped trees.

pub(crate) mod build;
mod chain;
pub(crate) mod lexer;
pub(crate) mod precedence;
pub(crate) mod slips;
pub(crate) mod spelling;
mod symbols;
pub(crate) mod tree;
pub(crate) mod words;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/formula/grammar.rs"
);

use lalrpop_util::ParseError;

use self::build::{Builder, Operand};
use self::spelling::{Dialect, Token};
pub use self::symbols::symbols;
pub use self::tree::{Assignment, Formula, Identifier, primed};
use self::words::{Role, Roles, Word};
use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_DEPTH, MAX_TOKENS, too_deep};
use crate::source::Place;

/// Parses the text at a place as a predicate or an expression, whichever it is.
///
/// For a string, pass `&Source::new(name, text).whole()`.
pub fn parse_formula(place: &Place) -> Result<Formula, Diagnostic> {
    Ok(operand(place)?.formula)
}

pub fn parse_predicate(place: &Place) -> Result<Formula, Diagnostic> {
    operand(place)?.predicate().map_err(|error| slips::mended(error, place).with_look_alike(place))
}

pub fn parse_expression(place: &Place) -> Result<Formula, Diagnostic> {
    operand(place)?.expression()
}

pub fn parse_assignment(place: &Place) -> Result<Assignment, Diagnostic> {
    with_any_words(|roles| {
        let parsed = grammar::AssignmentParser::new().parse(Builder(place.source()), with_words(place, roles));
        parsed.map_err(|error| slips::mended(explain(error, place), place).with_look_alike(place))
    })
}

fn operand(place: &Place) -> Result<Operand, Diagnostic> {
    with_any_words(|roles| operand_with(place, roles))
}

pub(crate) fn operand_with(place: &Place, roles: Roles) -> Result<Operand, Diagnostic> {
    grammar::FormulaParser::new()
        .parse(Builder(place.source()), with_words(place, roles))
        .map_err(|error| slips::mended(explain(error, place), place).with_look_alike(place))
}

/// If it fails either way, the error is about the word wherever that looks more like a slip than an operator.
fn with_any_words<T>(parse: impl Fn(Roles) -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
    parse(&|_| None).or_else(|plain| {
        parse(&|_| Some(Role::Unknown)).map_err(|other| {
            let between = plain.place.source().place(plain.place.span().end..other.place.span().start);
            let has_operand = !between.text().trim().is_empty() && !other.place.text().is_empty();
            if has_operand && plain.mend.is_none() { other } else { plain }
        })
    })
}

fn with_words(place: &Place, roles: Roles) -> impl Iterator<Item = Result<(usize, Token, usize), Diagnostic>> {
    let mut follows_operand = false;
    input(place).map(move |read| {
        let (start, mut token, end) = read?;
        if let (true, Token::Identifier(name)) = (follows_operand, token) {
            token = roles(name).map_or(token, |role| Token::Word(Word { name, role }));
        }
        follows_operand = token.ends_operand();
        Ok((start, token, end))
    })
}

pub(crate) fn dialect(place: &Place) -> Dialect {
    if place.source().element().is_some() { Dialect::Rodin } else { Dialect::Text }
}

fn input(place: &Place) -> impl Iterator<Item = Result<(usize, Token, usize), Diagnostic>> {
    let mut brackets = 0usize;
    let tokens = lexer::tokens(place, dialect(place)).filter(|(token, _)| *token != Token::Comment);
    tokens.enumerate().map(move |(count, (token, span))| {
        match token {
            Token::Open | Token::OpenBracket | Token::OpenBrace => brackets += 1,
            Token::Close | Token::CloseBracket | Token::CloseBrace => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        let here = || place.source().place(span.clone());
        match token {
            Token::Stray => Err(lexer::stray(&here())),
            _ if brackets > MAX_DEPTH => Err(too_deep(&here())),
            _ if count >= MAX_TOKENS => {
                let message = format!("this formula is longer than the limit of {MAX_TOKENS} words and signs");
                Err(Diagnostic::error(&here(), message).with_mend("split it into several"))
            }
            _ => Ok((span.start, token, span.end)),
        }
    })
}

fn explain(error: ParseError<usize, Token, Diagnostic>, whole: &Place) -> Diagnostic {
    let (token, span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => (Some(token), start..end, expected),
        ParseError::ExtraToken { token: (start, token, end) } => (Some(token), start..end, Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => match input(whole).flatten().last() {
            Some((.., end)) => (None, end..end, expected),
            None => return Diagnostic::error(whole, "the formula is missing"),
        },
        ParseError::InvalidToken { location } => (None, location..location, Vec::new()),
    };
    let place = whole.source().place(span);
    let expects = |terminal: &str| expected.iter().any(|quoted| quoted.trim_matches('"') == terminal);
    let after_function = expected.len() == 1 && expects("(");
    let wanted = if expects("identifier") {
        "an operand".to_owned()
    } else if after_function {
        "`(`".to_owned()
    } else {
        let signs = [")", "]", "}", "·", "∣", "≔", ":∈", ":∣"].into_iter().filter(|sign| expects(sign));
        let mut options: Vec<_> = signs.map(|sign| format!("`{sign}`")).collect();
        if options.is_empty() || token.is_some() {
            options.insert(0, "an operator".into());
        }
        options.join(" or ")
    };
    let found = if token.is_some() { format!("found `{}`", place.text()) } else { "but the formula ends here".into() };
    let error = Diagnostic::error(&place, format!("expected {wanted}, {found}"));
    match token {
        Some(Token::Becomes) if !expects("identifier") => error.with_signs_for(&place, "to compare, write `=`"),
        None if expects("≔") => error.with_mend("to assign, write `≔` or `:=`"),
        _ if after_function => {
            error.with_note("the word before it is an operator of Event-B, and cannot be an identifier")
        }
        _ => error,
    }
}
