//! Rodin's induction and case analysis on a datatype.

use maquette_kernel::{Declaration, Op, Term, TypeKind};
use maquette_provers::script::Goal;
use maquette_syntax::{Antecedent, StoredRule};

use super::branch::Branch;
use super::follow::{enter, search};
use super::plan::{Move, Plan, Strength, is_universal};
use super::trial::Trials;

/// The rule has an antecedent for each constructor, in their order.
pub(super) fn by_constructors(trials: &mut Trials, mut branch: Branch, rule: &StoredRule) -> Option<Plan> {
    branch.catch_up(trials);
    let subjects = match named_subject(rule) {
        Some(subject) => vec![subject],
        None => quantified_subjects(trials, &mut branch, rule.antecedents.len())?,
    };
    let is_induction = rule.reasoner == "dtInduction";
    let plan = subjects.into_iter().find_map(|subject| {
        let step = if is_induction { Move::Induct(subject) } else { Move::Cases(vec![subject]) };
        let goals = trials.apply(&branch.goal, &step).filter(|goals| goals.len() == rule.antecedents.len())?;
        let plans =
            goals.into_iter().zip(&rule.antecedents).map(|(goal, case)| follow_case(trials, &branch, goal, case));
        Some(step.then(plans.collect::<Option<Vec<_>>>()?))
    });
    Some(branch.finish(plan?))
}

/// Older versions of the rules add `x = constructor(fields)`.
fn named_subject(rule: &StoredRule) -> Option<Term> {
    let equations = rule.antecedents.first()?.hypotheses.iter().filter(|fact| fact.op() == Some(Op::Equal));
    equations.map(Term::operands).find(|sides| sides[1].construction().is_some()).map(|sides| sides[0].clone())
}

/// The newer induction is on a variable of the goal's `∀`, which has to be brought in first.
fn quantified_subjects(trials: &mut Trials, branch: &mut Branch, constructors: usize) -> Option<Vec<Term>> {
    let declared = Some(branch.goal.claim()).filter(|claim| is_universal(claim))?.declarations().to_vec();
    branch.advance(trials, Move::Intro(declared.iter().map(|it| it.name).collect()))?;
    let fits = |it: &&Declaration| matches!(it.ty.kind(), TypeKind::Data(datatype, _) if datatype.constructors().len() == constructors);
    Some(declared.iter().filter(fits).map(|it| Term::variable(it.name, it.ty)).collect())
}

fn follow_case(trials: &mut Trials, whole: &Branch, goal: Goal, case: &Antecedent) -> Option<Plan> {
    let (known, mut branch) = (variables(&whole.goal), whole.fork(goal));
    let direct = search(&branch, case.proof.as_ref(), Strength::Medium);
    if let Some(plan) = trials.first_that_closes(&branch.goal, [direct]) {
        return Some(plan);
    }
    // The rest of the proof knows the fields by Rodin's names.
    let fields = variables(&branch.goal).into_iter().filter(|it| known.iter().all(|other| other.name != it.name));
    let mut needed = whole.added_in(&branch.goal);
    for (&name, field) in case.fresh.iter().zip(fields).filter(|(name, field)| **name != field.name) {
        needed.extend(branch.advance(trials, Move::Let(name, Term::variable(field.name, field.ty)))?);
    }
    enter(trials, branch, case, &needed)
}

/// Those of the claim come first.
fn variables(goal: &Goal) -> Vec<Declaration> {
    let mut all = goal.claim().free_variables();
    for variable in goal.hypotheses().flat_map(|given| given.term.free_variables()) {
        all.extend(all.iter().all(|known| known.name != variable.name).then_some(variable));
    }
    all
}
