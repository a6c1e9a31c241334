//! From a refutation to kernel steps, for just the clauses that it used.

use maquette_kernel::{Step, Term, Theorem};
use rustc_hash::FxHashMap;

use super::clauses::{ClauseId, Source};
use super::nodes::{Id, Lit};
use super::{Conflict, Search};
use crate::failure::Failure;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    Clause(ClauseId),
    /// The unit clause of an atom that is fixed at level 0.
    Fixed(Id),
    Contradiction(ClauseId),
}

impl Search {
    pub(super) fn certify(&self, goal: &Term, conflict: Conflict) -> Result<Theorem, Failure> {
        let (mut steps, mut positions) = (Vec::new(), FxHashMap::<Need, usize>::default());
        // Derivations run thousands deep, so the walk keeps its own stack.
        let mut pending = vec![(Need::Contradiction(conflict), None::<(Vec<Need>, Vec<Lit>)>)];
        while let Some((need, derivation)) = pending.pop() {
            match (derivation, need) {
                _ if positions.contains_key(&need) => continue,
                (Some((premises, conclusion)), _) => {
                    let premises = premises.iter().map(|premise| positions[premise]).collect();
                    steps.push(Step::Propagate { premises, conclusion: self.nodes.literals(&conclusion) });
                }
                (None, Need::Clause(clause)) if self.write_given(clause, &mut steps)? => {}
                (None, _) => {
                    let (premises, conclusion) = self.derivation(need);
                    pending.push((need, Some((premises.clone(), conclusion))));
                    pending.extend(premises.into_iter().map(|premise| (premise, None)));
                    continue;
                }
            }
            positions.insert(need, steps.len() - 1);
        }
        Ok(Theorem::check(goal.clone(), steps)?)
    }

    /// Writes the steps of a clause, unless it was learned.
    fn write_given(&self, clause: ClauseId, steps: &mut Vec<Step>) -> Result<bool, Failure> {
        let clause = &self.clauses.clauses[clause];
        let chained = |chain: Vec<Step>, steps: &mut Vec<Step>| {
            let premises = (steps.len()..steps.len() + chain.len()).collect();
            steps.extend(chain);
            steps.push(Step::Propagate { premises, conclusion: self.nodes.literals(&clause.lits) });
        };
        match &clause.source {
            Source::Learned(_) => return Ok(false),
            Source::Step(step) => steps.push(step.clone()),
            Source::Lemma(lemma) => match lemma.assumptions()? {
                none if none.is_empty() => steps.push(lemma.step()?),
                axioms => chained(axioms.into_iter().map(Step::Assume).chain([lemma.step()?]).collect(), steps),
            },
            Source::Congruence => steps.push(Step::Congruence(self.nodes.literals(&clause.lits))),
            Source::Chain(chain) => chained(chain.clone(), steps),
        }
        Ok(true)
    }

    /// The premises in order of propagation, and the conclusion.
    fn derivation(&self, need: Need) -> (Vec<Need>, Vec<Lit>) {
        let lits = |clause: ClauseId| &self.clauses.clauses[clause].lits;
        let (used, conclusion) = match need {
            Need::Contradiction(clause) => (vec![clause], vec![]),
            Need::Fixed(atom) => {
                let lit = atom.is(self.clauses.value(atom.is(true)) == Some(true));
                (self.clauses.variables[atom].reason.into_iter().collect(), vec![lit])
            }
            Need::Clause(clause) => match &self.clauses.clauses[clause].source {
                Source::Learned(used) => (used.clone(), lits(clause).to_vec()),
                _ => (vec![], vec![]),
            },
        };
        // What is neither concluded nor forced along the way was fixed at level 0.
        let mut accounted: rustc_hash::FxHashSet<Id> = conclusion.iter().map(|lit| lit.atom()).collect();
        let mut premises = Vec::new();
        for (index, &clause) in used.iter().enumerate() {
            let is_reason = index + 1 < used.len();
            let forced = |lit: &Lit| is_reason && used[index + 1..].iter().any(|&later| lits(later).contains(&!*lit));
            for lit in lits(clause) {
                if accounted.insert(lit.atom()) && !forced(lit) {
                    premises.push(Need::Fixed(lit.atom()));
                }
            }
            premises.push(Need::Clause(clause));
        }
        (premises, conclusion)
    }
}
