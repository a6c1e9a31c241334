//! The command line. Each command has a file, with its own flags.

mod animate;
mod check;
mod completions;
mod decompose;
mod explore;
mod export;
mod fmt;
mod import;
mod lsp;
mod obligations;
mod prove;
mod rename;
mod repl;
mod replay;
mod suggest;
mod tidy;
mod verify;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::flags::Input;
use crate::status::{Failure, Status};

/// A proof assistant for Event-B
#[derive(Parser)]
#[command(name = "maquette", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print operators in ASCII, as in `x : NAT`; JSON and the reports keep Unicode
    #[arg(long, global = true, display_order = 100)]
    pub ascii: bool,
}

const EXIT_STATUS: &str =
    "Exit status: 0 if everything required is discharged, 1 if something is not, 2 for bad input or usage.";

#[derive(Subcommand)]
pub enum Command {
    /// Generate every obligation, try to prove it, and report
    Prove(prove::Prove),
    /// Check stored proofs with the kernel alone, with no search
    Verify(verify::Verify),
    /// Search small instances of a machine for a run that goes wrong
    Explore(explore::Explore),
    /// Find the invariants that make a machine provable
    Suggest(suggest::Suggest),
    /// Step through a machine by hand, and save the run as a trace
    Animate(animate::Animate),
    /// Run saved traces, ours or ProB's, and say where one breaks
    Replay(replay::Replay),
    /// Read and type-check only
    Check(Input),
    /// List obligations, or show them in full
    Obligations(obligations::Obligations),
    /// Step through what is undischarged, and save the steps as scripts
    Repl(repl::Repl),
    /// Serve an editor, which then proves as you type
    Lsp(lsp::Lsp),
    /// Lay out models and scripts
    Fmt(fmt::Fmt),
    /// Rename something in all the models, scripts, traces and settings of a project
    Rename(rename::Rename),
    /// Find the scripts that are no longer needed, and the steps that do nothing
    Tidy(tidy::Tidy),
    /// Write a Rodin project as text, and its stored proofs as scripts
    Import(import::Import),
    /// Write a project for another tool
    Export(export::Export),
    /// Split a machine by its events into parts that can be refined apart
    Decompose(decompose::Decompose),
    /// Print a script that makes a shell complete maquette's commands and flags
    Completions { shell: Shell },
}

impl Command {
    pub fn execute(&self) -> Result<Status, Failure> {
        match self {
            Command::Animate(arguments) => animate::run(arguments),
            Command::Check(input) => check::run(input),
            Command::Completions { shell } => completions::run(*shell, Arguments::command()),
            Command::Decompose(arguments) => decompose::run(arguments),
            Command::Explore(arguments) => explore::run(arguments),
            Command::Export(arguments) => export::run(arguments),
            Command::Fmt(arguments) => fmt::run(arguments),
            Command::Lsp(arguments) => lsp::run(arguments),
            Command::Rename(arguments) => rename::run(arguments),
            Command::Import(arguments) => import::run(arguments),
            Command::Obligations(arguments) => obligations::run(arguments),
            Command::Prove(arguments) => prove::run(arguments),
            Command::Suggest(arguments) => suggest::run(arguments),
            Command::Tidy(arguments) => tidy::run(arguments),
            Command::Verify(arguments) => verify::run(arguments),
            Command::Repl(arguments) => repl::run(arguments),
            Command::Replay(arguments) => replay::run(arguments),
        }
    }
}
