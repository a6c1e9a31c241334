//! `maquette completions`

use clap_complete::Shell;

use crate::output::print;
use crate::status::{Failure, Status};

pub fn run(shell: Shell, mut grammar: clap::Command) -> Result<Status, Failure> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar, "maquette", &mut script);
    print(|out| out.write_all(&script))?;
    Ok(Status::Discharged)
}
