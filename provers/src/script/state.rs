//! A proof in progress, which scripts advance.

use std::fmt;
use std::sync::Arc;

use maquette_kernel::Theorem;
use maquette_pog::Obligation;
use maquette_smt::Guess;
use maquette_syntax::{Diagnostic, Place};

use super::editing::with_choices;
use super::file::Tactics;
use super::interpreter::Interpreter;
use super::journal::Journal;
use super::tree::Script;
use crate::auto::contain_panic;
use crate::budget::Effort;
use crate::failure::Failure;
use crate::library::Lemmas;
use crate::tactics::{Goal, Id, Tree};

/// The goals that are open, and the steps that led to them. To be able to undo a step, keep a clone.
#[derive(Clone)]
pub struct ProofState {
    tree: Tree,
    open: Vec<Id>,
    lemmas: Access,
    journal: Journal,
}

/// Which lemmas the steps may use.
#[derive(Clone)]
enum Access {
    Fixed(Arc<Lemmas>),
    /// The library, and what the tactics know of the theories in the scope.
    Imported(Arc<Obligation>),
}

/// A step that failed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScriptError {
    pub diagnostic: Diagnostic,
    /// The goal as it then stood, if one was open.
    pub goal: Option<Arc<Goal>>,
    /// Why the search gave up, if that is what happened.
    pub failure: Option<Failure>,
    /// What a solver offered as a counterexample to the goal.
    pub guess: Option<Box<Guess>>,
    /// Whether no step failed, and only more are needed.
    pub is_unfinished: bool,
    /// The tactics on the way to the goal, each with the goal that it led to.
    pub trail: Box<[(Place, Arc<Goal>)]>,
}

/// A line of [`ProofState::tree`].
#[non_exhaustive]
pub struct TreeLine<'a> {
    pub depth: usize,
    pub goal: &'a Goal,
    /// The tactic that was applied to the goal. An open goal has none.
    pub tactic: Option<&'a Place>,
}

/// Proves an obligation by a script. Each `auto` in it has the whole effort.
pub fn replay(
    obligation: &Obligation,
    script: &Script,
    tactics: &Tactics,
    effort: Effort,
) -> Result<Theorem, ScriptError> {
    ProofState::new(obligation).complete(script, tactics, effort)
}

impl ProofState {
    pub fn new(obligation: &Obligation) -> Self {
        let lemmas = Access::Imported(obligation.clone().into());
        Self { tree: Tree::new(Goal::of(obligation)), open: vec![Tree::ROOT], lemmas, journal: Journal::default() }
    }

    /// Like [`ProofState::of_subgoal`], with the theories that the goal's obligation sees.
    pub fn of_subgoal_in(goal: &Goal, obligation: &Obligation) -> Self {
        Self { lemmas: Access::Imported(obligation.clone().into()), ..Self::of_subgoal(goal) }
    }

    pub(crate) fn of_goal(goal: Goal, lemmas: Lemmas) -> Self {
        Self {
            tree: Tree::new(goal),
            open: vec![Tree::ROOT],
            lemmas: Access::Fixed(lemmas.into()),
            journal: Journal::default(),
        }
    }

    /// The next step works on the first.
    pub fn goals(&self) -> impl ExactSizeIterator<Item = &Goal> {
        self.open.iter().map(|&id| &**self.tree.goal(id))
    }

    /// Runs the steps. If one fails or panics, none has any effect.
    pub fn run(&mut self, script: &Script, tactics: &Tactics, effort: Effort) -> Result<(), ScriptError> {
        self.record(script, tactics, effort).map(drop)
    }

