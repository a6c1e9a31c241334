//! `--smt`, with shell scripts for solvers, and with real ones under `--ignored`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use crate::Folder;

/// `easy` is proved with no solver. `hard` is true, but no search proves it.
const HARD: &str = "context c axioms
  theorem @easy 1 < 2
  theorem @hard ∀x, y, z·x > 0 ∧ y > 0 ∧ z > 0 ⇒ x ∗ x ∗ x + y ∗ y ∗ y ≠ z ∗ z ∗ z
end";

fn with_solver(model: &str, script: &str) -> Folder {
    let folder = Folder::with(&[
        ("p/c.eventb", model),
        ("p/maquette.toml", "solver = './solver'\nsolver-seconds = 2\neffort = 0.02"),
        ("p/solver", &format!("#!/bin/sh\n{script}\n")),
    ]);
    fs::set_permissions(folder.0.path().join("p/solver"), Permissions::from_mode(0o755)).unwrap();
    folder
}

#[test]
fn a_solvers_word_is_trusted_only_on_request_and_never_proved() {
    let folder = with_solver(HARD, "echo unsat; echo '()'");
    for (mode, status, verdict) in [("off", 1, "open"), ("hints", 1, "open"), ("trust", 0, "trusted")] {
        let json = folder.run(&format!("prove p --format json --smt {mode}")).exits(status).json();
        assert_eq!(json["obligations"][0]["status"], "proved");
        assert_eq!(json["obligations"][1]["status"], verdict);
    }
}

