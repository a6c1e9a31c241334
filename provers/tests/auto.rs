//! What `auto` must prove, and near misses that it must leave open, by kind of reasoning.

use maquette_kernel::Theorem;
use maquette_pog::{Obligation, obligations_of};
use maquette_provers::{Effort, Failure, auto};

const SETTING: &str = "context c sets S T constants A B C D r s f g h a b c u v i j k n
    axioms @sets A ⊆ S ∧ B ⊆ S ∧ C ⊆ S ∧ D ⊆ T
    @relations r ⊆ S × S ∧ s ⊆ S × S ∧ f ⊆ S × T ∧ g ⊆ S × T ∧ h ⊆ ℤ × ℤ
    @elements a ∈ S ∧ b ∈ S ∧ c ∈ S ∧ u ∈ T ∧ v ∈ T
    @integers i ∈ ℤ ∧ j ∈ ℤ ∧ k ∈ ℤ ∧ n ∈ ℤ";

fn obligation(claim: &str) -> Obligation {
    let obligations = obligations_of("c.eventb", &format!("{SETTING} theorem @claim {claim} end"));
    obligations.unwrap_or_else(|errors| panic!("{claim}: {errors:?}")).pop().unwrap()
}

fn attempt(claim: &str, effort: f64) -> Result<Theorem, Failure> {
    let obligation = obligation(claim);
    let theorem = auto(&obligation, Effort::new(effort).unwrap())?;
    assert!(theorem.proves(&obligation.sequent()), "{claim}: another sequent was proved");
    Ok(theorem)
}

fn assert_proved(claims: &[&str]) {
    let open: Vec<_> =
        claims.iter().filter_map(|claim| attempt(claim, 1.0).err().map(|why| format!("{claim}: {why}"))).collect();
    assert!(open.is_empty(), "left open:\n{}", open.join("\n"));
}

/// The search must also fail cleanly: a proof that the kernel rejects is a fault.
fn assert_open(claims: &[&str]) {
    for claim in claims {
        let outcome = attempt(claim, 0.05).map(|_| "proved");
        assert!(matches!(outcome, Err(Failure::OutOfSteps | Failure::Stuck)), "{claim}: {outcome:?}");
    }
}

#[test]
fn logic_and_equality() {
    assert_proved(&[
        "((a ∈ A ⇒ a ∈ B) ⇒ a ∈ A) ⇒ a ∈ A",
        "(a ∈ A ⇔ (a ∈ B ⇔ a ∈ C)) ⇔ ((a ∈ A ⇔ a ∈ B) ⇔ a ∈ C)",
        "a = b ∧ b = c ∧ a ∈ A ⇒ c ∈ A",
        "a ↦ u = b ↦ v ⇒ u = v",
        "∃x·x ∈ A ⇒ (∀y·y ∈ A)",
        "(∃x·∀y·x ↦ y ∈ r) ⇒ (∀y·∃x·x ↦ y ∈ r)",
        "bool(a = b) = bool(b = a)",
        "∀p, q, w·p ∈ BOOL ∧ p ≠ q ∧ q ≠ w ⇒ p = w",
        "partition(S, {a}, {b}, {c}) ⇒ a ≠ c ∧ (∀x·x ≠ a ∧ x ≠ b ⇒ x = c)",
        "partition(A, B, C) ⇒ B = A ∖ C",
    ]);
    assert_open(&["(∀y·∃x·x ↦ y ∈ r) ⇒ (∃x·∀y·x ↦ y ∈ r)", "S = {a, b} ⇒ a ≠ b", "∃x·x ≠ a"]);
}

#[test]
fn sets_and_relations() {
    assert_proved(&[
        "A ∖ (B ∪ C) = (A ∖ B) ∩ (A ∖ C)",
        "r[A ∪ B] = r[A] ∪ r[B]",
        "(r ; s)∼ = s∼ ; r∼",
        "dom(f <+ g) = dom(f) ∪ dom(g)",
        "A ⊆ B ⇒ ℙ(A) ⊆ ℙ(B)",
        "union({A, B}) = A ∪ B ∧ inter({A, B}) = A ∩ B",
        "{x·x ∈ A ∣ x ↦ x} = A ◁ id",
        "∀p·p ∈ f ⇒ prj1(p) ∈ dom(f)",
    ]);
    assert_open(&["r[A ∩ B] = r[A] ∩ r[B]", "ran(f <+ g) = ran(f) ∪ ran(g)"]);
}

