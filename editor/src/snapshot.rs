//! A project at one moment: its files, what was read of them, and what could be opened.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use maquette_project::{Draft, FileKind, Memory, Project, Survey, Unsaved, is_searched};
use maquette_provers::script::ProofFile;
use maquette_syntax::{Diagnostic, Source, decode};

use crate::names::Index;

/// Saved traces are looked for in so many folders at most.
const MOST_FOLDERS: usize = 10_000;

pub type Bytes = Arc<[u8]>;

/// Once it is raised, the prover and the searches that were given it stop.
#[derive(Clone, Copy)]
pub struct Flag(pub &'static AtomicBool);

impl Flag {
    /// It is never freed, like much else that the engine is replaced for.
    pub fn new() -> Self {
        Self(Box::leak(Box::default()))
    }

    pub fn raise(self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub struct Snapshot {
    pub folder: PathBuf,
    pub unsaved: Unsaved,
    pub survey: Survey,
    /// Without the components that errors affect.
    pub project: Option<Project>,
    /// Those of the files as such, of models and scripts alike.
    pub diagnostics: Vec<Diagnostic>,
    pub stop: Flag,
    scripts: OnceLock<Vec<(Source, ProofFile)>>,
    index: OnceLock<Index>,
}

impl Snapshot {
    /// `on_checked` hears of the errors in the models as soon as they are known.
    pub fn new(
        folder: &Path,
        unsaved: Unsaved,
        memory: &Memory,
        stop: Flag,
        on_checked: impl FnOnce(&Survey, &Draft),
    ) -> Self {
        let draft = Draft::read(folder, &unsaved, memory);
        let survey = draft.survey();
        on_checked(&survey, &draft);
        let opened = draft.open();
        let project = opened.project.map(|project| project.with_memory(memory).stopped_by(stop.0));
        let mut diagnostics = opened.diagnostics;
        let scripts = OnceLock::new();
        match &project {
            Some(project) => diagnostics.extend_from_slice(project.scripts().faults()),
            None => diagnostics
                .extend(scripts.get_or_init(|| parsed(&survey)).iter().flat_map(|it| it.1.diagnostics.clone())),
        }
        Self { folder: folder.into(), unsaved, survey, project, diagnostics, stop, scripts, index: OnceLock::new() }
    }

    pub fn scripts(&self) -> &[(Source, ProofFile)] {
        self.scripts.get_or_init(|| parsed(&self.survey))
    }

    /// It has only the traces that are open.
    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| self.index_with(&self.open_traces()))
    }

    pub fn index_with(&self, traces: &[(PathBuf, Bytes)]) -> Index {
        let traces = Vec::from_iter(traces.iter().filter_map(|(path, bytes)| source(path, bytes).ok()));
        Index::new(&self.survey, self.scripts(), &traces)
    }

    pub fn open_traces(&self) -> Vec<(PathBuf, Bytes)> {
        let open = self.unsaved.iter().filter(|(path, _)| is_trace(path));
        open.filter_map(|(path, bytes)| Some((path.clone(), bytes.clone()?))).collect()
    }

    /// Those that are open, and those in its folder and in the folders below that are no projects. If there are
    /// too many folders, it gives the first that is left out.
    pub fn traces(&self) -> (Vec<(PathBuf, Bytes)>, Option<PathBuf>) {
        let (mut all, mut folders) = (self.open_traces(), vec![self.folder.clone()]);
        for next in 0..MOST_FOLDERS {
            let Some(folder) = folders.get(next) else { break };
            let mut entries = Vec::from_iter(fs::read_dir(folder).into_iter().flatten().flatten());
            entries.sort_by_key(fs::DirEntry::path);
            for entry in entries.iter().filter(|entry| is_searched(&entry.file_name().to_string_lossy())) {
                let path = entry.path();
                if entry.file_type().is_ok_and(|it| it.is_dir()) && !FileKind::is_any_model_in(&path) {
                    folders.push(path);
                } else if is_trace(&path) && path.is_file() && !self.unsaved.contains_key(&path) {
                    all.extend(fs::read(&path).ok().map(|bytes| (path, bytes.into())));
                }
            }
        }
        (all, folders.into_iter().nth(MOST_FOLDERS))
    }

    /// As it was read. `None` if it is neither open nor a file of the project.
    pub fn bytes(&self, path: &Path) -> Option<&Bytes> {
        let read = || self.survey.files.iter().find(|(file, ..)| file == path).map(|(.., bytes)| bytes);
        self.unsaved.get(path).map_or_else(read, Option::as_ref)
    }
}

pub fn is_trace(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("trace"))
}

pub fn name_of(path: &Path) -> String {
    path.display().to_string()
}

pub fn source(path: &Path, bytes: &[u8]) -> Result<Source, Diagnostic> {
    let file = name_of(path);
    Ok(Source::new(&file, decode(&file, bytes)?))
}

fn parsed(survey: &Survey) -> Vec<(Source, ProofFile)> {
    let scripts = survey.files.iter().filter(|(_, kind, _)| *kind == FileKind::Script);
    let sources = scripts.filter_map(|(path, _, bytes)| source(path, bytes).ok());
    sources.map(|source| (source.clone(), ProofFile::parse(&source))).collect()
}
