//! Results for people to read.

use std::io::{self, Write};
use std::slice;

use ariadne::Color;
use maquette_kernel::Term;
use maquette_pog::{Kind, Obligation};
use maquette_project::{Project, PropertyResult, SETTINGS_FILE, Standing, Task};
use maquette_repl::spelling::{in_ascii, is_ascii, respelled};
use maquette_syntax::{Notation, Severity, print_term};

use crate::run::Run;
use crate::status::Status;
use crate::summary::{Attempt, caveats, conclusion, count, outcome, projects, script_faults};
use crate::terminal::{Palette, counted, printable};

pub fn check(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let faulty = runs.iter().filter(|run| run.count(Severity::Error) > 0).count();
    let total = if faulty == 0 { "no errors".into() } else { format!("{faulty} with errors") };
    let total = qualified(format!("{}: {total}", counted(runs.len(), "project")), runs);
    each_project(out, runs, &total, |out, run, project| match run.count(Severity::Error) {
        0 => writeln!(out, "{}", qualified(components(project), slice::from_ref(run))),
        errors if run.name.is_some() => writeln!(out, "{}", script_faults(errors)),
        _ => Ok(()),
    })
}

pub fn obligations(out: &mut dyn Write, runs: &[Run], in_full: bool) -> io::Result<()> {
    let count = counted(runs.iter().map(|run| run.tasks.len()).sum(), "obligation");
    let total = qualified(format!("{}: {count}", projects(runs)), runs);
    each_project(out, runs, &total, |out, run, _| list(out, run, in_full))
}

pub fn proofs(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let colour = colour(crate::run::status(runs) == Status::Discharged, runs);
    let total = Palette::of(&io::stdout()).paint(conclusion(runs), colour);
    each_project(out, runs, &total, |out, run, _| verdicts(out, run))
}

fn colour(is_discharged: bool, runs: &[Run]) -> Color {
    match is_discharged {
        false => Color::Red,
        true if caveats(runs).is_empty() => Color::Green,
        true => Color::Yellow,
    }
}

/// A count, with any caveats on a line below it.
fn qualified(count: String, runs: &[Run]) -> String {
    match &caveats(runs)[..] {
        [] => count,
        caveats => format!("{count}\n{}", caveats.join(" ")),
    }
}

/// Each of several projects has a heading, and the total comes last.
fn each_project(
    out: &mut dyn Write,
    runs: &[Run],
    total: &str,
    body: impl Fn(&mut dyn Write, &Run, &Project) -> io::Result<()>,
) -> io::Result<()> {
    for run in runs {
        let Some(name) = &run.name else {
            run.project.iter().try_for_each(|project| body(out, run, project))?;
            continue;
        };
        writeln!(out, "{}", Palette::of(&io::stdout()).paint(format!("== {} ==", printable(name)), Color::Cyan))?;
        match &run.project {
            Some(project) => body(out, run, project)?,
            None => writeln!(out, "The project has {}.", counted(run.count(Severity::Error), "error"))?,
        }
        writeln!(out)?;
    }
    if runs.len() > 1 { writeln!(out, "{total}") } else { Ok(()) }
}

fn components(project: &Project) -> String {
    let machines = project.components().iter().filter(|component| component.as_machine().is_some()).count();
    let contexts = project.components().len() - machines;
    format!("{} and {}: no errors", counted(contexts, "context"), counted(machines, "machine"))
}

fn list(out: &mut dyn Write, run: &Run, in_full: bool) -> io::Result<()> {
    let turnstile = respelled("⊢");
    for Task { obligation, .. } in &run.tasks {
        if !in_full {
            writeln!(out, "{}  {turnstile} {}", title(obligation), spell(&obligation.goal))?;
            continue;
        }
        writeln!(out, "{}  ({})", title(obligation), printable(&obligation.place.to_string()))?;
        let labels = obligation.hypotheses().map(|h| printable(&format!("{}/{}", h.component, h.label)));
        let width = labels.clone().map(|label| label.chars().count()).max().unwrap_or(0);
        for (label, hypothesis) in labels.zip(obligation.hypotheses()) {
            writeln!(out, "  {label:width$}  {}", spell(&hypothesis.term))?;
        }
        writeln!(out, "  {turnstile} {}\n", spell(&obligation.goal))?;
    }
    writeln!(out, "{}", qualified(counted(run.tasks.len(), "obligation"), slice::from_ref(run)))
}

fn verdicts(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    let (results, errors) = (&run.results()[..], run.count(Severity::Error));
    let (palette, stated) = (Palette::of(&io::stdout()), run.properties());
    if !results.is_empty() {
        table(out, results)?;
    }
    properties(out, &stated)?;
    let left: Vec<_> = results.iter().copied().filter(|(_, outcome)| !outcome.verdict.is_discharged()).collect();
    for &attempt in &left {
        undischarged(out, attempt, palette)?;
    }
    if let Some((task, _)) = left.iter().find(|(task, _)| task.obligation.kind == Kind::Deadlock) {
        how_to_stop(out, &task.obligation.component)?;
    }
    let (alone, gap) = (slice::from_ref(run), if results.is_empty() && stated.is_empty() { "" } else { "\n" });
    let line = [vec![outcome(alone)], caveats(alone)].concat().join(" ");
    writeln!(out, "{gap}{}", palette.paint(line, colour(left.iter().all(|(task, _)| !task.is_required), alone)))?;
    if errors > 0 {
        writeln!(out, "{}", palette.paint(script_faults(errors), Color::Red))?;
    }
    Ok(())
}

