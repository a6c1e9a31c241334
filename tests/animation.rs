//! `maquette animate`, and the prover's `animate`.

use crate::scenarios::SHOP;
use crate::{Folder, Run};

fn animate(folder: &Folder, commands: &str) -> Run {
    folder.pipe("animate p shop --let room=1", commands)
}

#[test]
fn each_command_answers() {
    let folder = Folder::of(SHOP);
    for (commands, answer) in [
        ("", "Not enabled: enter, rush, pay (cash)"),
        ("", "gift may have other moves"),
        ("why enter", "`enter` is not enabled: guard @open is false\n   sign = open\n   where sign = shut"),
        ("why", "guard @in is false for every p"),
        ("why count", "It is enabled"),
        ("step step\nenter p=PERSON#2", "step 3  enter(p = PERSON#2)  inside = {PERSON#2}"),
        ("1\nenter\n\"pay (cash)\" n = room + 1\neval till", "eval till\n4\n"),
        ("count() gives till = 3\nstate", "till = 3"),
        ("events gift\n15\neval till > 5", "\ntrue\n"),
        ("gift n = 5\nback\neval till", "eval till\n0\n"),
        ("back all", "Back before the initialisation"),
        ("eval price(4)", "\n8\n"),
        ("help", "save [--force] FILE"),
    ] {
        assert_eq!(animate(&folder, &format!("1\n{commands}\n")).exits(0).prints_part(answer).err, "", "{commands}");
    }
}

#[test]
fn a_slip_is_explained_and_changes_nothing() {
    let folder = Folder::of(SHOP);
    for (command, fault) in [
        ("99", "there is no move 99"),
        ("0", "there is no move 0"),
        ("enter", "guard @open is false"),
        ("entre", "`shop` has no event `entre`"),
        ("gift n = TRUE", "BOOL"),
        ("gift n", "expected `=`"),
        ("INITIALISATION", "initialised already"),
        ("eval ℕ", "infinite set"),
        ("eval 1 ÷ till", "not well defined"),
        ("eval PERSON#9", "this instance lacks"),
        ("back x", "expected a number of steps"),
        ("eval", "needs an argument"),
    ] {
        let run = animate(&folder, &format!("1\n{command}\n")).exits(0).says(fault);
        assert!(!run.out.contains("step 2"), "{command}");
    }
    folder.pipe("animate p shop --let room=9", "").exits(2).says("the axioms cannot hold");
    folder.pipe("animate p ship", "").exits(2).says("there is no machine `ship`");
}

#[test]
fn a_step_that_breaks_an_invariant_is_taken_with_a_warning() {
    let run = animate(&Folder::of(SHOP), "1\ngift n = 2\nrush\nrush\n").exits(0).prints_part("step 4  rush");
    run.says("warning: invariant @few of shop is false: card(inside) ≤ room");
}

#[test]
fn a_random_run_depends_on_its_seed_and_comes_back_from_its_file() {
    let folder = Folder::of(&SHOP.replace("till = 2", "⊥"));
    for (seed, name) in [(1, "a"), (1, "b"), (2, "c")] {
        folder.pipe(&format!("animate p shop --seed {seed}"), &format!("random 40\nsave {name}\n")).exits(0);
    }
    folder.run("replay p a.trace c.trace").exits(0).prints_part("40 steps");
    folder.pipe("animate p shop --from a.trace --ascii", "save d\n").exits(0);
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| folder.text(&format!("{name}.trace")));
    assert!(a == b && a != c && a == d, "{a}\n{c}\n{d}");
}

#[test]
fn constructors_and_names_that_are_keywords_come_back() {
    let folder = Folder::of(
        r#"theory lists datatype List(T) case nil case cons(head ⦂ T, tail ⦂ List(T)) end
        context c imports lists sets S constants "or" axioms @s partition(S, {"or"}) end
        machine m sees c variables nothing invariants @l nothing ∈ List(S) events
        event INITIALISATION then @a nothing ≔ nil end
        event "a \"b\" // c" any gives where @g gives ∈ S then @a nothing ≔ cons(gives, nothing) end end"#,
    );
    folder.pipe("animate p m", "random 3\nsave t\n").exits(0);
    folder.run("replay p t.trace").exits(0).prints_part("3 steps");
}

#[test]
fn saving_loses_neither_a_file_nor_the_run() {
    let folder = Folder::with(&[("p/model.eventb", SHOP), ("old.trace", "mine")]);
    animate(&folder, "1\nsave old\n").exits(2).says("old.trace exists already").prints_part("It is kept in");
    animate(&folder, "1\nsave --force p/model.eventb\n").exits(2).says("ends in `.trace`");
    assert_eq!((folder.text("old.trace"), folder.text("p/model.eventb")), ("mine".into(), SHOP.into()));
    animate(&folder, "1\nsave --force old\ngift n = 1\nsave old\n").exits(0);
    assert!(folder.text("old.trace").ends_with("step gift(n = 1) changes till = 1\n"));
}

#[test]
fn the_prover_leads_from_a_failure_to_its_run_and_back() {
    let run = Folder::of(SHOP).pipe("repl p --only shop/rush/few/INV", "animate\nback\neval till\nquit\nlist\n");
    run.exits(0).says("invariant @few of shop is false").prints_part("eval till\n2\n").prints_part("\n> list\n");
}
