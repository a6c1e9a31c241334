//! Random refinements, in which each abstract state `s` becomes the two states `2s` and `2s + 1`.

use fastrand::Rng;

use crate::names::apart;
use crate::space::{Set, Space, chance, everything, has, members, one_of, set_of, subset, those};
use crate::system::{Event, Fairness, System};

pub struct Refinement {
    pub system: System,
    /// For each event, the abstract ones that it refines.
    pub origins: Vec<Vec<usize>>,
    /// Whether a new variable replaces the last one, or stands beside it.
    replaces_data: bool,
    /// Whether the parameter `p` gives way to `q = 1 − p`.
    replaces_parameters: bool,
    /// Whether witnesses are equations, which are substituted, or stay as hypotheses.
    has_explicit_witnesses: bool,
}

pub fn lifted(states: Set) -> Set {
    set_of(members(states).flat_map(|state| [2 * state, 2 * state + 1]))
}

/// Gives the first two events one action, so that they can be merged.
pub fn make_twins(rng: &mut Rng, system: &mut System) {
    let first = system.events[0].clone();
    system.events[0].guard = subset(rng, first.guard, 0.6);
    let guard = first.guard & !system.events[0].guard | subset(rng, first.guard, 0.3);
    let (name, fairness) = (system.events[1].name.clone(), Fairness::random(rng, &first.parameter));
    system.events[1] = Event { name, guard, fairness, ..first };
}

impl Refinement {
    /// `boldness` is the chance of each change that may lose liveness.
    pub fn random(rng: &mut Rng, above: &System, merges_twins: bool, boldness: f64) -> Self {
        let mut space = above.space.clone();
        let last = space.0.pop().unwrap();
        let replaces_data = rng.bool() && !last.is_boolean;
        let space = match replaces_data {
            true => space.times(&Space::integer(&format!("{}_code", last.name), 2 * last.size)),
            false => above.space.times(&Space::boolean(&format!("{}_bit", last.name))),
        };
        let initial = set_of(members(above.initial).map(|state| 2 * state + rng.usize(..2)));
        let mut this = Self {
            system: System { space, constants: above.constants, initial, events: Vec::new() },
            origins: Vec::new(),
            replaces_data,
            replaces_parameters: chance(rng, boldness),
            has_explicit_witnesses: rng.bool(),
        };
        for index in usize::from(merges_twins)..above.events.len() {
            this.refine(rng, above, if merges_twins && index == 1 { vec![0, 1] } else { vec![index] }, boldness);
        }
        for index in 0..rng.usize(..3) {
            let (size, parameter) = (this.system.size(), Space::default());
            let guard = subset(rng, everything(size), 0.5) | one_of(rng, everything(size));
            let next = (0..size).map(|state| if has(guard, state) { 1 << (state ^ 1) } else { 0 }).collect();
            let (name, fairness) = (format!("new_{}{index}", last.name), Fairness::random(rng, &parameter));
            this.system.events.push(Event { name, parameter, guard, next, fairness });
            this.origins.push(Vec::new());
        }
        this
    }

    fn refine(&mut self, rng: &mut Rng, above: &System, origins: Vec<usize>, boldness: f64) {
        let model = &above.events[origins[0]];
        let (values, inputs) = (model.values(), 2 * model.next.len());
        let abstracted =
            Vec::from_iter((0..inputs).map(|it| it / values / 2 * values + self.abstract_value(model, it % values)));
        let mut guard = those(inputs, |input| origins.iter().any(|&it| has(above.events[it].guard, abstracted[input])));
        if chance(rng, boldness) {
            guard = subset(rng, guard, 0.7);
        }
        let split_off = if chance(rng, 0.25) { subset(rng, guard, 0.5) } else { 0 };
        for (suffix, guard) in [("a", guard & !split_off), ("b", split_off)].into_iter().filter(|(_, it)| *it != 0) {
            let parameter = model.parameter.renamed(|name| if self.replaces_parameters { "q" } else { name }.into());
            let density = if rng.bool() { 0.0 } else { 0.4 };
            let mut outcomes = |allowed| one_of(rng, allowed) | subset(rng, allowed, density);
            let next =
                (0..inputs).map(|it| if has(guard, it) { outcomes(lifted(model.next[abstracted[it]])) } else { 0 });
            let next = next.collect();
            let fairness = if chance(rng, boldness) { Fairness::random(rng, &parameter) } else { model.fairness };
            self.system.events.push(Event {
                name: format!("{}{suffix}", model.name),
                parameter,
                guard,
                next,
                fairness,
            });
            self.origins.push(origins.clone());
        }
    }

    pub fn abstract_value(&self, event: &Event, value: usize) -> usize {
        if self.replaces_parameters { event.values() - 1 - value } else { value }
    }

    fn witnesses(&self, old: &str, for_parameter: bool, for_variable: bool) -> String {
        let (parameter, variable) = match self.has_explicit_witnesses {
            true => ("p = 1 − q", format!("{old}' = {old}_code' ÷ 2")),
            false => ("p + q = 1", format!("{old}_code' − 2 ∗ {old}' ∈ {{0, 1}}")),
        };
        let parameter = (for_parameter && self.replaces_parameters).then(|| format!(" @p {parameter}"));
        let variable = (for_variable && self.replaces_data).then(|| format!(" @{old}' {variable}"));
        let all = String::from_iter(parameter.into_iter().chain(variable));
        if all.is_empty() { all } else { format!("with{all}") }
    }

    /// `rest` follows the events.
    pub fn text(&self, head: &str, above: &System, invariant: Option<Set>, rest: &str) -> String {
        let (system, last) = (&self.system, above.space.0.len() - 1);
        let old = &above.space.0[last].name;
        let glue = if self.replaces_data {
            format!("  @glue {old} = {old}_code ÷ 2 {}", apart(old, [&*format!("{old}_code")]))
        } else {
            String::new()
        };
        let mut events = system.initialisation(&self.witnesses(old, false, !above.starts_deterministically()));
        for (event, origins) in system.events.iter().zip(&self.origins) {
            let models = Vec::from_iter(origins.iter().map(|&it| &above.events[it]));
            let names = Vec::from_iter(models.iter().map(|it| &*it.name)).join(" ");
            let chooses = models.iter().any(|it| !it.is_deterministic() && it.targets(&above.space).contains(&last));
            let refines = if models.is_empty() { names } else { format!("refines {names}") };
            events += &event.text(&system.space, &refines, &self.witnesses(old, event.values() > 1, chooses));
        }
        format!("machine {head}\n{}{glue}events\n{events}{rest}end\n", system.state_text(invariant))
    }
}
