//! Makes each event, for each included machine, one of that machine's events or a stutter.

use std::sync::Arc;

use maquette_kernel::Name;
use maquette_syntax::{Diagnostic, Label, Place, Severity};
use rustc_hash::FxHashMap;

use super::included::Included;
use crate::plain::check::{EventOutline, MachineOutline, Role, Symbol};
use crate::plain::model::Event;
use crate::reuse::library::{IncludedName, Inclusions};

/// An event with the included machine that has it.
type Partner<'a> = (&'a Included, &'a Event);

/// Returns, for each event, the included machines that take part in it.
pub(super) fn join_events(
    source: &maquette_syntax::Machine,
    included: &[Included],
    above: Option<&Inclusions>,
    outline: &mut MachineOutline,
    diagnostics: &mut Vec<Diagnostic>,
) -> FxHashMap<String, Vec<IncludedName>> {
    let clauses = FxHashMap::from_iter(source.events.iter().map(|it| (&it.name.text, &it.synchronises[..])));
    let (mut taking_part, mut used) = (FxHashMap::default(), Vec::new());
    for event in &mut outline.events {
        let extended = event.extended(outline.abstraction).map(|event| &**event);
        let inherited = above.zip(extended).and_then(|(above, event)| above.taking_part.get(&*event.name));
        let (inherited, others): (Vec<_>, Vec<_>) =
            included.iter().partition(|it| inherited.is_some_and(|names| names.contains(&it.name)));
        diagnostics.extend(extended.iter().flat_map(|extended| inherited_intrusions(extended, &others, &event.name)));
        drop_intrusions(event, included, diagnostics);

        let mut faults = Vec::new();
        let partners =
            partners(event, clauses.get(&event.name.text).unwrap_or(&&[][..]), included, &inherited, &mut faults);
        event.is_incomplete |= !faults.is_empty();
        diagnostics.extend(faults.into_iter().filter(|_| !outline.seen.symbols.is_incomplete));
        diagnostics.extend(chance_namesakes(&partners, &event.name));
        join(event, extended, &partners, &outline.name);

        let machines = inherited.into_iter().chain(partners.iter().map(|(machine, _)| *machine));
        taking_part.insert(event.name.text.clone(), machines.map(|machine| machine.name.clone()).collect());
        used.extend(partners.into_iter().map(|(_, event)| event));
    }
    let new = included.iter().filter(|it| above.is_none_or(|above| !above.machines.contains(&it.name)));
    diagnostics.extend(new.flat_map(|machine| unused(machine, &used)));
    taking_part
}

/// At most one event of each machine, and none of those that take part by inheritance.
fn partners<'a>(
    event: &EventOutline,
    names: &[Label],
    included: &'a [Included],
    inherited: &[&Included],
    faults: &mut Vec<Diagnostic>,
) -> Vec<Partner<'a>> {
    let (mut partners, is_inherited) =
        (Vec::new(), |machine: &Included| inherited.iter().any(|it| it.name == machine.name));
    for name in names {
        match resolve(name, included) {
            Ok((_, partner)) if partner.is_initialisation() != event.is_initialisation() => faults.push(
                Diagnostic::error(&name.place, "initialisations synchronise with each other, and with no other event"),
            ),
            Ok(_) if event.is_initialisation() => {}
            Ok((machine, _))
                if is_inherited(machine) || partners.iter().any(|(it, _): &Partner| it.name == machine.name) =>
            {
                let message = format!("another event of `{}` takes part already", machine.title());
                faults.push(
                    Diagnostic::error(&name.place, message)
                        .with_note("in one step, an included machine does one thing"),
                );
            }
            Ok(partner) => partners.push(partner),
            Err(error) => faults.push(error),
        }
    }
    if event.is_initialisation() {
        let start = |machine: &'a Included| Some((machine, machine.events().iter().find(|it| it.is_initialisation())?));
        partners.extend(included.iter().filter(|machine| !is_inherited(machine)).filter_map(start));
    }
    partners
}

