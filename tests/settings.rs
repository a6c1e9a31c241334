use crate::{COUNTDOWN, COUNTDOWN_XML, Folder};

fn countdown(settings: &str) -> Folder {
    Folder::with(&[("p/countdown.eventb", COUNTDOWN), ("p/maquette.toml", settings)])
}

#[test]
fn deadlock_comes_from_flag_then_machine_then_project() {
    let both = "deadlock = 'off'\n[machines.countdown]\ndeadlock = 'report'";
    for (settings, flags, status, is_tried) in [
        ("", "", 1, true),
        ("", "--deadlock report", 0, true),
        ("deadlock = 'off'", "", 0, false),
        (both, "", 0, true),
        (both, "--deadlock require", 1, true),
        (both, "--deadlock off", 0, false),
    ] {
        let run = countdown(settings).run(&format!("prove p --format json {flags}")).exits(status);
        assert_eq!(run.undischarged(), Vec::from_iter(is_tried.then_some("countdown/DEAD")), "{settings} {flags}");
    }
}

#[test]
fn deadlock_is_only_reported_for_rodin_xml() {
    let run = Folder::with(&[("p/countdown.bum", COUNTDOWN_XML)]).run("prove p").exits(0);
    assert!(run.out.contains("refuted countdown/DEAD (not required)"), "{}", run.out);
}

#[test]
fn a_machine_may_stop_where_it_says_and_nowhere_else() {
    let stops = |condition| countdown(&format!("[machines.countdown]\nstops-when = '{condition}'"));
    stops("n = 0").run("prove p").exits(0);
    stops("n = 0").run("prove p/countdown.eventb").exits(0);
    stops("n = 1").run("prove p").exits(1);
    // Where the condition is not defined, it does not hold.
    stops("1 ÷ n = 1 ÷ n").run("prove p").exits(1);
}

#[test]
fn settings_may_be_saved_on_windows() {
    countdown("\u{feff}effort = 2\r\njobs = 1\r\nsmt = \"off\"\r\ndeadlock = \"off\"\r\n").run("prove p").exits(0);
}

#[test]
fn faulty_settings_are_explained() {
    for (settings, message) in [
        ("deadlok = 'off'", "1:1: unknown setting `deadlok`, expected one of `deadlock`"),
        ("deadlock = 'no'", "1:12: expected `require`, `report` or `off`"),
        ("deadlock = off", "1:12: "),
        ("effort = 0", "1:10: expected a positive number"),
        ("jobs = 0", "1:8: "),
        ("smt = 'always'", "1:7: expected `off`"),
        ("[machines.countdwn]", "1:11: there is no machine `countdwn`"),
        ("[machines.countdown]\nstops_when = 'n = 0'", "2:1: unknown setting `stops_when`"),
        ("[machines.countdown]\nstops-when = 'm = 0'", "2:15: `m` is not declared"),
        ("[machines.countdown]\nstops-when = 'n'", "2:15: expected a predicate"),
    ] {
        countdown(settings).run("check p").exits(2).says(&format!("error: p/maquette.toml:{message}"));
    }
}

#[test]
fn settings_beside_one_file_may_name_other_machines() {
    countdown("[machines.other]\ndeadlock = 'off'").run("check p/countdown.eventb").exits(0);
}

