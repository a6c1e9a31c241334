//! Walks a folder for the homes of projects, and says what it passes over.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use maquette_syntax::{Diagnostic, Place};
use wildmatch::WildMatch;

use crate::purpose::{self, PROJECT_MARK, Purpose, SETTINGS_FILE, is_archive, is_searched};
use crate::settings::Settings;
use crate::{files, idle, limits, skipped, strays};

/// How many entries of a folder that is not searched are looked at, to tell whether it holds a model.
const GLANCE: usize = 2000;

pub(crate) struct Home {
    pub path: PathBuf,
    /// Empty for the path that was asked for.
    pub name: String,
    pub kind: Kind,
}

pub(crate) enum Kind {
    Folder,
    File,
    Archive,
}

#[derive(Default)]
pub(crate) struct Search {
    pub homes: Vec<Home>,
    pub sources: Vec<PathBuf>,
    pub diagnostics: Vec<Diagnostic>,
    /// From the settings of the folders that have been visited.
    exclusions: Vec<Exclusion>,
    /// Settings that bear on proofs, in folders that are not projects. Each has its folder's name.
    loose_settings: Vec<(PathBuf, String)>,
}

struct Exclusion {
    /// The name of the folder whose settings have it.
    folder: String,
    pattern: String,
    matcher: WildMatch,
    place: Place,
    is_used: bool,
}

impl Search {
    pub fn of(path: &Path) -> Self {
        let mut search = Self::default();
        if !path.is_dir() {
            let kind = if is_archive(path) { Kind::Archive } else { Kind::File };
            search.homes.push(Home { path: path.into(), name: String::new(), kind });
            return search;
        }
        // A link may lead back to a folder that has been visited, or to one above.
        let (top, mut seen) = (path.canonicalize().unwrap_or_default(), HashSet::new());
        let mut waiting = VecDeque::from([(path.to_owned(), String::new())]);
        while let Some((folder, name)) = waiting.pop_front() {
            let real = folder.canonicalize().unwrap_or_else(|_| folder.clone());
            if real != top && top.starts_with(&real) {
                search.warn(&folder, "this link leads to a folder above the one that was asked for");
                continue;
            }
            if !seen.insert(real) {
                continue;
            }
            if seen.len() > limits::FOLDERS || name.split('/').count() > limits::FOLDER_DEPTH {
                let (most, deep) = (limits::FOLDERS, limits::FOLDER_DEPTH);
                let message = format!("it is beyond the limit of {most} folders, nested {deep} deep");
                let mend = "name a folder further in, or use the setting `exclude`";
                search.diagnostics.push(files::fault(path, &message).with_mend(mend));
                search.homes.clear();
                return search;
            }
            waiting.extend(search.visit(folder, name));
        }
        search.warn_of_idle_settings();
        search.homes.sort_by(|a, b| a.name.split('/').cmp(b.name.split('/')));
        search
    }

    /// Gives the folders inside it.
    fn visit(&mut self, folder: PathBuf, name: String) -> Vec<(PathBuf, String)> {
        let entries = files::list(&folder).unwrap_or_else(|error| {
            if !name.is_empty() {
                self.warn(&folder, &format!("it cannot be read: {error}"));
            }
            Vec::new()
        });
        let (folders, files): (Vec<_>, Vec<_>) = entries.into_iter().partition(|entry| entry.is_dir());
        let is_project = files.iter().any(|file| files::is_model(file));
        self.sources.extend(files.iter().filter(|file| Purpose::of(file).is_some()).cloned());
        if files.iter().any(|file| file.ends_with(SETTINGS_FILE)) {
            self.read_settings(folder.join(SETTINGS_FILE), &name, is_project);
        }
        for file in files.into_iter().filter(|file| !is_project || Purpose::of(file).is_none()) {
            self.visit_file(file, &name);
        }
        let inner = folders.into_iter().filter_map(|inner| self.admit_folder(inner, &name)).collect();
        self.homes.extend(is_project.then_some(Home { path: folder, name, kind: Kind::Folder }));
        inner
    }

    /// For a file that no project in its folder reads.
    fn visit_file(&mut self, path: PathBuf, folder: &str) {
        let last = last_part(&path);
        let name = join(folder, &last);
        let is_excluded = self.excludes(&name);
        if is_archive(&path) && is_searched(&last) {
            if is_excluded {
                self.diagnostics.push(skipped::excluded(&path.display().to_string()));
            } else {
                self.sources.push(path.clone());
                self.homes.push(Home { path, name, kind: Kind::Archive });
            }
        } else if let Some(warning) = stray(&path) {
            let advised = || warning.mend.is_none().then(|| warning.clone().with_mend(strays::ADVICE));
            let excluded = is_excluded.then(|| skipped::excluded(&path.display().to_string()));
            self.diagnostics.push(excluded.or_else(advised).unwrap_or(warning));
        }
    }