fn resolve<'a>(name: &Label, included: &'a [Included]) -> Result<Partner<'a>, Diagnostic> {
    let all = || included.iter().flat_map(|machine| machine.events().iter().map(move |event| (machine, event)));
    let is_named = |(machine, event): &Partner| {
        machine.spelt(event) == name.text || machine.name.0.is_none() && *event.name == name.text
    };
    let spellings = || Vec::from_iter(all().map(|(machine, event)| machine.spelt(event)));
    match Vec::from_iter(all().filter(is_named))[..] {
        [found] => Ok(found),
        [] => Err(Diagnostic::error(&name.place, format!("no included machine has an event `{}`", name.text))
            .with_mend("after `includes M as p`, the event `e` of `M` is `p.e`")
            .with_suggestion(&name.text, spellings().iter().map(String::as_str))),
        [(machine, event), ..] => {
            Err(Diagnostic::error(&name.place, format!("several included machines have an event `{}`", name.text))
                .with_mend(format!("say which, as in `{}`", machine.spelt(event))))
        }
    }
}

/// Parameters of one name are one parameter, which is how synchronised events pass a value.
fn join(event: &mut EventOutline, extended: Option<&Event>, partners: &[Partner], machine: &Arc<str>) {
    let mut known = extended.map_or_else(Vec::new, |extended| extended.parameters.clone());
    for (_, partner) in partners {
        for &parameter in &partner.parameters {
            event.parameters.retain(|written| written.name != parameter.name);
            if !known.contains(&parameter) {
                known.push(parameter);
                let symbol = Symbol::typed(parameter, Role::Parameter, machine, &partner.place);
                event.typed_parameters.push((symbol, event.name.place.clone()));
            }
        }
        event.typed_guards.extend(partner.guards.iter().cloned());
        event.typed_actions.extend(partner.actions.iter().cloned());
    }
}

/// Prefixes are meant to keep parameters apart, but `a` with `b_x` and `a_b` with `x` give one name.
fn chance_namesakes(partners: &[Partner], event: &Label) -> Vec<Diagnostic> {
    let (mut owners, mut warnings) = (FxHashMap::default(), Vec::new());
    for (machine, partner) in partners.iter().filter(|(machine, _)| machine.name.0.is_some()) {
        for parameter in &partner.parameters {
            warnings.extend(owners.insert(parameter.name, machine.title()).map(|first| {
                let (name, second) = (parameter.name, machine.title());
                Diagnostic::warning(&event.place, format!("`{first}` and `{second}` each have a parameter `{name}`"))
                    .with_note("they are taken as one parameter")
                    .with_mend("to keep them apart, change a prefix")
            }));
        }
    }
    warnings
}

fn inherited_intrusions(extended: &Event, others: &[&Included], event: &Label) -> Vec<Diagnostic> {
    let targets = extended.actions.iter().filter(|action| !action.is_implicit).flat_map(|action| &action.targets);
    let errors = targets.filter_map(|target| intrusion(others.iter().copied(), target.name, &event.place));
    let mend = "an inherited action assigns it: refine the abstract event without extending it";
    errors.map(|error| error.with_mend(mend)).collect()
}

fn drop_intrusions(event: &mut EventOutline, included: &[Included], diagnostics: &mut Vec<Diagnostic>) {
    event.actions.retain(|action| {
        let targets = action.formula.iter().flat_map(|assignment| assignment.variables());
        let errors = Vec::from_iter(targets.filter_map(|target| intrusion(included, target.name, &target.place)));
        let is_allowed = errors.is_empty();
        event.is_incomplete |= !is_allowed;
        diagnostics.extend(errors);
        is_allowed
    });
}

/// The error for an action that assigns a variable of an included machine.
fn intrusion<'a>(included: impl IntoIterator<Item = &'a Included>, target: Name, place: &Place) -> Option<Diagnostic> {
    let owner = included.into_iter().find(|machine| machine.owns(target))?;
    let message = format!("`{target}` belongs to the included `{}`, whose own events alone change it", owner.name.1);
    Some(
        Diagnostic::error(place, message)
            .with_related(&owner.place, "included here")
            .with_mend("synchronise with one of them"),
    )
}

fn unused(machine: &Included, used: &[&Event]) -> Vec<Diagnostic> {
    let is_unused = |event: &&Event| !event.is_initialisation() && !used.iter().any(|it| std::ptr::eq(*it, *event));
    let note = |event| {
        let message = format!("no event synchronises `{}`, so it never occurs", machine.spelt(event));
        Diagnostic::new(Severity::Note, &machine.place, message)
    };
    machine.events().iter().filter(is_unused).map(note).collect()
}
