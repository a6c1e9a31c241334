//! What a rule states. Rodin's rules take it for granted that what they match is well defined; here that is a premise.

use maquette_kernel::build::{and, implies};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term, TypeError};
use maquette_syntax::Operator;

use crate::wd::{is_top, well_definedness};

/// The left side of its equation is well defined.
pub(super) fn rewrite(rule: &Term) -> Result<Term, TypeError> {
    with_premises(rule, |conditions, equation| {
        let left = equation.operands().first().map(well_definedness);
        left.into_iter().chain(conditions.iter().cloned()).collect()
    })
}

/// Each of its parts is well defined.
pub(super) fn inference(rule: &Term) -> Result<Term, TypeError> {
    with_premises(rule, |conditions, conclusion| {
        conditions.iter().cloned().chain(conditions.iter().chain([conclusion]).map(well_definedness)).collect()
    })
}

/// What an operator's source claims of it, each with its name. It is an error if the types rule one out.
pub(super) fn laws(operator: &Operator) -> Vec<(&'static str, Result<Term, TypeError>)> {
    type Sides<'a> = &'a dyn Fn(&[Term]) -> Result<[Term; 2], TypeError>;
    let law = |names: &[&str], sides: Sides| {
        let ty = operator.parameters.first().ok_or(TypeError::Count)?.ty;
        let declared = Vec::from_iter(names.iter().map(|name| Declaration { name: Name::new(name), ty }));
        let sides = sides(&Vec::from_iter(declared.iter().map(|it| Term::variable(it.name, it.ty))))?;
        let claim = Term::apply(if sides[0].is_predicate() { Op::Iff } else { Op::Equal }, sides)?;
        inference(&Term::bind(Binder::ForAll, &declared, &[claim])?)
    };
    let of = |a: &Term, b: &Term| operator.call(&[], &[a.clone(), b.clone()]);
    let associative =
        || law(&["x", "y", "z"], &|v| Ok([of(&of(&v[0], &v[1])?, &v[2])?, of(&v[0], &of(&v[1], &v[2])?)?]));
    let commutative = || law(&["x", "y"], &|v| Ok([of(&v[0], &v[1])?, of(&v[1], &v[0])?]));
    let claimed = [
        operator.is_associative.then(|| ("associative", associative())),
        operator.is_commutative.then(|| ("commutative", commutative())),
    ];
    claimed.into_iter().flatten().collect()
}

/// `∀variables·conditions ⇒ conclusion`, with what `premises` makes of the two in place of the conditions.
fn with_premises(rule: &Term, premises: impl Fn(&[Term], &Term) -> Vec<Term>) -> Result<Term, TypeError> {
    let declared = if matches!(rule.head(), Head::Binder(Binder::ForAll, _)) { rule.declarations() } else { &[] };
    let stand_in =
        |(position, it): (usize, &Declaration)| Declaration { name: Name::new(&format!("#rule{position}")), ..*it };
    let stand_ins = Vec::from_iter(declared.iter().enumerate().map(stand_in));
    let body = match declared {
        [] => rule.clone(),
        _ => rule.open(&Vec::from_iter(stand_ins.iter().map(|it| Term::variable(it.name, it.ty))))?.swap_remove(0),
    };
    let (conditions, conclusion) = match (body.op(), body.operands()) {
        (Some(Op::Implies), [condition, conclusion]) => (conjuncts(condition), conclusion),
        _ => (&[][..], &body),
    };
    let mut distinct = Vec::new();
    for premise in premises(conditions, conclusion).iter().flat_map(conjuncts) {
        distinct.extend(Some(premise).filter(|it| !is_top(it) && !distinct.contains(*it)).cloned());
    }
    let claim = if distinct.is_empty() { conclusion.clone() } else { implies(&and(distinct), conclusion) };
    if declared.is_empty() {
        return Ok(claim);
    }
    Term::binder(Binder::ForAll, declared, Term::bind(Binder::ForAll, &stand_ins, &[claim])?.operands())
}

fn conjuncts(predicate: &Term) -> &[Term] {
    if predicate.op() == Some(Op::And) { predicate.operands() } else { std::slice::from_ref(predicate) }
}
