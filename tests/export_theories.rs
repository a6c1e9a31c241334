//! `maquette export rodin`, on projects that have theories.

use crate::Folder;
use crate::examples::copy;

impl Folder {
    /// Each element of a kind in a file of `out`, as the values of some of its attributes.
    fn elements(&self, file: &str, kind: &str, attributes: &[&str]) -> Vec<String> {
        let text = self.text(&format!("out/{file}"));
        let document = roxmltree::Document::parse(&text).unwrap();
        let row = |node: roxmltree::Node| {
            let value = |name: &&str| node.attributes().find(|it| it.name().ends_with(&format!("core.{name}")));
            Vec::from_iter(attributes.iter().filter_map(value).map(|it| it.value())).join(" | ")
        };
        let kind = format!("org.eventb.theory.core.{kind}");
        document.descendants().filter(|node| node.has_tag_name(&*kind)).map(row).collect()
    }

    /// What it says besides the files that it wrote.
    #[track_caller]
    fn remarks_of_export(&self) -> Vec<String> {
        let run = self.run("export rodin p out").exits(0);
        run.out.lines().filter(|line| !line.starts_with("wrote")).map(String::from).collect()
    }
}

const PLUG_IN: &str = "Rodin needs the Theory plug-in to read this project.";

fn handle(theory: &str) -> String {
    format!("/out/{theory}.dtf|org.eventb.theory.core.deployedTheoryRoot#{theory}")
}

#[test]
fn datatypes_and_definitions_come_back_with_their_obligations() {
    let folder = Folder::of(
        "// About piles
         theory piles
         sets S // Anything
         // Last in, first out
         datatype Pile(T) case bare case put(top ⦂ T, below ⦂ Pile(T))
         operator height(p : Pile(S)) case p = bare is 0 case p = put(x, q) is 1 + height(q)
         operator cleared(p : Pile(S)) case p = bare is p case p = put(x, q) is bare
         predicate has(p, y : S) case p = bare is false case p = put(x, q) is x = y or has(q, y)
         // Rounded down
         operator share(n : NAT, d) where d > 0 is n / d
         operator dozen is 12
         predicate small(n) is n < dozen
         theorem @low height(bare oftype Pile(S)) = 0 // Plainly
         end
         context c imports piles constants k
         axioms @k k = share(dozen, 5) theorem @t has(put(k, bare), k) & small(height(put(k, bare))) end",
    );
    assert_eq!(folder.remarks_of_export(), [PLUG_IN, "Deploy its theories in this order: piles"]);
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
    let elements = |kind, attributes: &[&str]| folder.elements("piles.tuf", kind, attributes);
    assert_eq!(elements("typeParameter", &["identifier"]), ["S", "T"]);
    assert_eq!(elements("constructorArgument", &["identifier", "type"]), ["top | T", "below | Pile(T)"]);
    assert_eq!(elements("operatorArgument", &["expression"]), ["Pile(S)", "Pile(S)", "Pile(S)", "S", "ℤ", "ℤ", "ℤ"]);
    assert_eq!(elements("operatorWDcondition", &["predicate"]), ["n ∈ ℕ", "d > 0"]);
    assert_eq!(
        elements("recursiveDefinitionCase", &["expression", "formula"])[3..],
        ["put(x, q) | bare ⦂ Pile(S)", "bare | ⊥", "put(x, q) | x = y ∨ has(q, y)"]
    );
    let comments = ["About piles", "Anything", "Last in, first out", "Rounded down", "Plainly"];
    assert_eq!(folder.values("piles.tuf", "comment"), comments);
    assert_eq!(folder.elements("TheoryPath.tul", "availableTheory", &["availableTheory"]), [handle("piles")]);
    assert_eq!(folder.left_in_export(), folder.left());
}

