//! What a machine does and what it claims, as formulas. Nothing here comes from the generator of obligations.

mod claims;
mod definedness;
mod stages;

use maquette_kernel::{Op, Term};
use maquette_pog::CheckedMachine;
use maquette_pog::model::{Identifier, Machine};

pub use self::claims::Stopping;
pub(crate) use self::claims::{Claim, renamed_apart};
pub(crate) use self::stages::{Path, Purpose, Stage, Transition};

/// The position of the initialisation among the transitions.
pub(crate) const START: usize = 0;

pub(crate) struct Semantics {
    pub checked: CheckedMachine,
    pub constants: Vec<Identifier>,
    /// That each axiomatic operator has a value everywhere, and then those that are not theorems.
    pub axioms: Vec<Term>,
    /// With those of all abstractions, in the order of their declaration.
    pub variables: Vec<Identifier>,
    pub transitions: Vec<Transition>,
}

impl Semantics {
    pub fn of(checked: &CheckedMachine) -> Self {
        let machine = checked.plain();
        let declared = machine.scope.identifiers.iter().copied().map(Identifier::from);
        let constants = Vec::from_iter(declared.filter(|it| machine.scope.constants.contains(&it.name)));
        let mut variables = Vec::new();
        for variable in chain(machine).into_iter().rev().flat_map(|machine| &machine.variables) {
            if !variables.contains(variable) {
                variables.push(*variable);
            }
        }
        let (start, others): (Vec<_>, Vec<_>) = machine.events.iter().partition(|event| event.is_initialisation());
        let transitions =
            start.into_iter().chain(others).map(|event| Transition::of(machine, event, &variables)).collect();
        Self { checked: checked.clone(), axioms: axioms(machine, &constants), constants, variables, transitions }
    }

    pub fn machine(&self) -> &Machine {
        self.checked.plain()
    }

    pub fn transition(&self, event: &str) -> Option<usize> {
        self.transitions.iter().position(|transition| &*transition.event.name == event)
    }

    /// The identifiers in the formulas that neither the instance nor a state gives a value.
    pub fn unknowns_in<'t>(&self, formulas: impl IntoIterator<Item = &'t Term>) -> Vec<Identifier> {
        let mut unknowns = Vec::new();
        for free in formulas.into_iter().flat_map(Identifier::free_in) {
            if ![&self.constants, &self.variables, &unknowns].iter().any(|known| known.contains(&free)) {
                unknowns.push(free);
            }
        }
        unknowns
    }
}

fn axioms(machine: &Machine, constants: &[Identifier]) -> Vec<Term> {
    let operators = Vec::from_iter(machine.scope.operators.iter().filter(|it| !it.parameters.is_empty()));
    let totality = |constant: &Identifier| {
        operators.iter().find(|it| it.as_constant().is_some_and(|it| it.name == constant.name))?.result()?;
        let (from, to) = constant.ty.ends()?;
        let functions = Term::apply(Op::TotalFunctions, [from, to].map(Term::universe)).ok()?;
        Term::apply(Op::In, [constant.term(), functions]).ok()
    };
    let stated = machine.axioms.iter().filter(|axiom| !axiom.is_theorem()).map(|axiom| axiom.term.clone());
    constants.iter().filter_map(totality).chain(stated).collect()
}

/// The machine, and then its abstractions.
fn chain(machine: &Machine) -> Vec<&Machine> {
    machine.abstractions().collect()
}
