//! Values as bytes. Equal values have equal bytes, so states are told apart exactly, with no fingerprint.

use super::heap::{Heap, Word};
use super::shape::{Kind, Shape};

impl Heap {
    #[inline]
    pub fn pack(&self, shape: &Shape, word: Word, bytes: &mut Vec<u8>) {
        match shape.kind {
            Kind::Integer => pack_number((word << 1 ^ word >> 63) as u64, bytes),
            _ if shape.is_word => pack_number(word as u64, bytes),
            _ => self.pack_stored(shape, word, bytes),
        }
    }

    fn pack_stored(&self, shape: &Shape, word: Word, bytes: &mut Vec<u8>) {
        match &shape.kind {
            Kind::Pair(left, right, _) => {
                let (a, b) = self.sides(shape, word);
                self.pack(left, a, bytes);
                self.pack(right, b, bytes);
            }
            Kind::Set(element) => {
                pack_number(self.size(shape, word) as u64, bytes);
                self.list(word).iter().for_each(|&member| self.pack(element, member, bytes));
            }
            _ => {
                let constructor = self.constructor(shape, word);
                pack_number(constructor as u64, bytes);
                shape.fields(constructor).enumerate().for_each(|(at, it)| self.pack(it, self.field(word, at), bytes));
            }
        }
    }

    /// Reads what [`Heap::pack`] wrote, and moves past it.
    #[inline]
    pub fn unpack(&mut self, shape: &Shape, bytes: &[u8], at: &mut usize) -> Word {
        if !shape.is_word {
            return self.unpack_stored(shape, bytes, at);
        }
        let number = unpack_number(bytes, at);
        if matches!(shape.kind, Kind::Integer) {
            (number >> 1) as Word ^ -((number & 1) as Word)
        } else {
            number as Word
        }
    }

    fn unpack_stored(&mut self, shape: &Shape, bytes: &[u8], at: &mut usize) -> Word {
        match &shape.kind {
            Kind::Pair(left, right, _) => {
                let (left, right) = (self.unpack(left, bytes, at), self.unpack(right, bytes, at));
                self.pair(shape, left, right)
            }
            Kind::Set(element) => {
                let (set, size) = (self.words.len(), unpack_number(bytes, at) as usize);
                self.words.resize(set + 1 + size, size as Word);
                for position in set + 1..=set + size {
                    self.words[position] = self.unpack(element, bytes, at);
                }
                set as Word
            }
            _ => {
                let constructor = unpack_number(bytes, at) as usize;
                let fields = Vec::from_iter(shape.fields(constructor).map(|field| self.unpack(field, bytes, at)));
                self.construct(shape, constructor, &fields)
            }
        }
    }
}

/// Seven bits to a byte, the lowest first. The eighth says that more follow.
#[inline]
fn pack_number(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn unpack_number(bytes: &[u8], at: &mut usize) -> u64 {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = bytes[*at];
        (number, shift, *at) = (number | u64::from(byte & 0x7f) << shift, shift + 7, *at + 1);
        if byte < 0x80 {
            return number;
        }
    }
}
