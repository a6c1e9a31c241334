//! What a model takes for granted. If that is contradictory, every obligation under it holds and means nothing.

use std::sync::Arc;

use maquette_syntax::Place;

use super::model::{Context, Fact, Machine};
use crate::obligation::Hypothesis;

/// A context's axioms, a machine's invariants or an event's guards. Theorems are left out: they claim, and do not
/// assume.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assumptions {
    pub component: Arc<str>,
    /// For guards, the name of their event.
    pub event: Option<Arc<str>>,
    pub place: Place,
    pub own: Vec<(Arc<Hypothesis>, Place)>,
    /// The axioms and invariants that hold there too.
    pub inherited: Arc<[Arc<Hypothesis>]>,
}

pub(crate) fn of_context(context: &Context) -> Vec<Assumptions> {
    let (component, place) = (context.name.clone(), context.place.clone());
    vec![Assumptions {
        component,
        event: None,
        place,
        own: own(&context.axioms),
        inherited: assumed(&context.inherited),
    }]
}

/// The invariants, then the guards of each event.
pub(crate) fn of_machine(machine: &Machine) -> Vec<Assumptions> {
    let all = machine.hypotheses();
    let invariants = Assumptions {
        component: machine.name.clone(),
        event: None,
        place: machine.place.clone(),
        own: own(&machine.invariants),
        inherited: assumed(&all[..all.len() - machine.invariants.len()]),
    };
    let state = assumed(&all);
    let guards = machine.events.iter().map(|event| Assumptions {
        component: machine.name.clone(),
        event: Some(event.name.clone()),
        place: event.place.clone(),
        own: own(&event.guards),
        inherited: state.clone(),
    });
    [invariants].into_iter().chain(guards.filter(|guards| !guards.own.is_empty())).collect()
}

fn own(facts: &[Fact]) -> Vec<(Arc<Hypothesis>, Place)> {
    facts.iter().filter(|fact| !fact.is_theorem()).map(|fact| (fact.hypothesis.clone(), fact.place.clone())).collect()
}

fn assumed(hypotheses: &[Arc<Hypothesis>]) -> Arc<[Arc<Hypothesis>]> {
    hypotheses.iter().filter(|hypothesis| !hypothesis.is_theorem).cloned().collect()
}
