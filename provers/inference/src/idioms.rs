//! Invariants as a person would write them.

use maquette_kernel::build::{and, empty, equal, iff, member, op, subset};
use maquette_kernel::{Head, Op, Term};
use maquette_pog::model::Identifier;

use crate::clause::Clause;
use crate::terms::{conjuncts, identifier, is_hole, negation, subterms};

/// It means the same, where what it speaks of is well defined.
pub(crate) fn rephrased(clause: &Clause) -> Option<Clause> {
    about_sets(clause).or_else(|| with_intervals(clause)).or_else(|| as_natural(clause))
}

fn as_natural(clause: &Clause) -> Option<Clause> {
    let ([], [bound]) = (&clause.conditions[..], &clause.conclusions[..]) else { return None };
    let [zero, variable] = bound.operands() else { return None };
    let (_, set) = [(Op::LessEqual, Op::Naturals), (Op::Less, Op::Positives)]
        .into_iter()
        .find(|(it, _)| bound.op() == Some(*it))?;
    (*zero == Term::integer(0) && identifier(variable).is_some())
        .then(|| Clause::stating(member(variable, &op(set, []))))
}

fn is_closed(term: &Term) -> bool {
    !Identifier::free_in(term).iter().any(is_hole)
}

/// With no quantifier.
fn about_sets(clause: &Clause) -> Option<Clause> {
    let [conclusion] = &clause.conclusions[..] else { return None };
    let ([element, set], sign) = (conclusion.operands(), conclusion.op()?) else { return None };
    let is_pattern =
        subterms(element).iter().all(|it| it.op() == Some(Op::Pair) || !is_closed(it) && it.operands().is_empty());
    let ty = element
        .ty()
        .filter(|_| is_pattern && is_closed(set) && subterms(element).len() == 2 * clause.variables().len() - 1)?;
    let (conditions, open): (Vec<_>, Vec<_>) = clause.conditions.iter().cloned().partition(is_closed);
    let source = match &open[..] {
        [] => None,
        [only] if only.op() == Some(Op::In) && only.operands()[0] == *element && is_closed(&only.operands()[1]) => {
            Some(&only.operands()[1])
        }
        _ => return None,
    };
    let conclusion = match (source, sign) {
        (None, Op::In) => equal(set, &Term::universe(ty)),
        (Some(source), Op::In) => subset(source, set),
        (Some(source), Op::NotIn) => equal(&op(Op::Intersection, [source, set]), &empty(ty)),
        _ => return None,
    };
    Some(Clause { conditions, conclusions: vec![conclusion] })
}

/// `i ∈ 0 ‥ k − 1` for `i < k ∧ i ∈ 0 ‥ n`. It says more unless `k` is in range, so it is only worth a try.
fn with_intervals(clause: &Clause) -> Option<Clause> {
    let mut conditions = clause.conditions.clone();
    let narrowing = |conditions: &[Term]| {
        let mut pairs = (0..conditions.len()).flat_map(|a| (0..conditions.len()).map(move |b| (a, b)));
        pairs.find_map(|(a, b)| Some((a, b, narrowed_interval(&conditions[a], &conditions[b])?)))
    };
    while let Some((range, bound, narrowed)) = narrowing(&conditions) {
        conditions[range.min(bound)] = narrowed;
        conditions.remove(range.max(bound));
    }
    (conditions != clause.conditions).then(|| Clause { conditions, ..clause.clone() }.renumbered())
}

fn narrowed_interval(range: &Term, bound: &Term) -> Option<Term> {
    let ([variable, interval], [low, high]) = (range.operands(), bound.operands()) else { return None };
    let (Some(Op::In), Some(Op::Interval), [start, end]) = (range.op(), interval.op(), interval.operands()) else {
        return None;
    };
    let is_strict = bound.op().filter(|op| matches!(op, Op::Less | Op::LessEqual))? == Op::Less;
    let ends = match (low == variable && is_closed(high), high == variable && is_closed(low)) {
        _ if is_closed(variable) => return None,
        (true, _) => [start.clone(), moved(high, Op::Subtract, is_strict)],
        (_, true) => [moved(low, Op::Add, is_strict), end.clone()],
        _ => return None,
    };
    Some(member(variable, &op(Op::Interval, ends.each_ref())))
}

