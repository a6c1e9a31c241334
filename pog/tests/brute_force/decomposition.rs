//! The invariants of a machine and of its refined parts hold in each reachable state of the recomposition.
//!
//! Each of the two parts has the shared variable `s`, and a private one.

use fastrand::Rng;
use maquette_pog::{Kind, decompose};
use maquette_syntax::{Format, Place, read_file};

use crate::refinement::{Refinement, lifted};
use crate::space::{Set, Space, closure, has, members, set_of, those};
use crate::system::System;
use crate::trial::{Case, Family, Flaw};

const SHARED_VALUES: usize = 3;
const NAMES: [&str; 2] = ["left", "right"];

/// Two systems that agree on their first column, and take turns.
struct Product<'a>([&'a System; 2]);

impl Product<'_> {
    fn private_values(&self) -> usize {
        self.0[0].size() / SHARED_VALUES
    }

    fn space(&self) -> Space {
        self.0[0].space.times(&Space(self.0[1].space.0[1..].to_vec()))
    }

    fn side(&self, state: usize, side: usize) -> usize {
        let size = self.private_values();
        if side == 0 { state / size } else { state / size / size * size + state % size }
    }

    fn with_side(&self, state: usize, side: usize, new: usize) -> usize {
        let size = self.private_values();
        if side == 0 {
            new * size + state % size
        } else {
            (new / size * size + state / size % size) * size + new % size
        }
    }

    fn initial(&self) -> Set {
        those(self.space().size(), |state| (0..2).all(|side| has(self.0[side].initial, self.side(state, side))))
    }

    fn reachable(&self) -> Set {
        closure(self.initial(), |state| {
            let moves =
                |side: usize| members(self.0[side].successors(self.side(state, side))).map(move |new| (side, new));
            set_of((0..2).flat_map(moves).map(|(side, new)| self.with_side(state, side, new)))
        })
    }

    fn projected(&self, states: Set, side: usize) -> Set {
        set_of(members(states).map(|state| self.side(state, side)))
    }
}

fn whole_text(whole: &Product, invariant: Set) -> String {
    let space = whole.space();
    let start = System { space: space.clone(), constants: 0, initial: whole.initial(), events: Vec::new() };
    let mut text = format!("machine whole\nvariables {}\ninvariants\n", space.names(" "));
    text.extend((0..3).map(|column| format!("  @type{column} {}\n", space.only(&[column]).typing())));
    for (side, part) in whole.0.iter().enumerate() {
        text += &format!("  @side{side} {}\n", part.space.predicate(whole.projected(invariant, side)));
    }
    text += &format!("  @all {}\nevents\n{}", space.predicate(invariant), start.initialisation(""));
    text.extend(whole.0.iter().flat_map(|part| part.events.iter().map(|event| event.text(&part.space, "", ""))));
    text + "end\n"
}

fn parts_text(whole: &Product, text: &str) -> String {
    let events = |side: usize| whole.0[side].events.iter().map(|event| event.name.clone()).collect();
    let requests = [0, 1].map(|side| (NAMES[side].to_owned(), events(side)));
    let components = read_file("whole.eventb", text.as_bytes(), Format::Text).components;
    let parts = decompose(&components, "whole", &requests, &Place::of_file("whole.eventb"));
    parts.unwrap_or_else(|errors| panic!("{errors:?} in\n{text}")).concat()
}

fn generate(rng: &mut Rng, flaw: Option<Flaw>) -> Option<Case> {
    let shared = rng.usize(..SHARED_VALUES);
    let parts = [("u", "a"), ("v", "b")].map(|(private, prefix)| {
        let space = Space::integer("s", SHARED_VALUES).times(&Space::integer(private, 2));
        System { initial: 1 << (2 * shared + rng.usize(..2)), ..System::random(rng, space, prefix, 2) }
    });
    let whole = Product(parts.each_ref());
    let invariant = whole.reachable();
    let mut refined = parts.each_ref().map(|part| Refinement::random(rng, part, false, 0.4));
    let careless = rng.usize(..2);
    if flaw == Some(Flaw::Mutation) && !refined[careless].system.events.is_empty() {
        refined[careless].system.mutate(rng);
    }
    let is_alone =
        |side| side == careless && matches!(flaw, Some(Flaw::IgnoredExternalEvents | Flaw::BlockedExternalEvents));
    // What each refined part reaches, if the other may do all that the whole's invariant allows.
    let part_invariants = [0, 1].map(|side| {
        let (system, given, other) =
            (&refined[side].system, whole.projected(invariant, side), whole.projected(invariant, 1 - side));
        closure(system.initial, |state| {
            let sources = members(other).filter(|from| from / 2 == state / 4 && !is_alone(side));
            let external =
                sources.flat_map(|from| members(parts[1 - side].successors(from))).map(|to| to / 2 * 4 + state % 4);
            if has(lifted(given), state) { system.successors(state) | set_of(external) } else { 0 }
        })
    });
    let product = Product(refined.each_ref().map(|it| &it.system));
    let reachable = product.reachable();
    let own = match flaw {
        Some(Flaw::OwnInvariant) => {
            // It overlooks one event of a refined part.
            let mut fewer = refined.each_ref().map(|it| it.system.clone());
            fewer[careless].events.pop();
            Product(fewer.each_ref()).reachable()
        }
        _ => reachable,
    };
    let is_safe = |state| {
        let sides = [0, 1].map(|side| product.side(state, side));
        let glued = sides[0] / 2 * 2 + sides[1] / 2 % 2;
        has(invariant, glued) && has(own, state) && (0..2).all(|side| has(part_invariants[side], sides[side]))
    };
    Case::new(flaw, members(reachable).all(is_safe), reachable == product.initial(), || {
        let mut text = whole_text(&whole, invariant);
        text += &parts_text(&whole, &text);
        for (side, name) in NAMES.into_iter().enumerate() {
            let is_blocked = is_alone(side) && flaw == Some(Flaw::BlockedExternalEvents);
            let external = parts[1 - side]
                .events
                .iter()
                .filter(|it| is_blocked && it.targets(&parts[1 - side].space).contains(&0));
            let blocked = String::from_iter(
                external.map(|it| format!("  external event {0} extends {0} where @never ⊥ end\n", it.name)),
            );
            text += &refined[side].text(
                &format!("{name}_1 refines {name}"),
                &parts[side],
                Some(part_invariants[side]),
                &blocked,
            );
        }
        // An invariant of its own would expose the other flaws too, and so hide a rule that misses them.
        let has_own = matches!(flaw, None | Some(Flaw::OwnInvariant));
        let own = if has_own { format!("invariants @own {}\n", product.space().predicate(own)) } else { String::new() };
        text + &format!("machine system refines whole\nrecomposes left_1 right_1\n{own}end\n")
    })
}

#[test]
fn recomposition_keeps_invariants() {
    use Flaw::*;
    Family {
        name: "decomposition",
        generate,
        flaws: &[Mutation, Mutation, Mutation, IgnoredExternalEvents, BlockedExternalEvents, OwnInvariant],
        needed: &[Kind::Invariant, Kind::Simulation, Kind::Unchanged],
        phrases: &["external event", "@glue", "u_bit", "new_", "@p p"],
    }
    .run_flattened(24)
    .run(120);
}
