//! Explores a machine of a project, with the project's settings.

use std::num::NonZeroU32;

use maquette_explorer::{Exploration, NoInstance, Settings, Stopping, Wishes, explore};
use maquette_pog::model::Machine;
use maquette_pog::{CheckedComponent, CheckedMachine};
use maquette_syntax::{Diagnostic, Place, Source, parse_predicate};

use crate::project::Project;

/// An instance as the user describes it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InstanceChoice {
    pub sizes: Vec<(String, NonZeroU32)>,
    /// Each constant with a formula for its value.
    pub values: Vec<(String, String)>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExploreError {
    #[error("the machine or the instance is not given rightly")]
    Refused(Vec<Diagnostic>),
    #[error(transparent)]
    NoInstance(#[from] NoInstance),
}

impl Project {
    pub fn machine(&self, name: &str) -> Result<&CheckedMachine, Diagnostic> {
        if let Some(skipped) = self.skipped().iter().find(|it| it.may_be_machine(name)) {
            return Err(skipped.refusal());
        }
        let machines = || self.components().iter().filter(|component| component.as_machine().is_some());
        let found = machines().find(|component| component.name() == name).and_then(CheckedComponent::as_machine);
        let machine = found.ok_or_else(|| {
            let names = Vec::from_iter(machines().map(CheckedComponent::name));
            let error = Diagnostic::error(
                &Place::of_file(&self.home.display().to_string()),
                format!("there is no machine `{name}` in this project"),
            );
            let error = if names.is_empty() {
                error
            } else {
                error.with_note(format!("its machines are {}", names.join(", ")))
            };
            error.with_suggestion(name, names)
        })?;
        self.require_executable(machine).map(|()| machine)
    }

    pub(crate) fn require_executable(&self, machine: &CheckedMachine) -> Result<(), Diagnostic> {
        let plain = machine.plain();
        let chain = plain.abstractions();
        let condition = |it: &Machine| match self.deadlocks.stopping.get(&*it.name)? {
            (Stopping::When(condition), _) => Some(condition.clone()),
            _ => None,
        };
        let Some(operator) = machine.generic_operator(&Vec::from_iter(chain.filter_map(condition))) else {
            return Ok(());
        };
        let message =
            format!("`{}` cannot be run, since it uses `{operator}`, which is axiomatic at all types", plain.name);
        Err(Diagnostic::error(&plain.place, message).with_mend("give the operator a definition, or one type"))
    }

    /// The project gives the effort and what counts as a deadlock, and `settings` the rest.
    pub fn explore(
        &self,
        machine: &str,
        choice: &InstanceChoice,
        mut settings: Settings,
        on_progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Vec<Exploration>, ExploreError> {
        let machine = self.machine(machine).map_err(|error| ExploreError::Refused(vec![error]))?;
        let chain = machine.plain().abstractions();
        let mut allowed =
            chain.map(|it| self.deadlocks.stopping.get(&*it.name).cloned().unwrap_or((Stopping::Anywhere, false)));
        if let Some((own @ (Stopping::Never | Stopping::When(_)), is_required)) = allowed.next() {
            // As with `DEAD`, a refinement is not blamed for stopping where its abstraction need not go on.
            let above = allowed
                .map(|(stopping, must_go_on)| if is_required && !must_go_on { Stopping::Anywhere } else { stopping });
            (settings.requires_no_deadlock, settings.stopping) =
                (is_required, [own].into_iter().chain(above).collect());
        }
        (settings.wishes, settings.effort) =
            (choice.wishes(machine).map_err(ExploreError::Refused)?, self.effort.factor());
        Ok(self.workers.install(|| explore(machine, &settings, on_progress))?)
    }
}

impl InstanceChoice {
    pub fn wishes(&self, machine: &CheckedMachine) -> Result<Wishes, Vec<Diagnostic>> {
        let (plain, mut wishes, mut errors) = (machine.plain(), Wishes::default(), Vec::new());
        let unknown = |flag: &str, name: &str, kind: &str, known: &[maquette_kernel::Name]| {
            let error = Diagnostic::error(&Place::of_file(flag), format!("`{}` sees no {kind} `{name}`", plain.name));
            error.with_suggestion(name, known.iter().map(|it| it.as_str()))
        };
        for (set, size) in &self.sizes {
            match plain.scope.carriers.iter().find(|carrier| carrier.as_str() == set) {
                Some(carrier) if wishes.sizes.iter().any(|(given, _)| given == carrier) => {
                    errors.push(Diagnostic::error(&Place::of_file("--size"), format!("`{set}` is given two sizes")));
                }
                Some(&carrier) => wishes.sizes.push((carrier, *size)),
                None => errors.push(unknown("--size", set, "carrier set", &plain.scope.carriers)),
            }
        }
        for (constant, value) in &self.values {
            if plain.scope.constants.iter().all(|known| known.as_str() != constant) {
                errors.push(unknown("--let", constant, "constant", &plain.scope.constants));
                continue;
            }
            let place = Source::new("--let", format!("{constant} = ({value})")).whole();
            match parse_predicate(&place)
                .map_err(|error| vec![error])
                .and_then(|formula| machine.state_predicate(&formula))
            {
                Ok(fact) if fact.free_variables().iter().all(|free| plain.scope.constants.contains(&free.name)) => {
                    wishes.facts.push(fact)
                }
                Ok(_) => errors.push(Diagnostic::error(&place, "the value of a constant cannot depend on a variable")),
                Err(faults) => errors.extend(faults),
            }
        }
        if errors.is_empty() { Ok(wishes) } else { Err(errors) }
    }
}
