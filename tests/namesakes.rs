//! Components, theories and lemmas that share a name stay apart.

use crate::Folder;

#[test]
fn a_standard_theory_keeps_its_imports_when_the_project_takes_their_names() {
    let user = "context c imports well_founded axioms theorem @t well_founded(∅ ⦂ ℤ ↔ ℤ) end";
    for own in ["context closure end", "theory closure operator twice(n) is 2 ∗ n end"] {
        let run = Folder::of(&format!("{own} {user}")).run("prove p --deny-warnings --format json");
        assert_eq!(run.exits(0).all(), ["c/t/THM"]);
    }
    let copy = maquette_theories::STANDARD.iter().find(|theory| theory.name == "closure").unwrap().statements;
    let folder = Folder::with(&[("p/c.eventb", user), ("p/closure.eventb", copy)]);
    folder.run("check p").exits(0).warns_only("replaces the standard `closure`, in the standard `well_founded` too");
}

#[test]
fn a_lemma_that_hides_another_gets_a_warning() {
    let theories = "theory a theorem @same 1 < 2 end theory b theorem @same 2 < 3 end";
    assert_eq!(Folder::of(theories).run("check p").exits(0).err, "");
    let both = Folder::of(&format!("{theories} context c imports a b end context d extends c end"));
    both.run("check p").exits(0).warns_only("the lemma `same` of `b` hides that of `a`");
}

#[test]
fn a_context_and_a_machine_of_one_name_have_their_own_scripts() {
    let folder = Folder::with(&[
        ("p/a.eventb", "context m axioms theorem @t 1 < 2 end"),
        ("p/b.eventb", "machine m invariants theorem @t 2 < 3 end"),
        ("p/b.proof", "proof t/THM\n auto\nend\n"),
    ]);
    let json = folder.run("prove p --deadlock off --format json").exits(0).json();
    assert_eq!([&json["obligations"][0]["by"], &json["obligations"][1]["by"]], ["auto", "script"]);
}

#[test]
fn the_repl_tells_obligations_of_one_title_apart() {
    let folder = Folder::of("context m axioms theorem @t 1 < 2 end machine m invariants theorem @t 2 < 3 end");
    let out = folder.pipe("repl p --deadlock off", "goto m/t/THM#2\n").exits(0).out;
    assert!(out.contains("m/t/THM#2") && out.contains("⊢ 2 < 3"), "{out}");
}
