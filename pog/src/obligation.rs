//! A proof obligation, and the hypotheses that it shares with its neighbours.

use std::fmt;
use std::sync::{Arc, OnceLock};

use maquette_kernel::build::top;
use maquette_kernel::{Declaration, Name, Sequent, Term};
use maquette_syntax::{Environment, Operators, Place, defined_name, is_axiomatic};
use rustc_hash::FxHashSet;

use crate::wd::{is_top, well_definedness};

/// What an obligation establishes. It prints as the last part of the obligation's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `WD`: an axiom, invariant, guard or action is well defined.
    WellDefined,
    /// `THM`: a theorem follows from what stands before it.
    Theorem,
    /// `INV`: an event establishes or preserves an invariant.
    Invariant,
    /// `FIS`: a nondeterministic action has an outcome.
    Feasible,
    /// `GRD`: the concrete guards imply an abstract guard.
    Guard,
    /// `MRG`: the concrete guards imply the guards of one of the merged events.
    Merge,
    /// `SIM`: the concrete actions do what an abstract action allows.
    Simulation,
    /// `EQL`: a variable that the abstract event leaves alone keeps its value.
    Unchanged,
    /// `WFIS`: a witness has a value.
    WitnessFeasible,
    /// `WWD`: a witness is well defined.
    WitnessWellDefined,
    /// `VAR`: an event decreases a variant, or does not increase it.
    Variant,
    /// `NAT`: an integer variant is a natural number when the event is enabled.
    Natural,
    /// `FIN`: a set variant is finite.
    Finite,
    /// `VWD`: a variant is well defined.
    VariantWellDefined,
    /// `DEAD`: some event is enabled; in a refinement, whenever an abstract one is.
    Deadlock,
    /// `AXM`: a generic axiom holds at an instance.
    Axiom,
    /// `START`: where a property begins, its argument takes over.
    Start,
    /// `STAY`: an event keeps the intermediate predicate, or reaches the target.
    Stay,
    /// `HELP`: a helpful event reaches the target or lowers the variant.
    Help,
    /// `CASE`: some event is named as helpful for each state.
    Case,
    /// `KEEP`: the helpful event stays the same until there is progress.
    Keep,
    /// `ENB`: a helpful event is enabled, or will be.
    Enabled,
    /// `NEXT`: where one property of a chain ends, a later one begins.
    Next,
    /// `STABLE`: an event keeps a predicate that is to hold for ever.
    Stable,
    /// `STEP`: an event obeys a step property.
    Step,
}

impl Kind {
    pub fn as_str(self) -> &'static str {
        match self {
            Kind::WellDefined => "WD",
            Kind::Theorem => "THM",
            Kind::Invariant => "INV",
            Kind::Feasible => "FIS",
            Kind::Guard => "GRD",
            Kind::Merge => "MRG",
            Kind::Simulation => "SIM",
            Kind::Unchanged => "EQL",
            Kind::WitnessFeasible => "WFIS",
            Kind::WitnessWellDefined => "WWD",
            Kind::Variant => "VAR",
            Kind::Natural => "NAT",
            Kind::Finite => "FIN",
            Kind::VariantWellDefined => "VWD",
            Kind::Deadlock => "DEAD",
            Kind::Axiom => "AXM",
            Kind::Start => "START",
            Kind::Stay => "STAY",
            Kind::Help => "HELP",
            Kind::Case => "CASE",
            Kind::Keep => "KEEP",
            Kind::Enabled => "ENB",
            Kind::Next => "NEXT",
            Kind::Stable => "STABLE",
            Kind::Step => "STEP",
        }
    }

    pub(crate) fn is_well_definedness(self) -> bool {
        matches!(self, Kind::WellDefined | Kind::WitnessWellDefined | Kind::VariantWellDefined)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Where a hypothesis comes from. A theorem counts as what it stands among.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    Axiom,
    Invariant,
    Guard,
    Witness,
    /// The before-after predicate of a nondeterministic action.
    BeforeAfter,
    /// That an earlier variant is unchanged, that an abstract event is enabled, or a part of a temporal property.
    Other,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Hypothesis {
    pub term: Term,
    well_defined: Condition,
    pub label: Arc<str>,
    /// The component in whose source it stands.
    pub component: Arc<str>,
    pub origin: Origin,
    pub(crate) is_theorem: bool,
    /// It holds of the total operators, and a proof may not assume it to be well defined.
    pub(crate) is_total: bool,
    pub(crate) assumed: Option<Assumed>,
}

/// How a hypothesis comes from an axiom of a theory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumed {
    Whole,
    /// The axiom holds at all types, and this says so of some.
    Instance,
}

