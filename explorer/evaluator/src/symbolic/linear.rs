//! Sums of integer multiples of unknowns.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use maquette_kernel::BigInt;
use num_traits::Zero;

pub(super) type Variable = u32;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Linear {
    /// None is zero.
    pub coefficients: BTreeMap<Variable, BigInt>,
    pub constant: BigInt,
}

impl Linear {
    pub fn number(constant: impl Into<BigInt>) -> Self {
        Self { coefficients: BTreeMap::new(), constant: constant.into() }
    }

    pub fn variable(variable: Variable) -> Self {
        Self { coefficients: [(variable, 1.into())].into(), constant: BigInt::ZERO }
    }

    pub fn as_number(&self) -> Option<&BigInt> {
        self.coefficients.is_empty().then_some(&self.constant)
    }

    pub fn plus(&self, number: impl Into<BigInt>) -> Self {
        Self { coefficients: self.coefficients.clone(), constant: &self.constant + number.into() }
    }

    pub fn without(&self, variable: Variable) -> Self {
        let mut rest = self.clone();
        rest.coefficients.remove(&variable);
        rest
    }
}

impl Add for &Linear {
    type Output = Linear;

    fn add(self, other: Self) -> Linear {
        let mut sum = self.plus(other.constant.clone());
        for (variable, coefficient) in &other.coefficients {
            *sum.coefficients.entry(*variable).or_default() += coefficient;
        }
        sum.coefficients.retain(|_, coefficient| !coefficient.is_zero());
        sum
    }
}

impl Mul<&BigInt> for &Linear {
    type Output = Linear;

    fn mul(self, factor: &BigInt) -> Linear {
        if factor.is_zero() {
            return Linear::default();
        }
        let coefficients = self.coefficients.iter().map(|(variable, coefficient)| (*variable, coefficient * factor));
        Linear { coefficients: coefficients.collect(), constant: &self.constant * factor }
    }
}

impl Neg for &Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        self * &BigInt::from(-1)
    }
}

impl Sub for &Linear {
    type Output = Linear;

    fn sub(self, other: Self) -> Linear {
        self + &-other
    }
}
