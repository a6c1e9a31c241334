//! An invariant in the form `∀variables· conditions ⇒ a conclusion`.

mod denial;

use maquette_explorer::Samples;
use maquette_kernel::build::{and, implies, or};
use maquette_kernel::{Binder, Term};
use maquette_pog::model::Identifier;

pub(crate) use self::denial::domains;
use crate::terms::{conjuncts, is_hole, negation, quantified, with_holes};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    /// Each may rely on those before it to be well defined. Their holes are the variables.
    pub conditions: Vec<Term>,
    /// At least one.
    pub conclusions: Vec<Term>,
}

impl Clause {
    pub fn stating(predicate: Term) -> Self {
        Self { conditions: Vec::new(), conclusions: vec![predicate] }
    }

    /// Equal clauses then have equal parts.
    pub fn renumbered(&self) -> Self {
        let all = with_holes(&self.breach_with(Term::clone), is_hole, 0).0;
        let mut conditions =
            if self.conditions.len() + self.conclusions.len() == 1 { vec![all] } else { all.operands().to_vec() };
        Self { conclusions: conditions.split_off(self.conditions.len()), conditions }
    }

    fn breach_with(&self, conclusion: impl Fn(&Term) -> Term) -> Term {
        and(self.conditions.iter().cloned().chain(self.conclusions.iter().map(conclusion)))
    }

    pub fn variables(&self) -> Vec<Identifier> {
        Identifier::free_in(&self.breach_with(Term::clone)).into_iter().filter(is_hole).collect()
    }

    fn body(&self) -> Term {
        let conclusion = or(self.conclusions.iter().cloned());
        if self.conditions.is_empty() {
            conclusion
        } else {
            implies(&and(self.conditions.iter().cloned()), &conclusion)
        }
    }

    pub fn term(&self) -> Term {
        quantified(Binder::ForAll, &self.variables(), self.body())
    }

    /// In every sample, as far as evaluation can tell.
    pub fn holds(&self, samples: &mut Samples) -> bool {
        samples.find(&self.variables(), &conjuncts(&self.breach_with(negation))).is_none()
    }
}
