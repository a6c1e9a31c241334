//! The pieces of a step: words, names, labels, references, and the extent of a formula.

use std::ops::Range;

use maquette_kernel::Name;
use maquette_syntax::{
    Diagnostic, Formula, MAX_BOUND, Place, Source, is_identifier_part, parse_expression, parse_formula, unquote,
};

use super::pieces::{Log, Role};
use super::tree::{Reference, Subject};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// Words that end a formula. They do so only where it is complete, so a model may still use them as identifiers.
const SEPARATORS: [&str; 8] = ["as", "by", "else", "from", "in", "strong", "then", "using"];

const TAB_WIDTH: usize = 4;

/// Spaces that take no room.
pub(super) const ZERO_WIDTH: [char; 2] = ['\u{200b}', '\u{feff}'];

/// A formula is parsed at each comma or separator that might end it.
const MOST_FALSE_ENDS: usize = 2 * MAX_BOUND;

pub(super) struct Scanner<'a> {
    source: &'a Source,
    /// Without comments, and cut at the end of the script.
    pub(super) text: &'a str,
    /// The end of what was last taken.
    pub(super) at: usize,
    /// The end of the current step.
    pub(super) limit: usize,
    /// The column at which the current step starts.
    pub(super) indent: usize,
    pub(super) depth: usize,
    pieces: &'a Log,
}

/// Where a scanner was, so that it can read the same text in another way.
#[derive(Clone, Copy)]
pub(super) struct Bookmark {
    at: usize,
    limit: usize,
    indent: usize,
    pieces: usize,
}

fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || is_identifier_part(c) || c == '\''
}

fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_word_part(c)).unwrap_or(text.len())]
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source, plain: &'a str, span: Range<usize>, pieces: &'a Log) -> Self {
        Self { source, text: &plain[..span.end], at: span.start, limit: span.end, indent: 0, depth: 0, pieces }
    }

    pub(super) fn mark(&self) -> Bookmark {
        Bookmark { at: self.at, limit: self.limit, indent: self.indent, pieces: self.pieces.len() }
    }

    pub(super) fn rewind(&mut self, Bookmark { at, limit, indent, pieces }: Bookmark) {
        (self.at, self.limit, self.indent) = (at, limit, indent);
        self.pieces.truncate(pieces);
    }

    pub(super) fn note(&self, role: Role, place: Place) -> Place {
        self.pieces.push(role, &place);
        place
    }

    pub(super) fn take_as(&mut self, role: Role, length: usize) -> Place {
        let place = self.take(length);
        self.note(role, place)
    }

    /// The first position from here on that holds no space.
    pub(super) fn skip_space(&self, from: usize) -> usize {
        self.text.len() - self.text[from..].trim_start().len()
    }

    pub(super) fn column(&self, at: usize) -> usize {
        let width = |c| match c {
            '\t' => TAB_WIDTH,
            _ => usize::from(!ZERO_WIDTH.contains(&c)),
        };
        let written = self.source.place(0..at);
        written.text().chars().rev().take_while(|&c| c != '\n').map(width).sum()
    }

    /// The start of what comes next in this step.
    pub(super) fn start(&self) -> usize {
        self.skip_space(self.at).min(self.limit).max(self.at)
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.start()..self.limit.max(self.start())]
    }

    pub(super) fn since(&self, start: usize) -> Place {
        self.source.place(start..self.at)
    }

    pub(super) fn take(&mut self, length: usize) -> Place {
        let start = self.start();
        self.at = start + length;
        self.since(start)
    }

    pub(super) fn word(&self) -> &'a str {
        first_word(self.rest())
    }

    /// Takes a word or a sign, if it comes next.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_word = token.starts_with(is_word_part);
        let found = if is_word { self.word() == token } else { self.rest().starts_with(token) };
        if found && is_word {
            self.take_as(Role::Keyword, token.len());
        } else if found {
            self.take(token.len());
        }
        found
    }

    pub(super) fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        match self.rest().split_whitespace().next() {
            Some(found) => {
                let place = self.source.place(self.start()..self.start() + found.len());
                Diagnostic::error(&place, format!("expected {what}, found `{found}`")).with_look_alike(&place)
            }
            None => Diagnostic::error(&self.since(self.at), format!("expected {what}, but the line ends here")),
        }
    }

    pub(super) fn finish(&self) -> Parsed<()> {
        if self.rest().is_empty() {
            return Ok(());
        }
        let error = self.expected("the end of the line");
        let continues = self.text[self.at..self.start()].contains('\n');
        Err(if continues { error.with_note("a line that is indented further continues the step above") } else { error })
    }

    /// Whether the tactic has no more arguments, or goes on with one of these words.
    pub(super) fn is_at_end(&self, words: &[&str]) -> bool {
        let (rest, word) = (self.rest(), self.word());
        rest.is_empty() || rest.starts_with(')') || ["then", "else"].contains(&word) || words.contains(&word)
    }

    pub(super) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn optional_list<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.is_at_end(&[]) { Ok(Vec::new()) } else { self.list(item) }
    }

    /// What follows the word, if the word comes next.
    pub(super) fn after<T>(&mut self, word: &str, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.eat(word).then(|| item(self)).transpose()
    }

    pub(super) fn name(&mut self) -> Parsed<Name> {
        let length = unquote(self.rest()).map_or(self.word().len(), |(_, length)| length);
        let place = self.source.place(self.start()..self.start() + length);
        match parse_expression(&place).map(|formula| formula.free_identifiers()).as_deref() {
            Ok([only]) if only.place == place => {
                self.take_as(Role::NewName, length);
                Ok(only.name)
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// Text in quotes, or up to a space or one of the signs. Says which.
    pub(super) fn spelling(&mut self, what: &str, signs: &[char]) -> Parsed<(String, bool)> {
        let rest = self.rest();
        if rest.starts_with(['“', '”', '„', '‘', '«']) {
            return Err(self.expected(what).with_mend("did you mean `\"`?"));
        }
        let bare = rest.find(|c: char| c.is_whitespace() || c == '"' || signs.contains(&c)).unwrap_or(rest.len());
        let (text, length) = unquote(rest).unwrap_or_else(|| (rest[..bare].to_owned(), bare));
        if length == 0 {
            return Err(self.expected(what));
        }
        self.take(length);
        Ok((text, bare == 0))
    }

    /// One that is given, and not referred to.
    pub(super) fn label(&mut self) -> Parsed<String> {
        self.label_as(Role::NewLabel)
    }

    fn label_as(&mut self, role: fn(String) -> Role) -> Parsed<String> {
        if !self.eat("@") {
            return Err(self.expected("a label such as `@h`"));
        }
        let (start, (label, _)) = (self.start(), self.spelling("a label", &[',', '(', ')'])?);
        self.note(role(label.clone()), self.since(start));
        Ok(label)
    }

    pub(super) fn is_at_hypothesis(&self) -> bool {
        self.rest().starts_with('@') || self.word() == "this"
    }

    pub(super) fn reference(&mut self) -> Parsed<Reference> {
        let start = self.start();
        let subject = if self.eat("@(") {
            let formula = self.formula()?;
            self.expect(")")?;
            Subject::Formula(formula)
        } else if self.rest().starts_with('@') {
            Subject::Label(self.label_as(Role::Label)?)
        } else {
            match self.word() {
                "" if unquote(self.rest()).is_some() => Subject::Lemma(self.spelling("a lemma", &[])?.0),
                "" => return Err(self.expected("a hypothesis or a lemma")),
                "this" if self.eat("this") => Subject::Latest,
                name => {
                    let own = self.rest()[name.len()..].strip_prefix('.').map(first_word).filter(|it| !it.is_empty());
                    Subject::Lemma(self.take(name.len() + own.map_or(0, |it| 1 + it.len())).text().to_owned())
                }
            }
        };
        let (place, mut values) = (self.since(start), Vec::new());
        if let Subject::Lemma(name) = &subject {
            self.note(Role::Lemma(name.clone()), place.clone());
        }
        if self.text[self.at..].starts_with('(') && self.eat("(") {
            values = self.list(Self::value)?;
            self.expect(")")?;
        }
        Ok(Reference { place, subject, values })
    }

    /// A formula, or `_`.
    pub(super) fn value(&mut self) -> Parsed<Option<Formula>> {
        if self.eat("_") { Ok(None) } else { self.formula().map(Some) }
    }

    /// The text up to the first comma, separator or unopened bracket at which it is a whole formula.
    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        let (start, rest) = (self.start(), self.rest());
        let (mut length, mut depth, mut false_ends, mut is_binding) = (0, 0_usize, 0, false);
        loop {
            let ahead = &rest[length..];
            let word = first_word(ahead);
            let quoted = unquote(ahead).map(|(_, length)| length);
            if quoted.is_none() && ahead.starts_with('"') {
                let place = self.source.place(start + length..start + length + 1);
                return Err(Diagnostic::error(&place, "this quote is never closed, or has an unknown escape"));
            }
            let is_last = ahead.is_empty() || depth == 0 && ahead.starts_with([')', ']', '}']);
            is_binding = ahead.starts_with(['∀', '∃', '!', '#']) || is_binding && !ahead.starts_with(['·', '.']);
            let is_comma = ahead.starts_with(',') && !ahead.starts_with(",,") && !is_binding;
            if is_last || depth == 0 && (is_comma || SEPARATORS.contains(&word)) {
                let end = start + rest[..length].trim_end().len();
                match parse_formula(&self.source.place(start..end)) {
                    Err(error) if !is_last && error.place.span().start >= end && false_ends < MOST_FALSE_ENDS => {
                        false_ends += 1
                    }
                    parsed => {
                        self.at = end;
                        self.note(Role::Formula, self.since(start));
                        return parsed;
                    }
                }
            }
            depth = match ahead.chars().next() {
                Some('(' | '[' | '{') => depth + 1,
                Some(')' | ']' | '}') => depth - 1,
                _ => depth,
            };
            let sign = if ahead.starts_with(",,") { 2 } else { ahead.chars().next().map_or(0, char::len_utf8) };
            length += quoted.unwrap_or(word.len().max(sign));
        }
    }
}
