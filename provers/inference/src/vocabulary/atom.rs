//! An atom, and the company in which it is likely to be of use.

use maquette_explorer::Probe;
use maquette_kernel::{Binder, Declaration, Head, Op, Term, Type};
use maquette_pog::model::Identifier;

use super::sorts::Sorting;
use crate::terms::{is_hole, subterms};

pub(crate) struct Atom {
    pub term: Term,
    pub holes: Vec<Identifier>,
    /// Those of the machine.
    pub variables: Vec<Identifier>,
    pub probe: Probe,
    pub sorting: Sorting,
    pub scope: Scope,
}

/// What an atom speaks of. Small states suggest many clauses that mix claims about whole sets, and few are of use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    /// It has no hole, and is about single values or is the model's own.
    Control,
    /// The same with holes.
    Member,
    /// It has holes, and compares sets or has a quantifier.
    Part,
    /// The same with no hole.
    Whole,
}

impl Scope {
    pub const ALL: [Self; 4] = [Self::Control, Self::Member, Self::Part, Self::Whole];

    pub fn of(atom: &Term, is_quoted: bool) -> Self {
        let is_sweeping = !is_quoted && !is_emptiness(atom) && (is_of_sets(atom) || !atom.declarations().is_empty());
        match (is_sweeping, Identifier::free_in(atom).iter().any(is_hole)) {
            (false, false) => Self::Control,
            (false, true) => Self::Member,
            (true, true) => Self::Part,
            (true, false) => Self::Whole,
        }
    }

    /// Whether one clause may have both.
    pub fn goes_with(self, other: Self) -> bool {
        use Scope::*;
        matches!((self, other), (Control, _) | (_, Control) | (Member, Member | Part) | (Part, Member))
    }
}

/// Whether it compares two sets, or gives a relation its kind.
fn is_of_sets(atom: &Term) -> bool {
    match (atom.op(), atom.operands()) {
        (Some(Op::In), [_, set]) => set.op().is_some_and(Op::is_arrow),
        (Some(_), [left, _]) => left.ty().and_then(Type::element).is_some(),
        _ => false,
    }
}

fn is_emptiness(atom: &Term) -> bool {
    matches!(atom.operands(), [set, other] if other.op() == Some(Op::Empty) && set.operands().is_empty())
}

impl Atom {
    /// Whether it says that some set exists.
    pub fn is_of_quorum(&self) -> bool {
        let is_of_sets = |declared: &[Declaration]| declared.iter().all(|it| it.ty.element().is_some());
        matches!(self.term.head(), Head::Binder(Binder::Exists, declared) if is_of_sets(declared))
    }

    /// What it costs more to deny, when it has this truth. To deny a claim about all members of a set is to say that
    /// some member exists, and to deny an `∃` is only to hide variables.
    pub fn surcharge(&self, is_true: bool) -> u32 {
        let is_of_absence = |it: &&Term| matches!(it.op(), Some(Op::Or | Op::NotIn));
        match self.term.head() {
            // Only what a quorum has done lasts.
            _ if !is_true
                && self.is_of_quorum()
                && self.scope >= Scope::Part
                && subterms(&self.term).iter().any(is_of_absence) =>
            {
                12
            }
            _ if !is_true => 0,
            _ if self.is_of_quorum() => 0,
            Head::Binder(Binder::Exists, _) => 10,
            Head::Binder(..) => 2,
            _ if is_emptiness(&self.term) => 3,
            _ if !is_of_sets(&self.term) => 0,
            _ if self.scope < Scope::Part => 4,
            _ if self.term.operands().iter().any(|it| it.op() == Some(Op::Empty)) => 7,
            _ => 18,
        }
    }
}
