//! Verdicts as diagnostics, as marks on lines, and as counts.

use std::path::Path;

use gen_lsp_types::{InlayHint, InlayHintParams};
use maquette_pog::Kind;
use maquette_project::explaining::{counted, failing_step};
use maquette_project::{SkipReason, SkippedComponent, Verdict};
use maquette_syntax::{Diagnostic, Severity};
use serde::Serialize;

use super::{Context, Desk};
use crate::proving::{Ledger, Progress, Run, Stage};
use crate::snapshot::name_of;

/// From the least pressing to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Proved,
    /// It is not discharged, and need not be.
    Optional,
    Pending,
    Open,
    Refuted,
}

impl State {
    pub fn of(ledger: &Ledger, progress: &Progress, at: usize) -> Self {
        match progress.outcomes.get(at).and_then(Option::as_ref) {
            None => Self::Pending,
            Some(outcome) if outcome.verdict.is_discharged() => Self::Proved,
            Some(_) if !ledger.entries[at].task.is_required => Self::Optional,
            Some(outcome) if matches!(outcome.verdict, Verdict::Refuted { .. }) => Self::Refuted,
            Some(_) => Self::Open,
        }
    }
}

#[derive(Serialize)]
pub struct Mark {
    line: u32,
    state: State,
    proved: usize,
    pending: usize,
    total: usize,
    #[serde(skip)]
    end: gen_lsp_types::Position,
}

pub fn marks(desk: &Desk, path: &Path, ledger: &Ledger, progress: &Progress) -> Vec<Mark> {
    let (text, lines) = (desk.text(path), ledger.lines.get(&name_of(path)));
    let mark = |(&number, marked): (&usize, &Vec<usize>)| {
        let states = Vec::from_iter(marked.iter().map(|&at| State::of(ledger, progress, at)));
        let (count, end) =
            (|state| states.iter().filter(|&&it| it == state).count(), text.position(text.line(number).end));
        let state = states.iter().copied().max().unwrap_or(State::Pending);
        Mark {
            line: end.line,
            state,
            proved: count(State::Proved),
            pending: count(State::Pending),
            total: states.len(),
            end,
        }
    };
    lines.into_iter().flatten().map(mark).collect()
}

/// Of the whole project.
#[derive(Serialize)]
pub struct Counts {
    pub total: usize,
    proved: usize,
    optional: usize,
    pub pending: usize,
    open: usize,
    refuted: usize,
    errors: usize,
    skipped: usize,
    pub done: bool,
}

impl Counts {
    pub fn of(run: &Run, progress: &Progress) -> Self {
        let states = Vec::from_iter((0..run.ledger().entries.len()).map(|at| State::of(run.ledger(), progress, at)));
        let count = |state| states.iter().filter(|&&it| it == state).count();
        let broken =
            progress.outcomes.iter().flatten().filter(|it| it.broken_script.is_some() && it.verdict.is_discharged());
        Self {
            total: states.len(),
            proved: count(State::Proved),
            optional: count(State::Optional),
            pending: count(State::Pending),
            open: count(State::Open),
            refuted: count(State::Refuted),
            errors: run.snapshot.diagnostics.iter().filter(|it| it.is_error()).count() + broken.count(),
            skipped: run.snapshot.project.as_ref().map_or(0, |project| project.skipped().len()),
            done: progress.stage == Stage::Done,
        }
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} of {} proved", self.proved, self.total)?;
        if self.errors > 0 { write!(f, ", but there are errors") } else { Ok(()) }
    }
}

/// For a component that has no verdicts through no fault of its own.
pub fn skipping(skipped: &SkippedComponent) -> Option<Diagnostic> {
    let message = format!("`{}` is not proved: {}", skipped.name, skipped.reason);
    (!matches!(skipped.reason, SkipReason::Errors | SkipReason::Unread))
        .then(|| Diagnostic::new(Severity::Note, &skipped.place, message))
}

/// Each with the title of its obligation, if it is a verdict.
pub fn diagnostics(ledger: &Ledger, progress: &Progress) -> Vec<(Diagnostic, Option<String>)> {
    let replays = progress.replays.values().filter_map(|it| it.fault.clone());
    let mut all = Vec::from_iter(progress.remarks.iter().cloned().chain(replays).map(|it| (it, None)));
    for (entry, outcome) in ledger.entries.iter().zip(&progress.outcomes) {
        all.extend(outcome.as_ref().and_then(|it| failing_step((&entry.task, it))).map(|it| (it, None)));
        let Some(failure) = progress.failures.get(&entry.title) else { continue };
        let (obligation, verdict) = (&entry.task.obligation, &failure.outcome.verdict);
        let severity = match verdict {
            _ if !entry.task.is_required => Severity::Note,
            Verdict::Refuted { .. } => Severity::Error,
            _ if failure.outcome.trace.is_some() => Severity::Error,
            _ => Severity::Warning,
        };
        let tense = if outcome.is_some() { "is" } else { "was, before the last edit," };
        let remark = if entry.task.is_required { "" } else { " (not required)" };
        let message = format!("{} {tense} {}{remark}: {}", obligation.name, verdict.as_str(), failure.headline);
        let mut found = Diagnostic::new(severity, &entry.subject, &*message);
        found.notes.clone_from(&failure.lines);
        if obligation.kind == Kind::Deadlock {
            found = found.with_mend("if the machine is meant to stop, say when with `stops-when` in maquette.toml");
        }
        // An invariant is far from the event that breaks it, and the user may be at either.
        if let Some(event) =
            entry.event.as_ref().filter(|&it| *it != entry.subject && obligation.kind == Kind::Invariant)
        {
            let echo =
                Diagnostic::new(Severity::Note, event, message).with_related(&entry.subject, "this is the invariant");
            all.push((found.with_related(event, "this is the event"), Some(entry.title.clone())));
            all.push((echo, Some(entry.title.clone())));
        } else {
            all.push((found, Some(entry.title.clone())));
        }
    }
    all
}

impl Context<'_> {
    pub(super) fn inlay_hints(&self, InlayHintParams { range, .. }: InlayHintParams) -> Vec<InlayHint> {
        let (ledger, progress) = (self.ledger(), self.bench.run.progress());
        let hint = |Mark { state, proved, total, end, .. }| {
            let label = match state {
                State::Proved => format!("✓ {total} proved"),
                State::Pending => format!("… {}", counted(total, "obligation")),
                _ => format!("✗ {proved} of {total} proved"),
            };
            InlayHint::new(end, label.into(), None, None, None, Some(true), None, None)
        };
        let all = marks(&self.desk, &self.document.path, ledger, &progress).into_iter();
        all.filter(|mark| (range.start.line..=range.end.line).contains(&mark.line)).map(hint).collect()
    }
}
