//! The files of Rodin's Theory plug-in.

use std::fs;
use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::Folder;

/// Rodin's XML from a shorthand, in which `~` is the prefix of its names and `^` that of the plug-in's.
pub fn xml(text: &str) -> String {
    text.replace('~', "org.eventb.core.").replace('^', "org.eventb.theory.core.")
}

/// Its elements stand in another order than that in which they are taken.
pub const PILE: &str = r#"<^theoryRoot ~comment="Piles of things">
<^theorem ~label="grows" ~predicate="∀p,x·p∈Pile(T) ⇒ height(push(x, p)) above height(p)"/>
<^proofRulesBlock ~label="rules">
  <^metaVariable ~identifier="p" ^type="Pile(T)"/><^metaVariable ~identifier="x" ^type="T"/>
  <^rewriteRule ~label="grows" ^formula="isEmpty(push(x, p))">
    <^rewriteRuleRHS ~label="rhs1" ~predicate="⊤" ^formula="isEmpty(push(x, push(x, p)))"/></^rewriteRule>
  <^inferenceRule ~label="low"><^infer ~predicate="height(p) = 0"/><^given ~predicate="isEmpty(p)"/></^inferenceRule>
</^proofRulesBlock>
<^axiomaticDefinitionsBlock ~label="block">
  <^axiomaticDefinitionAxiom ~label="positive" ~predicate="capacity above 0"/>
  <^axiomaticOperatorDefinition ~label="capacity" ^formulaType="true" ^notationType="PREFIX" ^type="ℤ"/>
  <^axiomaticTypeDefinition ~identifier="Shelf"/>
</^axiomaticDefinitionsBlock>
<^newOperatorDefinition ~label="above" ^formulaType="false" ^notationType="INFIX">
  <^operatorArgument ~identifier="a" ~expression="ℤ"/><^operatorArgument ~identifier="is" ~expression="ℤ"/>
  <^directOperatorDefinition ^formula="a &gt; is"/></^newOperatorDefinition>
<^newOperatorDefinition ~label="height" ^formulaType="true" ^notationType="PREFIX" ~comment="How many">
  <^operatorArgument ~identifier="p" ~expression="Pile(T)"/>
  <^recursiveOperatorDefinition ^inductiveArgument="p">
    <^recursiveDefinitionCase ~expression="push(x, r)" ^formula="1 + height(r)"/>
    <^recursiveDefinitionCase ~expression="empty" ^formula="0"/></^recursiveOperatorDefinition></^newOperatorDefinition>
<^newOperatorDefinition ~label="isEmpty" ^formulaType="false" ^notationType="PREFIX">
  <^operatorArgument ~identifier="p" ~expression="Pile(T)"/>
  <^recursiveOperatorDefinition ^inductiveArgument="p">
    <^recursiveDefinitionCase ~expression="empty" ^formula="⊤"/>
    <^recursiveDefinitionCase ~expression="push(x, r)" ^formula="⊥"/></^recursiveOperatorDefinition></^newOperatorDefinition>
<^newOperatorDefinition ~label="share" ^formulaType="true" ^notationType="PREFIX">
  <^operatorArgument ~identifier="n" ~expression="ℕ"/><^operatorWDcondition ~predicate="n ≠ 1"/>
  <^directOperatorDefinition ^formula="COND(n = 0, 0, 12 ÷ n)"/></^newOperatorDefinition>
<^datatypeDefinition ~identifier="Pile"><^typeArgument ^givenType="T"/><^datatypeConstructor ~identifier="empty"/>
  <^datatypeConstructor ~identifier="push"><^constructorArgument ~identifier="top" ^type="T"/>
    <^constructorArgument ~identifier="rest" ^type="Pile(T)"/></^datatypeConstructor></^datatypeDefinition>
<^typeParameter ~identifier="T"/>
</^theoryRoot>"#;

pub const DEPLOYED: &str = r#"<^deployedTheoryRoot ~accurate="true">
<^scTypeParameter name="T" ~type="ℙ(T)"/>
<^scDatatypeDefinition name="Pile"><^scTypeArgument name="T" ^givenType="T"/><^scDatatypeConstructor name="empty"/>
  <^scDatatypeConstructor name="push"><^scConstructorArgument name="top" ~type="T"/>
    <^scConstructorArgument name="rest" ~type="Pile"/></^scDatatypeConstructor></^scDatatypeDefinition>
