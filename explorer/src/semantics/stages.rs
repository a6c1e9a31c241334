//! An event as stages: its guards, each nondeterministic action, and then each abstract event in turn.
//!
//! A stage chooses values that meet its conditions, and then assigns after-values. Where a later stage has no choice,
//! the machine has a fault. An abstract stage asks only that some values of the witnesses explain the step.

use std::sync::Arc;

use maquette_kernel::build::{and, equal, member};
use maquette_kernel::{Name, Term};
use maquette_pog::model::{Action, Effect, Event, Fact, Identifier, Machine};
use maquette_syntax::Place;

use crate::compile::terms::{mentions_any, replaced};
use crate::fault::{Clause, Role};

pub(crate) struct Transition {
    pub event: Arc<Event>,
    pub first: Stage,
    /// The variables that any of its stages assigns.
    pub writes: Vec<Identifier>,
}

#[derive(Default)]
pub(crate) struct Stage {
    pub unknowns: Vec<Identifier>,
    pub conditions: Vec<Condition>,
    /// Each is an equation with an after-value on its left.
    pub assignments: Vec<Condition>,
    /// One of them must follow. There are several where events are merged.
    pub next: Vec<Stage>,
}

#[derive(Clone)]
pub(crate) struct Condition {
    pub term: Term,
    pub clause: Arc<Clause>,
    pub purpose: Purpose,
}

/// In the order in which conditions are given up, from the last, to show a step that breaks the refinement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Purpose {
    /// It says what happens.
    Defines,
    /// It limits a variable that is gone, as its witness does too.
    Confines,
    Refines,
}

/// The stages from the first to a last one, as one conjunction.
#[derive(Clone, Default)]
pub(crate) struct Path {
    pub unknowns: Vec<Identifier>,
    pub conditions: Vec<Condition>,
}

/// What the stages so far have settled.
#[derive(Clone)]
struct Below<'a> {
    variables: &'a [Identifier],
    written: Vec<Identifier>,
    known: Vec<Term>,
    /// For each parameter of the last event, the identifier that has its value.
    parameters: Vec<(Identifier, Identifier)>,
    level: usize,
}

impl Transition {
    pub(super) fn of(machine: &Machine, event: &Arc<Event>, variables: &[Identifier]) -> Self {
        let written = Vec::from_iter(event.actions.iter().flat_map(|action| &action.targets).copied());
        let defining = |(term, clause)| Condition { term, clause, purpose: Purpose::Defines };
        let guards = event.conditions().map(|guard| (guard.term().clone(), Arc::new(clause_of(guard, Role::Guard))));
        let mut first = Stage {
            unknowns: event.parameters.clone(),
            conditions: guards.map(defining).collect(),
            ..Stage::default()
        };
        let mut choices = Vec::new();
        for action in &event.actions {
            let clause = Arc::new(clause_of_action(action, Role::Action));
            let conditions = before_after(action).into_iter().map(|term| defining((term, clause.clone())));
            if action.is_deterministic() {
                first.assignments.extend(conditions);
            } else {
                let unknowns = action.targets.iter().map(|target| target.primed()).collect();
                choices.push(Stage { unknowns, conditions: conditions.collect(), ..Stage::default() });
            }
        }
        let all =
            [&first].into_iter().chain(&choices).flat_map(|stage| stage.conditions.iter().chain(&stage.assignments));
        let (known, parameters) =
            (all.map(|it| it.term.clone()).collect(), event.parameters.iter().map(|&it| (it, it)).collect());
        let above = Below { variables, written, known, parameters, level: 0 }.stages_above(machine, event);
        first.next = choices.into_iter().rev().fold(above, |next, stage| vec![Stage { next, ..stage }]);
        let assigned = Vec::from_iter(first.paths().into_iter().flat_map(|path| path.unknowns));
        let is_written = |variable: &Identifier| event.is_initialisation() || assigned.contains(&variable.primed());
        let writes = Vec::from_iter(variables.iter().copied().filter(is_written));
        first.complete(&writes, machine, event);
        Self { event: event.clone(), first, writes }
    }

