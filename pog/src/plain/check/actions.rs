//! Actions: each assigns variables of its own machine, and no two assign the same.

use maquette_kernel::build::top;
use maquette_kernel::{Declaration, Name};
use maquette_syntax::{Assignment, Diagnostic, Labelled, Place, TypedAssignment};
use rustc_hash::FxHashMap;

use super::event_draft::EventDraft;
use super::reporting::{has_enough_errors, quoted};
use super::symbols::{Role, Site, Symbol, disappeared};
use crate::plain::model::{Action, Effect, Identifier};

/// The event's actions, inherited ones first, and whether an error has cost it any.
pub(super) fn check(draft: &EventDraft, diagnostics: &mut Vec<Diagnostic>) -> (Vec<Action>, bool) {
    let elements = &draft.outline.actions;
    let inherited = draft.extends.iter().flat_map(|entry| &entry.event.actions);
    let mut actions: Vec<_> = inherited.filter(|action| !action.is_implicit).cloned().collect();
    actions.extend(draft.outline.typed_actions.iter().cloned());
    let mut assigned: FxHashMap<Name, Place> = FxHashMap::default();
    for action in &actions {
        let mut mentioned = action.targets.clone();
        for read in action.formulas().iter().flat_map(Identifier::free_in) {
            if !mentioned.contains(&read) {
                mentioned.push(read);
            }
        }
        draft.require_kept(&format!("action `{}`", action.label), mentioned, &action.place, diagnostics);
        assigned.extend(action.targets.iter().map(|target| (target.name, action.place.clone())));
    }
    let expected = actions.len() + elements.len();
    for element in elements {
        let Some(assignment) = &element.formula else { continue };
        for target in assignment.variables() {
            if let Some(first) = assigned.insert(target.name, target.place.clone()) {
                diagnostics.push(
                    Diagnostic::error(&target.place, format!("`{}` assigns `{}` twice", draft.name.text, target.name))
                        .with_related(&first, "also assigned here")
                        .with_mend("the actions of an event happen at once: join the two into one"),
                );
            }
        }
        actions.extend(action(element, assignment, draft, diagnostics));
    }
    let lacks_actions = actions.len() < expected
        || draft.symbols.is_incomplete
        || draft.extends.is_some_and(|entry| entry.lacks_actions);
    if draft.outline.is_initialisation() && !lacks_actions {
        let unassigned = draft.symbols.with_role(Role::Variable).filter(|symbol| !assigned.contains_key(&symbol.name));
        actions.extend(leave_free(unassigned.filter_map(Symbol::identifier).collect(), draft, diagnostics));
    }
    (actions, lacks_actions)
}

fn action(
    element: &Labelled<Assignment>,
    assignment: &Assignment,
    draft: &EventDraft,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Action> {
    if has_enough_errors(diagnostics) {
        return None;
    }
    let symbols = &draft.symbols;
    let faults = assignment.variables().iter().filter_map(|target| {
        let symbol = symbols.get(target.name).filter(|symbol| symbol.role != Role::Variable)?;
        Some(match symbol.role {
            Role::Vanishing | Role::Gone => disappeared(symbol, &target.place),
            _ => Diagnostic::error(
                &target.place,
                format!("`{}` is not a variable, so it cannot be assigned", target.name),
            )
            .with_related(&symbol.place, "it is declared here"),
        })
    });
    diagnostics.extend(faults);
    let mut mentioned = assignment.free_identifiers();
    // A target that has disappeared has just been reported.
    let is_gone = |name| symbols.get(name).is_some_and(|symbol| matches!(symbol.role, Role::Vanishing | Role::Gone));
    mentioned
        .retain(|read| !is_gone(read.name) || assignment.variables().iter().all(|target| target.name != read.name));
    symbols.require_visible(
        &mentioned,
        if draft.outline.is_initialisation() { Site::Initial } else { Site::Concrete },
        diagnostics,
    );
    diagnostics.extend(symbols.environment.doubts_of_assignment(assignment));
    mentioned.extend_from_slice(assignment.variables());
    let (targets, effect): (Vec<Declaration>, _) =
        match symbols.accept(symbols.environment.type_assignment(assignment), &mentioned, diagnostics)?.value {
            TypedAssignment::Equal { variables, values } => (variables, Effect::Values(values)),
            TypedAssignment::Member { variable, set } => (vec![variable], Effect::MemberOf(set)),
            TypedAssignment::SuchThat { variables, predicate } => (variables, Effect::SuchThat(predicate)),
        };
    Some(Action {
        label: element.label.text.as_str().into(),
        component: draft.component.clone(),
        targets: targets.into_iter().map(Identifier::from).collect(),
        effect,
        is_implicit: false,
        is_given: false,
        place: element.place.clone(),
    })
}

/// A variable that the initialisation does not assign may start with any value, as in Rodin.
fn leave_free(targets: Vec<Identifier>, draft: &EventDraft, diagnostics: &mut Vec<Diagnostic>) -> Option<Action> {
    if targets.is_empty() {
        return None;
    }
    let names = quoted(targets.iter().map(|target| target.name));
    diagnostics.push(
        Diagnostic::warning(&draft.name.place, format!("`{}` does not initialise {names}", draft.component))
            .with_note("the invariants must then hold for every initial value")
            .with_mend("assign each variable in the event INITIALISATION"),
    );
    Some(Action {
        label: "GEN".into(),
        component: draft.component.clone(),
        targets,
        effect: Effect::SuchThat(top()),
        is_implicit: true,
        is_given: false,
        place: draft.name.place.clone(),
    })
}
