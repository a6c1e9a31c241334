//! Runs a family of cases: no false one may pass, and enough true ones must.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use maquette_pog::{Checked, Kind, check};
use maquette_syntax::{Format, Severity, read_file};

use crate::names::{Clashes, Naming};
use crate::validity;

const ATTEMPTS: usize = 20_000;

/// A mistake that a generator makes on purpose, as a wrong rule would let it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    /// The machine changes after the argument is made.
    Mutation,
    MissedStart,
    OnlyFromInitialStates,
    RelapsesOnlyFromInitialStates,
    LeakyVia,
    RisingVariant,
    NoHelper,
    HelpersInTurn,
    ValuesInTurn,
    DisabledHelper,
    IdleHelper,
    WeakHelperAsStrong,
    UnstableTarget,
    RisingRelapses,
    MissedStep,
    MissedLink,
    EarlierLink,
    LateInitialLink,
    IgnoredArguments,
    IgnoredCondition,
    NoDescent,
    MovingTarget,
    UncheckedDefault,
    StrongKeptAsWeak,
    IgnoredMergedGuards,
    IgnoredValues,
    GivenInvariant,
    OwnInvariant,
    Intrusion,
    IgnoredExternalEvents,
    BlockedExternalEvents,
    UnmetAxiom,
    OwnTheorem,
    ConvergentRefinesOrdinary,
    AnticipatedRefinesOrdinary,
    /// An event is convergent though one of those that it merges is ordinary.
    OrdinaryMerged,
    /// An event inherits convergence from only one of those that it merges.
    ConvergentMerged,
    AnticipatedAsConvergent,
    UncheckedNewEvent,
    /// The events of an including machine, or of a part, are convergent with no proof.
    BorrowedConvergence,
    NoFloor,
    NoFloorIfAnticipated,
    InfiniteSet,
    OutsideDomain,
}

impl Flaw {
    /// Whether the static checks may find it.
    fn is_static(self) -> bool {
        use Flaw::*;
        matches!(self, LateInitialLink | Intrusion | BlockedExternalEvents)
            || matches!(self, ConvergentRefinesOrdinary | AnticipatedRefinesOrdinary | OrdinaryMerged)
            // These may leave a machine with no variant.
            || matches!(self, ConvergentMerged | AnticipatedAsConvergent | UncheckedNewEvent | BorrowedConvergence)
    }
}

pub struct Case {
    pub text: String,
    pub is_true: bool,
    is_vacuous: bool,
    heeds_warnings: bool,
}

impl Case {
    /// `None` if the flaw does no harm.
    pub fn new(flaw: Option<Flaw>, is_true: bool, is_vacuous: bool, text: impl FnOnce() -> String) -> Option<Self> {
        (flaw.is_none() || !is_true).then(|| Self { text: text(), is_true, is_vacuous, heeds_warnings: false })
    }

    /// Its claim is made only if the static checks give no warning.
    pub fn unless_warned(self) -> Self {
        Self { heeds_warnings: true, ..self }
    }
}

pub struct Family {
    pub name: &'static str,
    /// `None` asks for another attempt.
    pub generate: fn(&mut Rng, Option<Flaw>) -> Option<Case>,
    pub flaws: &'static [Flaw],
    /// Each is the only kind that fails in some false case. So to drop it would fail the test.
    pub needed: &'static [Kind],
    /// Each is in the text of some case that passes and is not vacuous.
    pub phrases: &'static [&'static str],
}

/// As many times the usual number as were asked for.
pub fn scaled(usual: usize) -> usize {
    let asked = std::env::var("MAQUETTE_BRUTE_FORCE_CASES").ok();
    usual * asked.map_or(1, |factor| factor.parse().expect("a whole factor"))
}

pub fn checked(text: &str) -> Checked {
    let reading = read_file("case.eventb", text.as_bytes(), Format::Text);
    check(&reading.components, reading.diagnostics)
}

impl Family {
    pub fn case(&self, seed: usize) -> Option<(Case, Option<Flaw>)> {
        let flaw = (seed % 2 == 1).then(|| self.flaws[seed / 2 % self.flaws.len()]);
        let mut rng = Rng::with_seed(seed as u64);
        Some(((0..ATTEMPTS).find_map(|_| (self.generate)(&mut rng, flaw))?, flaw))
    }

