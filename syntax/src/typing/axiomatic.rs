//! Types and operators of which only axioms speak.

use maquette_kernel::build::{equal, iff, implies, top};
use maquette_kernel::{Binder, Declaration, Name, Op, Term, Type, TypeError};

use super::Environment;
use super::definition::{Outcome, VALUE, equation, heading, identifier, named};
use super::infer::accepted;
use super::recursion::rewrite_calls;
use crate::component::{Body, Case, Definition};
use crate::diagnostic::Diagnostic;
use crate::formula::tree::{Binding, Formula, Identifier, Shape};
use crate::operator::{Fixity, Meaning, Operator, axiomatic_variable, defined_name, tuple, variable};

pub(super) fn carrier(name: Name) -> Operator {
    Operator::given(name, Vec::new(), Vec::new(), Meaning::Type, Term::universe(Type::carrier(name)))
}

impl Environment {
    pub(super) fn type_axiomatic(&self, source: &Definition) -> Outcome<Operator> {
        let mut wider = self.clone();
        self.undeclared_types(source).iter().for_each(|it| wider.declare_carrier(it.name));
        let parameters = source.parameters.iter().map(|(it, _)| identifier(it)).collect::<Result<Vec<_>, _>>()?;
        let own = use_of_value(source, parameters)?;
        let node = |shape, operands| Formula::new(shape, operands, source.name.place.clone());
        let parts = match &source.body {
            Body::Cases { counter, cases } => {
                let case = |(case, fields): (&Case, Vec<_>)| {
                    let mut value = case.value.clone();
                    rewrite_calls(&mut value, source.name.name, &|arguments, call| {
                        if arguments.len() == source.parameters.len() && call.is_predicate() == own.is_predicate() {
                            return use_of_value(source, arguments);
                        }
                        Err(Diagnostic::error(&call.place, "this use does not fit the definition"))
                    })?;
                    let same = if own.is_predicate() { Op::Iff } else { Op::Equal };
                    let claim = Formula::new(Shape::Op(same), vec![own.clone(), value], case.value.place.clone())?;
                    let body = node(Shape::Op(Op::And), vec![equation(counter, &case.pattern)?, claim])?;
                    let fields = Vec::from_iter(fields.into_iter().map(|it| (it, None)));
                    if fields.is_empty() {
                        return Ok(body);
                    }
                    Ok(node(Shape::Binder(Binder::ForAll, fields), vec![body])?.bound_by(Binding::Pattern))
                };
                self.ordered_cases(source, cases)?.into_iter().map(|it| case((it.case, it.fields))).collect::<Result<
                    _,
                    Diagnostic,
                >>(
                )?
            }
            Body::Axiomatic(Some(ty)) => {
                vec![node(Shape::Op(Op::Equal), vec![own.clone(), node(Shape::Typed, vec![own, ty.clone()])?])?]
            }
            Body::Axiomatic(None) => vec![own],
            _ => return Err(Diagnostic::error(&source.name.place, "only cases on a datatype can be axioms").into()),
        };
        let typed = wider.type_together(source, vec![(named(VALUE, source), None)], parts)?;
        Ok(accepted(wider.assemble_axiomatic(source, &typed), &source.name.place)?)
    }

    /// Those in the type of the result. As in Rodin, each stands for any type.
    pub(super) fn undeclared_types(&self, source: &Definition) -> Vec<Identifier> {
        let Body::Axiomatic(Some(ty)) = &source.body else { return Vec::new() };
        ty.free_identifiers().into_iter().filter(|it| !self.contains(it.name) && !self.is_left_out(it.name)).collect()
    }

    fn assemble_axiomatic(&self, source: &Definition, typed: &Term) -> Result<Operator, TypeError> {
        let (function, parameters) = typed.declarations().split_last().ok_or(TypeError::Count)?;
        let (name, carriers) = (source.name.name, self.type_parameters_in(typed.declarations()));
        let (unknown, variables) =
            (axiomatic_variable(name, function.ty), Vec::from_iter(parameters.iter().map(variable)));
        let with = |function: &Term| {
            Ok(typed.open(&[&variables[..], std::slice::from_ref(function)].concat())?.swap_remove(0))
        };
        let condition = with(&unknown)?.operands()[0].clone();
        if heading(source).1 == Fixity::Bare && condition == top() {
            let unknown = axiomatic_variable(name, function.ty.ends().ok_or(TypeError::Count)?.1);
            return Ok(Operator::given(
                name,
                carriers,
                Vec::new(),
                Meaning::Axiomatic(unknown.clone(), Vec::new()),
                unknown,
            ));
        }
        let value = match source.traits.is_predicate {
            true => Term::apply(Op::In, [tuple(&variables), unknown.clone()])?,
            false => Term::apply(Op::Apply, [unknown.clone(), tuple(&variables)])?,
        };
        let operator =
            Operator::new(heading(source), carriers, parameters.to_vec(), condition, Meaning::Direct(value))?;
        let parts: Term = with(&operator.definition)?;
        let cases = parts.operands()[1..].iter().filter(|_| matches!(source.body, Body::Cases { .. }));
        let axioms = cases.map(|case| case_axiom(&operator, case)).collect::<Result<_, _>>()?;
        Ok(Operator { meaning: Meaning::Axiomatic(unknown, axioms), ..operator })
    }
}

/// `VALUE(a ↦ b)`, or for a predicate `a ↦ b ∈ VALUE`.
fn use_of_value(source: &Definition, arguments: Vec<Formula>) -> Result<Formula, Diagnostic> {
    let node = |op, operands| Formula::new(Shape::Op(op), operands, source.name.place.clone());
    let (function, mut arguments) = (identifier(&named(VALUE, source))?, arguments.into_iter());
    let first = arguments.next().ok_or_else(|| Diagnostic::error(&source.name.place, "expected an argument"))?;
    let tuple = arguments.try_fold(first, |left, right| node(Op::Pair, vec![left, right]))?;
    if source.traits.is_predicate {
        node(Op::In, vec![tuple, function])
    } else {
        node(Op::Apply, vec![function, tuple])
    }
}

/// From `∀fields·counter = pattern ∧ use = value`, the same equation at the pattern and under the condition.
fn case_axiom(operator: &Operator, case: &Term) -> Result<(String, Term), TypeError> {
    let fields = case.declarations();
    let body = match fields {
        [] => case.clone(),
        _ => case.open(&Vec::from_iter(fields.iter().map(variable)))?.swap_remove(0),
    };
    let ([counter, pattern], [left, right]) = (body.operands()[0].operands(), body.operands()[1].operands()) else {
        return Err(TypeError::Count);
    };
    let claim = if left.is_predicate() { iff(left, right) } else { equal(left, right) };
    let claim = if operator.condition == top() { claim } else { implies(&operator.condition, &claim) };
    let claim = claim.replace(&[(counter.clone(), pattern.clone())])?;
    let others = operator.parameters.iter().filter(|it| variable(it) != *counter);
    let declared: Vec<Declaration> = others.chain(fields).copied().collect();
    let constructor = defined_name(pattern.operands().first().unwrap_or(pattern)).unwrap_or_default();
    let axiom = if declared.is_empty() { claim } else { Term::bind(Binder::ForAll, &declared, &[claim])? };
    Ok((format!("{}_{constructor}", operator.name), axiom))
}
