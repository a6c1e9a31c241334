//! The variables in scope, and the values of closed terms.

use std::sync::Arc;

use maquette_evaluator::Value;
use maquette_kernel::{Name, Term, Type};
use maquette_pog::model::Identifier;
use rustc_hash::FxHashMap;

use super::code::{Expression, Frame, Outcome, Stop, Test};
use super::terms::{mentions, opened, replaced};
use crate::words::{Shape, Shapes, Word};

/// For one closed term. What takes more is used by its definition, where that is possible.
const STEPS_TO_FOLD: u64 = 1_000_000;

#[derive(Clone, Copy)]
enum Binding {
    Slot(usize),
    Constant(Word),
}

#[derive(Clone)]
pub(crate) struct Compiler {
    /// Its heap holds the constants. Compiled code runs in it, or in a copy that was made after compiling.
    pub frame: Frame,
    shapes: Shapes,
    bindings: FxHashMap<Identifier, Binding>,
    /// The constants whose values cannot be listed.
    formulas: Vec<(Term, Term)>,
    folded: FxHashMap<Term, Outcome<Word>>,
    fresh_names: usize,
    /// Whether the small values of a datatype are being compiled. Their fields must not ask for the same again.
    pub(super) is_among_trees: bool,
}

impl Compiler {
    pub fn new(sizes: impl IntoIterator<Item = (Name, u32)>) -> Self {
        let (bindings, formulas, folded, fresh_names, is_among_trees) = Default::default();
        Self {
            frame: Frame::new(),
            shapes: Shapes::new(sizes),
            bindings,
            formulas,
            folded,
            fresh_names,
            is_among_trees,
        }
    }

    pub fn shape(&mut self, ty: Type) -> Arc<Shape> {
        self.shapes.of(ty)
    }

    pub(super) fn shape_of(&mut self, expression: &Term) -> Arc<Shape> {
        self.shape(expression.ty().unwrap_or_else(Type::boolean))
    }

    pub fn slot(&mut self, variable: Identifier) -> usize {
        if let Some(Binding::Slot(slot)) = self.bindings.get(&variable) {
            return *slot;
        }
        self.bindings.insert(variable, Binding::Slot(self.frame.slots.len()));
        self.frame.slots.push(0);
        self.frame.slots.len() - 1
    }

    /// `None` if the value has no word.
    pub fn fix(&mut self, constant: Identifier, value: &Value) -> Option<()> {
        let shape = self.shape(constant.ty);
        let word = self.frame.heap.word(&shape, value)?;
        self.bindings.insert(constant, Binding::Constant(word));
        Some(())
    }

    /// The formula mentions only constants that have their values.
    pub fn define(&mut self, constant: Identifier, formula: &Term) {
        self.formulas.push((constant.term(), self.written_out(formula)));
    }

    /// With the formulas of constants in their places. Every term passes through this before it is compiled.
    pub fn written_out(&self, term: &Term) -> Term {
        replaced(term, &self.formulas)
    }

    pub fn expression(&mut self, term: &Term) -> Expression {
        self.value(&self.written_out(term))
    }

    pub fn test(&mut self, predicate: &Term) -> Test {
        self.truth(&self.written_out(predicate))
    }

    /// The value of a term that mentions only constants.
    pub fn evaluate(&mut self, term: &Term) -> Outcome<Value> {
        let (shape, word) = (self.shape_of(term), self.fold(&self.written_out(term))?);
        Ok(self.frame.heap.value(&shape, word))
    }

    /// The same for a predicate.
    pub fn decide(&mut self, predicate: &Term) -> Option<bool> {
        self.fold(&self.written_out(predicate)).ok().map(|word| word == 1)
    }

    /// Whether it mentions only constants that have their values.
    pub fn is_closed(&self, term: &Term) -> bool {
        !mentions(term, &|it| !matches!(self.bindings.get(&it), Some(Binding::Constant(_))))
    }

    pub(super) fn variable(&mut self, variable: Identifier) -> Expression {
        match self.bindings.get(&variable) {
            Some(Binding::Constant(word)) => Expression::Constant(*word),
            _ => Expression::Slot(self.slot(variable)),
        }
    }

    /// No model can have its name.
    pub fn fresh(&mut self, ty: Type) -> Identifier {
        self.fresh_names += 1;
        Identifier { name: Name::new(&format!("#{}", self.fresh_names)), ty }
    }

    /// A binder's operands, with fresh variables for its own.
    pub fn open(&mut self, binder: &Term) -> (Vec<Identifier>, Vec<Term>) {
        let variables = Vec::from_iter(binder.declarations().iter().map(|declared| self.fresh(declared.ty)));
        let operands = opened(binder, &Vec::from_iter(variables.iter().map(|variable| variable.term())));
        (variables, operands)
    }

    /// The value of a closed expression, or the truth of a closed predicate as 0 or 1.
    pub(super) fn fold(&mut self, term: &Term) -> Outcome<Word> {
        if let Some(known) = self.folded.get(term) {
            return *known;
        }
        let code = if term.is_predicate() {
            let test = self.unfolded_truth(term);
            Expression::of(move |frame| test.run(frame).map(Word::from))
        } else {
            self.unfolded_value(term)
        };
        let mark = self.frame.heap.mark();
        self.frame.steps = STEPS_TO_FOLD;
        let outcome =
            code.run(&mut self.frame).map_err(|stop| if stop == Stop::Exhausted { Stop::Unknown } else { stop });
        if outcome.is_err() {
            self.frame.heap.release(mark);
        }
        *self.folded.entry(term.clone()).or_insert(outcome)
    }

    pub(super) fn value(&mut self, term: &Term) -> Expression {
        match self.is_closed(term).then(|| self.fold(term)) {
            Some(Ok(word)) => Expression::Constant(word),
            Some(Err(stop)) => Expression::of(move |_| Err(stop)),
            None => self.unfolded_value(term),
        }
    }

    pub(super) fn truth(&mut self, term: &Term) -> Test {
        match self.is_closed(term).then(|| self.fold(term)) {
            Some(Ok(word)) => Test::Constant(word == 1),
            Some(Err(stop)) => Test::of(move |_| Err(stop)),
            None => self.unfolded_truth(term),
        }
    }
}
