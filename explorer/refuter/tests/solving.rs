//! What the solver must find, and what nothing may refute.

use std::num::NonZeroU32;

use maquette_evaluator::Value;
use maquette_kernel::{Name, Sequent, Step, Term, Theorem, build, definition};
use maquette_pog::{Obligation, obligations_of};
use maquette_refuter::{Depth, Request, Solution, recall, refute, refute_with, satisfy};
use maquette_sampler::Sampler;

fn claim(context: &str) -> Obligation {
    let all = obligations_of("c.eventb", &format!("context c {context} end")).unwrap_or_else(|it| panic!("{it:?}"));
    all.into_iter().find(|obligation| obligation.name == "claim/THM").unwrap()
}

fn instance(obligation: &Obligation, facts: &[Term], sizes: &[(Name, NonZeroU32)], scale: u32) -> Option<Solution> {
    satisfy(Request { scope: &obligation.scope, facts, sizes, scale })
}

#[test]
fn each_kind_of_false_claim_is_refuted() {
    let table = [
        "constants a b axioms @a a > 1 ∧ b > 1 theorem @claim a ∗ b ≠ 10403",
        "constants a axioms @a a < −50 theorem @claim a ÷ 7 ≠ −20 ∨ (−a) mod 7 ≠ 3",
        "sets S constants f axioms @s finite(S) ∧ card(S) = 100000 @f f ∈ S → ℕ theorem @claim ∀x, y·f(x) = f(y)",
        "constants f axioms @f f ∈ 0‥65535 → 0‥255 theorem @claim f(700) ≤ f(9000) + 200",
        "sets S constants f axioms @f f ∈ S → (ℕ → BOOL) theorem @claim ∀s·f(s)(2) = TRUE",
        "constants n f axioms @n n > 5000 @f f ∈ 1‥n → ℕ theorem @claim f(1) = f(n)",
        "constants f axioms @f f ∈ ℕ → ℕ @up ∀i, j·0 ≤ i ∧ i < j ⇒ f(i) < f(j) theorem @claim f(5) < 9",
        "constants f axioms @f f ∈ ℕ × ℕ → ℕ @same ∀i·i ∈ ℕ ⇒ f(i ↦ i) = 0 theorem @claim f(1 ↦ 2) = f(2 ↦ 1)",
        "constants s axioms @s s ⊆ ℕ @endless ∀x·x ∈ s ⇒ x + 1 ∈ s theorem @claim s = ∅",
        "sets S constants A axioms @a A ⊆ S ∧ finite(A) ∧ card(A) = 12 theorem @claim A = S",
        "constants f axioms @f f ∈ ℤ → ℕ @p ∀x·x ≥ 0 ⇒ f(x) = x @n ∀x·x < 0 ⇒ f(x) = −x theorem @claim ∀a·f(a + 1) > f(a)",
        "constants r axioms @r r ∈ ℕ ↔ ℕ @p ∀a, b·a ↦ b ∈ r ⇔ a ∈ ℕ ∧ a < b theorem @claim r∼ ⊆ r",
        "constants A B axioms @p partition(ℕ, A, B) theorem @claim 3 ∈ A ∨ 4 ∈ B",
        "constants f axioms @f f ∈ ℤ ⇸ ℤ @d dom(f) = ℕ theorem @claim f(1) = f(2)",
        "constants n f axioms @n n > 2 @f f ∈ 1‥n ↣ ℕ @up ∀i, j·1 ≤ i ∧ i < j ∧ j ≤ n ⇒ f(i) < f(j) theorem @claim f(n) ≠ 77",
        "constants q axioms @q q ∈ 1‥6 ⤖ 1‥6 theorem @claim ∃i, j·i ∈ 1‥6 ∧ j ∈ 1‥6 ∧ i < j ∧ j − i ∈ {q(i) − q(j), q(j) − q(i)}",
    ];
    let missed = table.iter().filter(|context| !refute(&claim(context)).is_some_and(|it| it.is_confirmed()));
    assert_eq!(Vec::from_iter(missed), Vec::<&&str>::new());
}

#[test]
fn a_record_gives_the_same_counterexample_and_refutes_nothing_true() {
    for (context, wrong, right) in [
        ("constants a axioms @a a < −50", "a ≠ −70", "a ≠ 70"),
        ("sets S constants f A axioms @f f ∈ S → (ℕ → BOOL) @a A ⊂ S", "∀s·f(s)(2) = TRUE", "A ≠ S"),
        ("constants f axioms @f f ∈ ℕ → ℕ", "f(1) = f(2)", "f(1) ≥ 0"),
    ] {
        let [wrong, right] = [wrong, right].map(|goal| claim(&format!("{context} theorem @claim {goal}")));
        let found = refute(&wrong).unwrap();
        let record = found.record().unwrap();
        assert_eq!(recall(&wrong, &record, &|_| None), Some(found), "{context}");
        assert_eq!(recall(&right, &record, &|_| None), None, "{context}");
    }
}

