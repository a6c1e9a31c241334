//! Replaces files, so that a crash leaves each as it was or as it should be.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use maquette_syntax::Diagnostic;

use crate::files::fault;

pub struct FileChange {
    pub path: PathBuf,
    /// The same as `path`, unless it moves.
    pub new_path: PathBuf,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

/// The new content of a file, written beside it. It is removed unless it is put in place.
struct Staged {
    scratch: PathBuf,
    target: PathBuf,
}

impl Staged {
    /// Files that are staged together have different numbers.
    fn new(path: &Path, bytes: &[u8], number: usize) -> io::Result<Self> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let permissions = fs::metadata(&target).ok().map(|metadata| metadata.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // Projects ignore hidden files, so one that a crash leaves behind does no harm.
        let staged =
            Self { scratch: target.with_file_name(format!(".maquette-{}-{number}.tmp", std::process::id())), target };
        let mut file = File::create(&staged.scratch)?;
        file.write_all(bytes)?;
        permissions.into_iter().try_for_each(|permissions| file.set_permissions(permissions))?;
        file.sync_all().map(|()| staged)
    }

    fn put_in_place(&self) -> io::Result<()> {
        fs::rename(&self.scratch, &self.target)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.scratch);
    }
}

/// Replaces a file all at once. It keeps its permissions, and a link to it stays a link.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    Staged::new(path, bytes, 0)?.put_in_place()
}

/// Makes all the changes or none. It refuses if a file is not as it was read, or if one is in the way of a move.
pub fn write_together(changes: &[FileChange]) -> Result<(), Diagnostic> {
    let refusal = |path: &Path, reason: &dyn std::fmt::Display| {
        fault(path, &format!("cannot be written: {reason}")).with_note("no file is changed")
    };
    let mut staged = Vec::new();
    for (number, FileChange { path, new_path, before, after }) in changes.iter().enumerate() {
        if fs::read(path).map_err(|error| refusal(path, &error))? != *before {
            return Err(refusal(path, &"it has changed since it was read"));
        }
        // Where case does not count, the new name may be the file's own.
        if new_path.symlink_metadata().is_ok() && new_path.canonicalize().ok() != path.canonicalize().ok() {
            return Err(refusal(new_path, &"there is such a file already"));
        }
        staged.push(Staged::new(path, after, number + 1).map_err(|error| refusal(path, &error))?);
    }
    for (done, (change, staged)) in changes.iter().zip(&staged).enumerate() {
        let moved = || if change.path == change.new_path { Ok(()) } else { fs::rename(&change.path, &change.new_path) };
        let Err(error) = staged.put_in_place().and_then(|()| moved()) else { continue };
        let lost = Vec::from_iter(changes[..=done].iter().filter(|change| take_back(change).is_err()));
        let mut error = refusal(&change.path, &error);
        if !lost.is_empty() {
            error.notes =
                lost.iter().map(|it| format!("{} could not be put back as it was", it.path.display())).collect();
        }
        return Err(error);
    }
    Ok(())
}

fn take_back(FileChange { path, new_path, before, .. }: &FileChange) -> io::Result<()> {
    if !path.exists() {
        fs::rename(new_path, path)?;
    }
    if fs::read(path)? == *before { Ok(()) } else { write_atomically(path, before) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_fails_takes_back_what_came_before() {
        let folder = tempfile::tempdir().unwrap();
        let change = |old: &str, new: &str| {
            let (path, new_path) = (folder.path().join(old), folder.path().join(new));
            fs::write(&path, old).unwrap();
            FileChange { path, new_path, before: old.into(), after: b"new".into() }
        };
        assert!(write_together(&[change("a", "a"), change("b", "moved"), change("c", "nowhere/c")]).is_err());
        let files = crate::files::list(folder.path()).unwrap();
        assert_eq!(Vec::from_iter(files.iter().map(|file| fs::read_to_string(file).unwrap())), ["a", "b", "c"]);
        assert!(files[1].ends_with("b"));
    }
}
