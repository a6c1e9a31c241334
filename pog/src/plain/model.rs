//! Plain contexts and machines that have passed the static checks: typed, with every reference resolved and all inheritance done.

use std::sync::Arc;

use maquette_kernel::build::{self, equal, member};
use maquette_kernel::{Binder, Declaration, Name, Op, Term, Type};
use maquette_syntax::{Convergence, Place, primed};

use crate::obligation::{Hypothesis, Kind, Scope};
use crate::wd::is_same_formula;

pub const INITIALISATION: &str = "INITIALISATION";

/// A constant, variable or parameter. Unlike a `Declaration`, it is equal only to one of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identifier {
    pub name: Name,
    pub ty: Type,
}

/// An axiom, invariant or guard.
#[derive(Clone)]
#[non_exhaustive]
pub struct Fact {
    pub hypothesis: Arc<Hypothesis>,
    pub(crate) duty: Duty,
    pub place: Place,
}

/// What is to be proved of a fact.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duty {
    /// `WD`, and `THM` for a theorem.
    Usual,
    /// Nothing: it is a copy of what another component has shown.
    Done,
    /// The fact itself, as an obligation of this kind.
    Only(Kind),
}

pub(crate) struct Context {
    pub name: Arc<str>,
    pub place: Place,
    /// The axioms of the contexts that it extends.
    pub inherited: Vec<Arc<Hypothesis>>,
    pub axioms: Vec<Fact>,
    pub scope: Arc<Scope>,
}

#[non_exhaustive]
pub struct Machine {
    pub name: Arc<str>,
    pub place: Place,
    pub refines: Option<Arc<Machine>>,
    /// The axioms that it sees.
    pub axioms: Vec<Arc<Hypothesis>>,
    pub variables: Vec<Identifier>,
    /// Invariants that other machines have established for it.
    pub given: Vec<Arc<Hypothesis>>,
    /// Whether those hold only beside the other machines, so that its own events may break them.
    pub needs_company: bool,
    pub invariants: Vec<Fact>,
    pub variants: Vec<Variant>,
    pub events: Vec<Arc<Event>>,
    pub scope: Arc<Scope>,
}