    /// A formula about the state, as it stands after the event.
    pub fn after(&self, formula: &Term) -> Term {
        replaced(formula, &Vec::from_iter(self.writes.iter().map(|it| (it.term(), it.primed().term()))))
    }

    /// With each variable that the event leaves alone in the place of its after-value.
    pub fn framed(&self, formula: &Term, variables: &[Identifier]) -> Term {
        replaced(formula, &frame(variables, &self.writes))
    }
}

fn frame(variables: &[Identifier], written: &[Identifier]) -> Vec<(Term, Term)> {
    variables.iter().filter(|it| !written.contains(it)).map(|it| (it.primed().term(), it.term())).collect()
}

impl Stage {
    pub fn assigned(&self) -> impl Iterator<Item = (Identifier, &Term)> {
        self.assignments.iter().map(|it| (Identifier::free_in(&it.term.operands()[0])[0], &it.term.operands()[1]))
    }

    pub fn paths(&self) -> Vec<Path> {
        let own = Path {
            unknowns: self.unknowns.iter().copied().chain(self.assigned().map(|(target, _)| target)).collect(),
            conditions: [&self.conditions[..], &self.assignments].concat(),
        };
        if self.next.is_empty() {
            return vec![own];
        }
        let joined = |rest: Path| Path {
            unknowns: [&own.unknowns[..], &rest.unknowns].concat(),
            conditions: [&own.conditions[..], &rest.conditions].concat(),
        };
        self.next.iter().flat_map(Stage::paths).map(joined).collect()
    }

    /// Gives every path a value for each of the variables: merged events may differ in what their abstractions assign.
    fn complete(&mut self, variables: &[Identifier], machine: &Machine, event: &Event) {
        let is_here = |it: Identifier| self.unknowns.contains(&it) || self.assigned().any(|(target, _)| target == it);
        let missing = Vec::from_iter(variables.iter().copied().filter(|variable| !is_here(variable.primed())));
        if !self.next.is_empty() {
            self.next.iter_mut().for_each(|stage| stage.complete(&missing, machine, event));
        } else if event.is_initialisation() {
            self.unknowns.extend(missing.iter().map(|variable| variable.primed()));
        } else {
            let kept = missing.iter().map(|&variable| unchanged(variable, machine, &event.place));
            self.assignments.extend(kept.map(|it| Condition { purpose: Purpose::Defines, ..it }));
        }
    }

    fn is_empty(&self) -> bool {
        self.unknowns.is_empty() && self.conditions.is_empty() && self.assignments.is_empty()
    }
}

