//! Connectives that leave out what is plainly true.

use maquette_kernel::build::{self, implies, op, top};
use maquette_kernel::{Op, Term};

pub(crate) fn is_top(predicate: &Term) -> bool {
    predicate.op() == Some(Op::Top)
}

pub(super) fn all(parts: impl IntoIterator<Item = Term>) -> Term {
    build::and(parts.into_iter().filter(|part| !is_top(part)))
}

pub(super) fn either(p: &Term, q: &Term) -> Term {
    if is_top(p) || is_top(q) { top() } else { op(Op::Or, [p, q]) }
}

/// `premise ⇒ conclusion`, with nested premises gathered into one conjunction.
pub(super) fn provided(premise: &Term, conclusion: &Term) -> Term {
    match (conclusion.op(), conclusion.operands()) {
        _ if is_top(premise) || is_top(conclusion) => conclusion.clone(),
        (Some(Op::Implies), [inner, rest]) => provided(&all([premise.clone(), inner.clone()]), rest),
        _ if premise == conclusion => top(),
        _ => implies(premise, conclusion),
    }
}
