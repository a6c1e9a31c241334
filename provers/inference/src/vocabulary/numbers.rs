//! Linear relations among integers: short sums, and the equations that the samples satisfy.

use maquette_explorer::Samples;
use maquette_kernel::build::{self, op, top};
use maquette_kernel::{Op, Term, Type};
use maquette_pog::model::Identifier;
use num_integer::Integer;

use super::Setting;
use super::phrase::{Phrase, lightest};
use crate::terms::{negation, subterms, truth};

const MOST_SUMMANDS: usize = 7;
const MOST_COLUMNS: usize = 24;
const MOST_ROWS: usize = 600;
/// With more integers than this, their products are too many to fit.
const MOST_FACTORS: usize = 5;
const LARGEST_COEFFICIENT: i128 = 64;
const MOST_CONDITIONS: usize = 4;

impl Setting<'_> {
    fn uses(&self, op: Op) -> bool {
        self.signature.formulas.iter().flat_map(subterms).any(|it| it.op() == Some(op))
    }

    /// With the sizes of sets, if the model counts any.
    fn integers(&self) -> Vec<Phrase> {
        let counts = self.uses(Op::Card);
        let sizes = self.near.iter().filter(|_| counts).filter_map(|it| Phrase::new(&it.term()).under(Op::Card));
        self.scalars().into_iter().filter(|it| it.ty() == Some(Type::integer())).chain(sizes).collect()
    }

    /// Comparisons of sums with three summands in all, or if it is wide up to five.
    pub(super) fn sums(&self) -> Vec<Phrase> {
        let integers = lightest(self.integers(), MOST_SUMMANDS);
        let is_array = |it: &&Identifier| {
            self.signature.variables.contains(it) && it.ty.ends().is_some_and(|(index, _)| index == Type::integer())
        };
        let arrays = self.near.iter().filter(is_array).filter(|it| self.signature.is_function(it)).count();
        let most = if self.is_wide { 5 } else { 3 };
        let sum = |chosen: u32| {
            let mut parts = (0..integers.len()).filter(|it| chosen >> it & 1 == 1).map(|it| integers[it].clone());
            let first = parts.next()?;
            parts.try_fold(first, |sum, part| sum.joined(Op::Add, &part))
        };
        let sums = Vec::from_iter((0..1 << integers.len()).map(sum));
        let mut found = Vec::new();
        for (left, right) in (1..sums.len()).flat_map(|left| (1..left).map(move |right| (left, right))) {
            let count = (left | right).count_ones();
            let Some((a, b)) = sums[left].as_ref().zip(sums[right].as_ref()).filter(|_| left & right == 0) else {
                continue;
            };
            // That two places are the same distance from two counters.
            if (self.is_wide || arrays > 1) && count <= 3 {
                let [a, b] = [a, b].map(|it| Phrase::any(Type::integer()).joined(Op::Add, it));
                let offset = a.zip(b).and_then(|(a, b)| a.joined(Op::Equal, &b));
                found.extend(offset.map(|it| it.weighing(2 + count)));
            }
            if (3..=most).contains(&count) && left.count_ones().abs_diff(right.count_ones()) <= 2 {
                let orders = [a.joined(Op::LessEqual, b), b.joined(Op::LessEqual, a)].into_iter().filter(|_| count < 5);
                let offsets = [0, 1, -1].into_iter().take(if count < 5 && self.is_wide { 3 } else { 1 });
                found.extend(offsets.map(|by| a.joined(Op::Equal, &b.shifted(by)?)).chain(orders).flatten());
            }
        }
        found
    }

    /// The equations that hold in all samples, and in all where a flag has one value or one variable is below another.
    pub(super) fn equations(&self, samples: &mut Samples) -> Vec<Phrase> {
        let plain = Vec::from_iter(self.integers().into_iter().map(|it| it.term).take(MOST_COLUMNS));
        if plain.len() < 2 {
            return Vec::new();
        }
        let is_curved =
            |it: &&Phrase| it.holes == 0 && matches!(it.term.op(), Some(Op::Multiply | Op::Apply | Op::Exponent));
        let quoted = self.quoted().filter(is_curved).filter(|it| it.ty() == Some(Type::integer()));
        let mut curved = Vec::from_iter(quoted.map(|it| it.term.clone()).take(MOST_FACTORS));
        if plain.len() <= MOST_FACTORS && [Op::Multiply, Op::Divide, Op::Modulo].into_iter().any(|op| self.uses(op)) {
            let pairs = plain.iter().enumerate().flat_map(|(at, a)| plain[at..].iter().map(move |b| [a, b]));
            curved.extend(pairs.map(|factors| op(Op::Multiply, factors)));
        }
        let flags =
            self.near.iter().filter(|it| it.ty == Type::boolean()).map(|it| build::equal(&it.term(), &truth(true)));
        let conditions = flags.flat_map(|it| [negation(&it), it]).take(MOST_CONDITIONS);
        let counters = Vec::from_iter(plain.iter().filter(|it| self.signature.is_of_state(it)).take(MOST_FACTORS));
        let orders = counters.iter().flat_map(|a| counters.iter().filter(move |b| a != *b).map(|b| build::less(a, b)));
        let conditions = conditions.chain(orders.filter(|_| plain.len() > 3));
        let mut found = self.fitted([plain.clone(), curved].concat(), &top(), samples);
        for condition in [top()].into_iter().chain(conditions) {
            found.extend(self.fitted(plain.clone(), &condition, samples));
        }
        found
    }

    fn fitted(&self, mut terms: Vec<Term>, condition: &Term, samples: &mut Samples) -> Vec<Phrase> {
        // Each equation gives a later term by earlier ones, so constants go first.
        terms.sort_by_key(|it| (!it.operands().is_empty(), self.signature.is_of_state(it)));
        let rows = samples.integers(&terms, condition, MOST_ROWS);
        let relations = dependencies(rows.iter().map(|row| [1].iter().chain(row).map(|&it| it.into()).collect()));
        let is_small = |it: &Vec<i128>| it[1..].iter().all(|factor| factor.abs() <= LARGEST_COEFFICIENT);
        let phrases = relations.iter().filter(|it| is_small(it)).map(|it| Phrase::new(&equation(&terms, it)));
        phrases.map(|it| Phrase { weight: it.weight.min(4 + it.weight / 3), ..it }).collect()
    }
}

