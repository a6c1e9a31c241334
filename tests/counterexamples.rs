//! False obligations, and what is said of them.

use serde_json::Value;

use crate::{Folder, Run};

/// After Johnson-Freyd's vending machine, whose `purchase` never asks whether the item is in stock.
const VENDING: &str = "context stock sets Items constants price full
axioms @price price ∈ Items → ℕ  @full full ∈ Items → ℕ end
machine vending sees stock variables cash supply
invariants @cash cash ∈ ℕ  @supply supply ∈ Items → ℕ
events
  event INITIALISATION then @cash cash ≔ 0  @supply supply ≔ full end
  event purchase any money s f where
    @money money ≥ 0  @item s ∈ Items  @f f ∈ Items → ℤ
    @others ∀x · x ≠ s ⇒ f(x) = supply(x)
    @taken f(s) = supply(s) − 1
  then @cash cash ≔ cash + money  @supply supply ≔ f end
end";

fn prove(model: &str, flags: &str) -> Run {
    Folder::with(&[("p/m.eventb", model)]).run(&format!("prove p --deadlock off --effort 0.02 {flags}"))
}

fn claim(context: &str) -> Value {
    prove(&format!("context c {context} end"), "--only c/claim/THM --format json").json()["obligations"][0].clone()
}

fn values(entry: &Value) -> Vec<String> {
    let values = entry["counterexample"]["values"].as_array().unwrap_or_else(|| panic!("{entry}"));
    values.iter().map(|v| ["role", "name", "value"].map(|key| v[key].as_str().unwrap()).join(" ")).collect()
}

#[test]
fn the_vending_machine_sells_what_it_has_not_got() {
    let run = prove(VENDING, "--only vending/purchase/supply").exits(1);
    let manual = include_str!("../docs/counterexamples.md");
    let report = &run.out[run.out.find("  trace").expect(&run.out)..];
    assert!(report.contains("supply = {Items#1 ↦ 0}") && report.contains("supply = {Items#1 ↦ −1}"), "{report}");
    assert!(manual.contains(report), "{report}");
    let mended = VENDING.replace("@taken", "@stocked supply(s) > 0 @taken");
    assert!(!prove(&mended, "").out.contains("counterexample"));
}

#[test]
fn enumerated_members_go_by_name_and_only_what_matters_is_shown() {
    let entry = claim(
        "sets Colour constants red amber green next idle axioms
         @colours partition(Colour, {red}, {amber}, {green})  @idle idle > 1000
         @next next = {red ↦ green, green ↦ amber, amber ↦ red}
         theorem @claim ∀c · next(c) ≠ c ∧ next(c) ≠ red",
    );
    assert_eq!(entry["status"], "refuted");
    assert_eq!(values(&entry), ["constant next {red ↦ green, amber ↦ red, green ↦ amber}", "where c amber"]);
    assert_eq!(entry["counterexample"]["false"], "next(c) ≠ red");
}

#[test]
fn a_hypothesis_that_cannot_be_evaluated_leaves_the_obligation_open() {
    let entry = claim("constants n axioms @n n ∈ ℕ  @unbounded ∀x · x ∗ x ∗ x ≠ 1000000007 + n  theorem @claim n > 0");
    assert_eq!((&entry["status"], &entry["counterexample"]["confirmed"]), (&"open".into(), &false.into()));
    assert!(entry["reason"].is_string());
    assert_eq!(entry["counterexample"]["unchecked"], serde_json::json!(["c/unbounded"]));
}

#[test]
fn the_bounds_that_max_and_min_need_are_confirmed() {
    assert_eq!(claim("axioms theorem @claim max({17, 900}) = min({−40})")["status"], "refuted");
}

#[test]
fn what_is_true_or_false_only_outside_a_domain_is_not_refuted() {
    for goal in ["a ∗ a ∗ a + b ∗ b ∗ b ≠ c ∗ c ∗ c", "a ÷ (b − b) = c"] {
        let entry = claim(&format!("constants a b c axioms @signs a > 0 ∧ b > 0 ∧ c > 0 theorem @claim {goal}"));
        assert!(entry["status"] != "refuted" && entry.get("counterexample").is_none(), "{entry}");
    }
}

