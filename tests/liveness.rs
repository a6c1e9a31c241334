//! Fairness and temporal properties.

use crate::Folder;

const NOTHING: [&str; 0] = [];

/// `left` and `right` are enabled in turn, as `flip` goes on.
fn turns(clauses: &str) -> String {
    format!(
        "machine m variables side done invariants @types side ∈ BOOL ∧ done ∈ BOOL
         event INITIALISATION then @a side, done ≔ TRUE, FALSE end
         event flip then @a side ≔ bool(side = FALSE) end
         event left where @g side = TRUE then @a done ≔ TRUE end
         event right where @g side = FALSE then @a done ≔ TRUE end
         {clauses} end\n"
    )
}

fn counter(clauses: &str) -> String {
    format!(
        "machine m variables n invariants @n n ∈ ℕ
         event INITIALISATION then @a n ≔ 10 end
         event down any k where @k k ∈ 1 ‥ n then @a n ≔ n − k end
         {clauses} end\n"
    )
}

const ENDS: &str = "weak fairness down property @ends eventually n = 0 by down variant n end";

#[test]
fn nothing_is_live_without_fairness() {
    assert_eq!(Folder::of(&counter(ENDS)).left(), NOTHING);
    assert_eq!(Folder::of(&counter("property @p eventually n = 0 end")).left(), ["m/p/INITIALISATION/START"]);
    Folder::of(&counter("property @p eventually n = 0 by down variant n end")).is_refused("`down` is not fair");
}

#[test]
fn two_weakly_fair_events_that_are_enabled_in_turn_force_neither() {
    let claim = |argument| {
        Folder::of(&turns(&format!("weak fairness left, right property @p eventually done = TRUE {argument} end")))
    };
    assert_eq!(claim("by left, right").left(), ["m/p/left/ENB", "m/p/right/ENB"]);
    assert_eq!(
        claim("by left when side = TRUE by right when side = FALSE").left(),
        ["m/p/flip/left/KEEP", "m/p/flip/right/KEEP"]
    );
    assert_eq!(claim("by left when side = TRUE").left(), ["m/p/CASE", "m/p/flip/left/KEEP"]);
    let strong = "weak fairness flip strong fairness left
        property @turn always eventually side = TRUE by flip end
        property @p eventually always done = TRUE by left using turn end";
    assert_eq!(Folder::of(&turns(strong)).left(), NOTHING);
}

#[test]
fn each_fault_of_an_argument_has_its_obligation() {
    let up = "event up where @g n < 5 then @a n ≔ n + 1 end";
    for (event, property, expected) in [
        ("", "eventually n = 0 by down", &["m/p/down/HELP"][..]),
        ("", "eventually n = 0 by down variant n − 3", &["m/p/variant/NAT"]),
        ("", "eventually n = 0 by down variant @a 0 ‥ n @b ℕ", &["m/p/variant/FIN"]),
        ("", "eventually n = 0 by down variant n via n < 10", &["m/p/INITIALISATION/START"]),
        ("", "whenever n = 7 eventually n = 0 by down variant n", &["m/p/down/STAY"]),
        ("", "whenever n = 7 eventually n = 0 by down variant n via ⊤", &[]),
        ("", "whenever 7 ÷ n = 1 eventually n = 0 by down variant n via ⊤", &["m/p/WD"]),
        ("", "any k where @k k ∈ ℕ always eventually n ≤ k by down variant n", &[]),
        ("", "any k where @k k ∈ ℤ always eventually n ≤ k by down variant n", &["m/p/down/ENB"]),
        (up, "eventually n = 0 by down variant n", &["m/p/up/VAR"]),
        (up, "eventually always n ≤ 5 by down variant n", &[]),
        (up, "eventually always n ≤ 4 by down variant n", &["m/p/up/STABLE"]),
        (up, "step n' < n", &["m/p/up/STEP"]),
        (up, "step n' < n on down", &[]),
        ("event idle then @a n ≔ n end", "step n' < n", &[]),
        ("event idle then @a n ≔ n end", "step n' < n on idle", &["m/p/idle/STEP"]),
    ] {
        let model = counter(&format!("{event} weak fairness down property @p {property} end"));
        assert_eq!(Folder::of(&model).left(), expected, "{property}");
    }
}

#[test]
fn relapses_must_run_out() {
    let model = |fuel: &str| {
        format!(
            "machine m variables ok fuel invariants @i ok ∈ BOOL ∧ fuel ∈ ℕ
             event INITIALISATION then @a ok, fuel ≔ FALSE, 3 end
             event mend then @a ok ≔ TRUE end
             event break where @g fuel > 0 then @a ok, fuel ≔ FALSE, {fuel} end
             weak fairness mend property @p eventually always ok = TRUE by mend relapses fuel end end"
        )
    };
    assert_eq!(Folder::of(&model("fuel − 1")).left(), NOTHING);
    assert_eq!(Folder::of(&model("fuel")).left(), ["m/p/break/STABLE"]);
    assert_eq!(Folder::of(&model("fuel + 1")).left(), ["m/p/break/relapses/VAR"]);
}

