//! The words and strings that CamilleX and rossi add to a component.
//!
//! None is reserved. Each counts only where our own grammar would refuse it, or, in a list of names in a CamilleX
//! file, where nothing shows that the model has a name of that spelling.

use std::path::Path;

use maquette_kernel::Name;
use rustc_hash::FxHashSet;

use super::{COMPONENT_KEYWORDS, CONTEXT_KEYWORDS, MACHINE_KEYWORDS, Scanner, find, is_keyword};
use crate::component::Label;
use crate::diagnostic::Diagnostic;
use crate::formula::lexer::next_token;
use crate::formula::spelling::{Dialect, Token, is_identifier, is_space};
use crate::limits::check_name;
use crate::source::Source;
use crate::text::pieces::PieceKind;

/// Each spelling, and the keyword that the reader sees for it.
#[rustfmt::skip]
const IN_CONTEXTS: &[(&str, &str)] = &[
    ("extend", "extend"), ("ext", "extend"), ("set", "set"), ("constant", "constant"), ("cst", "constant"),
    ("axm", "axiom"), ("thm", "theorem"), ("record", "record"), ("extended", "extended"), ("records", "records"),
];
#[rustfmt::skip]
const IN_MACHINES: &[(&str, &str)] = &[
    ("includes", "includes"), ("contains", "contains"), ("vars", "variables"), ("variable", "variable"),
    ("var", "variable"), ("invs", "invariants"), ("record", "record"), ("rec", "record"), ("extended", "extended"),
    ("ext", "extended"), ("refined", "refined"), ("ref", "refined"), ("records", "records"),
];
const IN_EVENTS: &[(&str, &str)] = &[("synchronises", "synchronises")];

pub(in crate::text) const RECORD_KEYWORDS: &[&str] = &["inherits", "ihr", "field", "fld", "constraint", "end"];

/// The clauses that end in a list of names.
#[rustfmt::skip]
const LISTS: &[&str] = &[
    "sets", "constants", "variables", "any", "extends", "refines", "sees", "imports", "includes", "synchronises",
    "instantiates", "recomposes", "inherits", "weak", "strong", "contains",
];
/// The other keywords that a name follows.
const HEADS: &[&str] = &["context", "machine", "event", "extend", "part", "keep"];

/// The clauses before which CamilleX allows a string.
#[rustfmt::skip]
const COMMENTED: &[&str] = &[
    "set", "constant", "cst", "axiom", "axm", "theorem", "thm", "variable", "var", "invariant", "variant", "event",
    "ordinary", "convergent", "anticipated", "record", "rec", "extended", "ext", "refined", "ref",
];

