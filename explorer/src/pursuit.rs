//! Traces to obligations that fail.
//!
//! An obligation's goal is false after a run if, in the run's last state, some parameters and after-values make its
//! other hypotheses true and the goal false. All failures of a machine are watched for in one search, which is tried in
//! a few instances: those of their counterexamples, and small ones.

use std::sync::Arc;

use maquette_evaluator::{Model, Valuation, Value};
use maquette_kernel::build::not;
use maquette_kernel::{Declaration, Term};
use maquette_pog::model::Statement;
use maquette_pog::{CheckedMachine, Kind, Obligation, Origin};

use crate::diagnosis::{self, attempt};
use crate::fault::{Clause, Role};
use crate::instance::{Instance, Values, Wishes};
use crate::properties::Liveness;
use crate::run::{Move, Run};
use crate::search::{Bounds, Duty, Finding, Found, Graph, Program, Search, Walker};
use crate::semantics::{Claim, Purpose, START, Semantics};
use crate::trace::Trace;

/// For each instance, at an effort of 1.
const WORK: f64 = 3.2e6;
const SCALES: [u32; 4] = [2, 3, 1, 4];
/// At this one, a dense instance is tried too.
const FILLED_SCALE: u32 = 3;
const MOST_COUNTEREXAMPLES: usize = 3;
/// Axioms that defeat the solver at this many scales are not tried at others.
const MOST_MISSES: usize = 2;
const MOST_HINTS: usize = 4;
const BOUNDS: Bounds = Bounds { steps: 50_000, breadth: 12, hints: Vec::new() };
/// After this many findings that lead to no trace, a claim is given up in that instance.
const MOST_REJECTIONS: usize = 5;

#[derive(Clone, Copy)]
pub struct Failure<'a> {
    obligation: &'a Obligation,
    counterexample: Option<&'a Model>,
}

impl<'a> Failure<'a> {
    /// The counterexample must satisfy the axioms.
    pub fn new(obligation: &'a Obligation, counterexample: Option<&'a Model>) -> Self {
        Self { obligation, counterexample }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pursuit {
    /// For each failure. For a step in the proof of a temporal property, it is a behaviour that breaks the property.
    pub traces: Vec<Option<Trace>>,
    /// How many reachable states were tested, in all instances.
    pub states: usize,
}

struct Pursuer<'a> {
    semantics: &'a Semantics,
    failures: &'a [Failure<'a>],
    is_stopped: &'a dyn Fn() -> bool,
    found: Pursuit,
}

/// The result depends on nothing but the arguments, unless it is stopped.
pub fn pursue(machine: &CheckedMachine, failures: &[Failure], effort: f64, is_stopped: &dyn Fn() -> bool) -> Pursuit {
    let semantics = &Semantics::of(machine);
    let mut pursuer =
        Pursuer { semantics, failures, is_stopped, found: Pursuit { traces: vec![None; failures.len()], states: 0 } };
    let (mut tried, mut counterexamples) = (Vec::new(), 0..MOST_COUNTEREXAMPLES);
    let share = (WORK * effort) as u64;
    let mut search = |pursuer: &mut Pursuer, instance: Instance| {
        let is_new = !tried.contains(&instance.model);
        if is_new {
            pursuer.search(&instance, share);
            tried.push(instance.model);
        }
        is_new
    };
    for (position, failure) in failures.iter().enumerate() {
        let model = failure
            .counterexample
            .filter(|_| pursuer.found.traces[position].is_none() && !counterexamples.is_empty() && !is_stopped());
        if model
            .and_then(|model| Instance::of_model(semantics, model))
            .is_some_and(|instance| search(&mut pursuer, instance))
        {
            counterexamples.next();
        }
    }
    let mut missed = Vec::new();
    for scale in SCALES {
        if pursuer.found.traces.iter().all(Option::is_some) || missed.len() == MOST_MISSES || is_stopped() {
            break;
        }
        let Some(instance) =
            Instance::one(semantics, &Wishes::default(), scale).ok().filter(|it| meets_axioms(it, failures))
        else {
            missed.push(scale);
            continue;
        };
        search(&mut pursuer, instance.clone());
        if scale == FILLED_SCALE && pursuer.found.traces.contains(&None) {
            let filled = instance.filled(semantics, &Wishes::default()).filter(|it| meets_axioms(it, failures));
            filled.map(|filled| search(&mut pursuer, filled));
        }
    }
    pursuer.found
}

