//! The operators and predicates that theories define, as terms of the kernel.
//!
//! An operator is the closed term `λparameters·condition ∣ value`, and a predicate is the set of the tuples that
//! satisfy it. A use holds that very term. So a definition adds no constant and no axiom, and cannot make the logic
//! inconsistent. The name is only the hint of the first bound variable, of which the kernel takes no notice.
//!
//! The value of an axiomatic operator comes from a free variable that no formula can name, and its axioms are hypotheses.

use maquette_kernel::build::{and, at_most, components, equal, implies, maps, member, op, pair, top, variadic};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Part, Term, Type, TypeError};

/// No identifier starts with either, so no formula can pass a binder off as a definition.
const OPERATOR_MARK: char = '§';
const PREDICATE_MARK: char = '¶';
/// Either may follow one of those.
const INFIX_MARK: char = '±';
const BARE_MARK: char = '°';

/// Before the name of an axiomatic operator, for its variable.
const AXIOMATIC_PREFIX: &str = "theory.";
/// Before an axiomatic type that a datatype's fields mention. To the kernel it is one more parameter.
pub(crate) const HIDDEN_MARK: char = '#';

/// `COND(P, a, b)` is `((λc·P ∣ a) ∪ (λc·¬P ∣ b))(TRUE)`, with [`CONDITIONAL_VARIABLE`] for `c`.
pub(crate) const CONDITIONAL: &str = "COND";
pub(crate) const CONDITIONAL_VARIABLE: &str = "‽";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fixity {
    /// `f(a, b)`
    Prefix,
    /// `a f b`, or `f(a, b)`
    Infix,
    /// `f`. A `λ` needs a variable, so it has one Boolean parameter, which every use gives `TRUE`.
    Bare,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Operator {
    pub name: Name,
    /// The carrier sets for which each use may put any types.
    pub carriers: Vec<Name>,
    pub parameters: Vec<Declaration>,
    /// Where it is well defined, in terms of the parameters. For recursion on a number, besides that it is not negative.
    pub condition: Term,
    pub meaning: Meaning,
    pub definition: Term,
    pub fixity: Fixity,
    /// What its source claims. Only a lemma shows either.
    pub is_associative: bool,
    pub is_commutative: bool,
}

/// In terms of the parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Meaning {
    /// An expression or a predicate.
    Direct(Term),
    Recursive(Recursion),
    /// By recursion on the parameter at this position, with a branch for each constructor of its type.
    Structural(usize, Vec<Branch>),
    /// Only axioms say what it is. With its variable, and the cases of its source as axioms, each with a name.
    Axiomatic(Term, Vec<(String, Term)>),
    /// A datatype, whose arguments are types, or an axiomatic type, which is a carrier set.
    Type,
    /// A constructor or a field.
    Constant,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Branch {
    pub fields: Vec<Declaration>,
    /// The constructor, applied to them.
    pub pattern: Term,
    /// The value, or with fields `λfields ↦ the results for the recursive ones·⊤ ∣ the value`.
    pub step: Term,
}

/// Primitive recursion on a natural number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recursion {
    /// The position of the parameter that it counts down. Neither case mentions it.
    pub counter: usize,
    /// What the second case calls the number before.
    pub previous: Declaration,
    pub base: Term,
    /// `λprevious ↦ its value·⊤ ∣ the next value`
    pub step: Term,
}

/// An operator or a predicate with its arguments.
#[derive(Clone, Copy)]
pub struct Call<'t> {
    definition: &'t Term,
    tuple: &'t Term,
}

/// The name of the operator or predicate whose definition this is, or of the constant of a datatype.
pub fn defined_name(term: &Term) -> Option<&'static str> {
    match *term.head() {
        Head::Data(datatype, Part::Constructor(index)) => Some(datatype.constructors()[index].name.as_str()),
        Head::Data(datatype, Part::Field(index, position)) => {
            Some(datatype.constructors()[index].fields[position].0.as_str())
        }
        Head::Data(_, Part::Tag) => Some("#tag"),
        Head::Data(..) => Some("#fold"),
        Head::Variable(name) => name.as_str().strip_prefix(AXIOMATIC_PREFIX),
        _ => Some(marked_name(term)?.trim_start_matches([INFIX_MARK, BARE_MARK])),
    }
}

