//! The way in: from components to obligations.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::{Claim, Component, Diagnostic, Format, Formula, Meaning, Place, read_file};

use crate::liveness::{Fairness, Statement, Subject};
use crate::obligation::{Hypothesis, Obligation, Scope};
use crate::order::{Link, links};
use crate::passes::{Entry, check_all};
use crate::plain::assumptions::{self, Assumptions};
use crate::plain::check::{ContextEntry, terms};
use crate::plain::generate;
use crate::plain::model::{Event, Machine};
use crate::reuse::library::{KnownMachine, Nature};
use crate::theories::{CheckedTheory, Theory};
use crate::{liveness, theories};

/// In all the theories of a project, those that definitions give included.
const MOST_LEMMAS: usize = 3000;

/// What the static checks found.
#[non_exhaustive]
pub struct Checked {
    /// `None` if any diagnostic is an error.
    pub development: Option<Development>,
    pub diagnostics: Vec<Diagnostic>,
    /// What was typed in each component and event, errors or not, under the place of its name.
    pub scopes: Vec<(Place, Arc<Scope>)>,
}

/// Components that are well formed, alone and together.
pub struct Development {
    components: Vec<CheckedComponent>,
    /// The standard ones and those of other projects too.
    theories: Vec<(Arc<ContextEntry>, Arc<CheckedTheory>)>,
}

pub struct CheckedComponent {
    content: Content,
    links: Vec<(Link, String)>,
}

/// A temporal property that a machine has, or that its abstraction had.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Property {
    pub label: Arc<str>,
    /// The machine from which it comes, if it is not stated here.
    pub source: Option<Arc<str>>,
    /// The temporal proofs that it needs, each as a machine and a [label](Obligation::temporal_proof). It also needs
    /// the usual obligations of all that the machine depends on. `None` if the machine does not inherit it.
    pub proofs: Option<Vec<(Arc<str>, Arc<str>)>>,
}

enum Content {
    Context(Arc<ContextEntry>),
    Theory(Arc<ContextEntry>, Arc<CheckedTheory>),
    Machine(CheckedMachine),
}

#[derive(Clone)]
pub struct CheckedMachine(pub(crate) Arc<KnownMachine>);

/// Runs every static check. `diagnostics` are those from reading the components: after an error among them the
/// checks still run, so that one pass finds every fault, but they give no development.
pub fn check(components: &[Component], mut diagnostics: Vec<Diagnostic>) -> Checked {
    let entries = check_all(components, &mut diagnostics);
    let theory = |(_, entry): &(_, Entry)| {
        if let Entry::Theory(context, it) = entry { Some((context.clone(), it.clone())) } else { None }
    };
    let theories = Vec::from_iter(entries.iter().filter_map(theory));
    let excess =
        |place| Diagnostic::error(place, format!("the theories have more than the limit of {MOST_LEMMAS} lemmas"));
    diagnostics.extend(theories.iter().flat_map(|(_, theory)| theory.places_of_lemmas()).nth(MOST_LEMMAS).map(excess));
    let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
    let scopes = entries.iter().flat_map(|(_, entry)| scopes(entry)).collect();
    let components = entries.into_iter().filter_map(|(source, entry)| CheckedComponent::new(source, entry)).collect();
    Checked { development: is_sound.then_some(Development { components, theories }), diagnostics, scopes }
}

fn scopes(entry: &Entry) -> Vec<(Place, Arc<Scope>)> {
    match entry {
        Entry::Context(it) | Entry::Theory(it, _) => vec![(it.context.place.clone(), it.context.scope.clone())],
        Entry::Machine(known) => {
            let machine = &known.plain.machine;
            let of_events = machine.events.iter().map(|event| (event.place.clone(), event.scope.clone()));
            [(machine.place.clone(), machine.scope.clone())].into_iter().chain(of_events).collect()
        }
    }
}

