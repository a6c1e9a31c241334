//! The names of events and temporal properties.

use std::collections::BTreeMap;
use std::sync::Arc;

use maquette_pog::model::INITIALISATION;
use maquette_syntax::{Argument, Assignment, Cited, Event, Label, Property, Temporal};

use super::{Builder, Inner, Kind, Names, Spelt, Table};

type Inners = BTreeMap<Arc<str>, Arc<Inner>>;

impl Builder<'_> {
    /// `whole` is the machine that this one is a part of.
    pub(super) fn event(&mut self, source: &Event, names: &Names, whole: Option<&Names>) -> Inner {
        let (name, none) = (&source.name, Inners::new());
        let above = names.abstraction.as_ref().map_or(&none, |above| &above.events);
        let mut refined = Vec::from_iter(source.refines.iter().filter_map(|it| self.refer_among(above, it)));
        let is_first = name.text == INITIALISATION;
        refined.extend(above.get(INITIALISATION).filter(|_| is_first));
        let original = whole.and_then(|whole| whole.events.get(&*name.text));
        let known = refined.iter().copied().chain(original).map(|it| &it.name).find(|it| *it.text == name.text);
        let own = self.declare_again(known, Kind::Event, (&name.text, &name.place), &source.comment);
        let mut inner = Inner { name: own, ..Inner::default() };
        self.owners.push((name.text.clone(), name.place.clone()));
        for event in &refined {
            event.parameters.iter().for_each(|it| self.join(&mut inner.abstract_parameters, it.clone()));
            inner.abstract_labels.take_in(&event.labels);
        }
        if source.extended {
            (inner.parameters, inner.labels) = (inner.abstract_parameters.clone(), inner.abstract_labels.clone());
        }
        let mut partners =
            Vec::from_iter(source.synchronises.iter().filter_map(|it| self.refer_among(&names.included, it)));
        partners.extend(names.included.values().filter(|it| is_first && it.name.text.ends_with(INITIALISATION)));
        for partner in partners {
            for parameter in partner.parameters.iter() {
                inner.abstract_parameters.get(&parameter.text).inspect(|known| self.identify(known, parameter));
                self.join(&mut inner.parameters, parameter.clone());
            }
            inner.labels.take_in(&partner.labels);
        }
        for it in &source.parameters {
            // An external event has the variables of other parts for parameters.
            let of_whole =
                original.zip(whole).into_iter().flat_map(|(event, whole)| [&event.parameters, &whole.identifiers]);
            let known = [&inner.parameters, &inner.abstract_parameters]
                .into_iter()
                .chain(of_whole)
                .find_map(|table| table.get(it.name.as_str()));
            let spelt = self.declare_again(known, Kind::Parameter, (it.name.as_str(), &it.place), &it.comment);
            inner.parameters.add(spelt);
        }
        let scope = [&inner.parameters, &inner.abstract_parameters, &names.identifiers];
        let copied = |label: &Label| {
            original
                .zip(whole)
                .and_then(|(event, whole)| event.labels.get(&label.text).or(whole.labels.get(&label.text)))
        };
        inner.labels.add_all(source.guards.iter().map(|it| self.element(it, copied(&it.label), &scope)));
        for action in &source.actions {
            let label = self.element(action, copied(&action.label), &scope);
            if matches!(action.formula, Some(Assignment::Equal { .. } | Assignment::Update { .. })) {
                self.substituted.insert(label.last());
            }
            inner.labels.add(label);
        }
        for witness in &source.witnesses {
            let (subject, prime) = witness.label.text.split_at(witness.label.text.trim_end_matches('\'').len());
            self.formula(&witness.place, &scope);
            if let Some(spelt) = scope.iter().find_map(|table| table.get(subject)) {
                self.refer(spelt, &witness.label.place);
                inner.labels.add(spelt.then(prime, &Spelt::default()));
            }
        }
        self.owners.pop();
        inner
    }

    fn refer_among<'i>(&mut self, all: &'i Inners, name: &Label) -> Option<&'i Arc<Inner>> {
        all.get(&*name.text).inspect(|found| self.refer(&found.name, &name.place))
    }

    pub(super) fn temporal(&mut self, source: &Temporal, names: &mut Names) {
        source.inherits.iter().for_each(|label| _ = self.refer_among(&names.properties, label));
        for fair in &source.fairness {
            let Some(event) = self.refer_among(&names.events, &fair.event.name) else { continue };
            fair.event.arguments.iter().for_each(|it| self.formula(it.place(), &[&event.parameters]));
        }
        // A property may use a later one.
        for Property { label, .. } in &source.properties {
            let name = self.declare(Kind::Property, &label.text, &label.place, "");
            names.properties.insert(name.text.clone(), Inner { name, ..Inner::default() }.into());
        }
        for property in &source.properties {
            let inner = self.property(property, names);
            names.properties.insert(inner.name.text.clone(), inner.into());
        }
        for Property { label, argument, .. } in &source.properties {
            self.pass_parameters(&names.properties[&*label.text], argument, names);
        }
        let above = names.abstraction.clone().unwrap_or_default();
        for (event, argument) in &source.kept {
            let kept = self.refer_among(&above.events, event).cloned().unwrap_or_default();
            let variants = self.argument(argument, &[&kept.parameters, &names.identifiers], names);
            self.pass_parameters(&kept, argument, names);
            names.variants.take_in(&variants);
        }
    }

    fn property(&mut self, source: &Property, names: &Names) -> Inner {
        let mut inner = Inner::clone(&names.properties[&*source.label.text]);
        self.owners.push((source.label.text.clone(), source.label.place.clone()));
        let parameters = source.parameters.iter();
        inner
            .parameters
            .add_all(parameters.map(|it| self.declare(Kind::Parameter, it.name.as_str(), &it.place, &it.comment)));
        let scope = [&inner.parameters, &names.identifiers];
        inner.labels.add_all(source.conditions.iter().map(|it| self.element(it, None, &scope)));
        source
            .claim
            .premise()
            .into_iter()
            .chain([source.claim.conclusion()])
            .for_each(|it| self.formula(it.place(), &scope));
        source.events.iter().for_each(|event| _ = self.refer_among(&names.events, event));
        inner.labels.take_in(&self.argument(&source.argument, &scope, names));
        self.owners.pop();
        inner
    }

    /// A property that is used with no values takes the user's parameters by their names.
    fn pass_parameters(&mut self, user: &Inner, argument: &Argument, names: &Names) {
        let used = argument.using.iter().chain(argument.helpers.iter().flat_map(|it| &it.using));
        let used = used.filter(|it| it.arguments.is_empty()).filter_map(|it| names.properties.get(&*it.name.text));
        for parameter in used.flat_map(|property| property.parameters.iter()) {
            user.parameters.get(&parameter.text).inspect(|own| self.identify(own, parameter));
        }
    }

    /// Gives the labels of its variants.
    fn argument(&mut self, source: &Argument, scope: &[&Table], names: &Names) -> Table {
        let helpers = || source.helpers.iter();
        let formulas = source.via.iter().chain(&source.relapses).chain(helpers().flat_map(|it| &it.when));
        formulas.for_each(|formula| self.formula(formula.place(), scope));
        let used = source.using.iter().chain(helpers().flat_map(|it| &it.using)).map(|it| (it, &names.properties));
        for (Cited { name, arguments, .. }, among) in helpers().map(|it| (&it.event, &names.events)).chain(used) {
            self.refer_among(among, name);
            arguments.iter().for_each(|value| self.formula(value.place(), scope));
        }
        let mut variants = Table::default();
        variants.add_all(source.variants.iter().map(|it| self.element(it, None, scope)));
        variants
    }
}
