//! Saved traces, ours and ProB's, and `maquette replay`.

use crate::{Folder, Run};

/// `rush` breaks the invariant `@few`.
pub const SHOP: &str = r#"context town
sets PERSON SIGN
constants open shut room price
axioms
  @signs partition(SIGN, {open}, {shut})
  @room room ∈ 1 ‥ 3
  @price price = (λn·n ∈ ℕ ∣ 2 ∗ n)
end
machine shop sees town
variables sign inside till
invariants
  @sign sign ∈ SIGN
  @inside inside ⊆ PERSON ∧ finite(inside)
  @few card(inside) ≤ room
  @till till ∈ ℤ
events
  event INITIALISATION then @all sign, inside, till ≔ shut, ∅, 0 end
  event step where @shut sign = shut then @sign sign ≔ open end
  event enter any p where @open sign = open @out p ∉ inside @room card(inside) < room then @in inside ≔ inside ∪ {p} end
  event rush any p where @out p ∉ inside @late till = 2 then @in inside ≔ inside ∪ {p} end
  event "pay (cash)" any p n where @in p ∈ inside @some n ∈ 1 ‥ 20 then
    @out inside ≔ inside ∖ {p}
    @till till ≔ till + price(n)
  end
  event count where @shut sign = shut then @till till :∈ 0 ‥ 3 end
  event gift any n where @some n > 0 then @till till ≔ till + n end
end"#;

