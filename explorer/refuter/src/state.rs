//! A model under repair, with a trail of its changes and a budget.

use maquette_evaluator::{Model, Probe, Value};
use maquette_kernel::{BigInt, Declaration, Name, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::Problem;
use crate::values::integer;

/// The most that one question to the evaluator may cost.
const STEPS_PER_QUESTION: usize = 30_000;

/// The most subterms that one repair may visit.
const VISITS_PER_REPAIR: usize = 150;

pub(crate) type Change = (Declaration, Value);

/// `None` if a repair found nothing to do. What it changed until then stays on the trail.
pub(crate) type Repair = Option<()>;

pub(crate) struct State<'p> {
    pub problem: &'p Problem,
    pub model: Model,
    pub steps: usize,
    /// The variables whose values the hypotheses dictate.
    pub fixed: FxHashSet<Name>,
    /// If there are any, only these may change: the variables of the binder for which an instance is sought.
    pub sought: Vec<Declaration>,
    /// Each changed variable, with its earlier value.
    pub trail: Vec<Change>,
    opened: FxHashMap<Term, (Vec<Declaration>, Vec<Term>)>,
    visits: usize,
    seed: u64,
}

impl<'p> State<'p> {
    pub fn new(problem: &'p Problem, steps: usize) -> Self {
        let (model, fixed, sought, trail, opened) = Default::default();
        Self { problem, model, steps, fixed, sought, trail, opened, visits: 0, seed: 0 }
    }

    /// A number below `bound`, or 0. The sequence is the same in every run.
    pub fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.seed >> 32) * bound as u64) >> 32) as usize
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T>(&mut self, options: impl IntoIterator<Item = T>) -> Option<T> {
        let options = Vec::from_iter(options);
        let index = self.below(options.len());
        options.into_iter().nth(index)
    }

    /// Tries the two in a random order, until one works.
    pub fn either(&mut self, a: impl Fn(&mut Self) -> Repair, b: impl Fn(&mut Self) -> Repair) -> Repair {
        if self.one_in(2) { a(self).or_else(|| b(self)) } else { b(self).or_else(|| a(self)) }
    }

    pub fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub(steps);
    }

    pub fn begin_repair(&mut self) {
        self.trail.clear();
        self.visits = VISITS_PER_REPAIR;
    }

    pub fn visit(&mut self) -> Repair {
        self.spend(2);
        self.visits = self.visits.checked_sub(1)?;
        (self.steps > 0).then_some(())
    }

    pub fn ask<T>(&mut self, question: impl FnOnce(&mut Probe) -> T) -> T {
        let allowance = STEPS_PER_QUESTION.min(self.steps);
        let mut probe = self.model.probe(allowance);
        let answer = question(&mut probe);
        self.spend(1 + allowance - probe.steps_left());
        answer
    }

    pub fn value(&mut self, term: &Term) -> Option<Value> {
        self.ask(|probe| probe.value(term)).ok()
    }

    pub fn integer(&mut self, term: &Term) -> Option<BigInt> {
        integer(self.value(term)?)
    }

    pub fn is(&mut self, predicate: &Term, wanted: bool) -> bool {
        self.ask(|probe| probe.truth(predicate)) == Ok(wanted)
    }

    pub fn has(&mut self, set: &Term, member: &Value) -> Option<bool> {
        self.ask(|probe| probe.contains(set, member)).ok()
    }

    /// Sets a variable, and leaves no trace on the trail.
    pub fn put(&mut self, variable: Declaration, value: Value) -> Repair {
        self.model.assign(variable.name, variable.ty, value).ok()
    }

    pub fn change(&mut self, name: Name, ty: Type, value: Value) -> Repair {
        let variable = Declaration { name, ty };
        if !self.sought.is_empty() {
            return self.sought.iter().any(|sought| sought.name == name).then(|| self.put(variable, value))?;
        }
        if self.fixed.contains(&name) || !self.problem.uses.contains_key(&(name, ty)) {
            return None;
        }
        let earlier = self.value(&Term::variable(name, ty))?;
        if let Value::Set(members) = &value {
            self.spend(members.len());
        }
        self.put(variable, value)?;
        self.trail.push((variable, earlier));
        Some(())
    }

    /// Takes back the changes on the trail, and gives the values that would make them again.
    pub fn undo(&mut self) -> Vec<Change> {
        let mut undone = Vec::<Change>::new();
        while let Some((variable, earlier)) = self.trail.pop() {
            if !undone.iter().any(|(other, _)| other.name == variable.name) {
                undone.extend(self.model.value(&Term::variable(variable.name, variable.ty)).map(|now| (variable, now)));
            }
            self.put(variable, earlier);
        }
        undone
    }

    /// The operands of a binder, over variables that no model can name.
    pub fn open(&mut self, binder: &Term) -> Option<(Vec<Declaration>, Vec<Term>)> {
        if !self.opened.contains_key(binder) {
            let local = |(index, declaration): (usize, &Declaration)| Declaration {
                name: Name::new(&format!("bound {} {index}", self.opened.len())),
                ty: declaration.ty,
            };
            let locals = Vec::from_iter(binder.declarations().iter().enumerate().map(local));
            let operands = binder.open(&Vec::from_iter(locals.iter().map(|l| Term::variable(l.name, l.ty)))).ok()?;
            self.opened.insert(binder.clone(), (locals, operands));
        }
        self.opened.get(binder).cloned()
    }
}
