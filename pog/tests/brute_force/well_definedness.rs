//! No reachable state applies a partial operator outside its domain.
//!
//! Each site reads a random formula at every value in `WIDE`. It has `NARROW` where a wrong rule might assume it: later
//! in the list, in the abstraction, in the generic context. In a false case, the formula is defined only on `NARROW`.

use fastrand::Rng;
use maquette_pog::Kind;

use crate::partial::{Partial, VALUES, listed};
use crate::space::{everything, one_of, subset};
use crate::trial::{Case, Family, Flaw};

/// `P(x)` reads the formula at `x` and is true. `ONE(x)` reads it and is 1.
const SITES: &[&str] = &[
    "context axiom constants c axioms @a c ∈ WIDE @f P(c) @b c ∈ NARROW end",
    "context theorems constants c axioms @a c ∈ WIDE theorem @f P(c) end",
    "machine invariant variables x invariants @a x ∈ WIDE @f P(x) @b x ∈ NARROW events
       event INITIALISATION then @x x :∈ WIDE end end",
    "machine after_event variables x invariants @a x ∈ NARROW @f P(x) events
       event INITIALISATION then @x x :∈ NARROW end event e then @x x :∈ WIDE end end",
    "machine guard STATE event e where @f P(x) @g x ∈ NARROW end end",
    "machine guard_theorem STATE event e where theorem @f P(x) @g x ∈ NARROW end end",
    "machine parameter STATE event e any p where @p p ∈ WIDE @f P(p) @g p ∈ NARROW end end",
    "machine assignment STATE event e then @x x ≔ x ∗ ONE(x) end end",
    "machine choice STATE event e then @x x :∈ {x ∗ ONE(x)} end end",
    "machine after_value STATE event e then @x x :∣ x' ∈ WIDE ∧ (P(x')) ∧ x' ∈ NARROW end end",
    "machine start variables x invariants @x x ∈ WIDE events
       event INITIALISATION then @x x :∣ x' ∈ WIDE ∧ (P(x')) end end",
    "machine measured variables x invariants @x x ∈ WIDE variant ONE(x) events
       event INITIALISATION then @x x :∈ WIDE end anticipated event e where @g x ∈ NARROW then @x x ≔ x end end",
    "machine m STATE event e where @g x ∈ NARROW @f P(x) end end
     machine reordered BELOW event e refines e where @f P(x) @g x ∈ NARROW end end",
    "machine m STATE event e where @g x ∈ NARROW @f P(x) end event d end end
     machine merged BELOW event e refines e d where @f P(x) end end",
    "machine m STATE event e where @g x ∈ NARROW then @x x ≔ x ∗ ONE(x) end end
     machine repeated_action BELOW event e refines e then @x x ≔ x ∗ ONE(x) end end",
    "machine m STATE event e where @g x ∈ NARROW end event d end end
     machine extended BELOW event e extends e end event d extends d where @f P(x) end end",
    "machine m STATE event e any p where @p p = 1 end end
     machine witness BELOW event e refines e with @p p = ONE(x) end end",
    "machine m STATE event e any p where @p p ∈ ℤ end end
     machine typing_witness BELOW event e refines e with @p p ∗ ONE(x) ∈ ℤ end end",
    "machine m STATE event e then @x x :∈ WIDE end end
     machine witness_of_variable refines m variables y invariants @y y = x events
       event INITIALISATION with @x' x' = y' then @y y :∈ WIDE end
       event e refines e with @x' x' = y' ∗ ONE(y') then @y y :∈ WIDE end end",
    // The abstract guard would follow from the action's being defined, and that from the abstract guard.
    "machine m STATE event e any p where @p p ∈ ℤ @g p ∈ NARROW ∧ x ∈ NARROW then @x x ≔ x ∗ ONE(x) end end
     machine circular BELOW event e refines e with @p p = x' then @x x ≔ x ∗ ONE(x) end end",
    "machine m STATE end
     machine glue refines m variables y invariants @f P(x) @y y = x @b y ∈ NARROW events
       event INITIALISATION with @x' x' = y' then @y y :∈ WIDE end end",
    "machine m STATE event e where @g x ∈ NARROW end event d end end
     machine including includes m as a b events
       event e synchronises a.e b.d where @f P(b_x) end event d synchronises a.d b.e end end",
    "machine m STATE event e any p where @p p ∈ WIDE end end
     machine included_parameter includes m variables y invariants @y y = 1 events
       event INITIALISATION then @y y ≔ 1 end event e synchronises e then @y y ≔ ONE(p) end end",
    "context g constants c axioms @a c ∈ NARROW @f P(c) end
     context unmet_axiom constants d axioms @d d ∈ WIDE
       instantiates g with @c d end",
    "context g constants c axioms @a c ∈ ℤ end
     context value constants d axioms @d d ∈ WIDE
       instantiates g with @c ONE(d) end",
    "context g constants c e axioms @a c ∈ NARROW @e e = ONE(c) end
     context definition constants d axioms @d d ∈ WIDE
       instantiates g with @c d end",
    // The instance states the definition first, since the axiom before it needs it.
    "context g constants c e axioms @a e ∈ ℤ ∧ c ∈ NARROW @e e = ONE(c) end
     context early_definition constants d axioms @d d ∈ WIDE
       instantiates g with @c d end",
    "context g constants c axioms @a c ∈ NARROW end
     machine m sees g STATE event e where @f P(c) end end
     context actual constants d axioms @d d ∈ WIDE
       instantiates g with @c d end
     machine instance sees actual
       instantiates m end",
    "theory body operator f(n) where n ∈ WIDE is ONE(n) end",
    "theory t operator f(n) where n ∈ NARROW is ONE(n) end
     machine use imports t STATE event e where @f f(x) = 1 end end",
    "machine step_claim STATE event e then @x x :∈ WIDE end property @p step P(x') on e end end",
    "machine target STATE property @p always eventually P(x) end end",
    "machine premise STATE property @p whenever P(x) eventually x ∈ WIDE end end",
    "machine condition STATE property @p any k where @k k ∈ WIDE @f P(k) @n k ∈ NARROW eventually x ∈ WIDE end end",
    "machine via_clause WAITING by e via b = FALSE ∧ (P(x)) end end",
    "machine when_clause WAITING by e when P(x) end end",
    "machine variant_clause WAITING by e variant ONE(x) end end",
    "machine helpful_value WAITING by d(ONE(x)) end end",
];

