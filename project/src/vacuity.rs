//! Warnings of contradictory axioms, invariants and guards.

use std::collections::HashSet;

use maquette_kernel::Term;
use maquette_pog::{Assumptions, CheckedComponent, Hypothesis, Origin};
use maquette_provers::contradiction;
use maquette_syntax::{Diagnostic, Notation, print_term};
use rayon::prelude::*;

use crate::cache::{Failed, keys};
use crate::project::Project;

impl Project {
    /// For the components whose names pass the test. Each clash is reported once, where it first arises.
    pub fn contradictions(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<Diagnostic> {
        let wanted = self.components().iter().filter(|component| is_wanted(component.name()));
        let all: Vec<_> = wanted.flat_map(CheckedComponent::assumptions).collect();
        let search = |assumptions| {
            if self.effort.is_stopped() {
                return None;
            }
            let lasting = |clash: &Option<_>| clash.is_none().then_some(Failed::FoundNothing);
            self.cache
                .unless_failed(|| keys::of_contradiction(assumptions), || contradiction(assumptions), lasting)
                .ok()?
        };
        let clashes: Vec<_> = self.workers.install(|| all.par_iter().with_max_len(1).map(search).collect());
        let (mut reported, mut warnings) = (Vec::<Vec<&Hypothesis>>::new(), Vec::new());
        for (assumptions, terms) in all.iter().zip(&clashes).filter_map(|(all, clash)| Some((all, clash.as_ref()?))) {
            let clash = members(assumptions, terms);
            // Hypotheses are shared with refinements and extensions, so their addresses identify them.
            let all = assumptions.inherited.iter().chain(assumptions.own.iter().map(|(hypothesis, _)| hypothesis));
            let holds_here = |member: &&Hypothesis| all.clone().any(|hypothesis| std::ptr::eq(*member, &**hypothesis));
            let is_known = reported.iter().any(|earlier| earlier.iter().all(holds_here));
            let is_own = assumptions.own.iter().any(|(hypothesis, _)| terms.contains(&hypothesis.term));
            // Two contexts can clash only once a third component brings them together.
            if (is_own || assumptions.event.is_none()) && !is_known {
                warnings.push(warning(assumptions, &clash));
                reported.push(clash);
            }
        }
        warnings
    }
}

fn members<'a>(assumptions: &'a Assumptions, terms: &[Term]) -> Vec<&'a Hypothesis> {
    let all = assumptions.inherited.iter().chain(assumptions.own.iter().map(|(hypothesis, _)| hypothesis));
    let mut seen = HashSet::new();
    all.map(|hypothesis| &**hypothesis).filter(|h| terms.contains(&h.term) && seen.insert(&h.term)).collect()
}

fn warning(assumptions: &Assumptions, clash: &[&Hypothesis]) -> Diagnostic {
    let component = &assumptions.component;
    let (message, consequence) = match &assumptions.event {
        Some(event) => {
            (format!("the guards of `{event}` in `{component}` are contradictory"), "the event can never occur")
        }
        None if clash.iter().all(|hypothesis| hypothesis.origin == Origin::Axiom) => {
            (format!("the axioms of `{component}` are contradictory"), "no constants satisfy them")
        }
        None => (format!("the invariants of `{component}` are contradictory"), "no state satisfies them"),
    };
    let last_own =
        assumptions.own.iter().rev().find(|(own, _)| clash.iter().any(|&member| std::ptr::eq(member, &**own)));
    let place =
        last_own.map(|(_, place)| place).filter(|place| place.source().file() == assumptions.place.source().file());
    let spelled =
        clash.iter().map(|h| format!("\n{}/{}: {}", h.component, h.label, print_term(&h.term, Notation::Unicode)));
    Diagnostic::warning(place.unwrap_or(&assumptions.place), message)
        .with_note(format!("these cannot all hold:{}", spelled.collect::<String>()))
        .with_note(format!("{consequence}, so the obligations that assume them are proved and mean nothing"))
}
