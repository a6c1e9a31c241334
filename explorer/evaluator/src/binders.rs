//! Running through the values of bound variables.
//!
//! The range of a variable is narrowed by conditions such as `x ∈ S`, `x = E` and `a ≤ x ∧ x < b`. Where it stays
//! infinite, a few small values are tried: they can show that something exists, but never that nothing does.

use std::collections::BTreeSet;

use maquette_kernel::{BigInt, Binder, Head, Op, Term, Type};

use crate::evaluation::{Evaluation, Outcome, all, any};
use crate::model::Unknown;
use crate::value::Value;

const WINDOW: u8 = 4;
const FAR: i64 = 1_000_000_000_000;

/// A term under a binder, with the value that it must have.
type Pin<'a> = Option<(&'a Term, &'a Value)>;

/// The values of a binder's variables that give its condition the wanted truth.
struct Search<'a> {
    binder: &'a Term,
    wanted: bool,
    pin: Pin<'a>,
}

/// At least the values of one variable that matter.
enum Range {
    Listed(BTreeSet<Value>),
    /// Integers between two bounds, each of which may be missing. With neither, any value of any type.
    Between(Option<BigInt>, Option<BigInt>),
}

const ANYTHING: Range = Range::Between(None, None);

impl Evaluation<'_> {
    /// Whether some values give the body of a quantifier this truth.
    pub(crate) fn can_be(&mut self, quantifier: &Term, wanted: bool) -> Outcome<bool> {
        self.search(&Search { binder: quantifier, wanted, pin: None }, &mut |_| Ok(true))
    }

    pub(crate) fn solution(&mut self, binder: &Term, wanted: bool) -> Option<Vec<Value>> {
        let (outer, mut found) = (self.bound.len(), None);
        self.search(&Search { binder, wanted, pin: None }, &mut |this| {
            found = this.bound[outer..].iter().cloned().collect();
            Ok(true)
        })
        .ok()?;
        found
    }

    /// The values of a term under a binder, wherever the binder's condition holds.
    pub(crate) fn gather(&mut self, binder: &Term, term: &Term, pin: Pin) -> Outcome<BTreeSet<Value>> {
        let mut found = BTreeSet::new();
        self.search(&Search { binder, wanted: true, pin }, &mut |this| {
            found.insert(this.value(term)?);
            Ok(false)
        })?;
        Ok(found)
    }

    /// The choice depends only on the set of solutions, so equivalent quantifiers have equal witnesses.
    pub(crate) fn witness(&mut self, quantifier: &Term, index: usize, ty: Type) -> Outcome<Value> {
        let wanted = matches!(quantifier.head(), Head::Binder(Binder::Exists, _));
        let (outer, mut solutions) = (self.bound.len(), Vec::new());
        self.search(&Search { binder: quantifier, wanted, pin: None }, &mut |this| {
            solutions.push(this.bound[outer..].to_vec());
            Ok(false)
        })?;
        solutions.sort();
        match self.model.choose(&solutions, ())? {
            Some(solution) => solution[index].clone().ok_or(Unknown::Unassigned),
            None => self.model.arbitrary(ty, index),
        }
    }

    /// Visits each solution until `visit` gives true. False means that it saw them all.
    fn search(&mut self, search: &Search, visit: &mut dyn FnMut(&mut Self) -> Outcome<bool>) -> Outcome<bool> {
        let (outer, count) = (self.bound.len(), search.binder.declarations().len());
        self.bound.resize(outer + count, None);
        let stopped = self.assign(search, count, visit);
        self.bound.truncate(outer);
        stopped
    }

    fn assign(
        &mut self,
        search: &Search,
        waiting: usize,
        visit: &mut dyn FnMut(&mut Self) -> Outcome<bool>,
    ) -> Outcome<bool> {
        self.spend(1)?;
        let (condition, declarations) = (&search.binder.operands()[0], search.binder.declarations());
        let Some(later) = waiting.checked_sub(1) else {
            let pinned = search.pin.map_or(Ok(true), |(term, value)| Ok(self.value(term)? == *value));
            let solves = all([pinned, self.truth(condition).map(|truth| truth == search.wanted)])?;
            return if solves { visit(self) } else { Ok(false) };
        };
        // A variable with no end of values may be bound by a later one, as in `∃n, x·x ∈ S ∧ n = f(x)`.
        let top = self.bound.len() - 1;
        let unassigned =
            Vec::from_iter((0..declarations.len()).rev().filter(|index| self.bound[top - index].is_none()));
        let mut chosen = None;
        for index in unassigned {
            let ty = declarations[declarations.len() - 1 - index].ty;
            let range = match search.pin.and_then(|(pattern, value)| part(pattern, index, value)) {
                Some(value) => Range::Listed([value.clone()].into()),
                None => self.range(condition, search.wanted, index),
            };
            let beyond = if ty == Type::integer() { beyond_window(&range) } else { Vec::new() };
            let values = self.list(range).unwrap_or_else(|| self.all_of(ty, None));
            let is_listed = values.is_ok();
            if chosen.is_none() || is_listed {
                chosen = Some((top - index, ty, beyond, values));
            }
            if is_listed {
                break;
            }
        }
        let (slot, ty, beyond, values) = chosen.ok_or(Unknown::Unassigned)?;
        let (values, rest) = match values {
            Ok(values) => (values, Ok(false)),
            Err(unknown) => ([self.all_of(ty, Some(WINDOW)).map_err(|_| unknown)?, beyond].concat(), Err(unknown)),
        };
        let attempts = values.into_iter().map(|value| {
            self.bound[slot] = Some(value);
            self.assign(search, later, visit)
        });
        let stopped = any(attempts.chain([rest]));
        self.bound[slot] = None;
        stopped
    }

    /// At least those values of one variable, which has none yet, that give the predicate the wanted truth.
    pub(crate) fn options(&mut self, predicate: &Term, wanted: bool, index: usize, ty: Type) -> Outcome<Vec<Value>> {
        let range = self.range(predicate, wanted, index);
        self.list(range).unwrap_or_else(|| self.all_of(ty, None))
    }

    fn list(&mut self, range: Range) -> Option<Outcome<Vec<Value>>> {
        match range {
            Range::Listed(values) => Some(Ok(values.into_iter().collect())),
            Range::Between(low, high) => Some(self.interval(&low?, &high?)),
        }
    }

    /// Outside this range of the variable, the predicate cannot have the wanted truth. A term that depends on a
    /// variable without a value fails to evaluate, and so gives no bound.
    fn range(&mut self, predicate: &Term, wanted: bool, index: usize) -> Range {
        let Some(op) = predicate.op() else { return ANYTHING };
        let mut of = |part, wanted| self.range(part, wanted, index);
        match (op, wanted, predicate.operands()) {
            (Op::Not, _, [p]) => of(p, !wanted),
            (Op::And, true, parts) | (Op::Or, false, parts) => {
                parts.iter().map(|part| of(part, wanted)).fold(ANYTHING, meet)
            }
            (Op::Implies, false, [p, q]) => meet(of(p, true), of(q, false)),
            // If two predicates differ, then one of them is true.
            (Op::Or, true, parts) | (Op::Iff, false, parts) => {
                let ranges: Vec<_> = parts.iter().map(|part| of(part, true)).collect();
                let lists: Option<Vec<_>> = ranges.into_iter().map(|range| self.list(range)?.ok()).collect();
                lists.map_or(ANYTHING, |lists| Range::Listed(lists.into_iter().flatten().collect()))
            }
            (_, _, [a, b]) => self.atom_range(op, wanted, (a, b), index).unwrap_or(ANYTHING),
            _ => ANYTHING,
        }
    }

    fn atom_range(&mut self, op: Op, wanted: bool, (a, b): (&Term, &Term), index: usize) -> Option<Range> {
        let parts = |pattern: &Term, values: &mut dyn Iterator<Item = &Value>| {
            // No value of the variable makes a constructor build what another one does.
            let possible = values.filter(|value| !has_other_constructor(pattern, value));
            possible.map(|value| part(pattern, index, value).cloned()).collect::<Option<_>>().map(Range::Listed)
        };
        let (lesser, greater, gap) = match (op, wanted) {
            (Op::In, true) | (Op::NotIn, false) if is_variable(a, index) && b.op() == Some(Op::Naturals) => {
                return Some(Range::Between(Some(BigInt::ZERO), None));
            }
            (Op::In, true) | (Op::NotIn, false) if is_variable(a, index) && b.op() == Some(Op::Positives) => {
                return Some(Range::Between(Some(1.into()), None));
            }
            (Op::In, true) | (Op::NotIn, false) if is_variable(a, index) && b.op() == Some(Op::Interval) => {
                return Some(Range::Between(self.integer(&b.operands()[0]).ok(), self.integer(&b.operands()[1]).ok()));
            }
            (Op::In, true) | (Op::NotIn, false) => return parts(a, &mut self.set(b).ok()?.iter()),
            (Op::Subset | Op::StrictSubset, true) if is_variable(a, index) => {
                let whole = self.set(b).ok()?;
                return parts(a, &mut self.subsets(whole.iter()).ok()?.iter());
            }
            (Op::Equal, true) | (Op::NotEqual, false) => {
                let mut read = |pattern, other| parts(pattern, &mut [self.value(other).ok()?].iter());
                return read(a, b).or_else(|| read(b, a));
            }
            (Op::LessEqual, true) | (Op::Greater, false) => (a, b, 0),
            (Op::Less, true) | (Op::GreaterEqual, false) => (a, b, 1),
            (Op::GreaterEqual, true) | (Op::Less, false) => (b, a, 0),
            (Op::Greater, true) | (Op::LessEqual, false) => (b, a, 1),
            _ => return None,
        };
        if is_variable(lesser, index) {
            Some(Range::Between(None, Some(self.integer(greater).ok()? - gap)))
        } else if is_variable(greater, index) {
            Some(Range::Between(Some(self.integer(lesser).ok()? + gap), None))
        } else {
            None
        }
    }
}