pub fn by_component<'a, 'b>(results: &'a [Attempt<'b>]) -> impl Iterator<Item = &'a [Attempt<'b>]> {
    // A context and a machine may have one name, but each has a string of its own.
    results.chunk_by(|a, b| std::sync::Arc::ptr_eq(&a.0.obligation.component, &b.0.obligation.component))
}

fn table(out: &mut dyn Write, results: &[Attempt]) -> io::Result<()> {
    let mut rows: Vec<_> =
        by_component(results).map(|group| (printable(&group[0].0.obligation.component), group)).collect();
    if rows.len() > 1 {
        rows.push(("total".into(), results));
    }
    let heading = "component";
    let width = rows.iter().map(|(name, _)| name.chars().count()).fold(heading.len(), usize::max);
    let is_shown = |verdict: &&str| matches!(*verdict, "proved" | "open") || count(results, verdict) > 0;
    let columns = Vec::from_iter(["proved", "trusted", "refuted", "open"].into_iter().filter(is_shown));
    writeln!(out, "{heading:width$}  obligations  {}", columns.join("  "))?;
    for (name, group) in rows {
        write!(out, "{name:width$}  {:11}", group.len())?;
        columns.iter().try_for_each(|verdict| write!(out, "  {:1$}", count(group, verdict), verdict.len()))?;
        writeln!(out)?;
    }
    Ok(())
}

fn properties(out: &mut dyn Write, all: &[PropertyResult]) -> io::Result<()> {
    let titles = Vec::from_iter(all.iter().map(|it| printable(&format!("{}/{}", it.machine, it.label))));
    let heading = "property";
    let Some(width) = titles.iter().map(|title| title.chars().count().max(heading.len())).max() else { return Ok(()) };
    writeln!(out, "\n{heading:width$}  status")?;
    titles.iter().zip(all).try_for_each(|(title, it)| writeln!(out, "{title:width$}  {}", printable(&standing(it))))
}

/// Whether a property holds, where it comes from, and what it waits for.
pub fn standing(PropertyResult { standing, source, missing, .. }: &PropertyResult) -> String {
    let source = match (source, standing) {
        (None, _) => String::new(),
        (Some(source), Standing::NotInherited) => format!(" from {source}"),
        (Some(source), _) => format!(", from {source}"),
    };
    let needs = match &missing[..] {
        [] => String::new(),
        [only] => format!(": it needs {only}"),
        [first, rest @ ..] => format!(": it needs {first} and {} more", rest.len()),
    };
    format!("{}{source}{needs}", standing.as_str())
}

fn undischarged(out: &mut dyn Write, (task, outcome): Attempt, palette: Palette) -> io::Result<()> {
    let (obligation, verdict) = (&task.obligation, outcome.verdict.as_str());
    let (colour, remark) = if task.is_required { (Color::Red, "") } else { (Color::Yellow, " (not required)") };
    writeln!(out, "\n{} {}{remark}", palette.paint(verdict, colour), title(obligation))?;
    explanation((task, outcome), notation()).iter().try_for_each(|line| writeln!(out, "  {line}"))
}

/// Lines that give an obligation's place, its goal, and why it is not proved.
pub fn explanation((Task { obligation, .. }, outcome): Attempt, notation: Notation) -> Vec<String> {
    let respell = |text: &str| if notation == Notation::Ascii { in_ascii(text) } else { text.into() };
    let mut lines =
        vec![format!("at    {}", obligation.place), format!("goal  {}", print_term(&obligation.goal, notation))];
    lines.extend(outcome.verdict.reason().map(|reason| format!("why   {}", respell(reason))));
    if let Some(found) = outcome.counterexample() {
        lines.push(if found.is_confirmed() { "counterexample" } else { "unconfirmed counterexample" }.into());
        lines.extend(found.rows().iter().map(|(heading, text)| format!("  {heading:9}  {}", respell(text))));
        lines.extend(found.caveat().map(String::from));
    }
    lines.iter().map(|line| abridged(printable(line))).collect()
}

/// In characters. The `DEAD` of a large machine would fill many pages.
const LONGEST_LINE: usize = 1000;

fn abridged(line: String) -> String {
    match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{} ... (JSON gives it in full)", &line[..end]),
        None => line,
    }
}

fn how_to_stop(out: &mut dyn Write, machine: &str) -> io::Result<()> {
    let is_bare_key = machine.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    let key = if is_bare_key { machine.into() } else { serde_json::to_string(machine)? };
    writeln!(out, "\nDEAD says that some event is enabled; in a refinement, whenever an abstract one is.")?;
    writeln!(out, "If a machine is meant to stop, say when in the project's {SETTINGS_FILE}:\n")?;
    writeln!(out, "  [machines.{key}]\n  stops-when = 'PREDICATE'   # or: deadlock = 'off'")
}

fn title(obligation: &Obligation) -> String {
    printable(&format!("{}/{}", obligation.component, obligation.name))
}

fn spell(term: &Term) -> String {
    print_term(term, notation())
}

fn notation() -> Notation {
    if is_ascii() { Notation::Ascii } else { Notation::Unicode }
}
