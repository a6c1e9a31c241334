//! `maquette decompose`

use std::path::PathBuf;

use clap::Args;
use maquette_pog::Request;
use maquette_project::import::Existing;
use maquette_project::{DecomposeError, decompose, decompose_despite_errors};

use crate::diagnostics;
use crate::output::print;
use crate::skipping::{self, KeepGoing};
use crate::status::{Failure, Status};
use crate::terminal::printable;

#[derive(Args)]
pub struct Decompose {
    /// A folder, a Rodin .zip, or one file
    project: PathBuf,
    /// The machine to split
    machine: String,
    /// A part and its events, as in `sender=send,retry`. Each event goes to one part
    #[arg(value_name = "PART=EVENTS", value_parser = part, num_args = 2.., required = true)]
    parts: Vec<Request>,
    /// Where to write the parts [default: the project's folder]
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,
    /// Replace the files of earlier parts
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    keep_going: KeepGoing,
}

fn part(text: &str) -> Result<Request, &'static str> {
    let (name, events) = text.split_once('=').unwrap_or_default();
    let events = Vec::from_iter(events.split(',').map(String::from));
    let is_whole = !name.is_empty() && !events.iter().any(String::is_empty);
    is_whole.then(|| (name.into(), events)).ok_or("expected a name and its events, as in sender=send,retry")
}

pub fn run(Decompose { project, machine, parts, into, overwrite, keep_going }: &Decompose) -> Result<Status, Failure> {
    let existing = if *overwrite { Existing::Replace } else { Existing::Keep };
    let written = if keep_going.is_set {
        decompose_despite_errors(project, machine, parts, into.as_deref(), existing).map(|decomposed| {
            diagnostics::show(&decomposed.diagnostics);
            skipping::note(&decomposed.skipped);
            (decomposed.paths, skipping::status(&decomposed.skipped, Status::Discharged))
        })
    } else {
        decompose(project, machine, parts, into.as_deref(), existing).map(|paths| (paths, Status::Discharged))
    };
    let (paths, status) = written.map_err(|error| match error {
        DecomposeError::Refused(faults) => {
            diagnostics::show(&faults);
            Failure::IllFormed
        }
        other => other.into(),
    })?;
    print(|out| paths.iter().try_for_each(|path| writeln!(out, "wrote {}", printable(&path.display().to_string()))))?;
    Ok(status)
}
