//! `maquette rename`

use std::fs;

use crate::{COUNTDOWN_XML, Folder};

/// Each name that is to change stands in `«»`. Its namesakes are other things.
const MODELS: &str = "context c constants top axioms @top top ∈ ℕ theorem @t ∀n·n > top ⇒ n > 0 end
machine a sees c
variables «n» // n counts
invariants @n «n» ∈ ℕ @bound «n» ≤ top ∧ (∀k·k > «n» ⇒ k > 0)
events
  event INITIALISATION then @n «n» ≔ 0 end
  event up any k where @k k ∈ 1‥top − «n» then @more «n» :∣ «n»' = «n» + k end
end
machine b refines a sees c variables «n» events
  event INITIALISATION extends INITIALISATION end
  event up refines up where @k «n» < top with @k k = 1 then @n «n» ≔ «n» + 1 end
end
machine d refines b sees c variables m invariants @glue m = «n» events
  event INITIALISATION with @«n»' «n»' = 0 then @m m ≔ 0 end
  event up refines up where @k m < top then @m m ≔ m + 1 end
end
machine other sees c variables n invariants @n n ∈ BOOL events event INITIALISATION then @n n ≔ TRUE end end
machine pair includes b as p q invariants theorem @sum p_«n» + q_«n» ≥ 0
events event both synchronises p.up q.up end end
";

const FILES: [(&str, &str); 5] = [
    ("p/models.eventb", MODELS),
    ("p/a.proof", "tactic sign x\n  have x + «n» ≥ 0 by auto with @n\nend\n\nproof up/n/INV\n  sign k\n  auto\nend\n"),
    (
        "p/runs/a.trace",
        "maquette trace 1\nmachine b\nconstant top = 2\nstep INITIALISATION\nstep up(k = 1) changes «n» = «n» + 1\n",
    ),
    ("p/b.proof", "proof up/k/GRD, up/more/SIM\n  auto with @n, @a/n\nend\n"),
    ("p/maquette.toml", "deadlock = 'off'\n[machines.b]\ndeadlock = 'report'\nstops-when = '«n» = top'\n"),
];

fn project() -> Folder {
    let folder = Folder::with(&[]);
    FILES.iter().for_each(|(file, text)| folder.write(file, text.replace(['«', '»'], "").as_bytes()));
    folder
}

fn contents(folder: &Folder) -> [String; 5] {
    FILES.map(|(file, _)| folder.report(file))
}

#[test]
fn a_variable_is_renamed_wherever_it_is_meant_and_nowhere_else() {
    let folder = project();
    let before = contents(&folder);
    assert!(
        folder
            .run("rename p b/n count --dry-run")
            .exits(0)
            .out
            .ends_with("Would rename the variable `n` to `count` in 4 files.\n")
    );
    assert_eq!(contents(&folder), before);
    folder.run("rename p b/n count").exits(0);
    assert_eq!(contents(&folder), FILES.map(|(_, text)| text.replace("«n»", "count")));
    folder.run("prove p").exits(0);
    folder.run("replay p p/runs/a.trace").exits(0);
}

#[test]
fn each_kind_of_name_takes_its_scripts_traces_and_settings_along() {
    let folder = project();
    for line in [
        "a/up step",
        "a/step/k amount",
        "a/@n natural",
        "top limit",
        "b concrete",
        "a abstract",
        "sign positive",
        "p left",
    ] {
        folder.run(&format!("rename p {line}")).exits(0);
    }
    let script = folder.report("p/abstract.proof");
    assert_eq!(
        folder.report("p/concrete.proof"),
        "proof step/k/GRD, step/more/SIM\n  auto with @natural, @abstract/natural\nend\n"
    );
    assert!(script.contains("@natural\nend\n\nproof step/natural/INV\n  positive amount\n"), "{script}");
    assert!(
        folder.report("p/models.eventb").contains("left_n + q_n ≥ 0\nevents event both synchronises left.step q.step")
    );
    assert!(
        folder
            .report("p/maquette.toml")
            .ends_with("[machines.concrete]\ndeadlock = 'report'\nstops-when = 'n = limit'\n")
    );
    assert!(!folder.run("prove p").exits(0).err.contains("there is no obligation"));
    folder.run("replay p p/runs/a.trace").exits(0);
}

#[test]
fn a_clash_is_refused_and_nothing_is_written() {
    let folder = project();
    let before = contents(&folder);
    for (line, reason) in [
        ("a/n top", "cannot be renamed to `top`"),
        ("a/n k", "cannot be renamed to `k`"),
        ("a/n m", "cannot be renamed to `m`"),
        ("a/n x", "a.proof:2:12: `n` cannot be renamed to `x`: this `x` would stand for something else"),
        ("top n", "cannot be renamed to `n`"),
        ("a/@n bound", "cannot be renamed to `bound`"),
        ("other pair", "cannot be renamed to `pair`"),
        ("a/n card", "not an identifier"),
        ("a/n x+1", "not an identifier"),
        ("a/n variables", "a keyword"),
        ("a/INITIALISATION start", "Event-B gives the name its meaning"),
        ("n count", "a/n  (the variable at"),
        ("tpo limit", "did you mean `top`?"),
    ] {
        folder.run(&format!("rename p {line}")).exits(2).says(reason);
    }
    assert_eq!(contents(&folder), before);
}

