//! Proves one snapshot in the background, starting with what was just edited.

mod ledger;
mod replaying;

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use maquette_project::explaining::{self, Front, Surroundings, advice};
use maquette_project::{Memory, Outcome, Project, Task};
use maquette_provers::script::Tour;
use maquette_syntax::{Diagnostic, Notation};

pub use self::ledger::{Entry, Ledger};
pub use self::replaying::Replayed;
use crate::snapshot::{Snapshot, name_of};

/// What is known of an obligation that is not discharged.
pub struct Failure {
    /// The cause in a few words.
    pub headline: &'static str,
    /// The goal, the evidence and the advice.
    pub lines: Vec<String>,
    pub outcome: Outcome,
    /// See [`Entry::fingerprint`].
    fingerprint: u64,
}

/// By the titles of their obligations.
pub type Failures = HashMap<String, Arc<Failure>>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    #[default]
    Proving,
    /// Every obligation has its verdict.
    Tracing,
    Done,
}

#[derive(Default)]
pub struct Progress {
    pub stage: Stage,
    /// For each entry of the ledger, once it is known.
    pub outcomes: Vec<Option<Outcome>>,
    /// Those of an earlier snapshot stay until their obligations have outcomes.
    pub failures: Failures,
    /// Contradictions, and proofs whose obligations are gone.
    pub remarks: Vec<Diagnostic>,
    pub replays: BTreeMap<PathBuf, Replayed>,
    tours: HashMap<(usize, usize), Arc<OnceLock<Tour>>>,
}

pub struct Run {
    pub snapshot: Arc<Snapshot>,
    pub ledger: OnceLock<Ledger>,
    progress: Mutex<Progress>,
}

/// Where the user is at work.
#[derive(Clone, Default)]
pub struct Attention {
    /// The file and the position of the last edit.
    pub edit: Option<(PathBuf, usize)>,
}

impl Run {
    pub fn new(snapshot: Arc<Snapshot>, earlier: Option<&Run>) -> Self {
        let failures = earlier.map(|run| run.progress().failures.clone()).unwrap_or_default();
        Self { snapshot, ledger: OnceLock::new(), progress: Progress { failures, ..Progress::default() }.into() }
    }

    /// Call it without holding the progress.
    pub fn ledger(&self) -> &Ledger {
        self.ledger.get_or_init(|| {
            let ledger = Ledger::of(&self.snapshot);
            self.progress().outcomes = vec![None; ledger.entries.len()];
            ledger
        })
    }

    /// Where the tour of a script is kept, by the position of its entry and the start of its proof.
    pub fn tour(&self, key: (usize, usize)) -> Arc<OnceLock<Tour>> {
        self.progress().tours.entry(key).or_default().clone()
    }

    pub fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `on_news` is told whether the news should not wait for more.
    pub fn carry_out(&self, attention: &Attention, memory: &Memory, on_news: &(dyn Fn(bool) + Sync)) {
        let snapshot = &*self.snapshot;
        if snapshot.stop.is_raised() {
            return;
        }
        let ledger = self.ledger();
        let edited = attention.edit.as_ref().map(|(path, offset)| (name_of(path), *offset));
        let nearness = ledger.nearness(snapshot, edited.as_ref().map(|(file, offset)| (&**file, *offset)));
        let is_trace_edited = attention.edit.as_ref().is_some_and(|(path, _)| crate::snapshot::is_trace(path));
        if is_trace_edited {
            self.replay_traces();
        }
        on_news(true);
        if let Some(project) = &snapshot.project {
            self.prove(project, ledger, &nearness, on_news);
            self.sum_up(project, ledger, memory);
            on_news(true);
            self.trace(project, ledger, &nearness, on_news);
        }
        if !is_trace_edited {
            self.replay_traces();
        }
        if !snapshot.stop.is_raised() {
            self.progress().stage = Stage::Done;
            on_news(true);
        }
    }

