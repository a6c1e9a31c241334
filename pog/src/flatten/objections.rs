//! What our static checks accept and Rodin's do not, where only the author can choose the mend.

use maquette_syntax::Diagnostic;

use super::model::{FlatEvent, FlatMachine};

pub(super) fn to(machine: &FlatMachine) -> Vec<Diagnostic> {
    let Some(above) = &machine.refines else { return Vec::new() };
    let mut warnings = Vec::new();
    for event in machine.events.iter().filter(|event| event.refines.len() > 1) {
        let merged = Vec::from_iter(event.refines.iter().filter_map(|name| above.event(name)));
        if merged.windows(2).any(|pair| !label_actions_alike(pair[0], pair[1])) {
            let message = format!(
                "Rodin will refuse `{}`: the events that it merges label their actions differently",
                event.name
            );
            warnings.push(Diagnostic::warning(&event.place, message).with_mend("give those actions the same labels"));
        }
    }
    for event in &above.events {
        let namesakes =
            machine.variables.iter().filter(|(it, _)| event.parameters.iter().any(|other| other.name == it.name));
        warnings.extend(namesakes.map(|(variable, place)| {
            let (name, event) = (variable.name, &event.name);
            Diagnostic::warning(
                place,
                format!("Rodin will refuse `{name}`: the abstract `{event}` has such a parameter"),
            )
            .with_mend("rename one of them")
        }));
    }
    warnings
}

fn label_actions_alike(a: &FlatEvent, b: &FlatEvent) -> bool {
    a.actions.iter().all(|x| b.actions.iter().any(|y| x.label == y.label && x.targets == y.targets))
}
