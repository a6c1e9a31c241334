//! Proofs and counterexamples from earlier runs, and the searches that failed.
//!
//! A proof comes back as a theorem that the kernel has just checked, and is judged like any other. A run adds one
//! segment with what is new. Once most of the cache is stale, a run of the whole project replaces it by what it used.

pub(crate) mod keys;
mod memory;
mod segments;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use maquette_kernel::{Term, Theorem};
use maquette_pog::Obligation;
use maquette_proofs::{Kind, Reader, TermId, TheoremId, Writer};
use maquette_refuter::Counterexample;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use self::keys::Key;
pub use self::memory::Memory;
use crate::project::Project;
use crate::run::Means;

/// Each segment has its own copy of the lemmas that it cites, and each copy is checked.
const MOST_SEGMENTS: usize = 12;

/// The default has no folder: it finds nothing and keeps nothing.
#[derive(Default)]
pub(crate) struct Cache {
    folder: Option<PathBuf>,
    /// The largest first. One that cannot be read has no reader.
    segments: Vec<(PathBuf, Option<Reader>)>,
    proofs: FxHashMap<Key, Vec<(usize, ProofEntry)>>,
    failures: FxHashMap<Key, Failed>,
    counterexamples: FxHashMap<Key, (usize, TermId)>,
    journal: Mutex<Journal>,
    /// Whether it serves several runs, so that the journal is looked in too. Within one run that would let a result
    /// depend on the order of the threads.
    is_lasting: bool,
}

/// How a search ended, that would end so again.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Failed {
    OutOfSteps,
    FoundNothing,
}

#[derive(Default, Serialize, Deserialize)]
struct Index {
    proofs: Vec<(Key, ProofEntry)>,
    failures: Vec<(Key, Failed)>,
    counterexamples: Vec<(Key, TermId)>,
}

#[derive(Serialize, Deserialize)]
struct ProofEntry {
    /// The hypotheses that it assumes, so that one that cannot fit is not checked.
    assumed: Vec<Key>,
    is_by_script: bool,
    theorem: TheoremId,
}

impl ProofEntry {
    fn means(&self) -> Means {
        if self.is_by_script { Means::Script } else { Means::Auto }
    }
}

/// What this run used.
#[derive(Default)]
struct Journal {
    /// By their keys and the hypotheses that they assume.
    proofs: BTreeMap<(Key, Vec<Key>), NotedProof>,
    failures: BTreeMap<Key, Noted<Failed>>,
    counterexamples: BTreeMap<Key, Noted<Term>>,
    /// How many whole runs it has seen.
    run: u64,
}

type NotedProof = Noted<(Theorem, Means)>;

struct Noted<T> {
    value: T,
    is_new: bool,
    /// The last run that used it.
    run: u64,
}

impl Project {
    /// Where its cache belongs: under `root`, or else in `.maquette` in or beside the project.
    pub fn cache_folder(&self, root: Option<&Path>) -> PathBuf {
        let is_folder = self.home.is_dir();
        let own = if is_folder { self.home.join(".maquette") } else { self.home.with_file_name(".maquette") };
        let folder = root.map_or_else(|| own.join("cache"), Path::to_owned);
        // Projects that share a folder must not take each other's proofs for stale ones.
        let is_shared = root.is_some() || !is_folder;
        let name =
            self.home.canonicalize().ok().and_then(|home| Some(home.file_name()?.to_string_lossy().into_owned()));
        if is_shared { folder.join(keys::of_name(&(name, &self.identity))) } else { folder }
    }

    /// From now on, proofs are looked for there first. What cannot be read counts as empty.
    pub fn use_cache(&mut self, folder: PathBuf) {
        self.cache = self.workers.install(|| Cache::open(folder)).into();
    }

