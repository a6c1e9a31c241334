//! Repairs of expressions: a wanted value, or a wanted member, is propagated down to changes of variables.

use maquette_evaluator::Value;
use maquette_kernel::{BigInt, Binder, Head, Op, Term};

use crate::sampling::demands;
use crate::state::{Repair, State};
use crate::values::{integer, members, pair, pairs, sides};

impl State<'_> {
    /// Moves toward giving the expression this value.
    pub fn assign(&mut self, term: &Term, target: &Value) -> Repair {
        self.visit()?;
        let now = self.value(term);
        if now.as_ref() == Some(target) {
            return Some(());
        }
        if let Head::Variable(name) = term.head() {
            return self.change(*name, term.ty()?, target.clone());
        }
        match (term.op(), term.operands(), target) {
            (Some(Op::Pair), [a, b], Value::Pair(sides)) => self.assign(a, &sides.0).and(self.assign(b, &sides.1)),
            (Some(Op::Bool), [predicate], Value::Boolean(truth)) => self.make(predicate, *truth),
            (Some(Op::Apply), [function, argument], _) => self.assign_image(function, argument, target),
            (_, _, Value::Integer(target)) => self.assign_integer(term, target),
            (_, _, Value::Set(wanted)) => {
                let now = now?;
                let differences = wanted.symmetric_difference(members(&now));
                differences.filter_map(|member| self.place(term, member, wanted.contains(member))).last()
            }
            _ => None,
        }
    }

    fn assign_image(&mut self, function: &Term, argument: &Term, target: &Value) -> Repair {
        let Some(graph) = self.value(function) else { return self.disturb(argument) };
        let at = self.value_or_any(argument)?;
        let redefine = |this: &mut Self| {
            for (_, old) in pairs(&graph).filter(|(a, _)| **a == at) {
                this.place(function, &pair(&at, old), false);
            }
            this.place(function, &pair(&at, target), true)
        };
        self.either(redefine, |this| {
            let (source, _) = this.pick(pairs(&graph).filter(|(_, b)| *b == target))?;
            this.assign(argument, source)
        })
    }

    fn assign_integer(&mut self, term: &Term, target: &BigInt) -> Repair {
        let op = term.op()?;
        match (op, term.operands()) {
            (Op::Negate, [a]) => self.assign(a, &Value::Integer(-target)),
            (Op::Card, [set]) => {
                let (target, mut repair) = (usize::try_from(target).ok()?, None);
                for _ in 0..2 * target.min(20) + 4 {
                    let now = self.value(set)?;
                    let (member, inside) = match members(&now).len().cmp(&target) {
                        std::cmp::Ordering::Less => (self.any_of_type(set.ty()?.element()?)?, true),
                        std::cmp::Ordering::Greater => (self.pick(members(&now))?.clone(), false),
                        std::cmp::Ordering::Equal => break,
                    };
                    repair = self.place(set, &member, inside).or(repair);
                }
                repair
            }
            (Op::Min | Op::Max, [set]) => {
                let (now, target) = (self.value(set)?, Value::Integer(target.clone()));
                for beyond in members(&now).iter().filter(|m| if op == Op::Min { **m < target } else { **m > target }) {
                    self.place(set, beyond, false);
                }
                self.place(set, &target, true)
            }
            (_, [a, b]) => {
                let solve = |this: &mut Self, unknown, other, is_left| {
                    let other = integer(this.value_or_any(other)?)?;
                    let value = match op {
                        Op::Add => target - other,
                        Op::Subtract if is_left => target + other,
                        Op::Subtract => other - target,
                        Op::Multiply if other != BigInt::ZERO => target / other,
                        Op::Divide if is_left => target * other,
                        Op::Modulo if is_left => target + other * this.slack(),
                        _ => return this.disturb(unknown),
                    };
                    // Products would otherwise grow without bound.
                    (value.bits() <= 256).then(|| this.assign(unknown, &Value::Integer(value)))?
                };
                self.either(|this| solve(this, a, b, true), |this| solve(this, b, a, false))
            }
            _ => None,
        }
    }

    /// Moves toward giving the expression some other value.
    pub fn disturb(&mut self, term: &Term) -> Repair {
        self.visit()?;
        let ty = term.ty()?;
        let Some(now) = self.value(term) else { return self.disturb_one(term.operands()) };
        if let Some(element) = ty.element() {
            let member = if self.one_in(3) { self.pick(members(&now)).cloned() } else { None };
            let member = member.or_else(|| self.any_of_type(element))?;
            return self.place(term, &member, !members(&now).contains(&member));
        }
        let other = (0..6).find_map(|_| self.any_of_type(ty).filter(|other| *other != now))?;
        self.assign(term, &other)
    }

    pub fn disturb_one(&mut self, terms: &[Term]) -> Repair {
        let term = self.pick(terms.iter().filter(|term| term.is_closed()))?;
        self.disturb(term)
    }

    /// Moves toward putting a value inside or outside a set.
    pub fn place(&mut self, set: &Term, member: &Value, inside: bool) -> Repair {
        self.visit()?;
        if self.has(set, member) == Some(inside) {
            return Some(());
        }
        let op = match set.head() {
            Head::Op(op) if *op != Op::Apply => *op,
            Head::Binder(binder, _) => return self.place_in_comprehension(set, *binder, member, inside),
            _ => {
                let now = self.value_or_any(set)?;
                let others = members(&now).iter().filter(|other| *other != member);
                return self.assign(set, &Value::set(others.chain(inside.then_some(member)).cloned()));
            }
        };
        match (op, set.operands()) {
            (Op::Union, [a, b]) => self.place_both([(a, member, false), (b, member, false)], !inside),
            (Op::Intersection, [a, b]) => self.place_both([(a, member, true), (b, member, true)], inside),
            (Op::Difference, [a, b]) => self.place_both([(a, member, true), (b, member, false)], inside),
            (Op::Extension, listed) if inside => {
                let element = self.pick(listed)?;
                self.assign(element, member)
            }
            (Op::Extension, listed) => {
                let element = listed.iter().find(|element| self.value(element).as_ref() == Some(member))?;
                self.disturb(element)
            }
            (Op::Interval, [low, high]) => {
                let number = integer(member.clone())?;
                if inside {
                    let bound = if self.integer(low)? > number { low } else { high };
                    return self.assign(bound, member);
                }
                let (above, below) = (Value::Integer(&number + 1), Value::Integer(number - 1));
                self.either(|this| this.assign(low, &above), |this| this.assign(high, &below))
            }
            (Op::Power | Op::NonEmptyPower, [base]) if inside => {
                members(member).iter().try_for_each(|part| self.place(base, part, true))
            }
            (Op::Power | Op::NonEmptyPower, [base]) => {
                let part = self.pick(members(member))?;
                self.place(base, part, false)
            }
            (Op::Domain | Op::Range, [relation]) => self.place_end(relation, op == Op::Domain, None, member, inside),
            (Op::Image, [relation, from]) => self.place_end(relation, false, Some(from), member, inside),
            (_, [source, target]) if op.is_arrow() && inside => self.fit_ends(op, [source, target], member),
            (_, operands) if sides(member).is_some() => self.place_pair(op, operands, member, inside),
            (_, operands) => self.disturb_one(operands),
        }
    }

    /// Makes a conjunction of two memberships true, or false.
    fn place_both(&mut self, parts: [(&Term, &Value, bool); 2], holds: bool) -> Repair {
        let part = |this: &mut Self, index: usize| this.place(parts[index].0, parts[index].1, parts[index].2 == holds);
        if holds { part(self, 0).and_then(|()| part(self, 1)) } else { self.either(|s| part(s, 0), |s| part(s, 1)) }
    }

    fn place_pair(&mut self, op: Op, operands: &[Term], member: &Value, inside: bool) -> Repair {
        let (left, right) = sides(member)?;
        match (op, operands) {
            (Op::Product, [a, b]) => self.place_both([(a, left, true), (b, right, true)], inside),
            (Op::Inverse, [r]) => self.place(r, &pair(right, left), inside),
            (Op::DomainRestriction | Op::DomainSubtraction, [set, r]) => {
                self.place_both([(set, left, op == Op::DomainRestriction), (r, member, true)], inside)
            }
            (Op::RangeRestriction | Op::RangeSubtraction, [r, set]) => {
                self.place_both([(set, right, op == Op::RangeRestriction), (r, member, true)], inside)
            }
            (Op::Override, [r, s]) => {
                let is_overridden = pairs(&self.value(s)?).any(|(a, _)| a == left);
                let (first, second) = if is_overridden || self.one_in(4) { (s, r) } else { (r, s) };
                self.place(first, member, inside).or_else(|| self.place(second, member, inside))
            }
            (Op::Forward, [r, s]) | (Op::Backward, [s, r]) => {
                let middle = if inside {
                    self.any_of_type(r.ty()?.ends()?.1)?
                } else {
                    let (first, second) = (self.value(r)?, self.value(s)?);
                    let links = pairs(&first).filter(|(a, b)| *a == left && members(&second).contains(&pair(b, right)));
                    self.pick(links)?.1.clone()
                };
                self.place_both([(r, &pair(left, &middle), true), (s, &pair(&middle, right), true)], inside)
            }
            _ => self.disturb_one(operands),
        }
    }

    /// For a domain, a range, or the image of `from`.
    fn place_end(&mut self, relation: &Term, is_left: bool, from: Option<&Term>, end: &Value, inside: bool) -> Repair {
        let (graph, (source, target)) = (self.value(relation)?, relation.ty()?.ends()?);
        let link = |this: &mut Self, other: &Value| {
            let maplet = if is_left { pair(end, other) } else { pair(other, end) };
            match from {
                Some(from) => this.place_both([(from, other, true), (relation, &maplet, true)], inside),
                None => this.place(relation, &maplet, inside),
            }
        };
        if inside {
            let known = from.filter(|_| self.one_in(2)).and_then(|from| self.any_member(from));
            let other = known.or_else(|| self.any_of_type(if is_left { target } else { source }))?;
            return link(self, &other);
        }
        let ends = pairs(&graph).map(|(a, b)| if is_left { (a, b) } else { (b, a) });
        ends.filter(|(this_end, _)| *this_end == end).try_for_each(|(_, other)| link(self, other))
    }

    /// Changes the source and target of an arrow to suit a relation.
    fn fit_ends(&mut self, arrow: Op, ends: [&Term; 2], relation: &Value) -> Repair {
        let (sources, targets): (Vec<_>, Vec<_>) = pairs(relation).map(|(a, b)| (a.clone(), b.clone())).unzip();
        for ((end, used), demand) in ends.into_iter().zip([sources, targets]).zip(demands(arrow)) {
            if demand.at_least_once {
                self.assign(end, &Value::set(used))?;
            } else {
                used.iter().try_for_each(|member| self.place(end, member, true))?;
            }
        }
        (!self.trail.is_empty()).then_some(())
    }

    fn place_in_comprehension(&mut self, set: &Term, binder: Binder, member: &Value, inside: bool) -> Repair {
        let (locals, operands) = self.open(set)?;
        let (condition, value) = (&operands[0], &operands[1]);
        let produce = |this: &mut Self, inside| match binder {
            Binder::Set if inside => this.assign(value, member),
            Binder::Set => this.disturb(value),
            _ => this.place(value, member, inside),
        };
        self.seek(&locals, |this| this.ensure(condition, true).and(produce(this, true)))?;
        if inside {
            return self.ensure(condition, true).and(produce(self, true));
        }
        self.either(|this| this.make(condition, false), |this| produce(this, false))
    }
}
