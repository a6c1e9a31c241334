//! One `.tuf` file. The plug-in takes its elements kind by kind, wherever they stand.

use maquette_kernel::{Name, Term, Type};

use super::super::element::Node;
use super::super::{commented, core};
use super::{node, references};
use crate::operator::defined_name;

#[derive(Default)]
pub(super) struct Sections {
    pub datatypes: Vec<Node>,
    pub operators: Vec<Node>,
    pub axiomatic_types: Vec<(Name, Node)>,
    pub axiomatic_operators: Vec<(Name, Node)>,
    pub axioms: Vec<Node>,
    pub theorems: Vec<Node>,
    pub rules: Vec<Node>,
}

impl Sections {
    /// Whether the term uses an axiomatic type or operator of this file, which come after all its definitions.
    pub fn is_too_early_for(&self, term: &Term) -> bool {
        let is_ours = |set: &Name| self.axiomatic_types.iter().any(|(it, _)| it == set);
        let leaf = term.ty().filter(|_| term.operands().is_empty());
        let mut types = term.declarations().iter().map(|it| it.ty).chain(leaf).map(Type::carriers);
        types.any(|sets| sets.iter().any(is_ours))
            || defined_name(term).is_some_and(|name| self.axiomatic_operators.iter().any(|(it, _)| it.as_str() == name))
            || term.operands().iter().any(|operand| self.is_too_early_for(operand))
    }

    pub fn document(self, comment: &str, (project, imports): (&str, &[String]), parameters: &[Node]) -> String {
        let root = node("theoryRoot").with(core("configuration"), "org.eventb.theory.core.thy");
        let mut root = commented(root, comment);
        root.adopt(references("importTheory", project, imports));
        root.adopt(parameters.iter().cloned().chain(self.datatypes).chain(self.operators));
        let declared = self.axiomatic_types.into_iter().chain(self.axiomatic_operators).map(|(_, node)| node);
        let axiomatic = Vec::from_iter(declared.chain(self.axioms));
        if !axiomatic.is_empty() {
            let mut block = node("axiomaticDefinitionsBlock").with(core("label"), "axiomatic");
            block.adopt(axiomatic);
            root.adopt([block]);
        }
        root.adopt(self.theorems.into_iter().chain(self.rules));
        root.document()
    }
}