/// Integers just inside a distant bound, and far ones, which show that a finite set has bounds as `min` and `max` need.
fn beyond_window(range: &Range) -> Vec<Value> {
    let near: Vec<_> = match range {
        Range::Between(Some(low), None) if *low >= WINDOW.into() => (0..WINDOW).map(|step| low + step).collect(),
        Range::Between(None, Some(high)) if -high >= WINDOW.into() => (0..WINDOW).map(|step| high - step).collect(),
        _ => Vec::new(),
    };
    near.into_iter().chain([FAR.into(), (-FAR).into()]).map(Value::Integer).collect()
}

fn meet(a: Range, b: Range) -> Range {
    match (a, b) {
        (Range::Listed(a), Range::Listed(b)) => Range::Listed(&a & &b),
        (listed @ Range::Listed(_), _) | (_, listed @ Range::Listed(_)) => listed,
        (Range::Between(a, b), Range::Between(c, d)) => Range::Between(a.max(c), b.into_iter().chain(d).min()),
    }
}

fn is_variable(term: &Term, index: usize) -> bool {
    matches!(term.head(), Head::Bound(found) if *found as usize == index)
}

/// The part of a value that stands where the variable does in a tuple.
fn part<'v>(pattern: &Term, index: usize, value: &'v Value) -> Option<&'v Value> {
    match (pattern.op(), pattern.operands(), value) {
        (Some(Op::Pair), [a, b], Value::Pair(sides)) => part(a, index, &sides.0).or_else(|| part(b, index, &sides.1)),
        (Some(Op::Apply), _, Value::Data(found, values)) => {
            let (_, fields) = pattern.construction().filter(|(constructor, _)| constructor == found)?;
            fields.iter().zip(&**values).find_map(|(field, value)| part(field, index, value))
        }
        _ => is_variable(pattern, index).then_some(value),
    }
}

fn has_other_constructor(pattern: &Term, value: &Value) -> bool {
    matches!(value, Value::Data(found, _) if pattern.construction().is_some_and(|(constructor, _)| constructor != *found))
}
