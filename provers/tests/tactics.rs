//! Each tactic, by the goals that it leaves, and by the kernel's acceptance of the finished proof.

use maquette_pog::{Obligation, obligations_of};
use maquette_provers::Effort;
use maquette_provers::script::{ProofState, Script, Tactics};
use maquette_syntax::Source;

const SETTING: &str = "context c sets S T constants A B C r f a b u n m
    axioms @sets A ⊆ S ∧ B ⊆ S ∧ C ⊆ S ∧ r ⊆ S × T
    @fun f ∈ A → T
    @a a ∈ A
    @others b ∈ S ∧ u ∈ T ∧ m ∈ ℤ
    @n n ≥ 0
    @all ∀x·x ∈ A ⇒ x ∈ B
    @def C = A ∪ B";

fn obligation(claim: &str) -> Obligation {
    let obligations = obligations_of("c.eventb", &format!("{SETTING} theorem @claim {claim} end"));
    let obligations = obligations.unwrap_or_else(|errors| panic!("{claim}: {errors:?}"));
    obligations.into_iter().find(|obligation| obligation.name == "claim/THM").expect(claim)
}

fn run(state: &mut ProofState, steps: &str) -> Result<(), String> {
    let script = Script::parse(&Source::new("steps", steps)).map_err(|error| error.to_string())?;
    state
        .run(&script, &Tactics::default(), Effort::default())
        .map_err(|error| error.diagnostic.to_string().replace(" · ", "·"))
}

