//! Tactics: ways to reduce a goal to others, each with the kernel steps that lead back from their theorems.
//!
//! A tactic works on one open goal of a [`Tree`] and returns the goals that it leaves. It knows nothing of scripts.

pub(crate) mod automatic;
pub(crate) mod chaining;
mod conversion;
pub(crate) mod facts;
mod glue;
mod goal;
mod hiding;
pub(crate) mod induction;
pub(crate) mod logic;
mod matching;
pub(crate) mod rewriting;
mod schema;
mod tree;

use maquette_kernel::build::{not, variadic};
use maquette_kernel::{Literal, Op, ProofError, Step, Term, Theorem, TypeError, datatype_law, definition};
use maquette_syntax::{Call, Diagnostic, MAX_DEPTH, Notation, defined_name, print_term};

pub(crate) use self::glue::Glue;
pub(crate) use self::goal::RELEVANT;
pub use self::goal::{Assumption, Goal};
pub(crate) use self::schema::Schema;
pub(crate) use self::tree::{Id, Tree};
use crate::failure::Failure;

/// Why a tactic did nothing.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// It does not apply to this goal.
    Unfit(String),
    /// An argument is wrong.
    Input(Diagnostic),
    Failed(Failure),
}

pub(crate) type Outcome<T = Vec<Id>> = Result<T, Refusal>;

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<ProofError> for Refusal {
    fn from(error: ProofError) -> Self {
        Self::Failed(error.into())
    }
}

impl From<TypeError> for Refusal {
    fn from(error: TypeError) -> Self {
        Self::Unfit(error.to_string())
    }
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

pub(crate) fn unfit<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Refusal::Unfit(message.into()))
}

/// The refusal for a wrong number of arguments: "`f` takes 2 values, and is given 3".
pub(crate) fn miscounted<T>(subject: &str, wanted: usize, noun: &str, given: usize) -> Outcome<T> {
    unfit(format!("{subject} {wanted} {noun}{}, and is given {given}", if wanted == 1 { "" } else { "s" }))
}

/// A term as a message quotes it.
pub(crate) fn shown(term: &Term) -> String {
    format!("`{}`", print_term(term, Notation::Unicode))
}

/// `¬P` as a person would write it. The kernel takes it for the opposite literal.
fn negation(predicate: &Term) -> Term {
    let literal = Literal::holds(predicate);
    let atom = literal.atom();
    let denials = [Op::NotEqual, Op::NotIn, Op::NotSubset, Op::NotStrictSubset];
    match denials.into_iter().find(|denial| denial.denies() == atom.op()) {
        _ if !literal.is_positive() => atom.clone(),
        Some(denial) => variadic(denial, atom.operands()),
        None => not(atom),
    }
}

/// The parts of a predicate, through nested `∧`.
pub(crate) fn conjuncts(predicate: &Term) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![predicate]);
    while let Some(term) = pending.pop() {
        if term.op() == Some(Op::And) { pending.extend(term.operands().iter().rev()) } else { found.push(term) }
    }
    found
}

/// What a datatype says of the term.
pub(crate) fn law(term: &Term) -> Outcome<Theorem> {
    let Some(law) = datatype_law(term) else { return unfit(format!("{} is not a value of a datatype", shown(term))) };
    Ok(Glue::default().step(Step::Data(term.clone())).prove(&law)?)
}

/// What a use of a theory's predicate says, where the conditions of its definition hold.
struct Defined {
    conditions: Vec<Term>,
    body: Term,
    /// It makes the use equivalent to the conditions and the body.
    glue: Glue,
}

impl Defined {
    fn of(atom: &Term) -> Option<Self> {
        let meaning = Call::of(atom).and_then(|_| definition(atom)).filter(|it| it.op() == Some(Op::And))?;
        let [condition, body] = meaning.operands() else { return None };
        let conditions = conjuncts(condition).into_iter().cloned().collect();
        let glue = Glue::default().unfold(atom).open(&meaning).open_conjunction(condition);
        Some(Self { conditions, body: body.clone(), glue })
    }
}

pub(crate) fn is_universal(predicate: &Term) -> bool {
    glue::is_quantifier(predicate, maquette_kernel::Binder::ForAll)
}

/// A term and all that is in it, outermost first and from the left. A defined operator counts as a leaf.
pub(crate) fn subterms(term: &Term) -> impl Iterator<Item = &Term> {
    let mut pending = vec![term];
    std::iter::from_fn(move || {
        pending
            .pop()
            .inspect(|term| pending.extend(term.operands().iter().rev().filter(|_| defined_name(term).is_none())))
    })
}

/// The size, in operators and leaves, past which a tactic may not make a formula grow.
const MOST_TERMS: usize = 20_000;

/// Repeated substitution can double a formula each time, or nest it deeper than the stack allows.
pub(crate) fn check_growth(old: &Term, new: &Term) -> Outcome<()> {
    let measure = |term: &Term, most: usize| {
        let (mut size, mut deepest, mut pending) = (0, 0, vec![(term, 1)]);
        while let Some((term, depth)) = pending.pop().filter(|_| size <= most) {
            (size, deepest) = (size + 1, depth.max(deepest));
            pending.extend(term.operands().iter().map(|operand| (operand, depth + 1)));
        }
        (size, deepest)
    };
    let (size, depth) = measure(old, usize::MAX);
    let (most, deepest) = (size.max(MOST_TERMS), depth.max(MAX_DEPTH));
    let (size, depth) = measure(new, most);
    if size > most || depth > deepest { unfit("the formula grows too large") } else { Ok(()) }
}

fn mentions(term: &Term, variables: &[Term]) -> bool {
    subterms(term).any(|part| variables.contains(part))
}
