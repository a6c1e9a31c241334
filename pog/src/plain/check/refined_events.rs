//! Which abstract events an event refines, extends or merges.

use maquette_kernel::Op;
use maquette_syntax::{Diagnostic, Label};

use super::event_draft::EventDraft;
use super::outline::{EventOutline, MachineOutline};
use super::symbols::Symbols;
use crate::plain::model::{Event, INITIALISATION};

pub(super) fn resolve<'a>(
    outline: &'a EventOutline,
    machine: &'a MachineOutline,
    symbols: &Symbols,
    diagnostics: &mut Vec<Diagnostic>,
) -> EventDraft<'a> {
    let (is_initialisation, abstract_event) = (outline.is_initialisation(), |name| machine.abstraction?.event(name));
    let mut refines = Vec::from_iter(abstract_event(INITIALISATION).filter(|_| is_initialisation));
    let mut lacks_abstraction = machine.lacks_abstraction;
    for Label { text, place } in &outline.refines {
        let error = match (machine.abstraction, abstract_event(text)) {
            _ if is_initialisation != (text == INITIALISATION) => Diagnostic::error(
                place,
                "the initialisation refines the abstract initialisation, and no other event does",
            ),
            _ if is_initialisation => continue,
            (_, Some(entry)) if refines.iter().any(|known| std::ptr::eq(*known, entry)) => {
                diagnostics
                    .push(Diagnostic::warning(place, format!("`{text}` is named twice")).with_mend("remove one"));
                continue;
            }
            (_, Some(entry)) => {
                refines.push(entry);
                continue;
            }
            (Some(abstraction), None) => {
                Diagnostic::error(place, format!("`{}` has no event `{text}`", abstraction.machine.name))
                    .with_suggestion(text, abstraction.events.iter().map(|entry| &*entry.event.name))
            }
            (None, _) if machine.lacks_abstraction => continue,
            (None, _) => Diagnostic::error(
                place,
                format!("`{}` refines no machine, so there is no abstract event `{text}`", machine.name),
            )
            .with_mend("name the abstract machine after `refines`, or make this a new event"),
        };
        diagnostics.push(error);
        lacks_abstraction = true;
    }
    let extends = outline.extended(machine.abstraction).and_then(|event| abstract_event(&event.name));
    let (name, component, symbols) = (&outline.name, &machine.name, symbols.clone());
    let mut draft = EventDraft { outline, name, component, refines, lacks_abstraction, extends, symbols };
    draft.symbols.is_incomplete |= outline.is_incomplete;
    if outline.is_extended && extends.is_none() {
        report_failed_extension(&mut draft, diagnostics);
    }
    if draft.refines.len() > 1 {
        check_merge(&draft, diagnostics);
    }
    draft
}

fn report_failed_extension(draft: &mut EventDraft, diagnostics: &mut Vec<Diagnostic>) {
    let Label { text: name, place } = draft.name;
    draft.symbols.is_incomplete |= draft.lacks_abstraction || !draft.refines.is_empty();
    diagnostics.push(match draft.refines[..] {
        _ if draft.lacks_abstraction => return,
        // Rodin leaves the flag on the initialisation of a first machine.
        [] if draft.outline.is_initialisation() => return,
        [] => Diagnostic::warning(place, format!("`{name}` is extended, but refines no event, so it inherits nothing"))
            .with_note("it is taken as a new event, where Rodin leaves it out")
            .with_mend("name the event that it extends, or mark it as not extended"),
        _ => Diagnostic::error(place, "an event that merges several events cannot extend them")
            .with_mend("refine them, and write out the guards and actions"),
    });
}

/// `SIM` is generated against the first of the merged events only, so they must all do the same.
fn check_merge(draft: &EventDraft, diagnostics: &mut Vec<Diagnostic>) {
    let covers = |a: &Event, b: &Event| a.actions.iter().all(|x| b.actions.iter().any(|y| x.does_the_same_as(y)));
    let first = draft.refines[0];
    for other in draft.refines[1..].iter().filter(|other| !other.lacks_actions && !first.lacks_actions) {
        let (a, b) = (&first.event, &other.event);
        if !covers(a, b) || !covers(b, a) {
            diagnostics.push(
                Diagnostic::error(
                    &draft.name.place,
                    format!("`{}` and `{}` have different actions, so they cannot be merged", a.name, b.name),
                )
                .with_related(&a.place, "one abstract event")
                .with_related(&b.place, "the other")
                .with_mend("first refine both to events with the same actions"),
            );
        }
    }
}

/// Warnings of abstract events that no event refines, or whose name has gone to another event.
pub(super) fn unrefined(machine: &MachineOutline) -> Vec<Diagnostic> {
    let Some(above) = machine.abstraction.map(|entry| &entry.machine) else { return Vec::new() };
    let warning = |event: &Event| {
        let (name, above) = (&event.name, &above.name);
        let refines_it = |other: &EventOutline| other.refines.iter().any(|label| label.text == **name);
        let is_blocked = event.guards.iter().any(|guard| guard.term().op() == Some(Op::Bottom));
        Some(match machine.events.iter().find(|other| other.name.text == **name && !refines_it(other)) {
            Some(namesake) if !is_blocked => {
                let what = if namesake.refines.is_empty() { "is a new event" } else { "refines another event" };
                Diagnostic::warning(
                    &namesake.name.place,
                    format!("`{name}` {what}, though `{above}` has one of that name"),
                )
                .with_mend(format!("if it is meant to refine that one, add `refines {name}`"))
                .with_fix(&namesake.name.place, format!("{0} refines {0}", namesake.name.place.text()))
            }
            _ if is_blocked || machine.events.iter().any(refines_it) => return None,
            _ => Diagnostic::warning(
                machine.place,
                format!("no event refines `{name}` of `{above}`, so it can no longer occur"),
            ),
        })
    };
    above.events.iter().filter(|event| !event.is_initialisation()).filter_map(|event| warning(event)).collect()
}
