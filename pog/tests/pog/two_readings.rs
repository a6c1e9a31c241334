//! Text that can be read in two ways is refused or warned of, and its plain neighbours are not.

use maquette_pog::obligations_of;
use maquette_syntax::{Format, Notation, looks_like_component, print_term, read_file};

use crate::static_checks::{assert_reports, assert_reports_after};

const COLOURS: &str = "theory t sets S datatype Colour case red case green
    datatype Option case none case some(content ⦂ Colour) operator last(s ⦂ ℙ(S)) is s end";

fn goals(text: &str) -> Vec<String> {
    let all = obligations_of("model", text).unwrap();
    all.iter().map(|it| format!("{} {}", it.name, print_term(&it.goal, Notation::Unicode))).collect()
}

#[test]
fn a_binder_does_not_take_a_constructor_for_a_variable() {
    let (red, some) = (
        "[red] this binds `red` as a new variable, and so hides the `red` of a theory",
        "E [some] this binds `some` as a new variable, and so hides the `some` of a theory",
    );
    let (error, warning) = (&format!("E {red}")[..], &format!("W {red}")[..]);
    assert_reports_after(
        COLOURS,
        &[
            ("context c imports t axioms @a green ↦ 1 ∈ {red ↦ x ∣ x ∈ 1‥3} end", &[error]),
            ("context c imports t axioms @a green ∈ (⋃{red} ∣ ⊤) end", &[error]),
            ("context c imports t axioms @a none ∈ {some(x) ∣ x = red} end", &[some]),
            ("context c imports t axioms @a (λred·⊤ ∣ 1)(green) = 1 end", &[error]),
            ("theory u imports t operator f(red) is bool(red = green) end", &[error]),
            ("theory u imports t operator f(o) case o = none is 0 case o = some(red) is 1 end", &[error]),
            (
                "machine m imports t variables v invariants @v v ⊆ Colour event INITIALISATION then @v v ≔ {red ∣ ⊤} end end",
                &[error],
            ),
            ("context c imports t axioms @a ∃red·red = green end", &[warning]),
            ("theory u imports t predicate p(x ⦂ ℤ) is ∃red·red = green end", &[warning]),
            (
                "theory u imports t datatype Box(Colour) case box(inner ⦂ Colour) end",
                &["W [Colour] this `Colour` stands for any type, and hides the `Colour` of a theory"],
            ),
            ("context c imports t axioms @a green ↦ 1 ∉ {x·x ∈ 1‥3 ∣ red ↦ x} end", &[]),
            ("context c imports t axioms @a 1 ∈ {last ∣ last > 0} ∧ (∀last·last > 0 ⇒ last ≥ 0) end", &[]),
            ("theory u imports t operator f(o) case o = none is red case o = some(content) is content end", &[]),
        ],
    );
}

#[test]
fn a_binder_does_not_take_a_name_from_outside_in_silence() {
    let new = "W [k] this binds a new `k`, and does not use the one outside";
    assert_reports_after(
        "context b sets S constants k axioms @k k = 1 end",
        &[
            ("context c extends b axioms @a 5 ∈ {x + k ∣ x ∈ 0‥1} end", &[new]),
            ("context c axioms @a ∀k·k > 0 ⇒ 5 ∈ {x + k ∣ x ∈ 0‥1} end", &[new]),
            (
                "machine m variables v invariants @v v ∈ ℤ event INITIALISATION then @v v :∣ 5 ∈ {x + v' ∣ x = 0} end end",
                &["W [v'] this binds a new `v'`, and does not use the one outside"],
            ),
            (
                "context c extends b axioms @a (∃k·k > 5) ∧ k > 0 end",
                &["W [k] `k` is both bound and free in this formula"],
            ),
            (
                "context c axioms @a ∃x·x > 0 ⇒ ⊥ end",
                &["W [∃x·x > 0 ⇒ ⊥] this `∃` reaches over the `⇒`, so it holds if the premise fails for any value"],
            ),
            (
                "context c extends b axioms @a 1 ∈ {k ∣ k > 0} @b ∃k·k > 5 @c ∃x·(x > 0 ⇒ ⊥) @d 1 ∈ {x·x = 0 ∣ x + k} end",
                &[],
            ),
        ],
    );
}

