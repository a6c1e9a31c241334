//! The `maquette` command.

mod assumptions;
mod commands;
mod coverage;
mod destination;
mod diagnostics;
mod exploration;
mod failures;
mod flags;
mod interrupt;
mod json;
mod output;
mod replays;
mod reports;
mod run;
mod skipping;
mod smt;
mod status;
mod suggestion;
mod summary;
mod terminal;
mod text;
mod trace_json;
mod watch;

use std::process::ExitCode;
use std::{panic, thread};

use clap::Parser;
use maquette_project::{STACK_BYTES, is_worker_thread};

use crate::commands::Arguments;
use crate::status::{Failure, Status};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    #[cfg(feature = "z3")]
    maquette_smt::serve_if_asked();
    let arguments = Arguments::parse();
    hush_worker_panics();
    if arguments.ascii {
        maquette_repl::spelling::choose_ascii();
    }
    let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || arguments.command.execute());
    let result = thread.map_err(Failure::Thread).and_then(|thread| {
        thread.join().unwrap_or_else(|payload| {
            let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
            Err(Failure::Panic(message.unwrap_or("a panic").into()))
        })
    });
    let status = result.unwrap_or_else(|failure| {
        if !matches!(failure, Failure::IllFormed) {
            diagnostics::fail(&failure);
        }
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

/// A panic in the prover is shown as the reason why its obligation stays open. `RUST_BACKTRACE=full` shows more.
fn hush_worker_panics() {
    let (usual, is_debugging) =
        (panic::take_hook(), std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value == "full"));
    panic::set_hook(Box::new(move |info| {
        if is_debugging || !is_worker_thread() {
            usual(info);
        }
    }));
}
