//! Events, each with its text. An action gives its target the value that it has already.

use super::{Event, Machine, Pinned, Project, SLIP, clause, contains, labelled, names, union};
use crate::names::apart;
use crate::space::chance;

impl Event {
    fn named(name: String) -> Self {
        Self { name, parameters: Vec::new(), variables: Vec::new(), targets: Vec::new() }
    }
}

impl Project<'_> {
    pub(super) fn new_event(
        &mut self,
        included: &[(Option<String>, Machine)],
        machine: &Machine,
        new: &[Pinned],
    ) -> (Event, String) {
        let (mut supplied, mut titles, mut text) = (Event::named(self.name("evt")), Vec::new(), String::new());
        for (prefix, inner) in included {
            let event = self.rng.choice(&inner.events).unwrap();
            let prefixed = |all: &[Pinned]| Vec::from_iter(all.iter().map(|it| it.prefixed(prefix.as_ref())));
            titles.push(format!("{}.{}", prefix.as_ref().unwrap_or(&inner.name), event.name));
            text.extend(names(&prefixed(&event.parameters)).map(|it| apart(it, names(&supplied.parameters))));
            supplied.parameters.extend(prefixed(&event.parameters));
            supplied.variables.extend(prefixed(&event.variables));
            supplied.targets.extend(prefixed(&event.targets));
        }
        text += &format!("event {} {}", supplied.name, clause("synchronises", titles));
        let targets = vec![self.rng.choice(new).unwrap().clone()];
        let own = Event { targets, ..Event::named(supplied.name.clone()) };
        self.complete(supplied, own, &[], machine, text)
    }

    pub(super) fn refining_event(&mut self, above: &Event, machine: &Machine, new: &[Pinned]) -> (Event, String) {
        let name = self.name("evt");
        let mut own = Event { targets: self.some(new, 0.7), ..Event::named(name.clone()) };
        if above.variables.iter().all(|it| contains(&machine.variables, it)) && self.rng.bool() {
            let text = format!("event {name} extends {}\n", above.name);
            return self.complete(Event { name, ..above.clone() }, own, &[], machine, text);
        }
        own.parameters = self.some(&above.parameters, 0.5);
        own.targets.extend(above.targets.iter().filter(|it| contains(&machine.variables, it)).cloned());
        let gone = Vec::from_iter(above.parameters.iter().filter(|it| !contains(&own.parameters, it)).cloned());
        let text = format!("event {name} refines {}\n", above.name);
        self.complete(Event::named(name), own, &gone, machine, text)
    }

    /// Writes what the event has of its own, and perhaps one more parameter and a guard on a variable.
    fn complete(
        &mut self,
        given: Event,
        mut own: Event,
        gone: &[Pinned],
        machine: &Machine,
        mut text: String,
    ) -> (Event, String) {
        if chance(self.rng, 0.4) {
            let parameter = self.pinned("par");
            text += &apart(&parameter.name, names(&given.parameters).chain(names(gone)));
            own.parameters.push(parameter);
        }
        let read = self.some(&machine.variables, 0.15);
        let guards = Vec::from_iter(own.parameters.iter().chain(&read).map(|it| self.pin(it, &machine.seen)));
        let witnesses = gone.iter().map(|Pinned { name, value }| format!("@{name} {name} = {value}"));
        let parameters = union(&given.parameters, &own.parameters);
        let actions = own.targets.iter().map(|Pinned { name, value }| match parameters.last() {
            Some(it) => format!("{name} ≔ {} + {value} − {}{SLIP}", it.name, it.value),
            None => format!("{name} ≔ {value}{SLIP}"),
        });
        // Labels must differ from those that it inherits.
        let stem = if text.contains(" extends ") { format!("more{}", self.entities) } else { String::new() };
        text += &clause("any", names(&own.parameters));
        text += &clause("where", labelled(&format!("{stem}grd"), guards));
        text += &clause("with", witnesses);
        text += &clause("then", labelled(&format!("{stem}act"), actions));
        let targets = union(&given.targets, &own.targets);
        let variables = union(&union(&given.variables, &read), &targets);
        (Event { parameters, variables, targets, ..given }, text + "end\n")
    }
}