#[test]
fn a_type_does_not_name_a_bound_variable() {
    let error = &["E [S] `S` is a bound variable here, and so no type"][..];
    assert_reports(&[
        ("context c sets S axioms @a ∀S·S ⊆ ℤ ⇒ (∃x⦂S·x = x) end", error),
        ("context c sets S axioms @a ∀S·S ⊆ ℤ ⇒ finite(∅ ⦂ ℙ(S)) end", error),
        (
            "context c sets S axioms @a ∀S⦂ℙ(ℤ), x⦂S·x = x end",
            &["W [S] `S` is both bound and free in this formula", error[0]],
        ),
        ("theory t sets S predicate p(S ⦂ ℙ(ℤ), x ⦂ S) is x = x end", error),
        ("context c sets S axioms @a (∀T·T ⊆ S ⇒ (∃x⦂S·x = x)) end", &[]),
    ]);
}

#[test]
fn a_definition_has_no_free_name() {
    assert_reports(&[
        (
            "theory t operator f(n) where k > 0 case n = 0 is 0 case n = k + 1 is 10 ÷ k end",
            &["E [k] `k` has a value only in its own case"],
        ),
        (
            "theory t datatype B case b(v ⦂ ℤ) operator f(o) where x > 0 case o = b(x) is 10 ÷ x end",
            &["E [x] `x` is not declared"],
        ),
    ]);
}

#[test]
fn a_list_of_sets_or_prefixes_does_not_swallow_a_clause() {
    assert_reports_after(
        "context g end machine a end machine b end",
        &[
            (
                "context c sets S instantiates g end",
                &[
                    "E [instantiates] `instantiates` and `g` are read as carrier sets, and not as the clause `instantiates`",
                ],
            ),
            (
                "context c sets S\ninstantiates\n g end",
                &[
                    "E [instantiates] `instantiates` and `g` are read as carrier sets, and not as the clause `instantiates`",
                ],
            ),
            (
                "context c sets S Extends g end",
                &["E [Extends] `Extends` and `g` are read as carrier sets, and not as the clause `extends`"],
            ),
            (
                "context c sets S constant k end",
                &["W [constant] `constant` and `k` are read as carrier sets, and not as the clause `constants`"],
            ),
            (
                "context c sets S sees g end",
                &["W [sees] `sees` and `g` are read as carrier sets, and not as the clause `sees`"],
            ),
            (
                "machine m includes a as p, b end",
                &["W [b] `b` is read as one more prefix for `a`, and not as the machine of that name"],
            ),
            (
                "machine m includes a as p inherits\n q end",
                &["W [inherits] `inherits` is read as one more prefix for `a`, and not as a keyword"],
            ),
            (
                "context c sets S instance g end",
                &["W [instance] `instance` and `g` are read as carrier sets, and not as the clause `instantiates`"],
            ),
            (
                "context c sets S Extends g end context d constants Extends axioms @a Extends ∈ ℕ end",
                &["E [Extends] `Extends` and `g` are read as carrier sets, and not as the clause `extends`"],
            ),
            (
                "machine m includes a as p inherit q end",
                &["W [inherit] `inherit` is read as one more prefix for `a`, and not as a keyword"],
            ),
            (
                "machine m includes a as p convergant event e end end",
                &["W [convergant] `convergant` is read as one more prefix for `a`, and not as a keyword"],
            ),
            ("machine m includes a as event1 event2 end context c sets instance T end", &[]),
            ("context c sets \"instantiates\" g EVENTS VARIABLES Sets T end", &[]),
            ("context c sets instantiates g end context d extends c constants k axioms @k k ∈ instantiates end", &[]),
            ("machine m includes a as p \"b\" includes b as a end", &[]),
        ],
    );
}

#[test]
fn an_identifier_is_not_taken_for_a_keyword_or_an_operator() {
    let machine = |claim: &str| {
        format!(
            "machine m variables always invariants @a always ∈ ℤ → ℤ event INITIALISATION then @a always ≔ id end
             property @p eventually {claim} end end"
        )
    };
    assert_reports(&[
        (&machine("always(1) = 1"), &["E [always] `always` could be the keyword here, or the identifier of that name"]),
        (&machine("\"always\"(1) = 1"), &[]),
        (&machine("always ⊤ ∧ (1) = 1"), &[]),
        (&machine("always = id"), &[]),
        ("machine m property @p eventually always (1) = 1 end end", &[]),
        (
            "context c constants \"NAT\" axioms @a \"NAT\" = 0‥9 @b 10 ∈ NAT end",
            &["W [NAT] `NAT` is read as `ℕ`, though an identifier has that name"],
        ),
    ]);
}

