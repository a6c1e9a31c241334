//! Rewriting in an e-graph, by the library's rules and the sequent's own equations.
//!
//! Predicates are in the graph too: a known one is in the class of `⊤` or `⊥`, and that is how the condition of a
//! rule is met. Every merge keeps its reason, and only those that an explanation uses are proved. The limits are
//! counts, so the outcome is the same on every machine.

mod enrichment;
mod graph;
mod laws;
mod replay;
mod rule;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use maquette_kernel::build::not;
use maquette_kernel::{Literal, Op, Term, Theorem};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::enrichment::enrich;
use self::graph::{Graph, Label, Smallest};
use self::rule::{Binding, Matcher, Rule};
use crate::budget::Budget;
use crate::failure::Failure;
use crate::library::{LemmaUse, Lemmas};
use crate::tactics::Glue;

const MOST_ROUNDS: usize = 10;

/// How many terms rewriting may add to those that it was given.
const MOST_NEW_TERMS: usize = 1200;

const MOST_MATCHING_STEPS: u64 = 60_000;

/// The budget's steps for stating a rule at one match.
const INSTANCE_COST: u64 = 20;

/// The theorem `predicate ⇔ Q`, for the smallest `Q` found. It assumes only some of the hypotheses.
///
/// Under a binder, only the parts that are free of its variables are rewritten.
pub(crate) fn simplify(
    hypotheses: &[Term],
    predicate: &Term,
    lemmas: Lemmas,
    budget: &mut Budget,
) -> Result<Theorem, Failure> {
    let mut rewriter = Rewriter::new(budget);
    let id = rewriter.graph.add(predicate);
    hypotheses.iter().flat_map(rule::literals).for_each(|literal| rewriter.know(&literal));
    rewriter.saturate(lemmas);
    let graph = &rewriter.graph;
    let class = graph.class_of(graph.term(id)).ok_or(Failure::Stuck)?;
    // Hypotheses that contradict one another make `⊤` and `⊥` one class.
    let smallest = if class == graph.truth(true) { laws::constant(true) } else { graph.smallest()[&class].clone() };
    let theorem = rewriter.prove(predicate, &smallest);
    budget.spend(rewriter.work);
    let theorem = theorem?;
    let used: FxHashSet<_> = theorem.sequent().hypotheses.iter().map(Literal::holds).collect();
    let sources = hypotheses.iter().filter(|source| rule::literals(source).iter().any(|part| used.contains(part)));
    let glue =
        sources.fold(Glue::default().cite(&theorem), |glue, source| glue.assume(source).open_conjunction(source));
    Ok(glue.prove_assuming(&theorem.sequent().goal, |assumed| {
        hypotheses.contains(assumed) || lemmas.may_assume(assumed)
    })?)
}

/// Two terms that are the same if the conditions hold.
#[derive(Clone)]
struct Rewrite {
    from: Term,
    to: Term,
    conditions: Vec<Literal>,
    basis: Basis,
}

#[derive(Clone)]
enum Basis {
    Known(Term),
    /// The meaning of this predicate's connective.
    Logic(Term),
    /// Reflexivity or symmetry.
    Equality,
    Numerals,
    /// Equals put for closed parts of a binder.
    Inside(Vec<(Term, Term)>),
    Rule(Rc<Instance>),
}

struct Instance {
    /// `None` if the statement is a hypothesis.
    lemma: Option<LemmaUse>,
    statement: Term,
    values: Vec<Term>,
    /// The statement at the values.
    body: Term,
}

struct Rewriter {
    graph: Graph,
    own_rules: Vec<Rule>,
    reasons: FxHashMap<(Term, Term), Rewrite>,
    proved: FxHashMap<(Term, Term), Theorem>,
    budget: Budget,
    work: u64,
}

impl Rewriter {
    fn new(budget: &Budget) -> Self {
        let (own_rules, reasons, proved) = Default::default();
        Self { graph: Graph::new(), own_rules, reasons, proved, budget: budget.clone(), work: 0 }
    }

    fn know(&mut self, literal: &Literal) {
        let (atom, truth) = (literal.atom(), literal.is_positive());
        self.own_rules.extend(Rule::new(atom, None).filter(|_| truth));
        let basis = Basis::Known(if truth { atom.clone() } else { not(atom) });
        self.apply(&Rewrite { from: atom.clone(), to: laws::constant(truth), conditions: Vec::new(), basis });
    }

