//! The results of `maquette suggest`, as text and as JSON.

use std::io::{self, Write};
use std::path::Path;

use maquette_pog::{CheckedMachine, Kind};
use maquette_project::explaining::trace;
use maquette_project::{SkippedComponent, SuggestedInvariant, Suggestion};
use maquette_syntax::{Notation, print_term, spelt_formula};
use serde::Serialize;
use serde_json::Value;

use crate::failures;
use crate::json::{FORMAT, skipped_component};
use crate::terminal::{notation, printable};
use crate::trace_json::TraceJson;

/// What has become of the invariants.
pub enum Fate<'a> {
    Offered,
    Written(&'a Path),
    /// They were to be written, and a message says why they are not.
    Unwritten,
}

pub fn text(out: &mut dyn Write, checked: &CheckedMachine, suggestion: &Suggestion, fate: Fate) -> io::Result<()> {
    let machine = &checked.plain().name;
    for invariant in &suggestion.invariants {
        let formula = spelt_formula(&print_term(&invariant.predicate, notation()));
        writeln!(out, "  @{} {}\n    // {}", invariant.label, printable(&formula), printable(&invariant.remark()))?;
    }
    let gap = if suggestion.invariants.is_empty() { "" } else { "\n" };
    writeln!(out, "{gap}{}", printable(&suggestion.summary(machine)))?;
    suggestion.proviso(checked).iter().try_for_each(|proviso| writeln!(out, "{proviso}"))?;
    match (fate, suggestion.invariants.len()) {
        (Fate::Unwritten, _) | (_, 0) => {}
        (Fate::Written(path), _) => writeln!(out, "Added to {}.", printable(&path.display().to_string()))?,
        (Fate::Offered, count) => {
            writeln!(out, "--write adds {} to the machine.", if count == 1 { "it" } else { "them" })?
        }
    }
    if !suggestion.left.is_empty() {
        writeln!(out, "\nLeft:")?;
        suggestion.remainder().try_for_each(|(name, state)| writeln!(out, "  {}: {state}", printable(name)))?;
    }
    if let Some((obligation, run)) = suggestion.trace() {
        writeln!(out, "\nThe run for {}:", printable(&obligation.name))?;
        trace::lines(run, notation()).iter().try_for_each(|line| writeln!(out, "  {line}"))?;
        if obligation.kind == Kind::Deadlock {
            failures::how_to_stop(out, machine)?;
        }
    }
    suggestion.caveat().iter().try_for_each(|caveat| writeln!(out, "\n{caveat}"))
}

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    invariants: Vec<InvariantJson<'a>>,
    trace: Option<TraceJson<'a>>,
    settled: &'a [String],
    left: Vec<&'a str>,
    interrupted: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped_components: Vec<Value>,
}

#[derive(Serialize)]
struct InvariantJson<'a> {
    label: &'a str,
    formula: String,
    before: Option<&'a str>,
    needed_by: &'a [String],
}

pub fn json(out: &mut dyn Write, suggestion: &Suggestion, skipped: &[SkippedComponent]) -> io::Result<()> {
    let report = Report {
        format: FORMAT,
        invariants: suggestion.invariants.iter().map(invariant_json).collect(),
        trace: suggestion.trace().map(|(_, trace)| trace.into()),
        settled: &suggestion.settled,
        left: suggestion.left.iter().map(|(task, _)| task.obligation.name.as_str()).collect(),
        interrupted: suggestion.is_interrupted,
        skipped_components: skipped.iter().map(skipped_component).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &report)?;
    writeln!(out)
}

fn invariant_json(
    SuggestedInvariant { label, predicate, before, needed_by, .. }: &SuggestedInvariant,
) -> InvariantJson<'_> {
    InvariantJson { label, formula: print_term(predicate, Notation::Unicode), before: before.as_deref(), needed_by }
}
