//! Looking for the invariants that a machine lacks.

use super::{Done, Session, mistake};
use crate::screen;

const COLUMN: usize = 10;
const WRITE: &str = "--write";

impl Session {
    pub(super) fn suggest(&mut self, argument: &str) -> Done {
        let (named, writes) = (argument.replace(WRITE, ""), argument.split_whitespace().any(|word| word == WRITE));
        let project = &self.workspace.project;
        let machine = match named.trim() {
            "" => {
                let component = &*self.workspace.items[self.index()?].task.obligation.component;
                let is_machine =
                    project.components().iter().any(|it| it.name() == component && it.as_machine().is_some());
                is_machine
                    .then_some(component)
                    .ok_or_else(|| mistake("only a machine has invariants").with_mend("name one"))?
            }
            name => name,
        };
        if writes {
            project.file_of(machine)?;
        }
        screen::progress("proving");
        let suggestion = project.suggest(machine, &|progress| screen::progress(&progress.to_string()));
        screen::progress("");
        let suggestion = suggestion?;
        (self.request.report)(&suggestion.diagnostics);
        for invariant in &suggestion.invariants {
            screen::formula(&format!("  @{}", invariant.label), COLUMN, &invariant.predicate);
            screen::row("", COLUMN, &invariant.remark());
        }
        screen::say(&suggestion.summary(machine));
        suggestion.proviso(project.machine(machine)?).into_iter().for_each(screen::say);
        suggestion.remainder().for_each(|(name, state)| screen::say(&format!("Left: {name}: {state}.")));
        suggestion.caveat().into_iter().for_each(screen::say);
        if let Some((obligation, _)) = suggestion.trace() {
            screen::say(&format!("`goto {machine}/{}` and `animate` step through the run.", obligation.name));
        }
        match (suggestion.invariants.is_empty() || suggestion.is_interrupted, writes) {
            (true, _) => {}
            (false, false) => {
                screen::say(&format!("With `{WRITE}`, it changes the machine's file and reads it again."))
            }
            (false, true) => {
                screen::success(&format!(
                    "Added to {}.",
                    project.add_invariants(machine, &suggestion.invariants)?.display()
                ));
                self.reload()?;
            }
        }
        Ok(())
    }
}
