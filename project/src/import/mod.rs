//! Writes a Rodin project as text, with settings that keep its verdicts and scripts made from its stored proofs.
//!
//! All is prepared in memory, so nothing reaches the disk before [`Import::write`].

pub(crate) mod names;
pub(crate) mod output;
mod proofs;
mod settings;
mod stored;

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use maquette_pog::{CheckedComponent, Kind, Obligation};
use maquette_syntax::{Component, Diagnostic, Format, StoredRule, decode, print_component, read_file};
use rayon::prelude::*;

use crate::discovery;
use crate::files::{Contents, File};
use crate::project::{Project, Task};
use crate::purpose::{self, SETTINGS_FILE};
use crate::scripts;
use crate::settings::Settings;

/// The files that an import will write.
pub struct Import<'p> {
    project: &'p Project,
    parts: Vec<Part>,
    /// The text for each file name.
    files: BTreeMap<String, String>,
}

/// A component, and the name of its new files.
struct Part {
    component: Component,
    format: Format,
    stem: String,
    obligations: Vec<Obligation>,
}

/// What becomes of a file that has the name of a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// The import fails.
    Keep,
    Replace,
}

/// What became of the obligations, `DEAD` apart.
#[derive(Default)]
#[non_exhaustive]
pub struct Proofs {
    /// How many need no new script.
    pub proved: usize,
    pub recovered: Vec<Obligation>,
    /// Those whose stored proofs gave no script.
    pub unrecovered: Vec<Obligation>,
    pub without_proof: Vec<Obligation>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    #[error("there is no .buc or .bum file to import in {0}")]
    NotRodin(PathBuf),
    #[error("{0} holds Rodin's models, and the text would be read in their place; choose another folder")]
    AmongSources(PathBuf),
    #[error("{folder} already has {}; nothing was written, and --overwrite allows it", .names.join(", "))]
    Exists { folder: PathBuf, names: Vec<String> },
    #[error("cannot write {0}: {1}")]
    Write(PathBuf, io::Error),
    #[error("{0}")]
    Unreadable(Diagnostic),
    #[error("a fault in maquette: the text differs from the project, so nothing was written ({0})")]
    Unfaithful(String),
}

impl<'p> Import<'p> {
    /// `project` is what [`Project::open`] made of `source`. It fails unless the text has the very same obligations.
    pub fn new(project: &'p Project, source: &Path) -> Result<Self, ImportError> {
        // Opening the project has shown these diagnostics.
        let contents = discovery::one(source).map_err(ImportError::Unreadable)?.contents;
        if contents.models.iter().all(|(_, format)| *format != Format::RodinXml) {
            return Err(ImportError::NotRodin(source.into()));
        }
        let mut stems = names::Stems::default();
        let parts = parts(project, &contents, &mut stems);
        let mut files = BTreeMap::from([(SETTINGS_FILE.to_owned(), settings::write(&contents, &parts)?)]);
        files.extend(parts.iter().map(|part| (part.file("eventb"), print_component(&part.component))));
        for script in &contents.scripts {
            let stem = purpose::stem(Path::new(&script.name));
            let is_owner = |part: &&Part| purpose::stem(Path::new(part.source())) == stem;
            let name = match parts.iter().find(is_owner) {
                Some(part) => part.file("proof"),
                None if contents.shares_scripts => continue,
                None => match parts.iter().find(|part| stem == part.component.name().text) {
                    Some(part) => part.file("proof"),
                    None => stems.claim(&stem, "scripts") + ".proof",
                },
            };
            append(&mut files, name, &decode(&script.name, &script.bytes).map_err(ImportError::Unreadable)?);
        }
        let import = Self { project, parts, files };
        import.compare().map(|()| import)
    }

    /// Reads the text back.
    fn compare(&self) -> Result<(), ImportError> {
        let (mut components, mut diagnostics) = (Vec::new(), Vec::new());
        for name in self.parts.iter().map(|part| part.file("eventb")) {
            let reading = read_file(&name, self.files[&name].as_bytes(), Format::Text);
            components.extend(reading.components);
            diagnostics.extend(reading.diagnostics);
        }
        let file = File { name: SETTINGS_FILE.into(), bytes: self.files[SETTINGS_FILE].clone().into() };
        Settings::read(&file, &mut diagnostics).apply_to(&mut components);
        let checked = maquette_pog::check(&components, diagnostics);
        let Some(development) = checked.development else {
            let errors = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
            return Err(ImportError::Unfaithful(errors.take(1).map(Diagnostic::to_string).collect()));
        };
        let essence = |all: &[Obligation]| {
            Vec::from_iter(all.iter().map(|o| (o.name.clone(), o.goal.clone(), o.sequent().hypotheses)))
        };
        let differs = |part: &&Part| {
            checked_as(&part.component, development.components())
                .is_none_or(|new| essence(&new.obligations()) != essence(&part.obligations))
        };
        match self.parts.iter().find(differs) {
            Some(part) => Err(ImportError::Unfaithful(format!("the obligations of {}", part.file("eventb")))),
            None => Ok(()),
        }
    }

