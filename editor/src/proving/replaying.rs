//! Replays a saved trace that is open.

use std::path::Path;

use maquette_explorer::Scenario;
use maquette_project::Project;
use maquette_project::explaining::{counted, trace};
use maquette_syntax::{Diagnostic, Notation, Severity};

use crate::snapshot::name_of;

pub struct Replayed {
    /// As `maquette replay` says it.
    pub result: String,
    /// The run as far as it got, and what was not checked.
    pub lines: Vec<String>,
    pub fault: Option<Diagnostic>,
}

impl Replayed {
    pub(super) fn of(path: &Path, bytes: &[u8], project: Option<&Project>) -> Self {
        let refused = |error| Self { result: "not replayed".into(), lines: Vec::new(), fault: Some(error) };
        Self::attempt(path, bytes, project).unwrap_or_else(refused)
    }

    fn attempt(path: &Path, bytes: &[u8], project: Option<&Project>) -> Result<Self, Diagnostic> {
        let scenario = Scenario::read(&name_of(path), bytes)?;
        let Some(project) = project else {
            let place = maquette_syntax::Place::of_file(&name_of(path));
            return Err(Diagnostic::warning(
                &place,
                "this is not replayed, since no sound project is in its folder or above",
            ));
        };
        let replay = scenario.replay(project.machine_of(&scenario, path)?)?;
        let (run, unchecked) = replay.animator.map(|it| (it.trace(), it.unchecked())).unzip();
        let steps = run.as_ref().map_or(0, |run| run.steps.len());
        let mut lines = run.map(|run| trace::lines(&run, Notation::Unicode)).unwrap_or_default();
        lines.extend(unchecked.into_iter().flatten().map(|claim| format!("Not checked: {claim}")));
        let Some(halt) = replay.halt else {
            return Ok(Self { result: format!("replayed: {}", counted(steps, "step")), lines, fault: None });
        };
        let (word, severity) =
            if halt.obstacle.is_certain { ("broken", Severity::Error) } else { ("undecided", Severity::Warning) };
        let result = format!("{word}: {}", halt.obstacle.reason);
        let fault = Diagnostic::new(severity, &halt.place, &*result);
        let fault = halt
            .obstacle
            .clause
            .iter()
            .fold(fault, |fault, clause| fault.with_related(&clause.place, "this is the clause"));
        Ok(Self { result, lines, fault: Some(fault) })
    }
}
