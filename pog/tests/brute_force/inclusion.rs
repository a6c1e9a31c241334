//! Included and own invariants hold in each reachable state of a machine that includes two others.

use fastrand::Rng;
use maquette_pog::Kind;

use crate::refinement::Refinement;
use crate::space::{Set, Space, chance, closure, everything, has, members, one_of, set_of, subset, those};
use crate::system::System;
use crate::trial::{Case, Family, Flaw};

struct Instance {
    system: System,
    invariant: Set,
    /// What stands before the names of its events.
    title: &'static str,
}

struct Joint {
    /// Of each instance.
    events: [Option<usize>; 2],
    shares_parameter: bool,
    guard: Set,
    /// Where it sets the machine's own variable. Elsewhere it clears it.
    sets: Set,
    /// A state that it forces on the second instance.
    intrusion: Option<usize>,
}

struct Composition {
    instances: [Instance; 2],
    has_prefixes: bool,
    joints: Vec<Joint>,
}

impl Composition {
    fn space(&self) -> Space {
        let of = |it: &Instance| {
            it.system.space.renamed(|name| if self.has_prefixes { format!("{}_{name}", it.title) } else { name.into() })
        };
        of(&self.instances[0]).times(&of(&self.instances[1])).times(&Space::boolean("own"))
    }

    fn sides(&self, state: usize) -> [usize; 2] {
        let size = self.instances[1].system.size();
        [state / 2 / size, state / 2 % size]
    }

    fn states(&self, [left, right]: [Set; 2], own: bool) -> Set {
        let size = self.instances[1].system.size();
        set_of(members(left).flat_map(|a| members(right).map(move |b| (a * size + b) * 2 + usize::from(own))))
    }

    fn add_joint(&mut self, rng: &mut Rng, flaw: Option<Flaw>) {
        let events =
            self.instances.each_ref().map(|it| rng.choice(0..it.system.events.len()).filter(|_| chance(rng, 0.7)));
        let has_parameter =
            |side: usize| events[side].is_some_and(|it| self.instances[side].system.events[it].values() > 1);
        let shares_parameter = has_parameter(0) && has_parameter(1) && (!self.has_prefixes || rng.bool());
        let intrudes = flaw == Some(Flaw::Intrusion) && events[1].is_none();
        let intrusion = intrudes.then(|| rng.usize(..self.instances[1].system.size()));
        let all = everything(self.space().size());
        self.joints.push(Joint {
            events,
            shares_parameter,
            guard: subset(rng, all, 0.8),
            sets: subset(rng, all, 0.4),
            intrusion,
        });
    }

    fn successors(&self, state: usize) -> Set {
        let (sides, mut next) = (self.sides(state), 0);
        for joint in self.joints.iter().filter(|joint| has(joint.guard, state)) {
            for values in [[0, 0], [1, 1], [0, 1], [1, 0]].into_iter().take(if joint.shares_parameter { 2 } else { 4 })
            {
                let outcomes =
                    [0, 1].map(|side| match joint.events[side].map(|it| &self.instances[side].system.events[it]) {
                        Some(event) => event.outcomes(sides[side], values[side] % event.values()),
                        None => 1 << joint.intrusion.filter(|_| side == 1).unwrap_or(sides[side]),
                    });
                next |= self.states(outcomes, has(joint.sets, state));
            }
        }
        next
    }

