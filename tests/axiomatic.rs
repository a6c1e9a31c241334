//! Axiomatic types and operators, whose axioms are hypotheses and never more.

use crate::Folder;

pub const AXIOMS: &str = "theory weights
sets T
datatype REAL axiomatic
operator zero ⦂ REAL axiomatic
operator add(a ⦂ REAL, b ⦂ REAL) ⦂ REAL axiomatic infix
operator half(a ⦂ REAL) ⦂ REAL axiomatic where a ≠ zero
operator weight(s ⦂ ℙ(T)) ⦂ REAL axiomatic
datatype Pair case pair(left ⦂ REAL, right ⦂ REAL)
datatype List(T) case nil case cons(head ⦂ T, tail ⦂ List(T))
operator count(l ⦂ List(T), n ⦂ ℤ) axiomatic case l = nil is n case l = cons(x, r) is count(r, n + 1)
axioms
  @neutral ∀x·x add zero = x
  @empty weight(∅ ⦂ ℙ(T)) = zero
inference @nothing ∀x, s ⦂ ℙ(T)·s = ∅ ⇒ x add weight(s) = x
end";

fn claiming(claim: &str) -> Folder {
    Folder::of(&format!("{AXIOMS}\ncontext c imports weights sets S T axioms theorem @t {claim} end"))
}

#[test]
fn an_axiom_holds_at_each_type_in_use() {
    for claim in [
        "zero add zero = zero",
        "weight(∅ ⦂ ℙ(S)) = zero ∧ weight(∅ ⦂ ℙ(ℤ × T)) = zero ∧ weight(∅ ⦂ ℙ(REAL)) = zero",
        "∀p ⦂ Pair·left(p) add zero = left(p)",
        "count(cons(TRUE, cons(FALSE, nil)), 0) = 2",
    ] {
        assert_eq!(claiming(claim).left(), [""; 0], "{claim}");
    }
}

#[test]
fn nothing_else_follows() {
    for (claim, left) in [
        ("∀x·zero add x = x", "c/t/THM"),
        ("∀x, y ⦂ REAL·x = y", "c/t/THM"),
        ("weight(S) = weight(T)", "c/t/THM"),
        ("half(zero) ∈ REAL", "c/t/WD"),
    ] {
        assert_eq!(claiming(claim).left(), [left], "{claim}");
    }
}

#[test]
fn proofs_stand_alone_and_fall_with_their_axioms() {
    let folder = claiming("zero add weight(∅ ⦂ ℙ(S)) = zero");
    folder.run("prove p --write-proofs all.proofs").exits(0);
    folder.run("verify p all.proofs").exits(0);
    let model = std::fs::read_to_string(folder.0.path().join("p/model.eventb")).unwrap();
    folder.write("p/model.eventb", model.replace("x add zero = x", "x add zero = x add zero").as_bytes());
    assert!(folder.run("verify p all.proofs --format json").undischarged().contains(&"c/t/THM".into()));
    assert!(folder.left().contains(&"c/t/THM".into()));
}

#[test]
fn an_axiom_is_not_known_before_it_or_without_an_import() {
    let model = "theory t operator c ⦂ ℤ axiomatic theorem @early c = 1 axioms @c c = 1 theorem @late c > 0 end
        theory u operator c ⦂ ℤ axiomatic theorem @other c = 1 end";
    assert_eq!(Folder::of(model).left(), ["t/early/THM", "u/other/THM"]);
}

#[test]
fn a_parameter_does_not_capture_an_axiomatic_operator() {
    let model = "theory t operator c ⦂ ℤ axiomatic operator shifted(x) is x + c end
        theory u imports t operator f(a) is shifted(a) theorem @t ∀c·f(c) = c + c end";
    assert_eq!(Folder::of(model).left(), ["u/t/THM"]);
}

#[test]
fn a_name_cannot_be_two_types() {
    let real = "theory t datatype R axiomatic end";
    Folder::of(&format!("{real} context c imports t sets R end")).is_refused("has the same name as");
    Folder::of(&format!("{real} theory u imports t sets R end")).is_refused("has the same name as");
    Folder::of(&format!("{real} theory u imports t datatype D(R) case d(x ⦂ R) end"))
        .is_refused("is an axiomatic type");
}

