//! Theories that have passed the static checks.

use std::sync::Arc;

use maquette_kernel::{Name, Term};
use maquette_syntax::{Operator, Place};

use super::lemma::{Equation, Usage};
use crate::obligation::{Hypothesis, Scope};

pub(crate) struct CheckedTheory {
    pub name: Arc<str>,
    /// It comes with maquette, so its obligations are not the project's.
    pub is_standard: bool,
    /// Nor are they if it is another project's.
    pub is_foreign: bool,
    pub is_from_plug_in: bool,
    /// Its axioms and those that it imports, at the types at which its own speak.
    pub assumed: Vec<Arc<Hypothesis>>,
    pub left_out: Vec<Name>,
    pub(super) items: Vec<Item>,
}

/// A definition, an axiom or a lemma.
pub(super) struct Item {
    pub label: Arc<str>,
    pub place: Place,
    pub scope: Arc<Scope>,
    /// What the axioms before it say to it.
    pub axioms: Arc<[Arc<Hypothesis>]>,
    pub stated: Stated,
}

pub(super) enum Stated {
    /// With the kind, name and statement of each equation.
    Operator(Box<Operator>, Vec<(Equation, Arc<str>, Term)>),
    Lemma(Term, Usage),
    /// A lemma about the total operators, which need not be well defined.
    Total(Term, Usage),
    /// An axiom or a condition, which has only to be well defined.
    Unclaimed(Term),
}

impl Stated {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Stated::Operator(_, equations) => equations.iter().map(|(.., statement)| statement).collect(),
            Stated::Lemma(term, _) | Stated::Total(term, _) | Stated::Unclaimed(term) => vec![term],
        }
    }
}

impl CheckedTheory {
    /// The place of each lemma, those that definitions give included.
    pub fn places_of_lemmas(&self) -> impl Iterator<Item = &Place> {
        self.items.iter().flat_map(|item| match &item.stated {
            Stated::Operator(_, equations) => vec![&item.place; equations.len()],
            Stated::Lemma(..) | Stated::Total(..) => vec![&item.place],
            Stated::Unclaimed(_) => Vec::new(),
        })
    }
}
