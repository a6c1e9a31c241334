//! Decides whether a model refutes a sequent. This, the evaluator and the kernel are all that `refuted` rests on.

use maquette_evaluator::{Model, Valuation};
use maquette_kernel::{Op, Sequent, Term, Theorem, Type, build};

use crate::problem::variable_name;
use crate::terms::{carriers, conjuncts, literal, variables, witnessed};

/// Looks for a proof of a sequent.
pub type Prover<'a> = &'a dyn Fn(&Sequent) -> Option<Theorem>;

/// After so many failures of the prover, the rest stay unchecked.
const MOST_FAILURES: usize = 1;
/// The members of a larger carrier set are not named to the prover.
const MOST_NAMED: u32 = 16;

/// The hypotheses that stay unchecked. `None` unless the goal is false, and no hypothesis is. Those that are `skipped`
/// stay unchecked whatever their truth.
pub(crate) fn unchecked(sequent: &Sequent, model: &Model, skipped: &[Term], prover: Prover) -> Option<Vec<Term>> {
    if !undecided(model, &sequent.goal, false)?.is_empty() {
        return None;
    }
    let (mut confirmed, mut doubtful, mut unchecked) = (Vec::new(), Vec::new(), Vec::new());
    for hypothesis in &sequent.hypotheses {
        match undecided(model, hypothesis, true) {
            Some(parts) if parts.is_empty() => confirmed.push(hypothesis.clone()),
            _ if skipped.contains(hypothesis) => unchecked.push(hypothesis.clone()),
            parts => doubtful.push((hypothesis, parts?)),
        }
    }
    for (hypothesis, parts) in doubtful {
        let proves = |sequent: Sequent| prover(&sequent).is_some_and(|theorem| theorem.proves(&sequent));
        // What follows from true hypotheses is true, as a theorem among them mostly does.
        let holds = |part: &Term| {
            at_values(model, part).is_some_and(proves)
                || proves(Sequent { hypotheses: confirmed.clone(), goal: part.clone() })
        };
        if unchecked.len() < MOST_FAILURES && parts.iter().all(holds) {
            confirmed.push(hypothesis.clone());
        } else {
            unchecked.push(hypothesis.clone());
        }
    }
    Some(unchecked)
}

/// What must still be shown for the predicate to have the wanted truth. `None` if it has the other.
fn undecided(model: &Model, predicate: &Term, wanted: bool) -> Option<Vec<Term>> {
    let mut parts = Vec::new();
    for (part, wanted) in conjuncts(predicate, wanted) {
        let by_witness = witnessed(&part, wanted)
            .filter(|(witnesses, _)| witnesses.iter().all(|witness| valuation(model, witness).is_some()))
            .and_then(|(_, body)| undecided(model, &body, wanted));
        if by_witness.is_some_and(|rest| rest.is_empty()) {
            continue;
        }
        match model.truth(&part) {
            Ok(truth) => (truth == wanted).then_some(())?,
            Err(_) => parts.push(if wanted { part } else { build::not(&part) }),
        }
    }
    Some(parts)
}

pub(crate) fn valuation(model: &Model, variable: &Term) -> Option<Valuation> {
    model.valuation(variable_name(variable)?, variable.ty()?)
}

/// The term with the model's value for each of its variables.
pub(crate) fn written_out(model: &Model, term: &Term) -> Option<Term> {
    let values = variables(term).into_iter().map(|variable| {
        let value = match valuation(model, &variable)? {
            Valuation::Listed(value) => literal(&value, variable.ty()?)?,
            Valuation::Formula(formula) => written_out(model, &formula)?,
        };
        Some((variable, value))
    });
    term.replace(&values.collect::<Option<Vec<_>>>()?).ok()
}

/// The claim that the predicate holds in the model. Its hypotheses list the carrier sets.
fn at_values(model: &Model, predicate: &Term) -> Option<Sequent> {
    let (goal, mut hypotheses) = (written_out(model, predicate)?, Vec::new());
    for name in carriers(&goal) {
        let (whole, size) = (Term::universe(Type::carrier(name)), model.size(name).ok()?);
        hypotheses.push(build::op(Op::Finite, [&whole]));
        if size <= MOST_NAMED {
            let members = (0..size).map(|index| build::op(Op::Extension, [&Model::member(name, index)]));
            hypotheses.push(build::variadic(Op::Partition, Vec::from_iter([whole].into_iter().chain(members))));
        }
    }
    Some(Sequent { hypotheses, goal })
}
