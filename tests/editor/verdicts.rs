//! Errors and verdicts, as the text changes.

use serde_json::{Value, json};

use super::client::Editor;
use super::{GARAGE, SCRIPT, SETTINGS};

const MODEL: &str = "p/garage.eventb";

fn marks(verdicts: &Value) -> Vec<String> {
    let shown = |it: &Value| format!("{} {}", it["line"].as_u64().unwrap() + 1, it["state"].as_str().unwrap());
    verdicts["marks"].as_array().unwrap().iter().map(shown).collect()
}

#[test]
fn verdicts_follow_the_unsaved_text_and_stand_at_their_formulas() {
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS]);
    assert_eq!(marks(&editor.settle(MODEL)), ["6 open", "13 refuted", "15 proved", "17 refuted"]);
    let [open, refuted, echo] = &editor.diagnostics(MODEL)[..] else { panic!("{:?}", editor.diagnostics(MODEL)) };
    assert!(
        open.starts_with("6 warning root/THM is open: the prover is too weak") && open.contains("\nWrite a script"),
        "{open}"
    );
    assert!(refuted.starts_with("13 error enter/bay/INV is refuted: the model is wrong\n"), "{refuted}");
    assert!(
        refuted.contains("3. enter(car = CAR#2, spot = 1)") && echo.starts_with("17 note enter/bay/INV"),
        "{refuted}"
    );

    editor.replace(MODEL, "1 ‥ capacity\n    then", "(1 ‥ capacity) ∖ ran(bay)\n    then");
    assert_eq!(marks(&editor.settle(MODEL)), ["6 open", "13 proved", "15 proved", "17 proved"]);
    // The proof that is remembered needs the guard.
    editor.replace(MODEL, " ∖ ran(bay)", "");
    assert_eq!(editor.settle(MODEL)["counts"]["refuted"], 1);
    assert_eq!(editor.folder.report(MODEL), GARAGE);
}

#[test]
fn an_error_costs_only_the_verdicts_that_rest_on_it() {
    let refinement = "machine lower refines garage sees site variables bay events event INITIALISATION extends INITIALISATION end event enter extends enter end end";
    let mut editor = Editor::with(&[(MODEL, GARAGE), ("p/lower.eventb", refinement), SETTINGS]);
    editor.replace(MODEL, "dom(bay)", "dom(bay");
    let verdicts = editor.settle(MODEL);
    assert_eq!((marks(&verdicts), &verdicts["counts"]["skipped"]), (vec!["6 open".into()], &json!(2)));
    assert!(editor.diagnostics(MODEL)[0].starts_with("20 error expected `)`"), "{:?}", editor.diagnostics(MODEL));
    assert_eq!(
        editor.diagnostics("p/lower.eventb"),
        ["1 note `lower` is not proved: it refines `garage`, which is skipped"]
    );
    assert_eq!(editor.focus(MODEL, "@sp¦ot"), "garage has no verdicts: it has errors");
    assert!(
        editor.ask_at("textDocument/hover", MODEL, "≔ sp¦ot")["contents"]["value"]
            .as_str()
            .unwrap()
            .ends_with("spot ∈ ℤ")
    );
}

#[test]
fn a_file_that_changes_on_disk_is_read_again() {
    let mut editor = Editor::with(&[(MODEL, GARAGE), SETTINGS]);
    assert_eq!(editor.settle(MODEL)["counts"]["open"], 1);
    editor.folder.write("p/site.proof", SCRIPT.as_bytes());
    editor.until(|it| it["params"]["counts"]["done"] == true && it["params"]["counts"]["open"] == 0);
    std::fs::remove_file(editor.folder.0.path().join("p/site.proof")).unwrap();
    editor.until(|it| it["params"]["counts"]["open"] == 1);
}

