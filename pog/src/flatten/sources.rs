//! The elements as their authors wrote them, found by the places that the checked ones keep.

use maquette_syntax::{Assignment, Component, Declared, Event, Labelled, Machine, Place};
use rustc_hash::FxHashMap;

use crate::obligation::Hypothesis;

/// The address of a source's text, and a position in it. Comparing places would compare whole files.
type Key = (*const u8, usize);

fn key(place: &Place) -> Key {
    (place.source().text().as_ptr(), place.span().start)
}

#[derive(Default)]
pub(super) struct Sources<'a> {
    machines: FxHashMap<&'a str, &'a Machine>,
    declarations: FxHashMap<Key, &'a Declared>,
    formulas: FxHashMap<Key, &'a Labelled>,
    events: FxHashMap<Key, &'a Event>,
    actions: FxHashMap<Key, &'a Labelled<Assignment>>,
}

impl<'a> Sources<'a> {
    pub fn of(components: &'a [Component]) -> Self {
        let mut all = Self::default();
        for component in components {
            match component {
                Component::Context(context) => {
                    all.add_formulas(&context.axioms);
                    context.instantiations.iter().for_each(|instance| all.add_formulas(&instance.values));
                    all.add_declarations(&context.constants);
                }
                Component::Machine(machine) => all.add_machine(machine),
            }
        }
        all
    }

    fn add_machine(&mut self, machine: &'a Machine) {
        self.machines.insert(&machine.name.text, machine);
        self.add_declarations(&machine.variables);
        self.add_formulas(&machine.invariants);
        self.add_formulas(&machine.variants);
        for event in &machine.events {
            self.events.insert(key(&event.name.place), event);
            self.add_formulas(&event.guards);
            self.add_formulas(&event.witnesses);
            self.actions.extend(event.actions.iter().map(|action| (key(&action.place), action)));
        }
    }

    fn add_declarations(&mut self, all: &'a [Declared]) {
        self.declarations.extend(all.iter().map(|declared| (key(&declared.place), declared)));
    }

    fn add_formulas(&mut self, all: &'a [Labelled]) {
        self.formulas.extend(all.iter().map(|element| (key(&element.place), element)));
    }

    pub fn declaration(&self, place: &Place) -> Option<&'a Declared> {
        self.declarations.get(&key(place)).copied()
    }

    pub fn formula(&self, place: &Place) -> Option<&'a Labelled> {
        self.formulas.get(&key(place)).copied()
    }

    pub fn event(&self, place: &Place) -> Option<&'a Event> {
        self.events.get(&key(place)).copied()
    }

    pub fn action(&self, place: &Place) -> Option<&'a Labelled<Assignment>> {
        self.actions.get(&key(place)).copied()
    }

    /// An included invariant keeps no place, and its label has a prefix for each inclusion.
    pub fn place_of_invariant(&self, invariant: &Hypothesis) -> Option<&'a Place> {
        let is_original =
            |it: &&Labelled| invariant.label.strip_suffix(&it.label.text).is_some_and(|prefix| prefix.ends_with('.'));
        let written = self.machines.get(&*invariant.component)?.invariants.iter().filter(is_original);
        written.max_by_key(|it| it.label.text.len()).map(|it| &it.place)
    }
}
