//! Well-definedness: the condition under which every partial operator in a formula is used inside its domain.
//!
//! This is the left-to-right operator that Rodin calls L: a conjunct may rely on those before it. The raw condition
//! repeats itself a great deal, so [`prune`] then drops what other parts imply, as Rodin does.

mod connectives;
mod opened;
mod prune;

use maquette_kernel::build::{self, at_most, empty, implies, less, member, op, top};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term, Type};
use maquette_syntax::{Call, conditional_parts, defined_name};

pub(crate) use self::connectives::is_top;
use self::connectives::{all, either, provided};
use self::opened::Opened;

/// The well-definedness condition of a closed predicate or expression: `⊤` if it uses no partial operator.
pub fn well_definedness(formula: &Term) -> Term {
    well_definedness_of_all([formula])
}

/// The condition of several formulas, none of which may rely on another.
pub(crate) fn well_definedness_of_all<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> Term {
    let raw = all(formulas.into_iter().map(|formula| condition(formula, 0)));
    if is_top(&raw) { raw } else { flatten(&prune::prune(&flatten(&raw, 0)), 0) }
}

/// Whether two formulas are equal and have the same condition. Equality alone does not show that: a predicate of a
/// theory equals its body written out, and only the predicate asks for the condition after `where`.
pub(crate) fn is_same_formula(a: &Term, b: &Term) -> bool {
    fn uses_same_definitions(a: &Term, b: &Term) -> bool {
        match (defined_name(a), defined_name(b)) {
            (None, None) => a.operands().iter().zip(b.operands()).all(|(a, b)| uses_same_definitions(a, b)),
            (a, b) => a == b,
        }
    }
    a == b && uses_same_definitions(a, b)
}

fn type_of(expression: &Term) -> Type {
    expression.ty().expect("an expression has a type")
}

fn condition(term: &Term, depth: usize) -> Term {
    let operands = term.operands();
    let from_the_right = |join: fn(&Term, &Term) -> Term| {
        operands.iter().rev().fold(top(), |rest, operand| all([condition(operand, depth), join(operand, &rest)]))
    };
    match term.head() {
        _ if !has_partial_operator(term) => top(),
        Head::Op(_) if Call::of(term).is_some() => {
            let own = Call::of(term).map(|call| call.condition().expect("binders are opened on the way in"));
            all(operands.iter().map(|operand| condition(operand, depth)).chain(own))
        }
        Head::Op(Op::And | Op::Implies) => from_the_right(provided),
        Head::Op(Op::Or) => from_the_right(either),
        Head::Op(operator) => {
            all(operands.iter().map(|operand| condition(operand, depth)).chain(domain(*operator, operands)))
        }
        Head::Binder(binder, _) => {
            let scope = Opened::new(term, depth);
            let body = &scope.operands[0];
            let value = scope.operands.get(1).map_or_else(top, |value| condition(value, scope.depth));
            let defined = scope.close(Binder::ForAll, all([condition(body, scope.depth), provided(body, &value)]));
            match binder {
                Binder::Intersection => all([defined, scope.close(Binder::Exists, body.clone())]),
                _ => defined,
            }
        }
        _ => top(),
    }
}

fn has_partial_operator(term: &Term) -> bool {
    use Op::*;
    match term.head() {
        // A definition has a `WD` obligation of its own.
        _ if defined_name(term).is_some() => false,
        _ if Call::of(term).is_some() => true,
        Head::Op(Apply | Divide | Modulo | Exponent | Card | Min | Max | IntersectionOf) => true,
        Head::Binder(Binder::Intersection, _) => true,
        Head::Witness(_) => false,
        _ => term.operands().iter().any(has_partial_operator),
    }
}

/// What an operator itself asks of its operands.
fn domain(operator: Op, operands: &[Term]) -> Vec<Term> {
    use Op::*;
    let zero = Term::integer(0);
    match (operator, operands) {
        (Divide, [_, b]) => vec![op(NotEqual, [b, &zero])],
        (Modulo, [a, b]) => vec![at_most(&zero, a), less(&zero, b)],
        (Exponent, [a, b]) => vec![at_most(&zero, a), at_most(&zero, b)],
        (Apply, [f, _]) if matches!(f.op(), Some(Successor | Predecessor | Identity | Projection1 | Projection2)) => {
            vec![]
        }
        (Apply, [f, _]) if conditional_parts(f).is_some() => vec![],
        (Apply, [f, x]) => {
            let (source, target) = type_of(f).ends().expect("only a relation is applied");
            let functions = op(PartialFunctions, [&Term::universe(source), &Term::universe(target)]);
            vec![member(x, &op(Domain, [f])), member(f, &functions)]
        }
        (Card, [set]) => vec![op(Finite, [set])],
        (Min, [set]) => vec![non_empty(set), bounded(set, LessEqual)],
        (Max, [set]) => vec![non_empty(set), bounded(set, GreaterEqual)],
        (IntersectionOf, [sets]) => vec![non_empty(sets)],
        _ => vec![],
    }
}

pub(crate) fn non_empty(set: &Term) -> Term {
    op(Op::NotEqual, [set, &empty(type_of(set).element().expect("the operand is a set"))])
}

/// `∃b·∀x·x∈set ⇒ b order x`
fn bounded(set: &Term, order: Op) -> Term {
    let ty = Type::integer();
    let (b, x) = (Term::bound(1, ty), Term::bound(0, ty));
    let quantify = |binder, name, body| {
        Term::binder(binder, [Declaration { name: Name::new(name), ty }], [body]).expect("the variables are integers")
    };
    quantify(Binder::Exists, "b", quantify(Binder::ForAll, "x", implies(&member(&x, set), &op(order, [&b, &x]))))
}

/// Joins nested `∧`, `∨` and like quantifiers, and drops quantified variables that are not used.
fn flatten(term: &Term, depth: usize) -> Term {
    match term.head() {
        _ if defined_name(term).is_some() => term.clone(),
        Head::Op(operator) if !term.operands().is_empty() => {
            let mut operands = Vec::new();
            for operand in term.operands().iter().map(|operand| flatten(operand, depth)) {
                if matches!(operator, Op::And | Op::Or) && operand.op() == Some(*operator) {
                    operands.extend_from_slice(operand.operands());
                } else {
                    operands.push(operand);
                }
            }
            if operands == term.operands() { term.clone() } else { build::variadic(*operator, operands) }
        }
        Head::Binder(binder @ (Binder::ForAll | Binder::Exists), _) => {
            let mut scope = Opened::new(term, depth);
            let mut body = flatten(&scope.operands[0], scope.depth);
            if matches!(body.head(), Head::Binder(inner, _) if inner == binder) {
                let inner = Opened::new(&body, scope.depth);
                scope.variables.extend(inner.variables);
                body = inner.operands[0].clone();
            }
            let used = body.free_variables();
            scope.variables.retain(|variable| used.iter().any(|free| free.name == variable.stand_in.name));
            if scope.variables.is_empty() { body } else { scope.bind(*binder, &[body]) }
        }
        Head::Binder(binder, _) => {
            let scope = Opened::new(term, depth);
            let operands: Vec<_> = scope.operands.iter().map(|operand| flatten(operand, scope.depth)).collect();
            scope.bind(*binder, &operands)
        }
        _ => term.clone(),
    }
}
