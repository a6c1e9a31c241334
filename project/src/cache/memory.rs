//! A cache that lasts from one opening of a project to the next, as an editor needs it.

use std::sync::{Arc, OnceLock};

use maquette_kernel::Theorem;
use maquette_pog::Obligation;

use super::keys::Key;
use super::{Cache, Journal, Noted};
use crate::project::Project;
use crate::readings::Readings;
use crate::run::Means;

/// What so many whole runs have not used is forgotten. Until then, undoing an edit costs no search.
const RUNS_KEPT: u64 = 4;

/// Readings, proofs and failed searches, for the openings of one project. It starts with what the project's cache has.
#[derive(Clone, Default)]
pub struct Memory {
    cache: Arc<OnceLock<Arc<Cache>>>,
    pub(crate) readings: Readings,
}

impl Memory {
    /// Call it after each run that has attempted every obligation.
    pub fn age(&self) {
        let Some(mut journal) = self.cache.get().map(|cache| cache.journal()) else { return };
        journal.run += 1;
        let oldest = journal.run.saturating_sub(RUNS_KEPT);
        journal.proofs.retain(|_, it| it.run >= oldest);
        journal.failures.retain(|_, it| it.run >= oldest);
        journal.counterexamples.retain(|_, it| it.run >= oldest);
    }
}

impl Project {
    /// In the place of [`Project::use_cache`]. Nothing is written until [`Project::save_cache`].
    pub fn with_memory(self, memory: &Memory) -> Self {
        let open =
            || Cache { is_lasting: true, ..self.workers.install(|| Cache::open(self.cache_folder(None))) }.into();
        Self { cache: memory.cache.get_or_init(open).clone(), ..self }
    }
}

impl Cache {
    /// An entry of the journal, and whether it is new.
    pub(super) fn remembered<T: Clone>(
        &self,
        find: impl FnOnce(&mut Journal) -> Option<&mut Noted<T>>,
    ) -> Option<(T, bool)> {
        let mut journal = self.is_lasting.then(|| self.journal())?;
        let run = journal.run;
        let noted = find(&mut journal)?;
        noted.run = run;
        Some((noted.value.clone(), noted.is_new))
    }

    pub(super) fn remembered_proof(&self, key: Key, obligation: &Obligation) -> Option<(Theorem, Means)> {
        let journal = self.is_lasting.then(|| self.journal())?;
        let of_goal = journal.proofs.range((key, Vec::new())..).take_while(|((other, _), _)| *other == key);
        let candidates = Vec::from_iter(of_goal.map(|(entry, noted)| (entry.clone(), noted.value.0.clone())));
        drop(journal);
        let sequent = (!candidates.is_empty()).then(|| obligation.sequent())?;
        let (entry, _) = candidates.into_iter().find(|(_, theorem)| theorem.proves(&sequent))?;
        self.remembered(|journal| journal.proofs.get_mut(&entry)).map(|(proof, _)| proof)
    }
}
