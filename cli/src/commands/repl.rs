//! `maquette repl`

use std::path::PathBuf;

use clap::Args;
use maquette_project::{Effort, Smt};
use maquette_repl::{Error, Request};

use crate::diagnostics;
use crate::flags::{Choice, effort};
use crate::status::{Failure, Status};

#[derive(Args)]
pub struct Repl {
    /// A folder, a Rodin .zip, or one file
    project: PathBuf,
    #[command(flatten)]
    choice: Choice,
    /// Scale the prover's budget of steps for each obligation and each `auto` [default: 1]
    #[arg(long, value_name = "N", value_parser = effort, allow_negative_numbers = true)]
    effort: Option<Effort>,
    /// Whether the `smt` tactic takes hints from a solver, or also its word [default: off]
    #[arg(long, value_name = "off|hints|trust")]
    smt: Option<Smt>,
    /// Has no effect: the REPL always skips the components that errors affect
    #[arg(long)]
    keep_going: bool,
}

pub fn run(arguments: &Repl) -> Result<Status, Failure> {
    let mut request = Request::new(arguments.project.clone(), diagnostics::show);
    (request.selection, request.options) = (arguments.choice.selection(), arguments.choice.options());
    (request.options.effort, request.options.smt) = (arguments.effort, arguments.smt);
    match maquette_repl::run(request) {
        Ok(()) => Ok(Status::Discharged),
        Err(Error::IllFormed) => Err(Failure::IllFormed),
        Err(error) => Err(Failure::Repl(error)),
    }
}
