//! Looking for a counterexample to the goal.

use maquette_refuter::refute_subgoal;

use super::{Done, Session};
use crate::screen;

const COLUMN: usize = 13;

impl Session {
    pub(super) fn disprove(&self) -> Done {
        let (goal, obligation) = (self.goal()?, &self.workspace.items[self.index()?].task.obligation);
        let Some(found) = refute_subgoal(obligation, &goal.sequent()) else {
            screen::say("No small counterexample was found. The goal may be true or false.");
            return Ok(());
        };
        screen::heading(if found.is_confirmed() { "Counterexample" } else { "Unconfirmed counterexample" });
        found.rows().iter().for_each(|(heading, text)| screen::row(&format!("  {heading}"), COLUMN, text));
        if self.attempt()?.steps().len() == 0 {
            found.caveat().into_iter().for_each(screen::say);
        } else if found.is_confirmed() {
            screen::say(
                "This goal is false. The obligation may still be true, if a step went wrong: `undo` goes back.",
            );
        }
        Ok(())
    }
}
