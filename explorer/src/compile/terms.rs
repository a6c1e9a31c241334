//! Small operations on terms.

use maquette_kernel::build::{self, not, op, sides};
use maquette_kernel::{Binder, Declaration, Head, Op, Term};
use maquette_pog::model::Identifier;

pub(crate) fn identifier(term: &Term) -> Option<Identifier> {
    if let Head::Variable(name) = term.head() { Some(Identifier { name: *name, ty: term.ty()? }) } else { None }
}

pub(crate) fn mentions(term: &Term, is_wanted: &impl Fn(Identifier) -> bool) -> bool {
    identifier(term).map_or_else(|| term.operands().iter().any(|operand| mentions(operand, is_wanted)), is_wanted)
}

pub(crate) fn mentions_any(term: &Term, identifiers: &[Identifier]) -> bool {
    !identifiers.is_empty() && mentions(term, &|it| identifiers.contains(&it))
}

/// Each replacement has the type of what it replaces.
pub(crate) fn replaced(term: &Term, replacements: &[(Term, Term)]) -> Term {
    if replacements.is_empty() { term.clone() } else { term.replace(replacements).expect("the types agree") }
}

/// The operands of a binder, with values of the right types for its variables.
pub(crate) fn opened(binder: &Term, values: &[Term]) -> Vec<Term> {
    binder.open(values).expect("the binder is closed, and the values have its types")
}

pub(crate) fn bound(binder: Binder, variables: &[Identifier], operands: &[Term]) -> Term {
    if variables.is_empty() && operands.len() == 1 {
        return operands[0].clone();
    }
    let declared = Vec::from_iter(variables.iter().map(|&Identifier { name, ty }| Declaration { name, ty }));
    Term::bind(binder, &declared, operands).expect("the operands are closed, and of the binder's kind")
}

/// `∃` over those of the variables that the conjuncts mention.
pub(crate) fn exists(variables: &[Identifier], conjuncts: impl IntoIterator<Item = Term>) -> Term {
    let body = build::and(conjuncts);
    bound(Binder::Exists, &Vec::from_iter(variables.iter().copied().filter(|&it| mentions_any(&body, &[it]))), &[body])
}

pub(crate) fn singleton(member: &Term) -> Term {
    op(Op::Extension, [member])
}

/// The conjuncts of a predicate, or with `false` those of its negation.
pub(crate) fn conjuncts(predicate: &Term, wanted: bool) -> Vec<Term> {
    let opposite = |of| match of {
        Op::Less => Some(Op::GreaterEqual),
        Op::LessEqual => Some(Op::Greater),
        Op::Greater => Some(Op::LessEqual),
        Op::GreaterEqual => Some(Op::Less),
        Op::In => Some(Op::NotIn),
        _ => of.denies(),
    };
    match (predicate.op(), wanted, predicate.operands()) {
        (Some(Op::Top), true, _) | (Some(Op::Bottom), false, _) => Vec::new(),
        (Some(Op::Not), _, [inner]) => conjuncts(inner, !wanted),
        (Some(Op::And), true, parts) | (Some(Op::Or), false, parts) => {
            parts.iter().flat_map(|part| conjuncts(part, wanted)).collect()
        }
        (Some(Op::Implies), false, [p, q]) => [conjuncts(p, true), conjuncts(q, false)].concat(),
        (Some(Op::In), true, [_, set]) if set.is_universe() => Vec::new(),
        (_, true, _) => vec![predicate.clone()],
        (Some(of), false, [a, b]) => {
            opposite(of).map_or_else(|| vec![not(predicate)], |it| conjuncts(&op(it, [a, b]), true))
        }
        _ => vec![not(predicate)],
    }
}

/// What an arrow asks of its relations.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arrow {
    pub is_functional: bool,
    pub is_injective: bool,
    pub is_total: bool,
    pub is_surjective: bool,
}

impl Arrow {
    pub fn of(set: &Term) -> Option<Self> {
        use Op::*;
        let op = set.op().filter(|op| op.is_arrow())?;
        let is_among = |all: &[Op]| op == Bijections || all.contains(&op);
        Some(Self {
            is_functional: op >= PartialFunctions,
            is_injective: is_among(&[PartialInjections, TotalInjections]),
            is_total: is_among(&[
                TotalRelations,
                TotalSurjectiveRelations,
                TotalFunctions,
                TotalInjections,
                TotalSurjections,
            ]),
            is_surjective: is_among(&[
                SurjectiveRelations,
                TotalSurjectiveRelations,
                PartialSurjections,
                TotalSurjections,
            ]),
        })
    }
}

/// If the pattern is a tuple of different variables that has all of them, the part of the value for each.
pub(crate) fn matched(pattern: &Term, value: &Term, variables: &[Identifier]) -> Option<Vec<(Term, Term)>> {
    fn parts(pattern: &Term, value: &Term) -> Vec<(Term, Term)> {
        match (pattern.op(), pattern.operands()) {
            (Some(Op::Pair), [left, right]) => {
                let (a, b) = sides(value);
                [parts(left, &a), parts(right, &b)].concat()
            }
            _ => vec![(pattern.clone(), value.clone())],
        }
    }
    let parts = parts(pattern, value);
    let is_bound = |variable: &Identifier| parts.iter().any(|(part, _)| *part == variable.term());
    (parts.len() == variables.len() && variables.iter().all(is_bound)).then_some(parts)
}
