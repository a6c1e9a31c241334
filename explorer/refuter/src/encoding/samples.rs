//! A few members that stand in for a set that cannot be listed: the terms in play, and some points far from them all.

use maquette_kernel::{BigInt, Op, Term, Type, TypeKind, build};

use super::symbols::{Members, Node, Symbol};
use super::{Encoded, Encoder, Gap, listable};

const INTEGERS_PER_SIZE: usize = 4;

impl Encoder<'_> {
    /// All of a set if it can be listed, and otherwise those samples that are in it.
    pub(super) fn cover(&mut self, set: &Term) -> Encoded<Members> {
        if let Some(members) = listable(self.list(set))? {
            return Ok(members);
        }
        let set = self.resolve(set)?;
        let ty = set.ty().and_then(Type::element).ok_or(Gap::Unlistable)?;
        let mut samples = match (set.op(), set.operands(), ty.factors()) {
            (Some(Op::Union), [a, b], _) => return Ok([self.cover(a)?, self.cover(b)?].concat()),
            (Some(op @ (Op::Domain | Op::Range | Op::Inverse)), [r], _) => {
                return self.cover(r).and_then(|pairs| self.project(op, &pairs));
            }
            (Some(Op::Image), [r, sources], _) => {
                return self.cover(&build::op(Op::Range, [&build::op(Op::DomainRestriction, [sources, r])]));
            }
            (Some(Op::Interval), [low, high], _) => {
                vec![(self.circuit.yes, self.value(low)?), (self.circuit.yes, self.value(high)?)]
            }
            (.., Some((source, _))) => {
                let sources = self.samples(source, 1)?;
                match listable(self.graph(&set, &sources))? {
                    Some(pairs) => return Ok(pairs),
                    None => Vec::new(),
                }
            }
            _ => Vec::new(),
        };
        samples.extend(self.samples(ty, 1)?);
        self.filter(&samples, |this, sample| this.has(&set, sample))
    }

    /// The more values are to be combined with them, the fewer there are.
    pub(super) fn samples(&mut self, ty: Type, crowd: usize) -> Encoded<Members> {
        if let Some(members) = listable(self.list(&Term::universe(ty)))? {
            return Ok(members);
        }
        let symbols = match ty.kind() {
            TypeKind::Integer => {
                let mut chosen = Vec::new();
                let most = (INTEGERS_PER_SIZE * self.bounds.size * 2 / crowd.max(2)).max(2);
                for &symbol in self.arguments.iter().chain(&self.integers) {
                    if chosen.len() < most && !chosen.contains(&symbol) {
                        chosen.push(symbol);
                    }
                }
                let far = self.far();
                let fixed = [0.into(), far.clone(), 1.into(), &far + 1, -far, 2.into(), BigInt::from(-1)];
                chosen.extend(fixed.into_iter().take(if crowd > 2 { 2 } else { 7 }).map(|it| self.number(it)));
                chosen
            }
            TypeKind::Carrier(name) => {
                // No unknown can be the last of them.
                (0..=self.carrier_members(name)?.len() as u32).map(|index| self.element(index)).collect()
            }
            TypeKind::Product(a, b) => {
                let (left, right) = (self.samples(a, 2 * crowd + 1)?, self.samples(b, 2 * crowd + 1)?);
                let mut pairs = self.product(&left, &right)?;
                pairs.extend(
                    self.pairs.iter().filter(|(_, it)| *it == ty).take(8).map(|(it, _)| (self.circuit.yes, *it)),
                );
                return Ok(pairs);
            }
            TypeKind::Power(_) => vec![self.set(Vec::new())],
            TypeKind::Boolean | TypeKind::Data(..) => return Err(Gap::Unlistable),
        };
        Ok(symbols.into_iter().map(|symbol| (self.circuit.yes, symbol)).collect())
    }

    /// No unknown integer reaches it.
    pub(super) fn far(&self) -> BigInt {
        BigInt::from(1) << self.bounds.width
    }

    /// What a function that cannot be listed is applied to is where claims about it matter most.
    pub(super) fn note_argument(&mut self, function: &Term, argument: Symbol) -> Encoded<()> {
        let function = self.resolve(function)?;
        let source = function.ty().and_then(Type::ends).ok_or(Gap::Unlistable)?.0;
        if function.op() == Some(Op::Override) {
            self.note_point(argument);
            if source.factors().is_some() && !self.pairs.contains(&(argument, source)) {
                self.pairs.push((argument, source));
            }
        }
        Ok(())
    }

    pub(super) fn note_point(&mut self, point: Symbol) {
        match *self.node(point) {
            Node::Integer(_) if !self.arguments.contains(&point) => self.arguments.push(point),
            Node::Pair(left, right) => [left, right].into_iter().for_each(|side| self.note_point(side)),
            _ => {}
        }
    }
}
