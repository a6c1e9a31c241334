//! The values of expressions. Each set is built member by member.

use std::collections::BTreeSet;

use maquette_kernel::{BigInt, Binder, Head, Op, Part, Term, Type, TypeKind};

use crate::evaluation::{Evaluation, Outcome};
use crate::model::Unknown;
use crate::value::Value;

const MOST_BITS: u64 = 1 << 16;

/// A set with more members than this has too many subsets to list.
const MOST_FOR_SUBSETS: usize = 12;

impl Evaluation<'_> {
    pub(crate) fn value(&mut self, term: &Term) -> Outcome<Value> {
        self.spend(1)?;
        let ty = term.ty().ok_or(Unknown::Unsupported)?;
        match term.head() {
            Head::Variable(name) => self.model.variable(*name, ty),
            Head::Bound(index) => {
                self.bound.iter().rev().nth(*index as usize).cloned().flatten().ok_or(Unknown::Unassigned)
            }
            Head::Integer(value) => Ok(Value::Integer(value.clone())),
            Head::Op(op) => self.operation(*op, term, ty),
            &Head::Data(datatype, Part::Constructor(index)) if datatype.constructors()[index].fields.is_empty() => {
                Ok(Value::data(index, Vec::new()))
            }
            Head::Witness(index) => self.witness(&term.operands()[0], *index as usize, ty),
            Head::Binder(binder, _) => {
                let family = Value::set(self.gather(term, &term.operands()[1], None)?);
                match binder {
                    Binder::Union => self.strict(Op::UnionOf, &[family], ty),
                    Binder::Intersection => self.strict(Op::IntersectionOf, &[family], ty),
                    _ => Ok(family),
                }
            }
            _ => Err(Unknown::Unsupported),
        }
    }

    /// `function(argument)`
    pub(crate) fn image(&mut self, function: &Term, argument: Value, ty: Type) -> Outcome<Value> {
        let images = self.images(function, &argument)?;
        match self.model.choose(&images, &argument)? {
            Some(image) => Ok(image.clone()),
            None => self.model.arbitrary(ty, (Op::Apply, argument)),
        }
    }

    /// The operators that can do with less than the whole value of each operand.
    fn operation(&mut self, op: Op, term: &Term, ty: Type) -> Outcome<Value> {
        let whole = |value: &Value| Ok(value.clone());
        let left = |value: &Value| Ok(value.sides()?.0.clone());
        let right = |value: &Value| Ok(value.sides()?.1.clone());
        match (op, term.operands()) {
            (Op::Bool, [predicate]) => self.truth(predicate).map(Value::Boolean),
            (Op::Intersection, [a, b]) => self.filter(a, whole, b, true).or_else(|_| self.filter(b, whole, a, true)),
            (Op::Difference, [a, b]) => self.filter(a, whole, b, false),
            (Op::DomainRestriction, [set, r]) => self.filter(r, left, set, true).or_else(|unknown| {
                let mut pairs = Vec::new();
                for source in self.set(set).or(Err(unknown))?.iter() {
                    pairs.extend(self.images(r, source)?.into_iter().map(|image| Value::pair(source.clone(), image)));
                }
                Ok(Value::set(pairs))
            }),
            (Op::DomainSubtraction, [set, r]) => self.filter(r, left, set, false),
            (Op::RangeRestriction, [r, set]) => self.filter(r, right, set, true),
            (Op::RangeSubtraction, [r, set]) => self.filter(r, right, set, false),
            (Op::Image, [r, set]) => match self.filter(r, left, set, true) {
                Ok(restricted) => self.strict(Op::Range, &[restricted], ty),
                Err(unknown) => {
                    let arguments = self.set(set).or(Err(unknown))?;
                    self.images_of_all(r, arguments.iter()).map(Value::set)
                }
            },
            (Op::Card, [set]) => self.count(set).map(Value::Integer),
            (Op::Product, [a, b]) => match [self.value(a), self.value(b)] {
                [Ok(a), Ok(b)] => self.strict(op, &[a, b], ty),
                sides if sides.contains(&Ok(Value::set([]))) => Ok(Value::set([])),
                [Err(unknown), _] | [_, Err(unknown)] => Err(unknown),
            },
            (Op::Apply, [function, argument]) => self.apply_constant(function, argument, ty).unwrap_or_else(|| {
                let argument = self.value(argument)?;
                self.image(function, argument, ty)
            }),
            (Op::Universe | Op::Identity | Op::Projection1 | Op::Projection2, _) => {
                let members = self.all_of(ty.element().ok_or(Unknown::Unsupported)?, None)?;
                self.select(members, |this, member| this.contains(term, member))
            }
            (_, [source, target]) if op.is_arrow() => {
                let ends = [self.value(source)?, self.value(target)?];
                let pairs = self.strict(Op::Product, &ends, ty)?;
                let relations = self.subsets(pairs.as_set()?.iter())?;
                self.select(relations, |this, relation| this.contains(term, relation))
            }
            (_, operands) => {
                let values = operands.iter().map(|operand| self.value(operand)).collect::<Outcome<Vec<_>>>()?;
                self.strict(op, &values, ty)
            }
        }
    }

    /// The size of a finite set. The commonest large ones are not listed.
    fn count(&mut self, set: &Term) -> Outcome<BigInt> {
        match (set.op(), set.operands(), set.ty().and_then(Type::element).map(Type::kind)) {
            (Some(Op::Interval), [low, high], _) => {
                Ok((self.integer(high)? - self.integer(low)? + 1u8).max(BigInt::ZERO))
            }
            (Some(Op::Universe), _, Some(TypeKind::Carrier(name))) => self.model.size(name).map(BigInt::from),
            _ => Ok(self.set(set)?.len().into()),
        }
    }

    fn select(&mut self, from: Vec<Value>, test: impl Fn(&mut Self, &Value) -> Outcome<bool>) -> Outcome<Value> {
        let mut kept = Vec::new();
        for member in from {
            if test(self, &member)? {
                kept.push(member);
            }
        }
        Ok(Value::set(kept))
    }

    /// The members of `from` of which a part is, or is not, in `set`.
    fn filter(&mut self, from: &Term, part: fn(&Value) -> Outcome<Value>, set: &Term, inside: bool) -> Outcome<Value> {
        let members = self.set(from)?.iter().cloned().collect();
        let listed = self.set(set);
        self.select(members, |this, member| match &listed {
            Ok(listed) => Ok(listed.contains(&part(member)?) == inside),
            Err(_) => Ok(this.contains(set, &part(member)?)? == inside),
        })
    }

    fn strict(&mut self, op: Op, operands: &[Value], ty: Type) -> Outcome<Value> {
        let sizes = operands.iter().map(|operand| operand.as_set().map_or(1, |set| set.len().max(1)));
        let joins = matches!(op, Op::Product | Op::Forward | Op::Backward | Op::DirectProduct | Op::ParallelProduct);
        self.spend(if joins { sizes.fold(1, usize::saturating_mul) } else { sizes.sum() })?;
        let pair = |a: &Value, b: &Value| Value::pair(a.clone(), b.clone());
        let defined = match (op, operands) {
            (Op::Naturals | Op::Positives | Op::Successor | Op::Predecessor, _) => return Err(Unknown::Infinite),
            (Op::True | Op::False, _) => Some(Value::Boolean(op == Op::True)),
            (Op::Empty | Op::Extension, members) => Some(Value::set(members.iter().cloned())),
            (Op::Pair, [a, b]) => Some(pair(a, b)),
            (Op::First, [p]) => Some(p.sides()?.0.clone()),
            (Op::Second, [p]) => Some(p.sides()?.1.clone()),
            (Op::Negate, [a]) => Some(Value::Integer(-a.as_integer()?.clone())),
            (Op::Interval, [low, high]) => Some(Value::set(self.interval(low.as_integer()?, high.as_integer()?)?)),
            (_, [Value::Integer(a), Value::Integer(b)]) => arithmetic(op, a, b)?.map(Value::Integer),
            (Op::Min, [set]) => set.as_set()?.first().cloned(),
            (Op::Max, [set]) => set.as_set()?.last().cloned(),
            (Op::Power | Op::NonEmptyPower, [set]) => {
                let subsets = self.subsets(set.as_set()?.iter())?;
                Some(Value::set(subsets.into_iter().filter(|subset| op == Op::Power || *subset != Value::set([]))))
            }
            (Op::UnionOf | Op::IntersectionOf, [family]) => {
                let sets = family.as_set()?.iter().map(Value::as_set).collect::<Outcome<Vec<_>>>()?;
                let members = sets.iter().flat_map(|set| set.iter());
                let kept = members.filter(|member| op == Op::UnionOf || sets.iter().all(|set| set.contains(member)));
                (op == Op::UnionOf || !sets.is_empty()).then(|| Value::set(kept.cloned()))
            }
            (Op::Union, [a, b]) => Some(Value::set(a.as_set()?.union(b.as_set()?).cloned())),
            (Op::Product, [a, b]) => Some(Value::set(product(a.as_set()?.iter(), b.as_set()?.iter()))),
            (Op::Domain, [r]) => Some(Value::set(r.pairs()?.into_iter().map(|(a, _)| a.clone()))),
            (Op::Range, [r]) => Some(Value::set(r.pairs()?.into_iter().map(|(_, b)| b.clone()))),
            (Op::Inverse, [r]) => Some(Value::set(r.pairs()?.into_iter().map(|(a, b)| pair(b, a)))),
            (Op::Override, [r, s]) => {
                let (mut pairs, changes) = (r.pairs()?, s.pairs()?);
                let changed: BTreeSet<_> = changes.iter().map(|(a, _)| *a).collect();
                pairs.retain(|(a, _)| !changed.contains(a));
                Some(Value::set(pairs.into_iter().chain(changes).map(|(a, b)| pair(a, b))))
            }
            (Op::Forward | Op::Backward | Op::DirectProduct | Op::ParallelProduct, [r, s]) => {
                let (r, s) = (r.pairs()?, s.pairs()?);
                let joined = r.iter().flat_map(|&(a, b)| {
                    s.iter().filter_map(move |&(c, d)| match op {
                        Op::Forward => (b == c).then(|| pair(a, d)),
                        Op::Backward => (d == a).then(|| pair(c, b)),
                        Op::DirectProduct => (a == c).then(|| pair(a, &pair(b, d))),
                        _ => Some(pair(&pair(a, c), &pair(b, d))),
                    })
                });
                Some(Value::set(joined))
            }
            _ => return Err(Unknown::Unsupported),
        };
        defined.map_or_else(|| self.model.arbitrary(ty, (op, operands)), Ok)
    }

    pub(crate) fn interval(&mut self, low: &BigInt, high: &BigInt) -> Outcome<Vec<Value>> {
        let length = usize::try_from((high - low + 1u8).max(BigInt::ZERO)).map_err(|_| Unknown::TooLarge)?;
        self.spend(length)?;
        Ok((0..length).map(|offset| Value::Integer(low + offset)).collect())
    }

    pub(crate) fn subsets<'v>(&mut self, of: impl ExactSizeIterator<Item = &'v Value> + Clone) -> Outcome<Vec<Value>> {
        if of.len() > MOST_FOR_SUBSETS {
            return Err(Unknown::TooLarge);
        }
        self.spend(of.len() << of.len())?;
        let subset = |mask: usize| of.clone().enumerate().filter(move |(i, _)| mask >> i & 1 == 1);
        Ok((0..1 << of.len()).map(|mask| Value::set(subset(mask).map(|(_, member)| member.clone()))).collect())
    }

    /// All the values of a type. Given a window, only those whose integers are at most that far from 0.
    pub(crate) fn all_of(&mut self, ty: Type, window: Option<u8>) -> Outcome<Vec<Value>> {
        match ty.kind() {
            TypeKind::Integer => {
                let reach = BigInt::from(window.ok_or(Unknown::Infinite)?);
                self.interval(&-&reach, &reach)
            }
            TypeKind::Boolean => Ok(vec![Value::Boolean(false), Value::Boolean(true)]),
            TypeKind::Carrier(name) => {
                let size = self.model.size(name)?;
                self.spend(size as usize)?;
                Ok((0..size).map(Value::Element).collect())
            }
            TypeKind::Power(element) => {
                let members = self.all_of(element, window.map(|reach| reach.min(1)))?;
                self.subsets(members.iter())
            }
            TypeKind::Data(..) => self.all_of_datatype(ty, window),
            TypeKind::Product(a, b) => {
                let (a, b) = (self.all_of(a, window)?, self.all_of(b, window)?);
                self.spend(a.len().saturating_mul(b.len()))?;
                Ok(product(a.iter(), b.iter()))
            }
        }
    }
}

fn product<'v>(left: impl Iterator<Item = &'v Value>, right: impl Iterator<Item = &'v Value> + Clone) -> Vec<Value> {
    left.flat_map(|a| right.clone().map(move |b| Value::pair(a.clone(), b.clone()))).collect()
}

/// `None` outside the operator's domain.
fn arithmetic(op: Op, a: &BigInt, b: &BigInt) -> Outcome<Option<BigInt>> {
    let zero = &BigInt::ZERO;
    Ok(match op {
        Op::Add => Some(a + b),
        Op::Subtract => Some(a - b),
        Op::Multiply if a.bits() + b.bits() > MOST_BITS => return Err(Unknown::TooLarge),
        Op::Multiply => Some(a * b),
        // Rust's division rounds toward zero too.
        Op::Divide => (b != zero).then(|| a / b),
        Op::Modulo => (a >= zero && b > zero).then(|| a % b),
        Op::Exponent if a < zero || b < zero => None,
        Op::Exponent => match u32::try_from(b) {
            Ok(b) if a.bits().saturating_mul(b.into()) <= MOST_BITS => Some(a.pow(b)),
            _ => return Err(Unknown::TooLarge),
        },
        _ => return Err(Unknown::Unsupported),
    })
}
