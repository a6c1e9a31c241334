//! A typed machine of plain Event-B, with what it has from others written out.

use std::rc::Rc;
use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::{Convergence, DEFAULT_VARIANT_LABEL, Derivation, Label, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use super::hiding::without_hidden_variables;
use super::sources::Sources;
use crate::obligation::Scope;
use crate::plain::check::MachineEntry;
use crate::plain::model::{Action, Event, Fact, INITIALISATION, Identifier, Machine};

/// An axiom, invariant, variant, guard or witness.
#[derive(Clone)]
pub(super) struct Clause {
    pub label: Arc<str>,
    pub term: Term,
    pub is_theorem: bool,
    /// That of the formula from which it comes, which has its comment and may have its spelling.
    pub place: Place,
}

#[derive(Clone)]
pub(super) struct FlatMachine {
    pub name: Arc<str>,
    pub place: Place,
    pub comment: String,
    pub refines: Option<Rc<FlatMachine>>,
    pub sees: Vec<String>,
    /// For its carrier sets, constants and theories.
    pub scope: Arc<Scope>,
    /// Each with the place of its declaration.
    pub variables: Vec<(Identifier, Place)>,
    pub invariants: Vec<Clause>,
    pub variants: Vec<Clause>,
    pub events: Vec<FlatEvent>,
}

/// Its lists start with what it inherits.
#[derive(Clone)]
pub(super) struct FlatEvent {
    pub name: Arc<str>,
    pub place: Place,
    pub convergence: Convergence,
    /// Empty for the initialisation.
    pub refines: Vec<Arc<str>>,
    /// If it is extended.
    pub inherited: Option<Inherited>,
    pub parameters: Vec<Identifier>,
    pub guards: Vec<Clause>,
    pub witnesses: Vec<Clause>,
    pub actions: Vec<Action>,
}

/// How many of each.
#[derive(Clone, Copy, Default)]
pub(super) struct Inherited {
    pub parameters: usize,
    pub guards: usize,
    pub actions: usize,
}

impl Clause {
    pub fn new(label: &str, term: &Term, place: &Place) -> Self {
        Self { label: label.into(), term: term.clone(), is_theorem: false, place: place.clone() }
    }

    pub fn of(fact: &Fact) -> Self {
        Self { is_theorem: fact.is_theorem(), ..Self::new(fact.label(), fact.term(), &fact.place) }
    }
}

impl FlatMachine {
    /// Of the invariants that need no proof it has those of included machines only: the others come
    /// with the abstractions that it is given.
    pub fn of(
        source: &maquette_syntax::Machine,
        entry: &MachineEntry,
        above: Option<Rc<Self>>,
        sources: &Sources,
    ) -> Self {
        let machine = &*entry.machine;
        let is_built = source.derivation.is_some() || !source.includes.is_empty();
        let mut invariants =
            if source.derivation.is_none() { included_invariants(machine, sources) } else { Vec::new() };
        invariants.extend(machine.invariants.iter().map(Clause::of));
        let declared =
            |it: &Identifier| (*it, entry.symbols.get(it.name).map_or(&machine.place, |it| &it.place).clone());
        let variants = machine.variants.iter();
        let written = FxHashMap::from_iter(source.events.iter().map(|event| (&*event.name.text, event)));
        let event =
            |event: &Arc<Event>| FlatEvent::of(event, written.get(&*event.name).copied(), machine, above.as_deref());
        let events = machine.events.iter().map(event).collect();
        Self {
            name: machine.name.clone(),
            place: machine.place.clone(),
            comment: paragraphs([source.comment.clone(), provenance(source)]),
            refines: above,
            sees: match is_built {
                true => entry.outermost_contexts().map(String::from).collect(),
                false => source.sees.iter().map(|name| name.text.clone()).collect(),
            },
            scope: machine.scope.clone(),
            variables: machine.variables.iter().map(declared).collect(),
            invariants,
            variants: variants
                .map(|it| Clause::new(it.label.as_deref().unwrap_or(DEFAULT_VARIANT_LABEL), &it.expression, &it.place))
                .collect(),
            events,
        }
    }

    pub fn identifiers(&self) -> Vec<Identifier> {
        self.variables.iter().map(|(variable, _)| *variable).collect()
    }

    pub fn event(&self, name: &str) -> Option<&FlatEvent> {
        self.events.iter().find(|event| &*event.name == name)
    }
}

impl FlatEvent {
    fn of(
        event: &Event,
        source: Option<&maquette_syntax::Event>,
        machine: &Machine,
        above: Option<&FlatMachine>,
    ) -> Self {
        let explicit = |event: &Event| Vec::from_iter(event.actions.iter().filter(|it| !it.is_implicit).cloned());
        let extended = event.refines.first().filter(|_| source.is_some_and(|source| source.extended));
        let is_written = |name: &str| source.is_some_and(|it| it.witnesses.iter().any(|it| it.label.text == name));
        let witnesses = event.witnesses.iter().filter(|witness| is_written(witness.subject.name.as_str()));
        let mut flat = Self {
            name: event.name.clone(),
            place: event.place.clone(),
            convergence: source.filter(|_| !event.is_initialisation()).map_or(event.convergence, |it| it.convergence),
            refines: event.refines.iter().filter(|it| !it.is_initialisation()).map(|it| it.name.clone()).collect(),
            inherited: extended.map(|above| Inherited {
                parameters: above.parameters.len(),
                guards: above.guards.len(),
                actions: explicit(above).len(),
            }),
            parameters: event.parameters.clone(),
            guards: event.guards.iter().map(Clause::of).collect(),
            witnesses: witnesses.map(|it| Clause::new(it.subject.name.as_str(), &it.predicate, &it.place)).collect(),
            actions: explicit(event),
        };
        // Rodin refuses to inherit a theorem on a variable that is gone. The flat abstraction may have more or fewer of
        // those than the checked one.
        let extended = above.zip(extended).and_then(|(above, event)| above.event(&event.name));
        let is_stale = |it: &Self, count: usize| {
            it.guards[..count].iter().any(|guard| it.is_theorem_beyond(guard, &machine.variables, &machine.scope))
        };
        if let Some(inherited) = flat
            .inherited
            .filter(|it| is_stale(&flat, it.guards) || extended.is_some_and(|it| is_stale(it, it.guards.len())))
        {
            let own = flat.guards.split_off(inherited.guards);
            flat.drop_theorems_beyond(&machine.variables, &machine.scope);
            flat.guards.extend(own);
            flat.inherited = None;
        }
        flat
    }

    /// Whether the guard is a theorem that mentions other variables than these.
    fn is_theorem_beyond(&self, guard: &Clause, variables: &[Identifier], scope: &Scope) -> bool {
        let is_known = |it: &Identifier| {
            variables.contains(it) || self.parameters.contains(it) || scope.constants.contains(&it.name)
        };
        guard.is_theorem && !Identifier::declared_in(&guard.term).iter().all(is_known)
    }

    pub fn drop_theorems_beyond(&mut self, variables: &[Identifier], scope: &Scope) {
        self.guards = self.guards.iter().filter(|it| !self.is_theorem_beyond(it, variables, scope)).cloned().collect();
    }

    pub fn is_initialisation(&self) -> bool {
        &*self.name == INITIALISATION
    }
}

/// Without those that an abstraction has, as when both include one machine.
fn included_invariants(machine: &Machine, sources: &Sources) -> Vec<Clause> {
    if machine.given.is_empty() {
        return Vec::new();
    }
    let above = machine.refines.iter().flat_map(|above| above.all_invariants());
    let above = FxHashSet::from_iter(above.map(|invariant| invariant.term.clone()));
    let given = machine.given.iter().filter(|invariant| !above.contains(&invariant.term)).map(|it| Clause {
        is_theorem: it.is_theorem,
        ..Clause::new(&it.label, &it.term, sources.place_of_invariant(it).unwrap_or(&machine.place))
    });
    let is_hidden = |it: &Identifier| !machine.variables.contains(it) && !machine.scope.constants.contains(&it.name);
    without_hidden_variables(given.collect(), &is_hidden)
}

/// The clauses for reuse, for the reader of a machine that no longer has them.
fn provenance(source: &maquette_syntax::Machine) -> String {
    let names = |all: &[Label]| Vec::from_iter(all.iter().map(|name| name.text.as_str())).join(", ");
    let derived = source.derivation.iter().map(|derivation| match derivation {
        Derivation::PartOf(whole) => format!("part of {}", whole.text),
        Derivation::Recomposes(parts) => format!("recomposes {}", names(parts)),
        other => format!("instantiates {}", names(other.origins())),
    });
    let included = source.includes.iter().map(|it| match &it.prefix {
        Some(prefix) => format!("includes {} as {}", it.machine.text, prefix.name),
        None => format!("includes {}", it.machine.text),
    });
    paragraphs(derived.chain(included).map(|clause| format!("Written out: {clause}")))
}

pub(super) fn paragraphs(all: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(all.into_iter().filter(|text| !text.is_empty())).join("\n")
}
