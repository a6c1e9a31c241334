//! What `help` says.

use maquette_provers::script::manual::TACTICS;

use crate::command::{COMMANDS, Entry};
use crate::screen;

const FACTS: &str = "A FACT is a hypothesis (`@inv1`, `@m0/inv1`, `@(x : S)`, or `this` for the latest) or a lemma \
    (`card_union`). It may take values, as in `@inv1(x, _)`.";

const SYMBOLS: &[&str] = &[
    "∧ &    ∨ or    ¬ not    ⇒ =>    ⇔ <=>    ∀x·P !x.P    ∃x·P #x.P    ⊤ true    ⊥ false",
    "≠ /=    ≤ <=    ≥ >=    ∈ :    ∉ /:    ⊆ <:    ⊈ /<:    ⊂ <<:",
    "ℤ INT    ℕ NAT    ℕ1 NAT1    − -    ∗ *    ÷ /    ‥ ..",
    "∅ {}    ∪ \\/    ∩ /\\    ∖ \\    × **    ℙ POW    ⋃ UNION    ⋂ INTER    ∣ |    λ %    ⦂ oftype",
    "↦ |->    ∼ ~    ◁ <|    ⩤ <<|    ▷ |>    ⩥ |>>    ∘ circ    ⊗ ><    ∥ ||",
    "↔ <->    ⇸ +->    → -->    ⤔ >+>    ↣ >->    ⤀ +->>    ↠ -->>    ⤖ >->>",
];

pub(crate) fn tactic_names<'a>() -> impl Iterator<Item = &'a str> {
    TACTICS.iter().map(|topic| topic.name())
}

/// The commands and the tactics.
pub(crate) fn words<'a>() -> impl Iterator<Item = &'a str> {
    COMMANDS.iter().map(|entry| -> &'a str { entry.name() }).chain(tactic_names())
}

pub(crate) fn overview<'a>(named_tactics: impl Iterator<Item = &'a str>) {
    screen::heading("Commands");
    COMMANDS.iter().for_each(|entry| screen::row(entry.form, 28, entry.effect));
    screen::heading("Tactics, by example");
    for topic in TACTICS {
        screen::row(topic.name(), 15, topic.example);
    }
    let named: Vec<_> = named_tactics.collect();
    if !named.is_empty() {
        screen::say(&format!("This project also has: {}.", named.join(", ")));
    }
    screen::say("`help WORD` says more. Tab completes, and Ctrl-C stops a running tactic.");
}

/// Whether there is such a topic.
pub(crate) fn explain(word: &str) -> bool {
    if let Some(entry) = Entry::named(word) {
        screen::heading(entry.form);
        screen::say(&format!("{}.", entry.effect));
    } else if let Some(topic) = TACTICS.iter().find(|topic| topic.name() == word) {
        topic.forms.iter().for_each(|form| screen::heading(form));
        screen::say(&format!("{}.", topic.effect));
        if topic.forms.iter().any(|form| form.contains("FACT")) {
            screen::say(FACTS);
        }
        screen::say(&format!("Example: {}", topic.example));
    } else if word == "symbols" {
        SYMBOLS.iter().for_each(|line| screen::say_verbatim(line));
    } else {
        return false;
    }
    true
}

#[cfg(test)]
mod tests {
    use maquette_syntax::symbols;

    use super::*;

    #[test]
    fn each_example_is_a_step_that_shows_its_tactic() {
        for (topic, name) in TACTICS.iter().zip(tactic_names()) {
            crate::attempt::parse(topic.example).unwrap();
            assert!(topic.example.contains(name));
        }
    }

    #[test]
    fn each_pair_of_spellings_means_the_same() {
        for pair in SYMBOLS.iter().flat_map(|line| line.split("    ")) {
            let (unicode, ascii) = pair.split_once(' ').unwrap();
            assert_eq!(symbols(unicode), symbols(ascii));
        }
    }

    #[test]
    fn the_manual_has_every_command_and_tactic() {
        let manual = [include_str!("../../docs/repl.md"), include_str!("../../docs/tactics.md")].concat();
        for word in words() {
            assert!([format!("`{word}"), format!(" {word} U`")].iter().any(|form| manual.contains(form)), "{word}");
        }
    }
}
