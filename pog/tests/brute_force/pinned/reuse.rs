//! Machines that are made from others: by inclusion, as instances, and from parts.

use maquette_pog::decompose;
use maquette_syntax::{Component, Declared, Format, Place, read_file};

use super::{Event, Machine, Pinned, Project, SLIP, Seen, clause, names, union};
use crate::names::apart;
use crate::space::chance;

impl Project<'_> {
    pub fn inclusion(&mut self, depth: usize, events: usize) -> Machine {
        let mut included = Vec::new();
        for depth in [depth, depth.min(1)].into_iter().take(self.rng.usize(1..3)) {
            let machine = self.any_machine(depth, 1);
            let prefixes = Vec::from_iter((0..self.rng.usize(..3)).map(|_| Some(self.name("pre"))));
            included.extend(
                if prefixes.is_empty() { vec![None] } else { prefixes }.into_iter().map(|it| (it, machine.clone())),
            );
        }
        let above = chance(self.rng, 0.3).then(|| self.machine(None, Vec::new(), 1));
        self.machine(above.as_ref(), included, events)
    }

    pub fn instance(&mut self, depth: usize, events: usize) -> Machine {
        let generic = self.any_machine(depth, events);
        let prefix = (self.rng.bool() && !generic.seen.contexts.is_empty()).then(|| self.name("pre"));
        let (mut own, mut values, mut defined) = (self.declarations(Seen::default()), Vec::new(), Vec::new());
        let given = own.clone();
        for set in &generic.seen.sets {
            if self.rng.bool() {
                own.sets.push(set.clone());
            } else {
                let actual = Pinned { name: self.name("SET"), ..*set };
                values.push(format!("@{} {}", set.name, actual.name));
                own.sets.push(actual);
            }
        }
        for constant in &generic.seen.constants {
            match self.rng.u8(..4) {
                0 => own.constants.push(constant.clone()),
                1 => defined.push(constant),
                _ => values.push(format!("@{} {}{SLIP}", constant.name, self.number(constant.value, &given))),
            }
        }
        let title = prefix.as_ref().map(|prefix| format!(" as {prefix}")).unwrap_or_default();
        let mut text = clause("instantiates", &generic.seen.contexts).replace('\n', &format!("{title}\n"));
        text += &clause("with", values);
        text.extend(defined.iter().map(|it| apart(&it.name, names(&own.constants))));
        let defined = Vec::from_iter(defined.iter().map(|it| it.prefixed(prefix.as_ref())));
        let seen = Seen { has_theory: generic.seen.has_theory, ..self.context(own, &text, &defined) };
        let head = format!("instantiates {}{title}", generic.name);
        self.derived(Machine { seen, ..generic }, &head)
    }

    /// Of three parts or more, most of them refined.
    pub fn recomposition(&mut self, depth: usize) -> Machine {
        let events = if chance(self.rng, 0.8) { 3 } else { 4 };
        let whole = self.any_machine(depth, events);
        let (mut parts, mut system) = (Vec::new(), Machine::default());
        for mut part in self.parts(&whole) {
            for _ in 0..[0, 1, 1, 1, 2][self.rng.usize(..5)] {
                let included = Vec::from_iter(chance(self.rng, 0.1).then(|| (None, self.refinement(0, 1))));
                let events = included.len();
                part = self.machine(Some(&part), included, events);
            }
            system.seen.add(&part.seen);
            system.variables = union(&system.variables, &part.variables);
            system.events.extend(part.events);
            parts.push(part.name);
        }
        self.derived(system, &format!("refines {}\nrecomposes {}", whole.name, parts.join(" ")))
    }

    fn parts(&mut self, whole: &Machine) -> Vec<Machine> {
        // A part repeats the whole, so a slip there would only be refused.
        self.text = self.text.replace(SLIP, "");
        let requests = Vec::from_iter(whole.events.iter().map(|it| (self.name("mch"), vec![it.name.clone()])));
        let read = |text: &str| read_file("case.eventb", text.as_bytes(), Format::Text).components;
        let texts = decompose(&read(&self.text), &whole.name, &requests, &Place::of_file("case.eventb"));
        let text = texts.unwrap_or_else(|errors| panic!("{errors:?} in\n{}", self.text)).concat();
        self.text += &text;
        let part = |(component, event): (Component, &Event)| {
            let Component::Machine(part) = component else { unreachable!("a part is a machine") };
            let listed = |all: &[Declared]| Vec::from_iter(all.iter().map(|it| it.name.to_string()));
            let own = listed(&part.variables);
            Machine {
                name: part.name.text.clone(),
                seen: whole.seen.clone(),
                variables: whole.variables.iter().filter(|it| own.contains(&it.name)).cloned().collect(),
                shared: listed(&part.shared),
                events: vec![event.clone()],
                properties: Vec::new(),
            }
        };
        read(&text).into_iter().zip(&whole.events).map(part).collect()
    }

    fn derived(&mut self, machine: Machine, head: &str) -> Machine {
        let mut machine = Machine { name: self.name("mch"), ..machine };
        let subject = self.rng.choice(&machine.variables).unwrap();
        let (claim, property) = (self.claim(subject), self.property(&mut machine));
        let sees = machine.seen.clause("sees");
        self.text += &format!("machine {}{sees}\n{head}\ninvariants {claim}\n{property}end\n", machine.name);
        machine
    }
}