pub(in crate::text) fn is_camillex(source: &Source) -> bool {
    let extension = Path::new(source.file()).extension().unwrap_or_default();
    ["bucx", "bumx"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// What decides whether a word is a keyword of another tool.
#[derive(Default)]
pub(in crate::text) struct Surroundings {
    pub is_camillex: bool,
    /// The component opens with a keyword in mixed case, which only rossi allows.
    pub ignores_case: bool,
    pub is_in_event: bool,
    /// The machine may list variables of another, which none of its own formulas need mention.
    has_abstraction: bool,
    /// The last keyword that was taken, and where its list starts
    clause: &'static str,
    opening: usize,
    /// The words that stand beside an operator or name a component, anywhere in a CamilleX file
    mentioned: FxHashSet<Name>,
}

/// Where a string stands. In a list it could also be a name in quotes.
#[derive(Clone, Copy)]
pub(in crate::text) enum Among {
    Clauses,
    Identifiers,
    Names,
}

impl Surroundings {
    pub(super) fn of(source: &Source) -> Self {
        let is_camillex = is_camillex(source);
        let mentioned = if is_camillex { used_names(source.text()) } else { FxHashSet::default() };
        Self { is_camillex, mentioned, ..Self::default() }
    }

    pub(super) fn note_taken(&mut self, keyword: Option<&'static str>, end: usize) {
        (self.clause, self.opening) = (keyword.unwrap_or(self.clause), end);
        match keyword {
            Some("context" | "machine") => self.has_abstraction = false,
            Some("refines" | "includes" | "part") => self.has_abstraction = true,
            _ => {}
        }
    }
}

fn used_names(text: &str) -> FxHashSet<Name> {
    let (mut found, mut at, mut previous) = (FxHashSet::default(), 0, Token::Stray);
    while let Some((token, span)) = next_token(text, at, Dialect::Text) {
        let rest = &text[span.start..];
        at = match rest.as_bytes()[0] {
            b'"' => span.start + string_length(rest).unwrap_or(rest.len()),
            b'@' => span.start + probable_label_length(rest),
            _ => span.end,
        };
        match (previous, token) {
            (_, Token::Comment) => continue,
            (Token::Identifier(name), sign) if follows_operand(sign) => _ = found.insert(name),
            (sign, Token::Identifier(name)) if !sign.ends_operand() => _ = found.insert(name),
            (Token::Identifier(word), Token::Identifier(name)) if find(COMPONENT_KEYWORDS, word.as_str()).is_some() => {
                _ = found.insert(name)
            }
            _ => {}
        }
        previous = token;
    }
    found
}

fn follows_operand(token: Token) -> bool {
    use Token::*;
    matches!(token, Infix(_) | Minus | Inverse | OfType | Comma | Becomes | BecomesMember | BecomesSuchThat)
        || matches!(token, Open | OpenBracket | Close | CloseBracket | CloseBrace)
}

/// With its quotes. It may span lines, and a backslash escapes any character.
fn string_length(text: &str) -> Option<usize> {
    let mut rest = text.strip_prefix('"')?.chars();
    loop {
        match rest.next()? {
            '"' => return Some(text.len() - rest.as_str().len()),
            '\\' => _ = rest.next(),
            _ => {}
        }
    }
}

/// What stands between the `@` that starts the text and a colon on that line, unless a comment or a label starts there.
fn up_to_colon(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('@')?;
    let (label, after) = rest.split_at(rest.find([':', '@', '\n', '"'])?);
    (after.starts_with(':') && !label.contains("//") && !label.contains("/*")).then_some(label)
}

pub(in crate::text) fn is_prose(label: &str) -> bool {
    !label.ends_with(is_space) && label.chars().all(|c| c.is_alphanumeric() || is_space(c) || "_-.,'".contains(c))
}

fn probable_label_length(text: &str) -> usize {
    match up_to_colon(text) {
        Some(label) if !label.contains(is_space) => label.len() + "@:".len(),
        Some(label) if is_prose(label) && text[label.len() + "@:".len()..].starts_with(is_space) => {
            label.len() + "@:".len()
        }
        _ => text.find(|c| is_space(c) || c == '"').unwrap_or(text.len()),
    }
}

impl<'s> Scanner<'s> {
    /// Where the next token starts, past any comments.
    fn start_after(&self, mut at: usize) -> usize {
        loop {
            match next_token(self.text(), at, Dialect::Text) {
                Some((Token::Comment, span)) => at = span.end,
                found => return found.map_or(self.text().len(), |(_, span)| span.start),
            }
        }
    }

    /// The identifier there as it is written, or the empty string, and where the token after it starts.
    fn word_from(&self, at: usize) -> (&'s str, usize) {
        match next_token(self.text(), at, Dialect::Text) {
            Some((Token::Identifier(_), span)) => (&self.text()[span.clone()], self.start_after(span.end)),
            _ => ("", at),
        }
    }

    pub(in crate::text) fn is_spelt(&self, keyword: &'static str, word: &str) -> bool {
        find(&[keyword], word).is_some() || self.surroundings.ignores_case && keyword.eq_ignore_ascii_case(word)
    }

    pub(super) fn opens_in_mixed_case(&self) -> bool {
        let (word, _) = self.word_from(self.at);
        find(COMPONENT_KEYWORDS, word).is_none()
            && ["context", "machine"].iter().any(|it| it.eq_ignore_ascii_case(word))
    }

    /// The token after the one that comes next.
    pub(in crate::text) fn second_token(&self) -> Option<Token> {
        let (_, span) = self.token()?;
        next_token(self.text(), self.start_after(span.end), Dialect::Text).map(|(token, _)| token)
    }

    pub(in crate::text) fn is_before_label(&self) -> bool {
        self.token().is_some_and(|(_, span)| self.text()[self.start_after(span.end)..].starts_with('@'))
    }

    /// For the word that comes next.
    pub(super) fn foreign_keyword(&self, word: &str) -> Option<&'static str> {
        let in_mixed_case = self.keywords.iter().copied().find(|keyword| self.is_spelt(keyword, word));
        let camillex = match self.keywords {
            MACHINE_KEYWORDS if self.surroundings.is_in_event => IN_EVENTS,
            MACHINE_KEYWORDS => IN_MACHINES,
            CONTEXT_KEYWORDS => IN_CONTEXTS,
            _ => return in_mixed_case,
        };
        in_mixed_case.or_else(|| self.rossi_keyword(word)).or_else(|| {
            let &(_, keyword) = camillex.iter().find(|(it, _)| self.surroundings.is_camillex && *it == word)?;
            self.opens_clause(word, keyword).then_some(keyword)
        })
    }

    fn rossi_keyword(&self, word: &str) -> Option<&'static str> {
        let words: &[_] = if self.surroundings.is_in_event { &["status", "witness"] } else { &["theorems"] };
        let keyword = words.iter().copied().find(|keyword| self.is_spelt(keyword, word))?;
        let (second, _) = self.word_from(self.start_after(self.at + word.len()));
        let opens = match keyword {
            "status" => ["ordinary", "convergent", "anticipated"].iter().any(|it| self.is_spelt(it, second)),
            "theorems" if self.is_spelt("theorem", second) => !LISTS.contains(&self.surroundings.clause),
            _ => self.is_before_label(),
        };
        opens.then_some(keyword)
    }

    fn is_first_name(&self) -> bool {
        let Surroundings { clause, opening, .. } = &self.surroundings;
        self.taken == *opening && (LISTS.contains(clause) || HEADS.contains(clause))
    }

    fn opens_clause(&self, word: &str, keyword: &str) -> bool {
        let Surroundings { clause, has_abstraction, ref mentioned, .. } = self.surroundings;
        if self.is_first_name() || !LISTS.contains(&clause) {
            return !self.is_first_name();
        }
        let start = self.start_after(self.at + word.len());
        let ((name, third), rest) = (self.word_from(start), &self.text()[start..]);
        let is_record = |at| RECORD_KEYWORDS.contains(&self.word_from(self.word_from(at).1).0);
        let has_name = !name.is_empty() && find(self.keywords, name).is_none();
        let is_complete = match keyword {
            "axiom" | "theorem" => return rest.starts_with('@'),
            "invariants" => {
                let comment = string_length(rest).unwrap_or(0);
                return self.text()[self.start_after(start + comment)..].starts_with('@');
            }
            "constant" | "variable" if has_name && self.text()[third..].starts_with([':', '=']) => return true,
            "extended" | "refined" => matches!(name, "record" | "rec") && is_record(third),
            "records" => name == "record",
            "record" => has_name && is_record(start),
            "variables" => has_name || rest.starts_with('"'),
            "includes" | "contains" => has_name && clause != "variables",
            _ => has_name,
        };
        // In these lists a name needs no formula, so only the layout can speak for the keyword.
        let may_be_unmentioned = match keyword {
            "set" => clause == "sets",
            "extend" => clause == "extends",
            "variable" | "variables" => clause == "variables" && has_abstraction,
            _ => false,
        };
        let heads_line = self.starts_line() && !self.text()[self.at..start].contains('\n');
        is_complete && !mentioned.contains(&Name::new(word)) && (heads_line || !may_be_unmentioned)
    }

    pub(super) fn at_string(&self) -> bool {
        self.surroundings.is_camillex && self.rest().starts_with('"')
    }

    /// Takes the strings that come next as comments. It gives what is doubtful about them.
    pub(in crate::text) fn skip_strings(&mut self, among: Among) -> Vec<Diagnostic> {
        let (mut doubts, taken) = (Vec::new(), self.taken);
        while self.at_string() {
            let Some(length) = string_length(self.rest()) else {
                let opening = self.source.place(self.at..self.at + 1);
                doubts.push(Diagnostic::error(&opening, "this string is never closed").with_mend("end it with `\"`"));
                self.skip_to_end();
                break;
            };
            let place = self.source.place(self.at..self.at + length);
            let (inner, after) = (&self.rest()[1..length - 1], self.start_after(self.at + length));
            match among {
                Among::Identifiers if self.is_plainly_declared(inner, after) => break,
                Among::Identifiers if self.is_mentioned(inner) && self.word_from(after).0 != inner => {
                    let doubt = format!("`{inner}` is declared here, since a formula has it, and is no comment");
                    let mend = "drop the quotes, or write the comment after `//`";
                    let warning = Diagnostic::warning(&place, doubt).with_mend(mend);
                    doubts.extend(self.precedes_element(after).then_some(warning));
                    break;
                }
                Among::Names if self.is_first_name() || !self.is_comment_after_names(after) => break,
                _ => {}
            }
            let label = inner.match_indices('@').find(|(at, _)| up_to_colon(&inner[*at..]).is_some());
            doubts.extend(label.map(|(at, _)| {
                let label = self.source.place(self.at + 1 + at..self.at + 2 + at);
                Diagnostic::warning(&label, "this label is inside a string, so its formula is only a comment")
                    .with_related(&self.source.place(self.at..self.at + 1), "the string starts here")
                    .with_mend("close the string before it, or write the comment after `//`")
            }));
            self.comments.push(place.span());
            self.take(length, PieceKind::Comment);
            // Like any comment, it is no part of what was taken.
            self.taken = taken;
        }
        doubts
    }

    fn is_mentioned(&self, word: &str) -> bool {
        is_identifier(word) && self.surroundings.mentioned.contains(&Name::new(word))
    }

    /// Whether the string is an identifier that needs its quotes, or one that could be a comment on nothing.
    fn is_plainly_declared(&self, inner: &str, after: usize) -> bool {
        let is_foreign = IN_CONTEXTS.iter().chain(IN_MACHINES).any(|(word, _)| *word == inner);
        let needs_quotes = is_keyword(inner) || is_foreign || Token::spelt(inner, Dialect::Text).is_some();
        let Surroundings { clause, has_abstraction, .. } = self.surroundings;
        let may_be_unmentioned = clause == "sets" || clause == "variables" && has_abstraction;
        is_identifier(inner) && (needs_quotes || may_be_unmentioned && !self.precedes_element(after))
    }

    fn precedes_element(&self, start: usize) -> bool {
        let (word, _) = self.word_from(start);
        COMMENTED.contains(&word) || is_identifier(word) && find(self.keywords, word).is_none()
    }

    /// A string that ends the line of a list is one more name.
    fn is_comment_after_names(&self, after: usize) -> bool {
        let ends_line = self.text()[self.at..after].trim_end_matches([' ', '\t']).ends_with('\n');
        matches!(self.surroundings.clause, "extends" | "refines" | "sees" | "includes" | "contains")
            && COMMENTED.contains(&self.word_from(after).0)
            && (self.starts_line() || !ends_line)
    }

    /// The label that comes next as CamilleX reads it, up to a colon, if we would end it sooner, at a space.
    pub(in crate::text) fn spaced_label(&self) -> Option<&'s str> {
        let label = Some(self.rest()).filter(|_| self.surroundings.is_camillex).and_then(up_to_colon)?;
        (label.contains(is_space) && label.contains(|c| !is_space(c))).then_some(label)
    }

    pub(in crate::text) fn take_spaced_label(&mut self, label: &str) -> Result<Label, Diagnostic> {
        let start = self.at + "@".len() + label.len() - label.trim_start_matches(is_space).len();
        let text = label.trim_matches(is_space);
        let place = self.source.place(start..start + text.len());
        self.take(label.len() + "@:".len(), PieceKind::Label);
        // A script must be able to name it, whichever spaces were pasted.
        check_name(text, &place).map(|()| Label { text: text.replace(is_space, " "), place })
    }

    /// Reads ahead, and comes back.
    pub(in crate::text) fn trial<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (taken, at, comments) = (self.taken, self.at, self.comments.len());
        let outcome = read(self);
        (self.taken, self.at) = (taken, at);
        self.comments.truncate(comments);
        self.log.forget_from(at);
        outcome
    }
}
