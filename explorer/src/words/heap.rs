//! Pairs, sets and trees that do not fit in a word.

use std::cmp::Ordering;

use super::shape::{Kind, Shape};

pub(crate) type Word = i64;

#[derive(Clone, Default)]
pub(crate) struct Heap {
    pub(super) words: Vec<Word>,
    /// The members of the sets that are being built, the innermost last.
    pending: Vec<Word>,
}

/// A point to which the heap can be cut back.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// The members of a set that are yet to come, in their order. It does not borrow the heap, which may grow meanwhile.
#[derive(Clone, Copy)]
pub(crate) enum Members {
    Bits(u64),
    Between(usize, usize),
}

impl Members {
    #[inline]
    pub fn next(&mut self, heap: &Heap) -> Option<Word> {
        match self {
            Members::Bits(0) => None,
            Members::Bits(bits) => {
                let lowest = bits.trailing_zeros();
                *bits &= *bits - 1;
                Some(lowest.into())
            }
            Members::Between(at, end) => (at < end).then(|| {
                *at += 1;
                heap.words[*at - 1]
            }),
        }
    }
}

impl Heap {
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.words.len())
    }

    #[inline]
    pub fn release(&mut self, mark: Mark) {
        self.words.truncate(mark.0);
    }

    #[inline]
    pub fn pair(&mut self, shape: &Shape, left: Word, right: Word) -> Word {
        match shape.kind {
            Kind::Pair(.., shift) if shape.is_word => left << shift | right,
            _ => self.store(&[left, right]),
        }
    }

    #[inline]
    pub fn sides(&self, shape: &Shape, pair: Word) -> (Word, Word) {
        match shape.kind {
            Kind::Pair(.., shift) if shape.is_word => (pair >> shift, pair & ((1 << shift) - 1)),
            _ => (self.words[pair as usize], self.words[pair as usize + 1]),
        }
    }

    pub fn construct(&mut self, shape: &Shape, constructor: usize, fields: &[Word]) -> Word {
        if shape.is_word {
            return constructor as Word;
        }
        let position = self.store(&[constructor as Word]);
        self.store(fields);
        position
    }

    pub fn constructor(&self, shape: &Shape, value: Word) -> usize {
        (if shape.is_word { value } else { self.words[value as usize] }) as usize
    }

    pub fn field(&self, value: Word, position: usize) -> Word {
        self.words[value as usize + 1 + position]
    }

    #[inline]
    fn store(&mut self, words: &[Word]) -> Word {
        self.words.extend_from_slice(words);
        (self.words.len() - words.len()) as Word
    }

    #[inline]
    pub fn compare(&self, shape: &Shape, a: Word, b: Word) -> Ordering {
        if shape.is_word { a.cmp(&b) } else { self.compare_stored(shape, a, b) }
    }

    #[inline]
    pub fn equal(&self, shape: &Shape, a: Word, b: Word) -> bool {
        a == b || !shape.is_word && self.compare_stored(shape, a, b).is_eq()
    }

    fn compare_stored(&self, shape: &Shape, a: Word, b: Word) -> Ordering {
        let first_difference = |mut orders: &mut dyn Iterator<Item = Ordering>| {
            Iterator::find(&mut orders, |order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        match &shape.kind {
            _ if a == b => Ordering::Equal,
            Kind::Pair(left, right, _) => {
                let (a, b) = (self.sides(shape, a), self.sides(shape, b));
                self.compare(left, a.0, b.0).then_with(|| self.compare(right, a.1, b.1))
            }
            Kind::Set(element) => {
                let (a, b) = (self.list(a), self.list(b));
                a.len().cmp(&b.len()).then_with(|| match element.is_word {
                    true => a.cmp(b),
                    false => first_difference(&mut a.iter().zip(b).map(|(&a, &b)| self.compare_stored(element, a, b))),
                })
            }
            _ => self.constructor(shape, a).cmp(&self.constructor(shape, b)).then_with(|| {
                let fields = shape.fields(self.constructor(shape, a)).enumerate();
                first_difference(
                    &mut fields.map(|(at, field)| self.compare(field, self.field(a, at), self.field(b, at))),
                )
            }),
        }
    }

    /// Of a set that is no row of bits.
    #[inline]
    pub(super) fn list(&self, set: Word) -> &[Word] {
        let start = set as usize + 1;
        &self.words[start..start + self.words[set as usize] as usize]
    }

    #[inline]
    pub fn members(&self, shape: &Shape, set: Word) -> Members {
        match shape.is_word {
            true => Members::Bits(set as u64),
            false => Members::Between(set as usize + 1, set as usize + 1 + self.words[set as usize] as usize),
        }
    }

    #[inline]
    pub fn iter(&self, shape: &Shape, set: Word) -> impl Iterator<Item = Word> {
        let mut members = self.members(shape, set);
        std::iter::from_fn(move || members.next(self))
    }

    #[inline]
    pub fn size(&self, shape: &Shape, set: Word) -> usize {
        if shape.is_word { set.count_ones() as usize } else { self.words[set as usize] as usize }
    }

    #[inline]
    pub fn contains(&self, shape: &Shape, set: Word, member: Word) -> bool {
        match shape.element() {
            _ if shape.is_word => set >> member & 1 == 1,
            element if element.is_word => self.list(set).binary_search(&member).is_ok(),
            element => self.list(set).binary_search_by(|&it| self.compare_stored(element, it, member)).is_ok(),
        }
    }

    /// Starts a set. Each start is followed by [`Heap::finish`] or [`Heap::abandon`].
    #[inline]
    pub fn start(&self) -> usize {
        self.pending.len()
    }

    /// In any order, and any number of times.
    #[inline]
    pub fn add(&mut self, member: Word) {
        self.pending.push(member);
    }

    pub fn abandon(&mut self, start: usize) {
        self.pending.truncate(start);
    }

    #[inline]
    pub fn finish(&mut self, shape: &Shape, start: usize) -> Word {
        if shape.is_word {
            return self.pending.drain(start..).fold(0, |bits, member| bits | 1 << member);
        }
        let (element, mut pending) = (shape.element(), std::mem::take(&mut self.pending));
        let (set, members) = (self.store(&[0]), &mut pending[start..]);
        if members.is_sorted_by(|&a, &b| self.compare(element, a, b).is_lt()) {
            self.words.extend_from_slice(members);
        } else {
            // Most lists here are two sorted runs, which the stable sort merges.
            members.sort_by(|&a, &b| self.compare(element, a, b));
            for (at, &member) in members.iter().enumerate() {
                if at == 0 || !self.equal(element, members[at - 1], member) {
                    self.words.push(member);
                }
            }
        }
        self.words[set as usize] = self.words.len() as Word - set - 1;
        pending.truncate(start);
        self.pending = pending;
        set
    }

    pub fn set(&mut self, shape: &Shape, members: impl IntoIterator<Item = Word>) -> Word {
        let start = self.start();
        self.pending.extend(members);
        self.finish(shape, start)
    }

    /// The set of what `each` adds for the members of another.
    #[inline]
    pub fn gather(
        &mut self,
        result: &Shape,
        (shape, set): (&Shape, Word),
        mut each: impl FnMut(&mut Self, Word),
    ) -> Word {
        let (start, mut members) = (self.start(), self.members(shape, set));
        while let Some(member) = members.next(self) {
            each(self, member);
        }
        self.finish(result, start)
    }

    #[inline]
    pub fn add_all(&mut self, shape: &Shape, set: Word) {
        let mut members = self.members(shape, set);
        while let Some(member) = members.next(self) {
            self.add(member);
        }
    }
}
