//! No two things are taken for one because they have one name.

use fastrand::Rng;
use maquette_pog::{Kind, Obligation, obligations_of};

use crate::names::{Clashes, Naming};
use crate::pinned::{Machine, Project, SLIP};
use crate::trial::scaled;
use crate::validity;

/// Each slip of each project must be found, under the names that the project drew.
fn no_slip_passes(name: &str, usual_projects: usize, build: fn(&mut Project, usize) -> Machine) {
    let (mut clashes, mut passed, mut slips, projects) = (Clashes::default(), 0, 0, scaled(usual_projects));
    for seed in 0..projects {
        let mut rng = Rng::with_seed(seed as u64);
        let mut project = Project::new(&mut rng);
        build(&mut project, seed);
        let (text, true_text) = (project.text.clone(), project.text.replace(SLIP, ""));
        let naming = Naming::draw(&mut rng, &true_text, &mut clashes);
        let naming = naming.unwrap_or_else(|| panic!("{:?} in\n{true_text}", obligations_of("", &true_text).err()));
        let of_true_text = obligations(&naming.apply(&true_text));
        passed += usize::from(of_true_text.iter().all(|it| holds(it, &true_text)));
        for (place, _) in text.match_indices(SLIP) {
            let false_text = format!("{} + 1{}", &text[..place], &text[place..]).replace(SLIP, "");
            let renamed = naming.apply(&false_text);
            let mut all = obligations(&renamed);
            // The one that fails is most likely among those whose goals have changed.
            all.sort_by_cached_key(|it| of_true_text.iter().any(|old| old.goal == it.goal && old.name == it.name));
            let passes = all.iter().all(|it| holds(it, &renamed));
            assert!(!passes, "all obligations hold, but a claim is false in {name}, seed {seed}:\n{renamed}");
            slips += 1;
        }
    }
    println!("{name}: {clashes}; {passed} pass, and none of {slips} false ones");
    clashes.assert_common();
    assert!(passed * 4 >= projects * 3, "fewer than three quarters of the true projects pass");
}

fn obligations(text: &str) -> Vec<Obligation> {
    let all = obligations_of("case.eventb", text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    all.into_iter().filter(|it| it.kind != Kind::Deadlock).collect()
}

fn holds(obligation: &Obligation, text: &str) -> bool {
    let undecided = |reason| panic!("{} is undecided, as {reason}, in\n{text}", obligation.name);
    validity::holds(obligation).unwrap_or_else(undecided)
}

#[test]
fn namesakes_stay_apart_in_parts() {
    no_slip_passes("namesakes in parts", 48, |project, seed| project.recomposition(usize::from(seed % 4 == 0)));
}

#[test]
fn namesakes_stay_apart_in_included_machines() {
    no_slip_passes("namesakes in inclusions", 24, |project, seed| project.inclusion(1 + usize::from(seed % 8 == 0), 1));
}

#[test]
fn namesakes_stay_apart_in_instances() {
    no_slip_passes("namesakes in instances", 24, |project, seed| project.instance(seed % 3, 1));
}

#[test]
fn namesakes_stay_apart_in_refinements() {
    no_slip_passes("namesakes in refinements", 24, |project, seed| project.refinement(1 + seed % 2, 1));
}
