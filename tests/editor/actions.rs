//! What changes a text or makes a file.

use serde_json::json;

use super::client::{Editor, edited};
use super::{GARAGE, SCRIPT, SETTINGS};

const MODEL: &str = "p/garage.eventb";

#[test]
fn a_quick_fix_carries_out_the_mend() {
    let mut editor = Editor::with(&[(MODEL, "")]);
    for (wrong, right) in [
        ("@a ¦cuont > 0", "@a count > 0"),
        ("@a count ¦!= 0", "@a count /= 0"),
        ("@a count ∈ ℕ ¦and count > 0", "@a count ∈ ℕ ∧ count > 0"),
        ("@a count ∈ ℕ @b ¦count – 1 > 0", "@a count ∈ ℕ @b count - 1 > 0"),
        ("@a count ∈ ℕ @b ¦count\u{ad} > 0", "@a count ∈ ℕ @b count > 0"),
        ("@a count ∈ ℕ @b ¦count ≔ 1", "@a count ∈ ℕ @b count = 1"),
        ("@a count ∈ BOOL @b ¦count", "@a count ∈ BOOL @b count = TRUE"),
        ("@a count ∈ ℕ @b {¦count 7→ 1} ≠ ∅", "@a count ∈ ℕ @b {count ↦ 1} ≠ ∅"),
        ("¦a: count ∈ ℕ", "@a: count ∈ ℕ"),
    ] {
        let model = |axioms: &str| format!("context c constants count axioms\n{}\nend", axioms.replace('¦', ""));
        editor.set(MODEL, model(wrong));
        editor.act(MODEL, wrong, "");
        assert_eq!(editor.texts[MODEL], model(right));
    }
}

#[test]
fn a_script_is_started_and_its_steps_are_offered() {
    let script = "p/site.proof";
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS]);
    editor.settle(MODEL);
    editor.act(MODEL, "@ro¦ot", "Start a script for root/THM");
    let shown = editor.until(|it| it["method"] == "window/showDocument");
    assert_eq!(shown["params"]["selection"]["start"], json!({"line": 1, "character": 2}));
    editor.act(script, "  ¦\nend", "witness");
    editor.replace(script, "witness ", "witness 101 ∗ capacity");
    editor.act(script, "¦witness", "auto: closes the goal");
    assert_eq!(editor.texts[script], SCRIPT);
    assert_eq!(editor.settle(script)["counts"]["open"], 0);
}

#[test]
fn a_trace_is_saved_under_a_free_name() {
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS, ("p/garage-enter-bay-INV.trace", "mine")]);
    editor.settle(MODEL);
    editor.act(MODEL, "@sp¦ot", "Save the trace");
    assert_eq!(editor.folder.report("p/garage-enter-bay-INV.trace"), "mine");
    let replayed = editor.folder.run("replay p p/garage-enter-bay-INV-2.trace").exits(1);
    assert!(replayed.out.contains("step 3, enter: invariant @bay"), "{}", replayed.out);
}

#[test]
fn suggested_invariants_go_into_the_unsaved_text() {
    let model = "machine m\nvariables a b\ninvariants\n  @a a ∈ ℕ\n  @b b ∈ ℕ\nevents\n  event INITIALISATION then @x a, b ≔ 0, 0 end
  event up then @x a, b ≔ a + 1, b + 1 end\n  event down where @g a > 0 then @x a, b ≔ a − 1, b − 1 end\nend\n";
    let mut editor = Editor::with(&[(MODEL, "")]);
    editor.set(MODEL, model.into());
    assert_eq!(editor.settle(MODEL)["counts"]["refuted"], 1);
    assert!(editor.diagnostics(MODEL)[0].contains("an invariant seems too weak"));
    editor.act(MODEL, "@b ¦b", "Add the invariants");
    let counts = &editor.settle(MODEL)["counts"];
    assert_eq!(counts["proved"], counts["total"]);
}

#[test]
fn a_rename_reaches_files_that_are_not_open_and_refuses_a_clash() {
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS, ("p/site.proof", SCRIPT)]);
    let rename = |editor: &mut Editor, cursor: &str, name: &str| {
        let mut parameters = editor.at(MODEL, cursor);
        parameters["newName"] = name.into();
        editor.request("textDocument/rename", parameters)
    };
    let refusal = rename(&mut editor, "constants ¦capacity", "spot")["error"].take();
    assert!(
        refusal["code"] == -32803 && refusal["message"].as_str().unwrap().contains("cannot be renamed to `spot`"),
        "{refusal}"
    );
    let edit = rename(&mut editor, "constants ¦capacity", "größe")["result"].take();
    editor.apply(&edit);
    assert_eq!(editor.texts[MODEL], GARAGE.replace("capacity", "größe").replace("@größe", "@capacity"));
    assert_eq!(editor.texts["p/site.proof"], SCRIPT.replace("capacity", "größe"));
    let moved = rename(&mut editor, "sees si¦te", "plot")["result"]["documentChanges"].take();
    assert_eq!(
        moved[1],
        json!({"kind": "rename", "oldUri": editor.uri("p/site.proof"), "newUri": editor.uri("p/plot.proof")})
    );
}

#[test]
fn formatting_keeps_the_line_breaks_of_windows() {
    let mut editor = Editor::with(&[(MODEL, "context c\r\nconstants  k\r\naxioms\r\n@k k∈ℕ\r\nend\r\n")]);
    let edits = editor.ask_at("textDocument/formatting", MODEL, "¦context");
    assert_eq!(edited(&editor.texts[MODEL], &edits), "context c\r\nconstants k\r\naxioms\r\n  @k k ∈ ℕ\r\nend\r\n");
}

#[test]
fn only_finished_operators_of_formulas_turn_into_unicode() {
    let mut editor = Editor::with(&[(MODEL, "")]);
    for (typed, shown) in [
        ("@a-b: !x.x : NAT => ¦", "@a-b: ∀x·x ∈ ℕ ⇒ "),
        ("@a x <= ¦1 & y", "@a x ≤ 1 & y"),
        ("@a x = 1 // a <= b ¦", "@a x = 1 // a <= b "),
    ] {
        let model = |axiom: &str| format!("context c axioms\n@z 1 <= 2\n{}\nend", axiom.replace('¦', ""));
        editor.set(MODEL, model(typed));
        let edits = editor.ask_at("textDocument/onTypeFormatting", MODEL, typed);
        assert_eq!(edited(&editor.texts[MODEL], &edits), model(shown));
    }
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"maquette": {"unicodeAsYouType": false}}}));
    assert_eq!(editor.ask_at("textDocument/onTypeFormatting", MODEL, "<= ¦2"), json!([]));
}
