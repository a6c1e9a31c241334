//! Positions in an editor's text, and in what we read of it.
//!
//! The two differ. We read text in Unicode's composed form, without a byte-order mark, and know more line breaks than
//! the protocol does. The protocol counts in the units of an encoding.

use std::ops::Range as Span;

use gen_lsp_types::{Position, Range};
use maquette_syntax::{LINE_BREAKS, Place, Source, decode, normalized};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn width(self, text: &str) -> u32 {
        (match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        }) as u32
    }
}

/// One of our lines.
struct Line {
    start: Position,
    /// Without its line break, in the editor's text and in ours.
    shown: Span<usize>,
    read: Span<usize>,
}

pub struct Text {
    pub source: Source,
    shown: String,
    lines: Vec<Line>,
    encoding: Encoding,
}

impl Text {
    /// An editor takes the byte-order mark off a file that it opens, so only an open text may count one.
    pub fn new(file: &str, bytes: &[u8], is_open: bool, encoding: Encoding) -> Self {
        let read = decode(file, bytes).unwrap_or_default();
        let shown = std::str::from_utf8(bytes).ok().filter(|it| !read.is_empty() && (is_open || !it.contains('\0')));
        let shown = shown.map_or(&*read, |it| if is_open { it } else { it.trim_start_matches('\u{feff}') }).to_owned();
        let mut at = if shown.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let (mut start, mut read_at, mut lines) =
            (Position { line: 0, character: encoding.width(&shown[..at]) }, 0, Vec::new());
        for line in read.split('\n') {
            let length = shown[at..].find(['\r', '\n', '\u{85}', '\u{2028}', '\u{2029}']).unwrap_or(shown.len() - at);
            let line_break =
                LINE_BREAKS.into_iter().find(|it| shown[at + length..].starts_with(it)).unwrap_or_default();
            lines.push(Line { start, shown: at..at + length, read: read_at..read_at + line.len() });
            start = match line_break.is_ascii() {
                true => Position { line: start.line + 1, character: 0 },
                false => Position {
                    character: start.character + encoding.width(&shown[at..at + length + line_break.len()]),
                    ..start
                },
            };
            (at, read_at) = (at + length + line_break.len(), read_at + line.len() + 1);
        }
        Self { source: Source::new(file, read), shown, lines, encoding }
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = &self.lines[self.lines.partition_point(|line| line.read.start <= offset) - 1];
        let (shown, read) = (&self.shown[line.shown.clone()], &self.source.text()[line.read.clone()]);
        let before = read.get(..offset - line.read.start).unwrap_or(read);
        let composes_to = |end: &usize| normalized(&shown[..*end]) == before;
        let end =
            if shown == read { Some(before.len()) } else { shown.char_indices().map(|(at, _)| at).rfind(composes_to) };
        Position {
            character: line.start.character + self.encoding.width(&shown[..end.unwrap_or(shown.len())]),
            ..line.start
        }
    }

    /// A position beyond its line is the end of that, and one inside a character is its start.
    pub fn offset(&self, position: Position) -> usize {
        let key = |it: Position| (it.line, it.character);
        let line = &self.lines[self.lines.partition_point(|line| key(line.start) <= key(position)).saturating_sub(1)];
        let (shown, mut width) = (&self.shown[line.shown.clone()], line.start.character);
        let is_beyond = |(_, c): &(usize, char)| {
            width += self.encoding.width(c.encode_utf8(&mut [0; 4]));
            position.line == line.start.line && width > position.character
        };
        let end = shown.char_indices().find(is_beyond).map_or(shown.len(), |(at, _)| at);
        self.source.place(0..(line.read.start + normalized(&shown[..end]).len()).min(line.read.end)).span().end
    }

    pub fn range(&self, span: Span<usize>) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    /// By lines and columns, since a place may have been parted from its text. One in XML is the start of the file.
    pub fn range_of(&self, place: &Place) -> Range {
        let place = place.in_file();
        if place.source().element().is_some() {
            return self.range(0..0);
        }
        let offset = |place: &Place| {
            let line = self.line(place.line());
            let mut starts = self.source.text()[line.clone()].char_indices();
            starts.nth(place.column() - 1).map_or(line.end, |(at, _)| line.start + at)
        };
        self.range(offset(place)..offset(&place.source().place(place.span().end..place.span().end)))
    }

    /// One of ours, counted from 1, without its line break.
    pub fn line(&self, number: usize) -> Span<usize> {
        self.lines[number.clamp(1, self.lines.len()) - 1].read.clone()
    }

    /// With the line breaks that the editor's text has.
    pub fn in_kind(&self, text: &str) -> String {
        if self.shown.contains("\r\n") { text.replace('\n', "\r\n") } else { text.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_counts_what_the_editor_has() {
        let shown = "\u{feff}x\r\n𝔸 e\u{301} ∈ x\u{2028}ℕ x\rx";
        for (encoding, expected) in [
            (Encoding::Utf8, [(0, 3), (1, 13), (1, 21), (2, 0)]),
            (Encoding::Utf16, [(0, 1), (1, 8), (1, 12), (2, 0)]),
            (Encoding::Utf32, [(0, 1), (1, 7), (1, 11), (2, 0)]),
        ] {
            let text = Text::new("", shown.as_bytes(), true, encoding);
            let offsets = Vec::from_iter(text.source.text().match_indices('x').map(|(at, _)| at));
            let positions = expected.map(|(line, character)| Position { line, character });
            assert_eq!(Vec::from_iter(offsets.iter().map(|&at| text.position(at))), positions);
            assert_eq!(positions.map(|position| text.offset(position)), offsets[..]);
            assert_eq!(text.offset(Position { line: 0, character: 99 }), 1);
            assert_eq!(text.offset(Position { line: 9, character: 0 }), text.source.text().len());
        }
    }
}