const ABBREVIATIONS: [(&str, &str); 3] = [
    ("STATE", "variables x invariants @x x ∈ WIDE events event INITIALISATION then @x x :∈ WIDE end"),
    ("BELOW", "refines m variables x events event INITIALISATION extends INITIALISATION end"),
    (
        "WAITING",
        "variables x b invariants @x x ∈ WIDE @b b ∈ BOOL events
           event INITIALISATION then @x x :∈ WIDE @b b ≔ FALSE end
           event e then @b b ≔ TRUE end event d any p where @p p ∈ ℤ then @b b ≔ TRUE end
         weak fairness e weak fairness d(p) property @p eventually b = TRUE",
    ),
];

/// Puts the formula for each `NAME(subject)`.
fn expand(text: &str, name: &str, formula: &str) -> String {
    let mut pieces = text.split(name);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let (subject, rest) = piece[1..].split_once(')').expect("a subject in brackets");
        text + &formula.replace('#', subject) + rest
    })
}

fn generate(rng: &mut Rng, flaw: Option<Flaw>) -> Option<Case> {
    let depth = rng.usize(..3);
    let Partial { text: formula, defined, .. } = Partial::random(rng, depth);
    let narrow = if rng.bool() { defined } else { subset(rng, defined, 0.6) };
    let outside = one_of(rng, everything(VALUES) & !defined);
    let wide = if flaw.is_some() { narrow | outside } else { narrow };
    Case::new(flaw, wide & !defined == 0, outside == 0, || {
        let site = rng.choice(SITES).unwrap().to_string();
        let site = ABBREVIATIONS.iter().fold(site, |text, (short, long)| text.replace(short, long));
        // The first only states a type, for which other obligations are left out.
        let predicate = if rng.bool() { format!("bool({formula}) ∈ BOOL") } else { format!("({formula}) ∨ ⊤") };
        let site = site.replace("WIDE", &listed(wide)).replace("NARROW", &listed(narrow));
        expand(&expand(&site, "P", &predicate), "ONE", &format!("card({{bool({formula})}})"))
    })
    .filter(|_| narrow != 0)
}

#[test]
fn partial_operators_stay_in_their_domains() {
    use Kind::*;
    Family {
        name: "well-definedness",
        generate,
        flaws: &[Flaw::OutsideDomain],
        needed: &[WellDefined, WitnessWellDefined, VariantWellDefined, Guard, Invariant, Axiom],
        phrases: &["÷", "mod", "^", "min(", "max(", "})(", "inter(", "⋂", "∀b", "∃b", "{b", ") ⇒ (", ") ⇔ (", "¬"],
    }
    .run(1200);
}
