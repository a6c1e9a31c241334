//! `maquette suggest`

use std::fs;

use serde_json::{Value, json};

use crate::Folder;

/// `@safe` needs the free desks to be empty.
pub const DESKS: &str = "context people sets PERSON DESK end
machine m sees people
variables seat free
invariants
  @seat seat ∈ PERSON ↔ DESK // who sits where
  @free free ⊆ DESK
  @safe ∀p, q, d · p ↦ d ∈ seat ∧ q ↦ d ∈ seat ⇒ p = q

events
  event INITIALISATION then @start seat, free ≔ ∅, DESK end
  event sit any p d where @p p ∈ PERSON @d d ∈ free then @a seat, free ≔ seat ∪ {p ↦ d}, free ∖ {d} end
  event rise any p d where @s p ↦ d ∈ seat then @a seat, free ≔ seat ∖ {p ↦ d}, free ∪ {d} end
end
";

const EMPTY_DESKS: &str = "free ∩ ran(seat) = ∅";

/// The total is kept, though nothing says so.
const PURSES: &str = "context c constants total axioms @t total ∈ ℕ end
machine m sees c variables left right air
invariants @l left ∈ ℕ @r right ∈ ℕ @a air ∈ ℕ @safe right ≤ total
events
  event INITIALISATION then @s left, right, air ≔ total, 0, 0 end
  event throw any k where @k k ∈ 1 ‥ left then @a left, air ≔ left − k, air + k end
  event catch where @g air > 0 then @a right, air ≔ right + 1, air − 1 end
end";

const GLUE: &str = "machine a variables on invariants @t on ∈ BOOL
events event INITIALISATION then @s on ≔ FALSE end
  event start where @g on = FALSE then @a on ≔ TRUE end
  event stop where @g on = TRUE then @a on ≔ FALSE end end
machine m refines a variables level invariants @t2 level ∈ 0 ‥ 3
events event INITIALISATION then @s level ≔ 0 end
  event start refines start where @g level = 0 then @a level :∈ 1 ‥ 3 end
  event stop refines stop where @g level > 0 then @a level ≔ 0 end end";

const MAXIMUM: &str = "context c constants n a axioms @n n ∈ ℕ1 @a a ∈ 1 ‥ n → ℤ end
machine m sees c variables i best
invariants @i i ∈ ℤ @b best ∈ ℤ @safe i = n ⇒ (∀k · k ∈ 1 ‥ n ⇒ a(k) ≤ best)
events
  event INITIALISATION then @s i, best ≔ 1, a(1) end
  event keep where @more i < n @less a(i + 1) ≤ best then @a i ≔ i + 1 end
  event take where @more i < n @more2 a(i + 1) > best then @a i, best ≔ i + 1, a(i + 1) end
end";

const JURY: &str = "context c sets JUROR VERDICT constants Majority
axioms @m Majority ⊆ ℙ(JUROR) @meet ∀A, B · A ∈ Majority ∧ B ∈ Majority ⇒ A ∩ B ≠ ∅ end
machine m sees c variables said given
invariants @s said ∈ JUROR ↔ VERDICT @g given ⊆ VERDICT @safe ∀v, w · v ∈ given ∧ w ∈ given ⇒ v = w
events
  event INITIALISATION then @s said, given ≔ ∅, ∅ end
  event say any j v where @j j ∉ dom(said) @v v ∈ VERDICT then @a said ≔ said ∪ {j ↦ v} end
  event give any v A where @A A ∈ Majority @all ∀j · j ∈ A ⇒ j ↦ v ∈ said then @a given ≔ given ∪ {v} end
end";

/// No counterexample is infinite, so only a guess leads to `finite`.
const BASKET: &str = "context c sets ITEM end
machine m sees c variables basket invariants @b basket ⊆ ITEM
events
  event INITIALISATION then @s basket ≔ ∅ end
  event add any x where @x x ∈ ITEM @room card(basket) < 9 then @a basket ≔ basket ∪ {x} end
end";

/// `@cheap` is well defined only if `price` is a function on the stock, and is the first to type it.
const PRICES: &str = "context c sets ITEM end
machine m sees c variables stock price
invariants
  @stock stock ⊆ ITEM
  @cheap ∀x · x ∈ stock ⇒ price(x) ≤ 9
