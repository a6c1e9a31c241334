//! Sizes for a machine's carrier sets and values for its constants.

mod finding;

use std::num::NonZeroU32;

use maquette_evaluator::{Model, Valuation, Value};
use maquette_kernel::{Name, Term};
use maquette_pog::model::Identifier;

pub use self::finding::{NoInstance, Wishes};
use crate::compile::terms::identifier;
use crate::compile::{Compiler, Flow, Mode};
use crate::semantics::Semantics;

/// For one call of [`Instance::solve`].
const STEPS: u64 = 5_000_000;
/// How many values of an interval it tries for one unknown.
const BREADTH: u64 = 100_000;
/// No more members of one set than this can be named in a formula.
const MOST_NAMED: u32 = 4096;

pub(crate) type Values = Vec<(Identifier, Value)>;

#[derive(Clone)]
pub(crate) struct Instance {
    pub sizes: Vec<(Name, NonZeroU32)>,
    pub model: Model,
    /// It knows the constants that have values.
    pub compiler: Compiler,
    /// The constants that have none. Each solution of `axioms` starts states of its own.
    pub open: Vec<Identifier>,
    pub axioms: Vec<Term>,
    /// The axioms that could not be evaluated, and are taken on trust.
    pub unchecked: Vec<Term>,
}

#[derive(Default)]
pub(crate) struct Solutions {
    pub found: Vec<Values>,
    /// Whether there may be others.
    pub is_cut: bool,
}

impl Instance {
    /// With every constant open.
    pub fn with_sizes(semantics: &Semantics, sizes: Vec<(Name, NonZeroU32)>) -> Self {
        let mut compiler = Compiler::new(sizes.iter().map(|(name, size)| (*name, size.get())));
        for &(set, size) in &sizes {
            for index in 0..size.get().min(MOST_NAMED) {
                identifier(&Model::member(set, index)).and_then(|member| compiler.fix(member, &Value::Element(index)));
            }
        }
        let (model, open) = (Model::new(sizes.iter().copied()), semantics.constants.clone());
        Self { sizes, model, compiler, open, axioms: Vec::new(), unchecked: Vec::new() }
    }

    /// `None` if the model lacks one of the machine's carrier sets.
    pub(crate) fn sizes_in(semantics: &Semantics, model: &Model) -> Option<Vec<(Name, NonZeroU32)>> {
        let size = |&set: &Name| Some((set, NonZeroU32::new(model.size(set).ok()?)?));
        semantics.machine().scope.carriers.iter().map(size).collect()
    }

    /// With the sets and constants of a model that satisfies the axioms. `None` if it lacks any.
    pub fn of_model(semantics: &Semantics, model: &Model) -> Option<Self> {
        let mut instance = Self::with_sizes(semantics, Self::sizes_in(semantics, model)?);
        for &constant in &semantics.constants {
            instance.give(constant, model.valuation(constant.name, constant.ty)?)?;
        }
        Some(instance)
    }

    /// `None` if the value is too large, or does not fit the sets.
    pub fn give(&mut self, constant: Identifier, valuation: Valuation) -> Option<()> {
        match valuation {
            Valuation::Listed(value) => {
                self.compiler.fix(constant, &value)?;
                self.model.assign(constant.name, constant.ty, value).ok()?;
            }
            Valuation::Formula(formula) => {
                self.compiler.define(constant, &formula);
                self.model.define(constant.name, &formula).ok()?;
            }
        }
        self.open.retain(|it| *it != constant);
        Some(())
    }

    /// With those of the values that belong to open constants.
    pub fn closed_by(&self, values: &Values) -> Option<Self> {
        let mut closed = Self { axioms: Vec::new(), ..self.clone() };
        for (constant, value) in values.iter().filter(|(it, _)| self.open.contains(it)) {
            closed.give(*constant, Valuation::Listed(value.clone()))?;
        }
        Some(closed)
    }

    /// Up to `most` solutions for those of the unknowns that are not known. It compiles the predicates each time.
    pub fn solve(&self, known: &Values, unknowns: &[Identifier], predicates: &[Term], most: usize) -> Solutions {
        self.solve_within(STEPS, known, unknowns, predicates, most)
    }

    fn solve_within(
        &self,
        steps: u64,
        known: &Values,
        unknowns: &[Identifier],
        predicates: &[Term],
        most: usize,
    ) -> Solutions {
        let mut compiler = self.compiler.clone();
        if known.iter().any(|(identifier, value)| compiler.fix(*identifier, value).is_none()) {
            return Solutions { found: Vec::new(), is_cut: true };
        }
        let open = Vec::from_iter(unknowns.iter().copied().filter(|it| known.iter().all(|(given, _)| given != it)));
        let plan = compiler.solver(&open, predicates, Mode::Choose);
        let slots = Vec::from_iter(open.iter().map(|&it| (it, compiler.slot(it), compiler.shape(it.ty))));
        let (mut frame, mut found) = (compiler.frame, Vec::new());
        (frame.steps, frame.breadth, frame.is_cut) = (steps, BREADTH, false);
        let ended = plan.run(&mut frame, &mut |frame| {
            found.push(
                slots.iter().map(|(it, slot, shape)| (*it, frame.heap.value(shape, frame.slots[*slot]))).collect(),
            );
            Ok(if found.len() < most { Flow::Go } else { Flow::Stop })
        });
        Solutions { found, is_cut: frame.is_cut || ended != Ok(Flow::Go) }
    }

    /// For the evaluator.
    pub fn model_with<'v>(&self, values: impl IntoIterator<Item = &'v (Identifier, Value)>) -> Option<Model> {
        let mut model = self.model.clone();
        values.into_iter().try_for_each(|(it, value)| model.assign(it.name, it.ty, value.clone())).ok()?;
        Some(model)
    }
}
