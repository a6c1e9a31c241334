//! Writes a set of files into a folder: all of them, or none.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use maquette_syntax::Format;

use super::{Existing, ImportError};
use crate::purpose::Purpose;

type Files = BTreeMap<String, String>;

pub(super) fn require_apart(folder: &Path) -> Result<(), ImportError> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        entries => entries.map_err(|error| ImportError::Write(folder.into(), error))?,
    };
    if entries.flatten().any(|entry| Purpose::of(&entry.path()) == Some(Purpose::Model(Format::RodinXml))) {
        return Err(ImportError::AmongSources(folder.into()));
    }
    Ok(())
}

pub(crate) fn check(folder: &Path, files: &Files, existing: Existing) -> Result<(), ImportError> {
    let mut names = Vec::new();
    for name in files.keys() {
        match folder.join(name).symlink_metadata() {
            Ok(found) if found.is_dir() => {
                return Err(ImportError::Write(folder.join(name), ErrorKind::IsADirectory.into()));
            }
            Ok(_) if existing == Existing::Keep => names.push(name.clone()),
            _ => {}
        }
    }
    if names.is_empty() { Ok(()) } else { Err(ImportError::Exists { folder: folder.into(), names }) }
}

pub(crate) fn write(folder: &Path, files: &Files) -> Result<(), ImportError> {
    let is_missing = |path: &&Path| !path.as_os_str().is_empty() && path.symlink_metadata().is_err();
    let made: Vec<_> = folder.ancestors().take_while(is_missing).collect();
    fs::create_dir_all(folder).and_then(|()| stage_and_move(folder, files)).map_err(|error| {
        made.iter().for_each(|folder| _ = fs::remove_dir(folder));
        ImportError::Write(folder.into(), error)
    })
}

/// Each file is whole before any takes its place. Renaming replaces a link, where writing would follow it.
fn stage_and_move(folder: &Path, files: &Files) -> io::Result<()> {
    let mut stage = tempfile::Builder::new().prefix(".maquette-import-").tempdir_in(folder)?;
    let mut moves = Vec::new();
    for (name, text) in files {
        let (new, target) = (stage.path().join(name), folder.join(name));
        let mut file = fs::File::create_new(&new)?;
        file.write_all(text.as_bytes()).and_then(|()| file.sync_all())?;
        if target.symlink_metadata().is_ok() {
            moves.push((target.clone(), stage.path().join(format!("{name}.old"))));
        }
        moves.push((new, target));
    }
    move_all(&moves).map_err(|(error, is_undone)| {
        stage.disable_cleanup(!is_undone);
        if is_undone {
            error
        } else {
            io::Error::other(format!("{error}; the old files are in {}", stage.path().display()))
        }
    })
}

/// After a failure it moves back, and says whether that worked.
fn move_all(moves: &[(PathBuf, PathBuf)]) -> Result<(), (io::Error, bool)> {
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(error) = fs::rename(from, to) {
            let stuck = moves[..done].iter().rev().filter(|(from, to)| fs::rename(to, from).is_err()).count();
            return Err((error, stuck == 0));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_move_undoes_those_before_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        fs::write(path("m"), "old").and_then(|()| fs::write(path("new"), "new")).unwrap();
        let moves = [("m", "m.old"), ("new", "m"), ("missing", "n")].map(|(from, to)| (path(from), path(to)));
        assert!(matches!(move_all(&moves), Err((_, true))));
        assert_eq!(fs::read_to_string(path("m")).unwrap(), "old");
    }

    #[test]
    fn a_failed_write_leaves_no_folder() {
        let parent = tempfile::tempdir().unwrap();
        let files = Files::from([("a".into(), String::new()), ("b/c".into(), String::new())]);
        assert!(write(&parent.path().join("new/inner"), &files).is_err());
        assert_eq!(fs::read_dir(parent.path()).unwrap().count(), 0);
    }
}
