//! Membership and application without listing the set, which may be infinite or huge.

use std::collections::BTreeSet;

use maquette_kernel::{BigInt, Binder, Head, Op, Term};

use crate::evaluation::{Evaluation, Outcome, all, any, is_infinite, not};
use crate::model::Unknown;
use crate::value::Value;

/// What an arrow asks of one end of a relation.
#[derive(Clone, Copy)]
pub(crate) struct Demands {
    /// No member of that end is in two pairs.
    pub is_unique: bool,
    /// Each is in some pair.
    pub is_full: bool,
}

impl Demands {
    /// For the source and for the target.
    pub(crate) fn of(arrow: Op) -> Option<[Self; 2]> {
        let words = match arrow {
            Op::Relations => "",
            Op::TotalRelations => "total",
            Op::SurjectiveRelations => "onto",
            Op::TotalSurjectiveRelations => "total onto",
            Op::PartialFunctions => "function",
            Op::TotalFunctions => "function total",
            Op::PartialInjections => "function injective",
            Op::TotalInjections => "function injective total",
            Op::PartialSurjections => "function onto",
            Op::TotalSurjections => "function total onto",
            Op::Bijections => "function injective total onto",
            _ => return None,
        };
        let end = |unique, full| Self { is_unique: words.contains(unique), is_full: words.contains(full) };
        Some([end("function", "total"), end("injective", "onto")])
    }
}

