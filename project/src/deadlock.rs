//! Which machines get a `DEAD` obligation.

use std::collections::HashMap;

use maquette_explorer::Stopping;
use maquette_pog::{CheckedComponent, Link, Obligation};
use maquette_syntax::{Diagnostic, Format};

use crate::blocking;
use crate::files::Contents;
use crate::settings::{Deadlock, Options, Settings};

pub(crate) struct Deadlocks {
    /// For each component, its `DEAD` if it has one, and whether that is required.
    pub obligations: Vec<Option<(Obligation, bool)>>,
    /// For how many machines nothing asks whether they deadlock.
    pub unasked: usize,
    /// For each machine, where it may stop, and whether stopping elsewhere is a fault of its own.
    pub stopping: HashMap<String, (Stopping, bool)>,
}

impl Deadlocks {
    pub fn of(
        components: &[CheckedComponent],
        contents: &Contents,
        (settings, options): (&Settings, &Options),
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        // For each machine, the strictest mode in which its own `DEAD`, or one that answers for it, is generated.
        let (mut answered, mut stopping) = (HashMap::new(), HashMap::new());
        let obligation = |component: &CheckedComponent| {
            let machine = component.as_machine()?;
            let own = settings.machines.iter().find(|own| own.name == component.name());
            let (own_mode, stopped) = (own.and_then(|own| own.deadlock), own.and_then(|own| own.stops_when.as_ref()));
            let set = own_mode.or(settings.options.deadlock);
            let mode = options.deadlock.or(set).unwrap_or_else(|| default_mode(component, contents));
            // The condition is checked even if `DEAD` is off, so that a fault in it does not lie in wait.
            let conditional = stopped.map(|stopped| machine.deadlock_unless(stopped));
            let conditional = conditional.transpose().map_err(|errors| diagnostics.extend(errors)).ok()?;
            if let (Some(own), Some(_), Some(Deadlock::Off), Deadlock::Off) = (own, stopped, set, mode) {
                let message = format!("`stops-when` has no effect, since `deadlock` is off for `{}`", own.name);
                diagnostics.push(Diagnostic::warning(&own.place, message));
            }
            let origin =
                component.links().iter().find(|(link, _)| matches!(link, Link::InstantiatesMachine | Link::PartOf));
            let origin = origin.filter(|_| !machine.may_deadlock());
            let inherited = origin.and_then(|(_, name)| answered.get(name).copied()).unwrap_or(Deadlock::Off);
            let is_asked = stopped.is_some() || own_mode.is_some_and(|mode| mode != Deadlock::Off);
            let is_stricter_instance =
                matches!(origin, Some((Link::InstantiatesMachine, _))) && strictness(mode) > strictness(inherited);
            let is_generated = mode != Deadlock::Off && (machine.may_deadlock() || is_asked || is_stricter_instance);
            let strictest = if is_generated && strictness(mode) > strictness(inherited) { mode } else { inherited };
            answered.insert(component.name().to_owned(), strictest);
            let allowed = match stopped.and_then(|stopped| machine.state_predicate(stopped).ok()) {
                _ if mode == Deadlock::Off => Stopping::Anywhere,
                condition => condition.map_or(Stopping::Never, Stopping::When),
            };
            // The `DEAD` of a recomposition is relative to a machine whose state the explorer does not have.
            let is_recomposed = component.links().iter().any(|(link, _)| *link == Link::Recomposes);
            let is_fault = is_generated && mode == Deadlock::Require && !is_recomposed;
            stopping.insert(component.name().to_owned(), (allowed, is_fault));
            is_generated.then(|| (conditional.unwrap_or_else(|| machine.deadlock()), mode == Deadlock::Require))
        };
        let obligations = Vec::from_iter(components.iter().map(obligation));
        diagnostics.extend(blocking::warnings(components, &obligations, settings));
        Self { obligations, stopping, unasked: answered.values().filter(|mode| **mode == Deadlock::Off).count() }
    }
}

/// Rodin never asked its users for freedom from deadlock.
fn default_mode(component: &CheckedComponent, contents: &Contents) -> Deadlock {
    let source = component.place().source().file();
    let is_from_rodin = contents.models.iter().any(|(file, format)| file.name == source && *format == Format::RodinXml);
    if is_from_rodin { Deadlock::Report } else { Deadlock::Require }
}

fn strictness(mode: Deadlock) -> u8 {
    match mode {
        Deadlock::Off => 0,
        Deadlock::Report => 1,
        Deadlock::Require => 2,
    }
}
