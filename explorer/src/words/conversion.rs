//! Between words and the evaluator's values.

use maquette_evaluator::Value;
use maquette_kernel::TypeKind;

use super::heap::{Heap, Word};
use super::shape::{Kind, Shape};

impl Heap {
    pub fn value(&self, shape: &Shape, word: Word) -> Value {
        match (&shape.kind, shape.ty.kind()) {
            (Kind::Integer, _) => Value::integer(word),
            (_, TypeKind::Boolean) => Value::Boolean(word == 1),
            (_, TypeKind::Carrier(_)) => Value::Element(word as u32),
            (Kind::Pair(left, right, _), _) => {
                let (a, b) = self.sides(shape, word);
                Value::pair(self.value(left, a), self.value(right, b))
            }
            (Kind::Set(element), _) => Value::set(self.iter(shape, word).map(|member| self.value(element, member))),
            (Kind::Atom | Kind::Data(_), _) => {
                let constructor = self.constructor(shape, word);
                let fields = shape.fields(constructor).enumerate().map(|(at, it)| self.value(it, self.field(word, at)));
                Value::data(constructor, fields.collect())
            }
        }
    }

    /// `None` if it holds an integer beyond 64 bits, or a member that the carrier set lacks.
    pub fn word(&mut self, shape: &Shape, value: &Value) -> Option<Word> {
        Some(match value {
            Value::Integer(number) => number.try_into().ok()?,
            Value::Boolean(truth) => (*truth).into(),
            Value::Element(index) => shape.span.filter(|&size| u64::from(*index) < size).map(|_| (*index).into())?,
            Value::Pair(sides) => {
                let (left, right) = (self.word(shape.sides().0, &sides.0)?, self.word(shape.sides().1, &sides.1)?);
                self.pair(shape, left, right)
            }
            Value::Set(members) => {
                let members: Option<Vec<_>> = members.iter().map(|it| self.word(shape.element(), it)).collect();
                self.set(shape, members?)
            }
            Value::Data(constructor, fields) => {
                let typed = shape.fields(*constructor).zip(fields.iter());
                let fields: Option<Vec<_>> = typed.map(|(shape, field)| self.word(shape, field)).collect();
                self.construct(shape, *constructor, &fields?)
            }
            _ => return None,
        })
    }
}
