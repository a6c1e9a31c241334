//! No variant falls for ever. That takes counters without bounds, which no finite graph has.

use fastrand::Rng;
use maquette_pog::Kind;

use crate::space::chance;
use crate::trial::{Case, Family, Flaw};

const COUNTERS: [&str; 3] = ["i", "j", "k"];
const START: i32 = 2;
/// A counter that still moves after so many rounds is past every guard, and will not meet one again.
const ROUNDS: usize = 20;

type State = [i32; COUNTERS.len()];

/// A variant that falls with its counter.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Integer,
    FiniteSet,
    InfiniteSet,
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Keep,
    /// Only while the counter is at least the floor, if there is one.
    Lower(Option<i32>),
    Raise,
    Reset,
}

struct Event {
    is_convergent: bool,
    changes: [Change; COUNTERS.len()],
}

impl Measure {
    fn random(rng: &mut Rng, flaw: Option<Flaw>) -> Self {
        match (rng.bool(), flaw) {
            (true, _) => Self::Integer,
            (_, Some(Flaw::InfiniteSet)) => Self::InfiniteSet,
            _ => Self::FiniteSet,
        }
    }

    fn of(self, counter: &str) -> String {
        match self {
            Self::Integer => counter.into(),
            Self::FiniteSet => format!("1 ‥ {counter}"),
            Self::InfiniteSet => format!("ℕ ∖ (0 ‥ 9 − {counter})"),
        }
    }
}

impl Event {
    /// It lowers one counter, and keeps those before it.
    fn random(rng: &mut Rng, measures: &[Measure], flaw: Option<Flaw>) -> Self {
        let (is_convergent, lowered) = (rng.bool(), rng.usize(..measures.len()));
        let mut changes = [Change::Keep; COUNTERS.len()];
        let is_free = |counter| counter > lowered || flaw == Some(Flaw::RisingVariant);
        for counter in (0..measures.len()).filter(|&counter| is_free(counter)) {
            changes[counter] = rng.choice([Change::Keep, Change::Raise, Change::Reset]).unwrap();
        }
        let needs_floor = match flaw {
            _ if measures[lowered] == Measure::InfiniteSet => false,
            Some(Flaw::NoFloor) if is_convergent => chance(rng, 0.3),
            Some(Flaw::NoFloorIfAnticipated) => is_convergent,
            _ => is_convergent || changes[lowered + 1..].iter().any(|change| *change != Change::Keep),
        };
        changes[lowered] =
            Change::Lower(needs_floor.then(|| i32::from(measures[lowered] == Measure::FiniteSet || rng.bool())));
        Self { is_convergent, changes }
    }

    fn after(&self, mut state: State) -> Option<State> {
        for (value, change) in state.iter_mut().zip(self.changes) {
            *value = match change {
                Change::Keep => *value,
                Change::Lower(Some(floor)) if *value < floor => return None,
                Change::Lower(_) => *value - 1,
                Change::Raise => *value + 1,
                Change::Reset => START,
            };
        }
        Some(state)
    }

    fn body(&self) -> String {
        let (mut guards, mut actions) = (String::new(), String::new());
        for (name, change) in COUNTERS.into_iter().zip(self.changes) {
            if let Change::Lower(Some(floor)) = change {
                guards = format!("where @floor {name} ≥ {floor} ");
            }
            actions += &match change {
                Change::Keep => continue,
                Change::Lower(_) => format!(" @{name} {name} ≔ {name} − 1"),
                Change::Raise => format!(" @{name} {name} ≔ {name} + 1"),
                Change::Reset => format!(" @{name} {name} ≔ {START}"),
            };
        }
        format!("{guards}then{actions}")
    }
}

/// Whether a round of up to three events, one of them convergent, can be repeated for ever from the start.
fn diverges(events: &[Event]) -> bool {
    let pairs = events.iter().filter(|it| it.is_convergent).flat_map(|a| events.iter().map(move |b| (a, b)));
    let mut rounds = pairs.flat_map(|(a, b)| events.iter().flat_map(move |c| [vec![a], vec![a, b], vec![a, b, c]]));
    let state = [START; COUNTERS.len()];
    rounds.any(|round| round.iter().cycle().take(ROUNDS * round.len()).try_fold(state, |at, it| it.after(at)).is_some())
}

