//! Theories that have passed the static checks.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::{Operator, Place};

use super::lemma::Equation;
use crate::obligation::Scope;

pub(crate) struct CheckedTheory {
    pub name: Arc<str>,
    /// It comes with maquette, so its obligations are not the project's.
    pub is_standard: bool,
    pub(super) items: Vec<Item>,
}

/// A definition or a lemma.
pub(super) struct Item {
    pub label: Arc<str>,
    pub place: Place,
    pub scope: Arc<Scope>,
    pub stated: Stated,
}

pub(super) enum Stated {
    /// With the kind, name and statement of each equation.
    Operator(Box<Operator>, Vec<(Equation, Arc<str>, Term)>),
    Lemma(Term),
}

impl CheckedTheory {
    /// The place of each lemma, those that definitions give included.
    pub fn places_of_lemmas(&self) -> impl Iterator<Item = &Place> {
        self.items.iter().flat_map(|item| match &item.stated {
            Stated::Operator(_, equations) => vec![&item.place; equations.len()],
            Stated::Lemma(_) => vec![&item.place],
        })
    }
}
