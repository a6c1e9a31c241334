//! That some member of a set has a property, and that all members of some quorum have.

use maquette_kernel::build::{and, implies, member, or};
use maquette_kernel::{Binder, Name, Op, Term, Type};
use maquette_pog::model::Identifier;

use super::Setting;
use super::phrase::{Phrase, lightest};
use crate::terms::{is_hole, negation, quantified, replaced, subterms, with_holes};

const HEAVIEST_PART: u32 = 7;
const MOST_PARTS: usize = 40;
const MOST_HOLES: usize = 2;

/// An atom, with a bound variable in one of its holes.
struct Part {
    term: Term,
    variable: Identifier,
    weight: u32,
}

impl Setting<'_> {
    pub(super) fn existentials(&self, atoms: &[Phrase]) -> Vec<Phrase> {
        let is_simple = |part: &&Term| !matches!(part.op(), Some(Op::Image | Op::Add | Op::Subtract));
        let is_fit = |it: &&Phrase| {
            let is_light = (1..=MOST_HOLES).contains(&it.holes) && it.weight <= HEAVIEST_PART && self.is_near(&it.term);
            is_light
                && matches!(it.term.op(), Some(Op::In | Op::LessEqual | Op::Equal))
                && subterms(&it.term).iter().all(is_simple)
        };
        let atoms = lightest(atoms.iter().filter(is_fit).cloned().collect(), 4 * MOST_PARTS);
        let parts = Vec::from_iter(atoms.iter().flat_map(parts));
        let mut found = self.of_quorums(&parts);
        if self.is_wide {
            found.extend(of_members(&parts));
        }
        found
    }

    /// A quorum is a member of a constant set of sets.
    fn of_quorums(&self, parts: &[Part]) -> Vec<Phrase> {
        let mut found = Vec::new();
        for family in self.near.iter().filter(|it| self.signature.constants.contains(it)) {
            let Some(ty) = family.ty.element().and_then(Type::element) else { continue };
            let is_coincidence =
                |it: &Term| it.op() == Some(Op::Equal) && it.operands()[0].ty() == Some(Type::integer());
            let is_wanted =
                |it: &&Part| it.variable.ty == ty && !is_coincidence(&it.term) && self.signature.is_of_state(&it.term);
            let parts = Vec::from_iter(parts.iter().filter(is_wanted).take(MOST_PARTS));
            for first in &parts {
                let claim = |property: Term, weight| {
                    Phrase::new(&of_quorum(*family, first.variable, property)).weighing(weight)
                };
                found.extend(signed(&first.term).map(|it| claim(it, first.weight + 3)));
                // What a member has done, or may still do.
                for second in parts.iter().filter(|it| first.is_membership() && it.term != first.term) {
                    let pairs = signed(&second.term).into_iter().flat_map(|it| together(&first.term, &it));
                    let claims = pairs.map(|it| claim(or(it), first.weight + second.weight - 3));
                    found.extend(claims.filter(|it| it.holes < MOST_HOLES || self.is_wide && it.holes == MOST_HOLES));
                }
            }
        }
        found
    }
}

impl Part {
    /// In a set that has a name.
    fn is_membership(&self) -> bool {
        let is_plain = subterms(&self.term).iter().all(|it| matches!(it.op(), None | Some(Op::In | Op::Pair)));
        is_plain && self.term.op() == Some(Op::In) && self.variable.ty.element().is_none()
    }
}

fn of_members(parts: &[Part]) -> Vec<Phrase> {
    let mut found = Vec::new();
    for range in parts.iter().filter(|it| it.is_membership()).take(MOST_PARTS) {
        for other in parts.iter().filter(|it| it.variable == range.variable && it.term != range.term).take(MOST_PARTS) {
            let bodies = signed(&other.term).into_iter().flat_map(|it| together(&range.term, &it));
            let closed = bodies.map(|parts| quantified(Binder::Exists, &[range.variable], and(parts)));
            found.extend(closed.map(|it| Phrase::new(&it).weighing(range.weight + other.weight + 3)));
        }
    }
    found.retain(|it| it.holes <= MOST_HOLES);
    found
}

fn parts(atom: &Phrase) -> Vec<Part> {
    let part = |hole: Identifier| {
        let variable = Identifier { name: Name::new("!member"), ty: hole.ty };
        let term = with_holes(&replaced(&atom.term, &[(hole.term(), variable.term())]), is_hole, 0).0;
        Part { term, variable, weight: atom.weight }
    };
    atom.open_holes().into_iter().map(part).collect()
}

fn signed(atom: &Term) -> [Term; 2] {
    [atom.clone(), negation(atom)]
}

/// With their holes apart. Two holes of one type get the same value too, since only that keeps their number low.
fn together(first: &Term, second: &Term) -> Vec<[Term; 2]> {
    let holes = |term: &Term| Vec::from_iter(Identifier::free_in(term).into_iter().filter(is_hole));
    let own = holes(first);
    let apart = with_holes(second, is_hole, own.len()).0;
    let alike = holes(&apart)
        .into_iter()
        .flat_map(|hole| own.iter().filter(move |it| it.ty == hole.ty).map(move |it| (hole, *it)));
    let shared = alike.map(|(hole, value)| replaced(&apart, &[(hole.term(), value.term())]));
    shared.chain([apart.clone()]).map(|second| [first.clone(), second]).collect()
}

fn of_quorum(family: Identifier, variable: Identifier, property: Term) -> Term {
    let quorum = Identifier { name: Name::new("!quorum"), ty: variable.ty.power() };
    let all = quantified(Binder::ForAll, &[variable], implies(&member(&variable.term(), &quorum.term()), &property));
    quantified(Binder::Exists, &[quorum], and([member(&quorum.term(), &family.term()), all]))
}
