//! Saving a run, with no loss of another file or of the run itself.

use std::fs;
use std::path::PathBuf;

use maquette_explorer::Trace;
use maquette_project::write_atomically;

use super::{Done, mistake};
use crate::recovery::Store;
use crate::{Error, screen};

pub(super) struct Keeper<'a> {
    store: &'a Store,
    /// The run as it was given or last saved.
    safe: String,
    has_failed: bool,
}

impl<'a> Keeper<'a> {
    pub(super) fn new(store: &'a Store, start: &Trace) -> Self {
        Self { store, safe: start.to_text(), has_failed: false }
    }

    pub(super) fn save(&mut self, trace: &Trace, argument: &str) -> Done {
        self.has_failed = true;
        let forced =
            argument.strip_prefix("--force").filter(|rest| rest.chars().next().is_none_or(char::is_whitespace));
        let (path, text) = (trace_file(forced.unwrap_or(argument).trim().trim_matches('"'))?, trace.to_text());
        if trace.steps.is_empty() {
            return Err(mistake("there is no step to save"));
        }
        // A run that only adds steps to what the file holds loses nothing of it.
        let is_extension = || fs::read_to_string(&path).is_ok_and(|old| text.starts_with(&old));
        if path.exists() && !(path.is_file() && (forced.is_some() || is_extension())) {
            let mend = format!("choose another name, or replace it with `save --force {}`", path.display());
            return Err(mistake(format!("{} exists already", path.display())).with_mend(mend));
        }
        let written = path.parent().into_iter().try_for_each(fs::create_dir_all);
        let written = written.and_then(|()| write_atomically(&path, text.as_bytes()));
        written.map_err(|error| mistake(format!("cannot write {}: {error}", path.display())))?;
        screen::success(&format!("Saved {} in {}.", screen::counted(trace.steps.len(), "step"), path.display()));
        (self.safe, self.has_failed) = (text, false);
        Ok(())
    }

    /// Keeps an unsaved run, unless it came from piped commands, which can be run again.
    pub(super) fn finish(&self, trace: &Trace, was_typed: bool) -> Result<(), Error> {
        let text = trace.to_text();
        if (was_typed || self.has_failed) && !trace.steps.is_empty() && text != self.safe {
            match self.store.keep_trace(&text) {
                Ok(path) => screen::say(&format!("The run was not saved. It is kept in {}.", path.display())),
                Err(error) => {
                    screen::warn(&format!("the run was not saved, and cannot be kept: {error}"));
                    screen::line(&text);
                }
            }
        }
        if self.has_failed { Err(Error::TraceNotSaved) } else { Ok(()) }
    }
}

/// No other extension is taken, so that no slip can replace a model.
fn trace_file(name: &str) -> Done<PathBuf> {
    let path = PathBuf::from(name);
    match path.extension() {
        _ if path.file_name().is_none() => Err(mistake("`save` needs the name of a file")),
        None => Ok(path.with_extension("trace")),
        Some(extension) if extension == "trace" => Ok(path),
        Some(_) => Err(mistake(format!("the name of a trace ends in `.trace`, and `{name}` does not"))),
    }
}
