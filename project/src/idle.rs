//! Warnings of settings that have no effect.

use std::collections::HashSet;
use std::path::Path;

use maquette_syntax::{Component, Diagnostic, Format, MAX_ERRORS, Place, Severity, read_file};

use crate::files::{self, File};
use crate::purpose::{Purpose, folder_of, is_archive, stem};
use crate::settings::Settings;
use crate::{archive, skipped};

pub(crate) fn above_projects(file: &str) -> Diagnostic {
    let message = "these settings do not reach the projects in subfolders, since each has its own";
    Diagnostic::warning(&Place::of_file(file), message)
}

pub(crate) fn without_project(file: &str) -> Diagnostic {
    skipped::warning(file, "there is no model beside these settings")
}

/// A fault in settings that no project reads does not stop any.
pub(crate) fn softened(mut fault: Diagnostic) -> Diagnostic {
    fault.severity = Severity::Warning;
    fault
}

/// For settings in an archive. A project reports the faults of its own.
pub(crate) fn in_archive(file: &File, is_of_project: bool) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    let settings = Settings::read(file, &mut faults);
    let mut warnings = Vec::from_iter(faults.into_iter().filter(|_| !is_of_project).map(softened));
    warnings.extend((!is_of_project && settings.bears_on_proofs()).then(|| without_project(&file.name)));
    let exclusion = settings.exclude.first();
    warnings
        .extend(exclusion.map(|(_, place)| Diagnostic::warning(place, "`exclude` has no effect inside an archive")));
    warnings
}

/// For the settings beside an archive whose project has its own. Those of a project beside it are that project's affair.
pub(crate) fn overridden(beside: &Path, own: &File) -> Option<Diagnostic> {
    let settings = Settings::read(&files::read(beside, &mut Vec::new())?, &mut Vec::new());
    let has_project = || files::list(folder_of(beside)).unwrap_or_default().iter().any(|file| files::is_model(file));
    let message = format!("these settings are used in place of {}, and not together with it", beside.display());
    (settings.bears_on_proofs() && !has_project()).then(|| Diagnostic::warning(&Place::of_file(&own.name), message))
}

/// Settings beside a file or an archive may name the machines of any model or archive in their folder, and no others.
pub(crate) fn unknown_machines(file: &File, settings: &Settings, components: &[Component]) -> Vec<Diagnostic> {
    let mut names = HashSet::from_iter(machines(components));
    let unknown =
        |names: &HashSet<String>| Vec::from_iter(settings.machines.iter().filter(|it| !names.contains(&it.name)));
    for path in files::list(folder_of(Path::new(&file.name))).unwrap_or_default() {
        if unknown(&names).is_empty() {
            break;
        }
        names.extend(files_at(&path).iter().flat_map(|(purpose, file)| machines_in(*purpose, file)));
    }
    let warnings = unknown(&names).into_iter().take(MAX_ERRORS).map(|it| {
        Diagnostic::warning(&it.place, format!("there is no machine `{}` beside these settings", it.name))
            .with_suggestion(&it.name, names.iter().map(String::as_str))
    });
    warnings.collect()
}

fn files_at(path: &Path) -> Vec<(Purpose, File)> {
    if is_archive(path) {
        return archive::unpack(path).unwrap_or_default().folders.into_values().flatten().collect();
    }
    let purpose = Purpose::of(path).filter(|_| files::is_model(path));
    Vec::from_iter(purpose.and_then(|purpose| Some((purpose, files::read(path, &mut Vec::new())?))))
}

fn machines_in(purpose: Purpose, file: &File) -> Vec<String> {
    match purpose {
        Purpose::Model(Format::RodinXml) => vec![stem(Path::new(&file.name))],
        _ if purpose.is_model(&file.bytes) => machines(&read_file(&file.name, &file.bytes, Format::Text).components),
        _ => Vec::new(),
    }
}

fn machines(components: &[Component]) -> Vec<String> {
    let machines = components.iter().filter(|component| matches!(component, Component::Machine(_)));
    machines.map(|machine| machine.name().text.clone()).collect()
}
