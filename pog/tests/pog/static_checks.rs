//! Each case is a model and everything that is said about it: `E` for an error or `W` for a warning, the text at
//! the place, and the message.

use maquette_pog::check;
use maquette_syntax::{Diagnostic, Format, read_file};

pub(crate) fn assert_reports(cases: &[(&str, &[&str])]) {
    assert_reports_after("", cases);
}

pub(crate) fn assert_reports_after(prelude: &str, cases: &[(&str, &[&str])]) {
    let mut mismatches = String::new();
    for (model, expected) in cases {
        let reading = read_file("model", format!("{prelude}\n{model}").as_bytes(), Format::Text);
        let checked = check(&reading.components, reading.diagnostics);
        let brief =
            |d: &Diagnostic| format!("{} [{}] {}", if d.is_error() { "E" } else { "W" }, d.place.text(), d.message);
        let found: Vec<_> = checked.diagnostics.iter().map(brief).collect();
        if found != *expected {
            mismatches += &format!("{model}\n{found:#?}\n");
        }
        assert_eq!(checked.development.is_none(), found.iter().any(|line| line.starts_with('E')), "{model}");
    }
    assert!(mismatches.is_empty(), "{mismatches}");
}

#[test]
fn the_graph_of_components() {
    assert_reports(&[
        ("context c end machine c sees c end", &[]),
        ("machine m sees d end context d extends c b end context c extends b end context b sets S end", &[]),
        ("context c end context c end", &["E [c] the context `c` is defined twice"]),
        ("context c extends c end", &["E [c] `c` extends itself"]),
        ("machine a refines b end machine b refines a end", &["E [b] `a` refines itself, through a cycle"]),
        ("context c end machine m refines c end", &["E [c] there is no machine `c` in this project"]),
        ("machine m sees c variables x invariants @i x ∈ S end", &["E [c] there is no context `c` in this project"]),
        ("context c end machine a sees c end machine b refines a end", &["W [a] `a` sees `c`, but `b` does not"]),
    ]);
}

#[test]
fn names_and_types() {
    assert_reports(&[
        ("context c constants k end", &["E [k] the constant `k` has no type"]),
        ("context c sets S S end", &["E [S] the carrier set `S` is declared twice"]),
        ("context c axioms @a 1 = 1 @a 2 = 2 end", &["E [a] the label `a` is used twice"]),
        ("context c axioms @a k = 1 @b j = 1 end", &["E [k] `k` is not declared", "E [j] `j` is not declared"]),
        ("context c constants k axioms @a k ∈ T @b k = k end", &["E [T] `T` is not declared"]),
        (
            "context a sets S end context b sets S end machine m sees a b end",
            &["E [b] the carrier set `S` of `b` has the same name as the carrier set `S` of `a`"],
        ),
        (
            "context c sets x end machine m sees c variables x end",
            &["E [x] the variable `x` of `m` has the same name as the carrier set `x` of `c`"],
        ),
        ("machine m variables x end", &["E [x] the variable `x` has no type"]),
        ("machine m invariants @i 1 = 1 @i 2 = 2 end", &["E [i] the label `i` is used twice"]),
        ("machine m events event e end event e end end", &["E [e] the event name `e` is used twice"]),
        ("machine m events event e any p end end", &["E [p] the parameter `p` has no type"]),
    ]);
}

#[test]
fn initialisation() {
    let machine = |event| format!("machine m variables x y invariants @i x + y ∈ ℕ events {event} end");
    assert_reports(&[
        (&machine(""), &["W [m] `m` does not initialise `x`, `y`"]),
        (&machine("event INITIALISATION then @a x ≔ 0 end"), &["W [INITIALISATION] `m` does not initialise `y`"]),
        (
            &machine("event INITIALISATION then @a x, y ≔ 0, x end"),
            &["E [x] `x` has no value before the initialisation"],
        ),
        (
            &machine("event INITIALISATION any p where @g p = 0 then @a x, y ≔ p, p end"),
            &["E [p] the initialisation cannot have parameters", "E [p = 0] the initialisation cannot have guards"],
        ),
        (
            &machine("convergent event INITIALISATION then @a x, y ≔ 0, 0 end"),
            &["W [INITIALISATION] the initialisation occurs once, so it is neither convergent nor anticipated"],
        ),
        (
            "machine m variables f invariants @i f ∈ ℤ ⇸ ℤ events event INITIALISATION then @a f(0) ≔ 0 end end",
            &["E [f] `f` has no value before the initialisation"],
        ),
    ]);
}

