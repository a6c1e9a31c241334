//! The members of the sets that are short enough to list.

use maquette_kernel::{Binder, Head, Op, Term, Type, TypeKind, build};

use super::circuit::Bit;
use super::predicates::Polarity;
use super::symbols::{Members, Node, Symbol};
use super::{Encoded, Encoder, Gap, Reach, listable};

const NUMBERS_PER_SIZE: usize = 16;
const PAIRS_PER_SIZE: usize = 200;
const MOST_FOR_SUBSETS: usize = 8;

impl Encoder<'_> {
    pub(super) fn list(&mut self, set: &Term) -> Encoded<Members> {
        let symbol = self.value(set)?;
        self.members(symbol)
    }

    pub(super) fn list_by_form(&mut self, set: &Term) -> Encoded<Members> {
        let (yes, ty) = (self.circuit.yes, set.ty().and_then(Type::element).ok_or(Gap::Unlistable)?);
        let op = match set.head() {
            Head::Op(op) => *op,
            Head::Binder(binder, _) => return self.list_binder(*binder, set),
            _ => return Err(Gap::Unlistable),
        };
        match (op, set.operands()) {
            (Op::Empty | Op::Extension, members) => members.iter().map(|it| Ok((yes, self.value(it)?))).collect(),
            (Op::Universe, _) => self.list_type(ty),
            (Op::Interval, [low, high]) => self.list_interval(low, high),
            (Op::Union, [a, b]) => Ok([self.list(a)?, self.list(b)?].concat()),
            (Op::Intersection, [a, b]) => {
                // To list an interval is to assume that it is short.
                let (a, b) = if self.resolve(a)?.op() == Some(Op::Interval) { (b, a) } else { (a, b) };
                let (listed, other) =
                    listable(self.list(a))?.map_or_else(|| Ok((self.list(b)?, a)), |it| Ok((it, b)))?;
                self.filter(&listed, |this, member| this.has(other, member))
            }
            (Op::Difference | Op::RangeRestriction | Op::RangeSubtraction, [wider, _])
            | (Op::DomainSubtraction, [_, wider]) => self.select_from(wider, set),
            (Op::DomainRestriction, [sources, r]) => match listable(self.select_from(r, set))? {
                Some(pairs) => Ok(pairs),
                None => self.list(sources).and_then(|sources| self.graph(r, &sources)),
            },
            (Op::Identity | Op::Projection1 | Op::Projection2, _) => {
                let sources = self.list(&Term::universe(ty.factors().ok_or(Gap::Unlistable)?.0))?;
                self.graph(set, &sources)
            }
            (Op::Product, [a, b]) => {
                let (left, right) = (self.list(a)?, self.list(b)?);
                self.product(&left, &right)
            }
            (Op::Domain | Op::Range | Op::Inverse, [r]) => self.list(r).and_then(|pairs| self.project(op, &pairs)),
            (Op::Image, [r, sources]) => {
                let pairs = self.list(&build::op(Op::DomainRestriction, [sources, r]))?;
                self.project(Op::Range, &pairs)
            }
            (Op::Override, [r, s]) => {
                let (old, new) = (self.list(r)?, self.list(s)?);
                let changed = self.project(Op::Domain, &new)?;
                Ok([self.filter(&old, |this, pair| Ok(!this.among(&changed, this.sides(pair)?.0)?))?, new].concat())
            }
            (Op::Forward, [r, s]) | (Op::Backward, [s, r]) => {
                let mut pairs = Vec::new();
                for (bit, pair) in self.list(r)? {
                    let (source, middle) = self.sides(pair)?;
                    let images = self.images(s, middle)?;
                    pairs.extend(self.product(&[(bit, source)], &images)?);
                }
                Ok(pairs)
            }
            (Op::DirectProduct | Op::ParallelProduct, [r, s]) => {
                let (left, right, mut pairs) = (self.list(r)?, self.list(s)?, Vec::new());
                for (bit, both) in self.product(&left, &right)? {
                    let (first, second) = self.sides(both)?;
                    let ((a, b), (c, d)) = (self.sides(first)?, self.sides(second)?);
                    let (bit, source) = match op {
                        Op::DirectProduct => (self.and_then(bit, |this| this.equal(a, c))?, a),
                        _ => (bit, self.pair(a, c)),
                    };
                    let target = self.pair(b, d);
                    pairs.push((bit, self.pair(source, target)));
                }
                Ok(pairs)
            }
            (Op::Power, [base]) => self.list(base).and_then(|members| self.subsets(&members)),
            (Op::NonEmptyPower, [base]) => self.select_from(&build::op(Op::Power, [base]), set),
            (Op::UnionOf | Op::IntersectionOf, [family]) => self.list(family).and_then(|sets| self.flatten(op, &sets)),
            (_, [source, target]) if op.is_arrow() => {
                self.select_from(&build::op(Op::Power, [&build::op(Op::Product, [source, target])]), set)
            }
            _ => Err(Gap::Unlistable),
        }
    }

    fn select_from(&mut self, wider: &Term, set: &Term) -> Encoded<Members> {
        let members = self.list(wider)?;
        self.filter(&members, |this, member| this.passes(set, member))
    }

    fn list_type(&mut self, ty: Type) -> Encoded<Members> {
        match ty.kind() {
            TypeKind::Boolean => {
                let yes = self.circuit.yes;
                Ok([!yes, yes].map(|bit| (yes, self.intern(Node::Boolean(bit)))).into())
            }
            TypeKind::Carrier(name) => {
                let present = self.carrier_members(name)?;
                if self.known.size(name).is_ok_and(|size| size as usize > present.len()) {
                    return Err(Gap::Unlistable);
                }
                Ok((0..).zip(present).map(|(index, bit)| (bit, self.element(index))).collect())
            }
            _ => Err(Gap::Unlistable),
        }
    }

    fn list_interval(&mut self, low: &Term, high: &Term) -> Encoded<Members> {
        let (low, high) = (self.integer(low)?, self.integer(high)?);
        // An end that is a distant sample must not drag the other end along.
        let is_far = |end: &[Bit]| self.circuit.as_number(end).is_some_and(|it| it.bits() >= self.bounds.width as u64);
        let length = match self.circuit.as_number(&low).zip(self.circuit.as_number(&high)) {
            Some((low, high)) => {
                let length = usize::try_from((high - low + 1u8).max(0.into())).unwrap_or(usize::MAX);
                if length > (NUMBERS_PER_SIZE * self.bounds.size).max(self.bounds.span) {
                    self.assumed.sizes = true;
                    return Err(Gap::Unlistable);
                }
                length
            }
            None if self.bounds.reach >= Reach::LongIntervals || is_far(&low) || is_far(&high) => {
                return Err(Gap::Unlistable);
            }
            None => {
                (self.assumed.short_intervals, self.assumed.sizes) = (true, true);
                self.bounds.span
            }
        };
        let mut members = Vec::new();
        for offset in 0..=length {
            let word = self.circuit.add(&low, &self.circuit.number(&offset.into()));
            members.push((!self.circuit.less(&high, &word), self.intern(Node::Integer(word))));
        }
        self.circuit.require_any(Vec::from_iter(members.pop().map(|(is_inside, _)| !is_inside)));
        Ok(members)
    }

    fn list_binder(&mut self, binder: Binder, set: &Term) -> Encoded<Members> {
        let mut members = Vec::new();
        for (bit, operands) in self.instances(set, true, None, false)? {
            let bit = self.and_then(bit, |this| this.truth(&operands[0], Polarity::Both))?;
            if bit != !self.circuit.yes {
                members.push((bit, self.value(&operands[1])?));
            }
        }
        match binder {
            Binder::Union => self.flatten(Op::UnionOf, &members),
            Binder::Intersection => self.flatten(Op::IntersectionOf, &members),
            _ => Ok(members),
        }
    }

    fn flatten(&mut self, op: Op, sets: &Members) -> Encoded<Members> {
        let mut all = Vec::new();
        for &(bit, set) in sets {
            all.extend(self.filter(&self.members(set)?, |_, _| Ok(bit))?);
        }
        if op == Op::UnionOf {
            return Ok(all);
        }
        let all = self.set(all);
        self.filter(&self.members(all)?, |this, it| this.every(sets, |this, set| this.among(&this.members(set)?, it)))
    }

    /// By `dom`, `ran` or `∼`.
    pub(super) fn project(&mut self, op: Op, pairs: &Members) -> Encoded<Members> {
        let each = pairs.iter().map(|&(bit, pair)| {
            let (left, right) = self.sides(pair)?;
            Ok((
                bit,
                if op == Op::Inverse {
                    self.pair(right, left)
                } else if op == Op::Domain {
                    left
                } else {
                    right
                },
            ))
        });
        each.collect()
    }

    /// The pairs of a relation that start at these sources.
    pub(super) fn graph(&mut self, relation: &Term, sources: &Members) -> Encoded<Members> {
        let mut pairs = Vec::new();
        for &(bit, source) in sources {
            let images = self.images(relation, source)?;
            pairs.extend(self.product(&[(bit, source)], &images)?);
        }
        Ok(pairs)
    }

    pub(super) fn product(&mut self, left: &[(Bit, Symbol)], right: &[(Bit, Symbol)]) -> Encoded<Members> {
        if left.len() * right.len() > PAIRS_PER_SIZE * self.bounds.size {
            return Err(Gap::Unlistable);
        }
        self.spend(left.len() * right.len() / 4)?;
        let both = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        Ok(both.map(|(a, b)| (self.circuit.and(a.0, b.0), self.pair(a.1, b.1))).collect())
    }

    fn subsets(&mut self, members: &Members) -> Encoded<Members> {
        if members.len() > MOST_FOR_SUBSETS {
            return Err(Gap::Unlistable);
        }
        self.spend(1 << members.len())?;
        let yes = self.circuit.yes;
        let subset = |mask: usize| {
            let chosen = members.iter().enumerate().filter(|(at, _)| mask >> at & 1 == 1).map(|(_, member)| member);
            let is_possible = self.circuit.all(chosen.clone().map(|(bit, _)| *bit));
            (is_possible, self.set(chosen.map(|(_, member)| (yes, *member)).collect()))
        };
        Ok((0..1 << members.len()).map(subset).collect())
    }
}
