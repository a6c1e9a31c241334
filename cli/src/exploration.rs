//! The results of `maquette explore`, as text and as JSON.

use std::io::{self, Write};

use ariadne::Color;
use maquette_explorer::{Clause, Exploration, Fault, Limit, Role};
use maquette_project::SkippedComponent;
use maquette_project::explaining::trace;
use maquette_syntax::{Notation, print_term};
use serde::Serialize;
use serde_json::Value;

use crate::json::{FORMAT, skipped_component};
use crate::terminal::{Palette, counted, legible, notation};
use crate::trace_json::{Object, TraceJson};

pub fn text(out: &mut dyn Write, explorations: &[Exploration]) -> io::Result<()> {
    let palette = Palette::of(&io::stdout());
    for (position, exploration) in explorations.iter().enumerate() {
        let (states, transitions) =
            (counted(exploration.states, "state"), counted(exploration.transitions as usize, "transition"));
        writeln!(out, "{}{}: {states}, {transitions}", if position > 0 { "\n" } else { "" }, result(exploration))?;
        if exploration.fault.is_none() {
            let instance = trace::instance_lines_of((&exploration.sets, &exploration.constants), notation());
            instance.iter().chain(&remarks(exploration)).try_for_each(|line| writeln!(out, "  {}", legible(line)))?;
        }
        if let Some(fault) = &exploration.fault {
            write_fault(out, &palette.paint("fault", Color::Red), fault)?;
        }
    }
    if let Some(deadlock) = explorations.iter().find_map(|it| it.deadlock.as_ref()) {
        write_fault(out, &palette.paint("not required", Color::Yellow), deadlock)?;
    }
    match explorations.last().map(result) {
        Some("fault") | None => Ok(()),
        _ if explorations.iter().all(|it| it.states == 0) => {
            writeln!(out, "\nNo state was reached, so nothing was checked.")
        }
        Some("complete") if explorations.len() == 1 => writeln!(out, "\nNo fault in this instance."),
        Some(_) => writeln!(out, "\nNo fault in the states that were searched."),
    }
}

fn write_fault(out: &mut dyn Write, heading: &str, fault: &Fault) -> io::Result<()> {
    let Fault { clause, is_undefined, parameters, trace, .. } = fault;
    writeln!(out, "\n{heading}: {}", legible(&clause.breach(*is_undefined)))?;
    writeln!(out, "  at {}", legible(&clause.place.to_string()))?;
    if clause.role != Role::Deadlock {
        let awaited = if trace.cycle.is_some() { "awaited: " } else { "" };
        writeln!(out, "  {awaited}{}", legible(&print_term(&clause.formula, notation())))?;
    }
    parameters.iter().try_for_each(|(name, value)| writeln!(out, "  for {}", legible(&format!("{name} = {value}"))))?;
    writeln!(out)?;
    trace::lines(trace, notation()).iter().try_for_each(|line| writeln!(out, "  {line}"))
}

fn result(exploration: &Exploration) -> &'static str {
    match exploration {
        Exploration { fault: Some(_), .. } => "fault",
        Exploration { limits, .. } if limits.is_empty() => "complete",
        _ => "bounded",
    }
}

fn remarks(exploration: &Exploration) -> Vec<String> {
    let list =
        |heading: &str, items: Vec<String>| (!items.is_empty()).then(|| format!("{heading}: {}", items.join(", ")));
    let assumed = exploration
        .assumed
        .iter()
        .map(|axiom| format!("Assumed, since it cannot be evaluated: {}", print_term(axiom, notation())));
    let lists = [
        list("Never occurred", exploration.idle_events.clone()),
        list("Not decided in every state", exploration.undecided.iter().map(Clause::to_string).collect()),
    ];
    limits(exploration).into_iter().chain(lists.into_iter().flatten()).chain(assumed).collect()
}

fn limits(exploration: &Exploration) -> Vec<String> {
    let (mut sentences, mut events) = (Vec::new(), Vec::new());
    for limit in &exploration.limits {
        sentences.push(match limit {
            Limit::Budget => "The budget ran out; --effort raises it, and --exhaust lifts it.",
            Limit::Memory => "The states filled their memory; --memory gives them more.",
            Limit::Interrupted => "The search was interrupted.",
            Limit::Constants => "The solutions of the axioms cannot all be listed, so one was taken.",
            Limit::Choices(event) => {
                events.push(event.as_str());
                continue;
            }
            _ => "A bug in maquette: the evaluator did not confirm a fault that the search found.",
        });
    }
    let choices = (!events.is_empty())
        .then(|| format!("Too many choices to try them all, or a value that cannot be listed: {}", events.join(", ")));
    sentences.into_iter().map(String::from).chain(choices).collect()
}

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    result: &'static str,
    states: usize,
    trace: Option<TraceJson<'a>>,
    fault: Option<FaultJson<'a>>,
    /// A trace to one, if deadlocks are only reported.
    deadlock: Option<TraceJson<'a>>,
    instances: Vec<InstanceJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped_components: Vec<Value>,
}

#[derive(Serialize)]
struct FaultJson<'a> {
    kind: &'static str,
    component: &'a str,
    label: &'a str,
    formula: String,
    undefined: bool,
    parameters: Object<'a>,
    message: String,
}

#[derive(Serialize)]
struct InstanceJson<'a> {
    result: &'static str,
    sets: Object<'a>,
    constants: Object<'a>,
    states: usize,
    transitions: u64,
    limits: Vec<String>,
    never_occurred: &'a [String],
    undecided: Vec<String>,
    assumed: Vec<String>,
}

/// Its first fields speak of the last instance.
pub fn json(out: &mut dyn Write, explorations: &[Exploration], skipped: &[SkippedComponent]) -> io::Result<()> {
    let Some(last) = explorations.last() else { return Ok(()) };
    let report = Report {
        format: FORMAT,
        result: result(last),
        states: last.states,
        trace: last.fault.as_ref().map(|fault| (&fault.trace).into()),
        fault: last.fault.as_ref().map(fault_json),
        deadlock: explorations.iter().find_map(|it| it.deadlock.as_ref()).map(|deadlock| (&deadlock.trace).into()),
        instances: explorations.iter().map(instance_json).collect(),
        skipped_components: skipped.iter().map(skipped_component).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &report)?;
    writeln!(out)
}

fn fault_json(Fault { clause, is_undefined, parameters, .. }: &Fault) -> FaultJson<'_> {
    FaultJson {
        kind: clause.role.as_str(),
        component: &clause.component,
        label: &clause.label,
        formula: print_term(&clause.formula, Notation::Unicode),
        undefined: *is_undefined,
        parameters: Object(parameters),
        message: clause.breach(*is_undefined),
    }
}

fn instance_json(exploration: &Exploration) -> InstanceJson<'_> {
    InstanceJson {
        result: result(exploration),
        sets: Object(&exploration.sets),
        constants: Object(&exploration.constants),
        states: exploration.states,
        transitions: exploration.transitions,
        limits: limits(exploration),
        never_occurred: &exploration.idle_events,
        undecided: exploration.undecided.iter().map(Clause::to_string).collect(),
        assumed: exploration.assumed.iter().map(|axiom| print_term(axiom, Notation::Unicode)).collect(),
    }
}
