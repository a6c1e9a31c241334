//! What a theory offers to proofs: lemmas, none of which is ever a hypothesis.

use std::sync::Arc;

use maquette_kernel::build::{and, at_most, equal, iff, implies, less, op};
use maquette_kernel::{Binder, Declaration, Name, Op, Term, TypeError};
use maquette_syntax::{Meaning, Operator, Operators, Place, defined_name};

use crate::obligation::{Obligation, Scope};
use crate::wd::is_top;

#[non_exhaustive]
pub struct Theory {
    pub name: Arc<str>,
    /// Whether it comes with maquette.
    pub is_standard: bool,
    /// Whether another project has its obligations.
    pub is_foreign: bool,
    /// Whether it was written for Rodin's Theory plug-in.
    pub is_from_plug_in: bool,
    pub place: Place,
    /// The definitions that are left out because of errors, which only a theory of the plug-in can have.
    pub left_out: Vec<Name>,
    pub lemmas: Vec<Lemma>,
    /// Its own, and those that it imports.
    pub operators: Operators,
}

#[non_exhaustive]
pub struct Lemma {
    pub name: Arc<str>,
    /// It holds for any types in place of the theory's sets. Its only free variables are axiomatic operators.
    pub statement: Term,
    pub scope: Arc<Scope>,
    pub basis: Basis,
    pub usage: Usage,
}

/// What the automatic prover is to do with a lemma once it is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Usage {
    /// Nothing, unless a script asks for it.
    OnRequest,
    Automatic,
    /// That, and rewrite the left side of its equation.
    Rewriting,
}

#[non_exhaustive]
pub enum Basis {
    /// Its `WD` obligation if it has one, and then its `THM`.
    Stated(Vec<Obligation>),
    /// It follows from a definition, and a prover is to show that.
    Equation(Box<Operator>, Equation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equation {
    /// `f(x) = E`, or `p(x) ⇔ P`
    Direct,
    /// `n = 0 ⇒ f(n) = …`
    Zero,
    /// `f(k + 1) = … f(k) …`
    Next,
    /// `0 < n ⇒ f(n) = … f(n − 1) …`
    Previous,
    /// `f(c(x, t)) = … f(t) …`, for the nth constructor
    Case(usize),
}

impl Equation {
    pub(crate) fn of(operator: &Operator) -> Vec<Self> {
        match &operator.meaning {
            Meaning::Direct(_) => vec![Self::Direct],
            Meaning::Recursive(_) => vec![Self::Zero, Self::Next, Self::Previous],
            Meaning::Structural(_, branches) => (0..branches.len()).map(Self::Case).collect(),
            _ => Vec::new(),
        }
    }

    pub(crate) fn name(self, operator: &Operator) -> String {
        let suffix = match self {
            Self::Direct => "def",
            Self::Zero => "zero",
            Self::Next => "next",
            Self::Previous => "previous",
            Self::Case(index) => match &operator.meaning {
                Meaning::Structural(_, branches) => {
                    let pattern = &branches[index].pattern;
                    defined_name(pattern.operands().first().unwrap_or(pattern)).unwrap_or_default()
                }
                _ => "",
            },
        };
        format!("{}_{suffix}", operator.name)
    }

    /// Its variables are the operator's parameters in their order, with any fields in place of that of the recursion.
    pub(crate) fn statement(self, operator: &Operator) -> Result<Term, TypeError> {
        self.spelt(operator, true)
    }

    /// Without the premise that the operator's condition holds where a case uses it again, which its `WD` is to show.
    pub(crate) fn as_written(self, operator: &Operator) -> Result<Term, TypeError> {
        self.spelt(operator, false)
    }

    fn spelt(self, operator: &Operator, with_smaller: bool) -> Result<Term, TypeError> {
        let mut conditions = vec![operator.condition.clone()];
        let (mut declared, variables): (Vec<Declaration>, _) = (operator.parameters.clone(), operator.variables());
        let call = operator.call(&[], &variables)?;
        let (given, claim) = match &operator.meaning {
            Meaning::Direct(truth) if truth.is_predicate() => (None, iff(&call, truth)),
            Meaning::Direct(value) => (None, equal(&call, value)),
            Meaning::Recursive(recursion) => {
                let (n, zero, one) = (&variables[recursion.counter], &Term::integer(0), &Term::integer(1));
                let at = |number: &Term| call.replace(&[(n.clone(), number.clone())]);
                let after = |number: &Term| {
                    Ok::<_, TypeError>(recursion.step.open(&[number.clone(), at(number)?])?[1].operands()[1].clone())
                };
                match self {
                    Self::Next => {
                        declared[recursion.counter] = recursion.previous;
                        let k = &Term::variable(recursion.previous.name, recursion.previous.ty);
                        (Some(at_most(zero, k)), equal(&at(&op(Op::Add, [k, one]))?, &after(k)?))
                    }
                    Self::Previous => (Some(less(zero, n)), equal(&call, &after(&op(Op::Subtract, [n, one]))?)),
                    _ => (Some(equal(n, zero)), equal(&call, &recursion.base)),
                }
            }
            Meaning::Structural(counter, branches) => {
                let Self::Case(index) = self else { return Err(TypeError::Count) };
                let (branch, at) =
                    (&branches[index], |value: Term| call.replace(&[(variables[*counter].clone(), value)]));
                if branch.fields.is_empty() {
                    (Some(equal(&variables[*counter], &branch.pattern)), equal(&call, &branch.step))
                } else {
                    declared.splice(*counter..=*counter, branch.fields.clone());
                    let condition_at = |value| operator.condition.replace(&[(variables[*counter].clone(), value)]);
                    let reached = [branch.pattern.clone()]
                        .into_iter()
                        .chain(branch.reused()?.into_iter().filter(|_| with_smaller));
                    conditions = reached.map(condition_at).collect::<Result<_, _>>()?;
                    conditions.dedup();
                    let fields = branch.fields.iter().map(|field| Ok(Term::variable(field.name, field.ty)));
                    let values = fields.chain(branch.smaller().map(at)).collect::<Result<Vec<_>, _>>()?;
                    (None, equal(&at(branch.pattern.clone())?, &branch.step.open(&values)?[1].operands()[1]))
                }
            }
            _ => return Err(TypeError::Count),
        };
        let given = and(given.into_iter().chain(conditions).filter(|part| !is_top(part)));
        Term::bind(Binder::ForAll, &declared, &[if is_top(&given) { claim } else { implies(&given, &claim) }])
    }
}
