//! A summary says what the run left out.

use serde_json::{Value, json};

use crate::{COUNTDOWN, Folder};

const LIVE: &str = "machine m variables x invariants @x x ∈ 0‥1
event INITIALISATION then @x x ≔ 0 end event e where @g x = 0 then @x x ≔ 1 end
weak fairness e property @p eventually x = 1 by e end end";

fn last_line(folder: &Folder, line: &str) -> String {
    folder.run(line).out.lines().last().unwrap().into()
}

#[test]
fn each_command_counts_the_obligations_that_it_left_out() {
    let folder =
        Folder::with(&[("p/a/m.eventb", COUNTDOWN), ("p/b/c.eventb", "context c axioms theorem @t 1 < 2 end")]);
    let partial = "This run is partial: it leaves out 2 of 3 obligations.";
    for command in ["prove p/a --write-proofs proofs", "verify p/a proofs"] {
        assert_eq!(
            last_line(&folder, &format!("{command} --only */tick")),
            format!("Proved 1 of 1 obligation. {partial}")
        );
    }
    assert_eq!(last_line(&folder, "obligations p/a --only */tick"), partial);
    let out = folder.run("prove p --only */tick").exits(0).out;
    assert!(
        out.contains("== b ==\nNo obligation was attempted. This run is partial: it leaves out 1 of 1 obligation.\n")
    );
    assert!(
        out.ends_with("2 projects: Proved 1 of 1 obligation. This run is partial: it leaves out 3 of 4 obligations.\n")
    );
    let mut shards = ["1/2", "2/2"].map(|shard| last_line(&folder, &format!("prove p/b --shard {shard}")));
    shards.sort();
    let empty = "No obligation was attempted. This run is partial: it leaves out 1 of 1 obligation.";
    assert_eq!(shards, [empty, "Proved 1 of 1 obligation."]);
}

#[test]
fn each_report_says_that_a_run_is_partial() {
    let folder = Folder::of(COUNTDOWN);
    let run = folder.run("prove p --only */tick --format json --junit r.xml --sarif r.sarif --html r.html").exits(0);
    let coverage = json!({"obligations": 3, "left_out": 2, "deadlock_off": 0, "skipped": 0, "excluded": 0});
    assert_eq!(run.json()["coverage"], coverage);
    let sarif: Value = serde_json::from_str(&folder.report("r.sarif")).unwrap();
    assert_eq!(sarif["runs"][0]["properties"]["coverage"], coverage);
    for report in ["r.xml", "r.sarif", "r.html"] {
        assert!(folder.report(report).contains("it leaves out 2 of 3 obligations."), "{report}");
    }
    assert!(folder.report("r.html").contains("<title>Partial: "));
}

#[test]
fn the_summary_names_all_that_qualifies_it() {
    let folder = Folder::with(&[("p/m.eventb", COUNTDOWN), ("p/.c.eventb", ""), ("p/README.txt", "")]);
    let unread = "1 file or folder was skipped. There is 1 warning.";
    let expected = format!("Proved 2 of 2 obligations. DEAD is off for 1 machine. {unread}");
    assert_eq!(last_line(&folder, "prove p --deadlock off"), expected);
    assert_eq!(last_line(&folder, "check p"), unread);
    assert!(last_line(&Folder::of(LIVE), "prove p --only m/e").ends_with(" Temporal properties: 1 unchecked."));
    assert!(last_line(&Folder::of(&LIVE.replace("≔ 1", "≔ 0")), "prove p").ends_with(" Temporal properties: 1 open."));
}

#[test]
fn nothing_to_prove_hides_neither_errors_nor_properties() {
    let folder = Folder::with(&[("p/c.eventb", "context c end"), ("p/c.proof", "proof")]);
    assert!(folder.run("prove p").exits(1).out.contains("\nThe scripts have "));
    let folder = Folder::with(&[("p/a/m.eventb", LIVE), ("p/b/m.eventb", COUNTDOWN)]);
    assert!(folder.run("prove p --only */tick").exits(0).out.contains("m/p       unchecked"));
}

#[test]
fn a_property_does_not_depend_on_a_namesake_of_its_machine() {
    let folder = Folder::of(&format!("context m axioms theorem @t 2 < 1 end {LIVE}"));
    assert_eq!(folder.run("prove p --deadlock off --format json").exits(1).properties(), ["m/p proved"]);
}
