//! What the reader took each stretch of a `.proof` file for. Nothing that is read depends on it.

use std::sync::{Mutex, PoisonError};

use maquette_syntax::Place;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The word that opens a `proof` or another item. The pieces up to the next belong to that item.
    Item,
    Keyword,
    Pattern,
    Formula,
    /// A variable that a step declares, or the parameter of a tactic.
    NewName,
    /// Its place has no `@`.
    NewLabel(String),
    Label(String),
    Lemma(String),
    /// After `opaque`.
    Operator,
    NewTactic,
    Tactic,
}

pub type Piece = (Role, Place);

/// The scanners of one file share it.
#[derive(Default)]
pub(super) struct Log(Mutex<Vec<Piece>>);

impl Log {
    pub(super) fn push(&self, role: Role, place: &Place) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push((role, place.clone()));
    }

    pub(super) fn len(&self) -> usize {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    pub(super) fn truncate(&self, length: usize) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).truncate(length);
    }

    pub(super) fn into_pieces(self) -> Vec<Piece> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
