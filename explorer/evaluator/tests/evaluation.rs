use std::num::NonZeroU32;

use maquette_evaluator::{Misfit, Model, Unknown, Value};
use maquette_kernel::{Name, Term, Type};
use maquette_syntax::Environment;

fn model() -> Model {
    Model::new([(Name::new("S"), NonZeroU32::new(3).unwrap())])
}

fn term(text: &str) -> Term {
    Environment::with_carriers(&["S"]).infer(text).unwrap()
}

fn expect(truth: Result<bool, Unknown>, table: &[&str]) {
    for text in table {
        assert_eq!(model().truth(&term(text)), truth, "{text}");
    }
}

#[test]
fn operators_have_their_values() {
    let equations = [
        "(−7) ÷ 2 = −3",
        "7 ÷ (−2) = −3",
        "7 mod 3 = 1",
        "2 ^ 70 = 1180591620717411303424",
        "0 ^ 0 = 1",
        "card(3 ‥ 1) = 0",
        "min({3, −1}) ↦ max({3, −1}) = −1 ↦ 3",
        "{1, 2} ∪ {3} = 1 ‥ 3",
        "ℕ ∩ {−1, 1} = {1}",
        "{−1, 0, 1} ∖ ℕ1 = {−1, 0}",
        "{1} × {2, 3} = {1 ↦ 2, 1 ↦ 3}",
        "ℙ1({1, 2}) = {{1}, {2}, {1, 2}}",
        "union({{1}, {2}}) ↦ inter({{1, 2}, {2}}) = {1, 2} ↦ {2}",
        "dom({1 ↦ 2}) ↦ ran({1 ↦ 2}) = {1} ↦ {2}",
        "{1 ↦ 2, 3 ↦ 4}∼[{2}] = {1}",
        "{1} ◁ {1 ↦ 2, 2 ↦ 1} = {1 ↦ 2}",
        "{1} ⩤ {1 ↦ 2, 2 ↦ 1} = {2 ↦ 1}",
        "{1 ↦ 2, 2 ↦ 1} ▷ {1} = {2 ↦ 1}",
        "{1 ↦ 2, 2 ↦ 1} ⩥ {1} = {1 ↦ 2}",
        "{1 ↦ 2, 3 ↦ 4} <+ {1 ↦ 5} = {1 ↦ 5, 3 ↦ 4}",
        "{1 ↦ 2} ; {2 ↦ 3} = {1 ↦ 3}",
        "{2 ↦ 3} ∘ {1 ↦ 2} = {1 ↦ 3}",
        "{1 ↦ 2} ⊗ {1 ↦ 3, 4 ↦ 5} = {1 ↦ (2 ↦ 3)}",
        "{1 ↦ 2} ∥ {3 ↦ 4} = {(1 ↦ 3) ↦ (2 ↦ 4)}",
        "succ(1) ↦ pred(1) ↦ id(1) ↦ prj1(1 ↦ 2) ↦ prj2(1 ↦ 2) = 2 ↦ 0 ↦ 1 ↦ 1 ↦ 2",
        "(λx·x ∈ ℕ ∣ x ∗ x)(12) = 144",
        "{x·10 ≤ x ∧ x < 13 ∣ x + 1} = 11 ‥ 13",
        "(⋃x·x ∈ {1, 2} ∣ x ‥ 3) ↦ (⋂x·x ∈ {1, 2} ∣ x ‥ 3) = 1 ‥ 3 ↦ 2 ‥ 3",
        "bool(1 > 2) = FALSE",
    ];
    expect(Ok(true), &equations);
    for equation in equations {
        expect(Ok(false), &[&equation.replacen(" = ", " ≠ ", 1)]);
    }
}

#[test]
fn each_arrow_has_the_size_that_counting_gives() {
    #[rustfmt::skip]
    let sizes = [
        ("↔", 64, 64), ("<<->", 27, 49), ("<->>", 49, 27), ("<<->>", 25, 25), ("⇸", 27, 16), ("→", 8, 9),
        ("⤔", 13, 13), ("↣", 0, 6), ("⤀", 12, 0), ("↠", 6, 0), ("⤖", 0, 0),
    ];
    for (arrow, onto_two, from_two) in sizes {
        expect(Ok(true), &[&format!("card(S {arrow} BOOL) = {onto_two} ∧ card(BOOL {arrow} S) = {from_two}")]);
    }
    expect(Ok(true), &["card(S ⤖ S) = 6"]);
}

#[test]
fn infinite_sets_answer_what_is_certain() {
    expect(
        Ok(true),
        &["{1 ↦ 2} ∈ ℕ ⇸ ℕ", "100 ∈ {x ∣ x > 7}", "∃x·x ∗ x = 4", "∀x·x ∈ ℕ ∧ x < 50 ⇒ x ≠ 50", "{1} ⊂ ℕ"],
    );
    expect(Ok(false), &["{1 ↦ 2} ∈ ℕ → ℕ", "finite(ℕ)", "∀x·x ∗ x > 0", "∀x·x ∈ 1 ‥ 99 ⇒ x < 99", "ℕ ⊆ {1}"]);
}

#[test]
fn nothing_is_guessed_about_infinite_sets() {
    let table = ["∀x·x ∗ x ≠ 10000", "∃x·x ∗ x = 10000", "card(ℕ) = 0", "{x ∣ x ∗ x > 99} = ∅", "∀s·s ⊆ ℕ ⇒ −9 ∉ s"];
    expect(Err(Unknown::Infinite), &table);
    expect(
        Err(Unknown::TooLarge),
        &["card({x·x ∈ 1 ‥ 10 ^ 30 ∣ x ∗ x}) = 0", "2 ^ (2 ^ 40) = 0", "card(ℙ(1 ‥ 99)) = 0"],
    );
    expect(Err(Unknown::Unassigned), &["n > 0"]);
}

#[test]
fn partial_operators_are_unknown_outside_their_domains() {
    let partial = [
        "1 ÷ 0",
        "(−1) mod 2",
        "1 mod 0",
        "2 ^ (−1)",
        "(−2) ^ 2",
        "min(∅)",
        "max(∅)",
        "{1 ↦ 2}(3)",
        "{1 ↦ 2, 1 ↦ 3}(1)",
        "card(inter(∅ ⦂ ℙ(ℙ(S))))",
    ];
    for text in partial {
        expect(Err(Unknown::Undefined), &[&format!("{text} = 2")]);
        expect(Ok(true), &[&format!("{text} = 2 ∨ ⊤")]);
        let value = |seed| model().completed(seed).value(&term(text)).unwrap();
        assert!((1..20).any(|seed| value(seed) != value(0)), "{text} has one value in every completion");
        assert_eq!(model().completed(1).truth(&term(&format!("{text} = {text}"))), Ok(true));
    }
}

#[test]
fn a_value_must_fit_its_type() {
    let (mut model, x, ty) = (model(), Name::new("x"), Type::carrier(Name::new("S")));
    assert_eq!(model.assign(x, ty, Value::Element(3)), Err(Misfit));
    assert_eq!(model.assign(x, ty, Value::integer(0)), Err(Misfit));
    assert_eq!(model.assign(x, ty, Value::Element(2)), Ok(()));
    assert_eq!(model.truth(&term("card(S ∖ {x}) = 2")), Ok(true));
}
