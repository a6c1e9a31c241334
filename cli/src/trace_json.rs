//! A trace as JSON. It is not made a `serde_json::Value`, whose objects would lose the order of declaration.

use maquette_project::Trace;
use serde::{Serialize, Serializer};

#[derive(Serialize)]
pub struct TraceJson<'a> {
    machine: &'a str,
    sets: Object<'a>,
    constants: Object<'a>,
    steps: Vec<StepJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycle: Option<usize>,
}

#[derive(Serialize)]
struct StepJson<'a> {
    event: &'a str,
    parameters: Object<'a>,
    state: Option<Object<'a>>,
}

pub struct Object<'a>(pub &'a [(String, String)]);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'a> From<&'a Trace> for TraceJson<'a> {
    fn from(trace: &'a Trace) -> Self {
        let steps = trace.steps.iter().map(|step| StepJson {
            event: &step.event,
            parameters: Object(&step.parameters),
            state: step.state.as_deref().map(Object),
        });
        Self {
            machine: &trace.machine,
            sets: Object(&trace.sets),
            constants: Object(&trace.constants),
            steps: steps.collect(),
            cycle: trace.cycle,
        }
    }
}