/// Every obligation of the components in a text, `DEAD` included. `file` is the name that messages show.
pub fn obligations_of(file: &str, text: &str) -> Result<Vec<Obligation>, Vec<Diagnostic>> {
    let reading = read_file(file, text.as_bytes(), Format::Text);
    let Checked { development, diagnostics, .. } = check(&reading.components, reading.diagnostics);
    let mut obligations = Vec::new();
    for component in development.ok_or(diagnostics)?.components() {
        obligations.extend(component.obligations());
        obligations.extend(component.as_machine().filter(|it| it.may_deadlock()).map(CheckedMachine::deadlock));
    }
    Ok(obligations)
}

impl Development {
    /// Each comes after those that it imports.
    pub fn theories(&self) -> Vec<Theory> {
        let theory = |(entry, it): &(Arc<ContextEntry>, Arc<CheckedTheory>)| Theory {
            name: it.name.clone(),
            is_standard: it.is_standard,
            is_foreign: it.is_foreign,
            is_from_plug_in: it.is_from_plug_in,
            place: entry.context.place.clone(),
            left_out: it.left_out.clone(),
            lemmas: theories::lemmas(it),
            operators: entry.context.scope.operators.clone(),
        };
        self.theories.iter().map(theory).collect()
    }

    /// Each with its place, in the order of the theories. It holds for any types in place of its theory's sets.
    pub fn axioms_of_theories(&self) -> Vec<(Arc<Hypothesis>, Place)> {
        self.theories.iter().flat_map(|(entry, _)| own_axioms(entry)).collect()
    }

    /// Each comes after those that it extends, sees or refines.
    pub fn components(&self) -> &[CheckedComponent] {
        &self.components
    }
}

fn own_axioms(theory: &ContextEntry) -> Vec<(Arc<Hypothesis>, Place)> {
    theory.assumed.iter().map(|axiom| (axiom.hypothesis.clone(), axiom.place.clone())).collect()
}

impl CheckedComponent {
    /// `None` for a standard or foreign theory, which is no component of the project.
    fn new(source: &Component, entry: Entry) -> Option<Self> {
        let content = match entry {
            Entry::Context(context) => Content::Context(context),
            Entry::Theory(_, theory) if theory.is_standard || theory.is_foreign => return None,
            Entry::Theory(context, theory) => Content::Theory(context, theory),
            Entry::Machine(machine) => Content::Machine(CheckedMachine(machine)),
        };
        Some(Self { content, links: links(source) })
    }

    /// The components that its source names.
    pub fn links(&self) -> &[(Link, String)] {
        &self.links
    }

    pub fn name(&self) -> &str {
        match &self.content {
            Content::Context(entry) | Content::Theory(entry, _) => &entry.context.name,
            Content::Machine(machine) => &machine.plain().name,
        }
    }

    pub fn place(&self) -> &Place {
        match &self.content {
            Content::Context(entry) | Content::Theory(entry, _) => &entry.context.place,
            Content::Machine(machine) => &machine.plain().place,
        }
    }

    pub fn is_theory(&self) -> bool {
        matches!(self.content, Content::Theory(..))
    }

    pub fn as_machine(&self) -> Option<&CheckedMachine> {
        if let Content::Machine(machine) = &self.content { Some(machine) } else { None }
    }

    pub fn assumptions(&self) -> Vec<Assumptions> {
        match &self.content {
            Content::Context(entry) => assumptions::of_context(&entry.context),
            Content::Theory(entry, theory) => {
                let own = own_axioms(entry);
                let others = theory.assumed.iter().filter(|it| own.iter().all(|(axiom, _)| axiom.term != it.term));
                let inherited = others.cloned().collect();
                vec![Assumptions {
                    component: theory.name.clone(),
                    event: None,
                    place: self.place().clone(),
                    own,
                    inherited,
                }]
            }
            Content::Machine(machine) => assumptions::of_machine(machine.plain()),
        }
    }

    /// All but `DEAD`.
    pub fn obligations(&self) -> Vec<Obligation> {
        match &self.content {
            Content::Context(entry) => generate::context(&entry.context),
            Content::Theory(_, theory) => theories::obligations(theory),
            Content::Machine(machine) => {
                let mut obligations = generate::machine(machine.plain());
                obligations.extend(liveness::obligations(machine.plain(), &machine.0.temporal));
                obligations
            }
        }
    }
}

