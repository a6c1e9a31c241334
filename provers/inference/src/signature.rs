//! What an invariant of a machine may speak of, and what the model says that each name is.

use maquette_kernel::build::{equal, member, op};
use maquette_kernel::{Head, Op, Term, Type, TypeKind};
use maquette_pog::model::{Effect, Event, Identifier, Machine};

use crate::terms::{conjuncts, distinct, identifier, is_function_arrow, mentions, replaced, subterms};

const MOST_NUMBERS: usize = 6;

pub(crate) struct Signature {
    /// The machine's own, and those of its abstraction.
    pub variables: Vec<Identifier>,
    pub constants: Vec<Identifier>,
    /// The variables that vanished in an earlier refinement.
    gone: Vec<Identifier>,
    /// All that it and its abstractions say, with what each action makes true.
    pub formulas: Vec<Term>,
    /// The conjuncts of the axioms and the invariants.
    pub facts: Vec<Term>,
    /// The relations that are applied somewhere, or are said to be functions.
    functions: Vec<Identifier>,
    /// The constants that are listed as the members of a carrier set.
    listed: Vec<Identifier>,
    /// The first few in its formulas.
    pub numbers: Vec<Term>,
}

impl Signature {
    pub fn of(machine: &Machine) -> Self {
        let mut variables = Vec::new();
        let mut gone = Vec::new();
        for (level, it) in machine.abstractions().enumerate() {
            let new = Vec::from_iter(it.variables.iter().filter(|it| !variables.contains(*it)).copied());
            if level < 2 { variables.extend(new) } else { gone.extend(new) }
        }
        let declared = machine.scope.identifiers.iter().copied().map(Identifier::from);
        let constants = Vec::from_iter(declared.filter(|it| machine.scope.constants.contains(&it.name)));
        let formulas = Vec::from_iter(machine.abstractions().flat_map(formulas));
        let facts = Vec::from_iter(machine.hypotheses().iter().flat_map(|it| conjuncts(&it.term)));
        let parts = || formulas.iter().chain(&facts).flat_map(subterms);
        let function = |term: &Term| match (term.op(), term.operands()) {
            (Some(Op::Apply), [function, _]) => identifier(function),
            (Some(Op::Override), [function, _]) => identifier(function),
            (Some(Op::In), [function, set]) if set.op().is_some_and(is_function_arrow) => identifier(function),
            _ => None,
        };
        let numbers = formulas.iter().flat_map(subterms).filter(|it| matches!(it.head(), Head::Integer(_)));
        let mut numbers = distinct([0, 1].map(Term::integer).into_iter().chain(numbers.cloned()));
        numbers.truncate(MOST_NUMBERS);
        let (functions, listed) = (distinct(parts().filter_map(function)), facts.iter().flat_map(listed_by).collect());
        Self { variables, constants, gone, formulas, facts, functions, listed, numbers }
    }

    /// Whether it is a variable or a constant.
    pub fn has(&self, identifier: &Identifier) -> bool {
        self.variables.contains(identifier) || self.constants.contains(identifier) || self.gone.contains(identifier)
    }

    pub fn may_state(&self, term: &Term) -> bool {
        self.gone.iter().all(|&gone| !mentions(term, gone))
    }

    pub fn is_of_state(&self, term: &Term) -> bool {
        subterms(term).into_iter().filter_map(identifier).any(|it| self.variables.contains(&it))
    }

    /// Whether it could be an invariant: a fact about constants alone would be an axiom.
    pub fn admits(&self, predicate: &Term) -> bool {
        self.is_of_state(predicate) && self.may_state(predicate)
    }

    pub fn is_function(&self, identifier: &Identifier) -> bool {
        self.functions.contains(identifier)
    }

    /// The constants that name the members of a type, if it is an enumeration.
    pub fn members(&self, ty: Type) -> impl Iterator<Item = Identifier> {
        self.listed.iter().copied().filter(move |it| it.ty == ty)
    }

