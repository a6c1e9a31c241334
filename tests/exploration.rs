//! `maquette explore`

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{COUNTDOWN, COUNTDOWN_XML, Folder, run_in};

const SHELF: &str = "context c sets ITEM constants limit axioms @limit limit ∈ 1‥2 @few finite(ITEM) end
machine m sees c variables held invariants @held held ⊆ ITEM @room card(held) ≤ limit
events
  event INITIALISATION then @held held ≔ ∅ end
  event put any item where @new item ∉ held @room card(held) < limit then @held held ≔ held ∪ {item} end
  event take any item where @old item ∈ held then @held held ≔ held ∖ {item} end
  event never where @odd card(held) > limit end
end";

const ABSTRACT: &str = "machine a variables x y invariants @x x ∈ 0‥3 @y y ∈ 0‥3 events
  event INITIALISATION then @x x ≔ 0 @y y ≔ 0 end
  event up any by where @by by ∈ 1‥2 @room x + by ≤ 3 then @x x ≔ x + by end
  event pick then @y y :∈ 0‥1 end
end";

fn explore(model: &str, flags: &str) -> Value {
    let run = Folder::of(model).run(&format!("explore p m --format json {flags}"));
    let report = run.json();
    assert_eq!(run.status, i32::from(report["result"] == "fault"), "{}", run.err);
    report
}

/// A machine with one variable `n` that starts at 0 and counts up to 3.
fn counter(invariants: &str, events: &str) -> String {
    format!(
        "machine m variables n invariants @n n ∈ ℤ {invariants} events event INITIALISATION then @n n ≔ 0 end
         event up where @room n < 3 then @n n ≔ n + 1 end {events} end"
    )
}

fn refinement(variables: &str, start: &str, events: &str) -> String {
    format!(
        "{ABSTRACT} machine m refines a variables {variables} events event INITIALISATION then {start} end {events} end"
    )
}

fn events(report: &Value) -> String {
    let steps = report["trace"]["steps"].as_array().unwrap_or_else(|| panic!("no trace in {report}"));
    Vec::from_iter(steps[1..].iter().map(|step| step["event"].as_str().unwrap())).join(" ")
}

#[test]
fn each_kind_of_fault_is_found_by_a_shortest_trace() {
    let same = |events| refinement("x y", "@x x ≔ 0 @y y ≔ 0", events);
    let doubled = |events| refinement("d y invariants @d d = 2 ∗ x", "@d d ≔ 0 @y y ≔ 0", events);
    let falls = |variant, event| counter(&format!("variant {variant}"), event);
    let table = [
        (counter("@small n < 2", ""), "invariant @small of m is false", "up up"),
        (counter("theorem @small n < 2", ""), "theorem @small of m is false", "up up"),
        (counter("@part 6 ÷ (1 − n) ≠ 1", ""), "invariant @part of m is not well defined", "up"),
        (
            counter("", "event e any p where @p p ∈ 0‥n @g 1 ÷ (p − 2) = 7 end"),
            "guard @g is not well defined",
            "up up e",
        ),
        (counter("", "event e where @g n > 0 theorem @t n = 1 end"), "theorem @t of m is false", "up up e"),
        (counter("", "event e then @a n ≔ {0 ↦ 0, 1 ↦ 0}(n) end"), "action @a is not well defined", "up up e"),
        (counter("", "event e then @a n :∈ n‥1 end"), "action @a has no outcome", "up up e"),
        (counter("", "event e then @a n :∣ n' ≥ n ∧ n' < 1 end"), "action @a has no outcome", "up e"),
        (
            falls("n", "convergent event e where @g n = 2 end"),
            "the variant of m does not fall as this event requires",
            "up up e",
        ),
        (
            falls("n − 2", "convergent event e where @g n = 1 then @n n ≔ 0 end"),
            "the variant of m does not fall as this event requires",
            "up e",
        ),
        (
            falls("0‥n", "anticipated event e where @g n = 1 then @n n ≔ 2 end"),
            "the variant of m does not fall as this event requires",
            "up e",
        ),
        (counter("", "property @p step n' ≠ 2 end"), "property @p of m is false", "up up"),
        (
            same("event up refines up any by where @by by = 2 then @x x ≔ x + by end"),
            "guard @room of the abstract event in a is false",
            "up up",
        ),
        (
            same("event pick refines pick then @y y ≔ y + 1 end"),
            "action @y of the abstract event in a does not allow this step",
            "pick pick",
        ),
        (same("event new then @y y ≔ 1 end"), "variable y of a changes, and the abstract event leaves it alone", "new"),
        (
            doubled("event up refines up where @g d < 6 with @by by = 1 then @d d ≔ d + 1 end"),
            "invariant @d of m is false",
            "up",
        ),
        (
            doubled("event up refines up with @by by ∈ 1‥0 then @d d ≔ d + 2 end"),
            "the witness for by in m has no value",
            "up",
        ),
    ];
    for (model, message, steps) in table {
        let report = explore(&model, "--deadlock off");
        assert_eq!((report["fault"]["message"].as_str(), &*events(&report)), (Some(message), steps), "{model}");
    }
}

