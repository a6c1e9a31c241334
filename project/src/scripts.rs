//! The `.proof` files of a project, and which component each belongs to.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use maquette_pog::{CheckedComponent, Development, Kind, Obligation};
use maquette_provers::Effort;
use maquette_provers::script::{Consultant, Pattern, Proof, ProofFile, Tactics};
use maquette_syntax::{Diagnostic, MAX_ERRORS, Place, Source, abridged, camillex_labels, decode};

use crate::files::{Contents, File};
use crate::purpose::stem;
use crate::salvage::SkippedComponent;

const EXTENSION: &str = "proof";

/// A fault in a script does not stop a project from opening, since it may be opened in order to mend the script.
pub struct Scripts {
    files: Vec<ScriptFile>,
    owners: Vec<Owner>,
    tactics: Tactics,
    faults: Vec<Diagnostic>,
    are_shared: bool,
    /// The stems of the files that may belong to skipped components.
    skipped: HashSet<String>,
}

struct ScriptFile {
    path: PathBuf,
    stem: String,
    parsed: ProofFile,
}

struct Owner {
    name: String,
    /// If another component has its name: where its own copy of the name lies, which its obligations share.
    address: Option<usize>,
    is_machine: bool,
    /// Where its scripts may be, the usual place first.
    paths: Vec<PathBuf>,
}

impl Scripts {
    pub(crate) fn read(
        (contents, more): (&Contents, &[File]),
        (development, skipped): (&Development, &[SkippedComponent]),
        solver: Option<Consultant>,
        effort: Effort,
    ) -> Self {
        let components = development.components();
        let files = components.iter().map(|it| it.place().source().file());
        let lone = lone_sources(files.chain(skipped.iter().map(SkippedComponent::file)));
        let owners = components.iter().map(|component| Owner::new(component, components, &lone)).collect();
        let mut scripts = Self {
            files: Vec::new(),
            owners,
            tactics: Tactics::with_solver(solver),
            faults: Vec::new(),
            are_shared: contents.shares_scripts,
            skipped: skipped.iter().flat_map(|it| [file_stem(&it.name), stem(Path::new(it.file()))]).collect(),
        };
        for file in contents.scripts.iter().chain(more) {
            match decode(&file.name, &file.bytes) {
                Ok(text) => {
                    let parsed = ProofFile::parse(&Source::new(&file.name, text));
                    scripts.faults.extend(parsed.diagnostics.iter().cloned().chain(scripts.tactics.add(&parsed)));
                    scripts.files.push(ScriptFile {
                        path: file.name.clone().into(),
                        stem: stem(Path::new(&file.name)),
                        parsed,
                    });
                }
                Err(fault) => scripts.faults.push(fault),
            }
        }
        scripts.learn_theories(development, &contents.links.foreign, effort);
        scripts.faults = abridged(scripts.faults);
        scripts
    }

    fn learn_theories(&mut self, development: &Development, foreign: &[(File, Option<File>)], effort: Effort) {
        let theories = development.theories();
        let standard = theories.iter().filter(|theory| theory.is_standard);
        let mut supplied: Vec<_> = standard
            .filter_map(|theory| Some((crate::standard::scripts(&theory.name)?, theory.name.clone())))
            .collect();
        for theory in theories.iter().filter(|theory| theory.is_foreign) {
            let script =
                foreign.iter().find(|(file, _)| file.name == theory.place.source().file()).and_then(|it| it.1.as_ref());
            let Some((file, Ok(text))) = script.map(|file| (file, decode(&file.name, &file.bytes))) else { continue };
            // Its own project reports its faults.
            let parsed = ProofFile::parse(&Source::new(&file.name, text));
            _ = self.tactics.add(&parsed);
            supplied.push((parsed, theory.name.clone()));
        }
        let own = self.files.iter().filter_map(|file| {
            let owners = self.owners.iter().zip(development.components()).filter(|(owner, _)| owner.keeps(file));
            // Beside a single file lie the scripts of components that were not read.
            if self.are_shared && owners.clone().next().is_none() {
                return None;
            }
            if self.skipped.contains(&file.stem) && !owners.clone().any(|(_, it)| it.is_theory()) {
                return None;
            }
            Some((&file.parsed, owners.filter(|(_, it)| it.is_theory()).map(|(owner, _)| &*owner.name).collect()))
        });
        let files: Vec<_> = own.chain(supplied.iter().map(|(file, name)| (file, vec![&**name]))).collect();
        self.faults.extend(self.tactics.learn(theories, &files, effort));
    }

