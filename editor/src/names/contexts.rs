//! The names of contexts and theories.

use maquette_syntax::{Context, Instantiation, Label};

use super::{Builder, Kind, Names, Spelt};

impl Builder<'_> {
    pub(super) fn context(&mut self, source: &Context, mut names: Names) -> Names {
        source.imports.iter().chain(&source.extends).for_each(|seen| self.see(seen, &mut names));
        for (kind, all) in [(Kind::Set, &source.sets), (Kind::Constant, &source.constants)] {
            names
                .identifiers
                .add_all(all.iter().map(|it| self.declare(kind, it.name.as_str(), &it.place, &it.comment)));
        }
        let definitions = || source.theory.iter().flat_map(|theory| &theory.definitions);
        for definition in definitions() {
            for it in [&definition.name].into_iter().chain(definition.members()) {
                let name = (it.name.as_str(), &it.place);
                names.identifiers.add(self.declare_for(Kind::Operator, name, &definition.place, &it.comment));
            }
        }
        for definition in definitions() {
            self.follow(definition.mentions(), &definition.place, |it, name, at| {
                it.refer_in(&[&names.identifiers], name, at)
            });
        }
        source.instantiations.iter().for_each(|instance| self.instance(instance, &mut names));
        for axiom in &source.axioms {
            let label = self.element(axiom, None, &[&names.identifiers]);
            if source.theory.is_some() {
                names.lemmas.add_all([names.name.then(".", &label), label.clone()]);
            }
            names.state(label);
        }
        names
    }

    pub(super) fn see(&mut self, seen: &Label, names: &mut Names) {
        let other = self.refer_to_component(&seen.text, &seen.place, false);
        // The sets of a theory are its own type parameters.
        let is_theory = !other.name.parts.is_empty() && self.kind(&other.name) == Kind::Theory;
        names
            .identifiers
            .add_all(other.identifiers.iter().filter(|it| !is_theory || self.kind(it) != Kind::Set).cloned());
        names.take_in_facts(&other);
    }

    fn instance(&mut self, source: &Instantiation, names: &mut Names) {
        let mut generic = Names::default();
        source.contexts.iter().for_each(|context| self.see(context, &mut generic));
        let prefix = source.prefix.as_ref().map(|it| self.declare(Kind::Prefix, it.name.as_str(), &it.place, ""));
        let first =
            self.positions.get(&(false, &*source.contexts[0].text)).map(|&at| Spelt::of(&source.contexts[0].text, at));
        for value in &source.values {
            self.refer_in(&[&generic.identifiers], &value.label.text, &value.label.place);
            self.formula(&value.place, &[&names.identifiers]);
            let valued = prefix.as_ref().or(first.as_ref()).zip(generic.identifiers.get(&value.label.text));
            valued.inspect(|(title, constant)| names.state(title.then(".with.", constant)));
        }
        for spelt in
            generic.identifiers.iter().filter(|it| source.values.iter().all(|value| *value.label.text != *it.text))
        {
            match names.identifiers.get(&spelt.text) {
                Some(namesake) => self.identify(namesake, spelt),
                None => {
                    names.identifiers.add(spelt.under(prefix.as_ref().filter(|_| self.kind(spelt) != Kind::Operator)))
                }
            }
        }
        for (context, label) in &generic.stated {
            let qualified = context.then(".", label);
            match &prefix {
                Some(prefix) => [label, &qualified].into_iter().for_each(|it| names.state(prefix.then(".", it))),
                None => names.state(qualified),
            }
        }
        names.lemmas.take_in(&generic.lemmas);
        names.prefixes.add_all(prefix);
    }
}