#[test]
fn an_infix_operator_stands_between_its_operands() {
    let folder = Folder::of(
        "theory t
         operator plus(a, b) infix associative commutative is a + b
         operator times(a, b) associative commutative is a ∗ b
         predicate under(a, b) infix is a < b
         theorem @prefix ∀a·under(a, plus(a ∗ a, 1))
         end
         machine m imports t variables x invariants @x 0 under x plus 1 plus 2  @y x under −1 ⇒ ⊥
         events event INITIALISATION then @x x ≔ plus(1, COND(1 under 2, 3, 4)) end end",
    );
    assert!(folder.remarks_of_export().contains(&"left out the associativity of `times` in `t`".into()));
    assert_eq!(
        folder.elements(
            "t.tuf",
            "newOperatorDefinition",
            &["notationType", "formulaType", "associative", "commutative"]
        ),
        ["INFIX | true | true | true", "PREFIX | true | false | true", "INFIX | false | false | false"]
    );
    assert_eq!(folder.elements("t.tuf", "theorem", &["predicate"]), ["∀a · a under (a ∗ a) plus 1"]);
    assert_eq!(folder.values("m.bum", "predicate"), ["0 under x plus 1 plus 2", "x under (−1) ⇒ ⊥"]);
    assert_eq!(folder.values("m.bum", "assignment"), ["x ≔ 1 plus COND(1 under 2, 3, 4)"]);
    assert_eq!(folder.left_in_export(), [""; 0]);
}

#[test]
fn an_infix_operator_by_cases_is_still_a_definition() {
    let folder = Folder::of(
        "theory t
         datatype N case z case s(less ⦂ N)
         operator add(a, b ⦂ N) infix associative case a = z is b case a = s(c) is s(c add b)
         predicate within(a, b ⦂ N) infix case a = z is b = z case a = s(c) is b = s(c) ∨ within(c, b)
         theorem @one s(z) add z within z
         end",
    )
    .exported();
    let cases = ["b", "s(c add b)", "b = z", "b = s(c) ∨ c within b"];
    assert_eq!(folder.elements("t.tuf", "recursiveDefinitionCase", &["formula"]), cases);
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
}

#[test]
fn a_conditional_needs_the_plug_in_but_no_theory() {
    let folder = Folder::of("context c constants k axioms @k k = COND(1 < 2 & !x.x > 0, 3, 4) end");
    assert_eq!(folder.remarks_of_export(), [PLUG_IN]);
    assert_eq!(folder.values("c.buc", "predicate"), ["k = COND(1 < 2 ∧ (∀x·x > 0), 3, 4)"]);
}

#[test]
fn a_definition_that_uses_the_axiomatic_part_begins_a_new_file() {
    let folder = Folder::of(
        "theory money
         datatype Coin axiomatic
         operator penny ⦂ Coin axiomatic
         datatype Purse case none case one(coin ⦂ Coin)
         operator worth(c ⦂ Coin) ⦂ ℤ axiomatic
         predicate rare(c ⦂ Coin) axiomatic where c ≠ penny
         axioms @positive ∀c·worth(c) > 0
         operator change(n, c) is n ÷ worth(c)
         theorem @some ∀r ⦂ Coin ↔ Coin·r ⊆ r ∧ worth(penny) ≥ 1
         end
         context c imports money axioms theorem @t worth(coin(one(penny))) ≠ 0 end",
    );
    assert_eq!(folder.remarks_of_export()[1], "Deploy its theories in this order: money_1, money_2, money");
    assert_eq!(folder.elements("money_1.tuf", "axiomaticTypeDefinition", &["identifier"]), ["Coin"]);
    assert_eq!(
        folder.elements("money_2.tuf", "axiomaticOperatorDefinition", &["label", "type"]),
        ["worth | ℤ", "rare | "]
    );
    assert_eq!(folder.elements("money.tuf", "importTheory", &["importTheory"]), [handle("money_2")]);
    assert_eq!(folder.elements("TheoryPath.tul", "availableTheory", &["availableTheory"]), [handle("money")]);
    assert_eq!(folder.left_in_export(), [""; 0]);
}

#[test]
fn recursion_on_a_number_becomes_axioms() {
    let folder = Folder::of(
        "theory t
         operator total(n) case n = 0 is 0 case n = k + 1 is total(k) + n
         operator halved(n) case n = 0 is 1 case n = k + 1 is 1 + 2 ÷ halved(k)
         end
         context c imports t axioms theorem @one total(0) = 0 ∧ (∀k·k ≥ 0 ⇒ total(k + 1) > total(k)) end",
    );
    let said = "left out the recursion of `total` in `t`: it is axiomatic, with its equations as axioms";
    assert_eq!(folder.remarks_of_export()[0], said);
    assert_eq!(folder.elements("t.tuf", "operatorWDcondition", &["predicate"]), ["0 ≤ n", "0 ≤ n"]);
    let axioms = folder.elements("t.tuf", "axiomaticDefinitionAxiom", &["label", "predicate"]);
    assert_eq!(axioms[1], "total_next | ∀k · 0 ≤ k ⇒ total(k + 1) = total(k) + (k + 1)");
    assert_eq!(axioms[4], "halved_next_if_defined | ∀k · 0 ≤ k ∧ halved(k) ≠ 0 ⇒ halved(k + 1) = 1 + 2 ÷ halved(k)");
    assert_eq!(folder.elements("t.tuf", "theorem", &["label"]), ["halved_next", "halved_previous"]);
    folder.run("prove out --no-cache --only c/*").exits(0);
}

