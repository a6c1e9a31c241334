//! Projects as Rodin exports them: a `.zip` with a folder of components for each. Nothing is written to disk.

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use maquette_syntax::{Diagnostic, MAX_ERRORS};
use zip::ZipArchive;

use crate::files::{self, File};
use crate::limits::{self, Tally, TooMuch, Unreadable};
use crate::purpose::{PROJECT_MARK, Purpose, is_archive, is_searched};
use crate::{skipped, strays};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("cannot be read as a zip archive: {0}")]
    Zip(#[from] zip::result::ZipError),
    #[error("cannot be read as a zip archive: no list of entries within the limit of {} MiB", limits::ARCHIVE_INDEX_BYTES >> 20)]
    Index,
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error("`{0}` in it: {1}")]
    Entry(String, Unreadable),
    #[error("it holds `{0}` twice")]
    Twice(String),
    #[error(transparent)]
    TooMuch(#[from] TooMuch),
}

#[derive(Default)]
pub(crate) struct Unpacked {
    /// The files of each folder, in the order of their names. The archive's top is the folder with the empty name.
    pub folders: BTreeMap<String, Vec<(Purpose, File)>>,
    /// Of what may be a model, and is not among them.
    pub warnings: Vec<Diagnostic>,
}

pub(crate) fn unpack(archive: &Path) -> Result<Unpacked, Fault> {
    let mut zip = open(archive)?;
    let (mut entries, mut tally, mut unpacked) = (BTreeMap::new(), Tally::default(), Unpacked::default());
    let shown = |path: &str| format!("{}/{path}", archive.display());
    let paths = Vec::from_iter((0..zip.len()).filter_map(|index| Some((index, entry_path(&zip, index)?))));
    let (layout, mut reported) = (Layout::of(paths.iter().map(|(_, path)| path.as_str())), HashSet::new());
    for (index, path) in paths.iter().cloned() {
        if let Some(folder) = layout.unsearched_above(&path) {
            if layout.is_notable(&path) && reported.insert(folder.to_owned()) {
                unpacked.warnings.push(strays::unsearched(&shown(folder), &shown(&path)));
            }
            continue;
        }
        let Some(purpose) = Purpose::of(Path::new(&path)) else {
            if unpacked.warnings.len() < MAX_ERRORS {
                unpacked.warnings.extend(stray(&mut zip, index, &shown(&path)));
            }
            continue;
        };
        let bytes = purpose.read(zip.by_index(index)?).map_err(|fault| Fault::Entry(path.clone(), fault))?;
        tally.add(bytes.len() as u64)?;
        if entries.insert(path.clone(), (purpose, bytes)).is_some() {
            return Err(Fault::Twice(path));
        }
    }
    for (path, (purpose, bytes)) in entries {
        let file = File { name: shown(&path), bytes };
        unpacked.folders.entry(folder_of(&path).into()).or_default().push((purpose, file));
    }
    Ok(unpacked)
}

fn stray(zip: &mut ZipArchive<Metered>, index: usize, shown: &str) -> Option<Diagnostic> {
    let path = Path::new(shown);
    let is_visible = path.file_name().is_some_and(|name| is_searched(&name.to_string_lossy()));
    if is_visible && is_archive(path) {
        return Some(skipped::warning(shown, "an archive inside an archive is not opened"));
    }
    // With no extension, it may lead to a folder.
    if is_visible && path.extension().is_none() && zip.by_index_raw(index).is_ok_and(|entry| entry.is_symlink()) {
        return Some(skipped::warning(shown, "a link inside an archive is not followed"));
    }
    strays::of_unknown(path, || zip.by_index(index).ok())
}

/// The folders of an archive that are more than their names say.
struct Layout<'a> {
    projects: HashSet<&'a str>,
    caches: HashSet<&'a str>,
}

impl<'a> Layout<'a> {
    fn of(paths: impl Iterator<Item = &'a str> + Clone) -> Self {
        let marked = |mark| paths.clone().filter(move |path| Path::new(path).ends_with(mark)).map(folder_of);
        // Rodin exports each project as a folder at the top.
        let exported = paths.clone().filter(|path| has_model_name(path)).map(folder_of).filter(|it| !it.contains('/'));
        Self { projects: marked(PROJECT_MARK).chain(exported).collect(), caches: marked(strays::CACHE_MARK).collect() }
    }

    /// The outermost folder on the way to a file that is not searched.
    fn unsearched_above<'p>(&self, path: &'p str) -> Option<&'p str> {
        let is_open = |folder, name| is_searched(name) || name == "target" && self.projects.contains(folder);
        folders_above(path).find(|&(folder, name)| !is_open(folder, name)).map(|(folder, _)| folder)
    }

    /// Whether a file is a model, and not a tool's copy of one.
    fn is_notable(&self, path: &str) -> bool {
        has_model_name(path)
            && !folders_above(path).any(|(folder, name)| strays::is_tool_folder(name) || self.caches.contains(folder))
    }
}

/// The path and the name of each, the outermost first.
fn folders_above(path: &str) -> impl Iterator<Item = (&str, &str)> {
    path.match_indices('/').map(|(end, _)| (&path[..end], path[..end].rsplit('/').next().unwrap_or_default()))
}

fn has_model_name(path: &str) -> bool {
    matches!(Purpose::of(Path::new(path)), Some(Purpose::Model(_)))
}

pub(crate) fn read_entry(archive: &Path, path: &str, limit: u64) -> Result<Vec<u8>, Fault> {
    let mut zip = open(archive)?;
    let index = (0..zip.len()).find(|&index| entry_path(&zip, index).as_deref() == Some(path));
    let index = index.ok_or(Unreadable::Io(ErrorKind::NotFound.into()))?;
    Ok(limits::read_up_to(limit, zip.by_index(index)?)?)
}

/// A file's path, without the parts that could lead out of the archive.
fn entry_path(zip: &ZipArchive<Metered>, index: usize) -> Option<String> {
    let name = zip.name_for_index(index).filter(|name| !name.ends_with(['/', '\\']))?;
    Some(Vec::from_iter(name.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."))).join("/"))
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

/// The list of entries is held in memory, so its size is bounded while it is read.
fn open(archive: &Path) -> Result<ZipArchive<Metered>, Fault> {
    let allowance = Rc::new(Cell::new(limits::ARCHIVE_INDEX_BYTES));
    let zip = ZipArchive::new(Metered { file: BufReader::new(files::open(archive)?), allowance: allowance.clone() });
    if allowance.replace(u64::MAX) == 0 { Err(Fault::Index) } else { Ok(zip?) }
}

struct Metered {
    file: BufReader<fs::File>,
    allowance: Rc<Cell<u64>>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.by_ref().take(self.allowance.get()).read(buffer)?;
        self.allowance.set(self.allowance.get() - length as u64);
        Ok(length)
    }
}

impl Seek for Metered {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.file.stream_position()
    }
}
