//! `maquette.toml`, and the options that override it.

use std::collections::BTreeMap;
use std::num::{NonZeroU16, NonZeroUsize};
use std::str::FromStr;
use std::time::Duration;

use maquette_provers::Effort;
use maquette_syntax::{Component, Diagnostic, Formula, Notation, Place, Source, decode, is_space, parse_predicate};
use serde::Deserialize;
use toml::Spanned;

use crate::files::File;

/// What becomes of a machine's `DEAD` obligation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub enum Deadlock {
    /// It counts like any other.
    Require,
    /// It is tried and shown, but a run succeeds without it.
    Report,
    Off,
}

/// The part that an SMT solver plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Smt {
    Off,
    /// It guides the search, and the kernel checks the result.
    Hints,
    /// Where its hints lead to no proof, its word is taken.
    Trust,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("expected {0}")]
pub struct UnknownValue(&'static str);

impl FromStr for Deadlock {
    type Err = UnknownValue;

    fn from_str(text: &str) -> Result<Self, UnknownValue> {
        match text {
            "require" => Ok(Self::Require),
            "report" => Ok(Self::Report),
            "off" => Ok(Self::Off),
            _ => Err(UnknownValue("`require`, `report` or `off`")),
        }
    }
}

impl FromStr for Smt {
    type Err = UnknownValue;

    fn from_str(text: &str) -> Result<Self, UnknownValue> {
        match text {
            "off" => Ok(Self::Off),
            "hints" => Ok(Self::Hints),
            "trust" => Ok(Self::Trust),
            _ => Err(UnknownValue("`off`, `hints` or `trust`")),
        }
    }
}

impl TryFrom<String> for Deadlock {
    type Error = UnknownValue;

    fn try_from(text: String) -> Result<Self, UnknownValue> {
        text.parse()
    }
}

impl TryFrom<String> for Smt {
    type Error = UnknownValue;

    fn try_from(text: String) -> Result<Self, UnknownValue> {
        text.parse()
    }
}

/// Choices for one run. What is `None` comes from the project's settings, or else has its default.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Options {
    /// For every machine, whatever its own setting.
    pub deadlock: Option<Deadlock>,
    pub effort: Option<Effort>,
    pub jobs: Option<NonZeroUsize>,
    pub smt: Option<Smt>,
    /// Whether a project with errors in some components opens without those, and without all that builds on them.
    pub keeps_going: bool,
}

#[derive(Default)]
pub(crate) struct Settings {
    pub options: Options,
    pub solver: Option<String>,
    pub solver_patience: Option<Duration>,
    pub machines: Vec<MachineSettings>,
    /// Patterns for the folders and archives in which no project is looked for.
    pub exclude: Vec<(String, Place)>,
    /// How the formatter spells operators.
    pub notation: Option<Notation>,
}

pub(crate) struct MachineSettings {
    pub name: String,
    pub place: Place,
    pub deadlock: Option<Deadlock>,
    pub stops_when: Option<Formula>,
    /// Its text as it stands in the file, between the quotes.
    pub stops_when_written: Option<Place>,
    variant: Option<Variant>,
}

