//! Repairs of predicates: a wanted truth is propagated down, along a random path, to changes of variables.

use maquette_evaluator::Value;
use maquette_kernel::{BigInt, Binder, Declaration, Head, Op, Term};

use crate::state::{Repair, State};
use crate::values::members;

impl State<'_> {
    /// Moves toward giving the predicate this truth.
    pub fn make(&mut self, predicate: &Term, wanted: bool) -> Repair {
        self.visit()?;
        if let Head::Binder(binder, _) = predicate.head() {
            return self.make_quantifier(predicate, *binder == Binder::Exists, wanted);
        }
        let op = predicate.op()?;
        let (op, wanted) = op.denies().map_or((op, wanted), |denied| (denied, !wanted));
        match (op, predicate.operands()) {
            (Op::Not, [p]) => self.make(p, !wanted),
            (Op::And | Op::Or, parts) => {
                self.make_parts(parts.iter().map(|part| (part, wanted)).collect(), (op == Op::And) == wanted)
            }
            (Op::Implies, [p, q]) => self.make_parts(vec![(p, !wanted), (q, wanted)], !wanted),
            (Op::Iff, [p, q]) => {
                let follow = |this: &mut Self, p, q| {
                    let truth = this.is(q, true);
                    this.make(p, truth == wanted)
                };
                self.either(|this| follow(this, p, q), |this| follow(this, q, p))
            }
            (Op::Equal, [a, b]) if wanted => self.either(|this| this.copy(a, b), |this| this.copy(b, a)),
            (Op::Equal, [a, b]) => self.either(|this| this.disturb(a), |this| this.disturb(b)),
            (Op::Less, [a, b]) | (Op::Greater, [b, a]) => self.make_less(a, b, wanted),
            (Op::GreaterEqual, [a, b]) | (Op::LessEqual, [b, a]) => self.make_less(a, b, !wanted),
            (Op::In, [element, set]) => self.make_member(element, set, wanted),
            (Op::Subset, [a, b]) => self.make_subset(a, b, wanted),
            (Op::StrictSubset, [a, b]) if wanted => {
                self.make_subset(a, b, true).or_else(|| self.make_subset(b, a, false))
            }
            (Op::StrictSubset, [a, b]) => {
                self.either(|this| this.make_subset(a, b, false), |this| this.make_subset(b, a, true))
            }
            (Op::Partition, [whole, parts @ ..]) if wanted => self.make_partition(whole, parts),
            (_, operands) => self.disturb_one(operands),
        }
    }

    pub fn ensure(&mut self, predicate: &Term, wanted: bool) -> Repair {
        if self.is(predicate, wanted) { Some(()) } else { self.make(predicate, wanted) }
    }

    fn make_parts(&mut self, mut parts: Vec<(&Term, bool)>, needs_all: bool) -> Repair {
        if needs_all {
            return parts.into_iter().filter_map(|(part, wanted)| self.ensure(part, wanted)).last();
        }
        let start = self.below(parts.len());
        parts.rotate_left(start);
        parts.into_iter().find_map(|(part, wanted)| self.make(part, wanted))
    }

    fn make_quantifier(&mut self, quantifier: &Term, is_existential: bool, wanted: bool) -> Repair {
        let (locals, body) = self.open(quantifier)?;
        if is_existential == wanted {
            self.seek(&locals, |this| this.ensure(&body[0], wanted))?;
            return self.ensure(&body[0], wanted);
        }
        // Each round mends one instance that is wrong.
        let rounds = if self.one_in(2) { 1 } else { 8 };
        let mend = |_| {
            let instance = self.ask(|probe| probe.solution(quantifier, !wanted))?;
            locals.iter().zip(instance).try_for_each(|(local, value)| self.put(*local, value))?;
            self.make(&body[0], wanted)
        };
        (0..rounds).map_while(mend).last()
    }

    /// Gives bound variables random values, and improves them while all else stays as it is.
    pub fn seek(&mut self, locals: &[Declaration], improve: impl Fn(&mut Self) -> Repair) -> Repair {
        for local in locals {
            let value = self.any_of_type(local.ty)?;
            self.put(*local, value)?;
        }
        let outer = std::mem::replace(&mut self.sought, locals.to_vec());
        for _ in 0..=self.below(2) {
            improve(self);
        }
        self.sought = outer;
        Some(())
    }

    fn copy(&mut self, to: &Term, from: &Term) -> Repair {
        let value = self.value_or_any(from)?;
        self.assign(to, &value)
    }

    fn make_less(&mut self, a: &Term, b: &Term, wanted: bool) -> Repair {
        let (low, high) = if wanted { (a, b) } else { (b, a) };
        let gap = BigInt::from(self.slack() + usize::from(wanted));
        let shift = |this: &mut Self, to, from, gap: BigInt| {
            let target = this.integer(from).unwrap_or_default() + gap;
            this.assign(to, &Value::Integer(target))
        };
        self.either(|this| shift(this, low, high, -&gap), |this| shift(this, high, low, gap.clone()))
    }

    fn make_member(&mut self, element: &Term, set: &Term, wanted: bool) -> Repair {
        let value = self.value_or_any(element)?;
        let move_element = |this: &mut Self| {
            let target = if wanted {
                this.nearest_member(set, &value)?
            } else {
                let ty = element.ty()?;
                (0..6).find_map(|_| this.any_of_type(ty).filter(|other| this.has(set, other) == Some(false)))?
            };
            this.assign(element, &target)
        };
        let repair = self.either(move_element, |this| this.place(set, &value, wanted));
        repair.or_else(|| self.either(|this| this.disturb(element), |this| this.disturb(set)))
    }

    fn make_subset(&mut self, a: &Term, b: &Term, wanted: bool) -> Repair {
        if !wanted {
            let inside = if self.one_in(2) { self.any_member(a) } else { None };
            let member = inside.or_else(|| self.any_of_type(a.ty()?.element()?))?;
            self.place(a, &member, true)?;
            return self.place(b, &member, false);
        }
        let listed = self.value(a)?;
        let strays = Vec::from_iter(members(&listed).iter().filter(|member| self.has(b, member) != Some(true)));
        let place_all = |this: &mut Self, set, inside| strays.iter().filter_map(|m| this.place(set, m, inside)).last();
        self.either(|this| place_all(this, a, false), |this| place_all(this, b, true))
    }

    fn make_partition(&mut self, whole: &Term, parts: &[Term]) -> Repair {
        let values = [whole].into_iter().chain(parts).map(|set| self.value(set)).collect::<Option<Vec<_>>>()?;
        let holders = |member| Vec::from_iter((0..parts.len()).filter(|i| members(&values[i + 1]).contains(member)));
        let is_inside = |member| members(&values[0]).contains(member);
        let wrong = values.iter().flat_map(members).filter(|m| holders(*m).len() != usize::from(is_inside(*m)));
        let member = self.pick(wrong)?;
        let holder = self.pick(holders(member));
        let other = &parts.get(self.below(parts.len()));
        match holder {
            None => self.either(|this| this.place(whole, member, false), |this| this.place((*other)?, member, true)),
            Some(holder) if is_inside(member) => self.place(&parts[holder], member, false),
            Some(holder) => {
                self.either(|this| this.place(whole, member, true), |this| this.place(&parts[holder], member, false))
            }
        }
    }
}