    /// Like [`run`](Self::run), and gives the steps as they are best kept: with the names that `intro` and `ext` chose
    /// written out, so that they do not depend on the names of bound variables, and with a solver's hints for `smt`.
    pub fn record(&mut self, script: &Script, tactics: &Tactics, effort: Effort) -> Result<String, ScriptError> {
        let lemmas = match &self.lemmas {
            Access::Fixed(lemmas) => **lemmas,
            Access::Imported(obligation) => tactics.lemmas_of(obligation),
        };
        let mut interpreter = Interpreter::new(self.tree.clone(), lemmas, tactics, effort);
        interpreter.journal = self.journal.clone();
        let outcome = contain_panic(|| Ok(interpreter.run(&script.steps, self.open.clone())));
        let outcome = outcome.map_err(|failure| ScriptError::failed(&script.place, None, failure))?;
        self.open = outcome.map_err(|error| error.traced_in(&interpreter.tree))?;
        (self.tree, self.journal) = (interpreter.tree, interpreter.journal);
        Ok(with_choices(&script.place, &interpreter.choices))
    }

    /// For a finished proof in which a `try`, an `else` or a `repeat` left goals open: the steps that took effect, depth
    /// first, each with the number of goals that it leaves.
    pub fn explicit_steps(&self) -> Option<Vec<(&str, usize)>> {
        self.journal.steps()
    }

    /// The proof so far, depth first.
    pub fn tree(&self) -> Vec<TreeLine<'_>> {
        self.tree.outline().into_iter().map(|(depth, goal, tactic)| TreeLine { depth, goal, tactic }).collect()
    }

    /// The kernel's verdict on the proof, or `None` while a goal is open.
    pub fn theorem(&self) -> Option<Result<Theorem, Failure>> {
        self.open.is_empty().then(|| contain_panic(|| Ok(self.tree.theorem()?)))
    }

    pub(crate) fn complete(
        mut self,
        script: &Script,
        tactics: &Tactics,
        effort: Effort,
    ) -> Result<Theorem, ScriptError> {
        self.run(script, tactics, effort)?;
        let Some(theorem) = self.theorem() else {
            let (span, source) = (script.place.span(), script.place.source());
            let last_line = script.place.text().trim_end().rsplit('\n').next().unwrap_or_default().trim_start();
            let end = span.start + script.place.text().trim_end().len();
            return Err(ScriptError::left_open(
                &source.place(end - last_line.len()..end),
                "the script",
                &self.tree,
                &self.open,
            ));
        };
        theorem.map_err(|failure| ScriptError::failed(&script.place, None, failure))
    }
}

impl ScriptError {
    pub(crate) fn new(diagnostic: Diagnostic, goal: Option<&Arc<Goal>>) -> Self {
        Self {
            diagnostic,
            goal: goal.cloned(),
            failure: None,
            guess: None,
            is_unfinished: false,
            trail: Box::default(),
        }
    }

    fn traced_in(self, tree: &Tree) -> Self {
        Self { trail: self.goal.iter().flat_map(|goal| tree.trail(goal)).collect(), ..self }
    }

    /// For a step that has no goal to work on.
    pub(super) fn after(mut self, previous: &Place) -> Self {
        self.diagnostic = self.diagnostic.with_related(previous, "this step closed the last one");
        self
    }

    pub(super) fn moved_to(mut self, place: &Place) -> Self {
        self.diagnostic.place = place.clone();
        self
    }

    pub(super) fn failed(place: &Place, goal: Option<&Arc<Goal>>, failure: Failure) -> Self {
        let error = Self::new(Diagnostic::error(place, failure.to_string()), goal);
        Self { failure: Some(failure), ..error }
    }

    pub(super) fn left_open(place: &Place, subject: &str, tree: &Tree, open: &[Id]) -> Self {
        let count = if open.len() == 1 { "a goal".to_owned() } else { format!("{} goals", open.len()) };
        let error = Diagnostic::error(place, format!("{subject} leaves {count} open"));
        Self { is_unfinished: true, ..Self::new(error, open.first().map(|&id| tree.goal(id))) }.traced_in(tree)
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.diagnostic)?;
        self.goal.iter().try_for_each(|goal| write!(f, "\n{goal}"))
    }
}

impl std::error::Error for ScriptError {}
