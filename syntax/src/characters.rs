//! Characters that are not what they seem: look-alikes from a PDF or a word processor, and invisible ones.
//!
//! None is taken for another, since a wrong guess would change the model. They are named where they cause an error.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::Diagnostic;
use crate::formula::spelling::{Dialect, Token, is_identifier_part};
use crate::source::{Place, Source};
use crate::text::is_keyword;

/// The characters of each string, and the sign that is meant by them.
#[rustfmt::skip]
const SIGNS: &[(&str, &str)] = &[
    ("–—‐‑‒―⁃", "-"), ("’‘′`´ʼʹ", "'"), ("“”„‟″«»", "\""), ("•∙⋅‧・", "·"), ("∊ϵε", "∈"), ("⊕", "<+"),
    ("⟹➾", "⇒"), ("⟺≡", "⇔"), ("⟶➔", "→"), ("⟼", "↦"), ("⟷", "↔"), ("…", "‥"), ("⩽≦", "≤"), ("⩾≧", "≥"),
    ("⌀Øø", "∅"), ("⋀˄Λ", "∧"), ("⋁˅", "∨"), ("ˆ", "^"), ("˜∽", "∼"), ("⊲⊴", "◁"), ("⊳⊵", "▷"), ("⧵⧹", "∖"),
    ("✕⨯✖", "×"), ("∕⁄", "÷"), ("⁎✱⋆", "∗"), ("∶", ":"), ("│❘¦", "∣"), ("‖", "∥"), ("◦○", "∘"), ("⊊", "⊂"),
    ("⨾⨟", ";"), ("²", "^2"), ("³", "^3"), ("⁻", "∼"),
];

/// What TeX's composite signs become when they are copied from a PDF.
const SEQUENCES: &[(&str, &str)] = &[
    ("7→", "↦"),
    ("6=", "≠"),
    ("\u{338}=", "≠"),
    ("\u{338}∈", "∉"),
    ("\u{338}⊆", "⊈"),
    ("∈/", "∉"),
    ("∈ /", "∉"),
    ("/∈", "∉"),
    ("=⇒", "⇒"),
    ("⇐⇒", "⇔"),
];

/// Only the start of a long stretch is searched.
const SEARCHED: usize = 2000;

pub(crate) fn is_invisible(c: char) -> bool {
    c.is_control() && !c.is_whitespace()
        || matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}')
        || matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
        || reorders(c)
}

