//! The line that sums up a run: what was proved, and then all that qualifies it.

pub use maquette_project::explaining::Attempt;
use maquette_project::{Interruption, Outcome, Standing};
use maquette_syntax::Severity;

use crate::assumptions;
use crate::coverage::Coverage;
use crate::run::Run;
use crate::terminal::counted;

pub const INTERRUPTED: &str = "interrupted";

/// The verdict, unless Ctrl-C left none to give.
pub fn status_word(outcome: &Outcome) -> &'static str {
    if outcome.interruption.is_some() { INTERRUPTED } else { outcome.verdict.as_str() }
}

pub fn is_failure(outcome: &Outcome) -> bool {
    !outcome.verdict.is_discharged() && outcome.interruption.is_none()
}

/// What came of all the projects, in one line.
pub fn conclusion(runs: &[Run]) -> String {
    if runs.iter().all(|run| run.project.is_none()) {
        let errors = counted(runs.iter().map(|run| run.count(Severity::Error)).sum(), "error");
        return format!("Nothing was attempted, because of {errors}.");
    }
    let errors = runs.iter().map(Run::script_errors).sum();
    let faults = (errors > 0).then(|| script_faults(errors));
    let line = Vec::from_iter([outcome(runs)].into_iter().chain(caveats(runs)).chain(faults)).join(" ");
    if runs.len() > 1 { format!("{}: {line}", projects(runs)) } else { line }
}

pub fn outcome(runs: &[Run]) -> String {
    match &Vec::from_iter(runs.iter().flat_map(Run::results))[..] {
        [] if runs.iter().any(|run| run.left_out > 0 || !run.skipped().is_empty()) => {
            "No obligation was attempted.".into()
        }
        [] => "There is nothing to prove.".into(),
        results => verdicts(results),
    }
}

/// Why the outcome says less than it seems to. A whole, clean run has none.
pub fn caveats(runs: &[Run]) -> Vec<String> {
    let coverage = Coverage::of(runs);
    let unproved = runs.iter().any(|run| run.is_attempted).then(|| unproved_properties(runs)).flatten();
    let own = [
        interruption(runs),
        coverage.component_gap(),
        coverage.selection_gap(),
        coverage.deadlock_gap(),
        unproved,
        assumptions::caveat(runs),
    ];
    // What lies between projects belongs to none of them, so only the total speaks of files and warnings.
    let is_total = !matches!(runs, [Run { name: Some(_), .. }]);
    let shared = [coverage.file_gap(), warnings(runs)].into_iter().filter(|_| is_total);
    own.into_iter().chain(shared).flatten().collect()
}

pub fn interruption(runs: &[Run]) -> Option<String> {
    let counts = [Interruption::CutOff, Interruption::NotAttempted].into_iter().filter_map(|fate| {
        let count = runs.iter().flat_map(|run| &run.outcomes).filter(|it| it.interruption == Some(fate)).count();
        (count > 0).then(|| format!("{} {}", counted(count, "obligation"), fate.as_str()))
    });
    runs.iter().any(|run| run.is_interrupted).then(|| match Vec::from_iter(counts).join(", ") {
        counts if counts.is_empty() => "Interrupted before the last checks were over.".into(),
        counts => format!("Interrupted: {counts}."),
    })
}

fn unproved_properties(runs: &[Run]) -> Option<String> {
    let all = Vec::from_iter(runs.iter().flat_map(Run::properties));
    let counts = [Standing::Open, Standing::NotInherited, Standing::Unchecked].into_iter().filter_map(|standing| {
        let count = all.iter().filter(|property| property.standing == standing).count();
        (count > 0).then(|| format!("{count} {}", standing.as_str()))
    });
    let counts = Vec::from_iter(counts);
    (!counts.is_empty()).then(|| format!("Temporal properties: {}.", counts.join(", ")))
}

fn warnings(runs: &[Run]) -> Option<String> {
    match runs.iter().map(|run| run.count(Severity::Warning)).sum() {
        0 => None,
        1 => Some("There is 1 warning.".into()),
        count => Some(format!("There are {count} warnings.")),
    }
}

pub fn script_faults(count: usize) -> String {
    format!("The scripts have {}.", counted(count, "error"))
}

pub fn projects(runs: &[Run]) -> String {
    match runs.iter().filter(|run| run.project.is_none()).count() {
        0 => counted(runs.len(), "project"),
        faulty => format!("{}, {faulty} of them ill formed", counted(runs.len(), "project")),
    }
}

pub fn count(results: &[Attempt], verdict: &str) -> usize {
    results.iter().filter(|(_, outcome)| status_word(outcome) == verdict).count()
}

fn verdicts(results: &[Attempt]) -> String {
    let tally = |results: &[Attempt], verdicts: &[&str]| {
        let counts = verdicts.iter().map(|verdict| (count(results, verdict), verdict)).filter(|(count, _)| *count > 0);
        Vec::from_iter(counts.map(|(count, verdict)| format!("{count} {verdict}"))).join(" and ")
    };
    let left = results.iter().copied().filter(|(_, outcome)| is_failure(outcome));
    let (required, optional): (Vec<_>, Vec<_>) = left.partition(|(task, _)| task.is_required);
    let failures = |results| tally(results, &["refuted", "open"]);
    let left = match (required.len(), optional.len()) {
        (_, 0) => failures(&required),
        (0, _) => format!("{}, but not required", failures(&optional)),
        (_, more) => format!("{}, and {more} more not required", failures(&required)),
    };
    let proved = format!("Proved {} of {}", count(results, "proved"), counted(results.len(), "obligation"));
    let parts = [proved, tally(results, &["trusted"]), left];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("; ") + "."
}
