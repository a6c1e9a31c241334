//! What is decided without listing, against tables and against listing.

use maquette_evaluator::Model;
use maquette_kernel::{Binder, Declaration, Name, Op, Term, Type, build};
use maquette_sampler::Sampler;
use maquette_syntax::Environment;

fn term(text: &str) -> Term {
    Environment::with_carriers(&[]).infer(text).unwrap_or_else(|error| panic!("{text}: {error:?}"))
}

fn with_formulas() -> (Model, Environment) {
    let (mut model, mut environment) = (Model::default(), Environment::with_carriers(&[]));
    let formulas = [
        ("f", "(ℕ × {0}) <+ {3 ↦ 1}"),
        ("next", "λx·x ∈ ℕ ∣ x + 1"),
        ("odd", "λx·x ∈ ℕ ∣ x mod 2"),
        ("g", "ℕ × {{1, 2}}"),
    ];
    for (name, formula) in formulas.map(|(name, text)| (Name::new(name), term(text))) {
        model.define(name, &formula).unwrap();
        environment.define(name, formula.ty().unwrap());
    }
    (model, environment)
}

#[test]
fn facts_about_infinite_values_are_decided() {
    let (model, mut environment) = with_formulas();
    #[rustfmt::skip]
    let table = [
        ("f ∈ ℕ → ℕ", "f ∈ ℤ → ℕ"), ("f ∈ ℕ ↠ 0‥1", "f ∈ ℕ ↣ ℕ"), ("next ∈ ℕ ⤖ ℕ1", "next ∈ ℕ ↠ ℕ"),
        ("dom(f) = ℕ", "dom(f) = ℕ1"), ("ran(f) = {0, 1}", "ran(f) = {0}"), ("f(3) + f(4) = 1", "f(3) = f(4)"),
        ("finite(f ▷ {1})", "finite(f ▷ {0})"), ("f <+ {3 ↦ 0} = ℕ × {0}", "f ⊆ ℕ × {0}"),
        ("∀n·n ∈ ℕ ⇒ f(n) ≤ n", "∀n·n ∈ ℕ ⇒ f(n) ≤ f(n + 1)"), ("∀x·∃y·y > x", "∃y·∀x·y > x"),
        ("∀n·n ∈ ℕ ⇒ odd(n + 1) = 1 − odd(n)", "∀n·n ∈ ℕ ⇒ odd(n + 3) = odd(n)"),
        ("next ; next ⊆ succ ; succ", "next∼[ℕ] = ℕ1"), ("min(ran(next)) = 1", "max(ran(f)) = 0"),
        ("g ∈ ℕ → ℙ1(ℕ)", "g ∈ ℕ → ℙ(0‥1)"), ("∀n·n > 70 ⇒ 2 ∈ g(n)", "∃n·n > 70 ∧ 3 ∈ g(n)"),
        ("partition(ℕ, odd∼[{0}], odd∼[{1}])", "partition(ℕ, odd∼[{0}], ℕ1)"),
        ("∀x·x ∈ 0‥10^9 ⇒ x ÷ 2 ≤ x", "∀x·x ÷ 2 ≤ x"), ("card(1‥10^30) = 10^30", "finite({x·x ∈ ℕ ∣ 0 ↦ x})"),
    ];
    for (text, truth) in table.into_iter().flat_map(|(holds, fails)| [(holds, true), (fails, false)]) {
        assert_eq!(model.truth(&environment.infer(text).unwrap()), Ok(truth), "{text}");
    }
}

#[test]
fn what_is_undefined_somewhere_is_not_decided() {
    let (model, mut environment) = with_formulas();
    for text in ["∀n·f(n) ≥ 0", "∃n·f(n) = 7", "∀n·n mod 2 ≥ 0", "max(ℕ) > 0", "(ℕ × {0, 1})(2) < 2", "∀n·n ÷ 0 = 1"]
    {
        assert!(model.truth(&environment.infer(text).unwrap()).is_err(), "{text}");
    }
}

