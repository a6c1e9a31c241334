//! Proves the equations of a defined operator from the term that defines it.

use std::sync::Arc;

use maquette_kernel::build::{equal, implies, member, op, pair};
use maquette_kernel::{Literal, Op, Step, Term, Theorem};
use maquette_pog::Equation;
use maquette_syntax::{Call, Meaning, Operator, folded};

use super::Lemmas;
use crate::budget::Effort;
use crate::failure::Failure;
use crate::tactics::automatic::prove_with;
use crate::tactics::{Glue, Goal, Outcome, Schema, law};

pub(super) fn prove(operator: &Operator, equation: Equation, statement: &Term) -> Outcome<Theorem> {
    let (variables, denied) = (operator.variables(), Literal::fails(statement));
    let mut bound = variables.clone();
    if let (Meaning::Structural(counter, branches), Equation::Case(index)) = (&operator.meaning, equation)
        && !branches[index].fields.is_empty()
    {
        bound.splice(
            *counter..=*counter,
            branches[index].fields.iter().map(|field| Term::variable(field.name, field.ty)),
        );
    }
    let goal = Goal::new(statement.open(&bound)?.swap_remove(0), Arc::default());
    let call = operator.call(&[], &variables)?;
    let facts = match &operator.meaning {
        Meaning::Direct(truth) if truth.is_predicate() => {
            let claim = op(Op::Iff, [&call, &operator.definition.open(&variables)?[0]]);
            vec![Glue::default().unfold(&call).open(&claim).prove(&claim)?]
        }
        Meaning::Recursive(recursion) => {
            let (n, one) = (&variables[recursion.counter], &Term::integer(1));
            let before = if equation == Equation::Previous { op(Op::Subtract, [n, one]) } else { n.clone() };
            let at = |number: &Term| call.replace(&[(n.clone(), number.clone())]);
            let values = [recursion.graph()?, recursion.base.clone(), recursion.step.clone()];
            let mut facts = vec![applied(&call)?, instance("iteration_zero", &values, &goal)?];
            if equation != Equation::Zero {
                let other = if equation == Equation::Next { op(Op::Add, [n, one]) } else { before.clone() };
                facts[1] = instance("iteration_next", &[&values[..], std::slice::from_ref(&before)].concat(), &goal)?;
                facts.extend([applied(&at(&other)?)?, reduced(&recursion.step, &[before.clone(), at(&before)?])?]);
            }
            facts
        }
        Meaning::Structural(counter, branches) => {
            let Equation::Case(index) = equation else { return Err(Failure::Stuck.into()) };
            let (branch, at) = (&branches[index], |value: Term| call.replace(&[(variables[*counter].clone(), value)]));
            // Where the case does not use the operator again, its condition need not hold.
            let reused = branch.reused()?;
            let result = |field: Term| if reused.contains(&field) { at(field) } else { folded(branches, &field) };
            let results = branch.smaller().map(result).collect::<Result<Vec<_>, _>>()?;
            let mut facts = vec![applied(&at(branch.pattern.clone())?)?, law(&folded(branches, &branch.pattern)?)?];
            for field in reused {
                facts.push(applied(&at(field)?)?);
            }
            if !branch.fields.is_empty() {
                let fields = branch.fields.iter().map(|field| Term::variable(field.name, field.ty));
                facts.push(reduced(&branch.step, &Vec::from_iter(fields.chain(results)))?);
            }
            facts
        }
        _ => vec![applied(&call)?],
    };
    let proved = prove_with(&goal, Vec::new(), &facts, Lemmas::NONE, Effort::default())?;
    let values: Vec<_> = bound.into_iter().zip(statement.witnesses()).collect();
    Ok(Glue::default().cite_at(&proved, &values).step(Step::Choose(denied)).prove(statement)?)
}

fn applied(call: &Term) -> Outcome<Theorem> {
    let call = Call::of(call).ok_or(Failure::Stuck)?;
    reduced(call.definition(), &call.arguments())
}

/// `P ⇒ (λx·P ∣ E)(x) = E`, at these values.
fn reduced(lambda: &Term, values: &[Term]) -> Outcome<Theorem> {
    let opened = lambda.open(values)?;
    let (condition, maplet) = (&opened[0], &opened[1]);
    let (argument, value) = (&maplet.operands()[0], &maplet.operands()[1]);
    let image = op(Op::Apply, [lambda, argument]);
    let (claim, chosen) = (implies(condition, &equal(&image, value)), pair(argument, &image));
    let goal = Goal::new(claim.clone(), Arc::default());
    let lemma = instance("image_applied", &[lambda.clone(), argument.clone(), value.clone()], &goal)?;
    let same = equal(&chosen, maplet);
    let glue = Glue::default().cite(&lemma).open(&lemma.sequent().goal).open(&claim);
    let glue =
        glue.unfold(&member(maplet, lambda)).unfold(&member(&chosen, lambda)).open(&op(Op::And, [condition, &same]));
    Ok(glue.unfold(&same).open(&op(Op::And, [&equal(argument, argument), &equal(&image, value)])).prove(&claim)?)
}

fn instance(name: &str, values: &[Term], goal: &Goal) -> Outcome<Theorem> {
    let lemma = super::lemmas().named(name).ok_or_else(|| Failure::Lemma(name.into()))?;
    let mut schema = Schema::of_lemma(lemma).with_variables(values.len())?;
    (0..).zip(values).try_for_each(|(index, value)| schema.give(index, value.clone()))?;
    schema.theorem(goal)
}
