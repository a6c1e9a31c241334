//! Listing sets and relations.

use maquette_kernel::build::{member, top};
use maquette_kernel::{Binder, Op, Term};
use maquette_pog::model::Identifier;

use super::code::{Expression, Frame, Stop};
use super::compiler::Compiler;
use super::expressions::unknown;
use super::plan::{Flow, Mode};
use crate::words::{Heap, Shape, Word};

/// A longer list is not made.
const MOST_MEMBERS: u64 = 1 << 22;

impl Compiler {
    pub(super) fn set(&mut self, op: Op, term: &Term) -> Expression {
        use Op::*;
        let shape = self.shape_of(term);
        match (op, term.operands()) {
            (Empty | Extension, members) => {
                let members = Vec::from_iter(members.iter().map(|member| self.value(member)));
                Expression::of(move |frame| {
                    frame.collect(&shape, |frame| {
                        members.iter().try_for_each(|it| it.run(frame).map(|it| frame.heap.add(it)))
                    })
                })
            }
            (Interval, [low, high]) => {
                let (low, high) = (self.value(low), self.value(high));
                Expression::of(move |frame| {
                    let (low, high) = (low.run(frame)?, high.run(frame)?);
                    afford(frame, if low > high { 0 } else { high.abs_diff(low) })?;
                    Ok(frame.heap.set(&shape, low..=high))
                })
            }
            (Union, [a, b]) => self.binary(term, a, b, |heap, [shape, ..], a, b| heap.union(shape, a, b)),
            (Override, [a, b]) => self.binary(term, a, b, |heap, [shape, ..], a, b| heap.overridden(shape, a, b)),
            (Intersection, [a, b])
                if self.is_stored(b) && !self.is_stored(a) || !self.is_finite(a) && self.is_finite(b) =>
            {
                self.filtered(b, a, true, |_, _, member| member)
            }
            (Intersection | Difference, [a, b]) if self.is_finite(a) && self.is_worth_listing(b) => {
                self.binary(term, a, b, move |heap, [shape, ..], a, b| heap.meet(shape, a, b, op == Intersection))
            }
            (Intersection | Difference, [a, b]) if self.is_finite(a) => {
                self.filtered(a, b, op == Intersection, |_, _, it| it)
            }
            (DomainRestriction | DomainSubtraction, [set, relation]) if self.is_finite(relation) => {
                self.filtered(relation, set, op == DomainRestriction, |heap, pair, it| heap.sides(pair, it).0)
            }
            (RangeRestriction | RangeSubtraction, [relation, set]) if self.is_finite(relation) => {
                self.filtered(relation, set, op == RangeRestriction, |heap, pair, it| heap.sides(pair, it).1)
            }
            (Image, [relation, set]) if self.is_finite(relation) => self.image(term, relation, set),
            (Product, [a, b]) => self.product(term, a, b),
            (Domain, [r]) if self.is_finite(r) => self.of_pairs(term, r, |heap, _, left, _| heap.add(left)),
            (Range, [r]) if self.is_finite(r) => self.of_pairs(term, r, |heap, _, _, right| heap.add(right)),
            (Inverse, [r]) => self.of_pairs(term, r, |heap, shape, left, right| heap.add_pair(shape, right, left)),
            (Forward, [r, s]) | (Backward, [s, r]) if self.is_finite(r) && self.is_finite(s) => {
                self.binary(term, r, s, |heap, [shape, first, second], r, s| {
                    heap.gather_pairs(shape, (first, r), |heap, source, middle| {
                        heap.each_image((second, s), middle, |heap, target| heap.add_pair(shape, source, target));
                    })
                })
            }
            (UnionOf | IntersectionOf, [family]) => {
                let set = self.fresh(shape.ty);
                let binder = if op == UnionOf { Binder::Union } else { Binder::Intersection };
                self.gathered(binder, &[set], &member(&set.term(), family), &set.term())
            }
            _ => self.listed_by_definition(term),
        }
    }

    /// `{x ∣ x ∈ set}`, with the membership unfolded.
    fn listed_by_definition(&mut self, set: &Term) -> Expression {
        let Some(element) = set.ty().and_then(|ty| ty.element()).map(|ty| self.fresh(ty)) else { return unknown() };
        let condition = match set.op() {
            Some(Op::Universe) => Some(top()),
            Some(op) if op.is_arrow() => Some(member(&element.term(), set)),
            _ => self.definition(&element.term(), set),
        };
        condition.map_or_else(unknown, |condition| self.gathered(Binder::Set, &[element], &condition, &element.term()))
    }

    pub(super) fn comprehension(&mut self, binder: Binder, term: &Term) -> Expression {
        let (variables, operands) = self.open(term);
        self.gathered(binder, &variables, &operands[0], &operands[1])
    }