#[test]
fn an_instance_of_a_context_does_not_move_an_axiom_to_another_type() {
    let model = "theory t datatype R axiomatic axioms @one ∀x, y ⦂ R·x = y end
        context generic imports t sets S end
        context c instantiates generic with @S ℤ axioms theorem @t ∀x, y ⦂ ℤ·x = y end";
    assert_eq!(Folder::of(model).left(), ["c/t/THM"]);
}

#[test]
fn a_lemma_about_an_axiomatic_type_stays_at_that_type() {
    let model = "theory t datatype R axiomatic axioms @one ∀x, y ⦂ R·x = y theorem @same ∀a, b ⦂ R·a = b end
        context c imports t axioms theorem @t 1 = 2 end";
    let folder = Folder::with(&[("p/m.eventb", model), ("p/c.proof", "proof t/THM\n  apply same(1, 2)\nend\n")]);
    assert_eq!(folder.left(), ["c/t/THM"]);
}

#[test]
fn a_forgotten_theorem_is_no_axiom() {
    Folder::of("theory t @a 1 = 2 end").is_refused("a theory assumes nothing");
    Folder::of("theory t axioms @a 1 = 1 theorem @b 1 = 1 @c 1 = 2 end").is_refused("a theory assumes nothing");
    Folder::of("theory t operator f(x ⦂ ℤ) ⦂ ℤ end").is_refused("an axiomatic operator");
}

#[test]
fn every_report_lists_the_axioms() {
    let folder = claiming("⊤");
    let text = folder.run("prove p").exits(0).out;
    assert!(text.contains("assumed weights: count_nil, count_cons, neutral, empty"), "{text}");
    assert!(text.contains("Its theories assume 4 axioms."), "{text}");
    let listed = folder.run("prove p --format json").json()["assumptions"][2].take();
    assert_eq!([&listed["theory"], &listed["name"]], ["weights", "neutral"]);
    assert_eq!(listed["formula"], "∀x ⦂ REAL · x add zero = x");
    for format in ["junit", "sarif", "html"] {
        assert!(folder.run(&format!("prove p --format {format}")).out.contains("x add zero = x"), "{format}");
    }
}

#[test]
fn contradictory_axioms_get_a_warning() {
    let own = "theory t operator c ⦂ ℤ axiomatic axioms @a c > 0 @b c < 0 end";
    Folder::of(own).run("prove p").says("the axioms of `t` are contradictory");
    let at_a_type = "theory t sets T operator pick(s ⦂ ℙ(T)) ⦂ T axiomatic axioms @a ∀s ⦂ ℙ(T)·s ≠ ∅ ⇒ pick(s) ∈ s end
        context c imports t axioms @b pick({1}) = 2 end";
    Folder::of(at_a_type).run("prove p").says("the axioms of `c` are contradictory");
}

#[test]
fn only_axioms_of_one_type_allow_a_counterexample() {
    let status = |model: &str| {
        Folder::of(model).run("prove p --only c/t/THM --format json").json()["obligations"][0]["status"].take()
    };
    let context = "context c imports t axioms theorem @t k = 1 end";
    assert_eq!(status(&format!("theory t operator k ⦂ ℤ axiomatic axioms @a k > 0 end {context}")), "refuted");
    // At a type with one member the axiom does say `k = 1`.
    let general = "theory t sets T operator k ⦂ ℤ axiomatic axioms @a (∀x, y ⦂ T·x = y) ⇒ k = 1 end";
    assert_eq!(status(&format!("{general} {context}")), "open");
}

#[test]
fn a_machine_over_an_axiomatic_type_is_explored() {
    let model = "theory t datatype R axiomatic operator zero ⦂ R axiomatic operator next(r ⦂ R) ⦂ R axiomatic
        axioms @moves next(zero) ≠ zero end
        machine m imports t variables x invariants @stays x = zero
        events event INITIALISATION then @a x ≔ zero end event go then @a x ≔ next(x) end end";
    let found = Folder::of(model).run("explore p m --format json").exits(1).json();
    assert_eq!(found["trace"]["steps"][1]["event"], "go");
}

