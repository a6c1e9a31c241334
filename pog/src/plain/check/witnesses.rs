//! Witnesses: how the abstract parameters and after-values that an event lacks relate to what it has.

use maquette_kernel::build::top;
use maquette_syntax::{Diagnostic, Labelled};

use super::event_draft::EventDraft;
use super::reporting::{labels, quoted, require_distinct};
use super::symbols::{Role, Site, Symbol};
use crate::plain::model::{Identifier, Witness, unprimed};

/// One witness for each identifier that needs one.
pub(super) fn check(mut draft: EventDraft, diagnostics: &mut Vec<Diagnostic>) -> Vec<Witness> {
    let (elements, subjects) = (draft.outline.witnesses, subjects(&draft));
    let is_uncertain =
        draft.lacks_abstraction || draft.refines.iter().any(|entry| entry.lacks_actions) || draft.symbols.has_untyped();
    require_distinct("witness label", labels(elements), diagnostics);
    if !elements.is_empty() {
        draft.symbols.allow_after_values();
    }
    let mut witnesses = Vec::new();
    for element in elements {
        match subjects.iter().find(|subject| subject.name.as_str() == element.label.text) {
            Some(&subject) => witnesses.extend(witness(element, subject, &mut draft, diagnostics)),
            None if is_uncertain => {}
            None => diagnostics.push(needless(element, &subjects)),
        }
    }
    for &subject in subjects.iter().filter(|s| elements.iter().all(|element| element.label.text != s.name.as_str())) {
        let name = subject.name;
        diagnostics.push(
            Diagnostic::warning(&draft.name.place, format!("`{}` has no witness for `{name}`", draft.name.text))
                .with_note(format!("its obligations must then hold for every value of `{name}`"))
                .with_mend(format!("add a witness labelled `{name}`, such as `{name} = …`")),
        );
        witnesses.push(Witness { subject, predicate: top(), place: draft.name.place.clone() });
    }
    witnesses
}

fn subjects(draft: &EventDraft) -> Vec<Identifier> {
    let parameters = draft.symbols.with_role(Role::AbstractParameter).filter_map(Symbol::identifier);
    let actions = draft.refines.iter().take(1).flat_map(|entry| &entry.event.actions);
    let chosen = actions.filter(|action| !action.is_deterministic()).flat_map(|action| &action.targets);
    let is_vanishing = |target: &&Identifier| draft.symbols.get(target.name).is_some_and(|s| s.role == Role::Vanishing);
    parameters.chain(chosen.filter(is_vanishing).map(|target| target.primed())).collect()
}

fn witness(
    element: &Labelled,
    subject: Identifier,
    draft: &mut EventDraft,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Witness> {
    let formula = element.formula.as_ref()?;
    // `WFIS` treats each witness alone. Two that mention each other could each be feasible, and contradictory together.
    for free in formula.free_identifiers().iter().filter(|free| free.name != subject.name) {
        let (base, name) = (unprimed(free.name), free.name);
        let role = draft.symbols.get(base).map(|symbol| symbol.role);
        if role == Some(if base == name { Role::AbstractParameter } else { Role::Vanishing }) {
            diagnostics.push(
                Diagnostic::error(&free.place, format!("the witness for `{}` cannot mention `{name}`", subject.name))
                    .with_note("of the abstract parameters and after-values, a witness mentions only its own")
                    .with_mend(format!("write out what `{name}` stands for")),
            );
        }
    }
    let site = if draft.outline.is_initialisation() { Site::Initial } else { Site::Gluing };
    let predicate = draft.symbols.formula(formula, site, diagnostics)?;
    Some(Witness { subject, predicate, place: element.place.clone() })
}

fn needless(element: &Labelled, subjects: &[Identifier]) -> Diagnostic {
    let label = &element.label;
    let warning = Diagnostic::warning(&label.place, format!("`{}` needs no witness, so this one is not used", label.text))
        .with_note("a witness is labelled with an abstract parameter that is gone, or with `x'` for a variable `x` that is gone and was assigned with `:∈` or `:∣`");
    match subjects {
        [] => warning.with_mend("remove it"),
        _ => warning.with_mend(format!("this event has witnesses for {}", quoted(subjects.iter().map(|s| s.name)))),
    }
}
