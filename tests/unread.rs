//! What is probably a model, a script or a setting is never passed over in silence.

use crate::files::archive;
use crate::{COUNTDOWN, COUNTDOWN_XML, Folder, Run};

const TRUE: &str = "context ok axioms theorem @t 1 < 2 end";
const FALSE: &str = "context c axioms theorem @t 2 < 1 end";
const FALSE_XML: &str = r#"<org.eventb.core.contextFile version="3">
<org.eventb.core.axiom name="a" org.eventb.core.label="t" org.eventb.core.predicate="2 &lt; 1" org.eventb.core.theorem="true"/>
</org.eventb.core.contextFile>"#;

impl Run {
    pub fn warnings(&self) -> Vec<&str> {
        self.err.lines().filter_map(|line| line.strip_prefix("warning: ")).collect()
    }

    #[track_caller]
    pub fn warns_only(self, text: &str) -> Self {
        assert!(matches!(self.warnings()[..], [only] if only.contains(text)), "{text:?} is not alone in\n{}", self.err);
        self
    }
}

/// `check` of the files and of the sound project `p/a`, on disk and in an archive.
fn beside_a_project(files: &[(&str, &str)]) -> [Run; 2] {
    let files = [files, &[("p/a/ok.eventb", TRUE)]].concat();
    [Folder::with(&files).run("check p").exits(0), archive(&files).run("check p.zip").exits(0)]
}

#[test]
fn only_the_same_component_hides_xml() {
    for text in ["", "// later", "context other end", "machine c end"] {
        let run =
            Folder::with(&[("p/c.bucx", text), ("p/c.buc", FALSE_XML)]).run("prove p --deadlock off --format json");
        assert_eq!(run.exits(1).undischarged(), ["c/t/THM"], "{text}");
    }
    let folder = Folder::with(&[("p/c.eventb", "// later"), ("p/ok.eventb", TRUE)]);
    folder.run("check p").exits(0).warns_only("p/c.eventb: there is no component in this file");
}

#[test]
fn text_that_differs_from_the_xml_it_hides_gets_a_warning() {
    let check = |text: &str| Folder::with(&[("p/m.bumx", text), ("p/countdown.bum", COUNTDOWN_XML)]).run("check p");
    let respelt = COUNTDOWN.replace("n ∈ ℕ", "n:NAT // why").replace("n ≔ n − 1", "n := n /* less */ -\n1");
    assert_eq!(check(&respelt).exits(0).warnings(), [""; 0]);
    for (from, to, element) in [
        ("n > 0", "n > 1", "the event `tick`, at the guard `more`"),
        ("where @more n > 0", "", "the event `tick`, at the guard `more`"),
        ("n ∈ ℕ", "n ∈ ℕ @small n < 11", "the invariant `small`"),
    ] {
        check(&COUNTDOWN.replace(from, to)).exits(0).warns_only(&format!("though they differ in {element}"));
    }
}

#[test]
fn text_that_hides_unreadable_xml_gets_a_warning() {
    for xml in [FALSE_XML.replace("\"3\"", "\"2\""), FALSE_XML.replace("label=\"t\"", "label=\"\"")] {
        let folder = Folder::with(&[("p/c.eventb", "context c end"), ("p/c.buc", &xml)]);
        folder.run("check p").exits(0).warns_only("they cannot be compared");
    }
}

#[test]
fn what_is_probably_a_model_gets_a_warning() {
    let titled = format!("My model\n\n{FALSE}");
    for (name, text, reason) in [
        ("p/b/model.txt", &*titled, "does not start with"),
        ("p/a/model.txt", &titled, "does not start with"),
        ("p/b/c.buc.txt", FALSE_XML, "does not start with"),
        ("p/b/c.eventb", "package(load_event_b_project([],[],[],_Error)).", "an export for ProB"),
        ("p/b/ok.proof", "", "no model beside these proofs"),
        ("p/a/.c.eventb", FALSE, "hidden files are not read"),
        ("p/a/c.evenb", FALSE, "it seems to hold a model"),
        ("p/a/c.bux", FALSE, "it seems to hold a model"),
        ("p/b/c.txt", "Title\ncontext c /* the\ndata */ axioms @a ⊥ end", "does not start with"),
        ("p/b/m.txt", "Title\nmachine m variant 1 ÷ 0 end", "does not start with"),
        ("p/b/m.txt", "Title\nmachine m part of whole end", "does not start with"),
        ("p/b/c", FALSE, "it seems to hold a model"),
        ("p/b/c.xml", FALSE_XML, "it seems to hold a model"),
        ("p/b.tar.xz", "", "archives are opened"),
        ("p/target/x/c.eventb", FALSE, "a folder of this name is not searched"),
        ("p/node_modules/x/c.buc", FALSE_XML, "a folder of this name is not searched"),
        ("p/.old/c.eventb", FALSE, "a folder of this name is not searched"),
        ("p/a/Maquette.toml", "", "settings are read only from"),
        ("p/a/.maquette.toml", "", "settings are read only from"),
        ("p/a/maquette.toml.txt", "", "settings are read only from"),
        ("p/b/maquette.toml", "deadlock = 'off'", "no model beside these settings"),
        ("p/b/maquette.toml", "deadlok = 'off'", "unknown setting `deadlok`"),
        ("p/maquette.toml", "deadlock = 'off'", "these settings"),
    ] {
        beside_a_project(&[(name, text)]).into_iter().for_each(|run| drop(run.warns_only(reason)));
    }
}

