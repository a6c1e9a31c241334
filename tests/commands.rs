use std::path::Path;
use std::process::Stdio;

use serde_json::json;

use crate::{COUNTDOWN, COUNTDOWN_OBLIGATIONS, Folder, command, run_in};

fn countdown() -> Folder {
    Folder::with(&[("p/countdown.eventb", COUNTDOWN)])
}

#[test]
fn the_example_is_proved_as_the_readme_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let run = run_in(&root, "prove examples/lock").exits(0);
    assert_eq!(run.err, "");
    assert!(include_str!("../README.md").contains(&format!("```text\n{}```", run.out)), "{}", run.out);
}

#[test]
fn check_counts_components() {
    assert_eq!(countdown().run("check p").exits(0).out, "0 contexts and 1 machine: no errors\n");
    let place = json!({"file": "p/countdown.eventb", "line": 1, "column": 9});
    let components = [json!({"name": "countdown", "kind": "machine", "place": place})];
    let expected = json!({"format": 1, "components": components, "diagnostics": []});
    assert_eq!(countdown().run("check p --format json").exits(0).json(), expected);
}

#[test]
fn one_run_reports_every_error() {
    let faulty = COUNTDOWN.replace("n > 0", "m > 0").replace("n ≔ 10", "n ≔ n").replace("@less", "@more");
    let folder = Folder::with(&[("p/countdown.eventb", &faulty)]);
    let run = folder.run("check p").exits(2);
    insta::assert_snapshot!(run.err);
    for line in ["prove p", "obligations p --format json"] {
        let other = folder.run(line).exits(2);
        assert_eq!((&*other.out, &other.err), ("", &run.err));
    }
    let report = folder.run("check p --format json").exits(2).json();
    let lines: Vec<_> = report["diagnostics"].as_array().unwrap().iter().map(|d| d["place"]["line"].clone()).collect();
    assert_eq!(lines, [6, 7, 7]);
}

#[test]
fn obligations_as_text() {
    let folder = countdown();
    insta::assert_snapshot!(
        folder.run("obligations p").exits(0).out + &folder.run("obligations p --full").exits(0).out
    );
}

#[test]
fn obligations_as_json() {
    let expected = json!({"format": 1, "obligations": [{
        "component": "countdown", "name": "tick/natural/INV", "kind": "INV", "required": true,
        "place": {"file": "p/countdown.eventb", "line": 7, "column": 9},
        "hypotheses": ["n ∈ ℕ", "n > 0"], "goal": "n − 1 ∈ ℕ",
    }], "diagnostics": [],
    "coverage": {"obligations": 3, "left_out": 2, "deadlock_off": 0, "skipped": 0, "excluded": 0}});
    assert_eq!(countdown().run("obligations p --format json --only */tick").exits(0).json(), expected);
}

#[test]
fn prove_shows_what_is_left_and_how_to_let_a_machine_stop() {
    insta::assert_snapshot!(countdown().run("prove p").exits(1).out);
}

#[test]
fn prove_as_json() {
    let run = countdown().run("prove p --format json --smt off").exits(1);
    let (report, titles) = (run.json(), run.all());
    assert_eq!(titles, COUNTDOWN_OBLIGATIONS);
    let (proved, open) = (&report["obligations"][1], &report["obligations"][2]);
    assert_eq!([&report["format"], &proved["status"], &proved["by"]], [&json!(1), &json!("proved"), &json!("auto")]);
    assert!(proved["millis"].is_f64() && proved.get("reason").is_none());
    assert!(open["status"] == "refuted" && open["counterexample"]["confirmed"] == true && open.get("by").is_none());
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let folder = countdown();
    assert_eq!(folder.run("prove p --jobs 1").exits(1).out, folder.run("prove p --jobs 3").exits(1).out);
}

#[test]
fn only_selects_by_pattern() {
    let folder = countdown();
    let select = |flags| folder.run(&format!("obligations p --format json {flags}")).exits(0).all();
    let [start, tick, dead] = COUNTDOWN_OBLIGATIONS;
    assert_eq!(select("--only countdown"), [start, tick, dead]);
    assert_eq!(select("--only */INV"), [start, tick]);
    assert_eq!(select("--only countdown/DEAD --only countdown/t?ck"), [tick, dead]);
    folder.run("prove p --only */INV").exits(0);
    folder.run("prove p --only */INV --only count").exits(2).says("no obligation matches `count`");
}

#[test]
fn bad_usage_is_explained() {
    let folder = countdown();
    for (line, message) in [
        ("prove", "<PROJECT>"),
        ("prove p --smt always", "`off`, `hints` or `trust`"),
        ("prove p --effort 0", "expected a positive number"),
        ("prove p --effort -1", "expected a positive number"),
        ("prove p --effort NaN", "expected a positive number"),
        ("prove p --jobs 0", "expected a positive whole number"),
        ("prove p --deadlock yes", "expected `require`, `report` or `off`"),
        ("prove p --format xml", "text, json"),
    ] {
        folder.run(line).exits(2).says(message);
    }
}

#[test]
fn a_closed_pipe_leaves_the_exit_status_alone() {
    let folder = countdown();
    for (line, status) in [("obligations p --format json", 0), ("prove p", 1), ("check absent", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command(folder.0.path(), line);
        command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(status), "{line}");
    }
}

#[test]
fn deep_and_wide_formulas_are_handled() {
    let deep = format!("{}0{}", "f(".repeat(300), ")".repeat(300));
    let wide = (1..300).map(|n| format!("f({n}) = 0")).collect::<Vec<_>>().join(" ∧ ");
    let model = format!("context c constants f axioms @f f ∈ ℤ → ℤ @deep {deep} = 0 @wide {wide} end");
    let run = Folder::with(&[("c.eventb", &model)]).run("obligations c.eventb --format json").exits(0);
    assert_eq!(run.all(), ["c/deep/WD", "c/wide/WD"]);
}
