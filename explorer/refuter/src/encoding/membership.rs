//! Membership and images by the form of a set, which need not be listed.

use maquette_kernel::{Binder, Head, Op, Term, build};

use super::circuit::Bit;
use super::predicates::Polarity;
use super::symbols::{Members, Node, Symbol};
use super::{Encoded, Encoder, Gap, listable};

pub(super) fn is_function(op: Op) -> bool {
    (Op::PartialFunctions..=Op::Bijections).contains(&op)
}

pub(super) fn is_total(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        TotalRelations | TotalSurjectiveRelations | TotalFunctions | TotalInjections | TotalSurjections | Bijections
    )
}

fn is_injective(op: Op) -> bool {
    matches!(op, Op::PartialInjections | Op::TotalInjections | Op::Bijections)
}

fn is_onto(op: Op) -> bool {
    use Op::*;
    matches!(op, SurjectiveRelations | TotalSurjectiveRelations | PartialSurjections | TotalSurjections | Bijections)
}

impl Encoder<'_> {
    pub(super) fn has(&mut self, set: &Term, member: Symbol) -> Encoded<Bit> {
        if set.is_universe() {
            return Ok(self.circuit.yes);
        }
        let key = (set.clone(), member);
        if let Some(&known) = self.memberships.get(&key) {
            return Ok(known);
        }
        self.spend(1)?;
        let set = self.resolve(set)?;
        let bit = self.has_by_form(&set, member)?;
        self.memberships.insert(key, bit);
        Ok(bit)
    }

    /// Whether a member of the set that this one narrows stays in it.
    pub(super) fn passes(&mut self, set: &Term, member: Symbol) -> Encoded<Bit> {
        match (set.op(), set.operands()) {
            (Some(Op::Difference), [_, b]) => Ok(!self.has(b, member)?),
            (Some(Op::DomainRestriction), [s, _]) => self.has(s, self.sides(member)?.0),
            (Some(Op::DomainSubtraction), [s, _]) => Ok(!self.has(s, self.sides(member)?.0)?),
            (Some(Op::RangeRestriction), [_, s]) => self.has(s, self.sides(member)?.1),
            (Some(Op::RangeSubtraction), [_, s]) => Ok(!self.has(s, self.sides(member)?.1)?),
            _ => self.has(set, member),
        }
    }

    fn has_by_form(&mut self, set: &Term, member: Symbol) -> Encoded<Bit> {
        match (set.op(), set.operands()) {
            (Some(Op::Universe), _) => Ok(self.circuit.yes),
            (Some(op @ (Op::Naturals | Op::Positives)), _) => {
                let least = self.circuit.number(&u8::from(op == Op::Positives).into());
                Ok(!self.circuit.less(&self.word(member)?, &least))
            }
            (Some(Op::Interval), [low, high]) => {
                let (low, high, word) = (self.integer(low)?, self.integer(high)?, self.word(member)?);
                let (is_below, is_above) = (self.circuit.less(&word, &low), self.circuit.less(&high, &word));
                Ok(self.circuit.and(!is_below, !is_above))
            }
            (Some(Op::Union), [a, b]) => {
                let first = self.has(a, member)?;
                Ok(!self.and_then(!first, |this| Ok(!this.has(b, member)?))?)
            }
            (Some(Op::Intersection), [a, b]) => {
                self.has(a, member).and_then(|first| self.and_then(first, |this| this.has(b, member)))
            }
            (Some(Op::Difference | Op::RangeRestriction | Op::RangeSubtraction), [wider, _])
            | (Some(Op::DomainRestriction | Op::DomainSubtraction), [_, wider]) => {
                self.has(wider, member).and_then(|first| self.and_then(first, |this| this.passes(set, member)))
            }
            (Some(Op::Product), [a, b]) => {
                let (left, right) = self.sides(member)?;
                self.has(a, left).and_then(|first| self.and_then(first, |this| this.has(b, right)))
            }
            (Some(Op::Inverse), [r]) => {
                let (left, right) = self.sides(member)?;
                let turned = self.pair(right, left);
                self.has(r, turned)
            }
            (Some(op @ (Op::Power | Op::NonEmptyPower)), [base]) => {
                let members = self.members(member)?;
                let is_inside = self.every(&members, |this, it| this.has(base, it))?;
                self.and_then(is_inside, |this| {
                    Ok(if op == Op::Power { is_inside } else { this.is_inhabited(&members) })
                })
            }
            (Some(op), [source, target]) if op.is_arrow() => {
                self.is_between(&self.members(member)?, op, source, target)
            }
            (None, [_, content]) if matches!(set.head(), Head::Binder(Binder::Set, _)) => {
                let mut ways = Vec::new();
                for (bit, operands) in self.instances(set, true, Some((content, member)), true)? {
                    let bit = self.and_then(bit, |this| this.truth(&operands[0], Polarity::Both))?;
                    ways.push(
                        self.and_then(bit, |this| this.value(&operands[1]).and_then(|it| this.equal(it, member)))?,
                    );
                }
                Ok(self.circuit.any(ways))
            }
            _ => match listable(self.list(set))? {
                Some(members) => self.among(&members, member),
                None => self.has_unlisted(set, member),
            },
        }
    }

    fn has_unlisted(&mut self, set: &Term, member: Symbol) -> Encoded<Bit> {
        let members = match (set.op(), set.operands(), self.sides(member)) {
            (Some(Op::Domain), [r], _) => return self.images(r, member).map(|images| self.is_inhabited(&images)),
            (Some(Op::Range | Op::Image), ..) => {
                self.note_point(member);
                self.cover(set)?
            }
            (.., Ok((left, right))) => return self.images(set, left).and_then(|images| self.among(&images, right)),
            _ => return Err(Gap::Unlistable),
        };
        self.among(&members, member)
    }

    pub(super) fn is_inhabited(&mut self, members: &Members) -> Bit {
        self.circuit.any(members.iter().map(|(bit, _)| *bit))
    }

    pub(super) fn is_between(&mut self, pairs: &Members, arrow: Op, source: &Term, target: &Term) -> Encoded<Bit> {
        let ends = [self.project(Op::Domain, pairs)?, self.project(Op::Range, pairs)?];
        let mut demands = Vec::new();
        let sides =
            [(0, source, is_function(arrow), is_total(arrow)), (1, target, is_injective(arrow), is_onto(arrow))];
        for (side, end, is_unique, is_full) in sides {
            let (used, others) = (&ends[side], &ends[1 - side]);
            demands.push(self.every(used, |this, it| this.has(end, it))?);
            for second in (0..used.len()).filter(|_| is_unique) {
                self.spend(second / 16)?;
                for first in 0..second {
                    let is_shared = self.equal(used[first].1, used[second].1)?;
                    let clash = self.and_then(is_shared, |this| {
                        let agree = this.equal(others[first].1, others[second].1)?;
                        Ok(this.circuit.all([used[first].0, used[second].0, !agree]))
                    })?;
                    demands.push(!clash);
                }
            }
            if is_full {
                let all = self.cover(end)?;
                demands.push(self.every(&all, |this, it| this.among(used, it))?);
            }
        }
        Ok(self.circuit.all(demands))
    }

    pub(super) fn images(&mut self, relation: &Term, source: Symbol) -> Encoded<Members> {
        self.spend(1)?;
        let (relation, yes) = (self.resolve(relation)?, self.circuit.yes);
        match (relation.op(), relation.operands()) {
            (Some(Op::Identity), _) => Ok(vec![(yes, source)]),
            (Some(Op::Projection1), _) => Ok(vec![(yes, self.sides(source)?.0)]),
            (Some(Op::Projection2), _) => Ok(vec![(yes, self.sides(source)?.1)]),
            (Some(op @ (Op::Successor | Op::Predecessor)), _) => {
                let step = self.circuit.number(&if op == Op::Successor { 1 } else { -1 }.into());
                let next = self.circuit.add(&self.word(source)?, &step);
                Ok(vec![(yes, self.intern(Node::Integer(next)))])
            }
            (Some(Op::Product), [a, b]) => {
                let (is_inside, images) = (self.has(a, source)?, self.list(b)?);
                self.filter(&images, |_, _| Ok(is_inside))
            }
            (Some(Op::Union), [r, s]) => Ok([self.images(r, source)?, self.images(s, source)?].concat()),
            (Some(Op::Override), [r, s]) => {
                let (old, new) = (self.images(r, source)?, self.images(s, source)?);
                let is_changed = self.is_inhabited(&new);
                Ok([self.filter(&old, |_, _| Ok(!is_changed))?, new].concat())
            }
            (Some(Op::Intersection | Op::Difference | Op::RangeRestriction | Op::RangeSubtraction), [wider, _])
            | (Some(Op::DomainRestriction | Op::DomainSubtraction), [_, wider]) => {
                let images = self.images(wider, source)?;
                self.filter(&images, |this, image| {
                    let pair = this.pair(source, image);
                    this.passes(&relation, pair)
                })
            }
            (Some(Op::Forward), [r, s]) | (Some(Op::Backward), [s, r]) => {
                let middles = self.images(r, source)?;
                self.graph(s, &middles).and_then(|pairs| self.project(Op::Range, &pairs))
            }
            (None, [_, maplet])
                if matches!(relation.head(), Head::Binder(Binder::Set, _)) && maplet.op() == Some(Op::Pair) =>
            {
                let mut images = Vec::new();
                for (bit, operands) in self.instances(&relation, true, Some((&maplet.operands()[0], source)), true)? {
                    let (input, output) = build::sides(&operands[1]);
                    let bit = self.and_then(bit, |this| this.value(&input).and_then(|it| this.equal(it, source)))?;
                    let bit = self.and_then(bit, |this| this.truth(&operands[0], Polarity::Both))?;
                    if bit != !yes {
                        images.push((bit, self.value(&output)?));
                    }
                }
                Ok(images)
            }
            (op, _) => {
                let pairs = if op == Some(Op::Inverse) { self.cover(&relation)? } else { self.list(&relation)? };
                let starting = self.filter(&pairs, |this, pair| this.equal(this.sides(pair)?.0, source))?;
                self.project(Op::Range, &starting)
            }
        }
    }
}
