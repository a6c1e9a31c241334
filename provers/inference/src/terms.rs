//! Small operations on terms.

use std::hash::Hash;

use maquette_kernel::build::{self, not, op, pair};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term, Type};
use maquette_pog::model::Identifier;
use maquette_syntax::defined_name;
use rustc_hash::FxHashSet;

pub(crate) fn identifier(term: &Term) -> Option<Identifier> {
    if let Head::Variable(name) = term.head() { Some(Identifier { name: *name, ty: term.ty()? }) } else { None }
}

pub(crate) fn mentions(term: &Term, wanted: Identifier) -> bool {
    identifier(term) == Some(wanted) || term.operands().iter().any(|operand| mentions(operand, wanted))
}

/// Each replacement has the type of what it replaces.
pub(crate) fn replaced(term: &Term, replacements: &[(Term, Term)]) -> Term {
    term.replace(replacements).expect("the types agree")
}

/// Over those of the variables that the body mentions.
pub(crate) fn quantified(quantifier: Binder, variables: &[Identifier], body: Term) -> Term {
    let used = variables.iter().filter(|&&it| mentions(&body, it));
    let declared = Vec::from_iter(used.map(|&Identifier { name, ty }| Declaration { name, ty }));
    if declared.is_empty() { body } else { Term::bind(quantifier, &declared, &[body]).expect("the body is closed") }
}

/// A term and all that is in it, outermost first. A defined operator counts as a leaf.
pub(crate) fn subterms(term: &Term) -> Vec<&Term> {
    let (mut all, mut next) = (vec![term], 0);
    while let Some(&term) = all.get(next) {
        all.extend(term.operands().iter().filter(|_| defined_name(term).is_none()));
        next += 1;
    }
    all
}

pub(crate) fn conjuncts(predicate: &Term) -> Vec<Term> {
    match predicate.op() {
        Some(Op::Top) => Vec::new(),
        Some(Op::And) => predicate.operands().iter().flat_map(conjuncts).collect(),
        _ => vec![predicate.clone()],
    }
}

pub(crate) fn is_typing(predicate: &Term) -> bool {
    matches!(predicate.op(), Some(Op::In | Op::Subset)) && predicate.operands()[1].is_universe()
}

pub(crate) fn truth(value: bool) -> Term {
    op(if value { Op::True } else { Op::False }, [])
}

/// The negation, as a person would write it.
pub(crate) fn negation(predicate: &Term) -> Term {
    use Op::*;
    let opposites = [(Equal, NotEqual), (In, NotIn), (Subset, NotSubset), (Less, GreaterEqual), (LessEqual, Greater)];
    let opposite = |of| opposites.iter().find_map(|&(a, b)| (a == of).then_some(b).or((b == of).then_some(a)));
    match (predicate.op(), predicate.operands()) {
        (Some(Not), [inner]) => inner.clone(),
        (Some(Equal), [a, b]) if matches!(b.op(), Some(True | False)) => op(Equal, [a, &truth(b.op() == Some(False))]),
        (Some(Less), [a, b]) => op(LessEqual, [b, a]),
        (Some(LessEqual), [a, b]) => op(Less, [b, a]),
        (Some(of), [a, b]) => opposite(of).map_or_else(|| not(predicate), |it| op(it, [a, b])),
        _ => emptiness(predicate).unwrap_or_else(|| not(predicate)),
    }
}

/// The predicate or its negation, whichever has `=`, `≤`, `∈` or `⊆`.
pub(crate) fn atom(predicate: &Term) -> Term {
    use Op::*;
    match (predicate.op(), predicate.operands()) {
        (Some(Not), [inner]) => atom(inner),
        (Some(Equal), [a, b]) if b.op() == Some(False) => build::equal(a, &truth(true)),
        (Some(GreaterEqual), [a, b]) => build::at_most(b, a),
        (Some(NotEqual | NotIn | NotSubset | Less | Greater), _) => atom(&negation(predicate)),
        _ => emptiness(predicate).unwrap_or_else(|| predicate.clone()),
    }
}

/// It stands for a bound variable. No model can have its name.
pub(crate) fn hole(number: usize, ty: Type) -> Identifier {
    Identifier { name: Name::new(&format!("?{number}")), ty }
}

pub(crate) fn is_hole(identifier: &Identifier) -> bool {
    identifier.name.as_str().starts_with('?')
}

pub(crate) fn number_of(hole: &Identifier) -> Option<usize> {
    hole.name.as_str().strip_prefix('?')?.parse().ok()
}

/// The sides of `i + a = j + b`, each as its hole and the rest.
pub(crate) fn offsets(predicate: &Term) -> Option<[(&Term, &Term); 2]> {
    let side = |position: usize| {
        let sum = predicate.operands().get(position).filter(|it| it.op() == Some(Op::Add))?;
        identifier(&sum.operands()[0]).filter(is_hole).map(|_| (&sum.operands()[0], &sum.operands()[1]))
    };
    (predicate.op() == Some(Op::Equal)).then_some([side(0)?, side(1)?])
}

/// A hole, or a tuple of them for a product. `count` is the number of the next.
pub(crate) fn tuple(ty: Type, count: &mut usize) -> Term {
    if let Some((left, right)) = ty.factors() {
        return pair(&tuple(left, count), &tuple(right, count));
    }
    *count += 1;
    hole(*count - 1, ty).term()
}

/// With holes in place of these identifiers, numbered from `first` as they occur. It gives their number too.
pub(crate) fn with_holes(term: &Term, is_open: impl Fn(&Identifier) -> bool, first: usize) -> (Term, usize) {
    let mut count = first;
    let open = Identifier::free_in(term).into_iter().filter(is_open);
    let renaming = Vec::from_iter(open.map(|it| (it.term(), tuple(it.ty, &mut count))).filter(|(old, new)| old != new));
    (if renaming.is_empty() { term.clone() } else { replaced(term, &renaming) }, count - first)
}

/// A rough measure of what it takes to read.
pub(crate) fn weight(term: &Term) -> u32 {
    let own = match term.head() {
        _ if defined_name(term).is_some() => return 2,
        Head::Variable(_) if identifier(term).is_some_and(|it| is_hole(&it)) => 1,
        Head::Variable(_) | Head::Binder(..) => 2,
        Head::Integer(number) => 2 + u32::from(number.bits() > 0),
        Head::Op(Op::Pair | Op::Apply) => 0,
        _ => 1,
    };
    own + term.operands().iter().map(weight).sum::<u32>()
}

/// Each where it first occurs.
pub(crate) fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

pub(crate) fn is_function_arrow(op: Op) -> bool {
    op.is_arrow() && op >= Op::PartialFunctions
}

/// `S = ∅` for `∃x · x ∈ S`, which is its negation.
fn emptiness(formula: &Term) -> Option<Term> {
    let (Head::Binder(Binder::Exists, declared), [body]) = (formula.head(), formula.operands()) else { return None };
    let (Some(Op::In), [tuple, set]) = (body.op(), body.operands()) else { return None };
    let leaves = Vec::from_iter(subterms(tuple).into_iter().filter(|it| it.op() != Some(Op::Pair)));
    let is_any = leaves.len() == declared.len() && leaves.iter().all(|it| matches!(it.head(), Head::Bound(_)));
    (is_any && set.is_closed() && distinct(leaves).len() == declared.len())
        .then(|| Some(build::equal(set, &build::empty(tuple.ty()?))))?
}
