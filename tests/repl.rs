//! The interactive prover, with piped input.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::{Folder, Run, command};

/// `auto` proves all of it, so that these tests do not depend on what it cannot do.
pub const FACTS: &str = "context c
constants limit
axioms
  @positive limit > 0
  theorem @both ∀x · x > limit ⇒ x > 0 ∧ x ≠ 0
  theorem @above ∃k · k > limit
end
";

const BOTH: &str = "proof both/THM\n  intro x\n  split\n  - arith\n  - auto\nend\n";

impl Folder {
    fn spawn(&self, line: &str) -> Child {
        let mut command = command(self.0.path(), line);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    pub fn pipe(&self, line: &str, input: &str) -> Run {
        end(self.spawn(line), input)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// A prover that has taken the input as far as printing the text, and waits for more.
    pub fn paused(&self, input: &str, text: &str) -> Child {
        let mut child = self.spawn("repl p");
        child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
        let mut lines = BufReader::with_capacity(1, child.stdout.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains(text)));
        child
    }
}

pub fn end(mut child: Child, input: &str) -> Run {
    // It may have ended without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

impl Run {
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "{text:?} is not in\n{}\n{}", self.out, self.err);
        self
    }
}

fn facts() -> Folder {
    Folder::with(&[("p/c.eventb", FACTS)])
}

#[test]
fn it_opens_at_the_first_undischarged_obligation() {
    let folder = Folder::with(&[("p/c.eventb", &FACTS.replace("end", "theorem @wrong limit > 5\nend"))]);
    let run = folder.pipe("repl p", "list\n").exits(0).prints("c/wrong/THM\np/c.eventb:7");
    run.prints("@positive limit > 0\n").prints("⊢ limit > 5").prints("3 obligations: 2 auto, 1 ");
    Folder::with(&[("p/c.eventb", "context c axioms @a x end")]).pipe("repl p", "").exits(2);
}

#[test]
fn what_failed_or_was_undone_is_not_saved() {
    let folder = facts();
    let input = "goto both\nintro\nsplt\nhave x > nope\nundo x\ntry ext\ncases x = 1\nundo\nsplit\narith\nauto\nsave\n";
    folder.pipe("repl p", input).exits(0).says("did you mean `split`?").says("`nope` is not declared");
    assert_eq!(folder.text("p/c.proof"), BOTH);
    folder.write("p/c.eventb", FACTS.replace("x ", "y ").as_bytes());
    assert_eq!(folder.run("prove p --format json").exits(0).titles(|o| o["by"] == "script"), ["c/both/THM"]);
}

#[test]
fn a_pasted_script_is_taken_step_by_step() {
    let folder = facts();
    let steps = "  intro y\n  have y > 0 by\n    have limit > 0 by assumption\n    arith\n  split\n  - assumption\n  - contradiction\n    auto\n";
    folder.pipe("repl p", &format!("\u{feff}goto both\n{steps}save").replace('\n', "\r\n")).exits(0);
    assert_eq!(folder.text("p/c.proof"), format!("proof both/THM\n{steps}end\n"));
    folder.pipe("repl p", "goto both\nreplay\n").prints("Proved c/both/THM in 6 steps, as its saved script does");
}

#[test]
fn a_search_with_few_facts_does_not_call_the_goal_false() {
    let run = facts().pipe("repl p", "goto both\nauto only\n").says("with just these facts");
    assert!(!run.err.contains("false"));
}

#[test]
fn a_step_on_all_goals_is_saved_without_dashes() {
    let folder = facts();
    folder.pipe("repl p", "goto both\nintro then split\ncases x = 2\nall auto\nsave\n").exits(0);
    assert_eq!(folder.text("p/c.proof"), "proof both/THM\n  intro x then split\n  cases x = 2\n  all auto\nend\n");
    folder.run("prove p").exits(0);
}

