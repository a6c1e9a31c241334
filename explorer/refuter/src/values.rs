//! Taking values apart.

use std::collections::BTreeSet;

use maquette_evaluator::Value;
use maquette_kernel::{BigInt, Type, TypeKind};

pub(crate) fn members(value: &Value) -> &BTreeSet<Value> {
    static NONE: BTreeSet<Value> = BTreeSet::new();
    if let Value::Set(members) = value { members } else { &NONE }
}

pub(crate) fn sides(value: &Value) -> Option<(&Value, &Value)> {
    if let Value::Pair(sides) = value { Some((&sides.0, &sides.1)) } else { None }
}

pub(crate) fn pairs(value: &Value) -> impl Iterator<Item = (&Value, &Value)> {
    members(value).iter().filter_map(sides)
}

pub(crate) fn pair(left: &Value, right: &Value) -> Value {
    Value::pair(left.clone(), right.clone())
}

pub(crate) fn integer(value: Value) -> Option<BigInt> {
    if let Value::Integer(number) = value { Some(number) } else { None }
}

pub(crate) fn least(ty: Type) -> Value {
    match ty.kind() {
        TypeKind::Integer => Value::integer(0),
        TypeKind::Boolean => Value::Boolean(false),
        TypeKind::Carrier(_) => Value::Element(0),
        TypeKind::Power(_) => Value::set([]),
        TypeKind::Product(a, b) => Value::pair(least(a), least(b)),
        TypeKind::Data(..) => {
            let base = ty.fields().into_iter().enumerate().find(|(_, fields)| !fields.contains(&ty));
            let (index, fields) = base.expect("the kernel accepts no datatype without one");
            Value::data(index, fields.into_iter().map(least).collect())
        }
    }
}

/// Values that are easier to read than this one, the simplest first.
pub(crate) fn simpler(value: &Value) -> Vec<Value> {
    match value {
        Value::Integer(number) => {
            let nearer = [BigInt::ZERO, 1.into(), (-1).into(), number / 2].into_iter();
            nearer.filter(|near| near.magnitude() < number.magnitude()).map(Value::Integer).collect()
        }
        Value::Pair(sides) => {
            let lefts = simpler(&sides.0).into_iter().map(|left| pair(&left, &sides.1));
            lefts.chain(simpler(&sides.1).into_iter().map(|right| pair(&sides.0, &right))).collect()
        }
        Value::Set(members) if (1..=16).contains(&members.len()) => {
            let without = |gone| members.iter().filter(move |member| *member != gone).cloned();
            let fewer = members.iter().map(|member| Value::set(without(member)));
            let changed = members
                .iter()
                .flat_map(|old| simpler(old).into_iter().map(move |new| Value::set(without(old).chain([new]))));
            [Value::set([])].into_iter().chain(fewer).chain(changed).collect()
        }
        Value::Data(index, fields) => {
            let with = |at, new| Value::data(*index, [&fields[..at], &[new], &fields[at + 1..]].concat());
            // A field of another type does not fit, and is passed over.
            let inner = fields.iter().filter(|field| matches!(field, Value::Data(..))).cloned();
            inner
                .chain((0..fields.len()).flat_map(|at| simpler(&fields[at]).into_iter().map(move |new| with(at, new))))
                .collect()
        }
        _ => Vec::new(),
    }
}