/// Rows of a true claim, steps, and the goals that they leave, with `;` for a line break and `|` between goals.
fn assert_leaves(rows: &[(&str, &str, &str)]) {
    let mut faults = Vec::new();
    for (claim, steps, expected) in rows {
        let obligation = obligation(claim);
        let mut state = ProofState::new(&obligation);
        let outcome = run(&mut state, steps).and_then(|()| {
            let left: Vec<_> =
                state.goals().map(|goal| goal.to_string().replace('\n', "; ").replace(" · ", "·")).collect();
            run(&mut state, "all auto")?;
            let theorem = state.theorem().unwrap().map_err(|failure| failure.to_string())?;
            assert!(theorem.proves(&obligation.sequent()), "{steps}: another sequent was proved");
            Ok(left.join(" | "))
        });
        if outcome.as_deref() != Ok(expected) {
            faults.push(format!("{claim} by {steps:?}: {outcome:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn introducing_and_reverting() {
    assert_leaves(&[
        ("∀x·x ∈ A ⇒ x ∈ B", "intro", "@h1 x ∈ A; ⊢ x ∈ B"),
        ("∀x·x ∈ A ⇒ x ∈ B", "intro y, @in", "@in y ∈ A; ⊢ y ∈ B"),
        ("∀a·a ∈ A ⇒ a ∈ B", "intro", "@h1 a1 ∈ A; ⊢ a1 ∈ B"),
        ("∀x, y·x > y ⇒ x ≥ y", "intro k", "⊢ ∀y·k > y ⇒ k ≥ y"),
        ("A ⊆ B", "intro z", "@h1 z ∈ A; ⊢ z ∈ B"),
        ("a ∉ A ∖ B", "intro", "@h1 a ∈ A ∖ B; ⊢ ⊥"),
        ("∀x·x ∈ A ⇒ x ∈ B", "intro y\nrevert y\nintro y", "@h2 y ∈ A; ⊢ y ∈ B"),
        ("n + 1 > n", "revert n", "⊢ ∀n·n + 1 > n"),
        ("a ∈ B", "contradiction as @no", "@no a ∉ B; ⊢ ⊥"),
        ("n + 1 > 0", "let k = n + 1 as @k", "@k k = n + 1; ⊢ n + 1 > 0"),
        ("a ∈ A ∧ b ∈ S", "assumption", ""),
    ]);
}

#[test]
fn splitting() {
    assert_leaves(&[
        ("a ∈ B ∧ (n ≥ 0 ∧ a ∈ C)", "split", "⊢ a ∈ B | ⊢ n ≥ 0 | ⊢ a ∈ C"),
        ("a ∈ A ⇔ a ∈ B", "split", "⊢ a ∈ A ⇒ a ∈ B | ⊢ a ∈ B ⇒ a ∈ A"),
        ("B = C", "split", "⊢ B ⊆ C | ⊢ C ⊆ B"),
        ("r = r ∩ r", "split", "⊢ r ⊆ r ∩ r | ⊢ r ∩ r ⊆ r"),
        ("f ∈ A → T", "split", "⊢ f ∈ A ⇸ T | ⊢ A ⊆ dom(f)"),
        ("B = C", "ext y", "⊢ y ∈ B ⇔ y ∈ C"),
        ("n > −1", "split @fun as @partial", "@partial f ∈ A ⇸ T; @h1 A ⊆ dom(f); ⊢ n > −1"),
        ("a ∈ C", "have a ∈ B as @b", "⊢ a ∈ B | @b a ∈ B; ⊢ a ∈ C"),
        (
            "m ∗ m ≥ 0",
            "cases m < 0, m > 0",
            "@h1 m < 0; ⊢ m ∗ m ≥ 0 | @h1 m > 0; ⊢ m ∗ m ≥ 0 | @h1 ¬m < 0 ∧ ¬m > 0; ⊢ m ∗ m ≥ 0",
        ),
        ("b ∈ A ∪ B ⇒ b ∈ B", "intro\ncases this\nall clear @h1", "@h2 b ∈ A; ⊢ b ∈ B | @h2 b ∈ B; ⊢ b ∈ B"),
    ]);
}

#[test]
fn witnesses() {
    assert_leaves(&[
        ("∃x, y·x > y + n", "witness n + 1, 0", "⊢ n + 1 > 0 + n"),
        ("∃x, y·x > y + n", "witness _, 0", "⊢ ∃x·x > 0 + n"),
        ("∃X·X ⊆ A", "witness ∅", "⊢ ∅ ⊆ A"),
        ("B ≠ ∅", "witness a", "⊢ a ∈ B"),
        ("∅ ≠ f × {n}", "witness a ↦ f(a) ↦ n", "⊢ a ↦ f(a) ↦ n ∈ f × {n}"),
        ("a ∈ dom(f)", "witness f(a)", "⊢ a ↦ f(a) ∈ f"),
        ("(∃k·n = 2 ∗ k) ⇒ n ≠ 1", "intro\nobtain j from this\nclear @h1", "@h2 n = 2 ∗ j; ⊢ n ≠ 1"),
        ("r ≠ ∅ ⇒ dom(r) ≠ ∅", "intro @r\nobtain p from @r as @p\nclear @r", "@p p ∈ r; ⊢ dom(r) ≠ ∅"),
        ("A ⊈ C ⇒ ⊥", "intro @r\nobtain z from @r\nclear @r", "@h1 ¬(z ∈ A ⇒ z ∈ C); ⊢ ⊥"),
        ("n > −1", "obtain g from some_total_function(A, B)", "@h1 g ∈ A → B; ⊢ n > −1 | ⊢ B ≠ ∅ ∨ A = ∅"),
    ]);
}

#[test]
fn using_facts() {
    assert_leaves(&[
        ("a ∈ B", "inst @all a", "@h1 a ∈ A ⇒ a ∈ B; ⊢ a ∈ B"),
        ("a ∈ B", "inst @(A ⊆ S) b as @s", "@s b ∈ A ⇒ b ∈ S; ⊢ a ∈ B"),
        ("a ∈ B", "inst @c/all(a)", "@h1 a ∈ A ⇒ a ∈ B; ⊢ a ∈ B"),
        ("n > −1", "inst finite_subset _, r", "@h1 ∀A·A ⊆ r ∧ finite(r) ⇒ finite(A); ⊢ n > −1"),
        ("n > −1", "inst finite_difference ∅, {u}", "@h1 finite((∅ ⦂ ℙ(T))) ⇒ finite((∅ ⦂ ℙ(T)) ∖ {u}); ⊢ n > −1"),
        ("a ∈ B", "apply @all", ""),
        ("f ∈ B → ran(r) ⇒ f(a) ∈ ran(r)", "intro\napply apply_total", "@h1 f ∈ B → ran(r); ⊢ a ∈ B"),
        ("finite({a} ∩ B)", "apply finite_subset(_, {a})", "⊢ {a} ∩ B ⊆ {a} | ⊢ finite({a})"),
        ("finite({a} ∪ {b})", "apply finite_union", "⊢ finite({a}) | ⊢ finite({b})"),
        ("a ∈ B", "auto only @all, @a", ""),
        ("finite(A) ⇒ (∃g·g ∈ 1‥card(A) ⤖ A)", "auto only finite_enumeration", ""),
        ("n + 1 > 0", "arith", ""),
    ]);
}

#[test]
fn rewriting() {
    assert_leaves(&[
        ("a ∈ C", "rewrite @def", "⊢ a ∈ A ∪ B"),
        ("a ∈ A ∪ B", "rewrite <- @def", "⊢ a ∈ C"),
        ("∀X·X ∪ ∅ ⊆ X ∪ A", "rewrite union_empty", "⊢ ∀X·X ⊆ X ∪ A"),
        ("∃x·¬({x} ⊈ A)", "rewrite singleton_subset", "⊢ ∃x·x ∈ A"),
        ("{x·x ∈ C ∣ x} ⊆ B", "rewrite @def", "⊢ {x ∣ x ∈ A ∪ B} ⊆ B"),
        ("B ∪ A = B", "rewrite union_absorbs", "⊢ B = B | ⊢ A ⊆ B"),
        ("a ∈ dom(f)", "rewrite total_domain", "⊢ a ∈ A"),
        ("b ∈ C ⇒ b ∈ B", "intro\nrewrite @def, union_commutes in this", "@h1 b ∈ B ∪ A; ⊢ b ∈ B"),
        ("A ⊆ B ∧ a ∈ A ∪ C", "unfold", "⊢ (∀x·x ∈ A ⇒ x ∈ B) ∧ (a ∈ A ∨ a ∈ C)"),
        ("A ⊆ B ∧ a ∈ A ∪ C", "unfold A ∪ C", "⊢ A ⊆ B ∧ (a ∈ A ∨ a ∈ C)"),
        ("n > −1", "unfold in @fun", "@fun f ∈ A ⇸ T ∧ A ⊆ dom(f); ⊢ n > −1"),
        ("a ∈ A ⇒ dom(f∼∼) ∪ ∅ ⊆ B", "simplify", "⊢ A ⊆ B"),
        ("∀x·x ∈ ∅ ⇒ x ∈ A ∖ A", "simplify", ""),
        ("S ∖ (B ∪ {b}) = (S ∖ {b}) ∖ B", "simplify", ""),
        ("C ⊆ B", "simplify with @def, union_subset", "⊢ A ⊆ B"),
        ("b ∈ A ∖ A ⇒ n = 7", "intro\nsimplify in this", ""),
    ]);
}

#[test]
fn induction() {
    assert_leaves(&[
        (
            "∀k·k ≥ 0 ⇒ k + k ≥ k",
            "intro k\ninduct k",
            "⊢ 0 ≥ 0 ⇒ 0 + 0 ≥ 0 | @h2 0 ≤ k; @ih k ≥ 0 ⇒ k + k ≥ k; ⊢ k + 1 ≥ 0 ⇒ k + 1 + (k + 1) ≥ k + 1",
        ),
        ("n > −1", "induct n", "⊢ 0 > −1 | @h1 0 ≤ n1; @ih n1 > −1; ⊢ n1 + 1 > −1"),
        ("n > −9", "induct n from −2 as k", "⊢ −2 > −9 | @h1 −2 ≤ k; @ih k > −9; ⊢ k + 1 > −9"),
        ("n > −1", "induct n strong as k", "@h1 0 ≤ k; @ih ∀j·0 ≤ j ∧ j < k ⇒ j > −1; ⊢ k > −1"),
        (
            "∀X·X ⊆ {a} ⇒ X ⊆ A",
            "intro X\ninduct X as y",
            "⊢ ∅ ⊆ {a} ⇒ ∅ ⊆ A | @h2 finite(X); @ih X ⊆ {a} ⇒ X ⊆ A; @h3 y ∉ X; ⊢ X ∪ {y} ⊆ {a} ⇒ X ∪ {y} ⊆ A",
        ),
    ]);
}

#[test]
fn combinators() {
    assert_leaves(&[
        ("a ∈ A ∧ a ∈ B", "split then try assumption", "⊢ a ∈ B"),
        ("a ∈ B", "assumption else apply @all", ""),
        ("a ∈ B", "have ⊤ then assumption else skip", "⊢ a ∈ B"),
        (
            "a ∈ B ∧ (∀x·x ∈ A ⇒ x ∈ B ∧ x ∈ C)",
            "repeat (split else intro)",
            "⊢ a ∈ B | @h1 x ∈ A; ⊢ x ∈ B | @h1 x ∈ A; ⊢ x ∈ C",
        ),
        ("A ∪ B = C", "repeat rewrite union_commutes", "⊢ A ∪ B = C"),
        ("a ∈ B", "repeat skip", "⊢ a ∈ B"),
        (
            "a ∈ A ∧ a ∈ B ∧ a ∈ C",
            "split\n  - assumption\n  - have a ∈ A\n      by assumption\n    apply @all",
            "⊢ a ∈ C",
        ),
        ("a ∈ C", "have a ∈ B ∧ n ≥ 0 by\n  split\n  - apply @all\n  - arith\nclear this", "⊢ a ∈ C"),
        (
            "∀by, in·by > in ⇒ in < by",
            "intro by, in\nhave !x, y.x > y => y < x by auto // by\nhave by > in by auto\nclear @h1, @h2",
            "@h3 by > in; ⊢ in < by",
        ),
    ]);
}

#[test]
fn a_step_that_fails_says_why_and_changes_nothing() {
    let rows = [
        ("intro", "1:1: there is nothing to introduce in `b ∈ A`"),
        ("have ⊤\nsplit", "2:1: `⊤` has no parts to prove one by one"),
        ("witness a", "1:1: `b ∈ A` does not say that something exists"),
        ("inst @alll a", "1:6: there is no hypothesis `@alll` here (did you mean `all`?)"),
        ("inst @all n", "1:11: `n` has type ℤ, but this place needs S"),
        ("inst @all a, a", "1:1: `∀x·x ∈ A ⇒ x ∈ B` takes at most 1 value, and is given 2"),
        ("inst all a", "1:6: there is no lemma `all` (for the hypothesis, write `@all`)"),
        ("inst @(b ∈ B)", "1:6: `b ∈ B` is not a hypothesis"),
        ("apply finite_subst", "1:7: there is no lemma `finite_subst` (did you mean `finite_subset`?)"),
        ("apply @all", "1:1: `∀x·x ∈ A ⇒ x ∈ B` does not conclude the goal"),
        ("rewrite @def", "1:1: there is nothing to rewrite with it in `b ∈ A`"),
        ("let S = b", "1:1: the name `S` is taken"),
        ("let k = b\nlet k = a", "2:1: the name `k` is taken"),
        ("calc n", "1:1: `calc` takes a term, and under it lines such as `= TERM` or `≤ TERM by TACTIC`"),
        ("calc n\n  ≤ n + 1", "1:1: the calculation shows `n ≤ n + 1`, which is not the goal"),
        ("calc n\n  ≤ n + 1\n  ≥ 0", "1:1: nothing follows from `n ≤ n + 1` and `n + 1 ≥ 0`"),
        ("calc A\n  ≤ B", "2:3: this sign cannot relate `A` to `B`"),
        ("calc n\n  = n by skip\n  + 1", "3:3: expected a sign such as `=` or `≤`, found `+`"),
        ("have n < 1 by calc n\n  = 0\n  < 1", "2:3: the search found nothing more to try"),
        ("have n = n by calc n\n  = n by skip", "2:10: the proof after `by` leaves a goal open"),
        ("have a", "1:6: expected a predicate, found an expression"),
        ("have b ∈ B by skip", "1:15: the proof after `by` leaves a goal open"),
        ("cases b = a\n- auto\n- skip", "3:1: this branch leaves a goal open"),
        ("induct m", "1:1: this induction needs `0 ≤ m`; show that first, with `have`"),
        ("induct n + 1", "1:8: expected a variable (give it a name with `let`)"),
        ("try atuo", "1:5: there is no tactic `atuo` (did you mean `auto`?)"),
        ("have a ∈ B by auto only @all", "1:15: the search"),
        ("have a ∈ B by arith", "1:15: the search"),
        ("have a ∈ ", "1:9: expected an operand, but the formula ends here"),
        ("auto with", "1:10: expected a hypothesis or a lemma, but the line ends here"),
        ("skip\n  auto", "2:3: expected the end of the line, found `auto`"),
        ("(skip", "1:6: expected `)`, but the line ends here"),
        ("intro 1", "1:7: expected a name, found `1`"),
    ];
    let mut faults = Vec::new();
    for (steps, expected) in rows {
        let mut state = ProofState::new(&obligation("b ∈ A"));
        let outcome = run(&mut state, steps);
        if !outcome.as_ref().is_err_and(|message| message.starts_with(&format!("steps:{expected}"))) {
            faults.push(format!("{steps:?}: {outcome:?}"));
        }
        assert_eq!(state.goals().map(ToString::to_string).collect::<Vec<_>>(), ["⊢ b ∈ A"], "{steps}");
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Random runs of steps on true and false claims: none may crash or upset the kernel, and no false claim is proved.
#[test]
fn no_run_of_steps_builds_a_proof_that_the_kernel_rejects() {
    #[rustfmt::skip]
    const STEPS: &[&str] = &[
        "intro", "intro x", "split", "ext", "unfold", "simplify", "contradiction", "cases b ∈ B", "cases this",
        "split this", "unfold in this", "simplify in this", "rewrite @def", "rewrite this", "rewrite <- this",
        "rewrite @def in this", "rewrite this in this", "inst @all x", "inst this a", "inst this", "apply this",
        "apply @all", "witness a", "witness _", "obtain y from this", "revert x", "revert n", "induct n", "induct x",
        "let x = a", "let x = n", "have a ∈ A", "have a ∈ A ⇒ a ∈ A", "assumption", "rewrite intersection_absorbs",
    ];
    let claims = [
        ("B = C ∧ (∀x·x ∈ A ⇒ (∃y·y = x ∧ y ∈ C))", true),
        ("¬(∃x·x ∈ A ∩ A ∧ x ∉ C) ⇔ ¬¬(n ∈ ℕ ∨ ⊥)", true),
        ("∀x·x ≥ 0 ∧ x = n ⇒ C ∩ A ≠ ∅ ∨ x < 0", true),
        ("∀x·x ∈ B ⇒ x ∈ A", false),
        ("∀x·x ≥ 0 ⇒ x ≤ n", false),
    ];
    let mut seed = 1_u64;
    let effort = Effort::new(0.05).unwrap();
    for (claim, is_true) in claims {
        let (obligation, mut proved) = (obligation(claim), 0);
        for _ in 0..60 {
            let (mut state, mut history) = (ProofState::new(&obligation), Vec::new());
            for turn in 0..=20 {
                seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                let step = if turn == 20 { "all auto" } else { STEPS[(seed >> 33) as usize % STEPS.len()] };
                match state.run(&Script::parse(&Source::new("step", step)).unwrap(), &Tactics::default(), effort) {
                    Ok(()) => history.push(step),
                    Err(error) => {
                        assert!(!error.to_string().contains("a fault"), "{claim}: {history:?} {step}: {error}")
                    }
                }
            }
            if let Some(theorem) = state.theorem() {
                let theorem = theorem.unwrap_or_else(|failure| panic!("{claim}: {history:?}: {failure}"));
                assert!(theorem.proves(&obligation.sequent()), "{claim}: {history:?}");
                proved += 1;
            }
        }
        assert_eq!(proved > 0, is_true, "{claim}");
    }
}

#[test]
fn witness_reaches_its_quantifier() {
    assert_leaves(&[
        ("m > 0 ⇒ (∃k·k < m)", "witness 0", "@h1 m > 0; ⊢ 0 < m"),
        ("m ≤ 0 ∨ (∃k·k < m)", "witness 0", "@h1 ¬m ≤ 0; ⊢ 0 < m"),
    ]);
}

#[test]
fn auto_only_falls_back_on_lemmas() {
    assert_leaves(&[("finite(n‥m)", "auto only", "")]);
}

#[test]
fn a_principle_may_need_a_conjunct_that_the_induction_is_not_about() {
    assert_leaves(&[(
        "∀c, k·c > 7 ∧ k ≥ 0 ⇒ k + c ≠ 0",
        "have ∀X·0 ∈ X ∧ (∀j·j ∈ X ⇒ j + 1 ∈ X) ⇒ ℕ ⊆ X as @by by\n  intro X, @given, j\n  induct j\n  all auto only\nintro c, k\ninduct k using @by\nall clear @by\nall (have c > 7 by assumption) then auto only",
        "",
    )]);
}

#[test]
fn any_fact_about_all_sets_can_give_an_induction() {
    assert_leaves(&[(
        "∀k·k ≥ 0 ⇒ k ≠ −1",
        "have ∀X·0 ∈ X ∧ (∀j·j ∈ X ⇒ j + 1 ∈ X) ⇒ ℕ ⊆ X as @by by\n  intro X, @given, j\n  induct j\n  all auto only\nintro k\ninduct k using @by\nall clear @by",
        "⊢ 0 ≥ 0 ⇒ 0 ≠ −1 | ⊢ ∀j·(j ≥ 0 ⇒ j ≠ −1) ⇒ (j + 1 ≥ 0 ⇒ j + 1 ≠ −1)",
    )]);
}

#[test]
fn a_name_of_the_script_hides_the_models() {
    assert_leaves(&[
        ("∀k·k > n ⇒ k > 0", "intro n", "@h1 n > model_n; ⊢ n > 0"),
        ("∀x, y·x ∈ A ∧ y = a ⇒ x ∈ B", "intro model_a, a", "@h1 model_a ∈ A ∧ a = model_model_a; ⊢ model_a ∈ B"),
        ("∀x, y·x = a ∧ y = b ⇒ x ∈ B", "intro b, a", "@h1 b = model_a ∧ a = model_b; ⊢ b ∈ B"),
        ("n + 1 > 0", "let n = n + 1", "@h1 n = model_n + 1; ⊢ model_n + 1 > 0"),
        ("(∃x·x ∈ A) ⇒ n ≥ 0", "intro\nobtain n from this", "@h1 ∃x·x ∈ A; @h2 n ∈ A; ⊢ model_n ≥ 0"),
        ("A ∪ {a} = A", "ext a", "⊢ a ∈ A ∪ {model_a} ⇔ a ∈ A"),
    ]);
    // The two are not confused.
    let mut state = ProofState::new(&obligation("∀k·k ≥ 0"));
    assert!(run(&mut state, "intro n\napply @n").unwrap_err().contains("`model_n ≥ 0` does not conclude the goal"));
}

#[test]
fn calculating() {
    assert_leaves(&[
        ("(n + m) ∗ (n + m) ≥ 2 ∗ n ∗ m", "calc (n + m) * (n + m)\n  = n * n + 2 * n * m + m * m\n  >= 2 * n * m", ""),
        (
            "(n + m) ∗ (n + m) ≥ 4 ∗ n ∗ m",
            "calc (n + m) ∗ (n + m)\n  = (n − m) ∗ (n − m) + 4 ∗ n ∗ m\n  ≥ 4 ∗ n ∗ m by arith",
            "",
        ),
        ("n + 2 > 0", "calc 0\n  ≤ n by assumption else arith\n  < n + 1\n  <= n\n    + 2", ""),
        ("A ⊆ C", "calc A\n  ⊆ A ∪ B by\n    intro x\n    - auto\n  = C by rewrite @def then assumption", ""),
        ("∅ ⊂ B", "calc ∅\n  ⊂ {a}\n  <: A\n  ⊆ B", ""),
        ("b ∈ A ⇒ b ∈ C", "calc b ∈ A\n  ⇒ b ∈ A ∨ b ∈ B\n  <=> b ∈ A ∪ B\n  ⇔ b ∈ C", ""),
        ("n + 1 > 0", "have 0 < n + 1 as @c by calc 0\n  ≤ n\n  < n + 1\nskip", "@c 0 < n + 1; ⊢ n + 1 > 0"),
    ]);
}
