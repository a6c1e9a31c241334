//! How deep each piece would stand if it started a line.

use super::{Piece, column};
use crate::text::pieces::PieceKind;

/// The clauses under which a theorem is one of the list.
const SECTIONS: [&str; 5] = ["axioms", "invariants", "theorems", "where", "when"];

/// A component, or something in one that has an `end`.
#[derive(Clone, Copy)]
struct Block {
    end: usize,
    clauses: usize,
    is_theory: bool,
    is_in_section: bool,
}

#[derive(Default)]
pub(super) struct Indenter {
    blocks: Vec<Block>,
    /// Of the current line.
    line: usize,
    /// Of what the current formula belongs to.
    element: usize,
    /// For each bracket that is open, the level of its line.
    brackets: Vec<usize>,
}

impl Indenter {
    pub fn levels(text: &str, pieces: &[Piece]) -> Vec<usize> {
        let (mut indenter, mut levels, mut end) = (Self::default(), Vec::new(), 0);
        let mut comments = Vec::new();
        for (kind, span) in pieces {
            let starts_line = end == 0 || text[end..span.start].contains('\n');
            end = span.end;
            if *kind == PieceKind::Comment {
                comments.push(column(&text[..span.start]));
                continue;
            }
            let (above, own) = (indenter.element, (!comments.is_empty()).then(|| column(&text[..span.start])));
            let level = indenter.next(*kind, &text[span.clone()], starts_line);
            // A comment stands with what follows it, unless its author has set it deeper, with what it follows.
            levels.extend(comments.drain(..).map(|column| if Some(column) > own { above.max(level) } else { level }));
            levels.push(level);
        }
        levels.resize(pieces.len(), 0);
        levels
    }

    fn next(&mut self, kind: PieceKind, written: &str, starts_line: bool) -> usize {
        let Some(block) = self.blocks.last().copied() else {
            let is_theory = written.eq_ignore_ascii_case("theory");
            *self = Self::default();
            self.blocks.push(Block { end: 0, clauses: 0, is_theory, is_in_section: false });
            return 0;
        };
        let level = match kind {
            PieceKind::Keyword(keyword) => self.keyword(keyword, block),
            PieceKind::Word if written.eq_ignore_ascii_case("with") => self.keyword("with", block),
            PieceKind::Label | PieceKind::Name => block.clauses + 1,
            _ if [")", "]", "}"].contains(&written) => {
                self.brackets.last().map_or(self.element, |&open| open.max(self.element))
            }
            _ => self.brackets.last().map_or(self.element, |&open| open.max(self.element)) + 1,
        };
        if starts_line {
            self.line = level;
        }
        match (kind, written) {
            // The next label of the section would stand one deeper than its keyword.
            (PieceKind::Label, _) if block.is_in_section && self.line == block.clauses => self.element = self.line + 1,
            (PieceKind::Keyword(_) | PieceKind::Label, _) => (self.element, self.brackets) = (self.line, Vec::new()),
            (_, "(" | "[" | "{") => self.brackets.push(self.line),
            (_, ")" | "]" | "}") => _ = self.brackets.pop(),
            _ => {}
        }
        level
    }

    fn keyword(&mut self, keyword: &str, block: Block) -> usize {
        let is_outermost = self.blocks.len() == 1;
        let inner = |end| Block { end, clauses: end + 1, is_theory: false, is_in_section: false };
        if let Some(last) = self.blocks.last_mut().filter(|it| it.is_theory || keyword != "theorem") {
            last.is_in_section = SECTIONS.contains(&keyword) && (!block.is_theory || keyword == "axioms");
        }
        match keyword {
            "end" => return self.blocks.pop().map_or(0, |closed| closed.end),
            "event" if is_outermost => self.blocks.push(inner(1)),
            "property" | "keep" | "record" if is_outermost => self.blocks.push(inner(0)),
            _ => {}
        }
        match keyword {
            "event" | "ordinary" | "convergent" | "anticipated" | "external" if is_outermost => 1,
            "where" | "is" | "case" if block.is_theory => 1,
            "theorem" if block.is_in_section && !block.is_theory => block.clauses + 1,
            _ => block.clauses,
        }
    }
}
