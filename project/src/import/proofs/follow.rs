//! Walks a stored proof from its root, and makes a move for each step that shapes it.
//!
//! Most steps are read by their form alone, so the reasoners of unknown plug-ins work too.

use maquette_kernel::build::and;
use maquette_kernel::{Op, Term};
use maquette_syntax::{Antecedent, Inference, StoredRule};
use rustc_hash::FxHashSet;

use super::branch::{Branch, Search};
use super::datatypes;
use super::plan::{Move, Plan, Strength, is_same, is_universal};
use super::trial::Trials;

/// A plan for the branch's goal.
pub(super) fn follow(trials: &mut Trials, branch: Branch, rule: Option<&StoredRule>) -> Option<Plan> {
    // Where a part of the proof fails, the search may still manage the whole.
    let (goal, whole) = (branch.goal.clone(), search(&branch, rule, Strength::Medium));
    walk(trials, branch, rule).or_else(|| trials.first_that_closes(&goal, [whole]))
}

/// A search with the hypotheses that the rest of the proof uses.
pub(super) fn search(branch: &Branch, rule: Option<&StoredRule>, strength: Strength) -> Plan {
    branch.search(&[used(rule), branch.link()].concat(), Search::Wide, strength)
}

fn used(rule: Option<&StoredRule>) -> Vec<Term> {
    let Some(rule) = rule else { return Vec::new() };
    let mut all = rule.needed.clone();
    for antecedent in &rule.antecedents {
        let mut later = used(antecedent.proof.as_ref());
        for inference in antecedent.inferences.iter().rev() {
            if inference.conclusions.iter().any(|conclusion| later.contains(conclusion)) {
                later.extend(inference.premises.iter().cloned());
            }
        }
        all.extend(later);
    }
    let mut seen = FxHashSet::default();
    all.retain(|fact| seen.insert(fact.clone()));
    all
}

fn walk(trials: &mut Trials, mut branch: Branch, mut next: Option<&StoredRule>) -> Option<Plan> {
    // `intro` opens a `⇒` after the variables, which Rodin does in a step of its own.
    let (mut searched_at, mut opened) = (None, Vec::new());
    while !trials.is_spent() {
        if searched_at.replace(branch.moves()) != Some(branch.moves())
            && let Some(plan) = trials.first_that_closes(&branch.goal, [search(&branch, next, Strength::Quick)])
        {
            return Some(branch.finish(plan));
        }
        let Some(rule) = next else { return branch.close(trials, &[]) };
        rule.goal.iter().for_each(|goal| branch.restate(goal, &[]));
        if matches!(&*rule.reasoner, "dtInduction" | "dtDistinctCase") {
            return datatypes::by_constructors(trials, branch, rule);
        }
        let antecedents = without_well_definedness(rule);
        let mut needed = rule.needed.clone();
        if matches!(&*rule.reasoner, "allD" | "allmpD" | "allmtD") {
            needed.extend(instantiate(trials, &mut branch, rule).unwrap_or_default());
        }
        if antecedents.len() > 1
            && let Some(parts) = split(trials, &branch, rule, &antecedents)
        {
            return Some(branch.finish(parts?));
        }
        // The hypotheses that come with a cut's claim only say that it is well defined.
        let is_case = |part: &&Antecedent| part.goal.is_none() || rule.goal.is_some() && !part.hypotheses.is_empty();
        let (mut cases, mut lemmas): (Vec<_>, Vec<_>) = antecedents.into_iter().partition(is_case);
        if cases.is_empty() {
            cases.extend(lemmas.pop());
        }
        for (lemma, claim) in lemmas.iter().filter_map(|lemma| Some((lemma, lemma.goal.as_ref()?))) {
            // The rest of the proof may do without a lemma that fails.
            if !branch.has(claim) {
                branch.have(trials, claim, |trials, inner| enter(trials, inner, lemma, &[]));
            }
            needed.push(claim.clone());
        }
        let only = match cases[..] {
            [] => return branch.close(trials, &needed),
            [only] => only,
            _ => return by_cases(trials, &branch, &cases, &needed).map(|plan| branch.finish(plan)),
        };
        match (&*rule.reasoner, &only.fresh[..], &rule.values[..]) {
            ("allI", names, _) => {
                branch.catch_up(trials);
                opened = branch.advance(trials, Move::Intro(names.to_vec()))?;
            }
            ("impI", ..) => {
                needed.extend(branch.link());
                if opened.is_empty() {
                    branch.catch_up(trials);
                    opened = branch.advance(trials, Move::Intro(Vec::new())).unwrap_or_default();
                }
                needed.extend(opened.drain(..opened.len().min(1)));
            }
            ("exI", _, values) => {
                branch.catch_up(trials);
                branch.advance(trials, Move::Witness(values.to_vec()))?;
            }
            ("ae", &[name], [Some(value)]) => needed.extend(branch.advance(trials, Move::Let(name, value.clone()))?),
            (reasoner, ..) if reasoner.starts_with("contr") => {
                needed.extend(branch.link());
                needed.extend(branch.advance(trials, Move::Contradiction)?);
            }
            _ => {}
        }
        absorb(trials, &mut branch, only, &needed);
        next = only.proof.as_ref();
    }
    None
}

