//! The names that can be used at one place.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::SymbolId;

/// A name as it is written. It may be made of several, as the `p_x` of an included machine is.
#[derive(Clone, Debug, Default)]
pub struct Spelt {
    pub text: Arc<str>,
    pub parts: Arc<[(Range<usize>, SymbolId)]>,
}

impl Spelt {
    pub fn of(name: &str, symbol: SymbolId) -> Self {
        Self { text: name.into(), parts: [(0..name.len(), symbol)].into() }
    }

    /// Text that stands for no symbol.
    pub fn fixed(text: &str) -> Self {
        Self { text: text.into(), parts: Arc::default() }
    }

    pub fn then(&self, sign: &str, rest: &Spelt) -> Self {
        let shift = self.text.len() + sign.len();
        let shifted = rest.parts.iter().map(|(span, symbol)| (span.start + shift..span.end + shift, *symbol));
        Self {
            text: format!("{}{sign}{}", self.text, rest.text).into(),
            parts: self.parts.iter().cloned().chain(shifted).collect(),
        }
    }

    /// After the prefix and a `_`, if there is a prefix.
    pub fn under(&self, prefix: Option<&Spelt>) -> Self {
        prefix.map_or_else(|| self.clone(), |prefix| prefix.then("_", self))
    }

    /// The symbol that says what it is. Every name in a table has one.
    pub fn last(&self) -> SymbolId {
        self.parts.last().map_or(0, |(_, symbol)| *symbol)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table(BTreeMap<Arc<str>, Spelt>);

impl Table {
    pub fn get(&self, name: &str) -> Option<&Spelt> {
        self.0.get(name)
    }

    /// It hides an earlier namesake.
    pub fn add(&mut self, spelt: Spelt) {
        self.0.insert(spelt.text.clone(), spelt);
    }

    pub fn add_all(&mut self, all: impl IntoIterator<Item = Spelt>) {
        all.into_iter().for_each(|spelt| self.add(spelt));
    }

    pub fn iter(&self) -> impl Iterator<Item = &Spelt> {
        self.0.values()
    }

    pub fn take_in(&mut self, other: &Table) {
        self.add_all(other.iter().cloned());
    }
}

/// Those of a component, with all that it sees or refines.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub name: Spelt,
    pub identifiers: Table,
    /// Of axioms and invariants.
    pub labels: Table,
    /// The same, each with the component that states it.
    pub stated: Vec<(Spelt, Spelt)>,
    pub lemmas: Table,
    /// Of instances.
    pub prefixes: Table,
    pub variants: Table,
    pub events: BTreeMap<Arc<str>, Arc<Inner>>,
    pub properties: BTreeMap<Arc<str>, Arc<Inner>>,
    /// The events that can follow `synchronises`.
    pub included: BTreeMap<Arc<str>, Arc<Inner>>,
    pub abstraction: Option<Arc<Names>>,
    /// Whether it is a part of a machine, or refines one, and so has events that it need not mention.
    pub is_part: bool,
}

/// Those of an event or a property.
#[derive(Clone, Debug, Default)]
pub struct Inner {
    pub name: Spelt,
    pub parameters: Table,
    /// Of guards, witnesses and actions.
    pub labels: Table,
    pub abstract_parameters: Table,
    pub abstract_labels: Table,
}

impl Names {
    /// What formulas and scripts can name of another component.
    pub fn take_in(&mut self, other: &Names) {
        self.identifiers.take_in(&other.identifiers);
        self.take_in_facts(other);
    }

    pub fn take_in_facts(&mut self, other: &Names) {
        self.labels.take_in(&other.labels);
        self.lemmas.take_in(&other.lemmas);
        self.prefixes.take_in(&other.prefixes);
        let known = rustc_hash::FxHashSet::from_iter(self.stated.iter().map(|(_, label)| label.text.as_ptr()));
        let new =
            Vec::from_iter(other.stated.iter().filter(|(_, label)| !known.contains(&label.text.as_ptr())).cloned());
        self.stated.extend(new);
    }

    pub fn state(&mut self, label: Spelt) {
        self.stated.push((self.name.clone(), label.clone()));
        self.labels.add(label);
    }
}
