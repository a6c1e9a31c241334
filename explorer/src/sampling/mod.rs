//! Reachable states of small instances, against which to test conjectures.
//!
//! States of many instances share a [bench](bench), so that a formula is compiled once for all of them.

mod bench;
mod view;

use maquette_evaluator::{Model, Valuation};
use maquette_kernel::{Term, Type};
use maquette_pog::CheckedMachine;
use maquette_pog::model::Identifier;
use rayon::prelude::*;

use self::bench::{Bench, Setting};
pub use self::view::View;
use crate::instance::{Instance, Values, Wishes};
use crate::search::{Bounds, Program, sample};
use crate::semantics::Semantics;

const SCALES: [u32; 4] = [1, 2, 3, 4];
/// States, and the work to find them, for each of the first instances.
const FIRST: (usize, u64) = (1500, 6_000_000);
/// The same for an instance that is added, and for a state that is supposed.
const LATER: (usize, u64) = (400, 400_000);
const SUPPOSED: (usize, u64) = (100, 100_000);
const STEPS_PER_EVENT: u64 = 20_000;
const BREADTH: u64 = 12;
/// Integers to try where a choice has no end, besides the smallest.
const HINTS: [i64; 2] = [3, 4];

/// A predicate with holes, which [`Samples::truth`] evaluates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Probe(usize);

/// All that it does is the same on every run, and for any number of threads.
pub struct Samples {
    semantics: Semantics,
    benches: Vec<Bench>,
    explored: Vec<Model>,
    probes: Vec<(Term, Vec<Identifier>)>,
    work: u64,
}

impl Samples {
    /// Of a few instances, found on the threads of the current pool. There may be none.
    pub fn of(machine: &CheckedMachine) -> Self {
        let semantics = Semantics::of(machine);
        let at_scale = |scale: u32| {
            let one = Instance::one(&semantics, &Wishes::default(), scale).ok();
            let filled = one.as_ref().and_then(|one| one.filled(&semantics, &Wishes::default()));
            let alike = one.as_ref().and_then(|one| Instance::varied(&semantics, &one.dimensions(&semantics), scale));
            [one, filled, alike, Instance::varied(&semantics, &Wishes::default(), scale)]
        };
        let mut instances = Vec::<Instance>::new();
        for instance in SCALES.into_par_iter().flat_map_iter(at_scale).flatten().collect::<Vec<_>>() {
            if instances.iter().all(|known| known.model != instance.model) {
                instances.push(instance);
            }
        }
        let runs: Vec<_> = instances.par_iter().map(|instance| states(&semantics, instance, None, FIRST)).collect();
        let mut samples = Self { semantics, benches: Vec::new(), explored: Vec::new(), probes: Vec::new(), work: 0 };
        for (instance, (states, _)) in instances.into_iter().zip(runs) {
            samples.keep(&instance, &states, false);
            samples.explored.push(instance.model);
        }
        samples
    }

    /// How many states it has, those that are supposed included.
    pub fn count(&self) -> usize {
        self.benches.iter().map(|bench| bench.states.len()).sum()
    }

    /// Steps of evaluation so far.
    pub fn work(&self) -> u64 {
        self.work + self.benches.iter().map(|bench| bench.work).sum::<u64>()
    }

    /// Adds reachable states for the sets and constants of a model that satisfies the axioms.
    pub fn explore(&mut self, model: &Model) {
        let is_new = |instance: &Instance| !self.explored.contains(&instance.model);
        if let Some(instance) = Instance::of_model(&self.semantics, model).filter(is_new) {
            let (states, work) = states(&self.semantics, &instance, None, LATER);
            self.keep(&instance, &states, false);
            self.work += work;
            self.explored.push(instance.model);
        }
    }

    /// Takes the model's state to be reachable, and so some that follow from it.
    pub fn suppose(&mut self, model: &Model) {
        let listed = |&it: &Identifier| match model.valuation(it.name, it.ty)? {
            Valuation::Listed(value) => Some((it, value)),
            Valuation::Formula(_) => None,
        };
        let state: Option<Values> = self.semantics.variables.iter().map(listed).collect();
        if let Some((instance, state)) = Instance::of_model(&self.semantics, model).zip(state) {
            let (states, work) = states(&self.semantics, &instance, Some(&state), SUPPOSED);
            self.keep(&instance, &states, true);
            self.work += work;
        }
    }

