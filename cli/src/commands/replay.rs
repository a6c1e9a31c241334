//! `maquette replay`

use std::path::{Path, PathBuf};

use clap::Args;
use maquette_pog::CheckedMachine;
use maquette_project::{Options, Project, read_scenario};
use maquette_syntax::Diagnostic;

use crate::diagnostics;
use crate::flags::PlainFormat;
use crate::output::print;
use crate::replays::{self, Replayed};
use crate::skipping::{self, KeepGoing};
use crate::status::{Failure, Status};

#[derive(Args)]
pub struct Replay {
    /// A folder, a Rodin .zip, or one file
    project: PathBuf,
    /// The .trace files, or ProB's .prob2trace files
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// Run them on this machine, and not on the one that they name
    #[arg(long)]
    machine: Option<String>,
    /// The form of the results
    #[arg(long, value_enum, default_value_t = PlainFormat::Text)]
    format: PlainFormat,
    #[command(flatten)]
    keep_going: KeepGoing,
}

pub fn run(arguments: &Replay) -> Result<Status, Failure> {
    let project = arguments.keep_going.open(&arguments.project, Options::default())?;
    let machine =
        arguments.machine.as_ref().map(|name| project.machine(name)).transpose().map_err(diagnostics::refuse)?;
    let results = Vec::from_iter(arguments.traces.iter().map(|path| (&**path, replayed(&project, machine, path))));
    let errors = Vec::from_iter(results.iter().filter_map(|(_, result)| result.as_ref().err().cloned()));
    diagnostics::show(&errors);
    print(|out| match arguments.format {
        PlainFormat::Text => replays::text(out, &results),
        PlainFormat::Json => replays::json(out, &results, project.skipped()),
    })?;
    let status = |(_, result): &(_, Result<Replayed, _>)| match result {
        Ok(Replayed { halt: None, .. }) => Status::Discharged,
        Ok(_) => Status::Undischarged,
        Err(_) => Status::BadInput,
    };
    Ok(skipping::status(project.skipped(), results.iter().map(status).max().unwrap_or(Status::Discharged)))
}

fn replayed(project: &Project, machine: Option<&CheckedMachine>, path: &Path) -> Result<Replayed, Diagnostic> {
    let scenario = read_scenario(path)?;
    let machine = machine.map_or_else(|| project.machine_of(&scenario, path), Ok)?;
    let (replay, machine) = (scenario.replay(machine)?, machine.plain().name.to_string());
    let (trace, unchecked) = replay.animator.map(|it| (it.trace(), it.unchecked())).unzip();
    let trace = trace.map(|mut trace| {
        trace.cycle = replay.cycle;
        trace
    });
    Ok(Replayed { machine, halt: replay.halt, trace, unchecked: unchecked.unwrap_or_default() })
}
