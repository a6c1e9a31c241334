//! A formula with holes for bound variables.

use maquette_kernel::{Op, Term, Type};
use maquette_pog::model::Identifier;

use crate::terms::{is_hole, replaced, tuple, weight, with_holes};

#[derive(Clone)]
pub(crate) struct Phrase {
    /// Its holes are numbered from 0.
    pub term: Term,
    pub holes: usize,
    /// Less than that of its term, if the model says the same.
    pub weight: u32,
}

impl Phrase {
    /// The term's holes may have any numbers.
    pub fn new(term: &Term) -> Self {
        let (term, holes) = with_holes(term, is_hole, 0);
        Self { weight: weight(&term), term, holes }
    }

    /// Any value of the type.
    pub fn any(ty: Type) -> Self {
        Self::new(&tuple(ty, &mut 0))
    }

    pub fn weighing(self, weight: u32) -> Self {
        Self { weight, ..self }
    }

    pub fn ty(&self) -> Option<Type> {
        self.term.ty()
    }

    /// `None` if the types do not fit.
    pub fn under(&self, op: Op) -> Option<Self> {
        Some(Self { term: Term::apply(op, [self.term.clone()]).ok()?, holes: self.holes, weight: self.weight + 1 })
    }

    /// The two share no hole. `None` if the types do not fit.
    pub fn joined(&self, op: Op, other: &Self) -> Option<Self> {
        let is_apart = self.holes == 0 || other.holes == 0;
        let right = if is_apart { other.term.clone() } else { with_holes(&other.term, is_hole, self.holes).0 };
        let weight = self.weight + other.weight + u32::from(!matches!(op, Op::Apply | Op::Pair));
        Some(Self { term: Term::apply(op, [self.term.clone(), right]).ok()?, holes: self.holes + other.holes, weight })
    }

    pub fn open_holes(&self) -> Vec<Identifier> {
        Identifier::free_in(&self.term).into_iter().filter(is_hole).collect()
    }

    /// With the value in one hole, in every way that fits.
    /// It weighs more than its parts, since it is a special case.
    pub fn filled(&self, value: &Self) -> Vec<Self> {
        let apart = with_holes(&value.term, is_hole, self.holes).0;
        let fill = |hole: Identifier| {
            Self::new(&replaced(&self.term, &[(hole.term(), apart.clone())]))
                .weighing(self.weight + value.weight - u32::from(value.holes == 0))
        };
        self.open_holes().into_iter().filter(|hole| Some(hole.ty) == value.ty()).map(fill).collect()
    }

    /// With a number added, if it is an integer.
    pub fn shifted(&self, by: i32) -> Option<Self> {
        let number = Self::new(&Term::integer(by.abs())).weighing(1);
        if by == 0 { Some(self.clone()) } else { self.joined(if by < 0 { Op::Subtract } else { Op::Add }, &number) }
    }
}

/// The lightest few of each type, each once.
pub(super) fn lightest(mut phrases: Vec<Phrase>, most: usize) -> Vec<Phrase> {
    phrases.sort_by_key(|phrase| phrase.weight);
    let (mut seen, mut counts) = (rustc_hash::FxHashSet::default(), rustc_hash::FxHashMap::<_, usize>::default());
    phrases.retain(|phrase| {
        let count = counts.entry(phrase.ty()).or_default();
        let is_kept = *count < most && seen.insert(phrase.term.clone());
        *count += usize::from(is_kept);
        is_kept
    });
    phrases
}