    pub fn run(&self, usual_cases: usize) -> &Self {
        let cases = scaled(usual_cases);
        let (mut passed, mut telling, mut false_cases, mut refused) = (0, 0, 0, 0);
        let (mut alone, mut unseen, mut unmade) = (BTreeMap::new(), self.phrases.to_vec(), self.flaws.to_vec());
        let mut made = 0;
        for seed in 0..cases {
            let Some((case, flaw)) = self.case(seed) else { continue };
            let shown = format!("{}, seed {seed}, flaw {flaw:?}:\n{}", self.name, case.text);
            made += 1;
            false_cases += usize::from(!case.is_true);
            unmade.retain(|&it| Some(it) != flaw);
            match Vec::from_iter(failing_kinds(&case, flaw, &shown))[..] {
                [] => {
                    assert!(case.is_true, "all obligations hold, but the claim is false in {shown}");
                    passed += 1;
                    telling += usize::from(!case.is_vacuous);
                    unseen.retain(|phrase| case.is_vacuous || !case.text.contains(phrase));
                }
                [None] => refused += 1,
                [Some(kind)] if !case.is_true => *alone.entry(kind).or_insert(0) += 1,
                _ => {}
            }
        }
        println!(
            "{}: {made} cases, {passed} pass, {telling} not vacuously, {false_cases} false, of which {refused} are \
             refused and these fail one kind alone: {alone:?}",
            self.name
        );
        assert!(telling * 4 >= cases, "fewer than a quarter pass and are not vacuous");
        assert!(false_cases * 5 >= cases * 2, "fewer than two fifths are false");
        assert!(unmade.is_empty(), "no false case has {unmade:?}");
        assert!(unseen.is_empty(), "no passing case has {unseen:?}");
        self.needed.iter().for_each(|kind| assert!(alone.contains_key(kind.as_str()), "no case needs {kind}"));
        self
    }

    /// The first cases again, with names that clash.
    pub fn run_with_clashes(&self, usual_cases: usize) {
        let (mut clashes, mut passed, cases) = (Clashes::default(), 0, scaled(usual_cases));
        for seed in 0..cases {
            let Some((mut case, flaw)) = self.case(seed) else { continue };
            let Some(naming) = Naming::draw(&mut Rng::with_seed(seed as u64), &case.text, &mut clashes) else {
                continue;
            };
            case.text = naming.apply(&case.text);
            let shown = format!("{} with clashes, seed {seed}, flaw {flaw:?}:\n{}", self.name, case.text);
            if failing_kinds(&case, flaw, &shown).is_empty() {
                assert!(case.is_true, "all obligations hold, but the claim is false in {shown}");
                passed += 1;
            }
        }
        println!("{} with clashes: {clashes}; {passed} pass", self.name);
        clashes.assert_common();
        assert!(passed * 4 >= cases, "fewer than a quarter pass");
    }
}

/// At most two. `None` stands for the static checks.
fn failing_kinds(case: &Case, flaw: Option<Flaw>, shown: &str) -> BTreeSet<Option<&'static str>> {
    let Checked { development, mut diagnostics, .. } = checked(&case.text);
    diagnostics.retain(|it| it.is_error() || case.heeds_warnings && it.severity == Severity::Warning);
    let Some(development) = development.filter(|_| diagnostics.is_empty()) else {
        let messages = Vec::from_iter(diagnostics.iter().map(|it| &it.message));
        assert!(flaw.is_some_and(Flaw::is_static), "{messages:?} in {shown}");
        return [None].into();
    };
    let mut failing = BTreeSet::new();
    for obligation in &Vec::from_iter(development.components().iter().flat_map(|it| it.obligations())) {
        let kind = Some(obligation.kind.as_str());
        let undecided = |reason| panic!("{} is undecided, as {reason}, in {shown}", obligation.name);
        if failing.len() < 2 && !failing.contains(&kind) && !validity::holds(obligation).unwrap_or_else(undecided) {
            failing.insert(kind);
        }
    }
    failing
}
