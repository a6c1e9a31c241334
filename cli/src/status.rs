//! How a command ends.

use std::io;

use maquette_project::UnmatchedPattern;

use crate::destination::Unwritten;
use crate::flags::MisplacedFormat;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Discharged = 0,
    Undischarged = 1,
    BadInput = 2,
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The diagnostics have been shown.
    #[error("the project has errors")]
    IllFormed,
    #[error("{0}; `maquette obligations` lists them")]
    Pattern(#[from] UnmatchedPattern),
    #[error(transparent)]
    Repl(maquette_repl::Error),
    #[error(transparent)]
    Import(#[from] maquette_project::import::ImportError),
    #[error(transparent)]
    Decompose(#[from] maquette_project::DecomposeError),
    #[error(transparent)]
    RodinExport(#[from] maquette_project::RodinExportError),
    #[error("{0}; --size and --let choose the instance")]
    Instance(maquette_explorer::NoInstance),
    #[error(transparent)]
    Solver(#[from] maquette_project::NoSolver),
    #[error(transparent)]
    Export(#[from] maquette_project::ExportError),
    #[error(transparent)]
    Format(#[from] MisplacedFormat),
    #[error(transparent)]
    Report(#[from] Unwritten),
    #[error("cannot write the results: {0}")]
    Output(io::Error),
    #[error("the language server cannot go on: {0}")]
    Server(io::Error),
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
    #[error("maquette has a bug: {0}")]
    Panic(String),
}
