//! Makes a plan: at each turn it takes the unknown that seems to have the fewest values left.

use maquette_kernel::build::{and, at_most, empty, equal, member, op, pair, variadic};
use maquette_kernel::{Binder, Op, Term, Type, TypeKind};
use maquette_pog::model::Identifier;
use rustc_hash::FxHashMap;

use super::code::Test;
use super::compiler::Compiler;
use super::limits::{Limit, Limiter, cost};
use super::plan::{Choice, Mode, Move, Plan, Source};
use super::terms::{Arrow, bound, conjuncts, identifier, mentions_any, replaced, singleton};
use crate::words::Kind;

/// A type with no more values than this is gone through, unless a conjunct plainly narrows it.
const SMALL: f64 = 64.0;
const MOST_COMPARED: usize = 32;
const MOST_HINTS: usize = 200;
/// How deep the values go that stand in for all of a recursive datatype.
const TREE_DEPTH: usize = 2;

impl Compiler {
    /// For formulas of the model, in which the formulas of constants are not yet written out.
    pub fn solver(&mut self, unknowns: &[Identifier], predicates: &[Term], mode: Mode) -> Plan {
        self.plan(unknowns, &Vec::from_iter(predicates.iter().map(|it| self.written_out(it))), mode)
    }

    pub(super) fn plan(&mut self, unknowns: &[Identifier], predicates: &[Term], mode: Mode) -> Plan {
        let (mut open, mut tuples) = (Vec::new(), Vec::new());
        for &unknown in unknowns {
            let tuple = self.tuple(unknown, &mut open);
            tuples.extend((tuple != unknown.term()).then(|| (unknown.term(), tuple)));
        }
        let mut pending = Vec::new();
        predicates.iter().for_each(|it| self.split(&with_sides_selected(&replaced(it, &tuples)), &open, &mut pending));
        let (hints, mut moves) = (chains(&pending, &open), Vec::new());
        let mut costs = FxHashMap::default();
        loop {
            let ready = Vec::from_iter(pending.extract_if(.., |conjunct| !mentions_any(conjunct, &open)));
            let tests = ready.iter().map(|conjunct| self.truth(conjunct));
            moves.extend(tests.filter(|test| !matches!(test, Test::Constant(true))).map(Move::Test));
            let mut cost = |it: Identifier| *costs.entry(it).or_insert_with(|| self.cost(it, &open, &pending, &hints));
            let Some((_, unknown)) = open.iter().map(|&it| (cost(it), it)).min_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            // A cost changes only when an unknown beside it gets its value.
            let beside =
                pending.iter().chain(&hints).filter(|it| mentions_any(it, &[unknown])).flat_map(Identifier::free_in);
            beside.for_each(|it| _ = costs.remove(&it));
            moves.push(Move::Choose(self.choice(unknown, &open, &mut pending, &hints, mode).into()));
            open.retain(|it| *it != unknown);
        }
        for (unknown, tuple) in &tuples {
            moves.extend(identifier(unknown).map(|it| Move::Assign(self.slot(it), self.value(tuple))));
        }
        Plan { moves, mode, keeps: false }
    }

    /// A pair is chosen side by side.
    fn tuple(&mut self, unknown: Identifier, open: &mut Vec<Identifier>) -> Term {
        let Some((left, right)) = unknown.ty.factors() else {
            open.push(unknown);
            return unknown.term();
        };
        let (left, right) = (self.fresh(left), self.fresh(right));
        pair(&self.tuple(left, open), &self.tuple(right, open))
    }

    /// Adds the conjuncts, with those on unknowns taken apart as far as that gives further conjuncts.
    fn split(&mut self, predicate: &Term, open: &[Identifier], pending: &mut Vec<Term>) {
        use Op::*;
        for conjunct in conjuncts(predicate, true) {
            let parts = match (conjunct.op(), conjunct.operands()) {
                (Some(Equal), [a, b]) if a.op() == Some(Pair) && b.op() == Some(Pair) => {
                    Some(variadic(And, [0, 1].map(|side| equal(&a.operands()[side], &b.operands()[side]))))
                }
                (Some(Equal), [a, b]) => all_different(a, b).or_else(|| all_different(b, a)),
                (Some(In), [element, set]) if mentions_any(element, open) && Arrow::of(set).is_none() => {
                    let is_conjunction =
                        matches!(set.op(), Some(Naturals | Positives | Interval | Product | Power | NonEmptyPower));
                    let is_lazy = mentions_any(set, open) || !self.is_worth_listing(set);
                    (is_conjunction || is_lazy).then(|| self.definition(element, set)).flatten()
                }
                _ => None,
            };
            match parts {
                Some(parts) => self.split(&parts, open, pending),
                None if pending.contains(&conjunct) => {}
                None => pending.push(conjunct),
            }
        }
    }

