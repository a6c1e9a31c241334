//! Infix operators, operators with no parameter, `COND`, predicates by cases, and rules.

use crate::Folder;

pub const FORMS: &str = "theory forms
sets T
datatype List(T) case nil case cons(head ⦂ T, tail ⦂ List(T))
operator none is ∅ ⦂ ℙ(T)
operator successor is λn·n ∈ ℤ ∣ n + 1
operator plus(a ⦂ ℤ, b ⦂ ℤ) infix associative commutative is a + b
operator less(a ∈ ℤ, b ∈ ℕ) infix is a − b
predicate below(a ⦂ ℤ, b ⦂ ℤ) infix is a < b
predicate holds(l ⦂ List(T), x ⦂ T) case l = nil is ⊥ case l = cons(y, r) is x = y ∨ holds(r, x)
operator first(l ⦂ List(ℤ)) where l ≠ nil case l = nil is 0 case l = cons(x, r) is x
operator size(n) is COND(n < 0, −n, n)
rewrite @same ∀n·size(size(n)) = size(n)
inference @grows ∀n·size(n) below size(n) plus 1
end";

fn claiming(claim: &str) -> Folder {
    Folder::of(&format!("{FORMS}\ncontext c imports forms sets S constants s axioms @s s ∈ S theorem @t {claim} end"))
}

#[test]
fn each_form_means_what_it_says() {
    for claim in [
        "s ∉ none ∧ 1 ∉ none",
        "successor(2) = 3",
        "1 plus 2 plus 3 = 6 ∧ plus(1, 2) = 3",
        "1 ↦ 2 plus 3 = 1 ↦ 5",
        "(5 less 2) less 1 = 2 ∧ 1 + 1 below 2 plus 1",
        "¬ 2 below 1 ∧ 3 plus −1 = 2",
        "holds(cons(s, nil), s) ∧ ¬holds(cons(1, nil), 2)",
        "first(cons(4, nil)) = 4",
        "∀n·COND(n = 0, 0, 6 ÷ n) ≤ 6 ∨ n ≠ 0",
        "COND(1 below 2, s, s) = s ∧ size(−3) = 3",
    ] {
        assert_eq!(claiming(claim).left(), [""; 0], "{claim}");
    }
}

#[test]
fn a_false_claim_is_not_proved() {
    for (claim, left) in [
        ("5 less 2 = −3", "c/t/THM"),
        ("2 below 1", "c/t/THM"),
        ("holds(nil, s)", "c/t/THM"),
        ("COND(1 = 2, 3, 4) = 3", "c/t/THM"),
        ("COND(1 = 1, 6 ÷ 0, 4) ∈ ℤ", "c/t/WD"),
        ("COND(1 = 2, 4, 6 ÷ 0) ∈ ℤ", "c/t/WD"),
        ("5 less −2 ∈ ℤ", "c/t/WD"),
        ("first(nil) ∈ ℤ", "c/t/WD"),
    ] {
        assert_eq!(claiming(claim).left(), [left], "{claim}");
    }
}

#[test]
fn an_unclear_mixture_is_refused() {
    for (claim, fault) in [
        ("5 less 2 less 1 = 2", "`less` cannot follow `less`"),
        ("1 plus 2 less 1 = 2", "`less` cannot follow `plus`"),
        ("1 + 2 plus 3 = 6", "`plus` cannot follow `+`"),
        ("1 plus 2 ∗ 3 = 7", "`∗` cannot follow `plus`"),
        ("1 plus −2 ∗ 3 = 7", "how far this `−` reaches"),
        ("1 below 2 below 3", "`below` cannot follow `below`"),
        ("1 plus 2", "expected a predicate"),
        ("(1 below 2) = TRUE", "expected an expression"),
        ("1 size 2 = 3", "expected an operator, found `size`"),
        ("1 s 2 = 3", "expected an operator, found `s`"),
        ("COND(1, 2, 3) = 2", "expected a predicate"),
    ] {
        claiming(claim).is_refused(fault);
    }
}

#[test]
fn goals_are_printed_as_they_are_written() {
    let claim = "(1 less 2) plus 3 below COND(s ∈ none, 1, 2)";
    let run = claiming(claim).run("obligations p --only c/t/THM --format json");
    assert_eq!(run.json()["obligations"][0]["goal"], claim);
}

#[test]
fn a_claimed_law_is_an_obligation() {
    let theory = "theory t operator minus(a ⦂ ℤ, b ⦂ ℤ) infix associative commutative is a − b end
        context c imports t axioms theorem @t 1 minus 2 = 2 minus 1 end";
    assert_eq!(Folder::of(theory).left(), ["t/minus_associative/THM", "t/minus_commutative/THM", "c/t/THM"]);
    Folder::of("theory t operator f(a ⦂ ℤ, b ⦂ BOOL) commutative is a end").is_refused("`f` cannot be commutative");
}

