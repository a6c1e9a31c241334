//! What the reader took each stretch of a text for. Nothing that is read depends on it.

use std::ops::Range;

use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PieceKind {
    /// In lower case, and in the spelling of our own dialect.
    Keyword(&'static str),
    /// Another word of the grammar, such as `as`, or the keyword that opens a component.
    Word,
    /// Punctuation outside formulas.
    Sign,
    /// That of a component or an event, or an identifier where it is declared.
    Name,
    /// With its `@` and any colon.
    Label,
    /// One token of a formula.
    Formula,
    Comment,
}

/// In order. Only spaces lie between them. A text with errors has them too.
pub fn pieces(source: &Source) -> Vec<(PieceKind, Range<usize>)> {
    super::read_in_pieces(source).1.0
}

#[derive(Default)]
pub(crate) struct Log(pub Vec<(PieceKind, Range<usize>)>);

impl Log {
    pub(super) fn push(&mut self, kind: PieceKind, span: Range<usize>) {
        if !span.is_empty() {
            self.0.push((kind, span));
        }
    }

    fn count_before(&self, at: usize) -> usize {
        self.0.partition_point(|(_, span)| span.start < at)
    }

    pub(super) fn forget_from(&mut self, at: usize) {
        self.0.truncate(self.count_before(at));
    }

    /// One piece takes the place of those in the span.
    pub(super) fn join(&mut self, kind: PieceKind, span: Range<usize>) {
        self.0.splice(self.count_before(span.start)..self.count_before(span.end), [(kind, span)]);
    }

    /// For a label that turns out to go on after its colon.
    pub(super) fn extend_label(&mut self, end: usize) {
        let before = &self.0[..self.count_before(end)];
        let rest = before.iter().rev().find(|(kind, _)| *kind != PieceKind::Formula);
        if let Some((PieceKind::Label, span)) = rest.filter(|(_, span)| span.end < end).cloned() {
            self.join(PieceKind::Label, span.start..end);
        }
    }
}
