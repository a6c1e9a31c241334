//! Machines: variables, invariants, variants and events, in that order.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::Diagnostic;

use super::entry::MachineEntry;
use super::outline::MachineOutline;
use super::reporting::{labels, require_distinct};
use super::symbols::{Role, Symbol};
use super::{axiomatic, convergence, event, refined_events, variables};
use crate::obligation::Origin;
use crate::plain::model::{Action, Machine};

pub(crate) fn machine(mut outline: MachineOutline, diagnostics: &mut Vec<Diagnostic>) -> MachineEntry {
    let (axioms, mut symbols) = (outline.seen.axioms(), std::mem::take(&mut outline.seen.symbols));
    variables::declare(&outline, &mut symbols, diagnostics);

    let mut invariants = std::mem::take(&mut outline.typed_invariants);
    let typed = invariants.iter().map(|invariant| (invariant.label(), &invariant.place));
    require_distinct("label", typed.chain(labels(outline.invariants)), diagnostics);
    invariants.extend(symbols.facts(outline.invariants, &outline.name, Origin::Invariant, diagnostics));
    symbols.require_types("an invariant", diagnostics);
    let variants = convergence::variants(outline.variants, &mut symbols, diagnostics);

    let events = Vec::from_iter(outline.events.iter().map(|it| event::check(it, &outline, &symbols, diagnostics)));
    require_distinct("event name", events.iter().map(|entry| (&*entry.event.name, &entry.event.place)), diagnostics);
    diagnostics.extend(refined_events::unrefined(&outline));
    diagnostics.extend(convergence::unused(&variants, &outline));

    let mut machine = Machine {
        name: outline.name,
        place: outline.place.clone(),
        refines: outline.abstraction.map(|entry| entry.machine.clone()),
        axioms,
        variables: symbols.with_role(Role::Variable).filter_map(Symbol::identifier).collect(),
        given: outline.given,
        needs_company: outline.needs_company,
        invariants,
        variants,
        events: events.iter().map(|entry| entry.event.clone()).collect(),
        scope: symbols.scope(false),
    };
    let assumed = outline.seen.contexts.iter().flat_map(|entry| &entry.assumed);
    if assumed.clone().next().is_some() {
        machine.axioms.splice(..0, axiomatic::hypotheses(assumed, &terms(&machine)));
    }
    MachineEntry { machine: Arc::new(machine), contexts: outline.seen.contexts, symbols, events }
}

/// All that its obligations are made of.
pub(crate) fn terms(machine: &Machine) -> Vec<Term> {
    let mut terms = Vec::from_iter(machine.hypotheses().iter().map(|hypothesis| hypothesis.term.clone()));
    terms.extend(machine.variants.iter().map(|variant| variant.expression.clone()));
    for event in machine.events.iter().flat_map(|event| event.refines.iter().chain([event])) {
        terms.extend(event.guards.iter().map(|guard| guard.term().clone()));
        terms.extend(event.witnesses.iter().map(|witness| witness.predicate.clone()));
        terms.extend(event.actions.iter().map(Action::before_after));
    }
    terms
}
