//! To Rodin the name of an operator is a keyword, so no variable can have it.

use maquette_kernel::{Declaration, Head, Name, Term};
use rustc_hash::FxHashSet;

use crate::formula::{Assignment, Formula};
use crate::operator::{CONDITIONAL, defined_name};

#[derive(Clone, Debug, Default)]
pub struct Keywords(FxHashSet<Name>);

impl Keywords {
    /// The one that the Theory plug-in has of itself.
    pub fn conditional() -> Name {
        Name::new(CONDITIONAL)
    }

    pub fn with(mut self, more: impl IntoIterator<Item = Name>) -> Self {
        self.0.extend(more);
        self
    }

    pub fn contains(&self, name: Name) -> bool {
        self.0.contains(&name)
    }

    pub fn are_bound_in(&self, formula: &Formula) -> bool {
        formula.variables().iter().any(|(variable, _)| self.contains(variable.name))
            || formula.operands.iter().any(|operand| self.are_bound_in(operand))
    }

    pub fn are_bound_in_assignment(&self, assignment: &Assignment) -> bool {
        assignment.formulas().into_iter().any(|formula| self.are_bound_in(formula))
    }

    /// An equal term, whose bound variables print with other names where they had these.
    pub fn avoided_in(&self, term: &Term) -> Term {
        if term.operands().is_empty() || defined_name(term).is_some() {
            return term.clone();
        }
        let operands = Vec::from_iter(term.operands().iter().map(|operand| self.avoided_in(operand)));
        let renamed = |it: &Declaration| Declaration { name: self.free_name(it.name, &[]), ..*it };
        let rebuilt = match term.head() {
            Head::Op(op) => Term::apply(*op, operands).ok(),
            Head::Binder(binder, all) => Term::binder(*binder, Vec::from_iter(all.iter().map(renamed)), operands).ok(),
            _ => None,
        };
        rebuilt.unwrap_or_else(|| term.clone())
    }

    /// The name itself if it is no keyword, and otherwise one with a number that is not taken.
    pub(super) fn free_name(&self, name: Name, taken: &[Name]) -> Name {
        if !self.contains(name) {
            return name;
        }
        let mut numbered = (1..).map(|number| Name::new(&format!("{name}_{number}")));
        numbered.find(|it| !self.contains(*it) && !taken.contains(it)).unwrap_or(name)
    }
}
