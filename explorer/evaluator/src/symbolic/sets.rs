//! When something is certainly in a set, or certainly not.

use maquette_kernel::{Binder, Head, Op, Term};

use super::formula::{FALSE, Formula};
use super::linear::Linear;
use super::{Decision, Scope, Symbol};
use crate::membership::Demands;
use crate::value::Value;

/// A set with more members is better known by the term that builds it.
const MOST_TO_COMPARE: usize = 16;

impl Decision<'_> {
    pub(super) fn has(&mut self, set: &Symbol, member: &Symbol, wanted: bool) -> Formula {
        let answer = self.spend(1).and_then(|()| match set {
            Symbol::Known(Value::Set(members)) => Some(match member.value() {
                Some(value) => Formula::constant(members.contains(&value) == wanted),
                None => {
                    self.spend(members.len())?;
                    Formula::join(!wanted, members.iter().map(|it| self.equal(member, &Symbol::of(it), wanted)))
                }
            }),
            Symbol::Set(term, _) if term.is_universe() => Some(Formula::constant(wanted)),
            Symbol::Set(term, scope) => match self.listed(term, scope) {
                Some(Value::Set(members)) if members.len() <= MOST_TO_COMPARE => {
                    Some(self.has(&Symbol::Known(Value::Set(members)), member, wanted))
                }
                _ => self.has_by_form(term, scope, member, wanted),
            },
            _ => None,
        });
        answer.unwrap_or(FALSE)
    }

    fn has_by_form(&mut self, term: &Term, scope: &Scope, member: &Symbol, wanted: bool) -> Option<Formula> {
        let set = |operand: &Term| Symbol::Set(operand.clone(), scope.clone());
        let (left, right) = member.sides().unzip();
        // That the memberships all have the truths given, or that some does.
        let mut combine = |is_all: bool, parts: &[(&Term, &Symbol, bool)]| {
            let each = parts.iter().map(|(term, member, truth)| self.has(&set(term), member, *truth == wanted));
            Formula::join(is_all == wanted, each)
        };
        let op = match term.head() {
            Head::Binder(binder, _) => return Some(self.has_by_binder(*binder, term, scope, member, wanted)),
            Head::Op(op) if !matches!(op, Op::Apply | Op::First | Op::Second) => *op,
            _ => return Some(self.of_value(term, scope, |this, set| this.has(set, member, wanted))),
        };
        Some(match (op, term.operands()) {
            (Op::Empty, _) => Formula::constant(!wanted),
            (Op::Naturals, _) => Formula::at_most(&Linear::number(0), member.sum()?).is(wanted),
            (Op::Positives, _) => Formula::at_most(&Linear::number(1), member.sum()?).is(wanted),
            (Op::Successor, _) => Formula::equal(&left?.sum()?.plus(1), right?.sum()?).is(wanted),
            (Op::Predecessor, _) => Formula::equal(&left?.sum()?.plus(-1), right?.sum()?).is(wanted),
            (Op::Identity, _) => self.equal(left?, right?, wanted),
            (Op::Projection1, _) => self.equal(left?.sides()?.0, right?, wanted),
            (Op::Projection2, _) => self.equal(left?.sides()?.1, right?, wanted),
            (Op::Interval, ends) => {
                let (cases, sum) = (self.values(ends, scope), member.sum()?);
                Formula::any(cases.iter().filter_map(|case| {
                    let inside = Formula::between(case.content[0].sum()?, sum, case.content[1].sum()?);
                    Some(self.close(case, true, inside.is(wanted)))
                }))
            }
            (Op::Extension, listed) => Formula::join(
                !wanted,
                listed.iter().map(|it| self.of_value(it, scope, |this, it| this.equal(member, it, wanted))),
            ),
            (Op::Union, [a, b]) => combine(false, &[(a, member, true), (b, member, true)]),
            (Op::Intersection | Op::Difference, [a, b]) => {
                combine(true, &[(a, member, true), (b, member, op == Op::Intersection)])
            }
            (Op::Product, [a, b]) => combine(true, &[(a, left?, true), (b, right?, true)]),
            (Op::Inverse, [r]) => combine(true, &[(r, &Symbol::pair(right?, left?), true)]),
            (Op::DomainRestriction | Op::DomainSubtraction, [s, r]) => {
                combine(true, &[(s, left?, op == Op::DomainRestriction), (r, member, true)])
            }
            (Op::RangeRestriction | Op::RangeSubtraction, [r, s]) => {
                combine(true, &[(s, right?, op == Op::RangeRestriction), (r, member, true)])
            }
            (Op::DirectProduct, [r, s]) => {
                let (b, c) = right?.sides()?;
                combine(true, &[(r, &Symbol::pair(left?, b), true), (s, &Symbol::pair(left?, c), true)])
            }
            (Op::ParallelProduct, [r, s]) => {
                let ((a, c), (b, d)) = (left?.sides()?, right?.sides()?);
                combine(true, &[(r, &Symbol::pair(a, b), true), (s, &Symbol::pair(c, d), true)])
            }
            (Op::Override, [r, s]) => {
                let (old, new) = (combine(true, &[(r, member, true)]), combine(true, &[(s, member, true)]));
                let kept = Formula::join(wanted, [old, self.reaches(&set(s), left?, false, !wanted)]);
                Formula::join(!wanted, [new, kept])
            }
            (Op::Domain | Op::Range, [r]) => self.reaches(&set(r), member, op == Op::Range, wanted),
            (Op::Image, [r, s]) => self.some_pair(&set(r), wanted, |this, a, b| {
                Formula::join(wanted, [this.equal(b, member, wanted), this.has(&set(s), a, wanted)])
            }),
            (Op::Forward, [r, s]) | (Op::Backward, [s, r]) => {
                let (from, to) = (left?, right?);
                self.some_pair(&set(r), wanted, |this, a, b| {
                    Formula::join(
                        wanted,
                        [this.equal(a, from, wanted), this.has(&set(s), &Symbol::pair(b, to), wanted)],
                    )
                })
            }
            (Op::Power, [base]) => self.subset(member, &set(base), wanted),
            (Op::NonEmptyPower, [base]) => {
                Formula::join(wanted, [self.subset(member, &set(base), wanted), self.is_inhabited(member, wanted)])
            }
            (Op::UnionOf, [family]) => {
                self.holds_throughout(&set(family), !wanted, &mut |this, part| this.has(part, member, wanted))
            }
            (Op::IntersectionOf, [family]) => Formula::all([
                self.is_inhabited(&set(family), true),
                self.holds_throughout(&set(family), wanted, &mut |this, part| this.has(part, member, wanted)),
            ]),
            (_, [source, target]) => self.is_between(member, Demands::of(op)?, [set(source), set(target)], wanted),
            _ => return None,
        })
    }

    fn has_by_binder(&mut self, binder: Binder, term: &Term, scope: &Scope, member: &Symbol, wanted: bool) -> Formula {
        let content = &term.operands()[1];
        let mut inside =
            |this: &mut Self, inner: &Scope| this.has(&Symbol::Set(content.clone(), inner.clone()), member, wanted);
        match binder {
            Binder::Set => {
                self.for_solutions(term, scope, true, Some((content, member)), wanted, &mut |this, inner| {
                    this.of_value(content, inner, |this, value| this.equal(value, member, wanted))
                })
            }
            Binder::Union => self.for_solutions(term, scope, true, None, wanted, &mut inside),
            _ => Formula::all([
                self.for_solutions(term, scope, true, None, true, &mut |_, _| Formula::constant(true)),
                self.for_solutions(term, scope, true, None, !wanted, &mut inside),
            ]),
        }
    }

    fn is_inhabited(&mut self, set: &Symbol, wanted: bool) -> Formula {
        self.holds_throughout(set, !wanted, &mut |_, _| Formula::constant(wanted))
    }

    /// The truth of "some pair of the relation passes a test". The test is for the same `wanted`.
    fn some_pair(
        &mut self,
        relation: &Symbol,
        wanted: bool,
        mut test: impl FnMut(&mut Self, &Symbol, &Symbol) -> Formula,
    ) -> Formula {
        self.holds_throughout(relation, !wanted, &mut |this, pair| {
            pair.sides().map_or(FALSE, |(a, b)| test(this, a, b))
        })
    }

    /// Membership of a relation's domain, or of its range.
    pub(super) fn reaches(&mut self, relation: &Symbol, end: &Symbol, is_range: bool, wanted: bool) -> Formula {
        if let Symbol::Set(term, scope) = relation
            && let (Head::Binder(Binder::Set, _), [_, maplet]) = (term.head(), term.operands())
            && maplet.op() == Some(Op::Pair)
        {
            let side = &maplet.operands()[usize::from(is_range)];
            return self.for_solutions(term, scope, true, Some((side, end)), wanted, &mut |this, inner| {
                this.of_value(side, inner, |this, value| this.equal(value, end, wanted))
            });
        }
        self.some_pair(relation, wanted, |this, a, b| this.equal(if is_range { b } else { a }, end, wanted))
    }

    fn is_between(&mut self, relation: &Symbol, demands: [Demands; 2], ends: [Symbol; 2], wanted: bool) -> Formula {
        let mut parts = vec![self.some_pair(relation, !wanted, |this, a, b| {
            Formula::join(wanted, [this.has(&ends[0], a, wanted), this.has(&ends[1], b, wanted)])
        })];
        for (is_range, demand, end) in [(false, demands[0], &ends[0]), (true, demands[1], &ends[1])] {
            if demand.is_unique {
                parts.push(self.some_pair(relation, !wanted, |this, a, b| {
                    this.some_pair(relation, !wanted, |this, c, d| {
                        let (left, right) = (wanted == is_range, wanted != is_range);
                        Formula::join(!wanted, [this.equal(a, c, left), this.equal(b, d, right)])
                    })
                }));
            }
            if demand.is_full {
                parts.push(
                    self.holds_throughout(end, wanted, &mut |this, it| this.reaches(relation, it, is_range, wanted)),
                );
            }
        }
        Formula::join(wanted, parts)
    }
}
