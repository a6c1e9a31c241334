//! The z3 library, linked in.
//!
//! In our own process, a crash in it would end the run, and nothing could stop a loop that ignores its interrupt. So
//! the program runs itself again as a worker, which reads a query and prints what the `z3` program would.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, io, process, thread};

use z3::ast::{Ast, Bool};
use z3::{FuncDecl, Model, SatResult, Solver, Sort};

use crate::solver::{Evidence, Z3_MEGABYTES, Z3_RESOURCES};

const FLAG: &str = "--z3-worker";

static CAN_SERVE: AtomicBool = AtomicBool::new(false);

/// Call it first in `main`: a program that does not has no linked z3. In a worker it does not return.
pub fn serve_if_asked() {
    if env::args_os().nth(1).is_none_or(|first| first != FLAG) {
        return CAN_SERVE.store(true, Ordering::Relaxed);
    }
    let Some(answer) = serve() else {
        println!("(error \"the linked z3 cannot answer the query\")");
        process::exit(1)
    };
    println!("{answer}");
    process::exit(0)
}

pub(crate) fn worker() -> Option<PathBuf> {
    env::current_exe().ok().filter(|_| CAN_SERVE.load(Ordering::Relaxed))
}

pub(crate) fn arguments(seconds: u64, hypotheses: usize, evidence: Evidence) -> String {
    format!("{FLAG} {seconds} {hypotheses} {}", evidence == Evidence::Instances)
}

fn serve() -> Option<String> {
    let argument = |index| env::args_os().nth(index)?.into_string().ok();
    let (seconds, hypotheses) = (argument(2)?.parse().ok()?, argument(3)?.parse().ok()?);
    let wants_proof: bool = argument(4)?.parse().ok()?;
    thread::spawn(move || {
        thread::sleep(Duration::from_secs(seconds));
        process::exit(1)
    });
    z3::set_global_param("memory_max_size", &Z3_MEGABYTES.to_string());
    z3::set_global_param("rlimit", &Z3_RESOURCES.to_string());
    z3::set_global_param("proof", &wants_proof.to_string());
    let solver = load(&io::read_to_string(io::stdin()).ok()?, hypotheses)?;
    let model = || solver.get_model().map(|model| definitions(&model)).unwrap_or_default();
    Some(match solver.check() {
        SatResult::Unsat if wants_proof => format!("unsat\n{}", proof(&solver)?),
        SatResult::Unsat => format!("unsat\n({})", spaced(solver.get_unsat_core())),
        SatResult::Sat => format!("sat\n{}", model()),
        SatResult::Unknown => format!("unknown\n{}", model()),
    })
}

/// The library's parser drops the names of assertions, and reports an error only by asserting nothing.
fn load(query: &str, hypotheses: usize) -> Option<Solver> {
    let (parsed, solver) = (Solver::new(), Solver::new());
    let commands: Vec<_> = query.lines().filter(|line| !line.starts_with("(set-option")).collect();
    parsed.from_string(commands.join("\n"));
    let assertions = parsed.get_assertions();
    let (goal, rest) = assertions.split_last()?;
    let (facts, named) = rest.split_at(rest.len().checked_sub(hypotheses)?);
    facts.iter().for_each(|fact| solver.assert(fact));
    for (index, hypothesis) in named.iter().enumerate() {
        solver.assert_and_track(hypothesis.clone(), &Bool::new_const(format!("h{index}")));
    }
    solver.assert(goal);
    Some(solver)
}

/// Only the printer of whole scripts shows the values of `quant-inst`, so the proof is put into an assertion.
fn proof(solver: &Solver) -> Option<String> {
    let (proof, script) = (solver.get_proof()?, Solver::new());
    script.assert(FuncDecl::new("proof", &[&proof.get_sort()], &Sort::bool()).apply(&[&proof]).as_bool()?);
    Some(script.to_smt2())
}

/// The library prints a model in a form of its own. Sorts are left out, since the reader has no use for them.
fn definitions(model: &Model) -> String {
    let define = |symbol: FuncDecl| {
        let body = match symbol.arity() {
            0 => model.eval(&symbol.apply(&[]), false)?.to_string(),
            _ => {
                let table = model.get_func_interp(&symbol)?;
                let rows = spaced(table.get_entries().iter().map(|row| {
                    let tests = row.get_args().into_iter().enumerate().map(|(i, x)| format!("(= (:var {i}) {x})"));
                    format!("(ite (and {}) {}", spaced(tests), row.get_value())
                }));
                format!("{rows} {}{}", table.get_else(), ")".repeat(table.get_entries().len()))
            }
        };
        let parameters = spaced((0..symbol.arity()).map(|index| format!("(x!{index} _)")));
        Some(format!("(define-fun {} ({parameters}) _ {body})", symbol.name()))
    };
    spaced(model.iter().filter_map(define))
}

fn spaced(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}
