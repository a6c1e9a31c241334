//! `maquette export`

use std::path::PathBuf;

use clap::{Args, Subcommand};
use maquette_project::import::Existing;
use maquette_project::{RodinExportError, export_rodin};

use crate::diagnostics;
use crate::output::print;
use crate::status::{Failure, Status};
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
}

pub fn run(Export { tool }: &Export) -> Result<Status, Failure> {
    match tool {
        Tool::Rodin(arguments) => rodin(arguments),
    }
}

fn rodin(Rodin { project, folder, overwrite }: &Rodin) -> Result<Status, Failure> {
    let existing = if *overwrite { Existing::Replace } else { Existing::Keep };
    let export = export_rodin(project, folder, existing).map_err(|error| match error {
        RodinExportError::Refused(faults) => {
            diagnostics::show(&faults);
            Failure::IllFormed
        }
        other => other.into(),
    })?;
    diagnostics::show(&export.diagnostics);
    print(|out| {
        export.written.iter().try_for_each(|path| writeln!(out, "wrote {}", printable(&path.display().to_string())))?;
        export.left_out.iter().try_for_each(|omission| writeln!(out, "left out {}", printable(&omission.to_string())))
    })?;
    Ok(Status::Discharged)
}
