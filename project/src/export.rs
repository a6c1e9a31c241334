//! Proofs that stand alone: a file that the kernel can check with no search.

use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{fs, io};

use maquette_pog::Obligation;
use maquette_proofs::{Kind, Reader, TheoremId, Unreadable, Writer};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::project::{Project, Task};
use crate::replacing::write_atomically;
use crate::run::{Means, Outcome, Verdict};

const MOST_BYTES: u64 = 1 << 30;

/// Part of format 1.
#[derive(Serialize, Deserialize)]
struct Entry {
    component: String,
    name: String,
    is_by_script: bool,
    theorem: TheoremId,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    #[error("cannot read {}: {}", .0.display(), .1)]
    Read(PathBuf, io::Error),
    #[error("cannot use {}: {}", .0.display(), .1)]
    Format(PathBuf, Unreadable),
    #[error("cannot write {}: {}", .0.display(), .1)]
    Write(PathBuf, io::Error),
    #[error("{} is not a file of proofs, so it is not overwritten", .0.display())]
    Occupied(PathBuf),
}

/// Stores the proof of each obligation that is `proved`.
pub fn write_proofs<'a>(
    path: &Path,
    results: impl Iterator<Item = (&'a Task, &'a Outcome)>,
) -> Result<(), ExportError> {
    if read(path)
        .is_ok_and(|old| !old.is_empty() && Reader::new::<()>(Kind::Proofs, &old).err() == Some(Unreadable::Foreign))
    {
        return Err(ExportError::Occupied(path.into()));
    }
    let write = || {
        let (mut writer, mut entries) = (Writer::default(), Vec::new());
        for (Task { obligation, .. }, outcome) in results {
            let Some(theorem) = &outcome.theorem else { continue };
            entries.push(Entry {
                component: obligation.component.to_string(),
                name: obligation.name.clone(),
                is_by_script: outcome.by == Some(Means::Script),
                theorem: writer.add(theorem).map_err(io::Error::other)?,
            });
        }
        write_atomically(path, &writer.finish(Kind::Proofs, &entries).map_err(io::Error::other)?)
    };
    write().map_err(|error| ExportError::Write(path.into(), error))
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    match fs::metadata(path)? {
        metadata if !metadata.is_file() => Err(io::Error::other("it is not a file")),
        metadata if metadata.len() > MOST_BYTES => {
            Err(io::Error::other(format!("it has over {} MiB", MOST_BYTES >> 20)))
        }
        _ => fs::read(path),
    }
}

/// The proofs in some files, such as one from each shard.
#[derive(Default)]
pub struct StoredProofs {
    readers: Vec<Reader>,
    /// A context and a machine may share a name, and so may the components of several projects.
    by_title: FxHashMap<(String, String), Vec<Stored>>,
}

struct Stored {
    reader: usize,
    theorem: TheoremId,
    means: Means,
}

impl StoredProofs {
    pub fn read(paths: &[PathBuf]) -> Result<Self, ExportError> {
        let mut stored = Self::default();
        for path in paths {
            let bytes = read(path).map_err(|error| ExportError::Read(path.clone(), error))?;
            let (reader, entries): (_, Vec<Entry>) =
                Reader::new(Kind::Proofs, &bytes).map_err(|fault| ExportError::Format(path.clone(), fault))?;
            for Entry { component, name, is_by_script, theorem } in entries {
                let means = if is_by_script { Means::Script } else { Means::Auto };
                stored.by_title.entry((component, name)).or_default().push(Stored {
                    reader: stored.readers.len(),
                    theorem,
                    means,
                });
            }
            stored.readers.push(reader);
        }
        Ok(stored)
    }

    fn check(&self, obligation: &Obligation) -> Outcome {
        let (sequent, mut reason) = (obligation.sequent(), "no proof of it is stored".to_owned());
        let entries = self.by_title.get(&(obligation.component.to_string(), obligation.name.clone()));
        for &Stored { reader, theorem: id, means } in entries.into_iter().flatten() {
            reason = match self.readers[reader].theorem(id) {
                Ok(theorem) if theorem.proves(&sequent) => return Outcome::of(Verdict::Proved, theorem, means),
                Ok(theorem) if theorem.sequent().goal != sequent.goal => "the stored proof is of another goal".into(),
                Ok(_) => "the stored proof needs a hypothesis that has changed or gone".into(),
                Err(rejected) => rejected.to_string(),
            };
        }
        Outcome::open(reason)
    }
}

impl Project {
    /// One outcome for each task, from the kernel alone: no script, search, cache or solver takes part.
    pub fn verify(&self, tasks: &[Task], stored: &StoredProofs) -> Vec<Outcome> {
        let check = |task: &Task| {
            let start = Instant::now();
            let outcome = stored.check(&task.obligation);
            Outcome { elapsed: start.elapsed(), is_only_verified: true, ..outcome }
        };
        self.workers.install(|| tasks.par_iter().map(check).collect())
    }
}
