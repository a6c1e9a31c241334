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
use std::iter::repeat;
use std::path::{Path, PathBuf};

use maquette_pog::{CheckedComponent, Kind, Obligation};
use maquette_syntax::{Component, Context, Diagnostic, Format, StoredRule, Theory, decode, print_component, read_file};
use rayon::prelude::*;

use crate::discovery;
use crate::files::{Contents, File};
use crate::project::{Project, Task};
use crate::purpose::{self, SETTINGS_FILE};
use crate::settings::Settings;
use crate::{scripts, standard};

/// A lemma that is recovered may let further proofs through, so those that failed are tried again.
const MOST_ROUNDS: usize = 4;

const USE_THEOREMS: &str = "// As in Rodin, the theorems are there for any proof to use.\ntrigger *\n";

/// The files that an import will write.
pub struct Import<'p> {
    project: &'p Project,
    contents: Contents,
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
    #[error("there is no .buc, .bum, .tuf or .dtf file to import in {0}")]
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
        let theories = project.development.theories();
        files.extend(parts.iter().map(|part| (part.file("eventb"), part.text(&theories))));
        for part in
            parts.iter().filter(|part| part.theory().is_some_and(|it| it.is_from_plug_in && part.has_theorems()))
        {
            append(&mut files, part.file("proof"), USE_THEOREMS);
        }
        for (theory, script) in &contents.links.foreign {
            if let Some((part, script)) = parts.iter().find(|part| part.source() == theory.name).zip(script.as_ref()) {
                let text = decode(&script.name, &script.bytes).map_err(ImportError::Unreadable)?;
                append(&mut files, part.file("proof"), &text);
            }
        }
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
        let import = Self { project, contents, parts, files };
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
        standard::supply(&mut components, &mut diagnostics);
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
        match self.parts.iter().filter(|part| part.theory().is_none_or(|it| !it.is_foreign)).find(differs) {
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
        (proofs.proved, proofs.warnings) = (outcomes.len() - open.len(), store.warnings);
        let mut found: Vec<Option<String>> = vec![None; open.len()];
        for round in 0..MOST_ROUNDS {
            let of_lemmas = open.iter().zip(&found).filter(|((part, ..), _)| part.theory().is_some());
            let of_lemmas =
                Vec::from_iter(of_lemmas.filter_map(|((part, ..), script)| Some(part.script(script.as_ref()?))));
            let (known, scripts) = (of_lemmas.len(), project.scripts_with(&self.contents, &of_lemmas));
            let attempt =
                |((_, obligation, stored), found): (&(&Part, &Obligation, Option<StoredRule>), &mut Option<_>)| {
                    // A script of the user's stays, even if it is broken.
                    let is_taken =
                        project.scripts().proofs_for(obligation).iter().any(|it| scripts::names(it, obligation));
                    if found.is_none() && !is_taken {
                        let is_easy = round > 0 && scripts.tactics().auto(obligation, project.effort).is_ok();
                        let recover =
                            || proofs::recover(obligation, stored.as_ref()?, scripts.tactics(), project.effort);
                        *found = if is_easy { Some(String::new()) } else { recover() };
                    }
                    (round == 0).then(&on_done);
                };
            project.workers.install(|| open.par_iter().zip(&mut found).with_max_len(1).for_each(attempt));
            if open.iter().zip(&found).filter(|((part, ..), it)| part.theory().is_some() && it.is_some()).count()
                == known
            {
                break;
            }
        }
        for ((part, obligation, stored), script) in open.into_iter().zip(found) {
            let list = match (script, stored) {
                (Some(needless), _) if needless.is_empty() => {
                    proofs.proved += 1;
                    continue;
                }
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

    /// As a file beside its source.
    fn script(&self, text: &str) -> File {
        File { name: Path::new(self.source()).with_extension("proof").display().to_string(), bytes: text.into() }
    }

    fn theory(&self) -> Option<&Theory> {
        if let Component::Context(context) = &self.component { context.theory.as_ref() } else { None }
    }

    fn has_theorems(&self) -> bool {
        matches!(&self.component, Component::Context(context) if context.axioms.iter().any(|it| it.theorem))
    }

    fn source(&self) -> &str {
        self.component.name().place.source().file()
    }

    /// Only a convergent event has `VAR` in a machine with no variant.
    fn text(&self, theories: &[maquette_pog::Theory]) -> String {
        let mut component = self.component.clone();
        let is_seen = |theory: &&maquette_pog::Theory| match self.theory() {
            Some(_) => *theory.name == self.component.name().text,
            None => self.component.imports().iter().any(|import| import.text == *theory.name),
        };
        let operators = Vec::from_iter(theories.iter().filter(is_seen).flat_map(|it| it.operators.iter()));
        if !operators.is_empty() {
            component.list_bound_variables(&|name| operators.iter().any(|it| it.name == name));
        }
        print_component(&component)
    }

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
    let (mut components, formats): (Vec<_>, Vec<_>) = contents.models.iter().flat_map(read).unzip();
    maquette_syntax::link_camillex(&mut components);
    contents.links.apply(&mut components, &mut Vec::new());
    for checked in project.development.theories() {
        for component in &mut components {
            if let Component::Context(Context { name, theory: Some(theory), .. }) = component
                && name.text == *checked.name
            {
                theory.left_out.clone_from(&checked.left_out);
            }
        }
    }
    let mut components =
        Vec::from_iter(components.into_iter().zip(formats.into_iter().chain(repeat(Format::RodinXml))));
    components.retain(|(component, _)| !project.skipped().iter().any(|it| it.is(component)));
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
