//! `.proof` files: their layout, patterns and named tactics, and how their scripts bear changes to the model.

use maquette_pog::{Obligation, obligations_of};
use maquette_provers::Effort;
use maquette_provers::script::{ProofFile, ProofState, Script, ScriptError, Tactics, replay};
use maquette_syntax::Source;

fn parse(text: &str) -> ProofFile {
    ProofFile::parse(&Source::new("m.proof", text))
}

fn messages(file: &ProofFile) -> Vec<String> {
    file.diagnostics.iter().map(ToString::to_string).collect()
}

fn obligation(model: &str, name: &str) -> Obligation {
    obligations_of("m.eventb", model).unwrap().into_iter().rfind(|obligation| obligation.name == name).unwrap()
}

fn prove(model: &str, name: &str, proofs: &str) -> Result<(), ScriptError> {
    let (obligation, file, mut tactics) = (obligation(model, name), parse(proofs), Tactics::default());
    assert_eq!((messages(&file), tactics.add(&file)), (vec![], vec![]));
    let theorem = replay(&obligation, file.proofs_for(name)[0].script.as_ref().unwrap(), &tactics, Effort::default())?;
    assert!(theorem.proves(&obligation.sequent()));
    Ok(())
}

const EVEN: &str = "machine m variables n invariants @type n ∈ ℕ @even ∃k·n = 2 ∗ k events
    event INITIALISATION then @a n ≔ 0 end
    event step then @a n ≔ n + 2 end end";

#[test]
fn a_script_survives_changes_to_the_model() {
    let proofs = "proof step/even/INV\n  obtain half from @even\n  witness half + 1\n  arith\nend";
    let changed = "machine m variables n invariants @new n ≥ 0 @even ∃j·n = 2 ∗ j @type n ∈ ℕ events
        event INITIALISATION then @a n ≔ 0 end
        event reset then @a n ≔ 0 end
        event step when @g n < 9 then @a n ≔ n + 2 end end";
    prove(EVEN, "step/even/INV", proofs).unwrap();
    prove(changed, "step/even/INV", proofs).unwrap();
}

#[test]
fn a_label_means_the_nearest_hypothesis_unless_it_is_qualified() {
    let model = "context c constants n axioms @ax n > 0 end context d extends c axioms @ax n < 9 theorem @t n ≥ 1 end";
    prove(model, "t/THM", "proof t/THM\nauto only @c/ax\nend").unwrap();
    assert!(prove(model, "t/THM", "proof t/THM\nauto only @ax\nend").unwrap_err().failure.is_some());
}

#[test]
fn an_error_has_the_place_and_the_goal_as_it_stood() {
    let error =
        prove(EVEN, "step/even/INV", "proof *\n  obtain h from @even\n  witness h\n  split\n  arith\nend").unwrap_err();
    assert_eq!(error.diagnostic.place.to_string(), "m.proof:5:3");
    assert_eq!(error.goal.unwrap().to_string(), "@h1 n = 2 ∗ h\n⊢ n + 2 ≤ 2 ∗ h");
    let error = prove(EVEN, "step/even/INV", "proof *\n  skip\nend // here\n").unwrap_err();
    assert_eq!(error.to_string(), "m.proof:3:1: the script leaves a goal open\n⊢ ∃k · n + 2 = 2 ∗ k");
    let error = prove(EVEN, "step/type/INV", "proof *\n  auto\n  auto\nend").unwrap_err();
    assert_eq!(error.to_string(), "m.proof:3:3: no goal is left for this step");
}

#[test]
fn named_tactics_take_terms_predicates_and_hypotheses() {
    // The parameter `n` hides the model's variable.
    let tactics = "tactic shift @fact, n\n  obtain k from @fact\n  witness k + n\nend
        tactic either P\n  cases P then arith\nend\n";
    prove(EVEN, "step/even/INV", &format!("{tactics}proof *\n  shift @even, 1\n  either n > 4\nend")).unwrap();
    let error = prove(EVEN, "step/even/INV", &format!("{tactics}proof *\n  shift @type, 1\nend")).unwrap_err();
    assert_eq!((error.diagnostic.place.line(), error.diagnostic.related[0].0.line()), (2, 9));
    let error = prove(EVEN, "step/even/INV", &format!("{tactics}proof *\n  shift 1\nend")).unwrap_err();
    assert_eq!(error.diagnostic.message, "`shift` takes 2 arguments, and is given 1");
}