#[test]
fn a_claim_that_fails_only_within_the_bounds_is_not_refuted() {
    let table = [
        "constants f axioms @f f ∈ ℕ → ℕ @down ∀n·n ∈ ℕ ⇒ f(n + 1) < f(n) theorem @claim ⊥",
        "constants s axioms @s s ⊆ ℕ ∧ 0 ∈ s @next ∀x·x ∈ s ⇒ x + 1 ∈ s theorem @claim 900 ∈ s",
        "constants n axioms @n ∀x·x ∈ ℕ ⇒ x ∗ x ≠ 1000000 + 0 ∗ n theorem @claim n = 0",
        "sets S constants f axioms @s finite(S) ∧ card(S) = 500 @f f ∈ S ↣ 1‥499 theorem @claim ⊥",
    ];
    for context in table {
        assert!(!refute(&claim(context)).is_some_and(|it| it.is_confirmed()), "{context}");
    }
}

#[test]
fn a_proof_of_something_else_confirms_nothing() {
    let obligation = claim("constants n axioms @n n ∈ ℕ @false ∀x·x ∗ x ≠ 1000000 theorem @claim n = 0");
    let steps = vec![
        Step::Assume(build::bottom()),
        Step::DenyGoal,
        Step::Propagate { premises: vec![0, 1], conclusion: vec![] },
    ];
    let other = Theorem::check(build::bottom(), steps).unwrap();
    let found = refute_with(&obligation, Depth::Thorough, &|_| Some(other.clone())).unwrap();
    assert_eq!(found.unconfirmed, ["c/false"]);
}

#[test]
fn no_definition_of_the_kernel_is_refuted() {
    let (mut obligation, mut tried) = (claim("sets S T axioms theorem @claim ⊥"), 0);
    for seed in 0..800 {
        let mut sampler = Sampler::new(seed);
        sampler.proof_terms = false;
        let atom = sampler.predicate(1 + seed as usize % 2);
        let Some(meaning) = definition(&atom) else { continue };
        obligation.goal = build::iff(&atom, &meaning);
        let found = refute_with(&obligation, Depth::Glance, &|_| None);
        assert!(found.is_none(), "seed {seed}: {:?} at {found:?}", obligation.goal);
        tried += 1;
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn what_holds_in_a_small_model_is_satisfied() {
    let (obligation, mut missed) = (claim("sets S T axioms theorem @claim ⊥"), Vec::new());
    for seed in 0..400 {
        let mut sampler = Sampler::new(seed);
        sampler.proof_terms = false;
        let predicates = Vec::from_iter((0..4).map(|_| sampler.predicate(2)));
        let model = sampler.model(&predicates);
        let facts = Vec::from_iter(predicates.iter().filter_map(|predicate| {
            let condition = maquette_pog::well_definedness(predicate);
            let truth = model.truth(predicate).ok().filter(|_| model.truth(&condition) == Ok(true))?;
            Some(build::and([condition, if truth { predicate.clone() } else { build::not(predicate) }]))
        }));
        match instance(&obligation, &facts, &[], 1) {
            Some(found) => assert!(facts.iter().all(|it| found.model.truth(it) != Ok(false)), "seed {seed}"),
            None => missed.push(seed),
        }
    }
    assert!(missed.len() <= 4, "{missed:?}");
}

#[test]
fn the_scale_sets_the_sizes_that_the_facts_leave_open() {
    let obligation = claim("sets S T constants A n axioms @a A ⊆ T @n n ∈ ℕ theorem @claim ⊥");
    let Sequent { hypotheses, .. } = obligation.sequent();
    let given = [(Name::new("T"), NonZeroU32::new(5).unwrap())];
    for scale in 1..=3 {
        let model = instance(&obligation, &hypotheses, &given, scale).unwrap().model;
        let sizes = obligation.scope.environment().infer("card(S) ↦ card(T) ↦ card(A) ↦ n").unwrap();
        let expected = [scale, 5, scale, scale].map(Value::integer).into_iter().reduce(Value::pair);
        assert_eq!(model.value(&sizes).ok(), expected);
    }
}