events
  event INITIALISATION then @s stock, price ≔ ∅, ∅ end
  event add any x p where @x x ∉ stock @p p ∈ 0 ‥ 9 then @a stock, price ≔ stock ∪ {x}, price ∪ {x ↦ p} end
end";

fn suggested(folder: &Folder, flags: &str, status: i32) -> Value {
    folder.run(&format!("suggest p m --format json {flags}")).exits(status).json()
}

fn formulas(report: &Value) -> Vec<&str> {
    report["invariants"].as_array().unwrap().iter().map(|it| it["formula"].as_str().unwrap()).collect()
}

#[test]
fn the_report_says_what_needs_each_invariant() {
    let folder = Folder::of(DESKS);
    let invariant = json!({"label": "inv1", "formula": EMPTY_DESKS, "before": null, "needed_by": ["sit/safe/INV"]});
    let expected = json!({
        "format": 1, "invariants": [invariant], "trace": null, "settled": ["sit/safe/INV"], "left": [], "interrupted": false
    });
    assert_eq!(suggested(&folder, "--deadlock off", 0), expected);
    folder.run("suggest p m --deadlock off --ascii").exits(0).prints("@inv1 free /\\ ran(seat) = {}");
    folder.run("prove p --deadlock off").exits(1).prints("`maquette suggest PROJECT m` looks for invariants");
    assert_eq!(folder.text("p/model.eventb"), DESKS);
}

#[test]
fn what_is_written_is_enough_and_none_of_it_is_redundant() {
    for model in [DESKS, PURSES, GLUE, MAXIMUM, JURY, BASKET, PRICES] {
        let folder = Folder::of(model);
        let report = suggested(&folder, "--deadlock off --write", 0);
        folder.run("prove p --deadlock off --no-cache").exits(0);
        folder.run("suggest p m --deadlock off").exits(0).prints("Every obligation of m is proved already.");
        let written = folder.text("p/model.eventb");
        assert!((1..=3).contains(&formulas(&report).len()), "{written}");
        for formula in formulas(&report) {
            let without = Folder::of(&written.replacen(&format!(" {formula}\n"), " ⊤\n", 1));
            assert_ne!(without.run("prove p --deadlock off").status, 0, "{formula} in {written}");
        }
    }
}

#[test]
fn invariants_are_in_the_usual_forms() {
    let cases = [
        (GLUE, "on = TRUE ⇔ level ≠ 0"),
        (BASKET, "finite(basket)"),
        (PRICES, "price ∈ stock → ℤ"),
        (JURY, "∀v · v ∈ given ⇒ (∃A · A ∈ Majority ∧ (∀j · j ∈ A ⇒ j ↦ v ∈ said))"),
        (MAXIMUM, "∀k · k ≤ i ∧ k ∈ 1 ‥ n ⇒ a(k) ≤ best"),
        (PURSES, "air + left + right = total"),
    ];
    for (model, expected) in cases {
        let report = suggested(&Folder::of(model), "--deadlock off", 0);
        assert!(formulas(&report).contains(&expected), "{report:#}");
    }
    assert_eq!(suggested(&Folder::of(PRICES), "--deadlock off", 0)["invariants"][0]["before"], "cheap");
}

#[test]
fn an_invariant_can_go_in_front_of_the_first() {
    let folder = Folder::of(
        "machine m variables n invariants @half 8 ÷ n ≥ 0 events event INITIALISATION then @s n ≔ 1 end end",
    );
    assert_eq!(folder.run("prove p --deadlock off --format json").json()["obligations"][0]["cause"], "invariant");
    assert_eq!(suggested(&folder, "--deadlock off --write", 0)["invariants"][0]["before"], "half");
    folder.run("prove p --deadlock off").exits(0);
}