#[test]
fn runaway_scripts_are_stopped() {
    let error = prove(EVEN, "step/even/INV", "tactic again\n  try again\nend\nproof *\n  again\nend").unwrap_err();
    assert_eq!(error.diagnostic.message, "the script nests its tactics too deeply");
    let error = prove(EVEN, "step/even/INV", "proof *\n  repeat repeat repeat contradiction\nend").unwrap_err();
    assert!(error.diagnostic.message.starts_with("the script"), "{}", error.diagnostic);
    let doubling = "tactic grow x\n  grow x + x\nend\nproof *\n  grow n\nend";
    assert_eq!(prove(EVEN, "step/even/INV", doubling).unwrap_err().diagnostic.message, "the formula grows too large");
    let zero = "context c constants n axioms @twice n = n + n theorem @t n < 1 end";
    let error = prove(zero, "t/THM", "proof *\n  repeat rewrite @twice\n  simplify with @twice\nend").unwrap_err();
    assert_eq!(error.diagnostic.to_string(), "m.proof:3:3: the formula grows too large");
    for opening in ["(", "try ", "- ", "have ⊤ by "] {
        let error = Script::parse(&Source::new("steps", opening.repeat(5000))).unwrap_err();
        assert_eq!(error.message, "this script nests too deeply: the limit is 60 levels");
    }
}

#[test]
fn a_deep_formula_is_rewritten_without_overflow() {
    let model =
        format!("context c constants n axioms @n n = 1 theorem @t {}n > 0{} end", "⊤ ⇒ (".repeat(450), ")".repeat(450));
    prove(&model, "t/THM", "proof *\n  rewrite @n\n  intro\n  arith\nend").unwrap();
}

#[test]
fn the_closest_pattern_comes_first() {
    let file = parse(
        "proof *\nend\nproof */inv1/INV, e/*/GRD\nend\nproof e/inv1/INV\nend\nproof \"a *b/THM\"\nend\nproof e/*/*/x\nend",
    );
    let lines = |name| file.proofs_for(name).iter().map(|proof| proof.place.line()).collect::<Vec<_>>();
    assert!(file.diagnostics.is_empty());
    assert_eq!(lines("e/inv1/INV"), [5, 3, 1]);
    assert_eq!(lines("e/g/GRD"), [3, 1]);
    assert_eq!(lines("e/GRD"), [1]);
    assert_eq!((lines("a *b/THM"), lines("a xb/THM")), (vec![7, 1], vec![1]));
    assert_eq!((lines("e/1/2/x"), lines("e/1/x")), (vec![9, 1], vec![1]));
}

#[test]
fn a_proof_knows_its_bytes() {
    let text =
        "\u{feff}// é\r\nproof a /* end */\r\n  // why\r\n  auto\r\n\r\nend // done\r\n/*\nproof b\n*/\nproof c\nend";
    let file = parse(text);
    assert!(file.diagnostics.is_empty(), "{:?}", file.diagnostics);
    let spans: Vec<_> = file.proofs.iter().map(|proof| (&text[proof.place.span()], &text[proof.body.span()])).collect();
    assert_eq!(
        spans,
        [("proof a /* end */\r\n  // why\r\n  auto\r\n\r\nend", "  // why\r\n  auto\r\n\r\n"), ("proof c\nend", "")]
    );
}

#[test]
fn a_fault_spoils_only_its_own_item() {
    let file = parse(
        "prof a\nproof b\n  have\nend\nproof c\n  auto\nproof d\n  auto\nend\nproof d\nend\ntactic auto\nend\n/* ",
    );
    let expected = [
        "m.proof:1:1: expected `proof` or `tactic`, found `prof` (did you mean `proof`?)",
        "m.proof:3:7: the formula is missing",
        "m.proof:5:1: this `proof` has no `end` (put `end` on a line of its own after the last step)",
        "m.proof:10:7: there is already a proof of `d`",
        "m.proof:12:8: `auto` already has a meaning in scripts",
        "m.proof:14:1: this comment is never closed (end it with `*/`)",
    ];
    assert_eq!(messages(&file), expected);
    assert!(file.proofs_for("b")[0].script.is_err() && file.proofs_for("d")[0].script.is_ok());
    let twice = parse("tactic t\nend\ntactic t\nend");
    assert_eq!(Tactics::default().add(&twice)[0].to_string(), "m.proof:3:8: there is already a tactic `t`");
}

