//! `maquette export rodin`.

use std::collections::HashSet;

use serde_json::Value;

use crate::examples::copy;
use crate::{COUNTDOWN, COUNTDOWN_XML, Folder};

impl Folder {
    /// Exports the project `p` to `out`.
    #[track_caller]
    pub(crate) fn exported(self) -> Self {
        self.run("export rodin p out").exits(0);
        self
    }

    #[track_caller]
    pub(crate) fn left_in_export(&self) -> Vec<String> {
        self.run("prove out --no-cache --deadlock off --format json").undischarged()
    }

    pub(crate) fn meaning(&self, project: &str) -> Vec<String> {
        let json = self.run(&format!("obligations {project} --format json")).exits(0).json();
        let fields =
            |it: &Value| ["component", "name", "goal", "hypotheses"].map(|field| it[field].to_string()).join(" ");
        let mut all = Vec::from_iter(json["obligations"].as_array().unwrap().iter().map(fields));
        all.sort();
        all
    }

    /// Each value that one of Rodin's attributes has in a file of `out`.
    pub(crate) fn values(&self, file: &str, attribute: &str) -> Vec<String> {
        let (text, name) = (self.text(&format!("out/{file}")), format!("org.eventb.core.{attribute}"));
        let document = roxmltree::Document::parse(&text).unwrap();
        document.descendants().filter_map(|node| node.attribute(&*name)).map(String::from).collect()
    }
}

const ODD: &str = r#"// About <sets> & "quotes"
// on two lines
context "odd names"
sets "NAT" // Not the numbers
constants "or" r
axioms
  @"a b\\c" "or" : "NAT" & (true or not false) /* inside */ & 1 : NAT
  theorem @"two\nlines" "or" : "NAT"
  @REQ-1. r : "NAT" <<-> INT & r <+ {} : "NAT" <->> INT &
    r /: "NAT" <<->> {}
end

machine m0 sees "odd names"
variables x y
invariants @x x : NAT  @y y : INT
variant x
events
  event INITIALISATION then @"<start>" x, y := 1, 0 end
  // Goes down
  convergent event "go down"
    any n // How far
    where @n n : 1..x
    then @x x := x - n  @y y :: {1, 2} // Any
  end
end

machine m1 refines m0 sees "odd names"
variables x
events
  event INITIALISATION then @x x := 1 end
  convergent event step refines "go down"
    where @some x > 0  theorem @"still" x >= 1
    with @n n = 1  @y' y' = 2
    then @x x :| x' = x - 1
  end
end

machine m2 refines m1 sees "odd names"
variables x
events
  event INITIALISATION extends INITIALISATION end
  convergent event step extends step where @few x < 9 end
end
"#;

#[test]
fn a_model_comes_back_with_its_obligations_names_and_comments() {
    let folder = Folder::of(ODD).exported();
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
    assert_eq!(folder.values("odd names.buc", "label"), ["a b\\c", "two\nlines", "REQ-1."]);
    assert_eq!(
        folder.values("odd names.buc", "predicate"),
        [
            "or ∈ NAT ∧ (⊤ ∨ ¬ ⊥) ∧ 1 ∈ ℕ",
            "or ∈ NAT",
            "r ∈ NAT \u{e100} ℤ ∧ r \u{e103} ∅ ∈ NAT \u{e101} ℤ ∧\nr ∉ NAT \u{e102} ∅"
        ]
    );
    let comments = ["About <sets> & \"quotes\"\non two lines", "Not the numbers", "inside"];
    assert_eq!(folder.values("odd names.buc", "comment"), comments);
    assert_eq!(folder.values("m0.bum", "comment"), ["Goes down", "How far", "Any"]);
    assert_eq!(folder.values("m2.bum", "predicate"), ["x < 9"]);
    assert_eq!(folder.values("m2.bum", "target"), ["m1", "odd names", "step"]);

    folder.run("import out again --no-proofs").exits(0);
    assert_eq!(folder.meaning("again"), folder.meaning("p"));
    folder.run("export rodin again twice").exits(0);
    assert_eq!(folder.text("twice/odd names.buc"), folder.text("out/odd names.buc"));
}

#[test]
fn the_files_have_what_rodin_needs() {
    let folder = Folder::of(ODD).exported();
    let project = folder.text("out/.project");
    let project = roxmltree::Document::parse(&project).unwrap();
    let texts = project.descendants().filter(|it| it.has_tag_name("name") || it.has_tag_name("nature"));
    let expected = ["out", "org.rodinp.core.rodinbuilder", "org.rodinp.core.rodinnature"];
    assert_eq!(Vec::from_iter(texts.filter_map(|it| it.text())), expected);
    for (file, version) in [("odd names.buc", "3"), ("m1.bum", "5")] {
        assert_eq!(folder.values(file, "configuration"), ["org.eventb.core.fwd"]);
        let text = folder.text(&format!("out/{file}"));
        let document = roxmltree::Document::parse(&text).unwrap();
        assert_eq!(document.root_element().attribute("version"), Some(version));
        for parent in document.root_element().descendants() {
            let mut names = HashSet::new();
            assert!(
                parent.children().filter(|it| it.is_element()).all(|it| names.insert(it.attribute("name").unwrap()))
            );
        }
    }
}

