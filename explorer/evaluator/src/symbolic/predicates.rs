//! When a predicate certainly has a wanted truth.

use maquette_kernel::{Binder, Head, Op, Term};

use super::formula::{FALSE, Formula, TRUE};
use super::linear::Linear;
use super::{Case, Decision, Scope, Sort, Symbol, is_ground};

impl Decision<'_> {
    pub(super) fn is(&mut self, predicate: &Term, scope: &Scope, wanted: bool) -> Formula {
        let is_connective = matches!(predicate.op(), Some(Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff));
        if !is_connective
            && is_ground(predicate, scope, 0)
            && let Some(truth) = self.by_listing(scope, |it| it.truth(predicate))
        {
            return Formula::constant(truth == wanted);
        }
        self.translate(predicate, scope, wanted)
    }

    pub(super) fn translate(&mut self, predicate: &Term, scope: &Scope, wanted: bool) -> Formula {
        if self.spend(1).is_none() {
            return FALSE;
        }
        let (op, wanted) = match predicate.head() {
            Head::Binder(binder, _) => {
                let sought = *binder == Binder::Exists;
                return self.for_solutions(predicate, scope, sought, None, sought == wanted, &mut |_, _| {
                    Formula::constant(sought == wanted)
                });
            }
            Head::Op(op) => op.denies().map_or((*op, wanted), |denied| (denied, !wanted)),
            _ => return FALSE,
        };
        let mut join = |is_all, parts: &[(&Term, bool)]| {
            Formula::join(is_all, parts.iter().map(|(part, wanted)| self.is(part, scope, *wanted)))
        };
        match (op, predicate.operands()) {
            (Op::Top | Op::Bottom, _) => Formula::constant((op == Op::Top) == wanted),
            (Op::Not, [p]) => join(true, &[(p, !wanted)]),
            (Op::And | Op::Or, parts) => {
                join((op == Op::And) == wanted, &Vec::from_iter(parts.iter().map(|part| (part, wanted))))
            }
            (Op::Implies, [p, q]) => join(!wanted, &[(p, !wanted), (q, wanted)]),
            (Op::Iff, [p, q]) => {
                Formula::any([true, false].map(|truth| join(true, &[(p, truth), (q, truth == wanted)])))
            }
            (Op::Equal | Op::Subset, [a, b]) if a == b => Formula::constant(wanted),
            (_, operands) => {
                let cases = self.values(operands, scope);
                Formula::any(cases.iter().map(|case| {
                    let body = self.atom(op, &case.content, wanted).unwrap_or(FALSE);
                    self.close(case, true, body)
                }))
            }
        }
    }

    fn atom(&mut self, op: Op, operands: &[Symbol], wanted: bool) -> Option<Formula> {
        Some(match (op, operands) {
            (Op::Equal, [a, b]) => self.equal(a, b, wanted),
            (Op::LessEqual, [a, b]) | (Op::GreaterEqual, [b, a]) => Formula::at_most(a.sum()?, b.sum()?).is(wanted),
            (Op::Greater, [a, b]) | (Op::Less, [b, a]) => Formula::at_most(a.sum()?, b.sum()?).is(!wanted),
            (Op::In, [member, set]) => self.has(set, member, wanted),
            (Op::Subset, [a, b]) => self.subset(a, b, wanted),
            (Op::StrictSubset, [a, b]) => {
                Formula::join(wanted, [self.subset(a, b, wanted), self.subset(b, a, !wanted)])
            }
            (Op::Finite, [set]) => self.finite(set, wanted),
            (Op::Partition, [whole, parts @ ..]) => {
                let mut demands = vec![self.holds_throughout(whole, wanted, &mut |this, member| {
                    Formula::join(!wanted, parts.iter().map(|part| this.has(part, member, wanted)))
                })];
                for (index, part) in parts.iter().enumerate() {
                    demands.push(self.subset(part, whole, wanted));
                    demands.push(self.holds_throughout(part, wanted, &mut |this, member| {
                        Formula::join(wanted, parts[..index].iter().map(|other| this.has(other, member, !wanted)))
                    }));
                }
                Formula::join(wanted, demands)
            }
            _ => return None,
        })
    }

    pub(super) fn equal(&mut self, a: &Symbol, b: &Symbol, wanted: bool) -> Formula {
        match (a, b) {
            (Symbol::Number(_, a), Symbol::Number(_, b)) => Formula::equal(a, b).is(wanted),
            (Symbol::Pair(a), Symbol::Pair(b)) => {
                Formula::join(wanted, [(&a.0, &b.0), (&a.1, &b.1)].into_iter().map(|(a, b)| self.equal(a, b, wanted)))
            }
            (Symbol::Known(a), Symbol::Known(b)) => Formula::constant((a == b) == wanted),
            _ => Formula::join(wanted, [(a, b), (b, a)].into_iter().map(|(a, b)| self.subset(a, b, wanted))),
        }
    }

    pub(super) fn subset(&mut self, a: &Symbol, b: &Symbol, wanted: bool) -> Formula {
        match (a, b) {
            (_, Symbol::Set(whole, _)) if whole.is_universe() => Formula::constant(wanted),
            (Symbol::Set(a, _), Symbol::Set(b, _)) if a == b && a.is_closed() => Formula::constant(wanted),
            _ => self.holds_throughout(a, wanted, &mut |this, member| this.has(b, member, wanted)),
        }
    }

    /// A set is finite if and only if the integers in its members are bounded, as long as they tell the members apart.
    fn finite(&mut self, set: &Symbol, wanted: bool) -> Formula {
        let (variable, bound) = self.variable();
        let is_bounded = self.holds_throughout(set, wanted, &mut |_, member| within(member, &bound, wanted));
        self.close(&Case { variables: vec![variable], condition: TRUE, content: () }, wanted, is_bounded)
    }
}

fn within(member: &Symbol, bound: &Linear, wanted: bool) -> Formula {
    match member {
        Symbol::Number(Sort::Integer, sum) => Formula::between(&-bound, sum, bound).is(wanted),
        Symbol::Pair(sides) => Formula::join(wanted, [&sides.0, &sides.1].map(|side| within(side, bound, wanted))),
        Symbol::Number(..) | Symbol::Known(_) => Formula::constant(wanted),
        Symbol::Set(..) => FALSE,
    }
}