<^scNewOperatorDefinition name="1" ~label="height" ~predicate="p≠(empty ⦂ Pile(T))" ^formulaType="true" ^notationType="PREFIX">
  <^scOperatorArgument name="p" ~type="Pile(T)"/>
  <^scRecursiveOperatorDefinition ^inductiveArgument="p">
    <^scRecursiveDefinitionCase ~expression="empty ⦂ Pile(T)" ^formula="0"/>
    <^scRecursiveDefinitionCase ~expression="push(x,r)" ^formula="7"/></^scRecursiveOperatorDefinition></^scNewOperatorDefinition>
<^scProofRulesBlock name="generated"><^scMetavariable name="p" ~type="Pile(T)"/>
  <^scRewriteRule ~label="height" ^definitional="true" ^formula="height(p)">
    <^scRewriteRuleRHS ~label="rhs" ~predicate="⊤" ^formula="8"/></^scRewriteRule></^scProofRulesBlock>
<^scAxiomaticDefinitionsBlock ~label="block"><^scAxiomaticDefinitionAxiom ~label="a" ~predicate="1=1"/></^scAxiomaticDefinitionsBlock>
<^scTheorem ~label="a" ~generated="true" ~predicate="1=1"/>
</^deployedTheoryRoot>"#;

pub fn path(reference: &str) -> String {
    xml(&format!(
        r#"<^theoryLanguageRoot><^availableTheoryProject>
<^availableTheory ^availableTheory="{reference}.dtf|^deployedTheoryRoot#x"/></^availableTheoryProject></^theoryLanguageRoot>"#
    ))
}

fn context(claim: &str) -> String {
    xml(&format!(
        r#"<~contextFile version="3"><~axiom ~label="t" ~predicate="{claim}" ~theorem="true"/></~contextFile>"#
    ))
}

fn theory(elements: &str) -> String {
    xml(&format!("<^theoryRoot>{elements}</^theoryRoot>"))
}

fn constant(value: u8) -> String {
    theory(&format!(
        r#"<^newOperatorDefinition ~label="k"><^directOperatorDefinition ^formula="{value}"/></^newOperatorDefinition>"#
    ))
}

fn description(name: &str) -> String {
    format!("<projectDescription><name>{name}</name><buildSpec><name>builder</name></buildSpec></projectDescription>")
}

const CLAIM: &str = "capacity above height(empty ⦂ Pile(Shelf)) ∧ share(4) = 3 ∧ {push(x, empty) ∣ x = 1} ≠ ∅";

fn workspace(claim: &str) -> Folder {
    Folder::with(&[
        ("p/Piles/Pile.tuf", &xml(PILE)),
        ("p/M/path.tul", &path("/Piles/Pile")),
        ("p/M/c.buc", &context(claim)),
    ])
}

#[test]
fn a_workspace_is_proved_whole_or_by_project() {
    let folder = workspace(CLAIM);
    let all = folder.run("prove p --format json").exits(0).all();
    let own = ["share/WD", "grows/THM", "grows_2/THM", "low/THM"].map(|name| format!("Pile/{name}"));
    assert_eq!(all, [&["c/t/WD".into(), "c/t/THM".into()], &own[..]].concat());
    let alone = folder.run("prove p/M --format json").exits(0);
    assert_eq!(alone.all(), ["c/t/WD", "c/t/THM"]);
    assert_eq!(alone.json()["assumptions"][0]["name"], "positive");
}

#[test]
fn the_set_of_an_argument_is_a_condition() {
    for claim in ["share(−2) ∈ ℤ", "share(1) ∈ ℤ"] {
        assert_eq!(workspace(claim).left(), ["c/t/WD"], "{claim}");
    }
}

#[test]
fn a_source_goes_before_its_deployed_file() {
    let folder = workspace("height(push(1, empty)) = 7");
    folder.write("p/Piles/Pile.dtf", xml(DEPLOYED).as_bytes());
    assert_eq!(folder.left(), ["c/t/THM"]);
    fs::remove_file(folder.0.path().join("p/Piles/Pile.tuf")).unwrap();
    assert_eq!(folder.run("prove p --format json").exits(0).all(), ["c/t/WD", "c/t/THM"]);
}