#[test]
fn what_only_the_prover_can_see_is_refused_too() {
    let folder = Folder::with(&[
        ("p/c.eventb", "context c constants a axioms @a a ∈ ℕ theorem @first ∀k·k > a ⇒ k > 0 end"),
        ("p/c.proof", "proof f*/THM\n  intro\n  have k > a by auto\n  auto\nend\n"),
    ]);
    folder.run("rename p first second").exits(2).says("this would no longer cover second/THM");
    folder.write(
        "p/c.eventb",
        "context c constants a k axioms @a a ∈ ℕ @k k = 1 theorem @first ∀k·k > a ⇒ k > 0 end".as_bytes(),
    );
    folder.write("p/c.proof", "proof first/THM\n  intro\n  have k1 > a by auto\n  auto\nend\n".as_bytes());
    folder.run("rename p k j").exits(2).says("this step would fail: `k1` is not declared");
}

#[test]
fn all_files_are_written_or_none() {
    let folder = project();
    let (before, locked) = (contents(&folder), folder.0.path().join("p/runs/a.trace"));
    let mut permissions = locked.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(locked, permissions).unwrap();
    folder.run("rename p a/n count").exits(2).says("it is read-only").says("no file is changed");
    assert_eq!(contents(&folder), before);
    assert_eq!(fs::read_dir(folder.0.path().join("p")).unwrap().count(), 5);
}

#[test]
fn an_error_elsewhere_is_no_obstacle_but_text_that_is_not_read_is() {
    let folder = project();
    folder.write("p/z.eventb", b"machine z sees c invariants @i 1 < end");
    folder.run("rename p top limit").exits(0);
    folder.write("p/z.eventb", b"machine z sees c invariantz limit > 0 end");
    folder.run("rename p limit top").exits(2).says("z.eventb:1:29: it is not clear which `limit` this is");
    folder.write("q/m.bum", COUNTDOWN_XML.as_bytes());
    folder.run("rename q n count").exits(2).says("it stands in a file of Rodin's");
}

#[test]
fn an_operator_takes_the_names_of_its_lemmas_along() {
    let folder = Folder::with(&[
        ("p/t.eventb", "theory t\noperator plus(a, b) infix is a + b\ntheorem @zero ∀a·a plus 0 = a\nend\n"),
        ("p/t.proof", "opaque plus\n\nproof zero/THM\n  auto with plus_def\nend\n"),
        ("p/c.eventb", "context c imports t axioms theorem @one 1 plus 0 = 1 end"),
        ("p/c.proof", "proof one/THM\n  apply t.zero\nend\n"),
    ]);
    ["plus add", "zero neutral", "t sums2"]
        .iter()
        .for_each(|line| _ = folder.run(&format!("rename p {line}")).exits(0));
    assert_eq!(folder.report("p/sums2.proof"), "opaque add\n\nproof neutral/THM\n  auto with add_def\nend\n");
    assert_eq!(folder.report("p/c.proof"), "proof one/THM\n  apply sums2.neutral\nend\n");
    folder.run("prove p").exits(0);
}

#[test]
fn a_parameter_that_a_property_passes_on_by_name_is_one_thing() {
    let machine = "machine m variables x invariants @x x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end
property @first any k where @k k ∈ ℕ whenever x = k eventually x ≥ k end
property @second any k where @k k ∈ ℕ whenever x = k eventually x + 1 > k using first end
end";
    let folder = Folder::of(machine);
    folder.run("rename p m/second/k level").exits(0);
    assert_eq!(folder.report("p/model.eventb"), machine.replace(" k", " level"));
}

#[test]
fn a_file_that_cannot_be_decoded_or_a_script_that_would_fail_in_silence_stops_it() {
    for file in ["p/z.eventb", "p/z.proof", "p/z.trace"] {
        let folder = project();
        folder.write(file, b"// caf\xe9 n");
        folder.run("rename p a/n count").exits(2).says("not valid UTF-8");
    }
    let folder = Folder::of("context c sets S axioms theorem @t S ≠ ∅ end");
    folder.write("p/c.proof", b"proof */THM\n  let y = 1\n  auto\nend\n");
    folder.run("rename p S y").exits(2).says("this step would fail: the name `y` is taken");
}

#[test]
fn names_that_are_made_of_it_change_too() {
    let folder = Folder::with(&[
        ("p/c.bucx", "context c\nconstant k : ℕ = 3\nrecord R field f : ℕ end\ntheorem @t: k > 0\nend"),
        ("p/c.proof", "proof t/THM\n  auto with @k-def, @axm_R_f\nend\n"),
        ("p/t.eventb", "theory t\noperator g(a ⦂ ℤ) is a + 1\ntheorem @l g(0) = 1\nend"),
        ("p/t.proof", "proof l/THM\n  auto with t.g_def\nend\n"),
        (
            "p/lamp.eventb",
            "machine lamp variables x invariants @il x ∈ ℕ events event INITIALISATION then @a x ≔ 0 end end",
        ),
        ("p/m.eventb", "machine m includes lamp as east invariants theorem @t east_x ≥ 0 end"),
        ("p/m.proof", "proof t/THM\n  auto with @east_il\nend\n"),
        ("p/maquette.toml", "[machines.lamp]\nstops-when =\u{a0}\"x ∈ ℕ \\\\ {−2}\"\n[machines.m]\ndeadlock = 'off'\n"),
    ]);
    folder.run("rename p east_x y").exits(2).says("rename `east` or `x`");
    for line in ["k size", "f weight", "R BOX", "g next1", "/t th", "east west", "il lit", "x level", "lamp lümen"] {
        folder.run(&format!("rename p {line}")).exits(0);
    }
    let scripts =
        ["c", "th", "m"].map(|name| folder.report(&format!("p/{name}.proof")).lines().nth(1).unwrap().to_owned());
    assert_eq!(
        scripts,
        ["  auto with @size-def, @axm_BOX_weight", "  auto with th.next1_def", "  auto with @west_lit"]
    );
    assert!(folder.report("p/maquette.toml").starts_with("[machines.\"lümen\"]\nstops-when =\u{a0}\"level ∈"));
    folder.run("prove p").exits(0);
}
