//! Scripts as they are written. Formulas get their types only when a tactic meets a goal.

use maquette_kernel::{Name, Op};
use maquette_syntax::{Formula, Place};

use crate::tactics::logic::Naming;

/// A list of steps: the body of a proof, or what is typed at a prompt.
#[derive(Clone, Debug)]
pub struct Script {
    pub(super) steps: Vec<Step>,
    pub(super) place: Place,
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// Works on the first open goal.
    First(Tactic),
    /// `all`, and its tactic
    All(Place, Tactic),
    /// `-`, whose steps must close the first open goal.
    Bullet(Place, Vec<Step>),
}

#[derive(Clone, Debug)]
pub(super) struct Tactic {
    pub(super) place: Place,
    pub(super) form: Box<Form>,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Basic(Basic),
    Have { claim: Formula, label: Option<String>, by: Option<Tactic> },
    Then(Vec<Tactic>),
    Else(Vec<Tactic>),
    Try(Tactic),
    Repeat(Tactic),
    Block(Vec<Step>),
    Calc(Calculation),
    Call(Place, Vec<Argument>),
    Smt,
}

#[derive(Clone, Debug)]
pub(super) struct Calculation {
    pub(super) first: Formula,
    pub(super) links: Vec<Link>,
    /// What the same text means where a project has a tactic `calc` of its own.
    pub(super) as_call: Option<Box<Form>>,
}

#[derive(Clone, Debug)]
pub(super) struct Link {
    /// The sign and the term.
    pub(super) place: Place,
    pub(super) relation: Op,
    pub(super) term: Formula,
    pub(super) by: Option<Tactic>,
}

/// A tactic that has no other inside it.
#[derive(Clone, Debug)]
pub(super) enum Basic {
    Apply(Reference),
    Arith,
    Assumption,
    Auto { chosen: Vec<Reference>, only: bool },
    Cases(Vec<Formula>, Option<String>),
    CasesOf(Reference, Option<String>),
    Clear(Vec<Reference>),
    Contradiction(Option<String>),
    Ext(Vec<Name>),
    Induct { variable: Formula, from: Option<Formula>, strong: bool, names: Vec<Name> },
    InductUsing(Formula, Reference),
    Inst(Reference, Option<String>),
    Intro(Vec<Naming>),
    Let(Name, Formula, Option<String>),
    Obtain(Vec<Name>, Reference, Option<String>),
    Revert(Vec<Formula>),
    Rewrite(Vec<Directed>, Option<Reference>),
    Simplify(Vec<Directed>, Option<Reference>),
    Skip,
    Split,
    SplitFact(Reference, Vec<String>),
    Unfold(Option<Formula>, Option<Reference>),
    Witness(Vec<Option<Formula>>),
}

impl Basic {
    pub(super) fn ignores_hypotheses(&self) -> bool {
        matches!(self, Basic::Arith | Basic::Auto { only: true, .. })
    }

    pub(super) fn chooses_names(&self) -> bool {
        match self {
            Basic::Intro(namings) => namings.is_empty(),
            Basic::Ext(names) => names.is_empty(),
            _ => false,
        }
    }
}

/// An equation, to be used from left to right or `backward`.
#[derive(Clone, Debug)]
pub(super) struct Directed {
    pub(super) equation: Reference,
    pub(super) backward: bool,
}

/// A hypothesis or a lemma, with values for its first variables. `None` is `_`.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub(super) place: Place,
    pub(super) subject: Subject,
    pub(super) values: Vec<Option<Formula>>,
}

#[derive(Clone, Debug)]
pub(super) enum Subject {
    Label(String),
    Formula(Formula),
    /// `this`
    Latest,
    Lemma(String),
}

#[derive(Clone, Debug)]
pub(super) enum Argument {
    Formula(Formula),
    Hypothesis(Reference),
}

/// A tactic that the user has named.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(super) whole: Place,
    pub(super) name: Place,
    pub(super) parameters: Vec<Naming>,
    pub(super) body: Vec<Step>,
}
