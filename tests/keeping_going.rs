//! `--keep-going`: what it skips, what it reports, and that nothing false or damaged gets past it.

use std::fs;

use serde_json::{Value, json};

use crate::repl::FACTS;
use crate::{COUNTDOWN, COUNTDOWN_XML, Folder, Run, examples};

const GOOD: &str = "context good constants g axioms @g g > 1 theorem @t g > 0 end\n";
const BAD: &str = "context bad constants b axioms @b b > TRUE end\n";
const HINT: &str = "--keep-going";

/// It holds with the standard `closure`, and not with [`OWN_CLOSURE`].
const CLOSURE_USER: &str = "context user imports closure axioms theorem @t 1 ↦ 1 ∈ rtclosure({2 ↦ 3}) end";
const OWN_CLOSURE: &str = "theory closure\nsets S\noperator rtclosure(r ⦂ S ↔ S) is r\nend\n";

/// The project `p`: `good`, and these files.
fn beside_good(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[("p/good.eventb", GOOD)]);
    files.iter().for_each(|(name, text)| folder.write(&format!("p/{name}"), text.as_bytes()));
    folder
}

fn mixed() -> Folder {
    beside_good(&[("bad.eventb", BAD), ("above.eventb", "context above extends bad axioms theorem @t b = 0 end")])
}

fn names(list: &Value, line: impl Fn(&Value) -> String) -> String {
    let mut all = Vec::from_iter(list.as_array().into_iter().flatten().map(|it| line(it).replace('"', "")));
    all.sort();
    all.join(" ")
}

/// The names of the kept components, and `NAME:REASON` for the skipped ones.
#[track_caller]
fn division(folder: &Folder) -> [String; 2] {
    let json = folder.run("check p --keep-going --format json").exits(2).json();
    let skipped = names(&json["skipped_components"], |it| format!("{}:{}", it["name"], it["reason"]));
    [names(&json["components"], |it| it["name"].to_string()), skipped]
}

