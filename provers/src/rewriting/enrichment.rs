//! What rewriting gives the search, which unfolds to membership and so is weak at equations between compound sets.

use maquette_kernel::build::{bottom, equal, top};
use maquette_kernel::{Binder, Head, Literal, Op, Step, Term, Theorem};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewriter;
use super::graph::{Smallest, closed_parts};
use crate::budget::Budget;
use crate::failure::Failure;
use crate::library::Lemmas;
use crate::search::{Distance, Fact};
use crate::steps;

const MOST_EQUATIONS: usize = 24;

/// How many forms are given of a set that is counted, or is otherwise taken whole.
const MOST_FORMS: usize = 4;

/// Adds equations for the terms in the goal and the facts near it, and those facts with their terms made smaller.
///
/// Tells whether there was anything to add.
pub(crate) fn enrich(facts: &mut Vec<Fact>, lemmas: Lemmas, budget: &mut Budget) -> Result<bool, Failure> {
    let parts = taken_apart(facts);
    let mut rewriter = Rewriter::new(budget);
    parts.iter().for_each(|part| rewriter.know(&part.literal));
    rewriter.saturate(lemmas);
    let known = parts.iter().map(|part| (part.literal.clone(), part)).collect();
    let mut harvest = Harvest { smallest: rewriter.graph.smallest(), rewriter, known, lemmas, found: Vec::new() };
    let outcome = harvest.gather(&parts);
    budget.spend(harvest.rewriter.work);
    let has_news = !harvest.found.is_empty();
    facts.append(&mut harvest.found);
    match outcome {
        Err(failure) if !failure.is_inconclusive() => Err(failure),
        _ => Ok(has_news),
    }
}

/// Splits conjunctions, and opens quantifiers at their witnesses so that rewriting reaches inside them.
fn taken_apart(facts: &[Fact]) -> Vec<Fact> {
    let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<_> = facts.iter().rev().cloned().collect();
    while let Some(fact) = pending.pop() {
        let (literal, atom) = (&fact.literal, fact.literal.atom());
        let openings = match (atom.head(), literal.is_positive()) {
            _ if !seen.insert(literal.clone()) => continue,
            (Head::Op(Op::And), true) | (Head::Op(Op::Or | Op::Implies), false) => {
                (0..atom.operands().len()).map(|index| Step::Connective(literal.clone(), index)).collect()
            }
            (Head::Binder(Binder::Exists, _), true) | (Head::Binder(Binder::ForAll, _), false) => {
                vec![Step::Choose(literal.clone())]
            }
            _ => {
                parts.push(fact);
                continue;
            }
        };
        pending.extend(openings.into_iter().rev().filter_map(|step| followed(&fact, Vec::new(), step)));
    }
    parts
}

/// What a step `L, … ⊢ M` makes of the fact `L`, after steps that give its other premises.
fn followed(fact: &Fact, premises: Vec<Step>, step: Step) -> Option<Fact> {
    let literal = steps::conclusion(&step)?.get(1)?.clone();
    Some(Fact { literal, steps: [fact.steps.clone(), premises, vec![step]].concat(), distance: fact.distance })
}

struct Harvest<'a> {
    rewriter: Rewriter,
    smallest: Smallest,
    known: FxHashMap<Literal, &'a Fact>,
    lemmas: Lemmas,
    found: Vec<Fact>,
}

impl Harvest<'_> {
    fn gather(&mut self, parts: &[Fact]) -> Result<(), Failure> {
        if self.rewriter.graph.is_contradictory() {
            let theorem = self.rewriter.prove(&top(), &bottom())?;
            return self.add(&theorem, Distance { depth: 0, from_goal: true, detour: 0 });
        }
        let mut seen = FxHashSet::default();
        for fact in parts.iter().filter(|fact| fact.distance.from_goal) {
            let mut pending = closed_parts(fact.literal.atom());
            self.add_smaller(fact, &pending)?;
            let atom = fact.literal.atom();
            pending.push(atom.clone());
            while let Some(term) = pending.pop().filter(|_| self.found.len() < MOST_EQUATIONS) {
                if !seen.insert(term.clone()) {
                    continue;
                }
                pending.extend(closed_parts(&term));
                if let Some(smaller) = self.smaller(&term) {
                    self.equate(&term, &smaller, fact.distance)?;
                }
                if let (Some(Op::Card | Op::Finite | Op::Min | Op::Max), [set]) | (Some(Op::Apply), [_, set]) =
                    (term.op(), term.operands())
                {
                    self.forms(set).iter().try_for_each(|form| self.equate(set, form, fact.distance))?;
                }
            }
        }
        Ok(())
    }

    /// The smallest form of a compound expression, if that is another.
    fn smaller(&self, term: &Term) -> Option<Term> {
        let smallest = self.smallest.get(&self.rewriter.graph.class_of(term)?)?;
        (term.op().is_some() && !term.is_predicate() && !term.operands().is_empty() && smallest != term)
            .then(|| smallest.clone())
    }

    fn forms(&self, set: &Term) -> Vec<Term> {
        let graph = &self.rewriter.graph;
        let class = graph.class_of(set).filter(|_| set.ty().is_some_and(|ty| ty.element().is_some()));
        let nodes =
            class.iter().flat_map(|&class| graph.nodes(class).iter().filter(move |n| !n.operands.contains(&class)));
        let forms = nodes.map(|node| graph.spell(node, |id| self.smallest[&id].clone()));
        forms.filter(|form| form != set).take(MOST_FORMS).collect()
    }

    fn add_smaller(&mut self, fact: &Fact, parts: &[Term]) -> Result<(), Failure> {
        let pairs: Vec<_> = parts.iter().filter_map(|part| Some((part.clone(), self.smaller(part)?))).collect();
        // A true equation would only become `a = a`.
        if pairs.is_empty() || fact.literal.is_positive() && fact.literal.atom().op() == Some(Op::Equal) {
            return Ok(());
        }
        let mut premises = Vec::new();
        for (part, smaller) in &pairs {
            let theorem = self.rewriter.prove(part, smaller)?;
            premises.extend(self.steps(&theorem)?);
        }
        self.found.extend(followed(fact, premises, Step::Replace(fact.literal.clone(), pairs)));
        Ok(())
    }

    fn equate(&mut self, a: &Term, b: &Term, distance: Distance) -> Result<(), Failure> {
        let is_known = |literal: Literal| {
            self.known.contains_key(&literal) || self.found.iter().any(|fact| fact.literal == literal)
        };
        if is_known(Literal::holds(&equal(a, b))) || is_known(Literal::holds(&equal(b, a))) {
            return Ok(());
        }
        let theorem = self.rewriter.prove(a, b)?;
        self.add(&theorem, distance)
    }

    fn add(&mut self, theorem: &Theorem, distance: Distance) -> Result<(), Failure> {
        let steps = self.steps(theorem)?;
        self.found.push(Fact { literal: Literal::holds(&theorem.sequent().goal), steps, distance });
        Ok(())
    }

    /// Steps that give the theorem's hypotheses, and then its goal.
    fn steps(&self, theorem: &Theorem) -> Result<Vec<Step>, Failure> {
        let mut all = Vec::new();
        for hypothesis in &theorem.sequent().hypotheses {
            match self.known.get(&Literal::holds(hypothesis)) {
                Some(fact) => all.extend_from_slice(&fact.steps),
                None if self.lemmas.may_assume(hypothesis) => all.push(Step::Assume(hypothesis.clone())),
                None => return Err(Failure::Stuck),
            }
        }
        all.push(steps::cite(theorem));
        Ok(all)
    }
}