    /// How many obligations [`Import::recover_proofs`] works on.
    pub fn obligations(&self) -> usize {
        self.parts.iter().map(|part| part.obligations.len()).sum()
    }

    /// Adds a script for each open obligation whose stored proof gives one. `on_done` is called for every obligation.
    pub fn recover_proofs(&mut self, on_done: impl Fn() + Sync) -> Proofs {
        let (project, mut proofs) = (self.project, Proofs::default());
        let all = self.parts.iter().flat_map(|part| part.obligations.iter().map(move |obligation| (part, obligation)));
        let task = |(_, obligation): (_, &Obligation)| Task {
            obligation: obligation.clone(),
            is_required: true,
            // Only properties need it, and none are worked out here.
            position: (0, 0),
        };
        let outcomes = project.prove(&Vec::from_iter(all.clone().map(task)), |_, outcome| {
            outcome.verdict.is_discharged().then(&on_done);
        });
        let mut store = stored::Store::new(&project.home);
        let open = all.zip(&outcomes).filter(|(_, outcome)| !outcome.verdict.is_discharged());
        let open: Vec<_> = open.map(|((part, obligation), _)| (part, obligation, store.proof(obligation))).collect();
        let script = |(_, obligation, stored): &(&Part, &Obligation, Option<StoredRule>)| {
            // A script of the user's stays, even if it is broken.
            let is_taken =
                project.scripts().proofs_for(obligation).iter().any(|proof| scripts::names(proof, obligation));
            let script = stored
                .as_ref()
                .filter(|_| !is_taken)
                .and_then(|stored| proofs::recover(obligation, stored, project.effort));
            on_done();
            script
        };
        let scripts: Vec<_> = project.workers.install(|| open.par_iter().with_max_len(1).map(script).collect());
        (proofs.proved, proofs.warnings) = (outcomes.len() - open.len(), store.warnings);
        for ((part, obligation, stored), script) in open.into_iter().zip(scripts) {
            let list = match (script, stored) {
                (Some(script), _) => {
                    append(&mut self.files, part.file("proof"), &script);
                    &mut proofs.recovered
                }
                (None, Some(_)) => &mut proofs.unrecovered,
                (None, None) => &mut proofs.without_proof,
            };
            list.push(obligation.clone());
        }
        proofs
    }

    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    /// Fails as [`Import::write`] would for what is in the folder now.
    pub fn check_destination(&self, folder: &Path, existing: Existing) -> Result<(), ImportError> {
        output::require_apart(folder)?;
        output::check(folder, &self.files, existing)
    }

    /// Writes every file, or none.
    pub fn write(&self, folder: &Path, existing: Existing) -> Result<(), ImportError> {
        self.check_destination(folder, existing)?;
        output::write(folder, &self.files)
    }
}

impl Part {
    fn file(&self, extension: &str) -> String {
        format!("{}.{extension}", self.stem)
    }

    fn source(&self) -> &str {
        self.component.name().place.source().file()
    }

    /// Only a convergent event has `VAR` in a machine with no variant.
    fn lacks_variant(&self) -> bool {
        matches!(&self.component, Component::Machine(machine) if machine.variants.is_empty())
            && self.obligations.iter().any(|obligation| obligation.kind == Kind::Variant)
    }
}

fn parts(project: &Project, contents: &Contents, stems: &mut names::Stems) -> Vec<Part> {
    let read = |(file, format): &(File, Format)| {
        let format = *format;
        read_file(&file.name, &file.bytes, format).components.into_iter().map(move |component| (component, format))
    };
    let mut components: Vec<_> = contents.models.iter().flat_map(read).collect();
    maquette_syntax::link_camillex(components.iter_mut().map(|(component, _)| component));
    // A name that is safe as it stands has the first claim on its file.
    components.sort_by_key(|(component, _)| !names::is_safe(&component.name().text));
    let part = |(component, format): (Component, Format)| Part {
        stem: stems.claim(&component.name().text, if is_machine(&component) { "machine" } else { "context" }),
        obligations: checked_as(&component, project.components())
            .map(CheckedComponent::obligations)
            .unwrap_or_default(),
        component,
        format,
    };
    components.into_iter().map(part).collect()
}

fn is_machine(component: &Component) -> bool {
    matches!(component, Component::Machine(_))
}

fn checked_as<'c>(component: &Component, all: &'c [CheckedComponent]) -> Option<&'c CheckedComponent> {
    all.iter()
        .find(|other| other.name() == component.name().text && other.as_machine().is_some() == is_machine(component))
}

fn append(files: &mut BTreeMap<String, String>, name: String, text: &str) {
    let file = files.entry(name).or_default();
    while !file.is_empty() && !file.ends_with("\n\n") {
        file.push('\n');
    }
    *file += text;
}