    /// `is_whole` says that every obligation was attempted, so that what was not used is stale. On an error the cache
    /// is left as it was.
    pub fn save_cache(&self, is_whole: bool) -> io::Result<()> {
        if self.skipped().is_empty() {
            return self.cache.save(is_whole);
        }
        // A proof that this run did not use may be that of a skipped component.
        self.cache.carry_over_surplus();
        self.cache.save(false)
    }
}

impl Cache {
    fn open(folder: PathBuf) -> Self {
        let read = |(path, size): (PathBuf, u64)| {
            let contents = segments::read(&path, size).and_then(|bytes| Reader::new::<Index>(Kind::Cache, &bytes).ok());
            (path, contents.unzip())
        };
        let listed: Vec<_> = segments::list(&folder).into_par_iter().map(read).collect();
        let mut cache = Self { folder: Some(folder), ..Self::default() };
        for (position, (path, (reader, index))) in listed.into_iter().enumerate() {
            let Index { proofs, failures, counterexamples } = index.unwrap_or_default();
            proofs.into_iter().for_each(|(key, entry)| cache.proofs.entry(key).or_default().push((position, entry)));
            cache.failures.extend(failures);
            cache.counterexamples.extend(counterexamples.into_iter().map(|(key, id)| (key, (position, id))));
            cache.segments.push((path, reader));
        }
        cache
    }

    pub(crate) fn proof(&self, key: Key, obligation: &Obligation) -> Option<(Theorem, Means)> {
        if let Some(found) = self.remembered_proof(key, obligation) {
            return Some(found);
        }
        let (candidates, sequent) = (self.proofs.get(&key)?, &obligation.sequent());
        let given: FxHashSet<_> = sequent.hypotheses.iter().map(keys::of_term).collect();
        let mut fitting = candidates.iter().filter(|(_, entry)| entry.assumed.iter().all(|used| given.contains(used)));
        let (theorem, means) = fitting.find_map(|(segment, entry)| {
            let theorem = self.segments[*segment].1.as_ref()?.theorem(entry.theorem).ok()?;
            theorem.proves(sequent).then_some((theorem, entry.means()))
        })?;
        self.note_proof(key, &theorem, means, false);
        Some((theorem, means))
    }

    pub(crate) fn keep_proof(&self, key: Key, theorem: &Theorem, means: Means) {
        self.note_proof(key, theorem, means, true);
    }

    fn note_proof(&self, key: Key, theorem: &Theorem, means: Means, is_new: bool) {
        if self.folder.is_some() {
            let assumed = theorem.sequent().hypotheses.iter().map(keys::of_term).collect();
            let mut journal = self.journal();
            let noted = journal.noted((theorem.clone(), means), is_new);
            journal.proofs.insert((key, assumed), noted);
        }
    }

    /// Runs a search, unless `recall` accepts the record of what it found before.
    pub(crate) fn counterexample(
        &self,
        key: impl FnOnce() -> Key,
        recall: impl FnOnce(&Term) -> Option<Counterexample>,
        search: impl FnOnce() -> Option<Counterexample>,
    ) -> Option<Counterexample> {
        if self.folder.is_none() {
            return search();
        }
        let key = key();
        let read = |&(segment, id): &(usize, _)| self.segments[segment].1.as_ref()?.stored_term(id).ok();
        let noted = self.remembered(|journal| journal.counterexamples.get_mut(&key));
        let record = noted.or_else(|| Some((self.counterexamples.get(&key).and_then(read)?, false)));
        let recalled = record.and_then(|(record, is_new)| Some((recall(&record)?, is_new)));
        let (found, is_new) = recalled.or_else(|| Some((search()?, true)))?;
        let (record, mut journal) = (found.is_confirmed().then(|| found.record()).flatten(), self.journal());
        let noted = record.map(|record| (key, journal.noted(record, is_new)));
        journal.counterexamples.extend(noted);
        Some(found)
    }

