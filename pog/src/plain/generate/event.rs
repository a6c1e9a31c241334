//! The obligations of one event.

use std::sync::Arc;

use maquette_kernel::build::{self, equal, top};
use maquette_kernel::{Binder, Term};

use super::batch::Batch;
use super::transition::Transition;
use super::variant;
use crate::obligation::{Hypothesis, Kind, Origin};
use crate::plain::model::{Action, Effect, Event, Fact, Identifier, Machine, exists_among, is_trivial, quantify};
use crate::wd::{is_same_formula, non_empty, well_definedness, well_definedness_of_all};

pub(super) fn generate(machine: &Machine, event: &Event, batch: &mut Batch) {
    let transition = Transition::new(machine, event);
    let generator = Generator { machine, event, transition: &transition };
    let start = batch.obligations.len();
    batch.facts(&[&event.name], &event.guards, |index, kind| !generator.abstraction_has_shown(index, kind));
    generator.witnesses(batch);
    generator.guards(batch);
    let first = batch.obligations.len();
    generator.invariants(&machine.invariants, batch);
    generator.actions(batch);
    generator.simulation(batch);
    generator.unchanged(batch);
    variant::of_event(machine, event, &transition, batch);
    attribute(event, (start, first), batch);
}

/// Just the `INV` of one invariant, if the event touches it.
pub(super) fn preservation(machine: &Machine, event: &Event, invariant: &Fact, batch: &mut Batch) {
    let (start, transition) = (batch.obligations.len(), &Transition::new(machine, event));
    Generator { machine, event, transition }.invariants(std::slice::from_ref(invariant), batch);
    attribute(event, (start, start), batch);
}

/// The obligations from `start` on are the event's, and those from `first` on may be about the state after it.
fn attribute(event: &Event, (start, first): (usize, usize), batch: &mut Batch) {
    let values = event.actions.iter().flat_map(Action::values);
    let assignments: Arc<[_]> = values.map(|(target, value)| (target.name, value.clone())).collect();
    for obligation in &mut batch.obligations[first..] {
        if matches!(obligation.kind, Kind::Invariant | Kind::Simulation | Kind::Unchanged | Kind::Variant) {
            obligation.assignments = Some(assignments.clone());
        }
    }
    batch.obligations[start..].iter_mut().for_each(|obligation| obligation.event = Some(event.name.clone()));
}

struct Generator<'a> {
    machine: &'a Machine,
    event: &'a Event,
    transition: &'a Transition,
}

