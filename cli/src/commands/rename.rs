//! `maquette rename`

use std::path::PathBuf;

use clap::Args;
use maquette_editor::{Renaming, rename};
use maquette_project::write_together;

use crate::diagnostics;
use crate::output::print;
use crate::status::{Failure, Status};
use crate::terminal::{counted, printable};

#[derive(Args)]
pub struct Rename {
    /// The folder that holds the models
    project: PathBuf,
    /// A name, or a label with its `@`; if several things have it, say whose, as in `m0/x` or `m0/enter/@grd1`
    old: String,
    new: String,
    /// Change this saved trace too; those in the project's folder and below are found
    #[arg(long = "trace", value_name = "FILE")]
    traces: Vec<PathBuf>,
    /// Say what would change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

pub fn run(Rename { project, old, new, traces, dry_run }: &Rename) -> Result<Status, Failure> {
    let Renaming { subject, changes, warnings, .. } = rename(project, old, new, traces).map_err(diagnostics::refuse)?;
    let (changes, counts): (Vec<_>, Vec<_>) = changes.into_iter().unzip();
    if !dry_run {
        write_together(&changes).map_err(diagnostics::refuse)?;
    }
    diagnostics::show(&warnings);
    print(|out| {
        for (change, &count) in changes.iter().zip(&counts) {
            let moved =
                (change.path != change.new_path).then(|| format!(", and becomes {}", change.new_path.display()));
            let line = format!("{}: {}{}", change.path.display(), counted(count, "place"), moved.unwrap_or_default());
            writeln!(out, "{}", printable(&line))?;
        }
        let verb = if *dry_run { "Would rename" } else { "Renamed" };
        writeln!(out, "{verb} {} to `{new}` in {}.", printable(&subject), counted(changes.len(), "file"))
    })?;
    Ok(Status::Discharged)
}
