//! Runs scripts and the prover, and decides each verdict.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use maquette_explorer::Trace;
use maquette_kernel::Theorem;
use maquette_pog::Obligation;
use maquette_provers::Failure;
use maquette_provers::script::{ScriptError, replay};
use maquette_refuter::Counterexample;
use maquette_syntax::Diagnostic;
use rayon::prelude::*;

use crate::cache::Failed;
use crate::cache::keys::{self, Key};
use crate::interruption::Interruption;
use crate::project::{Project, Task};
use crate::refutation::Finding;
use crate::scripts::names;
use crate::wrong_turns::with_wrong_turn;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel checked a proof of the obligation's own sequent.
    Proved,
    /// It rests on an SMT solver's word.
    Trusted,
    /// Evaluation confirmed that every hypothesis is true in the counterexample, and the goal false.
    Refuted {
        counterexample: Counterexample,
    },
    Open {
        reason: String,
    },
}

/// What found a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Means {
    Auto,
    Script,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub verdict: Verdict,
    pub by: Option<Means>,
    /// The proof, if the verdict is `proved`. Its hypotheses are those that it used.
    pub theorem: Option<Theorem>,
    /// Whether the cache spared the search for a proof.
    pub is_cached: bool,
    /// A script that should have proved it, and did not. That fails a run even if `auto` then found a proof.
    pub broken_script: Option<ScriptError>,
    /// A `proof` item that a solver's hints led to. It replays with no solver.
    pub found_script: Option<String>,
    /// For an open obligation, what would refute it if some hypotheses that cannot be evaluated are true.
    pub candidate: Option<Counterexample>,
    /// A run from the initialisation that makes the goal false. The evaluator has replayed it.
    pub trace: Option<Trace>,
    /// How many reachable states were searched in vain for such a run, if any were.
    pub states_searched: Option<usize>,
    pub elapsed: Duration,
    /// Set if the run was stopped before this attempt could end. The verdict is then open.
    pub interruption: Option<Interruption>,
    /// Whether a stored proof was checked, and none sought.
    pub(crate) is_only_verified: bool,
}

impl Outcome {
    pub(crate) fn open(reason: String) -> Self {
        Self {
            verdict: Verdict::Open { reason },
            by: None,
            theorem: None,
            is_cached: false,
            broken_script: None,
            found_script: None,
            candidate: None,
            trace: None,
            states_searched: None,
            elapsed: Duration::ZERO,
            interruption: None,
            is_only_verified: false,
        }
    }

    pub(crate) fn of(verdict: Verdict, theorem: Theorem, means: Means) -> Self {
        let (by, theorem) = (verdict.is_discharged().then_some(means), (verdict == Verdict::Proved).then_some(theorem));
        Self { verdict, by, theorem, ..Self::open(String::new()) }
    }

    /// The counterexample of a refuted obligation, or the candidate of an open one.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        match &self.verdict {
            Verdict::Refuted { counterexample } => Some(counterexample),
            Verdict::Open { .. } => self.candidate.as_ref(),
            Verdict::Proved | Verdict::Trusted => None,
        }
    }

    pub(crate) fn with_counterexample(self, found: Option<Counterexample>) -> Self {
        match found {
            Some(counterexample) if counterexample.is_confirmed() => {
                Self { verdict: Verdict::Refuted { counterexample }, candidate: None, ..self }
            }
            candidate => Self { candidate, ..self },
        }
    }
}

impl Verdict {
    pub fn is_discharged(&self) -> bool {
        matches!(self, Verdict::Proved | Verdict::Trusted)
    }

    /// Its name in reports.
    pub fn as_str(&self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Trusted => "trusted",
            Verdict::Refuted { .. } => "refuted",
            Verdict::Open { .. } => "open",
        }
    }

    /// Why the obligation is open.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Verdict::Proved | Verdict::Trusted | Verdict::Refuted { .. } => None,
            Verdict::Open { reason } => Some(reason),
        }
    }
}

impl Means {
    pub fn as_str(self) -> &'static str {
        match self {
            Means::Auto => "auto",
            Means::Script => "script",
        }
    }
}

impl Project {
    /// One outcome for each task, in their order. `on_done` hears of each as it ends, in any order.
    pub fn prove(&self, tasks: &[Task], on_done: impl Fn(&Task, &Outcome) + Sync) -> Vec<Outcome> {
        let attempt = |task: &Task| {
            let outcome = self.unless_interrupted(|| self.attempt(&task.obligation));
            on_done(task, &outcome);
            outcome
        };
        // Hard obligations come in runs, so any thread may take any one of them.
        self.workers.install(|| tasks.par_iter().with_max_len(1).map(attempt).collect())
    }

    /// Like [`Project::prove`], but each thread takes the first task that is left. `on_done` gets a task's position.
    pub fn prove_in_order(&self, tasks: &[&Task], on_done: impl Fn(usize, Outcome) + Sync) {
        let next = AtomicUsize::new(0);
        let positions = || std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        self.workers.broadcast(|_| {
            for position in positions().take_while(|&position| position < tasks.len() && !self.effort.is_stopped()) {
                on_done(position, self.unless_interrupted(|| self.attempt(&tasks[position].obligation)));
            }
        });
    }

