//! Variants, and which events may claim to converge.
//!
//! The variants of a chain of refinements form one lexicographic order, the most abstract first. An event that inherits
//! its convergence lowers an abstract variant and may raise later ones. So every convergent or anticipated event must
//! have been shown to raise no earlier variant, and nothing shows that of one whose abstraction is ordinary.

use maquette_kernel::{Op, Term, Type};
use maquette_syntax::{Convergence, DEFAULT_VARIANT_LABEL, Diagnostic, Formula, Label, Labelled, Severity};

use super::event_draft::EventDraft;
use super::outline::{EventOutline, MachineOutline};
use super::reporting::{labels, require_distinct};
use super::symbols::{Site, Symbols};
use crate::plain::model::Variant;

pub(super) fn variants(
    elements: &[Labelled],
    symbols: &mut Symbols,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Variant> {
    require_distinct("variant label", labels(elements), diagnostics);
    let check = |element: &Labelled| {
        let expression = measure(element.formula.as_ref()?, Site::Concrete, symbols, diagnostics)?;
        let has_label = elements.len() > 1 || element.label.text != DEFAULT_VARIANT_LABEL;
        let label = has_label.then(|| element.label.text.as_str().into());
        Some(Variant { label, expression, place: element.place.clone() })
    };
    elements.iter().filter_map(check).collect()
}

/// An integer or a set.
pub(crate) fn measure(
    formula: &Formula,
    site: Site,
    symbols: &mut Symbols,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Term> {
    let expression = symbols.formula(formula, site, diagnostics)?;
    if expression.ty().is_some_and(|ty| ty == Type::integer() || ty.element().is_some()) {
        return Some(expression);
    }
    let found = expression.ty().map_or("is a predicate".into(), |ty| format!("has the type {ty}"));
    let error = Diagnostic::error(formula.place(), format!("a variant is an integer or a set, but this {found}"));
    diagnostics.push(match expression.op() {
        Some(Op::Pair) => error.with_mend("for a lexicographic order, give each part as a labelled variant"),
        _ => error,
    });
    None
}

/// What the event is taken to be.
pub(super) fn of_event(draft: &EventDraft, machine: &MachineOutline, diagnostics: &mut Vec<Diagnostic>) -> Convergence {
    let (Label { text: name, place }, claimed) = (&draft.outline.name, draft.outline.convergence);
    let above = |wanted| draft.refines.iter().map(|entry| &entry.event).find(|event| event.convergence == wanted);
    if claimed == Convergence::Ordinary {
        diagnostics.extend(above(Convergence::Anticipated).map(|above| {
            let message =
                format!("`{name}` is ordinary, so the anticipated `{}` is never shown to converge", above.name);
            Diagnostic::warning(place, message).with_mend("make it anticipated or convergent")
        }));
    } else if draft.outline.is_initialisation() {
        let message = "the initialisation occurs once, so it is neither convergent nor anticipated";
        diagnostics.push(Diagnostic::warning(place, message).with_mend("make it ordinary"));
        return Convergence::Ordinary;
    } else if let Some(above) = above(Convergence::Ordinary) {
        let message = format!("`{name}` refines the ordinary `{}`, so it is ordinary too", above.name);
        diagnostics.push(
            Diagnostic::warning(place, message)
                .with_related(&above.place, "nothing shows that this event leaves its machine's variant alone")
                .with_note("it is not shown to converge")
                .with_mend("make the event anticipated in every machine from the one that brings it in"),
        );
        return Convergence::Ordinary;
    } else if claimed == Convergence::Convergent
        && machine.variants.is_empty()
        && !draft.is_known_to_converge()
        && !draft.lacks_abstraction
    {
        // What Rodin accepts must load. The event then gets a `VAR` obligation that holds only if it never occurs.
        let severity = if machine.is_variant_optional { Severity::Warning } else { Severity::Error };
        diagnostics.push(
            Diagnostic::new(severity, place, format!("`{name}` is convergent, but `{}` has no variant", machine.name))
                .with_mend("add a variant, or make the event anticipated until a refinement does"),
        );
    }
    claimed
}

/// The warning for variants that no event claims to lower or to keep.
pub(super) fn unused(variants: &[Variant], machine: &MachineOutline) -> Option<Diagnostic> {
    let inherits = |event: &EventOutline| {
        let above = |name: &Label| machine.abstraction?.machine.event(&name.text).map(|event| event.convergence);
        !event.refines.is_empty() && event.refines.iter().all(|name| above(name) == Some(Convergence::Convergent))
    };
    let needs_one = |event: &EventOutline| match event.convergence {
        Convergence::Ordinary => false,
        Convergence::Convergent => !inherits(event),
        Convergence::Anticipated => true,
    };
    let first = variants.first().filter(|_| !machine.events.iter().any(needs_one))?;
    let warning = Diagnostic::warning(&first.place, "no event is checked against this variant")
        .with_note("only an anticipated event is, or a convergent one whose abstraction is not convergent already");
    Some(warning.with_mend("write `convergent` before each event that should lower it, or remove it"))
}
