use std::io::{Cursor, Write};

use maquette_project::{Options, Project, sources};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{COUNTDOWN, COUNTDOWN_OBLIGATIONS, COUNTDOWN_XML, Folder};

pub(crate) fn archive(files: &[(&str, &str)]) -> Folder {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    let folder = Folder::with(&[]);
    folder.write("p.zip", &zip.finish().unwrap().into_inner());
    folder
}

#[test]
fn every_kind_of_file_gives_the_same_obligations() {
    let texts = ["eventb", "EventB", "txt", "bumx"].map(|extension| (extension, COUNTDOWN));
    for (extension, text) in texts.into_iter().chain([("bum", COUNTDOWN_XML)]) {
        let file = format!("p/countdown.{extension}");
        let folder = Folder::with(&[(&file, text)]);
        for project in ["p", &file] {
            assert_eq!(
                folder.run(&format!("obligations {project} --format json")).exits(0).all(),
                COUNTDOWN_OBLIGATIONS
            );
        }
    }
}

#[test]
fn a_rodin_export_is_read_without_its_generated_files() {
    let litter = ["P/countdown.bpo", "P/countdown.bcm", "P/.project", "__MACOSX/P/._countdown.bum", "P/doc/a.txt"];
    let files: Vec<_> =
        litter.map(|name| (name, "\0")).into_iter().chain([("P/countdown.bum", COUNTDOWN_XML)]).collect();
    let run = archive(&files).run("obligations p.zip --format json").exits(0);
    assert_eq!(run.all(), COUNTDOWN_OBLIGATIONS);
    assert_eq!(run.json()["obligations"][0]["place"]["file"], "p.zip/P/countdown.bum");
}

#[test]
fn faulty_archives_are_explained() {
    archive(&[("A/m.bum", COUNTDOWN_XML), ("A\\m.bum", "")]).run("check p.zip").exits(2).says("holds `A/m.bum` twice");
    archive(&[("notes.md", "")]).run("check p.zip").exits(2).says("there is no context or machine here");
    Folder::with(&[("p.zip", COUNTDOWN)]).run("check p.zip").exits(2).says("cannot be read as a zip archive");
}

#[test]
fn a_project_needs_a_component() {
    let folder = Folder::with(&[("p/.inner/countdown.eventb", COUNTDOWN), ("empty.eventb", "// nothing yet")]);
    folder.run("prove p").exits(2).says("there is no context or machine here");
    folder.run("prove empty.eventb").exits(2).says("there is no context or machine here");
    folder.run("prove absent").exits(2).says("absent: cannot be read");
}

#[test]
fn what_might_be_a_model_is_not_skipped_in_silence() {
    let folder = Folder::with(&[
        ("p/countdown.bumx", COUNTDOWN),
        ("p/countdown.bum", COUNTDOWN_XML),
        ("p/notes.txt", "machin m end"),
        ("p/export.eventb", "package(load_event_b_project([],[],[],_Error))."),
        ("p/.#countdown.eventb", "an editor's lock"),
    ]);
    let run = folder.run("obligations p --format json").exits(0);
    assert_eq!(run.all(), COUNTDOWN_OBLIGATIONS);
    insta::assert_snapshot!(run.err);
}

#[test]
fn an_error_in_xml_names_file_element_and_column() {
    let folder = Folder::with(&[("p/countdown.bum", &COUNTDOWN_XML.replace("n − 1", "n − m"))]);
    folder.run("check p").exits(2).says("p/countdown.bum: event tick, action less, column 9: `m` is not declared");
}

#[test]
fn a_context_and_a_machine_may_share_a_name() {
    let context = "context countdown axioms theorem @t 1 < 2 end";
    let folder = Folder::with(&[("p/a.eventb", context), ("p/b.eventb", COUNTDOWN)]);
    let table = folder.run("prove p --deadlock off").exits(0).out;
    assert_eq!(table.lines().filter(|line| line.starts_with("countdown ")).count(), 2, "{table}");
}

#[test]
fn text_wins_over_xml_whatever_its_file_is_called() {
    let stale = COUNTDOWN_XML.replace("n − 1", "n −");
    let files = [("p/all.eventb", COUNTDOWN), ("p/countdown.bum", &stale)];
    for (folder, project) in [(Folder::with(&files), "p"), (archive(&files), "p.zip")] {
        let run = folder.run(&format!("obligations {project} --format json")).exits(0);
        assert_eq!(run.says("countdown.bum: skipped: the same component is in").all(), COUNTDOWN_OBLIGATIONS);
    }
    // A context does not stand for a machine of its name.
    let folder = Folder::with(&[("p/countdown.eventb", "context countdown end"), ("p/countdown.bum", COUNTDOWN_XML)]);
    assert_eq!(folder.run("obligations p --format json").exits(0).all(), COUNTDOWN_OBLIGATIONS);
}

