//! `maquette export`

use std::path::PathBuf;

use clap::{Args, Subcommand};
use maquette_project::import::Existing;
use maquette_project::{RodinExportError, export_rodin, export_rodin_despite_errors};

use crate::diagnostics;
use crate::output::print;
use crate::skipping::{self, KeepGoing};
use crate::status::{Failure, Status};
use crate::terminal::counted;
use crate::terminal::printable;

#[derive(Args)]
pub struct Export {
    #[command(subcommand)]
    tool: Tool,
}

#[derive(Subcommand)]
enum Tool {
    /// Write a project that Rodin opens, with reuse flattened into plain contexts and machines
    Rodin(Rodin),
}

#[derive(Args)]
struct Rodin {
    /// A folder, a Rodin .zip, or one file
    project: PathBuf,
    /// Where to write. It is made if it does not exist, and names the project in Rodin
    folder: PathBuf,
    /// Replace files of the same names in the folder
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    keep_going: KeepGoing,
}

pub fn run(Export { tool }: &Export) -> Result<Status, Failure> {
    match tool {
        Tool::Rodin(arguments) => rodin(arguments),
    }
}

fn rodin(Rodin { project, folder, overwrite, keep_going }: &Rodin) -> Result<Status, Failure> {
    let existing = if *overwrite { Existing::Replace } else { Existing::Keep };
    let write = if keep_going.is_set { export_rodin_despite_errors } else { export_rodin };
    let export = write(project, folder, existing).map_err(|error| match error {
        RodinExportError::Refused(faults) => {
            diagnostics::show(&faults);
            Failure::IllFormed
        }
        other => other.into(),
    })?;
    diagnostics::show(&export.diagnostics);
    skipping::note(&export.skipped);
    print(|out| {
        export.written.iter().try_for_each(|path| writeln!(out, "wrote {}", printable(&path.display().to_string())))?;
        export
            .left_out
            .iter()
            .try_for_each(|omission| writeln!(out, "left out {}", printable(&omission.to_string())))?;
        if export.needs_plug_in {
            writeln!(out, "Rodin needs the Theory plug-in to read this project.")?;
        }
        if !export.theories.is_empty() {
            writeln!(out, "Deploy its theories in this order: {}", printable(&export.theories.join(", ")))?;
        }
        match export.skipped.len() {
            0 => Ok(()),
            count => writeln!(out, "This export is partial: it skips {}.", counted(count, "component")),
        }
    })?;
    Ok(skipping::status(&export.skipped, Status::Discharged))
}
