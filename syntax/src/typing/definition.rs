//! Types the definition of an operator, and refuses one that is circular or ill founded.

use maquette_kernel::build::{pair, top};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term, Type};

use super::datatype::typed_branch;
use super::infer::accepted;
use super::recursion::{replace_calls, unfounded};
use super::resolution::Resolver;
use super::{Entry, Environment};
use crate::component::{Body, Declared, Definition, Traits};
use crate::diagnostic::Diagnostic;
use crate::formula::tree::{Binding, Formula, Identifier, Shape};
use crate::formula::words::Role;
use crate::operator::{Fixity, Meaning, Operator, Recursion, is_axiomatic, variable};

/// Each use holds the whole definition, so definitions in terms of one another can multiply their sizes.
const MOST_NODES: usize = 10_000;

/// Stands for the recursive use, and for the result.
pub(super) const VALUE: &str = "#value";
/// The parameter of an operator that is written with none.
const UNUSED: &str = "#unused";

pub(super) type Outcome<T> = Result<T, Vec<Diagnostic>>;

impl Environment {
    /// Each name that the definition brings in.
    pub fn type_definition(&self, source: &Definition) -> Outcome<Vec<(Declared, Operator)>> {
        let operator = match &source.body {
            Body::Datatype(constructors) => return Ok(self.type_datatype(source, constructors)?),
            Body::AxiomaticType => super::axiomatic::carrier(source.name.name),
            _ => return self.type_operators(&self.prepared(source)?),
        };
        Ok(vec![(source.name.clone(), operator)])
    }

    fn type_operators(&self, source: &Definition) -> Outcome<Vec<(Declared, Operator)>> {
        let Traits { is_predicate, is_axiomatic, is_associative, is_commutative, .. } = source.traits;
        let (mut all, operator) = match source.body {
            _ if is_axiomatic => (Vec::new(), self.type_axiomatic(source)?),
            Body::Cases { .. } if is_predicate => self.type_recursive_predicate(source)?,
            _ => (Vec::new(), self.type_operator(source)?),
        };
        self.check_shape(&operator).map_err(|fault| Diagnostic::error(&source.name.place, fault))?;
        all.push((source.name.clone(), Operator { is_associative, is_commutative, ..operator }));
        Ok(all)
    }

    /// With its formulas resolved, each range as a type or a condition, and at least one parameter.
    fn prepared(&self, source: &Definition) -> Result<Definition, Diagnostic> {
        let (mut new, Traits { is_predicate, is_infix, is_associative, .. }) = (source.clone(), source.traits);
        check_traits(source)?;
        let role = if is_predicate { Role::Predicate } else { Role::Operator { is_associative } };
        let resolver = Resolver { environment: self, own: is_infix.then_some((source.name.name, role)) };
        let is_parameter = |it: &Identifier| source.parameters.iter().any(|(other, _)| other.name == it.name);
        let mut memberships = Vec::new();
        for (parameter, set) in std::mem::take(&mut new.ranges) {
            let declared = new.parameters.iter_mut().find(|(it, _)| it.name == parameter.name);
            match declared.filter(|_| self.read_type(&set).is_ok() && !set.free_identifiers().iter().any(is_parameter))
            {
                Some((_, ty)) => *ty = Some(set),
                None => memberships.push(relation(Op::In, &parameter, &set)?),
            }
        }
        new.conditions.splice(..0, memberships);
        let body = match &mut new.body {
            Body::Direct(formula) => vec![formula],
            Body::Counted { base, step, .. } => vec![base, step],
            Body::Cases { cases, .. } => cases.iter_mut().map(|case| &mut case.value).collect(),
            _ => Vec::new(),
        };
        for formula in body.into_iter().chain(&mut new.conditions) {
            *formula = resolver.formula(formula)?.into_owned();
        }
        if new.parameters.is_empty() {
            let ty = Formula::new(Shape::Booleans, Vec::new(), source.name.place.clone())?;
            new.parameters.push((named(UNUSED, source), Some(ty)));
        }
        Ok(new)
    }

