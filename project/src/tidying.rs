//! Scripts that `auto` has made needless, and steps that do nothing.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use maquette_pog::Obligation;
use maquette_provers::script::{Proof, ProofFile};
use maquette_syntax::{Diagnostic, Place, decode};
use rayon::prelude::*;

use crate::project::Project;
use crate::replacing::{FileChange, write_together};
use crate::run::Verdict;
use crate::saving::edited;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Clutter {
    /// A whole `proof`, all of whose obligations `auto` proves.
    Script(Place),
    Step(Place),
}

impl Clutter {
    pub fn place(&self) -> &Place {
        let (Clutter::Script(place) | Clutter::Step(place)) = self;
        place
    }
}

impl Project {
    /// By file and place. Whatever is proved now is still proved without all of it.
    pub fn clutter(&self) -> Vec<Clutter> {
        let (tasks, mut covered) = (self.all_tasks(), BTreeMap::new());
        for obligation in tasks.iter().map(|task| &task.obligation) {
            for proof in self.scripts().proofs_for(obligation) {
                let key = (proof.place.source().file(), proof.place.span().start);
                covered.entry(key).or_insert((proof, Vec::new())).1.push(obligation);
            }
        }
        let covered = Vec::from_iter(covered.into_values());
        let each = covered.par_iter().with_max_len(1).flat_map_iter(|(proof, all)| self.clutter_in(proof, all));
        self.workers.install(|| each.collect())
    }

    fn clutter_in(&self, proof: &Proof, obligations: &[&Obligation]) -> Vec<Clutter> {
        // Nothing is known of an obligation that is renamed, or switched off for now.
        if !proof.patterns.iter().all(|pattern| obligations.iter().any(|it| pattern.matches(&it.name))) {
            return Vec::new();
        }
        if obligations.iter().all(|obligation| self.by_auto(obligation).verdict == Verdict::Proved) {
            return vec![Clutter::Script(proof.place.clone())];
        }
        proof.idle_steps(obligations, self.scripts().tactics(), self.effort).into_iter().map(Clutter::Step).collect()
    }
}

/// Changes all the files or none, and deletes one that is left empty.
pub fn remove_clutter(clutter: &[Clutter]) -> Result<(), Diagnostic> {
    let by_file = clutter.chunk_by(|a, b| a.place().source().file() == b.place().source().file());
    let changes = by_file.map(removal).collect::<Result<Vec<_>, _>>()?;
    write_together(&changes)?;
    let is_empty = |change: &&FileChange| decode("", &change.after).is_ok_and(|text| text.is_empty());
    // An empty file that stays does no harm, and a link is not ours to delete.
    changes.iter().filter(is_empty).filter(|it| !it.path.is_symlink()).for_each(|it| _ = fs::remove_file(&it.path));
    Ok(())
}

fn removal(clutter: &[Clutter]) -> Result<FileChange, Diagnostic> {
    let places = Vec::from_iter(clutter.iter().map(|it| it.place().clone()));
    let (source, file) = (places[0].source(), places[0].source().file());
    let refusal = |reason: &str| Diagnostic::error(&Place::of_file(file), format!("nothing is removed: {reason}"));
    if !Path::new(file).is_file() {
        return Err(refusal("this is not a file of its own").with_mend("unpack the project"));
    }
    let before = fs::read(file).map_err(|error| refusal(&error.to_string()))?;
    if decode(file, &before)? != source.text() {
        return Err(refusal("this file has changed since it was read"));
    }
    let after = edited(&before, source, ProofFile::spans_to_remove(&places).into_iter().map(|span| (span, "")));
    Ok(FileChange { path: PathBuf::from(file), new_path: PathBuf::from(file), before, after })
}
