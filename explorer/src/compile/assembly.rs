//! Going through the subsets of a set, or the functions within a relation, point by point.

use std::sync::Arc;

use super::code::{Expression, Frame, Outcome, Stop};
use super::plan::{Flow, Mode, Plan};
use super::terms::Arrow;
use crate::words::{Shape, Word};

/// Among more sets than this, a search for one first tries some at random.
const MANY: f64 = 4096.0;
const LUCKY_TRIES: u64 = 32;

pub(super) struct Assembly {
    pub shape: Arc<Shape>,
    /// Its solutions put each possible member in the slot.
    pub members: (Plan, usize),
    /// Sets of members that must be there.
    pub required: Vec<Expression>,
    pub arrow: Arrow,
    /// For a total function, the size of its domain, and for a surjection that of its range.
    pub sources: Option<Expression>,
    pub targets: Option<Expression>,
}

/// A set has one of the options at each point. `None` is to have nothing there.
type Point = Vec<Option<Word>>;
type Attempt<'a> = dyn FnMut(Word, &mut Frame) -> Outcome<Flow> + 'a;

struct Builder<'a, 'b> {
    assembly: &'a Assembly,
    chosen: Vec<Word>,
    /// How many different images the result needs.
    targets: usize,
    keeps: bool,
    attempt: &'a mut Attempt<'b>,
}

impl Assembly {
    pub fn each(&self, mode: Mode, keeps: bool, frame: &mut Frame, attempt: &mut Attempt) -> Outcome<Flow> {
        let mut points = self.points(frame)?;
        let mut size = |size: &Option<Expression>| size.as_ref().map_or(Ok(0), |size| size.run(frame));
        let (sources, targets) = match size(&self.sources).and_then(|sources| Ok((sources, size(&self.targets)?))) {
            Ok(sizes) => sizes,
            Err(Stop::Undefined) => return Ok(Flow::Go),
            Err(_) => return mode.cut(frame).map(|()| Flow::Go),
        };
        if (points.len() as Word) < sources {
            return Ok(Flow::Go);
        }
        let count: f64 = points.iter().map(|point| point.len() as f64).product();
        let mut builder = Builder { assembly: self, chosen: Vec::new(), targets: targets as usize, keeps, attempt };
        match mode {
            Mode::Choose if count > frame.breadth as f64 || frame.shuffles && count > LUCKY_TRIES as f64 => {
                frame.is_cut = true;
                return builder.sample(&points, frame.breadth.clamp(LUCKY_TRIES / 2, 8 * LUCKY_TRIES), frame);
            }
            Mode::Decide if count > MANY && builder.sample(&points, LUCKY_TRIES, frame)? == Flow::Stop => {
                return Ok(Flow::Stop);
            }
            _ if mode.shuffles(frame) => points.iter_mut().for_each(|point| frame.rng.shuffle(point)),
            _ => {}
        }
        builder.extend(&points, 0, frame)
    }

    fn points(&self, frame: &mut Frame) -> Outcome<Vec<Point>> {
        let ((plan, slot), shape) = (&self.members, &*self.shape);
        let add = &mut |frame: &mut Frame| {
            frame.heap.add(frame.slots[*slot]);
            Ok(Flow::Go)
        };
        let mut members = frame.collect(shape, |frame| plan.run(frame, add).map(drop))?;
        let mut required = frame.heap.set(shape, []);
        for set in self.required.iter().filter_map(|set| set.run(frame).ok()).collect::<Vec<_>>() {
            required = frame.heap.union(shape, required, set);
        }
        // The possible members may be only a sample.
        members = frame.heap.union(shape, members, required);
        let (heap, pair) = (&frame.heap, shape.element());
        let is_same_point = |&a: &Word, &b: &Word| {
            self.arrow.is_functional && heap.equal(pair.sides().0, heap.sides(pair, a).0, heap.sides(pair, b).0)
        };
        let point = |options: &[Word]| match options.iter().find(|&&it| heap.contains(shape, required, it)) {
            Some(&member) => vec![Some(member)],
            None => {
                self.sources.is_none().then_some(None).into_iter().chain(options.iter().copied().map(Some)).collect()
            }
        };
        Ok(Vec::from_iter(heap.iter(shape, members)).chunk_by(is_same_point).map(point).collect())
    }
}

impl Builder<'_, '_> {
    fn repeats_an_image(&self, pair: Word, frame: &Frame) -> bool {
        let (heap, shape, arrow) = (&frame.heap, self.assembly.shape.element(), self.assembly.arrow);
        let is_same =
            |&other: &Word| heap.equal(shape.sides().1, heap.sides(shape, other).1, heap.sides(shape, pair).1);
        (arrow.is_injective || self.targets > 0) && self.chosen.iter().any(is_same)
    }

    /// Every way to go on from what is chosen, which has this many different images.
    fn extend(&mut self, points: &[Point], images: usize, frame: &mut Frame) -> Outcome<Flow> {
        frame.spend(1)?;
        if images + points.len() < self.targets {
            return Ok(Flow::Go);
        }
        let Some((point, rest)) = points.split_first() else { return self.finish(frame) };
        for option in point {
            let is_new = option.is_some_and(|member| !self.repeats_an_image(member, frame));
            if option.is_some() && !is_new && self.assembly.arrow.is_injective {
                continue;
            }
            let length = self.chosen.len();
            self.chosen.extend(option);
            let flow = self.extend(rest, images + usize::from(is_new), frame)?;
            self.chosen.truncate(length);
            if flow == Flow::Stop {
                return Ok(flow);
            }
        }
        Ok(Flow::Go)
    }

    /// Unless the frame shuffles, the first has the first option everywhere, and the second the last.
    fn sample(&mut self, points: &[Point], count: u64, frame: &mut Frame) -> Outcome<Flow> {
        for round in 0..count {
            frame.spend(points.len() as u64)?;
            let density = [1.0 / points.len().max(1) as f64, 0.3, 0.6, 1.0][frame.rng.usize(..4)];
            for point in points {
                let start = match round {
                    0 | 1 if !frame.shuffles => round as usize * (point.len() - 1),
                    _ if point.len() > 1 && frame.rng.f64() < density => {
                        frame.rng.usize(usize::from(point[0].is_none())..point.len())
                    }
                    _ => 0,
                };
                let is_fresh = |option: &&Option<Word>| option.is_none_or(|it| !self.repeats_an_image(it, frame));
                let option = point[start..].iter().chain(&point[..start]).find(is_fresh).unwrap_or(&point[start]);
                self.chosen.extend(option);
            }
            let flow = self.finish(frame)?;
            self.chosen.clear();
            if flow == Flow::Stop {
                return Ok(flow);
            }
        }
        Ok(Flow::Go)
    }

    fn finish(&mut self, frame: &mut Frame) -> Outcome<Flow> {
        let mark = frame.heap.mark();
        let set = frame.heap.set(&self.assembly.shape, self.chosen.iter().copied());
        let flow = (self.attempt)(set, frame)?;
        if !self.keeps && flow == Flow::Go {
            frame.heap.release(mark);
        }
        Ok(flow)
    }
}
