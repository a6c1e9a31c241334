//! From egg's explanations to theorems. egg says only which merges link two terms; the kernel checks each link.

use egg::TreeExplanation;
use maquette_kernel::build::{bottom, equal, iff, top};
use maquette_kernel::{Literal, Op, Step, Term, Theorem};

use super::graph::Node;
use super::laws::constant;
use super::{Basis, Rewrite, Rewriter};
use crate::budget::{Budget, Effort};
use crate::failure::Failure;
use crate::library::Lemmas;
use crate::search::{self, Fact, Weights};
use crate::tactics::Glue;

/// The budget's steps for one small theorem.
const THEOREM_COST: u64 = 60;

/// The most that the search may spend on a sum or comparison of two numerals.
const NUMERAL_STEPS: u64 = 20_000;

/// `a = b`, or `a ⇔ b`.
pub(super) fn same(a: &Term, b: &Term) -> Term {
    if a.is_predicate() { iff(a, b) } else { equal(a, b) }
}

fn citing<'a>(glue: Glue, links: impl IntoIterator<Item = &'a Theorem>) -> Glue {
    links.into_iter().fold(glue, |glue, link| glue.cite(link).open(&link.sequent().goal))
}

/// Clauses that make `a` and `b` the same, if that follows by congruence from the equations among the links.
fn by_congruence(glue: Glue, a: &Term, b: &Term, links: &[Theorem]) -> Glue {
    let given = || links.iter().map(|link| Literal::fails(&link.sequent().goal));
    if !a.is_predicate() {
        return glue.step(Step::Congruence(given().chain([Literal::holds(&equal(a, b))]).collect()));
    }
    [(a, b), (b, a)].into_iter().fold(glue, |glue, (p, q)| {
        glue.step(Step::Congruence(given().chain([Literal::fails(p), Literal::holds(q)]).collect()))
    })
}

fn start(a: &Term, b: &Term, links: &[Theorem]) -> Glue {
    citing(Glue::default().open(&same(a, b)), links)
}

impl Rewriter {
    /// Proves `a = b` or `a ⇔ b`, for terms of one class. The theorem assumes only what the rewriter was told.
    pub(super) fn prove(&mut self, a: &Term, b: &Term) -> Result<Theorem, Failure> {
        if let Some(known) = self.proved.get(&(a.clone(), b.clone())) {
            return Ok(known.clone());
        }
        let explanation = self.graph.explain(a, b).ok_or(Failure::Stuck)?;
        let (_, links) = self.links(&explanation)?;
        self.chain(a, b, &links)
    }

    fn chain(&mut self, a: &Term, b: &Term, links: &[Theorem]) -> Result<Theorem, Failure> {
        match links {
            [only] if only.sequent().goal == same(a, b) => Ok(only.clone()),
            _ if a.is_predicate() => self.conclude(a, b, start(a, b, links)),
            _ => self.conclude(a, b, by_congruence(start(a, b, links), a, b, links)),
        }
    }

    fn conclude(&mut self, a: &Term, b: &Term, glue: Glue) -> Result<Theorem, Failure> {
        self.work += THEOREM_COST;
        let theorem = glue.prove(&same(a, b))?;
        self.proved.insert((a.clone(), b.clone()), theorem.clone());
        Ok(theorem)
    }

    /// The last term of an explanation, and a theorem for each of its steps.
    fn links(&mut self, explanation: &TreeExplanation<Node>) -> Result<(Term, Vec<Theorem>), Failure> {
        let spell = |this: &Self, node| this.graph.spell(node, |id| this.graph.term(id).clone());
        let (mut current, mut links) = (spell(self, &explanation[0].node), Vec::new());
        for step in &explanation[1..] {
            let (next, link) = if step.forward_rule.is_some() {
                let next = spell(self, &step.node);
                (next.clone(), self.merge(&current, &next)?)
            } else if step.backward_rule.is_some() {
                let next = spell(self, &step.node);
                (next.clone(), self.merge(&next, &current)?)
            } else {
                self.congruence(&current, &step.child_proofs)?
            };
            links.push(link);
            current = next;
        }
        Ok((current, links))
    }

    fn congruence(&mut self, old: &Term, operands: &[TreeExplanation<Node>]) -> Result<(Term, Theorem), Failure> {
        // An explanation is a shared tree, which written out can be exponentially long.
        self.work += 1;
        self.budget.allows(self.work)?;
        let (mut parts, mut links) = (Vec::new(), Vec::new());
        for (part, explanation) in old.operands().iter().zip(operands) {
            let (last, steps) = self.links(explanation)?;
            if last != *part {
                links.push(self.chain(part, &last, &steps)?);
            }
            parts.push(last);
        }
        let new = old.op().and_then(|op| Term::apply(op, parts).ok()).ok_or(Failure::Stuck)?;
        if let Some(known) = self.proved.get(&(old.clone(), new.clone())) {
            return Ok((new, known.clone()));
        }
        let glue = start(old, &new, &links);
        let is_connective = old.operands()[0].is_predicate();
        let glue = if is_connective { glue.open(old).open(&new) } else { by_congruence(glue, old, &new, &links) };
        let theorem = self.conclude(old, &new, glue)?;
        Ok((new, theorem))
    }

    /// Proves a merge from the reason that was kept for it.
    fn merge(&mut self, from: &Term, to: &Term) -> Result<Theorem, Failure> {
        let key = (from.clone(), to.clone());
        if let Some(known) = self.proved.get(&key) {
            return Ok(known.clone());
        }
        let Rewrite { conditions, basis, .. } = self.reasons.get(&key).ok_or(Failure::Stuck)?.clone();
        let mut glue = start(from, to, &[]).open(&top()).open(&bottom());
        for condition in conditions {
            glue = citing(glue, [&self.prove(condition.atom(), &constant(condition.is_positive()))?]);
        }
        let glue = match basis {
            Basis::Known(predicate) => glue.assume(&predicate),
            Basis::Logic(predicate) => glue.open(&predicate).open(to),
            Basis::Equality if *to == top() => glue.step(Step::Congruence(vec![Literal::holds(from)])),
            Basis::Equality => by_congruence(glue, from, to, &[]),
            Basis::Numerals => {
                let (claim, mut budget) = (same(from, to), Budget::new(Effort::default()));
                let facts = [Fact::denied_goal(&claim)];
                glue.cite(&search::refute(&claim, &facts, Lemmas::NONE, Weights::BALANCED, &mut budget, NUMERAL_STEPS)?)
            }
            Basis::Inside(pairs) => {
                for (part, smaller) in &pairs {
                    glue = glue.cite(&self.prove(part, smaller)?);
                }
                if from.is_predicate() {
                    let replace = |truth| Step::Replace(Literal::new(from, truth), pairs.clone());
                    glue.step(replace(true)).step(replace(false))
                } else {
                    let reflexive = Step::Congruence(vec![Literal::holds(&equal(to, to))]);
                    glue.step(Step::Replace(Literal::fails(&equal(from, to)), pairs)).step(reflexive)
                }
            }
            Basis::Rule(instance) => {
                glue = match &instance.lemma {
                    Some(lemma) => glue.and(lemma.glue()?),
                    None => glue.assume(&instance.statement),
                };
                if !instance.values.is_empty() {
                    glue = glue.step(Step::Instantiate(Literal::holds(&instance.statement), instance.values.clone()));
                }
                match (instance.body.op(), instance.body.operands()) {
                    (Some(Op::Implies), [condition, _]) => glue.open(&instance.body).open_conjunction(condition),
                    _ => glue,
                }
            }
        };
        self.conclude(from, to, glue)
    }
}
