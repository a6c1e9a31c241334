//! The projects that a command works on, and what came of each.

use std::path::Path;

use maquette_project::explaining::{Front, Surroundings};
use maquette_project::{
    Opened, Options, Outcome, Project, PropertyResult, Selected, Selection, SkippedComponent, Task, Unread,
};
use maquette_syntax::{Diagnostic, Severity};

use crate::status::{Failure, Status};
use crate::{diagnostics, skipping};

#[derive(Default)]
pub struct Run {
    /// Its folder, if it is one of several projects.
    pub name: Option<String>,
    /// `None` if it is ill formed, unless `--keep-going` has skipped what is.
    pub project: Option<Project>,
    /// How many of the diagnostics are errors from opening it.
    pub opening_errors: usize,
    pub tasks: Vec<Task>,
    /// How many obligations the selection did not take.
    pub left_out: usize,
    /// For how many machines `DEAD` is off, if the command has tasks.
    pub deadlock_off: usize,
    pub unread: Unread,
    /// Whether the command tries to discharge its tasks, though there may be none.
    pub is_attempted: bool,
    /// One for each task, once they have been attempted.
    pub outcomes: Vec<Outcome>,
    /// From reading the project, and then from its scripts and assumptions. All have been shown.
    pub diagnostics: Vec<Diagnostic>,
    pub denies_warnings: bool,
    /// Whether Ctrl-C came before its work was over.
    pub is_interrupted: bool,
}

impl Run {
    /// Each project at the path, with no tasks.
    pub fn open(path: &Path, options: &Options) -> Vec<Self> {
        let run = |Opened { name, project, diagnostics, unread, .. }| {
            diagnostics::show(&diagnostics);
            let opening_errors = diagnostics.iter().filter(|it: &&Diagnostic| it.is_error()).count();
            Self { name, project, opening_errors, diagnostics, unread, ..Self::default() }
        };
        let all = Project::open_each(path, options);
        let could_keep_going = all.iter().any(|opened| opened.has_sound_part);
        let runs = all.into_iter().map(run).collect();
        if could_keep_going {
            skipping::hint();
        }
        runs
    }

    pub fn with_tasks(path: &Path, options: &Options, selection: &Selection) -> Result<Vec<Self>, Failure> {
        let mut runs = Self::open(path, options);
        match selection.apply(runs.iter().filter_map(|run| run.project.as_ref())) {
            Ok(all) => {
                for (run, Selected { tasks, left_out, .. }) in
                    runs.iter_mut().filter(|run| run.project.is_some()).zip(all)
                {
                    (run.tasks, run.left_out) = (tasks, left_out);
                    run.deadlock_off = run.project.as_ref().map_or(0, Project::machines_without_deadlock_check);
                }
            }
            // The pattern may be meant for a project that could not be read.
            Err(_) if runs.iter().all(|run| run.project.is_none()) => {}
            Err(unmatched) => return Err(unmatched.into()),
        }
        Ok(runs)
    }

    pub fn skipped(&self) -> &[SkippedComponent] {
        self.project.as_ref().map_or(&[], Project::skipped)
    }

    pub fn script_errors(&self) -> usize {
        self.count(Severity::Error) - self.opening_errors
    }

    pub fn results(&self) -> Vec<(&Task, &Outcome)> {
        self.tasks.iter().zip(&self.outcomes).collect()
    }

    pub fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
            project: self.project.as_ref(),
            tasks: &self.tasks,
            outcomes: &self.outcomes,
            front: Front::Shell,
        }
    }

    pub fn properties(&self) -> Vec<PropertyResult> {
        self.project.as_ref().map(|project| project.properties(&self.results())).unwrap_or_default()
    }

    pub fn report(&mut self, diagnostics: Vec<Diagnostic>) {
        diagnostics::show(&diagnostics);
        self.diagnostics.extend(diagnostics);
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    pub fn has_denied_warnings(&self) -> bool {
        self.denies_warnings && self.count(Severity::Warning) > 0
    }

    /// Whether it ran to its end, and discharged all that is required.
    pub fn is_done(&self) -> bool {
        let is_settled = |(task, outcome): &(&Task, &Outcome)| outcome.verdict.is_discharged() || !task.is_required;
        !self.is_interrupted && self.results().iter().all(is_settled)
    }

    fn status(&self) -> Status {
        match self.project {
            None => Status::BadInput,
            Some(_) if !self.skipped().is_empty() => Status::BadInput,
            Some(_) if self.is_done() && self.count(Severity::Error) == 0 && !self.has_denied_warnings() => {
                Status::Discharged
            }
            Some(_) => Status::Undischarged,
        }
    }
}

/// The status of a command that ends here. Its memory is left to the system, which frees it far sooner.
pub fn conclude(runs: Vec<Run>) -> Status {
    status(&std::mem::ManuallyDrop::new(runs))
}

/// The worst of them.
pub fn status(runs: &[Run]) -> Status {
    runs.iter().map(Run::status).max().unwrap_or(Status::BadInput)
}
