//! Writes a project as one that Rodin opens, with reuse flattened.
//!
//! All is prepared in memory and read back, so a failure leaves the disk as it was.

mod destination;
mod names;
mod omissions;
mod reading_back;
mod theories;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use maquette_syntax::{Component, Diagnostic, Place, abridged, write_rodin, write_rodin_project};

pub use self::omissions::Omission;
use crate::discovery;
use crate::import::{Existing, ImportError, output};
use crate::project::read_components;
use crate::purpose::PROJECT_MARK;
use crate::settings::Settings;

/// The text for each file name.
type Files = BTreeMap<String, String>;

#[non_exhaustive]
pub struct RodinExport {
    pub written: Vec<PathBuf>,
    pub left_out: Vec<Omission>,
    /// No error is among them.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RodinExportError {
    #[error("the project cannot be written for Rodin")]
    Refused(Vec<Diagnostic>),
    #[error("{0} holds the project itself, or other models as text; choose another folder")]
    AmongSources(PathBuf),
    #[error("a fault in maquette: the XML differs from the project, so nothing was written ({0})")]
    Unfaithful(String),
    #[error(transparent)]
    Unwritten(#[from] ImportError),
}

/// Writes every file, or none. Call it on a thread with [`STACK_BYTES`](crate::STACK_BYTES) of stack.
pub fn export_rodin(project: &Path, folder: &Path, existing: Existing) -> Result<RodinExport, RodinExportError> {
    let refuse = |error| RodinExportError::Refused(vec![error]);
    let discovery::Found { home, contents, mut diagnostics, .. } = discovery::one(project).map_err(refuse)?;
    let place = Place::of_file(&home.display().to_string());
    let mut sources = read_components(&contents, &place, &mut diagnostics).map_err(refuse)?;
    contents.settings.iter().for_each(|file| Settings::read(file, &mut diagnostics).apply_to(&mut sources));
    let flattened =
        maquette_pog::flatten(&sources, diagnostics).map_err(|all| RodinExportError::Refused(abridged(all)))?;
    let (mut diagnostics, mut left_out) = (flattened.diagnostics, omissions::of(&sources, &contents));
    let (theories, mut components): (Vec<_>, Vec<_>) = flattened.components.into_iter().partition(is_theory);
    diagnostics.extend(names::make_portable(&mut components, &theories));

    let mut files = Files::from([(PROJECT_MARK.to_owned(), write_rodin_project(&destination::name(folder)))]);
    for component in &components {
        files.insert(names::file(component), write_rodin(component).map_err(refuse)?);
    }
    reading_back::compare(&components, &theories, &files)?;
    left_out.extend(theories::write(&theories, &mut files));

    destination::require_apart(folder, &home)?;
    output::check(folder, &files, existing)?;
    output::write(folder, &files)?;
    diagnostics.extend(destination::other_models(folder, &files));
    let written = files.keys().map(|name| folder.join(name)).collect();
    Ok(RodinExport { written, left_out, diagnostics: abridged(diagnostics) })
}

fn is_theory(component: &Component) -> bool {
    matches!(component, Component::Context(context) if context.theory.is_some())
}
