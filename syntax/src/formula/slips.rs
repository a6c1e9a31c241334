//! Mends for habits from other languages. They only add to an error, and never change what is read.

use std::ops::Range;

use maquette_kernel::Op;

use super::spelling::{Dialect, Token, describe, is_identifier_part};
use super::{dialect, lexer};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_TOKENS;
use crate::source::Place;

/// Signs that read as several tokens, the longest first.
const SIGNS: &[(&str, &str)] = &[
    ("<==>", "equivalence is `⇔`, or `<=>`"),
    ("==>", "implication is `⇒`, or `=>`"),
    ("!==", NOT_EQUAL),
    ("!=", NOT_EQUAL),
    ("<>", NOT_EQUAL),
    ("==", "equality is `=`"),
    ("=<", "write `≤`, or `<=`"),
    ("&&", AND),
    ("->", "a total function is `→` or `-->`, a pair `↦` or `|->`, and implication `⇒` or `=>`"),
    ("+=", "write it out, as in `x ≔ x + 1`"),
    ("++", "write it out, as in `x ≔ x + 1`"),
    ("-=", "write it out, as in `x ≔ x − 1`"),
    ("--", "write it out, as in `x ≔ x − 1`"),
    ("*=", "write it out, as in `x ≔ x ∗ 2`"),
];

const NOT_EQUAL: &str = "inequality is `≠`, or `/=`";
const AND: &str = "conjunction is `∧`, or `&`";
const OR: &str = "disjunction is `∨`, or `or`";
const NOT: &str = "negation is `¬`, or `not`";

/// Words that stand where an operator is due.
const INFIX_WORDS: &[(&str, &str)] = &[
    ("and", AND),
    ("or", OR),
    ("implies", "implication is `⇒`, or `=>`"),
    ("iff", "equivalence is `⇔`, or `<=>`"),
    ("in", "membership is `∈`, or `:`"),
    ("div", "division is `÷`, or `/`"),
    ("mod", "the remainder is `mod`"),
    ("%", "the remainder is `mod`"),
];

/// Words that stand before an operand.
const PREFIX_WORDS: &[(&str, &str)] = &[
    ("not", NOT),
    ("forall", "write `∀x·P`, or `!x.P`"),
    ("exists", "write `∃x·P`, or `#x.P`"),
    ("if", "there is no `if`: write `P ⇒ Q` in a predicate, and an event for each case of an action"),
];

type Spanned = (Token, Range<usize>);
/// Where it stands, and its mend.
type Slip = (Range<usize>, &'static str);

/// For a syntax error in the formula at `whole`.
pub(super) fn mended(error: Diagnostic, whole: &Place) -> Diagnostic {
    let (text, at) = (whole.source().text(), error.place.span());
    if at.start == whole.span().start && is_quoted(&text[at.start..]) {
        return error
            .with_mend("a formula in quotes, as early versions of CamilleX had it, is not supported: drop the quotes");
    }
    // The others, such as those about limits and stray characters, know their cause.
    if !error.message.starts_with("expected") && !error.message.contains("cannot follow") {
        return error;
    }
    let tokens = lexer::tokens(whole, dialect(whole)).filter(|(token, _)| *token != Token::Comment).take(MAX_TOKENS);
    let (before, after): (Vec<_>, Vec<_>) = tokens.partition(|(_, span)| span.start < at.start);
    let is_at_token = after.first().is_some_and(|(_, span)| *span == at);
    let word = || foreign_word(text, before.last()?, &at).filter(|_| is_at_token);
    if let Some((span, mend)) = foreign_sign(text, before.last(), &at).or_else(word) {
        return error.with_signs_for(&whole.source().place(span), mend);
    }
    let mend = at_token(whole, &before, &after)
        .filter(|_| is_at_token)
        .or_else(|| anywhere(&error, text, &[before, after].concat()).map(String::from));
    mend.into_iter().fold(error, Diagnostic::with_mend)
}

fn is_quoted(formula: &str) -> bool {
    formula
        .strip_prefix('"')
        .and_then(|rest| rest.split_once('"'))
        .is_some_and(|(inner, _)| inner.contains(|c| !is_identifier_part(c) && c != '\''))
}

/// One that covers the start of the error.
fn foreign_sign(text: &str, previous: Option<&Spanned>, at: &Range<usize>) -> Option<Slip> {
    let starts = previous.map(|(_, span)| span.start).into_iter().chain([at.start]);
    let covers = |start: usize, sign: &str| text[start..].starts_with(sign) && start + sign.len() > at.start;
    let slip = |start| SIGNS.iter().find(|(sign, _)| covers(start, sign)).map(|it| (start..start + it.0.len(), it.1));
    starts.filter_map(slip).next()
}

/// One that stands at the error or before it, where two operands meet.
fn foreign_word(text: &str, (previous, earlier): &Spanned, at: &Range<usize>) -> Option<Slip> {
    let listed = |words: &[(&str, &'static str)], span: &Range<usize>| {
        words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&text[span.clone()])).map(|it| (span.clone(), it.1))
    };
    listed(INFIX_WORDS, at).or_else(|| listed(PREFIX_WORDS, earlier)).filter(|_| previous.ends_operand())
}

