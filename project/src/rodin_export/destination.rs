//! The folder that an export goes to.

use std::fs;
use std::path::{Path, PathBuf};

use maquette_syntax::{Diagnostic, Format, Place};

use super::{Files, RodinExportError};
use crate::files::{Contents, is_model};
use crate::plug_in::is_deployed;
use crate::purpose::{Purpose, folder_of, is_archive};

/// The name of the project in Rodin.
pub(super) fn name(folder: &Path) -> String {
    let path = folder.canonicalize().unwrap_or_else(|_| folder.into());
    path.file_name().map_or("project".into(), |name| name.to_string_lossy().into())
}

/// An export must not replace its own sources, and beside text it would not be read. `home` is where the project lies.
pub(super) fn require_apart(folder: &Path, home: &Path, contents: &Contents) -> Result<(), RodinExportError> {
    // A path such as `new/..` cannot be followed before its folders are made.
    let is_there = |path: &&Path| path.as_os_str().is_empty() || path.exists();
    let existing = folder.ancestors().find(is_there).unwrap_or(folder);
    let mut target = Path::new(".").join(existing).canonicalize().unwrap_or_else(|_| existing.into());
    for step in folder.strip_prefix(existing).iter().flat_map(|rest| rest.components()) {
        if step == std::path::Component::ParentDir { _ = target.pop() } else { target.push(step) }
    }
    let sources = if home.is_dir() || is_archive(home) { home } else { folder_of(home) };
    let of_theories = contents.links.foreign.iter().map(|(file, _)| folder_of(file.name.as_ref()));
    let is_home = of_theories.chain([sources]).any(|sources| sources.canonicalize().is_ok_and(|it| it == target));
    if is_home || listing(&target).any(|path| !is_xml(&path) && is_model(&path)) {
        return Err(RodinExportError::AmongSources(folder.into()));
    }
    Ok(())
}

/// A warning for each component in the folder that was not just written.
pub(super) fn other_models(folder: &Path, files: &Files) -> Vec<Diagnostic> {
    let is_new = |path: &Path| path.file_name().is_some_and(|name| files.contains_key(&*name.to_string_lossy()));
    let is_ours = |path: &Path| is_new(path) || is_deployed(path) && is_new(&path.with_extension("tuf"));
    let is_read = |path: &Path| is_xml(path) || Purpose::of(path) == Some(Purpose::TheoryPath);
    let mut others = Vec::from_iter(listing(folder).filter(|path| is_read(path) && !is_ours(path)));
    others.sort();
    let warning = |path: &PathBuf| {
        Diagnostic::warning(&Place::of_file(&path.display().to_string()), "this is no part of the export")
            .with_note("Rodin will read it with the rest")
            .with_mend("remove it if it is out of date")
    };
    others.iter().map(warning).collect()
}

/// A folder that cannot be read has nothing, and the attempt to write says why.
fn listing(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn is_xml(path: &Path) -> bool {
    Purpose::of(path) == Some(Purpose::Model(Format::RodinXml))
}
