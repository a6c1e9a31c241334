//! `maquette fmt`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use maquette_editor::format_file;
use maquette_project::{notation_beside, read_source, sources, write_atomically};
use maquette_repl::spelling::is_ascii;
use maquette_syntax::{Diagnostic, Notation, Place};

use crate::diagnostics;
use crate::output::print;
use crate::status::{Failure, Status};
use crate::terminal::{counted, printable};

#[derive(Args)]
pub struct Fmt {
    /// Files, or folders to search for projects
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write nothing, and exit with 1 if a file would change
    #[arg(long)]
    check: bool,
    /// How to spell operators [default: the setting `notation`, or else `keep`]
    #[arg(long, value_enum)]
    notation: Option<Spelling>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Spelling {
    Unicode,
    Ascii,
    /// As each is written
    Keep,
}

pub fn run(arguments: &Fmt) -> Result<Status, Failure> {
    let (mut changed, mut count, mut errors) = (Vec::new(), 0, Vec::new());
    for path in &arguments.paths {
        let files = if path.is_dir() { sources(path) } else { vec![path.clone()] };
        let results = Vec::from_iter(files.into_iter().filter_map(|file| Some((arguments.format(&file)?, file))));
        if results.is_empty() {
            let error = refusal(path, "there is no model in text and no script here");
            errors.push(error.with_mend("`maquette import` writes Rodin's files as text"));
        }
        for (result, file) in results {
            count += usize::from(result.is_ok());
            match result {
                Ok(has_changed) => changed.extend(has_changed.then_some(file)),
                // Those of the settings come again for each file.
                Err(faults) => faults.into_iter().for_each(|it| errors.extend((!errors.contains(&it)).then_some(it))),
            }
        }
    }
    diagnostics::show(&errors);
    let (each, all) = if arguments.check { ("would change", "would change") } else { ("formatted", "changed") };
    print(|out| {
        changed.iter().try_for_each(|file| writeln!(out, "{each} {}", printable(&file.display().to_string())))?;
        writeln!(out, "{} of {} {all}.", changed.len(), counted(count, "file"))
    })?;
    Ok(match () {
        _ if !errors.is_empty() => Status::BadInput,
        _ if arguments.check && !changed.is_empty() => Status::Undischarged,
        _ => Status::Discharged,
    })
}

fn refusal(path: &Path, reason: &str) -> Diagnostic {
    Diagnostic::error(&Place::of_file(&path.display().to_string()), reason)
}

impl Fmt {
    /// Whether the file changes. `None` if it is of a kind that is not formatted.
    fn format(&self, file: &Path) -> Option<Result<bool, Vec<Diagnostic>>> {
        let notation = match self.notation.or(is_ascii().then_some(Spelling::Ascii)) {
            Some(Spelling::Unicode) => Ok(Some(Notation::Unicode)),
            Some(Spelling::Ascii) => Ok(Some(Notation::Ascii)),
            Some(Spelling::Keep) => Ok(None),
            None => notation_beside(file),
        };
        let (old, notation) = match read_source(file).map_err(Vec::from).and_then(|old| Ok((old, notation?))) {
            Ok(read) => read,
            Err(errors) => return Some(Err(errors)),
        };
        let write = |new: Vec<u8>| {
            if new != old && !self.check {
                write_atomically(file, &new).map_err(|error| refusal(file, &format!("cannot be written: {error}")))?;
            }
            Ok(new != old)
        };
        Some(format_file(file, &old, notation)?.and_then(write))
    }
}
