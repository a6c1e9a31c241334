//! What `prove` and `suggest` show on a terminal while they run, and Ctrl-C.

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::suggestion::DESKS;
use crate::{COUNTDOWN, Folder, command};

fn start(folder: &Folder, line: &str) -> PtySession {
    let mut command = command(folder.0.path(), line);
    command.env("TERM", "xterm").env("NO_COLOR", "1");
    spawn_command(command, Some(120_000)).unwrap()
}

/// Twenty names, and that they fit in nineteen holes. To refute that takes a search for ever.
fn pigeonholes() -> (String, String) {
    let pigeons = Vec::from_iter((0..20).map(|n| format!("p{n}")));
    let apart = (0..20).flat_map(|a| (0..a).map(move |b| format!("p{a} ≠ p{b}")));
    let facts = Vec::from_iter(pigeons.iter().map(|pigeon| format!("{pigeon} ∈ 1 ‥ 19")).chain(apart));
    (pigeons.join(" "), facts.join(" ∧ "))
}

/// `a` is settled at once, and `b` never.
fn endless() -> Folder {
    let (pigeons, axioms) = pigeonholes();
    let model = format!(
        "context a axioms theorem @right 2 > 1 theorem @wrong 1 > 2 end
         context b constants {pigeons} axioms @a {axioms} theorem @endless 0 = 1 theorem @later 3 > 1 end"
    );
    Folder::with(&[("p/m.eventb", &model), ("p/b.proof", "proof endless/THM\n  auto\nend\n")])
}

#[test]
fn ctrl_c_prints_what_is_known_and_keeps_the_cache() {
    let folder = endless();
    let mut terminal = start(&folder, "prove p --effort 1e9 --jobs 1 --sarif r.sarif --write-proofs proofs");
    terminal.exp_string("refuted a/wrong/THM").unwrap();
    terminal.send_control('c').unwrap();
    let out = terminal.exp_eof().unwrap();
    // The search for `endless` may or may not have begun.
    let counts = ["1 obligation cut off, 1 obligation not attempted", "2 obligations not attempted"];
    let has_summary = |counts| out.contains(&format!("Proved 1 of 4 obligations; 1 refuted. Interrupted: {counts}."));
    assert!(counts.into_iter().any(has_summary) && !out.contains("open b/") && !out.contains("error"), "{out}");
    assert!(matches!(terminal.process().wait().unwrap(), WaitStatus::Exited(_, 1)));
    assert!(folder.report("r.sarif").contains(r#""executionSuccessful": false"#));
    assert!(!folder.0.path().join("proofs").exists());
    let again = folder.run("prove p --effort 1e9 --only a/right --only b/later --format json");
    assert_eq!(again.titles(|obligation| obligation["cached"] == true), ["a/right/THM"]);
}

#[test]
fn ctrl_c_ends_a_watch_whether_it_works_or_waits() {
    for (folder, sign) in [(endless(), "refuted a/wrong/THM"), (Folder::of(COUNTDOWN), "Waiting for a change")] {
        let mut terminal = start(&folder, "prove p --effort 1e9 --jobs 1 --watch");
        terminal.exp_string(sign).unwrap();
        terminal.send_control('c').unwrap();
        assert!(!terminal.exp_eof().unwrap().contains("Waiting"));
    }
}

#[test]
fn ctrl_c_makes_suggest_give_what_is_proved_and_write_nothing() {
    // `@sound` needs that `jam` never occurs, and to show that takes a search for ever.
    let (pigeons, crowded) = pigeonholes();
    let events = format!(
        " @jammed jammed ∈ BOOL @sound broken = FALSE events
         event jam any {pigeons} where @g {crowded} then @a jammed ≔ TRUE end
         event break where @g jammed = TRUE then @a broken ≔ TRUE end"
    );
    let model = DESKS.replace("seat free\n", "seat free jammed broken\n").replace("\n\nevents", &events);
    let model = model.replace("@start", "@flags jammed, broken ≔ FALSE, FALSE @start");
    let folder = Folder::of(&model);
    let mut terminal = start(&folder, "suggest p m --deadlock off --effort 1e6 --write");
    terminal.exp_string("obligations settled 1").unwrap();
    terminal.send_control('c').unwrap();
    let out = terminal.exp_eof().unwrap();
    assert!(out.contains("ran(seat)") && out.contains("The search was interrupted"), "{out}");
    assert!(matches!(terminal.process().wait().unwrap(), WaitStatus::Exited(_, 1)));
    assert_eq!(folder.text("p/model.eventb"), model);
}
