//! When the search states a lemma, and at which types.

use maquette_kernel::{Declaration, Literal, Name, Op, Term};
use maquette_syntax::defined_name;

use super::carriers_in;
use crate::tactics::{is_universal, subterms};

pub(crate) struct Trigger {
    /// Terms and literals in the lemma's variables that must all be present. With none, the lemma is instantiated like
    /// any hypothesis.
    pub(crate) terms: Vec<Term>,
    /// The operators that must be present.
    pub(crate) ops: Vec<Op>,
    /// Those of theories.
    pub(crate) names: Vec<&'static str>,
    /// A subterm whose own type and operands' types mention all the lemma's carrier sets.
    pub(crate) anchor: Term,
}

/// The operator of a theory that a term applies, or whose member it speaks of.
pub(crate) fn head_name(term: &Term) -> Option<&'static str> {
    match (term.op()?, term.operands()) {
        (Op::Apply, [head, _]) | (Op::In | Op::NotIn, [_, head]) => defined_name(head),
        _ => None,
    }
}

fn atom(term: &Term) -> Term {
    if term.is_predicate() { Literal::holds(term).atom().clone() } else { term.clone() }
}

fn covers(part: &Term, carriers: &[Name]) -> bool {
    let own = carriers_in(part.operands().iter().chain([part]).filter_map(Term::ty));
    carriers.iter().all(|set| own.contains(set))
}

/// The rarer the operator, the fewer the types at which the lemma is stated.
fn commonness(part: &Term) -> u8 {
    match part.op() {
        _ if head_name(part).is_some() => 0,
        Some(Op::Extension) if part.operands().len() > 1 => 0,
        Some(Op::Finite | Op::Card | Op::Min | Op::Max) => 1,
        Some(Op::In | Op::Equal | Op::Subset | Op::Pair | Op::Empty) => 3,
        _ => 2,
    }
}

impl Trigger {
    /// `None` if no subterm can be the anchor.
    pub(super) fn new(terms: Vec<Term>, variables: &[Declaration]) -> Option<Self> {
        let atoms: Vec<_> = terms.iter().map(atom).collect();
        // The search solves `n + 1 = t` for `n`, so a sum need not be present.
        let is_needed = |part: &&Term| part.op().is_some_and(|op| !matches!(op, Op::Add | Op::Subtract));
        let parts: Vec<_> = atoms.iter().flat_map(subterms).filter(is_needed).collect();
        let carriers = carriers_in(variables.iter().map(|variable| variable.ty));
        let anchor =
            (*parts.iter().filter(|part| covers(part, &carriers)).min_by_key(|part| commonness(part))?).clone();
        let mut ops: Vec<_> = parts.iter().filter_map(|part| part.op()).collect();
        ops.sort_unstable();
        ops.dedup();
        Some(Self { terms, ops, names: Vec::new(), anchor })
    }

    /// For a lemma whose author gave none: where the operators of its conclusion are all present, or those of its
    /// conditions. `generic` are the sets that stand for any type.
    pub(super) fn inferred(statement: &Term, generic: &[Name]) -> Vec<Self> {
        let body = if is_universal(statement) { &statement.operands()[0] } else { statement };
        let (conditions, mut conclusion) = match (body.op(), body.operands()) {
            (Some(Op::Implies), [conditions, conclusion]) => (Some(conditions), conclusion),
            _ => (None, body),
        };
        if matches!(conclusion.op(), Some(Op::Equal | Op::Iff)) && !names_in(&conclusion.operands()[0]).is_empty() {
            conclusion = &conclusion.operands()[0];
        }
        let types = subterms(statement).flat_map(|part| part.declarations().iter().map(|it| it.ty).chain(part.ty()));
        let carriers = Vec::from_iter(carriers_in(types).into_iter().filter(|set| generic.contains(set)));
        let anchor_in = |part: &Term| {
            let is_term = |it: &&Term| it.op().is_some_and(|op| op > Op::Iff && op.denies().is_none());
            subterms(part).filter(is_term).filter(|it| covers(it, &carriers)).min_by_key(|it| commonness(it)).cloned()
        };
        let of = |part: &Term, names| {
            let anchor = anchor_in(part).or_else(|| anchor_in(body))?;
            Some(Self { terms: Vec::new(), ops: Vec::new(), names, anchor })
        };
        let named = [conclusion].into_iter().chain(conditions).map(|part| (part, names_in(part)));
        let mut all =
            Vec::from_iter(named.filter(|(_, names)| !names.is_empty()).filter_map(|(part, names)| of(part, names)));
        // The search needs no help with plain sets and linear arithmetic.
        let is_hard = |op: &Op| {
            use Op::*;
            matches!(op, Finite | Card | Min | Max | Multiply | Divide | Modulo | Exponent | UnionOf | IntersectionOf)
        };
        let ops = Vec::from_iter(subterms(conclusion).filter_map(Term::op).filter(is_hard));
        if all.is_empty() && (!ops.is_empty() || !statement.free_variables().is_empty()) {
            all.extend(of(conclusion, Vec::new()).map(|trigger| Self { ops, ..trigger }));
        }
        all
    }
}

fn names_in(term: &Term) -> Vec<&'static str> {
    let mut names = Vec::from_iter(subterms(term).filter_map(head_name));
    names.sort_unstable();
    names.dedup();
    names
}
