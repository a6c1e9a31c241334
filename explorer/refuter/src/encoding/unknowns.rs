//! Makes the unknowns. What the constraints say of each gives it its form, so that a function has one value for each
//! argument, and a defined constant is no unknown at all.

use maquette_evaluator::Valuation;
use maquette_kernel::{Head, Name, Op, Term, Type, TypeKind, build};

use super::circuit::Bit;
use super::membership::{is_function, is_total};
use super::solution::Wish;
use super::symbols::{Members, Node, Symbol};
use super::{Encoded, Encoder, Gap, Meaning, listable, pointwise};
use crate::terms::variables;

/// A subset of a longer list is itself a short list of unknowns.
const BITS_PER_SIZE: usize = 24;

impl Encoder<'_> {
    /// A carrier set of at most `most` members. The constants that are listed as its members had best differ.
    pub fn open_carrier(&mut self, name: Name, most: usize, listed: &[Name]) -> Encoded<()> {
        self.assumed.sizes = true;
        let (mut present, preferred) = (vec![self.circuit.yes], listed.len() + self.bounds.scale as usize);
        for index in 1..most {
            let bit = self.circuit.fresh();
            self.circuit.require_any([!bit, present[index - 1]]);
            self.wishes.push((Wish::Carriers, if index < preferred { bit } else { !bit }));
            present.push(bit);
        }
        self.carriers.push((name, present));
        for (index, &constant) in (0..).zip(listed) {
            // By symmetry, the nth need be no later member than the nth.
            let (symbol, own) = (self.fresh_element(name, index as usize + 1)?, self.element(index));
            self.meanings.insert(Term::variable(constant, Type::carrier(name)), Meaning::Symbol(symbol));
            let is_apart = self.equal(symbol, own)?;
            self.wishes.push((Wish::Carriers, is_apart));
        }
        Ok(())
    }

    /// Takes definitions and ranges for these unknowns from facts about them.
    pub fn learn(&mut self, unknowns: &[Term], facts: &[(Term, bool)]) {
        for (fact, _) in facts.iter().filter(|(_, wanted)| *wanted) {
            self.defined_parts.extend(pointwise::parts(fact).into_iter().filter(|(name, _)| unknowns.contains(name)));
            let is_open = |this: &Self, term: &Term| {
                matches!(term.head(), Head::Variable(_)) && unknowns.contains(term) && !this.meanings.contains_key(term)
            };
            let ranges = match (fact.op(), fact.operands()) {
                (Some(Op::Equal), [a, b]) => {
                    let mut ways = [(a, b), (b, a)].into_iter();
                    if let Some((name, formula)) = ways.find(|(a, b)| is_open(self, a) && !self.depends(b, a)) {
                        self.meanings.insert(name.clone(), Meaning::Formula(formula.clone()));
                    }
                    continue;
                }
                (Some(Op::In), [member, set]) => vec![(member, set.clone())],
                (Some(Op::Subset | Op::StrictSubset), [part, whole]) => vec![(part, build::op(Op::Power, [whole]))],
                (Some(Op::Partition), [whole, parts @ ..]) => {
                    parts.iter().map(|part| (part, build::op(Op::Power, [whole]))).collect()
                }
                _ => continue,
            };
            let rank = |set: &Term| set.op().map_or(0, |op| 1 + u8::from(is_function(op)) + u8::from(is_total(op)));
            for (unknown, range) in ranges {
                if is_open(self, unknown) && self.ranges.get(unknown).is_none_or(|old| rank(old) < rank(&range)) {
                    self.ranges.insert(unknown.clone(), range);
                }
            }
        }
        // `dom(f) = D` makes a partial function total.
        for (fact, _) in facts.iter().filter(|(fact, wanted)| *wanted && fact.op() == Some(Op::Equal)) {
            let [a, b] = fact.operands() else { continue };
            for (domain, source) in [(a, b), (b, a)].into_iter().filter(|(it, _)| it.op() == Some(Op::Domain)) {
                let function = &domain.operands()[0];
                if let Some(range) = self.ranges.get(function).filter(|it| it.op().is_some_and(is_function))
                    && source.op() != Some(Op::Domain)
                    && variables(source).iter().all(|it| !unknowns.contains(it))
                {
                    self.ranges.insert(function.clone(), build::op(Op::TotalFunctions, [source, &range.operands()[1]]));
                }
            }
        }
    }

    fn depends(&self, formula: &Term, unknown: &Term) -> bool {
        let (mut seen, mut next) = (variables(formula), 0);
        while let Some(variable) = seen.get(next) {
            if let Some(Meaning::Formula(inner)) = self.meanings.get(variable) {
                let new = Vec::from_iter(variables(inner).into_iter().filter(|it| !seen.contains(it)));
                seen.extend(new);
            }
            next += 1;
        }
        seen.contains(unknown)
    }

    /// Makes the unknown now, so that its integers are among the samples.
    pub fn declare(&mut self, unknown: &Term) -> Encoded<()> {
        self.meaning(unknown).map(|_| ())
    }

    pub(super) fn meaning(&mut self, variable: &Term) -> Encoded<Meaning> {
        let (&Head::Variable(name), Some(ty)) = (variable.head(), variable.ty()) else { return Err(Gap::Unlistable) };
        match self.meanings.get(variable) {
            Some(Meaning::Pending) => return Err(Gap::Cyclic),
            Some(meaning) => return Ok(meaning.clone()),
            None => self.meanings.insert(variable.clone(), Meaning::Pending),
        };
        let made = match self.known.valuation(name, ty) {
            Some(Valuation::Listed(value)) => self.constant(&value).map(Meaning::Symbol),
            Some(Valuation::Formula(formula)) => Ok(Meaning::Formula(formula)),
            None => match self.ranges.get(variable).cloned().map(|range| self.make(variable, &range)) {
                None | Some(Err(Gap::Cyclic)) => self.make(variable, &Term::universe(ty)),
                Some(made) => made,
            },
        };
        self.meanings.remove(variable);
        self.meanings.insert(variable.clone(), made.clone()?);
        made
    }

    fn make(&mut self, variable: &Term, range: &Term) -> Encoded<Meaning> {
        let parts = self.defined_parts.iter().filter(|(name, part)| name == variable && !self.depends(part, variable));
        let parts = Vec::from_iter(parts.map(|(_, part)| part.clone()));
        let Some(shape) = self.shape(range, &parts)? else { return self.fresh(range).map(Meaning::Symbol) };
        let formula = shape.formula(&|hole| hole.clone());
        if self.depends(&formula, variable) {
            return Err(Gap::Cyclic);
        }
        self.shapes.insert(variable.clone(), shape);
        Ok(Meaning::Formula(formula))
    }

    /// A new unknown that stands for no identifier.
    pub(super) fn hole(&mut self, ty: Type) -> Term {
        self.names += 1;
        Term::variable(Name::new(&format!("unknown {}", self.names)), ty)
    }

    /// A symbol that can be any member of the set, within the bounds. It may be able to be other values too.
    pub(super) fn fresh(&mut self, range: &Term) -> Encoded<Symbol> {
        self.spend(1)?;
        let ty = range.ty().and_then(Type::element).ok_or(Gap::Unlistable)?;
        let range = match ty.kind() {
            TypeKind::Integer => return self.fresh_integer(),
            TypeKind::Boolean => {
                let bit = self.circuit.fresh();
                self.wishes.push((Wish::Details, !bit));
                return Ok(self.intern(Node::Boolean(bit)));
            }
            TypeKind::Carrier(name) => return self.fresh_element(name, usize::MAX),
            TypeKind::Data(..) => return Err(Gap::Unlistable),
            _ => self.resolve(range)?,
        };
        let members = match (range.op(), range.operands()) {
            (Some(Op::Product), [a, b]) => {
                let (left, right) = (self.fresh(a)?, self.fresh(b)?);
                return Ok(self.pair(left, right));
            }
            (Some(Op::Difference | Op::Intersection), [wider, _]) => return self.fresh(wider),
            (Some(Op::Power | Op::NonEmptyPower), [base]) => self.fresh_subset(base)?,
            (Some(op), [source, target]) if is_function(op) => self.fresh_relation(source, target, 1, is_total(op))?,
            (Some(op), [source, target]) if op.is_arrow() => {
                self.fresh_subset(&build::op(Op::Product, [source, target]))?
            }
            _ => return self.fresh(&Term::universe(ty)),
        };
        Ok(self.set(members))
    }

    fn fresh_integer(&mut self) -> Encoded<Symbol> {
        self.assumed.sizes = true;
        let word = Vec::from_iter((0..self.bounds.width).map(|_| self.circuit.fresh()));
        let symbol = self.intern(Node::Integer(word.clone()));
        self.wish_small(&word);
        self.integers.push(symbol);
        Ok(symbol)
    }

    /// The members that an unknown of the carrier set may be. Of a large one, by symmetry, the first few will do.
    pub(super) fn carrier_members(&mut self, name: Name) -> Encoded<Vec<Bit>> {
        if let Some((_, present)) = self.carriers.iter().find(|(other, _)| *other == name) {
            return Ok(present.clone());
        }
        let size = self.known.size(name).or(Err(Gap::Unlistable))? as usize;
        let is_large = size > 8 * self.bounds.size && !self.enumerated.contains(&name);
        self.assumed.sizes |= is_large;
        Ok(vec![self.circuit.yes; if is_large { 2 * self.bounds.size } else { size }])
    }

    fn fresh_element(&mut self, carrier: Name, most: usize) -> Encoded<Symbol> {
        let (mut options, mut is_taken) = (Vec::new(), !self.circuit.yes);
        for (index, present) in (0..).zip(self.carrier_members(carrier)?).take(most) {
            let bit = self.circuit.fresh();
            self.circuit.require_any([!bit, present]);
            self.circuit.require_any([!bit, !is_taken]);
            is_taken = self.circuit.or(is_taken, bit);
            options.push((bit, index));
        }
        self.circuit.require_any([is_taken]);
        self.wishes.extend(options.first().filter(|_| self.bounds.scale == 0).map(|(bit, _)| (Wish::Details, *bit)));
        Ok(self.intern(Node::Element(options)))
    }

    /// Whether the member at this position of a list is in the set.
    fn fresh_presence(&mut self, possible: Bit, position: usize) -> Bit {
        let bit = self.circuit.fresh();
        self.wishes.push((Wish::Members, if position < self.bounds.scale as usize { bit } else { !bit }));
        self.circuit.and(possible, bit)
    }

    fn fresh_subset(&mut self, base: &Term) -> Encoded<Members> {
        let base = self.resolve(base)?;
        match (listable(self.list(&base))?, base.op(), base.operands()) {
            (Some(members), ..) if members.len() <= BITS_PER_SIZE * self.bounds.size || is_of_carrier(&base) => {
                Ok(members.into_iter().enumerate().map(|(at, (bit, it))| (self.fresh_presence(bit, at), it)).collect())
            }
            (_, Some(Op::Product), [source, target]) => self.fresh_relation(source, target, self.bounds.size, false),
            _ => self.fresh_list(&base),
        }
    }

    fn fresh_list(&mut self, base: &Term) -> Encoded<Members> {
        self.assumed.sizes = true;
        let mut members = Members::new();
        for position in 0..2 * self.bounds.size - 1 {
            let possible = members.last().map_or(self.circuit.yes, |(bit, _)| *bit);
            let member = self.fresh(base)?;
            if position < self.bounds.scale as usize {
                let is_repeated = self.among(&members, member)?;
                self.wishes.push((Wish::Members, !is_repeated));
            }
            members.push((self.fresh_presence(possible, position), member));
        }
        Ok(members)
    }

    fn fresh_relation(&mut self, source: &Term, target: &Term, images: usize, is_total: bool) -> Encoded<Members> {
        let Some(keys) = listable(self.list(source))? else {
            return self.fresh_list(&build::op(Op::Product, [source, target]));
        };
        self.assumed.sizes |= images > 1;
        let mut pairs = Vec::new();
        for (position, (possible, key)) in keys.into_iter().enumerate() {
            for _ in 0..images {
                let image = self.fresh(target)?;
                let present = if is_total { possible } else { self.fresh_presence(possible, position) };
                pairs.push((present, self.pair(key, image)));
            }
        }
        Ok(pairs)
    }
}

/// For such members a list of unknowns would be dearer than a row of bits, however long.
fn is_of_carrier(set: &Term) -> bool {
    matches!(set.ty().and_then(Type::element).map(Type::kind), Some(TypeKind::Carrier(_)))
}