    /// The set on which a fact says that the function is total.
    pub fn source(&self, function: &Term) -> Option<&Term> {
        use Op::*;
        self.facts.iter().find_map(|fact| match (fact.op(), fact.operands()) {
            (Some(In), [it, set]) if it == function => {
                let is_total = matches!(set.op()?, TotalFunctions | TotalInjections | TotalSurjections | Bijections);
                is_total.then(|| &set.operands()[0])
            }
            _ => None,
        })
    }

    /// The identifiers, and the constants that stand in one formula with a variable among them.
    pub fn neighbourhood(&self, identifiers: &[Identifier]) -> Vec<Identifier> {
        let is_centre = |it: &Identifier| self.variables.contains(it) && identifiers.contains(it);
        let related = self.formulas.iter().map(Identifier::free_in).filter(|free| free.iter().any(is_centre));
        let mut near =
            distinct(identifiers.iter().copied().chain(related.flatten().filter(|it| self.constants.contains(it))));
        // An array's length is seldom mentioned beside it.
        let sources = near.iter().filter_map(|it| self.source(&it.term())).flat_map(Identifier::free_in);
        near.extend(Vec::from_iter(sources.filter(|it| self.constants.contains(it))));
        distinct(near.into_iter().filter(|it| self.has(it) && !self.gone.contains(it)))
    }
}

fn formulas(machine: &Machine) -> Vec<Term> {
    let invariants = machine.given.iter().map(|it| &it.term).chain(machine.invariants.iter().map(|it| it.term()));
    let of_state = invariants.chain(machine.variants.iter().map(|it| &it.expression)).cloned();
    of_state.chain(machine.events.iter().flat_map(|event| of_event(event))).collect()
}

fn of_event(event: &Event) -> Vec<Term> {
    let mut all = Vec::from_iter(event.guards.iter().map(|guard| guard.term().clone()));
    all.extend(event.witnesses.iter().map(|witness| unprimed(&witness.predicate)));
    for action in &event.actions {
        let outcome = |(target, value): (Identifier, &Term)| match (mentions(value, target), target.ty.element()) {
            (true, Some(_)) => updates(value, target),
            (true, None) => vec![value.clone()],
            (false, _) => vec![equal(&target.term(), value)],
        };
        match &action.effect {
            Effect::Values(_) => all.extend(action.values().flat_map(outcome)),
            Effect::MemberOf(set) => all.push(member(&action.targets[0].term(), set)),
            Effect::SuchThat(predicate) => all.push(unprimed(predicate)),
        }
    }
    all
}

/// What an action says of the members that it adds to a set or takes from it. The new set as a whole is of no interest.
fn updates(value: &Term, target: Identifier) -> Vec<Term> {
    let assignment = |pair: &Term| match (pair.op(), pair.operands()) {
        (Some(Op::Pair), [point, image]) => Some(equal(&op(Op::Apply, [&target.term(), point]), image)),
        _ => None,
    };
    let of_part = |part: &Term| match part.op() {
        Some(Op::Extension) if value.op() == Some(Op::Override) && part.ty() == Some(target.ty) => {
            part.operands().iter().flat_map(assignment).collect()
        }
        Some(Op::Extension) if part.ty() == Some(target.ty) => {
            part.operands().iter().map(|it| member(it, &target.term())).collect()
        }
        _ if mentions(part, target) => updates(part, target),
        _ => vec![part.clone()],
    };
    if value.declarations().is_empty() { value.operands().iter().flat_map(of_part).collect() } else { Vec::new() }
}

fn unprimed(term: &Term) -> Term {
    let primed = Identifier::free_in(term).into_iter().filter(|it| it.is_primed());
    replaced(term, &Vec::from_iter(primed.map(|it| (it.term(), it.unprimed().term()))))
}

fn listed_by(fact: &Term) -> Vec<Identifier> {
    let is_carrier = |set: &Term| {
        set.is_universe() && matches!(set.ty().and_then(Type::element).map(Type::kind), Some(TypeKind::Carrier(_)))
    };
    match (fact.op(), fact.operands()) {
        (Some(Op::Partition | Op::Equal), [set, parts @ ..]) if is_carrier(set) => {
            let lists = parts.iter().filter(|part| part.op() == Some(Op::Extension));
            lists.flat_map(Term::operands).filter_map(identifier).collect()
        }
        _ => Vec::new(),
    }
}
