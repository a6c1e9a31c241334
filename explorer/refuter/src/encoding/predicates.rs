//! The truth of predicates.

use maquette_kernel::{Binder, Head, Op, Term, Type, build};

use super::circuit::Bit;
use super::symbols::{Node, Symbol};
use super::{Encoded, Encoder, Gap, listable};

/// Which truths of a predicate the constraints may rest on. With only one, an unknown can be its witness.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Polarity {
    True,
    False,
    Both,
}

impl Polarity {
    pub fn of(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }

    fn flipped(self) -> Self {
        if self == Self::Both { self } else { Self::of(self == Self::False) }
    }
}

impl Encoder<'_> {
    pub(super) fn truth(&mut self, predicate: &Term, polarity: Polarity) -> Encoded<Bit> {
        let key = (predicate.clone(), polarity);
        if let Some(&known) = self.truths.get(&key) {
            return Ok(known);
        }
        self.spend(2)?;
        let bit = listable(self.truth_by_form(predicate, polarity))?.unwrap_or_else(|| self.circuit.fresh());
        self.truths.insert(key, bit);
        Ok(bit)
    }

    fn truth_by_form(&mut self, predicate: &Term, polarity: Polarity) -> Encoded<Bit> {
        let op = match predicate.head() {
            Head::Binder(binder, _) => return self.quantifier(predicate, *binder == Binder::Exists, polarity),
            Head::Op(op) => *op,
            _ => return Err(Gap::Unlistable),
        };
        if let Some(denied) = op.denies() {
            return Ok(!self.truth(&build::variadic(denied, predicate.operands()), polarity.flipped())?);
        }
        match (op, predicate.operands()) {
            (Op::Top | Op::Bottom, _) => Ok(self.circuit.constant(op == Op::Top)),
            (Op::Not, [p]) => Ok(!self.truth(p, polarity.flipped())?),
            (Op::And, parts) => self.conjunction(parts.iter().map(|part| (part, true)), polarity),
            (Op::Or, parts) => Ok(!self.conjunction(parts.iter().map(|part| (part, false)), polarity.flipped())?),
            (Op::Implies, [p, q]) => Ok(!self.conjunction([(p, true), (q, false)], polarity.flipped())?),
            (Op::Iff, [p, q]) => self.truth(&build::and([build::implies(p, q), build::implies(q, p)]), polarity),
            (Op::Less, [a, b]) | (Op::Greater, [b, a]) => self.less(a, b),
            (Op::GreaterEqual, [a, b]) | (Op::LessEqual, [b, a]) => Ok(!self.less(a, b)?),
            (Op::Equal | Op::Subset, [a, b]) if self.resolve(a)? == self.resolve(b)? => Ok(self.circuit.yes),
            (Op::Equal, [a, b]) => match listable(self.value(a))?.zip(listable(self.value(b))?) {
                Some((a, b)) => self.equal(a, b),
                None if a.ty().and_then(Type::element).is_none() => Err(Gap::Unlistable),
                None => self.truth(&build::and([build::subset(a, b), build::subset(b, a)]), polarity),
            },
            (Op::In, [member, set]) => match listable(self.value(member))? {
                Some(member) => self.has(set, member),
                None => self.has_large(set, member, polarity),
            },
            (Op::Subset, [a, b]) => self.subset(a, b, polarity),
            (Op::StrictSubset, [a, b]) => {
                self.conjunction([(&build::subset(a, b), true), (&build::subset(b, a), false)], polarity)
            }
            (Op::Finite, [set]) => self.finite(set),
            (Op::Partition, [whole, parts @ ..]) => self.partition(whole, parts, polarity),
            _ => Err(Gap::Unlistable),
        }
    }

    /// That each part has the truth beside it.
    fn conjunction<'t>(
        &mut self,
        parts: impl IntoIterator<Item = (&'t Term, bool)>,
        polarity: Polarity,
    ) -> Encoded<Bit> {
        let mut bits = Vec::new();
        for (part, truth) in parts {
            bits.push(if truth { self.truth(part, polarity)? } else { !self.truth(part, polarity.flipped())? });
            if bits.last() == Some(&!self.circuit.yes) {
                break;
            }
        }
        Ok(self.circuit.all(bits))
    }

    fn less(&mut self, a: &Term, b: &Term) -> Encoded<Bit> {
        let (a, b) = (self.integer(a)?, self.integer(b)?);
        Ok(self.circuit.less(&a, &b))
    }

    fn subset(&mut self, a: &Term, b: &Term, polarity: Polarity) -> Encoded<Bit> {
        if b.is_universe() {
            return Ok(self.circuit.yes);
        }
        if polarity == Polarity::False && listable(self.list(a))?.is_none() {
            let witness = self.fresh(a)?;
            let (inside, other) = (self.has(a, witness)?, self.has(b, witness)?);
            return Ok(self.circuit.or(!inside, other));
        }
        let members = self.cover(a)?;
        self.every(&members, |this, member| this.has(b, member))
    }

    /// Membership for a set that cannot be listed.
    fn has_large(&mut self, set: &Term, member: &Term, polarity: Polarity) -> Encoded<Bit> {
        let set = self.resolve(set)?;
        match (set.op(), set.operands()) {
            (Some(Op::Power), [base]) => self.subset(member, base, polarity),
            (Some(Op::NonEmptyPower), [base]) => {
                let members = self.cover(member)?;
                let is_inhabited = self.is_inhabited(&members);
                self.and_then(is_inhabited, |this| this.subset(member, base, polarity))
            }
            (Some(op), [source, target]) if op.is_arrow() => {
                // Its pairs must be sampled wherever its source is.
                let sources = self.cover(source)?;
                let pairs = [self.cover(member)?, self.graph(member, &sources)?].concat();
                let pairs = self.set(pairs);
                self.is_between(&self.members(pairs)?, op, source, target)
            }
            _ => Err(Gap::Unlistable),
        }
    }

    fn finite(&mut self, set: &Term) -> Encoded<Bit> {
        if self.resolve(set)?.op() == Some(Op::Interval) || listable(self.list(set))?.is_some() {
            return Ok(self.circuit.yes);
        }
        let samples = self.cover(set)?;
        Ok(!self.some(&samples, |this, sample| Ok(this.circuit.constant(this.is_far(sample))))?)
    }

    fn is_far(&self, symbol: Symbol) -> bool {
        match &*self.node(symbol) {
            Node::Integer(word) => {
                self.circuit.as_number(word).is_some_and(|it| it.magnitude() >= self.far().magnitude())
            }
            Node::Pair(left, right) => self.is_far(*left) || self.is_far(*right),
            _ => false,
        }
    }

    fn partition(&mut self, whole: &Term, parts: &[Term], polarity: Polarity) -> Encoded<Bit> {
        let all = self.cover(whole)?;
        let mut demands = vec![self.every(&all, |this, member| {
            let places = parts.iter().map(|part| this.has(part, member)).collect::<Encoded<Vec<_>>>()?;
            let (mut is_placed, mut clashes) = (!this.circuit.yes, Vec::new());
            for place in places {
                clashes.push(this.circuit.and(is_placed, place));
                is_placed = this.circuit.or(is_placed, place);
            }
            Ok(this.circuit.all(clashes.into_iter().map(|clash| !clash).chain([is_placed])))
        })?];
        for part in parts {
            demands.push(self.subset(part, whole, polarity)?);
        }
        Ok(self.circuit.all(demands))
    }
}