    /// What is wrong with the files as text.
    pub fn faults(&self) -> &[Diagnostic] {
        &self.faults
    }

    /// The named tactics of all the files.
    pub fn tactics(&self) -> &Tactics {
        &self.tactics
    }

    /// The file in which the obligation's script is kept, or would be.
    pub fn path_for(&self, obligation: &Obligation) -> Option<&Path> {
        let owner = self.owners.iter().find(|owner| owner.has(obligation))?;
        let naming = |file: &&ScriptFile| file.parsed.proofs.iter().any(|proof| names(proof, obligation));
        let existing = self.files_of(owner).find(naming).or_else(|| self.files_of(owner).next());
        existing.map(|file| &file.path).or(owner.paths.first()).map(PathBuf::as_path)
    }

    /// The proofs that cover the obligation, one that names it first.
    pub fn proofs_for(&self, obligation: &Obligation) -> Vec<&Proof> {
        let files = self.owners.iter().filter(|owner| owner.has(obligation)).flat_map(|owner| self.files_of(owner));
        let mut proofs: Vec<_> = files.clone().flat_map(|file| file.parsed.proofs_for(&obligation.name)).collect();
        proofs.sort_by_key(|proof| !names(proof, obligation));
        for name in camillex_names(&obligation.name) {
            let found = files.clone().flat_map(|file| file.parsed.proofs_for(&name));
            let new = Vec::from_iter(found.filter(|&it| !proofs.iter().any(|&known| std::ptr::eq(known, it))));
            proofs.extend(new);
        }
        proofs
    }

    fn files_of(&self, owner: &Owner) -> impl Iterator<Item = &ScriptFile> + Clone {
        self.files.iter().filter(|file| owner.keeps(file))
    }

    /// Warnings of proofs that cover no obligation. `is_open` helps to guess what one was renamed to.
    pub(crate) fn orphans(
        &self,
        components: &[CheckedComponent],
        is_open: impl Fn(&Obligation) -> bool,
    ) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for file in
            self.files.iter().filter(|file| !file.parsed.proofs.is_empty() && !self.skipped.contains(&file.stem))
        {
            let owners: Vec<_> = self.owners.iter().zip(components).filter(|(owner, _)| owner.keeps(file)).collect();
            if owners.is_empty() {
                warnings.extend((!self.are_shared).then(|| self.unowned(file)));
                continue;
            }
            let obligations: Vec<_> = owners.iter().flat_map(|(_, component)| component.obligations()).collect();
            // `DEAD` may be switched off for this run only.
            let deadlock = owners.iter().any(|(owner, _)| owner.is_machine).then_some(Kind::Deadlock.as_str());
            let aliases = Vec::from_iter(obligations.iter().flat_map(|obligation| camillex_names(&obligation.name)));
            let all = || obligations.iter().map(|it| &it.name).chain(&aliases).map(String::as_str).chain(deadlock);
            let patterns = file.parsed.proofs.iter().flat_map(|proof| &proof.patterns);
            let is_unclaimed = |o: &&Obligation| !file.parsed.proofs.iter().any(|proof| names(proof, o));
            let unclaimed = LazyCell::new(|| Vec::from_iter(obligations.iter().filter(is_unclaimed)));
            for pattern in patterns.filter(|pattern| !all().any(|name| pattern.matches(name))).take(MAX_ERRORS) {
                warnings.push(orphan(pattern, unclaimed.iter().copied(), &is_open));
            }
        }
        abridged(warnings)
    }

    fn unowned(&self, file: &ScriptFile) -> Diagnostic {
        let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let expected: Vec<_> = self.owners.iter().flat_map(|owner| &owner.paths).map(|path| name(path)).collect();
        Diagnostic::warning(&Place::of_file(&file.path.display().to_string()), "these proofs belong to no component")
            .with_note("the proofs of a component `m` are kept in `m.proof`")
            .with_suggestion(&name(&file.path), expected.iter().map(String::as_str))
    }
}

