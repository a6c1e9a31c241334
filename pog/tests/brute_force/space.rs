//! Numbered valuations of a few identifiers, and formulas that list them.

use fastrand::Rng;

/// Valuations, one to a bit.
pub type Set = u128;

pub fn has(set: Set, index: usize) -> bool {
    set >> index & 1 == 1
}

pub fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..(Set::BITS - set.leading_zeros()) as usize).filter(move |&index| has(set, index))
}

pub fn set_of(indices: impl IntoIterator<Item = usize>) -> Set {
    indices.into_iter().fold(0, |set, index| set | 1 << index)
}

pub fn those(size: usize, is_member: impl Fn(usize) -> bool) -> Set {
    set_of((0..size).filter(|&index| is_member(index)))
}

pub fn everything(size: usize) -> Set {
    (1 << size) - 1
}

pub fn chance(rng: &mut Rng, probability: f64) -> bool {
    rng.f64() < probability
}

pub fn subset(rng: &mut Rng, set: Set, density: f64) -> Set {
    set_of(members(set).filter(|_| chance(rng, density)))
}

/// Empty only if the set is.
pub fn one_of(rng: &mut Rng, set: Set) -> Set {
    set_of(members(set).nth(rng.usize(..set.count_ones().max(1) as usize)))
}

/// The least superset of `start` that has the successors of its members.
pub fn closure(start: Set, successors: impl Fn(usize) -> Set) -> Set {
    let (mut found, mut new) = (start, start);
    while new != 0 {
        new = members(new).fold(0, |all, index| all | successors(index)) & !found;
        found |= new;
    }
    found
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub size: usize,
    pub is_boolean: bool,
}

impl Column {
    pub fn literal(&self, value: usize) -> String {
        if self.is_boolean { ["FALSE", "TRUE"][value].into() } else { value.to_string() }
    }

    fn typing(&self) -> String {
        let range = if self.is_boolean { "BOOL".into() } else { format!("0 ‥ {}", self.size - 1) };
        format!("{} ∈ {range}", self.name)
    }
}

/// The last column is the lowest digit of a valuation's number.
#[derive(Clone, Default)]
pub struct Space(pub Vec<Column>);

impl Space {
    pub fn integer(name: &str, size: usize) -> Self {
        Self(vec![Column { name: name.into(), size, is_boolean: false }])
    }

    pub fn boolean(name: &str) -> Self {
        Self(vec![Column { name: name.into(), size: 2, is_boolean: true }])
    }

    pub fn times(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
    }

    pub fn renamed(&self, rename: impl Fn(&str) -> String) -> Self {
        Self(self.0.iter().map(|column| Column { name: rename(&column.name), ..*column }).collect())
    }

    pub fn primed(&self) -> Self {
        self.renamed(|name| format!("{name}'"))
    }

    pub fn only(&self, columns: &[usize]) -> Self {
        Self(columns.iter().map(|&column| self.0[column].clone()).collect())
    }

    pub fn size(&self) -> usize {
        self.0.iter().map(|column| column.size).product()
    }

    pub fn digit(&self, index: usize, column: usize) -> usize {
        index / self.0[column + 1..].iter().map(|lower| lower.size).product::<usize>() % self.0[column].size
    }

    /// The number of the valuation in the space of only those columns.
    pub fn project(&self, index: usize, columns: &[usize]) -> usize {
        columns.iter().fold(0, |number, &column| number * self.0[column].size + self.digit(index, column))
    }

    pub fn names(&self, separator: &str) -> String {
        Vec::from_iter(self.0.iter().map(|column| &*column.name)).join(separator)
    }

    pub fn literals(&self, index: usize, separator: &str) -> String {
        Vec::from_iter(self.0.iter().enumerate().map(|(at, it)| it.literal(self.digit(index, at)))).join(separator)
    }

    pub fn typing(&self) -> String {
        Vec::from_iter(self.0.iter().map(Column::typing)).join(" ∧ ")
    }

    pub fn predicate(&self, set: Set) -> String {
        self.relation(|index| has(set, index))
    }

    /// For spaces that are too large for a [`Set`].
    pub fn relation(&self, holds: impl Fn(usize) -> bool) -> String {
        let rows = Vec::from_iter((0..self.size()).filter(|&it| holds(it)).map(|it| self.literals(it, " ↦ ")));
        if rows.is_empty() { "⊥".into() } else { format!("{} ∈ {{{}}}", self.names(" ↦ "), rows.join(", ")) }
    }

    /// An expression that is well defined only on the domain.
    pub fn table(&self, domain: Set, value: impl Fn(usize) -> String) -> String {
        let rows = Vec::from_iter(members(domain).map(|it| format!("{} ↦ {}", self.literals(it, " ↦ "), value(it))));
        format!("{{{}}}({})", rows.join(", "), self.names(" ↦ "))
    }
}
