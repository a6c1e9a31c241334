//! Where a broken script went astray, which is often well before the step that fails.

use maquette_pog::Obligation;
use maquette_provers::script::ScriptError;
use maquette_refuter::is_plainly_false;
use maquette_syntax::{Notation, print_term};

/// If the script ended at a false goal, points to the first step that led to one.
pub(crate) fn with_wrong_turn(mut error: ScriptError, obligation: &Obligation) -> ScriptError {
    let first = error.trail.iter().rev().take_while(|(_, goal)| is_plainly_false(obligation, &goal.sequent())).last();
    // No step is to blame for a false obligation.
    if let Some((step, goal)) = first.filter(|_| !is_plainly_false(obligation, &obligation.sequent())) {
        let claim = print_term(goal.claim(), Notation::Unicode);
        let message = format!("from here on the goal is false: this step leaves ⊢ {claim}");
        error.diagnostic = error.diagnostic.with_related(step, message);
    }
    error
}
