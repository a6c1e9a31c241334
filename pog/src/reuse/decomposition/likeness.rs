//! Whether two events are written alike, as far as some variables go.

use crate::plain::model::{Effect, Event, Identifier};
use crate::wd::is_same_formula;

pub(super) fn is_alike(a: &Event, b: &Event, variables: &[Identifier]) -> bool {
    a.parameters.len() == b.parameters.len()
        && a.parameters.iter().all(|parameter| b.parameters.contains(parameter))
        && a.conditions().count() == b.conditions().count()
        && a.conditions().zip(b.conditions()).all(|(a, b)| is_same_formula(a.term(), b.term()))
        && do_the_same(a, b, variables)
}

pub(super) fn do_the_same(a: &Event, b: &Event, variables: &[Identifier]) -> bool {
    let action = |event: &Event, variable| {
        let mut action = event.action_on(variable).filter(|action| !action.is_implicit)?.clone();
        let value = action.values().find(|(target, _)| *target == variable).map(|(_, value)| value.clone());
        if let Some(value) = value {
            (action.targets, action.effect) = (vec![variable], Effect::Values(vec![value]));
        }
        Some(action)
    };
    variables.iter().all(|&variable| match (action(a, variable), action(b, variable)) {
        (Some(a), Some(b)) => a.does_the_same_as(&b),
        (a, b) => a.is_none() && b.is_none(),
    })
}