#[test]
fn properties_chain_in_order_and_by_cases() {
    let below = "weak fairness down property @below any b where @b b ∈ ℕ1 whenever n = b eventually n < b by down end";
    for (property, expected) in [
        ("whenever n = 2 eventually n = 0 using below(2), below(1)", &[][..]),
        ("whenever n ∈ {1, 2} eventually n = 0 using below(2), below(1)", &[]),
        ("whenever n = 2 eventually n = 0 using below(1), below(2)", &["m/p/below.2/NEXT"]),
        ("whenever n = 3 eventually n = 0 using below(2), below(1)", &["m/p/START"]),
        ("any b where @b b ∈ ℕ whenever n = b eventually n = 0 using below variant b", &[]),
        // The target must stay the same.
        ("any b where @b b ∈ ℕ whenever n = b eventually n = b − 1 ∨ b = 0 using below variant b", &["m/p/below/NEXT"]),
    ] {
        assert_eq!(Folder::of(&counter(&format!("{below} property @p {property} end"))).left(), expected, "{property}");
    }
}

fn refined(guard: &str, clauses: &str) -> Folder {
    Folder::of(&format!(
        "{}machine r refines m variables twice invariants @glue twice = 2 ∗ n
         event INITIALISATION then @a twice ≔ 20 end
         event down refines down where @g {guard} with @k k = 1 then @a twice ≔ twice − 2 end
         {clauses} end",
        counter(ENDS)
    ))
}

#[test]
fn a_refinement_inherits_only_what_its_obligations_show() {
    let status = |folder: Folder| folder.run("prove p --deadlock off --format json").properties().remove(1);
    let inherits = "weak fairness down inherits ends";
    assert_eq!(status(refined("twice > 0", inherits)), "r/ends proved");
    assert_eq!(refined("twice > 2", inherits).left(), ["r/fairness.down/down/ENB"]);
    assert_eq!(status(refined("twice > 2", inherits)), "r/ends not inherited");
    assert_eq!(refined("twice > 0", "inherits ends").left(), ["r/fairness.down/CASE"]);
    // The gluing invariant is not kept.
    assert_eq!(
        status(refined("twice > 0", &format!("event leak then @a twice ≔ 0 end {inherits}"))),
        "r/ends not inherited"
    );
    let silent = refined("twice > 0", "").run("prove p --deadlock off --deny-warnings").exits(0);
    assert!(silent.says("does not inherit the property `ends`").out.contains("r/ends    not inherited from m"));
    let restated = format!("{inherits} property @empties eventually twice = 0 using ends end");
    assert_eq!(refined("twice > 0", &restated).left(), NOTHING);
}

#[test]
fn a_partial_run_does_not_call_a_property_proved() {
    let folder = Folder::of(&counter(ENDS));
    assert_eq!(folder.run("prove p --only m/ends --format json").exits(0).properties(), ["m/ends unchecked"]);
    folder.run("prove p --deadlock off --write-proofs all.proofs").exits(0);
    assert_eq!(folder.run("verify p all.proofs --deadlock off --format json").exits(0).properties(), ["m/ends proved"]);
}

#[test]
fn scripts_reach_the_parts_of_an_argument_and_a_renamed_parameter() {
    let folder = Folder::of(&counter(
        "weak fairness down property @p any k where @c k ∈ ℕ always eventually n ≤ k by down variant n end",
    ));
    let script = "proof p/down/HELP\n  have k0 ≥ 1 by auto only @k\n  auto only @pending'\nend\n";
    folder.write("p/m.proof", script.as_bytes());
    let run = folder.run("prove p --deadlock off --format json").exits(0);
    assert_eq!(run.titles(|it| it["by"] == "script"), ["m/p/down/HELP"]);
}