#[test]
fn formulas_are_those_that_rodin_parses() {
    let cases = [
        ("a > 0 ∧ ∀x·x > a ⇒ ¬∃y·y < x", "a > 0 ∧ (∀x·x > a ⇒ ¬(∃y·y < x))"),
        ("a > 0 ∧ (∀x·x > a)", "a > 0 ∧ (∀x·x > a)"),
        ("succ = %x.x:INT|x+1", "succ = (λx·x∈ℤ∣x+1)"),
        ("{a} = {1} \\/ UNION x.x>0|{x}", "{a} = {1} ∪ (⋃ x·x>0∣{x})"),
        ("a+-a = --a*2", "a+(−a) = −(−a∗2)"),
        ("a = - 1 ∧ a = -1", "a = − 1 ∧ a = −1"),
        ("a mod 2 mod 3 = a/2/3", "(a mod 2) mod 3 = (a÷2)÷3"),
        ("\"a\"mod\"a\" = 0", "a mod a = 0"),
        ("finite(∅ ⦂ ℙ(S) ∪ ∅)", "finite((∅ ⦂ ℙ(S)) ∪ ∅)"),
        ("∀x⦂S, y·x = y", "∀x⦂S, y·x = y"),
        ("finite(dom(id) ⦂ ℙ(S))", "finite(dom((id ⦂ ℙ(S × S))))"),
        ("finite({x ⦂ S ∣ ⊤})", "finite({x ⦂ S · ⊤ ∣ x})"),
        ("∀r ⦂ S ↔ S·r = r", "∀r ⦂ ℙ(S × S) · r = r"),
        ("∀(x)·x > a", "∀x · x > a"),
    ];
    let axioms = String::from_iter(cases.iter().enumerate().map(|(n, (text, _))| format!("theorem @t{n} {text}\n")));
    let folder = Folder::of(&format!("context c sets S constants a axioms\n{axioms}end")).exported();
    assert_eq!(folder.values("c.buc", "predicate"), cases.map(|(_, spelt)| spelt));
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
}

#[test]
fn a_type_that_rodin_would_not_read_becomes_a_fact() {
    let folder = Folder::of("context c sets S constants a b axioms @apart (a ⦂ S) ≠ b end").exported();
    assert_eq!(folder.values("c.buc", "predicate"), ["a ∈ S", "b ∈ S", "a ≠ b"]);
}

#[test]
fn what_rodin_checks_otherwise_is_mended_or_warned_of() {
    let folder = Folder::of(
        "machine m0 variables x y invariants @up x ∈ ℕ  @y y ∈ ℕ
         events
           event up any p where @p p > 0 theorem @t y ≥ 0 then @a x ≔ 1 end
           event one then @a x ≔ 1 end
           event other then @b x ≔ 1 end
         end
         machine m1 refines m0 variables x
         events
           event up extends up end
           event both refines one other then @a x ≔ 1 end
         end
         machine m2 refines m1 variables x p invariants @p p ∈ ℕ end",
    );
    folder.run("export rodin p out").exits(0).says("has an event `up`").says("refuse `both`").says("refuse `p`");
    assert_eq!(folder.values("m0.bum", "label")[..3], ["up.2", "y", "INITIALISATION"]);
    assert_eq!(folder.values("m1.bum", "predicate"), ["p > 0"]);
}

#[test]
fn a_name_that_rodin_cannot_have_is_refused() {
    for (model, fault) in [
        ("context c constants a$ axioms @a a$ > 0 end", "no `$`"),
        ("context c axioms @a ∃$·$ > 0 end", "no `$`"),
        ("context c axioms @\"a\\u{1}\" ⊤ end", "U+0001"),
        ("context c axioms @\" \" ⊤ end", "blank label"),
        ("context c axioms @a x > 0 end", "`x` is not declared"),
    ] {
        let folder = Folder::of(model);
        folder.run("export rodin p out").exits(2).says(fault);
        assert!(!folder.0.path().join("out").exists());
    }
}

