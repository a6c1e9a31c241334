//! An invariant that a machine does not have: what it would owe, and what other obligations would gain by it.

use std::sync::Arc;

use maquette_kernel::Term;

use crate::development::CheckedMachine;
use crate::obligation::{Hypotheses, Hypothesis, Obligation, Origin};
use crate::plain::generate;
use crate::plain::model::{Duty, Fact, INITIALISATION};

/// It is for a search to try. No static check has seen it, so no verdict may rest on it.
#[derive(Clone)]
pub struct Conjecture {
    hypothesis: Arc<Hypothesis>,
    /// How many of the machine's axioms and invariants, with those of its abstractions, stand before it.
    position: usize,
    obligations: Vec<Obligation>,
}

impl CheckedMachine {
    /// The predicate as an invariant that follows so many of the machine's own.
    pub fn conjecture(&self, label: &str, predicate: Term, follows: usize) -> Conjecture {
        let machine = self.plain();
        let hypothesis = Hypothesis::new(predicate, &label.into(), &machine.name, Origin::Invariant);
        let position = machine.hypotheses().len() - machine.invariants.len().saturating_sub(follows);
        let fact = Fact { hypothesis: hypothesis.clone(), duty: Duty::Usual, place: machine.place.clone() };
        Conjecture { hypothesis, position, obligations: generate::invariant(machine, &fact, position) }
    }
}

impl Conjecture {
    pub fn hypothesis(&self) -> &Hypothesis {
        &self.hypothesis
    }

    /// Its `WD` and `INV`. They assume no conjecture, not even this one: see [`Obligation::assuming`].
    pub fn obligations(&self) -> &[Obligation] {
        &self.obligations
    }
}

impl Obligation {
    /// With those of its machine's conjectures that it could assume if they were invariants.
    pub fn assuming<'a>(&self, conjectures: impl IntoIterator<Item = &'a Conjecture>) -> Self {
        let Hypotheses { shared, visible, own } = &self.hypotheses;
        let is_of_state = |it: &&Arc<Hypothesis>| matches!(it.origin, Origin::Axiom | Origin::Invariant);
        let of_state = shared[..*visible].iter().take_while(is_of_state).count();
        let is_assumed = |it: &&Conjecture| it.position <= of_state && self.event() != Some(INITIALISATION);
        let mut added = Vec::from_iter(conjectures.into_iter().filter(is_assumed));
        added.sort_by_key(|it| it.position);
        let mut all = shared[..*visible].to_vec();
        added.iter().rev().for_each(|it| all.insert(it.position, it.hypothesis.clone()));
        Self { hypotheses: Hypotheses { visible: all.len(), shared: all.into(), own: own.clone() }, ..self.clone() }
    }
}
