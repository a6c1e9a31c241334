//! A machine that is `part of` another. It must say just what the whole does, and then has nothing to prove of that.

use std::sync::Arc;

use maquette_syntax::{Derivation, Diagnostic, Label, MAX_ERRORS, Place};

use super::likeness::is_alike;
use super::share::{Share, accessed};
use crate::plain::check::reporting::quoted;
use crate::plain::check::{self, MachineEntry, MachineOutline, Role};
use crate::plain::model::{Event, Fact, Identifier, Machine};
use crate::reuse::library::Library;
use crate::reuse::ready_made::{event_outline, settled};
use crate::wd::is_same_formula;

/// Types the part as it is written and compares it with the whole. It then yields the same machine, with what the whole
/// has shown marked so. `None` after an error.
pub(crate) fn expand(
    source: &maquette_syntax::Machine,
    whole: &Label,
    library: &Library,
    outline: &mut MachineOutline,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Share> {
    let whole = &library.reusable(whole, diagnostics)?.plain;
    if let Some(extra) = source.refines.as_ref().or(source.includes.first().map(|it| &it.machine)) {
        let error = Diagnostic::error(&extra.place, "a part refines and includes nothing");
        diagnostics.push(error.with_mend("its refinements may"));
        return None;
    }
    take_types(whole, outline);
    let first = diagnostics.len();
    let written = check::machine(outline.clone(), diagnostics);
    if written.symbols.is_incomplete || diagnostics[first..].iter().any(Diagnostic::is_error) {
        return None;
    }
    let share = compare(source, &written.machine, &whole.machine).map_err(|error| diagnostics.push(error)).ok()?;

    let known = share.invariants();
    let is_known = |fact: &Fact| known.iter().any(|it| is_same_formula(&it.term, fact.term()));
    let (given, own): (Vec<_>, Vec<_>) = written.machine.invariants.iter().cloned().partition(is_known);
    (outline.invariants, outline.typed_invariants) = (&[], own);
    (outline.given, outline.needs_company) = (given.into_iter().map(|fact| fact.hypothesis).collect(), true);
    let event = |event: &Arc<Event>| event_outline(settled_but_theorems(event), &outline.name, &event.place);
    outline.events = written.machine.events.iter().map(event).collect();
    Some(share)
}

/// The plain checks, without the messages that [`expand`] has given.
pub(crate) fn check_again(outline: MachineOutline, diagnostics: &mut Vec<Diagnostic>) -> MachineEntry {
    let mut found = Vec::new();
    let entry = check::machine(outline, &mut found);
    found.retain(|it| !diagnostics.iter().rev().take(MAX_ERRORS).any(|earlier| earlier == it));
    diagnostics.extend(found);
    entry
}

/// The invariant that types a variable in the whole may mention those of other parts.
fn take_types(whole: &MachineEntry, outline: &mut MachineOutline) {
    for (variable, _) in &mut outline.variables {
        if let Some(original) = whole.symbols.get(variable.name).filter(|it| it.role == Role::Variable) {
            (variable.ty, variable.is_excused) = (original.ty, original.is_excused);
        }
    }
}

fn settled_but_theorems(written: &Event) -> Event {
    let mut event = settled(written.clone());
    let theorems = event.guards.iter_mut().zip(&written.guards).filter(|(guard, _)| guard.is_theorem());
    theorems.for_each(|(guard, written)| guard.duty = written.duty);
    event
}

fn compare(source: &maquette_syntax::Machine, part: &Machine, whole: &Arc<Machine>) -> Result<Share, Diagnostic> {
    let differs = |place: &Place, what: String| {
        Diagnostic::error(place, what)
            .with_related(&whole.place, "the whole")
            .with_mend("run `maquette decompose --overwrite` again, and make other changes in a refinement")
    };
    let is_marked = |name: &str| source.events.iter().any(|event| event.is_external && event.name.text == name);
    let internal = part.events.iter().filter(|event| !event.is_initialisation() && !is_marked(&event.name));
    let shared = part.variables.iter().filter(|variable| source.shared.iter().any(|it| it.name == variable.name));
    let internal = internal.map(|event| event.name.clone()).collect();
    let share = Share::new(whole, part.variables.clone(), shared.copied().collect(), internal);
    if let Some(fault) = fault_in_variables(source, &share) {
        return Err(differs(&part.place, format!("this part {fault}")));
    }
    let expected = share.events()?;
    if let Some(missing) = expected.iter().find(|it| part.event(&it.name).is_none()) {
        return Err(differs(&part.place, format!("this part lacks the external event `{}`", missing.name)));
    }
    let is_expected = |event: &Event| {
        is_marked(&event.name) == share.external.contains(&event.name)
            && expected.iter().any(|it| it.name == event.name && is_alike(it, event, &part.variables))
    };
    match part.events.iter().find(|event| !is_expected(event)) {
        Some(it) => Err(differs(&it.place, format!("`{}` is not what `{}` does to this part", it.name, whole.name))),
        None => Ok(share),
    }
}

fn fault_in_variables(source: &maquette_syntax::Machine, share: &Share) -> Option<String> {
    let Share { whole, variables, shared, internal, .. } = share;
    let (own, of_others) = (accessed(whole, |it| internal.contains(it)), accessed(whole, |it| !internal.contains(it)));
    let names = |all: &[Identifier], test: &dyn Fn(&Identifier) -> bool| {
        quoted(all.iter().filter(|it| test(it)).map(|it| it.name))
    };
    let strays = source.shared.iter().map(|it| it.name).filter(|&name| variables.iter().all(|it| it.name != name));
    let faults = [
        ("has variables that the whole does not", names(variables, &|it| !whole.variables.contains(it))),
        ("lacks variables that its events use", names(&own, &|it| !variables.contains(it))),
        (
            "must share the variables that other parts use",
            names(variables, &|it| of_others.contains(it) && !shared.contains(it)),
        ),
        ("shares what are not its variables", quoted(strays)),
    ];
    faults.into_iter().find(|(_, names)| !names.is_empty()).map(|(fault, names)| format!("{fault}: {names}"))
}

/// Only parts and their refinements have external events, and only parts say what is shared.
pub(crate) fn misplaced_clauses(source: &maquette_syntax::Machine, may_refine_a_part: bool) -> Vec<Diagnostic> {
    let is_root = matches!(source.derivation, Some(Derivation::PartOf(_)));
    let shared = source.shared.first().filter(|_| !is_root).map(|it| ("lists shared variables", &it.place));
    let external = source
        .events
        .iter()
        .find(|event| event.is_external && !is_root && !may_refine_a_part)
        .map(|it| ("has external events", &it.name.place));
    let error = |(what, place)| {
        Diagnostic::error(place, format!("only a machine that is `part of` another {what}"))
            .with_mend("`maquette decompose` writes such parts")
    };
    shared.into_iter().chain(external).map(error).collect()
}