/// An axiom that cannot be evaluated still holds if a counterexample has the same values for all that it depends on.
fn meets_axioms(instance: &Instance, failures: &[Failure]) -> bool {
    let agrees = |model: &Model, axiom: &Term| {
        let is_same = |it: &Declaration| model.valuation(it.name, it.ty) == instance.model.valuation(it.name, it.ty);
        let is_listed = |it: &Declaration| matches!(model.valuation(it.name, it.ty), Some(Valuation::Listed(_)));
        instance.sizes.iter().all(|(set, size)| model.size(*set) == Ok(size.get()))
            && axiom.free_variables().iter().all(|it| is_listed(it) && is_same(it))
    };
    instance
        .unchecked
        .iter()
        .all(|axiom| failures.iter().filter_map(|it| it.counterexample).any(|model| agrees(model, axiom)))
}

impl Pursuer<'_> {
    fn untraced(&self) -> impl Iterator<Item = (usize, &Obligation)> {
        self.failures
            .iter()
            .map(|it| it.obligation)
            .enumerate()
            .filter(|(position, _)| self.found.traces[*position].is_none())
    }

    fn is_wanted(&self, label: &Arc<str>) -> bool {
        self.untraced().any(|(_, obligation)| obligation.temporal_proof() == Some(label))
    }

    /// Each claim with the failure that it stands for. One with an event may assume all invariants, so it comes after.
    fn claims(&self) -> Vec<(Option<usize>, (Claim, Duty))> {
        let plain = self.untraced().filter(|(_, obligation)| obligation.temporal_proof().is_none());
        let watched = plain.map(|(position, obligation)| (Some(position), (self.claim(obligation), Duty::Watch)));
        let (of_events, mut claims): (Vec<_>, Vec<_>) = watched.partition(|(_, (claim, _))| claim.event.is_some());
        let fences = self.semantics.state_claims().into_iter().filter(|claim| claim.clause.role != Role::Variant);
        claims.extend(fences.map(|claim| (None, (claim, Duty::Fence))).chain(of_events));
        let of_steps =
            (START + 1..self.semantics.transitions.len()).flat_map(|event| self.semantics.step_claims(event));
        let of_steps =
            of_steps.filter(|claim| claim.clause.role == Role::Property && self.is_wanted(&claim.clause.label));
        claims.extend(of_steps.map(|claim| (None, (claim, Duty::Step))));
        claims
    }

    fn claim(&self, obligation: &Obligation) -> Claim {
        let event = obligation.event().and_then(|event| self.semantics.transition(event));
        let is_given = |origin| origin == Origin::Axiom || origin == Origin::Invariant && event.is_some();
        let open =
            obligation.hypotheses().filter(|it| !is_given(it.origin) && !it.is_theorem()).map(|it| it.term.clone());
        let (invariants, others): (Vec<_>, Vec<_>) = open.partition(|_| event.is_none());
        let breach = [others, vec![not(&obligation.goal)], invariants].concat();
        let (component, label, place) =
            (obligation.component.clone(), obligation.name.as_str().into(), obligation.place.clone());
        let clause = Clause { role: Role::Theorem, component, label, formula: obligation.goal.clone(), place };
        Claim {
            clause: clause.into(),
            is_of_definedness: false,
            event,
            unknowns: self.semantics.unknowns_in(&breach),
            breach,
        }
    }

    /// The integers in the counterexamples, which a choice without end is likely to need.
    fn hints(&self) -> Vec<i64> {
        let mut hints = Vec::new();
        for (position, obligation) in self.untraced() {
            let values = obligation
                .scope
                .identifiers
                .iter()
                .filter_map(|it| self.failures[position].counterexample?.valuation(it.name, it.ty));
            for value in values {
                if let Valuation::Listed(Value::Integer(number)) = value {
                    hints.extend(i64::try_from(number).ok().filter(|it| !(-1..=2).contains(it) && !hints.contains(it)));
                }
            }
        }
        hints.truncate(MOST_HINTS);
        hints
    }

    fn search(&mut self, instance: &Instance, work: u64) {
        let (failures, mut claims): (Vec<_>, Vec<_>) = self.claims().into_iter().unzip();
        let properties = Liveness::of(self.semantics, |it: &Statement| self.is_wanted(&it.label), &mut claims);
        let program = &Program::new(self.semantics, instance, claims, &Bounds { hints: self.hints(), ..BOUNDS });
        let mut search = Search::alone(program);
        search.is_wanted =
            program.claims.iter().map(|(_, duty)| matches!(duty, Duty::Watch | Duty::Step)).chain([false]).collect();
        let mut chase = Chase { program, failures, rejections: vec![0; program.claims.len()] };
        let is_stopped = self.is_stopped;
        let goes_on = |is_wanted: &[bool]| is_wanted.contains(&true) && !is_stopped();
        while !search.is_finished()
            && search.work() < work / 2
            && (goes_on(&search.is_wanted) || !properties.is_empty())
        {
            for (state, finding) in search.advance() {
                if search.is_wanted[finding.found.position(program)] {
                    let run = search.run_to(state);
                    chase.note(self, (run, finding), &mut search.is_wanted);
                }
            }
        }
        self.found.states += search.expanded();
        if !properties.is_empty() {
            let graph = Graph::of(&search);
            properties
                .iter()
                .filter_map(|it| it.fault(program, &search, &graph))
                .for_each(|it| self.break_property(&it.clause.label, &it.trace));
        }
        let mut walker = Walker::new(program, 0);
        while !search.is_finished() && walker.tally().work < work / 2 && goes_on(&search.is_wanted) {
            if let Some((run, finding)) = walker.walk(&search.is_wanted, work / 2) {
                chase.note(self, (Some(run), finding), &mut search.is_wanted);
            }
        }
    }

    fn break_property(&mut self, label: &Arc<str>, trace: &Trace) {
        for (failure, found) in self.failures.iter().zip(&mut self.found.traces) {
            if failure.obligation.temporal_proof() == Some(label) {
                found.get_or_insert_with(|| trace.clone());
            }
        }
    }
}