#[test]
fn every_kind_of_predicate_in_the_model_can_be_a_part() {
    let guards = "@f finite(seat[{p}]) @o p ≠ owner @s seat ⊂ PERSON × DESK @parts partition(free, {d}, free ∖ {d})
        @iff (p ∈ dom(seat) ⇔ ¬(seat[{p}] = ∅)) @b bool(d ∈ free) = TRUE @l (λx · x ∈ free ∣ p)(d) = p @d";
    let model = DESKS.replace("@d d ∈ free", &format!("@in d ∈ free {guards} d ∈ DESK")).replace(
        "DESK end\nmachine",
        "DESK constants owner axioms @owner owner ∈ PERSON @few finite(DESK) end\nmachine",
    );
    assert_eq!(formulas(&suggested(&Folder::of(&model), "--deadlock off", 0)), [EMPTY_DESKS]);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let folder = Folder::of(JURY);
    assert_eq!(suggested(&folder, "--deadlock off -j 1", 0), suggested(&folder, "--deadlock off -j 5", 0));
}

#[test]
fn freedom_from_deadlock_gets_its_invariants_if_it_is_required() {
    let folder = Folder::of(DESKS);
    assert_eq!(suggested(&folder, "--deadlock report", 0)["settled"], json!(["sit/safe/INV"]));
    assert_eq!(suggested(&folder, "--write", 0)["settled"], json!(["sit/safe/INV", "DEAD"]));
    folder.run("prove p").exits(0);
}

#[test]
fn a_deadlock_has_its_trace_and_does_not_stop_the_search() {
    let report = suggested(&Folder::of(PURSES), "", 1);
    assert!(report["trace"].is_object() && !formulas(&report).is_empty());
    assert_eq!((&report["settled"], &report["left"]), (&json!(["catch/safe/INV"]), &json!(["DEAD"])));
}

#[test]
fn a_wrong_machine_gets_a_trace_and_no_invariant() {
    let wrong = DESKS.replace("@d d ∈ free", "@d d ∈ DESK");
    let folder = Folder::of(&wrong);
    let report = suggested(&folder, "--write", 1);
    assert!(formulas(&report).is_empty());
    assert_eq!(report["trace"]["steps"].as_array().unwrap().len(), 3);
    folder.run("suggest p m").exits(1).prints("No invariant can mend m.").prints("sit/safe/INV: a run makes it false");
    assert_eq!(folder.text("p/model.eventb"), wrong);
}

#[test]
fn a_partial_result_says_what_is_left() {
    // The counter breaks its bound, but much later than any search goes.
    let model = DESKS
        .replace("seat free\n", "seat free n\n")
        .replace("\n\nevents", " @n n ∈ 0 ‥ 1000000\nevents event tick then @t n ≔ n + 1 end")
        .replace("@start", "@n n ≔ 0 @start");
    let folder = Folder::of(&model);
    let report = suggested(&folder, "--deadlock off --effort 0.1 --write", 1);
    assert_eq!(formulas(&report), [EMPTY_DESKS]);
    assert_eq!((&report["settled"], &report["left"]), (&json!(["sit/safe/INV"]), &json!(["tick/n/INV"])));
    Folder::of(&model)
        .run("suggest p m --deadlock off --effort 0.1")
        .exits(1)
        .prints("may be false if what is left is");
    assert_eq!(folder.run("prove p --deadlock off --format json").undischarged(), ["m/tick/n/INV"]);
}

#[test]
fn new_names_clash_with_nothing() {
    let model = JURY.replace("event say", "event inv1").replace("@meet", "@inv2").replace("given", "j");
    let model = model.replace("any j v", "any x v").replace("@j j ∉", "@j x ∉").replace("{j ↦ v}", "{x ↦ v}");
    let folder = Folder::of(&model);
    let report = suggested(&folder, "--deadlock off --write", 0);
    assert_eq!(report["invariants"][0]["label"], "inv3");
    assert!(formulas(&report).iter().all(|it| !it.contains("∀j")), "{report:#}");
    folder.run("prove p --deadlock off").exits(0);
}

#[test]
fn writing_leaves_every_other_byte_alone() {
    let expected = DESKS.replace("p = q\n", &format!("p = q\n  @inv1 {EMPTY_DESKS}\n"));
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        let folder = Folder::of("");
        folder.write("p/model.eventb", &encode(DESKS));
        folder.run("suggest p m --deadlock off --write").exits(0).prints("Added to p/model.eventb.");
        assert_eq!(fs::read(folder.0.path().join("p/model.eventb")).unwrap(), encode(&expected));
    }
}

