//! The obligations of a project, and what is known of each. Nothing is proved until a command needs to know.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use maquette_project::{Means, Opened, Outcome, Project, SkippedComponent, Task, Verdict};
use maquette_syntax::Diagnostic;

use crate::attempt::Attempt;
use crate::{Error, Request, interrupt, screen};

pub(crate) struct Workspace {
    pub(crate) project: Project,
    pub(crate) items: Vec<Item>,
}

pub(crate) struct Item {
    /// `COMPONENT/NAME`. Unsaved proofs are kept under it, so namesakes after the first end in `#2`, `#3` and so on.
    pub(crate) title: String,
    pub(crate) task: Task,
    /// What `maquette prove` would say.
    pub(crate) status: Option<Status>,
    pub(crate) attempt: Option<Attempt>,
    /// The body of the script that names it, as it was last read or written.
    pub(crate) stored: Option<String>,
}

pub(crate) enum Status {
    Auto,
    Script,
    /// By a solver's hints, which no script holds yet.
    Hinted,
    Trusted,
    Broken(Diagnostic),
    Open(String),
    Refuted,
}

impl Status {
    fn of(outcome: &Outcome) -> Self {
        match (&outcome.broken_script, outcome.verdict.reason()) {
            (Some(error), _) => Status::Broken(error.diagnostic.clone()),
            (None, Some(reason)) => Status::Open(reason.to_owned()),
            (None, None) if !outcome.verdict.is_discharged() => Status::Refuted,
            (None, None) if outcome.verdict == Verdict::Trusted => Status::Trusted,
            (None, None) if outcome.found_script.is_some() => Status::Hinted,
            (None, None) if outcome.by == Some(Means::Script) => Status::Script,
            (None, None) => Status::Auto,
        }
    }
}

impl Item {
    pub(crate) fn is_finished(&self) -> bool {
        self.attempt.as_ref().is_some_and(Attempt::is_finished)
    }

    pub(crate) fn is_unsaved(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| attempt.is_finished() && !attempt.is_saved)
    }

    pub(crate) fn is_begun(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| !attempt.is_finished() && attempt.steps().len() > 0)
    }

    pub(crate) fn needs_work(&self) -> bool {
        !self.is_finished() && matches!(self.status, Some(Status::Broken(_) | Status::Open(_) | Status::Refuted))
    }

    /// Its state in a word.
    pub(crate) fn label(&self) -> &'static str {
        match self.status {
            _ if self.is_unsaved() => "unsaved",
            _ if self.is_begun() => "begun",
            None => "untried",
            Some(Status::Auto) => "auto",
            Some(Status::Script) => "script",
            Some(Status::Hinted) => "hinted",
            Some(Status::Trusted) => "trusted",
            Some(Status::Broken(_)) => "broken",
            Some(Status::Open(_)) if self.task.is_required => "open",
            Some(Status::Refuted) if self.task.is_required => "refuted",
            Some(Status::Open(_) | Status::Refuted) => "optional",
        }
    }
}

impl Workspace {
    pub(crate) fn open(request: &Request) -> Result<Self, Error> {
        let mut options = request.options;
        options.keeps_going = true;
        let Opened { project, diagnostics, .. } = Project::open(&request.project, &options);
        (request.report)(&diagnostics);
        let project = project.filter(|project| !project.components().is_empty());
        let mut project = project.ok_or(Error::IllFormed)?.stopped_by(interrupt::flag());
        (request.report)(&Vec::from_iter(project.skipped().iter().map(SkippedComponent::note)));
        project.use_cache(project.cache_folder(None));
        project.require_solver()?;
        (request.report)(project.scripts().faults());
        let mut occurrences = HashMap::new();
        let item = |task: Task| {
            let (obligation, proofs) = (&task.obligation, project.scripts().proofs_for(&task.obligation));
            let names =
                |pattern: &maquette_provers::script::Pattern| pattern.is_name() && pattern.matches(&obligation.name);
            let own = proofs.first().filter(|proof| proof.patterns.iter().any(names));
            let stored = own.map(|proof| proof.body.text().to_owned());
            let title = format!("{}/{}", obligation.component, obligation.name);
            let title = match *occurrences.entry(title.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => title,
                number => format!("{title}#{number}"),
            };
            Item { title, task, status: None, attempt: None, stored }
        };
        let items = project.tasks(&request.selection)?.into_iter().map(item).collect();
        Ok(Self { project, items })
    }

    pub(crate) fn skips(&self, component: &str) -> bool {
        self.project.skipped().iter().any(|skipped| skipped.name == component)
    }

    /// What to add to the count of obligations.
    pub(crate) fn caveat(&self) -> String {
        match self.project.skipped().len() {
            0 => String::new(),
            count => format!(", without {}", screen::counted(count, "skipped component")),
        }
    }

    pub(crate) fn position(&self, title: &str) -> Option<usize> {
        self.items.iter().position(|item| item.title == title)
    }

    /// The obligation with this title, or else those whose titles hold the text, in which `*` stands for anything.
    pub(crate) fn matching(&self, text: &str) -> Vec<usize> {
        if let Some(exact) = self.position(text) {
            return vec![exact];
        }
        let holds = |title: &str, text: &str| {
            text.split('*').try_fold(title, |rest, piece| Some(rest.split_once(piece)?.1)).is_some()
        };
        let those = |text: &str| -> Vec<_> {
            (0..self.items.len()).filter(|&index| holds(&format!("/{}/", self.items[index].title), text)).collect()
        };
        // `inv1` means that part of a name, and `inv10` only if there is none such.
        Some(those(&format!("/{text}/"))).filter(|whole| !whole.is_empty()).unwrap_or_else(|| those(text))
    }

    /// Finds the status of those that have none. After Ctrl-C, some may still have none.
    pub(crate) fn settle(&mut self, indices: &[usize]) {
        let unknown = indices.iter().copied();
        let unknown: Vec<_> =
            unknown.filter(|&i| self.items[i].status.is_none() && !self.items[i].is_finished()).collect();
        let tasks: Vec<_> = unknown.iter().map(|&index| self.items[index].task.clone()).collect();
        if let [only] = unknown[..] {
            screen::progress(&format!("trying {}", self.items[only].title));
        }
        let (done, cut_short) = (AtomicUsize::new(0), std::sync::Mutex::new(Vec::new()));
        let outcomes = self.project.prove(&tasks, |task, _| {
            if let (true, Ok(mut cut_short)) = (interrupt::is_raised(), cut_short.lock()) {
                cut_short.extend(tasks.iter().position(|other| std::ptr::eq(other, task)));
            } else if tasks.len() > 1 {
                screen::progress(&format!("tried {} of {}", done.fetch_add(1, Ordering::Relaxed) + 1, tasks.len()));
            }
        });
        screen::progress("");
        let cut_short = cut_short.into_inner().unwrap_or_default();
        for (position, (&index, outcome)) in unknown.iter().zip(&outcomes).enumerate() {
            self.items[index].status = (!cut_short.contains(&position)).then(|| Status::of(outcome));
        }
    }
}