/// Here a term needs no proof that it is well defined.
fn without_well_definedness(rule: &StoredRule) -> Vec<&Antecedent> {
    let kept = match (&*rule.reasoner, &rule.antecedents[..]) {
        ("ae" | "allD" | "allmpD" | "allmtD" | "cut" | "doCase" | "exI", [_, rest @ ..]) => rest,
        ("onePointRule", [rest @ .., _]) => rest,
        (_, all) => all,
    };
    let is_trivial = |antecedent: &&Antecedent| antecedent.goal.as_ref().is_some_and(|goal| goal.op() == Some(Op::Top));
    kept.iter().filter(|antecedent| kept.len() == 1 || !is_trivial(antecedent)).collect()
}

pub(super) fn enter(trials: &mut Trials, mut branch: Branch, antecedent: &Antecedent, needed: &[Term]) -> Option<Plan> {
    absorb(trials, &mut branch, antecedent, needed);
    let plan = follow(trials, branch.fork(branch.goal.clone()), antecedent.proof.as_ref())?;
    Some(branch.finish(plan))
}

/// Takes in what an antecedent changes. `needed` is what the change follows from.
fn absorb(trials: &mut Trials, branch: &mut Branch, antecedent: &Antecedent, needed: &[Term]) {
    branch.note(&antecedent.hypotheses, needed);
    antecedent.goal.iter().for_each(|goal| branch.restate(goal, needed));
    for inference in &antecedent.inferences {
        let obtained = if inference.fresh.is_empty() { None } else { obtain(trials, branch, inference) };
        branch.note(&inference.conclusions, &obtained.unwrap_or_else(|| [&inference.premises, needed].concat()));
    }
}

fn obtain(trials: &mut Trials, branch: &mut Branch, inference: &Inference) -> Option<Vec<Term>> {
    let (fact, step) = (inference.premises.first()?, |fact: &Term| Move::Obtain(inference.fresh.clone(), fact.clone()));
    // `obtain` unfolds by itself, which often saves stating the `∃`.
    for source in branch.support(&inference.premises).iter().filter(|_| !branch.has(fact)) {
        let mut direct = branch.clone();
        let added = direct.advance(trials, step(source));
        if added.is_some() && inference.conclusions.iter().all(|conclusion| direct.has(conclusion)) {
            *branch = direct;
            return added;
        }
    }
    branch.derive(trials, fact)?;
    branch.advance(trials, step(fact))
}

/// Instantiates the hypothesis as the model has it, if Rodin's differs only inside the quantifier.
fn instantiate(trials: &mut Trials, branch: &mut Branch, rule: &StoredRule) -> Option<Vec<Term>> {
    let fact = rule.needed.first().filter(|fact| is_universal(fact))?;
    let variables =
        |term: &Term| Vec::from_iter(term.declarations().iter().map(|variable| (variable.name, variable.ty)));
    let mut sources = branch.support(std::slice::from_ref(fact));
    let original = sources.iter().position(|source| is_universal(source) && variables(source) == variables(fact));
    let fact = match original.filter(|_| !branch.has(fact)) {
        Some(position) => sources.remove(position),
        None => branch.derive(trials, fact).map(|()| fact.clone()).inspect(|_| sources.clear())?,
    };
    let instance = branch.advance(trials, Move::Inst(fact, rule.values.clone()))?;
    Some([instance, sources].concat())
}

/// `None` unless `split` leaves the goals that Rodin had, and others that are easy.
fn split(trials: &mut Trials, branch: &Branch, rule: &StoredRule, parts: &[&Antecedent]) -> Option<Option<Plan>> {
    if rule.goal.is_none() || parts.iter().any(|part| part.goal.is_none() || !part.hypotheses.is_empty()) {
        return None;
    }
    let goals = trials.apply(&branch.goal, &Move::Split)?;
    let mut pairs = Vec::new();
    for goal in goals {
        let is_its_own = |part: &&&Antecedent| part.goal.as_ref().is_some_and(|claim| is_same(claim, goal.claim()));
        let fork = branch.fork(goal.clone());
        pairs.push(match parts.iter().find(is_its_own) {
            Some(part) => Ok((fork, *part)),
            None => Err(trials.first_that_closes(&goal, [search(&fork, Some(rule), Strength::Quick)])?),
        });
    }
    let plans = pairs.into_iter().map(|pair| pair.map_or_else(Some, |(fork, part)| enter(trials, fork, part, &[])));
    Some(plans.collect::<Option<Vec<_>>>().map(|plans| Move::Split.then(plans)))
}

/// The last case is what remains when the others are denied.
fn by_cases(trials: &mut Trials, branch: &Branch, cases: &[&Antecedent], needed: &[Term]) -> Option<Plan> {
    let is_shared = |fact: &&Term| cases.iter().all(|case| case.hypotheses.contains(fact));
    let condition = |case: &&Antecedent| and(case.hypotheses.iter().filter(|fact| !is_shared(fact)).cloned());
    let step = Move::Cases(cases[..cases.len() - 1].iter().map(condition).collect());
    let goals = trials.apply(&branch.goal, &step)?;
    let plan = |(goal, case): (_, &&Antecedent)| {
        let needed = [needed, &branch.added_in(&goal)].concat();
        enter(trials, branch.fork(goal), case, &needed)
    };
    Some(step.then(goals.into_iter().zip(cases).map(plan).collect::<Option<Vec<_>>>()?))
}
