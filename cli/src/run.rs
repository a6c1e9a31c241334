//! The projects that a command works on, and what came of each.

use std::path::Path;

use maquette_project::{Opened, Options, Outcome, Project, PropertyResult, Selection, Task};
use maquette_syntax::{Diagnostic, Severity};

use crate::diagnostics;
use crate::status::{Failure, Status};

pub struct Run {
    /// Its folder, if it is one of several projects.
    pub name: Option<String>,
    /// `None` if it is ill formed.
    pub project: Option<Project>,
    pub tasks: Vec<Task>,
    /// One for each task, once they have been attempted.
    pub outcomes: Vec<Outcome>,
    /// From reading the project, and then from its scripts and assumptions. All have been shown.
    pub diagnostics: Vec<Diagnostic>,
    pub denies_warnings: bool,
}

impl Run {
    /// Each project at the path, with no tasks.
    pub fn open(path: &Path, options: &Options) -> Vec<Self> {
        let run = |Opened { name, project, diagnostics, .. }| {
            diagnostics::show(&diagnostics);
            Self { name, project, tasks: Vec::new(), outcomes: Vec::new(), diagnostics, denies_warnings: false }
        };
        Project::open_each(path, options).into_iter().map(run).collect()
    }

    pub fn with_tasks(path: &Path, options: &Options, selection: &Selection) -> Result<Vec<Self>, Failure> {
        let mut runs = Self::open(path, options);
        match selection.across(runs.iter().filter_map(|run| run.project.as_ref())) {
            Ok(all) => {
                runs.iter_mut().filter(|run| run.project.is_some()).zip(all).for_each(|(run, tasks)| run.tasks = tasks)
            }
            // The pattern may be meant for a project that could not be read.
            Err(_) if runs.iter().all(|run| run.project.is_none()) => {}
            Err(unmatched) => return Err(unmatched.into()),
        }
        Ok(runs)
    }

    pub fn results(&self) -> Vec<(&Task, &Outcome)> {
        self.tasks.iter().zip(&self.outcomes).collect()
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

    fn status(&self) -> Status {
        let is_done = self.results().iter().all(|(task, outcome)| outcome.verdict.is_discharged() || !task.is_required);
        match self.project {
            None => Status::BadInput,
            Some(_) if is_done && self.count(Severity::Error) == 0 && !self.has_denied_warnings() => Status::Discharged,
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
