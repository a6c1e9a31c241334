//! A model as a predicate, so that it can be stored like any term.
//!
//! Its conjuncts are `card(S) = n` for a carrier set, `x ∈ {v}` for a listed value and `x = E` for a formula.

use maquette_evaluator::{Model, Valuation};
use maquette_kernel::build::{self, equal, member};
use maquette_kernel::{Head, Op, Term, Type, TypeKind};

use crate::terms::{conjuncts, literal};

pub(crate) fn of(model: &Model) -> Option<Term> {
    let size = |set| {
        let members = build::op(Op::Card, [&Term::universe(Type::carrier(set))]);
        Some(equal(&members, &Term::integer(model.size(set).ok()?)))
    };
    let value = |(name, ty)| {
        let variable = Term::variable(name, ty);
        Some(match model.valuation(name, ty)? {
            Valuation::Listed(value) => member(&variable, &build::op(Op::Extension, [&literal(&value, ty)?])),
            Valuation::Formula(formula) => equal(&variable, &formula),
        })
    };
    model.carriers().map(size).chain(model.identifiers().map(value)).collect::<Option<Vec<_>>>().map(build::and)
}

pub(crate) fn read(record: &Term) -> Option<Model> {
    let mut model = Model::default();
    for (fact, _) in conjuncts(record, true).into_iter().filter(|(fact, _)| *fact != build::top()) {
        let [subject, value] = fact.operands() else { return None };
        match (fact.op()?, subject.head()) {
            (Op::In, &Head::Variable(name)) => {
                model.assign(name, subject.ty()?, model.value(value.operands().first()?).ok()?).ok()?
            }
            (Op::Equal, &Head::Variable(name)) => model.define(name, value).ok()?,
            (Op::Equal, Head::Op(Op::Card)) => {
                let TypeKind::Carrier(set) = subject.operands()[0].ty()?.element()?.kind() else { return None };
                let Head::Integer(size) = value.head() else { return None };
                model.resize(set, u32::try_from(size).ok()?.try_into().ok()?);
            }
            _ => return None,
        }
    }
    Some(model)
}
