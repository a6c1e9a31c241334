//! Formulas of linear integer arithmetic, without quantifiers, and with negation only inside atoms.

use maquette_kernel::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::linear::{Linear, Variable};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Formula {
    Atom(Test, Linear),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

/// What an atom says of its sum. A flag is the truth that it claims.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Test {
    AtMostZero,
    Zero(bool),
    MultipleOf(BigInt, bool),
}

pub(super) const TRUE: Formula = Formula::All(Vec::new());
pub(super) const FALSE: Formula = Formula::Any(Vec::new());

impl Formula {
    pub fn constant(truth: bool) -> Self {
        if truth { TRUE } else { FALSE }
    }

    pub fn at_most(a: &Linear, b: &Linear) -> Self {
        Self::atom(Test::AtMostZero, a - b)
    }

    pub fn between(low: &Linear, middle: &Linear, high: &Linear) -> Self {
        Self::all([Self::at_most(low, middle), Self::at_most(middle, high)])
    }

    pub fn equal(a: &Linear, b: &Linear) -> Self {
        Self::atom(Test::Zero(true), a - b)
    }

    /// In lowest terms, so that atoms that mean the same are mostly equal.
    pub fn atom(test: Test, mut sum: Linear) -> Self {
        let Some(first) = sum.coefficients.values().next() else {
            return Self::constant(match test {
                Test::AtMostZero => !sum.constant.is_positive(),
                Test::Zero(truth) => sum.constant.is_zero() == truth,
                Test::MultipleOf(divisor, truth) => sum.constant.is_multiple_of(&divisor) == truth,
            });
        };
        let common = sum.coefficients.values().fold(BigInt::ZERO, |common, coefficient| common.gcd(coefficient));
        let divisor = match &test {
            Test::AtMostZero => common,
            Test::Zero(truth) if !sum.constant.is_multiple_of(&common) => return Self::constant(!truth),
            Test::Zero(_) => common * first.signum(),
            Test::MultipleOf(divisor, truth) if common.is_multiple_of(divisor) => {
                return Self::constant(sum.constant.is_multiple_of(divisor) == *truth);
            }
            Test::MultipleOf(divisor, _) => {
                sum.constant = sum.constant.mod_floor(divisor);
                return Self::Atom(test, sum);
            }
        };
        sum.coefficients.values_mut().for_each(|coefficient| *coefficient /= &divisor);
        sum.constant = Integer::div_ceil(&sum.constant, &divisor);
        Self::Atom(test, sum)
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, parts)
    }

    /// A conjunction or a disjunction. It takes no more parts once one settles it.
    pub fn join(is_all: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let (settled, mut flat) = (Self::constant(!is_all), Vec::new());
        for part in parts {
            match part {
                _ if part == settled => return settled,
                Self::All(inner) if is_all => flat.extend(inner),
                Self::Any(inner) if !is_all => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        flat.sort();
        flat.dedup();
        // Bounds on the same sum now stand together, the weakest first.
        flat.dedup_by(|later, kept| match (later, kept) {
            (Self::Atom(Test::AtMostZero, stronger), Self::Atom(Test::AtMostZero, weaker))
                if stronger.coefficients == weaker.coefficients =>
            {
                if is_all {
                    std::mem::swap(stronger, weaker);
                }
                true
            }
            _ => false,
        });
        if flat.iter().any(|part| matches!(part, Self::Atom(..)) && flat.binary_search(&part.negated()).is_ok()) {
            return settled;
        }
        match flat.len() {
            1 => flat.remove(0),
            _ if is_all => Self::All(flat),
            _ => Self::Any(flat),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Atom(Test::AtMostZero, sum) => Self::Atom(Test::AtMostZero, (-sum).plus(1)),
            Self::Atom(Test::Zero(truth), sum) => Self::Atom(Test::Zero(!truth), sum.clone()),
            Self::Atom(Test::MultipleOf(divisor, truth), sum) => {
                Self::Atom(Test::MultipleOf(divisor.clone(), !truth), sum.clone())
            }
            Self::All(parts) => Self::Any(parts.iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::negated).collect()),
        }
    }

    /// The claim that it has this truth.
    pub fn is(self, truth: bool) -> Self {
        if truth { self } else { self.negated() }
    }

    pub fn atoms(&self) -> Vec<(&Test, &Linear)> {
        match self {
            Self::Atom(test, sum) => vec![(test, sum)],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
        }
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        match self {
            Self::Atom(_, sum) => sum.coefficients.contains_key(&variable),
            Self::All(parts) | Self::Any(parts) => parts.iter().any(|part| part.mentions(variable)),
        }
    }

    /// Replaces each atom that mentions the variable. `change` is also given the variable's coefficient.
    pub fn map(&self, variable: Variable, change: &impl Fn(&Test, &Linear, &BigInt) -> Self) -> Self {
        match self {
            Self::Atom(test, sum) => match sum.coefficients.get(&variable) {
                Some(coefficient) => change(test, sum, coefficient),
                None => self.clone(),
            },
            Self::All(parts) => Self::all(parts.iter().map(|part| part.map(variable, change))),
            Self::Any(parts) => Self::any(parts.iter().map(|part| part.map(variable, change))),
        }
    }
}
