//! What the grammar's actions do: build the tree, and check what a grammar of brackets cannot.

use std::ops::Range;

use maquette_kernel::{BigInt, Binder, Op};
use rustc_hash::FxHashSet;

use super::spelling::describe;
use super::tree::{Assignment, Binding, Formula, Identifier, Shape};
use super::words::{Role, Word};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_DIGITS;
use crate::operator::CONDITIONAL;
use crate::source::{Place, Source};

pub(crate) type Built<T = Operand> = Result<T, Diagnostic>;

pub struct Operand {
    pub(crate) formula: Formula,
    /// Unlike the formula's place, this takes in the parentheses around it.
    pub(crate) span: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct Builder<'s>(pub(crate) &'s Source);

impl Operand {
    fn bound_by(self, binding: Binding) -> Self {
        Self { formula: self.formula.bound_by(binding), ..self }
    }

    pub(crate) fn predicate(mut self) -> Built<Formula> {
        // Only typing can tell whether a theory defines it.
        if matches!(self.formula.shape, Shape::Call | Shape::Op(Op::Apply))
            && identifier(&self.formula.operands[0]).is_some()
        {
            self.formula.shape = Shape::Holds;
        }
        if let Shape::Words { is_predicate } = &mut self.formula.shape {
            *is_predicate = true;
        }
        if self.formula.is_predicate() {
            return Ok(self.formula);
        }
        let place = &self.formula.place;
        let error = Diagnostic::error(place, "expected a predicate, found an expression");
        Err(match self.formula.shape {
            Shape::Op(Op::True) => error.with_signs_for(place, "the predicate is `⊤`, or `true`"),
            Shape::Op(Op::False) => error.with_signs_for(place, "the predicate is `⊥`, or `false`"),
            Shape::Identifier(_) | Shape::Op(Op::Apply) => as_boolean(error),
            _ => error,
        })
    }

    pub(crate) fn expression(self) -> Built<Formula> {
        let error = || Diagnostic::error(&self.formula.place, "expected an expression, found a predicate");
        match self.formula.shape {
            Shape::Op(Op::Top) => Err(error().with_signs_for(&self.formula.place, "the Boolean value is `TRUE`")),
            Shape::Op(Op::Bottom) => Err(error().with_signs_for(&self.formula.place, "the Boolean value is `FALSE`")),
            _ if self.formula.is_predicate() => Err(error().with_mend("`bool(…)` gives a predicate's Boolean value")),
            _ => Ok(self.formula),
        }
    }
}

