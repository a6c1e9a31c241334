//! Prose with formulas in it, respelled in ASCII.

#[rustfmt::skip]
const OPERATORS: &[(char, &str)] = &[
    ('⊤', "true"), ('⊥', "false"), ('¬', "not"), ('∧', "&"), ('∨', "or"), ('⇒', "=>"), ('⇔', "<=>"), ('∀', "!"),
    ('∃', "#"), ('≠', "/="), ('≤', "<="), ('≥', ">="), ('∈', ":"), ('∉', "/:"), ('⊆', "<:"), ('⊈', "/<:"),
    ('⊂', "<<:"), ('⊄', "/<<:"), ('ℤ', "INT"), ('ℕ', "NAT"), ('−', "-"), ('∗', "*"), ('÷', "/"), ('‥', ".."),
    ('∅', "{}"), ('∪', "\\/"), ('∩', "/\\"), ('∖', "\\"), ('×', "**"), ('ℙ', "POW"), ('⋃', "UNION"), ('⋂', "INTER"),
    ('↦', "|->"), ('∼', "~"), ('λ', "%"), ('◁', "<|"), ('⩤', "<<|"), ('▷', "|>"), ('⩥', "|>>"), ('∘', "circ"),
    ('⊗', "><"), ('∥', "||"), ('↔', "<->"), ('⇸', "+->"), ('→', "-->"), ('⤔', ">+>"), ('↣', ">->"), ('⤀', "+->>"),
    ('↠', "-->>"), ('⤖', ">->>"), ('⦂', "oftype"), ('·', "."), ('∣', "|"), ('≔', ":="),
    ('\u{e100}', "<<->"), ('\u{e101}', "<->>"), ('\u{e102}', "<<->>"), ('\u{e103}', "<+"),
];

/// Signs that messages use, and models do not.
const PUNCTUATION: &[(char, &str)] = &[('⊢', "|-"), ('…', "..."), ('←', "<-")];

/// Identifiers keep their letters, and an `@label` stays as a script must give it.
pub fn in_ascii(text: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
    let (mut out, mut is_label, mut needs_gap) = (String::new(), false, false);
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        is_label = c == '@' || is_label && !c.is_whitespace();
        let known = OPERATORS.iter().chain(PUNCTUATION).find(|(sign, _)| *sign == c && !is_label);
        let Some((_, ascii)) = known else {
            out.extend((std::mem::take(&mut needs_gap) && is_in_word(c)).then_some(' '));
            out.push(c);
            continue;
        };
        needs_gap = ascii.starts_with(is_in_word);
        out.extend((needs_gap && out.ends_with(is_in_word)).then_some(' '));
        out += ascii;
        out.extend(rest.next_if(|next| "ℕℙ".contains(c) && "1₁".contains(*next)).map(|_| '1'));
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbols;

    #[test]
    fn both_spellings_mean_the_same() {
        for (sign, ascii) in OPERATORS {
            assert!(ascii.is_ascii());
            assert_eq!(symbols(&sign.to_string()), symbols(ascii));
        }
    }

    #[test]
    fn words_do_not_run_together_and_names_are_kept() {
        for (unicode, ascii) in [
            ("¬x∈ℕ1∨¬¬⊤", "not x:NAT1 or not not true"),
            ("⋃s·s ∈ ℙ₁(ℤ) ∣ s", "UNION s.s : POW1(INT) | s"),
            ("@a→b ⊢ größe ≥ −1", "@a→b |- größe >= -1"),
            ("x :∈ ∅", "x :: {}"),
        ] {
            assert_eq!(in_ascii(unicode), ascii);
        }
    }
}
