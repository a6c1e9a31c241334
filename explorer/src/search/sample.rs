//! Some states of an instance: the nearest, and others along random walks.

use rustc_hash::FxHashSet;

use super::program::{Program, values};
use super::walks::Walker;
use super::worker::{Reached, Worker};
use crate::compile::Flow;
use crate::instance::Values;
use crate::semantics::START;

const SHORTEST_WALK: usize = 12;
const MOST_DOUBLINGS: u32 = 4;
/// Walks end when so many in a row have found nothing new.
const MOST_IDLE_WALKS: usize = 40;

#[derive(Default)]
struct Gathered {
    states: Vec<Vec<u8>>,
    seen: FxHashSet<Vec<u8>>,
}

impl Gathered {
    fn add(&mut self, state: &[u8]) {
        if !self.seen.contains(state) {
            self.seen.insert(state.into());
            self.states.push(state.into());
        }
    }
}

/// About `most` states, each with the open constants, and the work that it took. They follow from `start`, or else from
/// the initialisation.
pub(crate) fn sample(program: &Program, start: Option<&Values>, most: usize, most_work: u64) -> (Vec<Values>, u64) {
    let (mut worker, mut gathered) = (Worker::new(program), Gathered::default());
    let start = match start.map(|state| packed(&mut worker, state)) {
        Some(None) => return (Vec::new(), 0),
        start => start.flatten(),
    };
    // By breadth, the solutions of the axioms that come first would be the only ones.
    let nearest = if program.instance.open.is_empty() { most / 2 } else { 0 };
    let expand = |worker: &mut Worker, event: usize, gathered: &mut Gathered| {
        let enough = gathered.states.len() + nearest / 4;
        worker.successors(event, |_, reached| {
            if let Reached::State(next, _) = reached {
                gathered.add(next);
            }
            if gathered.states.len() < enough { Flow::Go } else { Flow::Stop }
        });
    };
    match &start {
        Some(state) => gathered.add(state),
        None => expand(&mut worker, START, &mut gathered),
    }
    let mut expanded = 0;
    while expanded < gathered.states.len() && gathered.states.len() < nearest && worker.tally.work < most_work / 2 {
        worker.enter(&gathered.states[expanded]);
        (START + 1..program.events.len()).for_each(|event| expand(&mut worker, event, &mut gathered));
        expanded += 1;
    }
    let (mut walker, mut walks, mut idle) = (Walker::new(program, 0), 0_u32, 0);
    let work = worker.tally.work;
    while gathered.states.len() < most && idle < MOST_IDLE_WALKS && work + walker.tally().work < most_work {
        walks += 1;
        let known = gathered.states.len();
        let length = SHORTEST_WALK << walks.trailing_zeros().min(MOST_DOUBLINGS);
        walker.roam(start.as_deref(), length).iter().for_each(|state| gathered.add(state));
        idle = if gathered.states.len() > known { 0 } else { idle + 1 };
    }
    let unpacked = |state: &Vec<u8>| {
        worker.enter(state);
        values(&program.cells, &worker.frame)
    };
    (gathered.states.iter().map(unpacked).collect(), work + walker.tally().work)
}

fn packed(worker: &mut Worker, state: &Values) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for cell in &worker.program.cells {
        let (_, value) = state.iter().find(|(it, _)| *it == cell.identifier)?;
        let word = worker.frame.heap.word(&cell.shape, value)?;
        worker.frame.heap.pack(&cell.shape, word, &mut bytes);
    }
    Some(bytes)
}
