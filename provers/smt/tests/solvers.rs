//! The encoding, judged by real solvers. These need `z3` and `cvc5`: `cargo test -- --ignored` runs them.

mod cases;

use std::path::Path;
use std::time::Duration;

use maquette_kernel::{Sequent, build};
use maquette_sampler::Sampler;
use maquette_smt::{Answer, Query, Solver, SolverError};

fn ask(solver: &str, sequent: &Sequent, seconds: u64) -> Answer {
    let solver = Solver::find(Some(solver), Path::new(""), Duration::from_secs(seconds)).unwrap();
    match solver.ask(&Query::new(sequent).unwrap()) {
        Err(SolverError::OutOfTime) | Ok(Answer::Inconclusive(_)) => Answer::Inconclusive(None),
        answer => answer.unwrap_or_else(|error| panic!("{error} on {sequent:?}")),
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn true_claims_are_unsatisfiable() {
    for (solver, claim) in
        Solver::KNOWN.into_iter().flat_map(|solver| cases::TRUE.iter().map(move |claim| (solver, claim)))
    {
        assert_eq!(ask(solver, &cases::claim(claim), 60), Answer::Unsatisfiable(Vec::new()), "{solver}: {claim}");
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn false_and_unspecified_claims_are_not() {
    for (solver, claim) in
        Solver::KNOWN.into_iter().flat_map(|solver| cases::NOT_TRUE.iter().map(move |claim| (solver, claim)))
    {
        assert_eq!(ask(solver, &cases::claim(claim), 1), Answer::Inconclusive(None), "{solver}: {claim}");
    }
}

#[test]
#[ignore = "needs z3"]
fn what_evaluation_refutes_is_never_unsatisfiable() {
    let (mut sampler, mut asked) = (Sampler::new(1), 0);
    sampler.proof_terms = false;
    while asked < 60 {
        let predicate = sampler.predicate(3);
        let Ok(truth) = sampler.model([&predicate]).truth(&predicate) else { continue };
        let goal = if truth { build::not(&predicate) } else { predicate };
        let sequent = Sequent { hypotheses: Vec::new(), goal };
        assert_eq!(ask("z3", &sequent, 1), Answer::Inconclusive(None), "{sequent:?}");
        asked += 1;
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn cores_instances_and_models_are_read() {
    for name in Solver::KNOWN {
        let solver = Solver::find(Some(name), Path::new(""), Duration::from_secs(60)).unwrap();
        cases::cores_leave_out_what_is_not_needed(&solver);
        cases::instances_are_read_in_the_order_of_declaration(&solver);
        cases::models_are_counterexamples(&solver);
    }
}
