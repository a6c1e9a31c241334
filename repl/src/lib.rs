//! The interactive prover: it steps through what a project leaves undischarged, and saves the steps as scripts.
//! The animator's dialogue is here too, since the prover leads into it.

mod animation;
mod attempt;
mod command;
mod completion;
mod help;
mod hints;
mod input;
mod interrupt;
mod recovery;
mod screen;
mod search;
mod session;
pub mod spelling;
mod view;
mod workspace;
mod wrapping;

use std::io;
use std::path::{Path, PathBuf};

use maquette_explorer::{Animator, Replay};
use maquette_project::{NoSolver, Options, Selection, UnmatchedPattern};
use maquette_syntax::Diagnostic;

use crate::animation::Dialogue;
use crate::input::Input;
use crate::recovery::Store;
use crate::session::Session;

/// What to work on.
#[non_exhaustive]
pub struct Request {
    pub project: PathBuf,
    pub options: Options,
    pub selection: Selection,
    /// Shows faults in the project's files.
    pub report: fn(&[Diagnostic]),
}

impl Request {
    pub fn new(project: PathBuf, report: fn(&[Diagnostic])) -> Self {
        Self { project, options: Options::default(), selection: Selection::default(), report }
    }
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Its diagnostics have been reported.
    #[error("the project has errors")]
    IllFormed,
    #[error("{0}; `maquette obligations` lists them")]
    Pattern(#[from] UnmatchedPattern),
    #[error(transparent)]
    Solver(#[from] NoSolver),
    #[error("cannot read the input: {0}")]
    Input(#[from] io::Error),
    #[error("the last `save` did not write every proof")]
    NotSaved,
    #[error("the last `save` did not write the trace")]
    TraceNotSaved,
}

/// Where an animation starts.
#[non_exhaustive]
pub enum Start {
    At(Animator),
    After(Replay),
}

/// Takes commands from standard input until it ends or says `quit`. Call it on a thread with
/// [`STACK_BYTES`](maquette_project::STACK_BYTES) of stack. From then on, Ctrl-C does not end the process.
pub fn run(request: Request) -> Result<(), Error> {
    let mut session = Session::open(request)?;
    let mut input = Input::new(session.store());
    interrupt::listen();
    session.start();
    while let Some(text) = input.read(|| session.vocabulary())? {
        interrupt::clear();
        if session.execute(&text, &mut input)?.is_break() {
            break;
        }
    }
    session.finish()
}

/// Like [`run`], for the animator. `seed` decides the random steps.
pub fn animate(project: &Path, start: Start, seed: u64) -> Result<(), Error> {
    let animator = match start {
        Start::At(animator) => animator,
        Start::After(replay) => animation::resumed(replay).map_err(|error| {
            screen::error(&error);
            Error::IllFormed
        })?,
    };
    let store = Store::of(project);
    let mut input = Input::new(&store);
    // Only now, since the line editor installs a handler of its own.
    interrupt::listen();
    Dialogue::new(animator, seed, &store).run(&mut input)
}
