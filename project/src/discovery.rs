//! Finds the projects that a path holds: each folder with a model in it is one, on disk or in an archive.

use std::iter::Peekable;
use std::path::{Path, PathBuf};

use maquette_syntax::{Diagnostic, Place};

use crate::files::{self, Contents};
use crate::plug_in::{Links, Workspace};
use crate::purpose::{Purpose, SETTINGS_FILE, folder_of};
use crate::search::{Home, Kind, Search, join};
use crate::{archive, idle, skipped, strays};

/// The name of the project that lies in the very folder or archive that was asked for.
const TOP: &str = ".";

/// A project's files, not yet checked.
pub(crate) struct Found {
    /// The way to its folder from the path that was asked for, with `/` between the parts.
    pub name: String,
    /// Its folder on disk, or else its archive or its one file.
    pub home: PathBuf,
    /// What tells it from other projects whose home has the same name.
    pub identity: Option<String>,
    pub contents: Contents,
    pub diagnostics: Vec<Diagnostic>,
}

/// There is at least one, if only to carry the errors. Each is read when it is asked for.
pub(crate) fn each(path: &Path) -> impl Iterator<Item = Found> {
    let Search { homes, mut diagnostics, .. } = Search::of(path);
    let folders = homes.iter().filter(|home| matches!(home.kind, Kind::Folder)).map(|home| home.path.clone());
    let workspace = Workspace::on_disk(path, folders.collect());
    let mut findings = homes.into_iter().flat_map(move |home| home.read(&workspace)).peekable();
    diagnostics.extend(leading_remarks(&mut findings));
    let mut found = std::iter::from_fn(move || {
        let Finding::Project(mut found) = findings.next()? else { return None };
        found.diagnostics.extend(leading_remarks(&mut findings));
        Some(*found)
    });
    let mut first = found.next().unwrap_or_else(|| {
        let mut diagnostics = Vec::new();
        let contents = if path.is_dir() { files::of_folder(path, &mut diagnostics) } else { Contents::default() };
        Found { name: TOP.into(), home: path.into(), identity: None, contents, diagnostics }
    });
    // The files of a folder with no model have been looked at twice.
    let is_said =
        |it: &Diagnostic| first.diagnostics.iter().any(|own| (&own.place, &own.message) == (&it.place, &it.message));
    diagnostics.retain(|diagnostic| !is_said(diagnostic));
    first.diagnostics.splice(..0, diagnostics);
    std::iter::once(first).chain(found)
}

fn leading_remarks(findings: &mut Peekable<impl Iterator<Item = Finding>>) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    while let Some(Finding::Remarks(remarks)) = findings.next_if(|it| matches!(it, Finding::Remarks(_))) {
        all.extend(remarks);
    }
    all
}

/// The project at the top, or else the only one.
pub(crate) fn one(path: &Path) -> Result<Found, Diagnostic> {
    let place = Place::of_file(&path.display().to_string());
    let mut all = each(path);
    let mut first = all.next().ok_or_else(|| Diagnostic::error(&place, "there is no project here"))?;
    let others: Vec<_> = all.map(|other| format!("`{}`", other.name)).collect();
    if others.is_empty() {
        return Ok(first);
    }
    if first.name == TOP {
        let reason = format!("the projects inside it, {}", others.join(", "));
        first.diagnostics.push(skipped::note(&path.display().to_string(), &reason));
        return Ok(first);
    }
    let error =
        Diagnostic::error(&place, format!("it holds several projects: `{}`, {}", first.name, others.join(", ")));
    Err(error.with_mend(match path.join(&first.name) {
        folder if folder.exists() => format!("this command takes one, such as {}", folder.display()),
        _ => "this command takes one: unpack the archive, and name that project's folder".into(),
    }))
}

/// The files whose change could change what is read from the path.
pub fn sources(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        return Search::of(path).sources;
    }
    let beside = files::list(folder_of(path)).unwrap_or_default();
    beside.into_iter().filter(|file| Purpose::of(file).is_some()).chain(path.is_file().then(|| path.into())).collect()
}

/// What a home gives. An archive among other projects may hold none, and still call for warnings.
enum Finding {
    Project(Box<Found>),
    Remarks(Vec<Diagnostic>),
}

impl Home {
    fn read(self, workspace: &Workspace) -> Vec<Finding> {
        let mut diagnostics = Vec::new();
        let contents = match self.kind {
            Kind::Folder => files::of_folder(&self.path, &mut diagnostics),
            Kind::File => files::of_file(&self.path, &mut diagnostics),
            Kind::Archive => match archive::unpack(&self.path) {
                Ok(unpacked) => return self.projects_in(unpacked),
                Err(fault) => {
                    let mend =
                        (!self.name.is_empty()).then_some("if it is no project, name it in the setting `exclude`");
                    diagnostics.push(mend.into_iter().fold(files::fault(&self.path, &fault), Diagnostic::with_mend));
                    Contents::default()
                }
            },
        };
        vec![self.found("", contents, workspace, diagnostics)]
    }

    fn projects_in(&self, unpacked: archive::Unpacked) -> Vec<Finding> {
        let archive::Unpacked { folders, mut warnings } = unpacked;
        let workspace = &Workspace::in_archive(&self.path, &folders);
        let (projects, others): (Vec<_>, Vec<_>) = folders
            .into_iter()
            .partition(|(_, files)| files.iter().any(|(purpose, file)| purpose.is_model(&file.bytes)));
        for (purpose, file) in others.iter().flat_map(|(_, files)| files) {
            warnings.extend(strays::outside_project(*purpose, &file.name, &file.bytes));
            warnings
                .extend((*purpose == Purpose::Settings).then(|| idle::in_archive(file, false)).into_iter().flatten());
        }
        if self.name.is_empty() {
            warnings.extend(files::misnamed_settings_beside(&self.path));
        }
        if projects.is_empty() {
            return vec![Finding::Remarks(warnings)];
        }
        let is_alone = projects.len() == 1;
        let project = |(folder, files): (String, _)| {
            let mut diagnostics = std::mem::take(&mut warnings);
            let mut contents = files::sort(files, &mut diagnostics);
            if let Some(own) = &contents.settings {
                diagnostics.extend(idle::in_archive(own, true));
                diagnostics.extend(idle::overridden(&self.path.with_file_name(SETTINGS_FILE), own));
            }
            contents.take_settings_beside(&self.path, &mut diagnostics);
            self.found(if is_alone { "" } else { &folder }, contents, workspace, diagnostics)
        };
        projects.into_iter().map(project).collect()
    }

    fn found(
        &self,
        inner: &str,
        mut contents: Contents,
        workspace: &Workspace,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Finding {
        contents.links = Links::of(&contents, workspace, &mut diagnostics);
        let above = self.name.rsplit_once('/').map_or("", |(above, _)| above);
        Finding::Project(Box::new(Found {
            name: Some(join(&self.name, inner)).filter(|name| !name.is_empty()).unwrap_or_else(|| TOP.into()),
            home: self.path.clone(),
            identity: Some(join(above, inner)).filter(|identity| !identity.is_empty()),
            contents,
            diagnostics,
        }))
    }
}
