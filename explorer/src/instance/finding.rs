//! Finds instances. What the axioms spell out is read off, and the refuter's solver finds the rest.

use std::num::NonZeroU32;

use maquette_evaluator::{Valuation, Value};
use maquette_kernel::build::equal;
use maquette_kernel::{Head, Name, Op, Term, Type, TypeKind};
use maquette_pog::model::Identifier;
use maquette_refuter::{Request, satisfy};
use maquette_syntax::{Notation, print_term};

use super::Instance;
use crate::compile::terms::{conjuncts, identifier, mentions_any};
use crate::semantics::Semantics;

/// Of a carrier set of which nothing is said, where one size is needed.
const USUAL_SIZE: NonZeroU32 = NonZeroU32::MIN.saturating_add(1);
/// For telling whether the axioms have one solution only, which can then be compiled in.
const STEPS_TO_TELL: u64 = 20_000_000;
const STEPS_TO_FILL: u64 = 20_000;

/// What the user asks of an instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Wishes {
    pub sizes: Vec<(Name, NonZeroU32)>,
    /// Predicates on the constants.
    pub facts: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoInstance {
    #[error("the axioms cannot hold with these sizes and values: `{}` is false", print_term(.0, Notation::Unicode))]
    Contradicted(Term),
    #[error("no sets and constants were found that satisfy the axioms")]
    NotFound,
}

impl Instance {
    /// With a value for each constant. Sets of which the axioms say little have about `scale` members.
    pub fn one(semantics: &Semantics, wishes: &Wishes, scale: u32) -> Result<Self, NoInstance> {
        let read = Self::read_off(semantics, wishes, NonZeroU32::new(scale).unwrap_or(USUAL_SIZE));
        match read {
            Ok(instance) if instance.open.is_empty() && instance.unchecked.is_empty() => Ok(instance),
            _ => Self::solved(semantics, wishes, scale).map(Ok).unwrap_or_else(|| {
                let instance = read?;
                let first = instance.solve(&Vec::new(), &instance.open, &instance.axioms, 1).found.pop();
                first.and_then(|values| instance.closed_by(&values)).ok_or(NoInstance::NotFound)
            }),
        }
    }

    /// With the constants that the axioms do not spell out left open. `None` if there is none such.
    pub fn varied(semantics: &Semantics, wishes: &Wishes, scale: u32) -> Option<Self> {
        Self::read_off(semantics, wishes, NonZeroU32::new(scale)?).ok().filter(|instance| !instance.open.is_empty())
    }

    /// Its sizes and its integer constants, which are often sizes too.
    pub fn dimensions(&self, semantics: &Semantics) -> Wishes {
        let value = |constant: &Identifier| match self.model.valuation(constant.name, constant.ty)? {
            Valuation::Listed(Value::Integer(number)) => Some(equal(&constant.term(), &Term::integer(number))),
            _ => None,
        };
        Wishes { sizes: self.sizes.clone(), facts: semantics.constants.iter().filter_map(value).collect() }
    }

    /// The same sets, with each constant set in turn as large as the axioms allow. The solver's instances are sparse,
    /// and some faults need a dense one, such as a graph with a cycle.
    pub fn filled(&self, semantics: &Semantics, wishes: &Wishes) -> Option<Self> {
        let (mut filled, mut values) = (Self::with_sizes(semantics, self.sizes.clone()), Vec::new());
        for &constant in &semantics.constants {
            match self.model.valuation(constant.name, constant.ty)? {
                Valuation::Listed(value) => values.push((constant, value)),
                formula => filled.give(constant, formula)?,
            }
        }
        let facts = Vec::from_iter(facts(semantics, wishes).iter().map(|fact| filled.compiler.written_out(fact)));
        let size = |value: &Value| if let Value::Set(members) = value { members.len() } else { 0 };
        for position in (0..values.len()).filter(|&it| values[it].0.ty.element().is_some()).collect::<Vec<_>>() {
            let (constant, old) = values.remove(position);
            let own = Vec::from_iter(facts.iter().filter(|fact| mentions_any(fact, &[constant])).cloned());
            let found = filled.solve_within(STEPS_TO_FILL, &values, &[constant], &own, usize::MAX).found;
            let others = found.into_iter().flatten().map(|(_, value)| value);
            values.insert(position, (constant, [old].into_iter().chain(others).max_by_key(size)?));
        }
        Some(Self { unchecked: self.unchecked.clone(), ..filled.closed_by(&values)? })
    }

    /// With every solution of the axioms at one size for each set. `false` if only one of them could be found.
    pub fn every(semantics: &Semantics, wishes: &Wishes) -> Result<(Self, bool), NoInstance> {
        let mut wishes = wishes.clone();
        let (stated, carriers) =
            (stated_sizes(&facts(semantics, &wishes), &wishes), &semantics.machine().scope.carriers);
        let solved = || Self::solved(semantics, &wishes, USUAL_SIZE.get());
        if carriers.iter().any(|set| stated.iter().all(|(name, _)| name != set)) {
            wishes.sizes = solved().map_or_else(|| wishes.sizes.clone(), |instance| instance.sizes);
        }
        let one = || Self::one(semantics, &wishes, USUAL_SIZE.get()).map(|instance| (instance, false));
        let Ok(instance) = Self::read_off(semantics, &wishes, USUAL_SIZE) else { return one() };
        let solutions = instance.solve_within(STEPS_TO_TELL, &Vec::new(), &instance.open, &instance.axioms, 2);
        match (&solutions.found[..], solutions.is_cut) {
            ([], _) => one(),
            ([only], false) => Ok((instance.closed_by(only).ok_or(NoInstance::NotFound)?, true)),
            _ => Ok((instance, true)),
        }
    }

