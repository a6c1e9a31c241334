//! Adds candidates until every obligation is proved, theirs included.
//!
//! An obligation that fails has a counterexample, and the cheapest clause that tells its state from all samples becomes
//! a candidate. If there is none, then as far as the vocabulary can tell that state is reachable. The candidate that it
//! breaks must go, and the state joins the samples. If it breaks one of the machine's own obligations, the vocabulary
//! grows, and such states are forgotten.

mod doubts;
mod guesses;
mod refutations;

use maquette_evaluator::Model;
use maquette_explorer::Samples;
use maquette_kernel::{Sequent, Term};
use maquette_pog::{CheckedMachine, Obligation};
use rayon::prelude::*;

use crate::ledger::{Key, Ledger, Standing};
use crate::separation::{Reach, Separator};
use crate::signature::Signature;
use crate::trial::{Answer, BATCH, Court};
use crate::vocabulary::Vocabulary;
use crate::{Goal, Progress, Stage};

const THOROUGH_BATCH: usize = 2;
/// The share of the effort for a candidate's own obligations. One that needs more is best replaced.
const FOR_CANDIDATES: f64 = 0.4;
/// Steps of evaluation, and of separation, to a unit of work.
const EVALUATIONS: u64 = 20;
const SEPARATIONS: u64 = 35;
const WORK_OF_ROUND: u64 = 2000;

struct Level {
    /// Whether its vocabulary has the atoms that are many and seldom needed.
    is_wide: bool,
    reach: Reach,
    /// Of the work that is left when it starts, in hundredths.
    share: u64,
}

const LEVELS: [Level; 3] = [
    Level { is_wide: false, reach: Reach { cost: 39, literals: 4000, work: 40_000_000 }, share: 40 },
    Level { is_wide: true, reach: Reach { cost: 39, literals: 10_000, work: 100_000_000 }, share: 50 },
    Level { is_wide: true, reach: Reach { cost: 51, literals: 20_000, work: 200_000_000 }, share: 100 },
];

pub(crate) struct Strengthener<'a> {
    pub ledger: Ledger<'a>,
    pub samples: Samples,
    pub vocabulary: Vocabulary<'a>,
    signature: &'a Signature,
    separator: Separator<'a>,
    court: Court<'a>,
    level: &'static Level,
    /// The candidates that have been dropped at this level.
    unsupported: Vec<Term>,
    /// Those that the prover could not show to be kept, and no counterexample showed to be broken.
    unprovable: Vec<Term>,
    /// What the long searches have not proved, each with the counterexample that they found.
    failures: Vec<(Sequent, Option<Model>)>,
    /// The work of the prover and the refuter.
    trials: u64,
}

impl<'a> Strengthener<'a> {
    pub fn new(machine: &'a CheckedMachine, signature: &'a Signature, goals: &[Goal], court: Court<'a>) -> Self {
        Self {
            ledger: Ledger::new(machine, goals),
            samples: Samples::of(machine),
            vocabulary: Vocabulary::new(machine.plain(), signature, goals),
            signature,
            separator: Separator::new(signature),
            court,
            level: &LEVELS[0],
            unsupported: Vec::new(),
            unprovable: Vec::new(),
            failures: goals.iter().map(|it| (it.obligation.sequent(), it.counterexample.cloned())).collect(),
            trials: 0,
        }
    }

    fn work(&self) -> u64 {
        self.trials + self.samples.work() / EVALUATIONS + self.separator.work / SEPARATIONS
    }

