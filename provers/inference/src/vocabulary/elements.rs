//! Terms for single values, and what can be said of them: comparisons and membership.

use maquette_kernel::{Op, Term, Type, TypeKind};

use super::Setting;
use super::phrase::{Phrase, lightest};
use crate::terms::{distinct, identifier, truth};

const MOST_OF_TYPE: usize = 32;
const MOST_HOLES: usize = 3;

fn is_element(ty: Type) -> bool {
    !matches!(ty.kind(), TypeKind::Power(_) | TypeKind::Product(..))
}

fn is_any(phrase: &Phrase) -> bool {
    phrase.holes == 1 && phrase.term.operands().is_empty()
}

impl Setting<'_> {
    /// The variables and constants that are near, and are neither sets nor pairs.
    pub(super) fn scalars(&self) -> Vec<Phrase> {
        self.near.iter().filter(|it| is_element(it.ty)).map(|it| Phrase::new(&it.term())).collect()
    }

    /// Each function that is near, applied to holes.
    fn applications(&self) -> Vec<Phrase> {
        let functions = self.near.iter().filter(|it| self.signature.is_function(it));
        functions.filter_map(|it| Phrase::new(&it.term()).joined(Op::Apply, &Phrase::any(it.ty.ends()?.0))).collect()
    }

    /// The values of the type that have names of their own.
    fn literals(&self, ty: Type) -> Vec<Phrase> {
        let terms = match ty.kind() {
            TypeKind::Boolean => vec![truth(true)],
            TypeKind::Integer => self.signature.numbers.clone(),
            _ => self.signature.members(ty).map(|it| it.term()).collect(),
        };
        terms.iter().map(Phrase::new).collect()
    }

    /// All but plain holes and literals.
    fn elements(&self) -> Vec<Phrase> {
        let (scalars, mut open) = (self.scalars(), self.applications());
        open.extend(self.quoted().filter(|it| !it.term.is_predicate() && it.holes <= 2).cloned());
        open.retain(|it| it.ty().is_some_and(is_element));
        let variables = scalars.iter().filter(|it| self.signature.is_of_state(&it.term));
        let filled = Vec::from_iter(variables.flat_map(|value| open.iter().flat_map(|it| it.filled(value))));
        let far = self.signature.variables.iter().filter(|it| is_element(it.ty)).map(|it| Phrase::new(&it.term()));
        let is_named = |it: &Phrase| {
            identifier(&it.term).is_some_and(|it| self.signature.members(it.ty).any(|member| member == it))
        };
        let mut all =
            lightest([scalars, open, filled].concat().into_iter().filter(|it| !is_named(it)).collect(), MOST_OF_TYPE);
        all.extend(far);
        lightest(all, usize::MAX)
    }

    pub(super) fn comparisons(&self) -> Vec<Phrase> {
        let (elements, mut found) = (self.elements(), Vec::new());
        for ty in distinct(elements.iter().filter_map(Phrase::ty).chain(self.types_of_holes())) {
            let own = Vec::from_iter(elements.iter().filter(|it| it.ty() == Some(ty)).cloned());
            let any = Vec::from_iter((ty != Type::boolean()).then(|| Phrase::any(ty)));
            let lefts = [own, any].concat();
            for (position, left) in lefts.iter().enumerate() {
                let others = lefts[position + usize::from(left.holes == 0)..].iter().cloned();
                for right in others.chain(self.literals(ty)).filter(|it| left.holes + it.holes <= MOST_HOLES) {
                    if self.is_near(&left.term) || self.is_near(&right.term) {
                        // To relate two variables says nothing yet, and general clauses need it.
                        let discount = if is_any(left) && is_any(&right) { 2 } else { 0 };
                        found.extend(
                            compared(left, &right).into_iter().map(|it| Phrase { weight: it.weight - discount, ..it }),
                        );
                    }
                }
            }
        }
        found
    }

    /// Of holes and of other values, in the sets. The sets that are far get holes only.
    pub(super) fn memberships(&self, sets: &[Phrase]) -> Vec<Phrase> {
        let far = self.signature.variables.iter().map(|it| Phrase::new(&it.term()));
        // What these have is said as well by other atoms.
        let is_needless = |set: &Phrase| {
            let is_total = self.signature.source(&set.term).is_some() && self.is_near(&set.term);
            is_total
                || set.holes > 0 && set.term.op() == Some(Op::Image)
                || matches!(set.term.op(), Some(Op::Inverse | Op::Product | Op::Difference | Op::Intersection))
        };
        let with_holes =
            |set: &Phrase| Phrase::any(set.ty()?.element()?).joined(Op::In, set).filter(|_| !is_needless(set));
        let mut open = Vec::from_iter(sets.iter().filter_map(with_holes));
        open.extend(self.quoted().filter(|it| it.term.is_predicate() && it.holes > 0).cloned());
        let open = lightest(open, 8 * MOST_OF_TYPE);
        let named = distinct(open.iter().flat_map(Phrase::open_holes).map(|it| it.ty));
        let named = named.into_iter().filter(|&ty| ty != Type::integer()).flat_map(|ty| self.literals(ty));
        let is_fixed = |it: &Phrase| u32::from(!self.signature.is_of_state(&it.term));
        let values = [self.scalars(), self.applications()]
            .concat()
            .into_iter()
            .map(|it| Phrase { weight: it.weight + 2 * is_fixed(&it), ..it });
        let values = Vec::from_iter(named.chain(values));
        let is_plain = |it: &&Phrase| it.term.op() == Some(Op::In) || self.is_wide;
        let filled = values.iter().flat_map(|value| {
            open.iter().filter(move |it| value.holes == 0 || is_plain(it)).flat_map(|it| it.filled(value))
        });
        let filled = Vec::from_iter(filled.filter(|it| it.holes <= MOST_HOLES));
        let twice = self.scalars().into_iter().flat_map(|value| {
            let light = filled.iter().filter(|it| it.holes == 1 && it.weight <= 7);
            light.flat_map(|it| it.filled(&value)).collect::<Vec<_>>()
        });
        let twice = Vec::from_iter(twice);
        [open, filled, twice, far.filter_map(|set| with_holes(&set)).collect()].concat()
    }

    fn types_of_holes(&self) -> Vec<Type> {
        let tuples = self.near.iter().filter_map(|it| Some(Phrase::any(it.ty.element()?)));
        tuples.flat_map(|it| it.open_holes()).map(|it| it.ty).filter(|&ty| is_element(ty)).collect()
    }
}

/// With negation, these are all the usual comparisons.
pub(super) fn compared(left: &Phrase, right: &Phrase) -> Vec<Phrase> {
    let equation = left.joined(Op::Equal, right);
    if left.ty() != Some(Type::integer()) {
        return Vec::from_iter(equation);
    }
    let is_number = |term: &Term| term.free_variables().is_empty();
    let by_one = [(left, right), (right, left)].into_iter().filter(|(a, b)| !is_number(&a.term) && !is_number(&b.term));
    let by_one = by_one
        .filter(|_| left.weight + right.weight <= 5)
        .flat_map(|(a, b)| [Op::Equal, Op::LessEqual].into_iter().filter_map(|op| a.joined(op, &b.shifted(1)?)));
    let by_one = by_one.map(|it| Phrase { weight: it.weight + 2 * it.holes as u32, ..it });
    // Small states are full of equal numbers, which say less than their order does.
    let equation = equation.map(|it| Phrase { weight: it.weight + 1, ..it });
    [left.joined(Op::LessEqual, right), right.joined(Op::LessEqual, left), equation]
        .into_iter()
        .flatten()
        .chain(by_one)
        .collect()
}
