//! An instance of a machine, as a copy of its whole chain of refinements.
//!
//! So the gluing invariants, the witnesses and the variants all keep their places, and the obligations are the generic
//! ones at the instance.

use std::rc::Rc;

use super::Names;
use super::model::{Clause, FlatEvent, FlatMachine, paragraphs};
use crate::reuse::substitution::Substitution;

/// `own` gives the name, the contexts and the last invariants.
pub(super) fn with_abstractions(
    own: FlatMachine,
    generic: &FlatMachine,
    substitution: &Substitution,
    names: &mut Names,
) -> FlatMachine {
    let chain = std::iter::successors(generic.refines.as_deref(), |machine| machine.refines.as_deref());
    let mut above = None;
    for machine in Vec::from_iter(chain).into_iter().rev() {
        let name = names.fresh(&format!("{}_{}", own.name, machine.name));
        let comment = paragraphs([machine.comment.clone(), format!("Written out: {} for {}", machine.name, own.name)]);
        above = Some(Rc::new(FlatMachine { name, comment, refines: above, ..copy(machine, &own, substitution) }));
    }
    let mut machine = FlatMachine { refines: above, ..copy(generic, &own, substitution) };
    machine.invariants.extend(own.invariants);
    machine
}

fn copy(generic: &FlatMachine, host: &FlatMachine, substitution: &Substitution) -> FlatMachine {
    // A parameter may have the name of a constant that only a later refinement sees.
    let mut substitution = substitution.clone();
    substitution
        .constants
        .retain(|constant, _| constant.free_variables().iter().all(|it| generic.scope.constants.contains(&it.name)));
    let is_axiomatic = |set| generic.scope.operators.iter().any(|it| it.as_carrier() == Some(set));
    substitution.carriers.retain(|&(set, _)| generic.scope.carriers.contains(&set) && !is_axiomatic(set));
    let clauses =
        |all: &[Clause]| all.iter().map(|it| Clause { term: substitution.term(&it.term), ..it.clone() }).collect();
    let event = |event: &FlatEvent| FlatEvent {
        parameters: substitution.identifiers(&event.parameters),
        guards: clauses(&event.guards),
        witnesses: clauses(&event.witnesses),
        actions: event.actions.iter().map(|action| substitution.action(action)).collect(),
        ..event.clone()
    };
    FlatMachine {
        variables: generic.variables.iter().map(|(it, place)| (substitution.identifier(*it), place.clone())).collect(),
        invariants: clauses(&generic.invariants),
        variants: clauses(&generic.variants),
        events: generic.events.iter().map(event).collect(),
        ..host.clone()
    }
}
