//! What the command line and the REPL both say of a suggestion.

use maquette_pog::{CheckedMachine, Kind};

use super::{SuggestedInvariant, Suggestion};
use crate::{Cause, Outcome, Task};

/// A longer list of obligations ends with a count.
const MOST_NAMED: usize = 4;

fn listed(names: &[String]) -> String {
    match names.split_at_checked(MOST_NAMED).filter(|(_, rest)| rest.len() > 1) {
        Some((first, rest)) => format!("{} and {} more", first.join(", "), rest.len()),
        None => names.join(", "),
    }
}

impl SuggestedInvariant {
    /// Where it must stand, and what needs it.
    pub fn remark(&self) -> String {
        let place = self.before.iter().map(|label| format!("before @{label}"));
        let needs = (!self.needed_by.is_empty()).then(|| format!("needed by {}", listed(&self.needed_by)));
        Vec::from_iter(place.chain(needs)).join("; ")
    }
}

impl Suggestion {
    /// What is proved, in one sentence.
    pub fn summary(&self, machine: &str) -> String {
        let (them, settle, their) =
            if self.invariants.len() == 1 { ("it", "It settles", "its") } else { ("them", "They settle", "their") };
        match (self.invariants.is_empty(), self.left.is_empty()) {
            (true, true) => format!("Every obligation of {machine} is proved already."),
            (false, true) => format!("With {them}, all {} obligations of {machine} are proved.", self.discharged),
            (false, false) => format!("{settle} {}, and {their} own obligations are proved.", listed(&self.settled)),
            (true, false) if self.samples.is_some() => "No invariant was found that settles an obligation.".into(),
            (true, false) if self.is_interrupted => "It was interrupted before any invariant was sought.".into(),
            (true, false) => format!("No invariant can mend {machine}."),
        }
    }

    /// Each obligation that is left, with what is known of it.
    pub fn remainder(&self) -> impl Iterator<Item = (&str, &'static str)> {
        self.left.iter().map(|(task, outcome)| {
            let state = match outcome.cause(&task.obligation) {
                _ if outcome.trace.is_some() && task.obligation.temporal_proof().is_some() => {
                    "a run breaks its property"
                }
                _ if outcome.trace.is_some() => "a run makes it false",
                Some(Cause::WrongModel) => "false, whatever the invariants",
                Some(Cause::WeakProver) => "neither proved nor refuted",
                Some(_) => "false in a state that the machine's own invariants allow",
                None => "not tried to the end",
            };
            (task.obligation.name.as_str(), state)
        })
    }

    /// What the summary takes for granted.
    pub fn proviso(&self, machine: &CheckedMachine) -> Option<&'static str> {
        let is_of_invariant =
            |(task, _): &(Task, Outcome)| matches!(task.obligation.kind, Kind::Invariant | Kind::Theorem);
        match (self.invariants.is_empty(), self.left.iter().any(is_of_invariant)) {
            (false, true) => {
                Some("Those proofs assume all invariants, so the new ones may be false if what is left is.")
            }
            _ if self.invariants.is_empty() && !self.left.is_empty() => None,
            _ => machine.plain().refines.as_ref().map(|_| "The obligations of its abstractions are not looked at."),
        }
    }

    /// Why the search may have missed something, if there is more to say than that its vocabulary has limits.
    pub fn caveat(&self) -> Option<&'static str> {
        match self.samples? {
            _ if self.is_interrupted => {
                Some("The search was interrupted, so there may be more to find, or less to keep.")
            }
            _ if self.is_cut_short => Some("The budget ran out; --effort raises it."),
            0 if !self.left.is_empty() => {
                Some("No reachable state could be listed, so only simple guesses were tried.")
            }
            _ => None,
        }
    }
}
