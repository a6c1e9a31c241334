//! The transitions between the states that a search has expanded. They are worked out again, since most searches
//! never need them.

use rustc_hash::FxHashMap;

use super::breadth::Search;
use super::program::{Slot, packed, values};
use super::store::{Hash, Id};
use super::worker::{Reached, Worker};
use crate::compile::Flow;
use crate::instance::Values;
use crate::semantics::START;

pub(crate) struct Graph {
    /// For each expanded state, with those to states that are not.
    pub edges: Vec<Vec<Edge>>,
    /// Each event with values of its parameters.
    pub labels: Vec<Label>,
    /// For each state, whether all that a fair event can do there is known.
    pub(super) is_whole: Vec<bool>,
    /// For each demand of fairness, whether it is strong.
    pub(super) is_strong: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Edge {
    pub to: Id,
    pub label: u32,
}

pub(crate) struct Label {
    pub event: usize,
    pub parameters: Values,
    pub(super) packed: Vec<u8>,
    /// The demand of fairness that it meets: a fair event at values of its fair parameters.
    pub(super) demand: Option<usize>,
}

impl Graph {
    pub fn of(search: &Search) -> Self {
        let program = search.workers[0].program;
        let fairness_of = |event: usize| {
            let name = &program.semantics.transitions[event].event.name;
            let fairness = program.semantics.checked.fairness().iter().find(|it| it.event.name == *name)?;
            let is_fair = |slot: &&Slot| fairness.parameters.contains(&slot.identifier);
            Some((fairness.is_strong, Vec::from_iter(program.events[event].parameters.iter().filter(is_fair).cloned())))
        };
        let fairness = Vec::from_iter((0..program.events.len()).map(fairness_of));
        let mut graph = Self { edges: Vec::new(), labels: Vec::new(), is_whole: Vec::new(), is_strong: Vec::new() };
        let (mut worker, mut labels, mut demands) = (Worker::new(program), FxHashMap::default(), FxHashMap::default());
        let unwanted = vec![false; program.claims.len()];
        for id in 0..search.expanded as Id {
            worker.enter(search.store.state(id));
            let is_inside = worker.examine(START, &unwanted, &mut |_| {});
            let (mut edges, mut is_whole) = (Vec::new(), is_inside);
            for (event, code) in program.events.iter().enumerate().skip(START + 1).filter(|_| is_inside) {
                let mut is_known = true;
                worker.successors(event, |frame, reached| {
                    let to = if let Reached::State(next, _) = reached {
                        search.store.find(next, Hash::of(next))
                    } else {
                        None
                    };
                    let label =
                        *labels.entry((event, packed(&code.parameters, frame))).or_insert_with_key(|(_, bytes)| {
                            let demand = fairness[event].as_ref().map(|(is_strong, slots)| {
                                *demands.entry((event, packed(slots, frame))).or_insert_with(|| {
                                    graph.is_strong.push(*is_strong);
                                    graph.is_strong.len() - 1
                                })
                            });
                            graph.labels.push(Label {
                                event,
                                parameters: values(&code.parameters, frame),
                                packed: bytes.clone(),
                                demand,
                            });
                            graph.labels.len() as u32 - 1
                        });
                    is_known &= to.is_some();
                    edges.extend(to.map(|to| Edge { to, label }));
                    Flow::Go
                });
                // An event that is fair as a whole is known to be enabled once it has one transition.
                let has_edge =
                    || edges.last().is_some_and(|edge: &Edge| graph.labels[edge.label as usize].event == event);
                let is_all = is_known && !worker.frame.is_cut;
                is_whole &= fairness[event].as_ref().is_none_or(|(_, slots)| is_all || slots.is_empty() && has_edge());
            }
            edges.dedup();
            graph.edges.push(edges);
            graph.is_whole.push(is_whole);
        }
        graph
    }
}

impl Search<'_> {
    /// Each state's open constants and variables, and whether it is initial.
    pub fn listed_states(&self) -> Vec<(Values, bool)> {
        let mut worker = Worker::new(self.workers[0].program);
        let listed = |id| {
            worker.enter(self.store.state(id));
            (values(&worker.program.cells, &worker.frame), self.is_initial(id))
        };
        (0..self.store.len() as Id).map(listed).collect()
    }

    /// The initial states are stored first, so none is first reached in another way.
    pub(super) fn is_initial(&self, state: Id) -> bool {
        self.store.origin(state).event as usize == START
    }
}
