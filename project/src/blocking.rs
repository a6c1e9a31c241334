//! Warnings where a refinement's `DEAD` shows less than its settings suggest.
//!
//! It assumes that some abstract event is enabled, so the refinement may block wherever its abstraction may.

use std::collections::HashMap;

use maquette_kernel::{Op, Term};
use maquette_pog::{CheckedComponent, CheckedMachine, Link, Obligation, Origin};
use maquette_syntax::{Diagnostic, Formula, Severity};

use crate::settings::{MachineSettings, Settings};

/// Where a machine may block, though every required obligation is proved.
#[derive(Clone, Default)]
struct Leeway<'a> {
    /// The machine, it or one above it, whose `DEAD` is not required.
    unchecked: Option<&'a str>,
    /// The `stops-when` of it and of those above it, each with its machine.
    conditions: Vec<(&'a str, &'a Formula)>,
}

/// `obligations` has each component's `DEAD`, and whether that is required.
pub(crate) fn warnings(
    components: &[CheckedComponent],
    obligations: &[Option<(Obligation, bool)>],
    settings: &Settings,
) -> Vec<Diagnostic> {
    let (mut leeways, mut found) = (HashMap::<&str, Leeway>::new(), Vec::new());
    for (component, dead) in components.iter().zip(obligations) {
        let (Some(machine), name) = (component.as_machine(), component.name()) else { continue };
        let own = settings.machines.iter().find(|own| own.name == name);
        let origin =
            component.links().iter().find(|(link, _)| matches!(link, Link::InstantiatesMachine | Link::PartOf));
        let of = |name: &str| leeways.get(name).cloned().unwrap_or_default();
        let leeway = match (dead, origin.filter(|_| !machine.may_deadlock())) {
            (Some((dead, true)), _) => {
                let mut leeway = assumed_enabled(dead).map(of).unwrap_or_default();
                found.extend(leeway.unchecked.map(|above| unchecked_abstraction(component, above)));
                found.extend(own.and_then(|own| narrower_condition(machine, own, &leeway)));
                leeway.conditions.extend(own.and_then(|own| Some((name, own.stops_when.as_ref()?))));
                leeway
            }
            // The condition of the whole is not one on a part's own events.
            (_, Some((Link::PartOf, whole))) => Leeway { conditions: Vec::new(), ..of(whole) },
            (_, Some((_, generic))) => of(generic),
            (_, None) => Leeway { unchecked: Some(name), conditions: Vec::new() },
        };
        leeways.insert(name, leeway);
    }
    found
}

/// The abstraction of which `DEAD` assumes an event to be enabled. There is none if one plainly always is.
fn assumed_enabled(dead: &Obligation) -> Option<&str> {
    let last = dead.hypotheses().next_back()?;
    (&*last.label == "enabled" && matches!(last.origin, Origin::Other)).then_some(&*last.component)
}

fn unchecked_abstraction(component: &CheckedComponent, above: &str) -> Diagnostic {
    let message = format!("`DEAD` is required for `{}`, but not for its abstraction `{above}`", component.name());
    Diagnostic::warning(component.place(), message)
        .with_note(format!("it shows only that this machine stops no sooner than `{above}`, which may deadlock"))
        .with_mend(format!("set `deadlock = \"require\"` for `{above}`, or `\"report\"` for this machine"))
}

/// Only a note if the abstract condition cannot be written in this machine's terms.
fn narrower_condition(machine: &CheckedMachine, own: &MachineSettings, leeway: &Leeway) -> Option<Diagnostic> {
    let stated = machine.state_predicate(own.stops_when.as_ref()?).ok()?;
    let is_listed = |condition: &Term| cases(condition).iter().all(|case| cases(&stated).contains(case));
    let mut typed = leeway.conditions.iter().map(|(above, it)| (above, machine.state_predicate(it).ok()));
    let (above, condition) = typed.find(|(_, condition)| !condition.as_ref().is_some_and(is_listed))?;
    let message = format!("`{}` may also stop wherever `{above}` may, whatever its `stops-when` says", own.name);
    Some(match condition {
        Some(_) => Diagnostic::warning(&own.place, message)
            .with_mend(format!("remove this `stops-when`, or add that of `{above}` to it with `∨`")),
        None => Diagnostic::new(Severity::Note, &own.place, message),
    })
}

fn cases(condition: &Term) -> Vec<&Term> {
    if condition.op() == Some(Op::Or) { condition.operands().iter().flat_map(cases).collect() } else { vec![condition] }
}