    /// What each conjunct that mentions the unknown says of it, by its position among them all.
    fn limits(&mut self, unknown: Identifier, open: &[Identifier], all: &[&[Term]]) -> Vec<(usize, Limit)> {
        let relevant = || all.iter().copied().flatten().enumerate().filter(|(_, it)| mentions_any(it, &[unknown]));
        let is_small = self.shape(unknown.ty).count().is_some_and(|count| count <= SMALL);
        let mut limiter = Limiter { compiler: self, unknown, open, is_thorough: false };
        let plain = Vec::from_iter(relevant().map(|(position, conjunct)| (position, limiter.of(conjunct))));
        let cost = Limit::every(plain.iter().map(|(_, limit)| limit.clone())).cost();
        if is_small || cost <= cost::LISTED {
            return plain;
        }
        limiter.is_thorough = true;
        let thorough = relevant().map(|(position, conjunct)| (position, limiter.of(conjunct)));
        // A search for the values is worth it only where nothing else bounds them.
        thorough
            .zip(plain)
            .map(|(new, old)| if cost > cost::SOUGHT || !new.1.is_sought() { new } else { old })
            .collect()
    }

    fn cost(&mut self, unknown: Identifier, open: &[Identifier], pending: &[Term], hints: &[Term]) -> f64 {
        let narrowed = Limit::every(self.limits(unknown, open, &[pending, hints]).into_iter().map(|(_, it)| it)).cost();
        let count = self.shape(unknown.ty).count();
        narrowed.min(match (count, self.members(unknown, open, pending)) {
            (_, Some(members)) if members.are_confined() => {
                count.map_or(cost::SUBSETS, |count| count.min(cost::SUBSETS))
            }
            (Some(count), _) => count.min(cost::HALF_BOUNDED / 2.0),
            (None, Some(_)) => return if narrowed < cost::UNBOUNDED { narrowed } else { 2.0 * cost::UNBOUNDED },
            (None, None) => cost::UNBOUNDED,
        })
    }

    fn choice(
        &mut self,
        unknown: Identifier,
        open: &[Identifier],
        pending: &mut Vec<Term>,
        hints: &[Term],
        mode: Mode,
    ) -> Choice {
        let mut limits = self.limits(unknown, open, &[pending, hints]);
        limits.sort_by(|a, b| a.1.cost().total_cmp(&b.1.cost()));
        // One value is quicker tested than narrowed down further.
        if let Some((_, Limit::Exactly(_))) = limits.first() {
            limits.truncate(1);
        }
        let is_met = |(position, limit): &(usize, Limit)| {
            pending.get(*position).is_some_and(|it| says_no_more(it, limit, unknown))
        };
        let met = Vec::from_iter(limits.iter().filter(|it| is_met(it)).map(|(position, _)| pending[*position].clone()));
        let shape = self.shape(unknown.ty);
        let otherwise = match (self.members(unknown, open, pending), &shape.kind) {
            (Some(members), _) => Source::Subsets(self.assembly(members, mode)),
            (_, Kind::Data(_)) if self.is_among_trees => Source::Trees(self.value(&empty(unknown.ty)), false),
            (_, Kind::Data(_)) => {
                let trees = self.trees(unknown.ty, TREE_DEPTH);
                self.is_among_trees = true;
                let trees = self.value(&trees);
                self.is_among_trees = false;
                Source::Trees(trees, shape.count().is_some())
            }
            _ => Source::Numbered,
        };
        pending.retain(|conjunct| !met.contains(conjunct));
        Choice {
            slot: self.slot(unknown),
            sets: self.shape(unknown.ty.power()),
            narrowing: self.narrowing(&Limit::every(limits.into_iter().map(|(_, limit)| limit))),
            met: met.iter().map(|conjunct| self.truth(conjunct)).collect(),
            otherwise,
        }
    }

