//! The `k` for which `n = d ∗ k`, where `d` is no numeral: a witness that `d` divides `n`.

use dashu_int::IBig;
use maquette_kernel::Op;

use super::matching::{Matcher, Progress, Value};
use super::pattern::{Pattern, is_arithmetic};
use super::query::Test;
use crate::search::arithmetic::Polynomial;

/// `slope ∗ variable + rest`
struct Line {
    slope: Polynomial,
    rest: Polynomial,
}

impl Line {
    fn plus(self, other: &Self, weight: &IBig) -> Self {
        Self { slope: self.slope.plus(&other.slope, weight), rest: self.rest.plus(&other.rest, weight) }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let slope = self.slope.times(&other.rest)?.plus(&other.slope.times(&self.rest)?, &IBig::ONE);
        (self.slope.is_zero() || other.slope.is_zero()).then_some(Self { slope, rest: self.rest.times(&other.rest)? })
    }

    fn level(rest: Polynomial) -> Self {
        Self { slope: Polynomial::default(), rest }
    }
}

impl<'a> Matcher<'a> {
    /// Tries the solutions that the equations now relied on suggest. Says whether the variable is a cofactor at all.
    pub(super) fn try_cofactors(&mut self, var: usize, progress: Progress<'a>) -> bool {
        let mut is_cofactor = false;
        for &condition in &progress.case.conditions {
            let Test::Equal(a, b, true) = &self.query.conditions[condition].test else { continue };
            if self.slope(var, a).and(self.slope(var, b)).is_some() {
                continue;
            }
            let difference = self.line(var, a).and_then(|a| Some(a.plus(&self.line(var, b)?, &IBig::NEG_ONE)));
            let Some(Line { slope, rest }) = difference else { continue };
            is_cofactor = true;
            let dividend = Polynomial::default().plus(&rest, &IBig::NEG_ONE);
            if let Some(quotient) = self.search.exact_quotient(dividend, &slope, &mut self.work) {
                self.try_value(var, Some(Value::New(quotient.term(&self.search.nodes), None)), progress);
            }
        }
        is_cofactor
    }

    fn line(&self, var: usize, pattern: &Pattern) -> Option<Line> {
        let id = match pattern {
            Pattern::Var(own) if *own == var => {
                return Some(Line { slope: Polynomial::one(), rest: Polynomial::default() });
            }
            Pattern::Apply(op, parts, _) if is_arithmetic(*op) => {
                let (first, last) = (|| self.line(var, &parts[0]), self.line(var, parts.last()?)?);
                return match op {
                    Op::Add => Some(first()?.plus(&last, &IBig::ONE)),
                    Op::Subtract => Some(first()?.plus(&last, &IBig::NEG_ONE)),
                    Op::Multiply => first()?.times(&last),
                    _ => Some(Line::level(Polynomial::default()).plus(&last, &IBig::NEG_ONE)),
                };
            }
            Pattern::Ground(id) => *id,
            _ => match self.value(pattern, 0)? {
                Value::Node(id) => id,
                Value::New(..) => return None,
            },
        };
        Polynomial::of(&self.search.nodes, id).map(Line::level)
    }
}
