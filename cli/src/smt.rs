//! Queries for a solver, and the scripts that its hints led to.

use std::io::{self, Write};

use maquette_project::{Outcome, Task};
use maquette_smt::Query;
use maquette_syntax::quote;

use crate::reports::entries::full_name;
use crate::run::Run;
use crate::terminal::legible;

/// One script, in which each obligation has one `(check-sat)`.
pub fn queries(out: &mut dyn Write, runs: &[Run]) -> io::Result<()> {
    let tasks = runs.iter().flat_map(|run| run.tasks.iter().map(move |task| (run, task)));
    for (index, (run, Task { obligation, .. })) in tasks.enumerate() {
        if index > 0 {
            writeln!(out, "(reset)\n")?;
        }
        // Quoted, since a line break in a label would end the comment.
        writeln!(out, "; {}", quote(&full_name(run, obligation)))?;
        match Query::new(&obligation.sequent()) {
            Ok(query) => write!(out, "{}", query.text())?,
            Err(error) => writeln!(out, "; Nothing is asserted: {error}.\n(set-logic ALL)\n(check-sat)")?,
        }
    }
    Ok(())
}

/// On standard error, in a form that can be pasted into a `.proof` file.
pub fn show_found_scripts(results: &[(&Task, &Outcome)]) {
    for (task, outcome) in results {
        let Some(script) = &outcome.found_script else { continue };
        let heading = format!("note: this script for `{}` replays with no solver:", task.obligation.component);
        for line in [heading.as_str()].into_iter().chain(script.lines()) {
            let _ = writeln!(io::stderr(), "{}", legible(line));
        }
    }
}
