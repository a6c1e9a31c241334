//! Temporal properties, as claims on states for the search for fair cycles.

use maquette_kernel::Term;
use maquette_kernel::build::{not, top};
use maquette_pog::model::Statement;
use maquette_syntax::Claim as Temporal;

use crate::fault::Fault;
use crate::run::named;
use crate::search::{Duty, Graph, Program, Search, fair_cycle};
use crate::semantics::{Claim, Semantics, renamed_apart};
use crate::trace::Trace;

/// A property that only an endless behaviour can break.
pub(crate) struct Liveness<'a> {
    pub statement: &'a Statement,
    /// The positions of the claims that say where it waits, and where it begins to.
    claims: [usize; 2],
}

impl<'a> Liveness<'a> {
    /// Those that are wanted, with their claims added.
    pub fn of(
        semantics: &'a Semantics,
        is_wanted: impl Fn(&Statement) -> bool,
        claims: &mut Vec<(Claim, Duty)>,
    ) -> Vec<Self> {
        let of_statement = |statement: &'a Statement| {
            let (start, target) = match &statement.claim {
                Temporal::LeadsTo(start, target) => (start.clone(), target),
                Temporal::Eventually(target)
                | Temporal::AlwaysEventually(target)
                | Temporal::EventuallyAlways(target) => (top(), target),
                _ => return None,
            };
            let mut add = |start: Term| {
                let (unknowns, breach) = renamed_apart(statement, [start, not(target)]);
                let clause = semantics.clause_of_property(statement, target).into();
                claims.push((Claim { clause, is_of_definedness: false, event: None, unknowns, breach }, Duty::Ask));
                claims.len() - 1
            };
            Some(Self { statement, claims: [add(top()), add(start)] })
        };
        semantics
            .checked
            .statements()
            .into_iter()
            .map(|(it, _)| it)
            .filter(|it| is_wanted(it))
            .filter_map(of_statement)
            .collect()
    }

    pub fn fault(&self, program: &Program, search: &Search, graph: &Graph) -> Option<Fault> {
        let lasso = fair_cycle(search, graph, &self.statement.claim, self.claims)?;
        let (waits, run) = (&program.claims[self.claims[0]].0, &lasso.run);
        let waiting = if matches!(self.statement.claim, Temporal::EventuallyAlways(_)) { 1 } else { usize::MAX };
        let mut states = run.moves[lasso.cycle - 1..].iter().take(waiting).flat_map(|step| &step.state);
        let is_confirmed =
            run.replays() && states.all(|state| run.confirms(&[&state[..], &lasso.parameters].concat(), &waits.breach));
        is_confirmed.then(|| Fault {
            clause: (*waits.clause).clone(),
            is_undefined: false,
            parameters: named(&lasso.parameters, &run.spelling()),
            trace: Trace { cycle: Some(lasso.cycle), ..run.trace() },
        })
    }
}
