//! The names of a machine, and of what it includes, instantiates or is a part of.
//!
//! What a refinement or a part declares again under the same name is the same symbol.

use std::sync::Arc;

use maquette_syntax::{Derivation, Inclusion, Machine};

use super::{Builder, Inner, Kind, Names, Spelt, Table};

impl Builder<'_> {
    pub(super) fn machine(&mut self, source: &Machine, mut names: Names) -> Names {
        source.imports.iter().chain(&source.sees).for_each(|seen| self.see(seen, &mut names));
        if let Some(refined) = &source.refines {
            let above = self.refer_to_component(&refined.text, &refined.place, true);
            names.take_in(&above);
            (names.properties, names.is_part) = (above.properties.clone(), above.is_part);
            if above.is_part {
                names.events = above.events.clone();
            }
            names.abstraction = Some(above);
        }
        let whole = source.derivation.as_ref().and_then(|derivation| self.derive(derivation, &mut names));
        source.includes.iter().for_each(|inclusion| self.include(inclusion, &mut names));
        for it in source.variables.iter().chain(&source.shared) {
            let known = names.identifiers.get(it.name.as_str()).filter(|known| self.kind(known) == Kind::Variable);
            let spelt = self.declare_again(known, Kind::Variable, (it.name.as_str(), &it.place), &it.comment);
            names.identifiers.add(spelt);
        }
        for invariant in &source.invariants {
            let known = whole.as_ref().and_then(|whole| whole.labels.get(&invariant.label.text));
            let label = self.element(invariant, known, &[&names.identifiers]);
            names.state(label);
        }
        names.variants.add_all(source.variants.iter().map(|it| self.element(it, None, &[&names.identifiers])));
        for event in &source.events {
            let inner = self.event(event, &names, whole.as_deref());
            names.events.insert(inner.name.text.clone(), inner.into());
        }
        self.temporal(&source.temporal, &mut names);
        names
    }

    /// Gives the machine that it is a part of.
    fn derive(&mut self, derivation: &Derivation, names: &mut Names) -> Option<Arc<Names>> {
        let mut whole = None;
        for origin in derivation.origins() {
            let other = self.refer_to_component(&origin.text, &origin.place, true);
            names.take_in_facts(&other);
            match derivation {
                Derivation::Instantiates(_, prefix) => {
                    prefix.iter().for_each(|it| self.refer_in(&[&names.prefixes], it.name.as_str(), &it.place));
                    let is_own = |it: &&Spelt| matches!(self.kind(it), Kind::Variable | Kind::Operator);
                    names.identifiers.add_all(other.identifiers.iter().filter(is_own).cloned());
                    (names.events, names.properties) = (other.events.clone(), other.properties.clone());
                }
                Derivation::PartOf(_) => {
                    names.identifiers.take_in(&other.identifiers);
                    (names.is_part, whole) = (true, Some(other));
                }
                _ => {
                    names.identifiers.take_in(&other.identifiers);
                    for (name, event) in &other.events {
                        // One part has the event itself, and the others a shadow of it.
                        let known = Arc::make_mut(names.events.entry(name.clone()).or_insert_with(|| event.clone()));
                        known.parameters.take_in(&event.parameters);
                        known.labels.take_in(&event.labels);
                    }
                }
            }
        }
        whole
    }

    fn include(&mut self, source: &Inclusion, names: &mut Names) {
        let other = self.refer_to_component(&source.machine.text, &source.machine.place, true);
        let prefix = source.prefix.as_ref().map(|it| self.declare(Kind::Prefix, it.name.as_str(), &it.place, ""));
        let (prefix, title) = (prefix.as_ref(), prefix.as_ref().unwrap_or(&other.name));
        for spelt in other.identifiers.iter() {
            let spelt = spelt.under(prefix.filter(|_| self.kind(spelt) == Kind::Variable));
            self.join(&mut names.identifiers, spelt);
        }
        names.lemmas.take_in(&other.lemmas);
        // CamilleX spells an included label with a `_`, and a script may too.
        names.labels.add_all(other.labels.iter().filter_map(|label| Some(prefix?.then("_", label))));
        for (component, label) in &other.stated {
            let label = if self.kind(component) == Kind::Machine { title.then(".", label) } else { label.clone() };
            self.join(&mut names.labels, label.clone());
            names.stated.push((component.clone(), label));
        }
        for event in other.events.values() {
            let (mut parameters, mut labels) = (Table::default(), Table::default());
            parameters.add_all(event.parameters.iter().map(|it| it.under(prefix)));
            labels.add_all(event.labels.iter().filter_map(|it| Some(prefix?.then("_", it))));
            labels.add_all(event.labels.iter().map(|it| title.then(".", it)));
            for name in [title.then(".", &event.name)].into_iter().chain(prefix.is_none().then(|| event.name.clone())) {
                let (parameters, labels) = (parameters.clone(), labels.clone());
                names.included.insert(name.text.clone(), Inner { name, parameters, labels, ..Inner::default() }.into());
            }
        }
    }
}
