//! Contexts and machines as they were read, before any static check.
//!
//! A comment is the empty string where there is none.

use maquette_kernel::Name;

use crate::formula::{Assignment, Formula, Identifier};
use crate::source::Place;
use crate::temporal::Temporal;

#[derive(Clone, Debug)]
pub enum Component {
    Context(Context),
    Machine(Machine),
}

impl Component {
    /// The theories that it names.
    pub fn imports(&self) -> &[Label] {
        match self {
            Component::Context(context) => &context.imports,
            Component::Machine(machine) => &machine.imports,
        }
    }

    pub fn name(&self) -> &Label {
        match self {
            Component::Context(context) => &context.name,
            Component::Machine(machine) => &machine.name,
        }
    }
}

/// A label, or the name of a component or an event, where it is given or referred to. It may hold any character.
#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    pub place: Place,
}

/// A carrier set, constant, variable or parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declared {
    pub name: Name,
    pub place: Place,
    pub comment: String,
}

/// An axiom, invariant, guard, witness, variant or action.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Labelled<T = Formula> {
    /// A variant that has none is labelled [`DEFAULT_VARIANT_LABEL`].
    pub label: Label,
    /// `None` if it could not be parsed. The reader has then reported an error.
    pub formula: Option<T>,
    /// The text of the formula, parsed or not.
    pub place: Place,
    pub theorem: bool,
    pub comment: String,
}

pub const DEFAULT_VARIANT_LABEL: &str = "vrn";

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Context {
    pub name: Label,
    pub comment: String,
    pub extends: Vec<Label>,
    pub sets: Vec<Declared>,
    pub constants: Vec<Declared>,
    pub axioms: Vec<Labelled>,
    pub imports: Vec<Label>,
    pub instantiations: Vec<Instantiation>,
    /// If it is a theory. Its sets are then type parameters, and its theorems are lemmas.
    pub theory: Option<Theory>,
}

/// Generic contexts, at other sets and constants.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instantiation {
    /// At least one.
    pub contexts: Vec<Label>,
    pub prefix: Option<Declared>,
    /// Each is labelled with the set or constant that it stands for.
    pub values: Vec<Labelled>,
    /// How many of the context's axioms stand before it.
    pub follows: usize,
    pub(crate) comment: String,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Theory {
    pub definitions: Vec<Definition>,
    /// A definition could not be read, and the reader has reported that.
    pub is_incomplete: bool,
    /// It comes with maquette, so its obligations are not the project's.
    pub is_standard: bool,
}

/// An operator, a predicate or a datatype.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Declared,
    /// How many of the theory's lemmas stand before it.
    pub follows: usize,
    /// All its text.
    pub place: Place,
    /// Each may have a type.
    pub(crate) parameters: Vec<(Identifier, Option<Formula>)>,
    pub(crate) condition: Option<Formula>,
    pub(crate) body: Body,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Expression(Formula),
    Predicate(Formula),
    /// For `counter = 0` and for `counter = previous + 1`
    Counted {
        counter: Identifier,
        previous: Identifier,
        base: Formula,
        step: Formula,
    },
    /// For each constructor of a datatype
    Cases {
        counter: Identifier,
        cases: Vec<Case>,
    },
    /// Its constructors, with each field's name and type
    Datatype(Vec<(Declared, Vec<(Declared, Formula)>)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) pattern: Formula,
    pub(crate) value: Formula,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Machine {
    pub name: Label,
    pub comment: String,
    /// The reader reports a second abstract machine as an error.
    pub refines: Option<Label>,
    pub sees: Vec<Label>,
    pub imports: Vec<Label>,
    pub variables: Vec<Declared>,
    pub invariants: Vec<Labelled>,
    pub variants: Vec<Labelled>,
    /// Whether a convergent event with no variant gets only a warning, as in Rodin.
    pub is_variant_optional: bool,
    pub events: Vec<Event>,
    pub includes: Vec<Inclusion>,
    pub derivation: Option<Derivation>,
    /// Those of a part's variables that other parts have too.
    pub shared: Vec<Declared>,
    pub temporal: Box<Temporal>,
    /// Their variables and invariants are among the others.
    pub(crate) records: Box<[Record]>,
}

/// A record of CamilleX, as a refinement needs to know it.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub(crate) name: Declared,
    /// Whether it also has the fields of its abstract namesake.
    pub(crate) is_extended: bool,
    pub(crate) fields: Vec<Declared>,
}

/// One instance of an included machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inclusion {
    pub machine: Label,
    pub prefix: Option<Declared>,
}

/// How a machine's variables and events come from others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Derivation {
    PartOf(Label),
    Recomposes(Vec<Label>),
    /// With the prefix of the contexts' instance.
    Instantiates(Label, Option<Declared>),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    pub name: Label,
    pub comment: String,
    pub convergence: Convergence,
    pub extended: bool,
    /// As written. Rodin leaves it empty for `INITIALISATION`, and text may do either.
    pub refines: Vec<Label>,
    pub parameters: Vec<Declared>,
    pub guards: Vec<Labelled>,
    pub witnesses: Vec<Labelled>,
    pub actions: Vec<Labelled<Assignment>>,
    /// Events of included machines, each as `PREFIX.EVENT` or `EVENT`.
    pub synchronises: Vec<Label>,
    /// Whether it stands for an event of another part.
    pub is_external: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convergence {
    Ordinary,
    Convergent,
    Anticipated,
}

impl Derivation {
    /// The machines that it names.
    pub fn origins(&self) -> &[Label] {
        match self {
            Derivation::PartOf(machine) | Derivation::Instantiates(machine, _) => std::slice::from_ref(machine),
            Derivation::Recomposes(parts) => parts,
        }
    }
}

impl Context {
    pub(crate) fn new(name: Label, comment: String) -> Self {
        Self {
            name,
            comment,
            extends: vec![],
            sets: vec![],
            constants: vec![],
            axioms: vec![],
            imports: vec![],
            instantiations: vec![],
            theory: None,
        }
    }
}

impl Machine {
    pub(crate) fn new(name: Label, comment: String) -> Self {
        let (sees, imports, variables, invariants, variants, events) = Default::default();
        Self {
            name,
            comment,
            refines: None,
            sees,
            imports,
            variables,
            invariants,
            variants,
            is_variant_optional: false,
            events,
            includes: Vec::new(),
            derivation: None,
            shared: Vec::new(),
            temporal: Box::default(),
            records: Box::default(),
        }
    }
}

impl Event {
    pub(crate) fn new(name: Label, comment: String, convergence: Convergence) -> Self {
        let (refines, parameters, guards, witnesses, actions, synchronises) = Default::default();
        Self {
            name,
            comment,
            convergence,
            extended: false,
            refines,
            parameters,
            guards,
            witnesses,
            actions,
            synchronises,
            is_external: false,
        }
    }
}
