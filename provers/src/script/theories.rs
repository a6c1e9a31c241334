//! What a project's theories add to its tactics.

use maquette_kernel::Theorem;
use maquette_pog::{Obligation, Scope, Theory};
use maquette_syntax::Diagnostic;

use super::file::Tactics;
use crate::auto::{Problem, contain_panic, prove_unless};
use crate::budget::{Budget, Effort};
use crate::failure::Failure;
use crate::library::{self, Lemmas, LibraryEntry, OwnedFile, Shelf};

impl Tactics {
    /// Takes in the theories, once the named tactics are all there. Gives the faults of `trigger` and `opaque` lines.
    pub fn learn(&mut self, theories: Vec<Theory>, files: &[OwnedFile], effort: Effort) -> Vec<Diagnostic> {
        if theories.is_empty() && files.iter().all(|(file, _)| file.marks.is_empty()) {
            return Vec::new();
        }
        Shelf::fill(self, theories, files, effort)
    }

    /// Like [`auto`](crate::auto), with the lemmas that the obligation's component imports.
    pub fn auto(&self, obligation: &Obligation, effort: Effort) -> Result<Theorem, Failure> {
        self.auto_unless(obligation, effort, &|| false)
    }

    /// If the short searches fail, asks once whether the goal is hopeless, and then ends in [`Failure::Interrupted`].
    pub fn auto_unless(
        &self,
        obligation: &Obligation,
        effort: Effort,
        is_hopeless: &dyn Fn() -> bool,
    ) -> Result<Theorem, Failure> {
        let (problem, lemmas) = (Problem::of(obligation), self.lemmas_of(obligation));
        let search = || contain_panic(|| prove_unless(&problem, lemmas, &mut Budget::new(effort), is_hopeless));
        let Some(shelf) = self.shelf else { return search() };
        match shelf.once(obligation, effort, search) {
            (Err(_), false) if is_hopeless() => Err(Failure::Interrupted),
            (outcome, _) => outcome,
        }
    }

    /// All that a script can name in the scope.
    pub fn lemmas(&self, scope: &Scope) -> impl Iterator<Item = LibraryEntry> + use<> {
        self.shelf.map_or_else(library::lemmas, |shelf| shelf.lemmas_for(scope)).entries()
    }

    /// It changes with the lemmas that the scope imports, their proofs and their triggers.
    pub fn fingerprint(&self, scope: &Scope) -> u64 {
        self.shelf.map_or(0, |shelf| shelf.fingerprint(scope))
    }

    pub(crate) fn lemmas_of(&self, obligation: &Obligation) -> Lemmas {
        self.shelf.map_or_else(library::lemmas, |shelf| shelf.lemmas_of(obligation))
    }

    pub(crate) fn without_solver(&self) -> Self {
        Self { consultant: None, ..self.clone() }
    }
}