impl Builder<'_> {
    pub(crate) fn place(self, span: Range<usize>) -> Place {
        self.0.place(span)
    }

    pub(crate) fn node(self, shape: Shape, operands: Vec<Formula>, span: Range<usize>) -> Built {
        Ok(Operand { formula: Formula::new(shape, operands, self.place(span.clone()))?, span })
    }

    pub(crate) fn number(self, span: Range<usize>) -> Built<Shape> {
        let place = self.place(span);
        let digits = Some(place.text().as_bytes()).filter(|digits| digits.len() <= MAX_DIGITS);
        let value = digits.and_then(|digits| BigInt::parse_bytes(digits, 10)).map(Shape::Integer);
        value.ok_or_else(|| Diagnostic::error(&place, format!("this number has more than {MAX_DIGITS} digits")))
    }

    pub(crate) fn apply(self, op: Op, operands: Vec<Operand>, span: Range<usize>) -> Built {
        let logical = matches!(op, Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::Bool);
        let operands = operands.into_iter().map(if logical { Operand::predicate } else { Operand::expression });
        self.node(Shape::Op(op), operands.collect::<Built<_>>()?, span)
    }

    /// As in Rodin, a minus that touches a numeral is part of it.
    pub(crate) fn negate(self, minus: Range<usize>, operand: Operand) -> Built {
        let span = minus.start..operand.span.end;
        match &operand.formula.shape {
            Shape::Integer(value) if operand.formula.place.span().start == minus.end && *value >= BigInt::ZERO => {
                self.node(Shape::Integer(-value), vec![], span)
            }
            _ => self.apply(Op::Negate, vec![operand], span),
        }
    }

    pub(crate) fn function(self, op: Op, operands: Vec<Operand>, span: Range<usize>) -> Built {
        if op == Op::Partition || operands.len() == 1 {
            return self.apply(op, operands, span);
        }
        let error = Diagnostic::error(&self.place(span), format!("{} takes one operand", describe(op)));
        Err(if matches!(op, Op::Min | Op::Max) { error.with_mend("put the values in braces") } else { error })
    }

    pub(crate) fn call(self, function: Operand, mut arguments: Vec<Operand>, span: Range<usize>) -> Built {
        if let Some(head) = identifier(&function.formula).filter(|_| arguments.len() > 1) {
            let sort = |(position, operand): (usize, Operand)| match (position, head.name.as_str()) {
                (1, CONDITIONAL) => Ok(operand.formula),
                _ => operand.expression(),
            };
            let operands = [function].into_iter().chain(arguments).enumerate().map(sort);
            return self.node(Shape::Call, operands.collect::<Built<_>>()?, span);
        }
        if let [first, .., last] = &arguments[..] {
            let place = self.place(first.span.start..last.span.end);
            return Err(
                Diagnostic::error(&place, "a function takes one argument").with_mend("join the arguments with `↦`")
            );
        }
        arguments.insert(0, function);
        self.apply(Op::Apply, arguments, span)
    }

    pub(crate) fn word(self, Word { name, role }: Word, at: Range<usize>, [left, right]: [Operand; 2]) -> Built {
        let (span, head) = (left.span.start..right.span.end, self.node(Shape::Identifier(name), vec![], at)?.formula);
        let (left, right) = (left.expression()?, right.expression()?);
        match role {
            Role::Unknown => self.node(Shape::Words { is_predicate: false }, vec![left, right], span),
            Role::Operator { .. } => self.node(Shape::Call, vec![head, left, right], span),
            Role::Predicate => self.node(Shape::Holds, vec![head, left, right], span),
        }
    }

    pub(crate) fn typed(self, value: Operand, ty: Operand) -> Built {
        let span = value.span.start..ty.span.end;
        self.node(Shape::Typed, vec![value.expression()?, ty.expression()?], span)
    }

    /// A binder that lists its variables. The operands are its predicate and, unless it is a quantifier, its value.
    pub(crate) fn explicit(
        self,
        binder: Binder,
        list: Vec<Operand>,
        operands: Vec<Operand>,
        span: Range<usize>,
    ) -> Built {
        let variables = list.iter().map(|variable| declaration(&variable.formula)).collect::<Built<_>>()?;
        self.binder(binder, variables, operands, span)
    }

    /// `{E ∣ P}` binds every identifier of `E`.
    pub(crate) fn implicit(self, binder: Binder, value: Operand, condition: Operand, span: Range<usize>) -> Built {
        let variables: Vec<_> = value.formula.bindable_identifiers().into_iter().map(|name| (name, None)).collect();
        if variables.is_empty() {
            return Err(Diagnostic::error(&value.formula.place, "this expression has no identifier to bind")
                .with_mend("list the variables, as in `{x · P ∣ E}`"));
        }
        Ok(self.binder(binder, variables, vec![condition, value], span)?.bound_by(Binding::Implicit))
    }

    pub(crate) fn lambda(self, pattern: Operand, condition: Operand, value: Operand, span: Range<usize>) -> Built {
        let (mut variables, mut pending) = (Vec::new(), vec![&pattern.formula]);
        while let Some(part) = pending.pop() {
            match part.shape {
                Shape::Op(Op::Pair) => pending.extend(part.operands.iter().rev()),
                _ => variables.push(declaration(part)?),
            }
        }
        let maplet = self.apply(Op::Pair, vec![pattern, value], span.clone())?;
        Ok(self.binder(Binder::Set, variables, vec![condition, maplet], span)?.bound_by(Binding::Pattern))
    }

    fn binder(self, binder: Binder, variables: Vec<Variable>, operands: Vec<Operand>, span: Range<usize>) -> Built {
        distinct(variables.iter().map(|(variable, _)| variable), "bound")?;
        let sorts = [Operand::predicate, Operand::expression];
        let operands = operands.into_iter().zip(sorts).map(|(operand, sort)| sort(operand)).collect::<Built<_>>()?;
        self.node(Shape::Binder(binder, variables), operands, span)
    }

    pub(crate) fn becomes_equal(self, left: Vec<Operand>, right: Vec<Operand>) -> Built<Assignment> {
        let mut values = right.into_iter().map(Operand::expression).collect::<Built<Vec<_>>>()?;
        if left.len() != values.len() {
            let place = left[0].formula.place.to(&values[values.len() - 1].place);
            let message = format!("`≔` has {} on its left and {} on its right", left.len(), values.len());
            return Err(Diagnostic::error(&place, message).with_mend("give each variable one value"));
        }
        match &left[..] {
            [Operand { formula: Formula { shape: Shape::Op(Op::Apply), operands, .. }, .. }] => {
                let (function, argument) = (assigned(&operands[0])?, operands[1].clone());
                Ok(Assignment::Update { function, argument, value: values.remove(0) })
            }
            [Operand { formula: Formula { shape: Shape::Call, place, .. }, .. }] => {
                Err(Diagnostic::error(place, "a function takes one argument").with_mend("join the arguments with `↦`"))
            }
            _ => Ok(Assignment::Equal { variables: all_assigned(&left)?, values }),
        }
    }

    pub(crate) fn becomes_member(self, left: Vec<Operand>, set: Operand) -> Built<Assignment> {
        if let Some(second) = left.get(1) {
            return Err(Diagnostic::error(&second.formula.place, "`:∈` assigns only one variable")
                .with_mend("write `x, y :∣ x' ↦ y' ∈ S`"));
        }
        Ok(Assignment::Member { variable: assigned(&left[0].formula)?, set: set.expression()? })
    }

    pub(crate) fn becomes_such_that(self, left: Vec<Operand>, predicate: Operand) -> Built<Assignment> {
        Ok(Assignment::SuchThat { variables: all_assigned(&left)?, predicate: predicate.predicate()? })
    }
}

