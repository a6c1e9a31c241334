//! The model checker: searches instances of a machine for a reachable fault.

use std::sync::atomic::{AtomicBool, Ordering};

use maquette_kernel::Term;
use maquette_pog::CheckedMachine;

use crate::diagnosis;
use crate::dot;
use crate::fault::{Clause, Fault, Role};
use crate::instance::{Instance, NoInstance, Wishes};
use crate::properties::Liveness;
use crate::run::Run;
use crate::search::{Bounds, Duty, Finding, Graph, Program, Search, Walker};
use crate::semantics::{Claim, START, Semantics, Stopping};
use crate::trace::Named;

/// About how many members the open sets have, in one instance after another.
const SCALES: [u32; 3] = [1, 2, 3];
/// For one instance at an effort of 1: about a second.
const WORK: f64 = 60e6;
/// Of that, for random walks if the search by breadth does not end.
const SHARE_OF_WALKS: f64 = 0.25;
const BOUNDS: Bounds = Bounds { steps: 2_000_000, breadth: 1000, hints: Vec::new() };
const NO_BOUNDS: Bounds = Bounds { steps: 500_000_000, breadth: u64::MAX, hints: Vec::new() };

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub wishes: Wishes,
    /// Whether to take every solution of the axioms, with no budget.
    pub exhausts: bool,
    /// It scales the budget.
    pub effort: f64,
    /// For the machine, and then for each abstraction. If it is empty, deadlocks are not sought.
    pub stopping: Vec<Stopping>,
    /// Whether a deadlock is a fault, or is only reported.
    pub requires_no_deadlock: bool,
    /// For the states, in bytes.
    pub memory: usize,
    /// The graph is drawn if it has no more states than this.
    pub most_drawn: usize,
    pub stop: Option<&'static AtomicBool>,
}

/// The search of one instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exploration {
    pub sets: Named,
    /// Without those that take every value that the axioms allow.
    pub constants: Named,
    pub states: usize,
    pub transitions: u64,
    pub fault: Option<Fault>,
    /// The first, if deadlocks are only reported.
    pub deadlock: Option<Fault>,
    /// Why states may have been left out. If there is no reason and no fault, the search is complete.
    pub limits: Vec<Limit>,
    pub idle_events: Vec<String>,
    /// What could not be decided in some state.
    pub undecided: Vec<Clause>,
    /// Axioms that could not be evaluated, and were assumed.
    pub assumed: Vec<Term>,
    /// The states and transitions in Graphviz's language.
    pub drawing: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    Budget,
    Memory,
    Interrupted,
    /// Not all choices of this event were tried, or it has a value that cannot be listed.
    Choices(String),
    /// Not all solutions of the axioms could be listed.
    Constants,
    /// The evaluator did not confirm a fault that the search found. That is a fault in maquette.
    Unconfirmed,
}

impl Default for Settings {
    fn default() -> Self {
        let (wishes, stopping) = Default::default();
        Self {
            wishes,
            exhausts: false,
            effort: 1.0,
            stopping,
            requires_no_deadlock: true,
            memory: 4 << 30,
            most_drawn: 0,
            stop: None,
        }
    }
}

