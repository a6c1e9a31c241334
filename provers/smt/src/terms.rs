//! A solver's terms, read back as the kernel's.

use maquette_kernel::{Head, Op, Term};

use crate::encoding::{locals, variable};
use crate::output::{Fuel, Id, Output};
use crate::signature::{Meaning, Signature};

/// Counted as if nothing were shared.
const MOST_NODES: usize = 1000;

/// A closed expression over the sequent's identifiers. The solver's own symbols, such as Skolem constants, have none.
pub(crate) fn read(signature: &Signature, output: &Output, id: Id) -> Option<Term> {
    Reader { signature, output, fuel: Fuel(MOST_NODES) }.term(id, 0)
}

struct Reader<'a> {
    signature: &'a Signature,
    output: &'a Output<'a>,
    fuel: Fuel,
}

impl Reader<'_> {
    fn term(&mut self, id: Id, depth: usize) -> Option<Term> {
        self.fuel.burn(1, depth)?;
        if let Some(number) = self.output.numeral(id) {
            return Some(Term::integer(number));
        }
        let (name, operands) = self.output.call(id)?;
        if let ("ite", [_, branches @ ..]) = (name, operands) {
            // Only `÷` and `mod` are encoded with `ite`, and the branch within their domain names the operands.
            let divides = |&id: &Id| matches!(self.output.call(id), Some(("div" | "mod" | "ite", _)));
            return self.term(branches.iter().copied().find(divides)?, depth + 1);
        }
        let operands = operands.iter().map(|&id| self.term(id, depth + 1)).collect::<Option<Vec<_>>>()?;
        match (name, &operands[..]) {
            ("true", []) => apply(Op::True, []),
            ("false", []) => apply(Op::False, []),
            ("-", [only]) => match only.head() {
                Head::Integer(number) => Some(Term::integer(-number)),
                _ => apply(Op::Negate, operands),
            },
            ("+", _) => fold(operands, add),
            ("-", _) => fold(operands, |a, b| apply(Op::Subtract, [a, b])),
            ("*", _) => fold(operands, multiply),
            ("div" | "quotient", _) => apply(Op::Divide, operands),
            ("mod" | "remainder", _) => apply(Op::Modulo, operands),
            _ if name.ends_with(".new") => apply(Op::Pair, operands),
            (_, [pair]) if name.ends_with(".left") => project(Op::Projection1, pair),
            (_, [pair]) if name.ends_with(".right") => project(Op::Projection2, pair),
            _ => self.symbolic(name, operands),
        }
    }

    fn symbolic(&self, name: &str, operands: Vec<Term>) -> Option<Term> {
        let (meaning, parameters, result) = self.signature.meaning(name)?;
        let ty = result.filter(|_| operands.iter().map(Term::ty).eq(parameters.iter().copied().map(Some)))?;
        match meaning {
            Meaning::Head(Head::Variable(name)) => Some(Term::variable(*name, ty)),
            Meaning::Head(Head::Op(op)) => Term::generic(*op, ty).ok().or_else(|| apply(*op, operands)),
            Meaning::Head(_) => None,
            Meaning::Binder(set) => {
                set.replace(&locals(set).into_iter().map(variable).zip(operands).collect::<Vec<_>>()).ok()
            }
        }
    }
}

fn apply(op: Op, operands: impl Into<Box<[Term]>>) -> Option<Term> {
    Term::apply(op, operands).ok()
}

fn fold(operands: Vec<Term>, join: impl Fn(Term, Term) -> Option<Term>) -> Option<Term> {
    let mut operands = operands.into_iter();
    operands.next().and_then(|first| operands.try_fold(first, join))
}

/// Solvers write `n − 1` as `−1 + n`, which a reader of the script would not.
fn add(a: Term, b: Term) -> Option<Term> {
    let subtracted = |term: &Term| match (term.head(), term.operands()) {
        (Head::Integer(number), _) if *number < 0.into() => Some(Term::integer(-number)),
        (Head::Op(Op::Negate), [inner]) => Some(inner.clone()),
        _ => None,
    };
    match (subtracted(&a), subtracted(&b)) {
        (_, Some(b)) => apply(Op::Subtract, [a, b]),
        (Some(a), None) => apply(Op::Subtract, [b, a]),
        (None, None) if matches!(a.head(), Head::Integer(_)) => apply(Op::Add, [b, a]),
        (None, None) => apply(Op::Add, [a, b]),
    }
}

fn multiply(a: Term, b: Term) -> Option<Term> {
    if a == Term::integer(-1) { apply(Op::Negate, [b]) } else { apply(Op::Multiply, [a, b]) }
}

/// As an application, since a script cannot spell `Op::First` or `Op::Second`.
fn project(projection: Op, pair: &Term) -> Option<Term> {
    if let (Some(Op::Pair), [left, right]) = (pair.op(), pair.operands()) {
        return Some(if projection == Op::Projection1 { left } else { right }.clone());
    }
    let ty = pair.ty()?;
    let (left, right) = ty.factors()?;
    let side = if projection == Op::Projection1 { left } else { right };
    apply(Op::Apply, [Term::generic(projection, ty.relation(side)).ok()?, pair.clone()])
}