#[test]
fn what_is_plainly_no_model_gets_none() {
    let litter = [
        ("p/README.txt", "The\nmachine m0 is the first, and m9 the end"),
        ("p/LICENSE", "none"),
        ("p/README.md", FALSE),
        ("p/a/ok.eventb.bak", FALSE),
        ("p/a/ok.eventb~", FALSE),
        ("p/a/.#ok.eventb", FALSE),
        ("p/a/._ok.eventb", FALSE),
        ("p/.git/c.eventb", FALSE),
        ("p/target/CACHEDIR.TAG", ""),
        ("p/target/tmp/c.eventb", FALSE),
        ("p/node_modules/x/index.js", ""),
    ];
    assert_eq!(beside_a_project(&litter).map(|run| run.err), ["", ""]);
}

#[test]
fn a_rodin_project_may_be_called_target() {
    archive(&[("target/c.buc", FALSE_XML), ("a/ok.eventb", TRUE)]).run("prove p.zip").exits(1);
    Folder::with(&[("p/target/c.buc", FALSE_XML), ("p/target/.project", ""), ("p/ok.eventb", TRUE)])
        .run("prove p")
        .exits(1);
}

#[test]
fn an_archive_with_no_project_keeps_its_warnings() {
    for project in ["a/ok.eventb", "z/ok.eventb"] {
        let folder = archive(&[("inner.zip", "")]);
        folder.write(project, TRUE.as_bytes());
        folder.run("check .").exits(0).warns_only("an archive inside an archive");
    }
}

#[cfg(unix)]
#[test]
fn a_link_that_is_not_followed_gets_a_warning() {
    for (target, reason) in [("gone", "leads nowhere"), ("..", "leads to a folder above")] {
        let folder = Folder::of(TRUE);
        std::os::unix::fs::symlink(target, folder.0.path().join("p/link")).unwrap();
        folder.run("check p").exits(0).warns_only(reason);
    }
}

#[test]
fn exclude_says_what_it_did_and_did_not() {
    let files =
        |settings| [("p/ok.eventb", TRUE), ("p/old/c.eventb", FALSE), ("p/b.tgz", ""), ("p/maquette.toml", settings)];
    let run = Folder::with(&files("exclude = ['old', 'old/x', '*.tgz']")).run("prove p --deny-warnings").exits(0);
    assert!(run.says("p/old: excluded").out.ends_with("Proved 1 of 1 obligation. 2 files or folders were excluded.\n"));
    let misspelt = Folder::with(&files("exclude = ['olde', '*.tgz']")).run("prove p").exits(1);
    misspelt.warns_only("1:12: `olde` excludes nothing");
    archive(&files("exclude = ['old']")).run("prove p.zip").exits(1).says("`exclude` has no effect inside an archive");
}

#[test]
fn settings_between_the_top_and_a_project_have_no_effect() {
    let folder = Folder::with(&[("p/a/b/ok.eventb", TRUE), ("p/a/maquette.toml", "effort = 2")]);
    folder.run("check p").exits(0).warns_only("p/a/maquette.toml: these settings do not reach");
}

#[test]
fn shared_settings_may_name_only_machines_beside_them() {
    let folder = archive(&[("countdown.bum", COUNTDOWN_XML)]);
    folder.write("other.eventb", b"machine other end");
    folder.write("maquette.toml", b"[machines.countdown]\n[machines.other]\n[machines.countdwn]");
    for project in ["p.zip", "other.eventb"] {
        folder.run(&format!("check {project}")).exits(0).warns_only("no machine `countdwn`").says("mean `countdown`");
    }
}

#[test]
fn settings_in_an_archive_replace_those_beside_it() {
    let folder = archive(&[("countdown.bum", COUNTDOWN_XML), ("maquette.toml", "")]);
    folder.write("maquette.toml", b"deadlock = 'require'");
    folder.run("prove p.zip").exits(0).warns_only("are used in place of maquette.toml");
}

#[test]
fn a_flag_with_no_effect_gets_a_warning() {
    let folder = Folder::with(&[("p/a/ok.eventb", TRUE), ("p/b/c.eventb", "context")]);
    folder.run("prove p/a --no-cache --cache c").exits(0).warns_only("--cache has no effect");
    folder.run("obligations p/a --full --format json").exits(0).warns_only("--full has an effect only");
    folder.run("prove p --write-proofs all").exits(2).warns_only("--write-proofs writes nothing");
}