    pub fn forget_supposed(&mut self) {
        self.benches.iter_mut().for_each(|bench| bench.states.retain(|state| !state.is_supposed));
    }

    /// The model's state, which does not become a sample. `None` if a value is too large.
    pub fn view(&mut self, model: &Model) -> Option<View> {
        let (setting, values) = Setting::of(&self.semantics, model)?;
        let position = self.bench(setting);
        let bench = &mut self.benches[position];
        let state = bench.state(&Default::default(), &values)?;
        let is_other = |it: &Identifier| !it.is_primed() && values.iter().all(|(known, _)| known != it);
        let mut others = Vec::from_iter(model.identifiers().map(|(name, ty)| Identifier { name, ty }).filter(is_other));
        others.sort_by_key(|it| it.name);
        let word = |it: &Identifier| match model.valuation(it.name, it.ty)? {
            Valuation::Listed(value) => Some((it.ty, bench.word(it.ty, &value)?)),
            Valuation::Formula(_) => None,
        };
        Some(View::new(position, state, others.iter().filter_map(word).collect()))
    }

    /// A sample in which some values of the unknowns make all the predicates true, with the place of each value in
    /// its [domain](Samples::domain).
    pub fn find(&mut self, unknowns: &[Identifier], predicates: &[Term]) -> Option<(View, Vec<usize>)> {
        let found = |(position, bench): (usize, &mut Bench)| Some((position, bench.find(unknowns, predicates)?));
        let (position, (state, words)) = self.benches.iter_mut().enumerate().find_map(found)?;
        let values = Vec::from_iter(unknowns.iter().map(|it| it.ty).zip(words));
        let mut view = View::new(position, state, values.clone());
        let places = values.iter().map(|&(ty, word)| view.place(&mut self.benches[position], ty, word)).collect();
        Some((view, places))
    }

    /// The values of integer expressions in each of about `most` samples where they all have one, and the condition holds.
    pub fn integers(&mut self, expressions: &[Term], condition: &Term, most: usize) -> Vec<Vec<i64>> {
        let each = most / self.benches.len().max(1) + 1;
        self.benches.iter_mut().flat_map(|bench| bench.integers(expressions, condition, each)).collect()
    }

    pub fn probe(&mut self, predicate: &Term, holes: &[Identifier]) -> Probe {
        self.probes.push((predicate.clone(), holes.to_vec()));
        Probe(self.probes.len() - 1)
    }

    /// How many values of the type are worth trying in a hole. They are those that the state has, and a few more.
    pub fn domain(&mut self, view: &mut View, ty: Type) -> usize {
        view.domain(&mut self.benches[view.bench], ty).len()
    }

    /// With the values at these places of their domains in its holes. `None` if it has no truth value that is known.
    pub fn truth(&mut self, view: &mut View, Probe(probe): Probe, places: &[usize]) -> Option<bool> {
        let (bench, (predicate, holes)) = (&mut self.benches[view.bench], &self.probes[probe]);
        let word = |(hole, &place): (&Identifier, &usize)| view.domain(bench, hole.ty).get(place).copied();
        let words: Vec<_> = holes.iter().zip(places).map(word).collect::<Option<_>>()?;
        bench.truth(&view.state, (probe, predicate, holes), &words)
    }

    fn bench(&mut self, setting: Setting) -> usize {
        self.benches.iter().position(|bench| bench.setting == setting).unwrap_or_else(|| {
            self.benches.push(Bench::new(&self.semantics, setting));
            self.benches.len() - 1
        })
    }

    fn keep(&mut self, instance: &Instance, states: &[Values], is_supposed: bool) -> Option<()> {
        let (setting, constants) = Setting::of(&self.semantics, &instance.model).filter(|_| !states.is_empty())?;
        let position = self.bench(setting);
        let bench = &mut self.benches[position];
        let mut shared = bench.state(&Default::default(), &constants)?;
        shared.is_supposed = is_supposed;
        let states = Vec::from_iter(states.iter().filter_map(|values| bench.state(&shared, values)));
        bench.states.extend(states);
        Some(())
    }
}

fn states(
    semantics: &Semantics,
    instance: &Instance,
    start: Option<&Values>,
    (most, most_work): (usize, u64),
) -> (Vec<Values>, u64) {
    let bounds = Bounds { steps: STEPS_PER_EVENT, breadth: BREADTH, hints: HINTS.into() };
    sample(&Program::new(semantics, instance, Vec::new(), &bounds), start, most, most_work)
}
