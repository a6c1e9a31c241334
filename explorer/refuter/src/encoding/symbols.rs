//! Values that depend on the solver's bits. They are interned, so that equal ones compare at once.

use std::rc::Rc;

use maquette_evaluator::Value;
use maquette_kernel::{BigInt, Type, TypeKind};

use super::circuit::Bit;
use super::words::Word;
use super::{Encoded, Encoder, Gap};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub(super) usize);

/// Each is in the set if its bit is true. Two may turn out to be equal.
pub(super) type Members = Vec<(Bit, Symbol)>;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Node {
    Integer(Word),
    Boolean(Bit),
    /// One bit for each member of the carrier set that it may be, in order.
    Element(Vec<(Bit, u32)>),
    Pair(Symbol, Symbol),
    /// In order, with no symbol twice.
    Set(Members),
}

impl Encoder<'_> {
    pub(super) fn intern(&mut self, node: Node) -> Symbol {
        if let Some(&known) = self.symbols.get(&node) {
            return known;
        }
        let yes = self.circuit.yes;
        let is_constant = match &node {
            Node::Integer(word) => word.iter().all(|bit| bit.var() == yes.var()),
            Node::Boolean(bit) => bit.var() == yes.var(),
            Node::Element(options) => options.iter().all(|(bit, _)| *bit == yes),
            Node::Pair(a, b) => self.is_constant(*a) && self.is_constant(*b),
            Node::Set(members) => members.iter().all(|(bit, member)| *bit == yes && self.is_constant(*member)),
        };
        let (node, symbol) = (Rc::new(node), Symbol(self.nodes.len()));
        self.nodes.push((node.clone(), is_constant));
        self.symbols.insert(node, symbol);
        symbol
    }

    pub(super) fn node(&self, symbol: Symbol) -> Rc<Node> {
        self.nodes[symbol.0].0.clone()
    }

    fn is_constant(&self, symbol: Symbol) -> bool {
        self.nodes[symbol.0].1
    }

    pub(super) fn number(&mut self, number: impl Into<BigInt>) -> Symbol {
        self.intern(Node::Integer(self.circuit.number(&number.into())))
    }

    pub(super) fn element(&mut self, index: u32) -> Symbol {
        self.intern(Node::Element(vec![(self.circuit.yes, index)]))
    }

    pub(super) fn pair(&mut self, left: Symbol, right: Symbol) -> Symbol {
        self.intern(Node::Pair(left, right))
    }

    pub(super) fn set(&mut self, members: Members) -> Symbol {
        let members = self.merged(members);
        self.intern(Node::Set(members))
    }

    fn merged<T: Copy + Ord>(&mut self, mut options: Vec<(Bit, T)>) -> Vec<(Bit, T)> {
        options.retain(|(bit, _)| *bit != !self.circuit.yes);
        options.sort_by_key(|(_, option)| *option);
        let runs = options.chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| (self.circuit.any(run.iter().map(|(bit, _)| *bit)), run[0].1)).collect()
    }

    pub(super) fn word(&self, symbol: Symbol) -> Encoded<Word> {
        if let Node::Integer(word) = &*self.node(symbol) { Ok(word.clone()) } else { Err(Gap::Unlistable) }
    }

    pub(super) fn sides(&self, symbol: Symbol) -> Encoded<(Symbol, Symbol)> {
        if let Node::Pair(a, b) = *self.node(symbol) { Ok((a, b)) } else { Err(Gap::Unlistable) }
    }

    pub(super) fn members(&self, symbol: Symbol) -> Encoded<Members> {
        if let Node::Set(members) = &*self.node(symbol) { Ok(members.clone()) } else { Err(Gap::Unlistable) }
    }

    pub(super) fn constant(&mut self, value: &Value) -> Encoded<Symbol> {
        Ok(match value {
            Value::Integer(number) => self.number(number.clone()),
            Value::Boolean(truth) => self.intern(Node::Boolean(self.circuit.constant(*truth))),
            Value::Element(index) => self.element(*index),
            Value::Pair(sides) => {
                let (left, right) = (self.constant(&sides.0)?, self.constant(&sides.1)?);
                self.pair(left, right)
            }
            Value::Set(members) => {
                let members = members.iter().map(|member| Ok((self.circuit.yes, self.constant(member)?)));
                let members = members.collect::<Encoded<_>>()?;
                self.set(members)
            }
            _ => return Err(Gap::Unlistable),
        })
    }

    /// In the latest solution.
    pub(super) fn read(&self, symbol: Symbol) -> Value {
        match &*self.node(symbol) {
            Node::Integer(word) => Value::Integer(self.circuit.read(word)),
            Node::Boolean(bit) => Value::Boolean(self.circuit.holds(*bit)),
            Node::Element(options) => {
                Value::Element(options.iter().find(|(bit, _)| self.circuit.holds(*bit)).map_or(0, |(_, index)| *index))
            }
            Node::Pair(a, b) => Value::pair(self.read(*a), self.read(*b)),
            Node::Set(members) => {
                Value::set(members.iter().filter(|(bit, _)| self.circuit.holds(*bit)).map(|(_, it)| self.read(*it)))
            }
        }
    }

    pub(super) fn equal(&mut self, a: Symbol, b: Symbol) -> Encoded<Bit> {
        if a == b || self.is_constant(a) && self.is_constant(b) {
            return Ok(self.circuit.constant(a == b));
        }
        let key = (a.min(b), a.max(b));
        if let Some(&known) = self.equalities.get(&key) {
            return Ok(known);
        }
        self.spend(1)?;
        let bit = match (&*self.node(a), &*self.node(b)) {
            (Node::Integer(a), Node::Integer(b)) => self.circuit.same(a, b),
            (Node::Boolean(a), Node::Boolean(b)) => !self.circuit.differ(*a, *b),
            (Node::Element(a), Node::Element(b)) => {
                let both = a.iter().filter_map(|(bit, index)| {
                    let at = b.binary_search_by_key(index, |(_, other)| *other).ok()?;
                    Some(self.circuit.and(*bit, b[at].0))
                });
                let both = Vec::from_iter(both);
                self.circuit.any(both)
            }
            (Node::Pair(a, b), Node::Pair(c, d)) => {
                let left = self.equal(*a, *c)?;
                self.and_then(left, |this| this.equal(*b, *d))?
            }
            (Node::Set(a), Node::Set(b)) => {
                let forth = self.every(a, |this, member| this.among(b, member))?;
                self.and_then(forth, |this| this.every(b, |this, member| this.among(a, member)))?
            }
            _ => return Err(Gap::Unlistable),
        };
        self.equalities.insert(key, bit);
        Ok(bit)
    }

    /// A conjunction whose second part is built only if it can matter.
    pub(super) fn and_then(&mut self, first: Bit, second: impl FnOnce(&mut Self) -> Encoded<Bit>) -> Encoded<Bit> {
        if first == !self.circuit.yes {
            return Ok(first);
        }
        let second = second(self)?;
        Ok(self.circuit.and(first, second))
    }

    pub(super) fn among(&mut self, members: &[(Bit, Symbol)], sought: Symbol) -> Encoded<Bit> {
        self.some(members, |this, member| this.equal(member, sought))
    }

    /// The members, each on the further condition that it passes the test.
    pub(super) fn filter(
        &mut self,
        members: &[(Bit, Symbol)],
        mut test: impl FnMut(&mut Self, Symbol) -> Encoded<Bit>,
    ) -> Encoded<Members> {
        self.spend(1 + members.len() / 16)?;
        let mut kept = Vec::new();
        for &(bit, member) in members {
            let bit = self.and_then(bit, |this| test(this, member))?;
            kept.extend((bit != !self.circuit.yes).then_some((bit, member)));
        }
        Ok(kept)
    }

    pub(super) fn some(
        &mut self,
        members: &[(Bit, Symbol)],
        test: impl FnMut(&mut Self, Symbol) -> Encoded<Bit>,
    ) -> Encoded<Bit> {
        let passing = self.filter(members, test)?;
        Ok(self.circuit.any(passing.into_iter().map(|(bit, _)| bit)))
    }

    pub(super) fn every(
        &mut self,
        members: &[(Bit, Symbol)],
        mut test: impl FnMut(&mut Self, Symbol) -> Encoded<Bit>,
    ) -> Encoded<Bit> {
        Ok(!self.some(members, |this, member| Ok(!test(this, member)?))?)
    }

    /// The option whose bit is true. Where several are, they must be equal.
    pub(super) fn one_of(&mut self, options: &[(Bit, Symbol)], ty: Type) -> Encoded<Symbol> {
        if let [(_, only)] = options {
            return Ok(*only);
        }
        let (mut words, mut bits, mut elements, mut members) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut lefts, mut rights) = (Vec::new(), Vec::new());
        for &(condition, option) in options {
            match &*self.node(option) {
                Node::Integer(word) => words.push((condition, word.clone())),
                Node::Boolean(bit) => bits.push(self.circuit.and(condition, *bit)),
                Node::Element(all) => {
                    elements.extend(all.iter().map(|&(bit, it)| (self.circuit.and(condition, bit), it)))
                }
                Node::Set(all) => members.extend(all.iter().map(|&(bit, it)| (self.circuit.and(condition, bit), it))),
                Node::Pair(left, right) => {
                    lefts.push((condition, *left));
                    rights.push((condition, *right));
                }
            }
        }
        let node = match ty.kind() {
            TypeKind::Integer => Node::Integer(self.circuit.one_word_of(&words)),
            TypeKind::Boolean => Node::Boolean(self.circuit.any(bits)),
            TypeKind::Carrier(_) => Node::Element(self.merged(elements)),
            TypeKind::Power(_) => Node::Set(self.merged(members)),
            TypeKind::Product(a, b) => Node::Pair(self.one_of(&lefts, a)?, self.one_of(&rights, b)?),
            TypeKind::Data(..) => return Err(Gap::Unlistable),
        };
        Ok(self.intern(node))
    }
}