#[test]
fn functions() {
    assert_proved(&[
        "f ∈ A → D ∧ a ∈ A ⇒ f(a) ∈ D",
        "f ∈ A → D ∧ u ∈ D ⇒ f <+ {a ↦ u} ∈ A ∪ {a} → D",
        "f ∈ A ⤖ D ⇒ f∼ ∈ D ⤖ A",
        "f ∈ A ↣ D ∧ a ∉ A ∧ u ∉ D ⇒ f ∪ {a ↦ u} ∈ A ∪ {a} ↣ D ∪ {u}",
        "f ∈ S → T ∧ a ≠ b ⇒ (f <+ {a ↦ u})(b) = f(b)",
        "r ∈ A ↠ B ∧ f ∈ B ↠ D ⇒ r ; f ∈ A ↠ D",
        "h = (λx·x ≥ 0 ∣ 2 ∗ x) ⇒ h ∈ ℕ → ℕ ∧ h(3) = 6",
    ]);
    assert_open(&["f ∈ A ↣ D ∧ a ∉ A ∧ u ∈ D ⇒ f ∪ {a ↦ u} ∈ S ⤔ D", "f ∈ A → D ⇒ f∼ ∈ D ⇸ A"]);
}

#[test]
fn arithmetic() {
    assert_proved(&[
        "i < j ∧ j < k ⇒ i + 2 ≤ k",
        "2 ∗ i ≠ 2 ∗ j + 1",
        "n = 2 ∗ i ⇒ n ≠ 2 ∗ j + 1",
        "0 < 3 ∗ i − 3 ∗ j ⇒ 3 ≤ 3 ∗ i − 3 ∗ j",
        "i ∈ 1‥2 ∧ j ∈ 1‥2 ∧ k ∈ 1‥2 ⇒ i = j ∨ j = k ∨ i = k",
        "(i + 1) ∗ (i + 1) = i ∗ i + 2 ∗ i + 1",
        "0 ≤ i ∧ i ≤ j ⇒ i ∗ i ≤ j ∗ j",
        "0 ≤ i ∗ i",
        "i = j + 1 ⇒ i ∗ k = j ∗ k + k",
        "h ∈ ℤ → ℤ ∧ i ≤ j ∧ j ≤ i ⇒ h(i) = h(j)",
        "h ∈ ℕ → ℤ ∧ (∀x·x ≥ 0 ⇒ h(x) < h(x + 1)) ∧ n > 0 ⇒ h(n − 1) < h(n + 1)",
        "340282366920938463463374607431768211456 ∗ 2 > 340282366920938463463374607431768211457",
    ]);
    assert_open(&["i < j ⇒ i ∗ i < j ∗ j", "i + j = 3 ⇒ i = 1"]);
}

#[test]
fn witnesses() {
    assert_proved(&[
        "∃x·x > n ∧ x < n + 2",
        "ℕ ≠ ∅",
        "∃x·x ∈ BOOL ∧ x ≠ TRUE",
        "∃X·X ⊆ A ∧ a ∉ X",
        "∃x, y·x = y + n ∧ y ∈ ℕ1",
    ]);
    assert_open(&["∃x·x > n ∧ x < n + 1", "A ≠ ∅"]);
}

#[test]
fn witnesses_that_have_to_be_built() {
    assert_proved(&[
        "∃p·p ∈ A → 0‥5",
        "∃p·p ∈ A ⇸ D",
        "∃p·p ∈ A ↔ D",
        "∃p·p ∈ A ⤖ A",
        "∃p·p ∈ 1‥n → BOOL",
        "u ∈ D ⇒ (∃p·p ∈ A → D ∧ (∀x·x ∈ A ⇒ p(x) = u))",
        "f ∈ A → D ∧ a ∈ A ∧ u ∈ D ⇒ (∃p·p ∈ A → D ∧ p(a) = u)",
        "(∃m·n = 2∗m) ⇒ (∃m·n + 2 = 2∗m)",
        "(∃m·n = 2∗m+1) ⇒ (∃m·3∗n + 1 = 2∗m)",
        "∃X·X ⊆ A ∧ (∀x·x ∈ A ∧ x ∈ B ⇔ x ∈ X)",
        "∃X·X ∩ A = ∅ ∧ X ∪ A = S",
    ]);
    assert_open(&["∃p·p ∈ A → D", "∃m·n = 2∗m"]);
}

