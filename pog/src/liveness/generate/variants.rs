//! Natural numbers and finite sets in their lexicographic order.

use maquette_kernel::build::{self, bottom, equal, top};
use maquette_kernel::{Op, Term};

use super::formulas::{all, any};
use super::writer::{Assumed, Writer};
use crate::obligation::Kind;
use crate::plain::generate::is_finite;
use crate::wd::well_definedness;

/// `WD`, and `NAT` or `FIN`: where the assumptions hold, the measure cannot fall for ever.
pub(super) fn bounded(writer: &mut Writer, name: &str, measure: &[Term], assumed: &[Assumed]) {
    writer.state(&[name], Kind::WellDefined, assumed, all(measure.iter().map(well_definedness)));
    let element = |part: &Term| part.ty().and_then(|ty| ty.element());
    let numbers = measure.iter().filter(|part| element(part).is_none());
    let sets = measure.iter().filter(|part| element(part).is_some_and(|ty| !is_finite(ty)));
    let naturals = build::op(Op::Naturals, []);
    writer.state(&[name], Kind::Natural, assumed, all(numbers.map(|part| build::member(part, &naturals))));
    writer.state(&[name], Kind::Finite, assumed, all(sets.map(|part| build::op(Op::Finite, [part]))));
}

pub(super) fn same(later: &[Term], earlier: &[Term]) -> Term {
    all(later.iter().zip(earlier).filter(|(a, b)| a != b).map(|(a, b)| equal(a, b)))
}

/// That `later` is less than `earlier` in the lexicographic order, or else may be equal.
pub(super) fn compared(later: &[Term], earlier: &[Term], is_strict: bool) -> Term {
    let differing = Vec::from_iter(later.iter().zip(earlier).filter(|(a, b)| a != b));
    let mut order = if is_strict { bottom() } else { top() };
    for (a, b) in differing.into_iter().rev() {
        let is_set = a.ty().is_some_and(|ty| ty.element().is_some());
        let (less, at_most) = if is_set { (Op::StrictSubset, Op::Subset) } else { (Op::Less, Op::LessEqual) };
        order = if order == top() {
            build::op(at_most, [a, b])
        } else {
            any([build::op(less, [a, b]), all([equal(a, b), order])])
        };
    }
    order
}