fn marked_name(definition: &Term) -> Option<&'static str> {
    definition.declarations().first()?.name.as_str().strip_prefix([OPERATOR_MARK, PREDICATE_MARK])
}

fn is_predicate(definition: &Term) -> bool {
    definition.declarations().first().is_some_and(|first| first.name.as_str().starts_with(PREDICATE_MARK))
}

pub(crate) fn axiomatic_variable(operator: Name, ty: Type) -> Term {
    Term::variable(Name::new(&format!("{AXIOMATIC_PREFIX}{operator}")), ty)
}

/// Whether a free variable stands for an axiomatic operator.
pub fn is_axiomatic(variable: Name) -> bool {
    variable.as_str().starts_with(AXIOMATIC_PREFIX)
}

/// For the function that a `COND` applies, its condition and its two values. All lie under one bound variable.
pub fn conditional_parts(function: &Term) -> Option<[&Term; 3]> {
    let (Some(Op::Union), [yes, no]) = (function.op(), function.operands()) else { return None };
    let is_marked =
        |half: &Term| half.declarations().first().is_some_and(|it| it.name.as_str() == CONDITIONAL_VARIABLE);
    let ([condition, then], [_, otherwise]) = (yes.operands(), no.operands()) else { return None };
    (is_marked(yes) && is_marked(no)).then_some([condition, then.operands().get(1)?, otherwise.operands().get(1)?])
}

pub(crate) fn variable(declaration: &Declaration) -> Term {
    Term::variable(declaration.name, declaration.ty)
}

/// `a ↦ b ↦ c`, or `⊤` for none.
pub(crate) fn tuple(parts: &[Term]) -> Term {
    parts.iter().cloned().reduce(|left, right| pair(&left, &right)).unwrap_or_else(top)
}

impl<'t> Call<'t> {
    /// A denied predicate counts too.
    pub fn of(term: &'t Term) -> Option<Self> {
        let (definition, tuple, mark) = match (term.head(), term.operands()) {
            (Head::Op(Op::Apply), [definition, tuple]) if matches!(definition.head(), Head::Data(..)) => {
                return Some(Self { definition, tuple });
            }
            (Head::Op(Op::Apply), [definition, tuple]) => (definition, tuple, OPERATOR_MARK),
            (Head::Op(Op::In | Op::NotIn), [tuple, definition]) => (definition, tuple, PREDICATE_MARK),
            _ => return None,
        };
        definition.declarations().first()?.name.as_str().starts_with(mark).then_some(Self { definition, tuple })
    }

    pub fn definition(self) -> &'t Term {
        self.definition
    }

    pub fn fixity(self) -> Fixity {
        match marked_name(self.definition).and_then(|name| name.chars().next()) {
            Some(INFIX_MARK) => Fixity::Infix,
            Some(BARE_MARK) => Fixity::Bare,
            _ => Fixity::Prefix,
        }
    }

    pub fn arguments(self) -> Vec<Term> {
        let count = match *self.definition.head() {
            Head::Data(datatype, Part::Constructor(index)) => datatype.constructors()[index].fields.len(),
            _ => self.definition.declarations().len(),
        };
        components(self.tuple, count)
    }

    /// Where it is well defined. The arguments must be closed.
    pub fn condition(self) -> Result<Term, TypeError> {
        match *self.definition.head() {
            Head::Data(datatype, Part::Field(index, _)) if datatype.constructors().len() > 1 => {
                let ty = self.tuple.ty().ok_or(TypeError::Substitution)?;
                let types = ty.fields().swap_remove(index);
                let fields =
                    Vec::from_iter((0..types.len() as u16).rev().zip(&types).map(|(at, &ty)| Term::bound(at, ty)));
                let built = equal(self.tuple, &Term::construct(ty, index, &fields).ok_or(TypeError::Count)?);
                let declared = Vec::from_iter(types.into_iter().map(|ty| Declaration { name: Name::new("x"), ty }));
                return Term::binder(Binder::Exists, declared, [built]);
            }
            Head::Data(..) => return Ok(top()),
            _ => {}
        }
        let body = self.definition.open(&self.arguments())?.swap_remove(0);
        Ok(if is_predicate(self.definition) { body.operands().first().ok_or(TypeError::Count)?.clone() } else { body })
    }
}

