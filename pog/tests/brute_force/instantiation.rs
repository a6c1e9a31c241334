//! The theorems and invariants of a generic chain hold at an instance of its constants `a` and `b`.

use fastrand::Rng;
use maquette_pog::Kind;

use crate::refinement::{Refinement, lifted};
use crate::space::{Space, closure, everything, has, members, one_of, set_of, subset};
use crate::system::System;
use crate::trial::{Case, Family, Flaw};

const VALUES: usize = 3;

/// A machine on `x`, with another table for each value of the constant `a`.
fn generic_machine(rng: &mut Rng) -> System {
    let space = Space::integer("a", VALUES).times(&Space::integer("x", VALUES));
    let mut system = System::random(rng, space, "e", 2).without_fairness();
    system.constants = 1;
    system.initial = set_of((0..VALUES).map(|a| a * VALUES + rng.usize(..VALUES)));
    for event in &mut system.events {
        let inputs = VALUES * event.values();
        for (input, next) in event.next.iter_mut().enumerate() {
            *next = set_of(members(*next).map(|to| input / inputs * VALUES + to % VALUES));
        }
    }
    system
}

fn generate(rng: &mut Rng, flaw: Option<Flaw>) -> Option<Case> {
    let pairs = Space::integer("a", VALUES).times(&Space::integer("b", VALUES));
    let allowed = subset(rng, everything(pairs.size()), 0.3) | one_of(rng, everything(pairs.size()));
    let candidates = if flaw == Some(Flaw::UnmetAxiom) { everything(pairs.size()) & !allowed } else { allowed };
    let pair = members(one_of(rng, candidates)).next()?;
    let (a, b) = (pair / VALUES, pair % VALUES);
    let defined = |pair: usize| pair / VALUES + 2 * (pair % VALUES);
    let theorem = set_of(members(allowed).map(defined));
    let claimed = if flaw == Some(Flaw::OwnTheorem) { rng.usize(..7) } else { defined(pair) };

    let above = generic_machine(rng);
    let below = Refinement::random(rng, &above, false, 0.3);
    let reached = |system: &System, pairs| {
        let at_pairs = |&state: &usize| members(pairs).any(|pair| pair / VALUES == system.space.digit(state, 0));
        closure(set_of(members(system.initial).filter(at_pairs)), |state| system.successors(state))
    };
    let (invariant_above, invariant_below) = (reached(&above, allowed), reached(&below.system, allowed));
    let reachable = reached(&below.system, 1 << pair);
    let own = reachable & !if flaw == Some(Flaw::OwnInvariant) { one_of(rng, reachable) } else { 0 };
    let is_safe = reachable & !(lifted(invariant_above) & invariant_below & own) == 0;
    let is_true = is_safe && has(theorem, defined(pair)) && claimed == defined(pair);
    Case::new(flaw, is_true, reachable.count_ones() == 1, || {
        let (constants, values) = match rng.u8(..3) {
            0 => (String::new(), format!("@a {a} @b {b}")),
            // The values are put in at once, so this `b` is not the generic one.
            1 => (format!("constants b\naxioms @other b = {a}\n"), format!("@a b @b {b}")),
            _ => (format!("constants a\naxioms @namesake a = {a}\n"), format!("@b a + {b} − {a}")),
        };
        let variables = below.system.variables();
        // Claims of its own would expose an unmet axiom too, and so hide a rule that misses it.
        let (own_theorem, own_invariant) = match flaw {
            Some(Flaw::UnmetAxiom) => Default::default(),
            _ => (
                format!("axioms theorem @own it_d = {claimed}\n"),
                format!("invariants @own {}\n", variables.predicate(own >> (a * variables.size()))),
            ),
        };
        format!(
            "context generic\nconstants a b d\naxioms\n  @types {}\n  @allowed {}\n  @d d = a + 2 ∗ b\n  theorem @some {}\nend\n\
             {}{}context actual\n{constants}instantiates generic as it with {values}\n{own_theorem}end\n\
             machine instance sees actual\ninstantiates below\n{own_invariant}end\n",
            pairs.typing(),
            pairs.predicate(allowed),
            Space::integer("d", 7).predicate(theorem),
            above.text("above sees generic", Some(invariant_above), ""),
            below.text("below refines above sees generic", &above, Some(invariant_below), ""),
        )
    })
}

#[test]
fn instances_keep_theorems_and_invariants() {
    Family {
        name: "instantiation",
        generate,
        flaws: &[Flaw::UnmetAxiom, Flaw::OwnTheorem, Flaw::OwnInvariant],
        needed: &[Kind::Axiom, Kind::Theorem, Kind::Invariant],
        phrases: &["@other", "@namesake", "actual\ninstantiates generic", "@glue"],
    }
    .run_flattened(40)
    .run(120)
    .run_with_clashes(24);
}
