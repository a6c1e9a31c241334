//! The values of expressions, by cases. Where no case holds, the value is undefined or unknown.

use maquette_kernel::{Binder, Head, Op, Term};
use num_traits::{Signed, Zero};

use super::formula::{FALSE, Formula};
use super::linear::Linear;
use super::{Case, Decision, Scope, Symbol};
use crate::value::Value;

impl Decision<'_> {
    /// That the expression has a value for which the body holds.
    pub(super) fn of_value(
        &mut self,
        term: &Term,
        scope: &Scope,
        mut body: impl FnMut(&mut Self, &Symbol) -> Formula,
    ) -> Formula {
        Formula::any(self.value(term, scope).iter().map(|case| {
            let holds = body(self, &case.content);
            self.close(case, true, holds)
        }))
    }

    pub(super) fn values(&mut self, terms: &[Term], scope: &Scope) -> Vec<Case<Vec<Symbol>>> {
        let mut cases = vec![Case::always(Vec::new())];
        for term in terms {
            let options = self.value(term, scope);
            if self.spend(cases.len() * options.len()).is_none() {
                return Vec::new();
            }
            let longer = |case: &Case<Vec<Symbol>>, option: &Case| {
                case.and(option.with(case.content.iter().chain([&option.content]).cloned().collect()))
            };
            let joined = cases.iter().flat_map(|case| options.iter().map(move |option| longer(case, option)));
            cases = joined.filter(|case| case.condition != FALSE).collect();
        }
        cases
    }

    pub(super) fn value(&mut self, term: &Term, scope: &Scope) -> Vec<Case> {
        let is_built = match term.head() {
            Head::Op(op) => !matches!(op, Op::Apply | Op::First | Op::Second),
            head => matches!(head, Head::Binder(..)),
        };
        let as_set = || vec![Case::always(Symbol::Set(term.clone(), scope.clone()))];
        match self.listed(term, scope) {
            // A long listing says less than the term does.
            Some(Value::Set(members)) if is_built && members.len() > 16 => as_set(),
            Some(value) => vec![Case::always(Symbol::of(&value))],
            None if is_built && term.ty().is_some_and(|ty| ty.element().is_some()) => as_set(),
            None => self.value_by_form(term, scope).unwrap_or_default(),
        }
    }

    fn value_by_form(&mut self, term: &Term, scope: &Scope) -> Option<Vec<Case>> {
        if let Head::Bound(index) = term.head() {
            return Some(vec![Case::always(scope.iter().rev().nth(*index as usize)?.clone())]);
        }
        let (op, operands) = match (term.op()?, term.operands()) {
            (Op::Bool, [p]) => {
                let case = |truth| Case::when(self.is(p, scope, truth), Symbol::of(&Value::Boolean(truth)));
                return Some([true, false].map(case).into());
            }
            (Op::Card, [set]) if set.op() == Some(Op::Interval) => (Op::Card, set.operands()),
            other => other,
        };
        let mut cases = Vec::new();
        for case in self.values(operands, scope) {
            let results = self.operation(op, &case.content).unwrap_or_default();
            cases.extend(results.into_iter().map(|result| case.and(result)));
        }
        Some(cases)
    }

    fn operation(&mut self, op: Op, operands: &[Symbol]) -> Option<Vec<Case>> {
        let zero = &Linear::default();
        let symbol = match (op, operands) {
            (Op::Pair, [a, b]) => Symbol::pair(a, b),
            (Op::First, [pair]) => pair.sides()?.0.clone(),
            (Op::Second, [pair]) => pair.sides()?.1.clone(),
            (Op::Negate, [a]) => Symbol::integer(zero - a.sum()?),
            (Op::Add, [a, b]) => Symbol::integer(a.sum()? + b.sum()?),
            (Op::Subtract, [a, b]) => Symbol::integer(a.sum()? - b.sum()?),
            (Op::Multiply, [a, b]) => Symbol::integer(match a.sum()?.as_number() {
                Some(factor) => b.sum()? * factor,
                None => a.sum()? * b.sum()?.as_number()?,
            }),
            (Op::Divide | Op::Modulo, [a, b]) => return Some(vec![self.division(op, a.sum()?, b.sum()?)?]),
            (Op::Card, [low, high]) => {
                let length = (high.sum()? - low.sum()?).plus(1);
                let empty = Case::when(Formula::at_most(&length, zero), Symbol::integer(zero.clone()));
                return Some(vec![empty, Case::when(Formula::at_most(zero, &length), Symbol::integer(length))]);
            }
            (Op::Min | Op::Max, [set]) => {
                let (variable, sum) = self.variable();
                let is_bound = self.holds_throughout(set, true, &mut |_, member| match (op, member.sum()) {
                    (Op::Min, Some(other)) => Formula::at_most(&sum, other),
                    (_, other) => other.map_or(FALSE, |other| Formula::at_most(other, &sum)),
                });
                let content = Symbol::integer(sum);
                let condition = Formula::all([self.has(set, &content, true), is_bound]);
                return Some(vec![Case { variables: vec![variable], condition, content }]);
            }
            (Op::Apply, [function, argument]) => return self.image(function, argument),
            _ => return None,
        };
        Some(vec![Case::always(symbol)])
    }

    /// The quotient is rounded toward zero, and `mod` is defined only for natural numbers.
    fn division(&mut self, op: Op, dividend: &Linear, divisor: &Linear) -> Option<Case> {
        let divisor =
            divisor.as_number().filter(|it| if op == Op::Divide { !it.is_zero() } else { it.is_positive() })?;
        let ((variable, quotient), zero) = (self.variable(), &Linear::default());
        let (remainder, most) = (dividend - &(&quotient * divisor), Linear::number(divisor.abs() - 1));
        let above = Formula::all([Formula::at_most(zero, dividend), Formula::between(zero, &remainder, &most)]);
        let below = Formula::all([Formula::at_most(dividend, zero), Formula::between(&-&most, &remainder, zero)]);
        let (condition, sum) =
            if op == Op::Divide { (Formula::any([above, below]), quotient) } else { (above, remainder) };
        Some(Case { variables: vec![variable], condition, content: Symbol::integer(sum) })
    }

    /// The one image of the argument, where it has exactly one.
    fn image(&mut self, function: &Symbol, argument: &Symbol) -> Option<Vec<Case>> {
        if let Symbol::Set(term, scope) = function {
            let set = |operand: &Term| Symbol::Set(operand.clone(), scope.clone());
            match (term.head(), term.operands()) {
                (Head::Op(Op::Override), [old, new]) => {
                    let is_kept = Case::when(self.reaches(&set(new), argument, false, false), ());
                    let kept = self.image(&set(old), argument)?.into_iter().map(|case| is_kept.and(case));
                    return Some(kept.chain(self.image(&set(new), argument)?).collect());
                }
                (Head::Binder(Binder::Set, declared), [condition, maplet]) if maplet.op() == Some(Op::Pair) => {
                    let mut inner = vec![None; declared.len()];
                    if spread(&maplet.operands()[0], argument, &mut inner)
                        && let Some(inner) = inner.into_iter().rev().collect::<Option<Vec<_>>>()
                    {
                        let inner = scope.iter().cloned().chain(inner).collect();
                        let is_defined = Case::when(self.is(condition, &inner, true), ());
                        let values = self.value(&maplet.operands()[1], &inner);
                        return Some(values.into_iter().map(|case| is_defined.and(case)).collect());
                    }
                }
                _ => {}
            }
        }
        let mut cases = Vec::new();
        for candidate in self.candidates(function)? {
            let (source, image) = candidate.content.sides()?;
            let is_image =
                Formula::all([self.equal(source, argument, true), self.has(function, &candidate.content, true)]);
            if is_image == FALSE {
                continue;
            }
            let is_only = self.holds_throughout(function, true, &mut |this, pair| {
                pair.sides()
                    .map_or(FALSE, |(a, b)| Formula::any([this.equal(a, source, false), this.equal(b, image, true)]))
            });
            cases.push(candidate.and(Case::when(Formula::all([is_image, is_only]), image.clone())));
        }
        Some(cases)
    }
}

/// Gives the parts of a symbol to a tuple of distinct variables, by index. False if the pattern is anything else.
fn spread(pattern: &Term, symbol: &Symbol, slots: &mut [Option<Symbol>]) -> bool {
    match (pattern.head(), pattern.operands(), symbol.sides()) {
        (Head::Op(Op::Pair), [a, b], Some((left, right))) => spread(a, left, slots) && spread(b, right, slots),
        (Head::Bound(index), ..) => {
            slots.get_mut(*index as usize).is_some_and(|slot| slot.replace(symbol.clone()).is_none())
        }
        _ => false,
    }
}
