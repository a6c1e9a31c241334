//! Types the definition of an operator, and refuses one that is circular or ill founded.

use maquette_kernel::build::{pair, top};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term, Type};

use super::datatype::typed_branch;
use super::infer::accepted;
use super::{Entry, Environment};
use crate::component::{Body, Declared, Definition};
use crate::diagnostic::Diagnostic;
use crate::formula::tree::{Binding, Formula, Identifier, Shape};
use crate::operator::{Meaning, Operator, Recursion, variable};

/// Each use holds the whole definition, so definitions in terms of one another can multiply their sizes.
const MOST_NODES: usize = 10_000;

/// Stands for the recursive use, and for the result.
pub(super) const VALUE: &str = "#value";

type Outcome<T> = Result<T, Vec<Diagnostic>>;

impl Environment {
    /// Each name that the definition brings in.
    pub fn type_definition(&self, source: &Definition) -> Outcome<Vec<(Declared, Operator)>> {
        match &source.body {
            Body::Datatype(constructors) => Ok(self.type_datatype(source, constructors)?),
            _ => Ok(vec![(source.name.clone(), self.type_operator(source)?)]),
        }
    }

    fn type_operator(&self, source: &Definition) -> Outcome<Operator> {
        let (name, place) = (source.name.name, &source.name.place);
        let node = |shape, operands| Formula::new(shape, operands, place.clone());
        let value = Identifier { name: Name::new(VALUE), place: place.clone() };
        let result_is = |formula| equation(&value, formula);
        let natural =
            |number| node(Shape::Op(Op::LessEqual), vec![node(Shape::Integer(0.into()), vec![])?, identifier(number)?]);
        // One formula holds all the parts, so that each can give types to the others.
        let mut declared = source.parameters.clone();
        let mut parts = vec![source.condition.clone().map_or_else(|| node(Shape::Op(Op::Top), vec![]), Ok)?];
        match &source.body {
            Body::Predicate(truth) => parts.push(truth.clone()),
            Body::Expression(formula) => parts.push(result_is(formula)?),
            Body::Datatype(_) => {}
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
                if let Some(found) = source.condition.iter().chain([base]).find_map(|it| mention(it, previous.name)) {
                    return Err(Diagnostic::error(
                        &found.place,
                        format!("`{}` has a value only in its own case", found.name),
                    )
                    .into());
                }
                declared.push((previous.clone(), None));
            }
        }
        if let (Body::Counted { counter, .. } | Body::Cases { counter, .. }, Some(condition)) =
            (&source.body, &source.condition)
            && let Some(found) = mention(condition, counter.name)
        {
            return Err(
                Diagnostic::error(&found.place, "the condition cannot mention the parameter of the recursion").into()
            );
        }
        if let Some(itself) = parts.iter().find_map(|part| mention(part, name)) {
            return Err(Diagnostic::error(&itself.place, format!("the definition of `{name}` is circular"))
                .with_mend("for recursion, give cases such as `case n = 0` and `case n = k + 1`")
                .into());
        }
        declared.extend((!matches!(source.body, Body::Predicate(_))).then(|| (value.clone(), None)));
        let whole = node(Shape::Binder(Binder::ForAll, declared), vec![node(Shape::Op(Op::And), parts)?])?;
        let operator = assemble(source, &self.type_formula(&whole.bound_by(Binding::Pattern), None)?.value, self)?;
        check_shape(&operator).map_err(|fault| Diagnostic::error(place, fault))?;
        Ok(operator)
    }
}

