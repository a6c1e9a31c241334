//! `--watch`. It polls, which works alike on every system, on network drives and in containers.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use maquette_project::sources;

use crate::status::{Failure, Status};
use crate::{diagnostics, interrupt};

const PAUSE: Duration = Duration::from_millis(200);

/// Does the work now and after each change, until Ctrl-C.
pub fn repeat(project: &Path, work: impl Fn() -> Result<Status, Failure>) -> Result<Status, Failure> {
    if !project.exists() {
        return work();
    }
    // Taken before the work, so that an edit during it is not missed.
    let mut seen = state(project);
    loop {
        if let Err(failure) = work() {
            diagnostics::fail(&failure);
        }
        if interrupt::is_raised() || writeln!(io::stderr(), "\nWaiting for a change; Ctrl-C stops.\n").is_err() {
            return Ok(Status::Undischarged);
        }
        seen = next_change(project, &seen);
    }
}

type State = Vec<(PathBuf, Option<(u64, SystemTime)>)>;

/// It waits for the files to be still, since a save or a checkout takes several writes.
fn next_change(project: &Path, seen: &State) -> State {
    let mut latest = seen.clone();
    loop {
        thread::sleep(PAUSE);
        interrupt::end_if_raised();
        let now = state(project);
        if now == latest && now != *seen {
            return now;
        }
        latest = now;
    }
}

fn state(project: &Path) -> State {
    let stamp = |path: &Path| fs::metadata(path).and_then(|metadata| Ok((metadata.len(), metadata.modified()?))).ok();
    sources(project).into_iter().map(|path| (path.clone(), stamp(&path))).collect()
}
