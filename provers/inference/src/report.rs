//! The invariants of a ledger, each with a label and with the obligations that need it.

use maquette_kernel::Term;
use maquette_pog::{CheckedMachine, Obligation};
use rayon::prelude::*;

use crate::ledger::{Candidate, Key, Ledger};
use crate::trial::Court;
use crate::vocabulary::Quotations;
use crate::wording::Writer;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invariant {
    /// It is new.
    pub label: String,
    pub predicate: Term,
    /// How many of the machine's own invariants are to stand before it.
    pub follows: usize,
    /// The obligations that need it, by name: the machine's, and those of the other new invariants.
    pub needed_by: Vec<String>,
}

/// In the order of the text.
pub(crate) fn invariants(ledger: &Ledger, quotations: &Quotations, taken: &[&str], court: Court) -> Vec<Invariant> {
    let labels =
        Vec::from_iter(labels(ledger.machine).filter(|it| !taken.contains(&it.as_str())).take(ledger.candidates.len()));
    let name = |key: Key, obligation: &Obligation| {
        let Some(owner) = ledger.candidates.iter().position(|it| Some(it.age) == key.owner) else {
            return obligation.name.clone();
        };
        Vec::from_iter(obligation.event().into_iter().chain([&labels[owner], obligation.kind.as_str()])).join("/")
    };
    let mut writer = Writer::new(ledger.machine.plain(), quotations);
    let invariant = |(candidate, label): (&Candidate, &String)| {
        let needy = needy(ledger, candidate, court).into_iter();
        Invariant {
            label: label.clone(),
            predicate: writer.write(&candidate.clause, candidate.follows),
            follows: candidate.follows,
            needed_by: needy.filter_map(|key| Some(name(key, &ledger.duty(key)?.obligation))).collect(),
        }
    };
    ledger.candidates.iter().zip(&labels).map(invariant).collect()
}

/// Those whose proofs use it, but for any that a short search proves without it.
fn needy(ledger: &Ledger, candidate: &Candidate, court: Court) -> Vec<Key> {
    let duties = ledger.duties().into_iter().filter(|(key, _)| key.owner != Some(candidate.age));
    let users = duties.filter(|(_, duty)| duty.is_proved() && duty.helpers.contains(candidate.term()));
    let (users, mut without) = (Vec::from_iter(users.map(|(key, _)| key)), ledger.clone());
    without.remove(candidate.term());
    let fails =
        |key: &Key| without.posed(*key).is_none_or(|it| court.hear(&it, |trial| trial.brief_proof()).0.is_none());
    let needy: Vec<_> = users.par_iter().copied().filter(fails).collect();
    if needy.is_empty() { users } else { needy }
}

/// They go on from the machine's highest `invN`. A label in use would be hidden from scripts, or be an error.
fn labels(machine: &CheckedMachine) -> impl Iterator<Item = String> {
    let plain = machine.plain();
    let number = |label: &str| label.strip_prefix("inv")?.parse::<u32>().ok();
    let highest = plain.invariants.iter().filter_map(|it| number(it.label())).max().unwrap_or(0);
    let mut taken = Vec::from_iter(plain.hypotheses().iter().map(|it| it.label.clone()));
    for event in &plain.events {
        taken.extend(event.guards.iter().map(|it| it.hypothesis.label.clone()).chain([event.name.clone()]));
        taken.extend(event.actions.iter().map(|it| it.label.clone()));
    }
    taken.extend(plain.variants.iter().filter_map(|it| it.label.clone()));
    taken.extend(machine.properties().into_iter().map(|it| it.label));
    (u64::from(highest) + 1..)
        .map(|number| format!("inv{number}"))
        .filter(move |label| taken.iter().all(|it| **it != **label))
}
