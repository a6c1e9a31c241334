//! Reads an axiom that defines a function or a set point by point, such as `∀x·x ≥ 0 ⇒ abs(x) = x`, as a comprehension.

use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term, build};

use crate::terms::variables;

/// Each identifier that the fact defines in part, with that part.
pub(super) fn parts(fact: &Term) -> Vec<(Term, Term)> {
    let mut found = Vec::new();
    gather(fact, &[], &[], &mut found);
    found
}

/// `bound` has the declarations so far, each with the variable that stands for it.
fn gather(fact: &Term, bound: &[(Declaration, Term)], conditions: &[Term], found: &mut Vec<(Term, Term)>) {
    match (fact.head(), fact.operands()) {
        (Head::Binder(Binder::ForAll, declared), _) => {
            let stand_in =
                |(at, it): (usize, &Declaration)| (*it, Term::variable(Name::new(&format!("point {at}")), it.ty));
            let new = Vec::from_iter((bound.len()..).zip(&**declared).map(stand_in));
            if let Ok(body) = fact.open(&Vec::from_iter(new.iter().map(|(_, it)| it.clone()))) {
                gather(&body[0], &[bound, &new].concat(), conditions, found);
            }
        }
        (Head::Op(Op::And), parts) => parts.iter().for_each(|part| gather(part, bound, conditions, found)),
        (Head::Op(Op::Implies), [p, q]) => gather(q, bound, &[conditions, std::slice::from_ref(p)].concat(), found),
        (Head::Op(Op::Equal | Op::Iff), [a, b]) if !bound.is_empty() => {
            found.extend(
                [(a, b), (b, a)].into_iter().find_map(|(defined, other)| part(defined, other, bound, conditions)),
            );
        }
        _ => {}
    }
}

fn part(defined: &Term, other: &Term, bound: &[(Declaration, Term)], conditions: &[Term]) -> Option<(Term, Term)> {
    let (name, point, member, condition) = match (defined.op()?, defined.operands()) {
        (Op::Apply, [function, point]) => (function, point, build::pair(point, other), None),
        (Op::In, [point, set]) => (set, point, point.clone(), Some(other.clone())),
        // `f(x) = TRUE ⇔ P`
        (Op::Equal, [value, truth]) if truth.op() == Some(Op::True) && value.op() == Some(Op::Apply) => {
            return part(value, &build::op(Op::Bool, [other]), bound, conditions);
        }
        _ => return None,
    };
    let is_fit = matches!(name.head(), Head::Variable(_)) && bound.iter().all(|(_, it)| it != name && shows(point, it));
    // The name may occur only to say that the point is in its domain.
    let in_domain = |it: &&Term| {
        it.op() == Some(Op::In) && it.operands()[1].op() == Some(Op::Domain) && it.operands()[1].operands()[0] == *name
    };
    let given = conditions
        .iter()
        .flat_map(|it| if it.op() == Some(Op::And) { it.operands() } else { std::slice::from_ref(it) });
    let operands = [build::and(given.filter(|it| !in_domain(it)).cloned().chain(condition)), member];
    if !is_fit || operands.iter().any(|it| variables(it).contains(name)) {
        return None;
    }
    let stand_ins = Vec::from_iter(bound.iter().flat_map(|(_, it)| it.free_variables()));
    let set = Term::bind(Binder::Set, &stand_ins, &operands).ok()?;
    let declared = Vec::from_iter(bound.iter().map(|(it, _)| *it));
    Some((name.clone(), Term::binder(Binder::Set, declared, set.operands()).ok()?))
}

/// Whether the variable is a component of the tuple.
pub(super) fn shows(pattern: &Term, variable: &Term) -> bool {
    pattern == variable || pattern.op() == Some(Op::Pair) && pattern.operands().iter().any(|it| shows(it, variable))
}