const TRUE: &str = "context c axioms theorem @t 1 < 2 end";
const FALSE: &str = "context c axioms theorem @t 2 < 1 end";

#[test]
fn no_project_of_several_is_passed_over() {
    for last in ["p/b/c.eventb", "p/a/inner/c.eventb", "p/x/y/z/c.txt", "p/c.eventb"] {
        for (text, status) in [(TRUE, 0), (FALSE, 1), ("context", 2)] {
            let files = [("p/a/c.eventb", TRUE), (last, text)];
            Folder::with(&files).run("prove p").exits(status);
            let zipped = archive(&files);
            zipped.run("prove p.zip").exits(status);
            zipped.run("prove .").exits(status);
        }
    }
}

#[test]
fn an_ill_formed_project_does_not_stop_the_others() {
    let folder = Folder::with(&[("p/a/c.eventb", "context"), ("p/b.zip", "junk"), ("p/c/c.eventb", FALSE)]);
    let run =
        folder.run("prove p").exits(2).says("p/a/c.eventb").says("p/b.zip: cannot be read as a zip").says("`exclude`");
    assert!(run.out.contains("2 < 1"), "{}", run.out);
}

#[test]
fn each_project_has_its_own_settings() {
    let off = "deadlock = 'off'";
    let folder = Folder::with(&[("p/a/m.eventb", COUNTDOWN), ("p/a/maquette.toml", off), ("p/b/c.eventb", TRUE)]);
    folder.run("prove p").exits(0);
    folder.write("p/b/m.eventb", COUNTDOWN.as_bytes());
    folder.write("p/maquette.toml", off.as_bytes());
    folder.run("prove p").exits(1).says("these settings do not reach the projects in subfolders");
}

#[test]
fn folders_of_tools_and_excluded_ones_are_not_searched() {
    let skipped =
        ["p/.git/c.eventb", "p/target/c.eventb", "p/a/node_modules/c.eventb", "p/old/x/c.eventb", "p/a/b.zip"];
    let folder = Folder::with(&skipped.map(|name| (name, FALSE)));
    folder.write("p/a/c.eventb", TRUE.as_bytes());
    folder.write("p/exports/c.eventb", b"package(load_event_b_project([],[],[],_Error)).");
    folder.write("p/maquette.toml", b"exclude = ['old/', '*.zip']");
    #[cfg(unix)]
    for (link, target) in [("p/a/loop", ".."), ("p/up", ".."), ("p/again", "a")] {
        std::os::unix::fs::symlink(target, folder.0.path().join(link)).unwrap();
    }
    assert_eq!(folder.run("prove p --format json").exits(0).all(), ["c/t/THM"]);
}

#[test]
fn a_command_for_one_project_lists_several() {
    let folder = Folder::with(&[("p/a/countdown.bum", COUNTDOWN_XML)]);
    folder.run("import p one").exits(0);
    folder.write("p/b/c.eventb", TRUE.as_bytes());
    folder.run("import p two").exits(2).says("it holds several projects: `a`, `b`");
    folder.run("repl p").exits(2).says("it holds several projects: `a`, `b`");
    folder.write("p/countdown.bum", COUNTDOWN_XML.as_bytes());
    folder.run("import p three").exits(0).says("skipped: the projects inside it, `a`, `b`");
}

#[test]
fn projects_of_one_name_keep_their_caches_apart() {
    let files = [("p/a/m/c.eventb", TRUE), ("p/b/m/c.eventb", TRUE)];
    for (folder, project) in [(Folder::with(&files), "p"), (archive(&files), "p.zip")] {
        let opened = Project::open_each(&folder.0.path().join(project), &Options::default());
        for root in [None, Some(folder.0.path())] {
            let cache = |index: usize| opened[index].project.as_ref().unwrap().cache_folder(root);
            assert_ne!(cache(0), cache(1));
        }
    }
}

#[test]
fn the_files_of_every_project_are_watched() {
    let watched = ["p/a/c.eventb", "p/a/c.proof", "p/b/m/maquette.toml", "p/c.zip"];
    let folder = Folder::with(&watched.map(|name| (name, "")));
    folder.write("p/a/.maquette/c.eventb", b"");
    let mut found = sources(&folder.0.path().join("p"));
    found.sort();
    assert_eq!(found, watched.map(|name| folder.0.path().join(name)));
}