#[test]
fn a_false_rule_proves_nothing() {
    let rules = "theory t operator f(n) is n + 1
        rewrite @r ∀n·f(n) = n
        inference @i ∀n·f(n) > 0 ⇒ n > 5
        end context c imports t axioms theorem @r f(1) = 1 end
        context d imports t constants k axioms @k f(k) > 0 theorem @i k > 5 end";
    assert_eq!(Folder::of(rules).left(), ["t/r/THM", "t/i/THM", "c/r/THM", "d/i/THM"]);
}

#[test]
fn a_rule_takes_for_granted_only_what_it_matches() {
    let rules = "theory t rewrite @left ∀a, b·(a ∗ b) ÷ b = a  rewrite @right ∀a, b·a ∗ 0 = 0 ÷ b
        inference @all ∀a, b·a ÷ b = 7 ⇒ b ≠ 0 end";
    let folder = Folder::of(rules);
    assert!(folder.left().contains(&"t/right/WD".into()));
    let all = folder.run("obligations p --format json").json();
    let goal = |name| all["obligations"].as_array().unwrap().iter().find(|it| it["name"] == name).map(|it| &it["goal"]);
    assert_eq!(goal("left/THM").unwrap(), "∀a, b · b ≠ 0 ⇒ a ∗ b ÷ b = a");
    assert_eq!(goal("all/THM").unwrap(), "∀a, b · a ÷ b = 7 ∧ b ≠ 0 ⇒ b ≠ 0");
    assert_eq!(goal("all/WD"), None);
}

/// Only the lemma says anything of `sum` that the goal can use, and its proof needs a script.
#[test]
fn auto_uses_a_lemma_when_it_is_told_to() {
    let model = |keyword| {
        format!(
            "theory t operator sum(n) case n = 0 is 0 case n = k + 1 is sum(k) + n
            {keyword} @closed ∀n·n ≥ 0 ⇒ 2 ∗ sum(n) = n ∗ (n + 1) end
            context c imports t axioms theorem @t sum(1000) = 500500 end"
        )
    };
    let proof = "proof closed/THM\n  intro n\n  induct n then auto\nend\n";
    let left = |keyword, marks: &str| {
        let scripts = format!("{marks}{proof}");
        Folder::with(&[("p/m.eventb", &model(keyword)), ("p/t.proof", &scripts)]).left()
    };
    assert_eq!(left("theorem", ""), ["c/t/THM"]);
    assert_eq!(left("theorem", "trigger *\n"), [""; 0]);
    assert_eq!(left("inference", ""), [""; 0]);
    assert_eq!(left("rewrite", ""), [""; 0]);
}

#[test]
fn the_new_words_are_still_names() {
    let model = "theory t operator infix(axiomatic, rewrite) is axiomatic + rewrite
        operator COND(inference, associative, commutative) is inference + associative + commutative
        theorem @t infix(1, 2) = 3 ∧ COND(1, 2, 3) = 6 end";
    assert_eq!(Folder::of(model).left(), [""; 0]);
}

#[test]
fn the_manuals_examples_are_proved() {
    let blocks =
        include_str!("../docs/theories.md").split("```text\n").skip(1).map(|it| it.split("```").next().unwrap());
    let blocks = Vec::from_iter(blocks.filter(|block| !block.starts_with("assumed")));
    let (whole, parts): (Vec<&str>, Vec<_>) = blocks.into_iter().partition(|block| block.starts_with("theory"));
    let model = format!("{}theory parts imports powers sets S\n{}end", whole.concat(), parts.concat());
    let left = Folder::of(&model).left();
    assert!(left.iter().all(|name| name == "parts/onward/THM"), "{left:?}");
}

#[test]
fn a_conditional_is_no_bound_variable() {
    assert_eq!(claiming("2 ∈ {COND(n > 0, n, 0) ∣ n ∈ {2}}").left(), [""; 0]);
}

#[test]
fn an_infix_predicate_does_not_free_a_bound_name() {
    let model =
        "theory t operator both(a ⦂ ℙ(ℤ), b ⦂ ℙ(ℤ)) infix is a ∪ b predicate has(a ⦂ ℙ(ℤ), b ⦂ ℤ) infix is b ∈ a end
        machine m imports t variables x y invariants @i x ∈ ℤ @j y ∈ BOOL
        events event INITIALISATION then @a x ≔ 0 @b y ≔ bool({0} both ⋃x·x ∈ ℕ ∣ {x} has x) end end";
    Folder::of(model).is_refused("it is unclear whether this `x` is bound");
}

#[test]
fn a_word_between_operands_that_no_theory_defines_is_an_error() {
    let text = "machine m variable x : ℤ = 0 event e then @a: x ≔ 1 var y end";
    Folder::with(&[("p/m.bumx", text)]).is_refused("expected an operator, found `var`");
}
