//! Events, put together from their parameters, guards, actions and witnesses.

use std::sync::Arc;

use maquette_syntax::{Diagnostic, Label};

use super::entry::EventEntry;
use super::event_draft::EventDraft;
use super::outline::{EventOutline, MachineOutline};
use super::reporting::{labels, named, require_distinct};
use super::symbols::{Role, Symbol, Symbols};
use super::{actions, convergence, parameters, refined_events, witnesses};
use crate::plain::model::{Event, INITIALISATION};

pub(super) fn check(
    outline: &EventOutline,
    machine: &MachineOutline,
    symbols: &Symbols,
    diagnostics: &mut Vec<Diagnostic>,
) -> EventEntry {
    let mut draft = refined_events::resolve(outline, machine, symbols, diagnostics);
    check_initialisation(outline, diagnostics);
    let convergence = convergence::of_event(&draft, machine, diagnostics);
    require_distinct_labels(&draft, diagnostics);
    let guards = parameters::with_guards(&mut draft, diagnostics);
    let (actions, lacks_actions) = actions::check(&draft, diagnostics);
    parameters::declare_abstract(&mut draft, diagnostics);
    let parameters = Vec::from_iter(draft.symbols.with_role(Role::Parameter).cloned());
    let event = Event {
        name: outline.name.text.as_str().into(),
        place: outline.name.place.clone(),
        convergence,
        is_known_to_converge: draft.is_known_to_converge(),
        refines: draft.refines.iter().map(|entry| entry.event.clone()).collect(),
        parameters: parameters.iter().filter_map(Symbol::identifier).collect(),
        guards,
        actions,
        scope: draft.symbols.scope(true),
        witnesses: witnesses::check(draft, diagnostics),
    };
    EventEntry { event: Arc::new(event), parameters, lacks_actions }
}

fn check_initialisation(event: &EventOutline, diagnostics: &mut Vec<Diagnostic>) {
    let Label { text: name, place } = &event.name;
    if event.is_initialisation() {
        let parameters = event.parameters.iter().map(|parameter| ("parameters", &parameter.place));
        for (what, place) in parameters.chain(event.guards.iter().map(|guard| ("guards", &guard.place))) {
            let error = Diagnostic::error(place, format!("the initialisation cannot have {what}"));
            diagnostics.push(error.with_mend("to choose initial values, use `:∈` or `:∣`"));
        }
    } else if [INITIALISATION, "INITIALIZATION"].iter().any(|spelling| spelling.eq_ignore_ascii_case(name)) {
        let warning = Diagnostic::warning(place, format!("`{name}` is an event like any other"));
        diagnostics
            .push(warning.with_mend(format!("did you mean `{INITIALISATION}`?")).with_fix(place, INITIALISATION));
    }
}

fn require_distinct_labels(draft: &EventDraft, diagnostics: &mut Vec<Diagnostic>) {
    let outline = draft.outline;
    let inherited = draft.extends.map(|entry| (&entry.event.guards, &entry.event.actions));
    let typed = inherited.into_iter().chain([(&outline.typed_guards, &outline.typed_actions)]);
    let typed = typed.flat_map(|(guards, actions)| {
        let actions = actions.iter().filter(|action| !action.is_implicit).map(|action| (&*action.label, &action.place));
        guards.iter().map(|guard| (guard.label(), &guard.place)).chain(actions)
    });
    let written = labels(outline.guards).chain(outline.actions.iter().map(|action| named(&action.label)));
    require_distinct("label", typed.chain(written), diagnostics);
}
