//! Applying functions: listed ones, `λ`, recursion, and those of datatypes.

use std::sync::Arc;

use maquette_kernel::build::{components, maps, op, sides};
use maquette_kernel::{Binder, Head, Op, Part, Term};

use super::code::{Expression, Frame, Outcome, Stop};
use super::compiler::Compiler;
use super::expressions::unknown;
use super::plan::{Flow, Mode};
use super::terms::{identifier, matched, replaced};
use crate::words::{Shape, Word};

/// The value of one constructor's case, with the slots for its fields and then for their own values.
type Case = (Vec<usize>, Expression);

impl Compiler {
    pub(super) fn application(&mut self, function: &Term, argument: &Term) -> Expression {
        if let Head::Data(_, part) = function.head() {
            return self.of_datatype(*part, function, argument).unwrap_or_else(unknown);
        }
        if let Some(code) = self.recursion(function, argument) {
            return code;
        }
        if let Some((arguments, body)) = self.lambda(function, argument) {
            return self.with_arguments(arguments, &body);
        }
        let one = &Term::integer(1);
        match function.op() {
            Some(Op::Successor) => self.value(&op(Op::Add, [argument, one])),
            Some(Op::Predecessor) => self.value(&op(Op::Subtract, [argument, one])),
            Some(Op::Identity) => self.value(argument),
            Some(Op::Projection1) => self.value(&sides(argument).0),
            Some(Op::Projection2) => self.value(&sides(argument).1),
            _ if self.is_finite(function) => {
                let (shape, function, argument) = (self.shape_of(function), self.value(function), self.value(argument));
                Expression::of(move |frame| {
                    let (function, argument) = (function.run(frame)?, argument.run(frame)?);
                    frame.heap.apply((&shape, function), argument).ok_or(Stop::Undefined)
                })
            }
            _ => self.some_image(function, argument),
        }
    }

    /// For a `λ`, each of its variables with its part of the argument, and its body.
    pub(super) fn lambda(&mut self, function: &Term, argument: &Term) -> Option<(Vec<(Term, Term)>, Term)> {
        let (Head::Binder(Binder::Set, _), [_, maplet]) = (function.head(), function.operands()) else { return None };
        maplet.op().filter(|op| *op == Op::Pair)?;
        let (variables, operands) = self.open(function);
        let (pattern, body) = sides(&operands[1]);
        Some((matched(&pattern, argument, &variables)?, body))
    }

    /// An argument is evaluated once, unless it is a set that may be infinite.
    fn with_arguments(&mut self, arguments: Vec<(Term, Term)>, body: &Term) -> Expression {
        let (listed, lazy): (Vec<_>, Vec<_>) = arguments.into_iter().partition(|(_, value)| self.is_finite(value));
        let assignment = |(variable, value): &(Term, Term)| Some((self.slot(identifier(variable)?), self.value(value)));
        let assignments = Vec::from_iter(listed.iter().filter_map(assignment));
        let body = self.value(&replaced(body, &lazy));
        Expression::of(move |frame| {
            for (slot, value) in &assignments {
                frame.slots[*slot] = value.run(frame)?;
            }
            body.run(frame)
        })
    }

    fn some_image(&mut self, function: &Term, argument: &Term) -> Expression {
        let Some((source, target)) = function.ty().and_then(|ty| ty.ends()) else { return unknown() };
        let (source, target) = (self.fresh(source), self.fresh(target));
        let (slots, argument) = ([source, target].map(|it| self.slot(it)), self.value(argument));
        let plan = self.plan(&[target], &[maps(function, &source.term(), &target.term())], Mode::Decide).keeping();
        Expression::of(move |frame| {
            frame.slots[slots[0]] = argument.run(frame)?;
            match frame.apart(|frame| plan.run(frame, &mut |_| Ok(Flow::Stop))) {
                (Ok(Flow::Stop), _) => Ok(frame.slots[slots[1]]),
                (flow, is_cut) => flow.and(Err(if is_cut { Stop::Unknown } else { Stop::Undefined })),
            }
        })
    }

