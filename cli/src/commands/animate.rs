//! `maquette animate`

use std::path::PathBuf;

use clap::Args;
use maquette_explorer::Animator;
use maquette_project::{Options, read_scenario};
use maquette_repl::Start;

use crate::diagnostics;
use crate::flags::Instance;
use crate::skipping::{self, KeepGoing};
use crate::status::{Failure, Status};

#[derive(Args)]
pub struct Animate {
    /// A folder, a Rodin .zip, or one file
    project: PathBuf,
    /// The machine to step through
    machine: String,
    #[command(flatten)]
    instance: Instance,
    /// Start where a saved trace ends or breaks, with its sets and constants
    #[arg(long, value_name = "TRACE", conflicts_with_all = ["sizes", "values"])]
    from: Option<PathBuf>,
    /// Decides the steps that `random` takes
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    keep_going: KeepGoing,
}

pub fn run(arguments: &Animate) -> Result<Status, Failure> {
    let project = arguments.keep_going.open(&arguments.project, Options::default())?;
    let refused = |errors: &[_]| {
        diagnostics::show(errors);
        Failure::IllFormed
    };
    let machine = project.machine(&arguments.machine).map_err(|error| refused(&[error]))?;
    let start = match &arguments.from {
        Some(path) => {
            Start::After(read_scenario(path).and_then(|it| it.replay(machine)).map_err(|error| refused(&[error]))?)
        }
        None => {
            let wishes = arguments.instance.choice().wishes(machine).map_err(|errors| refused(&errors))?;
            Start::At(Animator::new(machine, &wishes).map_err(Failure::Instance)?)
        }
    };
    match maquette_repl::animate(&arguments.project, start, arguments.seed) {
        Ok(()) => Ok(skipping::status(project.skipped(), Status::Discharged)),
        Err(maquette_repl::Error::IllFormed) => Err(Failure::IllFormed),
        Err(error) => Err(Failure::Repl(error)),
    }
}
