//! Checks a model against a sequent, and tells it in the terms of the Event-B model.

use maquette_evaluator::Model;
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Sequent, Term, Type, TypeKind};
use maquette_pog::{Kind, Obligation, Origin};
use maquette_syntax::{Notation, print_term};

use crate::problem::Problem;
use crate::spelling::Spelling;

const STEPS_TO_EXPLAIN: usize = 200_000;

/// Values for which the goal is false, and no hypothesis is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The values that bear on the goal and the event, in the order of their roles.
    pub bindings: Vec<Binding>,
    /// The part of the goal that is false.
    pub failing: Term,
    /// The hypotheses that could not be evaluated, each by its label or else as a formula.
    pub unconfirmed: Vec<String>,
    /// Whether it starts from a state of a machine, which satisfies the invariants but may be unreachable.
    pub assumes_invariants: bool,
    is_temporal: bool,
    model: Model,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    pub role: Role,
    pub name: String,
    /// In Unicode notation. A member of the carrier set `S` that has no name is `S#1`, `S#2` and so on.
    pub value: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    Set,
    Constant,
    /// A variable, before the event if there is one.
    Before,
    Parameter,
    After,
    /// A variable that the goal quantifies.
    Bound,
}

impl Role {
    pub fn as_str(self) -> &'static str {
        match self {
            Role::Set => "set",
            Role::Constant => "constant",
            Role::Before => "state",
            Role::Parameter => "parameter",
            Role::After => "after",
            Role::Bound => "where",
        }
    }
}

impl Counterexample {
    /// It has a value for every carrier set and constant in the scope, and for all else that the sequent mentions.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether every hypothesis was evaluated, and is true.
    pub fn is_confirmed(&self) -> bool {
        self.unconfirmed.is_empty()
    }

    /// The report for people, as lines of a heading and a text.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let (bound, free): (Vec<_>, Vec<_>) = self.bindings.iter().partition(|binding| binding.role == Role::Bound);
        let row = |binding: &Binding| (binding.role.as_str(), format!("{} = {}", binding.name, binding.value));
        let mut rows = Vec::from_iter(free.into_iter().map(row));
        rows.push(("false", print_term(&self.failing, Notation::Unicode)));
        rows.extend(bound.into_iter().map(row));
        rows.extend(self.unconfirmed.iter().map(|name| ("unchecked", format!("{name}, which cannot be evaluated"))));
        rows
    }

    /// What the reader may conclude, if there is more to say than that the goal is false.
    pub fn caveat(&self) -> Option<&'static str> {
        (self.is_confirmed() && self.assumes_invariants).then_some(if self.is_temporal {
            "This breaks the argument. The property may be false, or may need another argument, more fairness or an invariant."
        } else {
            "The state satisfies the invariants but may be unreachable: either the machine is wrong or an invariant is missing."
        })
    }

    /// `None` unless the goal evaluates to false and no hypothesis does.
    pub(crate) fn check(obligation: &Obligation, sequent: &Sequent, problem: &Problem, model: &Model) -> Option<Self> {
        if model.truth(&sequent.goal) != Ok(false) {
            return None;
        }
        let mut unconfirmed = Vec::new();
        for hypothesis in &sequent.hypotheses {
            match model.truth(hypothesis) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(_) => unconfirmed.extend(Some(label(obligation, hypothesis)).filter(|l| !unconfirmed.contains(l))),
            }
        }
        let mut teller = Teller { problem, model: model.clone(), bindings: Vec::new(), sets: Vec::new() };
        teller.state(obligation, &sequent.goal);
        let failing = teller.failing_part(&sequent.goal);
        teller.sets();
        teller.bindings.sort_by_key(|binding| binding.role);
        let assumes_invariants = obligation.hypotheses().any(|hypothesis| hypothesis.origin == Origin::Invariant);
        Some(Self {
            bindings: teller.bindings,
            failing,
            unconfirmed,
            assumes_invariants,
            model: model.clone(),
            is_temporal: obligation.temporal_proof().is_some(),
        })
    }
}

fn label(obligation: &Obligation, term: &Term) -> String {
    match obligation.hypotheses().find(|hypothesis| hypothesis.term == *term || hypothesis.well_defined() == term) {
        Some(hypothesis) => format!("{}/{}", hypothesis.component, hypothesis.label),
        None => print_term(term, Notation::Unicode),
    }
}

struct Teller<'a> {
    problem: &'a Problem,
    model: Model,
    bindings: Vec<Binding>,
    /// The carrier sets that the report touches.
    sets: Vec<Name>,
}