    /// A theory defines recursion on a number as the least graph that is closed under a step. No formula can give a
    /// bound variable the name that this graph has.
    fn recursion(&mut self, function: &Term, argument: &Term) -> Option<Expression> {
        let family = function.operands().first().filter(|_| function.op() == Some(Op::IntersectionOf))?;
        family.declarations().first().filter(|graph| graph.name.as_str() == "#g")?;
        let image = |membership: &Term| Some(sides(membership.operands().first()?).1);
        let closed = self.open(family).1.swap_remove(0);
        let (base, (previous, step)) = (image(closed.operands().first()?)?, self.open(closed.operands().get(1)?));
        let next = image(step[0].operands().get(1)?)?;
        let (counter, value) = (self.slot(*previous.first()?), self.slot(*previous.get(1)?));
        let (turns, base, next) = (self.value(argument), self.value(&base), self.value(&next));
        Some(Expression::of(move |frame| {
            let turns = turns.run(frame)?;
            frame.spend(turns.try_into().or(Err(Stop::Undefined))?)?;
            (0..turns).try_fold(base.run(frame)?, |before, turn| {
                (frame.slots[counter], frame.slots[value]) = (turn, before);
                next.run(frame)
            })
        }))
    }

    /// A constructor with its fields, if it has any.
    pub(super) fn constructed(&mut self, term: &Term) -> Option<Expression> {
        let (constructor, fields) = term.construction()?;
        let (shape, fields) = (self.shape_of(term), Vec::from_iter(fields.iter().map(|field| self.value(field))));
        Some(Expression::of(move |frame| {
            let fields = fields.iter().map(|field| field.run(frame)).collect::<Outcome<Vec<_>>>()?;
            Ok(frame.heap.construct(&shape, constructor, &fields))
        }))
    }

    fn of_datatype(&mut self, part: Part, function: &Term, argument: &Term) -> Option<Expression> {
        match part {
            Part::Constructor(_) => self.constructed(&op(Op::Apply, [function, argument])),
            Part::Fold => self.by_cases(argument),
            _ => {
                let (shape, value) = (self.shape_of(argument), self.value(argument));
                Some(Expression::of(move |frame| {
                    let value = value.run(frame)?;
                    match (part, frame.heap.constructor(&shape, value)) {
                        (Part::Field(wanted, position), found) if wanted == found => {
                            Ok(frame.heap.field(value, position))
                        }
                        (Part::Field(..), _) => Err(Stop::Undefined),
                        (_, found) => Ok(found as Word),
                    }
                }))
            }
        }
    }

    fn by_cases(&mut self, argument: &Term) -> Option<Expression> {
        let (steps, folded) = sides(argument);
        let (shape, constructors) = (self.shape_of(&folded), folded.ty()?.fields());
        let case = |(step, fields): (Term, &Vec<_>)| -> Option<Case> {
            if fields.is_empty() {
                return Some((Vec::new(), self.value(&step)));
            }
            let (variables, operands) = self.open(&step);
            Some((variables.iter().map(|&it| self.slot(it)).collect(), self.value(&sides(operands.get(1)?).1)))
        };
        let cases: Arc<[Case]> =
            components(&steps, constructors.len()).into_iter().zip(&constructors).map(case).collect::<Option<_>>()?;
        let folded = self.value(&folded);
        Some(Expression::of(move |frame| folded.run(frame).and_then(|value| fold(&shape, &cases, value, frame))))
    }
}

fn fold(shape: &Shape, cases: &[Case], value: Word, frame: &mut Frame) -> Outcome<Word> {
    frame.spend(1)?;
    let constructor = frame.heap.constructor(shape, value);
    let mut arguments = Vec::from_iter((0..shape.fields(constructor).count()).map(|at| frame.heap.field(value, at)));
    for (at, _) in shape.fields(constructor).enumerate().filter(|(_, field)| field.ty == shape.ty) {
        arguments.push(fold(shape, cases, arguments[at], frame)?);
    }
    let (slots, body) = &cases[constructor];
    slots.iter().zip(arguments).for_each(|(&slot, argument)| frame.slots[slot] = argument);
    body.run(frame)
}
