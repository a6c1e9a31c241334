//! `maquette obligations`

use clap::Args;

use crate::flags::{Format, Work};
use crate::output::print;
use crate::run::{self, Run};
use crate::status::{Failure, Status};
use crate::{diagnostics, json, skipping, smt, text};

#[derive(Args)]
pub struct Obligations {
    #[command(flatten)]
    work: Work,
    /// Show each obligation's place and hypotheses too
    #[arg(long)]
    full: bool,
}

pub fn run(Obligations { work, full }: &Obligations) -> Result<Status, Failure> {
    work.input.format.require_for("obligations")?;
    if *full && work.input.format != Format::Text {
        diagnostics::warn("--full has an effect only with --format text");
    }
    let runs = Run::with_tasks(&work.input.project, &work.options(), &work.choice.selection())?;
    if work.input.format == Format::Smtlib {
        runs.iter().for_each(|run| skipping::note(run.skipped()));
    }
    print(|out| match work.input.format {
        Format::Json => json::obligations(out, &runs),
        Format::Smtlib => smt::queries(out, &runs),
        _ => text::obligations(out, &runs, *full),
    })?;
    Ok(run::conclude(runs))
}
