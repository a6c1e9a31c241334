//! From literals that are never true together to a clause that is well defined, and reads well.

use maquette_kernel::build::{maps, member, op};
use maquette_kernel::{Binder, Head, Op, Term};
use maquette_pog::model::Identifier;
use maquette_pog::well_definedness;

use super::Clause;
use crate::signature::Signature;
use crate::terms::{
    conjuncts, distinct, identifier, is_function_arrow, is_hole, mentions, negation, number_of, offsets, replaced,
    subterms, tuple,
};

impl Clause {
    /// That the literals are never all defined and true. There is at least one.
    pub fn denying(literals: &[Term], signature: &Signature) -> Self {
        let numbers = literals.iter().flat_map(Identifier::free_in).filter_map(|it| number_of(&it));
        let mut count = numbers.max().map_or(0, |it| it + 1);
        let parts = literals.iter().flat_map(|it| parts(it, &mut count)).map(|it| applied(it, signature));
        let mut literals = distinct(without_named_values(solved(parts.collect(), signature)));
        while let Some(application) = literals.iter().find_map(|it| partial_in_tuple(it, signature)) {
            let ([function, point], Some(ty)) = (application.operands(), application.ty()) else { break };
            let value = tuple(ty, &mut count);
            literals = Vec::from_iter(literals.iter().map(|it| replaced(it, &[(application.clone(), value.clone())])));
            literals.insert(0, maps(function, point, &value));
        }
        literals.sort_by_key(as_conclusion);
        let negative = literals.iter().filter(|it| as_conclusion(it) == Fit::Best).count();
        let conclusions = Vec::from_iter(literals.drain(literals.len() - negative.max(1)..).map(|it| negation(&it)));
        let guarded = literals.iter().flat_map(|it| domains(it, signature).into_iter().chain([it.clone()]));
        let conditions = guarded.chain(conclusions.iter().flat_map(|it| domains(it, signature)));
        Self { conditions: distinct(conditions), conclusions }.renumbered()
    }
}

/// How well the negation of a literal reads after `⇒`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// It gives variables their range.
    Bad,
    Poor,
    Fair,
    Good,
    /// There may be several.
    Best,
}

fn as_conclusion(literal: &Term) -> Fit {
    match (literal.op(), literal.operands()) {
        (Some(Op::NotEqual), [a, b]) if [a, b].iter().any(|it| identifier(it).is_none_or(|it| !is_hole(&it))) => {
            Fit::Good
        }
        (Some(Op::NotIn | Op::NotEqual | Op::NotSubset | Op::Not), _) => Fit::Best,
        (Some(Op::In), _) => Fit::Bad,
        (Some(Op::Less | Op::LessEqual), sides) if sides.iter().any(|it| !it.operands().is_empty()) => Fit::Fair,
        _ => Fit::Poor,
    }
}

/// A conjunction is its parts, and the variables of an `∃` are the clause's. `count` is the number of the next.
fn parts(literal: &Term, count: &mut usize) -> Vec<Term> {
    let inner = match (literal.head(), literal.operands()) {
        (Head::Binder(Binder::Exists, declared), _) => {
            literal.open(&Vec::from_iter(declared.iter().map(|it| tuple(it.ty, count)))).unwrap_or_default()
        }
        (Head::Op(Op::And), all) => all.to_vec(),
        (Head::Op(Op::Not), [inner]) if inner.op() == Some(Op::Or) => inner.operands().iter().map(negation).collect(),
        _ => Vec::new(),
    };
    if inner.is_empty() { vec![literal.clone()] } else { inner.iter().flat_map(|it| parts(it, count)).collect() }
}

/// A variable for it reads better than a condition on the function's domain, and is easier to prove with.
fn partial_in_tuple(literal: &Term, signature: &Signature) -> Option<Term> {
    let is_partial = |it: &&Term| {
        it.op() == Some(Op::Apply)
            && identifier(&it.operands()[0]).is_some()
            && signature.source(&it.operands()[0]).is_none()
    };
    let pairs = subterms(literal).into_iter().filter(|it| it.op() == Some(Op::Pair) && it.is_closed());
    pairs.flat_map(Term::operands).filter(is_partial).find(|it| Identifier::free_in(it).iter().any(is_hole)).cloned()
}

