//! Limits at run time: the values that are left for an unknown, and which of them to try.

use std::sync::Arc;

use super::code::{Expression, Frame, Outcome, Stop, Test};
use super::compiler::Compiler;
use super::limits::Limit;
use crate::words::{Shape, Word};

/// How many integers next to a bound are tried.
const NEAR: Word = 3;
/// Beyond the members of any listed set, so that it shows one to be bounded.
const FAR: Word = 1_000_000_000_000;
/// An interval up to this size is listed when it is joined with other values.
const MOST_JOINED: u64 = 1000;

pub(super) enum Narrowing {
    Anything,
    Provided(Test),
    Exactly(Expression),
    Among(Expression),
    AtLeast(Expression),
    AtMost(Expression),
    Every(Vec<Narrowing>),
    Either(Vec<Narrowing>),
}

#[derive(Clone, Copy)]
pub(super) enum Range {
    /// The least and the greatest word stand for no bound. With neither, it is any value of any type.
    Between(Word, Word),
    Only(Word),
    Listed(Word),
}

pub(super) const ANYTHING: Range = Range::Between(Word::MIN, Word::MAX);
const NOTHING: Range = Range::Between(1, 0);

/// The values of an unknown, whose sets have this shape.
pub(super) struct Narrower<'a> {
    pub sets: &'a Arc<Shape>,
    /// Some limit could not be evaluated.
    pub is_loose: bool,
}

impl Compiler {
    pub(super) fn narrowing(&mut self, limit: &Limit) -> Narrowing {
        match limit {
            Limit::Anything => Narrowing::Anything,
            Limit::Provided(condition) => Narrowing::Provided(self.truth(condition)),
            Limit::Exactly(value) => Narrowing::Exactly(self.value(value)),
            Limit::Among(set) => Narrowing::Among(self.value(set)),
            Limit::AtLeast(bound) => Narrowing::AtLeast(self.value(bound)),
            Limit::AtMost(bound) => Narrowing::AtMost(self.value(bound)),
            Limit::Every(all) => Narrowing::Every(all.iter().map(|limit| self.narrowing(limit)).collect()),
            Limit::Either(all) => Narrowing::Either(all.iter().map(|limit| self.narrowing(limit)).collect()),
        }
    }
}

impl Narrower<'_> {
    pub fn range(&mut self, narrowing: &Narrowing, frame: &mut Frame) -> Outcome<Range> {
        let range = match narrowing {
            Narrowing::Anything => Ok(ANYTHING),
            Narrowing::Provided(test) => test.run(frame).map(|holds| if holds { ANYTHING } else { NOTHING }),
            Narrowing::Exactly(value) => value.run(frame).map(Range::Only),
            Narrowing::Among(set) => set.run(frame).map(Range::Listed),
            Narrowing::AtLeast(bound) => bound.run(frame).map(|low| Range::Between(low, Word::MAX)),
            Narrowing::AtMost(bound) => bound.run(frame).map(|high| Range::Between(Word::MIN, high)),
            Narrowing::Every(all) => all.iter().try_fold(ANYTHING, |range, next| match range {
                Range::Between(low, high) if low > high => Ok(range),
                _ => self.range(next, frame).map(|next| self.meet(range, next, frame)),
            }),
            Narrowing::Either(all) => all.iter().try_fold(NOTHING, |range, next| match range {
                Range::Between(Word::MIN, Word::MAX) => Ok(range),
                _ => self.range(next, frame).map(|next| self.join(range, next, frame)),
            }),
        };
        match range {
            Err(Stop::Undefined) => Ok(NOTHING),
            Err(Stop::Unknown) => {
                self.is_loose = true;
                Ok(ANYTHING)
            }
            other => other,
        }
    }

    fn meet(&self, a: Range, b: Range, frame: &mut Frame) -> Range {
        let (sets, heap) = (&**self.sets, &mut frame.heap);
        let only = |value, holds| if holds { Range::Only(value) } else { NOTHING };
        match (a, b) {
            (Range::Between(Word::MIN, Word::MAX), other) | (other, Range::Between(Word::MIN, Word::MAX)) => other,
            (Range::Between(a, b), Range::Between(c, d)) => Range::Between(a.max(c), b.min(d)),
            (Range::Only(a), Range::Only(b)) => only(a, heap.equal(sets.element(), a, b)),
            (Range::Listed(a), Range::Listed(b)) => Range::Listed(heap.meet(sets, a, b, true)),
            (Range::Only(it), Range::Listed(set)) | (Range::Listed(set), Range::Only(it)) => {
                only(it, heap.contains(sets, set, it))
            }
            (Range::Only(it), Range::Between(low, high)) | (Range::Between(low, high), Range::Only(it)) => {
                only(it, (low..=high).contains(&it))
            }
            (Range::Listed(set), Range::Between(low, high)) | (Range::Between(low, high), Range::Listed(set)) => {
                Range::Listed(heap.filter((sets, set), |_, it| (low..=high).contains(&it)))
            }
        }
    }

    fn join(&self, a: Range, b: Range, frame: &mut Frame) -> Range {
        let (sets, heap) = (&**self.sets, &mut frame.heap);
        let [listed_a, listed_b] = [a, b].map(|range| match range {
            Range::Between(low, high) => {
                (low > high || high.abs_diff(low) < MOST_JOINED).then(|| heap.set(sets, low..=high))
            }
            Range::Only(value) => Some(heap.set(sets, [value])),
            Range::Listed(set) => Some(set),
        });
        let hull = |range| match range {
            Range::Between(low, high) if low <= high => (low, high),
            Range::Between(..) => (Word::MAX, Word::MIN),
            Range::Only(value) => (value, value),
            Range::Listed(set) => {
                heap.iter(sets, set).fold((Word::MAX, Word::MIN), |(low, high), it| (low.min(it), high.max(it)))
            }
        };
        match listed_a.zip(listed_b) {
            Some((a, b)) => Range::Listed(heap.union(sets, a, b)),
            // Only integers have bounds, and for any other type one of the two is anything.
            None => Range::Between(hull(a).0.min(hull(b).0), hull(a).1.max(hull(b).1)),
        }
    }
}

/// A few integers of an interval that is too long to go through.
pub(super) fn samples(low: Word, high: Word, is_deciding: bool, frame: &mut Frame) -> Vec<Word> {
    let mut values = Vec::new();
    let (has_low, has_high) = (low > Word::MIN, high < Word::MAX);
    let near = if is_deciding { 4 * NEAR } else { NEAR };
    values.extend((0..near).filter(|_| has_low).map(|step| low.saturating_add(step)));
    values.extend(frame.window.iter());
    values.extend((0..near).filter(|_| has_high).map(|step| high.saturating_sub(step)));
    if is_deciding {
        values.extend((1..near).flat_map(|size| [size, -size]).chain([FAR, -FAR]));
    } else if frame.shuffles {
        let reach = 1 << frame.rng.u32(1..11);
        values.push(match (has_low, has_high) {
            (true, true) => frame.rng.i64(low..=high),
            (true, false) => low.saturating_add(frame.rng.i64(0..reach)),
            (false, true) => high.saturating_sub(frame.rng.i64(0..reach)),
            (false, false) => frame.rng.i64(-reach..reach),
        });
    }
    let mut distinct = Vec::with_capacity(values.len());
    for value in values {
        if (low..=high).contains(&value) && !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    distinct
}