#[test]
fn no_cut_of_a_file_panics() {
    let text = "tactic t @\"é h\", x\n\tinst @(∀x,y·x ↦ y ∈ {a,, b})(_, −1) as @k /* ∗ */\nend\nproof \"a\\u{1}\", */b\n- have \"or\" ∈ ℕ by\n    (rewrite ← l(1) in this else induct n from 1 as k)\n  let x' = 1\nend\n";
    assert!(parse(text).diagnostics.is_empty(), "{:?}", parse(text).diagnostics);
    let cuts: Vec<_> = text.char_indices().map(|(at, _)| at).collect();
    for (index, &start) in cuts.iter().enumerate() {
        for &end in cuts[index..].iter().step_by(3) {
            let cut = format!("{}{}", &text[..start], &text[end..]);
            assert!(parse(&cut).diagnostics.iter().all(|fault| cut.get(fault.place.span()).is_some()));
        }
    }
}

#[test]
fn a_clone_is_an_undo_and_the_tree_shows_the_steps() {
    let mut state = ProofState::new(&obligation(EVEN, "step/even/INV"));
    let before = state.clone();
    let script = Script::parse(&Source::new("steps", "have n ≥ 0 by auto\ncases n = 0\nwitness 1 then arith")).unwrap();
    state.run(&script, &Tactics::default(), Effort::default()).unwrap();
    let tree = |state: &ProofState| -> Vec<_> {
        state
            .tree()
            .iter()
            .map(|line| format!("{} {}", line.depth, line.tactic.map_or("?", |place| place.text())))
            .collect()
    };
    assert_eq!(tree(&state), ["0 have n ≥ 0", "1 auto", "1 cases n = 0", "2 witness 1", "3 arith", "2 ?"]);
    assert_eq!(tree(&before), ["0 ?"]);
    assert!(state.theorem().is_none());
}

#[test]
fn an_argument_keeps_its_meaning_when_the_tactic_hides_its_names() {
    let proofs = "tactic shift @fact, d\n  obtain n from @fact\n  have d = 2 ∗ n + 2 by auto with @fact\n  witness n + 1\n  arith\nend
        proof step/even/INV\n  shift @even, n + 2\nend";
    prove(EVEN, "step/even/INV", proofs).unwrap();
}

#[test]
fn a_projects_own_calc_keeps_its_meaning() {
    for step in ["calc n ≥ 0", "calc n\n    ≥ 0", "calc n\n    ≥ 0 then skip"] {
        let proofs = format!("tactic calc P\n  have P by auto\n  auto\nend\nproof step/even/INV\n  {step}\nend");
        prove(EVEN, "step/even/INV", &proofs).unwrap();
    }
}

#[test]
fn the_steps_that_took_effect_do_not_depend_on_which_attempts_failed() {
    let model = "context c constants n axioms @n n > 0 theorem @t n > 0 ∧ (∀k·k > n ⇒ k > 1) ∧ n ≥ 1 end";
    let explicit = |steps: &[&str]| {
        let mut state = ProofState::new(&obligation(model, "t/THM"));
        for step in steps {
            let script = Script::parse(&Source::new("steps", *step)).unwrap();
            state.run(&script, &Tactics::default(), Effort::default()).unwrap();
        }
        state.explicit_steps().map(|steps| Vec::from_iter(steps.iter().map(|(text, left)| format!("{text}: {left}"))))
    };
    let expected = ["split: 3", "assumption: 0", "intro k: 1", "arith: 0", "auto: 0"];
    assert_eq!(explicit(&["split then try (assumption else intro)", "arith", "auto"]).unwrap(), expected);
    assert_eq!(explicit(&["split", "all try assumption", "intro", "arith", "auto"]).unwrap(), expected);
    assert_eq!(explicit(&["split then try assumption"]), None);
    assert_eq!(explicit(&["split then try auto"]), None);
}

#[test]
fn a_script_survives_a_try_that_closes_more_than_it_did() {
    let model = "context c constants n axioms @n n > 0 theorem @t n > 0 ∧ (∃k·k > n) ∧ (∀k·k > n ⇒ k > 1) end";
    let branches = "- assumption\n- witness n + 1\n  arith\n- intro k\n  arith";
    let outcome = |start: &str, rest: &str| prove(model, "t/THM", &format!("proof t/THM\n{start}\n{rest}\nend"));
    for closer in ["skip", "assumption", "(witness n + 1 then arith)", "(intro k then arith)", "auto"] {
        outcome(&format!("split then try {closer}"), branches).unwrap();
    }
    outcome("try auto", "split\nassumption").unwrap();
    assert!(outcome("auto", branches).unwrap_err().to_string().contains("no goal is left"));
    // With no branch to spare, the one that fails is at fault.
    let error = outcome("split then try skip", &branches.replace("n + 1", "n")).unwrap_err();
    assert!(error.to_string().starts_with("m.proof:5:3"), "{error}");
}