#[test]
fn closed_terms() {
    assert_proved(&[
        "2^10 = 1024",
        "7 ÷ 2 = 3 ∧ (−7) ÷ 2 = −3 ∧ 7 mod 3 = 1",
        "card({1,2,3} ∪ {3,4}) = 4",
        "card(1‥10 ∖ {3}) = 9",
        "max({1,5,3}) = 5 ∧ min({i,j}) ≤ i",
        "card({x·x ∈ 1‥10 ∧ x mod 2 = 0 ∣ x}) = 5",
        "{1↦2, 2↦3} ; {2↦5, 3↦6} = {1↦5, 2↦6}",
        "card(ℙ({1,2})) = 4",
    ]);
    assert_open(&["2^10 = 1023", "card(ℙ({1,2})) = 3", "card(ℙ(1‥40)) = 0"]);
}

#[test]
fn counting() {
    assert_proved(&[
        "S = {a,b,c} ∧ card(S) = 3 ⇒ a ≠ b",
        "partition(S,{a},{b},{c}) ⇒ card(S) = 3 ∧ finite(A) ∧ card(A) ≤ 3",
        "finite(S) ∧ a ∉ A ⇒ card(S ∖ (A ∪ {a})) < card(S ∖ A)",
        "finite(A) ∧ partition(A,B,C) ⇒ card(A) = card(B) + card(C)",
        "finite(A) ∧ card(A) ≥ 2 ⇒ (∃x,y·x ∈ A ∧ y ∈ A ∧ x ≠ y)",
        "f ∈ A → D ∧ finite(A) ∧ a ∈ A ∧ f(a) ≠ u ⇒ card((f <+ {a↦u})∼[{u}]) = card(f∼[{u}]) + 1",
        "f ∈ A → D ∧ finite(A) ∧ a ∈ A ∧ f(a) = u ∧ u ≠ v ⇒ card((f <+ {a↦v}) ▷ {u}) < card(f ▷ {u})",
        "n ≥ 0 ∧ h ∈ 1‥n → ℕ ⇒ card(h) = n",
        "finite(A) ∧ finite(S) ∧ card(A) < card(S) ⇒ S ∖ A ≠ ∅",
    ]);
    assert_open(&["S = {a,b,c} ∧ card(S) ≥ 2 ⇒ a ≠ b"]);
}

#[test]
fn products_and_quotients() {
    assert_proved(&[
        "n > 0 ∧ i ∈ 0‥n−1 ⇒ (i+1) mod n ∈ 0‥n−1",
        "n > 0 ∧ i ∈ 0‥n−2 ⇒ (i+1) mod n = i+1",
        "n > 0 ∧ i = n−1 ⇒ (i+1) mod n = 0",
        "n > 1 ∧ i ∈ 0‥n−1 ⇒ (i+1) mod n ≠ i",
        "i ≥ 0 ∧ i∗i ≤ n ∧ n < (i+1)∗(i+1) ∧ j ≥ 0 ∧ j∗j ≤ n ∧ n < (j+1)∗(j+1) ⇒ i = j",
        "i > 0 ∧ j > 0 ⇒ i∗j ≥ i",
        "k > 0 ∧ i∗k = j∗k ⇒ i = j",
        "k > 0 ∧ i ≤ j ∧ i ≥ 0 ⇒ i ÷ k ≤ j ÷ k",
        "i ≥ 0 ∧ i mod 2 = 0 ⇒ (i ÷ 2) ∗ (2∗j) = i∗j",
        "i ≥ 0 ∧ i mod 2 = 1 ⇒ (i ÷ 2) ∗ (2∗j) + j = i∗j",
        "2∗k = i∗(i+1) ⇒ 2∗(k+i+1) = (i+1)∗(i+2)",
    ]);
    assert_open(&["i∗k = j∗k ⇒ i = j"]);
}

#[test]
fn induction_and_principles_over_all_sets() {
    assert_proved(&[
        "∀m·m ∈ ℕ ⇒ 2^m > m",
        "(∀X·X ⊆ r∼[X] ⇒ X = ∅) ⇒ a ↦ a ∉ r",
        "(∀X·X ⊆ r∼[X] ⇒ X = ∅) ∧ a ↦ b ∈ r ⇒ b ↦ a ∉ r",
        "(∀X·X ⊆ r∼[X] ⇒ X = ∅) ∧ s ⊆ r ⇒ (∀X·X ⊆ s∼[X] ⇒ X = ∅)",
        "(∀X·X ⊆ r∼[X] ⇒ X = ∅) ∧ a ∉ ran(r) ∧ a ≠ b ⇒ (∀X·X ⊆ (r ∪ {a↦b})∼[X] ⇒ X = ∅)",
    ]);
    assert_open(&["∀m·m ∈ ℕ ⇒ 2^m > m + 1", "(∀X·X ⊆ r∼[X] ⇒ X = ∅) ⇒ r = ∅"]);
}

