//! `maquette suggest`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use maquette_project::{Deadlock, Effort, Options};
use maquette_syntax::Diagnostic;

use crate::flags::{PlainFormat, effort, jobs};
use crate::output::print;
use crate::skipping::{self, KeepGoing};
use crate::status::{Failure, Status};
use crate::suggestion::Fate;
use crate::{diagnostics, interrupt, suggestion, terminal};

#[derive(Args)]
pub struct Suggest {
    /// A folder, a Rodin .zip, or one file
    project: PathBuf,
    /// The machine whose obligations are to be proved
    machine: String,
    /// Add the invariants to the machine's file
    #[arg(long)]
    write: bool,
    /// Scale the budget of the search, and the prover's for each obligation [default: 1]
    #[arg(long, value_name = "N", value_parser = effort, allow_negative_numbers = true)]
    effort: Option<Effort>,
    /// With `require`, seek what freedom from deadlock needs too [default: require for text, report for Rodin XML]
    #[arg(long, value_name = "require|report|off")]
    deadlock: Option<Deadlock>,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,
    /// The form of the results
    #[arg(long, value_enum, default_value_t = PlainFormat::Text)]
    format: PlainFormat,
    #[command(flatten)]
    keep_going: KeepGoing,
}

pub fn run(arguments: &Suggest) -> Result<Status, Failure> {
    let mut options = Options::default();
    (options.deadlock, options.jobs, options.effort) = (arguments.deadlock, arguments.jobs, arguments.effort);
    let project = arguments.keep_going.open(&arguments.project, options)?.stopped_by(interrupt::listen());
    project.require_solver()?;
    let machine = &arguments.machine;
    let checked = project.machine(machine).map_err(diagnostics::refuse)?;
    if arguments.write {
        project.file_of(machine).map_err(diagnostics::refuse)?;
    }
    let spinner = terminal::ticking_spinner("proving");
    let suggested = project.suggest(machine, &|progress| spinner.set_message(progress.to_string()));
    spinner.finish_and_clear();
    let suggested = suggested.map_err(diagnostics::refuse)?;
    let writes = arguments.write && !suggested.invariants.is_empty();
    let written = (writes && !suggested.is_interrupted).then(|| project.add_invariants(machine, &suggested.invariants));
    let fate = match &written {
        Some(Ok(path)) => Fate::Written(path),
        _ if writes => Fate::Unwritten,
        _ => Fate::Offered,
    };
    diagnostics::show(&suggested.diagnostics);
    // What took long to find is shown even if it cannot be written.
    print(|out| match arguments.format {
        PlainFormat::Text => suggestion::text(out, checked, &suggested, fate),
        PlainFormat::Json => suggestion::json(out, &suggested, project.skipped()),
    })?;
    if writes && suggested.is_interrupted {
        diagnostics::warn("--write writes nothing after an interruption");
    }
    written.transpose().map_err(diagnostics::refuse)?;
    let is_done = suggested.left.is_empty()
        && !suggested.is_interrupted
        && !suggested.diagnostics.iter().any(Diagnostic::is_error);
    Ok(skipping::status(project.skipped(), if is_done { Status::Discharged } else { Status::Undischarged }))
}
