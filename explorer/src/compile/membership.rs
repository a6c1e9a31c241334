//! Membership, inclusion and the kinds of relation.

use std::sync::Arc;

use maquette_kernel::build::{member, not};
use maquette_kernel::{Op, Term};

use super::code::{Expression, Frame, Outcome, Stop, Test};
use super::compiler::Compiler;
use super::definitions::is_infinite;
use super::terms::{Arrow, exists};
use crate::words::{Shape, Word};

/// A test of many values for membership in one set.
pub(super) enum Filter {
    Everything,
    Listed(Arc<Shape>, Expression),
    /// The test reads the value from the slot.
    Tested(usize, Test),
}

impl Filter {
    /// What [`Filter::admits`] needs, worked out once.
    #[inline]
    pub fn prepare(&self, frame: &mut Frame) -> Outcome<Word> {
        if let Self::Listed(_, set) = self { set.run(frame) } else { Ok(0) }
    }

    #[inline]
    pub fn admits(&self, prepared: Word, value: Word, frame: &mut Frame) -> Outcome<bool> {
        match self {
            Self::Everything => Ok(true),
            Self::Listed(shape, _) => Ok(frame.heap.contains(shape, prepared, value)),
            Self::Tested(slot, test) => {
                frame.slots[*slot] = value;
                test.run(frame)
            }
        }
    }
}

impl Compiler {
    pub(super) fn filter(&mut self, set: &Term) -> Filter {
        match set.ty().and_then(|ty| ty.element()) {
            Some(_) if self.is_worth_listing(set) && !set.is_universe() => {
                Filter::Listed(self.shape_of(set), self.value(set))
            }
            Some(ty) if !set.is_universe() => {
                let element = self.fresh(ty);
                Filter::Tested(self.slot(element), self.truth(&member(&element.term(), set)))
            }
            _ => Filter::Everything,
        }
    }

    pub(super) fn membership(&mut self, element: &Term, set: &Term) -> Test {
        if set.is_universe() {
            return Test::Constant(true);
        }
        if let Some(arrow) = Arrow::of(set) {
            return self.relation_of_kind(element, arrow, &set.operands()[0], &set.operands()[1]);
        }
        match (set.op(), set.operands()) {
            _ if self.is_stored(set) && self.is_finite(element) => {}
            (Some(Op::Domain), [relation]) if self.is_worth_listing(relation) => {
                let (shape, relation, element) = (self.shape_of(relation), self.value(relation), self.value(element));
                return Test::of(move |frame| {
                    let (element, relation) = (element.run(frame)?, relation.run(frame)?);
                    Ok(frame.heap.apply((&shape, relation), element).is_some())
                });
            }
            (Some(Op::Range | Op::Image | Op::Forward | Op::Backward | Op::Apply), _) if self.is_worth_listing(set) => {
            }
            _ => {
                if let Some(test) = self.by_definition(element, set) {
                    return test;
                }
            }
        }
        let (shape, element, set) = (self.shape_of(set), self.value(element), self.value(set));
        Test::of(move |frame| {
            let (element, set) = (element.run(frame)?, set.run(frame)?);
            Ok(frame.heap.contains(&shape, set, element))
        })
    }

    /// The definition repeats the element, so one that takes work is evaluated first.
    fn by_definition(&mut self, element: &Term, set: &Term) -> Option<Test> {
        if element.operands().is_empty() || element.op() == Some(Op::Pair) || !self.is_finite(element) {
            return self.definition(element, set).map(|definition| self.truth(&definition));
        }
        let named = self.fresh(element.ty()?);
        let definition = self.definition(&named.term(), set)?;
        let (slot, element, test) = (self.slot(named), self.value(element), self.truth(&definition));
        Some(Test::of(move |frame| {
            frame.slots[slot] = element.run(frame)?;
            test.run(frame)
        }))
    }

    pub(super) fn inclusion(&mut self, part: &Term, whole: &Term) -> Test {
        let shape = self.shape_of(part);
        if whole.is_universe() || part == whole {
            Test::Constant(true)
        } else if is_infinite(part) && self.is_finite(whole) {
            Test::Constant(false)
        } else if !self.is_finite(part) || part.op() == Some(Op::Interval) {
            let element = self.fresh(shape.element().ty);
            let outside = [member(&element.term(), part), not(&member(&element.term(), whole))];
            self.truth(&exists(&[element], outside)).negated()
        } else if self.is_worth_listing(whole) {
            let (part, whole) = (self.value(part), self.value(whole));
            Test::of(move |frame| {
                let (part, whole) = (part.listed(&shape, frame)?, whole.run(frame)?);
                Ok(frame.heap.is_subset(&shape, part, whole))
            })
        } else {
            let (part, filter) = (self.value(part), self.filter(whole));
            Test::of(move |frame| {
                let (part, prepared) = (part.listed(&shape, frame)?, filter.prepare(frame)?);
                all_members(&shape, part, frame, |member, frame| filter.admits(prepared, member, frame))
            })
        }
    }

    fn relation_of_kind(&mut self, relation: &Term, arrow: Arrow, sources: &Term, targets: &Term) -> Test {
        let mut size = |is_needed: bool, set: &Term| {
            is_needed.then(|| if is_infinite(set) { Expression::Constant(-1) } else { self.cardinality(set) })
        };
        let (all_sources, all_targets) = (size(arrow.is_total, sources), size(arrow.is_surjective, targets));
        let (shape, range, relation) = (self.shape_of(relation), self.shape_of(targets), self.value(relation));
        let (sources, targets) = (self.filter(sources), self.filter(targets));
        let is_typing = matches!((&sources, &targets), (Filter::Everything, Filter::Everything));
        Test::of(move |frame| {
            let relation = relation.listed(&shape, frame)?;
            let (pairs, firsts) = (frame.heap.size(&shape, relation), frame.heap.sources((&shape, relation)));
            let prepared = (sources.prepare(frame)?, targets.prepare(frame)?);
            let is_within = |pair, frame: &mut Frame| {
                let (left, right) = frame.heap.sides(shape.element(), pair);
                Ok(sources.admits(prepared.0, left, frame)? && targets.admits(prepared.1, right, frame)?)
            };
            if arrow.is_functional && firsts < pairs || !is_typing && !all_members(&shape, relation, frame, is_within)?
            {
                return Ok(false);
            }
            let seconds = (arrow.is_injective || arrow.is_surjective).then(|| {
                let seconds = frame.heap.gather_pairs(&range, (&shape, relation), |heap, _, right| heap.add(right));
                frame.heap.size(&range, seconds)
            });
            let mut is_all = |size: &Option<Expression>, found: usize| {
                size.as_ref().map_or(Ok::<_, Stop>(true), |size| Ok(size.run(frame)? == found as Word))
            };
            Ok((!arrow.is_injective || seconds == Some(pairs))
                && is_all(&all_sources, firsts)?
                && is_all(&all_targets, seconds.unwrap_or(0))?)
        })
    }
}

#[inline]
fn all_members(
    shape: &Shape,
    set: Word,
    frame: &mut Frame,
    test: impl Fn(Word, &mut Frame) -> Outcome<bool>,
) -> Outcome<bool> {
    let mut members = frame.heap.members(shape, set);
    while let Some(member) = members.next(&frame.heap) {
        if !test(member, frame)? {
            return Ok(false);
        }
    }
    Ok(true)
}