#[test]
fn states_are_counted_with_constants_and_abstract_variables() {
    let hidden =
        refinement("y", "@y y ≔ 0", "event pick extends pick end event up refines up where @g ⊥ with @by by = 1 end");
    let reused = format!(
        "{ABSTRACT} machine b refines a variables x y events event INITIALISATION extends INITIALISATION end
           event up refines up where @g x < 3 with @by by = 1 then @x x ≔ x + 1 end end
         machine m refines b variables x y events event INITIALISATION extends INITIALISATION end
           event up extends up any by where @other by = 7 end end"
    );
    let table = [
        (SHELF, "--size ITEM=3 --exhaust", 4 + 7),
        (SHELF, "--size ITEM=3 --let limit=2", 7),
        (SHELF, "--size ITEM=70 --let limit=2", 1 + 70 + 70 * 69 / 2),
        (&hidden, "", 2),
        (&reused, "--deadlock off", 4),
    ];
    for (model, flags, states) in table {
        let report = explore(model, flags);
        assert_eq!((&report["result"], &report["states"]), (&json!("complete"), &json!(states)), "{flags} {model}");
    }
}

#[test]
fn a_search_that_leaves_out_a_choice_is_not_complete() {
    let table = [
        (counter("", "event e any p where @p p > 0 then @n n ≔ p mod 3 end"), "--exhaust", "Too many choices"),
        (counter("", "event e then @n n ≔ n + 1 end"), "--effort 0.01", "The budget ran out"),
        (counter("", "event e then @n n ≔ n + 1 end"), "--exhaust --memory 1", "filled their memory"),
        (counter("", "event e where @g n < 2 ^ 80 then @n n ≔ 1024 ∗ n end"), "--exhaust", "cannot be listed"),
    ];
    for (model, flags, reason) in table {
        let report = explore(&model, &format!("--deadlock off {flags}"));
        assert_eq!(report["result"], "bounded", "{model}");
        assert!(report["instances"][0]["limits"][0].as_str().unwrap().contains(reason), "{report}");
    }
}

#[test]
fn any_number_of_threads_gives_the_same_report() {
    let model = SHELF.replace("limit ∈ 1‥2", "limit = 12").replace("@room card(held) ≤ limit", "@room card(held) < 9");
    let reports = ["1", "2", "5"].map(|jobs| explore(&model, &format!("--size ITEM=14 --jobs {jobs}")));
    assert_eq!(events(&reports[0]), ["put"; 9].join(" "));
    assert!(reports[0] == reports[1] && reports[0] == reports[2]);
}

#[test]
fn a_deep_fault_is_found_by_a_walk_and_shrunk() {
    let model = "machine m variables n noise invariants @n n ∈ 0‥59 @noise noise ⊆ 1‥40 events
      event INITIALISATION then @all n, noise ≔ 0, ∅ end
      event up then @n n ≔ n + 1 end
      event hiss any i where @i i ∈ 1‥40 then @noise noise ≔ noise ∪ {i} end end";
    assert_eq!(events(&explore(model, "--effort 0.05")), ["up"; 60].join(" "));
}

#[test]
fn a_fault_that_needs_a_dense_constant_is_found() {
    let model = "context c sets NODE constants edge axioms @edge edge ∈ NODE ↔ NODE @plain edge ∩ id = ∅ end
      machine m sees c variables used invariants @used used ⊆ edge @few finite(used) ∧ card(used) < 6 events
        event INITIALISATION then @used used ≔ ∅ end
        event use any e where @e e ∈ edge then @used used ≔ used ∪ {e} end end";
    assert_eq!(events(&explore(model, "--deadlock off")), ["use"; 6].join(" "));
}

