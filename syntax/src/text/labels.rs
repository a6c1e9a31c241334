//! Where a label ends and its formula starts.
//!
//! CamilleX ends a label at a colon, and Camille only at a space. So `@a:b c` may have the label `a` or `a:b`.

use super::Parse;
use crate::component::Label;
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::is_space;
use crate::source::Place;

/// Signs with which a formula can start, and without which the rest of it is still one.
const PREFIXES: [char; 4] = ['¬', '−', '∀', '∃'];

pub(super) struct Division {
    pub label: Label,
    pub formula: Place,
    pub doubt: Option<Diagnostic>,
}

/// `label` ends at the first colon or space, and `formula` is all that follows.
pub(super) fn divide<T>(label: Label, formula: Place, parse: Parse<T>) -> Division {
    let (source, text) = (formula.source(), formula.text());
    let is_bare = label.place.text() == label.text;
    let touches = is_bare && source.text().get(label.place.span().end..formula.span().start) == Some(":");
    let longer = text.split_once(is_space).filter(|_| touches).and_then(|(tail, rest)| {
        let rest = source.place(formula.span().end - rest.trim_start_matches(is_space).len()..formula.span().end);
        let place = source.place(label.place.span().start..formula.span().start + tail.len());
        parse(&rest).ok().map(|_| (tail, Label { text: place.text().into(), place }, rest))
    });
    let doubt = match longer {
        Some((_, label, rest)) if parse(&formula).is_err() => return Division { label, formula: rest, doubt: None },
        Some((tail, longer, rest)) => Some(two_readings(&label, &longer, tail, &rest)),
        None => is_bare.then(|| swallowed_sign(&label)).flatten(),
    };
    Division { label, formula, doubt }
}

/// It is refused where the spacing speaks for the longer label, as in `@a:1 −n ≤ 0`.
fn two_readings(short: &Label, long: &Label, tail: &str, rest: &Place) -> Diagnostic {
    let is_word = tail.chars().all(|c| c.is_alphanumeric() || "_.-".contains(c));
    let stands_apart = rest.text().strip_prefix(['−', '-', '(']).is_some_and(|after| !after.starts_with(is_space));
    let message = format!("this label could be `{}` or `{}`, and a formula follows either", short.text, long.text);
    let doubt = match is_word && stands_apart {
        true => Diagnostic::error(&long.place, message),
        false => Diagnostic::warning(&long.place, message).with_note(format!("it is read as `{}`", short.text)),
    };
    doubt.with_mend(format!("put a space after the colon, or write `@\"{}\"`", long.text))
}

fn swallowed_sign(label: &Label) -> Option<Diagnostic> {
    let sign = label.text.chars().find(|c| PREFIXES.contains(c))?;
    let warning =
        Diagnostic::warning(&label.place, format!("the `{sign}` is part of this label, and not of the formula"));
    Some(warning.with_mend("put a space before it, or the label in quotes"))
}