#[test]
fn a_rule_of_another_project_counts_only_with_a_proof() {
    let stated = |claim: &str| {
        let operator = r#"<^newOperatorDefinition ~label="f"><^operatorArgument ~identifier="n" ~expression="ℤ"/>
            <^directOperatorDefinition ^formula="{a, b·a &gt; 1 ∧ b &gt; 1 ∧ a ∗ b = n ∣ a}"/></^newOperatorDefinition>"#;
        let theory = theory(&format!(r#"{operator}<^theorem ~label="l" ~predicate="{claim}"/>"#));
        Folder::with(&[("p/T/F.tuf", &theory), ("p/M/path.tul", &path("/T/F")), ("p/M/c.buc", &context(claim))])
    };
    let left = |folder: &Folder| folder.run("prove p/M --effort 0.2 --format json").undischarged();
    assert_eq!(left(&stated("f(4) = ∅")), ["c/t/THM"]);
    let folder = stated("f(1000036000099) ≠ ∅");
    assert_eq!(left(&folder), ["c/t/THM"]);
    let script = "proof l/THM\n  have 1000033 ∈ f(1000036000099) by\n    rewrite f_def\n    witness 1000033, 1000003\n    auto\n  auto\nend\n";
    folder.write("p/T/F.proof", script.as_bytes());
    assert_eq!(left(&folder), [""; 0]);
}

#[test]
fn a_project_is_known_by_its_description_first() {
    let folder = Folder::with(&[
        ("p/Lib/K.tuf", &constant(1)),
        ("p/Lib/.project", &description("Old")),
        ("p/renamed/K.tuf", &constant(2)),
        ("p/renamed/.project", &description("Lib")),
        ("p/M/path.tul", &path("/Lib/K")),
        ("p/M/c.buc", &context("k = 2")),
    ]);
    assert_eq!(folder.run("prove p").exits(0).err, "");
    folder.write("p/M/path.tul", path("/Unknown/K").as_bytes());
    folder.run("check p").exits(2).says("could mean any of");
    fs::remove_dir_all(folder.0.path().join("p/Lib")).unwrap();
    folder.run("prove p").exits(0).says("is taken to be p/renamed/K.tuf");
}

#[test]
fn an_archive_holds_a_workspace() {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let files = [("a/K.tuf", constant(1)), ("b/K.tuf", constant(2)), ("b/.project", description("Lib"))];
    for (name, text) in files.into_iter().chain([("M/path.tul", path("/Lib/K")), ("M/c.buc", context("k = 2"))]) {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let folder = Folder::with(&[]);
    folder.write("w.zip", &zip.finish().unwrap().into_inner());
    assert_eq!(folder.run("prove w.zip --format json").exits(0).all(), ["c/t/THM"]);
}

#[test]
fn a_missing_theory_is_named_with_the_file_that_asks_for_it() {
    // A standard theory has this name, and must not stand in.
    let folder = Folder::with(&[("p/M/path.tul", &path("/Lib/closure")), ("p/M/c.buc", &context("k = 2"))]);
    folder.write("p/M/d.buc", context("1 = 1").as_bytes());
    let run = folder
        .run("check p")
        .exits(2)
        .says("p/M/path.tul")
        .says("the theory `closure` of the project `Lib` is missing");
    assert!(!run.err.contains("not declared"), "{}", run.err);
    assert_eq!(folder.run("prove p --keep-going --format json").exits(2).all(), ["d/t/THM"]);
    folder.write("p/M/c.buc", context("2 = 2").as_bytes());
    folder.run("prove p").exits(0).says("nothing here needs it");
    let import = r#"<^importTheoryProject><^importTheory ^importTheory="/Lib/Gone.dtf|x"/></^importTheoryProject>"#;
    folder.write("p/M/Own.tuf", theory(import).as_bytes());
    folder.run("check p").exits(2).says("p/M/Own.tuf").says("the theory `Gone` of the project `Lib` is missing");
}

#[test]
fn a_theory_may_have_the_name_of_a_context() {
    let folder =
        Folder::with(&[("p/K.tuf", &constant(2)), ("p/path.tul", &path("/P/K")), ("p/K.buc", &context("k = 2"))]);
    assert_eq!(folder.run("prove p --format json").exits(0).all(), ["K/t/THM"]);
}

#[test]
fn a_faulty_definition_cannot_be_used() {
    let faulty = constant(2).replace("\"2\"", "\"1 + TRUE\"");
    let folder =
        Folder::with(&[("p/T/K.tuf", &faulty), ("p/M/path.tul", &path("/T/K")), ("p/M/c.buc", &context("1 = 1"))]);
    folder.run("prove p").exits(0).says("`k` is left out");
    folder.run("import p/M text").exits(0);
    assert!(fs::read_to_string(folder.0.path().join("text/K.eventb")).unwrap().contains("// is 1 + TRUE"));
    folder.write("p/M/c.buc", context("k = k").as_bytes());
    folder.run("check p/M").exits(2).says("`k` is left out").says("`k` cannot be used");
    folder.write("p/M/c.buc", context(BINDING).as_bytes());
    folder.run("check p/M").exits(2).says("`k` cannot be used");
}

/// It is true only if `k` is bound.
const BINDING: &str = "−5 ∈ {k + x ∣ x ∈ ℕ}";

#[test]
fn the_operator_of_a_missing_theory_is_not_taken_for_a_bound_variable() {
    let folder = Folder::with(&[("p/M/path.tul", &path("/Lib/K")), ("p/M/c.buc", &context(BINDING))]);
    folder.run("check p").exits(2).says("the theory `K` of the project `Lib` is missing");
}

#[test]
fn a_faulty_datatype_is_no_type_parameter() {
    let elements = r#"<^datatypeDefinition ~identifier="Tree"><^datatypeConstructor ~identifier="node">
        <^constructorArgument ~identifier="below" ^type="ℙ(Tree)"/></^datatypeConstructor></^datatypeDefinition>
        <^axiomaticDefinitionsBlock><^axiomaticOperatorDefinition ~label="root" ^type="Tree"/></^axiomaticDefinitionsBlock>
        <^theorem ~label="t" ~predicate="root = 1"/>"#;
    Folder::with(&[("p/T.tuf", &theory(elements))]).is_refused("`root` cannot be used");
}

#[test]
fn what_is_not_understood_is_not_passed_over() {
    for (elements, status, message) in [
        (r#"<^theoremBlock/>"#, 2, "cannot stand inside"),
        (r#"<^theorem ~label="t" ~predicate="1 ="/>"#, 2, "theorem t, column"),
        (r#"<^newOperatorDefinition ~label="k"/>"#, 2, "expected exactly one definition"),
        (r#"<^proofRulesBlock><^inferenceRule ~label="r"/></^proofRulesBlock>"#, 2, "must infer exactly one"),
        (r#"<^proofRulesBlock><^rewriteRule ~label="r" ^formula="$P ∧ ⊤"/></^proofRulesBlock>"#, 0, "rule is left out"),
        // The two halves would make a formula if they were joined unread.
        (
            r#"<^proofRulesBlock><^inferenceRule ~label="r"><^given ~predicate="(⊥"/><^infer ~predicate="⊥)"/></^inferenceRule></^proofRulesBlock>"#,
            2,
            "rule r, column",
        ),
    ] {
        Folder::with(&[("p/T.tuf", &theory(elements))]).run("check p").exits(status).says(message);
    }
    Folder::with(&[("p/T.tuf", &context("⊤"))]).is_refused("holds no theory");
}

#[test]
fn import_writes_the_theories_that_a_project_uses() {
    let folder = workspace(&format!("{CLAIM} ∧ 0 ∈ (⋃{{height(p)}} ∣ (p ∈ {{rest(push(y, empty)) ∣ y = 1}}))"));
    folder.run("import p/M text").exits(0);
    let text = fs::read_to_string(folder.0.path().join("text/Pile.eventb")).unwrap();
    for line in
        ["// How many\noperator height(p ∈ Pile(T))", "predicate above(a ∈ ℤ, \"is\" ∈ ℤ) infix", "inference @low"]
    {
        assert!(text.contains(line), "{line} is not in\n{text}");
    }
    let sorted = |project| {
        let mut all = folder.run(&format!("prove {project} --format json")).exits(0).all();
        all.sort();
        all
    };
    assert_eq!(sorted("text"), sorted("p"));
}

/// The first lemma needs a witness that no search will guess, and the second needs the first.
#[test]
fn import_recovers_the_stored_proof_of_a_theorem() {
    let elements = r#"<^newOperatorDefinition ~label="splits" ^formulaType="false"><^operatorArgument ~identifier="n" ~expression="ℤ"/>
        <^directOperatorDefinition ^formula="∃a,b·a&gt;1 ∧ b&gt;1 ∧ a∗b=n"/></^newOperatorDefinition>
        <^theorem ~label="big" ~predicate="splits(1000036000099)"/>
        <^theorem ~label="either" ~predicate="splits(1000036000099) ∨ splits(1000003)"/>"#;
    let stored = xml(r#"<~prFile version="1"><~prProof name="big/S-THM">
        <~prRule name="expand" ~prGoal="p0"><~prAnte ~prGoal="p1">
        <~prRule name="exI" ~prGoal="p1"><~prAnte ~prGoal="top"/><~prAnte ~prGoal="top"/><~prExprRef ~prRef="e0,e1"/></~prRule>
        </~prAnte></~prRule>
        <~prPred name="top" ~predicate="⊤"/><~prPred name="p0" ~predicate="splits(1000036000099)"/>
        <~prPred name="p1" ~predicate="∃a⦂ℤ,b⦂ℤ·a&gt;1∧b&gt;1∧a∗b=1000036000099"/>
        <~prExpr name="e0" ~expression="1000033"/><~prExpr name="e1" ~expression="1000003"/></~prProof></~prFile>"#);
    let folder =
        Folder::with(&[("p/F.tuf", &theory(elements)), ("p/F.bpr", &stored), ("p/maquette.toml", "effort = 0.2")]);
    assert_eq!(folder.left(), ["F/big/THM", "F/either/THM"]);
    folder.run("import p text").exits(0);
    folder.run("prove text").exits(0);
}

#[test]
fn import_follows_an_induction_on_a_datatype() {
    let elements = r#"<^datatypeDefinition ~identifier="N"><^datatypeConstructor ~identifier="z"/>
        <^datatypeConstructor ~identifier="s"><^constructorArgument ~identifier="p" ^type="N"/></^datatypeConstructor></^datatypeDefinition>
        <^newOperatorDefinition ~label="v"><^operatorArgument ~identifier="n" ~expression="N"/>
        <^recursiveOperatorDefinition ^inductiveArgument="n"><^recursiveDefinitionCase ~expression="z" ^formula="1000036000099"/>
        <^recursiveDefinitionCase ~expression="s(m)" ^formula="v(m)"/></^recursiveOperatorDefinition></^newOperatorDefinition>
        <^theorem ~label="t" ~predicate="∀n·∃a,b·a&gt;1 ∧ b&gt;1 ∧ a∗b=v(n)"/>"#;
    let stored = xml(r#"<~prFile version="1"><~prProof name="t/S-THM" ~prFresh="p_p">
        <~prRule name="dtInduction" ~prGoal="p0"><~prAnte ~prGoal="p1">
        <~prRule name="exI" ~prGoal="p1"><~prAnte ~prGoal="top"/><~prAnte ~prGoal="top"/><~prExprRef ~prRef="e0,e1"/></~prRule>
        </~prAnte><~prAnte><~prIdent name="p_p" ~type="N"/></~prAnte></~prRule>
        <~prPred name="top" ~predicate="⊤"/><~prPred name="p0" ~predicate="∀n⦂N·∃a⦂ℤ,b⦂ℤ·a&gt;1∧b&gt;1∧a∗b=v(n)"/>
        <~prPred name="p1" ~predicate="∃a⦂ℤ,b⦂ℤ·a&gt;1∧b&gt;1∧a∗b=v(z)"/>
        <~prExpr name="e0" ~expression="1000033"/><~prExpr name="e1" ~expression="1000003"/></~prProof></~prFile>"#);
    let folder =
        Folder::with(&[("p/F.tuf", &theory(elements)), ("p/F.bpr", &stored), ("p/maquette.toml", "effort = 0.2")]);
    folder.run("import p text").exits(0);
    assert!(fs::read_to_string(folder.0.path().join("text/F.proof")).unwrap().contains("induct n"));
    folder.run("prove text").exits(0);
}
