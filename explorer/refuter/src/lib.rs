//! Counterexamples to proof obligations.
//!
//! A local search proposes a small finite model. Nothing in it is trusted: the evaluator then decides each hypothesis
//! and the goal, as they stand in the sequent.

mod expressions;
mod instance;
mod predicates;
mod problem;
mod report;
mod sampling;
mod search;
mod spelling;
mod state;
mod values;

use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind};

use maquette_evaluator::Value;
use maquette_kernel::{Name, Sequent};
use maquette_pog::Obligation;

pub use crate::instance::{Request, Solution, satisfy};
use crate::problem::Problem;
pub use crate::report::{Binding, Counterexample, Role};
use crate::search::Guess;
pub use crate::spelling::Spelling;

/// Looks for a counterexample, within a fixed number of steps. The result may be [unconfirmed](Counterexample::is_confirmed).
pub fn refute(obligation: &Obligation) -> Option<Counterexample> {
    refute_subgoal(obligation, &obligation.sequent())
}

/// The same for a sequent that arose in a proof of the obligation.
pub fn refute_subgoal(obligation: &Obligation, sequent: &Sequent) -> Option<Counterexample> {
    attempt(obligation, sequent, None)
}

/// Completes and checks a guess, such as a solver's model. Carriers and identifiers may be left out, and values that
/// do not fit are mended where that is easy.
pub fn confirm(
    obligation: &Obligation,
    sizes: &[(Name, NonZeroU32)],
    values: &[(Name, Value)],
) -> Option<Counterexample> {
    attempt(obligation, &obligation.sequent(), Some(Guess { sizes, values }))
}

fn attempt(obligation: &Obligation, sequent: &Sequent, guess: Option<Guess>) -> Option<Counterexample> {
    let work = || {
        let problem = Problem::new(&obligation.scope, sequent);
        search::run(&problem, guess, |model| {
            Counterexample::check(obligation, sequent, &problem, model).map(|it| (it.clone(), it.is_confirmed()))
        })
    };
    // A fault here costs only this counterexample.
    catch_unwind(AssertUnwindSafe(work)).ok().flatten()
}
