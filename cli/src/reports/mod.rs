//! The results of `prove` and `verify`, in each form that was asked for.

pub mod entries;
mod html;
pub mod junit;
mod location;
pub mod sarif;
mod xml;

use std::io::Write;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, ValueHint};

use crate::destination::{self, Destinations};
use crate::flags::{Format, Input};
use crate::output::print;
use crate::run::Run;
use crate::status::Failure;
use crate::{diagnostics, json, text};

#[derive(Args)]
pub struct Reports {
    /// Also write the results to a file as JUnit XML
    #[arg(long, value_name = "FILE", value_parser = file(), value_hint = ValueHint::FilePath)]
    junit: Option<PathBuf>,
    /// Also write the faults to a file as SARIF 2.1.0
    #[arg(long, value_name = "FILE", value_parser = file(), value_hint = ValueHint::FilePath)]
    sarif: Option<PathBuf>,
    /// Also write the results to a file as one self-contained web page
    #[arg(long, value_name = "FILE", value_parser = file(), value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
}

/// A refusal should not wait for the proofs.
fn file() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| destination::vet(&path).map(|()| path))
}

impl Reports {
    /// A report that cannot be written does not cost the others.
    pub fn deliver(&self, input: &Input, runs: &[Run]) -> Result<(), Failure> {
        let write = |out: &mut dyn Write, format| match format {
            Format::Json => json::proofs(out, runs),
            Format::Junit => junit::write(out, runs),
            Format::Sarif => sarif::write(out, runs),
            Format::Html => html::write(out, &input.project, runs),
            Format::Text | Format::Smtlib => text::proofs(out, runs),
        };
        let mut failures = Vec::from_iter(print(|out| write(out, input.format)).err());
        let mut destinations = Destinations::apart_from(&input.project);
        for (path, format) in [(&self.junit, Format::Junit), (&self.sarif, Format::Sarif), (&self.html, Format::Html)] {
            let Some(path) = path else { continue };
            failures.extend(destinations.fill(path, |out| write(out, format)).err().map(Failure::from));
        }
        let last = failures.pop();
        failures.iter().for_each(diagnostics::fail);
        last.map_or(Ok(()), Err)
    }
}
