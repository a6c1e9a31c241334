//! The axioms of theories. Unlike those of a context, they are seldom in the files that a reader has open.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use ariadne::Color;
use maquette_pog::Hypothesis;
use maquette_project::Project;
use maquette_syntax::Place;

use crate::run::Run;
use crate::terminal::{Palette, counted, printable};

pub fn of(run: &Run) -> Vec<(Arc<Hypothesis>, Place)> {
    run.project.iter().flat_map(Project::axioms_of_theories).collect()
}

/// A sentence for the summary. A theory that several projects import counts once.
pub fn caveat(runs: &[Run]) -> Option<String> {
    let all = Vec::from_iter(runs.iter().filter(|run| run.is_attempted).flat_map(of));
    let distinct = HashSet::<_>::from_iter(all.iter().map(|(axiom, place)| (place.source().file(), &axiom.label)));
    (!all.is_empty()).then(|| format!("Its theories assume {}.", counted(distinct.len(), "axiom")))
}

/// A line for each theory.
pub fn list(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    let (word, all) = (Palette::of(&io::stdout()).paint("assumed", Color::Yellow), of(run));
    for own in all.chunk_by(|(a, _), (b, _)| a.component == b.component) {
        let labels = Vec::from_iter(own.iter().map(|(axiom, _)| &*axiom.label)).join(", ");
        writeln!(out, "{word} {}", printable(&format!("{}: {labels}", own[0].0.component)))?;
    }
    if all.is_empty() { Ok(()) } else { writeln!(out) }
}
