//! Opens a project, and lists what there is to prove in it.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use maquette_pog::{Checked, CheckedComponent, Development, Hypothesis, Obligation};
use maquette_provers::Effort;
use maquette_syntax::{Component, Diagnostic, Format, MAX_ERRORS, Place, abridged, read_file};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::cache::Cache;
use crate::deadlock::Deadlocks;
use crate::discovery::{self, Found};
use crate::files::{Contents, File, digest};
use crate::salvage::{Damaged, SkippedComponent};
use crate::scripts::Scripts;
use crate::selection::{Selection, UnmatchedPattern};
use crate::settings::{Options, Settings};
use crate::skipped::Unread;
use crate::smt::{self, NoSolver};
use crate::{idle, lemmas, size, standard};

/// The stack that a thread needs to work on the deepest formulas. It is reserved, and used only as needed.
pub const STACK_BYTES: usize = 512 << 20;

const WORKER: &str = "maquette-worker";

/// More threads than this would only use up address space for their stacks.
const MAX_JOBS: usize = 256;

/// Whether this thread is one on which a project runs the prover, where a panic costs only one obligation.
pub fn is_worker_thread() -> bool {
    std::thread::current().name() == Some(WORKER)
}

/// A project whose components and settings are well formed, but for any that it has [skipped](Project::skipped).
pub struct Project {
    pub(crate) development: Development,
    /// What the development was checked from.
    pub(crate) sources: Vec<Component>,
    /// For each file of a model, as it was read.
    pub(crate) digests: Vec<(String, Format, u128)>,
    skipped: Vec<SkippedComponent>,
    pub(crate) deadlocks: Deadlocks,
    scripts: Scripts,
    pub(crate) effort: Effort,
    pub(crate) solver_fault: Option<NoSolver>,
    pub(crate) idle_solver: Option<Diagnostic>,
    pub(crate) workers: Arc<ThreadPool>,
    pub(crate) cache: Cache,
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
    fn refused(name: Option<String>, diagnostics: Vec<Diagnostic>, unread: Unread) -> Self {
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
            Ok(found) => Opened { name: None, ..Self::check(found, options, &mut Common::default()) },
            Err(several) => Opened::refused(None, vec![several], Unread::default()),
        }
    }

    /// Like [`Project::open`], for each project that a folder or an archive holds. There is at least one.
    pub fn open_each(path: &Path, options: &Options) -> Vec<Opened> {
        let mut common = Common::default();
        let mut all: Vec<_> = discovery::each(path).map(|found| Self::check(found, options, &mut common)).collect();
        if let [only] = &mut all[..] {
            only.name = None;
        }
        all
    }

    fn check(found: Found, options: &Options, common: &mut Common) -> Opened {
        let Found { name, home, identity, contents, mut diagnostics } = found;
        let unread = Unread::among(&diagnostics);
        let place = Place::of_file(&home.display().to_string());
        let before_reading = diagnostics.len();
        let mut components = match read_components(&contents, &place, &mut diagnostics) {
            Ok(components) => components,
            Err(excess) => {
                diagnostics.insert(0, excess);
                return Opened::refused(Some(name), abridged(diagnostics), unread);
            }
        };
        let reading = before_reading..diagnostics.len();
        let mut settings =
            contents.settings.as_ref().map(|file| Settings::read(file, &mut diagnostics)).unwrap_or_default();
        settings.apply_to(&mut components);
        let before_checks = diagnostics.len();
        let Checked { mut development, mut diagnostics, .. } = maquette_pog::check(&components, diagnostics);
        // An error in the files as such, or in the settings, is that of no component.
        let mut general = diagnostics[..reading.start].iter().chain(&diagnostics[reading.end..before_checks]);
        let (from_reading, from_checks) = (&diagnostics[reading], &diagnostics[before_checks..]);
        let damaged = (development.is_none() && !general.any(Diagnostic::is_error)).then_some(Damaged {
            components: &components,
            contents: &contents,
            from_reading,
            from_checks,
        });
        let would_skip = damaged.filter(|_| !options.keeps_going).and_then(Damaged::foresee);
        let (mut skipped, mut kept) = (Vec::new(), None);
        if let Some(salvage) = damaged.filter(|_| options.keeps_going).and_then(Damaged::salvage) {
            (development, skipped, kept) = (Some(salvage.development), salvage.skipped, Some(salvage.kept));
            diagnostics.extend(salvage.diagnostics);
        }
        let absent = would_skip.as_ref().unwrap_or(&skipped);
        settings.machines.retain(|machine| !absent.iter().any(|it| it.may_be_machine(&machine.name)));
        let tolerated = diagnostics.len();
        match &contents.settings {
            Some(file) if contents.shares_settings => {
                if common.judged_settings.insert(file.name.clone()) {
                    diagnostics.extend(idle::unknown_machines(file, &settings, &components));
                }
            }
            _ => require_machines(&settings, &components, &mut diagnostics),
        }
        let project = development.and_then(|development| {
            let deadlocks = Deadlocks::of(development.components(), &contents, (&settings, options), &mut diagnostics);
            diagnostics.extend(lemmas::hidden(&development));
            let effort = options.effort.or(settings.options.effort).unwrap_or_default();
            let workers = common
                .pools
                .with(options.jobs.or(settings.options.jobs))
                .map_err(|error| diagnostics.push(Diagnostic::error(&place, format!("cannot start threads: {error}"))))
                .ok()?;
            let consultant = smt::consultant(&home, options, &settings);
            let solver_fault = consultant.as_ref().err().cloned();
            let scripts = Scripts::read((&contents, &[]), (&development, &skipped), consultant.ok().flatten(), effort);
            Some(Project {
                solver_fault,
                idle_solver: smt::idle_solver(&contents, options, &settings),
                development,
                sources: kept.unwrap_or(components),
                digests: contents
                    .models
                    .iter()
                    .map(|(file, format)| (file.name.clone(), *format, digest(&file.bytes)))
                    .collect(),
                skipped,
                deadlocks,
                scripts,
                effort,
                workers,
                cache: Cache::default(),
                home,
                identity,
            })
        });
        let has_fitting_settings = !diagnostics[tolerated..].iter().any(Diagnostic::is_error);
        contents.links.tidy(&mut diagnostics);
        Opened {
            name: Some(name),
            project: project.filter(|_| has_fitting_settings),
            has_sound_part: would_skip.is_some() && has_fitting_settings,
            diagnostics: abridged(diagnostics),
            unread,
        }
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

/// What the projects that are opened together have in common.
#[derive(Default)]
struct Common {
    pools: Pools,
    /// Settings that several archives share are judged once.
    judged_settings: HashSet<String>,
}

/// Projects that are opened together share their threads, or a large workspace would run out of them.
#[derive(Default)]
struct Pools(HashMap<usize, Arc<ThreadPool>>);

impl Pools {
    fn with(&mut self, jobs: Option<NonZeroUsize>) -> Result<Arc<ThreadPool>, rayon::ThreadPoolBuildError> {
        let jobs =
            jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(MAX_JOBS);
        if let Some(pool) = self.0.get(&jobs) {
            return Ok(pool.clone());
        }
        let pool = ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).thread_name(|_| WORKER.into());
        Ok(self.0.entry(jobs).or_insert(Arc::new(pool.build()?)).clone())
    }
}

