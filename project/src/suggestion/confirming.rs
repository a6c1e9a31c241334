//! Adds inferred invariants to a copy of the machine as text, checks it, and proves its obligations as usual.

use maquette_inference::Invariant;
use maquette_pog::{CheckedMachine, Obligation};
use maquette_provers::Effort;
use maquette_syntax::{Component, Diagnostic, Label, Labelled};
use rayon::prelude::*;

use super::{SuggestedInvariant, Suggestion, broken_script, unaided};
use crate::project::{Project, Task};
use crate::run::Outcome;

impl Project {
    /// Fails with the labels of some of the invariants, which are ill formed or are not proved.
    pub(super) fn confirm(
        &self,
        machine: &CheckedMachine,
        invariants: &[Invariant],
        results: &[(Task, Outcome)],
        is_hopeful: &[bool],
    ) -> Result<Suggestion, Vec<String>> {
        if invariants.is_empty() {
            return Ok(unaided(results.to_vec()));
        }
        let all = || Vec::from_iter(invariants.iter().map(|it| it.label.clone()));
        let sources = self.sources_with(machine, invariants).ok_or_else(all)?;
        let obligations = self.obligations_in(&sources, machine, invariants).ok_or_else(all)?;
        let earlier = |obligation: &Obligation| {
            results
                .iter()
                .position(|(it, _)| it.obligation.name == obligation.name && it.obligation.goal == obligation.goal)
        };
        let is_discharged = |obligation: &Obligation| match earlier(obligation) {
            Some(position) if !is_hopeful[position] => (false, broken_script(&results[position].1)),
            Some(position) => self.discharges(obligation, Some(&results[position].1)),
            None => self.discharges(obligation, None),
        };
        let verdicts: Vec<_> =
            self.workers.install(|| obligations.par_iter().with_max_len(1).map(is_discharged).collect());
        let mut suggestion = Suggestion { diagnostics: consequences(&sources), ..Suggestion::default() };
        for (obligation, (is_discharged, broken)) in obligations.iter().zip(verdicts) {
            suggestion.diagnostics.extend(broken);
            suggestion.discharged += usize::from(is_discharged);
            match (earlier(obligation).map(|it| &results[it]), is_discharged) {
                (Some((_, outcome)), true) => {
                    suggestion.settled.extend((!outcome.verdict.is_discharged()).then(|| obligation.name.clone()))
                }
                (Some((task, outcome)), false) if outcome.verdict.is_discharged() => {
                    let reason = "the prover loses its way among the suggested invariants";
                    suggestion.left.push((task.clone(), Outcome::open(reason.into())));
                }
                (Some(result), false) => suggestion.left.push(result.clone()),
                (None, true) => {}
                (None, false) => {
                    let own = all().into_iter().find(|label| obligation.name.split('/').rev().nth(1) == Some(label));
                    return Err(own.map_or_else(all, |label| vec![label]));
                }
            }
        }
        let own = &machine.plain().invariants;
        let suggested = |it: &Invariant| SuggestedInvariant {
            label: it.label.clone(),
            predicate: it.predicate.clone(),
            before: own.get(it.follows).map(|it| it.label().into()),
            needed_by: it.needed_by.clone(),
        };
        suggestion.invariants = invariants.iter().map(suggested).collect();
        if suggestion.settled.is_empty() { Err(all()) } else { Ok(suggestion) }
    }

    fn sources_with(&self, machine: &CheckedMachine, invariants: &[Invariant]) -> Option<Vec<Component>> {
        let (plain, mut components) = (machine.plain(), self.sources.to_vec());
        let source = components.iter_mut().find_map(|component| match component {
            Component::Machine(source) if source.name.text == *plain.name => Some(source),
            _ => None,
        })?;
        for invariant in invariants {
            let label = Label { text: invariant.label.clone(), place: plain.place.clone() };
            let later = plain.invariants.get(invariant.follows);
            let position =
                later.and_then(|later| source.invariants.iter().position(|it| it.label.text == later.label()));
            let position = position.unwrap_or(source.invariants.len());
            source.invariants.insert(position, Labelled::stating(label, &invariant.predicate).ok()?);
        }
        Some(components)
    }

    /// Those that would be required of the machine. `None` if it would not pass the static checks.
    fn obligations_in(
        &self,
        sources: &[Component],
        machine: &CheckedMachine,
        invariants: &[Invariant],
    ) -> Option<Vec<Obligation>> {
        let name = &*machine.plain().name;
        let index = self.components().iter().position(|it| it.as_machine().is_some() && it.name() == name)?;
        let is_later =
            |source: &&Component| self.components()[index + 1..].iter().any(|it| it.name() == source.name().text);
        let needed = Vec::from_iter(sources.iter().filter(|it| !is_later(it)).cloned());
        let development = maquette_pog::check(&needed, Vec::new()).development?;
        let strengthened = development.components().iter().find(|it| it.as_machine().is_some() && it.name() == name)?;
        let deadlock =
            self.deadlocks.obligations[index].iter().filter(|(_, is_required)| *is_required).map(|(it, _)| {
                let conjecture = |it: &Invariant| machine.conjecture(&it.label, it.predicate.clone(), it.follows);
                it.assuming(&Vec::from_iter(invariants.iter().map(conjecture)))
            });
        Some(strengthened.obligations().into_iter().chain(deadlock).collect())
    }

    /// Even after Ctrl-C, since nothing may be offered that is not checked. An earlier proof then spares the search.
    /// It gives the fault of a broken script too.
    fn discharges(&self, obligation: &Obligation, earlier: Option<&Outcome>) -> (bool, Option<Diagnostic>) {
        let despite_interruption = || {
            let search = || self.scripts().tactics().auto(obligation, Effort::new(self.effort.factor())?).ok();
            let theorem = earlier.and_then(|it| it.theorem.clone()).or_else(search);
            theorem.is_some_and(|it| self.judge(&it, obligation).is_discharged())
        };
        let outcome = self.unless_interrupted(|| self.attempt(obligation));
        (
            outcome.verdict.is_discharged() || outcome.interruption.is_some() && despite_interruption(),
            broken_script(&outcome),
        )
    }
}

/// A part of the machine, for one, has to follow it.
fn consequences(sources: &[Component]) -> Vec<Diagnostic> {
    let errors = maquette_pog::check(sources, Vec::new()).diagnostics.into_iter().filter(Diagnostic::is_error);
    let warning = |error: Diagnostic| {
        let warning =
            Diagnostic::warning(&error.place, format!("with the invariants, this is an error: {}", error.message));
        error.mend.clone().into_iter().fold(warning, Diagnostic::with_mend)
    };
    errors.map(warning).collect()
}
