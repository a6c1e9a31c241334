//! The steps taken on one obligation, and the script that they make.

use maquette_pog::Obligation;
use maquette_project::{Project, Verdict};
use maquette_provers::Failure;
use maquette_provers::script::{Goal, ProofState, Script};
use maquette_syntax::{Diagnostic, Source};

/// The name of the source that typed text has.
pub(crate) const TYPED: &str = "input";

/// Branches below this depth are written without dashes, since scripts may nest only so far.
const MOST_LEVELS: usize = 20;

pub(crate) struct Attempt {
    obligation: Obligation,
    start: ProofState,
    taken: Vec<Taken>,
    /// Steps that were undone or not reached, the next one last.
    pub(crate) pending: Vec<String>,
    /// Whether the script in the project's file is this very proof.
    pub(crate) is_saved: bool,
    /// Whether the finished proof rests on a solver's word.
    pub(crate) is_trusted: bool,
}

struct Taken {
    text: String,
    /// How many goals took the place of the first. `None` if the step may have touched others.
    branches: Option<usize>,
    after: ProofState,
}

pub(crate) fn parse(text: &str) -> Result<Script, Diagnostic> {
    Script::parse(&Source::new(TYPED, text))
}

impl Attempt {
    pub(crate) fn new(obligation: &Obligation) -> Self {
        let start = ProofState::new(obligation);
        Self {
            obligation: obligation.clone(),
            start,
            taken: Vec::new(),
            pending: Vec::new(),
            is_saved: false,
            is_trusted: false,
        }
    }

    pub(crate) fn state(&self) -> &ProofState {
        self.taken.last().map_or(&self.start, |taken| &taken.after)
    }

    pub(crate) fn goal(&self) -> Option<&Goal> {
        self.state().goals().next()
    }

    /// The kernel has then accepted the proof.
    pub(crate) fn is_finished(&self) -> bool {
        self.goal().is_none()
    }

    pub(crate) fn steps(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.taken.iter().map(|taken| taken.text.as_str())
    }

    /// A step that fails changes nothing.
    pub(crate) fn take(&mut self, text: &str, project: &Project) -> Result<(), Diagnostic> {
        let (script, mut after) = (parse(text)?, self.state().clone());
        let text = after.record(&script, project.scripts().tactics(), project.effort()).map_err(|e| e.diagnostic)?;
        let refuse = |message: String| Diagnostic::error(&Source::new(TYPED, &*text).whole(), message);
        let verdict = after.theorem().map(|theorem| Ok(project.judge(&theorem?, &self.obligation)));
        let verdict = verdict.transpose().map_err(|failure: Failure| refuse(failure.to_string()))?;
        if let Some(reason) = verdict.as_ref().and_then(Verdict::reason) {
            return Err(refuse(reason.into()));
        }
        self.is_trusted = verdict == Some(Verdict::Trusted);
        let is_local =
            matches!(&script.steps()[..], [only] if only.split([' ', '\t', '\n', '(']).next() != Some("all"));
        let branches = is_local.then(|| after.goals().len() + 1 - self.state().goals().len());
        self.taken.push(Taken { text, branches, after });
        self.is_saved = false;
        Ok(())
    }

    /// Drops the last step if it left every goal as it was, as a `try` may.
    pub(crate) fn forget_idle_step(&mut self) -> bool {
        let Some(last) = self.taken.pop() else { return false };
        let is_idle = last.after.goals().map(std::ptr::from_ref).eq(self.state().goals().map(std::ptr::from_ref));
        self.taken.extend((!is_idle).then_some(last));
        is_idle
    }

    pub(crate) fn undo(&mut self) -> bool {
        let Some(last) = self.taken.pop() else { return false };
        self.pending.push(last.text);
        self.is_saved = false;
        true
    }

    /// Takes at most this many pending steps. One that fails stays pending.
    pub(crate) fn redo(&mut self, most: usize, project: &Project) -> Result<(), Diagnostic> {
        for _ in 0..most {
            let Some(text) = self.pending.last().filter(|_| !self.is_finished()).cloned() else { break };
            self.take(&text, project)?;
            self.pending.pop();
        }
        Ok(())
    }

    /// The steps, with a dash for each branch.
    pub(crate) fn script(&self) -> String {
        let as_typed = || self.taken.iter().map(|taken| Some((&*taken.text, taken.branches?))).collect();
        let Some(mut steps) = self.state().explicit_steps().or_else(as_typed) else {
            return self.steps().collect::<Vec<_>>().join("\n");
        };
        steps.reverse();
        branch(&mut steps, 0).join("\n")
    }
}

/// The lines that close one goal. It takes its steps from the end of the list.
fn branch(steps: &mut Vec<(&str, usize)>, level: usize) -> Vec<String> {
    let (mut lines, mut open) = (Vec::new(), 1);
    while open > 0 {
        let Some((text, branches)) = steps.pop() else { break };
        lines.extend(text.lines().map(str::to_owned));
        // After `have`, the main line of the argument goes on at the same depth.
        let side_branches = match branches {
            _ if branches < 2 || level == MOST_LEVELS => 0,
            2 if text.starts_with("have ") => 1,
            all => all,
        };
        for _ in 0..side_branches {
            let inner = branch(steps, level + 1).into_iter().enumerate();
            lines.extend(inner.map(|(index, line)| format!("{} {line}", if index == 0 { '-' } else { ' ' })));
        }
        open = open + branches - side_branches - 1;
    }
    lines
}
