//! Text to tokens. Logos finds the kind of each lexeme; words and symbols are then looked up by their spelling.

use std::ops::Range;

use logos::{Lexer, Logos};
use maquette_kernel::Name;

use super::spelling::{
    Dialect, LONGEST_SYMBOL, Token, is_identifier, is_identifier_part, is_identifier_start, is_space,
};
use crate::characters;
use crate::diagnostic::Diagnostic;
use crate::source::Place;

#[derive(Logos, Clone, Copy)]
enum Lexeme {
    #[regex("[0-9]+")]
    Number,
    #[token("//", |lexer| lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len())))]
    LineComment,
    #[token("/*", block_comment)]
    BlockComment(bool),
    #[regex(r#""[^" \n]*""#)]
    Quoted,
    /// The first character of a word or a symbol
    #[regex("(?s:.)", priority = 0)]
    Other,
}

/// Whether the comment is closed.
fn block_comment(lexer: &mut Lexer<Lexeme>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

/// The first token that starts at or after `from`. It may be a comment.
pub(crate) fn next_token(text: &str, from: usize, dialect: Dialect) -> Option<(Token, Range<usize>)> {
    let rest = text[from..].trim_start_matches(is_space);
    let mut lexer = Lexeme::lexer(rest);
    let (token, length) = match (lexer.next()?, dialect) {
        (Ok(Lexeme::Number), _) => (Token::Number, lexer.span().end),
        (Ok(Lexeme::LineComment | Lexeme::BlockComment(true)), Dialect::Text) => (Token::Comment, lexer.span().end),
        (Ok(Lexeme::BlockComment(false)), Dialect::Text) => (Token::Stray, rest.len()),
        (Ok(Lexeme::Quoted), Dialect::Text) => {
            let inner = lexer.slice().trim_matches('"');
            (if is_identifier(inner) { Token::Identifier(Name::new(inner)) } else { Token::Stray }, lexer.span().end)
        }
        _ if rest.starts_with(is_identifier_start) => word(rest, dialect),
        _ => symbol(rest, dialect),
    };
    let start = text.len() - rest.len();
    Some((token, start..start + length))
}

pub(crate) fn tokens(place: &Place, dialect: Dialect) -> impl Iterator<Item = (Token, Range<usize>)> {
    let text = &place.source().text()[..place.span().end];
    let first = next_token(text, place.span().start, dialect);
    std::iter::successors(first, move |(_, span)| next_token(text, span.end, dialect))
}

fn word(rest: &str, dialect: Dialect) -> (Token, usize) {
    let stem = rest.find(|c| !is_identifier_part(c)).unwrap_or(rest.len());
    let length = stem + usize::from(rest[stem..].starts_with('\''));
    match Token::spelt(&rest[..length], dialect) {
        Some(token) => (token, length),
        None if is_identifier(&rest[..length]) => (Token::Identifier(Name::new(&rest[..length])), length),
        None => (Token::Stray, length),
    }
}

/// The longest symbol with which the text starts.
fn symbol(rest: &str, dialect: Dialect) -> (Token, usize) {
    let ends = rest.char_indices().take(LONGEST_SYMBOL).map(|(at, c)| at + c.len_utf8());
    let known = ends.filter_map(|end| Some((Token::spelt(&rest[..end], dialect)?, end))).last();
    known.unwrap_or((Token::Stray, rest.chars().next().map_or(0, char::len_utf8)))
}

/// Why the text of a [`Token::Stray`] is no token.
pub(crate) fn stray(place: &Place) -> Diagnostic {
    let text = place.text();
    if text.starts_with("/*") {
        let opening = place.source().place(place.span().start..place.span().start + 2);
        return Diagnostic::error(&opening, "this comment is never closed").with_mend("end it with `*/`");
    }
    let [c] = text.chars().collect::<Vec<_>>()[..] else {
        return Diagnostic::error(place, format!("`{text}` is not an identifier"));
    };
    let error = Diagnostic::error(place, format!("{} has no meaning here", characters::describe(c)));
    characters::meant(c).into_iter().fold(error, |error, meant| error.with_replacement(place, &meant))
}