#[test]
fn a_long_chain_of_functions_is_within_reach_and_always_gives_the_same_values() {
    let names = String::from_iter((0..=12).map(|i| format!("A{i} f{i} ")));
    let links = String::from_iter((1..=12).map(|i| format!("@a{i} A{i} ⊆ S @f{i} f{i} ∈ A{} ⤖ A{i} ", i - 1)));
    let context = format!(
        "sets S constants {names} axioms @a0 A0 ⊆ S @f0 f0 ∈ A0 → 100‥200 @some A0 ≠ ∅ {links} theorem @claim A12 = A0"
    );
    let entry = claim(&context);
    assert_eq!(entry["status"], "refuted");
    assert_eq!(entry["counterexample"], claim(&context)["counterexample"]);
}

#[test]
fn disprove_works_on_the_goal_as_it_stands() {
    let model = "context c axioms theorem @claim ∀x · x > 6 ⇒ x > 0 ∧ x ≠ 7 end";
    let input = "disprove\nintro x\nsplit\ndisprove\nauto\ndisprove\n";
    let out = Folder::with(&[("p/c.eventb", model)]).pipe("repl p --effort 0.02", input).out;
    let (before, after) = out.split_once("No small counterexample").expect(&out);
    assert!(
        before.contains("It is false")
            && before.contains("x = 7")
            && after.contains("x = 7")
            && after.contains("This goal is false"),
        "{out}"
    );
}

#[test]
fn a_number_that_a_later_parameter_fixes_does_not_hide_a_deadlock() {
    let model = "context c sets ITEM constants price axioms @price price ∈ ITEM → ℕ end
      machine m sees c variables stock invariants @stock stock ⊆ ITEM events
      event INITIALISATION then @all stock ≔ ITEM end
      event buy any paid item where @item item ∈ stock @paid paid = price(item) then @sold stock ≔ stock ∖ {item} end end";
    let run = Folder::with(&[("p/m.eventb", model)]).run("prove p --format json").exits(1);
    assert_eq!(run.titles(|obligation| obligation["status"] == "refuted"), ["m/DEAD"]);
}

#[test]
fn infinite_values_are_shown_as_formulas() {
    let table = [
        ("f axioms @f f ∈ ℕ → ℕ @at f(3) = 1 theorem @claim f(3) = f(4)", "constant f (ℕ × {0}) <+ {3 ↦ 1}"),
        ("f axioms @f f ∈ ℕ ↣ ℕ theorem @claim ran(f) = ℕ", "constant f λx · x ∈ ℕ ∣ x + 1"),
        (
            "f axioms @f f ∈ ℕ → 0‥1 @turns ∀n·n ∈ ℕ ⇒ f(n + 1) ≠ f(n) theorem @claim f(0) = 1",
            "constant f λx · x ∈ ℕ ∣ x mod 2",
        ),
        ("s axioms @s s ⊆ ℕ theorem @claim finite(s)", "constant s ℕ"),
    ];
    for (context, value) in table {
        let entry = claim(&format!("constants {context}"));
        assert_eq!((&entry["status"], values(&entry)), (&"refuted".into(), vec![value.to_owned()]));
    }
}

#[test]
fn constants_that_coincide_are_shown() {
    let entry = claim("sets PC constants idle crit axioms @pc PC = {idle, crit} theorem @claim idle ≠ crit");
    assert_eq!(values(&entry), ["set PC {idle}", "constant crit idle"]);
}

#[test]
fn the_kernel_confirms_an_axiom_that_cannot_be_evaluated() {
    let induction = "∀s·s ⊆ ℕ ∧ 0 ∈ s ∧ (∀k·k ∈ s ⇒ k + 1 ∈ s) ⇒ ℕ ⊆ s";
    let with = |axiom: &str| claim(&format!("constants n axioms @n n ∈ ℕ @law {axiom} theorem @claim n > 0"));
    assert_eq!(with(induction)["status"], "refuted");
    assert_ne!(with(&induction.replace("k + 1", "k + 2"))["status"], "refuted");
}

#[test]
fn axioms_that_share_nothing_with_the_goal_may_stay_unchecked() {
    let model = "context c constants n square axioms @n n ∈ ℕ @type square ∈ ℕ → ℕ
      @step ∀k·k ∈ ℕ ⇒ square(k + 1) = square(k) + 2 ∗ k + 1 theorem @claim n > 0 end";
    let out = prove(model, "--only c/claim/THM").exits(1).out;
    assert!(out.contains("c/step") && out.contains("false unless they contradict each other"), "{out}");
    assert!(!out.contains("1 refuted"), "{out}");
}
