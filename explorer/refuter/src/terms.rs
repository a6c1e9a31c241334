//! Taking terms apart, and making terms of values.

use std::hash::{Hash, Hasher};

use maquette_evaluator::{Model, Unknown, Value};
use maquette_kernel::{Binder, Head, Name, Op, Term, Type, TypeKind, build};
use rustc_hash::{FxHashSet, FxHasher};

/// A larger set reads better, and costs less, as the formula that defines it.
const MOST_LISTED: usize = 64;

pub(crate) fn variables(term: &Term) -> Vec<Term> {
    term.free_variables().into_iter().map(|it| Term::variable(it.name, it.ty)).collect()
}

/// Each different subterm, the term included.
pub(crate) fn subterms(term: &Term) -> Vec<&Term> {
    let (mut all, mut seen, mut next) = (vec![term], FxHashSet::default(), 0);
    while let Some(&term) = all.get(next) {
        all.extend(term.operands().iter().filter(|operand| seen.insert(*operand)));
        next += 1;
    }
    all
}

pub(crate) fn carriers(term: &Term) -> Vec<Name> {
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    let types = subterms(term).into_iter().flat_map(|it| it.declarations().iter().map(|it| it.ty).chain(it.ty()));
    for name in types.filter(|ty| seen.insert(*ty)).flat_map(Type::carriers) {
        names.extend(Some(name).filter(|name| !names.contains(name)));
    }
    names
}

/// Predicates with truths, which all hold if and only if this one has the wanted truth.
pub(crate) fn conjuncts(term: &Term, wanted: bool) -> Vec<(Term, bool)> {
    match (term.op(), wanted, term.operands()) {
        (Some(Op::Not), _, [p]) => conjuncts(p, !wanted),
        (Some(Op::And), true, parts) | (Some(Op::Or), false, parts) => {
            parts.iter().flat_map(|part| conjuncts(part, wanted)).collect()
        }
        (Some(Op::Implies), false, [p, q]) => [conjuncts(p, true), conjuncts(q, false)].concat(),
        (op, _, operands) => match op.and_then(Op::denies) {
            Some(denied) => vec![(build::variadic(denied, operands), !wanted)],
            None => vec![(term.clone(), wanted)],
        },
    }
}

/// If one instance is enough to give a quantifier the wanted truth: variables for it, which no identifier can be and
/// which depend only on the quantifier, and the body at those.
pub(crate) fn witnessed(term: &Term, wanted: bool) -> Option<(Vec<Term>, Term)> {
    let binder = if wanted { Binder::Exists } else { Binder::ForAll };
    matches!(term.head(), Head::Binder(found, _) if *found == binder).then_some(())?;
    let mut hasher = FxHasher::default();
    term.hash(&mut hasher);
    let name = |at| Name::new(&format!("witness {at} {:x}", hasher.finish()));
    let witnesses =
        Vec::from_iter(term.declarations().iter().enumerate().map(|(at, it)| Term::variable(name(at), it.ty)));
    let body = term.open(&witnesses).ok()?.pop()?;
    Some((witnesses, body))
}

/// A value as a term. The members of carrier sets in it are [`Model::member`]s.
pub fn literal(value: &Value, ty: Type) -> Option<Term> {
    Some(match (value, ty.kind()) {
        (Value::Integer(number), _) => Term::integer(number.clone()),
        (Value::Boolean(truth), _) => build::op(if *truth { Op::True } else { Op::False }, []),
        (Value::Element(index), TypeKind::Carrier(name)) => Model::member(name, *index),
        (Value::Pair(sides), TypeKind::Product(a, b)) => build::pair(&literal(&sides.0, a)?, &literal(&sides.1, b)?),
        (Value::Set(members), TypeKind::Power(element)) if members.is_empty() => build::empty(element),
        (Value::Set(members), TypeKind::Power(element)) => {
            let members: Vec<_> = members.iter().map(|member| literal(member, element)).collect::<Option<_>>()?;
            build::variadic(Op::Extension, members)
        }
        (Value::Data(index, fields), _) => {
            let types = ty.fields().into_iter().nth(*index)?;
            let fields: Vec<_> =
                fields.iter().zip(types).map(|(field, ty)| literal(field, ty)).collect::<Option<_>>()?;
            Term::construct(ty, *index, &fields)?
        }
        _ => return None,
    })
}

/// Gives a variable the value of a formula: listed if that is short, and otherwise as the formula.
pub(crate) fn settle(model: &mut Model, name: Name, formula: &Term) -> Option<()> {
    let ty = formula.ty()?;
    match model.probe(20_000).value(formula) {
        Ok(Value::Set(members)) if members.len() > MOST_LISTED && formula.op() != Some(Op::Extension) => {
            model.define(name, formula).ok()
        }
        Ok(value) => model.assign(name, ty, value).ok(),
        Err(Unknown::Infinite | Unknown::TooLarge) if ty.element().is_some() => model.define(name, formula).ok(),
        Err(_) => None,
    }
}
