//! Infers the invariants that make a machine's obligations provable.
//!
//! Reachable states are sampled. Each obligation that fails gives a state to rule out, and the cheapest clause that does
//! so and holds in all samples becomes a candidate (`strengthening`, `separation`, `vocabulary`). What is proved in the
//! end is cut down (`pruning`) and put in the model's words (`wording`). Nothing here is trusted: the caller adds the
//! invariants to the machine, and proves its obligations as usual.

mod clause;
mod focus;
mod idioms;
mod ledger;
mod pruning;
mod report;
mod separation;
mod signature;
mod strengthening;
mod terms;
mod trial;
mod vocabulary;
mod wording;

use std::fmt;

use maquette_evaluator::Model;
use maquette_pog::{CheckedMachine, Kind, Obligation};
use maquette_provers::Effort;
use maquette_provers::script::Tactics;

use crate::pruning::Pruner;
pub use crate::report::Invariant;
use crate::signature::Signature;
use crate::strengthening::Strengthener;
use crate::trial::Court;

/// At an effort of 1: for the obligations about safety, then for those about deadlock and liveness, and for pruning.
const WORK: [f64; 3] = [80e6, 8e6, 20e6];

/// An obligation of the machine on which the prover has failed.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    obligation: &'a Obligation,
    counterexample: Option<&'a Model>,
}

impl<'a> Goal<'a> {
    /// With what a thorough search for a counterexample found.
    pub fn new(obligation: &'a Obligation, counterexample: Option<&'a Model>) -> Self {
        Self { obligation, counterexample }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inference {
    /// In the order of the text.
    pub invariants: Vec<Invariant>,
    /// For each goal, whether it was proved from them.
    pub is_settled: Vec<bool>,
    /// How many reachable states there were to test candidates against.
    pub samples: usize,
    /// Whether a greater effort would have let the search, or the cutting down, go on.
    pub is_cut_short: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    Sampling,
    Searching,
    Pruning,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    pub stage: Stage,
    pub candidates: usize,
    /// How many of the goals are proved from candidates that are proved themselves.
    pub settled: usize,
}

/// Invariants with which as many of the goals as possible are proved. None gets one of the `taken` labels.
///
/// It runs on the threads of the current pool. The result depends on nothing but the arguments, unless it is stopped.
pub fn infer(
    machine: &CheckedMachine,
    goals: &[Goal],
    taken: &[&str],
    tactics: &Tactics,
    effort: Effort,
    on_progress: &dyn Fn(Progress),
) -> Inference {
    on_progress(Progress { stage: Stage::Sampling, candidates: 0, settled: 0 });
    let (signature, court) = (&Signature::of(machine.plain()), Court { tactics, effort });
    let [for_safety, for_liveness, allowance] = WORK.map(|work| (work * effort.factor()) as u64);
    let mut strengthener = Strengthener::new(machine, signature, goals, court);
    let is_of_liveness = |goal: &Obligation| goal.kind == Kind::Deadlock || goal.temporal_proof().is_some();
    let for_liveness = if goals.iter().all(|it| is_of_liveness(it.obligation)) { for_safety } else { for_liveness };
    let is_cut_short = strengthener.pursue(|it| !is_of_liveness(it), for_safety, on_progress)
        | strengthener.pursue(is_of_liveness, for_liveness, on_progress);
    let Strengthener { ledger, samples, vocabulary, .. } = strengthener;
    on_progress(Progress { stage: Stage::Pruning, candidates: ledger.candidates.len(), settled: ledger.settled() });
    let mut pruner = Pruner { ledger, court, allowance };
    pruner.prune();
    Inference {
        invariants: report::invariants(&pruner.ledger, &vocabulary.quotations, taken, court),
        is_settled: pruner.ledger.goals.iter().map(|it| it.is_proved()).collect(),
        samples: samples.count(),
        is_cut_short: is_cut_short || pruner.allowance == 0,
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.stage {
            Stage::Sampling => write!(f, "sampling reachable states"),
            Stage::Searching => {
                write!(f, "searching: candidates {}, obligations settled {}", self.candidates, self.settled)
            }
            Stage::Pruning => write!(f, "shortening: invariants {}", self.candidates),
        }
    }
}
