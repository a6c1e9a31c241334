//! Random values of a type, and random members of a set that may be too large to list.

use maquette_evaluator::Value;
use maquette_kernel::{BigInt, Op, Term, Type, TypeKind};

use crate::state::State;
use crate::values::{members, pair, pairs};

/// What an arrow asks of one end of a relation.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// No member of this end is in two pairs.
    pub at_most_once: bool,
    /// Each is in some pair.
    pub at_least_once: bool,
}

/// For the source, then the target.
pub(crate) fn demands(arrow: Op) -> [Demand; 2] {
    use Op::*;
    let is_function = !matches!(arrow, Relations | TotalRelations | SurjectiveRelations | TotalSurjectiveRelations);
    let is_injective = matches!(arrow, PartialInjections | TotalInjections | Bijections);
    let is_both = matches!(arrow, TotalSurjectiveRelations | TotalSurjections | Bijections);
    let is_total = is_both || matches!(arrow, TotalRelations | TotalFunctions | TotalInjections);
    let is_onto = is_both || matches!(arrow, SurjectiveRelations | PartialSurjections);
    [
        Demand { at_most_once: is_function, at_least_once: is_total },
        Demand { at_most_once: is_injective, at_least_once: is_onto },
    ]
}

const DEEPEST_DATA: usize = 4;

impl State<'_> {
    /// Mostly 0, and seldom more than a few.
    pub fn slack(&mut self) -> usize {
        let bound = [1, 1, 2, 3, 6][self.below(5)];
        self.below(bound)
    }

    pub fn any_of_type(&mut self, ty: Type) -> Option<Value> {
        self.spend(1);
        Some(match ty.kind() {
            TypeKind::Integer => {
                let index = self.below(self.problem.literals.len() * 3);
                let centre = self.problem.literals.get(index).cloned().unwrap_or(BigInt::ZERO);
                let distance = self.slack() + self.below(2);
                Value::Integer(if self.one_in(3) { centre - distance } else { centre + distance })
            }
            TypeKind::Boolean => Value::Boolean(self.one_in(2)),
            TypeKind::Carrier(name) => Value::Element(self.below(self.model.size(name).ok()? as usize) as u32),
            TypeKind::Product(a, b) => Value::pair(self.any_of_type(a)?, self.any_of_type(b)?),
            TypeKind::Data(..) => self.any_data(ty, DEEPEST_DATA)?,
            // Sets of sets grow exponentially with their depth.
            TypeKind::Power(_) if self.steps == 0 => return None,
            TypeKind::Power(element) => Value::set((0..self.below(4)).filter_map(|_| self.any_of_type(element))),
        })
    }

    fn any_data(&mut self, ty: Type, depth: usize) -> Option<Value> {
        self.spend(1);
        let may_nest = depth > 0 && self.steps > 0;
        let mut options =
            Vec::from_iter(ty.fields().into_iter().enumerate().filter(|(_, fields)| may_nest || !fields.contains(&ty)));
        let (index, fields) = options.swap_remove(self.below(options.len()));
        let fields = fields
            .into_iter()
            .map(|field| if field == ty { self.any_data(ty, depth - 1) } else { self.any_of_type(field) });
        Some(Value::data(index, fields.collect::<Option<_>>()?))
    }

    /// Its value, or any of its type where it has none.
    pub fn value_or_any(&mut self, term: &Term) -> Option<Value> {
        self.value(term).or_else(|| self.any_of_type(term.ty()?))
    }

    pub fn any_member(&mut self, set: &Term) -> Option<Value> {
        let element = set.ty()?.element()?;
        match (set.op(), set.operands()) {
            (Some(Op::Universe), _) => self.any_of_type(element),
            (Some(Op::Interval), [low, high]) => {
                let (low, high) = (self.integer(low)?, self.integer(high)?);
                let length = usize::try_from((&high - &low + 1u8).min(12.into())).ok().filter(|length| *length > 0)?;
                let offset = self.below(length);
                Some(Value::Integer(if self.one_in(3) { high - offset } else { low + offset }))
            }
            (Some(Op::Product), [a, b]) => Some(Value::pair(self.any_member(a)?, self.any_member(b)?)),
            (Some(Op::Power | Op::NonEmptyPower), _) if self.steps == 0 => None,
            (Some(op @ (Op::Power | Op::NonEmptyPower)), [base]) => {
                let count = self.below(3) + usize::from(op == Op::NonEmptyPower);
                Some(Value::set((0..count).filter_map(|_| self.any_member(base))))
            }
            (Some(op), [_, _]) if op.is_arrow() => {
                let start = self.any_of_type(element)?;
                self.nearest_member(set, &start)
            }
            _ => match self.value(set) {
                Some(listed) => self.pick(members(&listed)).cloned(),
                None => (0..12).find_map(|_| self.any_of_type(element).filter(|v| self.has(set, v) == Some(true))),
            },
        }
    }

    /// A likely member of the set that keeps much of the value.
    pub fn nearest_member(&mut self, set: &Term, value: &Value) -> Option<Value> {
        match (set.op(), set.operands()) {
            (Some(Op::Power), [base]) => {
                Some(Value::set(members(value).iter().filter(|m| self.has(base, m) == Some(true)).cloned()))
            }
            (Some(op), [source, target]) if op.is_arrow() => self.nearest_relation(op, [source, target], value),
            _ => self.any_member(set),
        }
    }

    fn nearest_relation(&mut self, arrow: Op, ends: [&Term; 2], relation: &Value) -> Option<Value> {
        let demands = demands(arrow);
        let clashes = |kept: &[[Value; 2]], new: &[Value; 2]| {
            (0..2).any(|end| demands[end].at_most_once && kept.iter().any(|old| old[end] == new[end]))
        };
        let (mut given, mut kept) = (Vec::from_iter(pairs(relation)), Vec::new());
        let start = self.below(given.len());
        given.rotate_left(start);
        for (a, b) in given {
            let new = [a.clone(), b.clone()];
            self.spend(kept.len() / 8);
            if !clashes(&kept, &new) && self.has(ends[0], a)? && self.has(ends[1], b)? {
                kept.push(new);
            }
        }
        for end in (0..2).filter(|&end| demands[end].at_least_once) {
            for member in members(&self.value(ends[end])?) {
                self.spend(kept.len() / 8);
                if self.steps == 0 || kept.iter().any(|old| old[end] == *member) {
                    continue;
                }
                let mut new = [member.clone(), member.clone()];
                for _ in 0..8 + 2 * kept.len().min(30) {
                    new[1 - end] = self.any_member(ends[1 - end])?;
                    if !clashes(&kept, &new) {
                        break;
                    }
                }
                kept.retain(|old| !clashes(std::slice::from_ref(old), &new));
                kept.push(new);
            }
        }
        Some(Value::set(kept.iter().map(|[a, b]| pair(a, b))))
    }
}
