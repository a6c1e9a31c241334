//! Tactics that use a hypothesis or a lemma.

use maquette_kernel::{Binder, Literal, Name, Op, Step, Term, Theorem, definition};

use super::glue::is_quantifier;
use super::logic::{inhabited, name_witnesses};
use super::schema::Instance;
use super::{Defined, Glue, Goal, Id, Outcome, Schema, Tree, conjuncts, miscounted, negation, shown, unfit};

/// Adds the statement, at the values given, as a hypothesis.
pub(crate) fn instantiate(tree: &mut Tree, id: Id, schema: &Schema, label: Option<&str>) -> Outcome {
    let goal = Goal::clone(tree.goal(id));
    let theorem = schema.theorem(&goal)?;
    Ok(tree.reduce(id, Glue::default().cite(&theorem), [goal.assuming(&theorem.sequent().goal, label)]))
}

/// Conditions that are hypotheses go into the glue, and the others become goals.
pub(super) fn require(goal: &Goal, conditions: &[Term], mut glue: Glue) -> (Glue, Vec<Goal>) {
    let mut subgoals = Vec::new();
    for (index, condition) in conditions.iter().enumerate() {
        match goal.recall(condition) {
            Some(theorem) => glue = glue.cite(&theorem),
            None if conditions[..index].contains(condition) => {}
            None => subgoals.push(goal.claiming(condition)),
        }
    }
    (glue, subgoals)
}

/// Reduces the claim to the conditions of a statement that concludes it.
pub(crate) fn apply(tree: &mut Tree, id: Id, schema: &Schema) -> Outcome {
    let goal = tree.goal(id).clone();
    let mut refusal = None;
    for reading in schema.readings()? {
        let Some(binding) = reading.binding.matching(&reading.conclusion, goal.claim()) else { continue };
        match reading.complete(binding, &goal) {
            Ok(binding) => {
                let Instance { theorem, conditions } = reading.instance(&binding)?;
                let (glue, subgoals) = require(&goal, &conditions, Glue::default().cite(&theorem));
                return Ok(tree.reduce(id, glue, subgoals));
            }
            Err(incomplete) => refusal = refusal.or(Some(incomplete)),
        }
    }
    refusal.map_or_else(|| unfit(format!("{} does not conclude the goal", shown(schema.statement()))), Err)
}

/// A fact, seen through its conditions and through definitions until it has the form wanted.
struct Exposed {
    fact: Term,
    glue: Glue,
    side_goals: Vec<Goal>,
}

fn expose(goal: &Goal, theorem: &Theorem, is_wanted: impl Fn(&Term) -> bool) -> Outcome<Option<Exposed>> {
    let (mut fact, mut glue, mut conditions) = (theorem.sequent().goal.clone(), Glue::default().cite(theorem), vec![]);
    while !is_wanted(&fact) {
        if let (Some(Op::Implies), [condition, claim]) = (fact.op(), fact.operands()) {
            conditions.extend(conjuncts(condition).into_iter().cloned());
            (glue, fact) = (glue.open(&fact).open_conjunction(condition), claim.clone());
        } else if let Some((some, equivalence)) = inhabited(&fact)? {
            (glue, fact) = (glue.and(equivalence), some);
        } else if let Some(meaning) = definition(Literal::holds(&fact).atom()) {
            let literal = Literal::holds(&fact);
            let signed = |term: Term| if literal.is_positive() { term } else { negation(&term) };
            (glue, fact) = match Defined::of(literal.atom()) {
                Some(defined) if !is_wanted(&signed(meaning.clone())) => {
                    conditions.extend(defined.conditions.into_iter().filter(|_| !literal.is_positive()));
                    (glue.and(defined.glue), signed(defined.body))
                }
                _ => (glue.unfold(literal.atom()), signed(meaning)),
            };
        } else {
            return Ok(None);
        }
    }
    let (glue, side_goals) = require(goal, &conditions, glue);
    Ok(Some(Exposed { fact, glue, side_goals }))
}

/// Names the values that a fact says exist. Its conditions come after the main goal.
pub(crate) fn obtain(tree: &mut Tree, id: Id, names: &[Name], schema: &Schema, label: Option<&str>) -> Outcome {
    let mut goal = Goal::clone(tree.goal(id));
    let theorem = schema.theorem(&goal)?;
    let is_existential = |fact: &Term| {
        let literal = Literal::holds(fact);
        is_quantifier(literal.atom(), if literal.is_positive() { Binder::Exists } else { Binder::ForAll })
    };
    let Some(Exposed { fact, glue, side_goals }) = expose(&goal, &theorem, is_existential)? else {
        return unfit(format!("{} does not say that something exists", shown(&theorem.sequent().goal)));
    };
    let literal = Literal::holds(&fact);
    let count = literal.atom().declarations().len();
    if names.len() != count {
        return miscounted(&format!("{} needs", shown(&fact)), count, "name", names.len());
    }
    let (opened, values) = name_witnesses(&mut goal, literal.atom(), names, count)?;
    let main = goal.assuming(&if literal.is_positive() { opened } else { negation(&opened) }, label);
    let subgoals = [(main, values)].into_iter().chain(side_goals.into_iter().map(|goal| (goal, Vec::new())));
    Ok(tree.reduce_at(id, glue.step(Step::Choose(literal)), subgoals))
}

/// One goal for each disjunct of a fact.
pub(crate) fn cases(tree: &mut Tree, id: Id, schema: &Schema, label: Option<&str>) -> Outcome {
    let goal = tree.goal(id).clone();
    let theorem = schema.theorem(&goal)?;
    let Some(Exposed { fact, glue, side_goals }) = expose(&goal, &theorem, |fact| fact.op() == Some(Op::Or))? else {
        return unfit(format!("{} is not a disjunction", shown(&theorem.sequent().goal)));
    };
    let cases = fact.operands().iter().map(|case| Goal::clone(&goal).assuming(case, label));
    Ok(tree.reduce(id, glue.open(&fact), cases.chain(side_goals)))
}

/// Adds each conjunct of a fact as a hypothesis.
pub(crate) fn split(tree: &mut Tree, id: Id, schema: &Schema, labels: &[String]) -> Outcome {
    let mut goal = Goal::clone(tree.goal(id));
    let theorem = schema.theorem(&goal)?;
    let Some(Exposed { fact, glue, side_goals }) = expose(&goal, &theorem, |fact| fact.op() == Some(Op::And))? else {
        return unfit(format!("{} is not a conjunction", shown(&theorem.sequent().goal)));
    };
    let parts = conjuncts(&fact);
    if labels.len() > parts.len() {
        return miscounted(&format!("{} takes at most", shown(&fact)), parts.len(), "label", labels.len());
    }
    for (index, part) in parts.into_iter().enumerate() {
        goal = goal.assuming(part, labels.get(index).map(String::as_str));
    }
    Ok(tree.reduce(id, glue.open_conjunction(&fact), [goal].into_iter().chain(side_goals)))
}

/// Drops the hypotheses at these positions.
pub(crate) fn clear(tree: &mut Tree, id: Id, positions: &[usize]) -> Vec<Id> {
    let mut goal = Goal::clone(tree.goal(id));
    let mut position = 0..;
    goal.hypotheses.retain(|_| position.next().is_some_and(|position| !positions.contains(&position)));
    tree.reduce(id, Glue::default(), [goal])
}
