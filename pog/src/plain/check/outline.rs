//! A plain machine before its checks.
//!
//! [`MachineOutline::of`] takes the plain clauses of a source and no others, and leaves every `typed_` and `given` list
//! empty. Only a pass for reuse fills those, and it answers for what it marks as shown elsewhere.

use std::sync::Arc;

use maquette_syntax::{Assignment, Convergence, Declared, Diagnostic, Label, Labelled, Place};

use super::entry::MachineEntry;
use super::seen_contexts::Seen;
use super::symbols::{Role, Symbol};
use crate::obligation::Hypothesis;
use crate::plain::model::{Action, Event, Fact, INITIALISATION};

#[derive(Clone)]
pub(crate) struct MachineOutline<'a> {
    pub name: Arc<str>,
    pub place: &'a Place,
    pub abstraction: Option<&'a MachineEntry>,
    /// It names an abstract machine that is missing, and an error says so.
    pub lacks_abstraction: bool,
    pub seen: Seen,
    /// Each with the place at which a clash is reported. One that is [`Role::Gone`] only has its name taken.
    pub variables: Vec<(Symbol, Place)>,
    /// Invariants that need no proof.
    pub given: Vec<Arc<Hypothesis>>,
    pub needs_company: bool,
    /// They stand before the written ones.
    pub typed_invariants: Vec<Fact>,
    pub invariants: &'a [Labelled],
    pub variants: &'a [Labelled],
    pub is_variant_optional: bool,
    /// The initialisation is among them.
    pub events: Vec<EventOutline<'a>>,
}

/// What is typed stands after what the event inherits, and before what is written.
#[derive(Clone)]
pub(crate) struct EventOutline<'a> {
    pub name: Label,
    pub convergence: Convergence,
    pub is_known_to_converge: bool,
    pub refines: Vec<Label>,
    pub is_extended: bool,
    /// Each with the place at which a clash is reported.
    pub typed_parameters: Vec<(Symbol, Place)>,
    pub typed_guards: Vec<Fact>,
    pub typed_actions: Vec<Action>,
    pub parameters: Vec<&'a Declared>,
    pub guards: &'a [Labelled],
    pub witnesses: &'a [Labelled],
    pub actions: Vec<&'a Labelled<Assignment>>,
    /// An error has cost it some of these.
    pub is_incomplete: bool,
}

impl<'a> MachineOutline<'a> {
    /// `abstraction` is the machine that the source says it refines, if there is one.
    pub fn of(
        source: &'a maquette_syntax::Machine,
        abstraction: Option<&'a MachineEntry>,
        mut seen: Seen,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let (name, place): (Arc<str>, _) = (source.name.text.as_str().into(), &source.name.place);
        if let Some((abstraction, clause)) = abstraction.zip(source.refines.as_ref()) {
            seen.add_those_of(abstraction, (&name, &clause.place), diagnostics);
        }
        let lacks_abstraction = abstraction.is_none() && source.refines.is_some();
        seen.symbols.is_incomplete |= lacks_abstraction;
        let mut events = Vec::from_iter(source.events.iter().map(EventOutline::of));
        if !events.iter().any(EventOutline::is_initialisation) {
            // Without it, nothing would require the invariants to hold at the start.
            events.insert(0, EventOutline::empty(INITIALISATION, place));
        }
        let variable = |declared: &Declared| (Symbol::new(declared, Role::Variable, &name), declared.place.clone());
        Self {
            variables: source.variables.iter().map(variable).collect(),
            name,
            place,
            abstraction,
            lacks_abstraction,
            seen,
            given: Vec::new(),
            needs_company: false,
            typed_invariants: Vec::new(),
            invariants: &source.invariants,
            variants: &source.variants,
            is_variant_optional: source.is_variant_optional,
            events,
        }
    }
}

impl<'a> EventOutline<'a> {
    fn of(source: &'a maquette_syntax::Event) -> Self {
        Self {
            convergence: source.convergence,
            refines: source.refines.clone(),
            is_extended: source.extended,
            parameters: source.parameters.iter().collect(),
            guards: &source.guards,
            witnesses: &source.witnesses,
            actions: source.actions.iter().collect(),
            ..Self::empty(&source.name.text, &source.name.place)
        }
    }

    pub fn empty(name: &str, place: &Place) -> Self {
        Self {
            name: Label { text: name.into(), place: place.clone() },
            convergence: Convergence::Ordinary,
            is_known_to_converge: false,
            refines: Vec::new(),
            is_extended: false,
            typed_parameters: Vec::new(),
            typed_guards: Vec::new(),
            typed_actions: Vec::new(),
            parameters: Vec::new(),
            guards: &[],
            witnesses: &[],
            actions: Vec::new(),
            is_incomplete: false,
        }
    }

    pub fn is_initialisation(&self) -> bool {
        self.name.text == INITIALISATION
    }

    /// The abstract event whose parameters, guards and actions it inherits.
    pub fn extended<'m>(&self, abstraction: Option<&'m MachineEntry>) -> Option<&'m Arc<Event>> {
        let name = if self.is_initialisation() { INITIALISATION } else { &self.refines.first()?.text };
        let is_sole = self.refines.iter().all(|other| other.text == name);
        abstraction?.machine.event(name).filter(|_| self.is_extended && is_sole)
    }
}