/// The well-definedness condition of a formula. It is worked out when first needed, since only proofs need most.
#[derive(Debug)]
pub(crate) struct Condition(Term, OnceLock<Term>);

impl Condition {
    pub(crate) fn of(formula: Term) -> Self {
        Self(formula, OnceLock::new())
    }

    fn get(&self) -> &Term {
        self.1.get_or_init(|| well_definedness(&self.0))
    }
}

impl Hypothesis {
    /// Whether the source claims it, where it assumes the others.
    pub fn is_theorem(&self) -> bool {
        self.is_theorem
    }

    /// `None` unless it comes from an axiom of a theory.
    pub fn assumed(&self) -> Option<Assumed> {
        self.assumed
    }

    /// The well-definedness condition of `term`, often `⊤`.
    pub fn well_defined(&self) -> &Term {
        self.well_defined.get()
    }

    pub(crate) fn new(term: Term, label: &Arc<str>, component: &Arc<str>, origin: Origin) -> Arc<Self> {
        Self::stated(term, label, component, origin, false)
    }

    /// Its well-definedness is not assumed, since the obligation for that may be another project's.
    pub(crate) fn of_theory(term: Term, label: &Arc<str>, theory: &Arc<str>, assumed: Assumed) -> Arc<Self> {
        let total = Self::new(term.clone(), label, theory, Origin::Axiom).total();
        Arc::new(Self { assumed: Some(assumed), ..total.with_term(term) })
    }

    pub(crate) fn total(&self) -> Arc<Self> {
        Arc::new(Self { well_defined: Condition::of(top()), is_total: true, ..self.with_term(self.term.clone()) })
    }

    pub(crate) fn with_term(&self, term: Term) -> Self {
        let (label, component) = (self.label.clone(), self.component.clone());
        Self {
            well_defined: Condition::of(if self.is_total { top() } else { term.clone() }),
            term,
            label,
            component,
            ..*self
        }
    }

    pub(crate) fn stated(
        term: Term,
        label: &Arc<str>,
        component: &Arc<str>,
        origin: Origin,
        is_theorem: bool,
    ) -> Arc<Self> {
        let well_defined = Condition::of(term.clone());
        Arc::new(Self {
            term,
            well_defined,
            label: label.clone(),
            component: component.clone(),
            origin,
            is_theorem,
            is_total: false,
            assumed: None,
        })
    }
}

/// The names that the formulas of an obligation may mention, in the order of their declaration.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scope {
    pub carriers: Vec<Name>,
    /// Constants, variables (abstract ones too) and parameters. For an event, also after-values such as `x'`.
    pub identifiers: Vec<Declaration>,
    /// Which of the identifiers are constants.
    pub constants: Vec<Name>,
    /// Which are parameters, of the event or of its abstraction.
    pub parameters: Vec<Name>,
    pub operators: Operators,
    /// Each theory whose lemmas a proof may use, with how many of them. Within a theory, those are the earlier ones.
    pub theories: Vec<(Arc<str>, usize)>,
}

