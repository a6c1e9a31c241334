//! Variables and events that another machine has typed, as the elements of a plain one.

use std::sync::Arc;

use maquette_syntax::{Diagnostic, Place};

use crate::plain::check::{EventOutline, MachineOutline, Role, Symbol};
use crate::plain::model::{Duty, Event, INITIALISATION};

/// A variable as it is in a machine that is built from its own, where only the concrete ones are left.
pub(super) fn borrowed(variable: &Symbol) -> Symbol {
    Symbol { role: if variable.role == Role::Variable { Role::Variable } else { Role::Gone }, ..variable.clone() }
}

/// The event, with nothing left to prove of its guards and actions.
pub(super) fn settled(mut event: Event) -> Event {
    event.guards.iter_mut().for_each(|guard| guard.duty = Duty::Done);
    event.actions.iter_mut().for_each(|action| action.is_given = true);
    event
}

/// As an event that refines nothing. A clash of its parameters is reported at `blame`.
pub(super) fn event_outline(event: Event, machine: &Arc<str>, blame: &Place) -> EventOutline<'static> {
    let parameter = |&it: &_| (Symbol::typed(it, Role::Parameter, machine, &event.place), blame.clone());
    EventOutline {
        convergence: event.convergence,
        typed_parameters: event.parameters.iter().map(parameter).collect(),
        typed_guards: event.guards,
        typed_actions: event.actions,
        ..EventOutline::empty(&event.name, &event.place)
    }
}

/// Leaves a machine whose variables and events all come from others with only its contexts and its invariants.
pub(super) fn strip(
    source: &maquette_syntax::Machine,
    outline: &mut MachineOutline,
    may_refine: bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let extras = [
        ("variables", source.variables.first().map(|it| &it.place)),
        ("events", source.events.first().map(|it| &it.name.place)),
        ("variant", source.variants.first().map(|it| &it.place)),
        ("included machines", source.includes.first().map(|it| &it.machine.place)),
        ("abstract machine", source.refines.as_ref().filter(|_| !may_refine).map(|it| &it.place)),
    ];
    for (what, place) in extras.into_iter().filter_map(|(what, place)| Some((what, place?))) {
        let message = format!("`{}` is made from other machines, so it has no {what} of its own", source.name.text);
        diagnostics.push(Diagnostic::error(place, message).with_mend("to change it, refine it"));
    }
    (outline.abstraction, outline.variants, outline.variables) = (None, &[], Vec::new());
    outline.events = vec![EventOutline::empty(INITIALISATION, outline.place)];
}
