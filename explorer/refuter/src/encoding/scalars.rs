//! The values of expressions, other than the operators that build sets.

use maquette_kernel::{Head, Op, Term, build};

use super::predicates::Polarity;
use super::symbols::{Node, Symbol};
use super::words::Word;
use super::{Encoded, Encoder, Gap, Meaning, Reach};

const WIDEST: usize = 300;
/// An unknown exponent is taken to be below this.
const EXPONENTS: usize = 9;

impl Encoder<'_> {
    pub(super) fn value(&mut self, term: &Term) -> Encoded<Symbol> {
        if let Some(&known) = self.values.get(term) {
            return known;
        }
        self.spend(2)?;
        let value = self.resolve(term).and_then(|term| self.value_by_form(&term));
        if matches!(value, Ok(_) | Err(Gap::Unlistable)) {
            self.values.insert(term.clone(), value);
        }
        value
    }

    pub(super) fn integer(&mut self, term: &Term) -> Encoded<Word> {
        let symbol = self.value(term)?;
        self.word(symbol)
    }

    fn value_by_form(&mut self, term: &Term) -> Encoded<Symbol> {
        let ty = term.ty().ok_or(Gap::Unlistable)?;
        let node = match (term.head(), term.operands()) {
            (Head::Variable(_), _) => {
                return if let Meaning::Symbol(symbol) = self.meaning(term)? {
                    Ok(symbol)
                } else {
                    Err(Gap::Unlistable)
                };
            }
            (Head::Integer(number), _) => Node::Integer(self.circuit.number(number)),
            (Head::Op(op @ (Op::True | Op::False)), _) => Node::Boolean(self.circuit.constant(*op == Op::True)),
            (Head::Op(Op::Bool), [predicate]) => Node::Boolean(self.truth(predicate, Polarity::Both)?),
            (Head::Op(Op::Pair), [a, b]) => Node::Pair(self.value(a)?, self.value(b)?),
            (Head::Op(op @ (Op::First | Op::Second)), [pair]) => {
                let pair = self.value(pair)?;
                return self.sides(pair).map(|(left, right)| if *op == Op::First { left } else { right });
            }
            (Head::Op(Op::Apply), [function, argument]) => {
                let argument = self.value(argument)?;
                let images = self.images(function, argument)?;
                self.note_argument(function, argument)?;
                return self.one_of(&images, ty);
            }
            _ if ty.element().is_some() => {
                let members = self.list_by_form(term)?;
                return Ok(self.set(members));
            }
            (Head::Op(Op::Card), [set]) => Node::Integer(self.card(set)?),
            (Head::Op(op @ (Op::Min | Op::Max)), [set]) => Node::Integer(self.extreme(*op, set)?),
            (Head::Op(Op::Negate), [a]) => {
                let a = self.integer(a)?;
                Node::Integer(self.circuit.subtract(&[!self.circuit.yes], &a))
            }
            (Head::Op(op), [a, b]) => {
                let (a, b) = (self.integer(a)?, self.integer(b)?);
                Node::Integer(self.arithmetic(*op, &a, &b)?)
            }
            _ => return Err(Gap::Unlistable),
        };
        Ok(self.intern(node))
    }

    fn arithmetic(&mut self, op: Op, a: &Word, b: &Word) -> Encoded<Word> {
        Ok(match op {
            Op::Add => self.circuit.add(a, b),
            Op::Subtract => self.circuit.subtract(a, b),
            _ if a.len() + b.len() > WIDEST => return Err(Gap::Unlistable),
            Op::Multiply => self.circuit.multiply(a, b),
            Op::Divide => self.circuit.divide(a, b).0,
            Op::Modulo if self.circuit.as_number(b) == Some(2.into()) => vec![a[0], !self.circuit.yes],
            Op::Modulo => self.circuit.divide(a, b).1,
            Op::Exponent => self.power(a, b)?,
            _ => return Err(Gap::Unlistable),
        })
    }

    fn power(&mut self, base: &Word, exponent: &Word) -> Encoded<Word> {
        let known = self.circuit.as_number(exponent).map(|it| usize::try_from(it).or(Err(Gap::Unlistable)));
        let most = if self.circuit.as_number(base).is_some() { 4 * EXPONENTS } else { EXPONENTS / 2 };
        let most = known.transpose()?.unwrap_or(most);
        let (mut power, mut options) = (self.circuit.number(&1.into()), Vec::new());
        for turn in 0..=most {
            self.spend(power.len())?;
            options.push((self.circuit.same(exponent, &self.circuit.number(&turn.into())), power.clone()));
            if turn < most {
                power = self.arithmetic(Op::Multiply, &power, base)?;
            }
        }
        let is_beyond = self.circuit.less(&self.circuit.number(&most.into()), exponent);
        self.circuit.require_any([!is_beyond]);
        Ok(self.circuit.one_word_of(&options))
    }

    fn card(&mut self, set: &Term) -> Encoded<Word> {
        let set = self.resolve(set)?;
        if let (Some(Op::Interval), [low, high]) = (set.op(), set.operands()) {
            let (low, high) = (self.integer(low)?, self.integer(high)?);
            let (is_empty, gap) = (self.circuit.less(&high, &low), self.circuit.subtract(&high, &low));
            let length = self.circuit.add(&gap, &self.circuit.number(&1.into()));
            return Ok(self.circuit.one_word_of(&[(!is_empty, length)]));
        }
        if set.op() == Some(Op::Universe)
            && let Ok(size) = self.known.value(&build::op(Op::Card, [&set]))
        {
            return self.constant(&size).and_then(|size| self.word(size));
        }
        let members = if self.bounds.reach == Reach::InfiniteSets { self.cover(&set)? } else { self.list(&set)? };
        let mut firsts = Vec::new();
        for (position, &(bit, member)) in members.iter().enumerate() {
            firsts.push(self.and_then(bit, |this| Ok(!this.among(&members[..position], member)?))?);
        }
        Ok(self.circuit.count(&firsts))
    }

    fn extreme(&mut self, op: Op, set: &Term) -> Encoded<Word> {
        let set = self.resolve(set)?;
        if let (Some(Op::Interval), ends) = (set.op(), set.operands()) {
            return self.integer(&ends[usize::from(op == Op::Max)]);
        }
        let (mut best, mut is_found) = (vec![!self.circuit.yes], !self.circuit.yes);
        for (bit, member) in self.cover(&set)? {
            let word = self.word(member)?;
            let is_better =
                if op == Op::Min { self.circuit.less(&word, &best) } else { self.circuit.less(&best, &word) };
            let is_better = self.circuit.or(is_better, !is_found);
            let is_taken = self.circuit.and(bit, is_better);
            best = self.circuit.one_word_of(&[(is_taken, word), (!is_taken, best)]);
            is_found = self.circuit.or(is_found, bit);
        }
        Ok(best)
    }
}