#[non_exhaustive]
pub struct Variant {
    /// `None` for a lone variant that has no label of its own.
    pub label: Option<Arc<str>>,
    pub expression: Term,
    pub place: Place,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Event {
    pub name: Arc<str>,
    pub place: Place,
    /// It is ordinary if any event that it refines is.
    pub convergence: Convergence,
    /// Another machine has shown that it cannot occur for ever, so it need not lower a variant here.
    pub(crate) is_known_to_converge: bool,
    /// If there are several, they all have the same actions.
    pub refines: Vec<Arc<Event>>,
    pub parameters: Vec<Identifier>,
    pub guards: Vec<Fact>,
    /// One for each abstract parameter that is gone, and each variable that is gone and has no single after-value.
    pub witnesses: Vec<Witness>,
    /// Those of an initialisation assign every variable.
    pub actions: Vec<Action>,
    pub scope: Arc<Scope>,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Witness {
    /// An abstract parameter, or the after-value of an abstract variable.
    pub subject: Identifier,
    pub predicate: Term,
    pub place: Place,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct Action {
    pub label: Arc<str>,
    pub component: Arc<str>,
    pub targets: Vec<Identifier>,
    pub effect: Effect,
    /// It stands for the variables that an initialisation leaves out. An extension does not inherit it.
    pub(crate) is_implicit: bool,
    /// Another machine has shown it to be well defined and feasible.
    pub(crate) is_given: bool,
    pub place: Place,
}

#[derive(Clone, PartialEq)]
pub enum Effect {
    /// One value for each target.
    Values(Vec<Term>),
    MemberOf(Term),
    /// A predicate in which the targets' after-values are free.
    SuchThat(Term),
}

impl Identifier {
    pub fn term(self) -> Term {
        Term::variable(self.name, self.ty)
    }

    pub fn primed(self) -> Self {
        Self { name: primed(self.name), ..self }
    }

    pub fn unprimed(self) -> Self {
        Self { name: unprimed(self.name), ..self }
    }

    pub fn is_primed(self) -> bool {
        self.name.as_str().ends_with('\'')
    }

    pub fn free_in(term: &Term) -> Vec<Self> {
        term.free_variables().into_iter().map(Self::from).collect()
    }

    /// The free ones, without those that stand for axiomatic operators.
    pub(crate) fn declared_in(term: &Term) -> Vec<Self> {
        Self::free_in(term).into_iter().filter(|it| !maquette_syntax::is_axiomatic(it.name)).collect()
    }
}

impl From<Declaration> for Identifier {
    fn from(Declaration { name, ty }: Declaration) -> Self {
        Self { name, ty }
    }
}

pub(crate) fn unprimed(name: Name) -> Name {
    name.as_str().strip_suffix('\'').map_or(name, Name::new)
}

/// Whether a predicate is `⊤`, or says only that something has its type.
pub(crate) fn is_trivial(predicate: &Term) -> bool {
    match (predicate.op(), predicate.operands()) {
        (Some(Op::Top), _) => true,
        (Some(Op::In | Op::Subset), [_, set]) => is_type(set),
        _ => false,
    }
}

pub(crate) fn is_type(set: &Term) -> bool {
    matches!(set.op(), Some(Op::Universe | Op::Power | Op::Product | Op::Relations))
        && set.operands().iter().all(is_type)
}

/// Quantifies over the variables, if there are any.
pub(crate) fn quantify(quantifier: Binder, variables: impl IntoIterator<Item = Identifier>, body: Term) -> Term {
    let variables: Vec<_> = variables.into_iter().map(|Identifier { name, ty }| Declaration { name, ty }).collect();
    if variables.is_empty() {
        return body;
    }
    Term::bind(quantifier, &variables, &[body]).expect("the body is a closed predicate")
}

/// `∃` over those of the variables that the predicate mentions.
pub(crate) fn exists_among(variables: impl IntoIterator<Item = Identifier>, predicate: Term) -> Term {
    let free = Identifier::free_in(&predicate);
    quantify(Binder::Exists, variables.into_iter().filter(|variable| free.contains(variable)), predicate)
}

impl Fact {
    pub fn is_theorem(&self) -> bool {
        self.hypothesis.is_theorem
    }

    pub fn term(&self) -> &Term {
        &self.hypothesis.term
    }

    pub fn label(&self) -> &str {
        &self.hypothesis.label
    }
}

impl Machine {
    /// The machine itself, then the one that it refines, and so on.
    pub fn abstractions(&self) -> impl Iterator<Item = &Machine> {
        std::iter::successors(Some(self), |machine| machine.refines.as_deref())
    }

    /// The axioms, then the invariants of every abstraction, then its own.
    pub fn hypotheses(&self) -> Vec<Arc<Hypothesis>> {
        let chain: Vec<_> = self.abstractions().collect();
        let invariants = chain.into_iter().rev().flat_map(|machine| {
            machine.given.iter().chain(machine.invariants.iter().map(|invariant| &invariant.hypothesis))
        });
        self.axioms.iter().chain(invariants).cloned().collect()
    }

    /// Those of [`Machine::hypotheses`] that are not axioms.
    pub fn all_invariants(&self) -> Vec<Arc<Hypothesis>> {
        self.hypotheses().split_off(self.axioms.len())
    }

    pub fn event(&self, name: &str) -> Option<&Arc<Event>> {
        self.events.iter().find(|event| &*event.name == name)
    }
}

impl Event {
    pub fn is_initialisation(&self) -> bool {
        &*self.name == INITIALISATION
    }

    /// Whether it is convergent, and no other machine has shown that.
    pub fn must_lower_variant(&self) -> bool {
        self.convergence == Convergence::Convergent && !self.is_known_to_converge
    }

    pub fn action_on(&self, variable: Identifier) -> Option<&Action> {
        self.actions.iter().find(|action| action.targets.contains(&variable))
    }

    /// The guards that are not theorems.
    pub fn conditions(&self) -> impl Iterator<Item = &Fact> {
        self.guards.iter().filter(|guard| !guard.is_theorem())
    }

    /// The parameters in `fixed` stay free. Theorems follow from the other guards, and so are left out.
    pub(crate) fn enabled(&self, fixed: &[Identifier]) -> Term {
        let guards = self.conditions().filter(|guard| !is_trivial(guard.term()));
        let open = self.parameters.iter().copied().filter(|parameter| !fixed.contains(parameter));
        exists_among(open, build::and(guards.map(Fact::term).cloned()))
    }

    pub(crate) fn abstract_actions(&self) -> &[Action] {
        self.refines.first().map_or(&[], |event| &event.actions)
    }
}

impl Witness {
    /// The `E` of a witness `subject = E`, which can be substituted.
    pub(crate) fn value(&self) -> Option<&Term> {
        match (self.predicate.op(), self.predicate.operands()) {
            (Some(Op::Equal), [left, right]) if *left == self.subject.term() => {
                (!Identifier::free_in(right).contains(&self.subject)).then_some(right)
            }
            _ => None,
        }
    }
}

impl Action {
    pub(crate) fn does_the_same_as(&self, other: &Action) -> bool {
        self.targets == other.targets
            && self.effect == other.effect
            && self.formulas().iter().zip(other.formulas()).all(|(a, b)| is_same_formula(a, b))
    }

    /// Each target with its new value. Nothing, if the action is nondeterministic.
    pub fn values(&self) -> impl Iterator<Item = (Identifier, &Term)> {
        let values = if let Effect::Values(values) = &self.effect { &values[..] } else { &[] };
        self.targets.iter().copied().zip(values)
    }

    pub fn is_deterministic(&self) -> bool {
        matches!(self.effect, Effect::Values(_))
    }

    pub fn formulas(&self) -> &[Term] {
        match &self.effect {
            Effect::Values(values) => values,
            Effect::MemberOf(formula) | Effect::SuchThat(formula) => std::slice::from_ref(formula),
        }
    }

    pub(crate) fn before_after(&self) -> Term {
        match &self.effect {
            Effect::Values(_) => build::and(self.values().map(|(target, value)| equal(&target.primed().term(), value))),
            Effect::MemberOf(set) => member(&self.targets[0].primed().term(), set),
            Effect::SuchThat(predicate) => predicate.clone(),
        }
    }
}
