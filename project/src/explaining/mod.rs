//! What every front end says of one failure: its goal, the evidence, the cause and what to do next.

pub mod advice;
mod scripts;
pub mod trace;

use maquette_pog::Obligation;
use maquette_syntax::{Notation, in_ascii, print_term};

pub use self::scripts::failing_step;
use crate::{Counterexample, Outcome, Project, Task, Trace};

/// In characters. The `DEAD` of a large machine would fill many pages.
const LONGEST_LINE: usize = 1000;

pub type Attempt<'a> = (&'a Task, &'a Outcome);

/// Where the advice is read. Each has its own way to a script or an invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Front {
    Shell,
    Editor,
}

/// The run that a failure is part of.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub project: Option<&'a Project>,
    /// They include those of the same machine that have a trace.
    pub tasks: &'a [Task],
    pub outcomes: &'a [Outcome],
    pub front: Front,
}

/// `same_trace_as` names an obligation under which the reader has seen this one's trace.
pub fn lines(run: Surroundings, attempt: Attempt, same_trace_as: Option<&str>, notation: Notation) -> Vec<String> {
    let (obligation, outcome) = (&attempt.0.obligation, attempt.1);
    let respell = |text: &str| if notation == Notation::Ascii { in_ascii(text) } else { text.into() };
    let row = |(heading, text): &(&str, String)| format!("  {heading:9}  {}", respell(text));
    let mut lines = Vec::from_iter((run.front == Front::Shell).then(|| format!("at    {}", obligation.place)));
    lines.push(format!("goal  {}", print_term(&obligation.goal, notation)));
    if let Some(trace) = &outcome.trace {
        match same_trace_as {
            Some(title) => lines.push(format!("trace the same as for {title}")),
            None => {
                lines.push("trace".into());
                lines.extend(trace::lines(trace, notation).iter().map(|line| format!("  {line}")));
            }
        }
        lines.extend(failing_part(attempt).iter().map(|(heading, text)| format!("{heading:5} {}", respell(text))));
    } else {
        lines.extend(outcome.verdict.reason().map(|reason| format!("why   {}", respell(reason))));
        if let Some(found) = outcome.counterexample() {
            lines.push(if found.is_confirmed() { "counterexample" } else { "unconfirmed counterexample" }.into());
            lines.extend(found.rows().iter().map(row));
        }
    }
    if same_trace_as.is_none() {
        lines.extend(advice::sentences(run, attempt));
    }
    lines.iter().map(|line| abridged(printable(line))).collect()
}

/// The rows that say which part of the goal is false, if that is known of the trace's own values.
pub fn failing_part((task, outcome): Attempt) -> Vec<(&'static str, String)> {
    match (outcome.counterexample(), &outcome.trace) {
        (Some(found), Some(trace))
            if found.failing != task.obligation.goal && agrees(found, trace, &task.obligation) =>
        {
            found.rows().into_iter().filter(|(heading, _)| matches!(*heading, "false" | "where")).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether the trace ends with the counterexample's values, and those are all that its failing part depends on.
fn agrees(found: &Counterexample, trace: &Trace, obligation: &Obligation) -> bool {
    let Some(last) = trace.steps.last().filter(|_| obligation.temporal_proof().is_none()) else { return false };
    let before = trace.steps.iter().rev().nth(usize::from(advice::final_event(obligation, trace).is_some()));
    let has =
        |values: &[(String, String)], name: &str, value: &str| values.iter().any(|(n, v)| n == name && v == value);
    let are_the_same = found.bindings.iter().all(|binding| {
        let values = match binding.role.as_str() {
            "where" => return true,
            "set" => Some(&trace.sets),
            "constant" => Some(&trace.constants),
            "state" => before.and_then(|step| step.state.as_ref()),
            "parameter" => Some(&last.parameters),
            "after" => last.state.as_ref(),
            _ => None,
        };
        values.is_some_and(|values| has(values, &binding.name, &binding.value))
    });
    let is_given = |name: &str| {
        let (unprimed, is_after) = name.strip_suffix('\'').map_or((name, false), |unprimed| (unprimed, true));
        has(&trace.constants, name, name)
            || found.bindings.iter().any(|it| it.name == unprimed && (it.role.as_str() == "after") == is_after)
    };
    are_the_same && found.failing.free_variables().iter().all(|variable| is_given(variable.name.as_str()))
}

fn abridged(line: String) -> String {
    match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{} ... (JSON gives it in full)", &line[..end]),
        None => line,
    }
}

/// A name as one line that cannot upset a terminal: Rodin allows line breaks in labels.
pub fn printable(name: &str) -> String {
    name.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// "1 error", "2 errors"
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
