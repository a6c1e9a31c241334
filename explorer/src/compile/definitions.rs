//! What it means to be in a set, and which sets can be listed.

use maquette_kernel::build::{
    and, at_most, bottom, empty, equal, implies, maps, member, not, op, or, pair, sides, subset, top,
};
use maquette_kernel::{Binder, Head, Op, Term, Type};

use super::compiler::Compiler;
use super::terms::{bound, exists, matched, replaced};

impl Compiler {
    /// `element ∈ set` in terms of the set's operands. `None` for an arrow, and for a set that has only its value.
    pub(super) fn definition(&mut self, element: &Term, set: &Term) -> Option<Term> {
        use Op::*;
        let (e, zero, one) = (element, &Term::integer(0), &Term::integer(1));
        let Some(operator) = set.op() else { return self.definition_by_binder(element, set) };
        let mut some = |ty: Type, body: &dyn Fn(&Term) -> Term| {
            let variable = self.fresh(ty);
            exists(&[variable], [body(&variable.term())])
        };
        Some(match (operator, set.operands()) {
            _ if set.is_universe() => top(),
            (Empty, _) => bottom(),
            (Extension, members) => or(members.iter().map(|it| equal(e, it))),
            (Naturals, _) => at_most(zero, e),
            (Positives, _) => at_most(one, e),
            (Interval, [low, high]) => and([at_most(low, e), at_most(e, high)]),
            (Union, [a, b]) => or([member(e, a), member(e, b)]),
            (Intersection, [a, b]) => and([member(e, a), member(e, b)]),
            (Difference, [a, b]) => and([member(e, a), not(&member(e, b))]),
            (Power, [whole]) => subset(e, whole),
            (NonEmptyPower, [whole]) => and([subset(e, whole), op(NotEqual, [e, &empty(whole.ty()?.element()?)])]),
            (Domain, [r]) => some(r.ty()?.ends()?.1, &|target| maps(r, e, target)),
            (Range, [r]) => some(r.ty()?.ends()?.0, &|source| maps(r, source, e)),
            (Image, [r, sources]) => some(r.ty()?.ends()?.0, &|it| and([member(it, sources), maps(r, it, e)])),
            (UnionOf, [family]) => some(set.ty()?, &|it| and([member(it, family), member(e, it)])),
            (IntersectionOf, [family]) => not(&some(set.ty()?, &|it| and([member(it, family), not(&member(e, it))]))),
            (Apply, [function, argument]) => member(e, &self.reduced(function, argument)?),
            (Forward, [r, s]) | (Backward, [s, r]) => {
                let (a, b) = sides(e);
                some(r.ty()?.ends()?.1, &|middle| and([maps(r, &a, middle), maps(s, middle, &b)]))
            }
            _ => return e.ty()?.factors().and_then(|_| definition_of_relation(e, set)),
        })
    }

    /// A `λ` applied, as its body at the argument.
    fn reduced(&mut self, function: &Term, argument: &Term) -> Option<Term> {
        self.lambda(function, argument).map(|(arguments, body)| replaced(&body, &arguments))
    }

    fn definition_by_binder(&mut self, element: &Term, set: &Term) -> Option<Term> {
        let Head::Binder(binder, _) = set.head() else { return None };
        let (variables, operands) = self.open(set);
        let (condition, value) = (operands[0].clone(), &operands[1]);
        let at = |parts: Vec<_>, claim: Term| replaced(&claim, &parts);
        Some(match (binder, value.op()) {
            (Binder::Union, _) => exists(&variables, [condition, member(element, value)]),
            (Binder::Intersection, _) => {
                bound(Binder::ForAll, &variables, &[implies(&condition, &member(element, value))])
            }
            (_, shape) => match matched(value, element, &variables) {
                Some(parts) => at(parts, condition),
                None => {
                    let of_lambda = || {
                        let ((pattern, body), (source, target)) = (sides(value), sides(element));
                        Some(at(
                            matched(&pattern, &source, &variables)?,
                            and([condition.clone(), equal(&target, &body)]),
                        ))
                    };
                    let of_lambda = (shape == Some(Op::Pair)).then(of_lambda).flatten();
                    of_lambda.unwrap_or_else(|| exists(&variables, [condition.clone(), equal(element, value)]))
                }
            },
        })
    }

