//! Formulas and assignments as written, before typing.

use maquette_kernel::{BigInt, Binder, Name, Op};
use rustc_hash::FxHashSet;

use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_BOUND, MAX_CHAIN, MAX_DEPTH, too_deep};
use crate::operator::CONDITIONAL;
use crate::source::Place;

/// A predicate or an expression.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) shape: Shape,
    pub(crate) operands: Vec<Formula>,
    pub(crate) place: Place,
    /// Only for a binder.
    pub(crate) binding: Binding,
    depth: u16,
    /// The most variables that it binds around any one point.
    bound: u16,
    has_partial_operator: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Identifier(Name),
    Integer(BigInt),
    /// `ℤ`
    Integers,
    /// `BOOL`
    Booleans,
    Op(Op),
    /// `f(a, b)`, which only an operator of a theory allows. The identifier is the first operand.
    Call,
    /// The same, or `f(a)`, where a predicate is due
    Holds,
    /// Two operands with a [word](super::words) between them, which typing will parse again
    Words {
        is_predicate: bool,
    },
    /// `E ⦂ T`
    Typed,
    /// Operands as in the kernel: the predicate first. Each variable may have a type.
    Binder(Binder, Vec<(Identifier, Option<Formula>)>),
}

/// How a binder's text says which names it binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    /// `∀x, y·P`
    Listed,
    /// `λx ↦ y·P ∣ E`, and the parameters and cases of a definition
    Pattern,
    /// `{E ∣ P}`
    Implicit,
}

/// An occurrence of an identifier. A primed one has the `'` in its name.
#[derive(Clone, Debug)]
pub struct Identifier {
    pub name: Name,
    pub place: Place,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Assignment {
    /// `x, y ≔ E, F`, with as many values as variables
    Equal { variables: Vec<Identifier>, values: Vec<Formula> },
    /// `f(E) ≔ F`
    Update { function: Identifier, argument: Formula, value: Formula },
    /// `x :∈ S`
    Member { variable: Identifier, set: Formula },
    /// `x, y :∣ P`
    SuchThat { variables: Vec<Identifier>, predicate: Formula },
}

impl Shape {
    fn is_partial(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Self::Call
                | Self::Holds
                | Self::Words { .. }
                | Self::Op(Apply | Divide | Modulo | Exponent | Card | Min | Max | IntersectionOf)
                | Self::Binder(Binder::Intersection, _)
        )
    }
}

impl Formula {
    pub(crate) fn new(shape: Shape, operands: Vec<Formula>, place: Place) -> Result<Self, Diagnostic> {
        let has_partial_operator = shape.is_partial() || operands.iter().any(|operand| operand.has_partial_operator);
        if has_partial_operator && matches!(shape, Shape::Op(Op::And | Op::Or)) && operands.len() > MAX_CHAIN {
            let message = format!("this chain has partial operators, and more than the limit of {MAX_CHAIN} operands");
            return Err(Diagnostic::error(&place, message).with_mend("split the formula"));
        }
        let formula =
            Self { shape, operands, place, binding: Binding::Listed, depth: 0, bound: 0, has_partial_operator };
        let most = |measure: fn(&Formula) -> u16| {
            formula.annotations().chain(&formula.operands).map(measure).max().map_or(0, usize::from)
        };
        let (depth, bound) = (1 + most(|part| part.depth), formula.variables().len() + most(|part| part.bound));
        if depth > MAX_DEPTH {
            return Err(too_deep(&formula.place));
        }
        if bound > MAX_BOUND {
            let message = format!("this formula binds more than the limit of {MAX_BOUND} variables at once");
            return Err(Diagnostic::error(&formula.place, message));
        }
        Ok(Self { depth: depth as u16, bound: bound as u16, ..formula })
    }

    pub(crate) fn bound_by(self, binding: Binding) -> Self {
        Self { binding, ..self }
    }

    pub fn place(&self) -> &Place {
        &self.place
    }

    pub fn is_predicate(&self) -> bool {
        match self.shape {
            Shape::Op(op) => op <= Op::Partition,
            Shape::Holds => true,
            Shape::Words { is_predicate } => is_predicate,
            Shape::Binder(binder, _) => matches!(binder, Binder::ForAll | Binder::Exists),
            _ => false,
        }
    }

