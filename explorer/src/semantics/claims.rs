//! What a machine claims of its states and steps. Each claim is stated as the way to break it.

use std::sync::Arc;

use maquette_kernel::build::{and, at_most, bottom, equal, less, not, op, or, subset, top};
use maquette_kernel::{Name, Op, Term, Type};
use maquette_pog::Hypothesis;
use maquette_pog::model::{Effect, Event, Identifier, Machine, Statement};
use maquette_syntax::{Claim as Temporal, Convergence};

use super::definedness::Assumed;
use super::stages::{Transition, clause_of, clause_of_action};
use super::{START, Semantics, chain};
use crate::compile::terms::{exists, replaced};
use crate::fault::{Clause, Role};

/// Values of the unknowns that make all the predicates true break it.
#[derive(Clone)]
pub(crate) struct Claim {
    pub clause: Arc<Clause>,
    /// Whether it claims only that the clause has a value.
    pub is_of_definedness: bool,
    /// The event whose parameters it is about.
    pub event: Option<usize>,
    pub unknowns: Vec<Identifier>,
    pub breach: Vec<Term>,
}

/// Where a machine may be left with no enabled event.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Stopping {
    Never,
    When(Term),
    Anywhere,
}

/// Claims in the order in which they are tested. Each may rely on those before it.
#[derive(Clone)]
struct Gatherer<'a> {
    semantics: &'a Semantics,
    assumed: Assumed,
    event: Option<usize>,
    guards: Vec<Term>,
    claims: Vec<Claim>,
}

impl Semantics {
    /// Theorems among the axioms, then invariants, then variants.
    pub fn state_claims(&self) -> Vec<Claim> {
        self.gather_state_claims().claims
    }

    /// That the formulas of each event have values, and that the theorems among its guards are true.
    pub fn event_claims(&self) -> Vec<Claim> {
        let in_states = Gatherer { claims: Vec::new(), ..self.gather_state_claims() };
        let of_event = |(position, transition): (usize, &Transition)| {
            let assumed = if position == START { self.assumed_axioms() } else { in_states.assumed.clone() };
            Gatherer { event: Some(position), assumed, ..in_states.clone() }.of_event(transition)
        };
        self.transitions.iter().enumerate().flat_map(of_event).collect()
    }

    /// They mention the after-values of what the event writes.
    pub fn step_claims(&self, event: usize) -> Vec<Claim> {
        let (machine, transition) = (self.machine(), &self.transitions[event]);
        let claim = |clause, unknowns, breach| Claim {
            clause: Arc::new(clause),
            is_of_definedness: false,
            event: Some(event),
            unknowns,
            breach,
        };
        let mut claims = Vec::new();
        if let Some(formula) = progress(machine, transition) {
            let (component, label, place) =
                (machine.name.clone(), transition.event.name.clone(), transition.event.place.clone());
            let breach = vec![not(&formula)];
            claims.push(claim(Clause { role: Role::Progress, component, label, formula, place }, Vec::new(), breach));
        }
        for (statement, events) in self.checked.statements() {
            let Temporal::Step(formula) = &statement.claim else { continue };
            if event == START || !(events.is_empty() || events.contains(&transition.event.name)) {
                continue;
            }
            let changes = machine.variables.iter().map(|it| op(Op::NotEqual, [&it.primed().term(), &it.term()]));
            let (unknowns, breach) =
                renamed_apart(statement, events.is_empty().then(|| or(changes)).into_iter().chain([not(formula)]));
            let breach = breach.iter().map(|it| transition.framed(it, &self.variables)).collect();
            claims.push(claim(self.clause_of_property(statement, formula), unknowns, breach));
        }
        claims
    }

    pub fn clause_of_property(&self, statement: &Statement, formula: &Term) -> Clause {
        let component = statement.source.clone().unwrap_or_else(|| self.machine().name.clone());
        Clause {
            role: Role::Property,
            component,
            label: statement.label.clone(),
            formula: formula.clone(),
            place: statement.place.clone(),
        }
    }

    /// For a state in which no event is enabled. `stopping` speaks of the machine and then of each abstraction: a
    /// refinement may also stop where its abstraction has stopped with good reason.
    pub fn deadlock_claim(&self, stopping: &[Stopping]) -> Claim {
        let enabled = |machine: &Machine| {
            let enabled =
                |event: &Arc<Event>| exists(&event.parameters, event.conditions().map(|it| it.term().clone()));
            or(machine.events.iter().filter(|event| !event.is_initialisation()).map(enabled))
        };
        let mut excuse = bottom();
        for (level, (machine, stopping)) in chain(self.machine()).into_iter().zip(stopping).enumerate().rev() {
            excuse = match stopping {
                Stopping::Never => excuse,
                Stopping::When(condition) => or([condition.clone(), excuse]),
                Stopping::Anywhere => top(),
            };
            if level > 0 && excuse != bottom() {
                excuse = and([excuse, not(&enabled(machine))]);
            }
        }
        let Machine { name, place, .. } = self.machine();
        let clause = Clause {
            role: Role::Deadlock,
            component: name.clone(),
            label: "".into(),
            formula: enabled(self.machine()),
            place: place.clone(),
        };
        Claim {
            clause: clause.into(),
            is_of_definedness: false,
            event: None,
            unknowns: Vec::new(),
            breach: vec![not(&excuse)],
        }
    }

