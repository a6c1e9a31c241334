//! Looks for traces to the obligations that a run has not discharged.

use std::panic::{AssertUnwindSafe, catch_unwind};

use maquette_explorer::{Failure, pursue};
use maquette_pog::CheckedComponent;
use maquette_refuter::Counterexample;
use rayon::prelude::*;

use crate::project::{Project, Task};
use crate::run::Outcome;

impl Project {
    /// Fills in the traces of the outcomes that [`Project::prove`] gave for these tasks.
    pub fn trace_failures(&self, tasks: &[Task], outcomes: &mut [Outcome]) {
        let of_component = |(index, component): (usize, &CheckedComponent)| {
            let has_failed = |outcome: &Outcome| !outcome.verdict.is_discharged() && outcome.interruption.is_none();
            let failed = Vec::from_iter(
                (0..tasks.len()).filter(|&it| tasks[it].position.0 == index && has_failed(&outcomes[it])),
            );
            let machine = component.as_machine().filter(|_| !failed.is_empty() && !self.effort.is_stopped())?;
            self.require_executable(machine).ok()?;
            let failure = |&it: &usize| {
                let counterexample =
                    outcomes[it].counterexample().filter(|it| it.is_confirmed()).map(Counterexample::model);
                Failure::new(&tasks[it].obligation, counterexample)
            };
            let failures = Vec::from_iter(failed.iter().map(failure));
            // A fault here costs only the traces.
            let search = || pursue(machine, &failures, self.effort.factor(), &|| self.effort.is_stopped());
            Some((failed, catch_unwind(AssertUnwindSafe(search)).ok()?))
        };
        let all = || self.components().par_iter().enumerate().with_max_len(1).filter_map(of_component).collect();
        let pursuits: Vec<_> = self.workers.install(all);
        for (failed, pursuit) in pursuits {
            for (position, trace) in failed.into_iter().zip(pursuit.traces) {
                let states_searched = (trace.is_none() && !self.effort.is_stopped()).then_some(pursuit.states);
                (outcomes[position].states_searched, outcomes[position].trace) = (states_searched, trace);
            }
        }
    }
}
