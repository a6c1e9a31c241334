//! Breadth-first search, a block of states at a time.
//!
//! Threads expand parts of a block and only read the store. What is new is then added in the order of the block, and
//! the sizes of blocks depend on counted work alone. So the result is the same for any number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::program::Program;
use super::store::{Hash, Id, Origin, Store};
use super::worker::{Finding, Link, Tally, Worker};
use crate::compile::Flow;
use crate::run::Run;
use crate::semantics::START;

/// A block takes some milliseconds at most. It is small so that most of its successors are in the store already.
const WORK_OF_BLOCK: u64 = 200_000;
const PARTS_OF_BLOCK: usize = 16;
/// Less work than this is done before another thread would wake.
const WORK_TO_SHARE: u64 = 10_000;
/// Of one event from one state, in bytes.
const MOST_SUCCESSORS: usize = 1 << 30;

pub(crate) struct Search<'p> {
    pub(super) workers: Vec<Worker<'p>>,
    pub(super) store: Store,
    /// The states before this one are expanded.
    pub(super) expanded: usize,
    /// For each claim whether to report it, and last whether to report dead ends.
    pub is_wanted: Vec<bool>,
    work_of_state: u64,
    is_started: bool,
}

/// What a part of a block has led to.
#[derive(Default)]
struct Harvest {
    bytes: Vec<u8>,
    /// Each with where its bytes end.
    states: Vec<(usize, Hash, Origin)>,
    findings: Vec<(Option<Id>, Finding)>,
}

impl<'p> Search<'p> {
    pub fn alone(program: &'p Program<'p>) -> Self {
        Self::by(vec![Worker::new(program)])
    }

    /// With the threads of the current pool. Each makes a worker, so that no two write to one line of the cache.
    pub fn shared(program: &'p Program<'p>) -> Self {
        Self::by(rayon::broadcast(|_| Worker::new(program)))
    }

    fn by(workers: Vec<Worker<'p>>) -> Self {
        let is_wanted = vec![true; workers[0].program.claims.len() + 1];
        Self {
            workers,
            store: Store::default(),
            expanded: 0,
            is_wanted,
            work_of_state: WORK_OF_BLOCK,
            is_started: false,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.is_started && self.expanded == self.store.len()
    }

    pub fn states(&self) -> usize {
        self.store.len()
    }

    pub fn expanded(&self) -> usize {
        self.expanded
    }

    pub fn memory(&self) -> usize {
        if self.store.len() < Store::MOST_STATES { self.store.memory() } else { usize::MAX }
    }

    pub fn work(&self) -> u64 {
        self.workers.iter().map(|worker| worker.tally.work).sum()
    }

    pub fn tally(&self) -> Tally {
        let mut all = self.workers[0].tally.clone();
        self.workers[1..].iter().for_each(|worker| all.add(&worker.tally));
        all
    }

    /// Expands the next block. Each finding has its state, unless it comes before the initialisation.
    pub fn advance(&mut self) -> Vec<(Option<Id>, Finding)> {
        let harvests =
            if std::mem::replace(&mut self.is_started, true) { self.expand_block() } else { vec![self.start()] };
        let mut findings = Vec::new();
        for harvest in harvests {
            let mut start = 0;
            for (end, hash, origin) in harvest.states {
                self.store.add(&harvest.bytes[std::mem::replace(&mut start, end)..end], hash, origin);
            }
            findings.extend(harvest.findings);
        }
        findings
    }

    /// A shortest run to the state.
    pub fn run_to(&self, state: Option<Id>) -> Option<Run<'p>> {
        Worker::new(self.workers[0].program).run(self.path_to(state))
    }

    pub(super) fn path_to(&self, state: Option<Id>) -> Vec<Link<'_>> {
        let before = |id: &Id| Some(self.store.origin(*id)).filter(|it| it.event as usize != START).map(|it| it.state);
        let link =
            |id| Link { event: self.store.origin(id).event as usize, state: self.store.state(id), parameters: None };
        let mut path = Vec::from_iter(std::iter::successors(state, before).map(link));
        path.reverse();
        path
    }

    fn start(&mut self) -> Harvest {
        let (mut harvest, worker) = (Harvest::default(), &mut self.workers[0]);
        worker.examine_start(&self.is_wanted, &mut |finding| harvest.findings.push((None, finding)));
        harvest.follow(worker, (&self.store, &self.is_wanted), None, START);
        harvest
    }

    fn expand_block(&mut self) -> Vec<Harvest> {
        let (first, work) = (self.expanded, self.work());
        let count =
            ((WORK_OF_BLOCK / self.work_of_state) as usize).clamp(1, 2 * first + 1).min(self.store.len() - first);
        let shared = (&self.store, &self.is_wanted[..]);
        let harvests = if self.workers.len() == 1 || count == 1 || count as u64 * self.work_of_state < WORK_TO_SHARE {
            vec![Harvest::of(&mut self.workers[0], shared, first..first + count)]
        } else {
            let (size, taken) = (count.div_ceil(PARTS_OF_BLOCK.max(2 * self.workers.len())), AtomicUsize::new(first));
            let parts = || {
                std::iter::repeat_with(|| taken.fetch_add(size, Ordering::Relaxed))
                    .take_while(|start| *start < first + count)
            };
            let of_worker = |worker: &mut Worker<'p>| {
                Vec::from_iter(
                    parts().map(|start| (start, Harvest::of(worker, shared, start..(start + size).min(first + count)))),
                )
            };
            let mut harvests: Vec<_> = self.workers.par_iter_mut().flat_map_iter(of_worker).collect();
            harvests.sort_by_key(|(start, _)| *start);
            harvests.into_iter().map(|(_, harvest)| harvest).collect()
        };
        self.expanded += count;
        self.work_of_state = ((self.work() - work) / count.max(1) as u64).max(1);
        harvests
    }
}

impl Harvest {
    fn of(worker: &mut Worker, (store, is_wanted): (&Store, &[bool]), states: Range<usize>) -> Self {
        let mut harvest = Self::default();
        for id in states.map(|id| id as Id) {
            worker.enter(store.state(id));
            if !worker
                .examine(store.origin(id).event as usize, is_wanted, &mut |it| harvest.findings.push((Some(id), it)))
            {
                continue;
            }
            let mut is_live = false;
            for event in START + 1..worker.program.events.len() {
                is_live |= harvest.follow(worker, (store, is_wanted), Some(id), event);
            }
            if !is_live {
                worker.examine_rest(is_wanted, &mut |it| harvest.findings.push((Some(id), it)));
            }
        }
        harvest
    }

    #[inline]
    fn follow(
        &mut self,
        worker: &mut Worker,
        (store, is_wanted): (&Store, &[bool]),
        from: Option<Id>,
        event: usize,
    ) -> bool {
        let Self { bytes, states, findings } = self;
        let (origin, current) =
            (Origin { state: from.unwrap_or(0), event: event as u32 }, from.map(|id| store.state(id)));
        let mut is_full = false;
        let is_enabled = worker.checked_successors(event, is_wanted, &mut |it| findings.push((from, it)), |_, next| {
            if Some(next) != current {
                let hash = Hash::of(next);
                if store.find(next, hash).is_none() {
                    bytes.extend_from_slice(next);
                    states.push((bytes.len(), hash, origin));
                    is_full = bytes.len() + size_of_val(&states[..]) > MOST_SUCCESSORS;
                }
            }
            if is_full { Flow::Stop } else { Flow::Go }
        });
        if is_full {
            worker.tally.cut[event] = true;
        }
        is_enabled
    }
}
