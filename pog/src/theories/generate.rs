//! The obligations of a theory. They have no hypothesis.

use super::lemma::{Basis, Equation, Lemma};
use super::model::{CheckedTheory, Item, Stated};
use crate::obligation::{Kind, Obligation};
use crate::plain::generate::Batch;
use crate::wd::{is_top, well_definedness, well_definedness_of_all};

pub(crate) fn obligations(theory: &CheckedTheory) -> Vec<Obligation> {
    theory.items.iter().flat_map(|item| obligations_of(theory, item)).collect()
}

pub(crate) fn lemmas(theory: &CheckedTheory) -> Vec<Lemma> {
    theory.items.iter().flat_map(|item| lemmas_of(theory, item)).collect()
}

fn obligations_of(theory: &CheckedTheory, item: &Item) -> Vec<Obligation> {
    let condition = match &item.stated {
        Stated::Lemma(statement) => well_definedness(statement),
        Stated::Operator(_, equations) => {
            let distinct = equations.iter().filter(|(kind, ..)| *kind != Equation::Previous);
            well_definedness_of_all(distinct.map(|(.., statement)| statement))
        }
    };
    let mut obligations = Vec::new();
    let mut batch = Batch::new(&theory.name, &item.scope, Vec::new(), &mut obligations);
    if !is_top(&condition) {
        batch.add(&[&item.label], Kind::WellDefined, &item.place, Vec::new(), condition);
    }
    if let Stated::Lemma(statement) = &item.stated {
        batch.add(&[&item.label], Kind::Theorem, &item.place, Vec::new(), statement.clone());
    }
    obligations
}

fn lemmas_of(theory: &CheckedTheory, item: &Item) -> Vec<Lemma> {
    let lemma = |name, statement, basis| Lemma { name, statement, scope: item.scope.clone(), basis };
    match &item.stated {
        Stated::Lemma(statement) => {
            vec![lemma(item.label.clone(), statement.clone(), Basis::Stated(obligations_of(theory, item)))]
        }
        Stated::Operator(operator, equations) => {
            let each = equations.iter().cloned();
            each.map(|(kind, name, statement)| lemma(name, statement, Basis::Equation(operator.clone(), kind)))
                .collect()
        }
    }
}
