//! The cause of each failure, and its trace, in every form of output.

use serde_json::{Value, json};

use crate::{COUNTDOWN, Folder};

/// The guard `room` is off by one, which breaks two invariants in the same way.
const COUNTER: &str = "context limits sets COLOUR constants red green top
axioms @colours partition(COLOUR, {red}, {green}) @top top = 2 end
machine counter sees limits variables n light
invariants @bound n ∈ ℕ ∧ n ≤ top @below n < top + 1 @light light ∈ COLOUR
events
  event INITIALISATION then @n n ≔ 0 @light light ≔ red end
  event add any amount where @one amount = 1 @room n ≤ top then @n n ≔ n + amount end
end";

/// It is right, but nothing says that `a = b`.
const TWINS: &str = "machine twins variables a b invariants @a a ∈ 0‥3 @b b ∈ 0‥3
events
  event INITIALISATION then @a a ≔ 0 @b b ≔ 0 end
  event step where @room a < 3 then @a a ≔ a + 1 @b b ≔ b + 1 end
end";

const FERMAT: &str = "∀x, y, z·x > 0 ∧ y > 0 ∧ z > 0 ⇒ x∗x∗x + y∗y∗y ≠ z∗z∗z";

fn prove(model: &str, flags: &str) -> String {
    Folder::of(model).run(&format!("prove p --deadlock off {flags}")).exits(1).out
}

fn entry(model: &str, flags: &str) -> Value {
    serde_json::from_str::<Value>(&prove(model, &format!("--format json {flags}"))).unwrap()["obligations"][0].take()
}

#[track_caller]
fn assert_has(out: &str, text: &str) {
    assert!(out.contains(text), "{text:?} is not in\n{out}");
}

#[test]
fn a_trace_shows_what_each_step_changes_and_is_printed_once() {
    let out = prove(COUNTER, "");
    let trace = "  trace
    constant  top = 2
    1. INITIALISATION   n = 0, light = red
    2. add(amount = 1)  n = 1
    3. add(amount = 1)  n = 2
    4. add(amount = 1)  n = 3
";
    assert_eq!(out.matches(trace).count(), 1, "{out}");
    assert_has(include_str!("../docs/commands.md"), trace);
    assert_has(&out, "false n + amount ≤ top\n  The model is wrong");
    assert_has(&out, "trace the same as for counter/add/bound/INV");
    assert!(!out.contains("counterexample") && prove(COUNTER, "--ascii").is_ascii(), "{out}");
}

#[test]
fn a_trace_in_json_keeps_the_order_of_declaration() {
    let out = prove(COUNTER, "--only counter/add/bound --format json");
    assert_has(&out, r#""cause":"model","trace":{"machine":"counter","sets":{"COLOUR":"{red, green}"},"#);
    assert_has(&out, r#""constants":{"red":"red","green":"green","top":"2"},"steps":[{"event":"INITIALISATION","#);
    assert_has(&out, r#"{"event":"add","parameters":{"amount":"1"},"state":{"n":"3","light":"red"}}]}"#);
}

#[test]
fn a_trace_is_a_code_flow_in_sarif_and_text_in_junit() {
    let log: Value = serde_json::from_str(&prove(COUNTER, "--format sarif")).unwrap();
    let result = &log["runs"][0]["results"][0];
    let steps = result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    let lines = steps.iter().map(|step| step["location"]["physicalLocation"]["region"]["startLine"].clone());
    assert_eq!(Value::from_iter(lines), json!([6, 7, 7, 7]));
    assert_eq!(steps[3]["location"]["message"]["text"], "add(amount = 1): n = 3");
    assert_eq!([&steps[3]["state"]["light"]["text"], &result["properties"]["cause"]], ["red", "model"]);
    let junit = prove(COUNTER, "--format junit");
    assert_has(&junit, r#"message="refuted: there is a trace (the model is wrong)""#);
    assert_eq!(junit.matches("4. add(amount = 1)  n = 3").count(), 2, "{junit}");
}

#[test]
fn a_long_trace_loses_its_middle() {
    let out = prove(&COUNTDOWN.replace("n ≔ 10", "n ≔ 38").replace("n > 0", "n ≥ 0"), "");
    assert_has(
        &out,
        "     8. tick            n = 31\n        ... 16 steps    n = 15\n    25. tick            n = 14\n",
    );
    assert_has(&out, "40. tick            n = −1\n");
}

#[test]
fn a_trace_comes_first_and_casts_doubt_on_its_event() {
    let model = COUNTER.replace("@one amount = 1", &format!("@one amount = 1 theorem @hard {FERMAT}"));
    let out = prove(&model, "--effort 0.02");
    let position = |text| out.find(text).expect(&out);
    assert!(position("counter/add/below/INV") < position("open counter/add/hard/THM"), "{out}");
    assert_has(&out, "The goal may well be false, since add/bound/INV has a trace.");
    assert!(!out.contains("--effort"), "{out}");
}

#[test]
fn a_right_model_has_a_weak_invariant() {
    let entry = entry(TWINS, "--only twins/step/b");
    assert_eq!(
        [&entry["status"], &entry["cause"], &entry["trace"]],
        [&json!("refuted"), &json!("invariant"), &Value::Null]
    );
    let searched = &entry["states_searched"];
    assert_has(
        &prove(TWINS, ""),
        &format!("no trace was found in the {searched} states explored, though one may exist"),
    );
}

#[test]
fn a_false_theorem_of_a_context_needs_no_run() {
    let model = "context c constants k axioms @k k ∈ ℕ theorem @t k > 0 end";
    assert_eq!(entry(model, "")["cause"], "model");
    assert_has(&prove(model, ""), "no invariant can rule it out");
}

#[test]
fn only_a_search_can_show_the_prover_to_be_weak() {
    let model = format!("context c axioms theorem @t {FERMAT} end");
    assert_eq!(entry(&model, "--effort 0.02")["cause"], "prover");
    let folder = Folder::of(&model);
    let out = folder.run("prove p --effort 0.0000001 --write-proofs proofs").exits(1).out;
    assert_has(&out, "The prover is too weak, or the goal is false");
    assert_has(&out, "a higher --effort");
    assert_eq!(folder.run("verify p proofs --format json").exits(1).json()["obligations"][0].get("cause"), None);
}

#[test]
fn what_is_not_required_takes_one_line() {
    let out = Folder::of(COUNTDOWN).run("prove p --deadlock report").exits(0).out;
    assert_eq!(out.split("\n\n").nth(1).map(|failures| failures.lines().count()), Some(1), "{out}");
    assert_has(&out, "refuted countdown/DEAD (not required): ");
}
