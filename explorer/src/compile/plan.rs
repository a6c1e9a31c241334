//! A plan lists the solutions of a conjunction: it chooses one unknown after another, and tests as early as it can.

use std::sync::Arc;

use super::assembly::Assembly;
use super::code::{Expression, Frame, Outcome, Stop, Test};
use super::ranges::{Narrower, Narrowing, Range, samples};
use crate::words::{Kind, Shape, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Go,
    Stop,
}

/// What becomes of a choice that cannot be gone through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// One solution is sought, so a few values are tried and the frame is marked as cut.
    Decide,
    /// All are needed, so the result is unknown.
    List,
    /// As for deciding, but within the frame's breadth, and in its order.
    Choose,
}

pub(crate) type Visit<'a> = dyn FnMut(&mut Frame) -> Outcome<Flow> + 'a;

pub(crate) struct Plan {
    pub(super) moves: Vec<Move>,
    pub(super) mode: Mode,
    /// Whether what a solution puts in the heap stays there.
    pub(super) keeps: bool,
}

pub(super) enum Move {
    Test(Test),
    Assign(usize, Expression),
    Choose(Box<Choice>),
}

pub(super) struct Choice {
    pub slot: usize,
    /// Of the sets of its values.
    pub sets: Arc<Shape>,
    pub narrowing: Narrowing,
    /// The conjuncts that the narrowing meets, unless a part of it could not be evaluated.
    pub met: Vec<Test>,
    pub otherwise: Source,
}

/// Where the values come from if nothing narrows them down.
pub(super) enum Source {
    Numbered,
    Subsets(Assembly),
    /// Some or all values of a datatype, and whether they are all.
    Trees(Expression, bool),
}

impl Plan {
    pub fn keeping(self) -> Self {
        Self { keeps: true, ..self }
    }

    /// Whether it plainly has no solution.
    pub fn is_hopeless(&self) -> bool {
        self.moves.iter().any(|it| matches!(it, Move::Test(Test::Constant(false))))
    }

    /// Visits each solution, with its values in the slots, until a visit says to stop.
    #[inline]
    pub fn run(&self, frame: &mut Frame, visit: &mut Visit) -> Outcome<Flow> {
        self.from(&self.moves, frame, visit)
    }

    fn from(&self, moves: &[Move], frame: &mut Frame, visit: &mut Visit) -> Outcome<Flow> {
        for (position, next) in moves.iter().enumerate() {
            match next {
                Move::Test(test) if self.passes(test, frame)? => {}
                Move::Test(_) => return Ok(Flow::Go),
                Move::Assign(slot, value) => frame.slots[*slot] = value.run(frame)?,
                Move::Choose(choice) => return self.choose(choice, &moves[position + 1..], frame, visit),
            }
        }
        visit(frame)
    }

    #[inline(always)]
    fn passes(&self, test: &Test, frame: &mut Frame) -> Outcome<bool> {
        match test.run(frame) {
            Err(Stop::Undefined) => Ok(false),
            Err(Stop::Unknown) => self.mode.cut(frame).map(|()| false),
            other => other,
        }
    }

    fn choose(&self, choice: &Choice, rest: &[Move], frame: &mut Frame, visit: &mut Visit) -> Outcome<Flow> {
        let mut narrower = Narrower { sets: &choice.sets, is_loose: false };
        let range = narrower.range(&choice.narrowing, frame)?;
        let unmet = if narrower.is_loose { &choice.met[..] } else { &[] };
        let mut attempt = |value: Word, frame: &mut Frame| {
            frame.spend(1)?;
            frame.slots[choice.slot] = value;
            for test in unmet {
                if !self.passes(test, frame)? {
                    return Ok(Flow::Go);
                }
            }
            let mark = frame.heap.mark();
            let flow = self.from(rest, frame, visit);
            if !self.keeps && flow != Ok(Flow::Stop) {
                frame.heap.release(mark);
            }
            flow
        };
        let shape = choice.sets.element();
        match (range, &choice.otherwise) {
            (Range::Only(value), _) => attempt(value, frame),
            (Range::Listed(set), _) => self.each_member(&choice.sets, set, frame, attempt),
            (Range::Between(low, high), _) if low > high => Ok(Flow::Go),
            (Range::Between(low, high), Source::Numbered) if matches!(shape.kind, Kind::Integer) => {
                self.each_integer(low, high, frame, attempt)
            }
            (_, Source::Numbered) => self.each_number(0, shape.span.unwrap_or(0), frame, attempt),
            (_, Source::Subsets(assembly)) => assembly.each(self.mode, self.keeps, frame, &mut attempt),
            (_, Source::Trees(trees, are_all)) => match trees.run(frame) {
                Ok(set) if *are_all => self.each_member(&choice.sets, set, frame, attempt),
                Ok(set) => self.mode.cut(frame).and_then(|()| self.each_member(&choice.sets, set, frame, attempt)),
                Err(_) => self.mode.cut(frame).map(|()| Flow::Go),
            },
        }
    }

    #[inline]
    fn each_member(&self, shape: &Shape, set: Word, frame: &mut Frame, mut attempt: impl Attempt) -> Outcome<Flow> {
        if self.mode.shuffles(frame) {
            return each_of(Vec::from_iter(frame.heap.iter(shape, set)), true, frame, attempt);
        }
        let mut members = frame.heap.members(shape, set);
        while let Some(member) = members.next(&frame.heap) {
            if attempt(member, frame)? == Flow::Stop {
                return Ok(Flow::Stop);
            }
        }
        Ok(Flow::Go)
    }

    fn each_integer(&self, low: Word, high: Word, frame: &mut Frame, attempt: impl Attempt) -> Outcome<Flow> {
        let most = if self.mode == Mode::Choose { frame.breadth.min(frame.steps) } else { frame.steps };
        if low > Word::MIN && high < Word::MAX && high.abs_diff(low) < most {
            return self.each_number(low, high.abs_diff(low) + 1, frame, attempt);
        }
        self.mode.cut(frame)?;
        each_of(samples(low, high, self.mode == Mode::Decide, frame), self.mode.shuffles(frame), frame, attempt)
    }

    #[inline]
    fn each_number(&self, first: Word, count: u64, frame: &mut Frame, mut attempt: impl Attempt) -> Outcome<Flow> {
        let start = if self.mode.shuffles(frame) { frame.rng.u64(..count) } else { 0 };
        for offset in (start..count).chain(0..start) {
            if attempt(first.wrapping_add_unsigned(offset), frame)? == Flow::Stop {
                return Ok(Flow::Stop);
            }
        }
        Ok(Flow::Go)
    }
}

trait Attempt: FnMut(Word, &mut Frame) -> Outcome<Flow> {}

impl<F: FnMut(Word, &mut Frame) -> Outcome<Flow>> Attempt for F {}

fn each_of(mut values: Vec<Word>, shuffles: bool, frame: &mut Frame, mut attempt: impl Attempt) -> Outcome<Flow> {
    if shuffles {
        frame.rng.shuffle(&mut values);
    }
    for value in values {
        if attempt(value, frame)? == Flow::Stop {
            return Ok(Flow::Stop);
        }
    }
    Ok(Flow::Go)
}

impl Mode {
    /// Notes that some values are left out.
    pub(super) fn cut(self, frame: &mut Frame) -> Outcome<()> {
        if self == Mode::List {
            return Err(Stop::Unknown);
        }
        frame.is_cut = true;
        Ok(())
    }

    pub(super) fn shuffles(self, frame: &Frame) -> bool {
        frame.shuffles && self == Mode::Choose
    }
}