fn generate_machine(rng: &mut Rng, flaw: Option<Flaw>) -> Option<Case> {
    let measures = Vec::from_iter((0..rng.usize(1..=COUNTERS.len())).map(|_| Measure::random(rng, flaw)));
    let events = Vec::from_iter((0..rng.usize(1..4)).map(|_| Event::random(rng, &measures, flaw)));
    Case::new(flaw, !diverges(&events), events.iter().all(|it| !it.is_convergent), || {
        let each = |item: &dyn Fn(&str, Measure) -> String| {
            String::from_iter(COUNTERS.iter().zip(&measures).map(|(name, measure)| item(name, *measure)))
        };
        let variables = format!("variables{}\n", each(&|name, _| format!(" {name}")));
        let types = format!("invariants{}\n", each(&|name, _| format!(" @{name} {name} ∈ ℤ")));
        let variant = format!("variant{}\n", each(&|name, measure| format!(" @{name} {}", measure.of(name))));
        let start =
            format!("  event INITIALISATION then{} end\n", each(&|name, _| format!(" @{name} {name} ≔ {START}")));
        let (mut whole, mut anticipated, mut extended) = (String::new(), String::new(), String::new());
        for (index, event) in events.iter().enumerate() {
            let (status, body) = (if event.is_convergent { "convergent" } else { "anticipated" }, event.body());
            whole += &format!("  {status} event e{index} {body} end\n");
            anticipated += &format!("  anticipated event e{index} {body} end\n");
            extended += &format!("  {status} event e{index} extends e{index} end\n");
        }
        match rng.bool() {
            true => format!("machine m\n{variables}{types}{variant}events\n{start}{whole}end\n"),
            false => format!(
                "machine above\n{variables}{types}events\n{start}{anticipated}end\n\
                 machine below refines above\n{variables}{variant}events\n{start}{extended}end\n"
            ),
        }
    })
}

/// A counter falls by one at each tick, for ever. So it comes to the target only if that is not above its start.
fn generate_property(rng: &mut Rng, flaw: Option<Flaw>) -> Option<Case> {
    let (start, measure) = (rng.i32(1..6), Measure::random(rng, flaw));
    let target = if flaw.is_some() { rng.i32(start + 1..7) } else { rng.i32(0..start) };
    let side = if flaw.is_some() { format!("≤ {start}") } else { format!("> {target}") };
    let (n, k) = (measure.of("n"), measure.of("k"));
    let (guard, properties) = match rng.u8(..3) {
        0 => (String::new(), format!("property @goal eventually n = {target} by tick via n {side} variant {n} end")),
        1 => (
            String::new(),
            format!(
                "property @link any k where @k k ∈ ℤ whenever n = k eventually n = k − 1 by tick end\n\
                 property @goal any k where @k k {side} whenever n = k eventually n = {target}\n\
                 using link(k) variant {k} end"
            ),
        ),
        // Each tick loses the target, so it stays only if the ticks end.
        _ => (
            if flaw.is_some() { String::new() } else { "where @floor n > 0".into() },
            format!("property @goal eventually always b = TRUE by mend relapses {n} end"),
        ),
    };
    let floor = if guard.is_empty() { "ℤ" } else { "ℕ" };
    Case::new(flaw, flaw.is_none(), false, || {
        format!(
            "machine m\nvariables n b\ninvariants @n n ∈ {floor} @b b ∈ BOOL\nevents\n  \
             event INITIALISATION then @start n, b ≔ {start}, TRUE end\n  \
             event tick {guard} then @act n, b ≔ n − 1, FALSE end\n  event mend then @act b ≔ TRUE end\n\
             weak fairness tick\nweak fairness mend\n{properties}\nend\n"
        )
    })
}

#[test]
fn the_variant_of_a_machine_cannot_fall_for_ever() {
    use Flaw::*;
    Family {
        name: "descent in machines",
        generate: generate_machine,
        flaws: &[NoFloor, NoFloorIfAnticipated, InfiniteSet, RisingVariant],
        needed: &[Kind::Natural, Kind::Finite, Kind::Variant],
        phrases: &["variant @i i\n", "variant @i 1 ‥ i\n", "@j j @k 1 ‥ k", "anticipated event e0 then", "extends"],
    }
    .run(240);
}

#[test]
fn the_variant_of_a_property_cannot_fall_for_ever() {
    Family {
        name: "descent in properties",
        generate: generate_property,
        flaws: &[Flaw::NoFloor, Flaw::InfiniteSet],
        needed: &[Kind::Natural, Kind::Finite],
        phrases: &["variant n", "variant 1 ‥ n", "variant k", "variant 1 ‥ k", "relapses n", "relapses 1 ‥ n"],
    }
    .run(120);
}
