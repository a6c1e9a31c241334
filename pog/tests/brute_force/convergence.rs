//! Convergent events cannot go on for ever, in any machine of a chain.
//!
//! Event-B promises that no run takes convergent steps again and again while it takes no ordinary one. Anticipated
//! steps may come between them. A warning takes the promise back.

use fastrand::Rng;
use maquette_pog::{Kind, decompose};
use maquette_syntax::Convergence::{self, Anticipated, Convergent, Ordinary};
use maquette_syntax::{Format, Place, read_file};

use crate::refinement::{Refinement, make_twins};
use crate::space::{Set, Space, chance, closure, everything, has, set_of};
use crate::system::{Step, System};
use crate::trial::{Case, Family, Flaw};

/// How a machine comes from the one before it.
enum Link {
    First,
    Refines(Refinement),
    Extends,
    Includes,
    Instantiates,
    /// It has all the events but the last.
    PartOf,
}

struct Level {
    link: Link,
    system: System,
    statuses: Vec<Convergence>,
    /// The variant, for each state.
    ranks: Option<Vec<usize>>,
}

/// The states that the steps lead to from each state, in any number.
fn onward(size: usize, steps: &[Step]) -> Vec<Set> {
    let next = Vec::from_iter((0..size).map(|from| set_of(steps.iter().filter(|it| it.from == from).map(|it| it.to))));
    (0..size).map(|start| closure(1 << start, |state| next[state])).collect()
}

impl Level {
    fn reachable_steps(&self) -> Vec<Step> {
        let reachable = self.system.reachable();
        let counts = |step: &Step| has(reachable, step.from) && self.statuses[step.event] != Ordinary;
        self.system.steps().into_iter().filter(counts).collect()
    }

    fn converges(&self) -> bool {
        let steps = self.reachable_steps();
        let onward = onward(self.system.size(), &steps);
        steps.iter().all(|step| self.statuses[step.event] != Convergent || !has(onward[step.to], step.from))
    }

    fn is_vacuous(&self) -> bool {
        self.reachable_steps().iter().all(|step| self.statuses[step.event] != Convergent)
    }

    /// Random statuses, and a variant for them. `above` are the statuses of what each event comes from.
    fn declare(&mut self, rng: &mut Rng, above: &[Vec<Convergence>], flaw: Option<Flaw>) -> Option<()> {
        let is_reuse = matches!(self.link, Link::Includes | Link::PartOf);
        // Whatever the status of such a merge, it gets a warning.
        if flaw != Some(Flaw::OrdinaryMerged)
            && above.iter().any(|it| it.contains(&Ordinary) && it.contains(&Anticipated))
        {
            return None;
        }
        let status = |above: &Vec<Convergence>| match (rng.u8(..4), flaw) {
            _ if is_reuse && flaw == Some(Flaw::BorrowedConvergence) => Convergent,
            (0, _) if is_reuse || !above.contains(&Anticipated) => Ordinary,
            (1, Some(Flaw::AnticipatedRefinesOrdinary)) => Anticipated,
            (2, Some(Flaw::ConvergentRefinesOrdinary)) => Convergent,
            (_, Some(Flaw::OrdinaryMerged)) if above.len() > 1 && above != &[Ordinary; 2] => Convergent,
            _ if !is_reuse && above.contains(&Ordinary) => Ordinary,
            (1, _) => Anticipated,
            _ if above.is_empty() && rng.bool() => Anticipated,
            _ => Convergent,
        };
        self.statuses = above.iter().map(status).collect();
        let is_excused = |event: usize| match (self.statuses[event], &above[event][..], flaw) {
            (Ordinary, ..) | (Anticipated, _, Some(Flaw::RisingVariant)) => true,
            (Anticipated, ..) => false,
            (_, [], _) => flaw == Some(Flaw::UncheckedNewEvent),
            _ if is_reuse => flaw == Some(Flaw::BorrowedConvergence),
            (_, above, Some(Flaw::AnticipatedAsConvergent)) => !above.contains(&Ordinary),
            (_, above, Some(Flaw::ConvergentMerged)) => above.contains(&Convergent),
            (_, above, _) => above.iter().all(|it| *it == Convergent),
        };
        let steps = Vec::from_iter(self.system.steps().into_iter().filter(|step| !is_excused(step.event)));
        // Fewer states lie ahead after each step that cannot be undone.
        let ranks = Vec::from_iter(onward(self.system.size(), &steps).iter().map(|it| it.count_ones() as usize));
        let falls = |step: &Step| self.statuses[step.event] != Convergent || ranks[step.to] < ranks[step.from];
        let is_fit = flaw == Some(Flaw::NoDescent) || steps.iter().all(falls);
        let is_needed = (0..above.len()).any(|event| self.statuses[event] == Convergent && !is_excused(event));
        self.ranks = (is_needed || self.statuses.contains(&Anticipated) && rng.bool()).then_some(ranks);
        is_fit.then_some(())
    }