impl Scope {
    /// An axiomatic operator with type parameters that one of the terms uses. No instance can give that a value.
    pub fn generic_operator<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Option<&'static str> {
        let mut free = terms.into_iter().flat_map(Term::free_variables);
        let generic = free.find(|it| is_axiomatic(it.name) && !self.constants.contains(&it.name))?;
        defined_name(&Term::variable(generic.name, generic.ty))
    }

    /// For typing a formula in this scope.
    pub fn environment(&self) -> Environment {
        let mut environment = Environment::with_operators(self.operators.clone());
        self.carriers.iter().for_each(|&carrier| environment.declare_carrier(carrier));
        environment.learn(&self.identifiers);
        environment
    }
}

/// A goal to be proved from hypotheses. Cloning is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obligation {
    pub component: Arc<str>,
    /// Rodin's name for it, such as `enter/inv2/INV`.
    pub name: String,
    pub kind: Kind,
    /// The element of `component` that gives rise to it.
    pub place: Place,
    pub goal: Term,
    pub(crate) goal_well_defined: Arc<Condition>,
    pub scope: Arc<Scope>,
    pub(crate) hypotheses: Hypotheses,
    pub(crate) invariant: Option<Arc<Hypothesis>>,
    pub(crate) assignments: Option<Arc<[(Name, Term)]>>,
    pub(crate) proof: Option<Arc<str>>,
    pub(crate) event: Option<Arc<str>>,
}

/// The start of a list that many obligations share, then a few of this obligation's own.
#[derive(Clone, Debug)]
pub(crate) struct Hypotheses {
    pub shared: Arc<[Arc<Hypothesis>]>,
    pub visible: usize,
    pub own: Vec<Arc<Hypothesis>>,
}

impl Obligation {
    /// The well-definedness condition of `goal`, which a proof may assume. It is `⊤` if the goal is itself one. For
    /// `DEAD` it covers only the guards.
    pub fn goal_well_defined(&self) -> &Term {
        self.goal_well_defined.get()
    }

    /// The hypotheses that Rodin lists: axioms, invariants and guards in the order of the model, then the rest.
    ///
    /// Obligations that have a hypothesis in common share it, so its address can key a cache.
    pub fn hypotheses(&self) -> impl DoubleEndedIterator<Item = &Hypothesis> + Clone {
        let Hypotheses { shared, visible, own } = &self.hypotheses;
        shared[..*visible].iter().chain(own).map(|hypothesis| &**hypothesis)
    }

    /// For `INV`, the invariant as it stands before the event. An initialisation cannot assume it, and so does not
    /// list it among its hypotheses.
    pub fn invariant(&self) -> Option<&Hypothesis> {
        self.invariant.as_deref()
    }

    /// If the goal is about the state after an event, the values that its deterministic actions give to variables.
    pub fn assignments(&self) -> &[(Name, Term)] {
        self.assignments.as_deref().unwrap_or_default()
    }

    /// The event that it is about, unless it belongs to a temporal proof.
    pub fn event(&self) -> Option<&str> {
        self.event.as_deref()
    }

    /// The label of the temporal property, or of the kept fairness, that it helps to prove.
    pub fn temporal_proof(&self) -> Option<&Arc<str>> {
        self.proof.as_ref()
    }

    /// Whether this hypothesis is the very invariant that the goal establishes again.
    pub fn preserves(&self, hypothesis: &Hypothesis) -> bool {
        self.invariant().is_some_and(|invariant| std::ptr::eq(invariant, hypothesis))
    }

    /// What a proof must prove. Its hypotheses are the listed ones in order, then their well-definedness conditions
    /// and the goal's, each once and without `⊤`.
    pub fn sequent(&self) -> Sequent {
        let listed = self.hypotheses().map(|hypothesis| &hypothesis.term);
        let conditions = self.hypotheses().map(Hypothesis::well_defined).chain([self.goal_well_defined()]);
        let mut seen = FxHashSet::default();
        let conditions = conditions.filter(|condition| !is_top(condition) && seen.insert(*condition));
        Sequent { hypotheses: listed.chain(conditions).cloned().collect(), goal: self.goal.clone() }
    }
}