#[test]
fn cases_that_are_axioms_stay_assumed() {
    let folder = Folder::of(
        "theory t
         datatype N case z case s(less ⦂ N)
         operator sum(a, b ⦂ N) axiomatic case a = z is b case a = s(c) is sum(c, s(b))
         operator size(a) axiomatic case a = z is 0 case a = s(c) is 1 + size(c)
         theorem @one size(sum(s(z), z)) = 1
         end",
    )
    .exported();
    assert_eq!(folder.elements("t.tuf", "recursiveDefinitionCase", &["formula"]), ["b", "sum(c, s(b))"]);
    assert_eq!(folder.elements("t.tuf", "axiomaticDefinitionAxiom", &["label"]), ["size_z", "size_s"]);
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
    assert!(!folder.0.path().join("out/TheoryPath.tul").exists());
}

#[test]
fn rules_get_metavariables_or_become_theorems() {
    let folder = Folder::of(
        "theory t sets S
         predicate big(n) is n > 9
         predicate huge(n) is n ≥ 10
         rewrite @cancel ∀a, b·b > 0 ⇒ (a ∗ b) ÷ b = a // A comment
         rewrite @same ∀n·big(n) = huge(n)
         rewrite @nothing ∀A ⦂ ℙ(S)·A ∖ A = ∅
         inference @grows ∀m, n·big(m) ∧ m ≤ n ⇒ big(n)
         rewrite @both ∀n·big(n) ∧ n > 0 ⇔ big(n)
         inference @loose ∀m, n·big(m) ⇒ big(n) ∨ n < 10
         end",
    );
    let remarks = folder.remarks_of_export();
    assert_eq!(
        remarks[..2],
        ["both", "loose"]
            .map(|it| format!("left out the rule `{it}` in `t`, which Rodin could not match: it is a theorem"))
    );
    let elements = |kind, attributes: &[&str]| folder.elements("t.tuf", kind, attributes);
    assert_eq!(elements("metaVariable", &["identifier", "type"])[..4], ["a | ℤ", "b | ℤ", "n | ℤ", "A | ℙ(S)"]);
    assert_eq!(elements("rewriteRule", &["formula", "comment"]), ["(a ∗ b) ÷ b | A comment", "big(n)", "A ∖ A"]);
    assert_eq!(elements("rewriteRuleRHS", &["predicate", "formula"]), ["b > 0 | a", "⊤ | huge(n)", "⊤ | ∅ ⦂ ℙ(S)"]);
    assert_eq!(elements("given", &["predicate"]), ["big(m)", "m ≤ n"]);
    assert_eq!(elements("infer", &["predicate"]), ["big(n)"]);
    assert_eq!(elements("theorem", &["label"]), ["both", "loose"]);
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
}

#[test]
fn a_local_name_gives_way_to_an_operator() {
    let folder = Folder::of(
        "theory t sets S
         datatype Box case box(inside ⦂ ℤ)
         operator double(size, size_1) is 2 ∗ size + size_1
         operator open(b, double) case b = box(size) is size + double
         operator count(S) is S + 1
         rewrite @twice ∀size·double(size, 0) = size + size
         operator size(n) is n + 0
         end
         context user imports t end
         machine other variables x invariants @x ∃size·size = x + 1
         events event INITIALISATION then @x x :∈ {size ∣ size > 0} end end",
    )
    .exported();
    let arguments = ["size_2", "size_1", "b", "double_1", "S_1", "n"];
    assert_eq!(folder.elements("t.tuf", "operatorArgument", &["identifier"]), arguments);
    assert_eq!(
        folder.elements("t.tuf", "recursiveDefinitionCase", &["expression", "formula"]),
        ["box(size_1) | size_1 + double_1"]
    );
    assert_eq!(folder.elements("t.tuf", "rewriteRule", &["formula"]), ["double(size_1, 0)"]);
    assert_eq!(folder.values("other.bum", "predicate"), ["∃size_1 · size_1 = x + 1"]);
    assert_eq!(folder.values("other.bum", "assignment"), ["x :∈ {size_1 ∣ size_1 > 0}"]);
}