    fn next(&self, rng: &mut Rng, may_merge: bool, is_part: bool, flaw: Option<Flaw>) -> Option<Self> {
        let mut system = self.system.clone();
        let mut above = Vec::from_iter(self.statuses.iter().map(|status| vec![*status]));
        let link = match rng.u8(..8) {
            0 if !is_part => Link::Includes,
            1 if !is_part => {
                return Some(Self { link: Link::Instantiates, system, statuses: self.statuses.clone(), ranks: None });
            }
            2 if matches!(self.link, Link::First) => {
                system.events.pop();
                above.pop();
                Link::PartOf
            }
            2..5 => Link::Extends,
            _ => {
                let below = Refinement::random(rng, &self.system, may_merge, 0.0);
                let columns = &below.system.space.0;
                // A part keeps what it shares, and obligations are decided only for small integers.
                if is_part && columns[0].name != "x" || columns.iter().any(|column| column.size > 8) {
                    return None;
                }
                system = below.system.clone();
                above = below.origins.iter().map(|all| all.iter().map(|&it| self.statuses[it]).collect()).collect();
                Link::Refines(below)
            }
        };
        let mut level = Self { link, system, statuses: Vec::new(), ranks: None };
        (0..8).find_map(|_| level.declare(rng, &above, flaw)).map(|()| level)
    }

    fn variant(&self, rng: &mut Rng) -> String {
        let Some(ranks) = &self.ranks else { return String::new() };
        let all = everything(self.system.size());
        let table = |part: fn(usize) -> usize| self.system.space.table(all, |state| part(ranks[state]).to_string());
        match rng.u8(..4) {
            0 => format!("variant 1 ‥ {}\n", table(|rank| rank)),
            1 => format!("variant @major {} @minor {}\n", table(|rank| rank / 2), table(|rank| rank % 2)),
            2 => format!("variant @major 1 ‥ {} @minor {}\n", table(|rank| rank / 2), table(|rank| rank % 2)),
            _ => format!("variant {}\n", table(|rank| rank)),
        }
    }

    /// With no variant, and every event ordinary.
    fn plain_text(&self, index: usize, above: &System, earlier: &str) -> String {
        let (system, name, last) = (&self.system, format!("m{index}"), format!("m{}", index.saturating_sub(1)));
        let names = || system.events.iter().map(|event| &event.name);
        let events = |word: &str| String::from_iter(names().map(|it| format!("  event {it} {word} {it} end\n")));
        match &self.link {
            Link::First => system.text(&name, None, ""),
            Link::Refines(below) => below.text(&format!("{name} refines {last}"), above, None, ""),
            Link::Extends => format!(
                "machine {name} refines {last}\nvariables {}\nevents\n  \
                 event INITIALISATION extends INITIALISATION end\n{}end\n",
                system.space.names(" "),
                events("extends")
            ),
            Link::Includes => format!("machine {name}\nincludes {last}\nevents\n{}end\n", events("synchronises")),
            Link::Instantiates => format!("machine {name}\ninstantiates {last}\nend\n"),
            Link::PartOf => {
                let rest = vec![above.events.last().unwrap().name.clone()];
                let requests = [(name, names().cloned().collect()), ("rest".into(), rest)];
                let components = read_file("case.eventb", earlier.as_bytes(), Format::Text).components;
                match decompose(&components, &last, &requests, &Place::of_file("case.eventb")) {
                    Ok(mut parts) => parts.swap_remove(0),
                    // The static checks will refuse the whole in the same way.
                    Err(_) => String::new(),
                }
            }
        }
    }

