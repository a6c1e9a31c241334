//! Splits a machine by its events, and writes each part as text. It is not trusted: the text is checked like any other.

use std::collections::HashSet;
use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::{
    Component, Diagnostic, Format, Notation, Place, print_term, read_file, spelt_formula, spelt_label, spelt_name,
};

use crate::development::{Checked, check};
use crate::order::needed_by;
use crate::plain::check::MachineEntry;
use crate::plain::model::{Effect, Event, Identifier, Machine};
use crate::reuse::decomposition::share::{Share, accessed};

/// A part that is asked for: its name, and the names of its events.
pub type Request = (String, Vec<String>);

/// The text of each part. Only the machine and what it depends on need be well formed, so that parts which are out of
/// date can be written again. `project` is the place of faults in the request.
pub fn decompose(
    components: &[Component],
    machine: &str,
    requests: &[Request],
    project: &Place,
) -> Result<Vec<String>, Vec<Diagnostic>> {
    let machines = components.iter().filter(|it| matches!(it, Component::Machine(_))).map(|it| it.name().text.as_str());
    let mut needed = needed_by(components, machine);
    let Checked { development, diagnostics, .. } = check(&needed, Vec::new());
    let development = development.ok_or(diagnostics)?;
    let whole = development.components().iter().filter(|it| it.name() == machine).find_map(|it| it.as_machine());
    let missing = || {
        Diagnostic::error(project, format!("there is no machine `{machine}` here")).with_suggestion(machine, machines)
    };
    let whole = &whole.ok_or_else(|| vec![missing()])?.0;
    if whole.nature.share().is_some() {
        let message = format!("`{machine}` is a part already, and cannot be split again");
        return Err(Diagnostic::error(&whole.plain.machine.place, message).into());
    }
    let whole = &whole.plain;
    let shares = shares(&whole.machine, requests).map_err(|error| vec![error])?;
    let texts = requests.iter().zip(&shares).map(|((name, _), share)| text(name, whole, share));
    let texts: Vec<_> = texts.collect::<Result<_, _>>().map_err(|error| vec![error])?;
    let mut diagnostics = Vec::new();
    for ((name, _), text) in requests.iter().zip(&texts) {
        let reading = read_file(&format!("<the part {name}>"), text.as_bytes(), Format::Text);
        needed.extend(reading.components);
        diagnostics.extend(reading.diagnostics);
    }
    let Checked { development, diagnostics, .. } = check(&needed, diagnostics);
    development.map(|_| texts).ok_or(diagnostics)
}

fn shares(whole: &Arc<Machine>, requests: &[Request]) -> Result<Vec<Share>, Diagnostic> {
    let refuse = |message: String| Diagnostic::error(&whole.place, message);
    let events = || whole.events.iter().filter(|event| !event.is_initialisation()).map(|event| &*event.name);
    let asked = || requests.iter().flat_map(|(_, events)| events);
    if let Some(name) = asked().find(|name| events().all(|event| event != *name)) {
        return Err(
            refuse(format!("`{}` has no event `{name}` to give to a part", whole.name)).with_suggestion(name, events())
        );
    }
    for event in events() {
        match asked().filter(|name| *name == event).count() {
            0 => {
                return Err(refuse(format!("no part has the event `{event}`")).with_mend("give each event to one part"));
            }
            1 => {}
            _ => return Err(refuse(format!("the event `{event}` is given more than once"))),
        }
    }
    let used = accessed(whole, |_| true);
    let share = |(index, (_, names)): (usize, &Request)| {
        let events = Vec::from_iter(names.iter().map(|name| Arc::<str>::from(name.as_str())));
        let (own, of_others) = (accessed(whole, |it| events.contains(it)), accessed(whole, |it| !events.contains(it)));
        // The first part takes the variables that no event uses.
        let variables = Vec::from_iter(
            whole.variables.iter().copied().filter(|it| own.contains(it) || index == 0 && !used.contains(it)),
        );
        let shared = own.into_iter().filter(|variable| of_others.contains(variable)).collect();
        Share::new(whole, variables, shared, events)
    };
    Ok(requests.iter().enumerate().map(share).collect())
}

fn text(name: &str, whole: &MachineEntry, share: &Share) -> Result<String, Diagnostic> {
    let mut lines = vec![
        "// Written by `maquette decompose`. To change it, refine it.".into(),
        format!("machine {}", spelt_name(name)),
        format!("part of {}", spelt_name(&whole.machine.name)),
    ];
    lines.extend(clause("sees", whole.outermost_contexts().map(spelt_name)));
    lines.extend(clause("variables", share.variables.iter().map(identifier)));
    lines.extend(clause("shared variables", share.shared.iter().map(identifier)));
    let invariants = share.invariants();
    lines.extend((!invariants.is_empty()).then(|| "invariants".into()));
    let mut labels = Labels::default();
    lines.extend(invariants.iter().map(|it| format!("  {} {}", labels.distinct(&it.label), formula(&it.term))));
    for (index, event) in share.events()?.iter().enumerate() {
        lines.push(if index == 0 { "events" } else { "" }.into());
        lines.extend(event_lines(event, share.external.contains(&event.name)).iter().map(|line| format!("  {line}")));
    }
    Ok(lines.join("\n") + "\nend\n")
}

fn event_lines(event: &Event, is_external: bool) -> Vec<String> {
    let mut lines = vec![format!("{}event {}", if is_external { "external " } else { "" }, spelt_name(&event.name))];
    let mut labels = Labels::default();
    lines.extend(clause("  any", event.parameters.iter().map(identifier)));
    lines.extend((!event.guards.is_empty()).then(|| "  where".into()));
    lines.extend(event.guards.iter().map(|it| format!("    {} {}", labels.distinct(it.label()), formula(it.term()))));
    for (index, action) in event.actions.iter().filter(|action| !action.is_implicit).enumerate() {
        let sign = match action.effect {
            Effect::Values(_) => "≔",
            Effect::MemberOf(_) => ":∈",
            Effect::SuchThat(_) => ":∣",
        };
        let targets = Vec::from_iter(action.targets.iter().map(identifier)).join(", ");
        let is_listed = action.formulas().len() > 1;
        let values = action
            .formulas()
            .iter()
            .map(|it| if is_listed && !it.operands().is_empty() { format!("({})", formula(it)) } else { formula(it) });
        lines.extend((index == 0).then(|| "  then".into()));
        lines.push(format!(
            "    {} {targets} {sign} {}",
            labels.distinct(&action.label),
            Vec::from_iter(values).join(", ")
        ));
    }
    lines.push("end".into());
    lines
}

fn clause(keyword: &str, words: impl Iterator<Item = String>) -> Option<String> {
    let words = Vec::from_iter(words);
    (!words.is_empty()).then(|| format!("{keyword} {}", words.join(" ")))
}

fn identifier(identifier: &Identifier) -> String {
    formula(&identifier.term())
}

fn formula(term: &Term) -> String {
    spelt_formula(&print_term(term, Notation::Unicode))
}

/// Invariants of different machines may have one label.
#[derive(Default)]
struct Labels(HashSet<String>);

impl Labels {
    fn distinct(&mut self, label: &str) -> String {
        let mut candidates = [label.to_owned()].into_iter().chain((2..).map(|number| format!("{label}.{number}")));
        spelt_label(&candidates.find(|it| self.0.insert(it.clone())).unwrap_or_default())
    }
}