#[test]
fn a_label_does_not_take_or_give_a_piece_of_its_formula() {
    assert_reports_after(
        "context b constants n axioms @n n ∈ ℕ end",
        &[
            (
                "context c extends b axioms @R:1 −n ≤ 0 end",
                &["E [R:1] this label could be `R` or `R:1`, and a formula follows either"],
            ),
            (
                "context c extends b axioms @a:n − 1 ≤ 0 end",
                &["W [a:n] this label could be `a` or `a:n`, and a formula follows either"],
            ),
            (
                "context c extends b axioms @a¬ n = 0 end",
                &["W [a¬] the `¬` is part of this label, and not of the formula"],
            ),
            ("context c extends b axioms @a:n ≥ 0 @b: −n ≤ 0 @\"R:1\" −n ≤ 0 @c:n≥0 end", &[]),
        ],
    );
    assert_eq!(goals("context c axioms theorem @R:1 2 > 1 theorem @S:2 > 1 end"), ["R:1/THM 2 > 1", "S/THM 2 > 1"]);
}

#[test]
fn a_label_does_not_hide_a_syntax_error() {
    for element in [
        "invariants @a:x<3, x<4",
        "invariants @a:(x<3∧ x≥0",
        "invariants @a:0≤x≤ x+1≥0",
        "invariants @a:x=1∨x=2∧ x=3",
        "variant @a:1÷0, x",
        "event e then @a:x≔x+1, x≔1 end",
        "event e then @a:x:=x+1; x:=1 end",
    ] {
        let reading = read_file("model", format!("machine m {element} end").as_bytes(), Format::Text);
        assert!(reading.diagnostics.iter().any(|it| it.is_error()), "{element}");
    }
}

#[test]
fn a_label_does_not_swallow_a_word_or_a_sign_in_silence() {
    for (element, label, warning) in [
        ("@a:2 n ≤ 9", "a:2", "`2` is read as"),
        ("@a:n:1..3 n > 0", "a:n:1..3", "`n:1..3` is read as"),
        ("@a!n. n > 0", "a!n.", "the `!` is"),
        ("@a#n. n > 0", "a#n.", "the `#` is"),
        ("@a- n > 0", "a-", "the `-` is"),
        ("@a(n=1)∧ n > 0", "a(n=1)∧", "the `(` is"),
        ("@a\"n<3\"∧ n > 0", "a\"n<3\"∧", "the `<` is"),
    ] {
        assert_reports(&[(
            &format!("context c constants n axioms {element} end"),
            &[&format!("W [{label}] {warning} part of this label, and not of the formula")],
        )]);
    }
    assert_reports(&[("context c axioms @Seq-def ⊤ @fun,5.3 ⊤ @x' ⊤ @a-: ⊤ @\"b-\" ⊤ @\"c(1)\" ⊤ @λ1 ⊤ end", &[])]);
}

#[test]
fn layout_does_not_mislead_in_silence() {
    let overlong = "this looks like a line break, but the comment goes on after it";
    assert_reports(&[
        (
            "context c theorem\n @a ⊤\n @b ⊥ end",
            &["W [theorem] this `theorem` marks only the first of the predicates below it"],
        ),
        ("context c theorem\n @a ⊤\n theorem\n @b ⊤ axioms theorem @c ⊤\n @d ⊤ end", &[]),
        ("context c // a\u{c}theorem @t ⊥\nend", &[&format!("W [\u{c}] {overlong}")]),
        ("context c // a\u{b}theorem @t ⊥\nend", &[&format!("W [\u{b}] {overlong}")]),
        ("context c // a\u{c}\n /* b\u{c}c */ // d\u{85} // e\u{2028} end", &[]),
        (
            "context c axioms @a ∃x· //(\nx > 0 ⇒ ⊥ end",
            &["W [∃x· //(\nx > 0 ⇒ ⊥] this `∃` reaches over the `⇒`, so it holds if the premise fails for any value"],
        ),
        ("context c axioms @a ∃x·( /* meant */ x > 0 ⇒ ⊥) end", &[]),
    ]);
}

#[test]
fn a_theory_is_a_component_and_prose_is_not() {
    assert!(looks_like_component(b"// Mine\ntheory t operator f(x) is x + 1 end"));
    assert!(!looks_like_component(b"theory of operation is simple"));
}
