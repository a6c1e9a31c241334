//! Each tactic in a few words, for help, completion and hovering.

#[non_exhaustive]
pub struct Topic {
    pub forms: &'static [&'static str],
    pub effect: &'static str,
    pub example: &'static str,
}

impl Topic {
    pub fn name(&self) -> &'static str {
        self.forms[0].split(' ').next().unwrap_or_default()
    }
}

const fn topic(forms: &'static [&'static str], effect: &'static str, example: &'static str) -> Topic {
    Topic { forms, effect, example }
}

#[rustfmt::skip]
pub const TACTICS: &[Topic] = &[
    topic(&["auto", "auto with FACT, …", "auto only FACT, …"], "Close the goal by search. It prefers the facts given, and the hypotheses that steps brought in. With `only` it has no other hypotheses", "auto with @inv1, card_union"),
    topic(&["arith"], "Close the goal from what the hypotheses say of integers", "arith"),
    topic(&["smt"], "Close the goal with a solver's help. It needs `--smt`, and is saved as the steps that the solver led to", "smt"),
    topic(&["assumption"], "Close a goal that is a hypothesis", "assumption"),
    topic(&["intro", "intro x, y, @h"], "Open ∀, ⇒, ⊆ or a negation. Names and labels are optional", "intro x, @member"),
    topic(&["revert x, y"], "Move variables back into the goal", "revert x"),
    topic(&["split", "split FACT as @a, @b"], "Prove the parts of ∧, ⇔, a set equation or `f ∈ A → B` one by one. With a fact, add its parts", "split then try auto"),
    topic(&["have P", "have P as @h by TACTIC"], "Prove P first, and then use it", "have x /: dom(f) as @fresh by auto"),
    topic(&["calc E"], "Close the goal by a chain. Each indented line under it is a link such as `>= 4 * a * b`: one of =, ≤, <, ≥, >, ⊆, ⊂, ⇔ or ⇒, the next term, and `by TACTIC` if it needs one", "calc (a + b) * (a + b)"),
    topic(&["cases P, …", "cases FACT"], "Make a goal for each predicate and one for none of them, or a goal for each side of a fact's ∨", "cases x = 0"),
    topic(&["witness E, …"], "Give values to the variables of ∃. `_` leaves one open", "witness n + 1"),
    topic(&["obtain x, … from FACT"], "Name what a fact says exists", "obtain k from @even as @half"),
    topic(&["inst FACT E, …"], "Add a ∀ fact at these values. `_` leaves one open", "inst @axm5 r~[{y}] as @closed"),
    topic(&["apply FACT"], "Match the goal with a fact's conclusion, and leave its conditions", "apply @inv2"),
    topic(&["rewrite FACT, <- FACT", "rewrite FACT in @h"], "Replace by = or ⇔. `<-` goes from right to left", "rewrite <- @def in @h1"),
    topic(&["unfold", "unfold FORMULA in @h"], "Replace atoms by their definitions: all, one, or membership in one set", "unfold dom(f)"),
    topic(&["simplify", "simplify with FACT, … in @h"], "Rewrite with the library's rules, the hypotheses and the facts given", "simplify with @def"),
    topic(&["ext", "ext x"], "Turn `A = B` into `x ∈ A ⇔ x ∈ B`", "ext x, y"),
    topic(&["contradiction", "contradiction as @h"], "Assume that the goal is false, and prove ⊥", "contradiction as @not"),
    topic(&["let x = E"], "Name a term", "let S = dom(f) \\ {x} as @S"),
    topic(&["clear @a, …"], "Drop hypotheses", "clear @inv3"),
    topic(&["induct n", "induct n from E", "induct n strong", "induct A as x", "induct x using FACT"], "Use induction on an integer or a finite set, where the hypothesis is @ih, or by a fact about all sets", "induct n from 1"),
    topic(&["then"], "`T then U` runs U on each goal that T leaves", "cases x = y then auto"),
    topic(&["else"], "`T else U` runs U if T fails", "assumption else arith"),
    topic(&["try TACTIC"], "Run a tactic, or do nothing if it fails", "split then try auto"),
    topic(&["repeat TACTIC"], "Run a tactic on the goal and those that it leaves, until it fails", "repeat (intro else split)"),
    topic(&["all TACTIC"], "Run a tactic on every open goal", "all try auto"),
    topic(&["skip"], "Do nothing", "arith else skip"),
];