    /// All the values of a type that has an end of them, and otherwise some small ones.
    fn trees(&mut self, ty: Type, depth: usize) -> Term {
        match ty.kind() {
            TypeKind::Integer => op(Op::Interval, [&Term::integer(0), &Term::integer(1)]),
            TypeKind::Power(element) => op(Op::Power, [&self.trees(element, 0)]),
            TypeKind::Product(a, b) => op(Op::Product, [&self.trees(a, 0), &self.trees(b, 0)]),
            TypeKind::Data(..) => {
                let smaller = depth.checked_sub(1).map_or_else(|| empty(ty), |depth| self.trees(ty, depth));
                let built = |(constructor, types): (usize, Vec<Type>)| {
                    let fields = Vec::from_iter(types.iter().map(|&ty| self.fresh(ty)));
                    let value = Term::construct(ty, constructor, &Vec::from_iter(fields.iter().map(|it| it.term())))?;
                    let mut within = |field: &Identifier| {
                        member(&field.term(), &if field.ty == ty { smaller.clone() } else { self.trees(field.ty, 0) })
                    };
                    let condition = and(Vec::from_iter(fields.iter().map(&mut within)));
                    Some(if fields.is_empty() {
                        singleton(&value)
                    } else {
                        bound(Binder::Set, &fields, &[condition, value])
                    })
                };
                let all = Vec::from_iter(ty.fields().into_iter().enumerate().filter_map(built));
                all.iter().fold(empty(ty), |all, more| op(Op::Union, [&all, more]))
            }
            _ => Term::universe(ty),
        }
    }
}

/// `card({a, b, c}) = 3` as inequalities, each of which can be tested as soon as its two sides are known.
fn all_different(count: &Term, number: &Term) -> Option<Term> {
    let (Some(Op::Card), [set]) = (count.op(), count.operands()) else { return None };
    let members = set.operands();
    let pairs =
        members.iter().enumerate().flat_map(|(at, a)| members[..at].iter().map(move |b| op(Op::NotEqual, [a, b])));
    let is_all = set.op() == Some(Op::Extension) && *number == Term::integer(members.len());
    (is_all && (2..=MOST_COMPARED).contains(&members.len())).then(|| and(pairs))
}

/// Whether every value within the limit that a conjunct gives satisfies it.
fn says_no_more(conjunct: &Term, limit: &Limit, unknown: Identifier) -> bool {
    let is_alone = conjunct.operands().contains(&unknown.term());
    match (conjunct.op(), limit) {
        (Some(Op::In), Limit::Among(set)) => conjunct.operands() == [unknown.term(), set.clone()],
        (Some(Op::Equal), Limit::Exactly(_)) => is_alone,
        (Some(Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual), Limit::AtLeast(_) | Limit::AtMost(_)) => {
            is_alone
        }
        _ => false,
    }
}

/// With `a` for the first side of `a ↦ b`, and `b` for the second.
fn with_sides_selected(term: &Term) -> Term {
    fn gather(term: &Term, found: &mut Vec<(Term, Term)>) {
        match (term.op(), term.operands()) {
            (Some(side @ (Op::First | Op::Second)), [pair]) if pair.op() == Some(Op::Pair) && term.is_closed() => {
                found.push((term.clone(), pair.operands()[usize::from(side == Op::Second)].clone()));
            }
            (_, operands) => operands.iter().for_each(|operand| gather(operand, found)),
        }
    }
    let mut found = Vec::new();
    gather(term, &mut found);
    if found.is_empty() { term.clone() } else { with_sides_selected(&replaced(term, &found)) }
}

/// `a ≤ c` for each `a ≤ x` and `x ≤ c` with an unknown `x`, which may be all that bounds `a` or `c`.
fn chains(pending: &[Term], open: &[Identifier]) -> Vec<Term> {
    let link = |conjunct: &Term| match (conjunct.op(), conjunct.operands()) {
        (Some(Op::Less | Op::LessEqual), [a, b]) | (Some(Op::Greater | Op::GreaterEqual), [b, a]) => {
            Some((a.clone(), b.clone()))
        }
        _ => None,
    };
    let mut links = Vec::from_iter(pending.iter().filter_map(link));
    let given = links.len();
    for middle in open.iter().filter(|_| open.len() > 1).map(|unknown| unknown.term()) {
        let below = links.iter().filter(|(_, it)| *it == middle).map(|(low, _)| low);
        let through =
            below.flat_map(|low| links.iter().filter(|(it, _)| *it == middle).map(move |(_, high)| (low, high)));
        let is_of_use = |(low, high): &(&Term, &Term)| mentions_any(low, open) || mentions_any(high, open);
        let new = through.filter(is_of_use).map(|(low, high)| (low.clone(), high.clone()));
        links.extend(Vec::from_iter(new.take((given + MOST_HINTS).saturating_sub(links.len()))));
    }
    links[given..].iter().map(|(low, high)| at_most(low, high)).collect()
}
