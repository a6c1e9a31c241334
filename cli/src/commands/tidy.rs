//! `maquette tidy`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use maquette_project::{Clutter, Effort, Options, Project, remove_clutter};
use maquette_syntax::Diagnostic;

use crate::flags::{effort, jobs};
use crate::output::print;
use crate::status::{Failure, Status};
use crate::terminal::{counted, printable};
use crate::{diagnostics, terminal};

#[derive(Args)]
pub struct Tidy {
    /// A folder, or one file
    project: PathBuf,
    /// Remove what is found
    #[arg(long)]
    write: bool,
    /// Exit with 1 if anything is found
    #[arg(long, conflicts_with = "write")]
    check: bool,
    /// Scale the prover's budget; use no more than `prove` will have [default: 1]
    #[arg(long, value_name = "N", value_parser = effort, allow_negative_numbers = true)]
    effort: Option<Effort>,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,
}

pub fn run(arguments: &Tidy) -> Result<Status, Failure> {
    let mut options = Options::default();
    (options.effort, options.jobs) = (arguments.effort, arguments.jobs);
    let opened = Project::open(&arguments.project, &options);
    diagnostics::show(&opened.diagnostics);
    let project = opened.project.ok_or(Failure::IllFormed)?;
    project.require_solver()?;
    let faults = project.scripts().faults();
    diagnostics::show(faults);
    if faults.iter().any(Diagnostic::is_error) {
        return Err(Failure::IllFormed);
    }
    let spinner = terminal::ticking_spinner("proving without the scripts");
    let clutter = project.clutter();
    spinner.finish_and_clear();
    print(|out| clutter.iter().try_for_each(|found| writeln!(out, "{}", printable(&described(found)))))?;
    if arguments.write {
        remove_clutter(&clutter).map_err(diagnostics::refuse)?;
    }
    let scripts = clutter.iter().filter(|found| matches!(found, Clutter::Script(_))).count();
    let found =
        format!("{} and {}", counted(scripts, "needless script"), counted(clutter.len() - scripts, "idle step"));
    print(|out| match () {
        _ if clutter.is_empty() => writeln!(out, "There is nothing to tidy."),
        _ if arguments.write => writeln!(out, "Removed {found}."),
        _ => writeln!(out, "Found {found}. `--write` removes what is listed."),
    })?;
    Ok(if arguments.check && !clutter.is_empty() { Status::Undischarged } else { Status::Discharged })
}

fn described(found: &Clutter) -> String {
    let what = if matches!(found, Clutter::Script(_)) { "`auto` does without" } else { "nothing comes of" };
    format!("{}: {what} `{}`", found.place(), found.place().text().lines().next().unwrap_or_default().trim_end())
}
