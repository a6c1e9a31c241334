//! Replays a scenario. It replays if some run fits all that it says and breaks no claim of the machine.

use maquette_pog::CheckedMachine;
use maquette_syntax::{Diagnostic, Place};

use super::Scenario;
use super::following::{Attempt, Follower, Stage};
use super::instances::Setting;
use crate::animation::{Animator, Misread, Obstacle, Reader, Rules};

/// The sizes that are tried for a set that is left out.
const SCALES: [u32; 4] = [2, 3, 1, 4];
/// How many instances, and how many moves for each step, are tried: at first few, since most scenarios need no more.
const BREADTHS: [usize; 2] = [8, 512];
/// For each breadth and scale, how many moves may be tried beyond the first for each step.
const BUDGET: usize = 5_000;

#[non_exhaustive]
pub struct Replay {
    /// `None` if it replays.
    pub halt: Option<Halt>,
    /// If it replays and goes on for ever, the position of the first step that is repeated.
    pub cycle: Option<usize>,
    /// At the end of the run, as far as that got. `None` if there is no instance.
    pub animator: Option<Animator>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Halt {
    /// The number of the step, from 1, and its event. `None` for the sets and constants.
    pub step: Option<(usize, String)>,
    /// In the trace's file.
    pub place: Place,
    pub obstacle: Obstacle,
}

impl Scenario {
    /// It fails only for a formula that is malformed. One that does not fit the machine halts the replay.
    pub fn replay(&self, machine: &CheckedMachine) -> Result<Replay, Diagnostic> {
        let rules = Rules::of(machine);
        let mut reader = Reader::new(&rules.semantics, self.is_from_prob);
        let setting = fitting(Setting::of(self, &mut reader))?;
        let steps = self.steps.iter().map(|line| fitting(self.expectation(line, &mut reader)));
        let steps: Vec<_> = steps.collect::<Result<_, _>>()?;
        let misfit = steps.iter().enumerate().find_map(|(at, step)| Some(self.misfit(Some(at), step.as_ref().err()?)));
        let mut setting = match setting {
            Ok(setting) => setting,
            Err(error) => return Ok(Replay::without_instance(self.misfit(None, &error))),
        };
        setting.members = reader.members;
        let expectations = &Vec::from_iter(steps.into_iter().map_while(Result::ok));
        let unchecked = Vec::new();
        let mut follower =
            Follower { rules: &rules, scenario: self, expectations, budget: 0, is_cut: false, best: None, unchecked };
        let refusal = search(&mut follower, &setting);
        let Follower { best, is_cut, unchecked, .. } = follower;
        let Some(Attempt { instance, taken, stop }) = best else {
            let obstacle = refusal.unwrap_or_else(|| Obstacle::doubtful("no instance was tried"));
            return Ok(Replay::without_instance(self.halt(None, &self.place, obstacle)));
        };
        let halt = stop.map(|stop| {
            let doubt = match stop.stage {
                Stage::Fault => None,
                _ if !stop.obstacle.is_certain => None,
                _ if is_cut => Some("the trace leaves more choices open than were tried".into()),
                _ => setting.loose_set(&instance.model).map(|set| format!("the trace leaves the size of `{set}` open")),
            };
            let obstacle = match doubt {
                Some(doubt) => Obstacle {
                    reason: format!("{}, but {doubt}", stop.obstacle.reason),
                    is_certain: false,
                    ..stop.obstacle
                },
                None => stop.obstacle,
            };
            self.halt(Some(stop.position), &stop.place, obstacle)
        });
        let animator = Animator::after(rules, instance, taken, unchecked);
        let bug =
            || self.halt(None, &self.place, Obstacle::doubtful("the evaluator rejects the run: a bug in maquette"));
        let halt = if animator.is_confirmed() { halt.or(misfit) } else { Some(bug()) };
        let cycle = self.cycle.as_ref().filter(|_| halt.is_none()).map(|(first, _)| *first);
        Ok(Replay { halt, cycle, animator: Some(animator) })
    }

    fn halt(&self, position: Option<usize>, place: &Place, obstacle: Obstacle) -> Halt {
        Halt { step: position.map(|at| (at + 1, self.steps[at].call.event.clone())), place: place.clone(), obstacle }
    }

    fn misfit(&self, position: Option<usize>, error: &Diagnostic) -> Halt {
        let reason = Vec::from_iter([&error.message].into_iter().chain(&error.mend).map(String::as_str)).join("; ");
        self.halt(position, &error.place, Obstacle::certain(reason))
    }
}

impl Replay {
    fn without_instance(halt: Halt) -> Self {
        Self { halt: Some(halt), cycle: None, animator: None }
    }
}

/// The outer error is for what no machine could read.
fn fitting<T>(read: Result<T, Misread>) -> Result<Result<T, Diagnostic>, Diagnostic> {
    match read {
        Ok(value) => Ok(Ok(value)),
        Err(Misread::Misfit(error)) => Ok(Err(error)),
        Err(Misread::Malformed(error)) => Err(error),
    }
}

/// Goes on until a run fits or all has been tried. The result is the first reason for which there was no instance.
fn search(follower: &mut Follower, setting: &Setting) -> Option<Obstacle> {
    let (mut refusal, scales) = (None, if setting.open_sets().next().is_some() { &SCALES[..] } else { &SCALES[..1] });
    for most in BREADTHS {
        let mut tried = Vec::new();
        follower.is_cut = false;
        for &scale in scales {
            let instances = match setting.instances(scale, most) {
                Ok(instances) if tried.contains(&instances.found[0].sizes) => continue,
                Ok(instances) => instances,
                Err(obstacle) => {
                    refusal.get_or_insert(obstacle);
                    continue;
                }
            };
            tried.push(instances.found[0].sizes.clone());
            (follower.is_cut, follower.budget) = (follower.is_cut || instances.is_cut, BUDGET);
            for instance in &instances.found {
                if follower.follow(instance, most) {
                    return None;
                }
                if follower.budget == 0 {
                    follower.is_cut = true;
                    break;
                }
            }
        }
        if !follower.is_cut {
            break;
        }
    }
    refusal
}
