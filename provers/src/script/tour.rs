//! The goals at each place of a script, from one run of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use maquette_pog::Obligation;
use maquette_syntax::Place;

use super::file::Tactics;
use super::interpreter::Interpreter;
use super::state::ScriptError;
use super::tree::Script;
use crate::auto::contain_panic;
use crate::budget::Effort;
use crate::tactics::{Goal, Tree};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stop {
    /// Those of the branch that the place is in.
    pub goals: Vec<Arc<Goal>>,
    /// The step here or before has failed, and the goals are those that it met.
    pub error: Option<ScriptError>,
}

/// Each stop holds from its position to the next. Inside a step, the goals are those that it leaves.
pub struct Tour {
    start: Stop,
    stops: BTreeMap<usize, Stop>,
    visits: usize,
}

impl Tour {
    /// With no script, the obligation's goal holds everywhere.
    pub fn of(obligation: &Obligation, script: Option<&Script>, tactics: &Tactics, effort: Effort) -> Self {
        let tree = Tree::new(Goal::of(obligation));
        let start = Stop { goals: vec![tree.goal(Tree::ROOT).clone()], error: None };
        let empty = || Self { start: start.clone(), stops: BTreeMap::new(), visits: 0 };
        let mut interpreter = Interpreter::new(tree, tactics.lemmas_of(obligation), tactics, effort);
        interpreter.tour = Some(empty());
        // The stops have the error.
        let _ = contain_panic(|| Ok(script.map(|script| interpreter.run(&script.steps, vec![Tree::ROOT]))));
        interpreter.tour.unwrap_or_else(empty)
    }

    /// The position is in bytes of the script's file.
    pub fn at(&self, position: usize) -> &Stop {
        self.stops.range(..=position).next_back().map_or(&self.start, |(_, stop)| stop)
    }

    /// Where the first step of a block is due: right after the dash or the word that opens the block.
    pub(super) fn before(first: &Place) -> usize {
        first.source().text()[..first.span().start].trim_end().len()
    }

    /// How many stops have been offered.
    pub(super) fn count(&self) -> usize {
        self.visits
    }

    /// A block may run on several goals. The first counts, unless a later one fails. A branch that is left open ends
    /// with the goals that it leaves, so that its next step can be written there.
    pub(super) fn add(&mut self, position: usize, mut stop: Stop) {
        self.visits += 1;
        match self.stops.get(&position) {
            Some(known) if known.error.is_some() || stop.error.is_none() => return,
            _ if stop.error.is_some() => {
                stop.goals = self.stops.range(..position).next_back().map_or(stop.goals, |(_, last)| last.goals.clone())
            }
            _ => {}
        }
        self.stops.insert(position, stop);
    }
}
