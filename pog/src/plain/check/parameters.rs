//! An event's parameters, and the guards that give them their types.

use maquette_syntax::Diagnostic;

use super::event_draft::EventDraft;
use super::symbols::{Role, Symbol};
use crate::obligation::Origin;
use crate::plain::model::{Fact, Identifier};

/// Declares the parameters, and gives the guards, inherited ones first.
pub(super) fn with_guards(draft: &mut EventDraft, diagnostics: &mut Vec<Diagnostic>) -> Vec<Fact> {
    let (outline, mut guards) = (draft.outline, Vec::new());
    if let Some(extended) = draft.extends {
        for symbol in &extended.parameters {
            draft.symbols.declare(symbol.clone(), &outline.name.place, diagnostics);
        }
        guards.clone_from(&extended.event.guards);
    }
    for guard in guards.iter().filter(|guard| !guard.is_theorem()) {
        let what = format!("guard `{}`", guard.label());
        draft.require_kept(&what, Identifier::free_in(guard.term()), &guard.place, diagnostics);
    }
    for (symbol, blame) in &outline.typed_parameters {
        draft.symbols.declare(symbol.clone(), blame, diagnostics);
    }
    guards.extend(outline.typed_guards.iter().cloned());
    for declared in &outline.parameters {
        draft.symbols.declare(Symbol::new(declared, Role::Parameter, draft.component), &declared.place, diagnostics);
    }
    guards.extend(draft.symbols.facts(outline.guards, draft.component, Origin::Guard, diagnostics));
    draft.symbols.require_types("a guard", diagnostics);
    guards
}

/// A parameter that keeps its name is the same parameter. The others come into scope for the witnesses.
pub(super) fn declare_abstract(draft: &mut EventDraft, diagnostics: &mut Vec<Diagnostic>) {
    for above in draft.refines.iter().flat_map(|entry| &entry.parameters) {
        match draft.symbols.get(above.name).filter(|s| matches!(s.role, Role::Parameter | Role::AbstractParameter)) {
            Some(same) => {
                if let Some((ty, other)) = same.ty.zip(above.ty).filter(|(ty, other)| ty != other) {
                    let place = if same.role == Role::Parameter { &same.place } else { &draft.name.place };
                    diagnostics.push(
                        Diagnostic::error(
                            place,
                            format!(
                                "the parameter `{}` has the type {ty}, but {other} in an abstract event",
                                same.name
                            ),
                        )
                        .with_related(&above.place, format!("it has the type {other} here"))
                        .with_mend("rename one of them, and give a witness for the abstract one"),
                    );
                }
            }
            // For an extended event, the clash was reported when the parameter was inherited.
            None if draft.extends.is_some() => {}
            None => {
                let symbol = Symbol { role: Role::AbstractParameter, ..above.clone() };
                draft.symbols.declare(symbol, &draft.name.place, diagnostics);
            }
        }
    }
}
