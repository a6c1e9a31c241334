//! `maquette import`.

use std::fs;
use std::io::{Cursor, Write};

use serde_json::Value;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{COUNTDOWN, COUNTDOWN_XML, Folder};

/// Rodin's XML from a shorthand, in which `~` is the prefix of its names.
fn xml(text: &str) -> String {
    text.replace('~', "org.eventb.core.")
}

/// Its theorem needs a witness that no search will guess, under a `∀`, in each of two cases.
fn context() -> String {
    xml(r#"<~contextFile version="3" ~comment="About factors">
<~constant ~identifier="k" ~comment="The choice"/>
<~axiom ~label="either" ~predicate="k ∈ {1000036000099, 999985999949}" ~comment="Both are&#10;composite"/>
<~axiom ~label="easy" ~predicate="k &gt; 0" ~theorem="true"/>
<~axiom ~label="two factors" ~predicate="∀n·n = k ⇒ (∃a,b·a &gt; 1 ∧ b &gt; 1 ∧ a∗b = n)" ~theorem="true"/>
</~contextFile>"#)
}

/// Its proof begins with a cut that it does not need.
fn stored(factor: &str) -> String {
    let witness = |values| {
        format!(
            r#"<~prRule name="exI" ~prGoal="p3"><~prAnte ~prGoal="top"/><~prAnte ~prGoal="top"/>
<~prExprRef name=".exprs" ~prRef="{values}"/></~prRule>"#
        )
    };
    let (first, second, n) = (witness("e0,e1"), witness("e2,e1"), r#"<~prIdent name="n" ~type="ℤ"/>"#);
    xml(&format!(
        r#"<~prFile version="1"><~prProof name="two factors/THM" ~confidence="1000" ~prFresh="n">
<~prRule name="r0"><~prAnte ~prGoal="top"/><~prAnte ~prGoal="p6" ~prHyps="top"/><~prAnte ~prHyps="p6">
<~prRule name="r1" ~prGoal="p0"><~prAnte ~prGoal="p1">{n}
<~prRule name="r2" ~prGoal="p1"><~prAnte ~prGoal="p3" ~prHyps="p2">
<~prRule name="r3"><~prAnte ~prGoal="top"/><~prAnte ~prHyps="p4">{first}</~prAnte><~prAnte ~prHyps="p5">{second}</~prAnte></~prRule>
</~prAnte></~prRule></~prAnte></~prRule></~prAnte></~prRule>
<~prPred name="top" ~predicate="⊤"/>
<~prPred name="p0" ~predicate="∀n⦂ℤ·n=k⇒(∃a⦂ℤ,b⦂ℤ·a&gt;1∧b&gt;1∧a∗b=n)"/>
<~prPred name="p1" ~predicate="n=k⇒(∃a⦂ℤ,b⦂ℤ·a&gt;1∧b&gt;1∧a∗b=n)">{n}</~prPred>
<~prPred name="p2" ~predicate="n=k">{n}</~prPred>
<~prPred name="p3" ~predicate="∃a⦂ℤ,b⦂ℤ·a&gt;1∧b&gt;1∧a∗b=n">{n}</~prPred>
<~prPred name="p4" ~predicate="k=1000036000099"/>
<~prPred name="p5" ~predicate="¬k=1000036000099"/>
<~prPred name="p6" ~predicate="k≠7"/>
<~prExpr name="e0" ~expression="1000033"/>
<~prExpr name="e1" ~expression="1000003"/>
<~prExpr name="e2" ~expression="{factor}"/>
<~prReas name="r0" ~prRID="~seqprover.cut"/>
<~prReas name="r1" ~prRID="~seqprover.allI"/>
<~prReas name="r2" ~prRID="~seqprover.impI"/>
<~prReas name="r3" ~prRID="~seqprover.doCase:1"/>
</~prProof></~prFile>"#
    ))
}

const FACTOR: &str = "999983";

const SCRIPT: &str = r#"proof "two factors/THM"
  intro n
  cases k = 1000036000099
  - witness 1000033, 1000003
    auto
  - witness 999983, 1000003
    auto
end
"#;

/// A small effort keeps the searches that must fail short.
fn factors(proofs: &str) -> Folder {
    Folder::with(&[("p/c.buc", &context()), ("p/c.bpr", proofs), ("p/maquette.toml", "# Mine\neffort = 0.02\n")])
}

impl Folder {
    fn listing(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The obligations, but for their places.
    fn essence(&self, project: &str) -> Vec<String> {
        let json = self.run(&format!("obligations {project} --format json")).exits(0).json();
        let fields =
            |o: &Value| ["component", "name", "required", "goal", "hypotheses"].map(|f| o[f].to_string()).join(" ");
        let mut all: Vec<_> = json["obligations"].as_array().unwrap().iter().map(fields).collect();
        all.sort();
        all
    }
}

#[test]
fn a_stored_proof_becomes_a_short_script_that_prove_replays() {
    let folder = factors(&stored(FACTOR));
    let run = folder.run("import p out").exits(0);
    assert!(run.out.ends_with("2 obligations: 1 proved already, 1 by new scripts, 0 open\n"), "{}", run.out);
    assert_eq!(folder.text("out/c.proof"), SCRIPT);
    let run = folder.run("prove out --format json").exits(0);
    assert_eq!(run.titles(|obligation| obligation["by"] == "script"), ["c/two factors/THM"]);
}

#[test]
fn comments_and_settings_are_kept() {
    let folder = factors(&stored(FACTOR));
    folder.run("import p out --no-proofs").exits(0);
    assert_eq!(folder.listing("out"), ["c.eventb", "maquette.toml"]);
    let text = folder.text("out/c.eventb");
    for comment in ["// About factors\ncontext c", "// The choice\n  k", "// Both are\n  // composite\n  @either"] {
        assert!(text.contains(comment), "{text}");
    }
    assert!(folder.text("out/maquette.toml").starts_with("# Mine\neffort = 0.02\n"));
}

#[test]
fn a_wrong_proof_gives_no_script_whatever_its_confidence() {
    let folder = factors(&stored("999979"));
    let run = folder.run("import p out").exits(0);
    assert!(run.out.contains("c/two factors/THM: open, as its stored proof gave no script"), "{}", run.out);
    assert_eq!(folder.listing("out"), ["c.eventb", "maquette.toml"]);
}

#[test]
fn a_malformed_file_costs_only_its_own_proofs() {
    let whole = stored(FACTOR);
    for broken in [&whole[..whole.find("<org.eventb.core.prPred").unwrap()], "", "<html/>", &context()] {
        let folder = factors(broken);
        folder.write("p/d.buc", context().as_bytes());
        folder.write("p/d.bpr", whole.as_bytes());
        folder.run("import p out").exits(0).says("c.bpr: its proofs are left out");
        assert_eq!(folder.listing("out"), ["c.eventb", "d.eventb", "d.proof", "maquette.toml"]);
    }
}

#[test]
fn a_name_that_the_model_has_taken_since_is_changed() {
    let folder = factors(&stored(FACTOR));
    let added = xml(r#"<~constant ~identifier="n"/><~axiom ~label="n" ~predicate="n = TRUE"/></~contextFile>"#);
    folder.write("p/c.buc", context().replace(&xml("</~contextFile>"), &added).as_bytes());
    folder.run("import p out").exits(0);
    assert_eq!(folder.text("out/c.proof"), SCRIPT.replace("intro n", "intro n_1"));
}

#[test]
fn an_archive_gives_the_same_script() {
    let (folder, mut zip) = (factors(""), ZipWriter::new(Cursor::new(Vec::new())));
    for (name, text) in [("r/c.buc", context()), ("r/c.bpr", stored(FACTOR))] {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    folder.write("p/r.zip", &zip.finish().unwrap().into_inner());
    folder.run("import p/r.zip out --jobs 1").exits(0);
    assert_eq!(folder.text("out/c.proof"), SCRIPT);
}

#[test]
fn scripts_beside_the_sources_are_carried_over() {
    let (folder, own) = (factors(&stored(FACTOR)), "// Mine\nproof easy/THM\n  auto\nend\n");
    folder.write("p/c.proof", own.as_bytes());
    folder.run("import p out").exits(0);
    assert_eq!(folder.text("out/c.proof"), format!("{own}\n{SCRIPT}"));
}

#[test]
fn the_text_keeps_the_obligations_and_what_is_required() {
    let convergent =
        COUNTDOWN_XML.replace(r#""4" org.eventb.core.convergence="0""#, r#""4" org.eventb.core.convergence="1""#);
    let folder = Folder::with(&[("p/m 1.bum", &convergent), ("p/m.bum", COUNTDOWN_XML), ("p/t.eventb", COUNTDOWN)]);
    folder.run("import p out --no-proofs").exits(0);
    assert_eq!(folder.essence("out"), folder.essence("p"));
    folder.run("prove out --only m").exits(0);
    folder.write("out/maquette.toml", b"");
    folder.run("check out").exits(2).says("has no variant");
}

#[cfg(target_os = "linux")]
#[test]
fn odd_names_get_safe_and_distinct_files() {
    let folder =
        Folder::with(&[("p/m.buc", &context()), ("p/m.bpr", &stored(FACTOR)), ("p/maquette.toml", "effort = 0.02")]);
    ["m", "M", "a\\..\\b", "a\n.._b", "con"]
        .iter()
        .for_each(|name| folder.write(&format!("p/{name}.bum"), COUNTDOWN_XML.as_bytes()));
    folder.run("import p out").exits(0);
    let stems = ["M", "_con", "a_.._b-machine", "a_.._b", "m-context"];
    let mut expected = stems.map(|stem| format!("{stem}.eventb")).to_vec();
    expected.extend(["m-context.proof", "m-machine.eventb", "maquette.toml"].map(String::from));
    assert_eq!(folder.listing("out"), expected);
    assert_eq!(folder.essence("out"), folder.essence("p"));
    folder.run("prove out").exits(0);
}

#[test]
fn nothing_is_overwritten_unasked() {
    for name in ["c.eventb", "c.proof", "maquette.toml"] {
        let (folder, path) = (factors(&stored(FACTOR)), format!("out/{name}"));
        folder.write(&path, b"mine");
        folder.run("import p out").exits(2).says(name).says("--overwrite");
        assert_eq!((folder.listing("out"), folder.text(&path)), (vec![name.into()], "mine".into()));
        folder.run("import p out --overwrite").exits(0);
        assert_eq!(folder.listing("out"), ["c.eventb", "c.proof", "maquette.toml"]);
        assert_ne!(folder.text(&path), "mine");
    }
}

#[test]
fn bad_input_writes_nothing() {
    let folder = Folder::with(&[("p/m.bum", COUNTDOWN_XML), ("bad/m.bum", "<"), ("text/m.eventb", COUNTDOWN)]);
    folder.run("import bad out").exits(2);
    folder.run("import missing out").exits(2);
    folder.run("import text out").exits(2).says("no .buc, .bum, .tuf or .dtf");
    folder.run("import p p --overwrite").exits(2).says("choose another folder");
    folder.run("import p p/m.bum --overwrite").exits(2).says("cannot write");
    assert_eq!(
        (folder.listing("."), folder.listing("p")),
        (vec!["bad".into(), "p".into(), "text".into()], vec!["m.bum".into()])
    );
}