#[test]
fn a_failing_solver_costs_one_obligation() {
    for (script, reason) in [
        ("echo sat", "found no proof"),
        ("exit 3", "crashed"),
        ("echo unsat; echo '()'; kill -9 $$", "crashed"),
        ("true", "makes no sense"),
        ("echo unsat", "makes no sense"),
        ("echo unsat; echo '(h99)'", "makes no sense"),
        ("echo '(error \"line 1\")'; echo unsat; echo '()'", "makes no sense"),
        ("yes unsat", "makes no sense"),
    ] {
        let run = with_solver(HARD, script).run("prove p --format json --smt trust").exits(1);
        assert_eq!(run.undischarged(), ["c/hard/THM"]);
        assert!(run.json()["obligations"][1]["reason"].as_str().unwrap().contains(reason), "{script}: {}", run.out);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_hanging_solver_is_stopped_with_its_children() {
    let folder = with_solver(HARD, "sleep 600 & echo $! > child; wait");
    assert!(folder.run("prove p --smt trust").exits(1).out.contains("the solver was stopped by the clock"));
    let child = fs::read_to_string(folder.0.path().join("child")).unwrap();
    // One that is dead may not have been reaped yet.
    let state = fs::read_to_string(format!("/proc/{}/stat", child.trim())).unwrap_or_default();
    assert!(!state.contains(") S "), "{state}");
}

#[test]
#[cfg(not(feature = "z3"))]
fn a_missing_solver_is_an_error_only_where_it_is_needed() {
    let folder = Folder::with(&[("p/c.eventb", HARD), ("p/maquette.toml", "smt = 'hints'")]);
    let run = |line| crate::command(folder.0.path(), line).env("PATH", folder.0.path()).output().unwrap();
    let output = run("prove p");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot find the SMT solver `z3` or `cvc5`"));
    assert!(run("obligations p --format smtlib").status.success());
}

#[test]
fn settings_alone_cannot_run_a_program() {
    let folder = with_solver(HARD, "touch ran");
    folder.write("p/maquette.toml", b"smt = 'trust'\nsolver = './solver'");
    folder.run("prove p").exits(2).says("only if `--smt` is on the command line");
    assert!(!folder.0.path().join("ran").exists());
}

#[test]
fn queries_are_exported_with_names_of_their_own() {
    let model = "context c sets Int constants assert h0 é axioms @a assert ∈ Int @b h0 > é theorem @t é < h0 end";
    let folder = Folder::with(&[("p/c.eventb", model)]);
    let out = folder.run("obligations p --format smtlib").exits(0).out;
    assert!(out.starts_with("; \"c/t/THM\"\n") && out.ends_with("(assert (not (< x_1 h0_0)))\n(check-sat)\n"), "{out}");
    folder.run("prove p --format smtlib").exits(2).says("only for `maquette obligations`");
}

/// A short chain of facts leads to the goal, among so many others that a small effort does not find it.
fn haystack() -> String {
    let constants: String = (0..300).map(|n| format!(" k{n}")).collect();
    let links: String = (0..8).map(|n| format!("@a{n} k{n} < k{}\n", n + 1)).collect();
    let hay: String = (9..300).map(|n| format!("@b{n} k{n} > k0 ∨ k{n} < k8\n")).collect();
    format!("context c constants{constants} axioms\n{hay}{links}theorem @far k0 < k8 end")
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn hints_give_a_script_that_needs_no_solver() {
    for solver in ["z3", "cvc5"] {
        let settings = format!("solver = '{solver}'\neffort = 0.002");
        let folder = Folder::with(&[("p/c.eventb", &haystack()), ("p/maquette.toml", &settings)]);
        folder.run("prove p").exits(1);
        let err = folder.run("prove p --smt hints").exits(0).err;
        folder.write("p/c.proof", err.split_once("replays with no solver:\n").unwrap().1.as_bytes());
        assert_eq!(folder.run("prove p --format json").exits(0).json()["obligations"][0]["by"], "script");
    }
}

#[test]
fn the_tactic_follows_the_mode() {
    let folder = with_solver(HARD, "echo unsat; echo '()'");
    folder.write("p/c.proof", b"proof hard/THM\n  intro x, y, z\n  cases x = y\n  all smt\nend\n");
    folder.run("prove p").exits(1).says("`smt` needs `--smt hints` or `--smt trust`");
    folder.run("prove p --smt hints").exits(1).says("its hints led to no proof");
    // This solver says that each case follows from no hypothesis at all.
    let json = folder.run("prove p --format json --smt trust").exits(0).json();
    assert_eq!([&json["obligations"][1]["status"], &json["obligations"][1]["by"]], ["trusted", "script"]);
    // Neither the cache nor a file of proofs carries the solver's word.
    folder.run("prove p --smt trust --write-proofs all.proofs").exits(0);
    assert_eq!(folder.run("verify p all.proofs --format json").exits(1).undischarged(), ["c/hard/THM"]);
    folder.run("prove p --smt hints").exits(1);
}

#[test]
fn a_lying_solver_proves_nothing() {
    let model = "context c constants n axioms @n n > 0 theorem @wrong n > 1 end";
    let folder = with_solver(model, "echo unsat; echo '(h0)'");
    for script in ["smt", "have ⊥ by smt\n  auto", "revert n\n  smt", "induct n from 1\n  all smt"] {
        folder.write("p/c.proof", format!("proof wrong/THM\n  {script}\nend\n").as_bytes());
        for mode in ["trust", "hints", "off"] {
            let status = &folder.run(&format!("prove p --format json --smt {mode}")).json()["obligations"][0]["status"];
            assert!(status == "refuted" || status == "trusted" && mode == "trust", "{script}, {mode}: {status}");
        }
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_solvers_model_is_a_candidate() {
    // `w` is wider than the refuter's integers, and its local search cannot solve the equation.
    let model = "context c constants x y z w axioms @x x ∈ 1000‥900000 @y y ∈ ℕ @far z > 100000 ∗ x ∧ w > 100000 ∗ z
      theorem @t 7919 ∗ x ≠ 104729 ∗ y + 1 end";
    for solver in ["z3", "cvc5"] {
        let folder = Folder::with(&[("p/c.eventb", model), ("p/maquette.toml", &format!("solver = '{solver}'"))]);
        let status = |mode| folder.run(&format!("prove p --format json --smt {mode}")).json()["obligations"][0].take();
        assert_eq!([&status("off")["status"], &status("hints")["status"]], ["open", "refuted"]);
    }
}

#[test]
#[ignore = "needs z3"]
fn a_solvers_instances_are_saved_as_steps() {
    let model = "context c constants n f axioms @f f ∈ ℤ → ℤ
      @all ∀x, y·x > 0 ∧ y > 0 ∧ 31 ∗ x + 47 ∗ y = 1030 ⇒ n > f(x) ∧ f(x) > y
      theorem @t n > 0 end";
    let folder = Folder::with(&[("p/c.eventb", model), ("p/maquette.toml", "effort = 0.05")]);
    folder.run("prove p").exits(1);
    let json = folder.run("prove p --smt hints --only c/t --format json").exits(0).json();
    let script = json["obligations"][0]["found_script"].as_str().unwrap();
    assert!(script.contains("inst @all(12, 14) then auto"), "{script}");
    folder.write("p/c.proof", script.as_bytes());
    folder.run("prove p").exits(0);
}
