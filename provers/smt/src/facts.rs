//! What a query says of the operators that the kernel does not define. Each fact holds for all values, and says
//! nothing of a partial operator outside its domain.

use maquette_kernel::build::{and, at_most, empty, equal, iff, implies, less, member, not, op, subset};
use maquette_kernel::{Axiom, Binder, Head, Name, Op, Part, Term, Type, datatype_law};

/// SMT-LIB's `div` leaves a non-negative remainder, whereas `÷` rounds toward zero.
pub(crate) const DIVISION: &str = "\
(declare-fun undefined.quotient (Int) Int)
(declare-fun undefined.remainder (Int Int) Int)
(define-fun quotient ((a Int) (b Int)) Int
  (ite (= b 0) (undefined.quotient a) (ite (>= a 0) (div a b) (- (div (- a) b)))))
(define-fun remainder ((a Int) (b Int)) Int (ite (and (>= a 0) (> b 0)) (mod a b) (undefined.remainder a b)))
";

/// A claim for all values of its local variables, to be instantiated where the triggers all occur.
pub(crate) struct Fact {
    pub(crate) claim: Term,
    pub(crate) triggers: Vec<Term>,
}

/// The facts about a term. Its own local variables are not those named here.
pub(crate) fn about(term: &Term) -> Option<Vec<Fact>> {
    let (zero, one) = (&Term::integer(0), &Term::integer(1));
    let claims = match (term.op(), term.operands()) {
        (Some(Op::Apply), [field, whole]) if matches!(field.head(), Head::Data(_, Part::Field(..))) => {
            Vec::from_iter(datatype_law(whole))
        }
        _ if term.construction().is_some() => Vec::from_iter(datatype_law(term)),
        (Some(Op::Apply), [function, _]) if matches!(function.head(), Head::Data(..)) => Vec::new(),
        (Some(Op::Apply), operands) => vec![Axiom::Application.instance(operands).ok()?],
        (Some(Op::IntersectionOf), [sets]) => {
            let x = local("x", term.ty()?.element()?);
            vec![bind(Binder::ForAll, &x, Axiom::Intersection.instance(&[sets.clone(), x.clone()]).ok()?)?]
        }
        (Some(Op::Min | Op::Max), [set]) => {
            let (k, bound) = (&local("k", Type::integer()), &local("b", Type::integer()));
            let order = |n| if term.op() == Some(Op::Min) { at_most(n, k) } else { at_most(k, n) };
            let bounds = |n| bind(Binder::ForAll, k, implies(&member(k, set), &order(n)));
            let exists = and([not(&is_empty(set)?), bind(Binder::Exists, bound, bounds(bound)?)?]);
            vec![implies(&exists, &and([member(term, set), bounds(term)?]))]
        }
        (Some(Op::Exponent), [a, b]) => {
            let lower = op(Op::Multiply, [a, &op(Op::Exponent, [a, &op(Op::Subtract, [b, one])])]);
            let laws = and([
                at_most(zero, term),
                implies(&less(zero, a), &less(zero, term)),
                implies(&equal(b, zero), &equal(term, one)),
                implies(&less(zero, b), &equal(term, &lower)),
            ]);
            vec![implies(&and([at_most(zero, a), at_most(zero, b)]), &laws)]
        }
        (Some(Op::Finite | Op::Card), [set]) => size(set)?,
        _ => Vec::new(),
    };
    Some(claims.into_iter().map(|claim| Fact { claim, triggers: vec![term.clone()] }).collect())
}

/// The facts that relate the sizes of any two sets of one type.
pub(crate) fn comparing(ty: Type) -> Vec<Fact> {
    let (a, b) = (&local("a", ty), &local("b", ty));
    let within = and([subset(a, b), finite(b)]);
    let smaller = and([at_most(&card(a), &card(b)), implies(&equal(&card(a), &card(b)), &subset(b, a))]);
    vec![
        Fact { claim: implies(&within, &finite(a)), triggers: vec![finite(a), finite(b)] },
        Fact { claim: implies(&within, &smaller), triggers: vec![card(a), card(b)] },
    ]
}

/// It brings in only the sizes of the set's operands and of their intersection, so the facts come to an end.
fn size(set: &Term) -> Option<Vec<Term>> {
    let (zero, one, count) = (&Term::integer(0), &Term::integer(1), &card(set));
    let sum = |a: &Term, b: &Term| op(Op::Add, [a, b]);
    let common = |a, b| card(&op(Op::Intersection, [a, b]));
    let mut claims = vec![
        implies(&is_empty(set)?, &and([finite(set), equal(count, zero)])),
        implies(&and([finite(set), not(&is_empty(set)?)]), &less(zero, count)),
    ];
    claims.extend(match (set.op(), set.operands()) {
        (Some(Op::Extension), items) => {
            let length = &Term::integer(items.len());
            let pairs = (0..items.len()).flat_map(|j| (0..j).map(move |i| not(&equal(&items[i], &items[j]))));
            vec![finite(set), at_most(count, length), iff(&and(pairs), &equal(count, length))]
        }
        (Some(Op::Interval), [low, high]) => {
            vec![finite(set), implies(&at_most(low, high), &equal(&sum(count, low), &sum(high, one)))]
        }
        (Some(Op::Union), [a, b]) => vec![
            iff(&finite(set), &and([finite(a), finite(b)])),
            implies(&finite(set), &equal(&sum(count, &common(a, b)), &sum(&card(a), &card(b)))),
        ],
        (Some(Op::Difference), [a, b]) => {
            vec![implies(&finite(a), &and([finite(set), equal(&sum(count, &common(a, b)), &card(a))]))]
        }
        (Some(Op::Domain | Op::Range | Op::Inverse | Op::Image), [relation, ..]) => {
            vec![implies(&finite(relation), &and([finite(set), at_most(count, &card(relation))]))]
        }
        (Some(Op::Product), [a, b]) => vec![implies(&and([finite(a), finite(b)]), &finite(set))],
        _ => Vec::new(),
    });
    Some(claims)
}

/// Local variables start with `?`, which no identifier of a query's sequent does.
pub(crate) fn local(name: impl std::fmt::Display, ty: Type) -> Term {
    Term::variable(Name::new(&format!("?{name}")), ty)
}

fn bind(binder: Binder, variable: &Term, body: Term) -> Option<Term> {
    Term::bind(binder, &variable.free_variables(), &[body]).ok()
}

fn is_empty(set: &Term) -> Option<Term> {
    Some(subset(set, &empty(set.ty()?.element()?)))
}

fn finite(set: &Term) -> Term {
    op(Op::Finite, [set])
}

fn card(set: &Term) -> Term {
    op(Op::Card, [set])
}
