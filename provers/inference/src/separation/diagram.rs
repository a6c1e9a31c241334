//! All that the vocabulary can say truly of one state and the values in it.

use std::ops::Range;

use maquette_explorer::{Samples, View};
use maquette_kernel::{Op, Term, Type};

use crate::terms::{distinct, hole, identifier, is_hole, negation, offsets, replaced};
use crate::vocabulary::{Atom, Offer, Sort};

pub(super) const MOST_HOLES: usize = 4;
const MOST_OF_TYPE: usize = 6;
/// Each needs a bit in a word.
const MOST_VALUES: usize = 64;
/// An atom with more instances gives only those that are true.
const MOST_INSTANCES: usize = 128;

pub(super) struct Literal {
    pub atom: usize,
    pub is_true: bool,
    /// For each of the atom's holes, the position of a value.
    pub values: Vec<usize>,
    /// The same, as bits.
    pub mask: u64,
    pub cost: u32,
}

pub(super) struct Diagram {
    /// The type of each value. A number is a value of its own in each sort.
    pub values: Vec<Type>,
    sorts: Vec<Sort>,
    /// The cheapest come first.
    pub literals: Vec<Literal>,
}

impl Diagram {
    pub fn of(view: &mut View, offers: &[Offer], atoms: &[Atom], most: usize, samples: &mut Samples) -> Self {
        let mut diagram = Self { values: Vec::new(), sorts: Vec::new(), literals: Vec::new() };
        let of_integers = |atom: &Atom| {
            let sorted = atom.holes.iter().zip(&atom.sorting.holes).filter(|(hole, _)| hole.ty == Type::integer());
            Vec::from_iter(sorted.filter_map(|(_, sort)| *sort))
        };
        // A number that is only compared is seldom worth a variable.
        let held = offers.iter().map(|it| &atoms[it.atom]).filter(|it| it.term.op() == Some(Op::In));
        let sorts = distinct(held.flat_map(of_integers));
        for offer in offers {
            let atom = &atoms[offer.atom];
            if diagram.literals.len() >= most {
                break;
            }
            let choices = if atom.sorting.holes.contains(&None) { sorts.len() } else { 1 };
            for choice in (0..choices).filter(|_| of_integers(atom).iter().all(|it| sorts.contains(it))) {
                let holes = atom.holes.iter().zip(&atom.sorting.holes);
                let ranges = holes
                    .map(|(hole, sort)| diagram.range(hole.ty, sort.unwrap_or_else(|| sorts[choice]), view, samples));
                if let Some(ranges) = ranges.collect::<Option<Vec<_>>>().filter(|it| it.len() <= MOST_HOLES) {
                    diagram.add(*offer, atom, &ranges, view, samples);
                }
            }
        }
        diagram.literals.sort_by_key(|it| it.cost);
        diagram
    }

    fn add(&mut self, offer: Offer, atom: &Atom, ranges: &[Range<usize>], view: &mut View, samples: &mut Samples) {
        let count: usize = ranges.iter().map(Range::len).product();
        for mut index in 0..count {
            let places = Vec::from_iter(ranges.iter().map(|range| (index % range.len(), index /= range.len()).0));
            let truth = samples.truth(view, atom.probe, &places).filter(|&it| it || count <= MOST_INSTANCES);
            let values = Vec::from_iter(ranges.iter().zip(&places).map(|(range, place)| range.start + place));
            if let Some(is_true) = truth.filter(|_| !is_idle(&atom.term, &values)) {
                let (mask, cost) =
                    (values.iter().fold(0, |mask, value| mask | 1 << value), offer.cost + atom.surcharge(is_true));
                self.literals.push(Literal { atom: offer.atom, is_true, values, mask, cost });
            }
        }
    }

    /// The values of the type and the sort.
    fn range(&mut self, ty: Type, sort: Sort, view: &mut View, samples: &mut Samples) -> Option<Range<usize>> {
        let known = self.values.iter().zip(&self.sorts).position(|it| it == (&ty, &sort));
        let first = known.unwrap_or(self.values.len());
        let end = Some(first + samples.domain(view, ty).min(MOST_OF_TYPE)).filter(|&end| end <= MOST_VALUES)?;
        self.values.resize(self.values.len().max(end), ty);
        self.sorts.resize(self.values.len(), sort);
        Some(first..end)
    }
}

impl Literal {
    /// With a variable of each of these numbers in its holes.
    pub fn term(&self, variables: &[usize], atoms: &[Atom]) -> Term {
        let renaming =
            atoms[self.atom].holes.iter().zip(variables).map(|(old, &it)| (old.term(), hole(it, old.ty).term()));
        let term = replaced(&atoms[self.atom].term, &Vec::from_iter(renaming));
        if self.is_true { term } else { negation(&term) }
    }
}

/// Whether it compares a value with itself, or is the mirror image of another equation.
fn is_idle(atom: &Term, values: &[usize]) -> bool {
    let is_of_holes = atom.operands().iter().all(|it| identifier(it).is_some_and(|it| is_hole(&it)));
    match (atom.op(), values) {
        (Some(Op::Equal), [a, b]) => is_of_holes && a >= b || a == b && offsets(atom).is_some(),
        (Some(Op::LessEqual), [a, b]) => is_of_holes && a == b,
        _ => false,
    }
}
