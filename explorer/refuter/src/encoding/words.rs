//! Integers as bits in two's complement, the lowest first. A result is as wide as it needs, so nothing overflows.

use maquette_kernel::BigInt;

use super::circuit::{Bit, Circuit};

pub(crate) type Word = Vec<Bit>;

pub(crate) fn sign(word: &[Bit]) -> Bit {
    word[word.len() - 1]
}

fn bit(word: &[Bit], position: usize) -> Bit {
    word[position.min(word.len() - 1)]
}

fn trimmed(mut word: Word) -> Word {
    while word.len() > 1 && word[word.len() - 2] == sign(&word) {
        word.pop();
    }
    word
}

impl Circuit {
    pub fn number(&self, number: &BigInt) -> Word {
        trimmed((0..=number.bits()).map(|position| self.constant(number.bit(position))).collect())
    }

    /// In the latest solution, or anywhere if it is a constant.
    pub fn read(&self, word: &[Bit]) -> BigInt {
        let is_set = |bit: Bit| bit == self.yes || bit != !self.yes && self.holds(bit);
        let top = -BigInt::from(u8::from(is_set(sign(word))));
        word.iter().rev().skip(1).fold(top, |high, &bit| high * 2 + u8::from(is_set(bit)))
    }

    pub fn as_number(&self, word: &[Bit]) -> Option<BigInt> {
        word.iter().all(|bit| bit.var() == self.yes.var()).then(|| self.read(word))
    }

    pub fn add(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.add_or_subtract(a, b, !self.yes)
    }

    pub fn subtract(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.add_or_subtract(a, b, self.yes)
    }

    fn add_or_subtract(&mut self, a: &[Bit], b: &[Bit], subtracts: Bit) -> Word {
        let (mut carry, mut sum) = (subtracts, Vec::new());
        for position in 0..=a.len().max(b.len()) {
            let (x, y) = (bit(a, position), self.differ(bit(b, position), subtracts));
            let half = self.differ(x, y);
            sum.push(self.differ(half, carry));
            carry = self.select(half, carry, x);
        }
        trimmed(sum)
    }

    pub fn multiply(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let (a, b) = if self.as_number(a).is_some() { (b, a) } else { (a, b) };
        let mut product = vec![!self.yes];
        for (position, &digit) in b.iter().enumerate() {
            let mut row = vec![!self.yes; position];
            row.extend(a.iter().map(|&bit| self.and(bit, digit)));
            product = self.add_or_subtract(&product, &trimmed(row), self.constant(position == b.len() - 1));
        }
        product.truncate(a.len() + b.len());
        trimmed(product)
    }

    /// The quotient, rounded toward zero, and the remainder of the magnitudes.
    pub fn divide(&mut self, a: &[Bit], b: &[Bit]) -> (Word, Word) {
        let zero = [!self.yes];
        let [dividend, divisor] = [a, b].map(|word| self.add_or_subtract(&zero, word, sign(word)));
        let (mut quotient, mut remainder) = (zero.to_vec(), zero.to_vec());
        for &digit in dividend.iter().rev() {
            remainder.insert(0, digit);
            let reduced = self.subtract(&remainder, &divisor);
            quotient.insert(0, !sign(&reduced));
            remainder = self.one_word_of(&[(!sign(&reduced), reduced.clone()), (sign(&reduced), remainder)]);
            remainder.truncate(divisor.len());
            remainder = trimmed([&remainder[..], &zero].concat());
        }
        let is_negative = self.differ(sign(a), sign(b));
        (self.add_or_subtract(&zero, &quotient, is_negative), remainder)
    }

    pub fn same(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let differences = Vec::from_iter((0..a.len().max(b.len())).map(|at| self.differ(bit(a, at), bit(b, at))));
        !self.any(differences)
    }

    pub fn less(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let top = a.len().max(b.len()) - 1;
        (0..=top).fold(!self.yes, |below, position| {
            let (x, y) = (bit(a, position), bit(b, position));
            let differs = self.differ(x, y);
            self.select(differs, if position == top { x } else { y }, below)
        })
    }

    /// The word whose condition holds, or 0 if none does.
    pub fn one_word_of(&mut self, options: &[(Bit, Word)]) -> Word {
        let width = options.iter().map(|(_, word)| word.len()).max().unwrap_or(1);
        let column = |position| {
            let set = Vec::from_iter(options.iter().map(|(condition, word)| self.and(*condition, bit(word, position))));
            self.any(set)
        };
        trimmed((0..width).map(column).collect())
    }

    pub fn count(&mut self, bits: &[Bit]) -> Word {
        if bits.len() < 2 {
            return trimmed([bits, &[!self.yes]].concat());
        }
        let (left, right) = bits.split_at(bits.len() / 2);
        let (left, right) = (self.count(left), self.count(right));
        self.add(&left, &right)
    }
}