#[test]
fn the_goal_is_that_of_the_branch_at_the_cursor() {
    let (file, model) =
        ("p/c.proof", "context c constants n axioms @n n ∈ ℕ theorem @t ∀k·k ∈ ℕ ⇒ k + n ≥ 0 ∧ k + 1 > 0 end");
    let script =
        "proof t/THM\n  intro k, @k\n  split\n  - have n ≥ 0 as @sign by\n      arith\n    auto\n  - witness 1\nend\n";
    let mut editor = Editor::with(&[(file, script), ("p/c.eventb", model)]);
    let last_line = |text: String| text.lines().last().unwrap().to_owned();
    for (cursor, goal) in [
        ("¦intro", "⊢ ∀k · k ∈ ℕ ⇒ k + n ≥ 0 ∧ k + 1 > 0"),
        ("@k¦", "⊢ k + n ≥ 0 ∧ k + 1 > 0"),
        ("- ¦have", "⊢ k + n ≥ 0"),
        ("¦arith", "⊢ n ≥ 0"),
        ("¦auto", "⊢ k + n ≥ 0"),
        ("auto¦", "No goal of t/THM is left here"),
        ("¦- witness", "⊢ k + 1 > 0"),
    ] {
        assert_eq!(last_line(editor.focus(file, cursor)), goal, "{cursor}");
    }
    assert_eq!(editor.focus(file, "split¦").matches("of 2 of t/THM").count(), 2);
    assert!(editor.focus(file, "¦auto").contains("@n n ∈ ℕ\n@k k ∈ ℕ\n@sign n ≥ 0\n"));
    let failed = editor.focus(file, "witness 1¦");
    assert!(failed.starts_with("Line 7 fails") && failed.ends_with("⊢ k + 1 > 0"), "{failed}");
    editor.replace(file, "  split", "  have k +\n  split");
    assert!(editor.focus(file, "k +¦").ends_with("⊢ k + n ≥ 0 ∧ k + 1 > 0"));
}

#[test]
fn a_trace_below_its_project_is_replayed_as_it_is_typed() {
    let (file, trace) = ("p/runs/a.trace", "maquette trace 1\nmachine garage\nstep INITIALISATION\nstep enter\n");
    let mut editor = Editor::with(&[(file, trace), (MODEL, GARAGE), SETTINGS]);
    editor.settle(file);
    assert!(editor.focus(file, "¦step").starts_with("replayed: 2 steps"));
    editor.replace(file, "enter\n", "enter\ncheck bay = ∅\n");
    editor.settle(file);
    assert!(
        matches!(&editor.diagnostics(file)[..], [only] if only.starts_with("5 ")),
        "{:?}",
        editor.diagnostics(file)
    );
}

#[cfg(unix)]
#[test]
fn no_solver_is_run_whatever_the_settings_say() {
    use std::os::unix::fs::PermissionsExt;
    let settings = "smt = 'trust'\nsolver = './z3'\n";
    let files = [
        (MODEL, GARAGE),
        ("p/maquette.toml", settings),
        ("p/z3", "#!/bin/sh\ntouch \"$0.ran\"\n"),
        ("p/site.proof", "proof */THM\n  smt\nend\n"),
    ];
    let mut editor = Editor::with(&files);
    let solver = editor.folder.0.path().join("p/z3");
    std::fs::set_permissions(&solver, PermissionsExt::from_mode(0o755)).unwrap();
    editor.replace(MODEL, "10201 ∗", "10404 ∗");
    editor.settle(MODEL);
    assert!(editor.diagnostics("p/maquette.toml")[0].contains("the editor runs no solver"));
    assert!(!solver.with_extension("ran").exists());
    editor.folder.run("prove p --smt hints");
    assert!(solver.with_extension("ran").exists());
}

#[cfg(unix)]
#[test]
fn no_change_is_missed_behind_a_link_or_an_old_date() {
    let (context, link) = ("lib/c.eventb", "p/c.eventb");
    let text = |value: u8| format!("context c constants k axioms @k k = {value} end");
    let mut editor =
        Editor::with(&[("p/d.eventb", "context d extends c axioms theorem @t k < 6 end"), (context, &text(5))]);
    let (root, uri) = (editor.folder.0.path().to_owned(), editor.uri("p/d.eventb"));
    let proves = |editor: &mut Editor, count: u8, refuted: u8| {
        editor.until(|it| {
            it["params"]["uri"] == uri
                && it["params"]["counts"]["proved"] == count
                && it["params"]["counts"]["refuted"] == refuted
        })
    };
    std::os::unix::fs::symlink(root.join(context), root.join(link)).unwrap();
    proves(&mut editor, 1, 0);
    let date = root.join(context).metadata().unwrap().modified().unwrap();
    editor.folder.write(context, text(7).as_bytes());
    std::fs::File::options().write(true).open(root.join(context)).unwrap().set_modified(date).unwrap();
    proves(&mut editor, 0, 1);
    editor.open(context);
    editor.set(context, text(4));
    proves(&mut editor, 1, 0);
}

#[test]
fn a_text_that_the_project_does_not_read_gets_no_counts() {
    let mut editor = Editor::with(&[("p/copy.evb", GARAGE), (MODEL, GARAGE), SETTINGS]);
    editor.open(MODEL);
    editor.settle(MODEL);
    assert!(editor.diagnostics("p/copy.evb")[0].starts_with("1 warning this file is not read"));
    assert!(
        !editor
            .heard
            .iter()
            .any(|it| it["method"] == "maquette/verdicts" && it["params"]["uri"] == editor.uri("p/copy.evb"))
    );
}
