//! Copies of checked components under other names, sets and constants. What was proved of the original holds of them.

use std::sync::Arc;

use maquette_kernel::{Name, Term, Type};
use maquette_syntax::{Diagnostic, Place};
use rustc_hash::FxHashMap;

use super::allowance::Allowance;
use super::ready_made::{borrowed, settled};
use crate::obligation::Hypothesis;
use crate::plain::check::{MachineEntry, Role, Symbol};
use crate::plain::model::{Action, Effect, Event, Fact, Identifier};

#[derive(Clone, Default)]
pub(crate) struct Substitution {
    pub carriers: Vec<(Name, Type)>,
    /// For each constant, at its new type.
    pub constants: FxHashMap<Term, Term>,
    /// For every other identifier.
    pub prefix: Option<Name>,
    /// For the labels of guards, actions and invariants.
    pub label: Option<String>,
}

pub(super) struct MachineCopy {
    pub variables: Vec<Symbol>,
    /// The variables that its abstractions had, and its invariants still mention.
    pub hidden: Vec<Symbol>,
    /// Those of its abstractions too.
    pub invariants: Vec<Arc<Hypothesis>>,
    pub events: Vec<Event>,
}

impl Substitution {
    pub fn name(&self, name: Name) -> Name {
        self.prefix.map_or(name, |prefix| Name::new(&format!("{prefix}_{name}")))
    }

    pub fn identifier(&self, Identifier { name, ty }: Identifier) -> Identifier {
        Identifier { name: self.name(name), ty: ty.substitute(&self.carriers) }
    }

    pub fn identifiers(&self, all: &[Identifier]) -> Vec<Identifier> {
        all.iter().map(|&identifier| self.identifier(identifier)).collect()
    }

    pub fn term(&self, term: &Term) -> Term {
        let term = term.at_types(&self.carriers);
        let value = |free: Identifier| match self.constants.get(&free.term()) {
            Some(value) => (free.term(), value.clone()),
            None => (free.term(), Term::variable(self.name(free.name), free.ty)),
        };
        let values = Vec::from_iter(Identifier::declared_in(&term).into_iter().map(value));
        term.replace(&values).expect("each value was typed as its constant")
    }

    pub fn label(&self, label: &Arc<str>) -> Arc<str> {
        self.label.as_ref().map_or_else(|| label.clone(), |start| format!("{start}.{label}").into())
    }

    pub fn hypothesis(&self, original: &Hypothesis) -> Arc<Hypothesis> {
        let mut copy = original.with_term(self.term(&original.term));
        copy.label = self.label(&original.label);
        Arc::new(copy)
    }

    pub fn action(&self, action: &Action) -> Action {
        let effect = match &action.effect {
            Effect::Values(values) => Effect::Values(values.iter().map(|value| self.term(value)).collect()),
            Effect::MemberOf(set) => Effect::MemberOf(self.term(set)),
            Effect::SuchThat(predicate) => Effect::SuchThat(self.term(predicate)),
        };
        Action {
            label: self.label(&action.label),
            targets: self.identifiers(&action.targets),
            effect,
            ..action.clone()
        }
    }

    /// `None` if the project has copied too much.
    pub(super) fn machine(
        &self,
        entry: &MachineEntry,
        allowance: &Allowance,
        blame: &Place,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<MachineCopy> {
        allowance.spend([], blame, diagnostics)?;
        let symbol = |symbol: &Symbol| Symbol {
            name: self.name(symbol.name),
            ty: symbol.ty.map(|ty| ty.substitute(&self.carriers)),
            ..borrowed(symbol)
        };
        let all = entry.symbols.all().iter().filter(|symbol| symbol.role.is_variable()).map(symbol);
        let (variables, hidden): (Vec<_>, Vec<_>) = all.partition(|symbol| symbol.role == Role::Variable);
        let invariants =
            Vec::from_iter(entry.machine.all_invariants().iter().map(|invariant| self.hypothesis(invariant)));
        let event = |event: &Arc<Event>| {
            let guards = event
                .guards
                .iter()
                .map(|guard| Fact { hypothesis: self.hypothesis(&guard.hypothesis), ..guard.clone() });
            // A theorem may speak of hidden variables, whose names may mean something else in the new place.
            let guards = guards.filter(|guard| !guard.is_theorem() || mentioned(guard.term(), &hidden).is_empty());
            settled(Event {
                parameters: self.identifiers(&event.parameters),
                guards: guards.collect(),
                actions: event.actions.iter().map(|action| self.action(action)).collect(),
                refines: Vec::new(),
                witnesses: Vec::new(),
                ..(**event).clone()
            })
        };
        let events = Vec::from_iter(entry.machine.events.iter().map(event));
        let guards = events.iter().flat_map(|event| &event.guards).map(Fact::term);
        let actions = events.iter().flat_map(|event| &event.actions).flat_map(Action::formulas);
        allowance.spend(invariants.iter().map(|it| &it.term).chain(guards).chain(actions), blame, diagnostics)?;
        Some(MachineCopy { variables, hidden, invariants, events })
    }
}

pub(super) fn mentioned<'a>(term: &Term, symbols: &'a [Symbol]) -> Vec<&'a Symbol> {
    let free = if symbols.is_empty() { Vec::new() } else { term.free_variables() };
    symbols.iter().filter(|symbol| free.iter().any(|it| it.name == symbol.name)).collect()
}