    pub(super) fn type_operator(&self, source: &Definition) -> Outcome<Operator> {
        let (name, value) = (source.name.name, named(VALUE, source));
        let node = |shape, operands| Formula::new(shape, operands, source.name.place.clone());
        let result_is = |formula| equation(&value, formula);
        let natural =
            |number| node(Shape::Op(Op::LessEqual), vec![node(Shape::Integer(0.into()), vec![])?, identifier(number)?]);
        let (mut declared, mut parts) = (Vec::new(), Vec::new());
        match &source.body {
            Body::Direct(truth) if source.traits.is_predicate => parts.push(truth.clone()),
            Body::Direct(formula) => parts.push(result_is(formula)?),
            Body::Datatype(_) | Body::Axiomatic(_) | Body::AxiomaticType => {}
            Body::Cases { counter, cases } => parts.extend(self.branches(source, counter, cases)?),
            Body::Counted { counter, previous, base, step } => {
                let mut step = step.clone();
                let arguments = source.parameters.iter().map(|(parameter, _)| parameter.name);
                let arguments: Vec<_> =
                    arguments.map(|it| if it == counter.name { previous.name } else { it }).collect();
                replace_calls(&mut step, name, &arguments, value.name);
                if let Some(other) = mention(&step, name) {
                    return Err(unfounded(&other, &[arguments]).into());
                }
                parts.extend([result_is(base)?, equation(&value, &step)?, natural(counter)?, natural(previous)?]);
                if let Some(found) = source.conditions.iter().chain([base]).find_map(|it| mention(it, previous.name)) {
                    let message = format!("`{}` has a value only in its own case", found.name);
                    return Err(Diagnostic::error(&found.place, message).into());
                }
                if let Some(found) = source.conditions.iter().find_map(|it| mention(it, counter.name)) {
                    let message = "the condition cannot mention the parameter of the recursion";
                    return Err(Diagnostic::error(&found.place, message).into());
                }
                declared.push((previous.clone(), None));
            }
        }
        declared.extend((!source.traits.is_predicate).then_some((value.clone(), None)));
        Ok(self.assemble(source, &self.type_together(source, declared, parts)?)?)
    }

    /// `∀parameters, more·condition ∧ parts`. One formula holds them all, so that each can give types to the others.
    pub(super) fn type_together(
        &self,
        source: &Definition,
        more: Vec<(Identifier, Option<Formula>)>,
        mut parts: Vec<Formula>,
    ) -> Outcome<Term> {
        let (name, node) =
            (source.name.name, |shape, operands| Formula::new(shape, operands, source.name.place.clone()));
        let condition = match &source.conditions[..] {
            [] => node(Shape::Op(Op::Top), Vec::new())?,
            [only] => only.clone(),
            several => node(Shape::Op(Op::And), several.to_vec())?,
        };
        parts.insert(0, condition);
        if let Some(itself) = parts.iter().find_map(|part| mention(part, name)) {
            return Err(Diagnostic::error(&itself.place, format!("the definition of `{name}` is circular"))
                .with_mend("for recursion, give cases such as `case n = 0` and `case n = k + 1`")
                .into());
        }
        let declared = [source.parameters.clone(), more].concat();
        let whole = node(Shape::Binder(Binder::ForAll, declared), vec![node(Shape::Op(Op::And), parts)?])?;
        Ok(self.type_formula(&whole.bound_by(Binding::Pattern), None)?.value)
    }

    fn assemble(&self, source: &Definition, typed: &Term) -> Result<Operator, Diagnostic> {
        let (declared, count) = (typed.declarations(), source.parameters.len());
        let variables: Vec<_> = declared.iter().map(variable).collect();
        let build = || {
            let opened = typed.open(&variables)?.swap_remove(0);
            let (parts, value) = (opened.operands(), |part: &Term| part.operands()[1].clone());
            let meaning = match &source.body {
                Body::Direct(_) if source.traits.is_predicate => Meaning::Direct(parts[1].clone()),
                Body::Direct(_) => Meaning::Direct(value(&parts[1])),
                Body::Datatype(_) | Body::Axiomatic(_) | Body::AxiomaticType => Meaning::Type,
                Body::Cases { counter, .. } => {
                    let counter = declared.iter().position(|it| it.name == counter.name).unwrap_or_default();
                    let branches = parts[1..].iter().map(|part| typed_branch(part, &variables[counter]));
                    Meaning::Structural(counter, branches.collect::<Result<_, _>>()?)
                }
                Body::Counted { counter, .. } => {
                    let counter = declared.iter().position(|it| it.name == counter.name).unwrap_or_default();
                    let at = |part, number| value(part).replace(&[(variables[counter].clone(), number)]);
                    let next = at(&parts[2], Term::apply(Op::Add, [variables[count].clone(), Term::integer(1)])?)?;
                    let maplet = pair(&pair(&variables[count], &variables[count + 1]), &next);
                    let step = Term::bind(Binder::Set, &declared[count..], &[top(), maplet])?;
                    let base = at(&parts[1], Term::integer(0))?;
                    Meaning::Recursive(Recursion { counter, previous: declared[count], base, step })
                }
            };
            let carriers = self.type_parameters_in(declared);
            Operator::new(heading(source), carriers, declared[..count].to_vec(), parts[0].clone(), meaning)
        };
        accepted(build(), &source.name.place)
    }