impl Evaluation<'_> {
    pub(crate) fn contains(&mut self, set: &Term, member: &Value) -> Outcome<bool> {
        self.spend(1)?;
        match (set.op(), set.operands()) {
            (Some(Op::Universe), _) => Ok(true),
            (Some(Op::Naturals), _) => Ok(*member.as_integer()? >= BigInt::ZERO),
            (Some(Op::Positives), _) => Ok(*member.as_integer()? > BigInt::ZERO),
            (Some(Op::Interval), [low, high]) => {
                Ok((self.integer(low)?..=self.integer(high)?).contains(member.as_integer()?))
            }
            (Some(Op::NonEmptyPower), _) if member.as_set()?.is_empty() => Ok(false),
            (Some(Op::Power | Op::NonEmptyPower), [base]) => self.contains_all(base, member.as_set()?.iter()),
            (Some(Op::Identity | Op::Projection1 | Op::Projection2 | Op::Successor | Op::Predecessor), _) => {
                let (argument, result) = member.sides()?;
                Ok(self.images(set, argument)?.contains(result))
            }
            (Some(op), [source, target]) if op.is_arrow() => self.is_between(member, op, source, target),
            // The member gives the variables of `{x ↦ y ∣ P}` their values, so there is nothing to list.
            (None, [_, value]) if matches!(set.head(), Head::Binder(Binder::Set, _)) && is_pattern(value) => {
                self.gather(set, value, Some((value, member))).map(|found| !found.is_empty())
            }
            (Some(Op::Union), [a, b]) => any([a, b].into_iter().map(|side| self.contains(side, member))),
            (Some(Op::Intersection), [a, b]) => all([a, b].into_iter().map(|side| self.contains(side, member))),
            (Some(Op::Difference), [a, b]) => all([self.contains(a, member), not(self.contains(b, member))]),
            (Some(Op::Product), [a, b]) => {
                all([self.contains(a, member.sides()?.0), self.contains(b, member.sides()?.1)])
            }
            _ => match self.set(set) {
                Ok(listed) => Ok(listed.contains(member)),
                Err(unknown) => self.contains_unlisted(set, member).unwrap_or(Err(unknown)),
            },
        }
    }

    fn contains_unlisted(&mut self, set: &Term, member: &Value) -> Option<Outcome<bool>> {
        Some(match (set.head(), set.operands()) {
            (Head::Op(Op::Domain), [r]) => self.images(r, member).map(|images| !images.is_empty()),
            (Head::Op(Op::Override | Op::DomainRestriction | Op::DomainSubtraction), _) => {
                member.sides().and_then(|(left, right)| Ok(self.images(set, left)?.contains(right)))
            }
            (Head::Binder(Binder::Set, _), [_, value]) => {
                self.gather(set, value, Some((value, member))).map(|found| !found.is_empty())
            }
            _ => return None,
        })
    }

    fn contains_all<'v>(&mut self, set: &Term, members: impl IntoIterator<Item = &'v Value>) -> Outcome<bool> {
        all(members.into_iter().map(|member| self.contains(set, member)))
    }

    /// Decided by counting: a relation is a function if it has as many pairs as sources.
    fn is_between(&mut self, relation: &Value, arrow: Op, source: &Term, target: &Term) -> Outcome<bool> {
        let demands = Demands::of(arrow).ok_or(Unknown::Unsupported)?;
        let pairs = relation.pairs()?;
        let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = pairs.iter().copied().unzip();
        all([(source, sources, demands[0]), (target, targets, demands[1])].map(|(end, used, demands)| {
            let exhausts = match demands.is_full {
                false => Ok(true),
                true if is_infinite(end) => Ok(false),
                true => self.set(end).map(|listed| listed.len() == used.len()),
            };
            all([Ok(!demands.is_unique || used.len() == pairs.len()), exhausts, self.contains_all(end, used)])
        }))
    }

    pub(crate) fn images_of_all<'v>(
        &mut self,
        relation: &Term,
        arguments: impl IntoIterator<Item = &'v Value>,
    ) -> Outcome<BTreeSet<Value>> {
        let mut images = BTreeSet::new();
        for argument in arguments {
            images.extend(self.images(relation, argument)?);
        }
        Ok(images)
    }

    /// All that a relation maps the argument to, in order.
    pub(crate) fn images(&mut self, relation: &Term, argument: &Value) -> Outcome<Vec<Value>> {
        if let Some(value) = self.iterate(relation, argument) {
            return Ok(vec![value?]);
        }
        Ok(match (relation.head(), relation.operands()) {
            (Head::Op(Op::Identity), _) => vec![argument.clone()],
            (Head::Op(Op::Projection1), _) => vec![argument.sides()?.0.clone()],
            (Head::Op(Op::Projection2), _) => vec![argument.sides()?.1.clone()],
            (Head::Op(Op::Successor), _) => vec![Value::Integer(argument.as_integer()? + 1)],
            (Head::Op(Op::Predecessor), _) => vec![Value::Integer(argument.as_integer()? - 1)],
            (Head::Binder(Binder::Set, _), [_, maplet]) if maplet.op() == Some(Op::Pair) => {
                let (input, output) = (&maplet.operands()[0], &maplet.operands()[1]);
                self.gather(relation, output, Some((input, argument)))?.into_iter().collect()
            }
            (Head::Op(Op::Product), [source, _]) if !self.contains(source, argument)? => Vec::new(),
            (Head::Op(Op::Product), [_, target]) => self.set(target)?.iter().cloned().collect(),
            (Head::Op(Op::Override), [old, new]) => match self.images(new, argument)? {
                images if images.is_empty() => self.images(old, argument)?,
                images => images,
            },
            (Head::Op(Op::Union), [a, b]) => {
                let both = [self.images(a, argument)?, self.images(b, argument)?].concat();
                BTreeSet::from_iter(both).into_iter().collect()
            }
            (Head::Op(op @ (Op::DomainRestriction | Op::DomainSubtraction)), [set, r]) => {
                let is_kept = self.contains(set, argument)? == (*op == Op::DomainRestriction);
                if is_kept { self.images(r, argument)? } else { Vec::new() }
            }
            (Head::Op(Op::Forward), [r, s]) | (Head::Op(Op::Backward), [s, r]) => {
                let middle = self.images(r, argument)?;
                self.images_of_all(s, &middle)?.into_iter().collect()
            }
            _ => {
                let listed = self.value(relation)?;
                listed.pairs()?.into_iter().filter(|(a, _)| *a == argument).map(|(_, b)| b.clone()).collect()
            }
        })
    }
}

fn is_pattern(term: &Term) -> bool {
    matches!(term.head(), Head::Bound(_)) || term.op() == Some(Op::Pair) && term.operands().iter().all(is_pattern)
}
