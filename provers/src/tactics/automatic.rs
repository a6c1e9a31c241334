//! Tactics that hand the goal to the search.

use maquette_kernel::{Head, Literal, Op, Step, Term, Theorem, Type};

use super::glue::body;
use super::{Glue, Goal, Id, Outcome, Refusal, Schema, Tree, unfit};
use crate::auto::{self, Premise, Problem, Role};
use crate::budget::{Budget, Effort};
use crate::library::Lemmas;

/// The share of the effort for a second try of `auto only`.
const WITH_LEMMAS: f64 = 0.1;

/// With `only`, the search has just what is chosen and what tactics brought in, and other lemmas only if that fails.
pub(crate) fn auto(tree: &mut Tree, id: Id, chosen: &[Schema], only: bool, lemmas: Lemmas, effort: Effort) -> Outcome {
    let theorem = search(tree.goal(id), chosen, only, lemmas, effort)?;
    Ok(tree.close(id, &theorem))
}

pub(super) fn search(goal: &Goal, chosen: &[Schema], only: bool, lemmas: Lemmas, effort: Effort) -> Outcome<Theorem> {
    let (mut triggered, mut theorems) = (if only { lemmas.emptied() } else { lemmas }, Vec::new());
    for schema in chosen {
        match schema.whole_lemma().filter(|lemma| only && !lemma.triggers.is_empty()) {
            Some(lemma) => triggered = triggered.with(lemma),
            None => theorems.extend(schema.theorems(goal)?),
        }
    }
    let kept = goal.hypotheses().filter(|hypothesis| !only || hypothesis.is_introduced());
    let premises = kept.map(|hypothesis| Premise { term: hypothesis.term.clone(), role: hypothesis.role });
    let premises: Vec<_> = premises.collect();
    match (prove_with(goal, premises.clone(), &theorems, triggered, effort), effort.scaled(WITH_LEMMAS)) {
        (Err(Refusal::Failed(failure)), Some(effort)) if only && failure.is_inconclusive() => {
            prove_with(goal, premises, &theorems, lemmas, effort).map_err(|_| failure.into())
        }
        (outcome, _) => outcome,
    }
}

pub(crate) fn prove_with(
    goal: &Goal,
    own: Vec<Premise>,
    theorems: &[Theorem],
    lemmas: Lemmas,
    effort: Effort,
) -> Outcome<Theorem> {
    let added: Vec<_> = theorems.iter().map(|theorem| &theorem.sequent().goal).collect();
    let chosen = added.iter().map(|&term| Premise { term: term.clone(), role: Role::Chosen });
    let premises = own.into_iter().filter(|premise| !added.contains(&&premise.term)).chain(chosen).collect();
    let found = auto::prove(&Problem { premises, goal: goal.claim().clone() }, lemmas, &mut Budget::new(effort))?;
    let used = theorems.iter().filter(|theorem| found.sequent().hypotheses.contains(&theorem.sequent().goal));
    let is_given =
        |term: &Term| lemmas.may_assume(term) || goal.hypotheses().any(|hypothesis| hypothesis.term == *term);
    Ok(used.fold(Glue::default().cite(&found), Glue::cite).prove_assuming(goal.claim(), is_given)?)
}

/// Closes the goal by a solver's claim, `∀variables·hypotheses ⇒ goal`.
pub(crate) fn trust(tree: &mut Tree, id: Id, claim: &Term, variables: &[Term]) -> Outcome {
    let mut glue = Glue::default().assume(claim);
    let mut instance = claim.clone();
    if !variables.is_empty() {
        (glue, instance) =
            (glue.step(Step::Instantiate(Literal::holds(claim), variables.to_vec())), body(claim, variables)?);
    }
    let Some(given) = instance.operands().first().and_then(|hypotheses| tree.goal(id).recall(hypotheses)) else {
        return unfit("the solver's claim does not fit the goal");
    };
    tree.trusted.push(claim.clone());
    Ok(tree.reduce(id, glue.open(&instance).cite(&given), []))
}

/// The search, on just those conjuncts of the hypotheses that compare integers.
pub(crate) fn arithmetic(tree: &mut Tree, id: Id, lemmas: Lemmas, effort: Effort) -> Outcome {
    let goal = tree.goal(id).clone();
    let facts: Vec<_> = goal.facts().filter(|fact| is_arithmetic(fact)).filter_map(|fact| goal.recall(fact)).collect();
    let theorem = prove_with(&goal, Vec::new(), &facts, lemmas, effort)?;
    Ok(tree.close(id, &theorem))
}

fn is_arithmetic(predicate: &Term) -> bool {
    match (predicate.head(), predicate.operands()) {
        (Head::Op(Op::In | Op::NotIn), [_, set]) => {
            matches!(set.op(), Some(Op::Naturals | Op::Positives | Op::Interval))
        }
        (Head::Op(_), [first, ..]) if !first.is_predicate() => first.ty() == Some(Type::integer()),
        (Head::Op(_), parts) => parts.iter().all(is_arithmetic),
        _ => false,
    }
}
