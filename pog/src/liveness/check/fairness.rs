//! The assumption that an event is fair.

use maquette_syntax::Diagnostic;

use super::setting::{Setting, event};
use crate::liveness::model::Fairness;

pub(super) fn check(
    source: &maquette_syntax::Fairness,
    setting: &Setting,
    known: &[Fairness],
) -> Result<Fairness, Diagnostic> {
    let (name, event) = (&source.event.name, event(&source.event.name, &setting.plain.machine)?);
    if setting.external.contains(&event.name) {
        return Err(Diagnostic::error(
            &name.place,
            "an external event cannot be fair: another part decides when it occurs",
        ));
    }
    if known.iter().any(|other| other.event.name == event.name) {
        return Err(Diagnostic::error(&name.place, format!("`{}` is fair already", name.text))
            .with_mend("strong fairness includes weak"));
    }
    let mut parameters = Vec::new();
    for argument in &source.event.arguments {
        let named = argument.as_identifier().and_then(|it| event.parameters.iter().find(|known| known.name == it.name));
        let stray = || Diagnostic::error(argument.place(), format!("expected another parameter of `{}`", name.text));
        parameters.push(*named.filter(|it| !parameters.contains(*it)).ok_or_else(stray)?);
    }
    Ok(Fairness { event: event.clone(), is_strong: source.is_strong, parameters })
}