#[test]
fn actions_and_variants() {
    let machine = |rest| {
        format!("machine m sees c variables x invariants @i x ∈ ℕ event INITIALISATION then @a x ≔ 0 end {rest} end")
    };
    assert_reports_after(
        "context c constants k axioms @k k ∈ ℕ end",
        &[
            (&machine("event e then @a x ≔ 1 @b x :∈ ℕ end"), &["E [x] `e` assigns `x` twice"]),
            (&machine("event e then @a k ≔ 1 end"), &["E [k] `k` is not a variable, so it cannot be assigned"]),
            (
                &machine("event e any p where @g p = 1 then @a p ≔ 1 end"),
                &["E [p] `p` is not a variable, so it cannot be assigned"],
            ),
            (&machine("event e then @a z ≔ 1 end"), &["E [z] `z` is not declared"]),
            (&machine("event e where @a x > 0 then @a x ≔ 1 end"), &["E [a] the label `a` is used twice"]),
            (
                &machine("event e any x end"),
                &["E [x] the parameter `x` of `m` has the same name as the variable `x` of `m`"],
            ),
            (&machine("event e refines f end"), &["E [f] `m` refines no machine, so there is no abstract event `f`"]),
            (&machine("convergent event e end"), &["E [e] `e` is convergent, but `m` has no variant"]),
            (&machine("variant x ↦ x"), &["E [x ↦ x] a variant is an integer or a set, but this has the type ℤ×ℤ"]),
            (
                &machine("variant @v x @v k"),
                &["E [v] the variant label `v` is used twice", "W [x] no event is checked against this variant"],
            ),
        ],
    );
}

const ABSTRACT: &str = "
    machine a variables x y invariants @types x ∈ ℤ ∧ y ∈ ℤ events
      event INITIALISATION then @x x ≔ 0 @y y ≔ 0 end
      event e any p q where @g p + q > y then @y y :∈ ℕ end
    end";

/// A refinement that gives up `y`.
fn without_y(rest: &str) -> String {
    format!("machine b refines a variables x event INITIALISATION then @x x ≔ 0 end {rest} end")
}

const WITNESSED: &str = "event e refines e with @p p = 1 @q q = x @y' y' = x'";

#[test]
fn variables_that_disappear() {
    let gone = "E [y] the variable `y` has disappeared in a refinement";
    let next = |rest| {
        let events = "event INITIALISATION extends INITIALISATION end event e extends e end";
        format!("{} machine c refines b variables x {rest} {events} end", without_y(&format!("{WITNESSED} end")))
    };
    assert_reports_after(
        ABSTRACT,
        &[
            (&without_y(&format!("invariants @glue x = y {WITNESSED} where theorem @t x = y end")), &[]),
            (&without_y(&format!("{WITNESSED} where @g y > 0 end")), &[gone]),
            (&without_y(&format!("{WITNESSED} then @a x ≔ y end")), &[gone]),
            (&without_y(&format!("{WITNESSED} then @a y ≔ y + 1 end")), &[gone]),
            (
                &without_y(&format!("variant y {WITNESSED} end")),
                &[gone, "W [y] no event is checked against this variant"],
            ),
            (
                &without_y("event e extends e with @y' y' = 0 end"),
                &["E [e] the variable `y` has disappeared in a refinement"; 2],
            ),
            (
                &without_y(&format!("{WITNESSED} any y end")),
                &["E [y] the parameter `y` of `b` has the same name as the abstract variable `y` of `a`"],
            ),
            (&next(""), &[]),
            (&next("invariants @i x = y"), &[gone]),
            (&next("y"), &["E [y] the variable `y` has disappeared and cannot come back"]),
            (
                &(next("sees k") + " context k sets y end"),
                &["E [c] the abstract variable `y` of `a` has the same name as the carrier set `y` of `k`"],
            ),
        ],
    );
}

