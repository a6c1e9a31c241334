//! Shared-event composition. An included machine's variables change only by its own events, so its invariants hold.

mod included;
mod synchronisation;

use maquette_syntax::{Diagnostic, Inclusion};

use self::included::Included;
use super::library::{Inclusions, Library};
use crate::plain::check::MachineOutline;
use crate::plain::check::reporting::require_distinct;

/// Adds the variables and invariants of the included machines, and their events to those that synchronise with them.
/// `above` is what the abstract machine includes.
pub(crate) fn expand(
    source: &maquette_syntax::Machine,
    above: Option<&Inclusions>,
    library: &Library,
    outline: &mut MachineOutline,
    diagnostics: &mut Vec<Diagnostic>,
) -> Inclusions {
    let titles = source.includes.iter().map(|Inclusion { machine, prefix, .. }| match prefix {
        Some(prefix) => (prefix.name.as_str(), &prefix.place),
        None => (machine.text.as_str(), &machine.place),
    });
    require_distinct("name of an instance", titles, diagnostics);
    let included = Vec::from_iter(source.includes.iter().filter_map(|it| Included::new(it, library, diagnostics)));
    outline.seen.symbols.is_incomplete |= included.len() < source.includes.len();

    // The machine may list an included variable among its own.
    outline.variables.retain(|(variable, _)| included.iter().all(|it| !it.owns(variable.name)));
    outline.variables.splice(..0, included.iter().flat_map(Included::variables));
    included.iter().for_each(|it| it.add_invariants(outline));
    let taking_part = synchronisation::join_events(source, &included, above, outline, diagnostics);
    Inclusions { machines: included.into_iter().map(|it| it.name).collect(), taking_part }
}
