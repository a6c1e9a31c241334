//! JUnit, SARIF and the page as files; several projects in each form of output.

use std::fs;
use std::io::{Cursor, Write};

use roxmltree::Document;
use serde_json::{Value, json};

use crate::{COUNTDOWN, COUNTDOWN_XML, Folder};

const ALL: &str = "--junit out/r.xml --sarif out/r.sarif --html out/deep/r.html";

const CLASH: &str = "context clash constants k axioms @low k < 0 @high k > 0 end";

impl Folder {
    pub fn report(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

fn countdown() -> Folder {
    Folder::with(&[("p/countdown.eventb", COUNTDOWN)])
}

/// For each case: its class, name, status, and the elements in it. Every total must agree with the cases.
fn cases(xml: &str) -> Vec<String> {
    let document = Document::parse(xml).unwrap();
    for group in document.descendants().filter(|node| node.tag_name().name().starts_with("testsuite")) {
        for (total, tag) in [("tests", "testcase"), ("failures", "failure"), ("errors", "error")] {
            let count = group.descendants().filter(|node| node.has_tag_name(tag)).count();
            assert_eq!(group.attribute(total), Some(&*count.to_string()), "{total} in {xml}");
        }
    }
    let line = |case: roxmltree::Node| {
        let own = ["classname", "name", "status"].map(|name| case.attribute(name).unwrap());
        let inner = case.children().filter(|node| node.is_element()).map(|node| node.tag_name().name());
        Vec::from_iter(own.into_iter().chain(inner)).join(" | ")
    };
    document.descendants().filter(|node| node.has_tag_name("testcase")).map(line).collect()
}

fn results(sarif: &str) -> Vec<Value> {
    let log: Value = serde_json::from_str(sarif).unwrap();
    let run = &log["runs"][0];
    assert_eq!([&log["version"], &run["columnKind"]], ["2.1.0", "unicodeCodePoints"]);
    let results = run["results"].as_array().unwrap().clone();
    for result in &results {
        let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
        assert_eq!(rule["id"], result["ruleId"]);
    }
    results
}

fn rules(sarif: &str) -> Vec<String> {
    let line = |result: &Value| format!("{} {}", result["ruleId"].as_str().unwrap(), result["level"].as_str().unwrap());
    results(sarif).iter().map(line).collect()
}

fn physical(result: &Value) -> &Value {
    &result["locations"][0]["physicalLocation"]
}

fn page_data(html: &str) -> Value {
    let (_, rest) = html.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn one_run_writes_every_report_and_prints_as_usual() {
    let folder = countdown();
    assert_eq!(folder.run(&format!("prove p {ALL}")).exits(1).out, folder.run("prove p").out);
    let expected = [
        "countdown | INITIALISATION/natural/INV | proved",
        "countdown | tick/natural/INV | proved",
        "countdown | DEAD | refuted | failure",
    ];
    assert_eq!(cases(&folder.report("out/r.xml")), expected);
    assert_eq!(cases(&folder.run("prove p --format junit").exits(1).out), expected);
    assert!(folder.report("out/r.xml").contains(" n = 0\n"));

    let sarif = folder.report("out/r.sarif");
    assert_eq!(sarif, folder.run("prove p --format sarif").exits(1).out);
    assert_eq!(rules(&sarif), ["obligation/refuted error"]);
    let place = json!({
        "artifactLocation": {"uri": "p/countdown.eventb", "uriBaseId": "%SRCROOT%"},
        "region": {"startLine": 1, "startColumn": 9, "endLine": 1, "endColumn": 18},
    });
    assert_eq!(physical(&results(&sarif)[0]), &place);

    let data = page_data(&folder.report("out/deep/r.html"));
    assert_eq!(data["hypotheses"], json!([["countdown/natural", "n ∈ ℕ"], ["countdown/more", "n > 0"]]));
    assert_eq!(data["obligations"][1]["hypotheses"], json!([[0, 2]]));
    assert!(data["obligations"][1]["used"].as_array().unwrap().contains(&json!(1)));
}

#[test]
fn verify_writes_reports_too() {
    let folder = countdown();
    folder.run("prove p --only */tick --write-proofs proofs").exits(0);
    folder.run(&format!("verify p proofs --deadlock off {ALL}")).exits(1);
    let expected = ["countdown | INITIALISATION/natural/INV | open | failure", "countdown | tick/natural/INV | proved"];
    assert_eq!(cases(&folder.report("out/r.xml")), expected);
    assert_eq!(rules(&folder.report("out/r.sarif")), ["obligation/open error"]);
}

#[test]
fn what_is_not_required_does_not_fail() {
    let folder = countdown();
    folder.run(&format!("prove p --deadlock report {ALL}")).exits(0);
    assert_eq!(cases(&folder.report("out/r.xml"))[2], "countdown | DEAD | refuted | skipped | system-out");
    assert_eq!(rules(&folder.report("out/r.sarif")), ["obligation/refuted warning"]);
}

#[cfg(unix)]
#[test]
fn trusted_is_told_apart() {
    use std::os::unix::fs::PermissionsExt;
    let hard = "context c axioms theorem @t ∀x, y, z·x > 0 ∧ y > 0 ∧ z > 0 ⇒ x∗x∗x + y∗y∗y ≠ z∗z∗z end";
    let folder = Folder::with(&[
        ("p/c.eventb", hard),
        ("p/maquette.toml", "solver = './solver'\neffort = 0.02"),
        ("p/solver", "#!/bin/sh\necho unsat; echo '()'\n"),
    ]);
    fs::set_permissions(folder.0.path().join("p/solver"), fs::Permissions::from_mode(0o755)).unwrap();
    folder.run(&format!("prove p --smt trust {ALL}")).exits(0);
    assert_eq!(cases(&folder.report("out/r.xml")), ["c | t/THM | trusted | system-out"]);
    assert_eq!(rules(&folder.report("out/r.sarif")), ["obligation/trusted note"]);
    assert_eq!(page_data(&folder.report("out/deep/r.html"))["obligations"][0]["status"], "trusted");
}

#[test]
fn an_ill_formed_project_still_has_its_reports() {
    let folder = Folder::with(&[("p/countdown.eventb", &COUNTDOWN.replace("n ∈ ℕ", "n ∈ ℕ ∧ lost > 0"))]);
    assert_eq!(folder.run(&format!("prove p --format json {ALL}")).exits(2).out, "");
    let (junit, sarif) = (folder.report("out/r.xml"), folder.report("out/r.sarif"));
    assert!(matches!(&*cases(&junit), [case] if case.contains("`lost`") && case.ends_with("error | error")), "{junit}");
    assert_eq!(rules(&sarif), ["diagnostic/error error"]);
    let region = json!({"startLine": 4, "startColumn": 20, "endLine": 4, "endColumn": 24});
    assert_eq!(physical(&results(&sarif)[0])["region"], region);
    assert!(folder.report("out/deep/r.html").contains("Nothing was attempted, because of 1 error."));
    assert_eq!(folder.run("check p --format sarif").exits(2).out, sarif);
    assert_eq!(folder.run("check p --format junit").exits(2).out, junit);
    assert_eq!(rules(&folder.run("prove absent --format sarif").exits(2).out), ["diagnostic/error error"]);
}

#[test]
fn warnings_and_broken_scripts_reach_every_format() {
    let scripts = "proof gone/INV\n auto\nend\nproof tick/natural/INV\n witness 1\nend\n";
    let folder =
        Folder::with(&[("p/countdown.eventb", COUNTDOWN), ("p/clash.eventb", CLASH), ("p/countdown.proof", scripts)]);
    let json = folder.run(&format!("prove p --deadlock off --format json {ALL}")).exits(1).json();
    let severities = |all: &Value| Value::from_iter(all.as_array().unwrap().iter().map(|one| one["severity"].clone()));
    assert_eq!(severities(&json["diagnostics"]), json!(["warning", "error", "warning"]));
    assert_eq!(json["diagnostics"][0]["message"], "the axioms of `clash` are contradictory");
    assert_eq!(
        severities(&page_data(&folder.report("out/deep/r.html"))["diagnostics"]),
        severities(&json["diagnostics"])
    );
    let (warning, error) = ("diagnostic/warning warning", "diagnostic/error error");
    assert_eq!(rules(&folder.report("out/r.sarif")), [warning, error, warning]);
    let cases = cases(&folder.report("out/r.xml"));
    assert!(cases[0].ends_with("warning | skipped | system-out") && cases[1].ends_with("error | error"), "{cases:?}");
}

#[test]
fn denied_warnings_fail_the_reports_too() {
    let folder = Folder::with(&[("p/clash.eventb", CLASH)]);
    folder.run(&format!("prove p --deny-warnings {ALL}")).exits(1);
    assert!(cases(&folder.report("out/r.xml"))[0].ends_with("warning | error"));
    assert!(folder.report("out/deep/r.html").contains("Failed"));
}

#[test]
fn markup_in_a_label_stays_text() {
    let label = "</script><script>x</script><!--]]>&amp;'\u{1}\u{ffff}";
    let model = format!("context c axioms theorem @\"{label}\" 1 > 2 end");
    let folder = Folder::with(&[("p/c.eventb", &model), ("p/c.proof", "proof *\n // </script> ]]>\n auto\nend\n")]);
    folder.run(&format!("prove p {ALL}")).exits(1);
    let written = label.replace('\u{1}', "\\u{1}").replace('\u{ffff}', "\\u{ffff}");
    assert!(cases(&folder.report("out/r.xml")).contains(&format!("c | {written}/THM | refuted | failure")));
    assert_eq!(
        results(&folder.report("out/r.sarif")).pop().unwrap()["properties"]["obligation"],
        format!("c/{label}/THM")
    );
    let html = folder.report("out/deep/r.html");
    assert_eq!(["<script", "</script", "<!--"].map(|mark| html.matches(mark).count()), [2, 2, 0]);
    assert_eq!(page_data(&html)["obligations"][0]["name"], format!("{label}/THM"));
}

#[test]
fn only_the_page_holds_a_very_long_goal_in_full() {
    let goal = "1 > 2 ∨ ".repeat(200) + "3 > 4";
    let folder = Folder::with(&[("p/c.eventb", &format!("context c axioms theorem @t {goal} end"))]);
    folder.run(&format!("prove p {ALL}")).exits(1);
    let holds = |name| folder.report(name).replace("&gt;", ">").contains(&goal);
    assert_eq!(["out/r.xml", "out/r.sarif", "out/deep/r.html"].map(holds), [false, false, true]);
    assert!(folder.report("out/r.xml").contains(" ... (JSON gives it in full)\n"));
}

#[test]
fn uris_are_relative_and_encoded() {
    let folder = Folder::with(&[("p/a #1%é.eventb", COUNTDOWN), ("other/empty", "")]);
    let uri = |sarif: &str| physical(&results(sarif)[0])["artifactLocation"]["uri"].as_str().unwrap().to_owned();
    let absolute = folder.0.path().join("p").display().to_string();
    for path in ["p", "./p/", "other/../p", &absolute] {
        assert_eq!(uri(&folder.run(&format!("prove {path} --format sarif")).out), "p/a%20%231%25%C3%A9.eventb");
    }
    let outside = uri(&crate::run_in(&folder.0.path().join("other"), "prove ../p --format sarif").out);
    assert!(outside.starts_with("file:///") && outside.ends_with("/p/a%20%231%25%C3%A9.eventb"), "{outside}");
}

#[test]
fn fingerprints_differ_within_a_line_and_survive_a_move() {
    let model = COUNTDOWN.replace("@natural n ∈ ℕ", "@a n > 0 @b n ≥ 1");
    let prints = |model: &str| {
        let sarif = Folder::with(&[("p/m.eventb", model)]).run("prove p --only */tick --format sarif").exits(1).out;
        Vec::from_iter(results(&sarif).iter().map(|result| result["partialFingerprints"].clone()))
    };
    let before = prints(&model);
    assert_ne!(before[0], before[1]);
    assert!(before.iter().all(|prints| prints.get("primaryLocationLineHash").is_none()));
    assert_eq!(before, prints(&format!("// moved\n\n{model}")));
}

#[test]
fn an_element_of_rodins_xml_has_the_line_of_its_tag() {
    let first = |xml: &str, command: &str| {
        let run = Folder::with(&[("p/countdown.bum", xml)]).run(&format!("{command} p --format sarif"));
        results(&run.out).remove(0)
    };
    let tag = |text: &str| format!("<org.eventb.core.{text}/>\n<org.eventb.core.variable ");
    let variable = "<org.eventb.core.variable ";
    for (command, from, to, line) in [
        ("prove", "", String::new(), 2),
        ("prove", "n − 1", "n − 2".into(), 8),
        ("check", "n ∈ ℕ", "n ∈ ℕ ∧&#10;lost".into(), 4),
        ("check", "n &gt; 0", "lost &gt; 0".into(), 9),
        ("check", "n ≔ 10", "n ≔ lost".into(), 6),
        ("check", variable, tag(r#"seesContext org.eventb.core.target="lost""#), 3),
        ("check", variable, tag(r#"refinesMachine org.eventb.core.target="lost""#), 3),
        ("check", variable, tag(r#"variant org.eventb.core.expression="lost""#), 3),
        ("check", variable, tag(r#"variable org.eventb.core.identifier="untyped""#), 3),
    ] {
        let result = first(&COUNTDOWN_XML.replacen(from, &to, 1), command);
        assert_eq!(physical(&result)["region"], json!({"startLine": line}), "{result}");
    }
}

#[test]
fn a_fault_in_an_archive_is_placed_at_the_archive() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("p/countdown.bum", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(COUNTDOWN_XML.as_bytes()).unwrap();
    let folder = Folder::with(&[]);
    folder.write("p.zip", &zip.finish().unwrap().into_inner());
    let result = results(&folder.run("prove p.zip --format sarif").exits(0).out).remove(0);
    assert_eq!(physical(&result), &json!({"artifactLocation": {"uri": "p.zip", "uriBaseId": "%SRCROOT%"}}));
    assert!(result["partialFingerprints"]["primaryLocationLineHash"].is_string());
    let logical = &result["locations"][0]["logicalLocations"][0];
    assert_eq!(logical["fullyQualifiedName"], "p.zip/p/countdown.bum: machine countdown");
}

#[test]
fn a_report_never_replaces_a_source() {
    let files = [("p/m.txt", COUNTDOWN), ("p/m.proof", "// mine"), ("p/maquette.toml", "effort = 1"), ("odd", "typo")];
    let folder = Folder::with(&files);
    let refuse = |line: &str| drop(folder.run(line).exits(2).says("never takes the place of a model"));
    for target in ["p/m.txt", "p/m.proof", "p/maquette.toml", "p/new.EventB", "p/new/../m.txt"] {
        refuse(&format!("prove p --junit {target}"));
    }
    refuse("prove odd --html odd");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("p/m.proof", folder.0.path().join("link.xml")).unwrap();
        refuse("prove p --sarif link.xml");
    }
    files.iter().for_each(|(name, text)| assert_eq!(folder.report(name), *text));
    folder.run("prove p --junit -").exits(2).says("--format");
    folder.run("prove p --junit r --html ./r").exits(2).says("another report");
    folder.run("prove p --sarif r").exits(1);
    assert_eq!(rules(&folder.report("r")), ["obligation/refuted error"]);
}

#[test]
fn an_unwritable_report_costs_neither_the_results_nor_the_others() {
    let folder = countdown();
    let run = folder.run("prove p --junit p --sarif p/countdown.eventb/r --html r.html").exits(2);
    let run = run.says("cannot write the report p:").says("cannot write the report p/countdown.eventb/r:");
    assert!(run.out.contains("Proved 2 of 3") && folder.report("r.html").contains("Proved 2 of 3"));
}

#[test]
fn a_format_is_refused_where_it_means_nothing() {
    for line in ["obligations p --format junit", "obligations p --format sarif", "check p --format html"] {
        assert_eq!(countdown().run(line).exits(2).says("is only for `maquette prove`").out, "");
    }
}

fn several() -> Folder {
    let stopping = "[machines.countdown]\nstops-when = 'n = 0'";
    Folder::with(&[
        ("all/a/countdown.eventb", COUNTDOWN),
        ("all/b/countdown.eventb", COUNTDOWN),
        ("all/b/maquette.toml", stopping),
        ("all/c/c.eventb", "context c axioms @a lost > 0 end"),
    ])
}

#[test]
fn several_projects_as_text() {
    let folder = several();
    insta::assert_snapshot!(
        ["check", "obligations", "prove"].map(|verb| folder.run(&format!("{verb} all")).exits(2).out).join("\n")
    );
}

#[test]
fn several_projects_give_one_document() {
    let folder = several();
    let projects =
        |all: &Value| String::from_iter(all.as_array().unwrap().iter().map(|one| one["project"].as_str().unwrap()));
    for (verb, list, expected) in
        [("check", "components", "ab"), ("obligations", "obligations", "aaabbb"), ("prove", "obligations", "aaabbb")]
    {
        let json = folder.run(&format!("{verb} all --format json")).exits(2).json();
        assert_eq!([projects(&json[list]), projects(&json["diagnostics"])], [expected, "c"]);
    }
    let queries = folder.run("obligations all --format smtlib").exits(2).out;
    assert!(queries.matches("(reset)").count() == 5 && queries.contains("b/countdown/DEAD"));

    folder.run(&format!("prove all --only */DEAD {ALL}")).exits(2);
    let cases = cases(&folder.report("out/r.xml"));
    assert_eq!(cases[..2], ["a/countdown | DEAD | refuted | failure", "b/countdown | DEAD | proved"]);
    assert!(cases[2].starts_with("c/(diagnostics) | all/c/c.eventb:1:"), "{cases:?}");
    let owners = Vec::from_iter(results(&folder.report("out/r.sarif")).iter().map(|one| one["properties"].clone()));
    assert_eq!(projects(&owners.into()), "ac");
    let data = page_data(&folder.report("out/deep/r.html"));
    assert_eq!([&data["obligations"][1]["component"], &data["components"][1]["project"]], [1, 1]);
}