#[test]
fn witnesses_and_parameters() {
    let event = |rest| without_y(&format!("event e refines e {rest} end"));
    assert_reports_after(
        ABSTRACT,
        &[
            (&event("any p q where @g p + q > x with @y' y' = p"), &[]),
            (&event("with @p p = 1 @q q = 1"), &["W [e] `e` has no witness for `y'`"]),
            (
                &event("with @p p = 1 @q q = 1 @y y = 1"),
                &["W [y] `y` needs no witness, so this one is not used", "W [e] `e` has no witness for `y'`"],
            ),
            (&event("with @p p = 1 @p p = 2 @q q = 1 @y' y' = 1"), &["E [p] the witness label `p` is used twice"]),
            (&event("with @p p > q @q q = 1 @y' y' = 1"), &["E [q] the witness for `p` cannot mention `q`"]),
            (&event("with @p p = y' @q q = 1 @y' y' = 1"), &["E [y'] the witness for `p` cannot mention `y'`"]),
            (&event("where @g p > 0 with @p p = 1 @q q = 1 @y' y' = 1"), &["E [p] `p` is not declared"]),
            (
                &event("any p where @g p ∈ BOOL with @q q = 1 @y' y' = 1"),
                &["E [p] the parameter `p` has the type BOOL, but ℤ in an abstract event"],
            ),
            (
                "machine b refines a variables x y p invariants @p p ∈ ℤ
                   event INITIALISATION extends INITIALISATION then @p p ≔ 0 end
                   event e refines e with @q q = 1 end end",
                &["E [e] the abstract parameter `p` of `a` has the same name as the variable `p` of `b`"],
            ),
        ],
    );
}

#[test]
fn refined_extended_and_merged_events() {
    let above = "machine a variables x invariants @x x ∈ ℤ events
        event INITIALISATION then @x x ≔ 0 end
        event e any p where @g p > x then @a x ≔ 1 end
        anticipated event f any p where @g p ∈ BOOL then @a x ≔ 2 end
        end";
    let machine = |events| {
        format!("machine b refines a variables x event INITIALISATION extends INITIALISATION end {events} end")
    };
    let with_f = |events| machine(format!("anticipated event f extends f end {events}"));
    let with_both = |events| with_f(format!("event e extends e end {events}"));
    assert_reports_after(
        above,
        &[
            (&with_both(""), &[]),
            (&with_f("".into()), &["W [b] no event refines `e` of `a`, so it can no longer occur"]),
            (&with_f("event e end".into()), &["W [e] `e` is a new event, though `a` has one of that name"]),
            (&with_both("event n refines h end"), &["E [h] `a` has no event `h`"]),
            (&with_both("event n extends e e end"), &["W [e] `e` is named twice"]),
            (
                &with_both("event n refines INITIALISATION end"),
                &["E [INITIALISATION] the initialisation refines the abstract initialisation, and no other event does"],
            ),
            (&with_both("event n extends e where @g x > 0 end"), &["E [g] the label `g` is used twice"]),
            (&with_both("event n extends e then @b x ≔ 0 end"), &["E [x] `n` assigns `x` twice"]),
            (
                &with_both("event n extends e any p end"),
                &["E [p] the parameter `p` of `b` has the same name as the parameter `p` of `a`"],
            ),
            (
                &with_both("event n extends f end"),
                &["W [n] `n` is ordinary, so the anticipated `f` is never shown to converge"],
            ),
            (
                &with_both("anticipated event n extends e f with @p p = 1 end"),
                &[
                    "E [n] an event that merges several events cannot extend them",
                    "E [n] `e` and `f` have different actions, so they cannot be merged",
                    "W [n] `n` refines the ordinary `e`, so it is ordinary too",
                    "E [n] the parameter `p` has the type ℤ, but BOOL in an abstract event",
                ],
            ),
        ],
    );
}

#[test]
fn a_formula_that_did_not_parse_is_an_error_even_if_the_reader_is_not_heard() {
    let reading = read_file("model", "context c axioms theorem @t 1 = end".as_bytes(), Format::Text);
    assert!(check(&reading.components, Vec::new()).development.is_none());
}
