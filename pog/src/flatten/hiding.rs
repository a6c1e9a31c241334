//! The invariants of an included refinement, which may mention variables that only its abstractions had.
//!
//! They say that those variables have some values. One that an invariant defines is replaced, and the rest are bound by `∃`.

use maquette_kernel::build::and;
use maquette_kernel::{Op, Term};
use rustc_hash::FxHashMap;

use super::model::Clause;
use crate::plain::model::{Identifier, exists_among};
use crate::wd::{is_top, well_definedness};

type IsHidden<'a> = &'a dyn Fn(&Identifier) -> bool;

/// Invariants that say the same of the other variables, each well defined by those before it.
pub(super) fn without_hidden_variables(invariants: Vec<Clause>, is_hidden: IsHidden) -> Vec<Clause> {
    let mut invariants = with_definitions_applied(invariants, is_hidden);
    invariants.retain(|it| !it.is_theorem || hidden_in(&it.term, is_hidden).is_empty());
    let mentions = Vec::from_iter(invariants.iter().map(|it| hidden_in(&it.term, is_hidden)));
    let positions = mentions.iter().enumerate().flat_map(|(at, all)| all.iter().map(move |variable| (*variable, at)));
    let last_mention = FxHashMap::from_iter(positions);
    let (mut done, mut bound, mut theorems, mut end) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (at, (invariant, hidden)) in invariants.into_iter().zip(&mentions).enumerate() {
        end = hidden.iter().map(|variable| last_mention[variable]).fold(end, usize::max);
        if invariant.is_theorem && !bound.is_empty() {
            theorems.push(invariant);
        } else if hidden.is_empty() && (bound.is_empty() || is_total(&invariant.term)) {
            done.push(invariant);
        } else {
            bound.push(invariant);
        }
        if at == end {
            done.extend(quantified(&std::mem::take(&mut bound), is_hidden));
            done.append(&mut theorems);
        }
    }
    done
}

/// A value mentions no hidden variable, so that the terms cannot grow with each replacement.
fn with_definitions_applied(mut invariants: Vec<Clause>, is_hidden: IsHidden) -> Vec<Clause> {
    let mut values: Vec<(Term, Term)> = Vec::new();
    invariants.retain(|invariant| {
        let (Some(Op::Equal), [left, right]) = (invariant.term.op(), invariant.term.operands()) else { return true };
        let defines = |(variable, value): &(&Term, &Term)| {
            hidden_in(variable, is_hidden).iter().any(|hidden| hidden.term() == **variable)
                && values.iter().all(|(known, _)| known != *variable)
                && hidden_in(value, is_hidden).is_empty()
                && is_total(value)
        };
        let definition = [(left, right), (right, left)].into_iter().find(defines).filter(|_| !invariant.is_theorem);
        values.extend(definition.map(|(variable, value)| (variable.clone(), value.clone())));
        definition.is_none()
    });
    for invariant in &mut invariants {
        invariant.term = invariant.term.replace(&values).expect("the two sides of an equation have one type");
    }
    invariants
}

/// It has the label and the comment of the last, which is the one that glues.
fn quantified(invariants: &[Clause], is_hidden: IsHidden) -> Option<Clause> {
    let last = invariants.last()?;
    let body = and(invariants.iter().map(|invariant| invariant.term.clone()));
    Some(Clause { term: exists_among(hidden_in(&body, is_hidden), body), ..last.clone() })
}

fn hidden_in(term: &Term, is_hidden: IsHidden) -> Vec<Identifier> {
    Identifier::free_in(term).into_iter().filter(is_hidden).collect()
}

fn is_total(term: &Term) -> bool {
    is_top(&well_definedness(term))
}