    fn admit_folder(&mut self, path: PathBuf, above: &str) -> Option<(PathBuf, String)> {
        let (last, shown) = (last_part(&path), path.display().to_string());
        let name = join(above, &last);
        if self.excludes(&name) {
            self.diagnostics.push(skipped::excluded(&shown));
        } else if is_searched(&last) || last == "target" && path.join(PROJECT_MARK).is_file() {
            return Some((path, name));
        } else if let Some(model) = some_model(&path) {
            self.diagnostics.push(strays::unsearched(&shown, &model.display().to_string()).with_mend(strays::ADVICE));
        }
        None
    }

    fn excludes(&mut self, name: &str) -> bool {
        let matches = |it: &Exclusion| below(&it.folder, name).is_some_and(|rest| it.matcher.matches(rest));
        if !self.exclusions.iter().any(matches) {
            return false;
        }
        for it in &mut self.exclusions {
            // A pattern for something inside an excluded folder gets no chance to match.
            it.is_used |= matches(it) || below(name, &join(&it.folder, &it.pattern)).is_some();
        }
        true
    }

    fn read_settings(&mut self, path: PathBuf, folder: &str, is_project: bool) {
        let mut faults = Vec::new();
        let settings = files::read(&path, &mut faults).map(|file| Settings::read(&file, &mut faults));
        let settings = settings.unwrap_or_default();
        self.exclusions.extend(settings.exclude.iter().map(|(text, place)| {
            let pattern = text.trim_start_matches("./").trim_end_matches('/').to_owned();
            let matcher = WildMatch::new(&pattern);
            Exclusion { folder: folder.into(), pattern, matcher, place: place.clone(), is_used: false }
        }));
        // A project reports on its own settings.
        if !is_project {
            let is_top = folder.is_empty();
            self.diagnostics.extend(faults.into_iter().map(|fault| if is_top { fault } else { idle::softened(fault) }));
            self.loose_settings.extend(settings.bears_on_proofs().then(|| (path, folder.into())));
        }
    }

    fn warn_of_idle_settings(&mut self) {
        for (path, folder) in &self.loose_settings {
            // They serve only the archives beside them.
            let is_served = |(home, rest): (&Home, &str)| matches!(home.kind, Kind::Archive) && !rest.contains('/');
            let mut homes = self.homes.iter().filter_map(|home| Some((home, below(folder, &home.name)?))).peekable();
            let file = path.display().to_string();
            if homes.peek().is_none() {
                self.diagnostics.extend((!self.homes.is_empty()).then(|| idle::without_project(&file)));
            } else if !homes.all(is_served) {
                self.diagnostics.push(idle::above_projects(&file));
            }
        }
        let unused = self.exclusions.iter().filter(|exclusion| !exclusion.is_used);
        self.diagnostics.extend(unused.map(|Exclusion { pattern, place, .. }| {
            Diagnostic::warning(place, format!("`{pattern}` excludes nothing")).with_note(
                "a pattern starts at the folder of the settings, and cannot name a part of a project or of an archive",
            )
        }));
    }

    fn warn(&mut self, path: &Path, reason: &str) {
        self.diagnostics.push(skipped::warning(&path.display().to_string(), reason).with_mend(strays::ADVICE));
    }
}

fn stray(path: &Path) -> Option<Diagnostic> {
    let shown = path.display().to_string();
    let Some(purpose) = Purpose::of(path) else {
        // With no extension, it may have led to a folder.
        let is_broken_link = path.extension().is_none() && is_searched(&last_part(path)) && !path.exists();
        let broken = is_broken_link.then(|| skipped::warning(&shown, "this link leads nowhere"));
        return broken.or_else(|| strays::of_unknown(path, || files::open(path).ok()));
    };
    match files::open(path).and_then(|file| Ok(purpose::opening(file)?)) {
        Ok(opening) => strays::outside_project(purpose, &shown, &opening),
        Err(error) => (purpose != Purpose::Settings).then(|| skipped::warning(&shown, &format!("it {error}"))),
    }
}

/// One near the top of a folder that is not searched.
fn some_model(top: &Path) -> Option<PathBuf> {
    let (mut waiting, mut left) = (VecDeque::from([top.to_owned()]), GLANCE);
    while let Some(folder) = waiting.pop_front().filter(|_| left > 0) {
        if strays::is_tool_folder(&last_part(&folder)) || folder.join(strays::CACHE_MARK).exists() {
            continue;
        }
        for entry in files::list(&folder).unwrap_or_default().into_iter().take(left) {
            left -= 1;
            if entry.is_dir() {
                waiting.extend((!entry.is_symlink()).then_some(entry));
            } else if files::is_model(&entry) {
                return Some(entry);
            }
        }
    }
    None
}

fn last_part(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The rest of a name that lies in the folder.
fn below<'a>(folder: &str, name: &'a str) -> Option<&'a str> {
    if folder.is_empty() { Some(name) } else { name.strip_prefix(folder)?.strip_prefix('/') }
}

pub(crate) fn join(above: &str, below: &str) -> String {
    if above.is_empty() || below.is_empty() { format!("{above}{below}") } else { format!("{above}/{below}") }
}
