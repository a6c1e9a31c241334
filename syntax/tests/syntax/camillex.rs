//! Each case gives CamilleX text, and the plain text that it must stand for.

use maquette_syntax::{Component, Format, Reading, link_camillex, read_file};

use crate::{clean, messages, printed, read};

fn camillex(text: &str) -> Reading {
    let mut reading = read_file("own/m.bumx", text.as_bytes(), Format::Text);
    reading.diagnostics.extend(link_camillex(&mut reading.components));
    reading
}

#[track_caller]
fn assert_means(table: &[(&str, &str)]) {
    for (text, plain) in table {
        let reading = camillex(text);
        assert_eq!(messages(&reading), [""; 0], "{text}");
        assert_eq!(printed(&reading.components), printed(&clean(read(plain))), "{text}");
    }
}

#[track_caller]
fn assert_says(is_error: bool, table: &[(&str, &str)]) {
    for (text, message) in table {
        let reading = camillex(text);
        let first = reading.diagnostics.first().unwrap_or_else(|| panic!("nothing is said of {text}"));
        assert!(first.to_string().contains(message) && first.is_error() == is_error, "{text}: {first}");
    }
}

#[test]
fn declarations_come_one_by_one_with_short_keywords() {
    assert_means(&[
        (
            "context c ext a extend b set S cst n:ℕ=3 constant k = n + 1 constant f : S → ℕ constant z\n\
             axm @a: z ∈ S thm @b: n ≥ 0 set T",
            "context c extends a b sets S T constants n k f z axioms @n-typeof n ∈ ℕ @n-def n = 3 @k-def k = n + 1\n\
             @f-typeof f ∈ S → ℕ @a z ∈ S theorem @b n ≥ 0 end",
        ),
        (
            "machine m sees c vars a b var k : ℕ = 0 invs @i: a < b variable j invariant @j: j ∈ ℕ\n\
             event INITIALISATION begin @a: a ≔ 1 end variable s = {x ∣ x = 1}",
            "machine m sees c variables a b k j s invariants @k-typeof k ∈ ℕ @i a < b @j j ∈ ℕ\n\
             event INITIALISATION then @a a ≔ 1 @k-init k ≔ 0 @s-init s ≔ {x ∣ x = 1} end end",
        ),
        (
            "machine m variable k : ℕ // why\n = 0 end",
            "machine m variables k // why\n invariants @k-typeof k ∈ ℕ event INITIALISATION then @k-init k ≔ 0 end end",
        ),
        ("context c sets A\nset B\nconstant n axm @n: n ∈ A", "context c sets A B constants n axioms @n n ∈ A end"),
        ("machine m refines a variables x\nvar y", "machine m refines a variables x y end"),
        (
            "machine m sees c includes\n a as p\nincludes\n b event e any x synchronises\n p . go end",
            "machine m sees c includes a as p\nincludes b event e synchronises p.go any x end end",
        ),
    ]);
}

#[test]
fn a_string_before_an_element_is_its_comment() {
    assert_means(&[
        (
            "\"top\" machine m sees c \"first\" variable j variables \"how many\" k \"count\" n \"n\" o\n\
             invariants \"a // b\" @t: k ∈ ℕ \"two\nlines\" theorem @u: k ≥ 0\n\
             \"go\" event e any \"p\" p where \"g\" @g: p > 0 \"h \\\"\" @h: p < 9 then \"a\" @a: k ≔ p end",
            "// top\nmachine m sees c variables\n// first\nj\n// how many\nk\n// count\nn\n// n\no invariants\n\
             // a // b\n@t k ∈ ℕ\n// two\n// lines\ntheorem @u k ≥ 0\n// go\nevent e any\n// p\np where\n// g\n@g p > 0\n\
             // h \\\"\n@h p < 9 then\n// a\n@a k ≔ p end end",
        ),
        ("context c sets \"colours\" C \"not a name\" D", "context c sets\n// colours\nC\n// not a name\nD end"),
    ]);
}

