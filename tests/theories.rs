//! Users' own operators, predicates and lemmas.

use crate::Folder;

const BASICS: &str = "theory basics
sets S T
operator double(n) is 2 ∗ n
operator twice(f, x) where f ∈ S → S is f(f(x))
operator swap(p ⦂ S, q ⦂ T) is q ↦ p
predicate divides(a, b) where a > 0 ∧ b ≥ 0 is b mod a = 0
operator fact(n) case n = 0 is 1 case n = k + 1 is n ∗ fact(k)
operator power(n, r ⦂ S ↔ S) case n = 0 is id case n = k + 1 is power(k, r) ; r
end";

fn claiming(claims: &[&str]) -> String {
    let theorems: String = (0..).zip(claims).map(|(n, claim)| format!("theorem @t{n} {claim}\n")).collect();
    format!("context c imports basics sets P constants g x axioms @g g ∈ P → P @x x ∈ P\n{theorems}end")
}

fn with_basics(claims: &[&str]) -> Folder {
    Folder::with(&[("p/basics.eventb", BASICS), ("p/c.eventb", &claiming(claims))])
}

fn field(folder: &Folder, command: &str, name: &str) -> Vec<String> {
    let obligations = folder.run(&format!("{command} --format json")).json()["obligations"].take();
    obligations.as_array().unwrap().iter().map(|it| it[name].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_manuals_theory_is_proved() {
    let manual = include_str!("../docs/theories.md");
    let model = manual.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(Folder::with(&[("p/m.eventb", model)]).run("prove p").exits(0).out.contains("roads"));
}

#[test]
fn auto_sees_through_definitions_and_its_proofs_stand_alone() {
    let folder = with_basics(&[
        "double(3) = 6 ∧ divides(2, double(4)) ∧ ¬divides(2, 3)",
        "swap(x, 1) = 1 ↦ x ∧ swap(swap(TRUE, x), ∅ ⦂ ℙ(ℤ)) = ∅ ↦ (x ↦ TRUE)",
        "twice(g, x) ∈ ran(g) ∧ twice(succ, 1) = 3",
        "fact(3) = 6",
        "∀n·n ≥ 0 ⇒ fact(n) > 0",
        "power(1, g) = g",
    ]);
    folder.run("prove p --write-proofs all.proofs").exits(0);
    folder.run("verify p all.proofs").exits(0);
    folder.write("p/basics.eventb", BASICS.replace("2 ∗ n", "3 ∗ n").as_bytes());
    assert!(folder.run("verify p all.proofs --format json").undischarged().contains(&"c/t0/THM".into()));
    assert_eq!(field(&folder, "prove p --only c/t0/THM", "status"), ["refuted"]);
}

#[test]
fn counterexamples_see_through_definitions() {
    for claim in ["twice(g, x) = x", "∀n·n ∈ 0‥9 ⇒ fact(n) < 1000", "divides(4, double(3))", "power(2, g) = g"]
    {
        assert_eq!(field(&with_basics(&[claim]), "prove p --only c/t0/THM", "status"), ["refuted"], "{claim}");
    }
}

#[test]
fn a_condition_is_part_of_well_definedness() {
    let folder = with_basics(&["divides(0, 1) ∨ ⊤", "fact(−1) = fact(−1)", "twice(∅, x) = x ∨ ⊤", "double(1 ÷ 0) ∈ ℕ"]);
    assert_eq!(
        field(&folder, "obligations p --only c/*/WD", "goal"),
        ["0 > 0 ∧ 1 ≥ 0", "0 ≤ −1", "∅ ∈ P → P", "0 ≠ 0"]
    );
    let folder = Folder::with(&[("p/t.eventb", "theory t operator inverse(n) is 1 ÷ n end")]);
    assert_eq!(folder.run("prove p --format json").exits(1).undischarged(), ["t/inverse/WD"]);
}

#[test]
fn goals_are_printed_so_that_they_read_back() {
    let claims =
        ["∀r ⦂ P ↔ P·power(1, r) = r", "swap(x, ∅ ⦂ ℙ(P)) = swap(x, ∅)", "∀double·double > 0 ⇒ ¬divides(double, 1)"];
    let goals = |claims: &[&str]| field(&with_basics(claims), "obligations p --only c/*/THM", "goal");
    let printed = goals(&claims);
    assert_eq!(printed[0], "∀r ⦂ ℙ(P × P) · power(1, r) = r");
    assert_eq!(goals(&Vec::from_iter(printed.iter().map(String::as_str))), printed);
}

#[test]
fn nothing_rests_on_an_unproved_lemma() {
    let theory = "theory basics operator double(n) is 2 ∗ n
      theorem @wrong ∀n·double(n) = n
      theorem @undefined ∀n·double(n) = 1 ÷ 0 ∧ 1 ÷ 0 = n
      theorem @follows double(1) = 1 end";
    let folder = Folder::with(&[
        ("p/basics.eventb", theory),
        ("p/basics.proof", "trigger wrong\nproof follows/THM\n  auto only wrong(1)\nend\n"),
    ]);
    for (claim, script) in [("3", "auto"), ("4", "auto with undefined"), ("5", "apply wrong"), ("1", "apply follows")] {
        folder.write("p/c.eventb", claiming(&["double(2) = 4", &format!("double({claim}) = {claim}")]).as_bytes());
        folder.write("p/c.proof", format!("proof t1/THM\n  {script}\nend\n").as_bytes());
        assert_eq!(field(&folder, "prove p --only c", "status"), ["proved", "refuted"], "{script}");
    }
    folder.run("prove p --only c").says("the lemma `follows` is not proved");
}

#[test]
fn a_lemma_may_use_only_those_before_it() {
    let folder = Folder::with(&[
        ("p/t.eventb", "theory t theorem @first 1 = 2 theorem @second 1 = 2 end"),
        ("p/t.proof", "proof first/THM\n  apply second\nend\nproof second/THM\n  apply second\nend\n"),
    ]);
    let run = folder.run("prove p --format json").exits(1);
    assert_eq!((run.undischarged().len(), run.err.matches("there is no lemma `second`").count()), (2, 2));
}

#[test]
fn marks_say_what_auto_uses_and_a_change_is_noticed() {
    let theory = "theory basics operator double(n) is 2 ∗ n theorem @grows ∀n·n > 0 ⇒ double(n) > n end";
    let folder = Folder::with(&[("p/basics.eventb", theory), ("p/c.eventb", &claiming(&["double(3) > 3"]))]);
    for (marks, status) in [("", "open"), ("trigger grows", "proved")] {
        folder.write(
            "p/basics.proof",
            format!("opaque double\n{marks}\nproof grows/THM\n  auto only double_def\nend\n").as_bytes(),
        );
        assert_eq!(field(&folder, "prove p --only c", "status"), [status]);
    }
    for (marks, fault) in [
        ("trigger gone", "has no lemma `gone`"),
        ("opaque grows", "has no operator"),
        ("trigger grows: m", "not declared"),
    ] {
        folder.write("p/basics.proof", marks.as_bytes());
        folder.run("check p").exits(1).says(fault);
    }
}

#[test]
fn faulty_theories_are_refused() {
    let doubling: String = (0..20).map(|n| format!("operator f{}(n) is f{n}(f{n}(n)) ", n + 1)).collect();
    for (body, fault) in [
        ("operator f(n) is f(n) + 1", "is circular"),
        ("predicate p(n ⦂ ℤ) is ¬p(n)", "is circular"),
        ("operator f(n) case n = 0 is f(0) case n = k + 1 is 1", "is circular"),
        ("operator f(n) where f(n) > 0 is n", "is circular"),
        ("operator f(n) is g(n) + 1 operator g(n) is f(n) + 1", "may use only those before it"),
        ("operator f(n) case n = 0 is 1 case n = k + 1 is f(n) + 1", "not known to be well founded"),
        ("operator f(n, a) case n = 0 is 1 case n = k + 1 is f(k, a + 1)", "here: `f(k, a)`"),
        ("operator f(n) case n = 0 is 1 case n = k + 1 is max({k·k ∈ ℕ ∣ f(k)})", "well founded"),
        ("operator f(n) case n = 0 is k case n = k + 1 is 1", "has a value only in its own case"),
        ("operator f(n) where n < 9 case n = 0 is 1 case n = k + 1 is 1", "cannot mention"),
        ("operator f(n) case n = 1 is 1 case n = k + 1 is 1", "expected `0`, or a constructor"),
        ("operator f(n) case n = 0 is 1 case n = k + 2 is 1", "expected `n = NAME + 1`"),
        ("operator f(n) case n = 0 is 1 case n = k + 1 is TRUE", "has type BOOL"),
        ("sets S operator f(n) is n + card(S)", "depends on `S`"),
        ("operator (n) is 1", "a name and its parameters"),
        ("operator f(n, n) is n + 1", "declared twice"),
        ("operator f(n) is n + 1 operator f(n) is n + 2", "declared twice"),
        ("operator f(n) is n + 1 theorem @f_def 1 = 1", "used twice"),
        ("operator f(n) is n + 1 theorem @a f(1, 2) = 1", "takes 1 argument, and is given 2"),
        ("operator f(n) is n + 1 theorem @a f(1)", "expected a predicate"),
        ("operator f(n) is n + 1 theorem @a f = f", "needs its arguments"),
        ("predicate p(n) is n > 1 theorem @a p(1) = TRUE", "expected an expression"),
        ("@a 1 = 2", "a theory assumes nothing"),
        ("imports t", "imports itself"),
        ("imports absent", "there is no theory `absent`"),
        ("imports c end context c", "`c` is a context"),
        ("end context c extends t", "`t` is a theory"),
        ("operator f(n) is n + 1 end context c imports t constants f", "has the same name as the operator"),
        ("sets S end context c imports t axioms @a S ≠ ∅", "`S` is not declared"),
        (&format!("operator f0(n) is n + 1 {doubling}"), "more than the limit"),
    ] {
        Folder::with(&[("p/t.eventb", &format!("theory t {body} end"))]).run("check p").exits(2).says(fault);
    }
}

#[test]
fn a_projects_theory_hides_a_standard_one() {
    let model = "context c imports fixpoints axioms theorem @t lfp(1) = 2 end";
    let folder = Folder::with(&[("p/c.eventb", model)]);
    folder.run("check p").exits(2).says("the parameter `F` of `lfp`");
    folder.write("p/own.eventb", b"theory fixpoints operator lfp(n) is n + 1 end");
    folder.run("prove p").exits(0);
}

#[test]
#[ignore = "needs z3"]
fn a_solver_sees_through_definitions() {
    let folder = with_basics(&["∀n·double(n) > n ⇒ n > 0", "divides(3, 6)"]);
    folder.write("p/basics.proof", b"opaque double");
    folder.run("prove p --only c/t0").exits(1);
    assert_eq!(field(&folder, "prove p --only c/t0 --smt trust", "status"), ["trusted"]);
}
