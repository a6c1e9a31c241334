//! `maquette verify`

use std::path::PathBuf;

use clap::Args;
use maquette_project::StoredProofs;

use crate::flags::Work;
use crate::reports::Reports;
use crate::run::{self, Run};
use crate::status::{Failure, Status};

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    work: Work,
    /// What `maquette prove --write-proofs` wrote; one file, or one for each shard
    #[arg(required = true)]
    proofs: Vec<PathBuf>,
    #[command(flatten)]
    reports: Reports,
}

pub fn run(Verify { work, proofs, reports }: &Verify) -> Result<Status, Failure> {
    work.input.format.require_for("verify")?;
    let stored = StoredProofs::read(proofs)?;
    let mut runs = Run::with_tasks(&work.input.project, &work.options(), &work.choice.selection())?;
    for Run { project, tasks, outcomes, is_attempted, .. } in &mut runs {
        *is_attempted = true;
        *outcomes = project.as_ref().map(|project| project.verify(tasks, &stored)).unwrap_or_default();
    }
    reports.deliver(&work.input, &runs)?;
    Ok(run::conclude(runs))
}
