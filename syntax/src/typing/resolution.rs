//! Settles what the parser had to leave open, since it depends on the theories that a formula sees.

use std::borrow::Cow;

use maquette_kernel::{Binder, Name, Op};
use rustc_hash::FxHashSet;

use super::Environment;
use super::definition::identifier;
use crate::diagnostic::Diagnostic;
use crate::formula::build::Operand;
use crate::formula::spelling::Dialect;
use crate::formula::tree::{Assignment, Binding, Formula, Identifier, Shape};
use crate::formula::words::Role;
use crate::formula::{dialect, operand_with};
use crate::operator::{CONDITIONAL, CONDITIONAL_VARIABLE, Fixity};

/// The condition of a `COND` is written twice, so one inside another's condition doubles in size.
const MOST_NESTED_CONDITIONS: usize = 6;

type Outcome<T> = Result<T, Diagnostic>;

pub(super) struct Resolver<'e> {
    pub(super) environment: &'e Environment,
    /// The operator that is being defined, if it is infix.
    pub(super) own: Option<(Name, Role)>,
}

impl Environment {
    pub(super) fn resolver(&self) -> Resolver<'_> {
        Resolver { environment: self, own: None }
    }

    /// The formula of a rewrite rule. Only a theory can tell whether `p(a) = q(b)` equates predicates.
    pub fn rewrite_rule(&self, formula: &Formula) -> Outcome<Formula> {
        let mut whole = self.resolver().formula(formula)?.into_owned();
        let mut part = &mut whole;
        if matches!(part.shape, Shape::Binder(Binder::ForAll, _)) {
            part = &mut part.operands[0];
        }
        if matches!(part.shape, Shape::Op(Op::Implies)) {
            part = &mut part.operands[1];
        }
        let is_predicate = |side: &Formula| {
            let called = side.head_and_arguments().0.as_identifier().and_then(|head| self.operator(head.name));
            side.is_predicate() || called.is_some_and(|operator| operator.result().is_none())
        };
        match part.shape {
            Shape::Op(Op::Equal) if is_predicate(&part.operands[0]) => {
                let sides = std::mem::take(&mut part.operands).into_iter().map(as_predicate);
                (part.shape, part.operands) = (Shape::Op(Op::Iff), sides.collect::<Outcome<_>>()?);
            }
            Shape::Op(Op::Equal | Op::Iff) => {}
            _ => return Err(Diagnostic::error(&part.place, "a rewrite rule concludes `L = R` or `L ⇔ R`")),
        }
        Ok(whole)
    }
}

fn as_predicate(formula: Formula) -> Outcome<Formula> {
    Operand { span: formula.place.span(), formula }.predicate()
}

