//! A project as it stands in an editor: one folder, in which some files have text that is not saved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use maquette_pog::Scope;
use maquette_syntax::{Component, Diagnostic, Format, Notation, Place, Severity, Source, abridged, decode};

use crate::cache::Memory;
use crate::discovery::Found;
use crate::files::{self, File};
use crate::opening::{Common, Examined};
use crate::plug_in::{Links, Workspace};
use crate::project::Opened;
use crate::purpose::{Purpose, SETTINGS_FILE, stem};
use crate::scripts::{lone_sources, script_paths};
use crate::settings::{Options, Settings, Smt};

/// What stands in the place of some files. `None` is for one that is gone.
pub type Unsaved = BTreeMap<PathBuf, Option<Arc<[u8]>>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// Components as text.
    Model,
    Rodin,
    Script,
    Settings,
}

/// A project that has had its static checks, and is not opened yet.
pub struct Draft(Examined);

/// All that was read of a project, whatever errors it has.
#[non_exhaustive]
pub struct Survey {
    pub files: Vec<(PathBuf, FileKind, Arc<[u8]>)>,
    /// The standard theories that it imports are among them.
    pub components: Arc<Vec<Component>>,
    /// See [`maquette_pog::Checked::scopes`].
    pub scopes: Vec<(Place, Arc<Scope>)>,
    /// Each machine that the settings name, with the place of the name and that of its `stops-when`.
    pub configured: Vec<(String, Place, Option<Place>)>,
    pub notation: Option<Notation>,
}

impl FileKind {
    /// `None` for a file that no project reads.
    pub fn of(path: &Path, bytes: &[u8]) -> Option<Self> {
        match Purpose::of(path)? {
            Purpose::Script => Some(Self::Script),
            Purpose::Settings => Some(Self::Settings),
            Purpose::Model(Format::RodinXml) => Some(Self::Rodin),
            purpose => purpose.is_model(bytes).then_some(Self::Model),
        }
    }

    /// Whether a project may read a file of this name.
    pub fn may_be(path: &Path) -> bool {
        Purpose::of(path).is_some()
    }

    /// Whether a file directly in the folder makes it a project.
    pub fn is_any_model_in(folder: &Path) -> bool {
        files::list(folder).unwrap_or_default().iter().any(|file| file.is_file() && files::is_model(file))
    }
}

impl Draft {
    /// Call it on a thread with [`STACK_BYTES`](crate::STACK_BYTES) of stack. The folders inside are not looked at.
    pub fn read(folder: &Path, unsaved: &Unsaved, memory: &Memory) -> Self {
        let mut diagnostics = Vec::new();
        let mut contents = files::of_draft(folder, unsaved, &mut diagnostics);
        contents.readings = Some(memory.readings.clone());
        contents.links = Links::of(&contents, &Workspace::on_disk(folder, vec![folder.into()]), &mut diagnostics);
        Self(Examined::of(Found { name: String::new(), home: folder.into(), identity: None, contents, diagnostics }))
    }

    /// Those of reading and checking. Opening may add more.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        abridged(self.0.found.diagnostics.clone())
    }

    pub fn survey(&self) -> Survey {
        let Examined { found: Found { contents, .. }, components, settings, scopes, .. } = &self.0;
        let all = contents.models.iter().map(|(file, _)| file).chain(&contents.scripts).chain(&contents.settings);
        let read =
            |File { name, bytes }: &File| Some((name.into(), FileKind::of(name.as_ref(), bytes)?, bytes[..].into()));
        // The settings are read with plain spaces for unusual ones, which keeps the count of characters.
        let written =
            contents.settings.as_ref().and_then(|it| Some(Source::new(&it.name, decode(&it.name, &it.bytes).ok()?)));
        let in_file = |place: &Place| {
            let (source, read) = (written.as_ref().unwrap_or(place.source()), place.source().text());
            let offset = |at: usize| source.text().chars().take(read[..at].chars().count()).map(char::len_utf8).sum();
            source.place(offset(place.span().start)..offset(place.span().end))
        };
        let configured = settings
            .machines
            .iter()
            .map(|it| (it.name.clone(), in_file(&it.place), it.stops_when_written.as_ref().map(in_file)));
        Survey {
            files: all.filter_map(read).collect(),
            components: components.clone(),
            scopes: scopes.clone(),
            configured: configured.collect(),
            notation: settings.notation,
        }
    }

    /// It goes on after errors. It runs no solver, since a folder may be opened only to be read.
    pub fn open(self) -> Opened {
        let settings = self.0.found.contents.settings.as_ref().map(|file| Place::of_file(&file.name));
        let wants_solver = self.0.settings.options.smt.is_some_and(|smt| smt != Smt::Off);
        let note = settings.filter(|_| wants_solver).map(|place| {
            Diagnostic::new(Severity::Note, &place, "the editor runs no solver, so what needs one stays open here")
        });
        let options = Options { smt: Some(Smt::Off), keeps_going: true, ..Options::default() };
        let mut opened = self.0.open(&options, &mut Common::default());
        opened.diagnostics.extend(note);
        opened
    }
}

impl Survey {
    /// The positions of the components whose scripts a `.proof` file holds.
    pub fn owners_of(&self, script: &Path) -> Vec<usize> {
        let names = || self.components.iter().map(Component::name);
        let lone = lone_sources(names().map(|name| name.place.source().file()));
        let paths = names().map(|name| script_paths(&name.text, name.place.source().file(), &lone));
        let is_there = |path: &PathBuf| path.parent() == script.parent() && stem(path) == stem(script);
        paths.enumerate().filter(|(_, paths)| paths.iter().any(is_there)).map(|(position, _)| position).collect()
    }
}

/// The setting `notation` of the project that a file is in.
pub fn notation_beside(file: &Path) -> Result<Option<Notation>, Vec<Diagnostic>> {
    let (path, mut faults) = (file.with_file_name(SETTINGS_FILE), Vec::new());
    let read = path.is_file().then(|| files::read(&path, &mut faults)).flatten();
    let notation = read.and_then(|file| Settings::read(&file, &mut faults).notation);
    if faults.is_empty() { Ok(notation) } else { Err(faults) }
}

/// A file, within the limits on input. Of one that is no model, script or settings, only the start.
pub fn read_source(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let purpose = Purpose::of(path).unwrap_or(Purpose::PlainText);
    files::open(path).and_then(|file| purpose.read(file)).map_err(|error| files::fault(path, &error))
}