#[test]
fn a_deadlock_follows_the_settings() {
    let folder = Folder::of(COUNTDOWN);
    assert!(folder.run("explore p countdown").exits(1).out.contains("fault: no event is enabled"));
    assert!(
        folder.run("explore p countdown --deadlock report").exits(0).out.contains("not required: no event is enabled")
    );
    assert!(!folder.run("explore p countdown --deadlock off").exits(0).out.contains("enabled"));
    for (condition, status) in [("n = 0", 0), ("n = 1", 1)] {
        folder.write("p/maquette.toml", format!("[machines.countdown]\nstops-when = '{condition}'").as_bytes());
        folder.run("explore p countdown").exits(status);
    }
    let report =
        Folder::with(&[("p/countdown.bum", COUNTDOWN_XML)]).run("explore p countdown --format json").exits(0).json();
    assert_eq!(
        (&report["result"], report["deadlock"]["steps"].as_array().map(Vec::len)),
        (&json!("complete"), Some(11))
    );
}

#[test]
fn a_cycle_breaks_a_property_only_if_it_is_fair() {
    let model = |fairness: &str, claim: &str| {
        format!(
            "machine m variables lit done invariants @lit lit ∈ BOOL @done done ⊆ 1‥2 events
               event INITIALISATION then @all lit, done ≔ FALSE, ∅ end
               event blink then @lit lit ≔ bool(lit = FALSE) end
               event finish any p where @p p ∈ 1‥2 @lit lit = TRUE then @done done ≔ done ∪ {{p}} end
             {fairness} property @p {claim} end end"
        )
    };
    let table = [
        ("", "eventually lit = TRUE", Some("")),
        ("weak fairness blink", "always eventually lit = TRUE", None),
        ("weak fairness blink", "eventually always lit = TRUE", Some("blink blink")),
        ("weak fairness blink weak fairness finish", "eventually done ≠ ∅", Some("blink blink")),
        ("weak fairness blink strong fairness finish", "eventually done ≠ ∅", None),
        (
            "weak fairness blink strong fairness finish",
            "eventually done = 1‥2",
            Some("blink finish blink blink finish"),
        ),
        ("weak fairness blink strong fairness finish(p)", "any q where @q q ∈ 1‥2 eventually q ∈ done", None),
        ("weak fairness finish", "whenever lit = TRUE eventually done ≠ ∅", Some("blink blink blink")),
    ];
    for (fairness, claim, steps) in table {
        let report = explore(&model(fairness, claim), "");
        assert_eq!((report["result"] == "fault").then(|| events(&report)).as_deref(), steps, "{fairness} {claim}");
        assert_eq!(report["trace"]["cycle"].is_u64(), steps.is_some());
    }
}

#[test]
fn the_report_names_idle_events_and_draws_a_small_graph() {
    let folder = Folder::of(SHELF);
    let out = folder.run("explore p m --size ITEM=1 --let limit=1 --dot graph.dot").exits(0).out;
    let expected = "complete: 2 states, 3 transitions\n  set       ITEM = {ITEM#1}\n  constant  limit = 1\n  Never occurred: never\n";
    assert!(out.starts_with(expected), "{out}");
    let drawing = fs::read_to_string(folder.0.path().join("graph.dot")).unwrap();
    assert!(
        drawing.contains("0 [label=\"held = ∅\\l\", peripheries=2];")
            && drawing.contains("1 -> 0 [label=\"take(item = ITEM#1)\"];"),
        "{drawing}"
    );
}

#[test]
fn a_bad_instance_is_refused() {
    let table = [
        ("p n", "there is no machine `n`"),
        ("p c", "there is no machine `c`"),
        ("p m --size ITEMS=2", "sees no carrier set `ITEMS`"),
        ("p m --size ITEM=0", "a size from 1"),
        ("p m --size ITEM=1 --size ITEM=2", "two sizes"),
        ("p m --let held=∅", "sees no constant `held`"),
        ("p m --let limit=card(held)", "cannot depend on a variable"),
        ("p m --let limit=TRUE", "--let"),
        ("p m --let limit=3", "`limit ∈ 1 ‥ 2` is false"),
    ];
    for (arguments, message) in table {
        Folder::of(SHELF).run(&format!("explore {arguments}")).exits(2).says(message);
    }
}

/// The explorer does not use the generator of obligations, so this is a second opinion on it.
#[test]
fn no_proved_example_has_a_fault() {
    let (examples, mut unsearched) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples"), Vec::new());
    for example in fs::read_dir(&examples).unwrap().map(|entry| entry.unwrap().path()) {
        let project = maquette_project::Project::open(&example, &Default::default()).project.unwrap();
        for machine in project.components().iter().filter(|it| it.as_machine().is_some()) {
            let out = run_in(&example, &format!("explore . {} --effort 0.02", machine.name())).exits(0).out;
            assert!(!out.contains("A bug in maquette"), "{}: {out}", machine.name());
            unsearched.extend((!out.contains("No fault in")).then(|| machine.name().to_owned()));
        }
    }
    // One of its variables starts as an infinite function.
    assert_eq!(unsearched, ["buffered"]);
}
