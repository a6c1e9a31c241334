//! JUnit XML: a suite for each component, a case for each obligation, and a suite of diagnostics.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use maquette_pog::Hypothesis;
use maquette_project::explaining::advice::headline;
use maquette_project::{SkippedComponent, Verdict};
use maquette_syntax::{Diagnostic, Notation, Place, Severity, print_term};

use super::entries::{Occurrences, TRUSTED, explanation, qualified, remarks};
use super::location::Locator;
use super::xml::{Attribute, Text};
use crate::coverage::Coverage;
use crate::diagnostics::word;
use crate::run::Run;
use crate::summary::{Attempt, interruption, status_word};
use crate::text::by_component;

struct Suite<'a> {
    name: String,
    cases: Vec<Case<'a>>,
}

struct Case<'a> {
    name: String,
    place: Option<&'a Place>,
    /// A verdict, a severity, `interrupted`, `omitted` or `clean`.
    status: &'static str,
    time: Duration,
    mark: Mark,
    message: String,
    details: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Passed,
    Failure,
    Error,
    Skipped,
}

pub fn write(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let mut suites = Vec::from_iter(runs.iter().flat_map(suites).chain(omissions(runs)));
    // Jenkins aborts on a report with no case.
    if suites.is_empty() {
        suites.push(clean_reading());
    }
    let (mut locator, mut names) = (Locator::default(), Occurrences::default());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="maquette" {}>"#, totals(suites.iter().flat_map(|suite| &suite.cases)))?;
    for Suite { name: suite, cases } in &suites {
        let skipped = cases.iter().filter(|case| case.mark == Mark::Skipped).count();
        writeln!(out, r#"  <testsuite name="{}" {} skipped="{skipped}">"#, Attribute(suite), totals(cases.iter()))?;
        for case in cases {
            let name = match names.next(format!("{suite}/{}", case.name)) {
                1 => case.name.clone(),
                number => format!("{} ({number})", case.name),
            };
            write!(out, r#"    <testcase classname="{}" name="{}""#, Attribute(suite), Attribute(&name))?;
            if let Some(location) = case.place.map(|place| locator.locate(place)) {
                write!(out, r#" file="{}""#, Attribute(&location.path.to_string_lossy()))?;
                location.region.iter().try_for_each(|region| write!(out, r#" line="{}""#, region.line()))?;
            }
            write!(out, r#" status="{}" time="{:.3}""#, case.status, case.time.as_secs_f64())?;
            body(out, case)?;
        }
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

/// Ends the start tag, and the element.
fn body(out: &mut dyn Write, case: &Case) -> io::Result<()> {
    let (message, details) = (Attribute(&case.message), Text(&case.details));
    let fault = |tag| format!(r#"<{tag} type="{}" message="{message}">{details}</{tag}>"#, case.status);
    let content = match case.mark {
        Mark::Passed if case.details.is_empty() => return writeln!(out, "/>"),
        Mark::Passed => format!("<system-out>{details}</system-out>"),
        Mark::Failure => fault("failure"),
        Mark::Error => fault("error"),
        Mark::Skipped => format!("<skipped message=\"{message}\"/>\n      <system-out>{details}</system-out>"),
    };
    writeln!(out, ">\n      {content}\n    </testcase>")
}

fn totals<'a>(cases: impl Iterator<Item = &'a Case<'a>> + Clone) -> String {
    let count = |mark| cases.clone().filter(|case| case.mark == mark).count();
    let (failures, errors) = (count(Mark::Failure), count(Mark::Error));
    let time = cases.clone().map(|case| case.time).sum::<Duration>().as_secs_f64();
    format!(r#"tests="{}" failures="{failures}" errors="{errors}" time="{time:.3}""#, cases.count())
}

fn suites(run: &Run) -> Vec<Suite<'_>> {
    let results = run.results();
    let components = by_component(&results).map(|group| Suite {
        name: qualified(run, &group[0].0.obligation.component),
        cases: group.iter().map(|&attempt| of_obligation(run, attempt)).collect(),
    });
    let faults = run.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Note);
    let diagnostics = Suite {
        name: qualified(run, "(diagnostics)"),
        cases: faults.map(|fault| of_diagnostic(fault, run.denies_warnings)).collect(),
    };
    let skipped = Suite { name: qualified(run, "(skipped)"), cases: run.skipped().iter().map(of_skipped).collect() };
    let assumed = Suite { name: qualified(run, "(assumed)"), cases: of_assumptions(run) };
    [diagnostics, skipped, assumed].into_iter().chain(components).filter(|suite| !suite.cases.is_empty()).collect()
}

fn clean_reading<'a>() -> Suite<'a> {
    let (name, status, time, mark) = ("no errors or warnings".into(), "clean", Duration::ZERO, Mark::Passed);
    let case = Case { name, place: None, status, time, mark, message: String::new(), details: String::new() };
    Suite { name: "(diagnostics)".into(), cases: vec![case] }
}

fn omissions<'a>(runs: &[Run]) -> Vec<Suite<'a>> {
    let left_out =
        |run| omission(qualified(run, "(left out)"), Coverage::of(std::slice::from_ref(run)).selection_gap());
    let mut stopped = omission("(interrupted)".into(), interruption(runs));
    // The run fails, though it may have no failure.
    stopped.iter_mut().flat_map(|suite| &mut suite.cases).for_each(|case| case.mark = Mark::Error);
    let unread = omission("(not read)".into(), Coverage::of(runs).file_gap());
    runs.iter().filter_map(left_out).chain(unread).chain(stopped).collect()
}

fn of_assumptions<'a>(run: &Run) -> Vec<Case<'a>> {
    let case = |(axiom, _): (Arc<Hypothesis>, _)| Case {
        name: format!("{}/{}", axiom.component, axiom.label),
        place: None,
        status: "assumed",
        time: Duration::ZERO,
        mark: Mark::Skipped,
        message: "an axiom of a theory, on which the proofs may rest".into(),
        details: print_term(&axiom.term, Notation::Unicode),
    };
    crate::assumptions::of(run).into_iter().map(case).collect()
}

/// A suite whose one skipped case says what the run did not look at.
fn omission<'a>(name: String, gap: Option<String>) -> Option<Suite<'a>> {
    let (gap, status, time, mark) = (gap?, "omitted", Duration::ZERO, Mark::Skipped);
    let case = Case { name: gap.clone(), place: None, status, time, mark, message: gap.clone(), details: gap };
    Some(Suite { name, cases: vec![case] })
}

fn of_obligation<'a>(run: &Run, (task, outcome): Attempt<'a>) -> Case<'a> {
    let status = status_word(outcome);
    let explained = || explanation(run, (task, outcome)).join("\n");
    let evidence = match outcome.trace {
        Some(_) => "there is a trace",
        None => outcome.verdict.reason().unwrap_or("there is a counterexample"),
    };
    let why =
        outcome.cause(&task.obligation).map_or(evidence.into(), |cause| format!("{evidence} ({})", headline(cause)));
    let (mark, message, details) = match outcome.verdict {
        Verdict::Proved => (Mark::Passed, String::new(), String::new()),
        Verdict::Trusted => (Mark::Passed, String::new(), format!("{status}: {TRUSTED}")),
        _ if outcome.interruption.is_some() => (Mark::Skipped, status.into(), String::new()),
        _ if task.is_required => (Mark::Failure, format!("{status}: {why}"), explained()),
        _ => (Mark::Skipped, format!("{status}, but not required: {why}"), explained()),
    };
    let (name, place) = (task.obligation.name.clone(), Some(&task.obligation.place));
    Case { name, place, status, time: outcome.elapsed, mark, message, details }
}

fn of_skipped(skipped: &SkippedComponent) -> Case<'_> {
    let (name, place, message) = (skipped.name.clone(), Some(&skipped.place), skipped.to_string());
    let details = format!("This run is partial. {message}.");
    Case { name, place, status: "omitted", time: Duration::ZERO, mark: Mark::Skipped, message, details }
}

fn of_diagnostic(diagnostic: &Diagnostic, denies_warnings: bool) -> Case<'_> {
    let (place, status) = (&diagnostic.place, word(diagnostic.severity));
    let name = format!("{place}: {}", diagnostic.message);
    Case {
        place: Some(place),
        status,
        time: Duration::ZERO,
        mark: if diagnostic.is_error() || denies_warnings { Mark::Error } else { Mark::Skipped },
        message: format!("{status}: {}", diagnostic.message),
        details: [vec![format!("{status}: {name}")], remarks(diagnostic)].concat().join("\n"),
        name,
    }
}
