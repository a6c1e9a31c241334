//! A proof under construction. A goal stands after the one that it came from.

use std::sync::Arc;

use maquette_kernel::{ProofError, Term, Theorem};
use maquette_syntax::Place;
use rustc_hash::FxHashSet;

use super::{Glue, Goal};

pub(crate) type Id = usize;

/// Terms that take the place of the variables that a subgoal introduced.
pub(super) type Values = Vec<(Term, Term)>;

#[derive(Clone)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    /// What a solver says. These stay hypotheses of the theorem, which so cannot pass as a proof of its obligation.
    pub(super) trusted: Vec<Term>,
}

#[derive(Clone)]
struct Node {
    goal: Arc<Goal>,
    reduction: Option<Arc<Reduction>>,
    /// The tactic that was written for this goal. The goals inside a tactic have none.
    written: Option<Place>,
}

struct Reduction {
    glue: Glue,
    subgoals: Vec<(Id, Values)>,
}

impl Tree {
    pub(crate) const ROOT: Id = 0;

    pub(crate) fn new(goal: Goal) -> Self {
        Self { nodes: vec![Node { goal: Arc::new(goal), reduction: None, written: None }], trusted: Vec::new() }
    }

    pub(crate) fn goal(&self, id: Id) -> &Arc<Goal> {
        &self.nodes[id].goal
    }

    /// The glue and the subgoals' theorems must contradict the denial of the claim. So the glue must yield whatever
    /// hypotheses the subgoals add.
    pub(super) fn reduce(&mut self, id: Id, glue: Glue, subgoals: impl IntoIterator<Item = Goal>) -> Vec<Id> {
        self.reduce_at(id, glue, subgoals.into_iter().map(|goal| (goal, Values::new())))
    }

    pub(super) fn reduce_at(&mut self, id: Id, glue: Glue, goals: impl IntoIterator<Item = (Goal, Values)>) -> Vec<Id> {
        let mut subgoals = Vec::new();
        for (goal, values) in goals {
            subgoals.push((self.nodes.len(), values));
            self.nodes.push(Node { goal: Arc::new(goal), reduction: None, written: None });
        }
        let ids = subgoals.iter().map(|(id, _)| *id).collect();
        self.nodes[id].reduction = Some(Arc::new(Reduction { glue, subgoals }));
        ids
    }

    pub(super) fn close(&mut self, id: Id, theorem: &Theorem) -> Vec<Id> {
        self.reduce(id, Glue::default().cite(theorem), [])
    }

    pub(crate) fn note(&mut self, id: Id, written: &Place) {
        if self.nodes[id].reduction.is_some() {
            self.nodes[id].written = Some(written.clone());
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Takes back all that was done since the tree had this size, which must all have been done to this goal.
    pub(crate) fn reopen(&mut self, id: Id, size: usize) {
        self.nodes.truncate(size);
        (self.nodes[id].reduction, self.nodes[id].written) = (None, None);
    }

    /// The goals that are open or have a written tactic, depth first, each with its depth among those.
    pub(crate) fn outline(&self) -> Vec<(usize, &Goal, Option<&Place>)> {
        let (mut lines, mut pending) = (Vec::new(), vec![(Self::ROOT, 0)]);
        while let Some((id, depth)) = pending.pop() {
            let Node { goal, reduction, written } = &self.nodes[id];
            if written.is_some() || reduction.is_none() {
                lines.push((depth, &**goal, written.as_ref()));
            }
            let subgoals = reduction.iter().flat_map(|reduction| reduction.subgoals.iter().rev());
            pending.extend(subgoals.map(|(subgoal, _)| (*subgoal, depth + usize::from(written.is_some()))));
        }
        lines
    }

    /// The written tactics from the root to a goal, each with the goal that it leads to on that way.
    pub(crate) fn trail(&self, goal: &Arc<Goal>) -> Vec<(Place, Arc<Goal>)> {
        let Some(mut last) = self.nodes.iter().position(|node| Arc::ptr_eq(&node.goal, goal)) else {
            return Vec::new();
        };
        let (mut trail, mut reached) = (Vec::new(), goal);
        for (id, node) in self.nodes[..last].iter().enumerate().rev() {
            if node.reduction.iter().flat_map(|it| &it.subgoals).any(|(subgoal, _)| *subgoal == last) {
                last = id;
                if let Some(written) = &node.written {
                    trail.push((written.clone(), std::mem::replace(&mut reached, &node.goal).clone()));
                }
            }
        }
        trail.reverse();
        trail
    }

    pub(crate) fn theorem(&self) -> Result<Theorem, ProofError> {
        self.theorem_showing(|_, _| {})
    }

    /// It shows each goal's own theorem on the way.
    pub(crate) fn theorem_showing(&self, mut show: impl FnMut(Id, &Theorem)) -> Result<Theorem, ProofError> {
        let mut theorems: Vec<Option<Theorem>> = vec![None; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let reduction = node.reduction.as_ref().ok_or(ProofError::Unfinished)?;
            let mut glue = reduction.glue.clone();
            for (subgoal, values) in &reduction.subgoals {
                glue = glue.cite_at(&theorems[*subgoal].take().ok_or(ProofError::Unfinished)?, values);
            }
            let given: FxHashSet<_> =
                node.goal.hypotheses().map(|hypothesis| &hypothesis.term).chain(&self.trusted).collect();
            let theorem = glue.prove_assuming(node.goal.claim(), |hypothesis| given.contains(hypothesis))?;
            show(id, theorems[id].insert(theorem));
        }
        theorems.swap_remove(Self::ROOT).ok_or(ProofError::Unfinished)
    }
}
