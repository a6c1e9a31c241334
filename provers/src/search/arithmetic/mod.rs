//! Integer arithmetic: comparisons as bounds on polynomials, in which each monomial is a variable of the simplex.

mod model;
mod polynomial;
mod products;
mod quotients;
mod simplex;

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use dashu_ratio::RBig;
use maquette_kernel::{Op, Step, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::model::Model;
pub(super) use self::polynomial::Polynomial;
use self::polynomial::{Monomial, to_kernel};
use self::simplex::{Bound, Infeasible, Side, Simplex, Var};
use super::clauses::Source;
use super::nodes::{Id, Lit, Nodes};
use super::{Conflict, Search};

#[derive(Default)]
pub(super) struct Arithmetic {
    simplex: Simplex,
    /// What each variable of the simplex stands for.
    meanings: Vec<Polynomial>,
    variables: FxHashMap<Polynomial, Var>,
    monomials: FxHashMap<Monomial, Var>,
    comparisons: FxHashMap<Id, Option<Comparison>>,
    branches: usize,
    /// Pairs of literals, or of a literal and a factor, whose product has been stated.
    multiplied: FxHashSet<(Lit, Lit, [Side; 2])>,
    /// Factors and false equations on whose sign the search has been made to split.
    signed: FxHashSet<Id>,
    pub(super) model: Model,
}

/// An atom, as a statement about one variable.
#[derive(Clone)]
enum Comparison {
    /// The difference of the sides is constant, or cannot be 0. The weight is the one that refutes the other value.
    Always {
        truth: bool,
        weight: IBig,
    },
    AtMost(Var, RBig),
    AtLeast(Var, RBig),
    /// With whether the left side minus the right falls as the variable grows.
    Exactly(Var, RBig, bool),
}

impl Arithmetic {
    pub(super) fn work(&self) -> u64 {
        self.simplex.work
    }

    pub(super) fn mark(&self) -> usize {
        self.simplex.mark()
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        self.simplex.undo_to(mark);
    }

    fn monomial_variable(&mut self, monomial: &Monomial) -> Var {
        *self.monomials.entry(monomial.clone()).or_insert_with(|| {
            self.meanings.push(Polynomial::single(monomial.clone(), IBig::ONE));
            self.simplex.variable()
        })
    }

    fn variable(&mut self, primitive: Polynomial) -> Var {
        if let Some(&var) = self.variables.get(&primitive) {
            return var;
        }
        let summands: Vec<_> =
            primitive.0.iter().map(|(m, c)| (self.monomial_variable(m), RBig::from(c.clone()))).collect();
        let var = if let [(only, _)] = *summands {
            only
        } else {
            self.meanings.push(primitive.clone());
            self.simplex.sum(&summands)
        };
        self.variables.insert(primitive, var);
        var
    }

    fn comparison(&mut self, nodes: &Nodes, atom: Id) -> Option<Comparison> {
        let (op, &[a, b]) = (nodes[atom].op?, &*nodes[atom].operands) else { return None };
        let (greater, lesser, gap) = match op {
            Op::Equal if nodes[a].term.ty()?.kind() == TypeKind::Integer => (a, b, 0),
            Op::GreaterEqual => (a, b, 0),
            Op::Greater => (a, b, 1),
            Op::LessEqual => (b, a, 0),
            Op::Less => (b, a, 1),
            _ => return None,
        };
        if !self.comparisons.contains_key(&atom) {
            self.simplex.work += 30;
            let comparison =
                Polynomial::difference(nodes, greater, lesser).map(|p| self.compare(p, gap, op == Op::Equal));
            self.comparisons.insert(atom, comparison);
        }
        self.comparisons[&atom].clone()
    }

    /// `difference ≥ gap`, or `difference = 0`.
    fn compare(&mut self, difference: Polynomial, gap: i32, is_equation: bool) -> Comparison {
        let (scale, primitive, constant) = difference.factor();
        let (limit, falls) = (RBig::from(gap - &constant) / RBig::from(scale.clone()), scale < IBig::ZERO);
        match (primitive.0.is_empty(), is_equation) {
            (true, true) => Comparison::Always { truth: constant.is_zero(), weight: -constant.signum() },
            (true, false) => Comparison::Always { truth: limit <= RBig::ZERO, weight: IBig::ONE },
            (false, true) if !limit.denominator().is_one() => Comparison::Always { truth: false, weight: IBig::ONE },
            (false, true) => Comparison::Exactly(self.variable(primitive), limit, falls),
            (false, false) if falls => Comparison::AtMost(self.variable(primitive), limit.floor().into()),
            (false, false) => Comparison::AtLeast(self.variable(primitive), limit.ceil().into()),
        }
    }

    fn assert(&mut self, nodes: &Nodes, reason: Lit) -> Result<(), Infeasible> {
        let bound = |value, reversed| Bound { value, reason, reversed };
        let Some(comparison) = self.comparison(nodes, reason.atom()) else { return Ok(()) };
        match (comparison, reason.truth()) {
            (_, false) if nodes[reason.atom()].op == Some(Op::Equal) => Ok(()),
            (Comparison::Always { truth, weight }, claimed) if truth != claimed => {
                Err(vec![(bound(RBig::ZERO, false), weight.into())])
            }
            (Comparison::Always { .. }, _) => Ok(()),
            (Comparison::AtMost(var, limit), true) => self.simplex.restrict(var, Side::Upper, bound(limit, false)),
            (Comparison::AtMost(var, limit), false) => {
                self.simplex.restrict(var, Side::Lower, bound(limit + RBig::ONE, false))
            }
            (Comparison::AtLeast(var, limit), true) => self.simplex.restrict(var, Side::Lower, bound(limit, false)),
            (Comparison::AtLeast(var, limit), false) => {
                self.simplex.restrict(var, Side::Upper, bound(limit - RBig::ONE, false))
            }
            (Comparison::Exactly(var, value, falls), _) => {
                self.simplex.restrict(var, Side::Lower, bound(value.clone(), falls))?;
                self.simplex.restrict(var, Side::Upper, bound(value, !falls))
            }
        }
    }

    /// The value that the bounds on its own variable give to a comparison.
    pub(super) fn implied(&self, atom: Id) -> Option<bool> {
        let bound = |var, side| self.simplex.bound(var, side).map(|bound| &bound.value);
        let above = |var, limit: &RBig| bound(var, Side::Lower).is_some_and(|low| low > limit);
        let below = |var, limit: &RBig| bound(var, Side::Upper).is_some_and(|high| high < limit);
        let decided = |holds: bool, fails: bool| (holds || fails).then_some(holds);
        match self.comparisons.get(&atom)?.as_ref()? {
            Comparison::Always { truth, .. } => Some(*truth),
            Comparison::AtMost(var, limit) => decided(below(*var, &(limit + RBig::ONE)), above(*var, limit)),
            Comparison::AtLeast(var, limit) => decided(above(*var, &(limit - RBig::ONE)), below(*var, limit)),
            Comparison::Exactly(var, value, _) => decided(false, above(*var, value) || below(*var, value)),
        }
    }

    /// The value of a comparison at the simplex's present point.
    pub(super) fn suggested(&self, atom: Id) -> Option<bool> {
        Some(match self.comparisons.get(&atom)?.as_ref()? {
            Comparison::Always { truth, .. } => *truth,
            Comparison::AtMost(var, limit) => self.simplex.value(*var) <= limit,
            Comparison::AtLeast(var, limit) => self.simplex.value(*var) >= limit,
            Comparison::Exactly(var, value, _) => self.simplex.value(*var) == value,
        })
    }
}

impl Search {
    pub(super) fn assert_comparison(&mut self, lit: Lit) -> Result<(), Conflict> {
        self.arithmetic.assert(&self.nodes, lit).map_err(|bounds| self.explain_infeasible(bounds))
    }

    pub(super) fn check_arithmetic(&mut self) -> Result<(), Conflict> {
        let limit = self.arithmetic.work() + self.budget.left().saturating_sub(self.work());
        self.arithmetic.simplex.settle(limit).map_err(|bounds| self.explain_infeasible(bounds))
    }

    fn explain_infeasible(&mut self, bounds: Infeasible) -> Conflict {
        let denominators = bounds.iter().map(|(_, weight)| IBig::from(weight.denominator().clone()));
        let scale =
            RBig::from(denominators.fold(IBig::ONE, |multiple, d| &multiple / IBig::from((&multiple).gcd(&d)) * d));
        let weighted = bounds.iter().map(|(bound, weight)| {
            let weight = to_kernel((weight * &scale).numerator());
            (self.nodes.literal(!bound.reason), if bound.reversed { -weight } else { weight })
        });
        let lits: Vec<_> = bounds.iter().map(|(bound, _)| !bound.reason).collect();
        self.clauses.add(&self.nodes, &lits, Source::Step(Step::Arithmetic(weighted.collect())))
    }
}
