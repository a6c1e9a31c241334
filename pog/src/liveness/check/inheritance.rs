//! Which abstract properties a refinement inherits, and the fairness that it must keep for them.

use std::sync::Arc;

use maquette_syntax::{Argument, Diagnostic, Label, Place, Severity};

use super::setting::Setting;
use crate::liveness::model::{Fairness, Statement, Temporal};

/// Adds the statements that are inherited. Returns the abstract events whose fairness they need.
pub(super) fn inherit(
    setting: &Setting,
    temporal: &mut Temporal,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<(Arc<str>, Place)> {
    let (source, mut needed) = (setting.source, Vec::new());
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
                    needed.extend(fairness.map(|event| (event.clone(), place.clone())));
                    temporal.statements.push(Statement { place, source, ..above.temporal.statements[index].clone() });
                    continue;
                }
                None => Diagnostic::error(place, format!("`{}` has no property `{text}`", above.name))
                    .with_suggestion(text, above.temporal.statements.iter().map(|statement| &*statement.label)),
            },
        };
        diagnostics.push(error);
    }
    needed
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
