//! Fair cycles that break a temporal property.
//!
//! A behaviour ends up in a strongly connected set of states, in which it may also stutter. The set is fair if each
//! weakly fair event occurs in it or is somewhere disabled, and each strongly fair one occurs or is nowhere enabled.

use std::collections::{BTreeMap, VecDeque};

use maquette_kernel::Term;
use maquette_syntax::Claim as Temporal;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::breadth::Search;
use super::graph::{Edge, Graph};
use super::program::values;
use super::store::Id;
use super::worker::{Link, Worker};
use crate::instance::Values;
use crate::run::Run;

type States = FxHashSet<Id>;

pub(crate) struct Lasso<'p> {
    pub run: Run<'p>,
    /// The position of the first move that is repeated.
    pub cycle: usize,
    /// Of the property.
    pub parameters: Values,
}

/// The claim `waits` is broken where the property's target is false, and `begins` where the property begins as well.
pub(crate) fn fair_cycle<'p>(
    search: &Search<'p>,
    graph: &Graph,
    property: &Temporal<Term>,
    [waits, begins]: [usize; 2],
) -> Option<Lasso<'p>> {
    let program = search.workers[0].program;
    let (mut worker, mut cases) = (Worker::new(program), BTreeMap::<_, (Values, States, Vec<Id>)>::new());
    for id in 0..graph.edges.len() as Id {
        worker.enter(search.store.state(id));
        worker.each_breach(waits, |key, frame| {
            cases
                .entry(key)
                .or_insert_with(|| (values(&program.queries[waits].unknowns, frame), States::default(), Vec::new()))
                .1
                .insert(id);
        });
        if search.is_initial(id) || !matches!(property, Temporal::Eventually(_)) {
            worker.each_breach(begins, |key, _| cases.get_mut(&key).into_iter().for_each(|case| case.2.push(id)));
        }
    }
    let anywhere = matches!(property, Temporal::EventuallyAlways(_))
        .then(|| graph.fair_sets((0..graph.edges.len() as Id).collect()));
    cases.into_values().find_map(|(parameters, waiting, starts)| {
        let within = anywhere.is_none().then(|| graph.fair_sets(waiting.clone()));
        let sets = anywhere.as_ref().or(within.as_ref())?;
        let set_of = FxHashMap::from_iter(sets.iter().flat_map(|set| set.iter().map(move |&id| (id, set))));
        let (start, approach) = graph.route(&starts, &waiting, |id| set_of.contains_key(&id))?;
        let entry = approach.last().map_or(start, |edge| edge.to);
        let mut path = search.path_to(Some(start));
        let cycle = path.len() + approach.len();
        path.extend(approach.iter().chain(&graph.tour(entry, set_of[&entry])?).map(|edge| {
            let label = &graph.labels[edge.label as usize];
            Link { event: label.event, state: search.store.state(edge.to), parameters: Some(&label.packed) }
        }));
        Some(Lasso { run: worker.run(path)?, cycle, parameters })
    })
}

impl Graph {
    fn demand(&self, edge: &Edge) -> Option<usize> {
        self.labels[edge.label as usize].demand
    }

    fn enabled(&self, state: Id) -> FxHashSet<usize> {
        self.edges[state as usize].iter().filter_map(|edge| self.demand(edge)).collect()
    }

    /// The demands that a behaviour does not meet if it visits just these states and takes just these edges for ever.
    fn unmet<'e>(&self, states: &States, edges: impl Iterator<Item = &'e Edge>) -> Vec<usize> {
        let mut enabled = BTreeMap::<_, usize>::new();
        states
            .iter()
            .flat_map(|&state| self.enabled(state))
            .for_each(|demand| *enabled.entry(demand).or_default() += 1);
        edges.filter_map(|edge| self.demand(edge)).for_each(|demand| _ = enabled.remove(&demand));
        enabled
            .into_iter()
            .filter(|&(demand, count)| self.is_strong[demand] || count == states.len())
            .map(|(demand, _)| demand)
            .collect()
    }

    fn edges_within<'a>(&'a self, states: &'a States) -> impl Iterator<Item = (Id, &'a Edge)> {
        states
            .iter()
            .flat_map(|&from| self.edges[from as usize].iter().map(move |edge| (from, edge)))
            .filter(|(_, edge)| states.contains(&edge.to))
    }

    fn fair_sets(&self, mut states: States) -> Vec<States> {
        states.retain(|&state| self.is_whole[state as usize]);
        let (mut pending, mut fair) = (vec![states], Vec::new());
        while let Some(states) = pending.pop() {
            let mut graph = DiGraphMap::<_, (), FxBuildHasher>::from_edges(
                self.edges_within(&states).map(|(from, edge)| (from, edge.to)),
            );
            states.iter().for_each(|&state| _ = graph.add_node(state));
            for mut set in kosaraju_scc(&graph).into_iter().map(States::from_iter) {
                let unmet = self.unmet(&set, self.edges_within(&set).map(|(_, edge)| edge));
                if unmet.is_empty() {
                    fair.push(set);
                } else if unmet.iter().all(|&demand| self.is_strong[demand]) {
                    set.retain(|&state| self.enabled(state).iter().all(|demand| !unmet.contains(demand)));
                    pending.push(set);
                }
            }
        }
        fair
    }

    /// A fair way round a fair set. It is empty if stuttering at the entry is fair.
    fn tour(&self, entry: Id, set: &States) -> Option<Vec<Edge>> {
        let mut tour = Vec::<Edge>::new();
        loop {
            let here = tour.last().map_or(entry, |edge| edge.to);
            let visited = tour.iter().map(|edge| edge.to).chain([entry]).collect();
            let Some(&demand) = self.unmet(&visited, tour.iter()).first() else {
                if here == entry {
                    return Some(tour);
                }
                tour.extend(self.route(&[here], set, |state| state == entry)?.1);
                continue;
            };
            let meeting = |state: Id| {
                self.edges[state as usize].iter().find(|it| self.demand(it) == Some(demand) && set.contains(&it.to))
            };
            let is_free = |state| !self.is_strong[demand] && !self.enabled(state).contains(&demand);
            tour.extend(self.route(&[here], set, |state| meeting(state).is_some() || is_free(state))?.1);
            tour.extend(meeting(tour.last().map_or(entry, |edge| edge.to)));
        }
    }

    /// A shortest way within a set from one of the starts to a wanted state, with that start.
    fn route(&self, starts: &[Id], within: &States, is_wanted: impl Fn(Id) -> bool) -> Option<(Id, Vec<Edge>)> {
        let mut origins = FxHashMap::from_iter(starts.iter().map(|&start| (start, None)));
        let mut queue = VecDeque::from_iter(starts.iter().copied());
        while let Some(mut state) = queue.pop_front() {
            if is_wanted(state) {
                let mut route = Vec::new();
                while let Some((from, edge)) = origins[&state] {
                    route.push(edge);
                    state = from;
                }
                route.reverse();
                return Some((state, route));
            }
            for edge in self.edges[state as usize].iter().filter(|edge| within.contains(&edge.to)) {
                origins.entry(edge.to).or_insert_with(|| {
                    queue.push_back(edge.to);
                    Some((state, *edge))
                });
            }
        }
        None
    }
}