#[test]
fn an_instance_of_a_machine_does_not_take_an_axiomatic_type_for_a_set() {
    let model = "theory t datatype R axiomatic axioms @one ∀x ⦂ R, y ⦂ R·x = y end
        context small constants n axioms @n n ∈ ℕ end context large extends small sets R end
        machine generic sees small imports t invariants theorem @one ∀x ⦂ R, y ⦂ R·x = y
          events event INITIALISATION end event e end end
        context c instantiates large with @R ℤ @n 0 end
        machine m sees c instantiates generic invariants theorem @false 1 = 2 end";
    assert_eq!(Folder::of(model).left(), ["m/false/THM"]);
}

#[test]
fn an_included_machine_keeps_its_axiomatic_operators() {
    let model = |imports: &str, value: &str| {
        format!(
            "theory t sets S operator k ⦂ ℤ axiomatic operator f(x ⦂ S) ⦂ ℤ axiomatic end
            theory u operator k ⦂ ℤ axiomatic axioms @a k = 2 end
            machine g imports t variables x invariants @i x = {value}
              events event INITIALISATION then @a x ≔ {value} end event e end end
            machine m {imports} includes g as p invariants theorem @t p_x = {value}
              events event e synchronises p.e end end"
        )
    };
    for value in ["k", "f(TRUE)"] {
        assert_eq!(Folder::of(&model("", value)).left(), [""; 0], "{value}");
    }
    Folder::of(&model("imports u", "k")).is_refused("has the same name as");
}

#[test]
fn an_axiom_applies_where_only_some_of_its_operators_are_used() {
    let model = "theory t sets S T operator f(x ⦂ S) ⦂ ℤ axiomatic operator g(x ⦂ T) ⦂ ℤ axiomatic
        axioms @a ∀x ⦂ S, y ⦂ T·f(x) = 0 ∧ g(y) = 0 end context c imports t axioms theorem @t f(TRUE) = 0 end";
    assert_eq!(Folder::of(model).left(), [""; 0]);
}

#[test]
fn an_operator_at_all_types_is_neither_refuted_nor_run() {
    let model = "theory t sets S operator f(x ⦂ S) ⦂ ℤ axiomatic axioms @a ∀x ⦂ S·f(x) = 0 end
        machine m imports t variables x invariants @i x = 0 events event INITIALISATION then @a x ≔ 0 end
          event e where @g x = 1 end end";
    let settings = "[machines.m]\nstops-when = 'x = f(TRUE)'";
    let folder = Folder::with(&[("p/m.eventb", model), ("p/maquette.toml", settings)]);
    let report = folder.run("prove p --format json").json();
    assert!(report["obligations"].as_array().unwrap().iter().all(|it| it["status"] != "refuted"), "{report}");
    for command in ["explore", "animate"] {
        folder.run(&format!("{command} p m")).exits(2).says("uses `f`, which is axiomatic at all types");
    }
}

#[test]
fn an_explored_operator_has_a_value_everywhere() {
    let model = "theory t operator f(x ⦂ BOOL) ⦂ BOOL axiomatic end
        machine m imports t variables x invariants @i x ∈ BOOL events event INITIALISATION then @a x ≔ TRUE end
          event e where @g f(x) = f(x) then @a x ≔ f(x) end end";
    let run = Folder::of(model).run("explore p m").exits(0);
    assert!(!run.out.contains("deadlock"), "{}", run.out);
}

#[test]
fn types_that_double_at_each_use_end_in_a_verdict() {
    let nested = |x: &str| format!("{}{x}{}", "f(".repeat(9), ")".repeat(9));
    let model = format!(
        "theory t sets S operator f(x ⦂ S) ⦂ S × S axiomatic axioms @a ∀x ⦂ S·{0} = {0} end
        context c imports t axioms theorem @t {1} = {1} end",
        nested("x"),
        nested("1")
    );
    assert_eq!(Folder::of(&model).left(), [""; 0]);
}
