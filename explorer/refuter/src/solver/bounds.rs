//! The bounds of each round, from the numbers and constants that a group mentions.

use maquette_evaluator::{Model, Valuation, Value};
use maquette_kernel::{Head, Op, Term, Type};

use super::Options;
use super::groups::Group;
use crate::Depth;
use crate::encoding::{Bounds, Reach};
use crate::problem::Carrier;
use crate::terms::subterms;

/// The size of sets, the bits beyond those of the largest number in sight, and the reach.
const ROUNDS: [(usize, usize, Reach); 8] = [
    (2, 2, Reach::Defaults),
    (2, 2, Reach::Progressions),
    (3, 4, Reach::Defaults),
    (2, 4, Reach::LongIntervals),
    (2, 2, Reach::InfiniteSets),
    (5, 6, Reach::Defaults),
    (4, 6, Reach::Progressions),
    (9, 10, Reach::Defaults),
];
const ROUNDS_AT_A_GLANCE: usize = 3;
const WIDEST_NUMBER: u64 = 70;
/// A large number is often only a limit, so a first round does with this many bits.
const NARROW: usize = 10;
/// A larger number in a formula is not taken for the size that a set or an interval needs.
const LARGEST_COUNT: usize = 128;
const LONGEST_INTERVAL: usize = 40;

pub(super) fn rounds(group: &Group, known: &Model, Options { scale, depth, .. }: Options) -> Vec<Bounds> {
    let small = |term: &Term| match known.probe(100).value(term) {
        Ok(Value::Integer(number)) => usize::try_from(number).ok().filter(|number| *number <= LARGEST_COUNT),
        _ => None,
    };
    let (mut widest, mut count, mut length) = (3.max(u64::from(scale.max(1).ilog2()) + 1), 0, 0);
    for term in group.constraints.iter().flat_map(|constraint| subterms(&constraint.term)) {
        if matches!(term.head(), Head::Integer(_) | Head::Variable(_) | Head::Op(Op::Exponent | Op::Card))
            && term.is_closed()
        {
            widest = widest.max(bits(known, term));
        }
        if let ([a, b], true) = (term.operands(), term.is_predicate()) {
            for (measure, number) in [(a, b), (b, a)].into_iter().filter(|(it, _)| it.ty() == Some(Type::integer())) {
                let number = small(number).unwrap_or(0);
                length = length.max(if number <= LONGEST_INTERVAL { number } else { 0 });
                count = count.max(if measure.op() == Some(Op::Card) { number } else { 0 });
            }
        }
    }
    let round = |&(size, spare_bits, reach): &(usize, usize, Reach)| {
        let size = size.max(scale as usize).max(if size > 3 { count + 1 } else { 0 });
        Bounds { size, width: widest.min(WIDEST_NUMBER) as usize + spare_bits, span: 2 * size, reach, scale }
    };
    let most = if depth == Depth::Glance { ROUNDS_AT_A_GLANCE } else { ROUNDS.len() };
    let mut rounds = Vec::from_iter(ROUNDS[..most].iter().map(round));
    if length > rounds[2].span {
        rounds.insert(3, Bounds { span: length + 2, ..rounds[0] });
    }
    if rounds[0].width > NARROW + 4 {
        rounds.insert(0, Bounds { width: NARROW, ..rounds[0] });
    }
    rounds
}

/// The most members that a round gives to a carrier set of open size.
pub(super) fn most_members(group: &Group, carrier: &Carrier, size: usize) -> usize {
    if let Some(size) = carrier.size {
        return size as usize;
    }
    // Identifiers that the hypotheses keep apart each need a member, and in later rounds all may have one.
    let separating = group.constraints.iter().filter(|it| match it.term.op() {
        Some(Op::Equal) => !it.wanted,
        op => op == Some(Op::Partition),
    });
    let apart = Vec::from_iter(separating.flat_map(|it| subterms(&it.term)));
    let members = group.unknowns.iter().filter(|it| it.ty() == Some(Type::carrier(carrier.name)));
    let needed = members.filter(|it| size > 3 || apart.contains(it)).count();
    (needed + size / 2).max(carrier.listed.len() + size)
}

/// The bits of the largest integer in the value of a term, if it has one yet.
fn bits(known: &Model, term: &Term) -> u64 {
    fn widest(value: &Value) -> u64 {
        match value {
            Value::Integer(number) => number.bits(),
            Value::Pair(sides) => widest(&sides.0).max(widest(&sides.1)),
            Value::Set(members) => members.iter().map(widest).max().unwrap_or(0),
            _ => 0,
        }
    }
    if let (Head::Variable(name), Some(ty)) = (term.head(), term.ty())
        && let Some(Valuation::Formula(formula)) = known.valuation(*name, ty)
    {
        let numbers = subterms(&formula).into_iter().filter(|it| it.ty() == Some(Type::integer()) && it.is_closed());
        return numbers.map(|number| bits(known, number)).max().unwrap_or(0);
    }
    known.probe(200).value(term).map_or(0, |value| widest(&value))
}
