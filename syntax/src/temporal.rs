//! Fairness and temporal properties as they were read.

use crate::component::{Declared, Label, Labelled};
use crate::formula::Formula;
use crate::source::Place;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Temporal {
    pub fairness: Vec<Fairness>,
    pub properties: Vec<Property>,
    /// Labels of the abstract machine's properties.
    pub inherits: Vec<Label>,
    /// Why the fairness of an abstract event still holds.
    pub kept: Vec<(Label, Argument)>,
    /// Some part could not be read, and the reader has reported that.
    pub is_incomplete: bool,
    /// The text of each clause, with its comment.
    pub(crate) clauses: Vec<(String, Place)>,
}

/// An event or a property, perhaps with values in brackets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cited {
    pub name: Label,
    pub arguments: Vec<Formula>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fairness {
    pub is_strong: bool,
    /// With the parameters for each of whose values it is fair.
    pub event: Cited,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Property {
    pub label: Label,
    pub parameters: Vec<Declared>,
    pub conditions: Vec<Labelled>,
    pub claim: Claim,
    /// The events that a claim about steps is limited to.
    pub events: Vec<Label>,
    pub argument: Argument,
    /// The keyword of `eventually always`, if the claim is also well formed with an identifier in its place.
    pub(crate) doubtful_always: Option<Place>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Claim<F = Formula> {
    LeadsTo(F, F),
    Eventually(F),
    AlwaysEventually(F),
    EventuallyAlways(F),
    /// It relates a state to the next.
    Step(F),
}

/// The user's reasons why something must come about.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Argument {
    pub via: Option<Formula>,
    pub variants: Vec<Labelled>,
    pub relapses: Option<Formula>,
    pub helpers: Vec<Helper>,
    pub using: Vec<Cited>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Helper {
    pub event: Cited,
    pub when: Option<Formula>,
    pub using: Vec<Cited>,
}

impl Temporal {
    /// The text of its clauses.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        self.clauses.iter().map(|(_, place)| place)
    }
}

impl<F> Claim<F> {
    /// `None` if the function gives that for any formula. It sees them all.
    pub fn map<G>(&self, mut map: impl FnMut(&F) -> Option<G>) -> Option<Claim<G>> {
        match self {
            Claim::LeadsTo(from, to) => map(from).zip(map(to)).map(|(from, to)| Claim::LeadsTo(from, to)),
            Claim::Eventually(target) => map(target).map(Claim::Eventually),
            Claim::AlwaysEventually(target) => map(target).map(Claim::AlwaysEventually),
            Claim::EventuallyAlways(target) => map(target).map(Claim::EventuallyAlways),
            Claim::Step(relation) => map(relation).map(Claim::Step),
        }
    }

    /// What follows `whenever`.
    pub fn premise(&self) -> Option<&F> {
        if let Claim::LeadsTo(from, _) = self { Some(from) } else { None }
    }

    pub fn conclusion(&self) -> &F {
        let (Claim::LeadsTo(_, last)
        | Claim::Eventually(last)
        | Claim::AlwaysEventually(last)
        | Claim::EventuallyAlways(last)
        | Claim::Step(last)) = self;
        last
    }
}
