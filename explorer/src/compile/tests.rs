//! Compiled formulas against the evaluator, on random terms.

use maquette_evaluator::{Model, Value};
use maquette_kernel::{Name, Term};
use maquette_pog::model::Identifier;
use maquette_sampler::{CARRIERS, OPERATORS, Sampler};
use maquette_syntax::{Notation, print_term};

use super::terms::exists;
use super::{Compiler, Flow, Mode};

const STEPS: u64 = 100_000;

fn sampler(seed: u64) -> Sampler {
    let mut sampler = Sampler::new(seed);
    sampler.proof_terms = false;
    sampler
}

/// The solutions for the unknowns, and whether they are all. Every other variable is in a slot, with its value.
fn solutions(predicate: &Term, unknowns: &[Identifier], model: &Model) -> (Vec<Vec<Value>>, bool) {
    let mut compiler = Compiler::new(CARRIERS.map(Name::new).map(|set| (set, model.size(set).unwrap())));
    let plan = compiler.solver(unknowns, std::slice::from_ref(predicate), Mode::Choose);
    let mut slot = |it: &Identifier| (compiler.slot(*it), compiler.shape(it.ty), model.value(&it.term()).unwrap());
    let (given, sought) = (
        Vec::from_iter(Identifier::free_in(predicate).iter().map(&mut slot)),
        Vec::from_iter(unknowns.iter().map(slot)),
    );
    let (mut frame, mut found) = (compiler.frame, Vec::new());
    for (slot, shape, value) in given {
        frame.slots[slot] = frame.heap.word(&shape, &value).unwrap();
    }
    (frame.steps, frame.is_cut) = (STEPS, false);
    let ended = plan.run(&mut frame, &mut |frame| {
        found.push(sought.iter().map(|(slot, shape, _)| frame.heap.value(shape, frame.slots[*slot])).collect());
        Ok(if found.len() < 200 { Flow::Go } else { Flow::Stop })
    });
    (found, ended == Ok(Flow::Go) && !frame.is_cut)
}

fn is_defined(predicate: &Term, model: &Model) -> bool {
    model.truth(&maquette_pog::well_definedness(predicate)) == Ok(true)
}

#[test]
fn a_compiled_predicate_has_the_truth_that_the_evaluator_gives_it() {
    let mut compared = 0;
    for seed in 0..12_000 {
        let mut sampler = sampler(seed);
        let predicate =
            match sampler.set_built_by(OPERATORS[seed as usize % OPERATORS.len()], 1).filter(|_| seed % 3 == 0) {
                Some(set) => {
                    maquette_kernel::build::member(&sampler.expression(set.ty().unwrap().element().unwrap(), 1), &set)
                }
                None => sampler.predicate(2 + seed as usize % 3),
            };
        let model = sampler.model([&predicate]);
        let (Ok(truth), true) = (model.truth(&predicate), is_defined(&predicate, &model)) else { continue };
        if let (found, true) = solutions(&predicate, &[], &model) {
            assert_eq!(
                !found.is_empty(),
                truth,
                "seed {seed}: {}\n{model:?}",
                print_term(&predicate, Notation::Unicode)
            );
            compared += 1;
        }
    }
    assert!(compared > 6000, "only {compared} were compared");
}

#[test]
fn a_plan_lists_solutions_and_misses_none_unless_it_says_so() {
    let (mut sound, mut complete) = (0, 0);
    for seed in 0..6000 {
        let mut sampler = sampler(seed);
        let predicate = maquette_kernel::build::and([sampler.predicate(1), sampler.predicate(2)]);
        let unknowns = Vec::from_iter(Identifier::free_in(&predicate).into_iter().take(1 + seed as usize % 2));
        let model = sampler.model([&predicate]);
        let (found, are_all) = solutions(&predicate, &unknowns, &model);
        let shown = || {
            format!(
                "seed {seed}: {}\n{unknowns:?}\n{model:?}",
                print_term(&exists(&unknowns, [predicate.clone()]), Notation::Unicode)
            )
        };
        for solution in found.iter().take(5) {
            let mut model = model.clone();
            unknowns.iter().zip(solution).for_each(|(it, value)| model.assign(it.name, it.ty, value.clone()).unwrap());
            if is_defined(&predicate, &model) {
                assert_ne!(model.truth(&predicate), Ok(false), "{}\n{solution:?}", shown());
                sound += 1;
            }
        }
        if are_all && model.truth(&predicate) == Ok(true) && is_defined(&predicate, &model) {
            let own = Vec::from_iter(unknowns.iter().map(|it| model.value(&it.term()).unwrap()));
            assert!(found.contains(&own), "{}\n{found:?}", shown());
            complete += 1;
        }
    }
    assert!(sound > 1000 && complete > 200, "only {sound} and {complete} were compared");
}