/// Never change this text: it is what users have saved.
const VERSION_1: &str = r#"// Comments may come first.
maquette trace 1
machine shop
set PERSON = {PERSON#1, PERSON#2}
set SIGN = {open, shut}
constant room = 2
constant price = λn·n ∈ ℕ ∣ 2 ∗ n

step INITIALISATION changes sign = shut, inside = ∅, till = 0
step count changes nothing
step step changes sign = open  // An event may be named like a keyword.
step enter(p = PERSON#2) gives inside = {PERSON#2}
disabled enter(p = PERSON#2)
enabled enter
step "pay (cash)"(p = PERSON#2, n = 3) changes inside = {}, till = till + 6
check till = 2 * n & sign = open
repeat
"#;

const INSTANCE: &str = "size PERSON = 2\nconstant room = 1\nstep INITIALISATION\n";

fn shop() -> Folder {
    Folder::of(SHOP)
}

fn replay(folder: &Folder, body: &str) -> Run {
    folder.write("t.trace", format!("maquette trace 1\nmachine shop\n{body}\n").as_bytes());
    folder.run("replay p t.trace")
}

impl Run {
    #[track_caller]
    pub fn prints_part(self, text: &str) -> Self {
        assert!(self.out.contains(text), "{text:?} is not in\n{}\n{}", self.out, self.err);
        self
    }
}

#[test]
fn version_1_stays_readable_however_it_is_saved() {
    let folder = shop();
    for text in [VERSION_1.into(), format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))] {
        folder.write("p/day.trace", text.as_bytes());
        folder.run("replay p p/day.trace").exits(0).prints_part("replayed p/day.trace on shop: 5 steps");
    }
    folder.write("p/day.prob2trace", prob("[]").as_bytes());
    assert_eq!(folder.run("check p").exits(0).err, "");
}

#[test]
fn what_is_left_out_is_found() {
    let folder = shop();
    for body in [
        "step INITIALISATION\nstep step\nstep enter\nstep enter\nstep enter",
        "step INITIALISATION\nstep count\nstep step\ncheck till = 3",
        "step INITIALISATION\nstep step\nstep enter\nstep \"pay (cash)\"(p = PERSON#7)\ncheck till = 38",
        "step INITIALISATION\nstep gift\ncheck till = 17",
        "step INITIALISATION\nstep gift gives till = 1000000",
        "step INITIALISATION\nrepeat\nstep count gives till = 1\nstep count",
        "set SIGN = {shut, open}\nstep INITIALISATION gives sign = SIGN#1",
    ] {
        replay(&folder, body).exits(0);
    }
}

#[test]
fn a_break_names_its_step_and_its_reason() {
    let folder = shop();
    for (steps, reason) in [
        ("step enter", "step 2, enter: guard @open is false"),
        ("step step\nstep enter\nstep enter", "step 4, enter: guard @room is false"),
        ("step step gives sign = shut", "step 2, step: it gives sign = open, and not shut"),
        ("step step gives till = 1", "it gives till = 0, and not 1"),
        ("step step changes nothing", "it gives sign = open, and not shut"),
        ("step count gives till = 9", "no outcome fits"),
        ("step count\nstep rush\nstep rush", "step 4, rush: invariant @few of shop is false"),
        ("check till = 1", "step 1, INITIALISATION: `till = 1` is false after it"),
        ("disabled step", "`step` is enabled after it"),
        ("enabled enter", "`enter` is not enabled after it: guard @open is false"),
        ("repeat\nstep step", "does not return to the state after step 1"),
        ("step entre", "step 2, entre: `shop` has no event `entre`"),
        ("step enter(q = 1)", "`enter` has no parameter `q`"),
        ("step step gives door = 1", "`shop` has no variable `door`"),
        ("step step\nstep enter(p = PERSON#3)", "names something that this instance lacks"),
        ("step gift(n = 1 ÷ 0)", "is not well defined"),
    ] {
        replay(&folder, &format!("{INSTANCE}{steps}")).exits(1).prints_part("broken t.trace").prints_part(reason);
    }
    replay(&folder, "constant room = 7\nstep INITIALISATION").exits(1).prints_part("the axioms cannot hold");
}

#[test]
fn a_search_that_was_cut_decides_nothing() {
    let folder = shop();
    replay(&folder, &format!("{INSTANCE}step gift\ncheck till = 1000000")).exits(1).prints_part("undecided t.trace");
    let run = replay(&folder, "step INITIALISATION\ncheck card(PERSON) = 9").exits(1);
    run.prints_part("undecided t.trace").prints_part("leaves the size of `PERSON` open");
}

#[test]
fn a_malformed_trace_is_refused_at_its_place() {
    let folder = shop();
    for (body, fault) in [
        ("", "this trace has no step"),
        ("step enter", "t.trace:3:6: the first step must be INITIALISATION"),
        ("stop INITIALISATION", "t.trace:3:1: a line cannot start with `stop`"),
        ("step INITIALISATION till = 0", "t.trace:3:21: expected `changes`, `gives`"),
        ("step INITIALISATION gives till = 1 + ∗", "t.trace:3:38: "),
        ("step INITIALISATION gives till = 0, till = 0", "`till` is given two values"),
        ("step INITIALISATION\nstep enter(p = 1", "expected `)`"),
        ("step \"INITIALISATION", "expected a closing quote"),
        ("step INITIALISATION\nconstant room = 1", "must come before the steps"),
        ("step INITIALISATION\ncheck till", "expected a predicate"),
        ("repeat\nstep INITIALISATION", "must come after a step"),
        ("size PERSON = 0\nstep INITIALISATION", "a set has from 1 to"),
    ] {
        replay(&folder, body).exits(2).says(fault);
    }
    for (text, fault) in [
        ("", "expected `maquette trace 1`"),
        ("maquette trace 2\nanything", "t.trace:1:16: this trace is in format 2"),
        ("maquette trace 1\nstep INITIALISATION", "names no machine"),
        ("maquette trace 1\nmachine ship\nstep INITIALISATION", "t.trace:2:9: there is no machine `ship`"),
        ("{\n\"transitionList\": 3}", "t.trace:2:19: this is not a trace of ProB"),
    ] {
        folder.write("t.trace", text.as_bytes());
        folder.run("replay p t.trace").exits(2).says(fault);
    }
    folder.run("replay p absent.trace").exits(2).says("absent.trace");
}

fn prob(postconditions: &str) -> String {
    format!(
        r#"{{"transitionList": [
  {{"name": "$setup_constants", "params": null, "destState": {{"room": "2", "price": "/*@symbolic*/ %n.(n : NATURAL|2 * n)"}}}},
  {{"name": "$initialise_machine", "params": {{}}, "destState": {{"sign": "shut", "inside": "{{}}", "till": "0"}},
    "destStateNotChanged": ["room"], "preds": null}},
  {{"name": "step", "destState": {{"sign": "open"}}, "destStateNotChanged": ["inside", "till"]}},
  {{"name": "enter", "params": {{"p": "PERSON3"}}, "destState": {{"inside": "{{PERSON3}}"}}, "preds": ["p /= PERSON1"],
    "postconditions": {postconditions}}}],
"metadata": {{"fileType": "Trace", "formatVersion": 6, "modelName": "shop"}}}}"#
    )
}