impl Generator<'_> {
    /// Whether an abstract event has this guard's `WD` or `THM`, with no more guards before it than here.
    fn abstraction_has_shown(&self, index: usize, kind: Kind) -> bool {
        let (earlier, guard) = (&self.event.guards[..index], &self.event.guards[index]);
        self.event.refines.iter().any(|event| {
            event.guards.iter().position(|other| is_same_formula(other.term(), guard.term())).is_some_and(|position| {
                // A plain abstract guard was assumed, not shown. Here it is a theorem, and it has no `GRD` either.
                (kind != Kind::Theorem || event.guards[position].is_theorem())
                    && event.guards[..position].iter().all(|other| has_guard(earlier, other))
            })
        })
    }

    /// `WWD` and `WFIS`.
    fn witnesses(&self, batch: &mut Batch) {
        for witness in &self.event.witnesses {
            let mut add = |kind, goal: Term| {
                if !is_trivial(&goal) {
                    let goal = self.transition.with_assignments(&goal);
                    let path = [&*self.event.name, witness.subject.name.as_str()];
                    batch.add(&path, kind, &witness.place, self.transition.actions_for(&goal), goal);
                }
            };
            // Even a witness that only states a type needs it: other obligations assume its condition.
            add(Kind::WitnessWellDefined, well_definedness(&witness.predicate));
            if witness.value().is_none() && !is_trivial(&witness.predicate) {
                add(Kind::WitnessFeasible, exists_among([witness.subject], witness.predicate.clone()));
            }
        }
    }

    /// `GRD`, or `MRG` if several events are refined.
    fn guards(&self, batch: &mut Batch) {
        let is_owed =
            |guard: &&Fact| !guard.is_theorem() && !is_trivial(guard.term()) && !has_guard(&self.event.guards, guard);
        let mut add = |path: &[&str], kind, goal: &Term| {
            let goal = self.transition.concrete(goal);
            batch.add(path, kind, &self.event.place, self.transition.hypotheses_for(&goal), goal);
        };
        match &self.event.refines[..] {
            [] => {}
            [event] => {
                for guard in event.guards.iter().filter(is_owed) {
                    add(&[&self.event.name, guard.label()], Kind::Guard, guard.term());
                }
            }
            merged => {
                let owed =
                    |event: &Arc<Event>| build::and(event.guards.iter().filter(is_owed).map(Fact::term).cloned());
                let cases: Vec<_> = merged.iter().map(owed).collect();
                if !cases.contains(&top()) {
                    add(&[&self.event.name], Kind::Merge, &build::or(cases));
                }
            }
        }
    }

    /// `INV`.
    fn invariants(&self, invariants: &[Fact], batch: &mut Batch) {
        for invariant in invariants.iter().filter(|fact| !fact.is_theorem() && !is_trivial(fact.term())) {
            let is_touched = Identifier::free_in(invariant.term()).iter().any(|v| self.transition.changed.contains(v));
            if is_touched || self.event.is_initialisation() {
                let goal = self.transition.after(invariant.term());
                let (path, own) = ([&*self.event.name, invariant.label()], self.transition.hypotheses_for(&goal));
                batch.add(&path, Kind::Invariant, &self.event.place, own, goal).invariant =
                    Some(invariant.hypothesis.clone());
            }
        }
    }

    /// `WD` and `FIS`. An action that the abstract event has too needs neither, since the abstract guards hold.
    fn actions(&self, batch: &mut Batch) {
        let stands_alone = self.abstract_guards_rest_on_actions();
        let own = if stands_alone { Vec::new() } else { self.abstract_outcome() };
        for action in self.event.actions.iter().filter(|action| !action.is_implicit && !action.is_given) {
            if !stands_alone && self.event.abstract_actions().iter().any(|other| other.does_the_same_as(action)) {
                continue;
            }
            for (kind, goal) in [(Kind::WellDefined, is_well_defined(action)), (Kind::Feasible, is_feasible(action))] {
                if !is_trivial(&goal) {
                    batch.add(&[&self.event.name, &action.label], kind, &action.place, own.clone(), goal);
                }
            }
        }
    }

    /// If a parameter's witness mentions an after-value, `GRD` assumes the actions to be well defined and feasible.
    /// To show that from the abstract guards would be circular.
    fn abstract_guards_rest_on_actions(&self) -> bool {
        let mut of_parameters = self.event.witnesses.iter().filter(|witness| !witness.subject.is_primed());
        of_parameters.any(|witness| Identifier::free_in(&witness.predicate).iter().any(|free| free.is_primed()))
    }

    /// That the abstract event has an outcome, which its own `FIS` shows once its guards hold.
    fn abstract_outcome(&self) -> Vec<Arc<Hypothesis>> {
        let outcomes = self.event.abstract_actions().iter().filter(|action| !action.is_deterministic()).map(|action| {
            let predicate = self.transition.with_parameters(&action.before_after());
            Hypothesis::new(predicate, &action.label, &action.component, Origin::BeforeAfter)
        });
        self.transition.parameter_witnesses().chain(outcomes).collect()
    }

    /// `SIM`.
    fn simulation(&self, batch: &mut Batch) {
        let actions = self.event.abstract_actions();
        let is_repeated = |action| self.event.actions.iter().any(|other| other.does_the_same_as(action));
        let is_kept = |target| self.machine.variables.contains(target);
        let to_simulate =
            actions.iter().filter(|action| !action.is_deterministic() || action.targets.iter().any(is_kept));
        // Rodin counts through the actions to simulate, but asks whether the action at that position among all of
        // them is repeated. We keep the needless obligations that this gives, for the sake of its users' proofs,
        // and also the needed ones that it loses.
        for (action, same_position) in to_simulate.zip(actions) {
            if is_repeated(action) && is_repeated(same_position) {
                continue;
            }
            let predicate = self.to_simulate(action);
            if !is_trivial(&predicate) {
                let goal = self.transition.concrete(&predicate);
                let (path, own) = ([&*self.event.name, &action.label], self.transition.hypotheses_for(&goal));
                batch.add(&path, Kind::Simulation, &self.event.place, own, goal);
            }
        }
    }

    /// A deterministic assignment to a variable that is gone is its own witness, and needs no proof.
    fn to_simulate(&self, action: &Action) -> Term {
        if !action.is_deterministic() {
            return action.before_after();
        }
        let kept = action.values().filter(|(target, _)| self.machine.variables.contains(target));
        build::and(kept.map(|(target, value)| equal(&target.primed().term(), value)))
    }

    /// `EQL`.
    fn unchanged(&self, batch: &mut Batch) {
        let Some(abstraction) = &self.machine.refines else { return };
        let is_assigned_above = |variable| self.event.abstract_actions().iter().any(|a| a.targets.contains(variable));
        for variable in abstraction.variables.iter().filter(|variable| !is_assigned_above(*variable)) {
            let Some(action) = self.event.action_on(*variable) else { continue };
            let goal = self.transition.with_assignments(&equal(&variable.primed().term(), &variable.term()));
            let (path, own) = ([&*self.event.name, variable.name.as_str()], self.transition.actions_for(&goal));
            batch.add(&path, Kind::Unchanged, &action.place, own, goal);
        }
    }
}

fn is_well_defined(action: &Action) -> Term {
    match &action.effect {
        Effect::SuchThat(predicate) => well_definedness(&over_after_values(Binder::ForAll, action, predicate)),
        _ => well_definedness_of_all(action.formulas()),
    }
}

fn is_feasible(action: &Action) -> Term {
    match &action.effect {
        Effect::Values(_) => top(),
        Effect::MemberOf(set) => non_empty(set),
        Effect::SuchThat(predicate) => over_after_values(Binder::Exists, action, predicate),
    }
}

fn over_after_values(quantifier: Binder, action: &Action, predicate: &Term) -> Term {
    quantify(quantifier, action.targets.iter().map(|target| target.primed()), predicate.clone())
}

fn has_guard(guards: &[Fact], guard: &Fact) -> bool {
    guards.iter().any(|other| other.term() == guard.term())
}
