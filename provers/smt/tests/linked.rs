//! The linked z3. It has no test harness, since the program must be able to serve as its own worker.

mod cases;

use std::path::Path;
use std::time::Duration;

use maquette_kernel::{Sequent, build};
use maquette_smt::{Answer, Query, Solver, SolverError, serve_if_asked};

fn main() {
    serve_if_asked();
    let find = |seconds| Solver::find(None, Path::new(""), Duration::from_secs(seconds)).unwrap();
    let solver = find(60);
    assert!(format!("{solver:?}").contains("Linked"));
    cases::cores_leave_out_what_is_not_needed(&solver);
    cases::instances_are_read_in_the_order_of_declaration(&solver);
    cases::models_are_counterexamples(&solver);
    let ask = |solver: &Solver, claim: &str| solver.ask(&Query::new(&cases::claim(claim)).unwrap());
    for claim in cases::TRUE {
        assert_eq!(ask(&solver, claim).unwrap(), Answer::Unsatisfiable(Vec::new()), "{claim}");
    }
    for claim in cases::NOT_TRUE {
        assert!(matches!(ask(&find(1), claim), Ok(Answer::Inconclusive(_)) | Err(SolverError::OutOfTime)), "{claim}");
    }

    // Twenty pigeons in nineteen holes: the limit of work must end this, and not the clock.
    let pigeons: Vec<_> = (0..20).map(|index| format!("p{index}")).collect();
    let housed: Vec<_> = pigeons.iter().map(|pigeon| format!("{pigeon} ∈ 1‥19")).collect();
    let shared: Vec<_> = (0..20).flat_map(|j| (0..j).map(move |i| format!("p{i} = p{j}"))).collect();
    let claim = format!("∀{}·{} ⇒ {}", pigeons.join(", "), housed.join(" ∧ "), shared.join(" ∨ "));
    assert!(matches!(ask(&solver, &claim), Ok(Answer::Inconclusive(_))));

    let long = Sequent { hypotheses: vec![build::top(); 100_000], goal: build::bottom() };
    assert!(matches!(find(0).ask(&Query::new(&long).unwrap()), Err(SolverError::OutOfTime)));
}
