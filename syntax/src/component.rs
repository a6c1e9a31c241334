//! Contexts and machines as they were read, before any static check.
//!
//! A comment is the empty string where there is none.

use std::collections::BTreeMap;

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
    /// If it is a theory. Its sets are then type parameters, its theorems are lemmas, and its axioms hold at all types.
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
    /// It belongs to another project, which has its obligations.
    pub is_foreign: bool,
    /// It was written for Rodin's plug-in, where all theorems are at the provers' disposal.
    pub is_from_plug_in: bool,
    /// The theorems that are rules, each by its position among the context's axioms.
    pub rules: BTreeMap<usize, Rule>,
    /// Definitions with errors, which text is to keep as comments.
    pub left_out: Vec<Name>,
}

/// A theorem of the form `∀variables·conditions ⇒ conclusion` that tells `auto` how to use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// It concludes an equation, and holds wherever the left side is well defined.
    Rewrite,
    /// It holds wherever all its parts are well defined.
    Inference,
}

impl Rule {
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Rule::Rewrite => "rewrite",
            Rule::Inference => "inference",
        }
    }
}

/// An operator, a predicate or a type.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Declared,
    /// How many of the theory's lemmas stand before it.
    pub follows: usize,
    /// All its text, or its name if it comes from Rodin's files.
    pub place: Place,
    /// Each may have a type.
    pub(crate) parameters: Vec<(Identifier, Option<Formula>)>,
    /// The sets in which parameters are said to lie. Each is a type, or else a condition.
    pub(crate) ranges: Vec<(Identifier, Formula)>,
    pub(crate) conditions: Vec<Formula>,
    pub(crate) traits: Traits,
    pub(crate) body: Body,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    pub(crate) is_predicate: bool,
    /// Its cases, if it has any, are axioms, and so may recur in any way.
    pub(crate) is_axiomatic: bool,
    pub(crate) is_infix: bool,
    pub(crate) is_associative: bool,
    pub(crate) is_commutative: bool,
}

impl Traits {
    /// Those that text gives after the parameters.
    pub(crate) fn words(&mut self) -> [(&'static str, &mut bool); 4] {
        [
            ("axiomatic", &mut self.is_axiomatic),
            ("infix", &mut self.is_infix),
            ("associative", &mut self.is_associative),
            ("commutative", &mut self.is_commutative),
        ]
    }
}

impl Definition {
    pub(crate) fn new(name: Declared, follows: usize, body: Body) -> Self {
        let (parameters, ranges, conditions, traits) = Default::default();
        Self { place: name.place.clone(), name, follows, parameters, ranges, conditions, traits, body }
    }

    /// The bytes of its formulas.
    pub fn size(&self) -> usize {
        self.formulas().iter().map(|formula| formula.place().text().len()).sum()
    }

    /// The constructors and fields of a datatype.
    pub fn members(&self) -> Vec<&Declared> {
        let Body::Datatype(constructors) = &self.body else { return Vec::new() };
        constructors.iter().flat_map(|(name, fields)| [name].into_iter().chain(fields.iter().map(|it| &it.0))).collect()
    }

    pub(crate) fn formulas(&self) -> Vec<&Formula> {
        let body = match &self.body {
            Body::Direct(formula) => vec![formula],
            Body::Counted { base, step, .. } => vec![base, step],
            Body::Cases { cases, .. } => cases.iter().flat_map(|case| [&case.pattern, &case.value]).collect(),
            Body::Datatype(all) => all.iter().flat_map(|(_, fields)| fields).map(|(_, ty)| ty).collect(),
            Body::Axiomatic(result) => result.iter().collect(),
            Body::AxiomaticType => Vec::new(),
        };
        self.ranges.iter().map(|(_, set)| set).chain(&self.conditions).chain(body).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Direct(Formula),
    /// With the type of its result, unless it is a predicate
    Axiomatic(Option<Formula>),
    AxiomaticType,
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
