//! Finds the file that `/PROJECT/THEORY` means.
//!
//! Eclipse knows a project by the name in its `.project` file. Folders are often renamed, and that file left out.

use std::cell::{LazyCell, OnceCell};
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};

use maquette_syntax::{Diagnostic, decode};

use crate::files::{self, File};
use crate::purpose::{self, PROJECT_MARK, Purpose, extension, is_searched};
use crate::{archive, limits};

/// How far the search beside the path that was asked for goes.
const DEPTH_BESIDE: usize = 2;
const FOLDERS_BESIDE: usize = 2000;

/// The folders that may hold theories. Nothing is looked at until a theory is asked for.
pub(crate) struct Workspace {
    asked: PathBuf,
    projects: Vec<PathBuf>,
    inside: OnceCell<Vec<Folder>>,
    beside: OnceCell<Vec<Folder>>,
}

struct Folder {
    path: PathBuf,
    project: Option<String>,
    /// Its theories and scripts. Those of an archive have been read.
    files: BTreeMap<PathBuf, Option<Vec<u8>>>,
}

pub(super) struct Located<'w> {
    folder: &'w Folder,
    pub path: &'w Path,
    /// Nothing but its own name speaks for it.
    pub is_guess: bool,
}

pub(super) enum Missing {
    Nowhere,
    Several(Vec<PathBuf>),
}

impl Workspace {
    /// `projects` are the folders in and below the path that was asked for.
    pub fn on_disk(asked: &Path, projects: Vec<PathBuf>) -> Self {
        Self { asked: asked.into(), projects, inside: OnceCell::new(), beside: OnceCell::new() }
    }

    pub fn in_archive(archive: &Path, folders: &BTreeMap<String, Vec<(Purpose, File)>>) -> Self {
        let folder = |(name, files): (&String, &Vec<(Purpose, File)>)| {
            let wanted =
                files.iter().filter(|(purpose, file)| *purpose == Purpose::Script || is_theory(file.name.as_ref()));
            let files =
                BTreeMap::from_iter(wanted.map(|(_, file)| (file.name.clone().into(), Some(file.bytes.clone()))));
            let mark =
                || archive::read_entry(archive, &crate::search::join(name, PROJECT_MARK), limits::FILE_BYTES).ok();
            let has_theory = files.keys().any(|path: &PathBuf| is_theory(path));
            has_theory.then(|| Folder { path: archive.join(name), project: mark().and_then(project_name), files })
        };
        let inside = Vec::from_iter(folders.iter().filter_map(folder)).into();
        Self { inside, beside: Vec::new().into(), ..Self::on_disk(archive, Vec::new()) }
    }

    /// `asker` is the file that has the reference.
    pub(super) fn locate(&self, reference: &str, asker: &Path) -> Result<Located<'_>, Missing> {
        let (project, theory) = reference.trim_start_matches('/').rsplit_once('/').unwrap_or(("", reference));
        let inside = self.inside.get_or_init(|| self.projects.iter().filter_map(|path| Folder::read(path)).collect());
        let beside = LazyCell::new(|| self.beside.get_or_init(|| self.folders_beside()));
        let is_declared =
            |folder: &Folder| folder.project.as_deref().map_or(folder.is_named(project), |it| it == project);
        let is_own = |folder: &Folder| folder.project.is_none() && Some(&*folder.path) == asker.parent();
        type Test<'a> = &'a dyn Fn(&Folder) -> bool;
        let tests: [(bool, Test); 5] = [
            (true, &is_declared),
            (true, &is_own),
            (false, &is_declared),
            (true, &|folder| folder.is_named(project)),
            (false, &|folder| folder.is_named(project)),
        ];
        let guesses = [true, false].map(|is_inside| (is_inside, &(|_: &Folder| true) as &dyn Fn(&Folder) -> bool));
        for (position, (is_inside, test)) in tests.iter().chain(&guesses).enumerate() {
            let folders = if *is_inside { inside } else { *beside }.iter().filter(|folder| test(folder));
            let is_guess = position >= tests.len();
            let found = folders.filter_map(|folder| Some(Located { folder, path: folder.theory(theory)?, is_guess }));
            if let Some(nearest) = nearest(found.filter(|it| it.path != asker).collect(), asker) {
                return nearest;
            }
        }
        Err(Missing::Nowhere)
    }

    fn folders_beside(&self) -> Vec<Folder> {
        let own = if self.asked.is_dir() { &self.asked } else { purpose::folder_of(&self.asked) };
        let above = match own.parent().filter(|_| own.file_name().is_some()) {
            Some(parent) if !parent.as_os_str().is_empty() => parent.into(),
            Some(_) => PathBuf::from("."),
            None => own.join(".."),
        };
        // What lies inside has been searched, under its exclusions.
        let searched = self.asked.canonicalize().ok();
        let (mut waiting, mut found) = (VecDeque::from([(above, 0)]), Vec::new());
        for _ in 0..FOLDERS_BESIDE {
            let Some((path, depth)) = waiting.pop_front() else { break };
            let inner = files::list(&path).unwrap_or_default().into_iter().filter(|inner| {
                depth < DEPTH_BESIDE
                    && inner.file_name().is_some_and(|name| is_searched(&name.to_string_lossy()))
                    && inner.is_dir()
                    && inner.canonicalize().ok() != searched
            });
            waiting.extend(inner.map(|inner| (inner, depth + 1)));
            found.extend(Folder::read(&path));
        }
        found
    }
}

