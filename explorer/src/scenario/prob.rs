//! Reads the JSON in which ProB 2 saves a trace: its classes `TraceJsonFile` and `PersistentTransition`.

use std::collections::BTreeMap;

use maquette_syntax::{Diagnostic, Place, Source};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::b_notation::translated;
use super::{Binding, Call, Check, INITIALISATION, Line, Scenario, Written};

const LATEST_VERSION: u64 = 6;

/// A string that is not yet decoded, and so still has its place in the file.
type Text<'a> = &'a RawValue;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound(deserialize = "'de: 'a"))]
struct File<'a> {
    transition_list: Vec<Transition<'a>>,
    metadata: Option<Metadata<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", bound(deserialize = "'de: 'a"))]
struct Metadata<'a> {
    format_version: Option<u64>,
    model_name: Option<Text<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", bound(deserialize = "'de: 'a"))]
struct Transition<'a> {
    name: Text<'a>,
    params: Option<BTreeMap<String, Text<'a>>>,
    dest_state: Option<BTreeMap<String, Text<'a>>>,
    dest_state_not_changed: Option<Vec<Text<'a>>>,
    preds: Option<Vec<Text<'a>>>,
    postconditions: Option<Vec<Postcondition<'a>>>,
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
struct Postcondition<'a> {
    kind: Kind,
    operation: Option<Text<'a>>,
    predicate: Option<Text<'a>>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "UPPERCASE")]
enum Kind {
    Predicate,
    Enabledness,
    Disabledness,
}

type Read<T> = Result<T, Diagnostic>;

pub(super) fn read(source: &Source) -> Read<Scenario> {
    let file: File = serde_json::from_str(source.text()).map_err(|error| malformed(source, &error))?;
    let (mut scenario, metadata, json) =
        (Scenario::empty(source, true), file.metadata.unwrap_or_default(), Json(source));
    if let Some(version) = metadata.format_version.filter(|version| *version > LATEST_VERSION) {
        let message = format!("this trace is in ProB's format {version}, and maquette reads up to {LATEST_VERSION}");
        return Err(Diagnostic::error(&scenario.place, message));
    }
    scenario.machine = metadata.model_name.map(|name| json.string(name)).transpose()?;
    for transition in file.transition_list {
        let line = json.line(transition)?;
        if line.call.event != "$setup_constants" || !scenario.steps.is_empty() {
            scenario.steps.push(line);
            continue;
        }
        scenario.constants.extend(line.values);
    }
    Ok(scenario)
}

fn malformed(source: &Source, error: &serde_json::Error) -> Diagnostic {
    let before: usize = source.text().split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let (at, message) = (before + error.column().saturating_sub(1), error.to_string());
    let fault = message.rsplit_once(" at line ").map_or(&*message, |(fault, _)| fault);
    Diagnostic::error(&source.place(at..at + 1), format!("this is not a trace of ProB: {fault}"))
}

struct Json<'a>(&'a Source);

impl Json<'_> {
    fn string(&self, raw: Text) -> Read<(String, Place)> {
        let start = raw.get().as_ptr().addr() - self.0.text().as_ptr().addr();
        let end = start + raw.get().len();
        match serde_json::from_str(raw.get()) {
            Ok(text) => Ok((text, self.0.place(start + 1..end - 1))),
            Err(_) => Err(Diagnostic::error(&self.0.place(start..end), "expected a string")),
        }
    }

    fn formula(&self, raw: Text) -> Read<Written> {
        self.string(raw).map(|(text, place)| Written { text: translated(&text), place })
    }

    fn bindings(&self, values: Option<BTreeMap<String, Text>>) -> Read<Vec<Binding>> {
        let binding = |(name, raw)| self.formula(raw).map(|value| Binding { name, place: value.place.clone(), value });
        values.into_iter().flatten().map(binding).collect()
    }

    fn line(&self, transition: Transition) -> Read<Line> {
        let (name, place) = self.string(transition.name)?;
        let event = if name == "$initialise_machine" { INITIALISATION.into() } else { name };
        let (mut values, mut checks) = (self.bindings(transition.dest_state)?, Vec::new());
        for kept in transition.dest_state_not_changed.into_iter().flatten().filter(|_| event != INITIALISATION) {
            let (name, place) = self.string(kept)?;
            values.push(Binding { value: Written { text: name.clone(), place: place.clone() }, name, place });
        }
        for predicate in transition.preds.into_iter().flatten() {
            checks.push(Check::Holds(self.formula(predicate)?));
        }
        for Postcondition { kind, operation, predicate } in transition.postconditions.into_iter().flatten() {
            let condition = predicate.map(|it| self.formula(it)).transpose()?.filter(|it| !it.text.trim().is_empty());
            let Some(operation) = operation.filter(|_| kind != Kind::Predicate) else {
                checks.extend(condition.map(Check::Holds));
                continue;
            };
            let (event, place) = self.string(operation)?;
            let call = Call { event, place, parameters: Vec::new() };
            checks.push(Check::Event { call, condition, is_enabled: kind == Kind::Enabledness });
        }
        let call = Call { event, place, parameters: self.bindings(transition.params)? };
        Ok(Line { call, values, is_exact: false, checks })
    }
}
