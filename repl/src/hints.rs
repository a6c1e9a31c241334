//! Shows the tactics that apply to a goal.

use maquette_pog::Obligation;
use maquette_project::Project;
use maquette_provers::script::Goal;

use crate::screen;

pub(crate) fn show(goal: &Goal, obligation: &Obligation, project: &Project) {
    let hints = goal.hints(obligation, project.scripts().tactics(), project.effort());
    hints.iter().for_each(|hint| screen::brief(&format!("  {}", hint.step), &format!("   {}", hint.effect)));
    if !matches!(&hints[..], [only] if only.closes_the_goal) {
        screen::aside(
            "`have`, `cases` and `contradiction` apply to any goal. `split then try auto` finds the hard part.",
        );
    }
}
