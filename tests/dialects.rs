//! Models as CamilleX and rossi write them, through to their verdicts.

use crate::Folder;

const LIBRARY: &str = r#""Who may borrow" context people
record PERSON field age : ℕ constraint @mortal: age(self) < 200 end
cst adult : ℕ = 18
thm @some are children: adult > 0
"#;

const LOANS: &str = r#"machine loans sees people
var count : ℕ = 0
rec Member ihr PERSON fld books : ℕ constraint @grown: age(self) ≥ adult end
event INITIALISATION begin @m: Member ≔ ∅ @b: books ≔ ∅ end
"Anyone may join" event join any "who" p when "new" @new: p ∈ PERSON ∖ Member
  begin @m: Member ≔ Member ∪ {p} @b: books(p) ≔ 0 end
event leave begin @c: count ≔ count − 1 end
"#;

#[test]
fn types_values_and_constraints_have_their_obligations() {
    let folder = Folder::with(&[("p/people.bucx", LIBRARY), ("p/loans.bumx", LOANS)]);
    assert_eq!(folder.left(), ["loans/join/grown/INV", "loans/leave/count-typeof/INV"]);
    let late = Folder::with(&[("p/m.bumx", "machine m variable k : ℕ = −1")]);
    assert_eq!(late.left(), ["m/INITIALISATION/k-typeof/INV"]);
}

#[test]
fn an_extended_record_keeps_its_fields() {
    let finer = "machine finer refines loans sees people variables count ext rec Member end
        theorem @kept: dom(books) = Member event INITIALISATION extends INITIALISATION end";
    let folder = Folder::with(&[("p/people.bucx", LIBRARY), ("p/loans.bumx", LOANS), ("p/finer.bumx", finer)]);
    assert_eq!(folder.run("prove p --only finer/kept --format json").exits(0).all(), ["finer/kept/THM"]);
}

#[test]
fn generated_names_clash_like_any_others() {
    for (text, fault) in [
        ("context c record A field f : ℕ end record B field f : ℕ end", "`f`"),
        ("context c set A record A end", "`A`"),
        ("context c constant k : ℕ axiom @k-typeof: ⊥", "used twice"),
        ("machine m var k : ℕ = 0 event INITIALISATION then @a: k ≔ 1 end", "`k`"),
        ("machine m\nvar k : ℕ = TRUE", "m.bumx:2:13: `TRUE` has type BOOL"),
    ] {
        Folder::with(&[("p/m.bumx", text)]).is_refused(fault);
    }
}

#[test]
fn a_section_of_theorems_and_a_status_are_proved() {
    let model = "CONTEXT c THEOREMS @true 1 < 2 @false 2 < 1 END
        MACHINE m VARIABLES k INVARIANTS @k k ∈ ℕ VARIANT k EVENTS EVENT INITIALISATION THEN k := 0 END
        EVENT idle STATUS convergent THEN @a skip END END";
    assert_eq!(Folder::of(model).left(), ["c/false/THM", "m/idle/VAR"]);
}

#[test]
fn a_script_may_spell_an_included_label_as_camillex_does() {
    let model = "machine cell variables n invariants @low.1 n ∈ 0 ‥ 9
          event INITIALISATION then @a n ≔ 0 end event up where @room n < 9 then @a n ≔ n + 1 end end
        machine one includes cell as p event up synchronises p.up end end
        machine two refines one includes cell as p event up refines up where @less p_n < 8 synchronises p.up end
          event blind refines up where @any p_n < 20 end end";
    // The goal is false, so the report shows how far each script got.
    let prove = |label: &str, hypothesis: &str| {
        let script = format!("proof blind/{label}/GRD\n  auto only @{hypothesis}\nend\n");
        let folder = Folder::with(&[("p/model.eventb", model), ("p/two.proof", &script)]);
        folder.run("prove p --only two/blind/p.room").exits(1)
    };
    for (label, hypothesis) in [("p.room", "p.low.1"), ("p_room", "p_low.1")] {
        let said = prove(label, hypothesis).says("two.proof:2:").err;
        assert!(!said.contains("there is no"), "{said}");
    }
    prove("p_room", "p_high").says("there is no hypothesis `@p_high`");
    prove("q_room", "p_low.1").says("there is no obligation");
}

#[test]
fn a_property_with_no_argument_is_told_what_it_lacks() {
    let prove = |argument: &str| {
        let model = format!(
            "machine m variables n invariants @n n ∈ 0 ‥ 1 event INITIALISATION then @n n ≔ 1 end
            event tick where @g n > 0 then @n n ≔ 0 end weak fairness tick property @ends eventually n = 0 {argument} end end"
        );
        Folder::of(&model).run("prove p --deadlock off").exits(1).out
    };
    assert!(prove("").contains("The property has no argument"));
    assert!(!prove("by tick via n = 0").contains("has no argument"));
}

#[test]
fn a_currency_sign_is_a_letter() {
    assert!(Folder::of("context c constants €x y£ axioms @a €x = y£ + 1 theorem @t €x > y£ end").left().is_empty());
}

#[test]
fn a_junit_report_always_has_a_case() {
    let report = Folder::of("context c end").run("check p --format junit").exits(0).out;
    assert!(report.contains(r#"tests="1" failures="0" errors="0""#) && report.contains("<testcase"), "{report}");
}