    fn prove(&self, project: &Project, ledger: &Ledger, nearness: &[u8], on_news: &(dyn Fn(bool) + Sync)) {
        let mut order = Vec::from_iter(0..ledger.entries.len());
        // What failed before may take seconds again, and what did not is nearly always remembered.
        let earlier = self.progress().failures.clone();
        order.sort_by_key(|&at| (nearness[at].min(1), earlier.contains_key(&ledger.entries[at].title), nearness[at]));
        let tasks = Vec::from_iter(order.iter().map(|&at| &ledger.entries[at].task));
        project.prove_in_order(&tasks, |position, mut outcome| {
            let (at, entry) = (order[position], &ledger.entries[order[position]]);
            if self.snapshot.stop.is_raised() {
                return;
            }
            // The memory has the proof, and an outcome would keep it from being forgotten.
            outcome.theorem = None;
            let same = earlier.get(&entry.title).filter(|it| it.fingerprint == entry.fingerprint);
            if let Some(same) = same.filter(|_| !outcome.verdict.is_discharged()) {
                (outcome.trace, outcome.states_searched) = (same.outcome.trace.clone(), same.outcome.states_searched);
            }
            self.record(
                entry,
                at,
                outcome,
                Surroundings { project: Some(project), tasks: &[], outcomes: &[], front: Front::Editor },
            );
            let progress = self.progress();
            let mut nearest = order.iter().take_while(|&&it| nearness[it] == 0);
            on_news(nearness[at] == 0 && nearest.all(|&it| progress.outcomes[it].is_some()));
        });
    }

    fn record(&self, entry: &Entry, at: usize, outcome: Outcome, run: Surroundings) {
        let failure = outcome.cause(&entry.task.obligation).map(|cause| Failure {
            headline: advice::headline(cause),
            lines: explaining::lines(run, (&entry.task, &outcome), None, Notation::Unicode),
            outcome: outcome.clone(),
            fingerprint: entry.fingerprint,
        });
        let mut progress = self.progress();
        progress.outcomes[at] = Some(outcome);
        match failure {
            Some(failure) => progress.failures.insert(entry.title.clone(), failure.into()),
            None => progress.failures.remove(&entry.title),
        };
    }

    fn sum_up(&self, project: &Project, ledger: &Ledger, memory: &Memory) {
        if self.snapshot.stop.is_raised() {
            return;
        }
        let outcomes = self.progress().outcomes.clone();
        let results = ledger.entries.iter().zip(&outcomes).filter_map(|(entry, it)| Some((&entry.task, it.as_ref()?)));
        let mut remarks = project.orphaned_proofs(&Vec::from_iter(results));
        remarks.extend(project.contradictions(|_| true));
        let mut progress = self.progress();
        (progress.remarks, progress.stage) = (remarks, Stage::Tracing);
        // While components are skipped, what is not used may be theirs.
        if self.is_whole() {
            progress.failures.retain(|title, _| ledger.entries.iter().any(|entry| entry.title == *title));
            memory.age();
        }
    }

    fn trace(&self, project: &Project, ledger: &Ledger, nearness: &[u8], on_news: &(dyn Fn(bool) + Sync)) {
        let outcomes = self.progress().outcomes.clone();
        let failed = outcomes
            .into_iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.filter(|it| !it.verdict.is_discharged())?)));
        let failed = Vec::from_iter(failed);
        let component = |at: usize| &ledger.entries[at].task.obligation.component;
        let mut machines = Vec::from_iter(failed.chunk_by(|a, b| component(a.0) == component(b.0)));
        machines
            .sort_by_key(|all| all.iter().map(|(at, _)| (!ledger.entries[*at].task.is_required, nearness[*at])).min());
        for failed in machines {
            let tasks: Vec<Task> = failed.iter().map(|(at, _)| ledger.entries[*at].task.clone()).collect();
            let mut outcomes = Vec::from_iter(failed.iter().map(|(_, outcome)| outcome.clone()));
            if outcomes.iter().any(|it| it.trace.is_none() && it.states_searched.is_none()) {
                project.trace_failures(&tasks, &mut outcomes);
            }
            if self.snapshot.stop.is_raised() {
                return;
            }
            let run = Surroundings { project: Some(project), tasks: &tasks, outcomes: &outcomes, front: Front::Editor };
            failed
                .iter()
                .zip(&outcomes)
                .for_each(|((at, _), outcome)| self.record(&ledger.entries[*at], *at, outcome.clone(), run));
            on_news(true);
        }
    }

    fn replay_traces(&self) {
        for (path, bytes) in self.snapshot.open_traces().into_iter().take_while(|_| !self.snapshot.stop.is_raised()) {
            let replayed = Replayed::of(&path, &bytes, self.snapshot.project.as_ref());
            self.progress().replays.insert(path, replayed);
        }
    }

    fn is_whole(&self) -> bool {
        self.snapshot.project.as_ref().is_some_and(|project| project.skipped().is_empty())
    }

    /// For the next engine, and for `maquette prove`. A cache that cannot be written costs only time.
    pub fn save_proofs(&self) {
        let is_whole = self.is_whole() && self.progress().stage == Stage::Done;
        let on_disk = self.snapshot.project.as_ref().filter(|_| self.snapshot.folder.is_dir());
        on_disk.inspect(|project| _ = project.save_cache(is_whole));
    }
}