#[test]
fn a_label_may_hold_spaces_and_keywords() {
    assert_means(&[(
        "context c constants n axioms @n is\u{a0}natural: n ∈ ℕ @ end of the set : n > 0 @a n : ℕ\n@b n > 1\n@c: n > 2",
        "context c constants n axioms @\"n is natural\" n ∈ ℕ @\"end of the set\" n > 0 @a n : ℕ @b n > 1 @c n > 2 end",
    )]);
}

#[test]
fn records_become_sets_and_relations() {
    assert_means(&[
        (
            "context c record P field age : ℕ field pal : opt P constraint @old: age(self) < 200 end\n\
             record Q inherits P field kin : many P constraint @some: Q ≠ ∅ end extended record P field b : one BOOL end",
            "context c sets P constants age pal Q kin b axioms @axm_P_age age ∈ P → ℕ @axm_P_pal pal ∈ P ⇸ P\n\
             @old ∀self·self ∈ P ⇒ (age(self) < 200) @typeof_Q Q ⊆ P @axm_Q_kin kin ∈ Q ↔ P @some Q ≠ ∅\n\
             @axm_P_b b ∈ P → BOOL end",
        ),
        (
            "machine a sees c rec R ihr P fld f : A × B fld g : A → B end end\n\
             machine b refines a ext rec R fld h : ℕ end end machine d refines b extended record R end end\n\
             machine e refines d ref rec R field f : A × B end end machine g refines e ext rec R end",
            "machine a sees c variables R f g invariants @typeof_R R ⊆ P @typeof_R_f f ∈ R → A × B\n\
             @typeof_R_g g ∈ R → (A → B) end machine b refines a variables R h f g invariants @typeof_R_h h ∈ R → ℕ end\n\
             machine d refines b variables R h f g end machine e refines d variables R f invariants\n\
             @typeof_R_f f ∈ R → A × B end machine g refines e variables R f end",
        ),
    ]);
}

#[test]
fn a_project_may_stand_before_a_name() {
    assert_means(&[
        ("machine a end machine m includes own.a as p", "machine a end machine m includes a as p end"),
        (
            "machine a end machine x.a end machine m includes x.a",
            "machine a end machine x.a end machine m includes x.a end",
        ),
        ("context a end context c extends own . a", "context a end context c extends a end"),
    ]);
    assert_says(false, &[("machine a end machine m includes other.a as p q", "read as the `a` of this project")]);
}

#[test]
fn the_new_keywords_are_still_names() {
    let texts = [
        "machine var sees ext, rec c variables var set vars x rec y ref record invs contains z invariants\n\
         @a var + set + vars + rec + ref + record + invs + contains = x @b x =\nvar\n@c y = invs @d: z = rec\n\
         event variable any variable rec q where @g variable < rec then @a var ≔ ext end end",
        "context set extends set ext sets set A SET B constants constant cst axm thm record k axioms\n\
         @a constant + cst + record = axm @b k = thm @c k ∈ set end",
        "machine m refines a variables x var y\nvariable\nz end",
        "context\nvars end context\nset end machine\nrec sees c vars set end",
        "machine m variables x includes y weak fairness e \"f 2\" event e any p synchronises q where @g synchronises > 0 end end",
        "context c sets A set B \"constant\" C \"D\" constants \"end\" k \"n\" axioms @a n = k + \"end\" end",
        "machine \"m 2\" refines \"m 1\" sees c \"c 2\"\nevent e refines \"e 1\" \"e 2\" end end",
    ];
    assert_means(&texts.map(|text| (text, text)));
    for text in ["machine m variable k : ℕ end", "machine m variables k", "\"a\" machine m end"] {
        assert!(read(text).diagnostics.iter().any(|it| it.is_error()), "{text} is read outside CamilleX");
    }
}

