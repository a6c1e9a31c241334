//! One state, with the values that are worth trying for a bound variable in it.

use maquette_kernel::Type;

use super::bench::{Bench, State};
use crate::words::{Heap, Kind, Shape, Word};

const MOST_VALUES: usize = 8;
/// No more members of one set than this are looked at.
const MOST_MEMBERS: usize = 32;

pub struct View {
    pub(super) bench: usize,
    pub(super) state: State,
    /// Values from outside the state, such as an event's parameters. They are always in their domains.
    guests: Vec<(Type, Word)>,
    domains: Vec<(Type, Vec<Word>)>,
}

impl View {
    pub(super) fn new(bench: usize, state: State, guests: Vec<(Type, Word)>) -> Self {
        Self { bench, state, guests, domains: Vec::new() }
    }

    /// Whether it is only [supposed](super::Samples::suppose) to be reachable.
    pub fn is_supposed(&self) -> bool {
        self.state.is_supposed
    }

    /// Of a guest, in its domain.
    pub(super) fn place(&mut self, bench: &mut Bench, ty: Type, word: Word) -> usize {
        let (shape, domain) = (bench.compiler.shape(ty), self.domain(bench, ty));
        domain.iter().position(|&it| bench.compiler.frame.heap.equal(&shape, it, word)).unwrap_or(0)
    }

    pub(super) fn domain(&mut self, bench: &mut Bench, ty: Type) -> &[Word] {
        let position = self.domains.iter().position(|(known, _)| *known == ty).unwrap_or_else(|| {
            self.domains.push((ty, self.gather(bench, ty)));
            self.domains.len() - 1
        });
        &self.domains[position].1
    }

    fn gather(&self, bench: &mut Bench, ty: Type) -> Vec<Word> {
        let wanted = bench.compiler.shape(ty);
        let guests = Vec::from_iter(self.guests.iter().map(|&(ty, word)| (bench.compiler.shape(ty), word)));
        let mut domain = Domain { heap: &bench.compiler.frame.heap, wanted: &wanted, words: Vec::new() };
        guests.iter().filter(|(shape, _)| shape.ty == ty).for_each(|(_, word)| domain.add(*word));
        guests.iter().for_each(|(shape, word)| domain.add_parts(shape, *word));
        bench.cells.iter().zip(&self.state.words).for_each(|((_, shape), &word)| domain.add_parts(shape, word));
        match wanted.kind {
            Kind::Atom => (0..wanted.span.unwrap_or(0)).take(MOST_VALUES).for_each(|it| domain.add(it as Word)),
            // What breaks a claim about an interval may be just the number that the state lacks.
            Kind::Integer => {
                let (low, high) =
                    domain.words.iter().fold((Word::MAX, 0), |(low, high), &it| (it.min(low), it.max(high)));
                (low.min(high)..=high).take(2 * MOST_VALUES).for_each(|it| domain.add(it));
            }
            _ => {}
        }
        domain.words
    }
}

struct Domain<'a> {
    heap: &'a Heap,
    wanted: &'a Shape,
    words: Vec<Word>,
}

impl Domain<'_> {
    fn add(&mut self, word: Word) {
        if self.words.len() < MOST_VALUES && self.words.iter().all(|&it| !self.heap.equal(self.wanted, it, word)) {
            self.words.push(word);
        }
    }

    fn add_parts(&mut self, shape: &Shape, word: Word) {
        let heap = self.heap;
        match &shape.kind {
            _ if shape.ty == self.wanted.ty => self.add(word),
            Kind::Pair(left, right, _) => {
                let (a, b) = heap.sides(shape, word);
                self.add_parts(left, a);
                self.add_parts(right, b);
            }
            Kind::Set(member) => heap.iter(shape, word).take(MOST_MEMBERS).for_each(|it| self.add_parts(member, it)),
            _ => {}
        }
    }
}