    /// Whether a term surely is no infinite set, nor a pair with one in it. It may still be too large to list.
    pub(super) fn is_finite(&mut self, term: &Term) -> bool {
        use Op::*;
        match (term.op(), term.operands()) {
            (Some(Pair), [a, b]) => self.is_finite(a) && self.is_finite(b),
            _ if term.ty().and_then(Type::element).is_none() => true,
            (None, []) | (Some(Empty | Interval), _) => true,
            (Some(Extension), members) => members.iter().all(|member| self.is_finite(member)),
            (Some(Naturals | Positives | Successor | Predecessor), _) => false,
            (Some(Universe | Identity | Projection1 | Projection2), _) => self.shape_of(term).count().is_some(),
            (Some(Intersection), [a, b]) => self.is_finite(a) || self.is_finite(b),
            (Some(Difference | RangeRestriction | RangeSubtraction | Image), [kept, _])
            | (Some(DomainRestriction | DomainSubtraction), [_, kept]) => self.is_finite(kept) || self.folds(term),
            (Some(Apply), [function, argument]) => match self.reduced(function, argument) {
                Some(body) => self.is_finite(&body),
                None => true,
            },
            (Some(_), operands) => operands.iter().all(|operand| self.is_finite(operand)),
            (None, _) => self.shape_of(term).is_word || self.folds(term),
        }
    }

    fn folds(&mut self, term: &Term) -> bool {
        self.is_closed(term) && self.fold(term).is_ok()
    }

    /// Whether the value of a set is at hand, or nearly so.
    pub(super) fn is_stored(&mut self, set: &Term) -> bool {
        match (set.op(), set.operands()) {
            (None, []) => true,
            (Some(Op::Apply), [function, _]) => self.is_stored(function),
            _ => self.is_closed(set) && self.is_worth_listing(set) && self.folds(set),
        }
    }

    /// Whether it is better listed once than asked about each time, because it is no larger than what it is made from.
    pub(super) fn is_worth_listing(&mut self, set: &Term) -> bool {
        use Op::*;
        match (set.op(), set.operands()) {
            (None, []) => true,
            (None, _) => self.folds(set),
            (Some(Extension | Empty | Apply), _) => self.is_finite(set),
            (Some(op), _)
                if matches!(op, Interval | Product | Power | NonEmptyPower | ParallelProduct) || op.is_arrow() =>
            {
                self.shape_of(set).is_word && self.folds(set)
            }
            (Some(_), []) => self.shape_of(set).is_word,
            (Some(Intersection), [a, b]) => self.is_worth_listing(a) || self.is_worth_listing(b),
            (Some(Difference | RangeRestriction | RangeSubtraction | Image), [kept, _])
            | (Some(DomainRestriction | DomainSubtraction), [_, kept]) => self.is_worth_listing(kept),
            (Some(_), operands) => operands.iter().all(|operand| self.is_worth_listing(operand)),
        }
    }
}

fn definition_of_relation(element: &Term, relation: &Term) -> Option<Term> {
    use Op::*;
    let ((a, b), one) = (&sides(element), &Term::integer(1));
    Some(match (relation.op()?, relation.operands()) {
        (Product, [sources, targets]) => and([member(a, sources), member(b, targets)]),
        (Inverse, [r]) => maps(r, b, a),
        (DomainRestriction, [set, r]) => and([member(a, set), member(element, r)]),
        (DomainSubtraction, [set, r]) => and([member(element, r), not(&member(a, set))]),
        (RangeRestriction, [r, set]) => and([member(element, r), member(b, set)]),
        (RangeSubtraction, [r, set]) => and([member(element, r), not(&member(b, set))]),
        (Override, [old, new]) => {
            or([member(element, new), and([not(&member(a, &op(Domain, [new]))), member(element, old)])])
        }
        (DirectProduct, [r, s]) => and([maps(r, a, &sides(b).0), maps(s, a, &sides(b).1)]),
        (ParallelProduct, [r, s]) => {
            let ((a, c), (b, d)) = (sides(a), sides(b));
            and([member(&pair(&a, &b), r), member(&pair(&c, &d), s)])
        }
        (Identity, _) => equal(a, b),
        (Projection1, _) => equal(b, &sides(a).0),
        (Projection2, _) => equal(b, &sides(a).1),
        (Successor, _) => equal(b, &op(Add, [a, one])),
        (Predecessor, _) => equal(b, &op(Subtract, [a, one])),
        _ => return None,
    })
}

/// Whether a set is infinite on its face. `false` says nothing.
pub(super) fn is_infinite(set: &Term) -> bool {
    let is_inhabited = |set: &Term| set.is_universe() || set.op() == Some(Op::Extension) || is_infinite(set);
    match (set.op(), set.operands()) {
        (Some(Op::Naturals | Op::Positives | Op::Successor | Op::Predecessor), _) => true,
        (Some(Op::Universe), _) => set.ty() == Some(Type::integer().power()),
        (Some(Op::Union | Op::Power | Op::NonEmptyPower), operands) => operands.iter().any(is_infinite),
        (Some(Op::Product), [a, b]) => (is_infinite(a) || is_infinite(b)) && is_inhabited(a) && is_inhabited(b),
        (Some(Op::Difference), [a, b]) => is_infinite(a) && matches!(b.op(), Some(Op::Extension | Op::Interval)),
        _ => false,
    }
}
