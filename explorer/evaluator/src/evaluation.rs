//! The state of one evaluation, and the truth of predicates in Kleene's three-valued logic.

use std::cmp::Ordering;

use maquette_kernel::{BigInt, Binder, Head, Op, Term, Type, TypeKind};

use crate::model::{Model, Unknown};
use crate::value::{Set, Value};

/// Roughly, terms visited plus members built. A count keeps the answer the same on every machine.
const STEPS: usize = 200_000;

pub(crate) type Outcome<T> = Result<T, Unknown>;

pub(crate) struct Evaluation<'m> {
    pub(crate) model: &'m Model,
    /// The bound variables, innermost last. One is `None` while its range is being worked out.
    pub(crate) bound: Vec<Option<Value>>,
    pub(crate) steps: usize,
}

/// False if any is false, even where others are unknown.
pub(crate) fn all(truths: impl IntoIterator<Item = Outcome<bool>>) -> Outcome<bool> {
    let mut result = Ok(true);
    for truth in truths {
        match truth {
            Ok(false) => return Ok(false),
            _ => result = result.and(truth),
        }
    }
    result
}

pub(crate) fn any(truths: impl IntoIterator<Item = Outcome<bool>>) -> Outcome<bool> {
    not(all(truths.into_iter().map(not)))
}

pub(crate) fn not(truth: Outcome<bool>) -> Outcome<bool> {
    truth.map(|truth| !truth)
}

impl<'m> Evaluation<'m> {
    pub(crate) fn new(model: &'m Model) -> Self {
        Self { model, bound: Vec::new(), steps: STEPS }
    }

    /// Pays for work before it is done. A refusal costs nothing, so that a cheaper way can still be tried.
    pub(crate) fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.steps = self.steps.checked_sub(steps).ok_or(Unknown::TooLarge)?;
        Ok(())
    }

    pub(crate) fn integer(&mut self, term: &Term) -> Outcome<BigInt> {
        self.value(term)?.as_integer().cloned()
    }

    pub(crate) fn set(&mut self, term: &Term) -> Outcome<Set> {
        self.value(term)?.as_set().cloned()
    }

    pub(crate) fn truth(&mut self, term: &Term) -> Outcome<bool> {
        self.spend(1)?;
        let op = match term.head() {
            Head::Binder(Binder::Exists, _) => return self.can_be(term, true),
            Head::Binder(Binder::ForAll, _) => return not(self.can_be(term, false)),
            _ => term.op().ok_or(Unknown::Unsupported)?,
        };
        match (op, term.operands()) {
            (Op::Top | Op::Bottom, _) => Ok(op == Op::Top),
            (Op::Not, [p]) => not(self.truth(p)),
            (Op::And, parts) => all(parts.iter().map(|part| self.truth(part))),
            (Op::Or, parts) => any(parts.iter().map(|part| self.truth(part))),
            (Op::Implies, [p, q]) => any([(p, false), (q, true)].into_iter().map(|(r, t)| Ok(self.truth(r)? == t))),
            (Op::Iff, [p, q]) => Ok(self.truth(p)? == self.truth(q)?),
            (Op::Equal, [a, b]) => self.equal(a, b),
            (Op::NotEqual, [a, b]) => not(self.equal(a, b)),
            (Op::Less, [a, b]) => Ok(self.order(a, b)?.is_lt()),
            (Op::LessEqual, [a, b]) => Ok(self.order(a, b)?.is_le()),
            (Op::Greater, [a, b]) => Ok(self.order(a, b)?.is_gt()),
            (Op::GreaterEqual, [a, b]) => Ok(self.order(a, b)?.is_ge()),
            (Op::In | Op::NotIn, [element, set]) => {
                let element = self.value(element)?;
                Ok(self.contains(set, &element)? == (op == Op::In))
            }
            (Op::Subset | Op::NotSubset, [a, b]) => Ok(self.subset(a, b)? == (op == Op::Subset)),
            (Op::StrictSubset | Op::NotStrictSubset, [a, b]) => {
                Ok(all([self.subset(a, b), not(self.equal(a, b))])? == (op == Op::StrictSubset))
            }
            (Op::Finite, [set]) if is_infinite(set) => Ok(false),
            (Op::Finite, [set]) if set.ty().is_some_and(is_finite) => Ok(true),
            (Op::Finite, [set]) => self.set(set).map(|_| true),
            (Op::Partition, [whole, parts @ ..]) => {
                // Laid end to end, the parts must list each member of the whole exactly once.
                let mut listed = Vec::new();
                for part in parts {
                    listed.extend(self.set(part)?.iter().cloned());
                }
                listed.sort();
                Ok(listed.iter().eq(self.set(whole)?.iter()))
            }
            _ => Err(Unknown::Unsupported),
        }
    }

    fn order(&mut self, a: &Term, b: &Term) -> Outcome<Ordering> {
        Ok(self.integer(a)?.cmp(&self.integer(b)?))
    }

    fn equal(&mut self, a: &Term, b: &Term) -> Outcome<bool> {
        match (self.value(a), self.value(b)) {
            (Ok(a), Ok(b)) => Ok(a == b),
            (Ok(_), _) if is_infinite(b) => Ok(false),
            (_, Ok(_)) if is_infinite(a) => Ok(false),
            (Err(unknown), _) | (_, Err(unknown)) => Err(unknown),
        }
    }

    fn subset(&mut self, a: &Term, b: &Term) -> Outcome<bool> {
        if is_infinite(a) {
            return self.set(b).map(|_| false);
        }
        all(self.set(a)?.iter().map(|member| self.contains(b, member)))
    }
}

/// Whether a set is infinite on its face. `false` says nothing.
pub(crate) fn is_infinite(set: &Term) -> bool {
    match set.op() {
        Some(Op::Naturals | Op::Positives | Op::Successor | Op::Predecessor) => true,
        Some(Op::Universe) => set.ty().and_then(Type::element).map(Type::kind) == Some(TypeKind::Integer),
        Some(Op::Union | Op::Power | Op::NonEmptyPower) => set.operands().iter().any(is_infinite),
        _ => false,
    }
}

/// Whether a type is finite on its face, as every carrier set of a model is.
fn is_finite(ty: Type) -> bool {
    match ty.kind() {
        TypeKind::Boolean | TypeKind::Carrier(_) => true,
        TypeKind::Power(element) => is_finite(element),
        TypeKind::Product(a, b) => is_finite(a) && is_finite(b),
        TypeKind::Integer | TypeKind::Data(..) => false,
    }
}
