//! The obligations of a theory. Their only hypotheses are the axioms before them.

use super::lemma::{Basis, Equation, Lemma, Usage};
use super::model::{CheckedTheory, Item, Stated};
use crate::obligation::{Condition, Kind, Obligation};
use crate::plain::generate::Batch;
use crate::wd::{is_top, well_definedness, well_definedness_of_all};
use maquette_kernel::build::top;

pub(crate) fn obligations(theory: &CheckedTheory) -> Vec<Obligation> {
    theory.items.iter().flat_map(|item| obligations_of(theory, item)).collect()
}

pub(crate) fn lemmas(theory: &CheckedTheory) -> Vec<Lemma> {
    theory.items.iter().flat_map(|item| lemmas_of(theory, item)).collect()
}

fn obligations_of(theory: &CheckedTheory, item: &Item) -> Vec<Obligation> {
    let condition = match &item.stated {
        Stated::Lemma(statement, _) | Stated::Unclaimed(statement) => well_definedness(statement),
        Stated::Total(..) => top(),
        Stated::Operator(operator, equations) => {
            let distinct = equations.iter().filter(|(kind, ..)| *kind != Equation::Previous);
            let written =
                distinct.map(|(kind, ..)| kind.as_written(operator).expect("it is part of a statement that was built"));
            well_definedness_of_all(&Vec::from_iter(written))
        }
    };
    let mut obligations = Vec::new();
    let mut batch = Batch::new(&theory.name, &item.scope, item.axioms.clone(), &mut obligations);
    if !is_top(&condition) {
        batch.add(&[&item.label], Kind::WellDefined, &item.place, Vec::new(), condition);
    }
    if let Stated::Lemma(statement, _) | Stated::Total(statement, _) = &item.stated {
        let obligation = batch.add(&[&item.label], Kind::Theorem, &item.place, Vec::new(), statement.clone());
        if let Stated::Total(..) = item.stated {
            obligation.goal_well_defined = Condition::of(top()).into();
        }
    }
    obligations
}

fn lemmas_of(theory: &CheckedTheory, item: &Item) -> Vec<Lemma> {
    let lemma = |name, statement, basis, usage| Lemma { name, statement, scope: item.scope.clone(), basis, usage };
    match &item.stated {
        Stated::Lemma(statement, usage) | Stated::Total(statement, usage) => {
            vec![lemma(item.label.clone(), statement.clone(), Basis::Stated(obligations_of(theory, item)), *usage)]
        }
        Stated::Operator(operator, equations) => {
            let basis = |kind| Basis::Equation(operator.clone(), kind);
            let each = equations.iter().cloned();
            each.map(|(kind, name, statement)| lemma(name, statement, basis(kind), Usage::Automatic)).collect()
        }
        Stated::Unclaimed(_) => Vec::new(),
    }
}