    pub(super) fn type_parameters_in(&self, declared: &[Declaration]) -> Vec<Name> {
        let mut carriers = Vec::new();
        declared.iter().for_each(|Declaration { ty, .. }| gather(*ty, &mut carriers));
        carriers.retain(|set| matches!(self.entries.get(set), Some(Entry::Carrier)));
        carriers
    }

    pub(super) fn is_axiomatic_type(&self, name: Name) -> bool {
        self.operator(name).and_then(Operator::as_carrier).is_some()
    }

    /// A definition is closed, or a use would capture names of its surroundings. A use must be able to fix every type in it.
    pub(super) fn check_shape(&self, operator: &Operator) -> Result<(), String> {
        let name = operator.name;
        let (mut pending, mut nodes, mut carriers) = (vec![&operator.definition], 0, Vec::new());
        while let Some(term) = pending.pop() {
            nodes += 1;
            if nodes > MOST_NODES {
                return Err(format!(
                    "with the definitions that it uses, this has more than the limit of {MOST_NODES} parts"
                ));
            }
            if let Head::Variable(free) = *term.head()
                && !is_axiomatic(free)
            {
                return Err(format!("`{name}` depends on `{free}`, which is not among its parameters"));
            }
            let is_leaf = term.operands().is_empty() && !matches!(term.head(), Head::Bound(_));
            let declared = term.declarations().iter().map(|declaration| declaration.ty);
            declared.chain(term.ty().filter(|_| is_leaf)).for_each(|ty| gather(ty, &mut carriers));
            pending.extend(term.operands());
        }
        match carriers.into_iter().find(|set| !operator.carriers.contains(set) && !self.is_axiomatic_type(*set)) {
            Some(set) => {
                Err(format!("`{name}` depends on `{set}`, which is in the type of no parameter nor of its result"))
            }
            None => Ok(()),
        }
    }
}

fn check_traits(source: &Definition) -> Result<(), Diagnostic> {
    let (Traits { is_predicate, is_infix, is_associative, is_commutative, .. }, count) =
        (source.traits, source.parameters.len());
    let message = match count {
        0 if is_predicate => "a predicate with no parameter is not supported",
        _ if is_predicate && is_associative => "a predicate cannot be associative",
        2 => return Ok(()),
        _ if is_infix => "an infix operator with other than two parameters is not supported",
        _ if is_associative || is_commutative => "only an operator with two parameters is associative or commutative",
        _ => return Ok(()),
    };
    Err(Diagnostic::error(&source.name.place, message))
}

pub(super) fn heading(source: &Definition) -> (Name, Fixity) {
    let fixity = match &source.parameters[..] {
        [(only, _)] if only.name.as_str() == UNUSED => Fixity::Bare,
        _ if source.traits.is_infix => Fixity::Infix,
        _ => Fixity::Prefix,
    };
    (source.name.name, fixity)
}

pub(super) fn gather(ty: Type, carriers: &mut Vec<Name>) {
    for set in ty.carriers() {
        carriers.extend(Some(set).filter(|set| !carriers.contains(set)));
    }
}

pub(super) fn named(name: &str, source: &Definition) -> Identifier {
    Identifier { name: Name::new(name), place: source.name.place.clone() }
}

pub(super) fn equation(left: &Identifier, right: &Formula) -> Result<Formula, Diagnostic> {
    relation(Op::Equal, left, right)
}

fn relation(op: Op, left: &Identifier, right: &Formula) -> Result<Formula, Diagnostic> {
    Formula::new(Shape::Op(op), vec![identifier(left)?, right.clone()], right.place.clone())
}

pub(super) fn identifier(identifier: &Identifier) -> Result<Formula, Diagnostic> {
    Formula::new(Shape::Identifier(identifier.name), Vec::new(), identifier.place.clone())
}

pub(super) fn mention(formula: &Formula, name: Name) -> Option<Identifier> {
    formula.free_identifiers().into_iter().find(|free| free.name == name)
}