    fn assumed_axioms(&self) -> Assumed {
        let mut assumed = Assumed::default();
        self.axioms.iter().for_each(|axiom| assumed.add(axiom));
        assumed
    }

    fn gather_state_claims(&self) -> Gatherer<'_> {
        let mut gatherer = Gatherer {
            semantics: self,
            assumed: self.assumed_axioms(),
            event: None,
            guards: Vec::new(),
            claims: Vec::new(),
        };
        let stated = |hypothesis: &Hypothesis, role, machine: &Machine| {
            let (component, label) = (hypothesis.component.clone(), hypothesis.label.clone());
            Clause { role, component, label, formula: hypothesis.term.clone(), place: machine.place.clone() }
        };
        let theorems = self.machine().axioms.iter().filter(|axiom| axiom.is_theorem());
        let mut clauses = Vec::from_iter(theorems.map(|theorem| stated(theorem, Role::Theorem, self.machine())));
        for machine in chain(self.machine()).into_iter().rev() {
            let role = if machine.needs_company { Role::Assumption } else { Role::Invariant };
            clauses.extend(machine.given.iter().map(|given| stated(given, role, machine)));
            clauses.extend(machine.invariants.iter().map(|invariant| clause_of(invariant, Role::Invariant)));
        }
        // A part may be given invariants on variables that it does not have.
        for clause in clauses.into_iter().filter(|clause| self.unknowns_in([&clause.formula]).is_empty()) {
            gatherer.fact(clause, true);
        }
        for variant in &self.machine().variants {
            let (component, label) = (self.machine().name.clone(), variant.label.clone().unwrap_or_default());
            let clause = Clause {
                role: Role::Variant,
                component,
                label,
                formula: variant.expression.clone(),
                place: variant.place.clone(),
            };
            gatherer.defined(&clause, &variant.expression);
            if variant.expression.ty() != Some(Type::integer()) {
                gatherer.claim(&clause, false, &op(Op::Finite, [&variant.expression]));
            }
        }
        gatherer
    }
}

impl Gatherer<'_> {
    fn claim(&mut self, clause: &Clause, is_of_definedness: bool, predicate: &Term) {
        let breach = Vec::from_iter(self.guards.iter().cloned().chain([not(predicate)]));
        let (clause, unknowns) = (clause.clone().into(), self.semantics.unknowns_in(&breach));
        self.claims.push(Claim { clause, is_of_definedness, event: self.event, unknowns, breach });
    }

    fn defined(&mut self, clause: &Clause, formula: &Term) {
        if let Some(condition) = self.assumed.condition(formula) {
            self.claim(clause, true, &condition);
        }
    }

    fn fact(&mut self, clause: Clause, is_claimed: bool) {
        self.defined(&clause, &clause.formula);
        if is_claimed {
            self.claim(&clause, false, &clause.formula);
        }
        self.assumed.add(&clause.formula);
    }

    fn of_event(mut self, transition: &Transition) -> Vec<Claim> {
        for guard in &transition.event.guards {
            self.fact(clause_of(guard, Role::Guard), guard.is_theorem());
            self.guards.extend((!guard.is_theorem()).then(|| guard.term().clone()));
        }
        for action in &transition.event.actions {
            let clause = clause_of_action(action, Role::Action);
            match &action.effect {
                Effect::SuchThat(predicate) => self.defined(&clause, predicate),
                _ => action.formulas().iter().for_each(|formula| self.defined(&clause, formula)),
            }
        }
        self.claims
    }
}

/// What the variants ask of an event. They are compared in order, and one that falls frees those after it.
fn progress(machine: &Machine, transition: &Transition) -> Option<Term> {
    let must_fall = transition.event.must_lower_variant();
    if !must_fall && (transition.event.convergence != Convergence::Anticipated || machine.variants.is_empty()) {
        return None;
    }
    let compare = |later: Option<Term>, before: &Term| {
        let (after, is_number) = (&transition.after(before), before.ty() == Some(Type::integer()));
        let falls = match is_number {
            true => and([at_most(&Term::integer(0), before), less(after, before)]),
            false => op(Op::StrictSubset, [after, before]),
        };
        let does_not_rise = if is_number { at_most(after, before) } else { subset(after, before) };
        Some(match (later, must_fall) {
            (None, true) => falls,
            (None, false) => does_not_rise,
            (Some(later), true) => or([falls, and([equal(after, before), later])]),
            (Some(later), false) => or([falls, and([does_not_rise, later])]),
        })
    };
    Some(machine.variants.iter().rev().map(|variant| &variant.expression).fold(None, compare).unwrap_or_else(bottom))
}

/// A property's parameters under names that no event has, and its conditions followed by the predicates.
pub(crate) fn renamed_apart(
    statement: &Statement,
    predicates: impl IntoIterator<Item = Term>,
) -> (Vec<Identifier>, Vec<Term>) {
    let apart = |it: &Identifier| Identifier { name: Name::new(&format!("{}#", it.name)), ..*it };
    let renaming = Vec::from_iter(statement.parameters.iter().map(|it| (it.term(), apart(it).term())));
    let all = statement.conditions.iter().map(|condition| condition.term.clone()).chain(predicates);
    (statement.parameters.iter().map(apart).collect(), all.map(|it| replaced(&it, &renaming)).collect())
}
