//! From checked components to obligations, with Rodin's names, goals and hypotheses.
//!
//! Like Rodin, we leave out an obligation whose goal holds by typing alone, or that an abstraction has met already.

mod batch;
mod deadlock;
mod event;
mod transition;
mod variant;

use std::sync::Arc;

pub(crate) use self::batch::Batch;
pub(crate) use self::deadlock::deadlock;
pub(crate) use self::transition::Transition;
pub(crate) use self::variant::is_finite;
use super::model::{Context, Event, Fact, Machine};
use crate::obligation::{Hypothesis, Obligation};

pub(crate) fn context(context: &Context) -> Vec<Obligation> {
    let mut obligations = Vec::new();
    let hypotheses = context.inherited.iter().chain(context.axioms.iter().map(|axiom| &axiom.hypothesis));
    let mut batch = Batch::new(&context.name, &context.scope, Vec::from_iter(hypotheses.cloned()), &mut obligations);
    batch.facts(&[], &context.axioms, |_, _| true);
    obligations
}

pub(crate) fn machine(machine: &Machine) -> Vec<Obligation> {
    let mut obligations = Vec::new();
    let hypotheses = machine.hypotheses();
    let mut batch = Batch::new(&machine.name, &machine.scope, hypotheses.clone(), &mut obligations);
    batch.facts(&[], &machine.invariants, |_, _| true);
    variant::of_machine(machine, &mut batch);
    for event in &machine.events {
        let shared = assumed_by(event, machine, &hypotheses);
        event::generate(machine, event, &mut Batch::new(&machine.name, &event.scope, shared, &mut obligations));
    }
    obligations
}

/// For an invariant that the machine does not have, and that would follow so many of its hypotheses.
pub(crate) fn invariant(machine: &Machine, invariant: &Fact, position: usize) -> Vec<Obligation> {
    let (mut obligations, hypotheses) = (Vec::new(), machine.hypotheses());
    let earlier = [&hypotheses[..position], std::slice::from_ref(&invariant.hypothesis)].concat();
    let mut batch = Batch::new(&machine.name, &machine.scope, earlier, &mut obligations);
    batch.facts(&[], std::slice::from_ref(invariant), |_, _| true);
    for event in &machine.events {
        let shared = assumed_by(event, machine, &hypotheses);
        let mut batch = Batch::new(&machine.name, &event.scope, shared, &mut obligations);
        event::preservation(machine, event, invariant, &mut batch);
    }
    obligations
}

fn assumed_by(event: &Event, machine: &Machine, hypotheses: &[Arc<Hypothesis>]) -> Vec<Arc<Hypothesis>> {
    let state = if event.is_initialisation() { &machine.axioms } else { hypotheses };
    state.iter().chain(event.guards.iter().map(|guard| &guard.hypothesis)).cloned().collect()
}
