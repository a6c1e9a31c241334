//! The failures of a run as text, the most pressing first.

use std::io::{self, Write};

use ariadne::Color;
use maquette_pog::Kind;
use maquette_project::explaining::{self, advice};
use maquette_project::{SETTINGS_FILE, Trace};

use crate::run::Run;
use crate::summary::{Attempt, is_failure};
use crate::terminal::{Palette, counted, notation};
use crate::text::title;

pub fn write(out: &mut dyn Write, run: &Run, palette: Palette) -> io::Result<()> {
    let failures = run.results().into_iter().filter(|(_, outcome)| is_failure(outcome));
    let (mut required, optional): (Vec<_>, Vec<_>) = failures.partition(|(task, _)| task.is_required);
    required.sort_by_key(|(_, outcome)| outcome.trace.is_none());
    let mut shown: Vec<(&Trace, String)> = Vec::new();
    for &(task, outcome) in &required {
        writeln!(out, "\n{}", heading((task, outcome), palette))?;
        let earlier = shown.iter().find(|(trace, _)| Some(*trace) == outcome.trace.as_ref());
        for line in
            explaining::lines(run.surroundings(), (task, outcome), earlier.map(|(_, title)| title.as_str()), notation())
        {
            writeln!(out, "  {line}")?;
        }
        if let (None, Some(trace)) = (earlier, &outcome.trace) {
            shown.push((trace, title(&task.obligation)));
        }
    }
    if let Some((task, _)) = required.iter().find(|(task, _)| task.obligation.kind == Kind::Deadlock) {
        how_to_stop(out, &task.obligation.component)?;
    }
    if !optional.is_empty() {
        writeln!(out)?;
    }
    optional.iter().try_for_each(|&attempt| writeln!(out, "{}{}", heading(attempt, palette), gist(attempt)))
}

/// The verdict and the name.
pub fn heading((task, outcome): Attempt, palette: Palette) -> String {
    let (colour, remark) = if task.is_required { (Color::Red, "") } else { (Color::Yellow, " (not required)") };
    format!("{} {}{remark}", palette.paint(outcome.verdict.as_str(), colour), title(&task.obligation))
}

/// Only a `DEAD` is ever not required.
fn gist((task, outcome): Attempt) -> String {
    match (&outcome.trace, outcome.cause(&task.obligation)) {
        (Some(trace), _) => {
            format!(": it stops after {}; --deadlock require shows the run", counted(trace.steps.len(), "step"))
        }
        (None, Some(cause)) => format!(": {}", advice::headline(cause)),
        (None, None) => String::new(),
    }
}

pub fn how_to_stop(out: &mut dyn Write, machine: &str) -> io::Result<()> {
    let is_bare_key = machine.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    let key = if is_bare_key { machine.into() } else { serde_json::to_string(machine)? };
    writeln!(out, "\nDEAD says that some event is enabled; in a refinement, whenever an abstract one is.")?;
    writeln!(out, "If a machine is meant to stop, say when in the project's {SETTINGS_FILE}:\n")?;
    writeln!(out, "  [machines.{key}]\n  stops-when = 'PREDICATE'   # or: deadlock = 'off'")
}
