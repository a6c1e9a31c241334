//! Renames one symbol in all the files of a project.
//!
//! The index proposes the edits. The project is then opened with them, and must be what it was but for the name.

mod confirming;
mod likeness;
mod target;

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use maquette_explorer::Scenario;
use maquette_pog::model::INITIALISATION;
use maquette_project::{FileChange, FileKind, Memory, Unsaved, edited};
use maquette_syntax::{
    Diagnostic, Place, Source, is_identifier_part, mentions, normalized, quote, spelt_formula, spelt_label, spelt_name,
};

use crate::names::{Index, Kind, Occurrence, Symbol, SymbolId};
use crate::snapshot::{Bytes, Flag, Snapshot, is_trace, name_of, source};

/// What a rename would do. Nothing is written until the changes are.
#[non_exhaustive]
pub struct Renaming {
    /// Such as "the variable `x`".
    pub subject: String,
    /// Each with how many names in it change.
    pub changes: Vec<(FileChange, usize)>,
    pub warnings: Vec<Diagnostic>,
}

/// `old` is a name, with a component and an event before it where that is needed, as in `m0/enter/who`. Those of the
/// project's folder need not be among the traces.
pub fn rename(project: &Path, old: &str, new: &str, traces: &[PathBuf]) -> Result<Renaming, Diagnostic> {
    let read = |path: &PathBuf| {
        let unread = |error| Diagnostic::error(&Place::of_file(&name_of(path)), format!("cannot be read: {error}"));
        Ok((path.clone(), Some(fs::read(path).map_err(unread)?.into())))
    };
    let (folder, whole) = (target::folder(project)?, Place::of_file(&name_of(project)));
    let mut before = Snapshot::new(&folder, Unsaved::new(), &Memory::default(), Flag::new(), |_, _| {});
    let own = Vec::from_iter(before.traces().0.iter().map(|(path, _)| path.canonicalize().ok()));
    let others = traces.iter().filter(|path| !own.contains(&path.canonicalize().ok().or(Some(PathBuf::new()))));
    before.unsaved = others.map(read).collect::<Result<_, Diagnostic>>()?;
    if let Some(path) = before.unsaved.keys().find(|path| !is_trace(path)) {
        return Err(Diagnostic::error(&Place::of_file(&name_of(path)), "only a `.trace` file can be changed"));
    }
    let plan = Plan::new(&before, |index| target::find(index, &normalized(old), &whole), new)?;
    let change = |it: &Revision| {
        let (path, new_path) = (it.path.clone(), it.new_path.clone());
        (FileChange { path, new_path, before: it.bytes.to_vec(), after: it.new_bytes() }, it.edits.len())
    };
    Ok(Renaming {
        changes: plan.revisions.iter().map(change).collect(),
        subject: plan.subject,
        warnings: plan.warnings,
    })
}

pub(crate) struct Plan {
    pub subject: String,
    new: String,
    pub revisions: Vec<Revision>,
    pub warnings: Vec<Diagnostic>,
}

pub(crate) struct Revision {
    pub path: PathBuf,
    pub new_path: PathBuf,
    pub bytes: Bytes,
    source: Source,
    /// In order, in the decoded text.
    pub edits: Vec<(Range<usize>, String)>,
}

impl Revision {
    fn new_bytes(&self) -> Vec<u8> {
        edited(&self.bytes, &self.source, self.edits.iter().map(|(span, text)| (span.clone(), &**text)))
    }
}

impl Plan {
    pub fn new(
        before: &Snapshot,
        choose: impl FnOnce(&Index) -> Result<SymbolId, Diagnostic>,
        new: &str,
    ) -> Result<Self, Diagnostic> {
        let (traces, unsearched) = before.traces();
        let read = before.survey.files.iter().map(|(path, _, bytes)| (path, bytes));
        let files = read.chain(traces.iter().map(|(path, bytes)| (path, bytes)));
        let files: Vec<_> =
            files.map(|(path, bytes)| Ok((path, bytes, source(path, bytes)?))).collect::<Result<_, Diagnostic>>()?;
        let index = before.index_with(&traces);
        let id = choose(&index)?;
        let (symbol, new) = (&index.symbols[id], normalized(new.trim()));
        let new = new.strip_prefix('@').filter(|_| matches!(symbol.kind, Kind::Label | Kind::Property)).unwrap_or(&new);
        require_renamable(&index, id, before)?;
        require_fit(symbol, new)?;
        let (moves, mut revisions) = (moves(before, id, symbol, new), Vec::new());
        for (path, bytes, source) in files {
            let occurrences = index.in_file(source.file());
            require_seen(symbol, &source, occurrences, before)?;
            let edit = |it: &Occurrence| (it.place.span(), spelt_at(&it.place, new, before));
            let edits = Vec::from_iter(occurrences.iter().filter(|it| it.symbol == id).map(edit));
            let new_path = moves.get(path).unwrap_or(path).clone();
            if !edits.is_empty() || new_path != *path {
                revisions.push(Revision { path: path.clone(), new_path, bytes: bytes.clone(), source, edits });
            }
        }
        if let Some(taken) = moves.values().find(|path| before.bytes(path).is_some()) {
            return Err(Diagnostic::error(&Place::of_file(&name_of(taken)), "there is such a file already"));
        }
        let subject = format!("the {} `{}`", symbol.kind.as_str(), symbol.name);
        let mut plan = Self { subject, new: new.into(), revisions, warnings: Vec::new() };
        plan.warnings = confirming::confirm(&plan, (before, &index, &traces), symbol)?;
        plan.warnings.extend(unsearched.map(|folder| {
            Diagnostic::warning(&Place::of_file(&name_of(&folder)), "no traces were looked for from this folder on")
        }));
        Ok(plan)
    }
}

