//! One `.tuf` file. The plug-in takes its elements kind by kind, wherever they stand.

use maquette_kernel::{Name, Term};

use super::super::element::Node;
use super::super::{commented, core};
use super::{node, references};
use crate::operator::defined_name;

#[derive(Default)]
pub(super) struct Sections {
    pub datatypes: Vec<Node>,
    pub operators: Vec<Node>,
    pub axiomatic_types: Vec<Node>,
    pub axiomatic_operators: Vec<(Name, Node)>,
    pub axioms: Vec<Node>,
    pub theorems: Vec<Node>,
    pub rules: Vec<Node>,
}

impl Sections {
    /// Whether the term uses an operator that comes after all the definitions of this file.
    pub fn is_too_early_for(&self, term: &Term) -> bool {
        defined_name(term).is_some_and(|name| self.axiomatic_operators.iter().any(|(it, _)| it.as_str() == name))
            || term.operands().iter().any(|operand| self.is_too_early_for(operand))
    }

    pub fn document(self, comment: &str, (project, imports): (&str, &[String]), parameters: &[Node]) -> String {
        let root = node("theoryRoot").with(core("configuration"), "org.eventb.theory.core.thy");
        let mut root = commented(root, comment);
        root.adopt(references("importTheory", project, imports));
        root.adopt(parameters.iter().cloned().chain(self.datatypes).chain(self.operators));
        let operators = self.axiomatic_operators.into_iter().map(|(_, operator)| operator);
        let axiomatic = Vec::from_iter(self.axiomatic_types.into_iter().chain(operators).chain(self.axioms));
        if !axiomatic.is_empty() {
            let mut block = node("axiomaticDefinitionsBlock").with(core("label"), "axiomatic");
            block.adopt(axiomatic);
            root.adopt([block]);
        }
        root.adopt(self.theorems.into_iter().chain(self.rules));
        root.document()
    }
}
