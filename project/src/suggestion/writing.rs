//! Adds suggested invariants to the machine's file.

use std::fs;
use std::path::{Path, PathBuf};

use maquette_syntax::{Diagnostic, NewInvariant, Place, Source, decode, insertions};

use super::SuggestedInvariant;
use crate::files::digest;
use crate::project::Project;
use crate::purpose::is_archive;
use crate::replacing::write_atomically;
use crate::saving::edited;

impl SuggestedInvariant {
    /// For [`insertions`].
    pub fn as_new(&self) -> NewInvariant<'_> {
        NewInvariant { label: &self.label, predicate: &self.predicate, before: self.before.as_deref() }
    }
}

impl Project {
    /// The file that [`Project::add_invariants`] would change.
    pub fn file_of(&self, machine: &str) -> Result<PathBuf, Diagnostic> {
        let file = self.machine(machine)?.plain().place.source().file();
        if is_archive(&self.home) || !Path::new(file).is_file() {
            let error =
                Diagnostic::error(&Place::of_file(file), "this is not a file of its own, so it cannot be changed");
            return Err(error.with_mend("unpack the project, or add the invariants by hand"));
        }
        Ok(file.into())
    }

    /// Every other byte of the file stays as it was, and a crash leaves the old file or the new one.
    pub fn add_invariants(&self, machine: &str, invariants: &[SuggestedInvariant]) -> Result<PathBuf, Diagnostic> {
        let path = self.file_of(machine)?;
        let file = path.display().to_string();
        let refusal =
            |reason: &str| Diagnostic::error(&Place::of_file(&file), format!("the invariants are not added: {reason}"));
        let bytes = fs::read(&path).map_err(|error| refusal(&error.to_string()))?;
        let read = self.digests.iter().find(|(name, _, old)| *name == file && *old == digest(&bytes));
        let (_, format, _) = read.ok_or_else(|| refusal("the file has changed since it was read"))?;
        let source = Source::new(&file, decode(&file, &bytes)?);
        let found =
            insertions(&source, *format, machine, &Vec::from_iter(invariants.iter().map(SuggestedInvariant::as_new)));
        let found = found.ok_or_else(|| refusal("no place was found for them").with_mend("add them by hand"))?;
        let new = edited(&bytes, &source, found.iter().map(|(at, text)| (*at..*at, text.as_str())));
        write_atomically(&path, &new).map_err(|error| refusal(&error.to_string()))?;
        Ok(path)
    }
}