#[test]
fn finished_proofs_survive_quitting_and_killing() {
    let (folder, steps) = (facts(), "goto both\nintro\nsplit\narith\nauto\n");
    let mut child = folder.paused(steps, "Proved c/both/THM");
    child.kill().unwrap();
    child.wait().unwrap();
    folder.pipe("repl p", "quit\n").prints("Recovered 1 unsaved proof: c/both/THM").prints("offered again");
    folder.pipe("repl p", "save\n").exits(0);
    assert_eq!(folder.text("p/c.proof"), BOTH);
    fs::remove_file(folder.0.path().join("p/c.proof")).unwrap();
    for last in ["undo", "discard"] {
        assert!(!folder.pipe("repl p", &format!("{steps}{last}\n")).out.contains("Recovered"));
    }
    folder.pipe("repl p", "save\n").prints("no finished proof");
}

#[test]
fn an_unsaved_proof_outlives_its_obligation_and_is_checked_again() {
    let folder = facts();
    folder.pipe("repl p", "goto above\nwitness limit + 1\narith\n");
    folder.write("p/c.eventb", FACTS.replace("k > limit", "k > limit + 1").as_bytes());
    folder.pipe("repl p", "save\n").says("no longer goes through").prints("no finished proof");
    folder.write("p/c.eventb", FACTS.replace("@above", "@over").as_bytes());
    folder.pipe("repl p", "goto over\nreplay c/above/THM\nsave\n").says("not among").prints("Saved over/THM");
}

#[test]
fn saving_keeps_what_was_written_in_the_meantime() {
    let folder = facts();
    let child = folder.paused("goto both\nintro\nsplit\narith\nauto\n", "Proved");
    let outside = "// new\nproof   above/THM\n  auto  // why\nend\n";
    folder.write("p/c.proof", outside.as_bytes());
    end(child, "save\nundo all\nauto\nsave\n").exits(0);
    assert_eq!(folder.text("p/c.proof"), format!("{outside}\nproof both/THM\n  auto\nend\n"));
}

#[test]
fn a_proof_that_cannot_be_saved_is_kept() {
    let folder = Folder::with(&[("p/c.eventb", FACTS), ("p/c.proof", "/* open\n")]);
    folder.pipe("repl p", "goto both\nauto\nsave\n").exits(2).says("still unsaved").prints("offered again");
    assert_eq!(folder.text("p/c.proof"), "/* open\n");
}

#[test]
fn reloading_replays_the_steps_on_the_new_model() {
    let folder = facts();
    let child = folder.paused("goto both\nintro\nsplit\n", "Goal 2");
    folder.write("p/c.eventb", FACTS.replace("x ≠ 0", "x ≥ 2").as_bytes());
    end(child, "reload\n").prints("Goal 2: ⊢ x ≥ 2").prints("are not kept:\n  intro x\n  split");
    let child = folder.paused("goto above\nwitness limit + 1\n", "⊢ limit + 1");
    folder.write("p/c.eventb", b"context");
    end(child, "reload\narith\n").says("stays as it was").prints("Proved c/above/THM");
}

#[test]
fn reloading_skips_a_faulty_component_unless_its_proof_is_begun() {
    let folder = Folder::with(&[("p/c.eventb", FACTS), ("p/d.eventb", "context d end")]);
    let child = folder.paused("goto above\nwitness limit + 1\n", "⊢ limit + 1");
    folder.write("p/c.eventb", FACTS.replace("limit > 0", "limit >").as_bytes());
    let run = end(child, "reload\narith\nreload\n").exits(2).says("is begun").prints("Proved c/above/THM");
    run.prints("Reloaded 0 obligations, without 1 skipped component").prints("will be offered again");
}

#[test]
fn a_broken_script_is_mended_from_where_it_fails() {
    let folder = Folder::with(&[("p/c.eventb", FACTS), ("p/c.proof", &BOTH.replace("arith", "apply @gone"))]);
    folder.pipe("repl p", "replay\narith\nredo all\nsave\n").prints("Its script is broken").says("`@gone`");
    assert_eq!(folder.text("p/c.proof"), BOTH);
}

#[test]
fn it_answers_questions_about_the_goal() {
    let input =
        "goto both\nintro\nsplit\narith\ntree\nhint\nshow x\nsearch limit > _\nsearch card(_ \\/ _)\nhelp cases\n";
    let run = facts().pipe("repl p", input).prints("- arith   ⊢ x > 0\n- OPEN   ⊢ x ≠ 0").prints("auto   closes");
    run.prints("x ⦂ ℤ").prints("Hypotheses\n  @positive limit > 0\n>").prints("card_union").prints("Example: cases");
}
