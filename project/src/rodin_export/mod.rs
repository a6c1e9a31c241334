//! Writes a project as one that Rodin opens, with reuse flattened.
//!
//! All is prepared in memory and read back, so a failure leaves the disk as it was.

mod destination;
mod equations;
mod names;
mod omissions;
mod reading_back;
mod sources;
mod theories;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use maquette_pog::{Checked, Flattened};
use maquette_syntax::{Diagnostic, abridged, write_rodin, write_rodin_project};

pub use self::omissions::Omission;
use self::sources::Sources;
use crate::import::{Existing, ImportError, output};
use crate::purpose::PROJECT_MARK;
use crate::salvage::SkippedComponent;

/// The text for each file name.
type Files = BTreeMap<String, String>;

#[non_exhaustive]
pub struct RodinExport {
    pub written: Vec<PathBuf>,
    pub left_out: Vec<Omission>,
    /// Any error among them is that of a skipped component.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether Rodin reads it only with the Theory plug-in.
    pub needs_plug_in: bool,
    /// In an order in which they can be deployed.
    pub theories: Vec<String>,
    pub skipped: Vec<SkippedComponent>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RodinExportError {
    #[error("the project cannot be written for Rodin")]
    Refused(Vec<Diagnostic>),
    #[error("{0} holds the project itself, a theory that it uses, or other models as text; choose another folder")]
    AmongSources(PathBuf),
    #[error("a fault in maquette: the XML differs from the project, so nothing was written ({0})")]
    Unfaithful(String),
    #[error("{folder} already has {}, and an export that skips components replaces no file; choose another folder", .names.join(", "))]
    PartialOverExisting { folder: PathBuf, names: Vec<String> },
    #[error(transparent)]
    Unwritten(#[from] ImportError),
}

/// Writes every file, or none. Call it on a thread with [`STACK_BYTES`](crate::STACK_BYTES) of stack.
pub fn export_rodin(project: &Path, folder: &Path, existing: Existing) -> Result<RodinExport, RodinExportError> {
    export(sources::read(project, false).map_err(RodinExportError::Refused)?, folder, existing)
}

/// Like [`export_rodin`], without the components that errors affect. If it skips any, it replaces no file.
pub fn export_rodin_despite_errors(
    project: &Path,
    folder: &Path,
    existing: Existing,
) -> Result<RodinExport, RodinExportError> {
    export(sources::read(project, true).map_err(RodinExportError::Refused)?, folder, existing)
}

fn export(sources: Sources, folder: &Path, existing: Existing) -> Result<RodinExport, RodinExportError> {
    let Sources { home, contents, components: sources, skipped, mut diagnostics } = sources;
    let refuse = |error| RodinExportError::Refused(vec![error]);
    let Flattened { mut components, keywords, diagnostics: remarks, .. } =
        maquette_pog::flatten(&sources, Vec::new()).map_err(only_errors)?;
    // Flattening runs the static checks again.
    let known = HashSet::<_>::from_iter(diagnostics.iter().map(Diagnostic::to_string));
    diagnostics.extend(remarks.into_iter().filter(|it| !known.contains(&it.to_string())));
    contents.links.tidy(&mut diagnostics);
    let (mut taken, project) = (names::Taken::default(), destination::name(folder));
    diagnostics.extend(names::make_portable(&mut components, &mut taken));
    let Checked { development, diagnostics: faults, .. } = maquette_pog::check(&components, Vec::new());
    let meant = development.ok_or_else(|| clashes(faults))?;

    let mut files = Files::from([(PROJECT_MARK.to_owned(), write_rodin_project(&project))]);
    for component in components.iter().filter(|it| theories::as_theory(it).is_none()) {
        files.insert(names::file(component), write_rodin(component).map_err(refuse)?);
    }
    let theories = theories::write((&components, &meant.theories()), (&project, &keywords), &mut taken, &mut files)
        .map_err(refuse)?;
    reading_back::compare((&components, &meant), &theories, (&project, &files))?;

    destination::require_apart(folder, &home, &contents)?;
    match output::check(folder, &files, if skipped.is_empty() { existing } else { Existing::Keep }) {
        Err(ImportError::Exists { folder, names }) if !skipped.is_empty() => {
            return Err(RodinExportError::PartialOverExisting { folder, names });
        }
        outcome => outcome?,
    }
    output::write(folder, &files)?;
    diagnostics.extend(destination::other_models(folder, &files));
    Ok(RodinExport {
        written: files.keys().map(|name| folder.join(name)).collect(),
        left_out: [omissions::of(&sources, &contents), theories.left_out].concat(),
        diagnostics: abridged(diagnostics),
        needs_plug_in: theories.needs_plug_in,
        theories: theories.parts.into_iter().flat_map(|(_, parts)| parts).collect(),
        skipped,
    })
}

fn only_errors(all: Vec<Diagnostic>) -> RodinExportError {
    RodinExportError::Refused(abridged(all.into_iter().filter(Diagnostic::is_error).collect()))
}

/// The project itself is well formed, so these come from names that flattening brings together.
fn clashes(all: Vec<Diagnostic>) -> RodinExportError {
    let note = "this arises once parts and instances are written out for Rodin";
    only_errors(all.into_iter().map(|error| error.with_note(note)).collect())
}