/// Whether a machine with a convergent event must have a variant.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Variant {
    Required,
    Optional,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Spelling {
    Unicode,
    Ascii,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Written {
    deadlock: Option<Deadlock>,
    effort: Option<Spanned<f64>>,
    jobs: Option<NonZeroUsize>,
    smt: Option<Smt>,
    solver: Option<String>,
    solver_seconds: Option<NonZeroU16>,
    notation: Option<Spelling>,
    #[serde(default)]
    exclude: Vec<Spanned<String>>,
    #[serde(default)]
    machines: BTreeMap<Spanned<String>, WrittenMachine>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a table such as `[machines.m0]`")]
struct WrittenMachine {
    deadlock: Option<Deadlock>,
    stops_when: Option<Spanned<String>>,
    variant: Option<Variant>,
}

impl Settings {
    pub fn bears_on_proofs(&self) -> bool {
        let is_default = matches!(self.options, Options { deadlock: None, effort: None, jobs: None, smt: None, .. });
        !(is_default && self.solver.is_none() && self.solver_patience.is_none() && self.machines.is_empty())
    }

    /// Passes on the settings that bear on the static checks.
    pub fn apply_to(&self, components: &mut [Component]) {
        for component in components {
            let Component::Machine(machine) = component else { continue };
            if let Some(variant) =
                self.machines.iter().find(|own| own.name == machine.name.text).and_then(|own| own.variant)
            {
                machine.is_variant_optional = variant == Variant::Optional;
            }
        }
    }

    pub fn read(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let (source, written) = match parse(file) {
            Ok(parsed) => parsed,
            Err(error) => {
                diagnostics.push(error);
                return Self::default();
            }
        };
        let effort = written.effort.and_then(|number| {
            let effort = Effort::new(*number.get_ref());
            if effort.is_none() {
                diagnostics.push(Diagnostic::error(&source.place(number.span()), "expected a positive number"));
            }
            effort
        });
        let machine = |(name, machine): (Spanned<String>, WrittenMachine)| MachineSettings {
            place: source.place(name.span()),
            name: name.into_inner(),
            deadlock: machine.deadlock,
            variant: machine.variant,
            stops_when_written: machine
                .stops_when
                .as_ref()
                .map(|it| source.place(it.span().start + 1..it.span().end - 1)),
            stops_when: machine
                .stops_when
                .and_then(|text| parse_predicate(&contents(&source, &text)).map_err(|e| diagnostics.push(e)).ok()),
        };
        Self {
            options: Options {
                deadlock: written.deadlock,
                effort,
                jobs: written.jobs,
                smt: written.smt,
                keeps_going: false,
            },
            solver: written.solver,
            notation: written.notation.map(|it| match it {
                Spelling::Unicode => Notation::Unicode,
                Spelling::Ascii => Notation::Ascii,
            }),
            exclude: written.exclude.iter().map(|it| (it.get_ref().clone(), source.place(it.span()))).collect(),
            solver_patience: written.solver_seconds.map(|seconds| Duration::from_secs(seconds.get().into())),
            machines: written.machines.into_iter().map(machine).collect(),
        }
    }
}

/// The text of the settings. Unusual spaces are a fault in TOML, so if there is one they count as plain ones.
pub(crate) fn text(file: &File) -> Result<String, Diagnostic> {
    let text = decode(&file.name, &file.bytes)?;
    let is_unusual = |c: char| is_space(c) && !c.is_ascii();
    let needs_mending = text.contains(is_unusual) && toml::from_str::<Written>(&text).is_err();
    Ok(if needs_mending { text.replace(is_unusual, " ") } else { text })
}

fn parse(file: &File) -> Result<(Source, Written), Diagnostic> {
    let source = Source::new(&file.name, text(file)?);
    let written = toml::from_str(source.text()).map_err(|error| {
        let message = (error.message().replace("unknown field", "unknown setting"))
            .replace("expected f64", "expected a number")
            .replace("a nonzero usize", "a positive whole number")
            .replace("a nonzero u16", "a whole number from 1 to 65535");
        let Some(span) = error.span() else { return Diagnostic::error(&Place::of_file(&file.name), message) };
        // An empty span marks where something is missing, and what stands there instead is the suspect.
        let place = source.place(span.clone());
        let next = source.text()[place.span().start..].chars().next().filter(|c| !c.is_ascii());
        let place = source.place(span.start..span.end.max(span.start + next.map_or(0, char::len_utf8)));
        Diagnostic::error(&place, message).with_look_alike(&place)
    })?;
    Ok((source, written))
}

/// Where a string's value stands in the file. One that is spelled with escapes is shown apart from it.
fn contents(source: &Source, string: &Spanned<String>) -> Place {
    let (written, value) = (source.place(string.span()), string.get_ref());
    match written.text().find(value.as_str()) {
        Some(offset) => source.place(string.span().start + offset..string.span().start + offset + value.len()),
        None => Source::new(&format!("{written}: stops-when"), value).whole(),
    }
}
