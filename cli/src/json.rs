//! Results as JSON. Fields may be added to format 1, but none is ever removed or changed.

use std::collections::HashMap;
use std::io::{self, Write};

use maquette_kernel::Term;
use maquette_pog::Hypothesis;
use maquette_project::{Cause, Counterexample, Interruption, Means, Outcome, Project, PropertyResult, Task};
use maquette_project::{SkipReason, SkippedComponent};
use maquette_syntax::{Notation, print_term};
use serde::Serialize;
use serde_json::{Value, json};

use crate::coverage::Coverage;
use crate::diagnostics::word;
use crate::run::Run;
use crate::trace_json::TraceJson;

pub const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    element: Option<&'a str>,
    line: usize,
    column: usize,
}

impl<'a> From<&'a maquette_syntax::Place> for Place<'a> {
    fn from(place: &'a maquette_syntax::Place) -> Self {
        Self {
            file: place.source().file(),
            element: place.source().element(),
            line: place.line(),
            column: place.column(),
        }
    }
}

#[derive(Serialize)]
struct Entry<'a, Details> {
    #[serde(skip_serializing_if = "Option::is_none")]
    project: Option<&'a str>,
    component: &'a str,
    name: &'a str,
    kind: &'a str,
    required: bool,
    place: Place<'a>,
    #[serde(flatten)]
    details: Details,
    goal: String,
}

impl<'a, Details> Entry<'a, Details> {
    fn new(run: &'a Run, Task { obligation, is_required, .. }: &'a Task, details: Details) -> Self {
        Self {
            project: run.name.as_deref(),
            component: &obligation.component,
            name: &obligation.name,
            kind: obligation.kind.as_str(),
            required: *is_required,
            place: (&obligation.place).into(),
            details,
            goal: spell(&obligation.goal),
        }
    }
}

#[derive(Serialize)]
struct Listed<'a> {
    hypotheses: Vec<&'a str>,
}

#[derive(Serialize)]
struct Attempted<'a> {
    status: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    by: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    script_error: Option<ScriptFault<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<TraceJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    states_searched: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interrupted: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    found_script: Option<&'a str>,
    cached: bool,
    millis: f64,
}

#[derive(Serialize)]
struct ScriptFault<'a> {
    message: &'a str,
    place: Place<'a>,
    goal: Option<String>,
}

pub fn obligations(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let tasks = || runs.iter().flat_map(|run| run.tasks.iter().map(move |task| (run, task)));
    // Thousands of obligations share a few hundred hypotheses.
    let mut spelled: HashMap<*const Hypothesis, String> = HashMap::new();
    for hypothesis in tasks().flat_map(|(_, task)| task.obligation.hypotheses()) {
        spelled.entry(hypothesis).or_insert_with(|| spell(&hypothesis.term));
    }
    let listed = |task: &Task| Listed {
        hypotheses: task.obligation.hypotheses().map(|hypothesis| &*spelled[&std::ptr::from_ref(hypothesis)]).collect(),
    };
    entries(out, runs, tasks().map(|(run, task)| Entry::new(run, task, listed(task))), Vec::new())
}

pub fn proofs(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let results = runs.iter().flat_map(|run| run.results().into_iter().map(move |result| (run, result)));
    let entry = results.map(|(run, (task, outcome))| {
        let Outcome { verdict, by, broken_script, elapsed, .. } = outcome;
        let counterexample = outcome.counterexample().map(counterexample);
        let by = by.map(Means::as_str);
        let script_error = broken_script.as_ref().map(|error| ScriptFault {
            message: &error.diagnostic.message,
            place: (&error.diagnostic.place).into(),
            goal: error.goal.as_ref().map(ToString::to_string),
        });
        let millis = elapsed.as_micros() as f64 / 1000.0;
        Entry::new(
            run,
            task,
            Attempted {
                status: verdict.as_str(),
                by,
                reason: verdict.reason(),
                script_error,
                counterexample,
                cause: outcome.cause(&task.obligation).map(Cause::as_str),
                trace: outcome.trace.as_ref().map(TraceJson::from),
                states_searched: outcome.states_searched,
                interrupted: outcome.interruption.map(Interruption::as_str),
                found_script: outcome.found_script.as_deref(),
                cached: outcome.is_cached,
                millis,
            },
        )
    });
    let properties =
        runs.iter().flat_map(|run| run.properties().into_iter().map(move |it| of_project(run, property(&it))));
    entries(out, runs, entry, properties.collect())
}

fn property(PropertyResult { machine, label, source, standing, missing, .. }: &PropertyResult) -> Value {
    json!({ "component": machine, "name": &**label, "from": source.as_deref(), "status": standing.as_str(), "needs": missing })
}

