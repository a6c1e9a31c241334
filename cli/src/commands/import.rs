//! `maquette import`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use maquette_project::Options;
use maquette_project::import::{self, Existing, Proofs};

use crate::diagnostics;
use crate::flags::jobs;
use crate::output::print;
use crate::skipping::{self, KeepGoing};
use crate::status::{Failure, Status};
use crate::terminal::{counted, printable, progress_bar};

#[derive(Args)]
pub struct Import {
    /// A Rodin project: its folder, or a .zip
    rodin_project: PathBuf,
    /// Where to write. It is made if it does not exist
    folder: PathBuf,
    /// Replace files of the same names in the folder
    #[arg(long)]
    overwrite: bool,
    /// Write only the models and the settings
    #[arg(long)]
    no_proofs: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    keep_going: KeepGoing,
}

pub fn run(arguments: &Import) -> Result<Status, Failure> {
    let mut options = Options::default();
    options.jobs = arguments.jobs;
    let project = arguments.keep_going.open(&arguments.rodin_project, options)?;
    if project.components().is_empty() {
        return Err(Failure::IllFormed);
    }
    // The files of an earlier import may hold the scripts and settings of what is skipped now.
    let is_whole = project.skipped().is_empty();
    if arguments.overwrite && !is_whole {
        diagnostics::warn("--overwrite has no effect while components are skipped; choose another folder");
    }
    let existing = if arguments.overwrite && is_whole { Existing::Replace } else { Existing::Keep };
    let mut import = import::Import::new(&project, &arguments.rodin_project)?;
    // A refusal should not wait for the proofs.
    import.check_destination(&arguments.folder, existing)?;
    let proofs = (!arguments.no_proofs).then(|| {
        let progress = progress_bar(import.obligations());
        let proofs = import.recover_proofs(|| progress.inc(1));
        progress.finish_and_clear();
        diagnostics::show(&proofs.warnings);
        proofs
    });
    import.write(&arguments.folder, existing)?;
    print(|out| {
        for name in import.file_names() {
            writeln!(out, "wrote {}", printable(&arguments.folder.join(name).display().to_string()))?;
        }
        proofs.iter().try_for_each(|proofs| summary(out, proofs))?;
        match project.skipped().len() {
            0 => Ok(()),
            count => writeln!(out, "This import is partial: it skips {}.", counted(count, "component")),
        }
    })?;
    Ok(skipping::status(project.skipped(), Status::Discharged))
}

fn summary(out: &mut dyn Write, proofs: &Proofs) -> io::Result<()> {
    for (tasks, verdict) in [
        (&proofs.recovered, "recovered"),
        (&proofs.unrecovered, "open, as its stored proof gave no script"),
        (&proofs.without_proof, "open, with no stored proof"),
    ] {
        for obligation in tasks {
            writeln!(out, "{}: {verdict}", printable(&format!("{}/{}", obligation.component, obligation.name)))?;
        }
    }
    let (recovered, open) = (proofs.recovered.len(), proofs.unrecovered.len() + proofs.without_proof.len());
    writeln!(
        out,
        "{}: {} proved already, {recovered} by new scripts, {open} open",
        counted(proofs.proved + recovered + open, "obligation"),
        proofs.proved
    )
}
