//! What a run can break.

use std::fmt;
use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::Place;

use crate::trace::{Named, Trace};

/// A labelled part of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clause {
    pub role: Role,
    /// The component in whose source it stands.
    pub component: Arc<str>,
    pub label: Arc<str>,
    /// For an action, its before-after predicate.
    pub formula: Term,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// An invariant that a part keeps only beside the other parts.
    Assumption,
    Invariant,
    Theorem,
    Guard,
    Action,
    Witness,
    AbstractGuard,
    AbstractAction,
    /// That a variable keeps its value where the abstract event leaves it alone. The label is the variable.
    Unchanged,
    /// That an event lowers the variants, or does not raise them.
    Progress,
    /// That a variant has a value, and a finite one.
    Variant,
    Property,
    /// That some event is enabled.
    Deadlock,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    pub clause: Clause,
    /// Whether the clause has no value, rather than being false.
    pub is_undefined: bool,
    /// The values of a property's parameters.
    pub parameters: Named,
    pub trace: Trace,
}

impl Role {
    /// Its name in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Role::Assumption => "assumption",
            Role::Invariant => "invariant",
            Role::Theorem => "theorem",
            Role::Guard => "guard",
            Role::Action => "action",
            Role::Witness => "witness",
            Role::AbstractGuard => "abstract-guard",
            Role::AbstractAction => "abstract-action",
            Role::Unchanged => "unchanged",
            Role::Progress => "progress",
            Role::Variant => "variant",
            Role::Property => "property",
            Role::Deadlock => "deadlock",
        }
    }
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { component, label, .. } = self;
        match self.role {
            Role::AbstractGuard => write!(f, "guard @{label} of the abstract event in {component}"),
            Role::AbstractAction => write!(f, "action @{label} of the abstract event in {component}"),
            Role::Witness => write!(f, "the witness for {label} in {component}"),
            Role::Unchanged => write!(f, "variable {label} of {component}"),
            Role::Progress | Role::Variant => write!(f, "the variant of {component}"),
            Role::Deadlock => write!(f, "freedom from deadlock"),
            Role::Guard | Role::Action => write!(f, "{} @{label}", self.role.as_str()),
            role => write!(f, "{} @{label} of {component}", role.as_str()),
        }
    }
}

impl Clause {
    /// What is wrong if it does not hold, as a sentence without its capital and full stop.
    pub fn breach(&self, is_undefined: bool) -> String {
        match self.role {
            _ if is_undefined => format!("{self} is not well defined"),
            Role::Action => format!("{self} has no outcome"),
            Role::Witness => format!("{self} has no value"),
            Role::AbstractAction => format!("{self} does not allow this step"),
            Role::Unchanged => format!("{self} changes, and the abstract event leaves it alone"),
            Role::Progress => format!("{self} does not fall as this event requires"),
            Role::Variant => format!("{self} is infinite"),
            Role::Deadlock => "no event is enabled".into(),
            _ => format!("{self} is false"),
        }
    }
}
