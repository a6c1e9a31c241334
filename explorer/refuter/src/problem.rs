//! A sequent as constraints: the conjuncts of its hypotheses and of its denied goal.

use std::collections::BTreeSet;

use maquette_kernel::{BigInt, Declaration, Head, Name, Op, Sequent, Term, Type, TypeKind};
use maquette_pog::{Obligation, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::sources::Sources;
use crate::terms::conjuncts;

/// A larger carrier set is beyond evaluation.
pub(crate) const LARGEST_CARRIER: u32 = 1000;

#[derive(Clone)]
pub(crate) struct Constraint {
    pub term: Term,
    pub wanted: bool,
    pub is_goal: bool,
    /// The hypothesis or goal that it is a part of.
    pub source: Term,
}

pub(crate) struct Carrier {
    pub name: Name,
    /// Constants that are listed as its members.
    pub listed: Vec<Name>,
    /// Whether the hypotheses say that those differ.
    pub are_distinct: bool,
    pub size: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Problem {
    pub constraints: Vec<Constraint>,
    pub variables: Vec<Declaration>,
    pub carriers: Vec<Carrier>,
    /// For each variable, the constraints that mention it.
    pub uses: FxHashMap<(Name, Type), Vec<usize>>,
    pub literals: Vec<BigInt>,
    pub sources: Sources,
}

impl Problem {
    pub fn new(scope: &Scope, sequent: &Sequent) -> Self {
        let mut this = Self { variables: scope.identifiers.clone(), ..Self::default() };
        sequent.hypotheses.iter().for_each(|hypothesis| this.require(hypothesis, true, false));
        this.require(&sequent.goal, false, true);
        let mut seen = FxHashSet::default();
        this.constraints.retain(|c| seen.insert((c.term.clone(), c.wanted, c.is_goal)));
        let (mut literals, mut visited) = (BTreeSet::new(), FxHashSet::default());
        for (index, constraint) in this.constraints.iter().enumerate() {
            gather_literals(&constraint.term, &mut literals, &mut visited);
            for variable in constraint.term.free_variables() {
                this.uses.entry((variable.name, variable.ty)).or_default().push(index);
                if !this.variables.iter().any(|known| known.name == variable.name && known.ty == variable.ty) {
                    this.variables.push(variable);
                }
            }
        }
        this.literals = literals.into_iter().collect();
        this.carriers = scope.carriers.iter().map(|&name| this.carrier(name)).collect();
        this
    }

    pub fn of(obligation: &Obligation, sequent: &Sequent) -> Self {
        Self { sources: Sources::of(obligation), ..Self::new(&obligation.scope, sequent) }
    }

    fn require(&mut self, source: &Term, wanted: bool, is_goal: bool) {
        let constraint = |(term, wanted)| Constraint { term, wanted, is_goal, source: source.clone() };
        self.constraints.extend(conjuncts(source, wanted).into_iter().map(constraint));
    }

    fn facts(&self, op: Op) -> impl Iterator<Item = &[Term]> {
        self.constraints.iter().filter(move |c| c.wanted && c.term.op() == Some(op)).map(|c| c.term.operands())
    }

    /// Each equation among the constraints, both ways round.
    pub fn equations(&self) -> impl Iterator<Item = (&Term, &Term)> {
        self.facts(Op::Equal).flat_map(|sides| [(&sides[0], &sides[1]), (&sides[1], &sides[0])])
    }

    fn carrier(&self, name: Name) -> Carrier {
        let whole = Term::universe(Type::carrier(name));
        let partitions = self.facts(Op::Partition).filter(|operands| operands[0] == whole);
        let listings = partitions
            .map(|operands| (&operands[1..], true))
            .chain(self.equations().filter(|(a, _)| **a == whole).map(|(_, b)| (std::slice::from_ref(b), false)));
        let listings = listings.map(|(parts, is_partition)| {
            let extensions = parts.iter().filter(|part| part.op() == Some(Op::Extension));
            let listed = Vec::from_iter(extensions.clone().flat_map(Term::operands).filter_map(variable_name));
            let count: usize = extensions.clone().map(|extension| extension.operands().len()).sum();
            let size = (extensions.count() == parts.len() && count > 0).then_some(count as u32);
            Carrier { name, are_distinct: is_partition && count == parts.len(), listed, size }
        });
        let best = listings.max_by_key(|carrier| (carrier.size.is_some(), carrier.are_distinct));
        let mut carrier = best.unwrap_or(Carrier { name, listed: Vec::new(), are_distinct: false, size: None });
        let counts = self.equations().filter(|(a, _)| a.op() == Some(Op::Card) && a.operands()[0] == whole);
        let mut counts = counts.flat_map(|(_, count)| {
            self.equations().filter(move |(a, _)| *a == count).map(|(_, b)| b).chain([count]).filter_map(small_number)
        });
        carrier.size = counts.next().or(carrier.size);
        carrier
    }

    /// The constant that stands for a member of an enumerated set.
    pub fn is_listed(&self, variable: &Declaration) -> bool {
        let TypeKind::Carrier(set) = variable.ty.kind() else { return false };
        self.carriers.iter().any(|carrier| carrier.name == set && carrier.listed.contains(&variable.name))
    }
}

pub(crate) fn variable_name(term: &Term) -> Option<Name> {
    if let Head::Variable(name) = term.head() { Some(*name) } else { None }
}

fn small_number(term: &Term) -> Option<u32> {
    let Head::Integer(number) = term.head() else { return None };
    u32::try_from(number).ok().filter(|number| (1..=LARGEST_CARRIER).contains(number))
}

fn gather_literals(term: &Term, literals: &mut BTreeSet<BigInt>, visited: &mut FxHashSet<Term>) {
    if let Head::Integer(number) = term.head() {
        literals.insert(number.clone());
    } else if visited.insert(term.clone()) {
        term.operands().iter().for_each(|operand| gather_literals(operand, literals, visited));
    }
}
