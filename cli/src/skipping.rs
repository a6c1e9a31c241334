//! `--keep-going`: the flag, the hint at it, and the list of what it skips.

use std::io::{self, Write};
use std::path::Path;

use ariadne::Color;
use clap::Args;
use maquette_project::{Opened, Options, Project, SkippedComponent};

use crate::diagnostics;
use crate::status::{Failure, Status};
use crate::terminal::{Palette, printable};

#[derive(Args, Clone, Copy)]
pub struct KeepGoing {
    /// Skip the components that have errors and those that build on them, and go on with the rest; still exits with 2
    #[arg(long = "keep-going")]
    pub is_set: bool,
}

impl KeepGoing {
    pub fn applied_to(self, mut options: Options) -> Options {
        options.keeps_going = self.is_set;
        options
    }

    /// For a command that takes one project. Its diagnostics and what it skips go to standard error.
    pub fn open(self, path: &Path, options: Options) -> Result<Project, Failure> {
        let Opened { project, diagnostics, has_sound_part, .. } = Project::open(path, &self.applied_to(options));
        diagnostics::show(&diagnostics);
        if has_sound_part {
            hint();
        }
        project.inspect(|project| note(project.skipped())).ok_or(Failure::IllFormed)
    }
}

pub fn hint() {
    diagnostics::help("--keep-going skips the components that these errors affect, and goes on with the rest");
}

/// On standard error, where the results have no room for the list.
pub fn note(skipped: &[SkippedComponent]) {
    diagnostics::show(&Vec::from_iter(skipped.iter().map(SkippedComponent::note)));
}

/// Among results in text. A blank line follows, if there is anything to list.
pub fn list(out: &mut dyn Write, skipped: &[SkippedComponent]) -> io::Result<()> {
    let word = Palette::of(&io::stdout()).paint("skipped", Color::Yellow);
    for SkippedComponent { name, reason, .. } in skipped {
        writeln!(out, "{word} {}", printable(&format!("{name}: {reason}")))?;
    }
    if skipped.is_empty() { Ok(()) } else { writeln!(out) }
}

/// However well the rest went, a project that has errors is bad input.
pub fn status(skipped: &[SkippedComponent], of_the_rest: Status) -> Status {
    if skipped.is_empty() { of_the_rest } else { Status::BadInput }
}