    fn text(&self, rng: &mut Rng, index: usize, above: &System, earlier: &str) -> String {
        let mut text = String::new();
        for line in self.plain_text(index, above, earlier).lines() {
            let name = line.strip_prefix("  event ").and_then(|rest| rest.split(' ').next());
            let event = self.system.events.iter().position(|event| Some(&*event.name) == name);
            text += &match event.map(|event| self.statuses[event]) {
                Some(Convergent) => format!("  convergent {}\n", line.trim()),
                Some(Anticipated) => format!("  anticipated {}\n", line.trim()),
                _ if line == "events" => format!("{}{line}\n", self.variant(rng)),
                _ => format!("{line}\n"),
            };
        }
        text
    }
}

fn generate(rng: &mut Rng, flaw: Option<Flaw>) -> Option<Case> {
    let states = rng.usize(2..4);
    let mut system = System::random(rng, Space::integer("x", states), "e", 3).without_fairness();
    system.initial = 1 << rng.usize(..states);
    let mut has_twins = chance(rng, 0.3) || matches!(flaw, Some(Flaw::ConvergentMerged | Flaw::OrdinaryMerged));
    if has_twins {
        make_twins(rng, &mut system);
    }
    let mut first = Level { link: Link::First, system: system.without_fairness(), statuses: Vec::new(), ranks: None };
    // The fault is to lie further down.
    first.declare(rng, &[Vec::new(), Vec::new(), Vec::new()], None)?;
    let (mut chain, mut is_part) = (vec![first], false);
    for _ in 0..rng.usize(3..5) {
        let level = (0..8).find_map(|_| chain.last()?.next(rng, has_twins, is_part, flaw))?;
        has_twins &= !matches!(level.link, Link::Refines(_));
        is_part |= matches!(level.link, Link::PartOf);
        chain.push(level);
    }
    let (is_true, is_vacuous) = (chain.iter().all(Level::converges), chain.last()?.is_vacuous());
    if flaw.is_none() && is_vacuous {
        return None;
    }
    let case = Case::new(flaw, is_true, is_vacuous, || {
        let mut text = String::new();
        for (index, level) in chain.iter().enumerate() {
            text += &level.text(rng, index, &chain[index.saturating_sub(1)].system, &text);
        }
        text
    });
    case.map(Case::unless_warned)
}

#[test]
fn convergence_holds_through_chains_of_refinement() {
    use Flaw::*;
    Family {
        name: "convergence",
        generate,
        flaws: &[
            ConvergentRefinesOrdinary,
            AnticipatedRefinesOrdinary,
            OrdinaryMerged,
            ConvergentMerged,
            AnticipatedAsConvergent,
            UncheckedNewEvent,
            BorrowedConvergence,
            RisingVariant,
            NoDescent,
        ],
        needed: &[Kind::Variant],
        phrases: &[
            "convergent event e0a refines e0 e1",
            "anticipated event e0a refines e0 e1",
            "convergent event new_",
            "anticipated event new_",
            "convergent event e0 synchronises",
            "instantiates",
            "part of",
            "machine m4 refines",
            "variant {",
            "variant 1 ‥",
            "@minor",
        ],
    }
    .run(360);
}
