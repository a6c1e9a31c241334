//! The formatter. It keeps the author's line breaks and comments, and sets the indentation and the spaces.
//!
//! The reader heeds where lines end, so a result counts only if it reads back as the same components and comments.

mod indentation;
mod remarks;
mod spacing;

use std::ops::Range;

use self::indentation::Indenter;
use self::remarks::Remarks;
use self::spacing::Spacer;
pub use self::spacing::{respaced, respellings};
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::is_space;
use crate::formula::symbols;
use crate::print::{Notation, print_component};
use crate::read::Reading;
use crate::source::{Place, Source};
use crate::text::pieces::PieceKind;
use crate::text::read_in_pieces;

const INDENT: &str = "  ";

type Piece = (PieceKind, Range<usize>);

/// The text of a file of components, laid out. With no notation, each operator keeps its spelling.
pub fn formatted(source: &Source, notation: Option<Notation>) -> Result<String, Vec<Diagnostic>> {
    let (reading, log) = read_in_pieces(source);
    if reading.diagnostics.iter().any(Diagnostic::is_error) {
        return Err(reading.diagnostics.into_iter().filter(Diagnostic::is_error).collect());
    }
    let doubts = Vec::from_iter(reading.diagnostics.iter().map(|it| it.place.span().start));
    let new = Source::new(source.file(), laid_out(source.text(), &log.0, notation, &doubts));
    let (again, new_log) = read_in_pieces(&new);
    let (before, after) = (gist(source.text(), &log.0), gist(new.text(), &new_log.0));
    let is_sound = !again.diagnostics.iter().any(Diagnostic::is_error);
    if is_sound && before == after && is_same(&reading, &again) {
        return Ok(new.text().into());
    }
    let first = before.iter().zip(&after).position(|(a, b)| a != b).map(|at| source.place(log.0[at].1.clone()));
    let place = first.unwrap_or_else(|| Place::of_file(source.file()));
    let error = Diagnostic::error(&place, "this would be read differently once it is formatted");
    Err(error.with_mend("put it in quotes, or format it by hand").into())
}

/// A word that opens a component is a keyword to the scanner only in the first column.
fn gist<'t>(text: &'t str, pieces: &[Piece]) -> Vec<(PieceKind, Vec<&'t str>)> {
    let of = |(kind, span): &Piece| match kind {
        PieceKind::Formula => (*kind, symbols(&text[span.clone()])),
        PieceKind::Keyword(_) => (PieceKind::Word, vec![&text[span.clone()]]),
        _ => (*kind, text[span.clone()].lines().map(str::trim).collect()),
    };
    pieces.iter().map(of).collect()
}

fn is_same(old: &Reading, new: &Reading) -> bool {
    let printed = |reading: &Reading| String::from_iter(reading.components.iter().map(print_component));
    symbols(&printed(old)) == symbols(&printed(new))
}

/// `doubts` are the starts of the reader's warnings.
fn laid_out(text: &str, pieces: &[Piece], notation: Option<Notation>, doubts: &[usize]) -> String {
    let (mut out, mut spacer, mut remarks) = (String::new(), Spacer::new(text, notation), Remarks::default());
    let (mut end, mut verbatim_end, mut follows_comment) = (0, 0, false);
    for ((kind, span), level) in pieces.iter().zip(Indenter::levels(text, pieces)) {
        let (gap, written) = (&text[end..span.start], text[span.clone()].trim_end());
        let (breaks, is_comment) = (gap.matches('\n').count().min(2), *kind == PieceKind::Comment);
        let (spelling, is_apart) = if is_comment { (written, true) } else { spacer.next(*kind, written) };
        if breaks > 0 || out.is_empty() {
            out += &"\n".repeat(if out.is_empty() { 0 } else { breaks });
            out += &INDENT.repeat(level);
        } else if is_comment && !gap.is_empty() && gap.bytes().all(|byte| byte == b' ') {
            out += gap;
        } else if (is_apart || follows_comment) && span.start >= verbatim_end {
            out.push(' ');
        }
        // Spaces would choose one of a label's two readings, and so silence the warning.
        if *kind == PieceKind::Label && doubts.iter().any(|at| span.contains(at)) {
            verbatim_end = text[span.end..].find(is_space).map_or(text.len(), |length| span.end + length);
        }
        match is_comment {
            true => remarks.write(&mut out, written, column(&text[..span.start])),
            false => out += if span.start < verbatim_end { written } else { spelling },
        }
        (end, follows_comment) = (span.end, is_comment);
    }
    if out.is_empty() { out } else { remarks.aligned(out) + "\n" }
}

/// At the end of the text.
fn column(text: &str) -> usize {
    text.chars().rev().take_while(|&c| c != '\n').count()
}