/// A key of the settings needs quotes for all but a few characters.
fn spelt_at(place: &Place, new: &str, snapshot: &Snapshot) -> String {
    let is_bare_key = snapshot.survey.configured.iter().any(|(_, key, _)| key == place);
    let needs_quotes = is_bare_key && !new.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    if needs_quotes { quote(new) } else { new.into() }
}

pub(crate) fn require_renamable(index: &Index, id: SymbolId, snapshot: &Snapshot) -> Result<(), Diagnostic> {
    let Symbol { kind, name, place, .. } = &index.symbols[id];
    let refuse =
        |place: &Place, reason: &str| Err(Diagnostic::error(place, format!("`{name}` cannot be renamed: {reason}")));
    if *kind == Kind::Event && name == INITIALISATION {
        return refuse(place, "Event-B gives the name its meaning");
    }
    if let Some(there) = index.of(id).map(|it| &it.place).chain([place]).find(|it| it.source().element().is_some()) {
        return refuse(there, "it stands in a file of Rodin's")
            .map_err(|it| it.with_mend("`maquette import` writes the project as text"));
    }
    if snapshot.bytes(Path::new(place.source().file())).is_none() {
        return refuse(place, "it is declared outside the project");
    }
    if place.text() != name {
        return refuse(place, "it is not written out where it is declared");
    }
    let shares_place = |pair: &&[Occurrence]| pair[0].place == pair[1].place && pair.iter().any(|it| it.symbol == id);
    let Some(pair) = index.occurrences.windows(2).find(shares_place) else { return Ok(()) };
    let other = &index.symbols[if pair[0].symbol == id { pair[1].symbol } else { pair[0].symbol }];
    refuse(&pair[0].place, &format!("here it also stands for another {}", other.kind.as_str())).map_err(|error| {
        error.with_related(&other.place, "that one is declared here").with_mend("give each a script of its own")
    })
}

fn require_fit(symbol: &Symbol, new: &str) -> Result<(), Diagnostic> {
    let is_word = || new.chars().all(is_identifier_part) && mentions(&Source::new("", new).whole()).len() == 1;
    let reason = match symbol.kind {
        _ if new == symbol.name => "it has that name already",
        kind if (kind.is_identifier() || kind == Kind::Tactic)
            && (!is_word() || new.starts_with(|c: char| c.is_ascii_digit())) =>
        {
            "that is not an identifier"
        }
        kind if kind.is_identifier() && spelt_formula(new) != new => "that is a keyword",
        Kind::Label if spelt_label(new) != format!("@{new}") => "that would need quotes",
        kind if kind.is_component() && new.starts_with('.') => "a file of that name would be hidden",
        Kind::Event if new == INITIALISATION => "Event-B gives that name its meaning",
        kind if kind != Kind::Label && !kind.is_identifier() && spelt_name(new) != new => "that would need quotes",
        _ => return Ok(()),
    };
    Err(Diagnostic::error(&symbol.place, format!("`{}` cannot be renamed to `{new}`: {reason}", symbol.name)))
}

/// What follows an error may not have been read, so there every word of that spelling must be accounted for.
fn require_seen(
    symbol: &Symbol,
    source: &Source,
    occurrences: &[Occurrence],
    snapshot: &Snapshot,
) -> Result<(), Diagnostic> {
    let (file, text) = (source.file(), source.text());
    let is_unread =
        is_trace(Path::new(file)) && !Scenario::read(file, text.as_bytes()).is_ok_and(|it| it.machine().is_some());
    if !is_unread && !snapshot.diagnostics.iter().any(|it| it.is_error() && it.place.source().file() == file) {
        return Ok(());
    }
    let is_missed = |span: &Range<usize>| {
        let line = &text[text[..span.start].rfind('\n').map_or(0, |at| at + 1)..span.start];
        !(text[..span.start].ends_with(is_identifier_part)
            || text[span.end..].starts_with(is_identifier_part)
            || line.contains("//"))
            && occurrences.iter().all(|it| it.place.span() != *span)
    };
    let Some(missed) = text.match_indices(&symbol.name).map(|(at, name)| at..at + name.len()).find(is_missed) else {
        return Ok(());
    };
    let error = Diagnostic::error(&source.place(missed), format!("it is not clear which `{}` this is", symbol.name));
    Err(error.with_mend(if is_unread {
        "make this a trace that names its machine"
    } else {
        "mend the errors in this file first"
    }))
}

/// The files that are named after a component go with it.
fn moves(snapshot: &Snapshot, id: SymbolId, symbol: &Symbol, new: &str) -> BTreeMap<PathBuf, PathBuf> {
    let is_named =
        |path: &Path| path.file_stem().is_some_and(|stem| normalized(&stem.to_string_lossy()) == symbol.name);
    let survey = &snapshot.survey;
    let home = symbol.place.source().file();
    let is_alone = survey.components.iter().filter(|it| it.name().place.source().file() == home).count() == 1;
    let is_own = |path: &Path, kind| match kind {
        FileKind::Script => survey.owners_of(path) == [id],
        _ => is_alone && name_of(path) == home,
    };
    let own = survey
        .files
        .iter()
        .filter(|(path, kind, _)| symbol.kind.is_component() && is_named(path) && is_own(path, *kind));
    let moved = |path: &PathBuf| {
        path.with_file_name(format!("{new}.{}", path.extension().unwrap_or_default().to_string_lossy()))
    };
    own.map(|(path, ..)| (path.clone(), moved(path))).collect()
}