pub(crate) type Variable = (Identifier, Option<Formula>);

pub(crate) fn identifier(formula: &Formula) -> Option<Identifier> {
    match formula.shape {
        Shape::Identifier(name) => Some(Identifier { name, place: formula.place.clone() }),
        _ => None,
    }
}

pub(crate) fn declaration(formula: &Formula) -> Built<Variable> {
    let (name, ty) = match (&formula.shape, &formula.operands[..]) {
        (Shape::Typed, [name, ty]) => (name, Some(ty.clone())),
        _ => (formula, None),
    };
    Ok((identifier(name).ok_or_else(|| Diagnostic::error(&name.place, "expected an identifier to bind"))?, ty))
}

fn assigned(formula: &Formula) -> Built<Identifier> {
    identifier(formula).filter(|variable| !variable.name.as_str().ends_with('\'')).ok_or_else(|| {
        Diagnostic::error(&formula.place, "expected a variable to assign")
            .with_note("an action is `x, y ≔ E, F`, `f(x) ≔ E`, `x :∈ S` or `x, y :∣ P`")
    })
}

fn all_assigned(left: &[Operand]) -> Built<Vec<Identifier>> {
    let variables = left.iter().map(|operand| assigned(&operand.formula)).collect::<Built<Vec<_>>>()?;
    distinct(variables.iter(), "assigned")?;
    Ok(variables)
}

pub(crate) fn distinct<'a>(mut identifiers: impl Iterator<Item = &'a Identifier>, verb: &str) -> Built<()> {
    let mut seen = FxHashSet::default();
    match identifiers.find(|identifier| !seen.insert(identifier.name)) {
        Some(again) => Err(Diagnostic::error(&again.place, format!("`{}` is {verb} twice", again.name))),
        None => Ok(()),
    }
}

/// For an expression that stands where a predicate is due.
pub(crate) fn as_boolean(error: Diagnostic) -> Diagnostic {
    let (place, test) = (error.place.clone(), format!("{} = TRUE", error.place.text()));
    error.with_mend(format!("if it is a Boolean, write `{test}`")).with_fix(&place, test)
}
