//! An obligation is spared only where another has shown the same.

use maquette_pog::obligations_of;

use crate::static_checks::{assert_reports, assert_reports_after};

fn names(component: &str, text: &str) -> Vec<String> {
    let all = obligations_of("model", text).unwrap().into_iter();
    all.filter(|it| &*it.component == component && it.name != "DEAD").map(|it| it.name).collect()
}

#[test]
fn an_event_that_refines_an_ordinary_one_is_ordinary() {
    let above = "machine a variant 1 convergent event down end event up end end";
    let is_ordinary = "W [up] `up` refines the ordinary `up`, so it is ordinary too";
    let below = |rest: &str| format!("machine b refines a variant 1 {rest} end");
    assert_reports_after(
        above,
        &[
            (&below("convergent event down extends down end convergent event up extends up end"), &[is_ordinary]),
            (&below("convergent event down extends down end anticipated event up extends up end"), &[is_ordinary]),
            (&below("convergent event up refines down up end"), &[is_ordinary]),
            (&below("anticipated event down extends down end event up extends up end"), &[]),
        ],
    );
    let chain = format!(
        "{above} {} machine c refines b convergent event up extends up end end",
        below("convergent event down extends down end convergent event up extends up end")
    );
    assert!(names("b", &chain).is_empty());
    assert_reports(&[(
        &chain,
        &[is_ordinary, is_ordinary, "W [c] no event refines `down` of `b`, so it can no longer occur"],
    )]);
}

#[test]
fn a_predicate_of_a_theory_is_not_its_body_written_out() {
    let text = "theory t predicate p(x) where x > 0 is x = 1 end
        machine a imports t variables v invariants @v v ∈ BOOL event INITIALISATION then @v v ≔ TRUE end
          event e any n where @g ¬(n ∈ {x·x > 0 ∧ x = 1 ∣ x}) end
          event f any n where @g n ∈ ℤ then @v v ≔ bool(n ∈ {x·x > 0 ∧ x = 1 ∣ x}) end end
        machine b refines a variables v event INITIALISATION extends INITIALISATION end
          event e refines e any n where @g ¬p(n) end
          event f refines f any n where @g n ∈ ℤ then @v v ≔ bool(p(n)) end end";
    assert_eq!(names("b", text), ["e/g/WD", "f/v/WD", "f/v/SIM"]);
}

#[test]
fn parts_have_in_common_only_what_they_share() {
    let (start, own) = ("event INITIALISATION then", "event eb then @y y ≔ 1 end");
    let parts = format!(
        "machine whole variables a y invariants @a a ∈ ℤ @y y ∈ ℤ {start} @a a ≔ 0 @y y ≔ 0 end
           event ea then @a a ≔ 1 end {own} event ec where @g y = 0 end end
         machine A part of whole variables a {start} @a a ≔ 0 end event ea then @a a ≔ 1 end end
         machine B part of whole variables y shared variables y {start} @y y ≔ 0 end {own} end
         machine C part of whole variables y shared variables y {start} @y y ≔ 0 end
           external {own} event ec where @g y = 0 end end
         machine A1 refines A variables a y invariants @y y ∈ ℤ
           event INITIALISATION extends INITIALISATION then @y y ≔ 0 end event ea extends ea end end"
    );
    assert_reports_after(
        &parts,
        &[
            ("machine s refines whole recomposes A B C end", &[]),
            (
                "machine s refines whole recomposes A1 B C end",
                &["E [A1] the variable `y` of `B` has the same name as the variable `y` of `A1`"],
            ),
            (
                "machine s refines whole recomposes B C A1 end",
                &["E [B] the variable `y` of `A1` has the same name as the variable `y` of `B`"],
            ),
        ],
    );
}

#[test]
fn what_has_no_effect_is_warned_of() {
    assert_reports(&[
        ("machine m variant 1 event e end end", &["W [1] no event is checked against this variant"]),
        ("machine m event Initialization end end", &["W [Initialization] `Initialization` is an event like any other"]),
        (
            "machine a event e end event f end end machine b refines a event e refines f end event g refines e end end",
            &["W [e] `e` refines another event, though `a` has one of that name"],
        ),
        (
            "theory t operator f(x) is x + 1 end machine m imports t event e with @p ⊤ end end",
            &["W [p] `p` needs no witness, so this one is not used"],
        ),
        (
            "machine a event e any b_x where @g b_x = 1 end end machine b event e any x where @g x = 2 end end
             machine m includes a as p includes b as p_b event e synchronises p.e p_b.e end end",
            &["W [e] `p` and `p_b` each have a parameter `p_b_x`"],
        ),
    ]);
}
