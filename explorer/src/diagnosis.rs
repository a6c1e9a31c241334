//! From what a search has found to a fault with its trace. The evaluator must agree with all of it.

use maquette_pog::model::Identifier;

use crate::fault::{Fault, Role};
use crate::instance::Values;
use crate::run::{Move, Run, named};
use crate::search::{Duty, Finding, Found, Program};
use crate::semantics::Purpose;

/// `run` leads to the state in which the finding was made.
pub(crate) fn fault(program: &Program, mut run: Run, Finding { found, values }: Finding) -> Option<Fault> {
    run.instance = run.instance.closed_by(&values)?;
    let (clause, is_undefined, last) = match found {
        Found::Claim(position) => {
            let (claim, duty) = &program.claims[position];
            run.confirms(&[run.state(), values.clone()].concat(), &claim.breach).then_some(())?;
            let last = match (claim.event, duty) {
                (Some(event), Duty::Step) => Some(run.moves(event, &values, 1).found.pop()?),
                (event, _) => event.map(|event| attempt(&run, event, &values)),
            };
            (claim.clause.clone(), claim.is_of_definedness, last)
        }
        Found::Stuck(event) => {
            let clause = run.obstacle(event, &values)?;
            let forced = (clause.role != Role::Action).then(|| run.forced(event, &values, Purpose::Defines)).flatten();
            (clause, false, Some(forced.unwrap_or_else(|| attempt(&run, event, &values))))
        }
    };
    run.moves.extend(last);
    let of_property = Vec::from_iter(values.into_iter().filter(|(it, _)| it.name.as_str().ends_with('#')));
    run.replays().then(|| Fault {
        clause: (*clause).clone(),
        is_undefined,
        parameters: named(&of_property, &run.spelling()),
        trace: run.trace(),
    })
}

/// A move that has no next state, with the parameters that are among the values.
pub(crate) fn attempt(run: &Run, event: usize, values: &Values) -> Move {
    let event_itself = &run.semantics.transitions[event].event;
    let is_parameter = |it: &Identifier| {
        event_itself.parameters.contains(it) || event_itself.refines.iter().any(|above| above.parameters.contains(it))
    };
    Move { event, choices: values.iter().filter(|(it, _)| is_parameter(it)).cloned().collect(), state: None }
}