fn reorders(c: char) -> bool {
    matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Without ligatures, styled letters and invisible characters.
fn plain(text: &str) -> String {
    text.chars().filter(|&c| !is_invisible(c)).nfkc().collect()
}

/// Equal for two names that a reader would take for the same.
pub(crate) fn appearance(name: &str) -> String {
    unicode_security::skeleton(&plain(name)).collect()
}

pub(crate) fn describe(c: char) -> String {
    match c {
        _ if is_invisible(c) => format!("the invisible character U+{:04X}", u32::from(c)),
        _ => format!("the character `{}` (U+{:04X})", c.escape_debug(), u32::from(c)),
    }
}

/// Says how two names of the same appearance differ.
pub(crate) fn difference(wrong: &str, right: &str) -> Option<String> {
    let odd = |one: &str, other: &str| one.chars().find(|&c| !c.is_ascii() && !other.contains(c));
    let (name, c) = odd(wrong, right).map(|c| ("this one", c)).or_else(|| Some(("the other", odd(right, wrong)?)))?;
    Some(format!("it only looks like `{right}`: {name} has {}", describe(c)))
}

/// What is meant by a character that is no part of the language. An invisible one stands for nothing.
pub(crate) fn meant(c: char) -> Option<String> {
    if is_invisible(c) {
        return Some(String::new());
    }
    let listed = SIGNS.iter().find(|(all, _)| all.contains(c)).map(|(_, meant)| meant.to_string());
    let unstyled = Some(plain(&c.to_string())).filter(|plain| plain.is_ascii() && !c.is_ascii());
    listed.or(unstyled)
}

/// The word of the language that this one imitates, such as `finite` written with a ligature.
pub(crate) fn imitated(word: &str) -> Option<String> {
    let plain = Some(plain(word)).filter(|plain| plain != word && Token::spelt(word, Dialect::Text).is_none())?;
    (Token::spelt(&plain, Dialect::Text).is_some() || is_keyword(&plain) || plain.starts_with('λ')).then_some(plain)
}

impl Diagnostic {
    pub(crate) fn with_replacement(self, place: &Place, meant: &str) -> Self {
        let mend = if meant.is_empty() { "delete it".into() } else { format!("did you mean `{meant}`?") };
        self.with_mend(mend).with_fix(place, meant)
    }

    /// For a syntax error: names a misleading character at its place, or else in the text around it.
    pub fn with_look_alike(self, around: &Place) -> Self {
        let (source, at, whole) = (self.place.source().clone(), self.place.span(), around);
        let text = source.text();
        let nearby = text[..at.start].char_indices().rev().take(2).map(|(start, _)| start).chain([at.start]);
        let covers = |start: usize, wrong: &str| text[start..].starts_with(wrong) && start + wrong.len() > at.start;
        let mut sequences = nearby.flat_map(|start| {
            SEQUENCES.iter().filter(move |(wrong, _)| covers(start, wrong)).map(move |it| (start, it))
        });
        if let Some((start, (wrong, meant))) = sequences.next() {
            return self.with_replacement(&source.place(start..start + wrong.len()), meant);
        }
        let around: String = around.text().chars().take(SEARCHED).collect();
        if let Some(original) = around.split([' ', '\n']).find_map(misread) {
            return self
                .with_note(format!("`{original}` seems to have been UTF-8 that was read as Windows-1252"))
                .with_mend("open the original file as UTF-8");
        }
        let mut words = around.split(|c| !is_identifier_part(c) && !is_invisible(c));
        if let Some((word, meant)) = words.find_map(|word| Some((whole.find(word)?, imitated(word)?))) {
            let notes = difference(word.text(), &meant);
            return notes.into_iter().fold(self, Self::with_note).with_replacement(&word, &meant);
        }
        let before = text[..at.start].chars().next_back().filter(|&c| is_invisible(c));
        let is_foreign = |c: &char| !c.is_ascii() && Token::spelt(&c.to_string(), Dialect::Text).is_none();
        // A letter is suspect only where it stands alone, or is a styled form of another.
        let is_alone = self.place.text().chars().nth(1).is_none();
        let is_suspect = |c: &char| is_alone || !c.is_alphabetic() || plain(&c.to_string()).is_ascii() || *c == 'ˆ';
        let suspects = self.place.text().chars().take(SEARCHED).filter(is_foreign).filter(is_suspect);
        let reach = source.place(at.start - before.map_or(0, char::len_utf8)..at.end);
        let found = |c: char| Some((c, meant(c)?, reach.find(&c.to_string())?));
        match before.into_iter().chain(suspects).find_map(found) {
            Some((c, ..)) if self.message.contains(&describe(c)) => self,
            Some((c, meant, place)) => {
                self.with_note(format!("there is {} here", describe(c))).with_replacement(&place, &meant)
            }
            None => self,
        }
    }
}

/// What the text was, if it is UTF-8 that has been decoded as Windows-1252.
fn misread(text: &str) -> Option<String> {
    let (bytes, _, is_lossy) = encoding_rs::WINDOWS_1252.encode(text);
    String::from_utf8(bytes.into_owned()).ok().filter(|_| !is_lossy && !text.is_ascii())
}

/// With these, even in a comment, an editor shows other text than is read.
pub(crate) fn reordering(source: &Source) -> Option<Diagnostic> {
    let (at, c) = source.text().char_indices().find(|&(_, c)| reorders(c))?;
    let message = format!("{} changes the order in which this line is shown", describe(c));
    let place = source.place(at..at + c.len_utf8());
    Some(Diagnostic::warning(&place, message).with_replacement(&place, ""))
}

/// Terminals and some editors start a new line at a vertical tab or a form feed, but a `//` comment goes on.
pub(crate) fn false_line_break(source: &Source, comment: Range<usize>) -> Option<Diagnostic> {
    let text = source.text()[comment.clone()].trim_end();
    let at = comment.start + text.find(['\u{b}', '\u{c}']).filter(|_| text.starts_with("//"))?;
    let message = "this looks like a line break, but the comment goes on after it";
    Some(Diagnostic::warning(&source.place(at..at + 1), message).with_mend("put a line break or a space in its place"))
}
