//! The files that reports go to. A slip on the command line must not cost anyone's work.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use maquette_project::{SETTINGS_FILE, write_atomically};
use maquette_syntax::looks_like_component;

use crate::terminal::printable;

/// Models, scripts, Rodin's stored proofs and theories, and archives.
const SOURCE_EXTENSIONS: [&str; 12] =
    ["eventb", "bucx", "bumx", "buc", "bum", "proof", "bpr", "tuf", "zip", "tar", "tgz", "gz"];

#[derive(Debug, thiserror::Error)]
#[error("cannot write the report {}: {cause}", printable(&.path.display().to_string()))]
pub struct Unwritten {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("a report never takes the place of a model, a script or the settings")]
    Source,
    #[error("use `--format` for a report on standard output")]
    Dash,
    #[error("another report of this run is in that file")]
    Taken,
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Refuses what is, or would be read as, a part of some project.
pub fn vet(path: &Path) -> Result<(), Cause> {
    let has_source_name = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(SETTINGS_FILE))
            || SOURCE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    let holds_model = || path.is_file() && fs::read(path).is_ok_and(|bytes| looks_like_component(&bytes));
    if path == Path::new("-") {
        Err(Cause::Dash)
    } else if has_source_name(path) || has_source_name(&resolved(path)) || holds_model() {
        Err(Cause::Source)
    } else {
        Ok(())
    }
}

fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

pub struct Destinations {
    project: PathBuf,
    filled: Vec<PathBuf>,
}

impl Destinations {
    pub fn apart_from(project: &Path) -> Self {
        Self { project: resolved(project), filled: Vec::new() }
    }

    pub fn fill(&mut self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Unwritten> {
        let mut bytes = Vec::new();
        let stored = write(&mut bytes).map_err(Cause::Io).and_then(|()| self.store(path, &bytes));
        stored.map_err(|cause| Unwritten { path: path.into(), cause })
    }

    fn store(&mut self, path: &Path, bytes: &[u8]) -> Result<(), Cause> {
        path.parent().into_iter().try_for_each(fs::create_dir_all)?;
        // Only now can a path through a new folder be followed.
        vet(path)?;
        // A device or a named pipe must be written to, and not replaced.
        if path.exists() && !path.is_file() {
            return Ok(fs::write(path, bytes).or_else(unless_closed)?);
        }
        match resolved(path) {
            target if target == self.project => return Err(Cause::Source),
            target if self.filled.contains(&target) => return Err(Cause::Taken),
            _ => write_atomically(path, bytes)?,
        }
        self.filled.push(resolved(path));
        Ok(())
    }
}

fn unless_closed(error: io::Error) -> io::Result<()> {
    if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
}
