//! Compiled formulas, and the frame in which they run.

use std::sync::Arc;

use fastrand::Rng;

use crate::words::{Heap, Shape, Word};

/// Why a formula has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// A partial operator is outside its domain.
    Undefined,
    /// It needs all of an infinite set, or too large a value.
    Unknown,
    /// The frame has no steps left.
    Exhausted,
}

pub(crate) type Outcome<T> = Result<T, Stop>;
pub(super) type Code<T> = Box<dyn Fn(&mut Frame) -> Outcome<T> + Send + Sync>;

/// What one thread needs to run compiled formulas.
#[derive(Clone)]
pub(crate) struct Frame {
    pub heap: Heap,
    /// The value of each variable, free or bound.
    pub slots: Vec<Word>,
    /// A count keeps results the same on every machine.
    pub steps: u64,
    /// Whether a plan has left out values that may be solutions.
    pub is_cut: bool,
    /// How many values of an interval, or subsets of a set, an event tries for one choice.
    pub breadth: u64,
    /// The integers that stand in for all the rest, besides those near a bound.
    pub window: Arc<[Word]>,
    /// Whether an event makes its choices in a random order.
    pub shuffles: bool,
    pub rng: Rng,
}

pub(crate) enum Expression {
    Constant(Word),
    Slot(usize),
    Code(Code<Word>),
}

pub(crate) enum Test {
    Constant(bool),
    /// Whether a slot holds a word is this.
    Holds(usize, Word, bool),
    Code(Code<bool>),
}

impl Frame {
    pub(super) fn new() -> Self {
        Self {
            heap: Heap::default(),
            slots: Vec::new(),
            steps: 0,
            is_cut: false,
            breadth: u64::MAX,
            window: [0, 1, -1, 2].into(),
            shuffles: false,
            rng: Rng::with_seed(0),
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Outcome<()> {
        self.steps = self.steps.saturating_sub(steps);
        if self.steps == 0 { Err(Stop::Exhausted) } else { Ok(()) }
    }

    /// The set of what `fill` adds to the heap.
    #[inline]
    pub(super) fn collect(&mut self, shape: &Shape, fill: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<Word> {
        let start = self.heap.start();
        match fill(self) {
            Ok(()) => Ok(self.heap.finish(shape, start)),
            Err(stop) => {
                self.heap.abandon(start);
                Err(stop)
            }
        }
    }

    /// Runs a search, and says whether it alone was cut.
    #[inline]
    pub fn apart<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let was_cut = std::mem::take(&mut self.is_cut);
        (search(self), std::mem::replace(&mut self.is_cut, was_cut))
    }
}

impl Expression {
    pub(super) fn of(code: impl Fn(&mut Frame) -> Outcome<Word> + Send + Sync + 'static) -> Self {
        Self::Code(Box::new(code))
    }

    #[inline(always)]
    pub fn run(&self, frame: &mut Frame) -> Outcome<Word> {
        match self {
            Self::Constant(word) => Ok(*word),
            Self::Slot(slot) => Ok(frame.slots[*slot]),
            Self::Code(code) => code(frame),
        }
    }

    /// Of a set, which the caller will go through.
    #[inline]
    pub(super) fn listed(&self, shape: &Shape, frame: &mut Frame) -> Outcome<Word> {
        let set = self.run(frame)?;
        frame.spend(if shape.is_word { 1 } else { 1 + frame.heap.size(shape, set) as u64 }).map(|()| set)
    }
}

impl Test {
    pub(super) fn of(code: impl Fn(&mut Frame) -> Outcome<bool> + Send + Sync + 'static) -> Self {
        Self::Code(Box::new(code))
    }

    #[inline(always)]
    pub fn run(&self, frame: &mut Frame) -> Outcome<bool> {
        match self {
            Self::Constant(truth) => Ok(*truth),
            Self::Holds(slot, word, wanted) => Ok((frame.slots[*slot] == *word) == *wanted),
            Self::Code(code) => {
                let mark = frame.heap.mark();
                let truth = code(frame);
                frame.heap.release(mark);
                truth
            }
        }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Constant(truth) => Self::Constant(!truth),
            Self::Holds(slot, word, wanted) => Self::Holds(slot, word, !wanted),
            Self::Code(code) => Self::of(move |frame| Ok(!code(frame)?)),
        }
    }
}
