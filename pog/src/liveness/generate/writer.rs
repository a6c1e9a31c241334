//! Adds the obligations of one temporal proof, about a state or about a step.
//!
//! A property and an event may each have a parameter `p`. The event's then gets a fresh name.

use std::sync::Arc;

use maquette_kernel::build::{self, bottom, top};
use maquette_kernel::{Declaration, Name, Term};
use maquette_syntax::Place;

use super::formulas::{fresh, negation, substituted};
use crate::liveness::model::Proof;
use crate::obligation::{Hypothesis, Kind, Obligation, Origin, Scope};
use crate::plain::generate::{Batch, Transition};
use crate::plain::model::{Event, INITIALISATION, Identifier, Machine, is_trivial};

/// A hypothesis with its label.
pub(super) type Assumed = (&'static str, Term);

pub(super) struct Writer<'a> {
    machine: &'a Machine,
    pub proof: &'a Proof,
    /// The part of the source that the next obligations are about.
    pub place: &'a Place,
    invariants: Arc<[Arc<Hypothesis>]>,
    conditions: Vec<Arc<Hypothesis>>,
    obligations: &'a mut Vec<Obligation>,
}

/// An event, as a proof sees it: its parameters have names that the proof's do not.
pub(super) struct Step<'a> {
    pub event: &'a Event,
    transition: Transition,
    /// Each identifier as the event has it, and as the proof does. The event has a stand-in for a parameter of the proof.
    renamed: Vec<(Term, Term)>,
    scope: Arc<Scope>,
}

impl<'a> Writer<'a> {
    pub fn new(machine: &'a Machine, proof: &'a Proof, obligations: &'a mut Vec<Obligation>) -> Self {
        let invariants = machine.hypotheses().into();
        Self { machine, proof, place: &proof.place, invariants, conditions: Vec::new(), obligations }
    }

    /// For all further obligations.
    pub fn assume(&mut self, label: &Arc<str>, condition: &Term) {
        self.conditions.push(Hypothesis::new(condition.clone(), label, &self.machine.name, Origin::Other));
    }

    /// All but the initialisation.
    pub fn steps(&self) -> Vec<Step<'a>> {
        let events = self.machine.events.iter().filter(|event| !event.is_initialisation());
        events.map(|event| Step::new(self.machine, event, self.proof)).collect()
    }

    pub fn initialisation(&self) -> Option<Step<'a>> {
        self.machine.event(INITIALISATION).map(|event| Step::new(self.machine, event, self.proof))
    }

    pub fn state(&mut self, path: &[&str], kind: Kind, assumed: &[Assumed], goal: Term) {
        self.state_in(self.proof.scope.clone(), path, kind, assumed, goal);
    }

    pub fn state_in(&mut self, scope: Arc<Scope>, path: &[&str], kind: Kind, assumed: &[Assumed], goal: Term) {
        self.add(&scope, path, kind, Vec::new(), assumed, goal);
    }

    pub fn step(&mut self, step: &Step, path: &[&str], kind: Kind, assumed: &[Assumed], goal: Term) {
        let mentioned = build::and(assumed.iter().map(|(_, term)| term.clone()).chain([goal.clone()]));
        let guards = step.event.guards.iter().map(|guard| guard.hypothesis.clone());
        let of_event = guards.chain(step.transition.hypotheses_for(&step.to_event(&mentioned)));
        let of_event = of_event.map(|hypothesis| Arc::new(hypothesis.with_term(step.to_proof(&hypothesis.term))));
        let (path, axioms) = ([&[&*step.event.name], path].concat(), self.machine.axioms.len());
        if let Some(obligation) = self.add(&step.scope, &path, kind, of_event.collect(), assumed, goal) {
            let values = step.event.actions.iter().flat_map(|action| action.values());
            obligation.assignments = Some(values.map(|(target, value)| (target.name, step.to_proof(value))).collect());
            if step.event.is_initialisation() {
                obligation.hypotheses.visible = axioms;
            }
        }
    }

    /// Nothing is added if the goal is plainly true, or one of the assumptions.
    fn add(
        &mut self,
        scope: &Arc<Scope>,
        path: &[&str],
        kind: Kind,
        of_event: Vec<Arc<Hypothesis>>,
        assumed: &[Assumed],
        goal: Term,
    ) -> Option<&mut Obligation> {
        let is_denied = |term: &Term| assumed.iter().any(|(_, other)| negation(other) == *term);
        if is_trivial(&goal) || assumed.iter().any(|(_, term)| *term == goal || *term == bottom() || is_denied(term)) {
            return None;
        }
        let stated = assumed.iter().filter(|(_, term)| *term != top());
        let stated = stated
            .map(|(label, term)| Hypothesis::new(term.clone(), &(*label).into(), &self.machine.name, Origin::Other));
        let own = self.conditions.iter().cloned().chain(of_event).chain(stated).collect();
        let mut batch = Batch::new(&self.machine.name, scope, self.invariants.clone(), self.obligations);
        batch.add(&[&[&*self.proof.label], path].concat(), kind, self.place, own, goal).proof =
            Some(self.proof.label.clone());
        self.obligations.last_mut()
    }
}

impl<'a> Step<'a> {
    fn new(machine: &Machine, event: &'a Event, proof: &Proof) -> Self {
        let (mut scope, mut renamed) = ((*event.scope).clone(), Vec::new());
        let parameters = proof.subject.parameters();
        for &parameter in parameters {
            let stand_in = Identifier { name: Name::new(&format!("#{}", parameter.name)), ..parameter };
            renamed.push((stand_in.term(), parameter.term()));
            scope.parameters.push(parameter.name);
            scope.identifiers.push(Declaration { name: parameter.name, ty: parameter.ty });
        }
        for (position, &old) in event.scope.identifiers.iter().enumerate() {
            if parameters.iter().any(|parameter| parameter.name == old.name) {
                let new = fresh(old.into(), &scope);
                renamed.push((Identifier::from(old).term(), new.term()));
                scope.identifiers[position].name = new.name;
                scope.parameters.push(new.name);
            }
        }
        Self { event, transition: Transition::new(machine, event), renamed, scope: scope.into() }
    }

    fn to_event(&self, formula: &Term) -> Term {
        substituted(formula, self.renamed.iter().map(|(theirs, ours)| (ours.clone(), theirs.clone())))
    }

    fn to_proof(&self, formula: &Term) -> Term {
        substituted(formula, self.renamed.iter().cloned())
    }

    /// A formula of the proof, as it stands after the step.
    pub fn after(&self, formula: &Term) -> Term {
        self.to_proof(&self.transition.after(&self.to_event(formula)))
    }

    pub fn all_after(&self, formulas: &[Term]) -> Vec<Term> {
        formulas.iter().map(|formula| self.after(formula)).collect()
    }

    /// A formula of the event or of its abstraction, in the proof's terms.
    pub fn own(&self, formula: &Term) -> Term {
        self.to_proof(&self.transition.concrete(formula))
    }

    /// The variables that it may change, each once.
    pub fn changed(&self) -> Vec<Identifier> {
        let all = &self.transition.changed;
        all.iter().enumerate().filter(|(index, it)| !all[..*index].contains(it)).map(|(_, it)| *it).collect()
    }
}
