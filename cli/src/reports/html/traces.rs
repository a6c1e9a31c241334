//! The traces of a page, and the source of their events. Each is there once.

use maquette_pog::model::{Action, Effect, Event};
use maquette_project::explaining::trace::{ending, instance};
use maquette_project::{Project, Step, Trace};
use maquette_syntax::{Notation, print_term, spelt_label, spelt_name};
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Default, Serialize)]
pub struct Traces<'a> {
    traces: Vec<Value>,
    /// Each is a place and a text.
    events: Vec<(String, String)>,
    #[serde(skip)]
    known_traces: Vec<&'a Trace>,
    #[serde(skip)]
    known_events: Vec<&'a Event>,
}

impl<'a> Traces<'a> {
    pub fn number(&mut self, project: &'a Project, trace: &'a Trace) -> usize {
        if let Some(number) = self.known_traces.iter().position(|known| *known == trace) {
            return number;
        }
        let steps = Value::from_iter(trace.steps.iter().enumerate().map(|(position, step)| {
            json!({
                "event": step.event,
                "source": self.event(project, &trace.machine, step),
                "parameters": step.parameters,
                "changes": step.state.as_ref().map(|_| Vec::from_iter(trace.changes(position))),
            })
        }));
        let instance = Vec::from_iter(instance(trace).map(|(role, (name, value))| (role, format!("{name} = {value}"))));
        self.traces
            .push(json!({ "instance": instance, "steps": steps, "cycle": trace.cycle, "ending": ending(trace) }));
        self.known_traces.push(trace);
        self.traces.len() - 1
    }

    fn event(&mut self, project: &'a Project, machine: &str, step: &Step) -> Option<usize> {
        let namesakes = project.components().iter().filter(|component| component.name() == machine);
        let events = &namesakes.filter_map(|component| component.as_machine()).next()?.plain().events;
        let event = &**events.iter().find(|event| *event.name == step.event)?;
        self.known_events.iter().position(|known| std::ptr::eq(*known, event)).or_else(|| {
            self.known_events.push(event);
            self.events.push((step.place.to_string(), source(event)));
            Some(self.events.len() - 1)
        })
    }
}

/// It is printed and not quoted, so that it has all that it inherits, and so that Rodin's XML reads as text.
fn source(event: &Event) -> String {
    let spell = |term| print_term(term, Notation::Unicode);
    let guards = event.guards.iter().map(|guard| &guard.hypothesis).map(|guard| {
        let theorem = if guard.is_theorem() { "theorem " } else { "" };
        format!("{theorem}{} {}", spelt_label(&guard.label), spell(&guard.term))
    });
    let witnesses = event.witnesses.iter().map(|it| format!("@{} {}", it.subject.name, spell(&it.predicate)));
    let actions = event.actions.iter().map(|action| format!("{} {}", spelt_label(&action.label), assignment(action)));
    let mut text = format!("event {}\n", spelt_name(&event.name));
    if !event.parameters.is_empty() {
        text += &format!("any{}\n", String::from_iter(event.parameters.iter().map(|it| format!(" {}", it.name))));
    }
    let clauses: [(_, Vec<_>); 3] =
        [("where", guards.collect()), ("with", witnesses.collect()), ("then", actions.collect())];
    for (keyword, items) in clauses.iter().filter(|(_, items)| !items.is_empty()) {
        text += &format!("{keyword}\n  {}\n", items.join("\n  "));
    }
    text + "end"
}

fn assignment(action: &Action) -> String {
    let spell = |term| print_term(term, Notation::Unicode);
    let targets = Vec::from_iter(action.targets.iter().map(|target| target.name.as_str())).join(", ");
    match &action.effect {
        Effect::Values(values) => format!("{targets} ≔ {}", Vec::from_iter(values.iter().map(spell)).join(", ")),
        Effect::MemberOf(set) => format!("{targets} :∈ {}", spell(set)),
        Effect::SuchThat(predicate) => format!("{targets} :∣ {}", spell(predicate)),
    }
}
