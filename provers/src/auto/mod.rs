//! The automatic tactic: a schedule of searches, from a quick one on a few hypotheses to long ones on all.

mod definitions;
pub(crate) mod enumerations;
mod induction;
pub(crate) mod relevance;
mod schedule;
mod splitting;

use std::panic::{AssertUnwindSafe, catch_unwind};

use maquette_kernel::{Op, Sequent, Term, Theorem};
use maquette_pog::{Obligation, Origin};

use self::schedule::Schedule;
use crate::budget::{Budget, Effort};
use crate::failure::Failure;
use crate::library::{self, Lemmas};

/// A sequent, with what is known of which hypotheses matter.
#[derive(Clone)]
pub(crate) struct Problem {
    pub(crate) premises: Vec<Premise>,
    pub(crate) goal: Term,
}

#[derive(Clone)]
pub(crate) struct Premise {
    pub(crate) term: Term,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Likely to be needed: the invariant that is to be preserved, or what a script supplied.
    Chosen,
    /// A guard, or the like.
    Local,
    /// An axiom or an invariant.
    Background,
    /// The well-definedness condition of a hypothesis.
    Condition,
}

impl Problem {
    pub(crate) fn of(obligation: &Obligation) -> Self {
        let listed = obligation.hypotheses().map(|hypothesis| match hypothesis.origin {
            _ if obligation.preserves(hypothesis) => (&hypothesis.term, Role::Chosen),
            Origin::Axiom | Origin::Invariant => (&hypothesis.term, Role::Background),
            _ => (&hypothesis.term, Role::Local),
        });
        let conditions = obligation.hypotheses().map(|hypothesis| (hypothesis.well_defined(), Role::Condition));
        let all = listed.chain(conditions).chain([(obligation.goal_well_defined(), Role::Local)]);
        let premises =
            all.filter(|(term, _)| term.op() != Some(Op::Top)).map(|(term, role)| Premise { term: term.clone(), role });
        Self { premises: premises.collect(), goal: obligation.goal.clone() }
    }
}

/// Proves an obligation with no help. A panic in the search is caught, and costs only this obligation.
pub fn auto(obligation: &Obligation, effort: Effort) -> Result<Theorem, Failure> {
    contain_panic(|| prove(&Problem::of(obligation), library::lemmas(), &mut Budget::new(effort)))
}

/// Like [`auto`], for a sequent that is no obligation's.
pub fn auto_sequent(sequent: &Sequent, effort: Effort) -> Result<Theorem, Failure> {
    let premises = sequent.hypotheses.iter().map(|term| Premise { term: term.clone(), role: Role::Background });
    let problem = Problem { premises: premises.collect(), goal: sequent.goal.clone() };
    contain_panic(|| prove(&problem, library::lemmas(), &mut Budget::new(effort)))
}

pub(crate) fn contain_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message =
            payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref::<&str>().copied());
        Err(Failure::Crashed(message.unwrap_or("no message").to_owned()))
    })
}

/// The theorem has the problem's goal, and assumes only premises of the problem.
pub(crate) fn prove(problem: &Problem, lemmas: Lemmas, budget: &mut Budget) -> Result<Theorem, Failure> {
    prove_unless(problem, lemmas, budget, &|| false)
}

/// After the short searches it asks whether the goal is hopeless, and if so ends as interrupted.
pub(crate) fn prove_unless(
    problem: &Problem,
    lemmas: Lemmas,
    budget: &mut Budget,
    is_hopeless: &dyn Fn() -> bool,
) -> Result<Theorem, Failure> {
    Schedule::new(lemmas, budget, is_hopeless).prove(problem)
}
