//! Some states of an instance: the nearest, and others along random walks.
//!
//! A deep state needs many events in the right order. So walks favour the events that have been rare, and many start from
//! a *landmark*: a state that was the first to follow some event, or to give some variable its value.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::program::{Program, values};
use super::worker::{Reached, Worker};
use crate::compile::Flow;
use crate::instance::Values;
use crate::semantics::START;

const SHORTEST_WALK: usize = 12;
const MOST_DOUBLINGS: u32 = 4;
/// Walks end when so many in a row have found no new state.
const MOST_IDLE_WALKS: usize = 40;
/// With enough states, they go on until so many in a row have found no landmark.
const MOST_WALKS_TO_LANDMARK: usize = 150;
/// Further values of one variable make no landmarks.
const MOST_VALUES: usize = 24;

struct Sampler<'p> {
    worker: Worker<'p>,
    rng: Rng,
    most: usize,
    states: Vec<Vec<u8>>,
    seen: FxHashSet<Vec<u8>>,
    /// For each variable, the values that it has had.
    values: Vec<FxHashSet<Vec<u8>>>,
    /// For each event.
    occurrences: Vec<u32>,
    /// By their positions among the states.
    landmarks: Vec<usize>,
}

/// About `most` states, each with the open constants, and the work that it took. They follow from `start`, or else from
/// the initialisation.
pub(crate) fn sample(program: &Program, start: Option<&Values>, most: usize, most_work: u64) -> (Vec<Values>, u64) {
    let (states, seen, landmarks) = Default::default();
    let (values_had, occurrences) = (vec![FxHashSet::default(); program.cells.len()], vec![0; program.events.len()]);
    let (worker, rng) = (Worker::new(program), Rng::with_seed(1));
    let mut sampler = Sampler { worker, rng, most, states, seen, values: values_had, occurrences, landmarks };
    let start = match start.map(|state| sampler.packed(state)) {
        Some(None) => return (Vec::new(), 0),
        start => start.flatten(),
    };
    // By breadth, the solutions of the axioms that come first would be the only ones.
    if program.instance.open.is_empty() {
        sampler.spread(start.as_deref(), most_work / 8);
    }
    sampler.roam(start.as_deref(), most_work);
    let Sampler { mut worker, states, .. } = sampler;
    let unpacked = |state: &Vec<u8>| {
        worker.enter(state);
        values(&program.cells, &worker.frame)
    };
    (states.iter().map(unpacked).collect(), worker.tally.work)
}

impl Sampler<'_> {
    fn packed(&mut self, state: &Values) -> Option<Vec<u8>> {
        let (heap, mut bytes) = (&mut self.worker.frame.heap, Vec::new());
        for cell in &self.worker.program.cells {
            let (_, value) = state.iter().find(|(it, _)| *it == cell.identifier)?;
            let word = heap.word(&cell.shape, value)?;
            heap.pack(&cell.shape, word, &mut bytes);
        }
        Some(bytes)
    }

    /// Enters the state, and keeps it if there is room or it is a landmark.
    fn arrive(&mut self, event: usize, state: &[u8]) {
        self.worker.enter(state);
        self.occurrences[event] += 1;
        let mut is_landmark = self.occurrences[event] == 1;
        let variables = self.worker.cells().zip(&mut self.values).skip(self.worker.program.instance.open.len());
        for (value, had) in variables.filter(|(value, had)| had.len() < MOST_VALUES && !had.contains(*value)) {
            is_landmark |= had.insert(value.into());
        }
        if (is_landmark || self.states.len() < self.most) && self.seen.insert(state.into()) {
            self.landmarks.extend(is_landmark.then_some(self.states.len()));
            self.states.push(state.into());
        }
    }

    /// Up to `most` of those that the event leads to from the current state, other than that one.
    fn successors(&mut self, event: usize, current: &[u8], most: usize) -> Vec<Vec<u8>> {
        let mut found = Vec::new();
        self.worker.successors(event, |_, reached| {
            if let Reached::State(next, _) = reached {
                found.extend((next != current || event == START).then(|| next.to_vec()));
            }
            if found.len() < most { Flow::Go } else { Flow::Stop }
        });
        found
    }

    /// Breadth first, for half of the states.
    fn spread(&mut self, start: Option<&[u8]>, most_work: u64) {
        let first = start.map_or_else(|| self.successors(START, &[], self.most / 8), |state| vec![state.into()]);
        first.iter().for_each(|state| self.arrive(START, state));
        let mut expanded = 0;
        while expanded < self.states.len() && self.states.len() < self.most / 2 && self.worker.tally.work < most_work {
            let state = self.states[expanded].clone();
            for event in START + 1..self.occurrences.len() {
                self.worker.enter(&state);
                self.successors(event, &state, self.most / 8).iter().for_each(|next| self.arrive(event, next));
            }
            expanded += 1;
        }
    }

    fn roam(&mut self, start: Option<&[u8]>, most_work: u64) {
        self.worker.frame.shuffles = true;
        let (mut walks, mut since_state, mut since_landmark) = (0_u32, 0, 0);
        while self.worker.tally.work < most_work {
            let is_full = self.states.len() >= self.most;
            let has_all_events = !self.occurrences.contains(&0);
            let is_done = if is_full {
                has_all_events || since_landmark > MOST_WALKS_TO_LANDMARK
            } else {
                since_state > MOST_IDLE_WALKS
            };
            if is_done {
                return;
            }
            walks += 1;
            let known = (self.states.len(), self.landmarks.len());
            let first = match self.landmarks.len() {
                count @ 1.. if is_full || self.rng.bool() => {
                    // The latest are the deepest.
                    let chosen = self.rng.usize(..count).max(self.rng.usize(..count));
                    Some(self.states[self.landmarks[chosen]].clone())
                }
                _ => start.map(Vec::from).or_else(|| self.successors(START, &[], 1).pop()),
            };
            if let Some(first) = first {
                self.walk(first, SHORTEST_WALK << walks.trailing_zeros().min(MOST_DOUBLINGS), most_work);
            }
            since_state = if self.states.len() > known.0 { 0 } else { since_state + 1 };
            since_landmark = if self.landmarks.len() > known.1 { 0 } else { since_landmark + 1 };
        }
    }

    fn walk(&mut self, mut state: Vec<u8>, length: usize, most_work: u64) {
        let bias = [0, 3, 6][self.rng.usize(..3)];
        let liking = Vec::from_iter(self.occurrences.iter().map(|_| f64::from(1 << self.rng.u32(..=bias))));
        self.arrive(START, &state);
        for _ in 0..length {
            let turn = |event: usize| self.rng.f64() * f64::from(1 + self.occurrences[event]).sqrt() / liking[event];
            let mut order = Vec::from_iter((START + 1..liking.len()).map(turn).zip(START + 1..));
            order.sort_by(|a, b| a.0.total_cmp(&b.0));
            let step = order.into_iter().find_map(|(_, event)| Some((event, self.successors(event, &state, 1).pop()?)));
            let Some((event, next)) = step.filter(|_| self.worker.tally.work < most_work) else { return };
            self.arrive(event, &next);
            state = next;
        }
    }
}
