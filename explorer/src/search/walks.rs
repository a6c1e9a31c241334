//! Random walks, for faults that lie too deep for a search by breadth, and shrinking what they find.
//!
//! Each walk favours some events and shuns others, since a deep state often needs one event many times in a row.

use fastrand::Rng;

use super::program::{Duty, Program, packed};
use super::worker::{Finding, Found, Link, Tally, Worker};
use crate::compile::Flow;
use crate::run::Run;
use crate::semantics::START;

const LONGEST_WALK: usize = 4096;
const WORK_TO_SHRINK: u64 = 10_000_000;

pub(crate) struct Walker<'p> {
    worker: Worker<'p>,
    rng: Rng,
    walks: u32,
}

#[derive(Clone)]
struct Stride {
    event: usize,
    parameters: Vec<u8>,
    state: Vec<u8>,
}

impl<'p> Walker<'p> {
    pub fn new(program: &'p Program<'p>, seed: u64) -> Self {
        let mut worker = Worker::new(program);
        worker.frame.rng = Rng::with_seed(seed);
        Self { worker, rng: Rng::with_seed(!seed), walks: 0 }
    }

    pub fn tally(&self) -> &Tally {
        &self.worker.tally
    }

    /// Walks once, until the work so far reaches `most_work`. If it finds something, it gives a shrunk run to that.
    pub fn walk(&mut self, is_wanted: &[bool], most_work: u64) -> Option<(Run<'p>, Finding)> {
        self.walks += 1;
        // Walks of each length get about the same share of the work.
        let length = (32 << self.walks.trailing_zeros().min(16)).min(LONGEST_WALK);
        let bias = [0, 3, 6, 10][self.rng.usize(..4)];
        let weights = Vec::from_iter(self.worker.program.events.iter().map(|_| f64::from(1 << self.rng.u32(..=bias))));
        let (mut path, mut found) = (Vec::<Stride>::new(), None);
        self.worker.frame.shuffles = true;
        while found.is_none() && path.len() < length && self.worker.tally.work < most_work {
            let Some(stride) = self.stride(path.last(), &weights, is_wanted, &mut found).filter(|_| found.is_none())
            else {
                break;
            };
            self.worker.enter(&stride.state);
            let goes_on = self.worker.examine(stride.event, is_wanted, &mut |it| _ = found.get_or_insert(it));
            path.push(stride);
            if !goes_on {
                break;
            }
        }
        self.worker.frame.shuffles = false;
        let (path, finding) = self.shrunk(path, found?);
        let links = path.iter().map(|it| Link { event: it.event, state: &it.state, parameters: Some(&it.parameters) });
        Some((self.worker.run(links)?, finding))
    }

    fn stride(
        &mut self,
        last: Option<&Stride>,
        weights: &[f64],
        is_wanted: &[bool],
        found: &mut Option<Finding>,
    ) -> Option<Stride> {
        let events = if last.is_some() { START + 1..weights.len() } else { START..START + 1 };
        let mut order = Vec::from_iter(events.map(|event| (-self.rng.f64().ln() / weights[event], event)));
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (program, mut is_live, mut taken) = (self.worker.program, last.is_none(), None);
        for (_, event) in order {
            is_live |= self.worker.checked_successors(
                event,
                is_wanted,
                &mut |it| _ = found.get_or_insert(it),
                |frame, next| {
                    if last.is_some_and(|last| last.state == next) {
                        return Flow::Go;
                    }
                    taken = Some(Stride {
                        event,
                        parameters: packed(&program.events[event].parameters, frame),
                        state: next.to_vec(),
                    });
                    Flow::Stop
                },
            );
            if taken.is_some() || found.is_some() {
                return taken;
            }
        }
        if !is_live {
            self.worker.examine_rest(is_wanted, &mut |it| _ = found.get_or_insert(it));
        }
        None
    }

    /// Leaves out ever smaller stretches, for as long as the rest still leads to the same finding.
    fn shrunk(&mut self, mut path: Vec<Stride>, mut finding: Finding) -> (Vec<Stride>, Finding) {
        let (work, mut stretch) = (self.worker.tally.work, path.len().div_ceil(2));
        while stretch > 0 {
            let (length, mut start) = (path.len(), 1);
            while start < path.len() && self.worker.tally.work < work + WORK_TO_SHRINK {
                match self.retraced(&path[..start], path.get(start + stretch..).unwrap_or_default(), finding.found) {
                    Some(shorter) => (path, finding) = shorter,
                    None => start += stretch,
                }
            }
            stretch = if stretch == 1 && path.len() < length { 1 } else { stretch / 2 };
        }
        self.worker.tally.work = work;
        (path, finding)
    }

    /// Goes on from `kept` by those of `rest` that are still possible, until the finding turns up.
    fn retraced(&mut self, kept: &[Stride], rest: &[Stride], wanted: Found) -> Option<(Vec<Stride>, Finding)> {
        let (program, mut more) = (self.worker.program, Vec::new());
        let nothing = vec![false; program.claims.len() + 1];
        let only = Vec::from_iter((0..nothing.len()).map(|position| position == wanted.position(program)));
        self.worker.enter(&kept.last()?.state);
        let mut found = self.shows_by_events(wanted);
        for old in rest {
            if found.is_some() {
                break;
            }
            let mut taken = None;
            self.worker.checked_successors(old.event, &nothing, &mut |_| {}, |frame, next| {
                let parameters = packed(&program.events[old.event].parameters, frame);
                let is_alike = parameters == old.parameters;
                if is_alike || taken.is_none() {
                    taken = Some(Stride { event: old.event, parameters, state: next.to_vec() });
                }
                if is_alike { Flow::Stop } else { Flow::Go }
            });
            let Some(stride) = taken else { continue };
            self.worker.enter(&stride.state);
            let goes_on = self.worker.examine(stride.event, &only, &mut |it| found = Some(it));
            more.push(stride);
            if found.is_none() {
                goes_on.then_some(())?;
                found = self.shows_by_events(wanted);
            }
        }
        found.map(|finding| ([kept, &more].concat(), finding))
    }

    /// For a finding that is about the steps from the current state, or the lack of any.
    fn shows_by_events(&mut self, wanted: Found) -> Option<Finding> {
        let program = self.worker.program;
        let mut only = vec![false; program.claims.len() + 1];
        let events = match wanted {
            Found::Stuck(event) => event..event + 1,
            Found::Claim(claim) => match &program.claims[claim] {
                (claim, Duty::Step) => claim.event.map(|event| event..event + 1)?,
                (_, Duty::Rest) => START + 1..program.events.len(),
                _ => return None,
            },
        };
        only[wanted.position(program)] = true;
        let (mut found, mut is_live) = (None, false);
        for event in events {
            is_live |= self.worker.checked_successors(event, &only, &mut |it| found = Some(it), |_, _| Flow::Go);
        }
        if !is_live {
            self.worker.examine_rest(&only, &mut |it| found = Some(it));
        }
        found
    }
}