#[test]
fn traces_of_prob_replay_with_their_postconditions() {
    let folder = shop();
    for (postconditions, status) in [
        (r#"[{"kind": "PREDICATE", "predicate": "card(inside) = 1 & [4,5](2) = 5"}]"#, 0),
        (r#"[{"kind": "ENABLEDNESS", "operation": "enter", "predicate": ""}]"#, 0),
        (r#"[{"kind": "DISABLEDNESS", "operation": "enter", "predicate": "p = PERSON3"}]"#, 0),
        (r#"[{"kind": "DISABLEDNESS", "operation": "enter", "predicate": "p = PERSON1"}]"#, 1),
        (r#"[{"kind": "PREDICATE", "predicate": "till = 1"}]"#, 1),
        (r#"[{"kind": "OTHER"}]"#, 2),
    ] {
        folder.write("t.prob2trace", prob(postconditions).as_bytes());
        folder.run("replay p t.prob2trace").exits(status);
    }
}

#[test]
fn a_fault_that_explore_saves_breaks_in_the_same_way() {
    let counter = |rest: &str| {
        format!("machine m variables n invariants @n n ∈ 0 ‥ 2 {rest} event INITIALISATION then @a n ≔ 0 end end")
    };
    let abstraction =
        counter("events event up where @low n < 2 then @a n ≔ n + 1 end").replace("machine m", "machine a");
    let refinement = |guard: &str, action: &str| {
        format!(
            "{abstraction} machine m refines a variables n events event INITIALISATION then @a n ≔ 0 end
             event up refines up where @g {guard} then @a {action} end end"
        )
    };
    for model in [
        SHOP.replace("machine shop", "machine m")
            .replace("room ∈ 1 ‥ 3", "room = 1 ∧ finite(PERSON) ∧ card(PERSON) = 2"),
        counter("events event e any k where @k k ∈ 0 ‥ 2 @g 2 ÷ k = 1 then @a n ≔ k end"),
        counter("events event e then @a n :∈ n + 1 ‥ 2 end"),
        counter("events event e where theorem @t n < 1 then @a n ≔ 1 end"),
        counter("variant n events convergent event e then @a n ≔ 1 end"),
        refinement("n < 3", "n ≔ n + 1"),
        refinement("n < 2", "n :∈ {n, n + 1}"),
    ] {
        let folder = Folder::of(&model);
        let found = folder.run("explore p m --deadlock off --save-trace t.trace --format json").exits(1).json();
        let replayed = &folder.run("replay p t.trace --format json").exits(1).json()["traces"][0];
        assert_eq!(
            (&replayed["message"], &replayed["trace"]),
            (&found["fault"]["message"], &found["trace"]),
            "{model}"
        );
    }
}

#[test]
fn a_run_without_end_is_saved_with_its_cycle() {
    let folder = Folder::of(
        "machine m variables n invariants @n n ∈ 0 ‥ 2 events event INITIALISATION then @a n ≔ 0 end
         event flip where @g n < 2 then @a n ≔ 1 − n end
         weak fairness flip property @p eventually n = 2 by flip variant 2 − n end end",
    );
    let found = folder.run("explore p m --save-trace t.trace --format json").exits(1).json();
    assert!(folder.text("t.trace").contains("\nrepeat\n"));
    assert_eq!(folder.run("replay p t.trace --format json").exits(0).json()["traces"][0]["trace"], found["trace"]);
}

#[test]
fn a_trace_of_an_abstraction_runs_on_its_refinement() {
    let folder = Folder::of(
        "machine a variables n invariants @n n ∈ ℕ events event INITIALISATION then @a n ≔ 0 end
         event up then @a n ≔ n + 1 end end
         machine b refines a variables n k invariants @k k ∈ ℕ events event INITIALISATION then @a n, k ≔ 0, 0 end
         event up refines up where @g k < 1 then @a n, k ≔ n + 1, k + 1 end end",
    );
    folder.pipe("animate p a", "1\nup\nsave one\nup\nsave two\n").exits(0);
    let report = folder.run("replay p one.trace two.trace --machine b --format json").exits(1).json();
    let (one, two) = (&report["traces"][0], &report["traces"][1]);
    assert_eq!((&report["format"], &one["result"], &two["result"]), (&1.into(), &"replayed".into(), &"broken".into()));
    assert_eq!((&two["step"], &two["line"], &two["clause"]["label"]), (&3.into(), &6.into(), &"g".into()));
}
