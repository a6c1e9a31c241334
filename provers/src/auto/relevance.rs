//! Sorts hypotheses into widening rings round the goal, by the identifiers that they share with it.

use maquette_kernel::{Head, Name, Op, Term, Type, TypeKind};
use maquette_syntax::defined_name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Problem, Role};

/// 0 holds the chosen hypotheses.
pub(crate) type Ring = u8;

/// What the rings are centred on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Focus {
    Goal,
    /// The goal and every guard that shares an identifier with it.
    Event,
}

/// The outermost ring but for the one that holds all the rest.
pub(super) const RINGS: Ring = 4;

/// A hypothesis is about those of its identifiers that are at most this many times as common as its rarest.
const TOLERANCE: usize = 2;

pub(crate) fn rings(problem: &Problem, focus: Focus) -> Vec<Ring> {
    let narrow = focus == Focus::Goal;
    let names: Vec<_> = problem.premises.iter().map(|premise| identifiers(&premise.term)).collect();
    let mut counts = FxHashMap::<Name, usize>::default();
    for (names, _) in names.iter().zip(&problem.premises).filter(|(_, premise)| premise.role != Role::Condition) {
        names.iter().for_each(|&name| *counts.entry(name).or_default() += 1);
    }
    let count = |name: &Name| counts.get(name).copied().unwrap_or(0);
    let mut rings = vec![Ring::MAX; names.len()];
    let mut known: FxHashSet<Name> = identifiers(&problem.goal).into_iter().collect();
    for ring in 0..=RINGS {
        let mut reached = Vec::<Name>::new();
        for ((premise, names), place) in
            problem.premises.iter().zip(&names).zip(&mut rings).filter(|(_, place)| **place == Ring::MAX)
        {
            let unknown = names.iter().filter(|name| !known.contains(name)).count();
            let rarest = names.iter().map(count).min().unwrap_or(0);
            let is_about_known = names.iter().any(|name| known.contains(name) && count(name) <= TOLERANCE * rarest);
            let joins = match (premise.role, ring) {
                (Role::Chosen, _) => true,
                (Role::Local, 0) if narrow => unknown == 0,
                (Role::Local, _) if narrow => {
                    unknown == 0 || is_about_known || unknown < names.len() && ring > 1 || ring > 2
                }
                (Role::Local, _) => unknown < names.len() || ring > 0,
                (_, 0) => false,
                (Role::Condition, _) => unknown == 0 && !matches!(premise.term.head(), Head::Binder(..)),
                (Role::Background, _) => unknown == 0 || is_about_known || unknown < names.len() && ring > 2,
            };
            if joins {
                *place = ring;
                reached.extend(names);
            }
        }
        known.extend(reached);
    }
    rings
}

/// Free variables and carrier sets, each once.
fn identifiers(term: &Term) -> Vec<Name> {
    fn collect(term: &Term, names: &mut Vec<Name>) {
        match (term.head(), term.ty().and_then(Type::element).map(Type::kind)) {
            (&Head::Variable(name), _) | (Head::Op(Op::Universe), Some(TypeKind::Carrier(name))) => names.push(name),
            (Head::Witness(_), _) => {}
            (Head::Binder(..) | Head::Data(..), _) if defined_name(term).is_some() => {
                names.extend(defined_name(term).map(Name::new));
                names.extend(term.free_variables().iter().map(|axiomatic| axiomatic.name));
            }
            _ => term.operands().iter().for_each(|operand| collect(operand, names)),
        }
    }
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    collect(term, &mut names);
    names.retain(|&name| seen.insert(name));
    names
}