    /// Whether it joined two classes. `None` if a condition is not known yet; it is then in the graph, to be rewritten.
    fn apply(&mut self, rewrite: &Rewrite) -> Option<bool> {
        let mut is_due = true;
        for condition in &rewrite.conditions {
            self.graph.add(condition.atom());
            is_due &= self.graph.class_of(condition.atom()) == Some(self.graph.truth(condition.is_positive()));
        }
        let joined = is_due.then(|| self.graph.merge(&rewrite.from, &rewrite.to))?;
        if joined {
            self.reasons.insert((rewrite.from.clone(), rewrite.to.clone()), rewrite.clone());
        }
        Some(joined)
    }

    fn saturate(&mut self, lemmas: Lemmas) {
        let mut own_rules = std::mem::take(&mut self.own_rules);
        own_rules.extend(rule::of_theories(lemmas));
        let mut rules = FxHashMap::<Op, Vec<&Rule>>::default();
        rule::of_library(lemmas).for_each(|rule| rules.entry(rule.op).or_default().push(rule));
        own_rules.iter().for_each(|rule| rules.entry(rule.op).or_default().push(rule));
        let most_terms = self.graph.size() + MOST_NEW_TERMS;
        let (mut waiting, mut tried) = (Vec::new(), FxHashSet::default());
        self.graph.rebuild();
        for _ in 0..MOST_ROUNDS {
            let size = self.graph.size();
            if size >= most_terms || self.graph.is_contradictory() || self.budget.allows(self.work).is_err() {
                break;
            }
            self.search(&rules, lemmas, &mut tried, &mut waiting);
            let mut joined = false;
            waiting.retain(|rewrite| {
                self.graph.size() < most_terms && self.apply(rewrite).inspect(|did| joined |= did).is_none()
            });
            self.graph.rebuild();
            if !joined && self.graph.size() == size {
                break;
            }
        }
    }

    /// A match is known by its rule's operator and position among the rules for that operator, and its binding.
    fn search(
        &mut self,
        rules: &FxHashMap<Op, Vec<&Rule>>,
        lemmas: Lemmas,
        tried: &mut FxHashSet<(Op, usize, Binding)>,
        found: &mut Vec<Rewrite>,
    ) {
        let (graph, smallest) = (&self.graph, self.graph.smallest());
        let mut matcher = Matcher { graph, steps_left: MOST_MATCHING_STEPS };
        for class in graph.classes() {
            for node in graph.nodes(class) {
                laws::rewrites(graph, &smallest, class, node, found);
                let Label::Op(op) = node.label else { continue };
                for (position, rule) in rules.get(&op).into_iter().flatten().enumerate() {
                    for binding in matcher.matches(rule, node) {
                        if tried.insert((op, position, binding.clone())) {
                            matcher.steps_left = matcher.steps_left.saturating_sub(INSTANCE_COST);
                            found.extend(instance(rule, binding, &smallest, lemmas));
                        }
                    }
                }
            }
        }
        self.work += MOST_MATCHING_STEPS - matcher.steps_left + 4 * graph.size() as u64;
    }
}

fn instance(rule: &Rule, binding: Binding, smallest: &Smallest, lemmas: Lemmas) -> Option<Rewrite> {
    let values = binding.classes.iter().rev().map(|class| smallest.get(&(*class)?).cloned());
    let (values, statement) = (values.collect::<Option<Vec<_>>>()?, rule.statement.at_types(&binding.carriers));
    let body = if values.is_empty() { statement.clone() } else { statement.open(&values).ok()?.pop()? };
    let (conditions, equation) = rule::parts(&body);
    let [from, to] = <&[Term; 2]>::try_from(equation.operands()).ok()?.clone();
    let lemma = rule.lemma.map(|lemma| LemmaUse { lemma, carriers: binding.carriers });
    lemma.as_ref().is_none_or(|lemma| lemma.is_usable(lemmas)).then_some(())?;
    Some(Rewrite { from, to, conditions, basis: Basis::Rule(Rc::new(Instance { lemma, statement, values, body })) })
}
