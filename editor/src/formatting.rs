//! Formats one file. A script keeps its indentation, which has a meaning there.

use std::path::Path;

use maquette_project::{FileKind, edited};
use maquette_provers::script::{ProofFile, Role};
use maquette_syntax::{Diagnostic, Notation, Place, Source, formatted, respaced, symbols};

use crate::snapshot::source;

/// The bytes that the file should have, in its own encoding and with its own line breaks. `None` if it is neither a
/// model in text nor a script. With no notation, each operator keeps its spelling.
pub fn format_file(path: &Path, bytes: &[u8], notation: Option<Notation>) -> Option<Result<Vec<u8>, Vec<Diagnostic>>> {
    let kind = FileKind::of(path, bytes).filter(|kind| matches!(kind, FileKind::Model | FileKind::Script))?;
    let rewritten = |old: Source| {
        let new = format(&old, kind, notation)?;
        let whole = (new != old.text()).then_some((old.whole().span(), &*new));
        Ok(edited(bytes, &old, whole.into_iter()))
    };
    Some(source(path, bytes).map_err(Vec::from).and_then(rewritten))
}

pub(crate) fn format(source: &Source, kind: FileKind, notation: Option<Notation>) -> Result<String, Vec<Diagnostic>> {
    if kind == FileKind::Script { script(source, notation) } else { formatted(source, notation) }
}

fn script(source: &Source, notation: Option<Notation>) -> Result<String, Vec<Diagnostic>> {
    let old = ProofFile::parse(source);
    if !old.diagnostics.is_empty() {
        return Err(old.diagnostics);
    }
    let (mut text, mut done) = (String::new(), 0);
    for (role, place) in &old.pieces {
        text += &between(&source.text()[done..place.span().start]);
        text += &if *role == Role::Formula { respaced(place, notation) } else { place.text().into() };
        done = place.span().end;
    }
    text += &source.text()[done..];
    let mut lines = Vec::from_iter(text.trim_end().lines().map(str::trim_end).skip_while(|line| line.is_empty()));
    lines.dedup_by(|next, previous| next.is_empty() && previous.is_empty());
    let text = String::from_iter(lines.into_iter().flat_map(|line| [line, "\n"]));
    let new = ProofFile::parse(&Source::new(source.file(), &*text));
    let differ = |((a, at), (b, other)): &(&(Role, Place), &(Role, Place))| {
        a != b || symbols(at.text()) != symbols(other.text())
    };
    let place = match old.pieces.iter().zip(&new.pieces).find(differ) {
        None if new.diagnostics.is_empty() && old.pieces.len() == new.pieces.len() => return Ok(text),
        first => first.map_or(Place::of_file(source.file()), |((_, place), _)| place.clone()),
    };
    Err(Diagnostic::error(&place, "this would be read differently once it is formatted")
        .with_mend("format it by hand")
        .into())
}

/// What stands between two pieces of a step, with the spaces that a formula would have.
fn between(gap: &str) -> String {
    if !gap.contains([',', '=']) || !gap.chars().all(|c| " ,=_()@".contains(c)) {
        return gap.into();
    }
    let lead = if gap.starts_with(' ') && gap.trim_start().starts_with('_') { " " } else { "" };
    let spaced = gap.trim().split(',').map(str::trim).collect::<Vec<_>>().join(", ").replace('=', " = ");
    format!("{lead}{spaced}{}", if gap.ends_with(' ') && !spaced.ends_with(' ') { " " } else { "" })
}
