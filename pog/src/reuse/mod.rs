//! Components that are built from others. Each form is a pass that yields a plain context or machine, and marks in it
//! what the others have shown. `docs/composition.md` says why each may.

pub(crate) mod allowance;
pub(crate) mod context_instances;
pub(crate) mod decomposition;
pub(crate) mod inclusion;
pub(crate) mod library;
pub(crate) mod machine_instances;
mod ready_made;
pub(crate) mod substitution;

use maquette_syntax::{Derivation, Diagnostic};

use self::library::Library;
use crate::plain::check::Seen;

/// What a machine takes from others rests on their contexts. An instance has other contexts, but the same theories.
pub(crate) fn see_contexts_of_reused_machines(
    source: &maquette_syntax::Machine,
    library: &Library,
    seen: &mut Seen,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let origins = source.derivation.iter().flat_map(Derivation::origins);
    let is_instance = matches!(source.derivation, Some(Derivation::Instantiates(..)));
    for name in origins.chain(source.includes.iter().map(|inclusion| &inclusion.machine)) {
        let Some(known) = library.machine(name) else { continue };
        seen.symbols.is_incomplete |= known.plain.symbols.is_incomplete;
        seen.add(known.plain.contexts.iter().filter(|entry| entry.is_theory || !is_instance), &name.place, diagnostics);
    }
}
