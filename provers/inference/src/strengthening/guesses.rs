//! Candidates for an obligation that no counterexample leads to: its own goal, and simple facts that the samples have.

use maquette_explorer::Samples;
use maquette_kernel::build::{and, implies, op};
use maquette_kernel::{Binder, Head, Op, Term};
use maquette_pog::Obligation;
use maquette_pog::model::Identifier;

use crate::clause::Clause;
use crate::focus::conditions;
use crate::signature::Signature;
use crate::terms::{conjuncts, distinct, is_typing, negation, tuple, with_holes};
use crate::vocabulary::{Atom, Offer};

const MOST_FACTS: usize = 16;
const MOST_CASES: usize = 24;
const MOST_TESTED: usize = 300;

/// For each part of the goal, its weakest precondition with as few guards as the samples allow, and then with all.
pub(super) fn preconditions(obligation: &Obligation, signature: &Signature, samples: &mut Samples) -> [Vec<Clause>; 2] {
    let guards = Vec::from_iter(conditions(obligation).into_iter().filter(|it| !is_typing(it)));
    let (mut lean, mut whole) = (Vec::new(), Vec::new());
    for (conditions, goal) in cases(guards, &obligation.goal, &mut 0) {
        // The parameters become variables too.
        let all = with_holes(&implies(&and(conditions), &goal), |it| !signature.has(it), 0).0;
        let mut clause =
            Clause { conditions: conjuncts(&all.operands()[0]), conclusions: vec![all.operands()[1].clone()] };
        whole.push(clause.clone());
        for position in (0..clause.conditions.len()).rev() {
            let mut shorter = clause.clone();
            shorter.conditions.remove(position);
            if shorter.holds(samples) {
                clause = shorter;
            }
        }
        lean.push(clause.renumbered());
    }
    [lean, whole].map(|clauses| distinct(clauses).into_iter().take(MOST_CASES).collect())
}

/// The parts of a goal, each with its conditions and with holes for its variables. `count` is the number of the next.
fn cases(conditions: Vec<Term>, goal: &Term, count: &mut usize) -> Vec<(Vec<Term>, Term)> {
    let (conditions, parts) = match (goal.head(), goal.operands()) {
        (Head::Binder(Binder::ForAll, declared), _) => {
            (conditions, goal.open(&Vec::from_iter(declared.iter().map(|it| tuple(it.ty, count)))).unwrap_or_default())
        }
        (Head::Op(Op::Implies), [condition, rest]) => ([conditions, conjuncts(condition)].concat(), vec![rest.clone()]),
        (Head::Op(Op::And), parts) => (conditions, parts.to_vec()),
        _ => return vec![(conditions, goal.clone())],
    };
    parts.iter().flat_map(|part| cases(conditions.clone(), part, count)).collect()
}

/// That sets are finite, which no sample can contradict, and the cheapest facts with no variable that all samples have.
pub(super) fn facts(
    focus: &[Identifier],
    offers: &[Offer],
    atoms: &[Atom],
    signature: &Signature,
    samples: &mut Samples,
) -> Vec<Clause> {
    let sets = focus.iter().filter(|it| signature.variables.contains(it) && it.ty.element().is_some());
    let finite = sets.map(|it| Clause::stating(op(Op::Finite, [&it.term()])));
    let closed = offers.iter().map(|offer| &atoms[offer.atom]).filter(|it| it.holes.is_empty()).take(MOST_TESTED);
    let held = closed.filter_map(|atom| {
        let [is, is_not] = [negation(&atom.term), atom.term.clone()].map(|it| Clause::denying(&[it], signature));
        match (is.holds(samples), is_not.holds(samples)) {
            (true, false) => Some(is),
            (false, true) => Some(is_not),
            _ => None,
        }
    });
    finite.chain(held.filter(|it| !signature.facts.contains(&it.term())).take(MOST_FACTS)).collect()
}