impl Operator {
    pub(crate) fn new(
        (name, fixity): (Name, Fixity),
        carriers: Vec<Name>,
        parameters: Vec<Declaration>,
        condition: Term,
        meaning: Meaning,
    ) -> Result<Self, TypeError> {
        let variables: Vec<_> = parameters.iter().map(variable).collect();
        let pattern = tuple(&variables);
        let (mark, operands) = match &meaning {
            Meaning::Direct(truth) if truth.is_predicate() => {
                (PREDICATE_MARK, [variadic(Op::And, [condition.clone(), truth.clone()]), pattern])
            }
            Meaning::Direct(value) => (OPERATOR_MARK, [condition.clone(), pair(&pattern, value)]),
            Meaning::Structural(counter, branches) => {
                (OPERATOR_MARK, [condition.clone(), pair(&pattern, &folded(branches, &variables[*counter])?)])
            }
            Meaning::Type | Meaning::Constant | Meaning::Axiomatic(..) => return Err(TypeError::Count),
            Meaning::Recursive(recursion) => {
                let counter = &variables[recursion.counter];
                let conditions = [at_most(&Term::integer(0), counter), condition.clone()];
                let value = Term::apply(Op::Apply, [recursion.graph()?, counter.clone()])?;
                (OPERATOR_MARK, [and(conditions.into_iter().filter(|part| *part != top())), pair(&pattern, &value)])
            }
        };
        let unnamed = Term::bind(Binder::Set, &parameters, &operands)?;
        let mut declarations = parameters.clone();
        declarations[0].name = Name::new(&match fixity {
            Fixity::Prefix => format!("{mark}{name}"),
            Fixity::Infix => format!("{mark}{INFIX_MARK}{name}"),
            Fixity::Bare => format!("{mark}{BARE_MARK}{name}"),
        });
        let definition = Term::binder(Binder::Set, declarations, unnamed.operands())?;
        Ok(Self { condition, fixity, ..Self::given(name, carriers, parameters, meaning, definition) })
    }

    /// One whose term is no `λ`.
    pub(crate) fn given(
        name: Name,
        carriers: Vec<Name>,
        parameters: Vec<Declaration>,
        meaning: Meaning,
        definition: Term,
    ) -> Self {
        let (condition, fixity, is_associative, is_commutative) = (top(), Fixity::Prefix, false, false);
        Self { name, carriers, parameters, condition, meaning, definition, fixity, is_associative, is_commutative }
    }

    /// The parameters for which a use gives arguments.
    pub fn written_parameters(&self) -> &[Declaration] {
        if self.fixity == Fixity::Bare { &[] } else { &self.parameters }
    }

    /// The variable that stands for it, if it is axiomatic and has one type only.
    pub fn as_constant(&self) -> Option<Declaration> {
        let Meaning::Axiomatic(variable, _) = &self.meaning else { return None };
        variable.free_variables().pop().filter(|_| self.carriers.is_empty())
    }

    /// The carrier set, if it is an axiomatic type.
    pub fn as_carrier(&self) -> Option<Name> {
        let is_carrier = self.definition.ty()?.element()? == Type::carrier(self.name);
        (is_carrier && matches!(self.meaning, Meaning::Type)).then_some(self.name)
    }

