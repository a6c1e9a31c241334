//! Finds tactics that apply to a goal, by trying them.

use maquette_kernel::{Binder, Head, Literal, Op, Term};
use maquette_pog::Obligation;
use maquette_refuter::is_plainly_false;
use maquette_syntax::{Notation, Source, print_term};

use super::file::Tactics;
use super::state::ProofState;
use super::tree::Script;
use crate::budget::Effort;
use crate::tactics::{Goal, RELEVANT};

/// How many hints there are at most that use hypotheses, and how many that use lemmas.
const MOST_OF_A_KIND: usize = 6;

/// For how many steps of a kind a counterexample is sought.
const MOST_EXAMINED: usize = 12;

/// The effort that a search has here.
const GLANCE: f64 = 0.1;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hint {
    /// It ends in `…` if it needs values.
    pub step: String,
    /// What it does, in words.
    pub effect: String,
    pub closes_the_goal: bool,
}

/// A step, and the goals that it leaves.
type Tried = (String, Vec<Goal>);

struct Trial<'a> {
    state: ProofState,
    obligation: &'a Obligation,
    tactics: &'a Tactics,
    effort: Effort,
}

impl Trial<'_> {
    fn run(&self, step: String) -> Option<Tried> {
        let (mut after, script) = (self.state.clone(), Script::parse(&Source::new("hint", step)).ok()?);
        let step = after.record(&script, self.tactics, self.effort.scaled(GLANCE / self.effort.factor())?).ok()?;
        Some((step, after.goals().cloned().collect()))
    }

    /// Those that leave least come first.
    fn best(&self, facts: impl Iterator<Item = String>, is_progress: impl Fn(&[Goal]) -> bool) -> Vec<Tried> {
        let steps = facts.flat_map(|fact| [format!("apply {fact}"), format!("rewrite {fact}")]);
        let mut found = Vec::from_iter(steps.filter_map(|step| self.run(step)).filter(|(_, left)| is_progress(left)));
        found.sort_by_cached_key(|(_, left)| (left.len(), left.iter().map(|goal| size(goal.claim())).sum::<usize>()));
        // Many facts lead to the same goals, and one of them will do.
        found.dedup_by(|(_, a), (_, b)| a.iter().map(Goal::claim).eq(b.iter().map(Goal::claim)));
        let is_dead_end = |left: &[Goal]| left.iter().any(|goal| is_plainly_false(self.obligation, &goal.sequent()));
        found.into_iter().take(MOST_EXAMINED).filter(|(_, left)| !is_dead_end(left)).take(MOST_OF_A_KIND).collect()
    }
}

impl Goal {
    /// For a goal in a proof of the obligation. The effort only says when to stop.
    pub fn hints(&self, obligation: &Obligation, tactics: &Tactics, effort: Effort) -> Vec<Hint> {
        let trial = Trial { state: ProofState::of_subgoal_in(self, obligation), obligation, tactics, effort };
        if let Some(closing) = ["assumption", "auto"].into_iter().find_map(|step| trial.run(step.into())) {
            return vec![described(closing)];
        }
        let by_form = ["intro", "split", "ext", "simplify", "unfold"].into_iter();
        let mut hints = Vec::from_iter(by_form.filter_map(|step| trial.run(step.into())).map(described));
        let untried = |step: String, effect: &str| Hint { step, effect: effect.into(), closes_the_goal: false };
        if trial.run("witness _".into()).is_some() {
            hints.push(untried("witness …".into(), "gives values to what is to exist"));
        }
        let labelled = self.hypotheses().filter_map(|hypothesis| self.label_of(hypothesis));
        let moves_on =
            |left: &[Goal]| left.iter().all(|goal| Literal::holds(goal.claim()) != Literal::holds(self.claim()));
        hints.extend(trial.best(labelled, moves_on).into_iter().map(described));
        let lemmas = tactics.lemmas(&obligation.scope).filter(|it| !it.is_repetition()).map(|it| it.name().to_owned());
        // Many lemmas fit any goal, and only say it again at greater length.
        let shortens = |left: &[Goal]| left.iter().all(|goal| size(goal.claim()) < size(self.claim()));
        hints.extend(trial.best(lemmas, shortens).into_iter().map(described));
        for hypothesis in self.relevant_hypotheses(RELEVANT).into_iter().rev() {
            let Some(fact) = self.label_of(hypothesis) else { continue };
            let names = Vec::from_iter(hypothesis.term.declarations().iter().map(|it| it.name.as_str())).join(", ");
            hints.push(match hypothesis.term.head() {
                Head::Binder(Binder::ForAll, _) => {
                    untried(format!("inst {fact} …"), &format!("takes values for {names}"))
                }
                Head::Binder(Binder::Exists, _) => untried(format!("obtain {names} from {fact}"), "names what exists"),
                Head::Op(Op::Or) if hypothesis.term.operands().iter().any(|side| self.recall(side).is_some()) => {
                    continue;
                }
                Head::Op(Op::Or) => untried(format!("cases {fact}"), "makes a goal for each side"),
                _ => continue,
            });
        }
        hints
    }
}

fn size(term: &Term) -> usize {
    1 + term.operands().iter().map(size).sum::<usize>()
}

fn described((step, left): Tried) -> Hint {
    let text = |goal: &Goal| print_term(goal.claim(), Notation::Unicode);
    let effect = match &left[..] {
        [] => "closes the goal".to_owned(),
        [only] => format!("leaves ⊢ {}", text(only)),
        [first, ..] => format!("leaves {} goals, first ⊢ {}", left.len(), text(first)),
    };
    Hint { step, effect, closes_the_goal: left.is_empty() }
}
