//! `maquette prove`

use std::io;
use std::path::PathBuf;

use clap::Args;
use maquette_project::{Effort, Options, Selection, Shard, Smt, write_proofs};
use maquette_syntax::{Diagnostic, Place, Severity};

use crate::flags::{Work, effort};
use crate::reports::Reports;
use crate::run::{self, Run};
use crate::status::{Failure, Status};
use crate::summary::is_failure;
use crate::terminal::Palette;
use crate::{diagnostics, failures, interrupt, smt, terminal, watch};

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    work: Work,
    /// Take only part I of N, for the jobs of a CI matrix
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Scale the prover's budget of steps for each obligation [default: 1]
    #[arg(long, value_name = "N", value_parser = effort, allow_negative_numbers = true)]
    effort: Option<Effort>,
    /// Exit with 1 if there is any warning, such as one of contradictory axioms
    #[arg(long)]
    deny_warnings: bool,
    /// Whether an SMT solver guides the search where it fails, or is also taken at its word [default: off]
    #[arg(long, value_name = "off|hints|trust")]
    smt: Option<Smt>,
    /// Neither read nor write the cache of proofs
    #[arg(long)]
    no_cache: bool,
    /// Keep the cache here [default: .maquette/cache in the project's folder]
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Prove again whenever a file of the project changes
    #[arg(long)]
    watch: bool,
    /// Write the proofs to a file, for `maquette verify`
    #[arg(long, value_name = "FILE")]
    write_proofs: Option<PathBuf>,
    #[command(flatten)]
    reports: Reports,
}

pub fn run(arguments: &Prove) -> Result<Status, Failure> {
    arguments.work.input.format.require_for("prove")?;
    if arguments.no_cache && arguments.cache.is_some() {
        diagnostics::warn("--cache has no effect with --no-cache");
    }
    if arguments.watch { watch::repeat(&arguments.work.input.project, || arguments.once()) } else { arguments.once() }
}

impl Prove {
    fn options(&self) -> Options {
        let mut options = self.work.options();
        (options.effort, options.smt) = (self.effort, self.smt);
        options
    }

    fn once(&self) -> Result<Status, Failure> {
        let selection = self.work.choice.selection().in_shard(self.shard);
        let mut runs = Run::with_tasks(&self.work.input.project, &self.options(), &selection)?;
        runs.iter().filter_map(|run| run.project.as_ref()).try_for_each(|project| project.require_solver())?;
        runs.iter_mut().for_each(|run| self.attempt(run, &selection));
        let (delivered, status) = (self.reports.deliver(&self.work.input, &runs), run::status(&runs));
        if runs.iter().any(Run::has_denied_warnings) {
            diagnostics::fail(&"there are warnings, and --deny-warnings is set");
        }
        // The proofs of a project that could not be read are not to be lost.
        if self.write_proofs.is_some() && status == Status::BadInput {
            diagnostics::warn("--write-proofs writes nothing while a project has errors");
        } else if self.write_proofs.is_some() && runs.iter().any(|run| run.is_interrupted) {
            diagnostics::warn("--write-proofs writes nothing after an interruption");
        } else if let Some(path) = &self.write_proofs {
            write_proofs(path, runs.iter().flat_map(Run::results))
                .inspect_err(|_| delivered.as_ref().err().into_iter().for_each(diagnostics::fail))?;
        }
        delivered.map(|()| if self.watch { status } else { run::conclude(runs) })
    }

    fn attempt(&self, run: &mut Run, selection: &Selection) {
        (run.is_attempted, run.denies_warnings) = (true, self.deny_warnings);
        run.project = run.project.take().map(|project| project.stopped_by(interrupt::listen()));
        let Some(project) = &mut run.project else { return };
        let folder = project.cache_folder(self.cache.as_deref());
        if !self.no_cache {
            project.use_cache(folder.clone());
        }
        let progress = terminal::progress_bar(run.tasks.len());
        run.outcomes = project.prove(&run.tasks, |task, outcome| {
            if is_failure(outcome) {
                let within = run.name.as_deref().map(|name| format!("{}: ", terminal::printable(name)));
                progress.println(
                    within.unwrap_or_default() + &failures::heading((task, outcome), Palette::of(&io::stderr())),
                );
            }
            progress.inc(1);
        });
        project.trace_failures(&run.tasks, &mut run.outcomes);
        progress.finish_and_clear();
        let results: Vec<_> = run.tasks.iter().zip(&run.outcomes).collect();
        let mut found =
            project.contradictions(|component| !interrupt::is_raised() && selection.covers(component, &run.tasks));
        found.extend(project.idle_solver());
        found.extend(project.script_faults(&results));
        run.is_interrupted = interrupt::is_raised();
        // What an interrupted run did not reach is not stale.
        if let Err(error) = project.save_cache(selection.takes_all() && !run.is_interrupted) {
            let (place, message) =
                (Place::of_file(&folder.display().to_string()), format!("the cache is not saved: {error}"));
            found.push(Diagnostic::new(Severity::Note, &place, message).with_mend("use --cache FOLDER or --no-cache"));
        }
        smt::show_found_scripts(&results);
        run.report(found);
    }
}
