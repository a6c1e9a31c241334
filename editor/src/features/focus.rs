//! What is known at the cursor: verdicts in a model, goals in a script, and the run of a trace.

use gen_lsp_types::Position;
use maquette_project::explaining::counted;
use maquette_provers::script::Goal;
use maquette_syntax::{Notation, Place, print_term};
use serde::Serialize;

use super::verdicts::State;
use super::{Answer, Context, Language};

/// Of the failures at one place, so many are explained.
const MOST_EXPLAINED: usize = 10;
/// Of the other obligations, so many are named.
const MOST_NAMED: usize = 30;

#[derive(Serialize)]
pub(super) struct Section {
    pub title: String,
    state: State,
    pub lines: Vec<String>,
}

impl Context<'_> {
    pub(super) fn focus(&self, position: Position) -> Answer<Vec<Section>> {
        Ok(match self.language {
            Language::Model => self.verdicts_at(&self.place(position)),
            Language::Script => self.goals_at(&self.place(position))?,
            Language::Trace => {
                Vec::from_iter(self.bench.run.progress().replays.get(&self.document.path).map(|replayed| {
                    let state = replayed
                        .fault
                        .as_ref()
                        .map_or(State::Proved, |it| if it.is_error() { State::Refuted } else { State::Open });
                    Section { title: replayed.result.clone(), state, lines: replayed.lines.clone() }
                }))
            }
            Language::Other => Vec::new(),
        })
    }

    fn verdicts_at(&self, here: &Place) -> Vec<Section> {
        if let Some(section) = self.why_unproved(here) {
            return vec![section];
        }
        let (ledger, progress) = (self.ledger(), self.bench.run.progress());
        let mut found =
            Vec::from_iter(ledger.at(self.snapshot, here).into_iter().map(|at| (State::of(ledger, &progress, at), at)));
        found.sort_by_key(|&(state, at)| (std::cmp::Reverse(state), at));
        let mut sections = Vec::new();
        for group in found.chunk_by(|a, b| a.0 == b.0) {
            let (state, entries) = (group[0].0, group.iter().map(|&(_, at)| &ledger.entries[at]));
            let failures = entries.clone().filter_map(|entry| Some((entry, progress.failures.get(&entry.title)?)));
            let explained = Vec::from_iter(failures.take(MOST_EXPLAINED).map(|(entry, failure)| {
                let tense = if state == State::Pending { "was" } else { "is" };
                let title = format!(
                    "{} {tense} {}: {}",
                    entry.task.obligation.name,
                    failure.outcome.verdict.as_str(),
                    failure.headline
                );
                Section { title, state, lines: failure.lines.clone() }
            }));
            let word = match state {
                State::Proved => "proved",
                State::Pending => "pending",
                _ => "not proved in all",
            };
            let mut lines = Vec::from_iter(entries.take(MOST_NAMED).map(|entry| entry.task.obligation.name.clone()));
            lines.extend((group.len() > MOST_NAMED).then(|| "…".into()));
            let rest = (explained.len() < group.len()).then(|| Section {
                title: format!("{} {word}", counted(group.len(), "obligation")),
                state,
                lines,
            });
            sections.extend(explained.into_iter().chain(rest));
        }
        sections
    }

    /// For a component that has no verdicts.
    fn why_unproved(&self, here: &Place) -> Option<Section> {
        let is_before = |place: &Place| place.source().file() == self.file() && place.line() <= here.line();
        let name = self.snapshot.survey.components.iter().map(|it| it.name()).rfind(|name| is_before(&name.place))?;
        let reason = match &self.snapshot.project {
            Some(project) => project.skipped().iter().find(|it| it.place == name.place)?.reason.to_string(),
            None => "the project has errors".into(),
        };
        Some(Section {
            title: format!("{} has no verdicts: {reason}", name.text),
            state: State::Pending,
            lines: Vec::new(),
        })
    }

    fn goals_at(&self, here: &Place) -> Answer<Vec<Section>> {
        let Some(visit) = self.visit(here)? else { return Ok(Vec::new()) };
        let (name, count) = (&visit.entry.task.obligation.name, visit.stop.goals.len());
        let fault =
            visit.stop.error.as_ref().filter(|it| !it.is_unfinished).map(|it| &it.diagnostic).or(visit.unread.as_ref());
        let mut sections = Vec::from_iter(fault.map(|fault| Section {
            title: format!("Line {} fails: {}", fault.place.line(), fault.message),
            state: State::Refuted,
            lines: Vec::from_iter(fault.mend.clone()),
        }));
        for (number, goal) in (1..).zip(&visit.stop.goals) {
            let title =
                if count == 1 { format!("Goal of {name}") } else { format!("Goal {number} of {count} of {name}") };
            sections.push(Section { title, state: State::Open, lines: goal_lines(goal, number == 1) });
        }
        if count == 0 {
            sections.push(Section {
                title: format!("No goal of {name} is left here"),
                state: State::Proved,
                lines: Vec::new(),
            });
        }
        Ok(sections)
    }
}

/// Of a later goal, only what steps have brought in.
fn goal_lines(goal: &Goal, is_first: bool) -> Vec<String> {
    let mut shown = goal.worth_showing();
    let hidden = goal.hypotheses().filter(|it| it.label.is_some()).count() - shown.len();
    shown.retain(|it| is_first || it.is_introduced());
    let mut lines = Vec::from_iter((is_first && hidden > 0).then(|| format!("// {hidden} more, which `@` completes")));
    for given in shown {
        let label = goal.label_of(given).unwrap_or_else(|| format!("({})", given.label.as_deref().unwrap_or_default()));
        lines.push(format!("{label} {}", print_term(&given.term, Notation::Unicode)));
    }
    lines.push(format!("⊢ {}", print_term(goal.claim(), Notation::Unicode)));
    lines
}