fn assemble(source: &Definition, typed: &Term, environment: &Environment) -> Result<Operator, Diagnostic> {
    let (declared, count) = (typed.declarations(), source.parameters.len());
    let variables: Vec<_> = declared.iter().map(variable).collect();
    let build = || {
        let opened = typed.open(&variables)?.swap_remove(0);
        let (parts, value) = (opened.operands(), |part: &Term| part.operands()[1].clone());
        let meaning = match &source.body {
            Body::Predicate(_) => Meaning::Direct(parts[1].clone()),
            Body::Expression(_) => Meaning::Direct(value(&parts[1])),
            Body::Datatype(_) => Meaning::Type,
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
                Meaning::Recursive(Recursion {
                    counter,
                    previous: declared[count],
                    base: at(&parts[1], Term::integer(0))?,
                    step,
                })
            }
        };
        let mut carriers = Vec::new();
        declared.iter().for_each(|Declaration { ty, .. }| gather(*ty, &mut carriers));
        carriers.retain(|set| matches!(environment.entries.get(set), Some(Entry::Carrier)));
        Operator::new(source.name.name, carriers, declared[..count].to_vec(), parts[0].clone(), meaning)
    };
    accepted(build(), &source.name.place)
}

/// A definition is closed, or a use would capture names of its surroundings. A use must be able to fix every type in it.
fn check_shape(operator: &Operator) -> Result<(), String> {
    if let Some(free) = operator.definition.free_variables().first() {
        return Err(format!("`{}` depends on `{}`, which is not among its parameters", operator.name, free.name));
    }
    let (mut pending, mut nodes, mut carriers) = (vec![&operator.definition], 0, Vec::new());
    while let Some(term) = pending.pop() {
        nodes += 1;
        if nodes > MOST_NODES {
            return Err(format!(
                "with the definitions that it uses, this has more than the limit of {MOST_NODES} parts"
            ));
        }
        let is_leaf = term.operands().is_empty() && !matches!(term.head(), Head::Bound(_));
        let types = term.declarations().iter().map(|declaration| declaration.ty).chain(term.ty().filter(|_| is_leaf));
        types.for_each(|ty| gather(ty, &mut carriers));
        pending.extend(term.operands());
    }
    match carriers.iter().find(|set| !operator.carriers.contains(set)) {
        Some(set) => Err(format!(
            "`{}` depends on `{set}`, which is in the type of no parameter nor of its result",
            operator.name
        )),
        None => Ok(()),
    }
}

fn gather(ty: Type, carriers: &mut Vec<Name>) {
    for set in ty.carriers() {
        carriers.extend(Some(set).filter(|set| !carriers.contains(set)));
    }
}

pub(super) fn unfounded(call: &Identifier, allowed: &[Vec<Name>]) -> Diagnostic {
    let spelt = |arguments: &Vec<Name>| {
        format!("`{}({})`", call.name, Vec::from_iter(arguments.iter().map(|it| it.as_str())).join(", "))
    };
    let allowed = if allowed.is_empty() { "none".into() } else { Vec::from_iter(allowed.iter().map(spelt)).join(", ") };
    Diagnostic::error(&call.place, "this recursion is not known to be well founded")
        .with_note(format!("the uses of itself that are allowed here: {allowed}"))
}

pub(super) fn equation(left: &Identifier, right: &Formula) -> Result<Formula, Diagnostic> {
    Formula::new(Shape::Op(Op::Equal), vec![identifier(left)?, right.clone()], right.place.clone())
}

pub(super) fn identifier(identifier: &Identifier) -> Result<Formula, Diagnostic> {
    Formula::new(Shape::Identifier(identifier.name), Vec::new(), identifier.place.clone())
}

pub(super) fn mention(formula: &Formula, name: Name) -> Option<Identifier> {
    formula.free_identifiers().into_iter().find(|free| free.name == name)
}

/// Puts `result` for each `name(arguments)`, except where a binder gives one of those names another meaning.
pub(super) fn replace_calls(formula: &mut Formula, name: Name, arguments: &[Name], result: Name) {
    let spelt =
        formula.operands.iter().map(|part| if let Shape::Identifier(it) = part.shape { Some(it) } else { None });
    match &formula.shape {
        Shape::Op(Op::Apply) | Shape::Call
            if spelt.clone().eq([&name].into_iter().chain(arguments).map(|it| Some(*it))) =>
        {
            (formula.shape, formula.operands) = (Shape::Identifier(result), Vec::new());
        }
        Shape::Binder(_, bound) if bound.iter().any(|(it, _)| it.name == name || arguments.contains(&it.name)) => {}
        _ => formula.operands.iter_mut().for_each(|operand| replace_calls(operand, name, arguments, result)),
    }
}
