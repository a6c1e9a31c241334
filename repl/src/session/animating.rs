//! From a failing obligation to the animator.

use maquette_explorer::{Animator, Failure, Scenario, pursue};
use maquette_refuter::{Counterexample, refute};

use super::{Done, Session, mistake};
use crate::{animation, interrupt, screen};

impl Session {
    /// At the end of a run that makes the obligation's goal false.
    pub(super) fn animator(&self) -> Done<Animator> {
        let (project, obligation) = (&self.workspace.project, &self.workspace.items[self.index()?].task.obligation);
        let machine = project.machine(&obligation.component);
        let machine = machine.map_err(|_| mistake("only a machine has runs").with_mend("try `disprove`"))?;
        screen::progress("looking for a trace");
        let counterexample = refute(obligation).filter(Counterexample::is_confirmed);
        let failure = Failure::new(obligation, counterexample.as_ref().map(Counterexample::model));
        let mut pursuit = pursue(machine, &[failure], project.effort().factor(), &interrupt::is_raised);
        screen::progress("");
        let trace = pursuit.traces.pop().flatten().ok_or_else(|| {
            let error =
                mistake(format!("no trace to this failure was found in {}", screen::counted(pursuit.states, "state")));
            error.with_mend("`maquette explore` searches further, and `maquette animate` starts with no trace")
        })?;
        screen::say("This run makes the goal false. `quit` leads back to the proof.");
        animation::resumed(Scenario::read("the trace", trace.to_text().as_bytes())?.replay(machine)?)
    }
}