#[test]
fn no_element_is_lost_or_changed_in_silence() {
    assert_says(
        true,
        &[
            ("machine m invariants \"open @a: 1 = 2", "this string is never closed"),
            ("machine m invariants @a: 1 = 1 \"and\" ∧ 1 = 2", "expected a label"),
            ("machine m invariants @a: 1 = 1 ∧ \"no name\" 1 = 2", "has no meaning"),
            ("machine m invariants @a 1 = // b: 1 = 1\n@c: 1 = 1", "expected an operand"),
            ("machine m invariants @a 1 =\n@c: 1 = 1", "expected an operand"),
            ("machine m event e where @g: 1 = 2", "expected `end`"),
            ("machine m event e end end invariant @a: 1 = 2", "expected `context` or `machine`"),
            ("machine m /* invariant @a: 1 = 2", "never closed"),
            ("context c constant k = 1 ∨ ⊤", "expected a predicate"),
            ("context c constant k : ℕ ∧ ⊥", "expected a predicate"),
            ("context c record R constraint @a: self = self) ∨ (⊤ end", "found `)`"),
            ("context c record R field f : ℕ", "expected `end`"),
            ("machine m variable k = 1, 2", "found `,`"),
            ("machine m variable k :", "the formula is missing"),
            ("machine a end machine m refines a ext rec R end", "has a record `R`"),
        ],
    );
    assert_says(
        false,
        &[
            ("machine m invariants \"one @a: 1 = 2\n two\" @b: 1 = 1", "this label is inside a string"),
            ("machine m invariants \"C:\\\" @a: 1 = 2 // \"\n @b: 1 = 1", "this label is inside a string"),
            ("machine m invariants @a 1 = 2 x : 1 = 1", "the `=` is part of this label"),
            ("machine m refines a variables \"old\" new invariants @a: new = old", "`old` is declared here"),
            (
                "machine \"b 2\" end machine a end machine m includes a \"b 2\" event e end",
                "`b 2` is read as a comment",
            ),
            ("machine a end machine m includes a as p, \"a\" event e end", "`a` is read as a comment"),
        ],
    );
}

#[test]
fn what_is_not_supported_is_named() {
    assert_says(
        true,
        &[
            ("machine m sees c contains states", "`contains` is not supported"),
            ("machine m includes a to b as p", "`includes … to …` is not supported"),
            ("machine m includes other.a", "references to other projects are not supported"),
            ("machine m variables x records record R extends S f : ℕ", "early form of CamilleX's records"),
            ("context c record R f : ℕ", "early form of CamilleX's records"),
            ("context c axioms @a: \"1 = 1\"", "a formula in quotes"),
            ("machine m variables ^event", "escape `^` is not supported"),
        ],
    );
}

#[test]
fn a_generated_formula_has_the_position_of_its_clause() {
    let [Component::Machine(machine)] = &clean(camillex("machine m\n\n  variable k : ℕ"))[..] else {
        panic!("no machine")
    };
    assert_eq!(machine.invariants[0].place.to_string(), "own/m.bumx:3:16");
}

#[test]
fn what_short_clauses_stand_for_has_a_limit() {
    let fields = |count| String::from_iter((0..count).map(|number| format!(" fld f{number} : ℕ")));
    let wide = format!("machine m rec {} {} end", "R".repeat(900), fields(5000));
    let refinements = (1..300).map(|level| format!("machine m{level} refines m{} ext rec R end end\n", level - 1));
    let deep = format!("machine m0 rec R {} end end\n{}", fields(1000), String::from_iter(refinements));
    let long = format!("machine m var {} : ℕ", "k".repeat(1000));
    assert_says(true, &[(&wide, "limit of 8 MiB"), (&deep, "limit of 200000 fields"), (&long, "limit of 1000")]);
    assert_eq!(camillex("machine m refines m ext rec R fld f : ℕ end").components.len(), 1);
}
