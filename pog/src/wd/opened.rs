//! Work under binders.

use maquette_kernel::{Binder, Declaration, Name, Term};

use super::connectives::is_top;

/// A binder's operands, with a free stand-in for each of its variables.
///
/// A stand-in is named after its depth, with a name that no model can use. So it captures nothing, and the
/// variables of sibling quantifiers coincide, which lets [`prune`] compare their bodies.
pub(super) struct Opened {
    pub variables: Vec<OpenedVariable>,
    pub operands: Vec<Term>,
    /// The number of variables bound around the operands.
    pub depth: usize,
}

pub(super) struct OpenedVariable {
    declared: Declaration,
    pub stand_in: Declaration,
}

impl Opened {
    pub fn new(binder: &Term, depth: usize) -> Self {
        let open = |(level, &declared): (usize, &Declaration)| OpenedVariable {
            declared,
            stand_in: Declaration { name: Name::new(&format!("#{level}")), ty: declared.ty },
        };
        let variables: Vec<_> = (depth..).zip(binder.declarations()).map(open).collect();
        let values: Vec<_> = variables.iter().map(|v| Term::variable(v.stand_in.name, v.stand_in.ty)).collect();
        let operands = binder.open(&values).expect("the binder is closed and the stand-ins have its types");
        Self { depth: depth + variables.len(), variables, operands }
    }

    pub fn bind(&self, binder: Binder, operands: &[Term]) -> Term {
        let (declared, stand_ins): (Vec<_>, Vec<_>) = self.variables.iter().map(|v| (v.declared, v.stand_in)).unzip();
        Term::bind(binder, &stand_ins, operands)
            .and_then(|bound| Term::binder(binder, declared, bound.operands()))
            .expect("the operands came from such a binder")
    }

    pub fn close(&self, quantifier: Binder, body: Term) -> Term {
        if is_top(&body) { body } else { self.bind(quantifier, &[body]) }
    }
}
