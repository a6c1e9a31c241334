//! Asks the prover and the refuter about one obligation.

use std::cell::Cell;

use maquette_evaluator::Model;
use maquette_kernel::Theorem;
use maquette_pog::{Conjecture, Obligation};
use maquette_provers::Effort;
use maquette_provers::script::Tactics;
use maquette_refuter::{Counterexample, Depth, refute_with};
use rayon::prelude::*;

use crate::ledger::{Key, Ledger};

/// So many obligations are tried at once. It is fixed, so that the number of threads has no bearing on the result.
pub(crate) const BATCH: usize = 8;
/// The share of the usual effort, for a first try.
const BRIEF: f64 = 0.25;

/// What each search is taken to cost when it fails, and when it does not. A unit takes about a microsecond.
const BRIEF_PROOF: Price = Price { failure: 15_000, success: 3_000 };
const FULL_PROOF: Price = Price { failure: 1_200_000, success: 100_000 };
const GLANCE: Price = Price { failure: 120_000, success: 20_000 };
const THOROUGH: Price = Price { failure: 2_000_000, success: 500_000 };
/// A search at a greater effort is taken to cost no more, so that sums of work stay in range.
const MOST_PRICED: f64 = 1e6;
/// With this many hypotheses, a search that succeeds costs twice its price.
const MANY_HYPOTHESES: u64 = 40;

struct Price {
    failure: u64,
    success: u64,
}

pub(crate) enum Answer {
    Proved(Theorem),
    /// It starts from a state that the candidates allow.
    Refuted(Model),
    Unknown,
}

#[derive(Clone, Copy)]
pub(crate) struct Court<'a> {
    pub tactics: &'a Tactics,
    /// That with which the obligations will be proved in the end.
    pub effort: Effort,
}

pub(crate) struct Trial<'a> {
    court: Court<'a>,
    obligation: &'a Obligation,
    work: Cell<u64>,
}

impl<'a> Court<'a> {
    pub fn scaled(self, factor: f64) -> Self {
        Self { effort: self.effort.scaled(factor).unwrap_or(self.effort), ..self }
    }

    /// Says whether each is proved, which the ledger then notes, and gives the work that it took.
    pub fn prove_all(self, keys: &[Key], ledger: &mut Ledger, hearing: fn(&Trial) -> Option<Theorem>) -> (bool, u64) {
        // One failure settles it, and the first few usually show it.
        let ((first, rest), mut work) = (keys.split_at(keys.len().min(2)), 0);
        for keys in [first].into_iter().chain(rest.chunks(BATCH)) {
            let prove = |&key: &Key| ledger.posed(key).map_or((None, 0), |posed| self.hear(&posed, hearing));
            let proofs: Vec<_> = keys.par_iter().with_max_len(1).map(prove).collect();
            work += proofs.iter().map(|(_, work)| work).sum::<u64>();
            for (&key, (proof, _)) in keys.iter().zip(proofs) {
                let Some(theorem) = proof else { return (false, work) };
                ledger.note_proof(key, &theorem);
            }
        }
        (true, work)
    }

    /// Gives the work that it took too.
    pub fn hear<T>(self, obligation: &Obligation, hearing: impl FnOnce(&Trial) -> T) -> (T, u64) {
        let trial = Trial { court: self, obligation, work: Cell::new(0) };
        (hearing(&trial), trial.work.get())
    }
}

impl Trial<'_> {
    pub fn brief(&self) -> Answer {
        let refuted =
            || self.counterexample(Depth::Glance).filter(is_sure).map(|it| Answer::Refuted(it.model().clone()));
        self.brief_proof().map(Answer::Proved).or_else(refuted).unwrap_or(Answer::Unknown)
    }

    /// A counterexample may rest on hypotheses that could not be evaluated.
    pub fn thorough(&self) -> Answer {
        let refuted = || self.counterexample(Depth::Thorough).map(|it| Answer::Refuted(it.model().clone()));
        self.full_proof().map(Answer::Proved).or_else(refuted).unwrap_or(Answer::Unknown)
    }

    /// From as few of the conjectures as leave no counterexample in sight, since the others may distract the prover.
    pub fn lean_proof(&self, conjectures: &[&Conjecture]) -> Option<Theorem> {
        let mut kept = conjectures.to_vec();
        for conjecture in conjectures {
            let fewer = Vec::from_iter(kept.iter().copied().filter(|it| !std::ptr::eq(*it, *conjecture)));
            match self.assuming(&fewer, |trial| trial.brief()) {
                Answer::Proved(theorem) => return Some(theorem),
                Answer::Refuted(_) => {}
                Answer::Unknown => kept = fewer,
            }
        }
        (1..conjectures.len()).contains(&kept.len()).then(|| self.assuming(&kept, |trial| trial.full_proof()))?
    }

    fn assuming<T>(&self, conjectures: &[&Conjecture], hearing: impl FnOnce(&Trial) -> T) -> T {
        let (result, work) = self.court.hear(&self.obligation.assuming(conjectures.iter().copied()), hearing);
        self.work.set(self.work.get() + work);
        result
    }

    /// It does not try long where a counterexample is easy to find.
    pub fn proof(&self) -> Option<Theorem> {
        match self.brief() {
            Answer::Proved(theorem) => Some(theorem),
            Answer::Refuted(_) => None,
            Answer::Unknown => self.full_proof(),
        }
    }

    pub fn brief_proof(&self) -> Option<Theorem> {
        let effort = self.court.effort.scaled(BRIEF / self.court.effort.factor().max(1.0))?;
        self.paid(BRIEF_PROOF, self.court.tactics.auto_unless(self.obligation, effort, &|| true).ok())
    }

    pub fn full_proof(&self) -> Option<Theorem> {
        let failure = (FULL_PROOF.failure as f64 * self.court.effort.factor().min(MOST_PRICED)) as u64;
        self.paid(Price { failure, ..FULL_PROOF }, self.court.tactics.auto(self.obligation, self.court.effort).ok())
    }

    fn counterexample(&self, depth: Depth) -> Option<Counterexample> {
        (!self.court.effort.is_stopped()).then_some(())?;
        self.paid(
            if depth == Depth::Glance { GLANCE } else { THOROUGH },
            refute_with(self.obligation, depth, &|_| None),
        )
    }

    fn paid<T>(&self, price: Price, found: Option<T>) -> Option<T> {
        let surcharge = price.success * self.obligation.hypotheses().count() as u64 / MANY_HYPOTHESES;
        let cost = if found.is_some() { price.success + surcharge } else { price.failure + surcharge };
        self.work.set(self.work.get() + cost);
        found
    }
}

fn is_sure(counterexample: &Counterexample) -> bool {
    counterexample.is_confirmed() || counterexample.rests_on_axioms_alone()
}
