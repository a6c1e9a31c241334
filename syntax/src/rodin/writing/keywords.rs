//! To Rodin the name of an operator is a keyword, so no variable can have it.

use maquette_kernel::Name;
use rustc_hash::FxHashSet;

use crate::formula::{Assignment, Formula};
use crate::operator::CONDITIONAL;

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

    /// The name itself if it is no keyword, and otherwise one with a number that is not taken.
    pub(super) fn free_name(&self, name: Name, taken: &[Name]) -> Name {
        if !self.contains(name) {
            return name;
        }
        let mut numbered = (1..).map(|number| Name::new(&format!("{name}_{number}")));
        numbered.find(|it| !self.contains(*it) && !taken.contains(it)).unwrap_or(name)
    }
}
