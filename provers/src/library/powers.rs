//! Proves the value of a power of numerals by repeated squaring.

use maquette_kernel::build::{equal, op};
use maquette_kernel::{BigInt, Literal, Op, Step, Term, Theorem, definition};

use super::{LemmaUse, Lemmas};
use crate::tactics::{Glue, conjuncts};

/// `base ^ exponent = its value`. `None` if the base is negative, or the lemmas about powers are not among these.
pub(crate) fn value_of_power(base: &BigInt, exponent: u32, lemmas: Lemmas) -> Option<Theorem> {
    let a = Term::integer(base.clone());
    let claim = |n: u32| equal(&op(Op::Exponent, [&a, &Term::integer(n)]), &Term::integer(base.pow(n)));
    let least = |name, n: u32| instance(name, &[a.clone(), Term::integer(n)], lemmas)?.0.prove(&claim(n)).ok();
    let sum = |(m, first): &(u32, Theorem), (n, second): &(u32, Theorem)| {
        let (glue, split) = instance("power_sum", &[a.clone(), Term::integer(*m), Term::integer(*n)], lemmas)?;
        let numerals = [*m, *n, m + n].map(Term::integer);
        let values = [*m, *n, m + n].map(|n| Term::integer(base.pow(n)));
        let [added, multiplied] =
            [(Op::Add, numerals), (Op::Multiply, values)].map(|(by, [x, y, result])| equal(&op(by, [&x, &y]), &result));
        let mut clause = Vec::from_iter([&split, &claim(*m), &claim(*n), &added, &multiplied].map(Literal::fails));
        clause.push(Literal::holds(&claim(m + n)));
        let glue = evaluated(evaluated(glue, &added), &multiplied).step(Step::Congruence(clause));
        let glue = if m == n { glue.cite(first) } else { glue.cite(first).cite(second) };
        Some((m + n, glue.prove(&claim(m + n)).ok()?))
    };
    let Some(highest) = exponent.checked_ilog2() else { return least("power_zero", 0) };
    let one = (1, least("power_one", 1)?);
    let doubled = |known, bit: u32| {
        let square = sum(&known, &known)?;
        if exponent >> bit & 1 == 1 { sum(&square, &one) } else { Some(square) }
    };
    Some((0..highest).rev().try_fold(one.clone(), doubled)?.1)
}

/// The conclusion of a lemma whose conditions compare numerals, and what proves it.
fn instance(name: &str, values: &[Term], lemmas: Lemmas) -> Option<(Glue, Term)> {
    let lemma = lemmas.iter().find(|lemma| lemma.name == name && lemma.theory.is_none())?;
    let stated = lemma.statement().open(values).ok()?.pop()?;
    let [condition, conclusion] = stated.operands() else { return None };
    let glue = LemmaUse { lemma, carriers: Vec::new() }.glue().ok()?;
    let glue = glue.step(Step::Instantiate(Literal::holds(lemma.statement()), values.to_vec())).open(&stated);
    Some((conjuncts(condition).into_iter().fold(glue.open_conjunction(condition), evaluated), conclusion.clone()))
}

/// Adds a true comparison of closed sums and products.
fn evaluated(glue: Glue, comparison: &Term) -> Glue {
    match definition(comparison) {
        Some(both_ways) => both_ways.operands().iter().fold(glue.unfold(comparison).open(&both_ways), evaluated),
        None => glue.step(Step::Arithmetic(vec![(Literal::holds(comparison), 1.into())])),
    }
}
