//! Tries moves on goals, within an allowance of steps, and shortens plans.

use maquette_pog::Obligation;
use maquette_provers::Effort;
use maquette_provers::script::{Goal, ProofFile, ProofState, Tactics};
use maquette_syntax::Source;

use super::plan::{Move, Plan, Spelt, Strength};

/// What any move costs, in thousandths of the budget of `auto`. A search that fails also costs all that it was given.
const MOVE: u32 = 2;

pub(super) struct Trials {
    allowance: u32,
    effort: Effort,
    obligation: Obligation,
    tactics: Tactics,
}

impl Strength {
    fn thousandths(self) -> u32 {
        match self {
            Strength::Quick => 20,
            Strength::Medium => 150,
            Strength::Full => 1000,
        }
    }
}

impl Trials {
    /// The allowance is in budgets of `auto`.
    pub fn new(budgets: u32, obligation: &Obligation, tactics: &Tactics, effort: Effort) -> Self {
        let (obligation, tactics) = (obligation.clone(), tactics.clone());
        Self { allowance: budgets.saturating_mul(1000), effort, obligation, tactics }
    }

    pub fn is_spent(&self) -> bool {
        self.allowance == 0
    }

    /// The goals that the move leaves.
    pub fn apply(&mut self, goal: &Goal, step: &Move) -> Option<Vec<Goal>> {
        self.run(goal, step).map(|(_, goals)| goals)
    }

    fn run(&mut self, goal: &Goal, step: &Move) -> Option<(String, Vec<Goal>)> {
        if self.is_spent() {
            return None;
        }
        let share = if let Move::Auto { strength, .. } = step { strength.thousandths() } else { MOVE };
        let line = step.spell(goal)?;
        let file = ProofFile::parse(&Source::new("", format!("proof trial\n  {line}\nend\n")));
        let (mut state, effort) =
            (ProofState::of_subgoal_in(goal, &self.obligation), self.effort.scaled(f64::from(share) / 1000.0)?);
        let script = file.proofs.first()?.script.as_ref().ok()?;
        let outcome = state.run(script, &self.tactics, effort);
        self.allowance = self.allowance.saturating_sub(if outcome.is_ok() { MOVE } else { MOVE + share });
        outcome.ok().map(|()| (line, state.goals().cloned().collect()))
    }

    /// The plan's text, if it closes the goal.
    pub fn check(&mut self, goal: &Goal, plan: &Plan) -> Option<Spelt> {
        let (line, goals) = self.run(goal, &plan.first).filter(|(_, goals)| goals.len() == plan.next.len())?;
        let next = goals.iter().zip(&plan.next).map(|(goal, plan)| self.check(goal, plan)).collect::<Option<_>>()?;
        Some(Spelt { line, next })
    }

    pub fn first_that_closes(&mut self, goal: &Goal, plans: impl IntoIterator<Item = Plan>) -> Option<Plan> {
        plans.into_iter().find(|plan| self.check(goal, plan).is_some())
    }

    /// Drops each move that the rest can do without, from the leaves up. The plan must close the goal.
    pub fn prune(&mut self, goal: &Goal, plan: Plan) -> Plan {
        if let Move::Auto { facts, only, .. } = &plan.first {
            let plain = (*only || !facts.is_empty()).then(|| Move::auto(Strength::Medium).then([]));
            return self.first_that_closes(goal, plain).unwrap_or(plan);
        }
        let Some(goals) = self.apply(goal, &plan.first).filter(|goals| goals.len() == plan.next.len()) else {
            return plan;
        };
        let next: Vec<_> = goals.iter().zip(plan.next).map(|(goal, plan)| self.prune(goal, plan)).collect();
        // The last branch of `have` does without the claim, and the first shows that the goal needed no restating.
        let shorter: Vec<_> = match (&plan.first, &next[..]) {
            (Move::Split | Move::Cases(_), _) => next.iter().filter(|plan| !plan.is_search()).cloned().collect(),
            (Move::Have(_), [proof, rest]) if rest.is_search() && !proof.next.is_empty() => {
                vec![rest.clone(), proof.clone()]
            }
            _ => next.last().cloned().into_iter().collect(),
        };
        let search = next.iter().all(Plan::is_search).then(|| Move::auto(Strength::Medium).then([]));
        self.first_that_closes(goal, search.into_iter().chain(shorter)).unwrap_or(plan.first.then(next))
    }
}

impl Plan {
    fn is_search(&self) -> bool {
        match self.first {
            Move::Clear(_) => self.next.iter().all(Plan::is_search),
            _ => self.next.is_empty(),
        }
    }
}
