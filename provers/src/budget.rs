//! Limits on a search. They are counted in steps, so that a verdict is the same on every machine.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::failure::Failure;

/// The steps that `auto` may take on one obligation at effort 1.
const STEPS: f64 = 20e6;

/// A backstop for work that the steps fail to count. At effort 1 the steps run out about a hundred times sooner.
const SECONDS: f64 = 120.0;

/// A factor on the budget of `auto`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effort(f64, Interrupt);

/// It travels with the effort, so that it never reaches the proof of a lemma, whose outcome is kept.
#[derive(Clone, Copy, Debug, Default)]
struct Interrupt(Option<&'static AtomicBool>);

impl Interrupt {
    fn check(self) -> Result<(), Failure> {
        if self.0.is_some_and(|flag| flag.load(Ordering::Relaxed)) { Err(Failure::Interrupted) } else { Ok(()) }
    }
}

impl PartialEq for Interrupt {
    fn eq(&self, other: &Self) -> bool {
        self.0.map(std::ptr::from_ref) == other.0.map(std::ptr::from_ref)
    }
}

impl Effort {
    /// `None` unless the factor is positive and finite.
    pub fn new(factor: f64) -> Option<Self> {
        (factor.is_finite() && factor > 0.0).then_some(Self(factor, Interrupt::default()))
    }

    pub fn factor(self) -> f64 {
        self.0
    }

    /// `None` unless the product is positive and finite.
    pub fn scaled(self, factor: f64) -> Option<Self> {
        Self::new(self.0 * factor).map(|scaled| Self(scaled.0, self.1))
    }

    /// While the flag is set, searches and scripts with this effort end in [`Failure::Interrupted`].
    pub fn stopped_by(self, flag: &'static AtomicBool) -> Self {
        Self(self.0, Interrupt(Some(flag)))
    }

    /// Whether the flag of [`Effort::stopped_by`] is set.
    pub fn is_stopped(self) -> bool {
        self.may_go_on().is_err()
    }

    pub(crate) fn may_go_on(self) -> Result<(), Failure> {
        self.1.check()
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self(1.0, Interrupt::default())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    left: u64,
    deadline: Option<Instant>,
    interrupt: Interrupt,
}

impl Budget {
    pub(crate) fn new(effort: Effort) -> Self {
        let time = Duration::try_from_secs_f64(SECONDS * effort.0.max(1.0)).ok();
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { left: (STEPS * effort.0) as u64, deadline, interrupt: effort.1 }
    }

    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    /// At most `steps` of what is left. The caller spends what was used of it.
    pub(crate) fn portion(&self, steps: u64) -> Self {
        Self { left: self.left.min(steps), ..self.clone() }
    }

    pub(crate) fn spend(&mut self, steps: u64) {
        self.left = self.left.saturating_sub(steps);
    }

    pub(crate) fn allows(&self, steps: u64) -> Result<(), Failure> {
        self.interrupt.check()?;
        if steps < self.left { Ok(()) } else { Err(Failure::OutOfSteps) }
    }

    /// Reads the clock, so it is not for inner loops.
    pub(crate) fn has_time(&self) -> Result<(), Failure> {
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) { Err(Failure::OutOfTime) } else { Ok(()) }
    }
}
