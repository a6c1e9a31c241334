//! Counterexamples to proof obligations.
//!
//! Two searches propose models: a local one, which is quick on easy cases, and a translation to SAT, which is complete
//! within its bounds. Nothing in them is trusted: the evaluator then decides each hypothesis and the goal.

mod confirmation;
mod encoding;
mod expressions;
mod instance;
mod predicates;
mod problem;
mod record;
mod report;
mod sampling;
mod search;
mod solver;
mod sources;
mod spelling;
mod state;
mod terms;
mod values;

use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind};

use maquette_evaluator::Value;
use maquette_kernel::{Name, Sequent, Term};
use maquette_pog::Obligation;

pub use crate::confirmation::Prover;
pub use crate::instance::{Request, Solution, satisfy};
use crate::problem::Problem;
pub use crate::report::{Binding, Counterexample, Role};
use crate::search::Guess;
use crate::solver::{Found, Options};
pub use crate::spelling::Spelling;
pub use crate::terms::literal;

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Depth {
    /// Cheap enough to come before a search for a proof.
    Glance,
    Thorough,
}

impl Depth {
    /// For the local search before the solver, for the solver, and for the local search after it.
    fn steps(self) -> [usize; 3] {
        match self {
            Depth::Glance => [60_000, 300_000, 0],
            Depth::Thorough => [60_000, 3_000_000, 2_000_000],
        }
    }
}

/// Looks for a counterexample, within a fixed number of steps. The result may be [unconfirmed](Counterexample::is_confirmed).
pub fn refute(obligation: &Obligation) -> Option<Counterexample> {
    refute_subgoal(obligation, &obligation.sequent())
}

/// The same for a sequent that arose in a proof of the obligation.
pub fn refute_subgoal(obligation: &Obligation, sequent: &Sequent) -> Option<Counterexample> {
    attempt(obligation, sequent, Depth::Thorough, &|_| None, &|| false)
}

/// Whether a [glance](Depth::Glance) finds a confirmed counterexample to such a sequent.
pub fn is_plainly_false(obligation: &Obligation, sequent: &Sequent) -> bool {
    attempt(obligation, sequent, Depth::Glance, &|_| None, &|| false).is_some_and(|found| found.is_confirmed())
}

/// Like [`refute`]. A hypothesis that cannot be evaluated is confirmed if the prover shows it to hold at the values found.
pub fn refute_with(obligation: &Obligation, depth: Depth, prover: Prover) -> Option<Counterexample> {
    refute_unless(obligation, depth, prover, &|| false)
}

/// Like [`refute_with`]. Between its rounds it asks whether to give up.
pub fn refute_unless(
    obligation: &Obligation,
    depth: Depth,
    prover: Prover,
    is_stopped: &dyn Fn() -> bool,
) -> Option<Counterexample> {
    attempt(obligation, &obligation.sequent(), depth, prover, is_stopped)
}

/// Checks a [record](Counterexample::record) as if a search had just found it. `None` unless it is confirmed.
pub fn recall(obligation: &Obligation, record: &Term, prover: Prover) -> Option<Counterexample> {
    contained(|| {
        let (sequent, model) = (obligation.sequent(), record::read(record)?);
        let found = Found { model, skipped: Vec::new(), independent: Vec::new() };
        Counterexample::check(obligation, &sequent, &Problem::of(obligation, &sequent), &found, prover)
    })
    .filter(Counterexample::is_confirmed)
}

/// Completes and checks a guess, such as a solver's model. Carriers and identifiers may be left out, and values that
/// do not fit are mended where that is easy.
pub fn confirm(
    obligation: &Obligation,
    sizes: &[(Name, NonZeroU32)],
    values: &[(Name, Value)],
) -> Option<Counterexample> {
    contained(|| {
        let sequent = obligation.sequent();
        let problem = Problem::of(obligation, &sequent);
        search_locally(
            obligation,
            &sequent,
            &problem,
            Some(Guess { sizes, values }),
            (Depth::Thorough.steps()[2], &|| false),
        )
    })
}

fn attempt(
    obligation: &Obligation,
    sequent: &Sequent,
    depth: Depth,
    prover: Prover,
    is_stopped: &dyn Fn() -> bool,
) -> Option<Counterexample> {
    contained(|| {
        let (problem, [before, steps, after]) = (Problem::of(obligation, sequent), depth.steps());
        let locally = |steps| search_locally(obligation, sequent, &problem, None, (steps, is_stopped));
        let by_solver = || {
            let found = solver::solve(&problem, Options { steps, sizes: &[], scale: 0, depth, is_stopped })?;
            Counterexample::check(obligation, sequent, &problem, &found, prover)
        };
        let searches: [&dyn Fn() -> _; 3] = [&|| locally(before), &by_solver, &|| locally(after)];
        let mut candidates = Vec::new();
        for found in searches.into_iter().take_while(|_| !is_stopped()).filter_map(|search| search()) {
            if found.is_confirmed() {
                return Some(found);
            }
            candidates.push(found);
        }
        candidates.into_iter().min_by_key(|it| (!it.rests_on_axioms_alone(), it.unconfirmed.len()))
    })
}

fn search_locally(
    obligation: &Obligation,
    sequent: &Sequent,
    problem: &Problem,
    guess: Option<Guess>,
    (steps, is_stopped): (usize, &dyn Fn() -> bool),
) -> Option<Counterexample> {
    search::run(problem, guess, steps, is_stopped, |model| {
        let found = Found { model: model.clone(), skipped: Vec::new(), independent: Vec::new() };
        Counterexample::check(obligation, sequent, problem, &found, &|_| None).map(|it| (it.clone(), it.is_confirmed()))
    })
}

/// A fault in a search costs only its result.
fn contained<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok().flatten()
}
