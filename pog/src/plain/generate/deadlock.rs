//! `DEAD`: some event is enabled. A refinement need only show it for states in which an abstract event is.

use maquette_kernel::Term;
use maquette_kernel::build::{self, top};

use super::batch::Batch;
use crate::obligation::{Condition, Hypothesis, Kind, Obligation, Origin};
use crate::plain::model::{Event, Machine};
use crate::wd::{is_top, well_definedness};

/// Only the events that `counts` picks keep a machine going, in it and in its abstraction.
pub(crate) fn deadlock(
    machine: &Machine,
    abstraction: Option<&Machine>,
    counts: impl Fn(&Event) -> bool,
    stops_when: Option<&Term>,
) -> Obligation {
    // No other obligation shows the condition to be well defined, so it counts only where it is.
    let stopped = stops_when.map(|condition| {
        build::and([well_definedness(condition), condition.clone()].into_iter().filter(|part| !is_top(part)))
    });
    let enabling_conditions = |machine: &Machine| {
        let events = machine.events.iter().filter(|event| !event.is_initialisation() && counts(event));
        Vec::from_iter(events.map(|event| event.enabled(&[])))
    };
    let enabling = enabling_conditions(machine);
    let goal = any(enabling.iter().cloned().chain(stopped).collect());
    let own = abstraction.into_iter().filter_map(|abstraction| {
        let enabled = any(enabling_conditions(abstraction));
        (!is_top(&enabled)).then(|| Hypothesis::new(enabled, &"enabled".into(), &abstraction.name, Origin::Other))
    });
    let mut obligations = Vec::new();
    let mut batch = Batch::new(&machine.name, &machine.scope, machine.hypotheses(), &mut obligations);
    let obligation = batch.add(&[], Kind::Deadlock, &machine.place, own.collect(), goal);
    // Only the guards have `WD` obligations, so only their conditions may be assumed.
    obligation.goal_well_defined = Condition::of(any(enabling)).into();
    obligation.clone()
}

fn any(cases: Vec<Term>) -> Term {
    if cases.iter().any(is_top) { top() } else { build::or(cases) }
}