/// The first factor is that of 1.
fn equation(terms: &[Term], factors: &[i128]) -> Term {
    let side = |sign: i128| {
        let scaled = |(term, &factor): (&Term, &i128)| match factor * sign {
            ..=0 => None,
            1 => Some(term.clone()),
            factor => Some(op(Op::Multiply, [&Term::integer(factor), term])),
        };
        let number = (factors[0] * sign > 0).then(|| Term::integer(factors[0] * sign));
        let parts = terms.iter().zip(&factors[1..]).filter_map(scaled).chain(number);
        parts.reduce(|sum, part| op(Op::Add, [&sum, &part])).unwrap_or_else(|| Term::integer(0))
    };
    build::equal(&side(1), &side(-1))
}

/// Factors that make every row sum to 0. Each has a last column that no other uses, and whose factor is positive.
fn dependencies(rows: impl Iterator<Item = Vec<i128>>) -> Vec<Vec<i128>> {
    let mut rows = rows.peekable();
    let width = rows.peek().map_or(0, Vec::len);
    let mut basis = Vec::from_iter((0..width).map(|one| Vec::from_iter((0..width).map(|it| i128::from(it == one)))));
    for row in rows {
        let sum = |factors: &[i128]| {
            factors.iter().zip(&row).try_fold(0_i128, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
        };
        let Some(broken) = basis.iter().position(|it| sum(it).is_some_and(|sum| sum != 0)) else { continue };
        let pivot = basis.remove(broken);
        let mended = |factors: &Vec<i128>| {
            let (own, of_pivot) = (sum(factors)?, sum(&pivot)?);
            let mixed =
                factors.iter().zip(&pivot).map(|(a, b)| a.checked_mul(of_pivot)?.checked_sub(b.checked_mul(own)?));
            let mixed: Vec<i128> = mixed.collect::<Option<_>>()?;
            let divisor = mixed.iter().fold(0, |divisor, it| it.gcd(&divisor)) * of_pivot.signum();
            mixed.iter().map(|it| it.checked_div(divisor)).collect()
        };
        basis = basis.iter().filter_map(mended).collect();
    }
    basis
}

#[cfg(test)]
mod tests {
    use super::dependencies;

    #[test]
    fn finds_the_plane_in_which_the_points_lie() {
        let points = [(0, 0), (1, 0), (0, 1), (5, 7)].map(|(x, y)| vec![1, x, y, 2 * x - y + 3]);
        assert_eq!(dependencies(points.into_iter()), [[-3, -2, 1, 1]]);
    }

    #[test]
    fn finds_nothing_for_points_in_general_position() {
        assert!(dependencies([vec![1, 0, 0], vec![1, 1, 0], vec![1, 0, 1]].into_iter()).is_empty());
    }
}
