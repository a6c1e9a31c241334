//! What every real solver must give: verdicts, cores, instances and models.

use maquette_evaluator::Model;
use maquette_kernel::{Name, Op, Sequent, Term, Type};
use maquette_pog::obligations_of;
use maquette_smt::{Answer, Query, Solver};

pub const TRUE: &[&str] = &[
    "(−7) ÷ 2 = −3 ∧ 7 ÷ (−2) = −3 ∧ (−7) ÷ (−2) = 3 ∧ 7 mod 2 = 1",
    "2 ^ 2 = 4",
    "S ≠ ∅",
    "∀assert, x·assert ∈ Int ∧ x ∈ {assert} ⇒ x = assert",
    "∀f, x·f ∈ S → ℕ ∧ x ∈ S ⇒ f(x) ≥ 0",
    "∀f, x·x ∈ S ⇒ (f <+ {x ↦ 1})(x) = 1",
    "card({1, 2}) = 2 ∧ card(3‥5) = 3",
    "∀a, b·a ⊆ b ∧ b ⊆ S ∧ finite(b) ⇒ card(a) ≤ card(b)",
    "∀a·a ⊆ ℕ ∧ a ≠ ∅ ∧ (∃b·∀x·x ∈ a ⇒ b ≤ x) ⇒ min(a) ∈ a",
];

/// False, or unspecified.
pub const NOT_TRUE: &[&str] = &[
    "(−7) ÷ 2 = −4",
    "1 ÷ 0 = 0",
    "(−1) ÷ 0 = −(1 ÷ 0)",
    "(−7) mod 2 ≥ 0",
    "(−1) ^ 0 = 1",
    "finite(S)",
    "¬finite(S)",
    "∃x, y·x ∈ S ∧ y ∈ S ∧ x ≠ y",
    "card(ℕ) ≥ 0",
    "min(ℤ ∖ ℕ) < 0",
    "{1 ↦ 2}(3) = 2",
    "∀x·x ∈ ℤ ⇒ x ∈ inter({ℕ} ∖ {ℕ})",
];

/// With no hypothesis, not even that the claim is well defined.
pub fn claim(claim: &str) -> Sequent {
    let model = format!("context c sets S Int axioms theorem @claim {claim} end");
    Sequent { hypotheses: Vec::new(), goal: obligations_of("c.eventb", &model).unwrap().pop().unwrap().goal }
}

fn sequent(model: &str) -> Sequent {
    let obligation = obligations_of("c.eventb", &format!("context c {model} end")).unwrap().pop().unwrap();
    Sequent { hypotheses: obligation.hypotheses().map(|fact| fact.term.clone()).collect(), goal: obligation.goal }
}

pub fn cores_leave_out_what_is_not_needed(solver: &Solver) {
    let sequent = sequent("constants a b c axioms @1 a < b @2 c > 5 @3 b < 0 theorem @t a ÷ 1 < 0");
    assert_eq!(solver.ask(&Query::new(&sequent).unwrap()).unwrap(), Answer::Unsatisfiable(vec![0, 2]));
}

pub fn instances_are_read_in_the_order_of_declaration(solver: &Solver) {
    let sequent = sequent(
        "sets S constants r s a m n axioms @1 a ∈ S ∧ m < n ∧ m ↦ n ↦ (a ↦ 7) ∈ r
         @2 n > 0 ∧ (∀x, unused, y, p·unused ∈ BOOL ∧ x ↦ y ↦ p ∈ r ⇒ y ↦ p ↦ x ∈ s)
         theorem @t n ↦ (a ↦ 7) ↦ m ∈ s",
    );
    let integer = |name| Some(Term::variable(Name::new(name), Type::integer()));
    let a = Term::variable(Name::new("a"), Type::carrier(Name::new("S")));
    let values = [integer("m"), None, integer("n"), Term::apply(Op::Pair, [a, Term::integer(7)]).ok()];
    let instances = solver.instances(&Query::new(&sequent).unwrap());
    assert!(instances.iter().any(|instance| instance.values == values), "{solver:?}: {instances:?}");
    assert!(instances.iter().all(|instance| instance.quantifier == sequent.hypotheses[1].operands()[1]));
}

pub fn models_are_counterexamples(solver: &Solver) {
    for model in [
        "constants x y axioms @1 x ∈ 200000‥900000 ∧ y ∈ ℕ theorem @t 7919 ∗ x ≠ 104729 ∗ y + 1",
        "sets S constants a b p axioms @1 a ∈ S ∧ a ≠ b ∧ p ∈ BOOL × ℤ theorem @t p ≠ TRUE ↦ −99999999999999999999",
        "sets S constants r a b axioms @1 a ∈ S ∧ a ↦ 5000 ∈ r ∧ b ↦ −7 ∈ r theorem @t b ↦ 5000 ∈ r",
    ] {
        let sequent = sequent(model);
        let answer = solver.ask(&Query::new(&sequent).unwrap()).unwrap();
        let Answer::Inconclusive(Some(guess)) = answer else { panic!("{solver:?}: {answer:?} on {model}") };
        let mut values = Model::new(guess.sizes.clone());
        for variable in sequent.hypotheses.iter().chain([&sequent.goal]).flat_map(Term::free_variables) {
            let (_, value) = guess.values.iter().find(|(name, _)| *name == variable.name).unwrap();
            values.assign(variable.name, variable.ty, value.clone()).unwrap();
        }
        assert!(sequent.hypotheses.iter().all(|fact| values.truth(fact) == Ok(true)), "{solver:?}: {guess:?}");
        assert_eq!(values.truth(&sequent.goal), Ok(false), "{solver:?}: {guess:?}");
    }
}