fn counterexample(found: &Counterexample) -> Value {
    let values = found
        .bindings
        .iter()
        .map(|binding| json!({ "role": binding.role.as_str(), "name": binding.name, "value": binding.value }));
    json!({
        "confirmed": found.is_confirmed(),
        "values": Vec::from_iter(values),
        "false": spell(&found.failing),
        "unchecked": found.unconfirmed,
    })
}

/// One obligation a line, so that line-based tools work on it too.
fn entries(
    out: &mut dyn Write,
    runs: &[Run],
    entries: impl Iterator<Item = impl Serialize>,
    properties: Vec<Value>,
) -> io::Result<()> {
    if runs.iter().all(|run| run.project.is_none()) {
        return Ok(());
    }
    write!(out, r#"{{"format":{FORMAT},"obligations":["#)?;
    for (index, entry) in entries.enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &entry)?;
    }
    write!(out, "\n],")?;
    if !properties.is_empty() {
        write!(out, "\"properties\":{},", Value::from(properties))?;
    }
    if runs.iter().any(|run| run.is_interrupted) {
        write!(out, "\"interrupted\":true,")?;
    }
    if let Some(skipped) = skipped_components(runs) {
        write!(out, "\"skipped_components\":{skipped},")?;
    }
    if let Some(assumptions) = assumptions(runs) {
        write!(out, "\"assumptions\":{assumptions},")?;
    }
    write!(out, "\"coverage\":{},", coverage(runs))?;
    writeln!(out, "\"diagnostics\":{}}}", diagnostics(runs))
}

pub fn check(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let components = runs.iter().flat_map(|run| {
        run.project.iter().flat_map(Project::components).map(move |component| {
            let kind = if component.as_machine().is_some() { "machine" } else { "context" };
            of_project(run, json!({ "name": component.name(), "kind": kind, "place": Place::from(component.place()) }))
        })
    });
    let components = Value::from_iter(components);
    let mut document = json!({ "format": FORMAT, "components": components, "diagnostics": diagnostics(runs) });
    if let Some(skipped) = skipped_components(runs) {
        document["skipped_components"] = skipped;
    }
    writeln!(out, "{document}")
}

/// The axioms of theories, or `None` if there are none.
pub fn assumptions(runs: &[Run]) -> Option<Value> {
    let all = runs.iter().flat_map(|run| {
        crate::assumptions::of(run).into_iter().map(move |(axiom, place)| {
            let (theory, name, place) = (&*axiom.component, &*axiom.label, Place::from(&place));
            of_project(run, json!({ "theory": theory, "name": name, "formula": spell(&axiom.term), "place": place }))
        })
    });
    Some(Vec::from_iter(all)).filter(|all| !all.is_empty()).map(Value::from)
}

/// `None` if there are none.
pub fn skipped_components(runs: &[Run]) -> Option<Value> {
    let all = runs.iter().flat_map(|run| run.skipped().iter().map(move |it| of_project(run, skipped_component(it))));
    Some(Vec::from_iter(all)).filter(|all| !all.is_empty()).map(Value::from)
}

pub fn skipped_component(skipped: &SkippedComponent) -> Value {
    json!({
        "name": skipped.name,
        "kind": skipped.kind(),
        "place": Place::from(&skipped.place),
        "reason": skipped.reason.as_str(),
        "needs": if let SkipReason::Dependency(_, name) = &skipped.reason { Some(name) } else { None },
    })
}

pub fn coverage(runs: &[Run]) -> Value {
    let of_run = |run: &Run| {
        let Coverage { obligations, left_out, deadlock_off, .. } = Coverage::of(std::slice::from_ref(run));
        let mut counts = json!({ "obligations": obligations, "left_out": left_out, "deadlock_off": deadlock_off });
        if !run.skipped().is_empty() {
            counts["skipped_components"] = json!(run.skipped().len());
        }
        of_project(run, counts)
    };
    let mut total = json!(Coverage::of(runs));
    if runs.len() > 1 {
        total["projects"] = runs.iter().filter(|run| run.project.is_some()).map(of_run).collect();
    }
    total
}

fn diagnostics(runs: &[Run]) -> Value {
    let all = runs.iter().flat_map(|run| run.diagnostics.iter().map(move |diagnostic| (run, diagnostic)));
    Value::from_iter(all.map(|(run, diagnostic)| {
        let fields = json!({
            "severity": word(diagnostic.severity),
            "message": diagnostic.message,
            "place": Place::from(&diagnostic.place),
            "notes": diagnostic.notes,
            "help": diagnostic.mend,
        });
        of_project(run, fields)
    }))
}

fn of_project(run: &Run, mut fields: Value) -> Value {
    if let Some(name) = &run.name {
        fields["project"] = json!(name);
    }
    fields
}

fn spell(term: &Term) -> String {
    print_term(term, Notation::Rodin)
}