/// Fails if the project is beyond a limit.
pub(crate) fn read_components(
    contents: &Contents,
    project: &Place,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<Component>, Diagnostic> {
    let (mut components, mut empty) = (Vec::new(), Vec::new());
    for (file, format) in &contents.models {
        let reading = read_file(&file.name, &file.bytes, *format);
        if reading.components.is_empty() && reading.diagnostics.is_empty() {
            empty.push(Diagnostic::warning(&Place::of_file(&file.name), "there is no component in this file"));
        }
        components.extend(reading.components);
        diagnostics.extend(reading.diagnostics);
        size::check_count(&components, project)?;
    }
    if components.is_empty() && !diagnostics.iter().any(Diagnostic::is_error) {
        let mend = "models are read from .eventb, .txt, .bucx, .bumx, .buc, .bum, .tuf and .dtf files";
        diagnostics.push(Diagnostic::error(project, "there is no context or machine here").with_mend(mend));
    }
    diagnostics.extend(empty.into_iter().filter(|_| !components.is_empty()));
    diagnostics.extend(maquette_syntax::link_camillex(&mut components));
    contents.links.apply(&mut components, diagnostics);
    size::check_count(&components, project)?;
    standard::supply(&mut components, diagnostics);
    size::check_products(&components, project).map(|()| components)
}

fn require_machines(settings: &Settings, components: &[Component], diagnostics: &mut Vec<Diagnostic>) {
    let machines = components.iter().filter(|component| matches!(component, Component::Machine(_)));
    let names: Vec<_> = machines.map(|machine| machine.name().text.as_str()).collect();
    for machine in settings.machines.iter().filter(|machine| !names.contains(&machine.name.as_str())).take(MAX_ERRORS) {
        let error =
            Diagnostic::error(&machine.place, format!("there is no machine `{}` in this project", machine.name));
        diagnostics.push(error.with_suggestion(&machine.name, names.iter().copied()));
    }
}
