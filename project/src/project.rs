//! An open project, and what there is to prove in it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use maquette_pog::{CheckedComponent, Development, Hypothesis, Obligation};
use maquette_provers::Effort;
use maquette_syntax::{Component, Diagnostic, Format, Place};
use rayon::ThreadPool;
use rayon::prelude::*;

use crate::cache::Cache;
use crate::deadlock::Deadlocks;
use crate::discovery;
use crate::files::{Contents, File};
use crate::opening::{Common, Examined};
use crate::salvage::SkippedComponent;
use crate::scripts::Scripts;
use crate::selection::{Selection, UnmatchedPattern};
use crate::settings::Options;
use crate::skipped::Unread;
use crate::smt::NoSolver;

/// The stack that a thread needs to work on the deepest formulas. It is reserved, and used only as needed.
pub const STACK_BYTES: usize = 512 << 20;

pub(crate) const WORKER: &str = "maquette-worker";

/// Whether this thread is one on which a project runs the prover, where a panic costs only one obligation.
pub fn is_worker_thread() -> bool {
    std::thread::current().name() == Some(WORKER)
}

/// A project whose components and settings are well formed, but for any that it has [skipped](Project::skipped).
pub struct Project {
    pub(crate) development: Development,
    /// What the development was checked from.
    pub(crate) sources: Arc<Vec<Component>>,
    /// For each file of a model, as it was read.
    pub(crate) digests: Vec<(String, Format, u128)>,
    pub(crate) skipped: Vec<SkippedComponent>,
    pub(crate) deadlocks: Deadlocks,
    pub(crate) scripts: Scripts,
    pub(crate) effort: Effort,
    pub(crate) solver_fault: Option<NoSolver>,
    pub(crate) idle_solver: Option<Diagnostic>,
    pub(crate) workers: Arc<ThreadPool>,
    pub(crate) cache: Arc<Cache>,
    /// The folder that holds it, or the file or archive that does.
    pub(crate) home: PathBuf,
    /// What tells it from the other projects that were opened with it, or that lie beside it. It may be any text.
    pub(crate) identity: Option<String>,
}

#[non_exhaustive]
pub struct Opened {
    /// Its folder, if it is one of several projects.
    pub name: Option<String>,
    /// `None` if any diagnostic is an error, unless [`Options::keeps_going`] has skipped all that the errors affect.
    pub project: Option<Project>,
    /// Whether there is no project, and [`Options::keeps_going`] would keep some of its components.
    pub has_sound_part: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// What the diagnostics say was not read. What lies between several projects counts for one of them.
    pub unread: Unread,
}

impl Opened {
    pub(crate) fn refused(name: Option<String>, diagnostics: Vec<Diagnostic>, unread: Unread) -> Self {
        Self { name, project: None, has_sound_part: false, diagnostics, unread }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    pub obligation: Obligation,
    /// Whether a run fails if it is not discharged.
    pub is_required: bool,
    /// The position of its component in the project, and its own in the component. Names may be shared.
    pub(crate) position: (usize, usize),
}

impl Project {
    /// Reads and checks a folder, a `.zip` or one file. Call it on a thread with [`STACK_BYTES`] of stack.
    ///
    /// Of several projects it takes the one at the top. If there is none, that is an error.
    pub fn open(path: &Path, options: &Options) -> Opened {
        match discovery::one(path) {
            Ok(found) => Opened { name: None, ..Examined::of(found).open(options, &mut Common::default()) },
            Err(several) => Opened::refused(None, vec![several], Unread::default()),
        }
    }

    /// Like [`Project::open`], for each project that a folder or an archive holds. There is at least one.
    pub fn open_each(path: &Path, options: &Options) -> Vec<Opened> {
        let mut common = Common::default();
        let mut all: Vec<_> =
            discovery::each(path).map(|found| Examined::of(found).open(options, &mut common)).collect();
        if let [only] = &mut all[..] {
            only.name = None;
        }
        all
    }

    /// Each comes after those that it extends, sees or refines.
    pub fn components(&self) -> &[CheckedComponent] {
        self.development.components()
    }

    /// The components that are not among [`Project::components`] because of errors. See [`Options::keeps_going`].
    pub fn skipped(&self) -> &[SkippedComponent] {
        &self.skipped
    }

    /// The axioms of its theories and of those that it imports, each with its place. All its verdicts may rest on them.
    pub fn axioms_of_theories(&self) -> Vec<(Arc<Hypothesis>, Place)> {
        self.development.axioms_of_theories()
    }

    /// With no solver, and with more files than the contents have.
    pub(crate) fn scripts_with(&self, contents: &Contents, more: &[File]) -> Scripts {
        Scripts::read((contents, more), (&self.development, &self.skipped), None, self.effort)
    }

    pub fn scripts(&self) -> &Scripts {
        &self.scripts
    }

    /// For how many machines `DEAD` is off, so that nothing is known of their deadlocks.
    pub fn machines_without_deadlock_check(&self) -> usize {
        self.deadlocks.unasked
    }

    /// From the options, or else the settings.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// While the flag is set, every proof ends as interrupted.
    pub fn stopped_by(self, flag: &'static std::sync::atomic::AtomicBool) -> Self {
        Self { effort: self.effort.stopped_by(flag), ..self }
    }

    /// The selected obligations, in the order of [`Project::components`].
    pub fn tasks(&self, selection: &Selection) -> Result<Vec<Task>, UnmatchedPattern> {
        Ok(selection.across([self])?.concat())
    }

    pub(crate) fn all_tasks(&self) -> Vec<Task> {
        let of_component = |(index, component): (usize, &CheckedComponent)| {
            let required = component.obligations().into_iter().map(|obligation| (obligation, true));
            let all = required.chain(self.deadlocks.obligations[index].clone()).enumerate();
            all.map(move |(own, (obligation, is_required))| Task { obligation, is_required, position: (index, own) })
        };
        let all = || self.components().par_iter().enumerate().flat_map_iter(of_component).collect();
        self.workers.install(all)
    }
}