    /// The `f` and the arguments of `f(a, b)`. Any other formula is an `f` with none.
    pub(crate) fn head_and_arguments(&self) -> (&Formula, &[Formula]) {
        match (&self.shape, &self.operands[..]) {
            (Shape::Op(Op::Apply) | Shape::Call, [head, arguments @ ..]) => (head, arguments),
            _ => (self, &[]),
        }
    }

    /// The `E` of `E ⦂ T`. Any other formula is itself.
    pub(crate) fn without_type(mut self) -> Self {
        if matches!(self.shape, Shape::Typed) { self.operands.swap_remove(0) } else { self }
    }

    /// The identifier that is the whole formula.
    pub fn as_identifier(&self) -> Option<Identifier> {
        super::build::identifier(self)
    }

    /// The first occurrence of each free identifier, carrier sets included.
    pub fn free_identifiers(&self) -> Vec<Identifier> {
        let mut search = Search::default();
        search.visit(self);
        search.found
    }

    /// Like [`Formula::free_identifiers`], but for `COND` and those in the types after `⦂`.
    pub(crate) fn bindable_identifiers(&self) -> Vec<Identifier> {
        let mut search = Search { skip_types: true, ..Search::default() };
        search.visit(self);
        search.found
    }

    pub(crate) fn annotations(&self) -> impl Iterator<Item = &Formula> {
        self.variables().iter().filter_map(|(_, ty)| ty.as_ref())
    }

    pub(crate) fn variables(&self) -> &[(Identifier, Option<Formula>)] {
        match &self.shape {
            Shape::Binder(_, variables) => variables,
            _ => &[],
        }
    }
}

impl Assignment {
    /// The variables that it assigns.
    pub fn variables(&self) -> &[Identifier] {
        match self {
            Self::Equal { variables, .. } | Self::SuchThat { variables, .. } => variables,
            Self::Update { function: variable, .. } | Self::Member { variable, .. } => std::slice::from_ref(variable),
        }
    }

    pub(crate) fn formulas(&self) -> Vec<&Formula> {
        match self {
            Self::Equal { values, .. } => values.iter().collect(),
            Self::Update { argument, value, .. } => vec![argument, value],
            Self::Member { set: formula, .. } | Self::SuchThat { predicate: formula, .. } => vec![formula],
        }
    }

    /// The first occurrence of each identifier that it reads. `f(x) ≔ E` reads `f`; `x :∣ x' > 0` does not read `x'`.
    pub fn free_identifiers(&self) -> Vec<Identifier> {
        let mut search = Search::default();
        match self {
            Self::Equal { values, .. } => values.iter().for_each(|value| search.visit(value)),
            Self::Update { function, argument, value } => {
                search.note(function.name, &function.place);
                search.visit(argument);
                search.visit(value);
            }
            Self::Member { set, .. } => search.visit(set),
            Self::SuchThat { variables, predicate } => {
                search.seen.extend(variables.iter().map(|variable| primed(variable.name)));
                search.visit(predicate);
            }
        }
        search.found
    }
}

/// `x'` for `x`.
pub fn primed(name: Name) -> Name {
    Name::new(&format!("{name}'"))
}

impl Formula {
    /// Whether it has the form of a conditional. A theory may give the name another meaning.
    pub(crate) fn calls_conditional(&self) -> bool {
        let (Shape::Call, [head, _, _, _]) = (&self.shape, &self.operands[..]) else { return false };
        head.as_identifier().is_some_and(|it| it.name.as_str() == CONDITIONAL)
    }
}

#[derive(Default)]
struct Search {
    skip_types: bool,
    bound: Vec<Name>,
    seen: FxHashSet<Name>,
    found: Vec<Identifier>,
}

impl Search {
    fn note(&mut self, name: Name, place: &Place) {
        if !self.bound.contains(&name) && self.seen.insert(name) {
            self.found.push(Identifier { name, place: place.clone() });
        }
    }

    fn visit(&mut self, formula: &Formula) {
        match formula.shape {
            Shape::Identifier(name) => return self.note(name, &formula.place),
            Shape::Typed if self.skip_types => return self.visit(&formula.operands[0]),
            Shape::Call if self.skip_types && formula.calls_conditional() => {
                return formula.operands[1..].iter().for_each(|operand| self.visit(operand));
            }
            _ if self.skip_types => {}
            _ => formula.annotations().for_each(|ty| self.visit(ty)),
        }
        let outer = self.bound.len();
        self.bound.extend(formula.variables().iter().map(|(variable, _)| variable.name));
        formula.operands.iter().for_each(|operand| self.visit(operand));
        self.bound.truncate(outer);
    }
}
