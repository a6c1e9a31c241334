//! Runs the passes on each component, after those that it depends on.
//!
//! A context or machine with no clause for reuse or liveness goes straight to the plain checks.

use std::sync::Arc;

use maquette_syntax::{Component, Context, Derivation, Diagnostic, Labelled, Machine, Place, misread_names};

use crate::liveness::{self, Abstraction, Setting, Temporal};
use crate::order;
use crate::plain::check::{self, ContextDraft, ContextEntry, MachineOutline, Seen};
use crate::reuse::decomposition::{parts, recomposition, refined_parts};
use crate::reuse::library::{Inclusions, KnownMachine, Library, Nature};
use crate::reuse::{context_instances, inclusion, machine_instances, see_contexts_of_reused_machines};
use crate::theories::{self, CheckedTheory};

pub(crate) enum Entry {
    Context(Arc<ContextEntry>),
    Theory(Arc<ContextEntry>, Arc<CheckedTheory>),
    Machine(Arc<KnownMachine>),
}

pub(crate) fn check_all<'a>(
    components: &'a [Component],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(&'a Component, Entry)> {
    if !diagnostics.iter().any(Diagnostic::is_error) {
        // The reader reports these, but a caller that lost its report must not lose the formulas as well.
        diagnostics
            .extend(components.iter().flat_map(unread).map(|place| Diagnostic::error(place, "this could not be read")));
    }
    diagnostics.extend(misread_names(components));
    let mut library = Library::default();
    let order = order::dependencies_first(components, diagnostics);
    let check = |component: &'a Component| match component {
        Component::Context(source) => (component, context(source, &mut library, diagnostics)),
        Component::Machine(source) => {
            let known = Arc::new(machine(source, &library, diagnostics));
            library.machines.entry(&source.name.text).or_insert_with(|| known.clone());
            (component, Entry::Machine(known))
        }
    };
    order.into_iter().map(check).collect()
}

pub(crate) fn context<'a>(source: &'a Context, library: &mut Library<'a>, diagnostics: &mut Vec<Diagnostic>) -> Entry {
    let seen = Seen::new(source.imports.iter().chain(&source.extends), &library.contexts, diagnostics);
    let (entry, theory) = match &source.theory {
        Some(theory) => {
            let mut draft = ContextDraft::new(source, seen, diagnostics);
            let theory = theories::check(source, theory, &mut draft, diagnostics);
            (Arc::new(draft.finish_as_theory()), Some(theory))
        }
        None => {
            let (draft, instances) = context_instances::expand(source, seen, library, diagnostics);
            let entry = Arc::new(draft.finish(diagnostics));
            library.instances.extend(instances.into_iter().map(|instance| (entry.clone(), instance)));
            (entry, None)
        }
    };
    library.contexts.entry(&source.name.text).or_insert_with(|| entry.clone());
    match theory {
        Some(theory) => Entry::Theory(entry, theory.into()),
        None => Entry::Context(entry),
    }
}

pub(crate) fn machine(source: &Machine, library: &Library, diagnostics: &mut Vec<Diagnostic>) -> KnownMachine {
    let above = source.refines.as_ref().and_then(|name| library.machine(name));
    let mut seen = Seen::new(source.imports.iter().chain(&source.sees), &library.contexts, diagnostics);
    see_contexts_of_reused_machines(source, library, &mut seen, diagnostics);
    let mut outline = MachineOutline::of(source, above.map(|above| &above.plain), seen, diagnostics);

    let mut expanded = expand(source, above, library, &mut outline, diagnostics);
    if let Some(excess) = library.allowance.see(&outline, source.temporal.properties.len()) {
        diagnostics.push(excess);
        (expanded, outline.events, outline.abstraction) = (None, Vec::new(), None);
    }
    // After an error, what is left of the machine is still of use to the checks of later components.
    outline.seen.symbols.is_incomplete |= expanded.is_none();
    let plain = match source.derivation {
        Some(Derivation::PartOf(_)) => parts::check_again(outline, diagnostics),
        _ => check::machine(outline, diagnostics),
    };
    let Some(Expanded { nature, inclusions, temporal }) = expanded else {
        return KnownMachine {
            plain,
            nature: Nature::Plain,
            inclusions: Inclusions::default(),
            temporal: Temporal::default(),
        };
    };

    let refined_share = above.and_then(|above| above.nature.share());
    diagnostics.extend(parts::misplaced_clauses(source, refined_share.is_some() || plain.symbols.is_incomplete));
    if let Some(share) = refined_share.filter(|_| !plain.symbols.is_incomplete) {
        diagnostics.extend(refined_parts::faults(source, &plain.machine, share));
    }
    let abstraction = above.map(|above| Abstraction { name: &above.plain.machine.name, temporal: &above.temporal });
    let setting = Setting { source, plain: &plain, abstraction, external: nature.external_events() };
    let temporal = liveness::check(&setting, temporal, diagnostics);
    KnownMachine { plain, nature, inclusions, temporal }
}

/// What a machine has from others, besides what is in its outline.
struct Expanded {
    nature: Nature,
    inclusions: Inclusions,
    temporal: Temporal,
}

/// Turns the machine into a plain one. `None` if an error, here or in a machine that it names, rules that out.
fn expand(
    source: &Machine,
    above: Option<&KnownMachine>,
    library: &Library,
    outline: &mut MachineOutline,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Expanded> {
    let (mut inclusions, mut temporal) = Default::default();
    let nature = match &source.derivation {
        Some(Derivation::PartOf(whole)) => {
            Nature::Part(parts::expand(source, whole, library, outline, diagnostics)?.into())
        }
        Some(Derivation::Recomposes(parts)) => {
            Nature::Recomposed(recomposition::expand(source, parts, library, outline, diagnostics)?)
        }
        Some(Derivation::Instantiates(generic, prefix)) => {
            let (substitution, taken) =
                machine_instances::expand(source, (generic, prefix.as_ref()), library, outline, diagnostics)?;
            temporal = taken;
            Nature::Instance(substitution.into())
        }
        _ => {
            let share = above.and_then(|above| above.nature.share());
            share.inspect(|share| refined_parts::inherit_external_events(share, outline));
            inclusions = inclusion::expand(source, above.map(|above| &above.inclusions), library, outline, diagnostics);
            share.cloned().map_or(Nature::Plain, Nature::Part)
        }
    };
    Some(Expanded { nature, inclusions, temporal })
}

/// The places of the formulas that did not parse.
fn unread(component: &Component) -> Vec<&Place> {
    fn gaps<T>(elements: &[Labelled<T>]) -> impl Iterator<Item = &Place> {
        elements.iter().filter(|element| element.formula.is_none()).map(|element| &element.place)
    }
    match component {
        Component::Context(context) => {
            gaps(&context.axioms).chain(context.instantiations.iter().flat_map(|it| gaps(&it.values))).collect()
        }
        Component::Machine(machine) => {
            let in_events =
                machine.events.iter().flat_map(|e| gaps(&e.guards).chain(gaps(&e.witnesses)).chain(gaps(&e.actions)));
            let temporal = machine.temporal.is_incomplete.then_some(&machine.name.place);
            gaps(&machine.invariants).chain(gaps(&machine.variants)).chain(in_events).chain(temporal).collect()
        }
    }
}
