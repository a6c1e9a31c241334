//! The cause of a failure in words, and what the user does next.

use maquette_pog::{Kind, Obligation};

use super::{Attempt, Front, Surroundings, counted};
use crate::{Cause, Counterexample, Trace};

/// A few words, for where a failure has only one line.
pub fn headline(cause: Cause) -> &'static str {
    match cause {
        Cause::WrongModel => "the model is wrong",
        Cause::WeakInvariant { .. } => "an invariant seems too weak",
        Cause::WrongModelOrWeakInvariant => "either the machine is wrong or an invariant is missing",
        Cause::BrokenArgument => "the argument for the property is broken",
        Cause::WeakProver => "the prover is too weak, or the goal is false",
    }
}

/// What is known, and then what to do. It is empty if there is no cause.
pub fn sentences(run: Surroundings, (task, outcome): Attempt) -> Vec<String> {
    let mut all = of_cause(run, (task, outcome));
    if !all.is_empty() && lacks_argument(run, &task.obligation) {
        let mend = "The property has no argument, so its target must hold at once. Name a fair event that makes \
            progress after `by`, with a `variant` if it takes several steps, or other properties after `using`.";
        all.push(mend.into());
    }
    all
}

fn lacks_argument(run: Surroundings, obligation: &Obligation) -> bool {
    let components = run.project.iter().flat_map(|project| project.components());
    let mut machines = components.filter(|it| it.name() == &*obligation.component).filter_map(|it| it.as_machine());
    obligation.kind == Kind::Start
        && obligation.temporal_proof().is_some_and(|label| machines.any(|machine| machine.lacks_argument(label)))
}

fn of_cause(run: Surroundings, (task, outcome): Attempt) -> Vec<String> {
    let obligation = &task.obligation;
    let Some(cause) = outcome.cause(obligation) else { return Vec::new() };
    let caveat = outcome.counterexample().and_then(Counterexample::caveat).map(String::from);
    let (finding, next) = match (cause, &outcome.trace) {
        (_, Some(trace)) if trace.cycle.is_some() => (
            Some("The model is wrong: this run is fair, and breaks the property.".into()),
            "Mend an event of the run, assume more fairness, or weaken the property.".into(),
        ),
        (_, Some(trace)) => (
            Some("The model is wrong: this run from the initialisation makes the goal false.".into()),
            mend(obligation, trace),
        ),
        (Cause::WrongModel, _) => (
            Some("The model is wrong: the counterexample assumes no state, so no invariant can rule it out.".into()),
            "Mend the formula, or add the axiom that it needs.".into(),
        ),
        (Cause::WeakInvariant { states_searched }, _) => (
            Some(format!(
                "An invariant seems too weak: no trace was found in the {} explored, though one may exist.",
                counted(states_searched, "state")
            )),
            format!("{}, and `maquette explore` searches further.", suggestion(obligation, run.front)),
        ),
        (Cause::WrongModelOrWeakInvariant, _) => (
            caveat,
            format!("{}, and `maquette explore` for a run that reaches it.", suggestion(obligation, run.front)),
        ),
        (Cause::BrokenArgument, _) => (caveat, "`maquette explore` looks for a run that breaks the property.".into()),
        _ => return caveat.into_iter().chain(of_open(run, (task, outcome))).collect(),
    };
    finding.into_iter().chain([next]).collect()
}

fn suggestion(obligation: &Obligation, front: Front) -> String {
    let way = match front {
        Front::Shell => format!("`maquette suggest PROJECT {}`", obligation.component),
        Front::Editor => "A quick fix".into(),
    };
    format!("{way} looks for invariants that rule out this state")
}

fn mend(obligation: &Obligation, trace: &Trace) -> String {
    match final_event(obligation, trace) {
        _ if obligation.kind == Kind::Deadlock => "Mend a guard, or an event that leads to this state.".into(),
        Some(event) if trace.steps.len() == 1 => format!("Mend `{event}`, or the formula that it breaks."),
        Some(event) => format!("Mend `{event}` or an event before it, or else the formula that it breaks."),
        None => "Mend an event of the run, or the formula that it breaks.".into(),
    }
}

fn of_open(run: Surroundings, (task, outcome): Attempt) -> [String; 2] {
    let script = if run.front == Front::Shell { "a script in `maquette repl`" } else { "a script" };
    let (finding, next) = match traced_sibling(run, &task.obligation) {
        Some(sibling) => (
            format!("The goal may well be false, since {} has a trace.", sibling.name),
            "Mend that fault first, and then prove again.".into(),
        ),
        None if outcome.candidate.is_some() => (
            "The goal is likely false, though the counterexample is not confirmed.".into(),
            format!("If these values satisfy what is unchecked, mend the model. If not, write {script}."),
        ),
        None => (
            "The prover is too weak, or the goal is false: neither a proof nor a counterexample was found.".into(),
            match run.front {
                _ if !outcome.ran_out_of_steps() => format!("Write {script}."),
                Front::Shell => format!("Write {script}, or try a higher --effort."),
                Front::Editor => format!("Write {script}, or set a higher `effort`."),
            },
        ),
    };
    [finding, next]
}

/// An obligation of the same event that has a trace.
fn traced_sibling<'a>(run: Surroundings<'a>, obligation: &Obligation) -> Option<&'a Obligation> {
    run.tasks.iter().zip(run.outcomes).find_map(|(task, outcome)| {
        let event = final_event(&task.obligation, outcome.trace.as_ref()?)?;
        (task.obligation.component == obligation.component && is_of(obligation, event)).then_some(&task.obligation)
    })
}

/// The last event of the trace, if the obligation is that event's, and not one about the state after it.
pub(super) fn final_event<'a>(obligation: &Obligation, trace: &'a Trace) -> Option<&'a str> {
    trace.steps.last().map(|step| step.event.as_str()).filter(|event| is_of(obligation, event))
}

fn is_of(obligation: &Obligation, event: &str) -> bool {
    let rest = obligation.name.strip_prefix(event).and_then(|rest| rest.strip_prefix('/'));
    // An invariant may have an event's name as its label.
    obligation.temporal_proof().is_none() && rest.is_some_and(|rest| !matches!(rest, "WD" | "THM"))
}
