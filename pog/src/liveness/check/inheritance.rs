//! Which abstract properties a refinement inherits, and what it must prove for them.

use std::sync::Arc;

use maquette_syntax::{Argument, Diagnostic, Label, Place, Severity};

use super::setting::Setting;
use crate::liveness::model::{Fairness, Statement, Temporal};
use crate::plain::check::Role;
use crate::plain::model::{Event, Identifier};

/// What inherited statements need of the refinement.
#[derive(Default)]
pub(super) struct Debts {
    /// The abstract events whose fairness it must keep.
    pub fairness: Vec<(Arc<str>, Place)>,
    /// Claims about steps, each with the events for which it must be proved again.
    pub steps: Vec<(Statement, Vec<Arc<str>>)>,
}

/// Adds the statements that are inherited.
pub(super) fn inherit(setting: &Setting, temporal: &mut Temporal, diagnostics: &mut Vec<Diagnostic>) -> Debts {
    let (source, mut debts) = (setting.source, Debts::default());
    for Label { text, place } in &source.temporal.inherits {
        let error = match setting.abstraction {
            None if source.refines.is_some() => continue,
            None => {
                Diagnostic::error(place, format!("`{}` refines no machine, so it inherits nothing", source.name.text))
            }
            Some(_) if !setting.can_inherit() => {
                Diagnostic::error(place, "recomposed parts inherit no property").with_mend("state it again here")
            }
            Some(above) => match above.temporal.statements.iter().position(|statement| *statement.label == **text) {
                Some(index) => {
                    let (place, source) = (place.clone(), Some(above.name.clone()));
                    let fairness = above.temporal.dependencies.get(index).into_iter().flat_map(|it| &it.fairness);
                    debts.fairness.extend(fairness.map(|event| (event.clone(), place.clone())));
                    let mut statement = Statement { place, source, ..above.temporal.statements[index].clone() };
                    let merged = follow_events(setting, &mut statement);
                    if let Some(event) = merged.first() {
                        diagnostics.extend(require_in_reach(setting, &statement, event));
                        debts.steps.push((statement.clone(), merged));
                    }
                    temporal.statements.push(statement);
                    continue;
                }
                None => Diagnostic::error(place, format!("`{}` has no property `{text}`", above.name))
                    .with_suggestion(text, above.temporal.statements.iter().map(|statement| &*statement.label)),
            },
        };
        diagnostics.push(error);
    }
    debts
}

/// Makes a claim about some abstract events one about those that refine them. Returns those that also refine an event
/// that it did not cover, since the abstract proof says nothing of that event's steps.
fn follow_events(setting: &Setting, statement: &mut Statement) -> Vec<Arc<str>> {
    let above = std::mem::take(&mut statement.events);
    let is_covered = |event: &Arc<Event>| above.contains(&event.name);
    let refining = setting.plain.machine.events.iter().filter(|event| event.refines.iter().any(is_covered));
    statement.events.extend(refining.clone().map(|event| event.name.clone()));
    refining.filter(|event| !event.refines.iter().all(is_covered)).map(|event| event.name.clone()).collect()
}

/// An event says nothing of what becomes of a variable that an earlier refinement gave up.
fn require_in_reach(setting: &Setting, statement: &Statement, event: &str) -> Option<Diagnostic> {
    let roles = [Role::Carrier, Role::Constant, Role::Operator, Role::Variable, Role::Vanishing];
    let declared = roles.into_iter().flat_map(|role| setting.plain.symbols.with_role(role)).map(|it| it.name);
    let known = Vec::from_iter(declared.chain(statement.parameters.iter().map(|it| it.name)));
    let mut mentioned = Identifier::declared_in(statement.claim.conclusion()).into_iter().map(|it| it.unprimed().name);
    let (gone, label) = (mentioned.find(|name| !known.contains(name))?, &statement.label);
    let message = format!("`{label}` cannot be inherited, since `{event}` merges an event that it does not cover");
    let error = Diagnostic::error(&statement.place, message)
        .with_note(format!("it would have to be proved again, but mentions `{gone}`, which is gone"));
    Some(error.with_mend("state it again here"))
}

/// Notes the abstract properties that are neither inherited nor stated again.
pub(super) fn note_lost(setting: &Setting, temporal: &mut Temporal, diagnostics: &mut Vec<Diagnostic>) {
    let (Some(above), own, name) = (setting.abstraction, &setting.source.temporal, &setting.source.name) else {
        return;
    };
    let labels = || own.inherits.iter().chain(own.properties.iter().map(|it| &it.label));
    let is_lost = |label: &Arc<str>| labels().all(|it| it.text != **label);
    temporal.lost.extend(above.temporal.lost.iter().filter(|(label, _)| is_lost(label)).cloned());
    for Statement { label, .. } in above.temporal.statements.iter().filter(|statement| is_lost(&statement.label)) {
        temporal.lost.push((label.clone(), above.name.clone()));
        let message = format!("`{}` does not inherit the property `{label}` of `{}`", name.text, above.name);
        let mend = match setting.can_inherit() {
            true => format!("to prove that it still holds, add `inherits {label}`"),
            false => "state it again here".into(),
        };
        diagnostics.push(Diagnostic::new(Severity::Note, &name.place, message).with_mend(mend));
    }
}

/// Each abstract assumption that is argued for or needed, once.
pub(super) fn fairness_to_keep<'a>(
    setting: &Setting<'a>,
    needed: Vec<(Arc<str>, Place)>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(Fairness, Place, Option<&'a Argument>)> {
    let above = setting.abstraction.iter().filter(|_| setting.can_inherit()).flat_map(|above| &above.temporal.fairness);
    let find = |name: &str| above.clone().find(|fairness| &*fairness.event.name == name).cloned();
    let mut all = Vec::new();
    for (Label { text, place }, argument) in &setting.source.temporal.kept {
        match find(text) {
            Some(fairness) => all.push((fairness, place.clone(), Some(argument))),
            None => diagnostics.push(
                Diagnostic::error(
                    place,
                    format!("there is no fair abstract event `{text}` whose fairness could be kept"),
                )
                .with_suggestion(text, above.clone().map(|fairness| &*fairness.event.name)),
            ),
        }
    }
    for (name, place) in needed {
        if all.iter().all(|(known, ..)| known.event.name != name) {
            all.extend(find(&name).map(|fairness| (fairness, place, None)));
        }
    }
    all
}
