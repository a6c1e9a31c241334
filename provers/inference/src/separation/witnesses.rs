//! The few samples that have refuted a clause so far. Most other false clauses fail in them too, and what is true in
//! them is remembered, so they are asked before the many.

use maquette_explorer::{Samples, View};
use maquette_kernel::Type;

use super::bits::Bits;
use super::diagram::{Diagram, Literal, MOST_HOLES};
use crate::vocabulary::Atom;

/// So many of the cheapest literals about a value guide the choice of its image.
const GUIDES: usize = 48;

/// For each value of a diagram, the place of a value in a witness.
pub(super) type Mapping = Vec<Option<usize>>;

pub(super) struct Witness {
    pub view: View,
    /// For each atom.
    tables: Vec<Option<Box<Table>>>,
    sizes: Vec<(Type, usize)>,
}

struct Table {
    sizes: [usize; MOST_HOLES],
    /// `None` until it is asked for.
    truths: Vec<Option<Option<bool>>>,
}

/// What is needed to ask a witness about a diagram.
pub(super) struct Inquiry<'a> {
    pub diagram: &'a Diagram,
    pub atoms: &'a [Atom],
    pub samples: &'a mut Samples,
    /// For each value, some literals that mention it.
    guides: Vec<Vec<usize>>,
    pub work: u64,
}

impl Witness {
    pub fn new(view: View) -> Self {
        Self { view, tables: Vec::new(), sizes: Vec::new() }
    }

    fn size(&mut self, ty: Type, samples: &mut Samples) -> usize {
        self.sizes.iter().find(|(known, _)| *known == ty).map(|(_, size)| *size).unwrap_or_else(|| {
            self.sizes.push((ty, samples.domain(&mut self.view, ty)));
            self.sizes[self.sizes.len() - 1].1
        })
    }
}

impl<'a> Inquiry<'a> {
    pub fn new(diagram: &'a Diagram, atoms: &'a [Atom], samples: &'a mut Samples) -> Self {
        let about = |value: usize| {
            let is_about = |&it: &usize| diagram.literals[it].mask >> value & 1 == 1;
            (0..diagram.literals.len()).filter(is_about).take(GUIDES).collect()
        };
        Self { diagram, atoms, samples, guides: (0..diagram.values.len()).map(about).collect(), work: 0 }
    }

    /// `false` if a value has no image.
    fn holds(&mut self, witness: &mut Witness, literal: &Literal, mapping: &Mapping) -> bool {
        self.work += 1;
        let atom = &self.atoms[literal.atom];
        if witness.tables.len() <= literal.atom {
            witness.tables.resize_with(literal.atom + 1, || None);
        }
        if witness.tables[literal.atom].is_none() {
            let mut sizes = [1; MOST_HOLES];
            sizes.iter_mut().zip(&atom.holes).for_each(|(size, hole)| *size = witness.size(hole.ty, self.samples));
            witness.tables[literal.atom] = Some(Box::new(Table { sizes, truths: vec![None; sizes.iter().product()] }));
        }
        let Some(table) = &mut witness.tables[literal.atom] else { return false };
        let (mut places, mut index) = ([0; MOST_HOLES], 0);
        for (position, &value) in literal.values.iter().enumerate() {
            let Some(place) = mapping[value] else { return false };
            (places[position], index) = (place, index * table.sizes[position] + place);
        }
        let truth = || self.samples.truth(&mut witness.view, atom.probe, &places[..literal.values.len()]);
        *table.truths[index].get_or_insert_with(truth) == Some(literal.is_true)
    }

    /// Extends the mapping so that all the literals hold, if that is possible.
    pub fn embeds(&mut self, witness: &mut Witness, literals: &[usize], mapping: &mut Mapping) -> bool {
        let Some((&first, rest)) = literals.split_first() else { return true };
        let literal = &self.diagram.literals[first];
        let Some(&value) = literal.values.iter().find(|&&it| mapping[it].is_none()) else {
            return self.holds(witness, literal, mapping) && self.embeds(witness, rest, mapping);
        };
        for place in 0..witness.size(self.diagram.values[value], self.samples) {
            mapping[value] = Some(place);
            if self.embeds(witness, literals, mapping) {
                return true;
            }
        }
        mapping[value] = None;
        false
    }

    /// The literals that fail in the witness, once the mapping is completed so that few do. A clause that is true of
    /// the witness denies one of them.
    pub fn differences(&mut self, witness: &mut Witness, mut mapping: Mapping) -> Bits {
        let diagram = self.diagram;
        for value in 0..mapping.len() {
            if mapping[value].is_some() {
                continue;
            }
            let guides = std::mem::take(&mut self.guides[value]);
            let mut best = None;
            for place in 0..witness.size(diagram.values[value], self.samples) {
                mapping[value] = Some(place);
                let failing =
                    guides.iter().filter(|&&it| !self.holds(witness, &diagram.literals[it], &mapping)).count();
                best = best.into_iter().chain([(failing, place)]).min();
            }
            (self.guides[value], mapping[value]) = (guides, best.map(|(_, place)| place));
        }
        Bits::of(diagram.literals.len(), |it| !self.holds(witness, &diagram.literals[it], &mapping))
    }
}
