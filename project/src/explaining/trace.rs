//! A trace for people to read: the instance, and then what each step changes.

use maquette_explorer::{Named, Step, Trace};
use maquette_syntax::{Notation, in_ascii};

use super::{counted, printable};

/// Of a long trace, so many steps are shown from its start, and so many up to its end.
const FIRST_STEPS: usize = 8;
const LAST_STEPS: usize = 16;
/// In characters.
const LONGEST_VALUE: usize = 200;
/// A step that is wider than this gives each change a line.
const WIDTH: usize = 100;
/// The changes are aligned, but not with an event that is wider than this.
const WIDEST_ALIGNED: usize = 40;

/// Lines with no indent and no control characters. A long trace loses its middle, and a long value its end.
pub fn lines(trace: &Trace, notation: Notation) -> Vec<String> {
    let mut lines = instance_lines(trace, notation);
    let (count, layout) = (trace.steps.len(), Layout::of(trace, notation));
    let is_shown = |position: &usize| {
        count <= FIRST_STEPS + LAST_STEPS + 4
            || !(FIRST_STEPS..count - LAST_STEPS).contains(position)
            || trace.cycle == Some(*position)
    };
    let mut next = 0;
    for position in (0..count).filter(is_shown) {
        if position > next {
            lines.extend(layout.gap(next, position));
        }
        lines.extend(layout.step(position));
        next = position + 1;
    }
    lines.extend(ending(trace));
    lines
}

fn instance_lines(trace: &Trace, notation: Notation) -> Vec<String> {
    instance_lines_of((&trace.sets, &trace.constants), notation)
}

pub fn instance_lines_of(sets_and_constants: (&Named, &Named), notation: Notation) -> Vec<String> {
    telling(sets_and_constants).map(|(role, pair)| format!("{role:8}  {}", binding(pair, notation))).collect()
}

/// The sets and constants that say something, each with its role. An enumerated set and its members do not.
pub fn instance(trace: &Trace) -> impl Iterator<Item = (&'static str, &(String, String))> {
    telling((&trace.sets, &trace.constants))
}

fn telling<'a>(
    (sets, constants): (&'a Named, &'a Named),
) -> impl Iterator<Item = (&'static str, &'a (String, String))> {
    let names_itself = |member: &str| constants.iter().any(|(name, value)| name == member && value == member);
    let is_enumerated = move |set: &str| set.trim_matches(['{', '}']).split(", ").all(names_itself);
    let sets = sets.iter().filter(move |(_, value)| !is_enumerated(value));
    let constants = constants.iter().filter(|(name, value)| name != value);
    sets.map(|pair| ("set", pair)).chain(constants.map(|pair| ("constant", pair)))
}

/// One step on one line, with no number.
pub fn step_line(trace: &Trace, position: usize, notation: Notation) -> String {
    format!("{}: {}", call(&trace.steps[position], notation), effects(trace, position, notation).join(", "))
}

/// How a run that has no end goes on.
pub fn ending(trace: &Trace) -> Option<String> {
    let last = trace.steps.len();
    trace.cycle.map(|first| match first + 1 {
        number if number > last => "The run stays in this state for ever.".into(),
        number if number == last => format!("Step {last} repeats for ever."),
        number => format!("Steps {number} to {last} repeat for ever."),
    })
}

struct Layout<'a> {
    trace: &'a Trace,
    notation: Notation,
    number_width: usize,
    call_width: usize,
}

impl<'a> Layout<'a> {
    fn of(trace: &'a Trace, notation: Notation) -> Self {
        let widths = trace.steps.iter().map(|step| call(step, notation).chars().count());
        let call_width = widths.filter(|width| *width <= WIDEST_ALIGNED).max().unwrap_or(0);
        Self { trace, notation, number_width: trace.steps.len().to_string().len(), call_width }
    }

    fn step(&self, position: usize) -> Vec<String> {
        let call = call(&self.trace.steps[position], self.notation);
        self.row(&format!("{}.", position + 1), &call, effects(self.trace, position, self.notation))
    }

    /// It gives the sum of the changes, so that the state after it is still known.
    fn gap(&self, first: usize, end: usize) -> Vec<String> {
        let state = |position: usize| self.trace.steps[position].state.as_deref().unwrap_or_default();
        let changes = state(end - 1).iter().filter(|pair| !state(first - 1).contains(pair));
        let changes = changes.map(|pair| binding(pair, self.notation)).collect();
        self.row("", &format!("... {}", counted(end - first, "step")), changes)
    }

    fn row(&self, number: &str, call: &str, effects: Vec<String>) -> Vec<String> {
        let head = format!("{number:>0$} {call:1$}  ", self.number_width + 1, self.call_width);
        let whole = format!("{head}{}", effects.join(", "));
        if whole.chars().count() <= WIDTH {
            return vec![whole.trim_end().into()];
        }
        let indent = " ".repeat(self.number_width + 4);
        [head.trim_end().into()].into_iter().chain(effects.iter().map(|effect| format!("{indent}{effect}"))).collect()
    }
}

fn call(step: &Step, notation: Notation) -> String {
    let parameters = Vec::from_iter(step.parameters.iter().map(|pair| binding(pair, notation)));
    let event = printable(&step.event);
    if parameters.is_empty() { event } else { format!("{event}({})", parameters.join(", ")) }
}

fn effects(trace: &Trace, position: usize, notation: Notation) -> Vec<String> {
    match Vec::from_iter(trace.changes(position).map(|pair| binding(pair, notation))) {
        _ if trace.steps[position].state.is_none() => vec!["(no next state)".into()],
        changes if changes.is_empty() => vec!["(no change)".into()],
        changes => changes,
    }
}

fn binding((name, value): &(String, String), notation: Notation) -> String {
    let value = abridged(value);
    printable(&format!("{name} = {}", if notation == Notation::Ascii { in_ascii(&value) } else { value }))
}

/// A set is cut between its members, and says how many it has.
fn abridged(value: &str) -> String {
    let Some((limit, _)) = value.char_indices().nth(LONGEST_VALUE) else { return value.into() };
    let (mut depth, mut commas, mut is_one_set) = (0, Vec::new(), value.starts_with('{'));
    for (at, c) in value.char_indices() {
        match c {
            '{' | '(' | '[' => depth += 1,
            '}' | ')' | ']' => depth -= 1,
            ',' if depth == 1 => commas.push(at),
            _ if depth == 0 || (c == '∣' && depth == 1) => is_one_set = false,
            _ => {}
        }
    }
    match commas.iter().rfind(|&&at| at <= limit) {
        Some(&end) if is_one_set => format!("{}, …}} ({} members)", &value[..end], commas.len() + 1),
        _ => format!("{} …", &value[..limit]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_set_is_cut_between_its_members() {
        let set = format!("{{{}}}", Vec::from_iter((0..90).map(|n| format!("{n} ↦ {{1, 2}}"))).join(", "));
        let short = abridged(&set);
        assert!(short.starts_with("{0 ↦ {1, 2}, ") && short.ends_with(" ↦ {1, 2}, …} (90 members)"), "{short}");
        assert!(!abridged(&format!("{set} ∪ {set}")).contains("members"));
        assert_eq!(abridged("{1, 2}"), "{1, 2}");
    }
}
