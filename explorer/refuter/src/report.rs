//! Checks a model against a sequent, and tells it in the terms of the Event-B model.

use maquette_evaluator::{Model, Valuation};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Sequent, Term, Type, TypeKind};
use maquette_pog::{Assumed, Kind, Obligation, Origin};
use maquette_syntax::{Notation, print_term};

use crate::confirmation::{Prover, unchecked, valuation, written_out};
use crate::problem::Problem;
use crate::solver::Found;
use crate::spelling::Spelling;
use crate::terms::witnessed;
use crate::values::members;

const STEPS_TO_EXPLAIN: usize = 200_000;
/// A larger set is shown as a formula.
const MOST_SHOWN: usize = 64;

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
    rests_on_axioms_alone: bool,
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

    /// Its model as a term, for [`recall`](crate::recall).
    pub fn record(&self) -> Option<Term> {
        crate::record::of(&self.model)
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
        if self.rests_on_axioms_alone {
            return Some(
                "The unchecked axioms share nothing with the rest: the obligation is false unless they contradict each other.",
            );
        }
        (self.is_confirmed() && self.assumes_invariants).then_some(if self.is_temporal {
            "This breaks the argument. The property may be false, or may need another argument, more fairness or an invariant."
        } else {
            "The state satisfies the invariants but may be unreachable: either the machine is wrong or an invariant is missing."
        })
    }

    /// Whether all that is unchecked is axioms that share no unknown with the goal, nor with what bears on it.
    pub fn rests_on_axioms_alone(&self) -> bool {
        self.rests_on_axioms_alone
    }

    /// `None` unless the goal is false, and no hypothesis is known to be.
    pub(crate) fn check(
        obligation: &Obligation,
        sequent: &Sequent,
        problem: &Problem,
        Found { model, skipped, independent }: &Found,
        prover: Prover,
    ) -> Option<Self> {
        let (unchecked, mut unconfirmed) = (unchecked(sequent, &problem.sources, model, skipped, prover)?, Vec::new());
        for hypothesis in &unchecked {
            unconfirmed.extend(Some(label(obligation, hypothesis)).filter(|label| !unconfirmed.contains(label)));
        }
        // Its other instances have not been checked.
        let general = obligation.hypotheses().filter(|it| it.assumed() == Some(Assumed::Instance)).map(|it| &it.term);
        let general = Vec::from_iter(general);
        for axiom in &general {
            unconfirmed.extend(Some(label(obligation, axiom)).filter(|label| !unconfirmed.contains(label)));
        }
        // Nor have the axioms of which it has no instance.
        let generic = obligation.scope.generic_operator(sequent.hypotheses.iter().chain([&sequent.goal]));
        let generic = generic.filter(|_| general.is_empty());
        unconfirmed.extend(generic.map(|name| format!("what the axioms say of {name} at other types")));
        let is_aside = |hypothesis| independent.contains(hypothesis) && problem.sources.is_axiom(hypothesis);
        let rests_on_axioms_alone =
            !unchecked.is_empty() && general.is_empty() && generic.is_none() && unchecked.iter().all(is_aside);
        let mut teller = Teller { problem, model: model.clone(), bindings: Vec::new(), sets: Vec::new() };
        teller.state(obligation, &sequent.goal);
        let failing = teller.failing_part(&sequent.goal);
        teller.sets();
        teller.coincidences();
        teller.bindings.sort_by_key(|binding| binding.role);
        let assumes_invariants = obligation.hypotheses().any(|hypothesis| hypothesis.origin == Origin::Invariant);
        Some(Self {
            bindings: teller.bindings,
            failing,
            unconfirmed,
            assumes_invariants,
            rests_on_axioms_alone,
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
                let (name, ty) = (carrier.name, Type::carrier(carrier.name));
                match self.model.size(name) {
                    Ok(size) if size as usize > MOST_SHOWN => {
                        let value = format!("{{{name}#1, …, {name}#{size}}}");
                        self.bindings.push(Binding { role: Role::Set, name: name.to_string(), value });
                    }
                    _ => self.bind(Role::Set, name.as_str(), &Term::universe(ty)),
                }
            }
        }
    }

    fn bind(&mut self, role: Role, name: &str, term: &Term) {
        let listed = || self.model.value(term).ok().filter(|it| members(it).len() <= MOST_SHOWN).map(Valuation::Listed);
        let value = match valuation(&self.model, term) {
            Some(value @ Valuation::Listed(_)) => Some(value),
            _ => listed().or_else(|| written_out(&self.model, term).map(Valuation::Formula)),
        };
        if let (Some(value), Some(ty)) = (value, term.ty()) {
            self.note_type(ty);
            let value = Spelling::of(self.problem, &self.model).valuation(&value, ty);
            self.bindings.push(Binding { role, name: name.into(), value });
        }
    }

    /// Each listed constant that is the same member as one before it, which gives that member its name.
    fn coincidences(&mut self) {
        let spelling = Spelling::of(self.problem, &self.model);
        for carrier in self.problem.carriers.iter().filter(|carrier| self.sets.contains(&carrier.name)) {
            let ty = Type::carrier(carrier.name);
            for &name in &carrier.listed {
                let value = self.model.valuation(name, ty).map(|value| spelling.valuation(&value, ty));
                if let Some(value) = value.filter(|value| value != name.as_str()) {
                    self.bindings.push(Binding { role: Role::Constant, name: name.to_string(), value });
                }
            }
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
        let (witnesses, body) = witnessed(quantifier, false)?;
        let found: Option<Vec<_>> = witnesses.iter().map(|witness| valuation(&self.model, witness)).collect();
        let values = found.filter(|_| self.model.truth(&body) == Ok(false)).or_else(|| {
            let values = self.model.probe(STEPS_TO_EXPLAIN).solution(quantifier, false)?;
            Some(values.into_iter().map(Valuation::Listed).collect())
        })?;
        let mut variables = Vec::new();
        for (&Declaration { name, ty }, value) in quantifier.declarations().iter().zip(values) {
            let is_taken = |name: &String| {
                self.problem.variables.iter().any(|variable| variable.name.as_str() == name)
                    || self.bindings.iter().any(|binding| binding.name == *name)
            };
            let mut names = [name.to_string()].into_iter().chain((0..).map(|n| format!("{name}{n}")));
            let name = Name::new(&names.find(|name| !is_taken(name))?);
            match value {
                Valuation::Listed(value) => self.model.assign(name, ty, value).ok()?,
                Valuation::Formula(formula) => self.model.define(name, &formula).ok()?,
            }
            variables.push(Term::variable(name, ty));
            self.bind(Role::Bound, name.as_str(), &Term::variable(name, ty));
        }
        quantifier.open(&variables).ok()?.pop()
    }
}