impl Run {
    #[track_caller]
    fn shows(self, text: &str) -> Self {
        assert!(self.out.contains(text), "{text:?} is not in\n{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn never_says(self, text: &str) -> Self {
        assert!(!self.err.contains(text) && !self.out.contains(text), "{text:?} is in\n{}\n{}", self.out, self.err);
        self
    }
}

#[test]
fn the_rest_is_proved_and_the_run_says_that_it_is_partial() {
    let run = mixed().run("prove p --keep-going").exits(2).never_says(HINT).says("bad.eventb:1");
    insta::assert_snapshot!(run.out, @r"
    skipped above: it extends `bad`, which is skipped
    skipped bad: it has errors

    component  obligations  proved  open
    good                 1       1     0

    Proved 1 of 1 obligation. This run is partial: it skips 2 components because of errors.
    ");
    for command in ["check", "obligations"] {
        mixed().run(&format!("{command} p --keep-going")).exits(2).shows("skipped bad").shows("This run is partial");
    }
    mixed().run("obligations p --keep-going --format smtlib").exits(2).shows("good/t/THM").says("`bad` is skipped");
}

#[test]
fn a_sound_project_is_not_affected() {
    let folder = beside_good(&[]);
    assert_eq!(folder.run("prove p --keep-going").exits(0).out, folder.run("prove p").out);
    folder.run("prove p --keep-going --format json").never_says("skipped_components");
}

#[test]
fn every_report_lists_what_is_skipped() {
    let folder = mixed();
    let run = folder.run("prove p --keep-going --format json --junit j.xml --sarif s.json --html h.html").exits(2);
    let (json, place) = (run.json(), json!({"file": "p/above.eventb", "line": 1, "column": 9}));
    assert_eq!(run.all(), ["good/t/THM"]);
    assert_eq!(json["coverage"]["skipped_components"], 2);
    let above = json!({"name": "above", "kind": "context", "place": place, "reason": "dependency", "needs": "bad"});
    assert_eq!(json["skipped_components"][0], above);

    let junit = folder.report("j.xml");
    assert!(junit.contains(r#"<testsuite name="(skipped)" tests="2""#) && junit.contains("<error "), "{junit}");
    let sarif: Value = serde_json::from_str(&folder.report("s.json")).unwrap();
    let said = &sarif["runs"][0]["invocations"][0]["toolExecutionNotifications"];
    assert_eq!(said[0]["message"]["text"], "This run is partial: it skips 2 components because of errors.");
    assert_eq!(said[2]["message"]["text"], "`bad` is skipped: it has errors");
    assert_eq!(sarif["runs"][0]["properties"]["skipped_components"][0], above);
    let page = folder.report("h.html");
    assert!(page.contains("Failed</strong> Proved 1 of 1 obligation. This run is partial"));
    assert!(page.contains("skipped</span> bad: it has errors") && !page.contains("The scripts have"));
}

#[test]
fn each_of_several_projects_has_its_own_list() {
    let folder = Folder::with(&[("p/a/m.eventb", &format!("{BAD}{GOOD}")), ("p/b/m.eventb", GOOD)]);
    let json = folder.run("prove p --keep-going --format json").exits(2).json();
    assert_eq!(json["skipped_components"][0]["project"], "a");
    assert_eq!(names(&json["coverage"]["projects"], |it| it["skipped_components"].to_string()), "1 null");
    folder.run("prove p --keep-going").shows("2 projects: Proved 2 of 2 obligations. This run is partial");
}

#[test]
fn the_flag_is_mentioned_only_where_it_would_help() {
    for line in ["check p", "prove p", "obligations p", "explore p m", "animate p m", "replay p t", "import p q"] {
        mixed().run(line).exits(2).says(HINT).never_says("skipped");
    }
    Folder::of(BAD).run("prove p").exits(2).never_says(HINT);
    Folder::of("context c imports closure axioms @a 1 end").run("prove p").exits(2).never_says(HINT);
    Folder::of(BAD).run("prove p --keep-going").exits(2).shows("No obligation was attempted. This run is partial");
}

#[test]
fn faults_in_settings_and_limits_stop_everything() {
    let deep = format!("context deep axioms @a {}⊤ end", "¬".repeat(2000));
    let many = String::from_iter((0..1001).map(|n| format!("context c{n} end\n")));
    let stopping = "[machines.countdown]\nstops-when = 'n = TRUE'";
    let cases = [
        ("maquette.toml", "effort = 'high'"),
        ("maquette.toml", "[machines.absent]"),
        ("maquette.toml", stopping),
        ("deep.eventb", &deep),
        ("many.eventb", &many),
    ];
    for file in cases {
        let folder = beside_good(&[("bad.eventb", BAD), ("countdown.eventb", COUNTDOWN), file]);
        assert_eq!(folder.run("prove p --keep-going --format json").exits(2).out, "", "{}", file.1);
        assert!(file.1 == stopping || !folder.run("prove p").err.contains(HINT), "{}", file.1);
    }
    Folder::with(&[("p/readme.md", "")]).run("prove p --keep-going").exits(2).never_says("partial");
}

#[test]
fn every_kind_of_link_carries_the_skip() {
    let text = format!(
        "{BAD}context c1 extends bad end\ncontext c2 instantiates c1 end\nmachine m1 sees c2 end
machine m2 refines m1 end\nmachine m3 includes m2 end\nmachine m4 instantiates m3 end\nmachine m5 part of m4 end
machine m6 recomposes m5 end\ntheory t theorem @t 1 = TRUE end\ntheory u imports t end\nmachine m7 imports u end
{GOOD}"
    );
    let [kept, skipped] = division(&Folder::of(&text));
    assert_eq!(kept, "good");
    assert_eq!(skipped.split(' ').count(), 12);

    let folder = examples::copy("channel");
    folder.write("p/sender.eventb", folder.text("p/sender.eventb").replace("events", "events ?").as_bytes());
    let expected =
        ["caching_receiver file receiver transfer", "reading_sender:dependency sender:errors system:dependency"];
    assert_eq!(division(&folder), expected);
}

#[test]
fn what_was_read_only_in_part_is_never_kept() {
    // Without the lost part, each `m` would be well formed, and all its obligations true.
    let start = "machine m variables x invariants @i x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end";
    let other = "context other end";
    let cases = [
        (format!("{start} event e then @a x ≔ x − end end\n{other}"), "good other", "m:errors"),
        (format!("{other}\n{start} evnt e then @a x ≔ −1 end end"), "good other", "m:errors"),
        (format!("{start} end event e then @a x ≔ −1 end end\n{other}"), "good", "m:errors other:file"),
        (format!("{start} event e then @a x ≔ 1\n{other}"), "good", "m:errors other:file"),
        (format!("{start} end /* event e then @a x ≔ −1 end end"), "good", "m:errors"),
        (format!("stray\n{start} end\n{other}"), "good", "m:file other:file"),
        (format!("{start} end\nmachin n end\n{other}"), "good", "m:errors n:unread other:file"),
        (
            format!("{other}\n{start} {}event e then @a x ≔ −1 end end", "events ? ".repeat(1000)),
            "good",
            "m:errors other:file",
        ),
    ];
    for (text, kept, skipped) in cases {
        assert_eq!(division(&beside_good(&[("m.eventb", &text)])), [kept, skipped], "{text}");
    }
    let cut = COUNTDOWN_XML.replace("n ≔ n − 1", "n ≔");
    assert_eq!(division(&beside_good(&[("m.bum", &cut)])), ["good", "m:errors"]);
    let refinement = ("n.eventb", "machine n refines m end");
    assert_eq!(division(&beside_good(&[("m.bum", &cut[..300]), refinement])), ["good", "m:unread n:dependency"]);
}

#[test]
fn errors_that_an_earlier_one_hides_are_not_let_through() {
    let hidden = "context hidden extends absent axioms theorem @t unknown = 1 end";
    assert_eq!(division(&beside_good(&[("h.eventb", hidden)])), ["good", "hidden:errors"]);
    let cycle = "context a extends b end\ncontext b extends a axioms theorem @t unknown = 1 end";
    assert_eq!(division(&beside_good(&[("c.eventb", cycle)]))[0], "good");
}

#[test]
fn a_flood_of_errors_neither_hides_a_fault_nor_blames_a_sound_component() {
    let axioms = String::from_iter((0..1000).map(|n| format!("@a{n} 1 = TRUE\n")));
    let floods = String::from_iter((0..8).map(|n| format!("context f{n} axioms {axioms} end\n")));
    let late = ("z.eventb", "context z axioms theorem @t unknown = 1 end");
    let [kept, skipped] = division(&beside_good(&[("a.eventb", &floods), ("countdown.eventb", COUNTDOWN), late]));
    assert_eq!(kept, "countdown good");
    assert!(skipped.ends_with("f7:errors z:errors"), "{skipped}");
}

#[test]
fn a_namesake_never_stands_in_for_a_faulty_component() {
    let user = ("user.eventb", "context user extends c axioms theorem @t 1 = 2 end");
    let absurd = ("a.eventb", "context c axioms @false 1 = 2 end");
    for text in ["context c end", "context c axioms @a end", "contxt c end"] {
        assert_eq!(division(&beside_good(&[user, absurd, ("b.eventb", text)]))[0], "good", "{text}");
    }
    let both = format!("{BAD}machine bad end");
    assert_eq!(division(&beside_good(&[("b.eventb", &both)])), ["good", "bad:errors bad:namesake"]);

    let stale = beside_good(&[("countdown.bum", COUNTDOWN_XML)]);
    stale.write("p/new.eventb", b"// caf\xe9\nmachine countdown end");
    assert_eq!(division(&stale), ["good", "countdown:namesake countdown:unread"]);
}

#[test]
fn a_standard_theory_never_stands_in_for_a_faulty_one() {
    assert_eq!(Folder::of(CLOSURE_USER).left(), [""; 0]);
    assert_eq!(Folder::of(&format!("{OWN_CLOSURE}{CLOSURE_USER}")).left(), ["user/t/THM"]);
    let damaged = [
        ("own.eventb", OWN_CLOSURE.replace("is r", "is").into_bytes()),
        ("own.eventb", OWN_CLOSURE.replace("theory", "theroy").into_bytes()),
        ("own.eventb", format!("context c end /*\n{OWN_CLOSURE}").into_bytes()),
        ("own.eventb", [b"// caf\xe9\n", OWN_CLOSURE.as_bytes()].concat()),
        ("closure.eventb", b"?".to_vec()),
    ];
    for (name, bytes) in damaged {
        let indirect = ("indirect.eventb", "context indirect imports well_founded end");
        let folder = beside_good(&[("user.eventb", CLOSURE_USER), indirect]);
        folder.write(&format!("p/{name}"), &bytes);
        assert_eq!(division(&folder)[0], "good", "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_false_theorem_among_the_rest_still_fails() {
    let folder = beside_good(&[("bad.eventb", BAD), ("wrong.eventb", "context wrong axioms theorem @t 1 = 2 end")]);
    assert_eq!(folder.run("prove p --keep-going --format json").exits(2).undischarged(), ["wrong/t/THM"]);
}

#[test]
fn what_names_a_skipped_component_is_no_new_fault() {
    let folder = beside_good(&[
        ("m.bum", "<"),
        ("m.proof", "tactic finish\n  auto\nend\nproof e/i/INV\n  auto\nend\n"),
        ("t.eventb", "theory t operator f(x) is x + TRUE end"),
        ("t.proof", "opaque f\n"),
        ("good.proof", "proof t/THM\n  finish\nend\n"),
        ("maquette.toml", "[machines.m]\nstops-when = 'x = 0'"),
    ]);
    let json = folder.run("prove p --keep-going --only good --only m/e --format json").exits(2).json();
    assert_eq!(json["obligations"][0]["by"], "script");
    assert_eq!(names(&json["diagnostics"], |it| it["place"]["file"].to_string()), "p/m.bum p/t.eventb");
    folder.run("prove p --keep-going --only absent").exits(2).says("no obligation matches");
    folder.run("prove p").says(HINT).never_says("there is no machine");
}

#[test]
fn stored_proofs_are_verified_and_not_replaced() {
    let folder = beside_good(&[]);
    folder.run("prove p --write-proofs all.proofs").exits(0);
    let stored = || fs::read(folder.0.path().join("all.proofs")).unwrap();
    let before = stored();
    folder.write("p/bad.eventb", BAD.as_bytes());
    folder.run("verify p all.proofs --keep-going").exits(2).shows("Proved 1 of 1 obligation. This run is partial");
    folder.run("prove p --keep-going --write-proofs all.proofs").exits(2).says("writes nothing");
    assert_eq!(stored(), before);
}

#[test]
fn the_cache_keeps_the_proofs_of_skipped_components() {
    let small = "context small axioms theorem @t ⊤ ∨ 1 = 2 end";
    let folder = Folder::of(small);
    assert_eq!(folder.run("prove p --format json").exits(0).all(), ["small/t/THM"]);
    folder.write("p/model.eventb", small.replace("end", "@a 1 end").as_bytes());
    // Each run adds a file, and there is room for only so many.
    for n in 1..16 {
        folder.write("p/good.eventb", GOOD.replace("g > 0", &format!("g + {n} > 0")).as_bytes());
        folder.run("prove p --keep-going").exits(2);
    }
    assert!(fs::read_dir(folder.0.path().join("p/.maquette/cache")).unwrap().count() <= 14);
    folder.write("p/model.eventb", small.as_bytes());
    assert_eq!(folder.run("prove p --format json").exits(0).titles(|it| it["cached"] != true), [""; 0]);
}

#[test]
fn a_sound_machine_can_be_run() {
    let trace = ("t.trace", "maquette trace 1\nmachine countdown\nstep INITIALISATION\nstep tick\n");
    let folder = beside_good(&[("countdown.eventb", COUNTDOWN), ("m.eventb", "machine m sees absent end"), trace]);
    let explored = folder.run("explore p countdown --deadlock off --keep-going --format json").exits(2).json();
    assert_eq!([&explored["states"], &explored["skipped_components"][0]["name"]], [&json!(11), &json!("m")]);
    let replayed = folder.run("replay p p/t.trace --keep-going --format json").exits(2).says("`m` is skipped").json();
    assert_eq!(replayed["traces"][0]["trace"]["steps"][1]["state"]["n"], "9");
    assert_eq!(replayed["skipped_components"][0]["name"], "m");
    folder.pipe("animate p countdown --keep-going", "1\ntick\n").exits(2).shows("n = 9");
    folder.run("explore p m --keep-going").exits(2).says("`m` cannot be used: it has errors");
}

#[test]
fn the_repl_always_keeps_going_and_saves_where_a_whole_run_would() {
    let (steps, theirs) = ("goto above\nwitness limit + 1\narith\nsave\n", "proof above/THM\n  skip\nend\n");
    // `c` is not alone in its file, so the script is not `model.proof`.
    let folder = Folder::of(&format!("{FACTS}{BAD}"));
    folder.pipe("repl p", steps).exits(2).says("`bad` is skipped").shows("without 1 skipped component");
    assert!(folder.text("p/c.proof").contains("witness limit + 1"));

    // Here `c.proof` belongs to the component in `c.eventb`.
    let folder = Folder::with(&[("p/facts.eventb", FACTS), ("p/c.eventb", BAD), ("p/c.proof", theirs)]);
    folder.pipe("repl p --keep-going", steps).exits(2).shows("Saved above/THM in p/facts.proof");
    assert_eq!(folder.text("p/c.proof"), theirs);
    Folder::of(BAD).pipe("repl p", "list\n").exits(2).never_says("obligation");
}

#[test]
fn a_partial_import_replaces_no_file() {
    let folder = Folder::with(&[("p/countdown.bum", COUNTDOWN_XML), ("p/m.bum", COUNTDOWN_XML)]);
    folder.run("import p whole --no-proofs").exits(0);
    folder.write("whole/maquette.toml", b"[machines.m]\ndeadlock = 'off'");
    folder.write("p/m.bum", COUNTDOWN_XML.replace("n ≔ n − 1", "n ≔").as_bytes());
    folder.run("import p whole --keep-going --overwrite").exits(2).says("--overwrite has no effect");
    assert!(folder.text("whole/maquette.toml").contains("machines.m"));

    folder.run("import p part --keep-going").exits(2).says("`m` is skipped").shows("This import is partial");
    folder.run("check part").exits(0).shows("0 contexts and 1 machine");
}

#[test]
fn decomposing_spares_what_could_not_be_read() {
    let (folder, split) = (examples::copy("channel"), "decompose p transfer sender=send receiver=receive");
    folder.write("p/draft.eventb", b"machine draft variables");
    folder.run(&format!("{split} --into q")).exits(2).says(HINT);
    folder.run(&format!("{split} --into q --keep-going")).exits(2).says("`draft` is skipped");
    assert_eq!(folder.text("q/sender.eventb"), folder.text("p/sender.eventb"));

    let damaged = folder.text("p/sender.eventb") + "machin precious end\n";
    folder.write("p/sender.eventb", damaged.as_bytes());
    folder.run(&format!("{split} --keep-going --overwrite")).exits(2).says("whose file has errors");
    assert_eq!(folder.text("p/sender.eventb"), damaged);
    folder.run("decompose p draft a=b c=d --keep-going").exits(2).says("`draft` cannot be used");
    folder.run("decompose p draft a=b c=d").exits(2).never_says(HINT);
}
