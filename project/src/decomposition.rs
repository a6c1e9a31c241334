//! Writes the parts of a decomposed machine beside it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use maquette_pog::Request;
use maquette_syntax::{Component, Derivation, Diagnostic, Place, abridged};

use crate::discovery;
use crate::import::{Existing, ImportError, names, output};
use crate::project::read_components;
use crate::purpose::folder_of;
use crate::settings::Settings;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DecomposeError {
    #[error("the machine cannot be split like that")]
    Refused(Vec<Diagnostic>),
    #[error(transparent)]
    Unwritten(#[from] ImportError),
}

/// Writes one file for each part, or none, and returns their paths. `folder` defaults to the project's own.
pub fn decompose(
    project: &Path,
    machine: &str,
    parts: &[Request],
    folder: Option<&Path>,
    existing: Existing,
) -> Result<Vec<PathBuf>, DecomposeError> {
    let refuse = |error| DecomposeError::Refused(vec![error]);
    let discovery::Found { home, contents, mut diagnostics, .. } = discovery::one(project).map_err(refuse)?;
    let place = Place::of_file(&home.display().to_string());
    let mut components = read_components(&contents, &place, &mut diagnostics).map_err(refuse)?;
    contents.settings.iter().for_each(|file| Settings::read(file, &mut diagnostics).apply_to(&mut components));
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(DecomposeError::Refused(abridged(diagnostics)));
    }
    let texts = maquette_pog::decompose(&components, machine, parts, &place)
        .map_err(|all| DecomposeError::Refused(abridged(all)))?;
    let folder = folder.unwrap_or(if home.is_dir() { &home } else { folder_of(&home) });
    let (mut stems, mut written) = (names::Stems::default(), BTreeMap::new());
    for ((name, _), text) in parts.iter().zip(texts) {
        let file = stems.claim(name, "part") + ".eventb";
        components.iter().try_for_each(|it| require_free(it, (name, machine), &folder.join(&file))).map_err(refuse)?;
        written.insert(file, text);
    }
    output::check(folder, &written, existing)?;
    output::write(folder, &written)?;
    Ok(written.keys().map(|file| folder.join(file)).collect())
}

/// A part takes the place of its own earlier text, and of nothing else.
fn require_free(component: &Component, (part, whole): (&str, &str), path: &Path) -> Result<(), Diagnostic> {
    let (name, is_machine) = (component.name(), matches!(component, Component::Machine(_)));
    let is_part = matches!(component, Component::Machine(it) if matches!(&it.derivation, Some(Derivation::PartOf(of)) if of.text == whole));
    let is_there = path
        .canonicalize()
        .is_ok_and(|path| Path::new(name.place.source().file()).canonicalize().is_ok_and(|it| it == path));
    let message = match (is_machine && name.text == part, is_part) {
        (true, false) => format!("there is a machine `{part}` already"),
        (false, _) if is_there => format!("the part `{part}` would take the file of `{}`", name.text),
        _ => return Ok(()),
    };
    Err(Diagnostic::error(&name.place, message).with_mend("give the part another name"))
}
