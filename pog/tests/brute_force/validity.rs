//! Whether an obligation holds, by trying every valuation.

use std::num::NonZeroU32;

use maquette_evaluator::{Model, Unknown, Value};
use maquette_kernel::{Name, Op, Sequent, Term, Type, build};
use maquette_pog::{Kind, Obligation};

/// One more at each end than any table mentions. All the integers beyond behave as those two do.
const INTEGERS: std::ops::RangeInclusive<i32> = -1..=8;
/// What stands for `ℕ`, so that infinite variants can be compared. No formula reaches its end.
const NATURALS: std::ops::RangeInclusive<i32> = 0..=64;
/// The sizes of a carrier set.
const SIZES: std::ops::RangeInclusive<u32> = 1..=3;

/// A search for a valuation that satisfies the hypotheses and not the goal.
struct Search {
    variables: Vec<(Name, Type)>,
    /// What can be evaluated once so many variables have values.
    due: Vec<Vec<Term>>,
    model: Model,
}

/// An error if that rests on a formula which cannot be evaluated.
pub fn holds(obligation: &Obligation) -> Result<bool, Unknown> {
    let sequent = obligation.sequent();
    let listed = obligation.hypotheses().count();
    let mut choices = vec![Vec::new()];
    for &carrier in &obligation.scope.carriers {
        let is_possible = |size: &NonZeroU32| {
            let model = Model::new([(carrier, *size)]);
            sequent.hypotheses[..listed].iter().all(|it| !it.is_closed() || model.truth(it) != Ok(false))
        };
        let sizes = SIZES.filter_map(NonZeroU32::new).filter(is_possible);
        choices = sizes.flat_map(|size| choices.iter().map(move |it| [it, &[(carrier, size)][..]].concat())).collect();
    }
    // Only `AXM` may assume a definition that is not yet known to be well defined.
    let model = |sizes| if obligation.kind == Kind::Axiom { Model::new(sizes).completed(0) } else { Model::new(sizes) };
    choices.into_iter().try_fold(true, |so_far, sizes| Ok(so_far && holds_in(model(sizes), &sequent, listed)?))
}

/// Whether it says that `ℕ` without an interval is finite. The window would hide that this is false.
fn denies_infinity(goal: &Term) -> bool {
    let (Some(Op::Finite), [set]) = (goal.op(), goal.operands()) else { return false };
    set.op() == Some(Op::Difference) && set.operands()[0].op() == Some(Op::Naturals)
}

/// The first so many hypotheses are the listed ones.
fn holds_in(mut model: Model, sequent: &Sequent, listed: usize) -> Result<bool, Unknown> {
    let (listed, conditions) = sequent.hypotheses.split_at(listed);
    let (mut variables, mut due, mut tables) = (Vec::new(), vec![Vec::new()], Vec::new());
    let listed = Vec::from_iter(listed.iter().flat_map(conjuncts));
    let denial = if denies_infinity(&sequent.goal) { build::top() } else { build::not(&sequent.goal) };
    for (index, formula) in listed.iter().copied().chain([&denial]).chain(conditions).enumerate() {
        let free = Vec::from_iter(formula.free_variables().iter().map(|it| (it.name, it.ty)));
        for variable in &free {
            if !variables.contains(variable) {
                variables.push(*variable);
                due.push(Vec::new());
            }
        }
        // Conditions of well-definedness are costly and seldom false, so they wait.
        let needed = variables.iter().rposition(|it| index > listed.len() || free.contains(it));
        name_tables(formula, &mut tables, &mut model);
        due[needed.map_or(0, |last| last + 1)].push(formula.replace(&tables).expect("each name has its table's type"));
    }
    Search { variables, due, model }.refutes(0, None).map(|is_refuted| !is_refuted)
}

fn conjuncts(formula: &Term) -> &[Term] {
    if formula.op() == Some(Op::And) { formula.operands() } else { std::slice::from_ref(formula) }
}

/// Gives the model a variable for `ℕ`, and for each listed set, which would otherwise be built for each valuation.
fn name_tables(term: &Term, tables: &mut Vec<(Term, Term)>, model: &mut Model) {
    if tables.iter().any(|(table, _)| table == term) {
        return;
    }
    let value = match term.op() {
        Some(Op::Naturals) => Some(Value::set(NATURALS.map(Value::integer))),
        Some(Op::Extension) if term.is_closed() => model.value(term).ok(),
        _ => None,
    };
    let Some((value, ty)) = value.zip(term.ty()) else {
        return term.operands().iter().for_each(|operand| name_tables(operand, tables, model));
    };
    let name = Name::new(&format!("#table{}", tables.len()));
    model.assign(name, ty, value).expect("a value has the type of its term");
    tables.push((term.clone(), Term::variable(name, ty)));
}

impl Search {
    fn refutes(&mut self, assigned: usize, mut doubt: Option<Unknown>) -> Result<bool, Unknown> {
        for formula in &self.due[assigned] {
            match self.model.truth(formula) {
                Ok(false) => return Ok(false),
                truth => doubt = doubt.or(truth.err()),
            }
        }
        let Some(&(name, ty)) = self.variables.get(assigned) else { return doubt.map_or(Ok(true), Err) };
        let values = match ty == Type::boolean() {
            true => vec![Value::Boolean(false), Value::Boolean(true)],
            false => INTEGERS.map(Value::integer).collect(),
        };
        let mut outcome = Ok(false);
        for value in values {
            self.model.assign(name, ty, value).expect("each identifier is an integer or a Boolean");
            match self.refutes(assigned + 1, doubt) {
                Ok(true) => return Ok(true),
                other => outcome = outcome.and(other),
            }
        }
        outcome
    }
}
