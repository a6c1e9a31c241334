//! Calculations: from `a = b`, `b ≤ c` and `c < d` to `a < d`.

use std::sync::Arc;

use maquette_kernel::build::op;
use maquette_kernel::{Literal, Name, Op, Term};

use super::automatic::{self, prove_with};
use super::{Glue, Goal, Id, Outcome, Refusal, Tree, rewriting, shown, unfit};
use crate::auto::{Premise, Role};
use crate::budget::Effort;
use crate::library::Lemmas;

/// Each order, and its strict form.
const ORDERS: [(Op, Op); 4] = [
    (Op::LessEqual, Op::Less),
    (Op::GreaterEqual, Op::Greater),
    (Op::Subset, Op::StrictSubset),
    (Op::Implies, Op::Implies),
];

/// The share of the effort for getting from the ends of the chain to the goal.
const FOR_THE_ENDS: f64 = 0.1;

fn composed(first: Op, second: Op) -> Option<Op> {
    match (first, second) {
        (Op::Equal | Op::Iff, other) | (other, Op::Equal | Op::Iff) => Some(other),
        _ if first == second => Some(first),
        both => {
            ORDERS.into_iter().find(|&(weak, strict)| both == (weak, strict) || both == (strict, weak)).map(|it| it.1)
        }
    }
}

/// Leaves a goal for each link. Each starts with the term that the one before ends with.
pub(crate) fn chain(tree: &mut Tree, id: Id, links: &[Term], lemmas: Lemmas, effort: Effort) -> Outcome {
    let goal = tree.goal(id).clone();
    let [first, rest @ ..] = links else { return unfit("the calculation has no link") };
    let (ends, mut glue) = rest.iter().try_fold((first.clone(), Glue::default()), |(so_far, glue), link| {
        joined(&so_far, link).map(|(ends, more)| (ends, glue.and(more)))
    })?;
    if Literal::holds(&ends) != Literal::holds(goal.claim()) {
        let (given, effort) = (Goal::clone(&goal).assuming(&ends, None), effort.scaled(FOR_THE_ENDS).unwrap_or(effort));
        glue = glue.cite(&prove_with(&given, premises([&ends]), &[], lemmas, effort).map_err(|why| match why {
            Refusal::Failed(failure) if failure.is_inconclusive() => {
                Refusal::Unfit(format!("the calculation shows {}, which is not the goal", shown(&ends)))
            }
            other => other,
        })?);
    }
    Ok(tree.reduce(id, glue, links.iter().map(|link| goal.claiming(link))))
}

/// For a link that has no proof of its own: rewriting, or else the search.
pub(crate) fn close_link(tree: &mut Tree, id: Id, lemmas: Lemmas, effort: Effort) -> Outcome {
    let size = tree.size();
    if rewriting::simplify(tree, id, Vec::new(), lemmas, None).is_ok_and(|left| left.is_empty()) {
        return Ok(Vec::new());
    }
    tree.reopen(id, size);
    automatic::auto(tree, id, &[], false, lemmas, effort)
}

fn premises<const N: usize>(terms: [&Term; N]) -> Vec<Premise> {
    terms.map(|term| Premise { term: term.clone(), role: Role::Chosen }).into()
}

/// What two links say of their outer terms.
fn joined(first: &Term, second: &Term) -> Outcome<(Term, Glue)> {
    let ((Some(r), [a, b]), (Some(s), [_, c])) = ((first.op(), first.operands()), (second.op(), second.operands()))
    else {
        return unfit("a link relates two terms");
    };
    let Some(relation) = composed(r, s) else {
        return unfit(format!("nothing follows from {} and {}", shown(first), shown(second)));
    };
    let ends = op(relation, [a, c]);
    let Some(ty) = a.ty() else { return Ok((ends.clone(), Glue::default().open(first).open(second).open(&ends))) };
    // On variables the search cannot lose its way inside the terms.
    let [x, y, z] = ["?a", "?b", "?c"].map(|name| Term::variable(Name::new(name), ty));
    let given = [op(r, [&x, &y]), op(s, [&y, &z])];
    let law = given.iter().fold(Goal::new(op(relation, [&x, &z]), Arc::default()), |law, it| law.assuming(it, None));
    let law = prove_with(&law, premises(given.each_ref()), &[], Lemmas::NONE, Effort::default())?;
    Ok((ends, Glue::default().cite_at(&law, &[(x, a.clone()), (y, b.clone()), (z, c.clone())])))
}