/// The search of one instance.
struct Chase<'p> {
    program: &'p Program<'p>,
    /// For each claim.
    failures: Vec<Option<usize>>,
    rejections: Vec<usize>,
}

impl Chase<'_> {
    fn note(&mut self, pursuer: &mut Pursuer, (run, finding): (Option<Run>, Finding), is_wanted: &mut [bool]) {
        let Found::Claim(claim) = finding.found else { return };
        let is_traced = match self.failures[claim] {
            Some(failure) => {
                let trace = run.and_then(|run| {
                    ending(run, pursuer.failures[failure].obligation, &self.program.claims[claim].0, finding)
                });
                pursuer.found.traces[failure] = trace;
                pursuer.found.traces[failure].is_some()
            }
            None => {
                let fault = run.and_then(|run| diagnosis::fault(self.program, run, finding));
                fault.map(|fault| pursuer.break_property(&fault.clause.label, &fault.trace)).is_some()
            }
        };
        self.rejections[claim] += 1;
        is_wanted[claim] = !is_traced && self.rejections[claim] < MOST_REJECTIONS;
    }
}

/// The trace of a run, with the obligation's event as its last step.
fn ending(mut run: Run, obligation: &Obligation, claim: &Claim, Finding { values, .. }: Finding) -> Option<Trace> {
    let all = [run.state(), values.clone()].concat();
    let is_known = |term: &&Term| run.semantics.unknowns_in([*term]).iter().all(|it| claim.unknowns.contains(it));
    let assumed = obligation.hypotheses().filter(|it| it.origin != Origin::Axiom).map(|it| &it.term).filter(is_known);
    run.confirms(&all, assumed.chain([&not(&obligation.goal)])).then_some(())?;
    if let Some(event) = claim.event {
        let last = match obligation.kind {
            Kind::Invariant => run.forced(event, &values, Purpose::Confines)?,
            Kind::WellDefined | Kind::Theorem | Kind::Feasible | Kind::WitnessWellDefined | Kind::WitnessFeasible => {
                unfinished(&run, event, values)
            }
            _ => run.forced(event, &values, Purpose::Defines).unwrap_or_else(|| unfinished(&run, event, values)),
        };
        run.moves.push(last);
    }
    run.replays().then(|| run.trace())
}

/// A move with no next state. A parameter that nothing constrains gets any value.
fn unfinished(run: &Run, event: usize, mut values: Values) -> Move {
    let parameters = &run.semantics.transitions[event].event.parameters;
    values.extend(run.instance.solve(&values, parameters, &[], 1).found.pop().unwrap_or_default());
    attempt(run, event, &values)
}