#[test]
fn ill_formed_clauses_are_refused() {
    for (clauses, fault) in [
        ("weak fairness dwon", "did you mean `down`"),
        ("weak fairness INITIALISATION", "no step of a behaviour"),
        ("weak fairness down(n)", "another parameter of `down`"),
        ("weak fairness down(k, k)", "another parameter of `down`"),
        ("weak fairness down(k", "expected `)`"),
        ("weak fairness down strong fairness down", "fair already"),
        ("weak fairness down(k) property @p eventually n = 0 by down end", "takes 1 in brackets"),
        ("weak fairness down(k) property @p eventually n = 0 by down(TRUE) end", "BOOL"),
        ("property @p end", "claims nothing"),
        ("property @p eventually n = 0 step n' = n end", "one claim"),
        ("property @p whenever n = 0 end", "expected `eventually`"),
        ("property @p eventually n' = 0 end", "n'"),
        ("property @p eventually n = 0 on down end", "only a `step` property"),
        ("property @p eventually n = 0 via ⊤ end", "`via` needs helpful events"),
        ("property @p eventually n = 0 relapses n end", "only for `eventually always`"),
        ("property @p any k where @k k < n eventually n = k end", "`n` is a variable"),
        ("property @p any n where @k n > 0 eventually ⊤ end", "has the same name"),
        ("property @p whenever n = 1 eventually n = 0 variant n end", "`n` is a variable"),
        ("property @n eventually ⊤ end", "used twice"),
        ("property @p eventually ⊤ end property @p eventually ⊤ end", "used twice"),
        ("property @p always eventually n = 0 using p end", "circular"),
        ("property @p always eventually ⊥ using q end property @q always eventually ⊥ using p end", "circular"),
        (
            "property @p eventually n = 10 end property @q always eventually n = 10 using p end",
            "from the initial state",
        ),
        ("property @p step ⊤ end property @q eventually ⊥ using p end", "is a step property"),
        (
            "property @p any k where @k k ∈ ℤ whenever n = k eventually ⊤ end property @q eventually ⊤ using p(n) end",
            "`n` is a variable",
        ),
        ("inherits p", "refines no machine"),
        ("keep fairness down by down end", "no fair abstract event"),
    ] {
        Folder::of(&counter(clauses)).is_refused(fault);
    }
    refined("twice > 0", "property @q eventually twice = 0 using ends end").is_refused("add `inherits ends`");
}

#[test]
fn kept_fairness_cannot_rest_on_what_it_is_to_inherit() {
    let model = counter("weak fairness down property @ends always eventually n = 0 by down variant n end")
        + "machine r refines m variables n event INITIALISATION extends INITIALISATION end event down extends down where @never ⊥ end
           strong fairness down inherits ends keep fairness down by down using ends end end";
    Folder::of(&model).is_refused("circular");
}

#[test]
fn the_new_keywords_stay_free_as_identifiers() {
    let words = "weak strong keep property part shared external includes synchronises instantiates recomposes inherits by on step";
    let typed = Vec::from_iter(words.split(' ').map(|word| format!("@{word} 0 ≤ {word}\n"))).concat();
    for separator in [" ", "\n"] {
        let variables = words.replace(' ', separator);
        Folder::of(&format!("machine m\nvariables {variables}\ninvariants\n{typed}end")).run("check p").exits(0);
    }
    let model = "machine m variables on step invariants @i on ∈ BOOL ∧ step ∈ BOOL
        event INITIALISATION then @a on, step ≔ TRUE, TRUE end property @p whenever step = on eventually on = step end end";
    assert_eq!(Folder::of(model).left(), NOTHING);
}

#[test]
fn a_step_property_is_proved_again_for_an_event_that_merges_one_it_does_not_cover() {
    let model = |claim: &str, variable: &str| {
        let x = variable;
        let (glue, start) = (format!("invariants @glue {x} = x"), format!("event INITIALISATION then @x {x} ≔ 0 end"));
        Folder::of(&format!(
            "machine a variables x invariants @x x ∈ ℕ event INITIALISATION then @x x ≔ 0 end
               event e where @g x = 0 then @x x ≔ x + 1 end event f where @g x = 1 then @x x ≔ x + 1 end
               property @p {claim} end end
             machine b refines a variables {x} {glue} {start} inherits p
               event g refines e where @g {x} = 0 then @x {x} ≔ {x} + 1 end
               event h refines f where @g {x} = 1 then @x {x} ≔ {x} + 1 end end
             machine c refines b variables {x} {start} inherits p
               event both refines g h where @g {x} = 0 ∨ {x} = 1 then @x {x} ≔ {x} + 1 end end"
        ))
    };
    for (claim, left, standing) in [
        ("step x' = 1 on e", &["c/p/both/STEP"][..], "not inherited"),
        ("any n where @n n ≥ 1 step x' ≤ n on e", &["c/p/both/STEP"], "not inherited"),
        ("step x' > x on e", &[], "proved"),
        ("step x' ≤ 2 on e, f", &[], "proved"),
        ("step x' ≤ 2", &[], "proved"),
    ] {
        let run = model(claim, "x").run("prove p --deadlock off --format json");
        assert_eq!(run.undischarged(), left, "{claim}");
        assert_eq!(run.properties(), ["a/p proved", "b/p proved", &format!("c/p {standing}")], "{claim}");
    }
    model("step x' = 1 on e", "y").is_refused("`p` cannot be inherited");
    assert_eq!(model("step x' ≤ 2 on e, f", "y").left(), NOTHING);
}
