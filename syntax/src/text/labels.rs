//! Where a label ends and its formula starts.
//!
//! CamilleX ends a label at a colon, and Camille only at a space. So `@a:b c` may have the label `a` or `a:b`.

use super::Parse;
use crate::component::Label;
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::{Dialect, Token, is_space};
use crate::source::Place;

/// Signs that join the words of a label, as in `@Seq-def` or `@fun,5.3`.
const JOINERS: [char; 3] = ['-', '.', ','];

pub(super) struct Division {
    pub label: Label,
    pub formula: Place,
    pub doubt: Option<Diagnostic>,
}

/// `label` ends at the first colon or space, and `formula` is all that follows.
pub(super) fn divide<T>(label: Label, formula: Place, parse: Parse<T>) -> Division {
    let (source, text) = (formula.source(), formula.text());
    let is_bare = label.place.text().replace(is_space, " ") == label.text;
    let gap = source.text().get(label.place.span().end..formula.span().start).unwrap_or_default();
    let touches = is_bare && gap == ":";
    let longer = text.split_once(is_space).filter(|_| touches).and_then(|(tail, rest)| {
        let rest = source.place(formula.span().end - rest.trim_start_matches(is_space).len()..formula.span().end);
        let place = source.place(label.place.span().start..formula.span().start + tail.len());
        parse(&rest).ok().map(|_| (tail, Label { text: place.text().into(), place }, rest))
    });
    let doubt = match longer {
        Some((tail, longer, rest)) if parse(&formula).is_ok() => Some(two_readings(&label, &longer, tail, &rest)),
        Some((tail, label, formula)) if is_word(tail) => {
            return Division { doubt: Some(swallowed_word(&label, tail)), label, formula };
        }
        _ => None,
    };
    let doubt = doubt.or_else(|| swallowed_sign(&label, gap.starts_with(':')).filter(|_| is_bare));
    Division { label, formula, doubt }
}

/// What CamilleX may call an included element: `p_a` for `p.a`. A label's own dots stay, so `p.a.1` may be `p_a.1`.
pub fn camillex_labels(label: &str) -> impl Iterator<Item = String> {
    (1..=label.matches('.').count()).map(|prefixes| label.replacen('.', "_", prefixes))
}

fn is_word(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || "_.-:".contains(c))
}

/// Any word could start a formula that lacks an operator, as in `@a:2 x ≤ 10`.
fn swallowed_word(label: &Label, tail: &str) -> Diagnostic {
    Diagnostic::warning(&label.place, format!("`{tail}` is read as part of this label, and not of the formula"))
        .with_mend(format!("write `@\"{}\"`, or put a space after the colon and mend the formula", label.text))
}

/// It is refused where the spacing speaks for the longer label, as in `@a:1 −n ≤ 0`.
fn two_readings(short: &Label, long: &Label, tail: &str, rest: &Place) -> Diagnostic {
    let stands_apart = rest.text().strip_prefix(['−', '-', '(']).is_some_and(|after| !after.starts_with(is_space));
    let message = format!("this label could be `{}` or `{}`, and a formula follows either", short.text, long.text);
    let doubt = match is_word(tail) && !tail.contains(':') && stands_apart {
        true => Diagnostic::error(&long.place, message),
        false => Diagnostic::warning(&long.place, message).with_note(format!("it is read as `{}`", short.text)),
    };
    doubt.with_mend(format!("put a space after the colon, or write `@\"{}\"`", long.text))
}

fn swallowed_sign(label: &Label, has_colon: bool) -> Option<Diagnostic> {
    let is_operator = |c: char| !c.is_alphabetic() && Token::spelt(&c.to_string(), Dialect::Text).is_some();
    let inner = label.text.chars().find(|&c| is_operator(c) && !JOINERS.contains(&c));
    let sign = inner.or((!has_colon && label.text.ends_with('-')).then_some('-'))?;
    let warning =
        Diagnostic::warning(&label.place, format!("the `{sign}` is part of this label, and not of the formula"));
    Some(warning.with_mend("put a space before it, or the label in quotes"))
}
