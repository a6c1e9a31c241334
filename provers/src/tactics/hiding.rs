//! A name that a script declares hides the model's, so that a new variable in the model breaks no script.

use std::sync::Arc;

use maquette_kernel::{Name, Term};

use super::tree::Values;
use super::{Assumption, Goal, Outcome};

/// Variables, each with the one that has taken its place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hiding(Vec<(Term, Term)>);

impl Hiding {
    pub(crate) fn applied_to(&self, term: &Term) -> Outcome<Term> {
        Ok(if self.0.is_empty() { term.clone() } else { term.replace(&self.0)? })
    }

    /// What leads back from a theorem about the new names.
    pub(super) fn undone(&self) -> Values {
        self.0.iter().map(|(old, new)| (new.clone(), old.clone())).collect()
    }
}

impl Goal {
    /// Frees those of the names that are the model's constants, variables or parameters: `k` becomes `model_k`.
    pub(super) fn hide(&mut self, names: &[Name]) -> Outcome<Hiding> {
        let mut hiding = Hiding::default();
        for &name in names {
            let is_the_models = !self.locals.contains(&name) && !self.environment.is_carrier(name);
            let Some(ty) = self.environment.type_of(name).filter(|_| is_the_models) else { continue };
            let mut new = Name::new(&format!("model_{name}"));
            while self.environment.contains(new) || names.contains(&new) {
                new = Name::new(&format!("model_{new}"));
            }
            let environment = Arc::make_mut(&mut self.environment);
            environment.remove(name);
            environment.define(new, ty);
            hiding.0.push((Term::variable(name, ty), Term::variable(new, ty)));
        }
        if hiding.0.is_empty() {
            return Ok(hiding);
        }
        for given in &mut self.hypotheses {
            *given = Arc::new(Assumption { term: hiding.applied_to(&given.term)?, ..Assumption::clone(given) });
        }
        self.claim = hiding.applied_to(&self.claim)?;
        self.hidings.push(hiding.clone());
        Ok(hiding)
    }
}
