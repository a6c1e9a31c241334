//! `maquette check`

use maquette_project::Options;

use crate::flags::{Format, Input};
use crate::output::print;
use crate::run::{self, Run};
use crate::status::{Failure, Status};
use crate::{json, reports, text};

pub fn run(input: &Input) -> Result<Status, Failure> {
    input.format.require_for("check")?;
    let mut runs = Run::open(&input.project, &input.keep_going.applied_to(Options::default()));
    for run in &mut runs {
        run.report(run.project.as_ref().map(|project| project.scripts().faults().to_vec()).unwrap_or_default());
    }
    print(|out| match input.format {
        Format::Json => json::check(out, &runs),
        Format::Junit => reports::junit::write(out, &runs),
        Format::Sarif => reports::sarif::write(out, &runs),
        _ => text::check(out, &runs),
    })?;
    Ok(run::conclude(runs))
}