/// One exploration for each instance, from the smallest, up to the first that has a fault. It uses the threads of the
/// current pool, and tells `on_progress` how many states it has reached and expanded.
pub fn explore(
    machine: &CheckedMachine,
    settings: &Settings,
    on_progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<Exploration>, NoInstance> {
    let semantics = &Semantics::of(machine);
    if settings.exhausts {
        let (instance, are_all) = Instance::every(semantics, &settings.wishes)?;
        let mut exploration = search(semantics, &instance, settings, on_progress);
        exploration.limits.extend((!are_all).then_some(Limit::Constants));
        return Ok(vec![exploration]);
    }
    let (mut tried, mut explorations, mut failure) =
        (Vec::<Instance>::new(), Vec::<Exploration>::new(), NoInstance::NotFound);
    for scale in SCALES.map(Some).into_iter().chain([None]) {
        if explorations.last().is_some_and(|last| last.fault.is_some() || last.limits.contains(&Limit::Interrupted)) {
            break;
        }
        let filled = || tried.last().and_then(|last| last.filled(semantics, &settings.wishes)).ok_or(failure.clone());
        match scale.map_or_else(filled, |scale| Instance::one(semantics, &settings.wishes, scale)) {
            Ok(instance) if tried.iter().any(|it| it.model == instance.model) => {}
            Ok(instance) => {
                explorations.push(search(semantics, &instance, settings, on_progress));
                tried.push(instance);
            }
            Err(error) => failure = error,
        }
    }
    if explorations.is_empty() { Err(failure) } else { Ok(explorations) }
}

fn claims(semantics: &Semantics, settings: &Settings) -> Vec<(Claim, Duty)> {
    let of_states = semantics.state_claims().into_iter().chain(semantics.event_claims()).map(|it| (it, Duty::Fence));
    let of_steps = (START + 1..semantics.transitions.len()).flat_map(|event| semantics.step_claims(event));
    let deadlock = (!settings.stopping.is_empty()).then(|| (semantics.deadlock_claim(&settings.stopping), Duty::Rest));
    of_states.chain(of_steps.map(|it| (it, Duty::Step))).chain(deadlock).collect()
}

fn search(
    semantics: &Semantics,
    instance: &Instance,
    settings: &Settings,
    on_progress: &dyn Fn(usize, usize),
) -> Exploration {
    let mut claims = claims(semantics, settings);
    let properties = Liveness::of(semantics, |_| true, &mut claims);
    let program = &Program::new(semantics, instance, claims, &if settings.exhausts { NO_BOUNDS } else { BOUNDS });
    let (mut search, mut outcome) = (Search::shared(program), Outcome::default());
    search.is_wanted = program.claims.iter().map(|(it, _)| it.clause.role != Role::Assumption).chain([true]).collect();
    let is_stopped = || settings.stop.is_some_and(|flag| flag.load(Ordering::Relaxed));
    let budget = |share: f64| (WORK * settings.effort * share) as u64;
    while !search.is_finished() && outcome.goes_on() {
        for (state, finding) in search.advance() {
            if outcome.fault.is_none() && search.is_wanted[finding.found.position(program)] {
                let run = search.run_to(state);
                outcome.note(program, settings, (run, finding), &mut search.is_wanted);
            }
        }
        on_progress(search.states(), search.expanded());
        let is_spent = !settings.exhausts && search.work() > budget(1.0 - SHARE_OF_WALKS);
        let limits = [
            (is_stopped(), Limit::Interrupted),
            (search.memory() > settings.memory, Limit::Memory),
            (is_spent, Limit::Budget),
        ];
        outcome.limits.extend(limits.into_iter().filter(|it| it.0 && !search.is_finished()).map(|it| it.1).take(1));
    }
    if outcome.fault.is_none() && !properties.is_empty() && outcome.limits.iter().all(|it| *it == Limit::Budget) {
        let graph = Graph::of(&search);
        outcome.fault =
            properties.iter().take_while(|_| !is_stopped()).find_map(|it| it.fault(program, &search, &graph));
        outcome.limits.extend(is_stopped().then_some(Limit::Interrupted));
    }
    let (mut tally, mut walker) = (search.tally(), Walker::new(program, 0));
    while outcome.limits == [Limit::Budget]
        && outcome.fault.is_none()
        && walker.tally().work < budget(SHARE_OF_WALKS)
        && !is_stopped()
    {
        if let Some((run, finding)) = walker.walk(&search.is_wanted, budget(SHARE_OF_WALKS)) {
            outcome.note(program, settings, (Some(run), finding), &mut search.is_wanted);
        }
    }
    let transitions = tally.transitions;
    tally.add(walker.tally());
    let events = |marks: &[bool], wanted: bool| {
        let marked = semantics.transitions.iter().zip(marks).filter(|(_, mark)| **mark == wanted);
        Vec::from_iter(marked.map(|(transition, _)| transition.event.name.to_string()))
    };
    outcome.limits.extend(events(&tally.cut, true).into_iter().map(Limit::Choices));
    let mut undecided = Vec::from_iter(
        program.claims.iter().zip(&tally.undecided).filter(|it| *it.1).map(|((it, _), _)| (*it.clause).clone()),
    );
    undecided.dedup_by(|a, b| (&a.label, &a.component, a.role) == (&b.label, &b.component, b.role));
    let start = Run { semantics, instance: instance.clone(), moves: Vec::new() };
    let (trace, Outcome { fault, deadlock, limits }) = (start.trace(), outcome);
    Exploration {
        sets: trace.sets,
        constants: trace.constants,
        states: search.states(),
        transitions,
        fault,
        deadlock,
        limits,
        idle_events: events(&tally.occurred, false),
        undecided,
        assumed: instance.unchecked.clone(),
        drawing: (search.states() <= settings.most_drawn).then(|| dot::drawing(&start, &search)),
    }
}

#[derive(Default)]
struct Outcome {
    fault: Option<Fault>,
    deadlock: Option<Fault>,
    limits: Vec<Limit>,
}

impl Outcome {
    fn goes_on(&self) -> bool {
        self.fault.is_none() && self.limits.iter().all(|limit| *limit == Limit::Unconfirmed)
    }

    fn note(
        &mut self,
        program: &Program,
        settings: &Settings,
        (run, finding): (Option<Run>, Finding),
        is_wanted: &mut [bool],
    ) {
        is_wanted[finding.found.position(program)] = false;
        match run.and_then(|run| diagnosis::fault(program, run, finding)) {
            Some(fault) if fault.clause.role == Role::Deadlock && !settings.requires_no_deadlock => {
                self.deadlock = Some(fault)
            }
            Some(fault) => self.fault = Some(fault),
            None if self.limits.contains(&Limit::Unconfirmed) => {}
            None => self.limits.push(Limit::Unconfirmed),
        }
    }
}
