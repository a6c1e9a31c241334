//! Reads the files of one project.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use maquette_syntax::{Diagnostic, Format, Place, looks_like_component};

use crate::draft::Unsaved;
use crate::limits::{self, Tally, Unreadable};
use crate::plug_in::{Links, is_deployed, is_theory};
use crate::purpose::{Purpose, SETTINGS_FILE, folder_of, opening, stem};
use crate::readings::Readings;
use crate::twins::Texts;
use crate::{skipped, strays};

pub(crate) struct File {
    /// Its path, as messages show it.
    pub name: String,
    pub bytes: Vec<u8>,
}

/// To tell later whether a file has changed.
pub(crate) fn digest(bytes: &[u8]) -> u128 {
    xxhash_rust::xxh3::xxh3_128(bytes)
}

#[derive(Default)]
pub(crate) struct Contents {
    /// In the order of their names.
    pub models: Vec<(File, Format)>,
    pub scripts: Vec<File>,
    /// The scripts lie beside one file, and so may belong to components that are not in it.
    pub shares_scripts: bool,
    pub settings: Option<File>,
    /// The settings lie beside a file or an archive, and so may speak of machines that are not in it.
    pub shares_settings: bool,
    pub theory_paths: Vec<File>,
    pub links: Links,
    /// For a project that is opened again and again.
    pub readings: Option<Readings>,
}

impl Contents {
    pub fn take_settings_beside(&mut self, path: &Path, diagnostics: &mut Vec<Diagnostic>) {
        let beside = path.with_file_name(SETTINGS_FILE);
        if self.settings.is_none() && beside.is_file() {
            self.settings = read(&beside, diagnostics);
            self.shares_settings = true;
        }
    }
}

/// A model that cannot be read counts, so that the fault is reported.
pub(crate) fn is_model(path: &Path) -> bool {
    let Some(purpose @ (Purpose::Model(_) | Purpose::PlainText)) = Purpose::of(path) else { return false };
    purpose.is_model(&open(path).ok().and_then(|file| opening(file).ok()).unwrap_or_default())
}

pub(crate) fn of_file(path: &Path, diagnostics: &mut Vec<Diagnostic>) -> Contents {
    let format = match Purpose::of(path) {
        Some(Purpose::Model(format)) => format,
        _ => Format::Text,
    };
    // A path with no extension may be a pipe that the shell has made.
    let opened = if path.extension().is_none() { fs::File::open(path).map_err(Unreadable::Io) } else { open(path) };
    let bytes = opened.and_then(|file| limits::read_up_to(limits::FILE_BYTES, file));
    let Some(file) = named(path, bytes, diagnostics) else { return Contents::default() };
    let beside = list(folder_of(path)).unwrap_or_default().into_iter();
    let scripts = beside.filter(|file| Purpose::of(file) == Some(Purpose::Script));
    let scripts = read_all(path, scripts.filter_map(|file| Some(path.with_file_name(file.file_name()?))), diagnostics);
    let mut contents = Contents { models: vec![(file, format)], shares_scripts: true, ..sort(scripts, diagnostics) };
    contents.take_settings_beside(path, diagnostics);
    diagnostics.extend(misnamed_settings_beside(path));
    contents
}

pub(crate) fn misnamed_settings_beside(path: &Path) -> Vec<Diagnostic> {
    // Where case does not count, `Maquette.toml` is found under the right name.
    let beside =
        list(folder_of(path)).unwrap_or_default().into_iter().filter(|file| strays::is_misnamed_settings(file));
    let unread = beside.filter(|_| !path.with_file_name(SETTINGS_FILE).is_file());
    unread.map(|file| strays::misnamed_settings(&file)).collect()
}

pub(crate) fn of_folder(path: &Path, diagnostics: &mut Vec<Diagnostic>) -> Contents {
    let entries = list(path).map_err(|error| diagnostics.push(fault(path, &Unreadable::Io(error))));
    sort(read_all(path, entries.unwrap_or_default().into_iter(), diagnostics), diagnostics)
}

