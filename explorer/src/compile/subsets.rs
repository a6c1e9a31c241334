//! What conjuncts say of the members of an unknown set.

use maquette_kernel::build::{and, equal, implies, member, not, op, sides};
use maquette_kernel::{Binder, Head, Op, Term};
use maquette_pog::model::Identifier;

use super::assembly::Assembly;
use super::compiler::Compiler;
use super::plan::Mode;
use super::terms::{Arrow, conjuncts, mentions_any, opened, replaced, singleton};

/// Each conjunct is still tested of the whole set, so this need only lose no solution.
pub(super) struct Members {
    set: Term,
    member: Identifier,
    /// What holds of every member.
    conditions: Vec<Term>,
    /// The same, if the set is a function.
    pointwise: Vec<Term>,
    required: Vec<Term>,
    arrow: Arrow,
    domain: Option<Term>,
    range: Option<Term>,
}

impl Members {
    /// Whether anything is known that may bound them.
    pub fn are_confined(&self) -> bool {
        self.conditions.iter().any(|condition| condition.op() == Some(Op::In))
    }
}

impl Compiler {
    pub(super) fn members(&mut self, unknown: Identifier, open: &[Identifier], pending: &[Term]) -> Option<Members> {
        let (conditions, pointwise, required, arrow, domain, range) = Default::default();
        let member = self.fresh(unknown.ty.element()?);
        let mut members =
            Members { set: unknown.term(), member, conditions, pointwise, required, arrow, domain, range };
        let others = Vec::from_iter(open.iter().copied().filter(|it| *it != unknown));
        for conjunct in pending.iter().filter(|conjunct| mentions_any(conjunct, &[unknown])) {
            members.note(conjunct, &|term| !mentions_any(term, open));
            if !mentions_any(conjunct, &others) {
                members.note_quantified(conjunct, unknown);
            }
        }
        Some(members)
    }

    pub(super) fn assembly(&mut self, mut members: Members, mode: Mode) -> Assembly {
        let is_functional = members.arrow.is_functional;
        members.conditions.extend(members.pointwise.into_iter().filter(|_| is_functional));
        let mut size = |set: Option<Term>| set.filter(|_| is_functional).map(|set| self.cardinality(&set));
        Assembly {
            sources: size(members.domain),
            targets: size(members.range),
            shape: self.shape_of(&members.set),
            members: (self.plan(&[members.member], &members.conditions, mode).keeping(), self.slot(members.member)),
            required: members.required.iter().map(|set| self.value(set)).collect(),
            arrow: members.arrow,
        }
    }
}

impl Members {
    /// Notes that the set, its domain or its range lies within another. Says whether `part` is one of them.
    fn confine(&mut self, part: &Term, whole: &Term) -> bool {
        let element = self.member.term();
        let element = match (part.op(), part.operands()) {
            _ if *part == self.set => element,
            (Some(Op::Domain), [of]) if *of == self.set => sides(&element).0,
            (Some(Op::Range), [of]) if *of == self.set => sides(&element).1,
            (Some(Op::Union), [a, b]) => return self.confine(a, whole) | self.confine(b, whole),
            _ => return false,
        };
        self.conditions.push(member(&element, whole));
        true
    }

    fn note(&mut self, conjunct: &Term, is_known: &dyn Fn(&Term) -> bool) {
        use Op::*;
        let (set, element) = (&self.set.clone(), &self.member.term());
        match (conjunct.op(), conjunct.operands()) {
            (Some(In), [it, family]) if it == set => self.note_family(family, is_known),
            (Some(In), [known, it]) if it == set && is_known(known) => self.required.push(singleton(known)),
            (Some(NotIn), [known, it]) if it == set && is_known(known) => {
                self.conditions.push(not(&equal(element, known)))
            }
            (Some(Subset | StrictSubset), [known, it]) if it == set && is_known(known) => {
                self.required.push(known.clone())
            }
            (Some(Subset | StrictSubset), [part, whole]) if is_known(whole) => _ = self.confine(part, whole),
            (Some(Partition), [whole, parts @ ..]) if is_known(whole) && parts.contains(set) => {
                self.confine(set, whole);
                self.conditions
                    .extend(parts.iter().filter(|part| is_known(part)).map(|part| not(&member(element, part))));
            }
            (Some(Equal), [side, known] | [known, side]) if is_known(known) => match (side.op(), side.operands()) {
                (Some(Apply), [function, point]) if function == set && is_known(point) => {
                    let (source, target) = sides(element);
                    self.pointwise.push(implies(&equal(&source, point), &equal(&target, known)));
                }
                (Some(Intersection), [it, other] | [other, it]) if it == set && is_known(other) => {
                    self.conditions.push(implies(&member(element, other), &member(element, known)));
                }
                (Some(Domain), [of]) if of == set => {
                    (_, self.domain) = (self.confine(side, known), Some(known.clone()))
                }
                _ => _ = self.confine(side, known),
            },
            _ => {}
        }
    }

    fn note_family(&mut self, family: &Term, is_known: &dyn Fn(&Term) -> bool) {
        let (Some(arrow), [sources, targets]) = (Arrow::of(family), family.operands()) else { return };
        self.arrow.is_functional |= arrow.is_functional;
        self.arrow.is_injective |= arrow.is_injective;
        for (side, whole, is_whole) in
            [(Op::Domain, sources, arrow.is_total), (Op::Range, targets, arrow.is_surjective)]
        {
            if is_known(whole) && self.confine(&op(side, [&self.set]), whole) && is_whole {
                *(if side == Op::Domain { &mut self.domain } else { &mut self.range }) = Some(whole.clone());
            }
        }
    }

    /// `∀x·x ∈ s ⇒ P(x)` holds of each member, and `∀x·P(x, f(x))` of each pair.
    fn note_quantified(&mut self, conjunct: &Term, unknown: Identifier) {
        let (Head::Binder(Binder::ForAll, _), [variable]) = (conjunct.head(), conjunct.declarations()) else { return };
        let element = self.member.term();
        if variable.ty == self.member.ty {
            let is_member = member(&element, &self.set);
            let mut against = conjuncts(&opened(conjunct, std::slice::from_ref(&element))[0], false);
            against.retain(|it| *it != is_member);
            let condition = not(&and(against));
            self.conditions.extend((!mentions_any(&condition, &[unknown])).then_some(condition));
        } else if self.member.ty.factors().is_some_and(|(source, _)| source == variable.ty) {
            let (source, target) = sides(&element);
            let mut against = conjuncts(&opened(conjunct, std::slice::from_ref(&source))[0], false);
            against.retain(|it| *it != member(&source, &op(Op::Domain, [&self.set])));
            let condition = replaced(&not(&and(against)), &[(op(Op::Apply, [&self.set, &source]), target)]);
            self.pointwise.extend((!mentions_any(&condition, &[unknown])).then_some(condition));
        }
    }
}
