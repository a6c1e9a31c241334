//! What an event does to the state, as substitutions and hypotheses.
//!
//! An after-value or abstract parameter that has a single value is replaced by that value. Any other stays free in
//! the goal, and the predicate that constrains it becomes a hypothesis of the obligations that mention it.

use std::sync::Arc;

use maquette_kernel::Term;

use crate::obligation::{Hypothesis, Origin};
use crate::plain::model::{Event, Identifier, Machine};

#[derive(Default)]
struct Substitution(Vec<(Term, Term)>);

impl Substitution {
    fn set(&mut self, identifier: Identifier, value: &Term) {
        self.0.push((identifier.term(), value.clone()));
    }

    fn apply(&self, term: &Term) -> Term {
        if self.0.is_empty() {
            return term.clone();
        }
        term.replace(&self.0).expect("the static checks gave each value its identifier's type")
    }
}

/// A hypothesis, and the identifiers that it constrains.
struct Constraint {
    subjects: Vec<Identifier>,
    hypothesis: Arc<Hypothesis>,
}

#[derive(Default)]
pub(crate) struct Transition {
    /// For each variable that changes, abstract or concrete, its after-value.
    step: Substitution,
    /// For abstract parameters, what their witnesses say that they equal.
    parameters: Substitution,
    /// The same for the after-values of variables that are gone.
    gone: Substitution,
    /// For concrete after-values, what the actions say that they equal.
    assigned: Substitution,
    witnesses: Vec<Constraint>,
    actions: Vec<Constraint>,
    /// The variables that the event or its abstraction assigns.
    pub changed: Vec<Identifier>,
}

impl Transition {
    pub fn new(machine: &Machine, event: &Event) -> Self {
        let mut this = Self::default();
        for &variable in &machine.variables {
            match event.action_on(variable) {
                Some(_) => this.step.set(variable, &variable.primed().term()),
                None => this.assigned.set(variable.primed(), &variable.term()),
            }
        }
        for action in &event.actions {
            action.values().for_each(|(target, value)| this.assigned.set(target.primed(), value));
            if !action.is_deterministic() {
                let predicate = action.before_after();
                let subjects = Identifier::free_in(&predicate).into_iter().filter(|free| free.is_primed()).collect();
                let hypothesis = Hypothesis::new(predicate, &action.label, &action.component, Origin::BeforeAfter);
                this.actions.push(Constraint { subjects, hypothesis });
            }
        }
        for action in event.abstract_actions() {
            for (index, &target) in action.targets.iter().enumerate() {
                if !machine.variables.contains(&target) {
                    let value = action.values().nth(index).map(|(_, value)| value.clone());
                    this.step.set(target, &value.unwrap_or_else(|| target.primed().term()));
                }
            }
        }
        for witness in &event.witnesses {
            if let Some(value) = witness.value() {
                let table = if witness.subject.is_primed() { &mut this.gone } else { &mut this.parameters };
                table.set(witness.subject, value);
            } else {
                let (predicate, label) = (this.assigned.apply(&witness.predicate), witness.subject.name.as_str());
                let hypothesis = Hypothesis::new(predicate, &label.into(), &machine.name, Origin::Witness);
                this.witnesses.push(Constraint { subjects: vec![witness.subject], hypothesis });
            }
        }
        this.changed = event.actions.iter().chain(event.abstract_actions()).flat_map(|a| &a.targets).copied().collect();
        this
    }

    /// A formula about the state, as it stands after the event.
    pub fn after(&self, formula: &Term) -> Term {
        self.concrete(&self.step.apply(formula))
    }

    /// A formula about the abstract event, in terms of the concrete one.
    pub fn concrete(&self, formula: &Term) -> Term {
        self.with_assignments(&self.with_parameters(&self.gone.apply(formula)))
    }

    pub fn with_parameters(&self, formula: &Term) -> Term {
        self.parameters.apply(formula)
    }

    pub fn with_assignments(&self, formula: &Term) -> Term {
        self.assigned.apply(formula)
    }

    /// The witnesses, then the before-after predicates, that constrain what the goal mentions.
    pub fn hypotheses_for(&self, goal: &Term) -> Vec<Arc<Hypothesis>> {
        if self.witnesses.is_empty() && self.actions.is_empty() {
            return Vec::new();
        }
        let mut mentioned = Identifier::free_in(goal);
        let mut hypotheses = constraining(&self.witnesses, &mentioned);
        mentioned.extend(hypotheses.iter().flat_map(|witness| Identifier::free_in(&witness.term)));
        hypotheses.extend(constraining(&self.actions, &mentioned));
        hypotheses
    }

    /// The before-after predicates that constrain what the goal mentions.
    pub fn actions_for(&self, goal: &Term) -> Vec<Arc<Hypothesis>> {
        constraining(&self.actions, &Identifier::free_in(goal))
    }

    /// The witnesses of abstract parameters that are not substituted.
    pub fn parameter_witnesses(&self) -> impl Iterator<Item = Arc<Hypothesis>> {
        self.witnesses.iter().filter(|w| !w.subjects[0].is_primed()).map(|witness| witness.hypothesis.clone())
    }
}

fn constraining(constraints: &[Constraint], mentioned: &[Identifier]) -> Vec<Arc<Hypothesis>> {
    let is_relevant = |constraint: &&Constraint| constraint.subjects.iter().any(|subject| mentioned.contains(subject));
    constraints.iter().filter(is_relevant).map(|constraint| constraint.hypothesis.clone()).collect()
}