impl Below<'_> {
    /// The stages for the events that `lower` refines. A new event refines one that does nothing.
    fn stages_above(&self, machine: &Machine, lower: &Event) -> Vec<Stage> {
        let Some(abstraction) = &machine.refines else { return Vec::new() };
        let uppers =
            if lower.refines.is_empty() { vec![None] } else { lower.refines.iter().map(|it| Some(&**it)).collect() };
        let mut stages =
            Vec::from_iter(uppers.into_iter().map(|upper| self.stage((machine, lower), (abstraction, upper))));
        match &mut stages[..] {
            [only] if only.is_empty() => std::mem::take(&mut only.next),
            _ => stages,
        }
    }

    fn stage(&self, (machine, lower): (&Machine, &Event), (abstraction, upper): (&Machine, Option<&Event>)) -> Stage {
        let (mut stage, mut below) = (Stage::default(), Below { level: self.level + 1, ..self.clone() });
        let (parameters, actions) = upper.map_or((&[][..], &[][..]), |upper| (&upper.parameters, &upper.actions));
        for &parameter in parameters.iter().filter(|it| !lower.parameters.contains(it)) {
            // Beyond the first abstraction, its name is free for the concrete machine to use again.
            let name =
                if self.level == 0 { parameter.name } else { Name::new(&format!("{}#{}", parameter.name, self.level)) };
            stage.unknowns.push(Identifier { name, ..parameter });
            below.parameters.push((parameter, Identifier { name, ..parameter }));
        }
        let assigned = Vec::from_iter(actions.iter().flat_map(|action| &action.targets).copied());
        let gone = Vec::from_iter(assigned.iter().copied().filter(|it| !machine.variables.contains(it)));
        below.written.extend(&gone);
        let mut substitution = frame(self.variables, &below.written);
        substitution.extend(below.parameters.iter().filter(|(a, b)| a != b).map(|(a, b)| (a.term(), b.term())));
        let condition =
            |term: &Term, clause, purpose| Condition { term: replaced(term, &substitution), clause, purpose };
        // Each of several merged events may have parameters of its own.
        let is_needed =
            |subject: Identifier| parameters.contains(&subject) || gone.iter().any(|it| it.primed() == subject);
        for witness in lower.witnesses.iter().filter(|witness| is_needed(witness.subject)) {
            let (label, formula, place) =
                (witness.subject.name.as_str().into(), witness.predicate.clone(), witness.place.clone());
            let clause = Clause { role: Role::Witness, component: machine.name.clone(), label, formula, place };
            stage.conditions.push(condition(&witness.predicate, clause.into(), Purpose::Defines));
        }
        for guard in upper.into_iter().flat_map(Event::conditions) {
            stage.conditions.push(condition(
                guard.term(),
                clause_of(guard, Role::AbstractGuard).into(),
                Purpose::Refines,
            ));
        }
        for action in actions {
            let clause = Arc::new(clause_of_action(action, Role::AbstractAction));
            let chosen = Vec::from_iter(action.targets.iter().filter(|it| gone.contains(it)).map(|it| it.primed()));
            for term in before_after(action) {
                match (mentions_any(&term, &chosen), action.is_deterministic()) {
                    (true, true) => stage.assignments.push(condition(&term, clause.clone(), Purpose::Defines)),
                    (true, false) => stage.conditions.push(condition(&term, clause.clone(), Purpose::Confines)),
                    (false, _) => stage.conditions.push(condition(&term, clause.clone(), Purpose::Refines)),
                }
            }
            stage.unknowns.extend(chosen.into_iter().filter(|_| !action.is_deterministic()));
        }
        let strays = abstraction.variables.iter().filter(|it| self.written.contains(it) && !assigned.contains(it));
        stage
            .conditions
            .extend(strays.filter(|_| !lower.is_initialisation()).map(|&it| unchanged(it, abstraction, &lower.place)));
        stage.conditions.retain(|condition| !self.known.contains(&condition.term));
        below.known.extend(stage.conditions.iter().chain(&stage.assignments).map(|it| it.term.clone()));
        below.parameters.retain(|(parameter, _)| parameters.contains(parameter));
        stage.next = upper.map_or_else(Vec::new, |upper| below.stages_above(abstraction, upper));
        stage
    }
}

fn unchanged(variable: Identifier, machine: &Machine, place: &Place) -> Condition {
    let (term, label) = (equal(&variable.primed().term(), &variable.term()), variable.name.as_str().into());
    let clause = Clause {
        role: Role::Unchanged,
        component: machine.name.clone(),
        label,
        formula: term.clone(),
        place: place.clone(),
    };
    Condition { term, clause: clause.into(), purpose: Purpose::Refines }
}

/// For a deterministic action, an equation for each target.
fn before_after(action: &Action) -> Vec<Term> {
    match &action.effect {
        Effect::Values(_) => action.values().map(|(target, value)| equal(&target.primed().term(), value)).collect(),
        Effect::MemberOf(set) => action.targets.iter().map(|target| member(&target.primed().term(), set)).collect(),
        Effect::SuchThat(predicate) => vec![predicate.clone()],
    }
}

pub(super) fn clause_of(fact: &Fact, role: Role) -> Clause {
    let (component, label) = (fact.hypothesis.component.clone(), fact.hypothesis.label.clone());
    let role = if fact.is_theorem() { Role::Theorem } else { role };
    Clause { role, component, label, formula: fact.term().clone(), place: fact.place.clone() }
}

pub(super) fn clause_of_action(action: &Action, role: Role) -> Clause {
    let (component, label, place) = (action.component.clone(), action.label.clone(), action.place.clone());
    Clause { role, component, label, formula: and(before_after(action)), place }
}
