//! The top level of a `.proof` file. Its items are found by their lines alone, so a fault inside one spoils no other.

use std::ops::Range;

use maquette_syntax::{Diagnostic, Formula, Place, Source, unquote};

use super::pieces::Log;
use super::scanner::{Scanner, ZERO_WIDTH};
use super::tree::Script;

pub(crate) struct Outline {
    source: Source,
    /// The text with spaces for its comments, byte for byte.
    plain: String,
    pub(crate) items: Vec<Item>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// What its scanners have taken.
    pub(super) pieces: Log,
}

/// A line that starts with a word, and for `proof` and `tactic` the lines up to `end`.
pub(crate) struct Item {
    pub(crate) keyword: Place,
    /// The rest of the first line.
    pub(crate) header: Place,
    /// The whole lines between the first and the last.
    pub(crate) body: Place,
    pub(crate) whole: Place,
}

const MOST_ITEMS: usize = 50_000;

const BLOCKS: [&str; 2] = ["proof", "tactic"];

impl Outline {
    pub(crate) fn new(source: &Source) -> Self {
        let (plain, unclosed) = without_comments(source.text());
        let mut diagnostics = Vec::from_iter(unclosed.map(|at| unclosed_comment(source, at)));
        let (mut items, mut open) = (Vec::<Item>::new(), false);
        let missing_end = |item: &Item| {
            Diagnostic::error(&item.keyword, format!("this `{}` has no `end`", item.keyword.text()))
                .with_mend("put `end` on a line of its own after the last step")
                .with_fix(&source.place(item.whole.span().end..item.whole.span().end), "\nend")
        };
        for (line, content) in lines(&plain) {
            if items.len() > MOST_ITEMS {
                let message = format!("this file has more than the limit of {MOST_ITEMS} proofs and tactics");
                diagnostics.push(Diagnostic::error(&source.place(content), message));
                (items, open) = (Vec::new(), false);
                break;
            }
            let length = plain[content.clone()].find(char::is_whitespace).unwrap_or(content.len());
            let word = content.start..content.start + length;
            match (items.last_mut().filter(|_| open), &plain[word.clone()]) {
                (Some(item), first) if !BLOCKS.contains(&first) => {
                    open = &plain[content.clone()] != "end";
                    item.body = source.place(item.body.span().start..if open { line.end } else { line.start });
                    item.whole = source.place(item.whole.span().start..content.end);
                }
                (unfinished, first) => {
                    diagnostics.extend(unfinished.map(|item| missing_end(item)));
                    open = BLOCKS.contains(&first);
                    let header =
                        source.place(content.end - plain[word.end..content.end].trim_start().len()..content.end);
                    let (keyword, body) = (source.place(word), source.place(line.end..line.end));
                    items.push(Item { keyword, header, body, whole: source.place(content) });
                }
            }
        }
        diagnostics.extend(items.last().filter(|_| open).map(missing_end));
        Self { source: source.clone(), plain, items, diagnostics, pieces: Log::default() }
    }

    pub(super) fn scanner(&self, place: &Place) -> Scanner<'_> {
        Scanner::new(&self.source, &self.plain, place.span(), &self.pieces)
    }

    /// The comments in a place.
    pub(super) fn comments(&self, place: &Place) -> Vec<&str> {
        let (text, plain) = (&self.source.text()[place.span()], &self.plain.as_bytes()[place.span()]);
        let (mut comments, mut at) = (Vec::new(), 0);
        while let Some(start) = (at..text.len()).find(|&i| text.as_bytes()[i] == b'/' && plain[i] == b' ') {
            let rest = &text[start..];
            let end = if rest.starts_with("//") { rest.find('\n') } else { rest[2..].find("*/").map(|end| end + 4) };
            at = start + end.unwrap_or(rest.len());
            comments.push(&text[start..at]);
        }
        comments
    }

    pub(crate) fn script(&self, item: &Item) -> Result<Script, Diagnostic> {
        Ok(Script { steps: self.scanner(&item.body).script()?, place: item.whole.clone() })
    }

    /// Formulas with commas between them.
    pub(crate) fn formulas(&self, place: &Place) -> Result<Vec<Formula>, Diagnostic> {
        let mut scanner = self.scanner(place);
        let formulas = scanner.list(Scanner::formula)?;
        scanner.finish().map(|()| formulas)
    }
}

impl Script {
    /// Reads steps that stand in no `proof`, as at a prompt.
    pub fn parse(source: &Source) -> Result<Self, Diagnostic> {
        match without_comments(source.text()) {
            (_, Some(at)) => Err(unclosed_comment(source, at)),
            (plain, None) => {
                let steps = Scanner::new(source, &plain, 0..plain.len(), &Log::default()).script()?;
                Ok(Self { steps, place: source.whole() })
            }
        }
    }
}

fn unclosed_comment(source: &Source, at: usize) -> Diagnostic {
    Diagnostic::error(&source.place(at..at + 2), "this comment is never closed").with_mend("end it with `*/`")
}

/// Each line that is not blank, with and without the space around it.
fn lines(text: &str) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
    let mut next = 0;
    text.split_inclusive('\n').filter_map(move |line| {
        let start = next;
        next = start + line.len();
        let content = next - line.trim_start().len()..start + line.trim_end().len();
        (!content.is_empty()).then_some((start..next, content))
    })
}

/// Also gives the start of a comment that is never closed. `/*` opens one only after a space, since patterns hold it.
fn without_comments(text: &str) -> (String, Option<usize>) {
    let (mut plain, mut unclosed) = (String::with_capacity(text.len()), None);
    // After a faulty quote the rest of its line holds none, or each would be scanned to its end.
    let mut quotes_from = 0;
    while let Some(distance) = text[plain.len()..].find(|c| matches!(c, '/' | '"') || ZERO_WIDTH.contains(&c)) {
        plain += &text[plain.len()..plain.len() + distance];
        let rest = &text[plain.len()..];
        let blank = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if rest.starts_with("/*") && plain.chars().next_back().is_none_or(char::is_whitespace) {
            let end = rest[2..].find("*/").map(|end| end + 4);
            unclosed = end.is_none().then_some(plain.len());
            end.unwrap_or(rest.len())
        } else if let Some(after) = rest.strip_prefix(ZERO_WIDTH) {
            rest.len() - after.len()
        } else {
            let is_quote = rest.starts_with('"') && plain.len() >= quotes_from;
            let quoted = is_quote.then(|| unquote(rest)).flatten();
            if is_quote && quoted.is_none() {
                quotes_from = plain.len() + rest.find('\n').unwrap_or(rest.len());
            }
            plain += &rest[..quoted.map_or(1, |(_, length)| length)];
            continue;
        };
        plain.extend(rest[..blank].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    plain += &text[plain.len()..];
    (plain, unclosed)
}