    /// Runs a search, unless it has failed before. `lasting` says whether an outcome is a failure to be kept.
    pub(crate) fn unless_failed<T>(
        &self,
        key: impl FnOnce() -> Key,
        search: impl FnOnce() -> T,
        lasting: impl FnOnce(&T) -> Option<Failed>,
    ) -> Result<T, Failed> {
        if self.folder.is_none() {
            return Ok(search());
        }
        let key = key();
        let note = |failure, is_new| {
            let mut journal = self.journal();
            let noted = journal.noted(failure, is_new);
            journal.failures.insert(key, noted);
        };
        let noted = self.remembered(|journal| journal.failures.get_mut(&key));
        if let Some((failure, is_new)) = noted.or_else(|| Some((*self.failures.get(&key)?, false))) {
            note(failure, is_new);
            return Err(failure);
        }
        let outcome = search();
        lasting(&outcome).inspect(|&failure| note(failure, true));
        Ok(outcome)
    }

    /// Notes as new the proofs in the segments that saving will remove for being too many.
    fn carry_over_surplus(&self) {
        let entries = self.proofs.iter().flat_map(|(key, all)| all.iter().map(move |entry| (*key, entry)));
        for (key, (segment, entry)) in entries.filter(|(_, (segment, _))| *segment >= MOST_SEGMENTS) {
            if let Some(theorem) = self.segments[*segment].1.as_ref().and_then(|it| it.theorem(entry.theorem).ok()) {
                self.keep_proof(key, &theorem, entry.means());
            }
        }
    }

    fn save(&self, is_whole: bool) -> io::Result<()> {
        let (Some(folder), journal) = (&self.folder, self.journal()) else { return Ok(()) };
        let flags = journal.proofs.values().map(|it| it.is_new).chain(journal.failures.values().map(|it| it.is_new));
        let flags = flags.chain(journal.counterexamples.values().map(|it| it.is_new));
        let (new, reused): (Vec<_>, Vec<_>) = flags.partition(|&is_new| is_new);
        let stored =
            self.failures.len() + self.counterexamples.len() + self.proofs.values().map(Vec::len).sum::<usize>();
        let replaces = is_whole && (self.segments.len() >= MOST_SEGMENTS || stored > 2 * reused.len() + new.len());
        let written = (replaces || !new.is_empty()).then(|| segments::write(folder, &journal.bytes(replaces)?));
        let written = written.transpose()?;
        let kept = if replaces { 0 } else { MOST_SEGMENTS };
        for (position, (path, reader)) in self.segments.iter().enumerate() {
            if (position >= kept || reader.is_none()) && Some(path) != written.as_ref() {
                // Another run may have removed it.
                let _ = fs::remove_file(path);
            }
        }
        segments::sweep(folder);
        Ok(())
    }

    fn journal(&self) -> MutexGuard<'_, Journal> {
        self.journal.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Journal {
    fn noted<T>(&self, value: T, is_new: bool) -> Noted<T> {
        Noted { value, is_new, run: self.run }
    }

    fn bytes(&self, with_old: bool) -> io::Result<Vec<u8>> {
        let (mut writer, mut index) = (Writer::default(), Index::default());
        for ((key, assumed), Noted { value: (theorem, means), .. }) in
            self.proofs.iter().filter(|(_, it)| it.is_new || with_old)
        {
            let (theorem, is_by_script) = (writer.add(theorem).map_err(io::Error::other)?, *means == Means::Script);
            index.proofs.push((*key, ProofEntry { assumed: assumed.clone(), is_by_script, theorem }));
        }
        index
            .failures
            .extend(self.failures.iter().filter(|(_, it)| it.is_new || with_old).map(|(key, it)| (*key, it.value)));
        for (key, Noted { value, .. }) in self.counterexamples.iter().filter(|(_, it)| it.is_new || with_old) {
            index.counterexamples.push((*key, writer.add_term(value).map_err(io::Error::other)?));
        }
        writer.finish(Kind::Cache, &index).map_err(io::Error::other)
    }
}
