//! Polynomials over the search's nodes, in the normal form that the kernel's arithmetic certificate uses.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use maquette_kernel::build::op;
use maquette_kernel::{BigInt, Head, Op, Term};
use smallvec::SmallVec;

use crate::search::nodes::{Id, Nodes};

/// Sorted factors. The constant's monomial has none.
pub(super) type Monomial = SmallVec<[Id; 2]>;

/// Past this, multiplying out is given up, and the comparison is left alone.
const MOST_MONOMIALS: usize = 400;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::search) struct Polynomial(pub(super) BTreeMap<Monomial, IBig>);

impl Polynomial {
    pub(in crate::search) fn one() -> Self {
        Self::single(Monomial::new(), IBig::ONE)
    }

    pub(in crate::search) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn single(monomial: Monomial, coefficient: IBig) -> Self {
        let mut result = Self::default();
        result.add_monomial(monomial, coefficient);
        result
    }

    pub(in crate::search) fn of(nodes: &Nodes, id: Id) -> Option<Self> {
        let node = &nodes[id];
        Some(match (node.term.head(), &*node.operands) {
            (Head::Integer(value), _) => Self::single(Monomial::new(), from_kernel(value)),
            (Head::Op(Op::Negate), &[a]) => Self::default().plus(&Self::of(nodes, a)?, &IBig::NEG_ONE),
            (Head::Op(Op::Add), &[a, b]) => Self::of(nodes, a)?.plus(&Self::of(nodes, b)?, &IBig::ONE),
            (Head::Op(Op::Subtract), &[a, b]) => Self::difference(nodes, a, b)?,
            (Head::Op(Op::Multiply), &[a, b]) => Self::of(nodes, a)?.times(&Self::of(nodes, b)?)?,
            _ => Self::single(Monomial::from_slice(&[id]), IBig::ONE),
        })
    }

    pub(super) fn difference(nodes: &Nodes, a: Id, b: Id) -> Option<Self> {
        Some(Self::of(nodes, a)?.plus(&Self::of(nodes, b)?, &IBig::NEG_ONE))
    }

    pub(super) fn add_monomial(&mut self, monomial: Monomial, coefficient: IBig) {
        let total = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if !total.is_zero() {
            self.0.insert(monomial, total);
        }
    }

    pub(in crate::search) fn plus(mut self, other: &Self, weight: &IBig) -> Self {
        other.0.iter().for_each(|(monomial, coefficient)| self.add_monomial(monomial.clone(), coefficient * weight));
        self
    }

    pub(in crate::search) fn times(&self, other: &Self) -> Option<Self> {
        if self.0.len() * other.0.len() > MOST_MONOMIALS {
            return None;
        }
        let mut product = Self::default();
        for ((left, a), (right, b)) in self.0.iter().flat_map(|l| other.0.iter().map(move |r| (l, r))) {
            let mut monomial: Monomial = left.iter().chain(right).copied().collect();
            monomial.sort_unstable();
            product.add_monomial(monomial, a * b);
        }
        Some(product)
    }

    /// `(scale, primitive, constant)` such that this is `scale ∗ primitive + constant`. The primitive part has no
    /// constant and no common divisor, and its first coefficient is positive.
    pub(super) fn factor(mut self) -> (IBig, Self, IBig) {
        let constant = self.0.remove(&Monomial::new()).unwrap_or_default();
        let Some(first) = self.0.values().next() else { return (IBig::ONE, self, constant) };
        let scale = self.0.values().fold(first.clone(), |gcd, c| gcd.gcd(c).into()) * first.signum();
        self.0.values_mut().for_each(|coefficient| *coefficient /= &scale);
        (scale, self, constant)
    }

    pub(in crate::search) fn term(&self, nodes: &Nodes) -> Term {
        let summands = self.0.iter().map(|(monomial, coefficient)| {
            let scale = (!coefficient.is_one()).then(|| Term::integer(to_kernel(coefficient)));
            let factors = scale.into_iter().chain(monomial.iter().map(|&factor| nodes[factor].term.clone()));
            factors.reduce(|a, b| op(Op::Multiply, [&a, &b])).unwrap_or_else(|| Term::integer(1))
        });
        summands.reduce(|a, b| op(Op::Add, [&a, &b])).unwrap_or_else(|| Term::integer(0))
    }
}

fn from_kernel(value: &BigInt) -> IBig {
    i64::try_from(value).map_or_else(|_| IBig::from_le_bytes(&value.to_signed_bytes_le()), IBig::from)
}

pub(super) fn to_kernel(value: &IBig) -> BigInt {
    i64::try_from(value).map_or_else(|_| BigInt::from_signed_bytes_le(&value.to_le_bytes()), BigInt::from)
}
