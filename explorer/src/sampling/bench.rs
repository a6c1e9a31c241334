//! States whose carrier sets have the same sizes, and the formulas that have been compiled for them.

use std::num::NonZeroU32;
use std::sync::Arc;

use maquette_evaluator::{Model, Valuation, Value};
use maquette_kernel::{Name, Term, Type};
use maquette_pog::model::Identifier;

use crate::compile::{Compiler, Flow, Frame, Mode, Stop, Test};
use crate::instance::{Instance, Values};
use crate::semantics::Semantics;
use crate::words::{Shape, Word};

/// For one formula in one state.
const STEPS: u64 = 20_000;
/// A formula that runs out of steps so often is given up.
const MOST_OVERRUNS: u32 = 4;
/// What compiling a formula is taken to cost.
const STEPS_TO_COMPILE: u64 = 500;

/// What compiled code depends on.
#[derive(PartialEq)]
pub(super) struct Setting {
    sizes: Vec<(Name, NonZeroU32)>,
    /// For the identifiers whose values cannot be listed.
    formulas: Vec<(Identifier, Term)>,
}

#[derive(Clone, Default)]
pub(super) struct State {
    /// For each cell of its bench, whose heap keeps what they point to.
    pub words: Vec<Word>,
    pub is_supposed: bool,
}

pub(super) struct Bench {
    pub setting: Setting,
    pub compiler: Compiler,
    /// The variables and then the constants. Each has the slot of its position.
    pub cells: Vec<(Identifier, Arc<Shape>)>,
    pub states: Vec<State>,
    /// For each probe.
    tests: Vec<Option<Compiled>>,
    pub work: u64,
}

struct Compiled {
    test: Test,
    holes: Vec<usize>,
    overruns: u32,
}

impl Setting {
    /// With the values that can be listed, of the variables and constants that the model has.
    pub fn of(semantics: &Semantics, model: &Model) -> Option<(Self, Values)> {
        let sizes = Instance::sizes_in(semantics, model)?;
        let (mut formulas, mut values) = (Vec::new(), Vec::new());
        for &identifier in semantics.constants.iter().chain(&semantics.variables) {
            match model.valuation(identifier.name, identifier.ty) {
                Some(Valuation::Listed(value)) => values.push((identifier, value)),
                Some(Valuation::Formula(formula)) => formulas.push((identifier, formula)),
                None => {}
            }
        }
        Some((Self { sizes, formulas }, values))
    }
}

impl Bench {
    pub fn new(semantics: &Semantics, setting: Setting) -> Self {
        let mut compiler = Instance::with_sizes(semantics, setting.sizes.clone()).compiler;
        setting.formulas.iter().for_each(|(identifier, formula)| compiler.define(*identifier, formula));
        let is_listed = |it: &&Identifier| setting.formulas.iter().all(|(defined, _)| defined != *it);
        let cell = |&it: &Identifier| {
            compiler.slot(it);
            (it, compiler.shape(it.ty))
        };
        let cells = semantics.variables.iter().chain(&semantics.constants).filter(is_listed).map(cell).collect();
        Self { setting, compiler, cells, states: Vec::new(), tests: Vec::new(), work: 0 }
    }

    pub fn word(&mut self, ty: Type, value: &Value) -> Option<Word> {
        let shape = self.compiler.shape(ty);
        self.compiler.frame.heap.word(&shape, value)
    }

    /// Like `base`, but for these values.
    pub fn state(&mut self, base: &State, values: &[(Identifier, Value)]) -> Option<State> {
        let mut state = base.clone();
        state.words.resize(self.cells.len(), 0);
        for (identifier, value) in values {
            let cell = self.cells.iter().position(|(it, _)| it == identifier)?;
            state.words[cell] = self.compiler.frame.heap.word(&self.cells[cell].1, value)?;
        }
        Some(state)
    }

    pub fn find(&mut self, unknowns: &[Identifier], predicates: &[Term]) -> Option<(State, Vec<Word>)> {
        self.states.first()?;
        let plan = self.compiler.solver(unknowns, predicates, Mode::Decide);
        let slots = Vec::from_iter(unknowns.iter().map(|&it| self.compiler.slot(it)));
        let (frame, mut overruns) = (&mut self.compiler.frame, 0);
        self.work += STEPS_TO_COMPILE;
        for state in &self.states {
            let mark = frame.heap.mark();
            enter(frame, state);
            let ended = plan.run(frame, &mut |_| Ok(Flow::Stop));
            self.work += 2 + STEPS - frame.steps;
            if ended == Ok(Flow::Stop) {
                return Some((state.clone(), slots.iter().map(|&slot| frame.slots[slot]).collect()));
            }
            frame.heap.release(mark);
            overruns += u32::from(ended == Err(Stop::Exhausted));
            if overruns == MOST_OVERRUNS {
                break;
            }
        }
        None
    }

    pub fn integers(&mut self, expressions: &[Term], condition: &Term, most: usize) -> Vec<Vec<i64>> {
        let expressions = Vec::from_iter(expressions.iter().map(|it| self.compiler.expression(it)));
        let (condition, frame) = (self.compiler.test(condition), &mut self.compiler.frame);
        let row = |state: &State| {
            let mark = frame.heap.mark();
            enter(frame, state);
            let is_wanted = condition.run(frame) == Ok(true);
            let row = is_wanted.then(|| expressions.iter().map(|it| it.run(frame).ok()).collect());
            frame.heap.release(mark);
            self.work += 2 + STEPS - frame.steps;
            row?
        };
        self.states.iter().step_by(self.states.len() / most + 1).filter_map(row).collect()
    }

    pub fn truth(
        &mut self,
        state: &State,
        (probe, predicate, holes): (usize, &Term, &[Identifier]),
        words: &[Word],
    ) -> Option<bool> {
        if self.tests.len() <= probe {
            self.tests.resize_with(probe + 1, || None);
        }
        let compiled = self.tests[probe].get_or_insert_with(|| {
            self.work += STEPS_TO_COMPILE;
            let holes = holes.iter().map(|&hole| self.compiler.slot(hole)).collect();
            Compiled { test: self.compiler.test(predicate), holes, overruns: 0 }
        });
        (compiled.overruns < MOST_OVERRUNS).then_some(())?;
        let frame = &mut self.compiler.frame;
        enter(frame, state);
        compiled.holes.iter().zip(words).for_each(|(&slot, &word)| frame.slots[slot] = word);
        let truth = compiled.test.run(frame);
        self.work += 2 + STEPS - frame.steps;
        compiled.overruns += u32::from(truth == Err(Stop::Exhausted));
        truth.ok()
    }
}

fn enter(frame: &mut Frame, state: &State) {
    frame.slots[..state.words.len()].copy_from_slice(&state.words);
    frame.steps = STEPS;
}
