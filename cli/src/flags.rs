//! The flags that several commands share.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use maquette_project::{Deadlock, Effort, InstanceChoice, Options, Selection};

use crate::skipping::KeepGoing;

#[derive(Args)]
pub struct Input {
    /// A folder, a Rodin .zip, or one file
    pub project: PathBuf,
    /// The form of the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    #[command(flatten)]
    pub keep_going: KeepGoing,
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

/// For the commands that have only these two forms.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PlainFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct Instance {
    /// The number of members of a carrier set; may be repeated
    #[arg(long = "size", value_name = "SET=N", value_parser = size)]
    sizes: Vec<(String, NonZeroU32)>,
    /// The value of a constant; may be repeated
    #[arg(long = "let", value_name = "NAME=FORMULA", value_parser = value)]
    values: Vec<(String, String)>,
}

impl Instance {
    pub fn choice(&self) -> InstanceChoice {
        let mut choice = InstanceChoice::default();
        (choice.sizes, choice.values) = (self.sizes.clone(), self.values.clone());
        choice
    }
}

fn size(text: &str) -> Result<(String, NonZeroU32), &'static str> {
    let sized = value(text).ok().and_then(|(set, size)| Some((set, size.parse::<NonZeroU32>().ok()?)));
    sized.filter(|(_, size)| size.get() <= 1_000_000).ok_or("expected a set and a size from 1 to 1000000, as in PROC=3")
}

fn value(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').map(|(name, value)| (name.trim(), value.trim())).unwrap_or_default();
    if name.is_empty() || value.is_empty() {
        Err("expected a name and a formula, as in limit=3")
    } else {
        Ok((name.into(), value.into()))
    }
}

pub fn effort(text: &str) -> Result<Effort, &'static str> {
    text.parse().ok().and_then(Effort::new).ok_or("expected a positive number")
}

pub fn jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().or(Err("expected a positive whole number"))
}

impl Work {
    pub fn options(&self) -> Options {
        self.input.keep_going.applied_to(self.choice.options())
    }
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
