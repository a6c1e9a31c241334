//! `maquette lsp`

use std::process::Command;

use clap::Args;
use maquette_editor::{Ending, serve, serve_as_engine};

use crate::status::{Failure, Status};

#[derive(Args)]
pub struct Lsp {
    /// Use standard input and output, as it always does; some editors pass this
    #[arg(long)]
    stdio: bool,
    /// Be the process that the server starts for its work
    #[arg(long, hide = true)]
    engine: bool,
}

pub fn run(arguments: &Lsp) -> Result<Status, Failure> {
    if arguments.engine {
        return serve_as_engine().map(|()| Status::Discharged).map_err(Failure::Server);
    }
    let mut engine = Command::new(std::env::current_exe().map_err(Failure::Server)?);
    engine.args(["lsp", "--engine"]);
    // The protocol asks for 1 if there was no shutdown.
    Ok(if serve(engine).map_err(Failure::Server)? == Ending::AfterShutdown {
        Status::Discharged
    } else {
        Status::Undischarged
    })
}
