//! Formulas put together, with what is plainly true or false left out.

use maquette_kernel::build::{self, bottom, top};
use maquette_kernel::{Name, Op, Term};

use crate::obligation::Scope;
use crate::plain::model::{Identifier, is_trivial};

/// The identifier, or one like it, whose name is not in the scope.
pub(super) fn fresh(identifier: Identifier, scope: &Scope) -> Identifier {
    let is_taken = |name| scope.carriers.contains(&name) || scope.identifiers.iter().any(|known| known.name == name);
    let numbered = (0..).map(|number| Name::new(&format!("{}{number}", identifier.name)));
    let name = [identifier.name].into_iter().chain(numbered).find(|&name| !is_taken(name));
    Identifier { name: name.expect("a scope is finite"), ..identifier }
}

pub(super) fn substituted(formula: &Term, values: impl IntoIterator<Item = (Term, Term)>) -> Term {
    formula.replace(&Vec::from_iter(values)).expect("the static checks gave each value its identifier's type")
}

pub(super) fn negation(predicate: &Term) -> Term {
    match (predicate.op(), predicate.operands()) {
        (Some(Op::Not), [inner]) => inner.clone(),
        (Some(Op::Top), _) => bottom(),
        (Some(Op::Bottom), _) => top(),
        _ => build::not(predicate),
    }
}

pub(super) fn all(parts: impl IntoIterator<Item = Term>) -> Term {
    let parts = Vec::from_iter(parts.into_iter().filter(|part| !is_trivial(part)));
    if parts.contains(&bottom()) { bottom() } else { build::and(parts) }
}

pub(super) fn any(parts: impl IntoIterator<Item = Term>) -> Term {
    let parts = Vec::from_iter(parts.into_iter().filter(|part| *part != bottom()));
    if parts.contains(&top()) { top() } else { build::or(parts) }
}
