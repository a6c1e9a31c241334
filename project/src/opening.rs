//! From a project's files to a project: they are examined first, and what is sound of them is then opened.

use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;

use maquette_pog::{Checked, Development, Scope};
use maquette_syntax::{Component, Diagnostic, MAX_ERRORS, Place, abridged, read_file};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::deadlock::Deadlocks;
use crate::discovery::Found;
use crate::files::{Contents, digest};
use crate::project::{Opened, Project, STACK_BYTES, WORKER};
use crate::salvage::Damaged;
use crate::scripts::Scripts;
use crate::settings::{Options, Settings};
use crate::skipped::Unread;
use crate::{idle, lemmas, size, smt, standard};

/// More threads than this would only use up address space for their stacks.
const MAX_JOBS: usize = 256;

/// A project that has been read, and has had its static checks.
pub(crate) struct Examined {
    /// With the diagnostics so far.
    pub found: Found,
    pub components: Arc<Vec<Component>>,
    pub settings: Settings,
    pub scopes: Vec<(Place, Arc<Scope>)>,
    development: Option<Development>,
    unread: Unread,
    /// Which diagnostics come from reading the components, and where those of the checks start. `None` if the project
    /// is beyond a limit.
    stages: Option<(Range<usize>, usize)>,
}

impl Examined {
    pub fn of(mut found: Found) -> Self {
        let (contents, mut diagnostics) = (&found.contents, std::mem::take(&mut found.diagnostics));
        let (unread, before_reading) = (Unread::among(&diagnostics), diagnostics.len());
        let place = Place::of_file(&found.home.display().to_string());
        let mut components = match read_components(contents, &place, &mut diagnostics) {
            Ok(components) => components,
            Err(excess) => {
                found.diagnostics = [excess].into_iter().chain(diagnostics).collect();
                let (components, settings, scopes) = Default::default();
                return Self { found, components, settings, scopes, development: None, unread, stages: None };
            }
        };
        let reading = before_reading..diagnostics.len();
        let settings =
            contents.settings.as_ref().map(|file| Settings::read(file, &mut diagnostics)).unwrap_or_default();
        settings.apply_to(&mut components);
        let stages = Some((reading, diagnostics.len()));
        let Checked { development, diagnostics, scopes, .. } = maquette_pog::check(&components, diagnostics);
        let found = Found { diagnostics, ..found };
        Self { found, components: components.into(), settings, scopes, development, unread, stages }
    }

    pub fn open(self, options: &Options, common: &mut Common) -> Opened {
        let Self { found, components, mut settings, mut development, unread, stages, .. } = self;
        let Found { name, home, identity, contents, mut diagnostics } = found;
        let Some((reading, before_checks)) = stages else {
            return Opened::refused(Some(name), abridged(diagnostics), unread);
        };
        let place = Place::of_file(&home.display().to_string());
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
                sources: kept.map_or(components, Arc::new),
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
                cache: Arc::default(),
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
}

/// What the projects that are opened together have in common.
#[derive(Default)]
pub(crate) struct Common {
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
        let reading = match &contents.readings {
            Some(readings) => readings.of(file, *format),
            None => read_file(&file.name, &file.bytes, *format),
        };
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
