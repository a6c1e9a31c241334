//! What is said of an operator that recurs on a number, once it is axiomatic.

use maquette_kernel::build::{and, implies};
use maquette_kernel::{Binder, Name, Op, Term};
use maquette_pog::{Basis, Lemma, Theory, well_definedness};
use maquette_syntax::{Meaning, Operator, Statement};

/// Each with the name of its operator.
pub(super) fn of(theory: &Theory) -> Vec<(Name, Statement)> {
    let mut all = Vec::new();
    for lemma in &theory.lemmas {
        if let Basis::Equation(operator, _) = &lemma.basis
            && matches!(operator.meaning, Meaning::Recursive(_))
        {
            all.extend(statements(lemma, operator).into_iter().map(|statement| (operator.name, statement)));
        }
    }
    all
}

/// If it takes an induction to see that an equation is well defined, it cannot be an axiom: that induction needs it.
/// The axiom then has that as a premise, and the equation itself is a theorem.
fn statements(equation: &Lemma, operator: &Operator) -> Vec<Statement> {
    let stated =
        |is_theorem| Statement { label: equation.name.to_string(), term: equation.statement.clone(), is_theorem };
    match where_defined(&equation.statement, operator) {
        Some(term) => {
            vec![Statement { label: format!("{}_if_defined", equation.name), term, is_theorem: false }, stated(true)]
        }
        None => vec![stated(false)],
    }
}

/// `None` if the operator's own value has no bearing on whether the equation is well defined.
fn where_defined(equation: &Term, operator: &Operator) -> Option<Term> {
    let declared = equation.declarations();
    let body = equation.open(&Vec::from_iter(declared.iter().map(|it| Term::variable(it.name, it.ty)))).ok()?.pop()?;
    let (Some(Op::Implies), [given, claim]) = (body.op(), body.operands()) else { return None };
    let defined = well_definedness(claim.operands().last()?);
    if !contains(&defined, &operator.definition) {
        return None;
    }
    let mut premises = Vec::new();
    for premise in [given, &defined].into_iter().flat_map(conjuncts) {
        premises.extend((!premises.contains(premise)).then(|| premise.clone()));
    }
    Term::bind(Binder::ForAll, declared, &[implies(&and(premises), claim)]).ok()
}

fn conjuncts(predicate: &Term) -> Vec<&Term> {
    if predicate.op() == Some(Op::And) {
        predicate.operands().iter().flat_map(conjuncts).collect()
    } else {
        vec![predicate]
    }
}

fn contains(term: &Term, part: &Term) -> bool {
    term == part || term.operands().iter().any(|operand| contains(operand, part))
}
