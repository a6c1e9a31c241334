//! Writes the text format.

use maquette_syntax::quote;

use super::VERSION;
use super::cursor::is_word_part;
use crate::trace::{Step, Trace};

impl Trace {
    /// The content of a `.trace` file.
    pub fn to_text(&self) -> String {
        let mut lines = vec![format!("maquette trace {VERSION}"), format!("machine {}", label(&self.machine))];
        lines.extend(self.sets.iter().map(|(name, members)| format!("set {name} = {members}")));
        // A constant that is its own value stands in its set.
        let constants = self.constants.iter().filter(|(name, value)| name != value);
        lines.extend(constants.map(|(name, value)| format!("constant {name} = {value}")).chain([String::new()]));
        for (position, step) in self.steps.iter().enumerate() {
            lines.extend((self.cycle == Some(position)).then(|| "repeat".into()));
            lines.push(match listed(self.changes(position)) {
                _ if step.state.is_none() => format!("step {}  // It has no next state.", step.call()),
                changes if changes.is_empty() => format!("step {} changes nothing", step.call()),
                changes => format!("step {} changes {changes}", step.call()),
            });
        }
        lines.extend((self.cycle == Some(self.steps.len())).then(|| "repeat".into()));
        lines.join("\n") + "\n"
    }
}

impl Step {
    /// The event with its parameters, as a trace spells them.
    pub fn call(&self) -> String {
        let (event, parameters) = (label(&self.event), listed(self.parameters.iter()));
        if parameters.is_empty() { event } else { format!("{event}({parameters})") }
    }
}

fn label(name: &str) -> String {
    if !name.is_empty() && name.chars().all(is_word_part) { name.into() } else { quote(name) }
}

fn listed<'a>(values: impl Iterator<Item = &'a (String, String)>) -> String {
    Vec::from_iter(values.map(|(name, value)| format!("{name} = {value}"))).join(", ")
}
