//! What Tab offers.

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use crate::command::first_word;
use crate::help;

/// The names that mean something at the prompt.
#[derive(Default)]
pub(crate) struct Vocabulary {
    pub(crate) obligations: Vec<String>,
    pub(crate) named_tactics: Vec<String>,
    pub(crate) lemmas: Vec<String>,
    /// Each with its `@`.
    pub(crate) labels: Vec<String>,
    pub(crate) identifiers: Vec<String>,
    /// If there are any, they are all that is offered.
    pub(crate) anywhere: Vec<String>,
}

impl Vocabulary {
    /// Where the word before the cursor starts, and the words that it could become.
    fn candidates(&self, before: &str) -> (usize, Vec<String>) {
        let command = first_word(before);
        let after = |is_boundary: fn(char) -> bool| before.trim_end_matches(|c| !is_boundary(c)).len();
        let has_argument = before.trim_start().len() > command.len();
        let label = before.rfind('@').filter(|&at| !before[at..].contains([' ', ',', '(', ')']));
        let mut start = after(|c| !c.is_alphanumeric() && c != '_' && c != '\'');
        let previous = before[..start].trim_end().rsplit([' ', '(']).next().unwrap_or_default();
        fn all(words: &[String]) -> impl Iterator<Item = &str> {
            words.iter().map(String::as_str)
        }
        let lemmas = || all(&self.lemmas);
        let words: Vec<&str> = if !self.anywhere.is_empty() {
            all(&self.anywhere).collect()
        } else if has_argument && ["goto", "list", "replay", "discard"].contains(&command) {
            start = after(char::is_whitespace);
            all(&self.obligations).collect()
        } else if let Some(at) = label {
            start = at;
            all(&self.labels).collect()
        } else if before[..start].trim().is_empty() || command == "help" {
            help::words().chain(all(&self.named_tactics)).collect()
        } else if ["by", "then", "else", "try", "repeat", "all", "-"].contains(&previous) {
            help::tactic_names().chain(all(&self.named_tactics)).collect()
        } else if ["apply", "inst", "rewrite", "with", "only", "<-"].contains(&previous) {
            lemmas().chain(all(&self.labels)).collect()
        } else {
            let takes_lemmas = ["search", "show", "rewrite", "with", "only", "from"];
            let takes_lemmas = before.split_whitespace().any(|word| takes_lemmas.contains(&word));
            all(&self.identifiers).chain(lemmas().filter(|_| takes_lemmas)).collect()
        };
        let mut found: Vec<_> = words.into_iter().filter(|w| w.starts_with(&before[start..])).map(Into::into).collect();
        found.sort();
        found.dedup();
        (start, found)
    }
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.candidates(&line[..cursor]))
    }
}

impl Hinter for Vocabulary {
    type Hint = String;
}

impl Highlighter for Vocabulary {}
impl Validator for Vocabulary {}
impl Helper for Vocabulary {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_place_decides_what_is_offered() {
        let vocabulary = Vocabulary {
            obligations: vec!["m/e/i/INV".into()],
            named_tactics: vec!["shift".into()],
            lemmas: maquette_provers::library().map(|lemma| lemma.name().into()).collect(),
            labels: vec!["@m0/inv1".into()],
            identifiers: vec!["size".into()],
            anywhere: Vec::new(),
        };
        let cases = [
            ("sh", "", vec!["shift", "show"]),
            ("goto m/e", "goto ", vec!["m/e/i/INV"]),
            ("inst @m0/i", "inst ", vec!["@m0/inv1"]),
            ("have 0≤si", "have 0≤", vec!["size"]),
            ("have ⊤ by si", "have ⊤ by ", vec!["simplify"]),
            ("apply card_singl", "apply ", vec!["card_singleton"]),
        ];
        for (typed, kept, offered) in cases {
            let (start, found) = vocabulary.candidates(typed);
            assert_eq!((&typed[..start], found), (kept, offered.into_iter().map(String::from).collect()));
        }
    }
}
