//! From a stored proof to a script. Nothing in the stored proof is believed: it only suggests moves.

mod branch;
mod datatypes;
mod follow;
mod plan;
mod trial;

use maquette_pog::Obligation;
use maquette_provers::Effort;
use maquette_provers::script::{ProofFile, ProofState, Tactics, replay, word};
use maquette_syntax::{Source, StoredRule};

use self::branch::Branch;
use self::trial::Trials;

/// The allowances for one obligation, in budgets of `auto`.
const FINDING: u32 = 40;
const PRUNING: u32 = 15;

/// One `proof … end`, whose replay from this very text the kernel has accepted.
pub(super) fn recover(
    obligation: &Obligation,
    stored: &StoredRule,
    tactics: &Tactics,
    effort: Effort,
) -> Option<String> {
    let trials = |budgets| Trials::new(budgets, obligation, tactics, effort);
    let goal = ProofState::new(obligation).goals().next()?.clone();
    let found = follow::follow(&mut trials(FINDING), Branch::new(goal.clone()), Some(stored))?;
    let pruned = trials(PRUNING).prune(&goal, found.clone());
    [pruned, found].iter().find_map(|plan| {
        let mut text = format!("proof {}\n", word(&obligation.name));
        trials(FINDING).check(&goal, plan)?.write("  ", &mut text);
        text += "end\n";
        let file = ProofFile::parse(&Source::new("", &*text));
        let script = file.proofs_for(&obligation.name).first()?.script.as_ref().ok()?;
        let theorem = replay(obligation, script, tactics, effort).ok()?;
        theorem.proves(&obligation.sequent()).then_some(text)
    })
}
