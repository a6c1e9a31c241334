//! Exact division of polynomials, with the help of the equations that the search relies on.
//!
//! With `x = y ∗ q + r`, `y = d ∗ a` and `r = d ∗ b`, `x` divided by `d` is `a ∗ q + b`. That is only a guess at a
//! witness, so it needs no proof.

use dashu_int::IBig;
use maquette_kernel::{Op, Type};
use rustc_hash::FxHashSet;

use super::polynomial::{Monomial, Polynomial};
use crate::search::Search;
use crate::search::agenda::Guard;

const MOST_EQUATIONS: usize = 24;
const MOST_FORMS: usize = 24;

/// A monomial with its coefficient.
type Summand<'a> = (&'a Monomial, &'a IBig);

fn divided((monomial, coefficient): Summand, (factors, scale): Summand) -> Option<Polynomial> {
    let mut rest = monomial.clone();
    for factor in factors {
        rest.remove(rest.iter().position(|other| other == factor)?);
    }
    (coefficient % scale).is_zero().then(|| Polynomial::single(rest, coefficient / scale))
}

impl Search {
    /// The divisor must be a single product with an unknown in it.
    pub(in crate::search) fn exact_quotient(
        &self,
        dividend: Polynomial,
        divisor: &Polynomial,
        work: &mut u64,
    ) -> Option<Polynomial> {
        let divisor = divisor.0.first_key_value().filter(|(factors, _)| divisor.0.len() == 1 && !factors.is_empty())?;
        let strays = |form: &Polynomial| form.0.iter().filter(|&summand| divided(summand, divisor).is_none()).count();
        let equations = self.equations();
        *work += self.congruence.attached.len() as u64 / 4;
        // Each form of the dividend, with how many equations it took.
        let (mut seen, mut forms) = (FxHashSet::from_iter([dividend.clone()]), vec![(0, strays(&dividend), dividend)]);
        for _ in 0..MOST_FORMS {
            let best = (0..forms.len()).min_by_key(|&at| forms[at].0 + 2 * forms[at].1)?;
            let (steps, _, form) = forms.swap_remove(best);
            let Some(stray) = form.0.iter().find(|&summand| divided(summand, divisor).is_none()) else {
                let parts = form.0.iter().filter_map(|summand| divided(summand, divisor));
                return Some(parts.fold(Polynomial::default(), |sum, part| sum.plus(&part, &IBig::ONE)));
            };
            for equation in &equations {
                *work += 2;
                for multiple in equation.0.iter().filter_map(|pivot| divided(stray, pivot)?.times(equation)) {
                    *work += 20;
                    let next = form.clone().plus(&multiple, &IBig::NEG_ONE);
                    forms.extend(seen.insert(next.clone()).then(|| (steps + 1, strays(&next), next)));
                }
            }
        }
        None
    }

    /// As polynomials that are 0, the latest first.
    fn equations(&self) -> Vec<Polynomial> {
        let each = self.congruence.attached.iter().rev().filter_map(|&id| {
            let (Some(Op::Equal), &[a, b]) = (self.nodes[id].op, &*self.nodes[id].operands) else { return None };
            let holds =
                self.nodes[a].term.ty() == Some(Type::integer()) && self.agenda.is_on(Guard::Relied(id.is(true)));
            holds.then(|| Polynomial::difference(&self.nodes, a, b))?
        });
        each.take(MOST_EQUATIONS).collect()
    }
}