    /// Warnings of proofs whose obligations are gone. The results of a run help to suggest the new names.
    pub fn orphaned_proofs(&self, results: &[(&Task, &Outcome)]) -> Vec<Diagnostic> {
        let open = results.iter().filter(|(_, outcome)| !outcome.verdict.is_discharged());
        let open: HashSet<_> = open.map(|(task, _)| (&*task.obligation.component, &*task.obligation.name)).collect();
        self.scripts()
            .orphans(self.components(), |obligation| open.contains(&(&*obligation.component, &*obligation.name)))
    }

    /// What a theorem shows of an obligation. Nothing else gives the verdicts `proved` and `trusted`.
    pub fn judge(&self, theorem: &Theorem, obligation: &Obligation) -> Verdict {
        let sequent = obligation.sequent();
        if theorem.proves(&sequent) {
            Verdict::Proved
        } else if self.scripts().tactics().consultant().is_some_and(|solver| solver.vouches_for(theorem, &sequent)) {
            Verdict::Trusted
        } else {
            Verdict::Open { reason: "a fault in maquette: the prover proved something else".into() }
        }
    }

    pub(crate) fn attempt(&self, obligation: &Obligation) -> Outcome {
        let start = Instant::now();
        let mut outcome = self.by_scripts(obligation);
        if matches!(outcome.verdict, Verdict::Open { .. }) {
            outcome = outcome.with_counterexample(self.counterexample(obligation));
        }
        let outcome = self.consult_solver(obligation, outcome);
        Outcome { elapsed: start.elapsed(), ..outcome }
    }

    /// By each script that covers it, and then by `auto`.
    fn by_scripts(&self, obligation: &Obligation) -> Outcome {
        let proofs = self.scripts().proofs_for(obligation);
        if proofs.is_empty() {
            return self.by_auto(obligation);
        }
        self.cached(keys::of_scripts(obligation, &proofs, self.scripts().tactics()), obligation, || {
            let mut first_failure = None;
            // One that cannot be read is among the faults of its file.
            let mut scripts = proofs.iter().filter_map(|proof| Some((proof, proof.script.as_ref().ok()?)));
            let found = scripts.find_map(|(proof, script)| {
                let replayed = replay(obligation, script, self.scripts().tactics(), self.effort);
                replayed.map_err(|error| _ = first_failure.get_or_insert((names(proof, obligation), error))).ok()
            });
            let outcome = match found {
                Some(theorem) => Outcome::of(self.judge(&theorem, obligation), theorem, Means::Script),
                None => self.by_auto(obligation),
            };
            match first_failure {
                Some((_, error)) if !outcome.verdict.is_discharged() => {
                    let reason =
                        format!("its script fails at {}: {}", error.diagnostic.place, error.diagnostic.message);
                    Outcome { broken_script: Some(with_wrong_turn(error, obligation)), ..Outcome::open(reason) }
                }
                Some((true, error)) => Outcome { broken_script: Some(with_wrong_turn(error, obligation)), ..outcome },
                // A pattern also covers obligations that came after it was written, so its failure counts only if all
                // else fails.
                _ => outcome,
            }
        })
    }

    pub(crate) fn by_auto(&self, obligation: &Obligation) -> Outcome {
        let lasting = |found: &Result<_, _>| match found {
            _ if self.effort.is_stopped() => None,
            Err(Failure::OutOfSteps) => Some(Failed::OutOfSteps),
            Err(Failure::Stuck) => Some(Failed::FoundNothing),
            _ => None,
        };
        let as_before = |failure: Failure| Outcome { is_cached: true, ..Outcome::open(failure.to_string()) };
        self.cached(keys::of_goal(obligation), obligation, || {
            let tactics = self.scripts().tactics();
            let key = || keys::of_search(obligation, tactics, self.effort);
            match self.cache.unless_failed(key, || self.prove_or_refute(obligation), lasting) {
                Ok(Ok(Finding::Proof(theorem))) => Outcome::of(self.judge(&theorem, obligation), theorem, Means::Auto),
                Ok(Ok(Finding::Counterexample(found))) => Outcome::open(String::new()).with_counterexample(Some(found)),
                Ok(Err(failure)) => Outcome::open(failure.to_string()),
                Err(Failed::OutOfSteps) => as_before(Failure::OutOfSteps),
                Err(Failed::FoundNothing) => as_before(Failure::Stuck),
            }
        })
    }

    fn cached(&self, key: Key, obligation: &Obligation, seek: impl FnOnce() -> Outcome) -> Outcome {
        if let Some((theorem, means)) = self.cache.proof(key, obligation) {
            return Outcome { is_cached: true, ..Outcome::of(self.judge(&theorem, obligation), theorem, means) };
        }
        let outcome = seek();
        // A broken script has to run again, to be reported again.
        if let Outcome { theorem: Some(theorem), by: Some(means), broken_script: None, .. } = &outcome {
            self.cache.keep_proof(key, theorem, *means);
        }
        outcome
    }
}