/// The same predicate, in which no integer variable has a value and no set variable can be listed.
fn disguised(predicate: &Term) -> Term {
    let (mut hidden, truism) = (predicate.clone(), term("∀n·n + 1 ≠ n"));
    for Declaration { name, ty } in predicate.free_variables() {
        let (variable, other) = (Term::variable(name, ty), Name::new("other"));
        let stand_in = Term::variable(other, ty.element().unwrap_or(ty));
        if ty == Type::integer() {
            let is_same = build::equal(&build::op(Op::Add, [&stand_in, &Term::integer(0)]), &variable);
            let body = build::implies(&is_same, &hidden.replace(&[(variable, stand_in.clone())]).unwrap());
            hidden = Term::bind(Binder::ForAll, &stand_in.free_variables(), &[body]).unwrap();
        } else if ty.element().is_some() {
            let condition = build::and([build::member(&stand_in, &variable), truism.clone()]);
            let same = Term::bind(Binder::Set, &stand_in.free_variables(), &[condition, stand_in.clone()]).unwrap();
            hidden = hidden.replace(&[(variable, same)]).unwrap();
        }
    }
    hidden
}

#[test]
fn deciding_agrees_with_listing() {
    let mut compared = 0;
    for seed in 0..3000 {
        let mut sampler = Sampler::new(seed);
        sampler.proof_terms = false;
        let predicate = sampler.predicate(1 + seed as usize % 3);
        let (model, hidden) = (sampler.model([&predicate]), disguised(&predicate));
        if let (Ok(listed), Ok(decided)) = (model.probe(50_000).truth(&predicate), model.truth(&hidden)) {
            assert_eq!(listed, decided, "seed {seed}: {predicate:?} in {model:?}");
            compared += 1;
        }
    }
    assert!(compared > 2000, "{compared}");
}

fn arithmetic(sampler: &mut Sampler, depth: usize) -> String {
    if depth > 0 {
        let (left, right) = (arithmetic(sampler, depth - 1), arithmetic(sampler, depth - 1));
        return format!("({left} {} {right})", sampler.pick(&["∧", "∨", "⇒", "⇔"]));
    }
    let [a, b, c, d] = [(); 4].map(|()| sampler.rng.u8(0..5));
    let left = sampler.pick(&[format!("{a} ∗ x"), format!("x ÷ {}", a + 1), format!("(x + 9) mod {}", a + 1)]);
    format!("{left} + {b} {} {c} ∗ y − {d} ∗ {}", sampler.pick(&["=", "≠", "<", "≥"]), sampler.pick(&["1", "x"]))
}

#[test]
fn eliminating_quantifiers_agrees_with_trying_every_value() {
    let (model, mut compared) = (Model::default(), 0);
    for seed in 0..400 {
        let mut sampler = Sampler::new(seed);
        let body = arithmetic(&mut sampler, seed as usize % 3);
        let [(outer, first), (inner, second)] = [(); 2].map(|()| sampler.pick(&[("∀", "⇒"), ("∃", "∧")]));
        let claim = |plus| term(&format!("{outer}x·x{plus} ∈ −6‥7 {first} ({inner}y·y{plus} ∈ −9‥8 {second} {body})"));
        if let Ok(decided) = model.truth(&claim(" + 0")) {
            assert_eq!(model.probe(200_000).truth(&claim("")), Ok(decided), "{:?}", claim(""));
            compared += 1;
        }
        // No solution for `y` that is the nearest to 0 lies this far out.
        let at = |range| term(&format!("∀x·x ∈ −3‥3 ⇒ (∃y·y + 0 ∈ ℤ ∧ y ∈ {range} ∧ {body})"));
        if let Ok(decided) = model.truth(&at("ℤ")) {
            assert_eq!(model.probe(900_000).truth(&at("−50‥50")), Ok(decided), "{body}");
        }
    }
    assert!(compared > 300, "{compared}");
}
