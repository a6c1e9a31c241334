//! Drops the parts of a condition that other parts imply. The result is equivalent to the input.
//!
//! A condition is a tree of `∧`, `⇒` and `∀`. Each leaf makes a claim: for all values of the variables above it, the
//! premises above it imply the leaf. A claim is dropped if it is among its own premises, or if another claim draws
//! the same conclusion from no more premises.

use std::rc::Rc;

use maquette_kernel::build::top;
use maquette_kernel::{Binder, Head, Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::connectives::{all, is_top, provided};
use super::opened::Opened;

pub(super) fn prune(condition: &Term) -> Term {
    let mut pruner = Pruner::default();
    let tree = pruner.tree(condition, 0);
    pruner.visit(&tree, &Rc::default(), &mut Claims::default(), 0);
    pruner.rebuild(&tree)
}

struct Tree {
    id: usize,
    shape: Shape,
}

enum Shape {
    Leaf(Term),
    And(Vec<Tree>),
    Implies(Box<Tree>, Box<Tree>),
    ForAll(Opened, Box<Tree>),
}

#[derive(Clone, Default)]
struct Premises {
    /// Together these imply the premises.
    needed: Vec<Term>,
    /// The premises imply each of these: they include the bodies of those that are `∀`s.
    given: FxHashSet<Term>,
}

/// By conclusion.
type Claims = FxHashMap<Term, Vec<Claim>>;

#[derive(Clone)]
struct Claim {
    leaf: usize,
    premises: Rc<Premises>,
    /// Within how many left sides of `⇒` it stands. It says nothing about the formula outside the innermost.
    nesting: usize,
}

#[derive(Default)]
struct Pruner {
    dropped: Vec<bool>,
}

impl Premises {
    fn follow_from(&self, other: &Premises) -> bool {
        self.needed.iter().all(|premise| other.given.contains(premise))
    }
}

impl Pruner {
    fn tree(&mut self, predicate: &Term, depth: usize) -> Tree {
        let shape = match (predicate.head(), predicate.operands()) {
            (Head::Op(Op::And), parts) => Shape::And(parts.iter().map(|part| self.tree(part, depth)).collect()),
            (Head::Op(Op::Implies), [p, q]) => Shape::Implies(self.tree(p, depth).into(), self.tree(q, depth).into()),
            (Head::Binder(Binder::ForAll, _), _) => {
                let scope = Opened::new(predicate, depth);
                let body = self.tree(&scope.operands[0], scope.depth);
                Shape::ForAll(scope, body.into())
            }
            _ => Shape::Leaf(predicate.clone()),
        };
        self.dropped.push(false);
        Tree { id: self.dropped.len() - 1, shape }
    }

    fn visit(&mut self, tree: &Tree, premises: &Rc<Premises>, claims: &mut Claims, nesting: usize) {
        match &tree.shape {
            Shape::Leaf(conclusion) => {
                let rivals = claims.entry(conclusion.clone()).or_default();
                if premises.given.contains(conclusion) || rivals.iter().any(|r| r.premises.follow_from(premises)) {
                    self.dropped[tree.id] = true;
                    return;
                }
                for weaker in rivals.extract_if(.., |r| r.nesting == nesting && premises.follow_from(&r.premises)) {
                    self.dropped[weaker.leaf] = true;
                }
                rivals.push(Claim { leaf: tree.id, premises: premises.clone(), nesting });
            }
            Shape::And(parts) => parts.iter().for_each(|part| self.visit(part, premises, claims, nesting)),
            Shape::ForAll(_, body) => self.visit(body, premises, claims, nesting),
            Shape::Implies(left, right) => {
                self.visit(left, &Rc::default(), &mut claims.clone(), nesting + 1);
                let mut premises = Premises::clone(premises);
                self.assume(left, &mut premises.given, &mut premises.needed);
                self.visit(right, &Rc::new(premises), claims, nesting);
            }
        }
    }

    /// Adds the conjuncts of a premise, and drops those that are given already.
    fn assume(&mut self, premise: &Tree, given: &mut FxHashSet<Term>, needed: &mut Vec<Term>) {
        if let Shape::And(parts) = &premise.shape {
            return parts.iter().for_each(|part| self.assume(part, given, needed));
        }
        // A `∀` gives its body, but a claim that rests on it needs more than the body at one value.
        if let Shape::ForAll(_, body) = &premise.shape {
            self.assume(body, given, &mut Vec::new());
        }
        let term = self.rebuild(premise);
        if is_top(&term) {
            return;
        }
        if given.insert(term.clone()) {
            needed.push(term);
        } else {
            self.dropped[premise.id] = true;
        }
    }

    fn rebuild(&self, tree: &Tree) -> Term {
        match &tree.shape {
            _ if self.dropped[tree.id] => top(),
            Shape::Leaf(predicate) => predicate.clone(),
            Shape::And(parts) => all(parts.iter().map(|part| self.rebuild(part))),
            Shape::Implies(left, right) => provided(&self.rebuild(left), &self.rebuild(right)),
            Shape::ForAll(scope, body) => scope.close(Binder::ForAll, self.rebuild(body)),
        }
    }
}
