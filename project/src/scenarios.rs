//! Saved traces, and the machines of a project that they are for.

use std::io::Read;
use std::path::Path;

use maquette_explorer::Scenario;
use maquette_pog::CheckedMachine;
use maquette_syntax::{Diagnostic, Place};

use crate::files;
use crate::project::Project;

const MOST_MEBIBYTES: u64 = 64;

pub fn read_scenario(path: &Path) -> Result<Scenario, Diagnostic> {
    let (file, mut bytes) = (files::open(path).map_err(|error| files::fault(path, &error))?, Vec::new());
    file.take((MOST_MEBIBYTES << 20) + 1).read_to_end(&mut bytes).map_err(|error| files::fault(path, &error))?;
    if bytes.len() as u64 > MOST_MEBIBYTES << 20 {
        return Err(files::fault(path, &format!("it is over the limit of {MOST_MEBIBYTES} MiB")));
    }
    Scenario::read(&path.display().to_string(), &bytes)
}

impl Project {
    /// The one that the scenario in this file names.
    pub fn machine_of(&self, scenario: &Scenario, path: &Path) -> Result<&CheckedMachine, Diagnostic> {
        let Some((name, place)) = scenario.machine() else {
            let error = Diagnostic::error(&Place::of_file(&path.display().to_string()), "this trace names no machine");
            return Err(error.with_mend("name one with --machine"));
        };
        self.machine(name).map_err(|mut error| {
            error.place = place.clone();
            error
        })
    }
}