    /// `None` for a predicate.
    pub fn result(&self) -> Option<Type> {
        match &self.meaning {
            Meaning::Direct(value) => value.ty(),
            Meaning::Constant | Meaning::Axiomatic(..) if self.parameters.is_empty() => self.definition.ty(),
            Meaning::Axiomatic(..) if is_predicate(&self.definition) => None,
            Meaning::Type => self.definition.ty(),
            _ => Some(self.definition.ty()?.ends()?.1),
        }
    }

    pub fn variables(&self) -> Vec<Term> {
        self.parameters.iter().map(variable).collect()
    }

    /// Its use, with types for its carrier sets.
    pub fn call(&self, carriers: &[(Name, Type)], arguments: &[Term]) -> Result<Term, TypeError> {
        let (definition, tuple) = (self.definition.at_types(carriers), tuple(arguments));
        match self.result() {
            _ if arguments.is_empty() || matches!(self.meaning, Meaning::Type) => Ok(definition),
            Some(_) => Term::apply(Op::Apply, [definition, tuple]),
            None => Term::apply(Op::In, [tuple, definition]),
        }
    }
}

/// The recursion of the branches, on a value.
pub fn folded(branches: &[Branch], value: &Term) -> Result<Term, TypeError> {
    let first = branches.first().ok_or(TypeError::Count)?;
    let result =
        if first.fields.is_empty() { first.step.ty() } else { first.step.ty().and_then(Type::ends).map(|ends| ends.1) };
    let fold = value.ty().zip(result).and_then(|(ty, result)| Term::constant(ty, Part::Fold, result));
    let steps = tuple(&Vec::from_iter(branches.iter().map(|branch| branch.step.clone())));
    Term::apply(Op::Apply, [fold.ok_or(TypeError::Substitution)?, pair(&steps, value)])
}

impl Branch {
    /// The fields that hold the datatype itself.
    pub fn smaller(&self) -> impl Iterator<Item = Term> {
        self.fields.iter().filter(|field| Some(field.ty) == self.pattern.ty()).map(variable)
    }

    /// Those of them at which the case uses the operator again.
    pub fn reused(&self) -> Result<Vec<Term>, TypeError> {
        if self.fields.is_empty() {
            return Ok(Vec::new());
        }
        let variables = Vec::from_iter(self.step.declarations().iter().map(variable));
        let free = self.step.open(&variables)?[1].operands()[1].free_variables();
        let results = self.step.declarations()[self.fields.len()..].iter();
        let is_used = |result: &Declaration| free.iter().any(|it| it.name == result.name);
        Ok(self.smaller().zip(results).filter(|(_, result)| is_used(result)).map(|(field, _)| field).collect())
    }
}

impl Recursion {
    /// The least relation that maps 0 to the base and is closed under the step. The library's lemma `iteration` gives
    /// its equations, and the evaluator knows its shape.
    pub fn graph(&self) -> Result<Term, TypeError> {
        let (integer, result) = (Type::integer(), self.base.ty().ok_or(TypeError::Substitution)?);
        let [g, k, v] = [("g", integer.relation(result)), ("k", integer), ("v", result)]
            .map(|(name, ty)| Declaration { name: Name::new(&format!("#{name}")), ty });
        let ([graph, number, value], zero) = (&[g, k, v].each_ref().map(variable), &Term::integer(0));
        let next = Term::apply(Op::Apply, [self.step.clone(), pair(number, value)])?;
        let follows = implies(
            &and([at_most(zero, number), maps(graph, number, value)]),
            &maps(graph, &op(Op::Add, [number, &Term::integer(1)]), &next),
        );
        let is_closed = and([member(&pair(zero, &self.base), graph), Term::bind(Binder::ForAll, &[k, v], &[follows])?]);
        Term::apply(Op::IntersectionOf, [Term::bind(Binder::Set, &[g], &[is_closed, graph.clone()])?])
    }
}
