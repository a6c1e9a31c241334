//! Evaluation for a search, which must know what its questions cost.

use maquette_kernel::Term;

use crate::evaluation::Evaluation;
use crate::model::{Model, Unknown};
use crate::value::Value;

/// Answers questions about a model from one allowance of steps. It only lists sets, and so decides less than
/// [`Model::truth`].
pub struct Probe<'m>(Evaluation<'m>);

impl Model {
    pub fn probe(&self, steps: usize) -> Probe<'_> {
        let mut evaluation = Evaluation::new(self);
        evaluation.steps = steps;
        Probe(evaluation)
    }
}

impl Probe<'_> {
    pub fn steps_left(&self) -> usize {
        self.0.steps
    }

    pub fn truth(&mut self, predicate: &Term) -> Result<bool, Unknown> {
        self.0.truth(&self.0.model.written_out(predicate)?)
    }

    pub fn value(&mut self, expression: &Term) -> Result<Value, Unknown> {
        self.0.value(&self.0.model.written_out(expression)?)
    }

    pub fn contains(&mut self, set: &Term, member: &Value) -> Result<bool, Unknown> {
        self.0.contains(&self.0.model.written_out(set)?, member)
    }

    /// Values of a binder's variables that give its condition this truth, if any are found.
    pub fn solution(&mut self, binder: &Term, wanted: bool) -> Option<Vec<Value>> {
        self.0.solution(&self.0.model.written_out(binder).ok()?, wanted)
    }
}