#[test]
fn a_rodin_project_is_written_too() {
    let folder = Folder::of(PRICES);
    folder.run("export rodin p r").exits(0);
    let before = folder.text("r/m.bum");
    folder.run("suggest r m --write").exits(0);
    folder.run("prove r").exits(0);
    let after = folder.text("r/m.bum");
    assert!(after.lines().filter(|line| !line.contains("label=\"inv1\"")).eq(before.lines()));
}

#[test]
fn what_cannot_be_written_is_still_shown() {
    let folder = Folder::of(DESKS);
    let path = folder.0.path().join("p/model.eventb");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let run = folder.run("suggest p m --deadlock off --write").exits(2).prints(EMPTY_DESKS);
    assert!(run.err.contains("the invariants are not added: it is read-only"), "{}", run.err);
    assert_eq!(folder.text("p/model.eventb"), DESKS);
    assert!(folder.run("suggest p people").exits(2).err.contains("there is no machine `people`"));
}

#[test]
fn the_repl_suggests_and_reads_the_machine_again() {
    let folder = Folder::of(DESKS);
    folder.pipe("repl p --deadlock off", "suggest\n").prints(EMPTY_DESKS).prints("needed by sit/safe/INV");
    assert_eq!(folder.text("p/model.eventb"), DESKS);
    folder.pipe("repl p --deadlock off", "suggest m --write\n").prints("Added to p/model.eventb.").prints("Reloaded");
    folder.run("prove p --deadlock off").exits(0);
}

#[test]
fn the_repl_does_not_write_over_a_change_that_it_has_not_read() {
    let (folder, changed) = (Folder::of(DESKS), format!("// new\n{DESKS}"));
    let child = folder.paused("", "m/sit/safe/INV");
    folder.write("p/model.eventb", changed.as_bytes());
    let run = crate::repl::end(child, "suggest --write\n");
    assert!(format!("{}{}", run.out, run.err).contains("the file has changed since it was read"));
    assert_eq!(folder.text("p/model.eventb"), changed);
}

const TWINS: &str = "machine m variables x y invariants @x x ∈ ℕ @y y ∈ 0 ‥ 5
events
  event INITIALISATION then @s x, y ≔ 0, 0 end
  event up where @g x < 5 then @a x, y ≔ x + 1, y + 1 end
  event reset then @a x, y ≔ 0, 0 end
end";

#[test]
fn a_new_label_hides_nothing_from_a_refinement() {
    let refinement = "context c axioms @inv1 1 > 0 end machine r refines m sees c variables x y
        events event INITIALISATION extends INITIALISATION end event up extends up end event reset extends reset end end";
    let folder = Folder::of(&format!("{TWINS}\n{refinement}"));
    assert_eq!(suggested(&folder, "", 0)["invariants"][0]["label"], "inv2");
    folder.run("suggest p r").exits(0).prints("The obligations of its abstractions are not looked at.");
}

#[test]
fn a_part_that_must_follow_the_machine_is_named() {
    let model = TWINS.replace("x y inv", "x y z inv").replace("@x x", "@z z ∈ ℕ @x x").replace("@s x", "@z z ≔ 0 @s x");
    let folder = Folder::of(&model.replace("\nend", " event copy then @a z ≔ y end end"));
    folder.run("decompose p m A=up,reset B=copy").exits(0);
    folder.run("suggest p m").exits(0).prints("@inv1").says("with the invariants, this is an error");
}

#[test]
fn what_prove_would_complain_of_is_shown() {
    let script = "proof up/inv1/INV\n  inst @nothing 1\nend\n";
    Folder::with(&[("p/m.eventb", TWINS), ("p/m.proof", script)]).run("suggest p m").exits(1).says("m.proof:2");
    let model = TWINS.replace("machine m", "context c constants k axioms @a k > 0 @b k < 0 end machine m sees c");
    Folder::of(&model).run("suggest p m").exits(0).says("contradict");
}
