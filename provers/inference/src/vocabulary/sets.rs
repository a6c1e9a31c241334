//! Terms for sets, and what can be said of them: inclusion, disjointness and kinds of function.

use maquette_kernel::build::{empty, op};
use maquette_kernel::{Op, Term, Type};

use super::Setting;
use super::phrase::{Phrase, lightest};

const MOST_OF_TYPE: usize = 24;
const MOST_COMPOUND: usize = 120;

impl Setting<'_> {
    /// The sets that are near, their domains and ranges, and those that the model builds from them.
    pub(super) fn sets(&self) -> Vec<Phrase> {
        let named = self.named_sets();
        let ends = named
            .iter()
            .flat_map(|it| {
                [it.under(Op::Domain).filter(|_| self.signature.source(&it.term).is_none()), it.under(Op::Range)]
            })
            .flatten();
        let is_set = |it: &&Phrase| it.ty().and_then(Type::element).is_some() && !it.term.op().is_some_and(is_family);
        // Membership says the same of a single value, and what is left are mostly first values.
        let is_single = |it: &Term| it.op() == Some(Op::Extension) && it.operands().len() == 1;
        let is_listing = |it: &&Phrase| {
            is_single(&it.term)
                || it.term.op() != Some(Op::Image)
                    && it.term.operands().iter().any(is_single)
                    && !self.signature.is_of_state(&it.term)
        };
        let quoted = self.quoted().filter(is_set).filter(|it| it.holes <= 1 && !is_listing(it)).cloned();
        lightest(named.iter().cloned().chain(ends).chain(quoted).collect(), MOST_OF_TYPE)
    }

    fn named_sets(&self) -> Vec<Phrase> {
        self.near.iter().filter(|it| it.ty.element().is_some()).map(|it| Phrase::new(&it.term())).collect()
    }

    /// Those between two integers that are near, of which one is a variable.
    fn intervals(&self) -> Vec<Phrase> {
        let bounds = Vec::from_iter(self.scalars().into_iter().filter(|it| it.ty() == Some(Type::integer())));
        let shifted = |by: i32| bounds.iter().flat_map(move |it| [it.shifted(0), it.shifted(by)]).flatten();
        let starts = [0, 1].map(|it| Phrase::new(&Term::integer(it)).weighing(1)).into_iter().chain(shifted(1));
        let all = starts.flat_map(|start| shifted(-1).filter_map(move |end| start.joined(Op::Interval, &end)));
        let is_proper = |it: &Phrase| {
            let [start, end] = [0, 1].map(|side| it.term.operands()[side].free_variables());
            self.signature.is_of_state(&it.term) && start.iter().all(|a| end.iter().all(|b| a.name != b.name))
        };
        lightest(all.filter(is_proper).collect(), 2 * MOST_OF_TYPE)
    }

    /// One operator deeper than the named sets.
    fn compound_sets(&self, sets: &[Phrase]) -> Vec<Phrase> {
        use Op::*;
        let (named, mut found) = (self.named_sets(), Vec::new());
        let singletons = self.scalars().into_iter().filter_map(|it| it.under(Extension));
        let simple =
            Vec::from_iter(sets.iter().filter(|it| it.holes == 0 && it.weight <= 3).cloned().chain(singletons));
        for (position, left) in simple.iter().enumerate() {
            let later = simple[position + 1..].iter();
            found.extend(later.flat_map(|right| [Union, Intersection].map(|op| left.joined(op, right))));
            found.extend(simple.iter().filter(|it| it.term != left.term).map(|right| left.joined(Difference, right)));
        }
        let parts = [simple, self.intervals()].concat();
        for relation in named.iter().filter(|it| it.ty().and_then(Type::ends).is_some()) {
            found.push(relation.under(Inverse));
            found.extend(named.iter().map(|other| relation.joined(Forward, other)));
            for part in &parts {
                found.extend([relation.joined(Image, part), part.joined(DomainRestriction, relation)]);
                found.push(relation.under(Inverse).and_then(|it| it.joined(Image, part)));
            }
        }
        lightest(found.into_iter().flatten().collect(), MOST_COMPOUND)
    }

    pub(super) fn claims_of_sets(&self, sets: &[Phrase]) -> Vec<Phrase> {
        let far = self.signature.variables.iter().filter(|it| !self.near.contains(it));
        let far = Vec::from_iter(far.map(|it| Phrase::new(&it.term())));
        let far = far.iter().flat_map(|it| [Some(it.clone()), it.under(Op::Domain), it.under(Op::Range)]).flatten();
        let mut others = Vec::from_iter(far.chain(self.intervals()));
        let mut found = Vec::new();
        if self.is_wide {
            let compound = self.compound_sets(sets);
            let scalars = self.scalars();
            found.extend(scalars.iter().flat_map(|it| compound.iter().filter_map(|set| it.joined(Op::In, set))));
            others.extend(compound);
        }
        for (position, left) in sets.iter().enumerate() {
            found.extend(extremes(left));
            let others = others.iter().filter(|_| left.holes == 0 && left.weight <= 3);
            let rights = sets[position + 1..].iter().chain(others).filter(|right| right.ty() == left.ty());
            found.extend(rights.flat_map(|right| related(left, right)));
        }
        found.extend(self.named_sets().iter().flat_map(kinds));
        found
    }
}

/// Whether its members are sets or relations, of which there are too many to list.
fn is_family(op: Op) -> bool {
    op.is_arrow() || matches!(op, Op::Power | Op::NonEmptyPower)
}

fn is_empty(set: &Phrase) -> Option<Phrase> {
    set.joined(Op::Equal, &Phrase::new(&empty(set.ty()?.element()?)))
}

fn extremes(set: &Phrase) -> Vec<Phrase> {
    let Some(ty) = set.ty().and_then(Type::element) else { return Vec::new() };
    let whole = if ty == Type::integer() {
        set.joined(Op::Subset, &Phrase::new(&op(Op::Naturals, [])))
    } else {
        set.joined(Op::Equal, &Phrase::new(&Term::universe(ty)).weighing(2))
            .filter(|_| !ty.carriers().is_empty() && ty.factors().is_none())
    };
    [is_empty(set), whole].into_iter().flatten().collect()
}

fn related(left: &Phrase, right: &Phrase) -> Vec<Phrase> {
    let disjointness = left.joined(Op::Intersection, right).as_ref().and_then(is_empty);
    let disjointness = disjointness.map(|it| Phrase { weight: it.weight - 1, ..it });
    let inclusions = [left.joined(Op::Subset, right), right.joined(Op::Subset, left)];
    let equation = left.joined(Op::Equal, right);
    [equation, disjointness].into_iter().chain(inclusions).flatten().collect()
}

/// That a relation is a function, that its inverse is, and both.
fn kinds(relation: &Phrase) -> Vec<Phrase> {
    let kind = |relation: &Phrase, arrow: Op| {
        let (source, target) = relation.ty()?.ends()?;
        let functions = op(arrow, [&Term::universe(source), &Term::universe(target)]);
        relation.joined(Op::In, &Phrase::new(&functions).weighing(2 + u32::from(arrow == Op::PartialInjections)))
    };
    let of_inverse = relation.under(Op::Inverse).and_then(|it| kind(&it.weighing(4), Op::PartialFunctions));
    [kind(relation, Op::PartialFunctions), kind(relation, Op::PartialInjections), of_inverse]
        .into_iter()
        .flatten()
        .collect()
}
