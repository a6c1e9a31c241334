//! Shows states, steps and moves.

use maquette_explorer::{Obstacle, Offers, Step, Trace};

use crate::screen;

type Pair = (String, String);

/// Without the constants that only name a member of their set.
pub(super) fn instance(trace: &Trace) {
    rows("set", trace.sets.iter());
    rows("constant", trace.constants.iter().filter(|(name, value)| name != value));
}

pub(super) fn state(trace: &Trace) {
    instance(trace);
    rows("variable", last_state(&trace.steps).iter());
}

pub(super) fn step(trace: &Trace, position: usize) {
    let step = &trace.steps[position];
    screen::heading(&format!("step {}  {}", position + 1, described(step, last_state(&trace.steps[..position]))));
}

/// Their numbers follow `earlier` others.
pub(super) fn offers(trace: &Trace, offers: &Offers, earlier: usize) {
    for (number, offer) in (earlier + 1..).zip(&offers.found) {
        screen::row(&number.to_string(), 4, &described(offer.step(), last_state(&trace.steps)));
    }
    if let Some(last) = offers.found.last().filter(|_| offers.is_cut) {
        screen::row("", 4, &format!("… {} may have other moves", last.step().event));
    }
}

pub(super) fn refusal(call: &str, obstacle: &Obstacle, trace: &Trace) {
    screen::say(&verdict(call, obstacle));
    details(obstacle, trace).iter().for_each(|detail| screen::row("", 0, detail));
}

pub(super) fn verdict(call: &str, obstacle: &Obstacle) -> String {
    format!("`{call}` {}: {}", if obstacle.is_certain { "is not enabled" } else { "is not decided" }, obstacle.reason)
}

/// The clause's formula, and the values of the constants and variables in it.
pub(super) fn details(obstacle: &Obstacle, trace: &Trace) -> Vec<String> {
    let Some(clause) = &obstacle.clause else { return Vec::new() };
    let free = clause.formula.free_variables();
    let is_telling = |(name, value): &&Pair| name != value && free.iter().any(|it| it.name.as_str() == name);
    let values = listed(trace.constants.iter().chain(last_state(&trace.steps)).filter(is_telling));
    [screen::text_of(&clause.formula)].into_iter().chain(values.map(|values| format!("where {values}"))).collect()
}

fn described(step: &Step, before: &[Pair]) -> String {
    let changes = step.state.as_ref().map(|state| listed(state.iter().filter(|pair| !before.contains(pair))));
    let effect = changes.map_or("(no next state)".into(), |changes| changes.unwrap_or("(no change)".into()));
    format!("{}  {effect}", step.call())
}

pub(super) fn last_state(steps: &[Step]) -> &[Pair] {
    steps.iter().rev().find_map(|step| step.state.as_deref()).unwrap_or_default()
}

fn listed<'a>(pairs: impl Iterator<Item = &'a Pair>) -> Option<String> {
    pairs.map(|(name, value)| format!("{name} = {value}")).reduce(|earlier, next| earlier + ", " + &next)
}

fn rows<'a>(role: &str, pairs: impl Iterator<Item = &'a Pair>) {
    pairs.for_each(|(name, value)| screen::row(role, 11, &format!("{name} = {value}")));
}
