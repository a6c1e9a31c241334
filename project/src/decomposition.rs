//! Writes the parts of a decomposed machine beside it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use maquette_pog::Request;
use maquette_syntax::{Component, Derivation, Diagnostic, Place, Severity, abridged};

use crate::discovery;
use crate::import::{Existing, ImportError, names, output};
use crate::opening::read_components;
use crate::purpose::folder_of;
use crate::salvage::{Damaged, Salvage, SkippedComponent};
use crate::settings::Settings;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecomposeError {
    #[error("the machine cannot be split like that")]
    Refused(Vec<Diagnostic>),
    #[error(transparent)]
    Unwritten(#[from] ImportError),
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Decomposed {
    pub paths: Vec<PathBuf>,
    /// The errors that would have stopped [`decompose`], with the other diagnostics, and what they made it skip.
    pub diagnostics: Vec<Diagnostic>,
    pub skipped: Vec<SkippedComponent>,
}

/// Writes one file for each part, or none, and returns their paths. `folder` defaults to the project's own.
pub fn decompose(
    project: &Path,
    machine: &str,
    parts: &[Request],
    folder: Option<&Path>,
    existing: Existing,
) -> Result<Vec<PathBuf>, DecomposeError> {
    split(project, (machine, parts), folder, existing, false).map(|decomposed| decomposed.paths)
}

/// Like [`decompose`], even if components that the machine does not need have errors of syntax.
pub fn decompose_despite_errors(
    project: &Path,
    machine: &str,
    parts: &[Request],
    folder: Option<&Path>,
    existing: Existing,
) -> Result<Decomposed, DecomposeError> {
    split(project, (machine, parts), folder, existing, true)
}

fn split(
    project: &Path,
    (machine, parts): (&str, &[Request]),
    folder: Option<&Path>,
    existing: Existing,
    keeps_going: bool,
) -> Result<Decomposed, DecomposeError> {
    let refuse = |error| DecomposeError::Refused(vec![error]);
    let discovery::Found { home, contents, mut diagnostics, .. } = discovery::one(project).map_err(refuse)?;
    let place = Place::of_file(&home.display().to_string());
    let mut from_reading = Vec::new();
    let mut components = read_components(&contents, &place, &mut from_reading).map_err(refuse)?;
    contents.settings.iter().for_each(|file| Settings::read(file, &mut diagnostics).apply_to(&mut components));
    let has_general_error = diagnostics.iter().any(Diagnostic::is_error);
    diagnostics.extend(from_reading.iter().cloned());
    let damaged =
        Damaged { components: &components, contents: &contents, from_reading: &from_reading, from_checks: &[] };
    let salvage = match from_reading.iter().any(Diagnostic::is_error) {
        _ if has_general_error => return Err(DecomposeError::Refused(abridged(diagnostics))),
        true if keeps_going => Some(salvage_for(machine, damaged, &mut diagnostics)?),
        true => return Err(refusal_with_hint(machine, damaged, diagnostics, &place)),
        false => None,
    };
    let (kept, skipped) = salvage.map(|it| (it.kept, it.skipped)).unzip();
    let skipped = skipped.unwrap_or_default();
    let texts = maquette_pog::decompose(kept.as_ref().unwrap_or(&components), machine, parts, &place)
        .map_err(|all| DecomposeError::Refused(abridged(all)))?;
    let folder = folder.unwrap_or(if home.is_dir() { &home } else { folder_of(&home) });
    let (mut stems, mut written) = (names::Stems::default(), BTreeMap::new());
    for ((name, _), text) in parts.iter().zip(texts) {
        let file = stems.claim(name, "part") + ".eventb";
        components.iter().try_for_each(|it| require_free(it, (name, machine), &folder.join(&file))).map_err(refuse)?;
        skipped.iter().try_for_each(|it| spare_unread(it, &from_reading, name, &folder.join(&file))).map_err(refuse)?;
        written.insert(file, text);
    }
    output::check(folder, &written, existing)?;
    output::write(folder, &written)?;
    let paths = written.keys().map(|file| folder.join(file)).collect();
    let diagnostics = if skipped.is_empty() { Vec::new() } else { abridged(diagnostics) };
    Ok(Decomposed { paths, diagnostics, skipped })
}

/// Fails unless the machine is among what is saved.
fn salvage_for(machine: &str, damaged: Damaged, diagnostics: &mut Vec<Diagnostic>) -> Result<Salvage, DecomposeError> {
    if let Some(mut salvage) = damaged.salvage() {
        diagnostics.append(&mut salvage.diagnostics);
        match salvage.skipped.iter().find(|it| it.may_be_machine(machine)) {
            Some(skipped) => diagnostics.push(skipped.refusal()),
            None => return Ok(salvage),
        }
    }
    Err(DecomposeError::Refused(abridged(std::mem::take(diagnostics))))
}

fn refusal_with_hint(machine: &str, damaged: Damaged, diagnostics: Vec<Diagnostic>, project: &Place) -> DecomposeError {
    let would_help = damaged.foresee().is_some_and(|skipped| !skipped.iter().any(|it| it.may_be_machine(machine)));
    let hint = format!("--keep-going splits `{machine}` all the same, since these errors do not affect it");
    let hint = would_help.then(|| Diagnostic::new(Severity::Note, project, hint));
    DecomposeError::Refused(abridged(diagnostics).into_iter().chain(hint).collect())
}

/// A file with errors of syntax may hold more than an earlier part.
fn spare_unread(
    other: &SkippedComponent,
    from_reading: &[Diagnostic],
    part: &str,
    path: &Path,
) -> Result<(), Diagnostic> {
    let is_in_the_way = other.may_be_machine(part) || is_same_file(other.file(), path);
    if is_in_the_way && from_reading.iter().any(|it| it.is_error() && it.place.source().file() == other.file()) {
        let message = format!("the part `{part}` would take the place of `{}`, whose file has errors", other.name);
        return Err(Diagnostic::error(&other.place, message).with_mend("mend or remove that first"));
    }
    Ok(())
}

fn is_same_file(source: &str, path: &Path) -> bool {
    path.canonicalize().is_ok_and(|path| Path::new(source).canonicalize().is_ok_and(|it| it == path))
}

/// A part takes the place of its own earlier text, and of nothing else.
fn require_free(component: &Component, (part, whole): (&str, &str), path: &Path) -> Result<(), Diagnostic> {
    let (name, is_machine) = (component.name(), matches!(component, Component::Machine(_)));
    let is_part = matches!(component, Component::Machine(it) if matches!(&it.derivation, Some(Derivation::PartOf(of)) if of.text == whole));
    let is_there = is_same_file(name.place.source().file(), path);
    let message = match (is_machine && name.text == part, is_part) {
        (true, false) => format!("there is a machine `{part}` already"),
        (false, _) if is_there => format!("the part `{part}` would take the file of `{}`", name.text),
        _ => return Ok(()),
    };
    Err(Diagnostic::error(&name.place, message).with_mend("give the part another name"))
}
