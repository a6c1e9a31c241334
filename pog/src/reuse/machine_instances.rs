//! A generic machine with all its abstractions, at the values that a seen context gives to what it sees.

use std::sync::Arc;

use maquette_kernel::Declaration;
use maquette_syntax::{Declared, Diagnostic, Label};

use super::library::Library;
use super::ready_made::{event_outline, strip};
use super::substitution::Substitution;
use crate::liveness::{Fairness, Statement, Temporal};
use crate::plain::check::reporting::quoted;
use crate::plain::check::{EventOutline, MachineEntry, MachineOutline, Role, Seen};
use crate::plain::model::Event;

/// Gives the machine the generic one's variables, invariants and events. Returns the substitution, and its fairness and
/// properties, or `None` after an error.
pub(crate) fn expand(
    source: &maquette_syntax::Machine,
    (name, prefix): (&Label, Option<&Declared>),
    library: &Library,
    outline: &mut MachineOutline,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Substitution, Temporal)> {
    strip(source, outline, false, diagnostics);
    let generic = library.reusable(name, diagnostics)?;
    let substitution = substitution(&generic.plain, (name, prefix), &outline.seen, library, diagnostics)?;
    let copy = substitution.machine(&generic.plain, &library.allowance, &name.place, diagnostics)?;
    let temporal = temporal(&generic.temporal, name, &substitution, &copy.events);
    outline.variables = copy.variables.into_iter().chain(copy.hidden).map(|it| (it, name.place.clone())).collect();
    outline.given = copy.invariants;
    // The instance has all the generic events and no other, so what converges there does here.
    let event = |event| EventOutline { is_known_to_converge: true, ..event_outline(event, &outline.name, &name.place) };
    outline.events = copy.events.into_iter().map(event).collect();
    Some((substitution, temporal))
}

/// That of the one instance in sight of all the contexts that the generic machine sees.
fn substitution(
    generic: &MachineEntry,
    (Label { place, .. }, prefix): (&Label, Option<&Declared>),
    seen: &Seen,
    library: &Library,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Substitution> {
    let needed = Vec::from_iter(generic.contexts.iter().filter(|entry| !entry.is_theory));
    let is_among = |context, all: &[_]| all.iter().any(|other| Arc::ptr_eq(other, context));
    let instances = library.instances.iter().filter(|(home, instance)| {
        is_among(home, &seen.contexts)
            && prefix.is_none_or(|prefix| instance.prefix == Some(prefix.name))
            && needed.iter().all(|context| is_among(context, &instance.contexts))
    });
    let contexts = quoted(needed.iter().map(|entry| &entry.context.name));
    let error = match Vec::from_iter(instances)[..] {
        _ if needed.is_empty() => return Some(Substitution::default()),
        [(_, instance)] => {
            let mut substitution = instance.substitution.clone()?;
            // A constant that the generic machine does not see may have the name of one of its variables.
            let is_seen = |free: &Declaration| generic.machine.scope.constants.contains(&free.name);
            substitution.constants.retain(|constant, _| constant.free_variables().iter().all(is_seen));
            // Likewise a set may have the name of an axiomatic type that it imports.
            substitution
                .carriers
                .retain(|&(set, _)| generic.symbols.get(set).is_some_and(|it| it.role == Role::Carrier));
            return Some(substitution);
        }
        [] if seen.symbols.is_incomplete => return None,
        [] => Diagnostic::error(place, format!("no context that this machine sees has such an instance of {contexts}"))
            .with_mend("see a context that instantiates them in one clause"),
        _ => Diagnostic::error(place, format!("this machine sees several instances of {contexts}"))
            .with_mend("choose one by its prefix, with `as`"),
    };
    diagnostics.push(error);
    None
}

fn temporal(generic: &Temporal, name: &Label, substitution: &Substitution, events: &[Event]) -> Temporal {
    let fair = |it: &Fairness| {
        let event = events.iter().find(|event| event.name == it.event.name)?;
        Some(Fairness { event: event.clone().into(), parameters: substitution.identifiers(&it.parameters), ..*it })
    };
    let stated = |it: &Statement| {
        Some(Statement {
            parameters: substitution.identifiers(&it.parameters),
            conditions: it.conditions.iter().map(|condition| substitution.hypothesis(condition)).collect(),
            claim: it.claim.map(|formula| Some(substitution.term(formula)))?,
            source: Some(name.text.as_str().into()),
            events: it.events.clone(),
            label: it.label.clone(),
            place: name.place.clone(),
        })
    };
    Temporal {
        fairness: generic.fairness.iter().filter_map(fair).collect(),
        statements: generic.statements.iter().filter_map(stated).collect(),
        dependencies: generic.dependencies.clone(),
        lost: generic.lost.clone(),
        proofs: Vec::new(),
    }
}