impl Owner {
    fn new(component: &CheckedComponent, all: &[CheckedComponent], lone: &HashMap<&str, PathBuf>) -> Self {
        let paths = script_paths(component.name(), component.place().source().file(), lone);
        let has_namesake = all.iter().filter(|other| other.name() == component.name()).count() > 1;
        Self {
            name: component.name().to_owned(),
            address: has_namesake.then(|| component.name().as_ptr().addr()),
            is_machine: component.as_machine().is_some(),
            paths,
        }
    }

    fn has(&self, obligation: &Obligation) -> bool {
        self.name == *obligation.component && self.address.is_none_or(|it| it == obligation.component.as_ptr().addr())
    }

    fn keeps(&self, file: &ScriptFile) -> bool {
        self.paths.iter().any(|path| stem(path) == file.stem)
    }
}

/// Where the scripts of a component in the file `source` may be, the usual place first.
pub(crate) fn script_paths(name: &str, source: &str, lone: &HashMap<&str, PathBuf>) -> Vec<PathBuf> {
    let by_name = Path::new(source).with_file_name(format!("{}.{EXTENSION}", file_stem(name)));
    let mut paths = Vec::from_iter(lone.get(source).cloned());
    if paths.is_empty() || !lone.values().any(|path| *path == by_name) {
        paths.push(by_name);
    }
    paths
}

/// Each file with one component, and the script file that is named after it. Skipped components count, so that no
/// script changes hands while they are skipped.
pub(crate) fn lone_sources<'a>(files: impl Iterator<Item = &'a str>) -> HashMap<&'a str, PathBuf> {
    let mut counts = HashMap::<_, usize>::new();
    files.for_each(|file| *counts.entry(file).or_default() += 1);
    let lone = counts.into_iter().filter(|(_, count)| *count == 1);
    lone.map(|(file, _)| (file, Path::new(file).with_extension(EXTENSION))).collect()
}

/// A component's name, with `%XX` for each byte that could lead out of the folder or that some system forbids.
fn file_stem(name: &str) -> String {
    let spell = |(position, c): (usize, char)| {
        let is_safe = c.is_alphanumeric() || "_- ".contains(c) || c == '.' && position > 0;
        if is_safe { c.to_string() } else { c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect() }
    };
    name.char_indices().map(spell).collect()
}

/// What an obligation about an included element is called in a project from CamilleX, such as `e/p_a/GRD`.
fn camillex_names(name: &str) -> Vec<String> {
    let Some((path, kind)) = name.rsplit_once('/') else { return Vec::new() };
    let (event, label) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    camillex_labels(label).map(|label| format!("{event}{label}/{kind}")).collect()
}

/// Whether the proof is for this very obligation, and not for a pattern that it happens to match.
pub(crate) fn names(proof: &Proof, obligation: &Obligation) -> bool {
    proof.patterns.iter().any(|pattern| pattern.is_name() && pattern.matches(&obligation.name))
}

fn orphan<'a>(
    pattern: &Pattern,
    candidates: impl Iterator<Item = &'a Obligation>,
    is_open: impl Fn(&Obligation) -> bool,
) -> Diagnostic {
    let old = pattern.place.text().trim_matches('"');
    let warning = Diagnostic::warning(&pattern.place, format!("there is no obligation `{old}`"));
    // A renaming changes one part of the name, and leaves its obligation without a proof.
    let changed_parts = |name: &str| {
        let changed = old.split('/').zip(name.split('/')).filter(|(a, b)| a != b && *a != "*").count();
        changed + old.matches('/').count().abs_diff(name.matches('/').count())
    };
    let same_kind = |obligation: &Obligation| old.ends_with(obligation.kind.as_str());
    let lacks_kind = |name: &str| name.rsplit_once('/').is_some_and(|(path, _)| path == old);
    let near = candidates.filter(|new| {
        changed_parts(&new.name) <= 1 && same_kind(new)
            || lacks_kind(&new.name)
            || strsim::osa_distance(old, &new.name) <= 2
    });
    match near.min_by_key(|new| (!is_open(new), strsim::osa_distance(old, &new.name))) {
        Some(new) => {
            warning.with_suggestion(old, [new.name.as_str()]).with_mend(format!("did you mean `{}`?", new.name))
        }
        None => warning.with_mend("remove the proof if it is no longer needed"),
    }
}
