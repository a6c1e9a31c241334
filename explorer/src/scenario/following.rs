//! The search for a run that fits a scenario: depth first, through the choices that it leaves open.

use maquette_syntax::Place;
use rustc_hash::FxHashSet;

use super::Scenario;
use super::expectations::Expectation;
use crate::animation::{Choice, Obstacle, Rules};
use crate::instance::Instance;
use crate::run::Move;

pub(super) struct Follower<'a> {
    pub rules: &'a Rules,
    pub scenario: &'a Scenario,
    /// For the steps up to the first that does not fit the machine.
    pub expectations: &'a [Expectation],
    /// How many more moves may be tried beyond the first for each step.
    pub budget: usize,
    /// Whether some run was left untried.
    pub is_cut: bool,
    /// The attempt that got furthest.
    pub best: Option<Attempt>,
    pub unchecked: Vec<String>,
}

pub(super) struct Attempt {
    pub instance: Instance,
    pub taken: Vec<Choice>,
    /// `None` if it meets every expectation.
    pub stop: Option<Stop>,
}

pub(super) struct Stop {
    pub position: usize,
    pub stage: Stage,
    pub place: Place,
    pub obstacle: Obstacle,
}

/// At one step, a later stage is the better explanation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    Taking,
    Checking,
    /// The step breaks a claim of the machine.
    Fault,
}

impl Follower<'_> {
    /// Whether a run fits. It tries up to `most` moves for each step.
    pub fn follow(&mut self, instance: &Instance, most: usize) -> bool {
        let (mut moves, mut untried) = (Vec::<Move>::new(), Vec::<Vec<Choice>>::new());
        let mut seen = FxHashSet::default();
        while let Some(expectation) = self.expectations.get(moves.len()) {
            let (position, here) = (moves.len(), self.rules.after(instance, &moves));
            let place = self.scenario.steps[position].call.place.clone();
            if untried.len() == position {
                untried.push(match here.choices(&expectation.wanted, most) {
                    Ok(choices) => {
                        self.is_cut |= choices.is_cut;
                        choices.found.into_iter().rev().collect()
                    }
                    Err(obstacle) => {
                        self.note(instance, &moves, None, Stop { position, stage: Stage::Taking, place, obstacle });
                        Vec::new()
                    }
                });
            } else if self.budget == 0 {
                self.is_cut |= untried.iter().any(|choices| !choices.is_empty());
                return false;
            } else {
                self.budget -= 1;
            }
            let Some(mut choice) = untried[position].pop() else {
                // Back to the latest step that has another choice.
                let Some(open) = untried.iter().rposition(|choices| !choices.is_empty()) else { return false };
                self.budget = self.budget.saturating_sub(position - open);
                untried.truncate(open + 1);
                moves.truncate(open);
                continue;
            };
            let breach = here.judge(&mut choice, &mut self.unchecked);
            moves.push(choice.step.clone());
            let stop = self.stop(instance, &moves, breach);
            // What follows a state depends on nothing but that state, and the one to which a cycle must return.
            let anchor = self.scenario.cycle.as_ref().and_then(|(first, _)| moves.get(first - 1)?.state.clone());
            if stop.is_some() || !seen.insert((position, choice.step.state.clone(), anchor)) {
                moves.pop();
            }
            stop.into_iter().for_each(|stop| self.note(instance, &moves, Some(&choice), stop));
        }
        self.best = Some(Attempt { instance: instance.clone(), taken: taken(&moves, None), stop: None });
        true
    }

    /// What is wrong with the last move.
    fn stop(&self, instance: &Instance, moves: &[Move], breach: Option<Obstacle>) -> Option<Stop> {
        let (position, last) = (moves.len() - 1, moves.last()?);
        let stop = |stage, place: &Place, obstacle| Stop { position, stage, place: place.clone(), obstacle };
        if let Some(breach) = breach {
            return Some(stop(Stage::Fault, &self.scenario.steps[position].call.place, breach));
        }
        let failed = self.expectations[position].tests.iter().find_map(|(test, place)| {
            let obstacle = test.run(&self.rules.after(instance, moves), &last.choices).err()?;
            Some(stop(Stage::Checking, place, obstacle))
        });
        failed.or_else(|| {
            let (first, place) = self.scenario.cycle.as_ref().filter(|_| moves.len() == self.scenario.steps.len())?;
            let reason = format!("it does not return to the state after step {first}, so the steps cannot repeat");
            (moves[first - 1].state != last.state).then(|| stop(Stage::Checking, place, Obstacle::certain(reason)))
        })
    }

    fn note(&mut self, instance: &Instance, moves: &[Move], last: Option<&Choice>, stop: Stop) {
        self.is_cut |= !stop.obstacle.is_certain;
        let best = self.best.as_ref().and_then(|best| best.stop.as_ref());
        if best.is_none_or(|best| (best.position, best.stage) < (stop.position, stop.stage)) {
            self.best = Some(Attempt { instance: instance.clone(), taken: taken(moves, last), stop: Some(stop) });
        }
    }
}

fn taken(moves: &[Move], last: Option<&Choice>) -> Vec<Choice> {
    moves.iter().map(|step| Choice { step: step.clone(), dead_end: None }).chain(last.cloned()).collect()
}
