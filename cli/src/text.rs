//! Results for people to read.

use std::io::{self, Write};
use std::slice;

use ariadne::Color;
use maquette_kernel::Term;
use maquette_pog::Obligation;
use maquette_project::{Project, PropertyResult, Standing, Task};
use maquette_repl::spelling::respelled;
use maquette_syntax::{Severity, print_term};

use crate::coverage::Coverage;
use crate::run::Run;
use crate::status::Status;
use crate::summary::{Attempt, INTERRUPTED, caveats, conclusion, count, outcome, projects, script_faults};
use crate::terminal::{Palette, counted, notation, printable};
use crate::{assumptions, failures, skipping};

pub fn check(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let faulty = runs.iter().filter(|run| run.count(Severity::Error) > 0).count();
    let total = if faulty == 0 { "no errors".into() } else { format!("{faulty} with errors") };
    let total = qualified(format!("{}: {total}", counted(runs.len(), "project")), runs);
    each_project(out, runs, &total, |out, run, project| match run.script_errors() {
        0 => writeln!(out, "{}", qualified(components(project), slice::from_ref(run))),
        errors if run.name.is_some() || !run.skipped().is_empty() => writeln!(out, "{}", qualified_faults(errors, run)),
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
    each_project(out, runs, &total, |out, run, _| assumptions::list(out, run).and_then(|()| verdicts(out, run)))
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

/// The count of errors in the scripts, and on a line below it that of any skipped components.
fn qualified_faults(errors: usize, run: &Run) -> String {
    let gap = Coverage::of(slice::from_ref(run)).component_gap();
    Vec::from_iter([script_faults(errors)].into_iter().chain(gap)).join("\n")
}

/// Each of several projects has a heading, and the total comes last.
fn each_project(
    out: &mut dyn Write,
    runs: &[Run],
    total: &str,
    body: impl Fn(&mut dyn Write, &Run, &Project) -> io::Result<()>,
) -> io::Result<()> {
    let body = |out: &mut dyn Write, run: &Run, project: &Project| {
        skipping::list(out, project.skipped()).and_then(|()| body(out, run, project))
    };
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
    let verdict = if project.skipped().is_empty() { "no errors" } else { "no errors in these" };
    format!("{} and {}: {verdict}", counted(contexts, "context"), counted(machines, "machine"))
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
    let (results, errors) = (&run.results()[..], run.script_errors());
    let (palette, stated) = (Palette::of(&io::stdout()), run.properties());
    if !results.is_empty() {
        table(out, results)?;
    }
    properties(out, &stated)?;
    failures::write(out, run, palette)?;
    let (alone, gap) = (slice::from_ref(run), if results.is_empty() && stated.is_empty() { "" } else { "\n" });
    let line = [vec![outcome(alone)], caveats(alone)].concat().join(" ");
    writeln!(out, "{gap}{}", palette.paint(line, colour(run.is_done() && run.skipped().is_empty(), alone)))?;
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
    let columns = Vec::from_iter(["proved", "trusted", "refuted", "open", INTERRUPTED].into_iter().filter(is_shown));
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

pub fn title(obligation: &Obligation) -> String {
    printable(&format!("{}/{}", obligation.component, obligation.name))
}

fn spell(term: &Term) -> String {
    print_term(term, notation())
}
