//! Reads and checks the project that is to be exported.

use std::path::{Path, PathBuf};

use maquette_pog::Checked;
use maquette_syntax::{Component, Diagnostic, Place, Severity, abridged};

use crate::discovery;
use crate::files::Contents;
use crate::opening::read_components;
use crate::salvage::{Damaged, SkippedComponent};
use crate::settings::Settings;

pub(super) struct Sources {
    pub home: PathBuf,
    pub contents: Contents,
    /// They pass the static checks.
    pub components: Vec<Component>,
    pub skipped: Vec<SkippedComponent>,
    /// Any error among them is that of a skipped component.
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) fn read(project: &Path, keeps_going: bool) -> Result<Sources, Vec<Diagnostic>> {
    let discovery::Found { home, contents, mut diagnostics, .. } = discovery::one(project)?;
    let (place, mut from_reading) = (Place::of_file(&home.display().to_string()), Vec::new());
    let mut components = read_components(&contents, &place, &mut from_reading)?;
    contents.settings.iter().for_each(|file| Settings::read(file, &mut diagnostics).apply_to(&mut components));
    // An error in the files as such, or in the settings, is that of no component.
    let has_general_error = diagnostics.iter().any(Diagnostic::is_error);
    diagnostics.extend(from_reading.iter().cloned());
    let before_checks = diagnostics.len();
    let Checked { development, mut diagnostics, .. } = maquette_pog::check(&components, diagnostics);
    let mut skipped = Vec::new();
    if development.is_none() {
        let from_checks = &diagnostics[before_checks..];
        let damaged =
            Damaged { components: &components, contents: &contents, from_reading: &from_reading, from_checks };
        let damaged = Some(damaged).filter(|_| !has_general_error);
        let would_help = damaged.filter(|_| !keeps_going).and_then(Damaged::foresee).is_some();
        let salvage = damaged.filter(|_| keeps_going).and_then(Damaged::salvage);
        let Some(salvage) = salvage.filter(|it| !it.development.components().is_empty()) else {
            let hint = "--keep-going exports the components that these errors do not affect";
            contents.links.tidy(&mut diagnostics);
            let hint = would_help.then(|| Diagnostic::new(Severity::Note, &place, hint));
            return Err(abridged(diagnostics).into_iter().chain(hint).collect());
        };
        (components, skipped) = (salvage.kept, salvage.skipped);
        diagnostics.extend(salvage.diagnostics);
    }
    Ok(Sources { home, contents, components, skipped, diagnostics })
}