#[test]
fn a_long_enumeration_is_finite_and_its_items_differ() {
    let names: Vec<_> = (0..200).map(|index| format!("e{index}")).collect();
    let (constants, parts) = (names.join(" "), names.join("}, {"));
    let model = format!(
        "context c sets E constants {constants} axioms @all partition(E, {{{parts}}})
        theorem @apart e7 ≠ e199 theorem @finite finite(E) end"
    );
    let obligations = obligations_of("c.eventb", &model).unwrap();
    let failures: Vec<_> = obligations.iter().map(|obligation| auto(obligation, Effort::default()).err()).collect();
    assert_eq!(failures, [None, None]);
}

#[test]
fn terms_that_double_each_round_use_up_the_steps() {
    assert_open(&[
        "n ≥ 0 ∧ (∀x·x ∗ x ≥ n) ⇒ n > 0",
        "(∀x·x + x ≠ 2 ∗ n + 1) ⇒ n > 0",
        "h ∈ ℤ → ℤ ∧ (∀x·h(x) < h(x ∗ x + x ∗ x + 1)) ⇒ h(n) > 0",
        "(∀X·a ∈ X ⇒ r[X] ∪ s[X] ≠ ∅) ⇒ a ∈ A",
    ]);
}

#[test]
fn the_size_of_an_enumeration_does_not_weigh_on_goals_about_a_few_of_its_constants() {
    let names: Vec<_> = (0..3000).map(|n| format!("s{n}")).collect();
    let model = format!(
        "context c sets S constants x {} axioms @parts partition(S, {{{}}}) @x x ∈ {{s7, s2900}} theorem @t x ≠ s50 end",
        names.join(" "),
        names.join("}, {")
    );
    let obligation = &maquette_pog::obligations_of("c.eventb", &model).unwrap()[0];
    // Too few steps for a search that reads the whole partition
    let theorem = auto(obligation, Effort::new(0.02).unwrap()).unwrap();
    assert!(theorem.proves(&obligation.sequent()));
}

#[test]
fn powers_of_known_numbers() {
    assert_proved(&[
        "2 ^ 256 > 0",
        "2 ^ 128 = 340282366920938463463374607431768211456",
        "n = 2 ^ 256 − 1 ⇒ 1000 ∈ 0‥n",
        "k = 64 ⇒ 2 ^ (k − 1) + 2 ^ (k − 1) = 2 ^ k",
        "i = 10 ∧ j = 3 ∗ 6 ⇒ i ^ j = 1000000000000000000",
        "2 ^ (2 ^ 5) = 4294967296",
        "3 ^ 1000 < 5 ^ 700",
        "0 ^ 20 + 1 ^ 33 = 1",
    ]);
    assert_open(&["2 ^ 64 = 18446744073709551615", "k ≥ 64 ⇒ 2 ^ k = 2 ^ 64", "2 ^ 99999999999 = 0"]);
}

#[test]
fn witnesses_for_multiples() {
    assert_proved(&[
        "∃x·x ∈ ℕ ∧ 6 = x + x",
        "∃x·2 ∗ n + 2 = x + x",
        "(∃x·i = n ∗ x) ∧ (∃x·j = n ∗ x) ⇒ (∃x·i ∗ k − 3 ∗ j = n ∗ x)",
        "(∃x·j = i ∗ x) ∧ (∃x·k = j ∗ x) ⇒ (∃x·k = i ∗ x)",
        "(∃x·i − j = n ∗ x) ⇒ (∃x·i ∗ i − j ∗ j = x ∗ n)",
        "i ≥ 0 ∧ j > 0 ∧ (∃x·j = n ∗ x) ∧ (∃x·i mod j = n ∗ x) ⇒ (∃x·i = n ∗ x)",
    ]);
    assert_open(&["∃x·7 = x + x", "(∃x·i ∗ j = n ∗ x) ⇒ (∃x·i = n ∗ x)"]);
}