impl Resolver<'_> {
    pub(super) fn formula<'f>(&self, formula: &'f Formula) -> Outcome<Cow<'f, Formula>> {
        if !self.is_open_anywhere(formula) {
            return Ok(Cow::Borrowed(formula));
        }
        let mut resolved = formula.clone();
        self.resolve(&mut resolved, 0).map(|()| Cow::Owned(resolved))
    }

    pub(super) fn assignment<'a>(&self, assignment: &'a Assignment) -> Outcome<Cow<'a, Assignment>> {
        if !assignment.formulas().iter().any(|formula| self.is_open_anywhere(formula)) {
            return Ok(Cow::Borrowed(assignment));
        }
        let mut resolved = assignment.clone();
        let formulas = match &mut resolved {
            Assignment::Equal { values, .. } => values.iter_mut().collect(),
            Assignment::Update { argument, value, .. } => vec![argument, value],
            Assignment::Member { set: formula, .. } | Assignment::SuchThat { predicate: formula, .. } => vec![formula],
        };
        formulas.into_iter().try_for_each(|formula| self.resolve(formula, 0))?;
        Ok(Cow::Owned(resolved))
    }

    fn is_open_anywhere(&self, formula: &Formula) -> bool {
        matches!(formula.shape, Shape::Words { .. })
            || self.is_conditional(formula)
            || formula.variables().iter().any(|(variable, _)| self.is_keyword(variable, formula))
            || formula.operands.iter().any(|operand| self.is_open_anywhere(operand))
    }

    fn is_conditional(&self, formula: &Formula) -> bool {
        formula.calls_conditional() && self.environment.operator(Name::new(CONDITIONAL)).is_none()
    }

    /// To Rodin the name of an operator is a keyword, so `{E ∣ P}` does not bind it.
    fn is_keyword(&self, variable: &Identifier, binder: &Formula) -> bool {
        binder.binding == Binding::Implicit
            && dialect(&binder.place) == Dialect::Rodin
            && binder.variables().len() > 1
            && self.environment.operator(variable.name).is_some()
    }

    /// `conditions` counts those of a `COND` that the formula stands in.
    fn resolve(&self, formula: &mut Formula, conditions: usize) -> Outcome<()> {
        if let Shape::Words { is_predicate } = formula.shape {
            *formula = self.parsed_again(formula, is_predicate)?;
        }
        let is_conditional = self.is_conditional(formula);
        for (position, operand) in formula.operands.iter_mut().enumerate() {
            self.resolve(operand, conditions + usize::from(is_conditional && position == 1))?;
        }
        if is_conditional {
            *formula = conditional(formula, conditions)?;
        }
        self.unbind_keywords(formula)
    }

    #[inline(never)]
    fn parsed_again(&self, words: &Formula, is_predicate: bool) -> Outcome<Formula> {
        let role = |name| {
            let of_theory = || {
                let operator = self.environment.operator(name).filter(|it| it.fixity == Fixity::Infix)?;
                let role = Role::Operator { is_associative: operator.is_associative };
                Some(operator.result().map_or(Role::Predicate, |_| role))
            };
            self.own.filter(|(own, _)| *own == name).map(|(_, role)| role).or_else(of_theory)
        };
        let parsed = operand_with(&words.place, &role)?;
        // Other checks have gone by the identifiers that were free at first.
        let free = FxHashSet::from_iter(words.free_identifiers().into_iter().map(|it| it.name));
        let is_freed = |it: &Identifier| !free.contains(&it.name) && role(it.name).is_none();
        if let Some(Identifier { name, place }) = parsed.formula.free_identifiers().into_iter().find(is_freed) {
            let error = Diagnostic::error(&place, format!("it is unclear whether this `{name}` is bound"));
            return Err(error.with_mend("put parentheses around the binder before it"));
        }
        if is_predicate { parsed.predicate() } else { Ok(parsed.formula) }
    }

    #[inline(never)]
    fn unbind_keywords(&self, formula: &mut Formula) -> Outcome<()> {
        let kept = Vec::from_iter(formula.variables().iter().filter(|(it, _)| !self.is_keyword(it, formula)).cloned());
        match &mut formula.shape {
            Shape::Binder(..) if kept.is_empty() => {
                return Err(Diagnostic::error(&formula.place, "this expression has no identifier to bind"));
            }
            Shape::Binder(_, variables) => *variables = kept,
            _ => {}
        }
        Ok(())
    }
}

#[inline(never)]
fn conditional(call: &Formula, conditions: usize) -> Outcome<Formula> {
    if conditions >= MOST_NESTED_CONDITIONS {
        let message = format!("`COND` nests in conditions more than the limit of {MOST_NESTED_CONDITIONS} deep");
        return Err(Diagnostic::error(&call.place, message));
    }
    let node = |op, operands| Formula::new(Shape::Op(op), operands, call.place.clone());
    let variable = Identifier { name: Name::new(CONDITIONAL_VARIABLE), place: call.place.clone() };
    let half = |condition, value: &Formula| {
        let maplet =
            Formula::new(Shape::Op(Op::Pair), vec![identifier(&variable)?, value.clone()], value.place.clone());
        Formula::new(
            Shape::Binder(Binder::Set, vec![(variable.clone(), None)]),
            vec![condition, maplet?],
            value.place.clone(),
        )
    };
    let condition = as_predicate(call.operands[1].clone())?;
    let halves =
        vec![half(condition.clone(), &call.operands[2])?, half(node(Op::Not, vec![condition])?, &call.operands[3])?];
    node(Op::Apply, vec![node(Op::Union, halves)?, node(Op::True, Vec::new())?])
}
