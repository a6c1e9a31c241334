//! The uses that a definition makes of itself.

use maquette_kernel::{Name, Op};

use super::Environment;
use super::definition::{Outcome, identifier, mention};
use crate::component::{Body, Case, Declared, Definition, Traits};
use crate::diagnostic::Diagnostic;
use crate::formula::operand_with;
use crate::formula::tree::{Formula, Identifier, Shape};
use crate::formula::words::Role;
use crate::operator::Operator;

/// After the name of a predicate by cases, for the operator that gives its truth.
const TRUTH_SUFFIX: &str = "_bool";

impl Environment {
    /// The kernel's recursion gives values. So `p(x)` is `p_bool(x) = TRUE`, and that operator has the cases.
    pub(super) fn type_recursive_predicate(
        &self,
        source: &Definition,
    ) -> Outcome<(Vec<(Declared, Operator)>, Operator)> {
        let name = Declared { name: Name::new(&format!("{}{TRUTH_SUFFIX}", source.name.name)), ..source.name.clone() };
        let head = identifier(&Identifier { name: name.name, place: name.place.clone() })?;
        let is_true = |arguments: Vec<Formula>, whole: &Formula| {
            let node = |shape, operands| Formula::new(shape, operands, whole.place.clone());
            let call = node(Shape::Call, [vec![head.clone()], arguments].concat())?;
            node(Shape::Op(Op::Equal), vec![call, node(Shape::Op(Op::True), Vec::new())?])
        };
        let mut truth = Definition { name: name.clone(), traits: Traits::default(), ..source.clone() };
        if let Body::Cases { cases, .. } = &mut truth.body {
            for Case { value, .. } in cases {
                if let Some(taken) = mention(value, name.name) {
                    let message = format!("`{}` needs this name for its own use", source.name.name);
                    return Err(Diagnostic::error(&taken.place, message).into());
                }
                rewrite_calls(value, source.name.name, &|arguments, call| match call.is_predicate() {
                    true => is_true(arguments, call),
                    false => Err(Diagnostic::error(&call.place, "expected an expression, found a predicate")),
                })?;
                *value = Formula::new(Shape::Op(Op::Bool), vec![value.clone()], value.place.clone())?;
            }
        }
        let (truth, mut wider) = (self.type_operator(&truth)?, self.clone());
        wider.define_operator(truth.clone().into());
        let arguments = source.parameters.iter().map(|(it, _)| identifier(it)).collect::<Result<_, _>>()?;
        let direct = Definition { body: Body::Direct(is_true(arguments, &head)?), ..source.clone() };
        Ok((vec![(name, truth)], wider.type_operator(&direct)?))
    }
}

impl Definition {
    /// Whether its cases use it only at their fields, with the other parameters unchanged.
    pub(crate) fn has_plain_recursion(&self) -> bool {
        let Body::Cases { counter, cases } = &self.body else { return true };
        let Traits { is_infix, is_predicate, is_associative, .. } = self.traits;
        let own = if is_predicate { Role::Predicate } else { Role::Operator { is_associative } };
        let role = |name| Some(if is_infix && name == self.name.name { own } else { Role::Unknown });
        cases.iter().all(|Case { pattern, value }| {
            // Parsed again, an infix use is a call like any other.
            let Ok(mut value) = operand_with(&value.place, &role).map(|it| it.formula) else { return false };
            let as_value = |_, call: &Formula| Formula::new(Shape::Call, call.operands.clone(), call.place.clone());
            let _ = rewrite_calls(&mut value, self.name.name, &as_value);
            for field in pattern.head_and_arguments().1.iter().filter_map(Formula::as_identifier) {
                replace_calls(&mut value, self.name.name, &self.arguments_at(counter, &field), field.name);
            }
            mention(&value, self.name.name).is_none()
        })
    }

    pub(super) fn arguments_at(&self, counter: &Identifier, field: &Identifier) -> Vec<Name> {
        self.parameters.iter().map(|(it, _)| if it.name == counter.name { field.name } else { it.name }).collect()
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

fn is_call(formula: &Formula, name: Name) -> bool {
    matches!(formula.shape, Shape::Op(Op::Apply) | Shape::Call | Shape::Holds)
        && matches!(formula.operands[0].shape, Shape::Identifier(head) if head == name)
}

/// Puts `result` for each `name(arguments)`, except where a binder gives one of those names another meaning.
pub(super) fn replace_calls(formula: &mut Formula, name: Name, arguments: &[Name], result: Name) {
    let given = formula.operands.iter().skip(1).map(|part| part.as_identifier().map(|it| it.name));
    if is_call(formula, name) && !formula.is_predicate() && given.eq(arguments.iter().copied().map(Some)) {
        (formula.shape, formula.operands) = (Shape::Identifier(result), Vec::new());
    } else if !formula.variables().iter().any(|(it, _)| it.name == name || arguments.contains(&it.name)) {
        formula.operands.iter_mut().for_each(|operand| replace_calls(operand, name, arguments, result));
    }
}

/// Puts for each use of `name` what `new` makes of its arguments and the use itself.
pub(super) fn rewrite_calls(
    formula: &mut Formula,
    name: Name,
    new: &impl Fn(Vec<Formula>, &Formula) -> Result<Formula, Diagnostic>,
) -> Result<(), Diagnostic> {
    if formula.variables().iter().all(|(it, _)| it.name != name) {
        formula.operands.iter_mut().try_for_each(|operand| rewrite_calls(operand, name, new))?;
    }
    if is_call(formula, name) {
        *formula = new(formula.operands[1..].to_vec(), formula)?;
    }
    Ok(())
}
