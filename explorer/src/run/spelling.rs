//! A run with its values as formulas.

use maquette_evaluator::{Valuation, Value};
use maquette_kernel::{Name, Type};
use maquette_pog::model::Identifier;
use maquette_refuter::{Spelling, literal};

use super::{Move, Run};
use crate::compile::terms::replaced;
use crate::instance::Values;
use crate::trace::{Named, Step, Trace};

impl Run<'_> {
    pub fn spelling(&self) -> Spelling {
        Spelling::new(&self.semantics.machine().scope, &self.semantics.axioms, &self.instance.model)
    }

    pub fn trace(&self) -> Trace {
        let spelling = self.spelling();
        let set = |&(set, size): &(Name, std::num::NonZeroU32)| {
            (
                set.to_string(),
                spelling.value(&Value::set((0..size.get()).map(Value::Element)), Type::carrier(set).power()),
            )
        };
        let constant = |(position, it): (usize, &Identifier)| {
            Some((
                it.name.to_string(),
                spelling.valuation(&self.valuation(*it, &self.semantics.constants[position..])?, it.ty),
            ))
        };
        Trace {
            machine: self.semantics.machine().name.to_string(),
            sets: self.instance.sizes.iter().map(set).collect(),
            constants: self.semantics.constants.iter().enumerate().filter_map(constant).collect(),
            steps: self.moves.iter().map(|step| self.step(step, &spelling)).collect(),
            cycle: None,
        }
    }

    pub fn step(&self, step: &Move, spelling: &Spelling) -> Step {
        let event = &self.semantics.transitions[step.event].event;
        // Those of higher abstractions have marked names, and are of no concern to this machine.
        let parameters = Vec::from_iter(step.choices.iter().filter(|(it, _)| !it.name.as_str().contains('#')).cloned());
        let (parameters, state) =
            (named(&parameters, spelling), step.state.as_ref().map(|state| named(state, spelling)));
        Step { event: event.name.to_string(), place: event.place.clone(), parameters, state }
    }

    /// A formula may mention only the constants that are declared before it.
    fn valuation(&self, constant: Identifier, later: &[Identifier]) -> Option<Valuation> {
        let of = |it: Identifier| self.instance.model.valuation(it.name, it.ty);
        let Valuation::Formula(formula) = of(constant)? else { return of(constant) };
        let listed = |it: Identifier| match of(it)? {
            Valuation::Listed(value) if later.contains(&it) => Some((it.term(), literal(&value, it.ty)?)),
            _ => None,
        };
        Some(Valuation::Formula(replaced(
            &formula,
            &Vec::from_iter(Identifier::free_in(&formula).into_iter().filter_map(listed)),
        )))
    }
}

pub(crate) fn named(values: &Values, spelling: &Spelling) -> Named {
    values
        .iter()
        .map(|(it, value)| (it.name.as_str().trim_end_matches('#').to_owned(), spelling.value(value, it.ty)))
        .collect()
}
