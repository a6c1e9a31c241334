//! Connectives, comparisons and quantifiers. An operand that is unknown matters only if the others do not decide.

use maquette_kernel::build::{and, empty, equal, not, op, sides, subset};
use maquette_kernel::{Binder, Head, Op, Term};

use super::code::{Expression, Stop, Test};
use super::compiler::Compiler;
use super::definitions::is_infinite;
use super::plan::{Flow, Mode};
use super::terms::conjuncts;
use crate::words::Word;

impl Compiler {
    /// Code for the predicate, even if it is closed.
    pub(super) fn unfolded_truth(&mut self, term: &Term) -> Test {
        use Op::*;
        let Some(operator) = term.op() else {
            let is_existential = matches!(term.head(), Head::Binder(Binder::Exists, _));
            let test = self.can_be(term, is_existential);
            return if is_existential { test } else { test.negated() };
        };
        match (operator, term.operands()) {
            (Top | Bottom, _) => Test::Constant(operator == Top),
            (Not, [p]) => self.truth(p).negated(),
            (And, parts) => junction(parts.iter().map(|part| self.truth(part)).collect(), false),
            (Or, parts) => junction(parts.iter().map(|part| self.truth(part)).collect(), true),
            (Implies, [p, q]) => junction(vec![self.truth(p).negated(), self.truth(q)], true),
            (Iff, [p, q]) => {
                let (p, q) = (self.truth(p), self.truth(q));
                Test::of(move |frame| Ok(p.run(frame)? == q.run(frame)?))
            }
            (Equal | NotEqual, [a, b]) => self.equality(a, b, operator == Equal),
            (Less, [a, b]) | (Greater, [b, a]) => self.comparison(a, b, |a, b| a < b),
            (LessEqual, [a, b]) | (GreaterEqual, [b, a]) => self.comparison(a, b, |a, b| a <= b),
            (In, [element, set]) => self.membership(element, set),
            (Subset, [a, b]) => self.inclusion(a, b),
            (StrictSubset, [a, b]) => self.truth(&and([subset(a, b), not(&subset(b, a))])),
            (Finite, [set]) if self.is_finite(set) || is_infinite(set) => Test::Constant(!is_infinite(set)),
            (Finite, [set]) => {
                let set = self.value(set);
                Test::of(move |frame| set.run(frame).map(|_| true))
            }
            (Partition, [whole, parts @ ..]) => self.partition(whole, parts),
            (_, [a, b]) => operator.denies().map_or_else(undecided, |denied| self.truth(&op(denied, [a, b])).negated()),
            _ => undecided(),
        }
    }

    /// Whether some values give the body of a quantifier this truth.
    fn can_be(&mut self, quantifier: &Term, wanted: bool) -> Test {
        let (variables, operands) = self.open(quantifier);
        let plan = self.plan(&variables, &conjuncts(&operands[0], wanted), Mode::Decide);
        Test::of(move |frame| match frame.apart(|frame| plan.run(frame, &mut |_| Ok(Flow::Stop))) {
            (Ok(Flow::Go), true) => Err(Stop::Unknown),
            (flow, _) => Ok(flow? == Flow::Stop),
        })
    }

    fn comparison(&mut self, a: &Term, b: &Term, holds: impl Fn(Word, Word) -> bool + Send + Sync + 'static) -> Test {
        let (a, b) = (self.value(a), self.value(b));
        Test::of(move |frame| Ok(holds(a.run(frame)?, b.run(frame)?)))
    }

    fn equality(&mut self, a: &Term, b: &Term, wanted: bool) -> Test {
        let (shape, are_finite) = (self.shape_of(a), (self.is_finite(a), self.is_finite(b)));
        let by_parts = match (a.op(), b.op()) {
            (Some(Op::Pair), _) | (_, Some(Op::Pair)) if a.op() == b.op() || are_finite != (true, true) => {
                let (a, b) = (sides(a), sides(b));
                Some(and([equal(&a.0, &b.0), equal(&a.1, &b.1)]))
            }
            _ if are_finite != (true, true) => Some(and([subset(a, b), subset(b, a)])),
            _ => None,
        };
        if let Some(predicate) = by_parts {
            return self.truth(&if wanted { predicate } else { not(&predicate) });
        }
        match (self.value(a), self.value(b)) {
            (Expression::Slot(slot), Expression::Constant(word))
            | (Expression::Constant(word), Expression::Slot(slot))
                if shape.is_word =>
            {
                Test::Holds(slot, word, wanted)
            }
            (a, b) => Test::of(move |frame| {
                let (a, b) = (a.run(frame)?, b.run(frame)?);
                Ok(frame.heap.equal(&shape, a, b) == wanted)
            }),
        }
    }

    fn partition(&mut self, whole: &Term, parts: &[Term]) -> Test {
        let shape = self.shape_of(whole);
        if !parts.iter().chain([whole]).all(|set| self.is_finite(set)) {
            let nothing = empty(shape.element().ty);
            let all = parts.iter().fold(nothing.clone(), |all, part| op(Op::Union, [&all, part]));
            let pairs = parts.iter().enumerate().flat_map(|(at, a)| parts[..at].iter().map(move |b| [a, b]));
            let apart = pairs.map(|pair| subset(&op(Op::Intersection, pair), &nothing));
            return self.truth(&and(apart.chain([equal(whole, &all)])));
        }
        let (whole, parts) = (self.value(whole), Vec::from_iter(parts.iter().map(|part| self.value(part))));
        Test::of(move |frame| {
            let (whole, mut count) = (whole.run(frame)?, 0);
            let all = frame.collect(&shape, |frame| {
                parts.iter().try_for_each(|part| {
                    let part = part.listed(&shape, frame)?;
                    count += frame.heap.size(&shape, part);
                    frame.heap.add_all(&shape, part);
                    Ok(())
                })
            })?;
            Ok(count == frame.heap.size(&shape, whole) && frame.heap.equal(&shape, all, whole))
        })
    }
}

fn undecided() -> Test {
    Test::of(|_| Err(Stop::Unknown))
}

/// `decisive` as soon as one part is.
fn junction(mut parts: Vec<Test>, decisive: bool) -> Test {
    if parts.iter().any(|part| matches!(part, Test::Constant(truth) if *truth == decisive)) {
        return Test::Constant(decisive);
    }
    parts.retain(|part| !matches!(part, Test::Constant(_)));
    if parts.len() <= 1 {
        return parts.pop().unwrap_or(Test::Constant(!decisive));
    }
    Test::of(move |frame| {
        let mut otherwise = Ok(!decisive);
        for part in &parts {
            match part.run(frame) {
                Ok(truth) if truth == decisive => return Ok(decisive),
                Ok(_) => {}
                Err(Stop::Unknown) => otherwise = Err(Stop::Unknown),
                Err(stop) => return otherwise.and(Err(stop)),
            }
        }
        otherwise
    })
}