#[test]
fn an_instance_has_its_own_dead_where_the_generic_machine_does_not_answer_for_it() {
    let model = "context g constants k axioms @k k ∈ ℕ end
        machine gm sees g variables x invariants @x x ∈ ℕ
          event INITIALISATION then @x x ≔ k end event e where @g x > 0 then @x x ≔ x − 1 end end
        context c instantiates g with @k 3 end
        machine m sees c instantiates gm end";
    for (settings, refuted) in [
        ("machines.gm.stops-when = 'x = 0'", &[][..]),
        ("deadlock = 'off'", &[]),
        ("machines.gm.deadlock = 'off'", &["m/DEAD"]),
        ("machines.gm.deadlock = 'report'", &["gm/DEAD", "m/DEAD"]),
        ("machines.gm.stops-when = 'x = 0'\nmachines.m.deadlock = 'require'", &["m/DEAD"]),
        ("machines.gm.stops-when = 'x = 0'\nmachines.m.stops-when = 'x = 7'", &["m/DEAD"]),
        ("machines.gm.deadlock = 'off'\nmachines.m.stops-when = 'x = 0'", &[]),
    ] {
        let run = Folder::with(&[("p/m.eventb", model), ("p/maquette.toml", settings)]).run("prove p --format json");
        assert_eq!(run.exits((!refuted.is_empty()).into()).undischarged(), refuted, "{settings}");
    }
}

#[test]
fn a_dead_that_rests_on_an_abstraction_says_what_it_leaves_open() {
    let model = "machine a variables k invariants @k k ∈ ℕ event INITIALISATION then @k k ≔ 0 end event e where @g k = 1 end end
        machine b refines a variables k event INITIALISATION extends INITIALISATION end event e extends e end end
        machine c refines b variables k event INITIALISATION extends INITIALISATION end event e extends e end end";
    let unchecked = |name, above| format!("`DEAD` is required for `{name}`, but not for its abstraction `{above}`");
    for (settings, expected) in [
        ("", vec![]),
        ("deadlock = 'report'", vec![]),
        ("machines.c.deadlock = 'off'", vec![]),
        ("machines.a.deadlock = 'off'", vec![unchecked("b", "a"), unchecked("c", "a")]),
        ("machines.b.deadlock = 'report'", vec![unchecked("c", "b")]),
        ("machines.c.stops-when = 'k = 7'", vec![]),
        ("machines.a.stops-when = 'k ≠ 1'\nmachines.c.stops-when = 'k = 7 or k /= 1'", vec![]),
        ("machines.a.stops-when = 'k ≠ 1'\nmachines.c.stops-when = 'k = 7'", vec!["also stop wherever `a` may".into()]),
    ] {
        let run = Folder::with(&[("p/m.eventb", model), ("p/maquette.toml", settings)]).run("check p").exits(0);
        assert_eq!(run.warnings().len(), expected.len(), "{settings}\n{}", run.err);
        expected.iter().fold(run, |run, warning| run.says(warning));
    }
    let never_blocks = model.replace("where @g k = 1", "");
    let folder = Folder::with(&[("p/m.eventb", &never_blocks), ("p/maquette.toml", "machines.a.deadlock = 'off'")]);
    assert_eq!(folder.run("check p").exits(0).warnings(), [""; 0]);
}

#[test]
fn a_setting_that_another_disables_is_pointed_out() {
    let folder = countdown("deadlock = 'off'\nsolver = 'z3'\nmachines.countdown.stops-when = 'n = 0'");
    folder.run("prove p").exits(0).warns_only("`stops-when` has no effect").says("`solver` has no effect");
    folder.run("prove p --deadlock require --deny-warnings").exits(0);
    countdown("machines.countdown.stops-when = 'n = 0'").run("prove p --deadlock off --deny-warnings").exits(0);
}

#[test]
fn a_part_has_a_dead_only_if_its_own_settings_ask_for_it() {
    let folder = Folder::of(
        "machine whole variables x invariants @x x ∈ ℤ event INITIALISATION then @x x ≔ 0 end
         event up where @g x ≤ 0 then @x x ≔ 1 end event down where @g x > 0 then @x x ≔ 0 end end",
    );
    folder.run("decompose p whole a=up b=down").exits(0);
    folder.run("prove p").exits(0);
    folder.write("p/maquette.toml", b"machines.a.deadlock = 'require'");
    assert_eq!(folder.run("prove p --format json").exits(1).undischarged(), ["a/DEAD"]);
}