/// The files of a folder, where text that is not saved takes the place of its file. The folder need not exist.
pub(crate) fn of_draft(folder: &Path, unsaved: &Unsaved, diagnostics: &mut Vec<Diagnostic>) -> Contents {
    let saved = list(folder).unwrap_or_default().into_iter().filter(|path| !unsaved.contains_key(path));
    let mut all = read_all(folder, saved, diagnostics);
    for (path, bytes) in unsaved.iter().filter(|(path, _)| path.parent() == Some(folder)) {
        let (Some(purpose), Some(bytes)) = (Purpose::of(path), bytes) else { continue };
        all.extend(named(path, purpose.read(&bytes[..]), diagnostics).map(|file| (purpose, file)));
    }
    all.sort_by(|(_, a), (_, b)| a.name.cmp(&b.name));
    sort(all, diagnostics)
}

fn read_all(
    project: &Path,
    paths: impl Iterator<Item = PathBuf>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(Purpose, File)> {
    let (mut files, mut tally) = (Vec::new(), Tally::default());
    for path in paths.filter(|path| !path.is_dir()) {
        let Some(purpose) = Purpose::of(&path) else { continue };
        let Some(file) = named(&path, open(&path).and_then(|file| purpose.read(file)), diagnostics) else { continue };
        if let Err(excess) = tally.add(file.bytes.len() as u64) {
            diagnostics.push(fault(project, &excess));
            return Vec::new();
        }
        files.push((purpose, file));
    }
    files
}

pub(crate) fn list(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    Ok(entries)
}

pub(crate) fn sort(files: Vec<(Purpose, File)>, diagnostics: &mut Vec<Diagnostic>) -> Contents {
    let mut contents = Contents::default();
    for (purpose, file) in files {
        match purpose {
            Purpose::Model(format) => contents.models.push((file, format)),
            Purpose::PlainText if looks_like_component(&file.bytes) => contents.models.push((file, Format::Text)),
            Purpose::PlainText => {
                let note = || skipped::note(&file.name, "it does not start with `context`, `machine` or `theory`");
                diagnostics.push(strays::of_plain_text(&file.name, &file.bytes).unwrap_or_else(note));
            }
            Purpose::Script => contents.scripts.push(file),
            Purpose::Settings => contents.settings = Some(file),
            Purpose::TheoryPath => contents.theory_paths.push(file),
        }
    }
    prefer_sources(&mut contents.models);
    prefer_text(&mut contents.models, diagnostics);
    contents
}

/// Drops each deployed theory whose source is there.
fn prefer_sources(models: &mut Vec<(File, Format)>) {
    let paths = models.iter().map(|(file, _)| Path::new(&file.name));
    let sources = HashSet::<_>::from_iter(paths.filter(|path| is_theory(path) && !is_deployed(path)).map(stem));
    models.retain(|(file, _)| !is_deployed(file.name.as_ref()) || !sources.contains(&stem(file.name.as_ref())));
}

/// Drops the XML of each component that is also there as text.
fn prefer_text(models: &mut Vec<(File, Format)>, diagnostics: &mut Vec<Diagnostic>) {
    let in_text = || models.iter().filter(|(_, format)| *format == Format::Text);
    if [0, models.len()].contains(&in_text().count()) {
        return;
    }
    let texts = Texts::read(in_text().map(|(file, _)| (&*file.name, &*file.bytes)));
    models.retain(|(file, format)| {
        let remark = (*format == Format::RodinXml).then(|| texts.replace((&file.name, &file.bytes))).flatten();
        remark.map(|remark| diagnostics.push(remark)).is_none()
    });
}

/// Opening a pipe would wait for ever.
pub(crate) fn open(path: &Path) -> Result<fs::File, Unreadable> {
    let metadata = fs::metadata(path)?;
    if metadata.is_file() || metadata.is_dir() { Ok(fs::File::open(path)?) } else { Err(Unreadable::NotAFile) }
}

pub(crate) fn read(path: &Path, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
    named(path, open(path).and_then(|file| limits::read_up_to(limits::FILE_BYTES, file)), diagnostics)
}

fn named(path: &Path, bytes: Result<Vec<u8>, Unreadable>, diagnostics: &mut Vec<Diagnostic>) -> Option<File> {
    let bytes = bytes.map_err(|error| diagnostics.push(fault(path, &error))).ok()?;
    Some(File { name: path.display().to_string(), bytes })
}

pub(crate) fn fault(path: &Path, error: &impl Display) -> Diagnostic {
    Diagnostic::error(&Place::of_file(&path.display().to_string()), error.to_string())
}
