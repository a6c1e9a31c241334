//! The sizes and values that the constraints dictate.

use std::num::NonZeroU32;

use maquette_evaluator::{Model, Value};
use maquette_kernel::{Name, Op, Term, Type, build};

use crate::problem::{Constraint, Problem, variable_name};
use crate::terms::{carriers, settle, variables};
use crate::values::integer;

/// A carrier set that must be larger than this gets the least size that will do, as a search would not reach it.
const LARGEST_OPEN: u32 = 6;

pub(super) fn model(problem: &Problem, constraints: &[Constraint], sizes: &[(Name, NonZeroU32)]) -> Model {
    let mut model = Model::new(sizes.iter().copied());
    for carrier in problem.carriers.iter().filter(|carrier| carrier.are_distinct) {
        if model.size(carrier.name).is_err()
            && let Some(size) = NonZeroU32::new(carrier.listed.len() as u32)
        {
            model.resize(carrier.name, size);
        }
        // By symmetry, it does not matter which member each is. One that does not fit makes the partition false.
        for (index, &name) in (0..).zip(&carrier.listed) {
            _ = model.assign(name, Type::carrier(carrier.name), Value::Element(index));
        }
    }
    let equations = constraints.iter().filter(|it| it.wanted && it.term.op() == Some(Op::Equal));
    let ways =
        equations.map(|it| it.term.operands()).flat_map(|sides| [(&sides[0], &sides[1]), (&sides[1], &sides[0])]);
    let mut pending = Vec::from_iter(ways.filter_map(|(defined, formula)| {
        Some((defined, variable_name(defined)?, formula, variables(formula), carriers(formula)))
    }));
    loop {
        let before = pending.len();
        for carrier in &problem.carriers {
            if model.size(carrier.name).is_err()
                && let Some(size) = counted(carrier.name, constraints, &model)
            {
                model.resize(carrier.name, size);
            }
        }
        pending.retain(|(defined, name, formula, variables, carriers)| {
            let is_ready =
                variables.iter().all(|it| is_known(&model, it)) && carriers.iter().all(|it| model.size(*it).is_ok());
            if is_ready && !is_known(&model, defined) {
                settle(&mut model, *name, formula);
            }
            !is_ready
        });
        if pending.len() == before {
            return model;
        }
    }
}

pub(super) fn is_known(model: &Model, variable: &Term) -> bool {
    variable_name(variable).zip(variable.ty()).is_some_and(|(name, ty)| model.valuation(name, ty).is_some())
}

fn counted(carrier: Name, constraints: &[Constraint], model: &Model) -> Option<NonZeroU32> {
    let count = build::op(Op::Card, [&Term::universe(Type::carrier(carrier))]);
    let number = |term| u32::try_from(integer(model.value(term).ok()?)?).ok();
    let sizes = constraints.iter().filter(|it| it.wanted).filter_map(|it| match (it.term.op()?, it.term.operands()) {
        (Op::Equal, [a, b] | [b, a]) if *a == count => number(b),
        (Op::GreaterEqual, [a, b]) | (Op::LessEqual, [b, a]) if *a == count => {
            number(b).filter(|it| *it > LARGEST_OPEN)
        }
        (Op::Greater, [a, b]) | (Op::Less, [b, a]) if *a == count => {
            number(b)?.checked_add(1).filter(|it| *it > LARGEST_OPEN)
        }
        _ => None,
    });
    NonZeroU32::new(sizes.max()?)
}
