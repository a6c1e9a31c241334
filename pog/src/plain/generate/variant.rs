//! Convergence. Several variants are ordered lexicographically.

use std::sync::Arc;

use maquette_kernel::build::{bottom, equal, member, op};
use maquette_kernel::{Op, Type, TypeKind};
use maquette_syntax::Convergence;

use super::batch::Batch;
use super::transition::Transition;
use crate::obligation::{Hypothesis, Kind, Origin};
use crate::plain::model::{Event, Machine, Variant, is_trivial};
use crate::wd::well_definedness;

/// `VWD` and `FIN`.
pub(super) fn of_machine(machine: &Machine, batch: &mut Batch) {
    for variant in &machine.variants {
        let path = Vec::from_iter(variant.label.as_deref());
        let defined = well_definedness(&variant.expression);
        if !is_trivial(&defined) {
            batch.add(&path, Kind::VariantWellDefined, &variant.place, Vec::new(), defined);
        }
        if variant.expression.ty().and_then(Type::element).is_some_and(|element| !is_finite(element)) {
            batch.add(&path, Kind::Finite, &variant.place, Vec::new(), op(Op::Finite, [&variant.expression]));
        }
    }
}

/// `NAT` and `VAR`. Each variant that the event changes is considered for the case that those before it stay equal.
pub(super) fn of_event(machine: &Machine, event: &Event, transition: &Transition, batch: &mut Batch) {
    let must_decrease = match event.convergence {
        Convergence::Convergent if !event.is_known_to_converge => true,
        Convergence::Anticipated => false,
        _ => return,
    };
    let after = |variant: &Variant| transition.after(&variant.expression);
    let mut changed: Vec<_> = machine.variants.iter().filter(|variant| after(variant) != variant.expression).collect();
    if must_decrease && changed.is_empty() {
        changed.extend(machine.variants.last());
    }
    if must_decrease && machine.variants.is_empty() {
        batch.add(&[&event.name], Kind::Variant, &event.place, Vec::new(), bottom());
    }
    let mut own: Vec<Arc<Hypothesis>> = Vec::new();
    for (index, variant) in changed.iter().enumerate() {
        let (before, after) = (&variant.expression, after(variant));
        let (is_integer, is_last) = (before.ty() == Some(Type::integer()), index + 1 == changed.len());
        let path: Vec<_> = [&*event.name].into_iter().chain(variant.label.as_deref()).collect();
        // An anticipated event that lowers this variant may raise a later one, so it too needs the lower bound.
        if is_integer && (must_decrease || !is_last) {
            batch.add(&path, Kind::Natural, &event.place, own.clone(), member(before, &op(Op::Naturals, [])));
        }
        let order = match (is_integer, must_decrease && is_last) {
            (true, true) => Op::Less,
            (true, false) => Op::LessEqual,
            (false, true) => Op::StrictSubset,
            (false, false) => Op::Subset,
        };
        for action in transition.actions_for(&after) {
            if !own.iter().any(|known| Arc::ptr_eq(known, &action)) {
                own.push(action);
            }
        }
        batch.add(&path, Kind::Variant, &event.place, own.clone(), op(order, [&after, before]));
        if let Some(label) = &variant.label {
            own.push(Hypothesis::new(equal(&after, before), label, &machine.name, Origin::Other));
        }
    }
}

pub(crate) fn is_finite(ty: Type) -> bool {
    match ty.kind() {
        TypeKind::Boolean => true,
        TypeKind::Integer | TypeKind::Carrier(_) => false,
        TypeKind::Data(..) => ty.fields().iter().flatten().all(|&field| field != ty && is_finite(field)),
        TypeKind::Power(element) => is_finite(element),
        TypeKind::Product(left, right) => is_finite(left) && is_finite(right),
    }
}
