//! The results of `maquette replay`, as text and as JSON.

use std::io::{self, Write};
use std::path::Path;

use ariadne::Color;
use maquette_explorer::{Halt, Trace};
use maquette_project::SkippedComponent;
use maquette_project::explaining::trace;
use maquette_syntax::{Diagnostic, Notation, print_term};
use serde::Serialize;
use serde_json::Value;

use crate::json::{FORMAT, skipped_component};
use crate::terminal::{Palette, counted, legible, notation, printable};
use crate::trace_json::TraceJson;

pub struct Replayed {
    pub machine: String,
    pub halt: Option<Halt>,
    /// The run as far as it got.
    pub trace: Option<Trace>,
    pub unchecked: Vec<String>,
}

type Results<'a> = [(&'a Path, Result<Replayed, Diagnostic>)];

impl Replayed {
    fn result(&self) -> (&'static str, Color) {
        match &self.halt {
            None => ("replayed", Color::Green),
            Some(halt) if halt.obstacle.is_certain => ("broken", Color::Red),
            Some(_) => ("undecided", Color::Yellow),
        }
    }
}

pub fn text(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let (palette, mut good) = (Palette::of(&io::stdout()), 0);
    for (path, replayed) in results.iter().filter_map(|(path, result)| Some((path, result.as_ref().ok()?))) {
        let ((word, colour), machine) = (replayed.result(), printable(&replayed.machine));
        write!(out, "{} {} on {machine}: ", palette.paint(word, colour), printable(&path.display().to_string()))?;
        match &replayed.halt {
            Some(halt) => write_halt(out, halt, replayed.trace.as_ref())?,
            None => writeln!(out, "{}", counted(replayed.trace.as_ref().map_or(0, |it| it.steps.len()), "step"))?,
        }
        replayed.unchecked.iter().try_for_each(|it| writeln!(out, "  Not checked: {}", legible(it)))?;
        good += usize::from(replayed.halt.is_none());
    }
    if results.len() > 1 { writeln!(out, "\n{good} of {} traces replayed.", results.len()) } else { Ok(()) }
}

fn write_halt(out: &mut dyn Write, Halt { step, place, obstacle, .. }: &Halt, run: Option<&Trace>) -> io::Result<()> {
    let step = step.as_ref().map(|(number, event)| format!("step {number}, {}: ", printable(event)));
    writeln!(out, "{}{}", step.unwrap_or_default(), legible(&obstacle.reason))?;
    writeln!(out, "  at      {}", printable(&place.to_string()))?;
    if let Some(clause) = &obstacle.clause {
        writeln!(out, "  clause  {}", legible(&print_term(&clause.formula, notation())))?;
        writeln!(out, "  in      {}", printable(&clause.place.to_string()))?;
    }
    let lines = run.map(|run| trace::lines(run, notation())).unwrap_or_default();
    lines.iter().try_for_each(|line| writeln!(out, "    {line}"))
}

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    traces: Vec<ReplayJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped_components: Vec<Value>,
}

#[derive(Default, Serialize)]
struct ReplayJson<'a> {
    file: String,
    machine: Option<&'a str>,
    result: &'static str,
    step: Option<usize>,
    event: Option<&'a str>,
    line: Option<usize>,
    message: Option<&'a str>,
    clause: Option<ClauseJson<'a>>,
    unchecked: &'a [String],
    trace: Option<TraceJson<'a>>,
}

#[derive(Serialize)]
struct ClauseJson<'a> {
    kind: &'static str,
    component: &'a str,
    label: &'a str,
    formula: String,
}

pub fn json(out: &mut dyn Write, results: &Results, skipped: &[SkippedComponent]) -> io::Result<()> {
    let traces = results.iter().map(|(path, result)| ReplayJson {
        file: path.display().to_string(),
        ..result.as_ref().map_or_else(refusal_json, replay_json)
    });
    let skipped_components = skipped.iter().map(skipped_component).collect();
    serde_json::to_writer_pretty(&mut *out, &Report { format: FORMAT, traces: traces.collect(), skipped_components })?;
    writeln!(out)
}

fn refusal_json(error: &Diagnostic) -> ReplayJson<'_> {
    let (line, message) = (Some(error.place.line()), Some(&*error.message));
    ReplayJson { result: "error", line, message, ..ReplayJson::default() }
}

fn replay_json(replayed: &Replayed) -> ReplayJson<'_> {
    let halt = replayed.halt.as_ref();
    let (step, event) = halt.and_then(|halt| halt.step.as_ref()).map(|(number, event)| (*number, &**event)).unzip();
    ReplayJson {
        file: String::new(),
        machine: Some(&replayed.machine),
        result: replayed.result().0,
        step,
        event,
        line: halt.map(|halt| halt.place.line()),
        message: halt.map(|halt| &*halt.obstacle.reason),
        clause: halt.and_then(|halt| halt.obstacle.clause.as_ref()).map(|clause| ClauseJson {
            kind: clause.role.as_str(),
            component: &clause.component,
            label: &clause.label,
            formula: print_term(&clause.formula, Notation::Unicode),
        }),
        unchecked: &replayed.unchecked,
        trace: replayed.trace.as_ref().map(Into::into),
    }
}
