//! The moves from one state. Each call compiles afresh, so this is for few steps and not for a search.

use std::sync::Arc;

use maquette_pog::model::Identifier;

use super::{Move, Run};
use crate::fault::Clause;
use crate::instance::Values;
use crate::semantics::{Path, Purpose};

pub(crate) struct Moves {
    pub found: Vec<Move>,
    /// Whether there may be others.
    pub is_cut: bool,
}

impl Run<'_> {
    /// Up to `most` moves by an event from the last state. `given` fixes some parameters and after-values.
    pub fn moves(&self, event: usize, given: &Values, most: usize) -> Moves {
        self.moves_heeding(Purpose::Refines, event, given, most)
    }

    /// A move that may break the refinement: it heeds the conditions up to `least`, and as many others as it can.
    pub fn forced(&self, event: usize, given: &Values, least: Purpose) -> Option<Move> {
        let purposes = [Purpose::Refines, Purpose::Confines, Purpose::Defines].into_iter();
        purposes.filter(|it| *it >= least).find_map(|purpose| self.moves_heeding(purpose, event, given, 1).found.pop())
    }

    /// Where an event has no move, the first clause that no values meet together with those before it. Of merged
    /// events, it takes the one that gets furthest.
    pub fn obstacle(&self, event: usize, given: &Values) -> Option<Arc<Clause>> {
        let known = [self.state(), given.clone()].concat();
        let of_path = |path: Path| {
            let terms = Vec::from_iter(path.conditions.iter().map(|it| it.term.clone()));
            let is_met = |count: &usize| {
                let solutions =
                    self.instance.solve(&known, &self.semantics.unknowns_in(&terms[..*count]), &terms[..*count], 1);
                solutions.is_cut || !solutions.found.is_empty()
            };
            let met = Vec::from_iter(1..=terms.len()).partition_point(is_met);
            path.conditions.get(met).map(|condition| (met, condition.clause.clone()))
        };
        let obstacles: Option<Vec<_>> =
            self.semantics.transitions[event].first.paths().into_iter().map(of_path).collect();
        obstacles?.into_iter().rev().max_by_key(|(met, _)| *met).map(|(_, clause)| clause)
    }

    fn moves_heeding(&self, purpose: Purpose, event: usize, given: &Values, most: usize) -> Moves {
        let (before, mut moves) = (self.state(), Moves { found: Vec::new(), is_cut: false });
        let known = [&before[..], given].concat();
        for path in self.semantics.transitions[event].first.paths() {
            let heeded =
                Vec::from_iter(path.conditions.iter().filter(|it| it.purpose <= purpose).map(|it| it.term.clone()));
            let solutions = self.instance.solve(&known, &path.unknowns, &heeded, most);
            moves.is_cut |= solutions.is_cut;
            for solution in solutions.found {
                let value = |wanted: Identifier| {
                    solution.iter().chain(&known).find(|(it, _)| *it == wanted).map(|(_, value)| value.clone())
                };
                let variables = self.semantics.variables.iter();
                let state = variables.map(|&it| Some((it, value(it.primed()).or_else(|| value(it))?))).collect();
                let parameters = path.unknowns.iter().filter(|it| !it.is_primed());
                let found =
                    Move { event, choices: parameters.filter_map(|&it| Some((it, value(it)?))).collect(), state };
                if moves.found.len() < most && !moves.found.contains(&found) {
                    moves.found.push(found);
                }
            }
        }
        moves
    }
}
