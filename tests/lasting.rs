//! Scripts as the model and the prover change: `maquette tidy`, what `save` writes, and where a script went astray.

use crate::Folder;

/// `auto` cannot find the witness for `far`.
const MODEL: &str = "context c constants n axioms @n n > 0
  theorem @near n ≥ 1
  theorem @far ∃a, b·a ∗ a + b ∗ b = 1018081 + n − n ∧ a > 0 ∧ b > 0
  theorem @also n ≠ 0
end";

const UNTIDY: &str = "// Kept.
proof near/THM
  // Goes with its script.
  arith
end

proof far/THM
  have n ≥ 1 as @unused by auto
  witness 840, 559
  try assumption // Stays.
  split
  - skip
    arith
  - try arith
  - arith
end

proof also/THM
  witness 1
end
";

const TIDY: &str = "// Kept.

proof far/THM
  witness 840, 559
  // Stays.
  split
  - arith
  - try arith
  - arith
end
";

#[test]
fn tidy_lists_what_is_needless_and_removes_it_on_request() {
    let folder = Folder::with(&[("p/c.eventb", MODEL), ("p/c.proof", UNTIDY)]);
    let listed = "p/c.proof:2:1: `auto` does without `proof near/THM`
p/c.proof:8:3: nothing comes of `have n ≥ 1 as @unused by auto`
p/c.proof:10:3: nothing comes of `try assumption`
p/c.proof:12:5: nothing comes of `skip`
p/c.proof:18:1: `auto` does without `proof also/THM`
Found 2 needless scripts and 3 idle steps. `--write` removes what is listed.
";
    assert_eq!(folder.run("tidy p --effort 0.05").exits(0).out, listed);
    folder.run("tidy p --effort 0.05 --check").exits(1);
    assert_eq!(folder.text("p/c.proof"), UNTIDY);
    for line_break in ["\n", "\r\n"] {
        folder.write("p/c.proof", UNTIDY.replace('\n', line_break).as_bytes());
        folder.run("tidy p --effort 0.05 --write").exits(0);
        assert_eq!(folder.text("p/c.proof"), TIDY.replace('\n', line_break));
    }
    assert_eq!(folder.run("tidy p --effort 0.05 --check").exits(0).out, "There is nothing to tidy.\n");
    folder.run("prove p --effort 0.05").exits(0);
}

#[test]
fn tidy_keeps_what_anything_may_need() {
    for script in [
        // One of its obligations needs each step.
        "proof */THM\n  try witness 840, 559\n  auto\nend\n",
        "proof near/THM, renamed/THM\n  auto\nend\n",
        // The fact is not used, but it is named.
        "proof far/THM\n  inst @n as @spare\n  witness 840, 559\n  auto with @spare\nend\n",
    ] {
        let folder = Folder::with(&[("p/c.eventb", MODEL), ("p/c.proof", script)]);
        folder.run("tidy p --effort 0.05 --write").exits(0);
        assert_eq!(folder.text("p/c.proof"), script);
    }
}

#[test]
fn tidy_deletes_a_file_that_it_empties_and_refuses_one_that_it_cannot_read() {
    let script = "proof near/THM\n  auto\nend\n";
    let folder = Folder::with(&[("p/c.eventb", MODEL), ("p/c.proof", &format!("{script}proof far/THM\n"))]);
    folder.run("tidy p --write").exits(2).says("`end`");
    folder.write("p/c.proof", script.as_bytes());
    folder.run("tidy p --write").exits(0);
    assert!(!folder.0.path().join("p/c.proof").exists());
}

#[test]
fn a_broken_script_points_to_its_wrong_turn() {
    let report = |model: &str, steps: &str| {
        let folder = Folder::with(&[("p/c.eventb", model), ("p/c.proof", &format!("proof t/THM\n{steps}\nend\n"))]);
        folder.run("prove p").exits(1).err
    };
    let model = "context c constants n axioms @n n > 0 theorem @t ∀m·m > n ⇒ (∃k·k > 0 ∧ k < m) end";
    let wrong = report(model, "intro m\nwitness m\nsplit\nall auto");
    assert!(wrong.contains("from here on the goal is false: this step leaves ⊢ m > 0 ∧ m < m"), "{wrong}");
    assert!(!report(model, "intro m\nwitness n\nassumption").contains("false"));
    assert!(!report(&model.replace("m > n", "m < n"), "intro m\nwitness n\nauto").contains("from here on"));
    assert!(report(model, "intro m\nauto\nwitness n").contains("this step closed the last one"));
}

#[test]
fn obtain_and_witness_see_through_predicates() {
    let theory = "theory t
      predicate even(n) is ∃k·n = 2 ∗ k
      predicate below(n, top) where top > 0 is ∀k·k ≥ top ⇒ n < k
      predicate square(n) where n ≥ 0 is ∃k·n = k ∗ k
      theorem @a ∀n·even(n) ⇒ even(n + 2)
      theorem @b square(9)
      theorem @c ∀n·¬below(n, 5) ⇒ n > 4
    end";
    let script = "proof a/THM\n  intro n, @h\n  obtain k from @h\n  witness k + 1\n  arith\nend
proof b/THM\n  witness 3\n  - have 9 = 3 ∗ 3 by arith\n    assumption\n  all arith\nend
proof c/THM\n  intro n, @h\n  obtain k from @h\n  all auto\nend\n";
    Folder::with(&[("p/t.eventb", theory), ("p/t.proof", script)]).run("prove p").exits(0);
}

#[test]
fn save_gives_each_goal_its_branch() {
    let folder =
        Folder::with(&[("p/c.eventb", "context c constants n axioms @n n > 0 theorem @t n > 0 ∧ n + 1 > 1 end")]);
    folder.pipe("repl p", "goto c/t/THM\nsplit then try assumption\ncalc n + 1\n  > 0 + 1\n  = 1\nsave\n");
    let saved = "proof t/THM\n  split\n  - assumption\n  - calc n + 1\n      > 0 + 1\n      = 1\nend\n";
    assert_eq!(folder.text("p/c.proof"), saved);
    folder.run("fmt p --notation ascii").exits(0);
    folder.run("prove p").exits(0);
}