/// By one, up or down.
fn moved(number: &Term, direction: Op, is_moved: bool) -> Term {
    match number.head() {
        _ if !is_moved => number.clone(),
        Head::Integer(value) => Term::integer(value + if direction == Op::Add { 1 } else { -1 }),
        _ => op(direction, [number, &Term::integer(1)]),
    }
}

/// Their conjunction, in one formula.
pub(crate) fn merged(first: &Clause, second: &Clause) -> Option<Clause> {
    let ([a], [b]) = (&first.conclusions[..], &second.conclusions[..]) else { return None };
    if first.conditions == second.conditions {
        let conjunction = || (!first.conditions.is_empty()).then(|| and([conjuncts(a), conjuncts(b)].concat()));
        let conclusions = vec![joined(a, b).or_else(conjunction)?];
        return Some(Clause { conditions: first.conditions.clone(), conclusions });
    }
    let ([p], [q]) = (&first.conditions[..], &second.conditions[..]) else { return None };
    ((q, b) == (a, p) || (q, b) == (&negation(p), &negation(a))).then(|| Clause::stating(iff(p, a)))
}

fn joined(a: &Term, b: &Term) -> Option<Term> {
    use Op::*;
    let ([x, y], [z, w]) = (a.operands(), b.operands()) else { return None };
    let is_of = |end: &Term, relation: &Term| end.operands() == std::slice::from_ref(relation);
    match (a.op()?, b.op()?) {
        (Subset, Subset) | (LessEqual, LessEqual) if (x, y) == (w, z) => Some(equal(x, y)),
        (first @ (LessEqual | Less), second @ (LessEqual | Less)) if y == z && identifier(y).is_some() => {
            Some(member(y, &op(Interval, [&moved(x, Add, first == Less), &moved(w, Subtract, second == Less)])))
        }
        (In, LessEqual | Less) if x == z && matches!(y.op()?, Naturals | Positives) => {
            let start = Term::integer(u8::from(y.op() == Some(Positives)));
            Some(member(x, &op(Interval, [&start, &moved(w, Subtract, b.op() == Some(Less))])))
        }
        (In, In) if z.op() == Some(Inverse) && is_of(z, x) && w.op() == Some(PartialFunctions) => {
            let arrow = [(PartialFunctions, PartialInjections), (TotalFunctions, TotalInjections)]
                .into_iter()
                .find(|(it, _)| y.op() == Some(*it))?;
            Some(member(x, &Term::apply(arrow.1, y.operands()).ok()?))
        }
        (In, Subset | Equal) if is_of(z, x) => Some(member(x, &narrowed(y, z.op()?, w, b.op() == Some(Equal))?)),
        (In, Equal) if is_of(w, x) => Some(member(x, &narrowed(y, w.op()?, z, true)?)),
        _ => None,
    }
}

/// A set of relations, with the domain or the range within `set`, or equal to it.
fn narrowed(relations: &Term, end: Op, set: &Term, is_exact: bool) -> Option<Term> {
    use Op::*;
    let (arrow, [source, target]) = (relations.op().filter(|op| op.is_arrow())?, relations.operands()) else {
        return None;
    };
    match (end, is_exact, arrow) {
        (Domain, false, PartialFunctions | PartialInjections) if source.is_universe() => Some(op(arrow, [set, target])),
        (Domain, true, PartialFunctions) => Some(op(TotalFunctions, [set, target])),
        (Domain, true, PartialInjections) => Some(op(TotalInjections, [set, target])),
        (Range, false, _) if target.is_universe() => Some(op(arrow, [source, set])),
        _ => None,
    }
}
