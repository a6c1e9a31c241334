//! Rewrite rules, and where they match.
//!
//! A pattern is a part of the rule's own statement: its loose bound variables are the unknowns. egg's matcher knows
//! no types, and here they must be inferred, so the matching is done in this file.

use std::sync::LazyLock;

use egg::Id;
use maquette_kernel::{Binder, Head, Literal, Name, Op, Term, Type};
use smallvec::{SmallVec, smallvec};

use super::graph::{Graph, Label, Node, inner_op};
use crate::library::{self, Lemma, Lemmas, fit};

/// `∀…·conditions ⇒ L = R`, or the same with `⇔`.
pub(super) struct Rule {
    /// `None` for a hypothesis, whose carrier sets stand for themselves alone.
    pub(super) lemma: Option<&'static Lemma>,
    pub(super) statement: Term,
    pub(super) op: Op,
    left: Term,
    /// The conditions that fix the unknowns which the left side leaves open.
    lookups: Vec<Literal>,
}

static LIBRARY: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    library::lemmas().rewrite_rules().filter_map(|lemma| Rule::new(lemma.statement(), Some(lemma))).collect()
});

pub(super) fn of_library(lemmas: Lemmas) -> impl Iterator<Item = &'static Rule> {
    let allowed: Vec<_> = lemmas.rewrite_rules().collect();
    LIBRARY.iter().filter(move |rule| rule.lemma.is_some_and(|own| allowed.iter().any(|&l| std::ptr::eq(l, own))))
}

/// Those of the project's theories, proved or not.
pub(super) fn of_theories(lemmas: Lemmas) -> Vec<Rule> {
    let own = lemmas.rewrite_rules().filter(|lemma| lemma.is_users());
    own.filter_map(|lemma| Rule::new(lemma.statement(), Some(lemma))).collect()
}

/// The literals of a conjunction.
pub(super) fn literals(predicate: &Term) -> Vec<Literal> {
    match predicate.op() {
        Some(Op::And) => predicate.operands().iter().flat_map(literals).collect(),
        _ => vec![Literal::holds(predicate)],
    }
}

/// The conditions and the conclusion of a rule's body.
pub(super) fn parts(body: &Term) -> (Vec<Literal>, &Term) {
    match (body.op(), body.operands()) {
        (Some(Op::Implies), [condition, claim]) => (literals(condition), claim),
        _ => (Vec::new(), body),
    }
}

/// Marks the unknowns of a pattern. `None` if one of them is where matching does not look.
fn mark(pattern: &Term, fixed: &mut [bool]) -> Option<()> {
    match pattern.head() {
        _ if pattern.is_closed() => {}
        Head::Bound(index) => fixed[*index as usize] = true,
        _ => inner_op(pattern).and_then(|_| pattern.operands().iter().try_for_each(|part| mark(part, fixed)))?,
    }
    Some(())
}

/// Classes for the unknowns, by index, and types for the carrier sets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    pub(super) classes: SmallVec<[Option<Id>; 6]>,
    pub(super) carriers: Vec<(Name, Type)>,
}

impl Rule {
    pub(super) fn new(statement: &Term, lemma: Option<&'static Lemma>) -> Option<Self> {
        let body = match statement.head() {
            Head::Binder(Binder::ForAll, _) => &statement.operands()[0],
            _ => lemma.map(|_| statement)?,
        };
        let (conditions, equation) = parts(body);
        let (Some(Op::Equal | Op::Iff), [left, right]) = (equation.op(), equation.operands()) else { return None };
        // A rule that only derives one fact from another is run forward, so that such rules form chains.
        let left = match &conditions[..] {
            [premise] if right.op() == Some(Op::Top) && premise.atom().op() == left.op() => premise.atom().clone(),
            _ => left.clone(),
        };
        let (mut fixed, mut lookups) = (vec![false; statement.declarations().len()], Vec::new());
        mark(&left, &mut fixed)?;
        for condition in conditions {
            let mut more = fixed.clone();
            if mark(condition.atom(), &mut more).is_some() && more != fixed {
                fixed = more;
                lookups.push(condition);
            }
        }
        let rule = Self { lemma, statement: statement.clone(), op: inner_op(&left)?, left, lookups };
        (!fixed.contains(&false)).then_some(rule)
    }
}

pub(super) struct Matcher<'a> {
    pub(super) graph: &'a Graph,
    /// Matching gives up when these run out.
    pub(super) steps_left: u64,
}

impl Matcher<'_> {
    pub(super) fn matches(&mut self, rule: &Rule, node: &Node) -> Vec<Binding> {
        let empty = Binding { classes: smallvec![None; rule.statement.declarations().len()], carriers: Vec::new() };
        let mut found = self.in_node(rule, &rule.left, node, empty);
        for lookup in &rule.lookups {
            found = self.extend(rule, lookup.atom(), self.graph.truth(lookup.is_positive()), found);
        }
        found
    }

    fn in_node(&mut self, rule: &Rule, pattern: &Term, node: &Node, binding: Binding) -> Vec<Binding> {
        if pattern.operands().len() != node.operands.len() {
            return Vec::new();
        }
        let pairs = pattern.operands().iter().zip(&node.operands);
        pairs.fold(vec![binding], |found, (part, &class)| self.extend(rule, part, class, found))
    }

    /// The ways to extend the bindings so that the pattern is in the class.
    fn extend(&mut self, rule: &Rule, pattern: &Term, class: Id, mut bindings: Vec<Binding>) -> Vec<Binding> {
        let graph = self.graph;
        self.steps_left = self.steps_left.saturating_sub(1 + bindings.len() as u64);
        if self.steps_left == 0 || bindings.is_empty() {
            return Vec::new();
        }
        if let Some(op) = pattern.op().filter(|_| !pattern.is_closed()) {
            let mut found = Vec::new();
            for node in graph.nodes(class).iter().filter(|node| node.label == Label::Op(op)) {
                for binding in &bindings {
                    found.extend(self.in_node(rule, pattern, node, binding.clone()));
                }
            }
            return found;
        }
        bindings.retain_mut(|binding| {
            let fits = match (pattern.ty(), graph.term(class).ty()) {
                (Some(generic), Some(actual)) if rule.lemma.is_some() => fit(generic, actual, &mut binding.carriers),
                (wanted, actual) => wanted == actual,
            };
            fits && match pattern.head() {
                Head::Bound(index) => *binding.classes[*index as usize].get_or_insert(class) == class,
                _ => graph.class_of(&pattern.at_types(&binding.carriers)) == Some(class),
            }
        });
        bindings
    }
}