/// `f(x) = y` for `x ↦ y ∈ f`, if the function has a value everywhere.
fn applied(literal: Term, signature: &Signature) -> Term {
    match (literal.op(), literal.operands()) {
        (Some(sign @ (Op::In | Op::NotIn)), [pair, function])
            if pair.op() == Some(Op::Pair) && signature.source(function).is_some_and(Term::is_universe) =>
        {
            let [point, value] = [0, 1].map(|side| &pair.operands()[side]);
            op(if sign == Op::In { Op::Equal } else { Op::NotEqual }, [&op(Op::Apply, [function, point]), value])
        }
        _ => literal,
    }
}

/// With `j + a = i + b` as `j = i + b − a`. The variable that stays is one that a total function gives its range.
fn solved(literals: Vec<Term>, signature: &Signature) -> Vec<Term> {
    let has_range = |variable: &Term| {
        let applications = literals.iter().flat_map(subterms).filter(|it| it.op() == Some(Op::Apply));
        applications.map(Term::operands).any(|it| it[1] == *variable && signature.source(&it[0]).is_some())
    };
    let solve = |literal: &Term| {
        let [left, right] = offsets(literal)?;
        let ((name, own), (other, its)) = if has_range(left.0) { (right, left) } else { (left, right) };
        let sum = summands(its).into_iter().fold(other.clone(), |sum, it| op(Op::Add, [&sum, it]));
        Some(op(Op::Equal, [name, &summands(own).into_iter().fold(sum, |sum, it| op(Op::Subtract, [&sum, it]))]))
    };
    literals.iter().map(|it| solve(it).unwrap_or_else(|| it.clone())).collect()
}

fn summands(sum: &Term) -> Vec<&Term> {
    if sum.op() == Some(Op::Add) { sum.operands().iter().flat_map(summands).collect() } else { vec![sum] }
}

/// Where a literal gives a variable its value, the value takes its place.
fn without_named_values(mut literals: Vec<Term>) -> Vec<Term> {
    let naming = |literals: &[Term], position: usize| {
        let (Some(Op::Equal), [a, b]) = (literals[position].op(), literals[position].operands()) else { return None };
        let is_used = |hole: Identifier| literals.iter().filter(|it| mentions(it, hole)).count() > 1;
        let names = |(name, value): &(&Term, &Term)| {
            identifier(name).is_some_and(|it| is_hole(&it) && !mentions(value, it) && is_used(it))
        };
        [(a, b), (b, a)].into_iter().find(names).map(|(name, value)| (position, [(name.clone(), value.clone())]))
    };
    while let Some((position, replacement)) = (0..literals.len()).find_map(|it| naming(&literals, it)) {
        literals.remove(position);
        literals = literals.iter().map(|it| replaced(it, &replacement)).collect();
    }
    literals
}

/// What the literal needs to be well defined, apart from its functions being functions.
pub(crate) fn domains(literal: &Term, signature: &Signature) -> Vec<Term> {
    let needed = |condition: Term| match (condition.op(), condition.operands()) {
        (Some(Op::In), [_, set]) if set.op().is_some_and(is_function_arrow) => None,
        (Some(Op::In), [point, set]) if set.op() == Some(Op::Domain) => match signature.source(&set.operands()[0]) {
            Some(source) if signature.may_state(source) => (!source.is_universe()).then(|| member(point, source)),
            _ => Some(condition.clone()),
        },
        (None | Some(Op::Implies | Op::Or), _) => None,
        _ => Some(condition.clone()),
    };
    conjuncts(&well_definedness(literal))
        .into_iter()
        .filter_map(needed)
        .filter(|it| !signature.facts.contains(it))
        .collect()
}
