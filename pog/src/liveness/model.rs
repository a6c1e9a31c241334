//! Fairness and temporal properties that have passed the static checks.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::{Claim, Place};

use crate::obligation::{Hypothesis, Scope};
use crate::plain::model::{Event, Identifier};

#[derive(Default)]
pub(crate) struct Temporal {
    pub fairness: Vec<Fairness>,
    /// Its own, and those that it inherits or has as an instance.
    pub statements: Vec<Statement>,
    pub proofs: Vec<Proof>,
    /// What each statement rests on, in the same order.
    pub dependencies: Vec<Dependencies>,
    /// The properties of its abstractions that it does not inherit, each with the last machine that has it.
    pub lost: Vec<(Arc<str>, Arc<str>)>,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Fairness {
    pub event: Arc<Event>,
    pub is_strong: bool,
    /// The event is fair for each of their values.
    pub parameters: Vec<Identifier>,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Statement {
    pub label: Arc<str>,
    pub place: Place,
    /// The claim holds for all their values that meet the conditions. Neither changes with the state.
    pub parameters: Vec<Identifier>,
    pub conditions: Vec<Arc<Hypothesis>>,
    pub claim: Claim<Term>,
    /// The machine in which it was proved, if that is not this one.
    pub source: Option<Arc<str>>,
    /// For a claim about the steps of some events, those events of this machine that it covers.
    pub(crate) events: Vec<Arc<str>>,
}

/// What a property rests on, however indirectly.
#[derive(Clone, Default)]
pub(crate) struct Dependencies {
    /// The events whose fairness it needs.
    pub fairness: Vec<Arc<str>>,
    /// Each as a machine and the label of a proof in it.
    pub proofs: Vec<(Arc<str>, Arc<str>)>,
}

pub(crate) struct Proof {
    pub label: Arc<str>,
    pub place: Place,
    /// With the parameters.
    pub scope: Arc<Scope>,
    pub subject: Subject,
    pub argument: Argument,
}

pub(crate) enum Subject {
    /// With the events that a claim about steps is limited to.
    Property(Statement, Vec<Arc<str>>),
    /// That the abstract machine's assumption still holds.
    Fairness(Fairness),
}

#[derive(Default)]
pub(crate) struct Argument {
    pub via: Option<Term>,
    pub variants: Vec<Term>,
    pub relapses: Option<Term>,
    pub helpers: Vec<Helper>,
    pub using: Vec<Use>,
}

pub(crate) struct Helper {
    /// The event's name, with a number if it helps more than once.
    pub label: String,
    pub place: Place,
    pub fairness: Fairness,
    /// One for each of the fair parameters.
    pub arguments: Vec<Term>,
    pub when: Option<Term>,
    pub using: Vec<Use>,
}

/// A property as a link in a chain.
pub(crate) struct Use {
    /// The property's, with a number if it is used more than once.
    pub label: String,
    pub place: Place,
    pub statement: Statement,
    /// For each parameter, a value that does not change with the state, or `None` to leave it open.
    pub arguments: Vec<Option<Term>>,
}

impl Fairness {
    /// What names the obligations by which a refinement keeps it.
    pub(crate) fn label(&self) -> Arc<str> {
        format!("fairness.{}", self.event.name).into()
    }
}

impl Proof {
    /// Whether its property claims progress, and names no helpful event and no other property.
    pub fn lacks_argument(&self) -> bool {
        matches!(&self.subject, Subject::Property(statement, _) if !matches!(statement.claim, Claim::Step(_)))
            && self.argument.helpers.is_empty()
            && self.argument.using.is_empty()
    }

    /// The abstract event whose fairness it keeps.
    pub fn keeps(&self) -> Option<&Arc<str>> {
        if let Subject::Fairness(fairness) = &self.subject { Some(&fairness.event.name) } else { None }
    }
}

impl Subject {
    /// Whether the argument need reach its target only from the initial states.
    pub fn starts_initially(&self, has_relapses: bool) -> bool {
        match self {
            Subject::Property(Statement { claim: Claim::Eventually(_), .. }, _) => true,
            Subject::Property(Statement { claim: Claim::EventuallyAlways(_), .. }, _) => !has_relapses,
            _ => false,
        }
    }

    pub fn parameters(&self) -> &[Identifier] {
        match self {
            Subject::Property(statement, _) => &statement.parameters,
            Subject::Fairness(fairness) => &fairness.parameters,
        }
    }
}

impl Argument {
    pub fn uses(&self) -> impl Iterator<Item = &Use> {
        self.using.iter().chain(self.helpers.iter().flat_map(|helper| &helper.using))
    }
}
