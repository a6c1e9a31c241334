//! The internal events of refined parts, side by side.
//!
//! The parts were refined apart, so a name means the same in two of them only if it is a variable that both share.
//! Every other variable is declared on its own, and the plain checks refuse a clash.

use std::sync::Arc;

use maquette_syntax::{Convergence, Diagnostic, Label, Place};
use rustc_hash::FxHashSet;

use super::share::{Share, projected};
use crate::obligation::Hypothesis;
use crate::plain::check::reporting::quoted;
use crate::plain::check::{MachineEntry, MachineOutline, Role, Symbol};
use crate::plain::model::{Event, INITIALISATION, Machine};
use crate::reuse::library::Library;
use crate::reuse::ready_made::{borrowed, event_outline, settled, strip};

type Part<'a> = (&'a MachineEntry, &'a Share);

/// Gives the machine the variables, invariants and events of the parts. Returns the whole, or `None` after an error.
pub(crate) fn expand(
    source: &maquette_syntax::Machine,
    names: &[Label],
    library: &Library,
    outline: &mut MachineOutline,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Arc<Machine>> {
    strip(source, outline, true, diagnostics);
    let place = &names.first()?.place;
    let Some(whole) = &source.refines else {
        let error = Diagnostic::error(place, "recomposed parts refine the machine that was split");
        diagnostics.push(error.with_mend("name it after `refines`"));
        return None;
    };
    let whole = &library.machine(whole)?.plain;
    let part = |name: &Label| {
        let known = library.machine(name)?;
        let share = known.nature.share().filter(|share| Arc::ptr_eq(&share.whole, &whole.machine));
        if share.is_none() && !known.plain.symbols.is_incomplete {
            let message = format!("`{}` is not a part of `{}`, nor a refinement of one", name.text, whole.machine.name);
            diagnostics.push(Diagnostic::error(&name.place, message));
        }
        Some((&known.plain, &**share?))
    };
    let parts: Vec<_> = Vec::from_iter(names.iter().map(part)).into_iter().collect::<Option<_>>()?;
    require_partition(whole, &parts, place).map_err(|error| diagnostics.push(error)).ok()?;

    outline.variables = variables(whole, &parts).into_iter().map(|symbol| (symbol, place.clone())).collect();
    outline.given = invariants(&whole.machine, &parts);
    let internal = parts.iter().flat_map(|(part, share)| {
        part.machine.events.iter().filter(|event| !event.is_initialisation() && !share.external.contains(&event.name))
    });
    let events = [initialisation(&whole.machine, &parts)?].into_iter().chain(internal.map(|event| (**event).clone()));
    // What converges in one part need not among the others.
    let ordinary = |event| settled(Event { convergence: Convergence::Ordinary, ..event });
    outline.events = events.map(|event| event_outline(ordinary(event), &outline.name, place)).collect();
    Some(whole.machine.clone())
}

/// Those that are gone too, since the invariants mention them.
fn variables(whole: &MachineEntry, parts: &[Part]) -> Vec<Symbol> {
    let gone = whole.symbols.all().iter().filter(|it| matches!(it.role, Role::Vanishing | Role::Gone));
    let (mut variables, mut shared) = (Vec::from_iter(gone.map(borrowed)), FxHashSet::default());
    for (part, share) in parts {
        for symbol in part.symbols.all().iter().filter(|symbol| symbol.role.is_variable()) {
            let is_shared = share.shared.iter().any(|variable| variable.name == symbol.name);
            if !is_shared || shared.insert(symbol.name) {
                variables.push(borrowed(symbol));
            }
        }
    }
    variables
}

fn invariants(whole: &Machine, parts: &[Part]) -> Vec<Arc<Hypothesis>> {
    let mut invariants = whole.all_invariants();
    for invariant in parts.iter().flat_map(|(part, _)| part.machine.all_invariants()) {
        if invariants.iter().all(|known| known.term != invariant.term) {
            invariants.push(invariant);
        }
    }
    invariants
}

/// The whole starts the shared variables, and each part its own.
fn initialisation(whole: &Machine, parts: &[Part]) -> Option<Event> {
    let mut start = (**whole.event(INITIALISATION)?).clone();
    start.actions = projected(&start.actions, &Vec::from_iter(parts.iter().flat_map(|(_, it)| it.shared.clone())));
    for (part, share) in parts {
        let private = Vec::from_iter(part.machine.variables.iter().copied().filter(|it| !share.shared.contains(it)));
        for mut action in projected(&part.machine.event(INITIALISATION)?.actions, &private) {
            action.label = format!("{}.{}", part.machine.name, action.label).into();
            while start.actions.iter().any(|other| other.label == action.label) {
                action.label = format!("{}'", action.label).into();
            }
            start.actions.push(action);
        }
    }
    Some(start)
}

/// Each event of the whole is in one part. Each variable is in one, or is shared in all that have it.
fn require_partition(whole: &MachineEntry, parts: &[Part], place: &Place) -> Result<(), Diagnostic> {
    let fault = |what: &str, name: &str, owners: Vec<&Part>| {
        let message = match &owners[..] {
            [] => format!("none of these parts has the {what} `{name}` of `{}`", whole.machine.name),
            _ => format!(
                "{} each have the {what} `{name}` as their own",
                quoted(owners.iter().map(|(it, _)| &it.machine.name))
            ),
        };
        Err(Diagnostic::error(place, message).with_mend("name each part of one decomposition once"))
    };
    for event in whole.machine.events.iter().filter(|event| !event.is_initialisation()) {
        let owners = Vec::from_iter(parts.iter().filter(|(_, share)| share.internal.contains(&event.name)));
        if owners.len() != 1 {
            return fault("event", &event.name, owners);
        }
    }
    for variable in &whole.machine.variables {
        let owners = Vec::from_iter(parts.iter().filter(|(_, share)| share.variables.contains(variable)));
        if owners.is_empty() || owners.len() > 1 && owners.iter().any(|(_, share)| !share.shared.contains(variable)) {
            return fault("variable", variable.name.as_str(), owners);
        }
    }
    Ok(())
}