/// For an error at the first of `after`.
fn at_token(whole: &Place, before: &[Spanned], after: &[Spanned]) -> Option<String> {
    let text = whole.source().text();
    let ((token, span), next) = (after.first()?, after.get(1));
    let (previous, earlier) = before.last().filter(|(previous, _)| previous.ends_operand())?;
    match (previous, token, next) {
        (Token::Identifier(first), Token::Dot, Some((Token::Identifier(second), later)))
            if (earlier.end, span.end) == (span.start, later.start) =>
        {
            Some(format!(
                "the `{second}` of an included `{first}` is `{first}_{second}`; a field is `{second}({first})`"
            ))
        }
        (_, Token::Becomes | Token::BecomesMember | Token::BecomesSuchThat, _) => before
            .iter()
            .any(|(it, _)| it == token)
            .then(|| "each action needs a label of its own, such as `@a2`".into()),
        (_, Token::Close | Token::CloseBracket | Token::CloseBrace, _) => None,
        _ if dialect(whole) == Dialect::Text && text[earlier.end..span.start].contains('\n') => {
            Some("if a new formula starts here, it needs a label, such as `@a2`".into())
        }
        (_, Token::OpenBrace, _) => Some("to override a function, write `f <+ {…}`".into()),
        _ => None,
    }
}

/// Signs that mean something else here, so that the error shows only later.
fn anywhere(error: &Diagnostic, text: &str, tokens: &[Spanned]) -> Option<&'static str> {
    let has = |sign: &str| tokens.iter().any(|(_, span)| &text[span.clone()] == sign);
    let misplaces_predicate = ["cannot follow", "found a predicate"].iter().any(|it| error.message.contains(it));
    let negates = |(index, (_, span)): (usize, &Spanned)| {
        let mut rest = tokens[index + 1..].iter().map(|(token, _)| token);
        &text[span.clone()] == "!"
            && !matches!(
                rest.find(|it| !matches!(it, Token::Identifier(_) | Token::Comma)),
                Some(Token::Dot | Token::OfType)
            )
    };
    if has("||") && (misplaces_predicate || error.message.contains("found an expression")) {
        Some(OR)
    } else if tokens.iter().enumerate().any(negates) {
        Some("`!` is `∀`, and needs its variables and a dot; negation is `¬`, or `not`")
    } else if tokens.last().is_some_and(|(token, _)| *token == Token::Infix(Op::Forward))
        && error.place.text().is_empty()
    {
        Some("a formula does not end in `;`, which composes relations")
    } else {
        None
    }
}

/// For an operand of the type `found`, which the operator that `role` describes does not take.
pub(crate) fn mistyped(error: Diagnostic, role: &str, found: &str) -> Diagnostic {
    let mends: &[_] = match found {
        "ℤ" => &[(Op::Product, "a power is `^`, and a product of numbers `∗` or `*`"), (Op::Inverse, NOT_EQUAL)],
        _ if found.starts_with('ℙ') => &[
            (Op::Multiply, "the product of sets is `×`, or `**`"),
            (Op::Add, "the union of sets is `∪`, or `\\/`"),
            (Op::Subtract, "the difference of sets is `∖`, or `\\`"),
            (Op::LessEqual, "inclusion is `⊆`, or `<:`"),
        ],
        _ => &[],
    };
    mends.iter().filter(|(op, _)| describe(*op) == role).fold(error, |error, (_, mend)| error.with_mend(*mend))
}
