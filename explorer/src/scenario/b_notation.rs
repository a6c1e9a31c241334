//! B's notation, in which ProB prints values, as ours. Most of it is Event-B's ASCII already.

use maquette_syntax::is_identifier_part;

const WORDS: [(&str, &str); 5] =
    [("INTEGER", "ℤ"), ("NATURAL", "ℕ"), ("NATURAL1", "ℕ1"), ("btrue", "⊤"), ("bfalse", "⊥")];

enum Bracket {
    /// With the number of its members so far.
    Sequence(usize),
    Tuple,
    Other,
}

pub(super) fn translated(mut rest: &str) -> String {
    let (mut text, mut open, mut lambda) = (String::new(), Vec::new(), None);
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|c| !is_identifier_part(c)).unwrap_or(rest.len());
        let token;
        (token, rest) = rest.split_at(word.max(first.len_utf8()));
        let follows_operand = text.trim_end().ends_with(|c| is_identifier_part(c) || ")]}~".contains(c));
        match (token, open.last_mut()) {
            ("[", _) if !follows_operand && rest.trim_start().starts_with(']') => {
                rest = &rest.trim_start()[1..];
                text.push('∅');
            }
            ("[", _) if !follows_operand => {
                open.push(Bracket::Sequence(1));
                text += "{1 ↦ (";
            }
            (",", Some(Bracket::Sequence(count))) => {
                *count += 1;
                text += &format!("), {count} ↦ (");
            }
            (",", Some(Bracket::Tuple)) => text += " ↦ ",
            ("%" | "λ", _) => {
                lambda = Some(text.len());
                text.push('λ');
            }
            // `%x.(P | E)` becomes `(λx·P ∣ E)`.
            ("(", _) if lambda.is_some() && text.trim_end().ends_with(['.', '·']) => {
                text.insert(lambda.take().unwrap_or_default(), '(');
                open.push(Bracket::Other);
            }
            ("(" | "[" | "{", _) => {
                open.push(if token == "(" && !follows_operand { Bracket::Tuple } else { Bracket::Other });
                text += token;
            }
            (")" | "]" | "}", _) => text += if matches!(open.pop(), Some(Bracket::Sequence(_))) { ")}" } else { token },
            _ => text += WORDS.iter().find(|(theirs, _)| *theirs == token).map_or(token, |(_, ours)| ours),
        }
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn values_are_translated() {
        let cases = [
            ("{(S1|->-2),(S2|->3)}", "{(S1|->-2),(S2|->3)}"),
            ("[a,[],[b]]", "{1 ↦ (a), 2 ↦ (∅), 3 ↦ ({1 ↦ (b)})}"),
            ("r[{(1,2)}]", "r[{(1 ↦ 2)}]"),
            ("%x.(x : NATURAL|x + 1)", "(λx.x : ℕ|x + 1)"),
            ("%(x,y).(x < y|x)", "(λ(x ↦ y).x < y|x)"),
        ];
        cases.iter().for_each(|(theirs, ours)| assert_eq!(super::translated(theirs), *ours));
    }
}
