//! Puts what stays open to an SMT solver.

use std::path::Path;
use std::time::Duration;

use maquette_pog::Obligation;
use maquette_provers::script::{Consultant, ProofState, Script, word};
use maquette_refuter::confirm;
use maquette_smt::{MissingSolver, Solver};
use maquette_syntax::{Diagnostic, Place, Severity, Source};

use crate::files::Contents;
use crate::project::Project;
use crate::run::{Means, Outcome, Verdict};
use crate::scripts::names;
use crate::settings::{Options, Settings, Smt};

const PATIENCE: Duration = Duration::from_secs(10);

/// Why the solver that a run asks for cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NoSolver {
    #[error(transparent)]
    Missing(#[from] MissingSolver),
    #[error("the settings name the program `{0}` as the solver; it is run only if `--smt` is on the command line")]
    Unconfirmed(String),
}

pub(crate) fn consultant(
    project: &Path,
    options: &Options,
    settings: &Settings,
) -> Result<Option<Consultant>, NoSolver> {
    let engage = match options.smt.or(settings.options.smt).unwrap_or(Smt::Off) {
        Smt::Off => return Ok(None),
        Smt::Hints => Consultant::for_hints,
        Smt::Trust => Consultant::trusting,
    };
    let name = settings.solver.as_deref();
    // Proving someone else's project must not run a program of their choice unasked.
    if let Some(name) = name.filter(|name| options.smt.is_none() && !Solver::KNOWN.contains(name)) {
        return Err(NoSolver::Unconfirmed(name.into()));
    }
    let folder = if project.is_dir() { project } else { project.parent().unwrap_or(project) };
    Ok(Some(engage(Solver::find(name, folder, settings.solver_patience.unwrap_or(PATIENCE))?)))
}

/// Only a note, since the settings may well name a solver for the runs that have `--smt`.
pub(crate) fn idle_solver(contents: &Contents, options: &Options, settings: &Settings) -> Option<Diagnostic> {
    let is_off = options.smt.is_none() && settings.options.smt.is_none_or(|smt| smt == Smt::Off);
    let key = settings.solver.as_ref().map(|_| "solver").or(settings.solver_patience.map(|_| "solver-seconds"));
    let message = format!("`{}` has no effect, since `smt` is off", key.filter(|_| is_off)?);
    let note = Diagnostic::new(Severity::Note, &Place::of_file(&contents.settings.as_ref()?.name), message);
    Some(note.with_mend("use `--smt hints`, or the setting `smt`"))
}

impl Project {
    /// A note, if the settings describe a solver and nothing asks for one.
    pub fn idle_solver(&self) -> Option<Diagnostic> {
        self.idle_solver.clone()
    }

    /// Fails if a solver is asked for and cannot be used. [`Project::prove`] would then do without.
    pub fn require_solver(&self) -> Result<(), NoSolver> {
        self.solver_fault.clone().map_or(Ok(()), Err)
    }

    /// Improves on an open outcome by the `smt` tactic, if a solver is in use.
    pub(crate) fn consult_solver(&self, obligation: &Obligation, mut outcome: Outcome) -> Outcome {
        let tactics = self.scripts().tactics();
        let (Some(_), Verdict::Open { reason }, Ok(script)) =
            (tactics.consultant(), &mut outcome.verdict, Script::parse(&Source::new("", "smt")))
        else {
            return outcome;
        };
        let mut state = ProofState::new(obligation);
        let steps = match state.record(&script, tactics, self.effort) {
            Ok(steps) => steps,
            Err(error) => {
                *reason += &format!("; {}", error.diagnostic.message);
                let found = error.guess.and_then(|guess| confirm(obligation, &guess.sizes, &guess.values));
                return if found.is_some() { outcome.with_counterexample(found) } else { outcome };
            }
        };
        let Some(Ok(theorem)) = state.theorem() else { return outcome };
        let verdict = self.judge(&theorem, obligation);
        // The failure of a proof for a pattern counts only if nothing else succeeds.
        let is_named = self.scripts().proofs_for(obligation).into_iter().any(|proof| names(proof, obligation));
        Outcome {
            broken_script: outcome.broken_script.filter(|_| is_named),
            found_script: (verdict == Verdict::Proved)
                .then(|| format!("proof {}\n  {steps}\nend\n", word(&obligation.name))),
            ..Outcome::of(verdict, theorem, Means::Auto)
        }
    }
}
