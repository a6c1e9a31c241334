//! Where a formula has a value. It is read from left to right, but an `∃` that has a witness needs nothing more.
//!
//! What is assumed is left out of the condition, since testing it again in every state would be most of the work.

use maquette_kernel::build::{and, at_most, empty, implies, less, member, not, op, or};
use maquette_kernel::{Binder, Head, Name, Op, Term, Type};
use maquette_pog::model::Identifier;
use maquette_syntax::{Call, defined_name};

use crate::compile::terms::{Arrow, bound, conjuncts, opened};

/// What is true where a formula is read.
#[derive(Clone, Default)]
pub(super) struct Assumed {
    facts: Vec<Term>,
    depth: usize,
}

impl Assumed {
    pub fn add(&mut self, predicate: &Term) {
        self.add_as(predicate, true);
    }

    fn add_as(&mut self, predicate: &Term, truth: bool) {
        let is_of_use = |fact: &Term| matches!(fact.op(), Some(Op::In | Op::Subset | Op::NotEqual | Op::Finite));
        self.facts.extend(conjuncts(predicate, truth).into_iter().filter(is_of_use));
    }

    /// `None` if the formula surely has a value.
    pub fn condition(&mut self, formula: &Term) -> Option<Term> {
        let operands = formula.operands();
        match formula.head() {
            _ if defined_name(formula).is_some() => None,
            Head::Op(Op::And | Op::Implies) => self.in_turn(operands, true),
            Head::Op(Op::Or) => self.in_turn(operands, false),
            Head::Op(operator) => {
                let inner = Vec::from_iter(operands.iter().filter_map(|operand| self.condition(operand)));
                let own = match Call::of(formula) {
                    Some(call) => call.condition().map_or_else(|_| Vec::new(), |it| conjuncts(&it, true)),
                    None => self.domain(*operator, operands),
                };
                all(inner.into_iter().chain(own.into_iter().filter(|it| !self.facts.contains(it))))
            }
            Head::Binder(binder, declared) => {
                let named = |(position, ty)| Identifier { name: Name::new(&format!("#{}.{position}", self.depth)), ty };
                let variables = Vec::from_iter(declared.iter().map(|it| it.ty).enumerate().map(named));
                let operands = opened(formula, &Vec::from_iter(variables.iter().map(|it| it.term())));
                self.depth += 1;
                let inner = self.in_turn(&operands, true);
                self.depth -= 1;
                let some = |body: Term| bound(Binder::Exists, &variables, &[body]);
                let everywhere = inner.clone().map(|inner| bound(Binder::ForAll, &variables, &[inner]));
                match binder {
                    Binder::Exists => Some(or([some(and([inner?, operands[0].clone()])), everywhere?])),
                    Binder::Intersection => all(everywhere.into_iter().chain([some(operands[0].clone())])),
                    _ => everywhere,
                }
            }
            _ => None,
        }
    }

    /// Each part is read only if those before it have this truth.
    fn in_turn(&mut self, parts: &[Term], truth: bool) -> Option<Term> {
        let (first, rest) = parts.split_first()?;
        let (own, assumed) = (self.condition(first), self.facts.len());
        if rest.is_empty() {
            return own;
        }
        self.add_as(first, truth);
        let later = self.in_turn(rest, truth);
        self.facts.truncate(assumed);
        all(own.into_iter().chain(later.map(|later| implies(&if truth { first.clone() } else { not(first) }, &later))))
    }

    fn domain(&self, operator: Op, operands: &[Term]) -> Vec<Term> {
        use Op::*;
        let zero = &Term::integer(0);
        match (operator, operands) {
            (Divide, [_, b]) => vec![op(NotEqual, [b, zero])],
            (Modulo, [a, b]) => vec![at_most(zero, a), less(zero, b)],
            (Exponent, [a, b]) => vec![at_most(zero, a), at_most(zero, b)],
            (Card, [set]) => vec![op(Finite, [set])],
            // Of an infinite set, they cannot be evaluated at all.
            (Min | Max | IntersectionOf, [set]) => {
                Vec::from_iter(set.ty().and_then(Type::element).map(|element| op(NotEqual, [set, &empty(element)])))
            }
            (Apply, [function, _])
                if matches!(function.op(), Some(Successor | Predecessor | Identity | Projection1 | Projection2)) =>
            {
                Vec::new()
            }
            (Apply, [function, argument]) => self.applicable(function, argument),
            _ => Vec::new(),
        }
    }

    fn applicable(&self, function: &Term, argument: &Term) -> Vec<Term> {
        let Some((source, target)) = function.ty().and_then(Type::ends) else { return Vec::new() };
        let arrows =
            Vec::from_iter(self.sets_with(function).into_iter().filter_map(|set| Some((Arrow::of(&set)?, set))));
        let is_inside =
            arrows.iter().any(|(arrow, set)| arrow.is_total && self.is_member(argument, &set.operands()[0]));
        let is_function = arrows.iter().any(|(arrow, _)| arrow.is_functional);
        let functions = || op(Op::PartialFunctions, [&Term::universe(source), &Term::universe(target)]);
        let inside = (!is_inside).then(|| member(argument, &op(Op::Domain, [function])));
        inside.into_iter().chain((!is_function).then(|| member(function, &functions()))).collect()
    }

    fn is_member(&self, element: &Term, set: &Term) -> bool {
        match (element.op(), element.operands(), set.op(), set.operands()) {
            _ if set.is_universe() || self.sets_with(element).contains(set) => true,
            (Some(Op::Pair), [a, b], Some(Op::Product), [left, right]) => {
                self.is_member(a, left) && self.is_member(b, right)
            }
            _ => false,
        }
    }

    /// Sets in which the element is known to be, if it has a value.
    fn sets_with(&self, element: &Term) -> Vec<Term> {
        let stated = self.facts.iter().filter(|fact| fact.op() == Some(Op::In) && fact.operands()[0] == *element);
        let mut sets = Vec::from_iter(stated.map(|fact| fact.operands()[1].clone()));
        if let (Some(Op::Apply), [function, _]) = (element.op(), element.operands()) {
            let arrows = self.sets_with(function).into_iter().filter(|set| Arrow::of(set).is_some());
            sets.extend(arrows.map(|arrow| arrow.operands()[1].clone()));
        }
        sets
    }
}

fn all(parts: impl IntoIterator<Item = Term>) -> Option<Term> {
    let mut distinct = Vec::new();
    for part in parts {
        if !distinct.contains(&part) {
            distinct.push(part);
        }
    }
    (!distinct.is_empty()).then(|| and(distinct))
}