    fn text(&self, invariant: Set) -> String {
        let (space, mut events) = (self.space(), String::new());
        for (index, joint) in self.joints.iter().enumerate() {
            let named = |(it, event): (&Instance, Option<usize>)| {
                Some(format!(" {}.{}", it.title, it.system.events[event?].name))
            };
            let names = String::from_iter(self.instances.iter().zip(joint.events).filter_map(named));
            let head = if names.is_empty() { names } else { format!("synchronises{names}") };
            let parameter =
                |side: usize| self.instances[side].system.events[joint.events[side].unwrap()].parameter.names("");
            let link = match (joint.shares_parameter, self.has_prefixes) {
                (true, true) => format!("@link l_{} = r_{}", parameter(0), parameter(1)),
                (true, false) if parameter(0) != parameter(1) => format!("@link {} = {}", parameter(0), parameter(1)),
                (true, false) => "// one parameter".into(),
                _ => String::new(),
            };
            let columns = self.instances[1].system.space.0.len();
            let second = Space(space.0[space.0.len() - 1 - columns..][..columns].to_vec());
            let force = |state| format!("@force {} ≔ {}", second.names(", "), second.literals(state, ", "));
            events += &format!(
                "  event joint{index} {head}\n    where @own {} {link}\n    then @own_act own ≔ bool({}) {}\n  end\n",
                space.predicate(joint.guard),
                space.predicate(joint.sets),
                joint.intrusion.map(force).unwrap_or_default()
            );
        }
        format!(
            "machine both\n{}\nvariables own\ninvariants @own_type own ∈ BOOL @own {}\nevents\n  \
             event INITIALISATION then @own own ≔ FALSE end\n{events}end\n",
            if self.has_prefixes { "includes first as l r" } else { "includes first\nincludes second" },
            space.predicate(invariant)
        )
    }
}

fn generate(rng: &mut Rng, flaw: Option<Flaw>) -> Option<Case> {
    let (has_prefixes, is_refined) = (rng.bool(), chance(rng, 0.35));
    let size = if is_refined { 2 } else { rng.usize(3..5) };
    let base = System::random(rng, Space::integer("x", size), "e", 2).without_fairness();
    let refinement = is_refined.then(|| Refinement::random(rng, &base, false, 0.3));
    let first = refinement.as_ref().map_or(&base, |it| &it.system).clone();
    let lost = if flaw == Some(Flaw::GivenInvariant) { one_of(rng, first.reachable()) } else { 0 };
    let invariant = first.reachable() & !lost;
    let second = if has_prefixes { first.clone() } else { System::random(rng, Space::integer("y", 3), "f", 2) };
    let instances = [
        Instance { system: first, invariant, title: if has_prefixes { "l" } else { "first" } },
        Instance {
            invariant: if has_prefixes { invariant } else { second.reachable() },
            system: second,
            title: if has_prefixes { "r" } else { "second" },
        },
    ];
    let mut whole = Composition { instances, has_prefixes, joints: Vec::new() };
    (0..3).for_each(|_| whole.add_joint(rng, flaw));
    let initial = whole.states(whole.instances.each_ref().map(|it| it.system.initial), false);
    let reachable = closure(initial, |state| whole.successors(state));
    let size = whole.space().size();
    let given =
        those(size, |state| whole.instances.iter().zip(whole.sides(state)).all(|(it, side)| has(it.invariant, side)));
    // With these further states, it is kept only where the included invariants may be assumed.
    let mut own = reachable | subset(rng, everything(size) & !given, 0.3);
    if flaw == Some(Flaw::OwnInvariant) {
        own &= !one_of(rng, reachable);
    }
    Case::new(flaw, reachable & !(own & given) == 0, reachable == initial, || {
        let first = match &refinement {
            Some(it) => base.text("base", None, "") + &it.text("first refines base", &base, Some(invariant), ""),
            None => base.text("first", Some(invariant), ""),
        };
        let Instance { system, invariant, .. } = &whole.instances[1];
        let second = if has_prefixes { String::new() } else { system.text("second", Some(*invariant), "") };
        first + &second + &whole.text(own)
    })
}

#[test]
fn inclusion_keeps_invariants() {
    Family {
        name: "inclusion",
        generate,
        flaws: &[Flaw::GivenInvariant, Flaw::OwnInvariant, Flaw::OwnInvariant, Flaw::Intrusion],
        needed: &[Kind::Invariant],
        phrases: &["as l r", "includes second", "@link l_", "one parameter", "@glue", "x_bit"],
    }
    .run_flattened(40)
    .run(300)
    .run_with_clashes(30);
}
