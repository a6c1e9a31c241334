//! Splits constraints into groups that share no unknown, and no carrier set of open size.

use maquette_evaluator::Model;
use maquette_kernel::{Name, Op, Term, Type};
use rustc_hash::FxHashMap;

use super::settled::is_known;
use crate::problem::{Carrier, Constraint, Problem};
use crate::terms::{carriers, variables};

#[derive(Default)]
pub(super) struct Group<'a> {
    pub constraints: Vec<&'a Constraint>,
    pub unknowns: Vec<Term>,
    pub open_carriers: Vec<&'a Carrier>,
    /// Of the whole problem.
    pub enumerated: Vec<Name>,
}

/// Those with a part of the goal come first, as most obligations fail there.
pub(super) fn groups<'a>(problem: &'a Problem, constraints: &'a [Constraint], known: &Model) -> Vec<Group<'a>> {
    // An open carrier set goes by the term for all of it.
    let links = Vec::from_iter(constraints.iter().map(|constraint| {
        let open = carriers(&constraint.term).into_iter().filter(|name| known.size(*name).is_err());
        let unknowns = variables(&constraint.term).into_iter().filter(|variable| !is_known(known, variable));
        Vec::from_iter(unknowns.chain(open.map(|name| Term::universe(Type::carrier(name)))))
    }));
    let mut users = FxHashMap::<&Term, Vec<usize>>::default();
    for (index, links) in links.iter().enumerate() {
        links.iter().for_each(|link| users.entry(link).or_default().push(index));
    }
    let enumerated = Vec::from_iter(problem.carriers.iter().filter(|it| it.are_distinct).map(|it| it.name));
    let (goals, others): (Vec<_>, Vec<_>) = (0..constraints.len()).partition(|&index| constraints[index].is_goal);
    let (mut is_placed, mut groups) = (vec![false; constraints.len()], Vec::new());
    for start in goals.into_iter().chain(others) {
        if std::mem::replace(&mut is_placed[start], true) {
            continue;
        }
        let (mut group, mut members, mut next) = (Group::default(), vec![start], 0);
        while let Some(&index) = members.get(next) {
            for link in &links[index] {
                let Some(users) = users.remove(link) else { continue };
                members.extend(users.into_iter().filter(|&user| !std::mem::replace(&mut is_placed[user], true)));
                match link.op() {
                    Some(Op::Universe) => group
                        .open_carriers
                        .extend(problem.carriers.iter().filter(|it| Term::universe(Type::carrier(it.name)) == *link)),
                    _ => group.unknowns.push(link.clone()),
                }
            }
            next += 1;
        }
        members.sort_unstable();
        group.constraints = members.into_iter().map(|index| &constraints[index]).collect();
        groups.push(Group { enumerated: enumerated.clone(), ..group });
    }
    groups
}