#[test]
fn no_name_leads_out_of_the_folder_or_to_the_files_of_another() {
    let folder = Folder::of(
        r#"context "../up" constants k axioms @k k > 0 end
           context m extends "../up" end
           machine m sees m end
           machine M refines m sees m end
           machine "/nul" refines M sees m invariants theorem @t k ≥ 1 end"#,
    );
    let run = folder.run("export rodin p out").exits(0).says("is called `_._up` in Rodin");
    let written = Vec::from_iter(run.out.lines().filter_map(|line| line.strip_prefix("wrote out")).map(|it| &it[1..]));
    assert_eq!(written, [".project", "M-machine-2.bum", "_._up.buc", "_nul.bum", "m-machine.bum", "m.buc"]);
    assert_eq!(folder.run("prove out --deadlock off --format json").exits(0).all(), ["_nul/t/THM"]);
}

#[test]
fn nothing_is_overwritten_unasked() {
    let folder = Folder::with(&[("p/m.eventb", COUNTDOWN), ("out/countdown.bum", "mine"), ("out/old.bum", "old")]);
    folder.run("export rodin p out").exits(2).says("already has countdown.bum");
    assert_eq!(folder.text("out/countdown.bum"), "mine");
    assert!(!folder.0.path().join("out/.project").exists());
    folder.run("export rodin p out --overwrite").exits(0).says("old.bum");
    assert_eq!(
        (folder.values("countdown.bum", "identifier"), folder.text("out/old.bum")),
        (vec!["n".into()], "old".into())
    );

    folder.write("rodin/countdown.bum", COUNTDOWN_XML.as_bytes());
    for places in ["p p", "rodin p", "rodin rodin", "rodin/countdown.bum rodin", "rodin rodin/new/.."] {
        folder.run(&format!("export rodin {places} --overwrite")).exits(2).says("choose another folder");
    }
    assert_eq!(folder.text("rodin/countdown.bum"), COUNTDOWN_XML);
}

#[test]
fn it_says_what_it_leaves_out() {
    let left_out = |folder: Folder| {
        let run = folder.run("export rodin p out").exits(0);
        Vec::from_iter(
            run.out.lines().filter_map(|line| line.strip_prefix("left out ")).map(|it| it.replace('\\', "/")),
        )
    };
    let live = COUNTDOWN
        .replace("end\nend", "end weak fairness tick property @ends eventually n = 0 by tick variant n end end");
    assert_eq!(
        left_out(Folder::with(&[("p/m.eventb", &live), ("p/m.proof", ""), ("p/maquette.toml", "effort = 2")])),
        [
            "the fairness of `tick` in `countdown`",
            "the property `ends` of `countdown`",
            "freedom from deadlock, for which Rodin has no obligation",
            "the scripts in p/m.proof",
            "the settings in p/maquette.toml"
        ]
    );
    assert!(left_out(Folder::of("context c end")).is_empty());
}

#[test]
fn the_composed_examples_are_proved_as_plain_machines() {
    for (example, assumed) in
        [("vending-composed", "assembled/purchase/coins.box/INV"), ("channel", "system/flush/copy/INV")]
    {
        let run = copy(example).exported().run("prove out --no-cache --deadlock off --format json").exits(0);
        assert!(run.all().iter().any(|it| it == assumed), "{:?}", run.all());
    }
}

#[test]
fn an_instance_has_the_obligations_of_its_whole_chain() {
    let folder = Folder::of(
        "context generic sets S constants first room size
         axioms @first first ∈ S  @room room ∈ ℕ  @size size = room + 1  theorem @some size > 0 end
         machine bag sees generic variables held
         invariants @held held ⊆ S  @few finite(held) ∧ card(held) ≤ size
         events
           event INITIALISATION then @held held ≔ {first} end
           anticipated event empty where @any held ≠ ∅ then @held held ≔ ∅ end
         end
         machine flag refines bag sees generic variables count
         invariants @count count ∈ 0 ‥ 1  @glue count = 1 ⇒ held ≠ ∅
         variant count
         events
           event INITIALISATION then @count count ≔ 1 end
           convergent event empty refines empty where @any count = 1 then @count count ≔ 0 end
         end
         context bits instantiates generic as b with @S BOOL @first TRUE @room 3 end
         machine bit sees bits instantiates flag invariants theorem @fits count ≤ b_size end",
    )
    .exported();
    assert_eq!(folder.values("bit.bum", "target"), ["bit_bag", "bits", "empty"]);
    let run = folder.run("prove out --no-cache --deadlock off --format json").exits(0);
    for owed in ["bits/b.room/THM", "bits/b.some/THM", "bit_bag/empty/few/INV", "bit/empty/VAR", "bit/fits/THM"] {
        assert!(run.all().iter().any(|it| it == owed), "{owed} is not in {:?}", run.all());
    }
}

