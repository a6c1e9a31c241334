//! `maquette explore`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;
use maquette_explorer::{Limit, Settings};
use maquette_project::{Deadlock, Effort, ExploreError, Options};

use crate::destination::Destinations;
use crate::flags::{Instance, PlainFormat, effort, jobs};
use crate::output::print;
use crate::skipping::{self, KeepGoing};
use crate::status::{Failure, Status};
use crate::{diagnostics, exploration, interrupt, terminal};

/// Graphviz lays out a larger graph slowly, and nobody can read it.
const MOST_DRAWN: usize = 2000;
/// Progress is shown after so many more states.
const STRIDE: usize = 1 << 12;

#[derive(Args)]
pub struct Explore {
    /// A folder, a Rodin .zip, or one file
    project: PathBuf,
    /// The machine to explore
    machine: String,
    #[command(flatten)]
    instance: Instance,
    /// Take every solution of the axioms, and search with no budget
    #[arg(long)]
    exhaust: bool,
    /// Scale the budget for each instance [default: 1]
    #[arg(long, value_name = "N", value_parser = effort, allow_negative_numbers = true)]
    effort: Option<Effort>,
    /// Stop when the states take up this many megabytes
    #[arg(long, value_name = "MB", default_value_t = 4096)]
    memory: usize,
    /// Whether a deadlock is a fault [default: require for text, report for Rodin XML]
    #[arg(long, value_name = "require|report|off")]
    deadlock: Option<Deadlock>,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,
    /// Write the states and transitions to a file, for Graphviz
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,
    /// Write the trace to a fault, if one is found, for `replay` and `animate --from`
    #[arg(long, value_name = "FILE")]
    save_trace: Option<PathBuf>,
    /// The form of the results
    #[arg(long, value_enum, default_value_t = PlainFormat::Text)]
    format: PlainFormat,
    #[command(flatten)]
    keep_going: KeepGoing,
}

pub fn run(arguments: &Explore) -> Result<Status, Failure> {
    let mut options = Options::default();
    (options.deadlock, options.jobs, options.effort) = (arguments.deadlock, arguments.jobs, arguments.effort);
    if arguments.exhaust && arguments.effort.is_some() {
        diagnostics::warn("--effort has no effect with --exhaust");
    }
    let (project, spinner) = (arguments.keep_going.open(&arguments.project, options)?, terminal::spinner());
    let shown = AtomicUsize::new(0);
    let on_progress = |states: usize, expanded: usize| {
        if shown.swap(expanded / STRIDE, Ordering::Relaxed) != expanded / STRIDE {
            spinner.set_message(format!("exploring: {states} states, {} to go", states - expanded));
        }
    };
    let explored =
        project.explore(&arguments.machine, &arguments.instance.choice(), arguments.settings(), &on_progress);
    spinner.finish_and_clear();
    let explorations = explored.map_err(|error| match error {
        ExploreError::NoInstance(error) => Failure::Instance(error),
        ExploreError::Refused(errors) => {
            diagnostics::show(&errors);
            Failure::IllFormed
        }
        other => Failure::Panic(other.to_string()),
    })?;
    print(|out| match arguments.format {
        PlainFormat::Text => exploration::text(out, &explorations),
        PlainFormat::Json => exploration::json(out, &explorations, project.skipped()),
    })?;
    let mut destinations = Destinations::apart_from(&arguments.project);
    match (&arguments.dot, explorations.iter().rev().find_map(|it| it.drawing.as_ref())) {
        (Some(path), Some(drawing)) => destinations.fill(path, |out| out.write_all(drawing.as_bytes()))?,
        (Some(_), None) => diagnostics::warn(&format!("--dot writes nothing for more than {MOST_DRAWN} states")),
        (None, _) => {}
    }
    let fault = explorations.iter().find_map(|it| it.fault.as_ref());
    match (&arguments.save_trace, fault.or_else(|| explorations.iter().find_map(|it| it.deadlock.as_ref()))) {
        (Some(path), Some(fault)) => destinations.fill(path, |out| out.write_all(fault.trace.to_text().as_bytes()))?,
        (Some(_), None) => diagnostics::warn("--save-trace writes nothing, since no fault was found"),
        (None, _) => {}
    }
    let is_failure = explorations.iter().any(|it| it.fault.is_some() || it.limits.contains(&Limit::Interrupted));
    Ok(skipping::status(project.skipped(), if is_failure { Status::Undischarged } else { Status::Discharged }))
}

impl Explore {
    fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.exhausts, settings.memory, settings.stop) =
            (self.exhaust, self.memory.saturating_mul(1 << 20), Some(interrupt::listen()));
        settings.most_drawn = if self.dot.is_some() { MOST_DRAWN } else { 0 };
        settings
    }
}