impl Teller<'_> {
    fn state(&mut self, obligation: &Obligation, goal: &Term) {
        let of_event = obligation.hypotheses().filter(|h| !matches!(h.origin, Origin::Axiom | Origin::Invariant));
        let terms = of_event.map(|hypothesis| &hypothesis.term).chain([goal]);
        let mut mentioned = Vec::from_iter(terms.flat_map(Term::free_variables).map(|variable| variable.name));
        let watched = obligation.invariant().map_or(goal, |invariant| &invariant.term).free_variables();
        let shows_all = obligation.kind == Kind::Simulation || obligation.temporal_proof().is_some();
        let assignments = obligation.assignments().iter();
        let after =
            Vec::from_iter(assignments.filter(|(name, _)| shows_all || watched.iter().any(|v| v.name == *name)));
        mentioned.extend(after.iter().flat_map(|(_, value)| value.free_variables()).map(|variable| variable.name));
        let (scope, problem) = (&obligation.scope, self.problem);
        for variable in problem.variables.iter().filter(|v| mentioned.contains(&v.name) && !problem.is_listed(v)) {
            let (name, term) = (variable.name, Term::variable(variable.name, variable.ty));
            match name.as_str().strip_suffix('\'') {
                _ if !scope.identifiers.iter().any(|known| known.name == name) => {
                    self.bind(Role::Bound, name.as_str(), &term)
                }
                Some(unprimed) => self.bind(Role::After, unprimed, &term),
                None if scope.constants.contains(&name) => self.bind(Role::Constant, name.as_str(), &term),
                None if scope.parameters.contains(&name) => self.bind(Role::Parameter, name.as_str(), &term),
                None => self.bind(Role::Before, name.as_str(), &term),
            }
        }
        after.into_iter().for_each(|(name, value)| self.bind(Role::After, name.as_str(), value));
        self.note_sets(goal);
    }

    fn note_sets(&mut self, term: &Term) {
        let declared = term.declarations().iter().map(|declaration| declaration.ty);
        declared.chain(term.ty()).for_each(|ty| self.note_type(ty));
        term.operands().iter().for_each(|operand| self.note_sets(operand));
    }

    fn note_type(&mut self, ty: Type) {
        match ty.kind() {
            TypeKind::Carrier(name) if !self.sets.contains(&name) => self.sets.push(name),
            TypeKind::Power(element) | TypeKind::Data(_, element) => self.note_type(element),
            TypeKind::Product(a, b) => [a, b].into_iter().for_each(|side| self.note_type(side)),
            _ => {}
        }
    }

    /// An enumerated set goes without saying.
    fn sets(&mut self) {
        for carrier in &self.problem.carriers {
            if self.sets.contains(&carrier.name) && !(carrier.are_distinct && carrier.size.is_some()) {
                self.bind(Role::Set, carrier.name.as_str(), &Term::universe(Type::carrier(carrier.name)));
            }
        }
    }

    fn bind(&mut self, role: Role, name: &str, term: &Term) {
        if let (Ok(value), Some(ty)) = (self.model.value(term), term.ty()) {
            self.note_type(ty);
            self.bindings.push(Binding {
                role,
                name: name.into(),
                value: Spelling::of(self.problem, &self.model).value(&value, ty),
            });
        }
    }

    fn failing_part(&mut self, goal: &Term) -> Term {
        let part = match (goal.head(), goal.operands()) {
            (Head::Op(Op::And), parts) => parts.iter().find(|part| self.model.truth(part) == Ok(false)).cloned(),
            (Head::Op(Op::Implies), [_, conclusion]) => Some(conclusion.clone()),
            (Head::Binder(Binder::ForAll, _), _) => self.false_instance(goal),
            _ => None,
        };
        part.map_or_else(|| goal.clone(), |part| self.failing_part(&part))
    }

    fn false_instance(&mut self, quantifier: &Term) -> Option<Term> {
        let values = self.model.probe(STEPS_TO_EXPLAIN).solution(quantifier, false)?;
        let mut variables = Vec::new();
        for (&Declaration { name, ty }, value) in quantifier.declarations().iter().zip(values) {
            let is_taken = |name: &String| {
                self.problem.variables.iter().any(|variable| variable.name.as_str() == name)
                    || self.bindings.iter().any(|binding| binding.name == *name)
            };
            let mut names = [name.to_string()].into_iter().chain((0..).map(|n| format!("{name}{n}")));
            let name = Name::new(&names.find(|name| !is_taken(name))?);
            self.model.assign(name, ty, value).ok()?;
            variables.push(Term::variable(name, ty));
            self.bind(Role::Bound, name.as_str(), &Term::variable(name, ty));
        }
        quantifier.open(&variables).ok()?.pop()
    }
}
