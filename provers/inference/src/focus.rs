//! What an obligation is about, besides the axioms and invariants that every one assumes.

use maquette_kernel::Term;
use maquette_pog::model::Identifier;
use maquette_pog::{Obligation, Origin};

use crate::terms::{conjuncts, distinct};

/// The guards, and the like.
pub(crate) fn conditions(obligation: &Obligation) -> Vec<Term> {
    let local = obligation.hypotheses().filter(|it| !matches!(it.origin, Origin::Axiom | Origin::Invariant));
    local.filter(|it| !it.is_theorem()).flat_map(|it| conjuncts(&it.term)).collect()
}

/// The identifiers in its goal and its guards.
pub(crate) fn focus(obligation: &Obligation) -> Vec<Identifier> {
    distinct([obligation.goal.clone()].iter().chain(&conditions(obligation)).flat_map(Identifier::free_in))
}