    /// The set, the union or the intersection of the values that an expression has for the solutions of a condition.
    fn gathered(&mut self, binder: Binder, variables: &[Identifier], condition: &Term, value: &Term) -> Expression {
        let Some(shape) = value.ty().map(|ty| self.shape(if binder == Binder::Set { ty.power() } else { ty })) else {
            return unknown();
        };
        let (plan, value) =
            (self.plan(variables, std::slice::from_ref(condition), Mode::List).keeping(), self.value(value));
        Expression::of(move |frame| {
            let (mut common, mut count) = (None, 0);
            let gathered = frame.collect(&shape, |frame| {
                let visit = &mut |frame: &mut Frame| {
                    let value = value.run(frame)?;
                    count += 1;
                    match binder {
                        _ if count > MOST_MEMBERS => return Err(Stop::Unknown),
                        Binder::Set => frame.heap.add(value),
                        Binder::Union => frame.heap.add_all(&shape, value),
                        _ => common = Some(common.map_or(value, |common| frame.heap.meet(&shape, common, value, true))),
                    }
                    Ok(Flow::Go)
                };
                plan.run(frame, visit).map(drop)
            })?;
            if binder == Binder::Intersection { common.ok_or(Stop::Undefined) } else { Ok(gathered) }
        })
    }

    /// The operation gets the shapes of the result and of the operands.
    fn binary(
        &mut self,
        term: &Term,
        a: &Term,
        b: &Term,
        operation: impl Fn(&mut Heap, [&Shape; 3], Word, Word) -> Word + Send + Sync + 'static,
    ) -> Expression {
        let ([shape, left, right], a, b) = ([term, a, b].map(|it| self.shape_of(it)), self.value(a), self.value(b));
        Expression::of(move |frame| {
            let (a, b) = (a.listed(&left, frame)?, b.listed(&right, frame)?);
            Ok(operation(&mut frame.heap, [&shape, &left, &right], a, b))
        })
    }

    fn of_pairs(
        &mut self,
        term: &Term,
        relation: &Term,
        each: impl Fn(&mut Heap, &Shape, Word, Word) + Send + Sync + 'static,
    ) -> Expression {
        let (shape, pairs, relation) = (self.shape_of(term), self.shape_of(relation), self.value(relation));
        Expression::of(move |frame| {
            let relation = relation.listed(&pairs, frame)?;
            Ok(frame.heap.gather_pairs(&shape, (&pairs, relation), |heap, left, right| each(heap, &shape, left, right)))
        })
    }

    /// The members of a set of which some part is, or is not, in another.
    fn filtered(
        &mut self,
        set: &Term,
        other: &Term,
        is_inside: bool,
        part: impl Fn(&Heap, &Shape, Word) -> Word + Send + Sync + 'static,
    ) -> Expression {
        let (shape, set, filter) = (self.shape_of(set), self.value(set), self.filter(other));
        Expression::of(move |frame| {
            let (set, prepared) = (set.listed(&shape, frame)?, filter.prepare(frame)?);
            frame.collect(&shape, |frame| {
                let mut members = frame.heap.members(&shape, set);
                while let Some(member) = members.next(&frame.heap) {
                    if filter.admits(prepared, part(&frame.heap, shape.element(), member), frame)? == is_inside {
                        frame.heap.add(member);
                    }
                }
                Ok(())
            })
        })
    }

    fn image(&mut self, term: &Term, relation: &Term, set: &Term) -> Expression {
        match (relation.op(), relation.operands()) {
            _ if !self.is_worth_listing(set) => {
                let restricted = maquette_kernel::build::op(Op::DomainRestriction, [set, relation]);
                self.of_pairs(term, &restricted, |heap, _, _, right| heap.add(right))
            }
            (Some(Op::Inverse), [inverted]) => {
                self.binary(term, inverted, set, |heap, [shape, pairs, targets], r, set| {
                    heap.gather_pairs(shape, (pairs, r), |heap, left, right| {
                        if heap.contains(targets, set, right) {
                            heap.add(left);
                        }
                    })
                })
            }
            _ => self.binary(term, relation, set, |heap, [shape, pairs, sources], relation, set| {
                heap.gather(shape, (sources, set), |heap, it| heap.each_image((pairs, relation), it, Heap::add))
            }),
        }
    }

    fn product(&mut self, term: &Term, a: &Term, b: &Term) -> Expression {
        let ([shape, left, right], a, b) = ([term, a, b].map(|it| self.shape_of(it)), self.value(a), self.value(b));
        Expression::of(move |frame| {
            let (a, b) = match (a.run(frame), b.run(frame)) {
                (Ok(a), Err(Stop::Unknown)) if frame.heap.size(&left, a) == 0 => return Ok(frame.heap.set(&shape, [])),
                (Err(Stop::Unknown), Ok(b)) if frame.heap.size(&right, b) == 0 => {
                    return Ok(frame.heap.set(&shape, []));
                }
                (a, b) => (a?, b?),
            };
            afford(frame, (frame.heap.size(&left, a) * frame.heap.size(&right, b)) as u64)?;
            Ok(frame.heap.gather(&shape, (&left, a), |heap, source| {
                let mut targets = heap.members(&right, b);
                while let Some(target) = targets.next(heap) {
                    heap.add_pair(&shape, source, target);
                }
            }))
        })
    }
}

fn afford(frame: &mut Frame, members: u64) -> Result<(), Stop> {
    if members > MOST_MEMBERS.min(frame.steps) { Err(Stop::Unknown) } else { frame.spend(members) }
}