/// The one that shares most of its path with the asker. Copies of one file count as one.
fn nearest<'w>(mut all: Vec<Located<'w>>, asker: &Path) -> Option<Result<Located<'w>, Missing>> {
    let shared = |it: &Located| it.path.components().zip(asker.components()).take_while(|(a, b)| a == b).count();
    let most = all.iter().map(shared).max()?;
    all.retain(|it| shared(it) == most);
    let bytes = |it: &Located| it.file(&mut Vec::new()).map(|file| file.bytes);
    if all[1..].iter().any(|other| bytes(other) != bytes(&all[0])) {
        return Some(Err(Missing::Several(all.iter().map(|it| it.path.into()).collect())));
    }
    Some(Ok(all.swap_remove(0)))
}

impl Located<'_> {
    pub fn file(&self, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
        self.folder.file(self.path, diagnostics)
    }

    pub fn script(&self) -> Option<File> {
        self.folder.file(&self.path.with_extension("proof"), &mut Vec::new())
    }
}

impl Folder {
    /// `None` if it has no theory.
    fn read(path: &Path) -> Option<Self> {
        let wanted =
            files::list(path).ok()?.into_iter().filter(|it| is_theory(it) || Purpose::of(it) == Some(Purpose::Script));
        let files = BTreeMap::from_iter(wanted.map(|path| (path, None)));
        let project = || project_name(files::read(&path.join(PROJECT_MARK), &mut Vec::new())?.bytes);
        files.keys().any(|it| is_theory(it)).then(|| Self {
            path: path.into(),
            project: project(),
            files: files.clone(),
        })
    }

    fn is_named(&self, name: &str) -> bool {
        let path = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        path.file_name().is_some_and(|own| maquette_syntax::normalized(&own.to_string_lossy()) == name)
    }

    /// The source, or else the deployed file.
    fn theory(&self, name: &str) -> Option<&Path> {
        let all = self.files.keys().filter(|path| is_theory(path) && purpose::stem(path) == name);
        all.min_by_key(|path| is_deployed(path)).map(PathBuf::as_path)
    }

    fn file(&self, path: &Path, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
        match self.files.get(path)? {
            Some(bytes) => Some(File { name: path.display().to_string(), bytes: bytes.clone() }),
            None => files::read(path, diagnostics),
        }
    }
}

pub(crate) fn is_theory(path: &Path) -> bool {
    Purpose::of(path).is_some() && (extension(path) == "tuf" || is_deployed(path))
}

pub(crate) fn is_deployed(path: &Path) -> bool {
    extension(path) == "dtf"
}

/// Eclipse writes the project's own name before that of any builder.
fn project_name(description: Vec<u8>) -> Option<String> {
    let text = decode(PROJECT_MARK, &description).ok()?;
    let (name, _) = text.split_once("<name>")?.1.split_once("</name>")?;
    Some(name.trim().replace("&amp;", "&"))
}