impl CheckedMachine {
    /// The machine as plain Event-B, with all that it includes, instantiates or recomposes written out.
    pub fn plain(&self) -> &Machine {
        &self.0.plain.machine
    }

    /// Whether `DEAD` is its own affair. For an instance it is the generic machine's, and for a part the whole's.
    pub fn may_deadlock(&self) -> bool {
        match self.0.nature {
            Nature::Instance(_) => false,
            Nature::Part(_) => self.plain().refines.is_some(),
            Nature::Plain | Nature::Recomposed(_) => true,
        }
    }

    /// An axiomatic operator with type parameters that it or the other terms use. No instance can give that a value.
    pub fn generic_operator(&self, others: &[Term]) -> Option<&'static str> {
        let scope = &self.plain().scope;
        scope.operators.iter().find(|it| matches!(it.meaning, Meaning::Axiomatic(..)) && !it.carriers.is_empty())?;
        let chain = self.plain().abstractions();
        let mut all = Vec::from_iter(chain.flat_map(terms).chain(others.iter().cloned()));
        for statement in &self.0.temporal.statements {
            all.extend(statement.conditions.iter().map(|condition| condition.term.clone()));
            statement.claim.map(|formula| {
                all.push(formula.clone());
                Some(())
            });
        }
        scope.generic_operator(&all)
    }

    pub fn properties(&self) -> Vec<Property> {
        let temporal = &self.0.temporal;
        let held = temporal.statements.iter().zip(&temporal.dependencies);
        let held = held.map(|(it, needs)| (&it.label, it.source.as_ref(), Some(needs.proofs.clone())));
        let all = held.chain(temporal.lost.iter().map(|(label, source)| (label, Some(source), None)));
        all.map(|(label, source, proofs)| Property { label: label.clone(), source: source.cloned(), proofs }).collect()
    }

    /// Whether the property of this label has neither `by` nor `using`, so that its target must hold at once.
    pub fn lacks_argument(&self, property: &str) -> bool {
        self.0.temporal.proofs.iter().any(|proof| *proof.label == *property && proof.lacks_argument())
    }

    pub fn fairness(&self) -> &[Fairness] {
        &self.0.temporal.fairness
    }

    /// What its properties claim, each with the events that a claim about steps is limited to. An inherited claim about
    /// steps is left out, since it speaks of another machine's.
    pub fn statements(&self) -> Vec<(&Statement, &[Arc<str>])> {
        let temporal = &self.0.temporal;
        let inherited =
            temporal.statements.iter().filter(|it| it.source.is_some() && !matches!(it.claim, Claim::Step(_)));
        let own = temporal.proofs.iter().filter_map(|proof| match &proof.subject {
            Subject::Property(statement, events) => statement.source.is_none().then_some((statement, &events[..])),
            Subject::Fairness(_) => None,
        });
        inherited.map(|statement| (statement, &[][..])).chain(own).collect()
    }

    /// Types a predicate on its constants and concrete variables.
    pub fn state_predicate(&self, formula: &Formula) -> Result<Term, Vec<Diagnostic>> {
        self.0.plain.type_state_predicate(formula)
    }

    /// `DEAD`, for a machine that should never stop.
    pub fn deadlock(&self) -> Obligation {
        self.deadlock_with(None)
    }

    /// `DEAD`, for a machine that may stop where a predicate on its variables and constants holds.
    pub fn deadlock_unless(&self, stopped: &Formula) -> Result<Obligation, Vec<Diagnostic>> {
        Ok(self.deadlock_with(Some(&self.state_predicate(stopped)?)))
    }

    fn deadlock_with(&self, stops_when: Option<&Term>) -> Obligation {
        let (machine, nature) = (self.plain(), &self.0.nature);
        let abstraction = if let Nature::Recomposed(whole) = nature { Some(whole) } else { machine.refines.as_ref() };
        let is_own = |event: &Event| !nature.external_events().contains(&event.name);
        generate::deadlock(machine, abstraction.map(|it| &**it), is_own, stops_when)
    }
}
