//! Numbers, pairs and truth values.

use maquette_kernel::{Head, Op, Term};

use super::code::{Expression, Outcome, Stop};
use super::compiler::Compiler;
use super::terms::identifier;
use crate::words::Word;

impl Compiler {
    /// Code for the expression, even if it is closed.
    pub(super) fn unfolded_value(&mut self, term: &Term) -> Expression {
        let Some(op) = term.op() else {
            return match (term.head(), identifier(term)) {
                (_, Some(variable)) => self.variable(variable),
                (Head::Integer(number), _) => number.try_into().map_or_else(|_| unknown(), Expression::Constant),
                (Head::Binder(binder, _), _) => self.comprehension(*binder, term),
                _ => self.constructed(term).unwrap_or_else(unknown),
            };
        };
        match (op, term.operands()) {
            (Op::True | Op::False, _) => Expression::Constant((op == Op::True).into()),
            (Op::Bool, [predicate]) => {
                let test = self.truth(predicate);
                Expression::of(move |frame| test.run(frame).map(Word::from))
            }
            (Op::Negate, [a]) => self.arithmetic(&Term::integer(0), a, |a, b| fitting(a.checked_sub(b))),
            (Op::Add, [a, b]) => self.arithmetic(a, b, |a, b| fitting(a.checked_add(b))),
            (Op::Subtract, [a, b]) => self.arithmetic(a, b, |a, b| fitting(a.checked_sub(b))),
            (Op::Multiply, [a, b]) => self.arithmetic(a, b, |a, b| fitting(a.checked_mul(b))),
            (Op::Divide, [a, b]) => {
                self.arithmetic(a, b, |a, b| require(b != 0).and_then(|()| fitting(a.checked_div(b))))
            }
            (Op::Modulo, [a, b]) => self.arithmetic(a, b, |a, b| require(a >= 0 && b > 0).map(|()| a % b)),
            (Op::Exponent, [a, b]) => self.arithmetic(a, b, |a, b| {
                require(a >= 0 && b >= 0).and_then(|()| fitting(a.checked_pow(b.try_into().unwrap_or(u32::MAX))))
            }),
            (Op::Card, [set]) => self.cardinality(set),
            (Op::Min | Op::Max, [set]) => self.extreme(op, set),
            (Op::Pair, [left, right]) => {
                let (shape, left, right) = (self.shape_of(term), self.value(left), self.value(right));
                Expression::of(move |frame| {
                    let (left, right) = (left.run(frame)?, right.run(frame)?);
                    Ok(frame.heap.pair(&shape, left, right))
                })
            }
            (Op::First | Op::Second, [pair]) => {
                let (shape, pair) = (self.shape_of(pair), self.value(pair));
                Expression::of(move |frame| {
                    let sides = pair.run(frame).map(|pair| frame.heap.sides(&shape, pair))?;
                    Ok(if op == Op::First { sides.0 } else { sides.1 })
                })
            }
            (Op::Apply, [function, argument]) => self.application(function, argument),
            _ => self.set(op, term),
        }
    }

    fn arithmetic(
        &mut self,
        a: &Term,
        b: &Term,
        operation: impl Fn(Word, Word) -> Outcome<Word> + Send + Sync + 'static,
    ) -> Expression {
        let (a, b) = (self.value(a), self.value(b));
        Expression::of(move |frame| operation(a.run(frame)?, b.run(frame)?))
    }

    pub(super) fn cardinality(&mut self, set: &Term) -> Expression {
        match (set.op(), set.operands()) {
            (Some(Op::Interval), [low, high]) => self.arithmetic(low, high, |low, high| {
                fitting(high.checked_sub(low).and_then(|gap| gap.checked_add(1))).map(|count| count.max(0))
            }),
            (Some(Op::Product), [a, b]) if self.is_finite(a) && self.is_finite(b) => {
                let (a, b) = (self.cardinality(a), self.cardinality(b));
                Expression::of(move |frame| fitting(a.run(frame)?.checked_mul(b.run(frame)?)))
            }
            _ => {
                let (shape, set) = (self.shape_of(set), self.value(set));
                Expression::of(move |frame| set.run(frame).map(|set| frame.heap.size(&shape, set) as Word))
            }
        }
    }

    fn extreme(&mut self, op: Op, set: &Term) -> Expression {
        let pick = move |low, high| if op == Op::Min { low } else { high };
        match (set.op(), set.operands()) {
            (Some(Op::Interval), [low, high]) => {
                self.arithmetic(low, high, move |low, high| require(low <= high).map(|()| pick(low, high)))
            }
            (Some(of @ (Op::Naturals | Op::Positives)), _) if op == Op::Min => {
                Expression::Constant((of == Op::Positives).into())
            }
            _ => {
                let (shape, set) = (self.shape_of(set), self.value(set));
                Expression::of(move |frame| {
                    let set = set.run(frame)?;
                    let mut members = frame.heap.iter(&shape, set);
                    if op == Op::Min { members.next() } else { members.last() }.ok_or(Stop::Undefined)
                })
            }
        }
    }
}

pub(super) fn unknown() -> Expression {
    Expression::of(|_| Err(Stop::Unknown))
}

fn fitting(number: Option<Word>) -> Outcome<Word> {
    number.ok_or(Stop::Unknown)
}

fn require(is_defined: bool) -> Outcome<()> {
    if is_defined { Ok(()) } else { Err(Stop::Undefined) }
}