#[test]
fn a_declared_name_that_is_a_keyword_is_refused() {
    let shared = "theory t datatype D case d predicate p(x) case x = d is ⊤ operator size(n) is n + 0 end
                  context user imports t end";
    for (more, fault) in [
        ("context c constants size axioms @a size > 0 end", "`size` is a keyword in Rodin"),
        ("machine m events event e any size where @a size > 0 end end", "the theory `t` defines it"),
        ("theory u operator size is 1 end context c imports u end", "`size` is a keyword in Rodin"),
        ("context c sets COND end", "the Theory plug-in defines it"),
        ("theory u sets size end", "the type parameter `size`"),
        ("context c imports t axioms @a p_bool(d) = TRUE end", "Rodin has no operator `p_bool`"),
    ] {
        let folder = Folder::of(&format!("{shared} {more}"));
        folder.run("check p").exits(0);
        folder.run("export rodin p out").exits(2).says(fault);
        assert!(!folder.0.path().join("out").exists());
    }
    Folder::of(shared).run("export rodin p a#b").exits(2).says("cannot refer to this theory");
}

#[test]
fn a_lemma_that_rodin_could_not_read_is_named() {
    let folder =
        Folder::of("theory t datatype D case d predicate p(x) case x = d is ⊤ theorem @inner p_bool(d) = TRUE end");
    assert!(folder.remarks_of_export()[0].starts_with("left out the lemma `inner` in `t`"));
    assert_eq!(folder.elements("t.tuf", "theorem", &["label"]), [""; 0]);
}

#[test]
fn a_generic_constant_keeps_its_type_when_a_formula_is_printed_anew() {
    let folder = Folder::of(
        "theory t sets S
         operator nothing is ∅ ⦂ ℙ(S)
         operator chosen ⦂ ℙ(S) axiomatic
         axioms @few ∀r ⦂ S ↔ S·finite(chosen ⦂ ℙ(S)) ∨ r = r
         end
         context c imports t axioms theorem @t ∀r ⦂ ℤ ↔ ℤ·finite(nothing ⦂ ℙ(ℤ)) ∨ r = r end",
    )
    .exported();
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
}

#[test]
fn the_standard_theories_are_written_with_those_that_they_import() {
    let folder = Folder::of("context c imports trees sequences sums fixpoints end machine closure end");
    let remarks = folder.remarks_of_export();
    assert_eq!(remarks.len(), 3, "{remarks:?}");
    let order = Vec::from_iter(remarks[2].rsplit(": ").next().unwrap().split(", "));
    let position = |name| order.iter().position(|it| *it == name).unwrap();
    assert!(position("closure-theory") < position("well_founded") && position("well_founded") < position("trees"));
    assert_eq!(folder.elements("well_founded.tuf", "importTheory", &["importTheory"]), [handle("closure-theory")]);
    let mut offered = folder.elements("TheoryPath.tul", "availableTheory", &["availableTheory"]);
    offered.sort();
    assert_eq!(offered, ["fixpoints", "sequences", "sums", "trees"].map(handle));
}

#[test]
fn a_theory_of_another_project_is_copied_and_never_replaced() {
    let folder =
        Folder::of("theory t operator next(n) is n + 1 end context c imports t axioms theorem @a next(1) = 2 end");
    folder.run("export rodin p work/library").exits(0);
    for name in ["c.buc", "TheoryPath.tul"] {
        folder.write(&format!("work/user/{name}"), folder.text(&format!("work/library/{name}")).as_bytes());
    }
    folder.run("export rodin work/user work/library --overwrite").exits(2).says("choose another folder");
    folder.run("export rodin work/user out").exits(0);
    assert_eq!(folder.text("out/t.tuf"), folder.text("work/library/t.tuf"));
    assert_eq!(folder.elements("TheoryPath.tul", "availableTheory", &["availableTheory"]), [handle("t")]);
    assert_eq!(folder.meaning("out"), folder.meaning("p"));
}

#[test]
fn the_examples_with_theories_export() {
    for example in ["arithmetic", "factorial", "queue", "spanning-tree"] {
        assert!(copy(example).remarks_of_export().contains(&PLUG_IN.into()), "{example}");
    }
}
