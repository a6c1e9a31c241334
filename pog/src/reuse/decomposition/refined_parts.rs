//! A refinement of a part, at any depth, leaves alone what the part shares with others.

use maquette_syntax::{Diagnostic, Label, Place};

use super::likeness::{do_the_same, is_alike};
use super::share::Share;
use crate::plain::check::{EventOutline, MachineOutline};
use crate::plain::model::Machine;

/// Extends each external event that the refinement does not mention.
pub(crate) fn inherit_external_events(share: &Share, outline: &mut MachineOutline) {
    let Some(above) = outline.abstraction else { return };
    for name in above.machine.events.iter().map(|event| &event.name).filter(|name| share.external.contains(name)) {
        if outline.events.iter().flat_map(|event| &event.refines).all(|refined| refined.text != **name) {
            let refines = vec![Label { text: name.to_string(), place: outline.place.clone() }];
            outline.events.push(EventOutline {
                refines,
                is_extended: true,
                ..EventOutline::empty(name, outline.place)
            });
        }
    }
}

pub(crate) fn faults(source: &maquette_syntax::Machine, machine: &Machine, share: &Share) -> Vec<Diagnostic> {
    let fixed = |place: &Place, message: String| {
        Diagnostic::error(place, message).with_note(format!("the other parts of `{}` rely on it", share.whole.name))
    };
    let lost = share.shared.iter().filter(|variable| !machine.variables.contains(variable));
    let mut errors = Vec::from_iter(lost.map(|it| {
        fixed(&machine.place, format!("`{}` is shared, so every refinement keeps it", it.name))
            .with_mend("add it to the variables")
    }));
    if !errors.is_empty() {
        return errors;
    }
    for event in &machine.events {
        let (name, place) = (&event.name, &event.place);
        let is_marked = || source.events.iter().any(|it| it.is_external && it.name.text == **name);
        errors.push(match (&event.refines[..], event.refines.iter().find(|it| share.external.contains(&it.name))) {
            ([start], _) if event.is_initialisation() && !do_the_same(start, event, &share.shared) => {
                fixed(place, "a refinement initialises the shared variables just as its abstraction does".into())
                    .with_related(&start.place, "the abstract initialisation")
            }
            ([_], Some(it)) if it.name == *name && is_alike(it, event, &machine.variables) => continue,
            (_, Some(it)) => fixed(place, format!("`{}` is external, so no refinement may change it", it.name))
                .with_mend("leave it out, and it is inherited"),
            (_, None) if is_marked() => fixed(place, format!("`{name}` is external, but refines no external event")),
            _ => continue,
        });
    }
    errors
}