    /// Afterwards the ledger has only what is proved. It says whether the work ran out.
    pub fn pursue(
        &mut self,
        is_wanted: impl Fn(&Obligation) -> bool,
        most_work: u64,
        on_progress: &dyn Fn(Progress),
    ) -> bool {
        let (end, mut is_cut_short) = (self.work().saturating_add(most_work), false);
        self.ledger.goals.iter_mut().filter(|it| !it.is_proved()).for_each(|it| it.standing = Standing::Stuck);
        for level in &LEVELS {
            self.level = level;
            self.unsupported.clear();
            let stuck = self.ledger.goals.iter_mut().filter(|it| it.standing == Standing::Stuck);
            stuck.filter(|it| is_wanted(&it.obligation)).for_each(|it| it.standing = Standing::Fresh);
            let limit = self.work() + end.saturating_sub(self.work()) / 100 * level.share;
            is_cut_short = loop {
                let established = self.ledger.established();
                self.ledger.keep_helpers(|goal| goal.standing != Standing::Stuck, &established);
                let (candidates, settled) = (self.ledger.candidates.len(), self.ledger.settled());
                on_progress(Progress { stage: Stage::Searching, candidates, settled });
                let is_done = self.ledger.duties().iter().all(|(_, duty)| duty.standing >= Standing::Stuck);
                if is_done || self.work() >= limit || self.court.effort.is_stopped() {
                    break !is_done;
                }
                self.advance();
            };
            self.samples.forget_supposed();
            self.separator.forget_supposed();
        }
        self.ledger.drop_unproved();
        is_cut_short
    }

    /// The long searches wait until the short ones have nothing left to try, since their obligations may yet go.
    fn advance(&mut self) {
        self.trials += WORK_OF_ROUND;
        let mut keys = self.ledger.with_standing(Standing::Fresh);
        let is_thorough = keys.is_empty();
        if is_thorough {
            keys = self.ledger.with_standing(Standing::Doubtful);
            if self.does_without_any(&keys) {
                return;
            }
        }
        keys.truncate(if is_thorough { THOROUGH_BATCH } else { BATCH });
        let posed = Vec::from_iter(keys.iter().filter_map(|&key| Some((key, self.ledger.posed(key)?))));
        let answers = self.answers(&posed, is_thorough);
        for ((key, _), answer) in posed.iter().zip(&answers) {
            if let Answer::Proved(theorem) = answer {
                self.ledger.note_proof(*key, theorem);
            }
        }
        for ((key, obligation), answer) in posed.iter().zip(answers) {
            match answer {
                _ if self.court.effort.is_stopped() || self.ledger.duty(*key).is_none() => {}
                Answer::Proved(_) => {}
                Answer::Refuted(model) => self.rule_out(*key, obligation, &model),
                Answer::Unknown if is_thorough => self.resolve_doubt(*key, obligation),
                Answer::Unknown => self.ledger.mark(*key, Standing::Doubtful),
            }
        }
    }

    fn answers(&mut self, posed: &[(Key, Obligation)], is_thorough: bool) -> Vec<Answer> {
        let (court, failures) = (self.court, &self.failures);
        let answer = |(key, obligation): &(Key, Obligation)| {
            let (sequent, share) = (obligation.sequent(), key.owner.map_or(1.0, |_| FOR_CANDIDATES));
            match failures.iter().find(|(failed, _)| *failed == sequent) {
                Some((_, model)) => (model.clone().map_or(Answer::Unknown, Answer::Refuted), 0),
                None if is_thorough => court.scaled(share).hear(obligation, |trial| trial.thorough()),
                None => court.hear(obligation, |trial| trial.brief()),
            }
        };
        let (answers, work): (_, Vec<u64>) = posed.par_iter().with_max_len(1).map(answer).unzip();
        self.trials += work.iter().sum::<u64>();
        answers
    }

    /// What has failed, what the duty can assume already, and its own candidate.
    fn excluded(&self, key: Key) -> Vec<Term> {
        let known = self.ledger.visible(key).iter().chain(self.ledger.owner(key)).map(|it| it.term());
        known.chain(&self.unsupported).chain(&self.unprovable).cloned().collect()
    }

    /// Drops the duty's candidate, and gives it. One of the machine's own duties is stuck.
    fn give_up(&mut self, key: Key) -> Option<Term> {
        self.ledger.mark(key, Standing::Stuck);
        let term = self.ledger.owner(key)?.term().clone();
        self.ledger.remove(&term);
        Some(term)
    }
}
