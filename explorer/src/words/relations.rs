//! The algebra of listed sets and relations. A relation's pairs are in the order of their first sides.

use super::heap::{Heap, Members, Word};
use super::shape::{Kind, Shape};

/// A set with its shape.
pub(crate) type Set<'a> = (&'a Shape, Word);

impl Heap {
    #[inline]
    pub fn filter(&mut self, (shape, set): Set, keeps: impl Fn(&Self, Word) -> bool) -> Word {
        self.gather(shape, (shape, set), |heap, member| {
            if keeps(heap, member) {
                heap.add(member);
            }
        })
    }

    #[inline]
    pub fn union(&mut self, shape: &Shape, a: Word, b: Word) -> Word {
        if shape.is_word {
            return a | b;
        }
        let start = self.start();
        self.add_all(shape, a);
        self.add_all(shape, b);
        self.finish(shape, start)
    }

    /// The intersection, or with `false` the difference.
    #[inline]
    pub fn meet(&mut self, shape: &Shape, a: Word, b: Word, is_inside: bool) -> Word {
        match shape.is_word {
            true => a & if is_inside { b } else { !b },
            false => self.filter((shape, a), |heap, member| heap.contains(shape, b, member) == is_inside),
        }
    }

    #[inline]
    pub fn is_subset(&self, shape: &Shape, a: Word, b: Word) -> bool {
        match shape.is_word {
            true => a & !b == 0,
            false => {
                self.size(shape, a) <= self.size(shape, b) && self.iter(shape, a).all(|it| self.contains(shape, b, it))
            }
        }
    }

    /// The pairs whose first side is `source`.
    #[inline]
    pub fn row(&self, (shape, relation): Set, source: Word) -> Members {
        let pair = shape.element();
        let Kind::Pair(left, _, shift) = &pair.kind else { return Members::Bits(0) };
        if shape.is_word {
            return Members::Bits(relation as u64 & (u64::MAX >> (64 - (1u32 << shift))) << (source << shift));
        }
        let order = |&it: &Word| self.compare(left, self.sides(pair, it).0, source);
        let pairs = self.list(relation);
        let first = pairs.partition_point(|it| order(it).is_lt());
        let (start, length) =
            (relation as usize + 1 + first, pairs[first..].iter().take_while(|it| order(it).is_eq()).count());
        Members::Between(start, start + length)
    }

    /// The least image, if there is any.
    #[inline]
    pub fn apply(&self, function: Set, argument: Word) -> Option<Word> {
        self.row(function, argument).next(self).map(|pair| self.sides(function.0.element(), pair).1)
    }

    /// Calls `each` with every image of the source.
    #[inline]
    pub fn each_image(&mut self, relation: Set, source: Word, mut each: impl FnMut(&mut Self, Word)) {
        let mut row = self.row(relation, source);
        while let Some(pair) = row.next(self) {
            let image = self.sides(relation.0.element(), pair).1;
            each(self, image);
        }
    }

    /// The set of what `each` adds for the two sides of each pair.
    #[inline]
    pub fn gather_pairs(&mut self, result: &Shape, relation: Set, mut each: impl FnMut(&mut Self, Word, Word)) -> Word {
        self.gather(result, relation, |heap, pair| {
            let (left, right) = heap.sides(relation.0.element(), pair);
            each(heap, left, right);
        })
    }

    #[inline]
    pub fn add_pair(&mut self, relation: &Shape, left: Word, right: Word) {
        let pair = self.pair(relation.element(), left, right);
        self.add(pair);
    }

    pub fn overridden(&mut self, shape: &Shape, old: Word, new: Word) -> Word {
        let source = |heap: &Self, pair| heap.sides(shape.element(), pair).0;
        if shape.is_word {
            let row =
                |pair| if let Members::Bits(row) = self.row((shape, -1), source(self, pair)) { row as Word } else { 0 };
            return self.iter(shape, new).fold(old, |kept, pair| kept & !row(pair)) | new;
        }
        let (start, mut pairs) = (self.start(), self.members(shape, old));
        while let Some(pair) = pairs.next(self) {
            if self.row((shape, new), source(self, pair)).next(self).is_none() {
                self.add(pair);
            }
        }
        self.add_all(shape, new);
        self.finish(shape, start)
    }

    /// How many different first sides there are.
    pub fn sources(&self, (shape, relation): Set) -> usize {
        let (pair, mut last, mut count) = (shape.element(), None, 0);
        for source in self.iter(shape, relation).map(|it| self.sides(pair, it).0) {
            count += usize::from(last.replace(source).is_none_or(|last| !self.equal(pair.sides().0, last, source)));
        }
        count
    }
}