    fn solved(semantics: &Semantics, wishes: &Wishes, scale: u32) -> Option<Self> {
        let (scope, facts) = (&semantics.machine().scope, &[&semantics.axioms[..], &wishes.facts].concat());
        let solution = satisfy(Request { scope, facts, sizes: &wishes.sizes, scale })?;
        Some(Self { unchecked: solution.unchecked, ..Self::of_model(semantics, &solution.model)? })
    }

    /// The members of an enumerated set are fixed, since any other way to name them gives the same states.
    fn read_off(semantics: &Semantics, wishes: &Wishes, usual: NonZeroU32) -> Result<Self, NoInstance> {
        let mut facts = facts(semantics, wishes);
        let stated = stated_sizes(&facts, wishes);
        let size = |&set: &Name| (set, stated.iter().find(|(name, _)| *name == set).map_or(usual, |(_, size)| *size));
        let mut instance = Self::with_sizes(semantics, semantics.machine().scope.carriers.iter().map(size).collect());
        let mut named = Vec::new();
        for (set, members) in facts.iter().filter_map(enumeration) {
            if !named.contains(&set) && instance.model.size(set) == Ok(members.len() as u32) {
                named.push(set);
                (0..)
                    .zip(members)
                    .for_each(|(index, member)| _ = instance.give(member, Valuation::Listed(Value::Element(index))));
            }
        }
        while let Some(position) = facts.iter().position(|fact| instance.define_by(fact).is_some()) {
            facts.remove(position);
        }
        for fact in facts {
            if mentions_any(&instance.compiler.written_out(&fact), &instance.open) {
                instance.axioms.push(fact);
                continue;
            }
            match instance.compiler.decide(&fact).or_else(|| instance.model.truth(&fact).ok()) {
                Some(true) => {}
                Some(false) => return Err(NoInstance::Contradicted(fact)),
                None => instance.unchecked.push(fact),
            }
        }
        Ok(instance)
    }

    /// Gives an open constant its value, if the fact is an equation for it whose other side has one.
    fn define_by(&mut self, fact: &Term) -> Option<()> {
        let (Some(Op::Equal), [a, b]) = (fact.op(), fact.operands()) else { return None };
        let definition = |(side, formula): (&Term, &Term)| {
            identifier(side)
                .filter(|it| self.open.contains(it) && !mentions_any(formula, &self.open))
                .map(|it| (it, formula.clone()))
        };
        let (constant, formula) = [(a, b), (b, a)].into_iter().find_map(definition)?;
        match self.compiler.evaluate(&formula) {
            Ok(value) => self.give(constant, Valuation::Listed(value)),
            Err(_) => constant.ty.element().and_then(|_| self.give(constant, Valuation::Formula(formula))),
        }
    }
}

fn facts(semantics: &Semantics, wishes: &Wishes) -> Vec<Term> {
    wishes.facts.iter().chain(&semantics.axioms).flat_map(|fact| conjuncts(fact, true)).collect()
}

/// The first for a set counts.
fn stated_sizes(facts: &[Term], wishes: &Wishes) -> Vec<(Name, NonZeroU32)> {
    let counted = facts.iter().filter_map(|fact| match (fact.op(), fact.operands()) {
        (Some(Op::Equal), [a, b]) => {
            [(a, b), (b, a)].into_iter().find_map(|(card, number)| match (card.op(), number.head()) {
                (Some(Op::Card), Head::Integer(number)) => {
                    Some((carrier(&card.operands()[0])?, u32::try_from(number).ok()?))
                }
                _ => None,
            })
        }
        _ => None,
    });
    let listed = facts.iter().filter_map(enumeration).map(|(set, members)| (set, members.len() as u32));
    let stated = counted.chain(listed).filter_map(|(set, size)| Some((set, NonZeroU32::new(size)?)));
    wishes.sizes.iter().copied().chain(stated).collect()
}

/// A carrier set with the constants that the fact lists as all its members.
fn enumeration(fact: &Term) -> Option<(Name, Vec<Identifier>)> {
    let (set, parts) = match (fact.op()?, fact.operands()) {
        (Op::Partition, [set, parts @ ..]) => (set, parts),
        (Op::Equal, [set, listed] | [listed, set]) if set.is_universe() => (set, std::slice::from_ref(listed)),
        _ => return None,
    };
    let mut members = Vec::new();
    for part in parts {
        part.op().filter(|op| *op == Op::Extension)?;
        for member in part.operands() {
            members.push(identifier(member).filter(|member| !members.contains(member))?);
        }
    }
    Some((carrier(set)?, members))
}

fn carrier(set: &Term) -> Option<Name> {
    match set.ty().and_then(Type::element)?.kind() {
        TypeKind::Carrier(name) if set.is_universe() => Some(name),
        _ => None,
    }
}