#[test]
fn what_an_included_machine_says_of_variables_that_are_gone_is_kept() {
    let folder = Folder::of(
        "machine a variables sum half invariants @sum sum ∈ ℕ  @half half ∈ ℕ
         events event INITIALISATION then @z sum, half ≔ 0, 0 end
           event add then @s sum, half ≔ sum + 1, half + 1 end end
         machine b refines a variables x y invariants @defined sum = x + 1 − 1  @bounded y ≥ half
         events event INITIALISATION then @z x, y ≔ 0, 0 end
           event add refines add then @s x, y ≔ x + 1, y + 2 end end
         machine both includes b as p invariants theorem @natural p_x ≥ 0 ∧ p_y ≥ 0
         events event add synchronises p.add end end",
    )
    .exported();
    let kept = ["p_x + 1 − 1 ∈ ℕ", "∃p_half · p_half ∈ ℕ ∧ p_y ≥ p_half", "p_x ≥ 0 ∧ p_y ≥ 0"];
    assert_eq!(folder.values("both.bum", "predicate"), kept);
    assert_eq!(folder.left_in_export(), [""; 0]);
}

#[test]
fn a_false_invariant_of_an_included_machine_fails_where_it_was_assumed() {
    let folder = Folder::of(&format!(
        "{} machine top includes countdown as c events event e synchronises c.tick end end",
        COUNTDOWN.replace("n > 0", "n ≥ 0")
    ));
    assert_eq!(folder.left(), ["countdown/tick/natural/INV"]);
    assert_eq!(folder.exported().left_in_export(), ["countdown/tick/natural/INV", "top/e/c.natural/INV"]);
}

#[test]
fn parts_that_are_refined_to_different_depths_are_recomposed_level_by_level() {
    let folder = Folder::of(
        "machine whole variables a s b invariants @a a ∈ ℕ  @s s ∈ ℕ  @b b ∈ ℕ
         events event INITIALISATION then @z a, s, b ≔ 0, 0, 0 end
           event give any n where @n n ∈ ℕ then @g a, s ≔ a + n, a end
           event take then @t b ≔ s end end",
    );
    folder.run("decompose p whole left=give right=take").exits(0);
    folder.write(
        "p/refined.eventb",
        "machine left1 refines left variables c s invariants @c c = a + 1
         events event INITIALISATION then @z c, s ≔ 1, 0 end
           event give refines give with @n n = 2 then @g c, s ≔ c + 2, c − 1 end end
         machine left2 refines left1 variables d s invariants @d d = c + 1
         events event INITIALISATION then @z d, s ≔ 2, 0 end
           event hand refines give then @g d, s ≔ d + 2, d − 2 end end
         machine system refines whole recomposes left2 right invariants theorem @two d ≥ 2 end"
            .as_bytes(),
    );
    let folder = folder.exported();
    assert_eq!(folder.values("system_1.bum", "target"), ["whole", "give", "take"]);
    assert_eq!(folder.values("system.bum", "target"), ["system_1", "give", "take"]);
    assert_eq!(folder.values("left2.bum", "identifier"), ["s", "b", "d"]);
    assert_eq!(folder.left_in_export(), [""; 0]);
}

#[test]
fn instances_of_a_long_chain_meet_a_limit() {
    let chain = String::from_iter((1..50).map(|n| format!("machine m{n} refines m{} end\n", n - 1)));
    let instances = String::from_iter((0..50).map(|n| format!("machine i{n} instantiates m49 end\n")));
    let folder = Folder::of(&format!("machine m0 end\n{chain}{instances}"));
    folder.run("export rodin p out").exits(2).says("limit of 2000 components");
}

#[test]
fn keeping_going_exports_the_rest_and_replaces_nothing() {
    let faulty = "context bad axioms @a x > 0 end machine user sees bad end";
    let folder =
        Folder::with(&[("p/m.eventb", COUNTDOWN), ("p/bad.eventb", faulty), ("p/cut.eventb", "machine cut sees")]);
    folder.run("export rodin p out").exits(2).says("--keep-going exports");
    assert!(!folder.0.path().join("out").exists());

    let run =
        folder.run("export rodin p out --keep-going").exits(2).says("`x` is not declared").says("`user` is skipped");
    assert_eq!(run.out.lines().filter(|line| line.starts_with("wrote")).count(), 2);
    assert!(run.out.ends_with("This export is partial: it skips 3 components.\n"), "{}", run.out);
    assert_eq!(folder.meaning("out"), folder.meaning("p/m.eventb"));

    folder.write("out/countdown.bum", b"mine");
    folder.run("export rodin p out --keep-going --overwrite").exits(2).says("replaces no file");
    assert_eq!(folder.text("out/countdown.bum"), "mine");
    folder.run("export rodin p/bad.eventb none --keep-going").exits(2);
    assert!(!folder.0.path().join("none").exists());
    folder.run("export rodin p/m.eventb out --keep-going --overwrite").exits(0);
    assert_eq!(folder.values("countdown.bum", "identifier"), ["n"]);
}
