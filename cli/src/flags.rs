//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use maquette_project::{Deadlock, Effort, Options, Selection};

#[derive(Args)]
pub struct Input {
    /// A folder, a Rodin .zip, or one file
    pub project: PathBuf,
    /// The form of the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// Queries for an SMT solver; only for `obligations`
    Smtlib,
    /// JUnit XML; for `prove`, `verify` and `check`
    Junit,
    /// SARIF 2.1.0; for `prove`, `verify` and `check`
    Sarif,
    /// One self-contained page; for `prove` and `verify`
    Html,
}

#[derive(Debug, thiserror::Error)]
#[error("`--format {format}` is only for {commands}")]
pub struct MisplacedFormat {
    format: &'static str,
    commands: &'static str,
}

impl Format {
    /// Fails if the command, named as on the command line, cannot write this format.
    pub fn require_for(self, command: &str) -> Result<(), MisplacedFormat> {
        let (format, commands) = match (self, command) {
            (Format::Smtlib, "prove" | "verify" | "check") => ("smtlib", "`maquette obligations`"),
            (Format::Junit, "obligations") => ("junit", "`maquette prove`, `verify` and `check`"),
            (Format::Sarif, "obligations") => ("sarif", "`maquette prove`, `verify` and `check`"),
            (Format::Html, "obligations" | "check") => ("html", "`maquette prove` and `verify`"),
            _ => return Ok(()),
        };
        Err(MisplacedFormat { format, commands })
    }
}

#[derive(Args)]
pub struct Work {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
pub struct Choice {
    /// Take only the obligations whose COMPONENT/NAME matches, as in `m1`, `m1/enter` or `*/inv2/INV`; may be repeated
    #[arg(long, value_name = "PATTERN")]
    only: Vec<String>,
    /// Whether machines must be free of deadlock [default: require for text, report for Rodin XML]
    #[arg(long, value_name = "require|report|off")]
    deadlock: Option<Deadlock>,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,
}

pub fn effort(text: &str) -> Result<Effort, &'static str> {
    text.parse().ok().and_then(Effort::new).ok_or("expected a positive number")
}

pub fn jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().or(Err("expected a positive whole number"))
}

impl Choice {
    pub fn selection(&self) -> Selection {
        Selection::new(self.only.iter().cloned())
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.deadlock, options.jobs) = (self.deadlock, self.jobs);
        options
    }
}
