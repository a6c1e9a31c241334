//! Decides whether a model refutes a sequent. This, the evaluator and the kernel are all that `refuted` rests on.

use maquette_evaluator::{Model, Valuation};
use maquette_kernel::{Binder, Name, Op, Sequent, Term, Theorem, Type, build};

use crate::problem::variable_name;
use crate::sources::Sources;
use crate::terms::{carriers, conjuncts, literal, variables, witnessed};

/// Looks for a proof of a sequent.
pub type Prover<'a> = &'a dyn Fn(&Sequent) -> Option<Theorem>;

/// The members of a larger carrier set are not named to the prover.
const MOST_NAMED: u32 = 16;

/// The hypotheses that stay unchecked. `None` unless the goal is false, and no hypothesis is. Those that are `skipped`
/// stay unchecked whatever their truth.
pub(crate) fn unchecked(
    sequent: &Sequent,
    sources: &Sources,
    model: &Model,
    skipped: &[Term],
    prover: Prover,
) -> Option<Vec<Term>> {
    if !undecided(model, &sequent.goal, false)?.iter().all(|part| holds_at_values(prover, model, part)) {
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
    doubtful.sort_by_key(|(hypothesis, _)| sources.position(hypothesis));
    for (hypothesis, parts) in doubtful {
        // What follows from true hypotheses is true. After one failure, proofs could no longer change the verdict.
        let follows = || proves(prover, &confirmed, hypothesis);
        let holds = || parts.iter().all(|part| holds_at_values(prover, model, part));
        if unchecked.is_empty() && (sources.is_consequence(hypothesis) && follows() || holds()) {
            confirmed.push(hypothesis.clone());
        } else {
            unchecked.push(hypothesis.clone());
        }
    }
    Some(unchecked)
}

fn proves(prover: Prover, hypotheses: &[Term], goal: &Term) -> bool {
    let sequent = Sequent { hypotheses: hypotheses.to_vec(), goal: goal.clone() };
    prover(&sequent).is_some_and(|theorem| theorem.proves(&sequent))
}

fn holds_at_values(prover: Prover, model: &Model, claim: &Term) -> bool {
    let Some(Sequent { hypotheses, goal }) = at_values(model, claim) else { return false };
    let helps = |lemma: Term| {
        proves(prover, &hypotheses, &lemma) && proves(prover, &[&hypotheses[..], &[lemma]].concat(), &goal)
    };
    counting_lemmas(&goal).into_iter().any(helps) || proves(prover, &hypotheses, &goal)
}

/// Models state induction as an axiom, `∀S·P ⇒ ℕ ⊆ S`. The prover inducts only on a number that its goal quantifies,
/// so these say that `P` puts each number in `S`, or all up to each.
fn counting_lemmas(claim: &Term) -> Vec<Term> {
    let lemmas = || {
        let (sets, body) = witnessed(claim, false)?;
        let ([set], Some(Op::Implies), [premise, conclusion]) = (&sets[..], body.op(), body.operands()) else {
            return None;
        };
        let numbers = conclusion.operands().iter().find(|it| matches!(it.op(), Some(Op::Naturals | Op::Positives)))?;
        (set.ty() == numbers.ty()).then_some(())?;
        let n = Term::variable(Name::new("a number"), Type::integer());
        let least = Term::integer(u8::from(numbers.op() == Some(Op::Positives)));
        let given = build::and([build::member(&n, numbers), premise.clone()]);
        let declared = [n.free_variables(), set.free_variables()].concat();
        let reached = [build::member(&n, set), build::subset(&build::op(Op::Interval, [&least, &n]), set)];
        reached.iter().map(|it| Term::bind(Binder::ForAll, &declared, &[build::implies(&given, it)]).ok()).collect()
    };
    lemmas().unwrap_or_default()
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
