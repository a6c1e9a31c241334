//! The instances of hypotheses that a solver's refutation used.
//!
//! Solvers merge and split quantifiers, and drop their variables, so a `:qid` does not tell which value is whose. But
//! each variable of a query has a name of its own, which they keep.

use maquette_kernel::{Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::encoding::{Query, locals};
use crate::output::{Fuel, Id, Output};
use crate::terms;

const MOST_INSTANCES: usize = 200;
/// In variables that are given values.
const MOST_WORK: usize = 50_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Instance {
    /// A closed `∀` that is a hypothesis, or a conjunct of one.
    pub quantifier: Term,
    /// For each of its variables, a closed term of that type, unless the solver's term has no counterpart.
    pub values: Vec<Option<Term>>,
}

/// A `∀` among the hypotheses, with what stands for each of its variables: a local variable, or a pair of such.
pub(crate) struct Opened {
    pub(crate) quantifier: Term,
    pub(crate) variables: Vec<Term>,
}

/// From z3's proof or cvc5's list. Each instance is given once, and has at least one value.
pub(crate) fn read(query: &Query, text: &str) -> Vec<Instance> {
    if text.split_whitespace().next() != Some("unsat") {
        return Vec::new();
    }
    let mut owners = FxHashMap::default();
    for (index, opened) in query.quantifiers.iter().enumerate() {
        owners.extend(opened.variables.iter().flat_map(locals).map(|local| (local.name.as_str(), index)));
    }
    let output = Output::parse(text);
    let (mut instances, mut seen, mut fuel) = (Vec::new(), FxHashSet::default(), Fuel(MOST_WORK));
    for (declarations, values) in output.all().filter_map(|id| uses(&output, id)).flatten() {
        if instances.len() >= MOST_INSTANCES || fuel.burn(output.list(declarations).len(), 0).is_none() {
            break;
        }
        let names: Vec<_> = output.bindings(declarations).map(|(name, _)| name).collect();
        let Some(&owner) = names.iter().find_map(|name| owners.get(name)).filter(|_| names.len() == values.len())
        else {
            continue;
        };
        let value_of =
            |name: &str| terms::read(&query.signature, &output, values[names.iter().position(|&other| other == name)?]);
        let Opened { quantifier, variables } = &query.quantifiers[owner];
        let values = variables.iter().map(|variable| assemble(variable, &value_of)).collect();
        let instance = Instance { quantifier: quantifier.clone(), values };
        if instance.values.iter().any(Option::is_some) && seen.insert(instance.clone()) {
            instances.push(instance);
        }
    }
    instances
}

/// If the node instantiates a quantifier: its declarations, with each list of values.
fn uses<'o>(output: &'o Output, id: Id) -> Option<Vec<(Id, &'o [Id])>> {
    let operand = |id, wanted| output.call(id).filter(|(name, _)| *name == wanted)?.1.first().copied();
    let (&head, rest) = output.list(id).split_first()?;
    match output.call(head)? {
        // (instantiations (forall DECLARATIONS …) (VALUES) …)
        ("instantiations", []) => {
            let (&quantifier, rows) = rest.split_first()?;
            let declarations = operand(quantifier, "forall")?;
            Some(rows.iter().map(|&row| (declarations, output.list(row))).collect())
        }
        // ((_ quant-inst VALUES) (or (not (forall DECLARATIONS …)) …))
        ("_", [rule, values @ ..]) if output.atom(*rule) == Some("quant-inst") => {
            let denial = operand(*rest.first()?, "or").unwrap_or(rest[0]);
            Some(vec![(operand(operand(denial, "not")?, "forall")?, values)])
        }
        _ => None,
    }
}

fn assemble(variable: &Term, value_of: &impl Fn(&str) -> Option<Term>) -> Option<Term> {
    match variable.operands() {
        [left, right] => Term::apply(Op::Pair, [assemble(left, value_of)?, assemble(right, value_of)?]).ok(),
        _ => value_of(locals(variable).first()?.name.as_str()).filter(|value| value.ty() == variable.ty()),
    }
}
