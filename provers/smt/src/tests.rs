//! The readers, on output that no solver need be present to give.

use maquette_evaluator::Value;
use maquette_kernel::build::{less, member, op, pair};
use maquette_kernel::{Binder, Name, Op, Sequent, Term, Type};

use crate::{Query, guess, instances};

fn integer(name: &str) -> Term {
    Term::variable(Name::new(name), Type::integer())
}

/// `∀x, y·x < y ⊢ n ↦ a ∈ r`, in which the variables are `?1` and `?2`.
fn query() -> Query {
    let (body, carrier) = (less(&integer("x"), &integer("y")), Type::carrier(Name::new("S")));
    let hypotheses = vec![Term::bind(Binder::ForAll, &body.free_variables(), &[body]).unwrap()];
    let r = Term::variable(Name::new("r"), Type::integer().relation(carrier));
    let goal = member(&pair(&integer("n"), &Term::variable(Name::new("a"), carrier)), &r);
    let query = Query::new(&Sequent { hypotheses, goal }).unwrap();
    assert!(query.text().contains("(In_0 (Pair_2.new n_1 a_2) r_3)"), "{}", query.text());
    query
}

fn values(text: &str) -> Vec<Vec<Option<Term>>> {
    instances::read(&query(), text).into_iter().map(|instance| instance.values).collect()
}

fn guessed(text: &str, name: &str) -> Option<Value> {
    let values = guess::read(&query(), text)?.values;
    values.into_iter().find(|(other, _)| other.as_str() == name).map(|(_, value)| value)
}

/// Terms that cannot be read: too deep, too large once written out, or no terms at all.
fn unreadable() -> [String; 5] {
    let doubled = format!("(let ((t 1)) {}t{})", "(let ((t (+ t t))) ".repeat(200), ")".repeat(200));
    let deep = format!("{}1{}", "(- ".repeat(200_000), ")".repeat(200_000));
    [doubled, deep, "9".repeat(1_000_000), "(() é)".into(), "(+ true k!0)".into()]
}

#[test]
fn values_go_to_variables_by_name() {
    let (n, one) = (integer("n"), Term::integer(1));
    let z3 = "unsat (let (($q (forall ((?2 Int) (?1 Int)) p)) (?x (+ (- 1) n_1)))
        (mp ((_ quant-inst ?x (- 3)) (or (not $q) p)) ((_ quant-inst ?x (- 3)) (not $q))))";
    assert_eq!(values(z3), [[Some(Term::integer(-3)), Some(op(Op::Subtract, [&n, &one]))]]);
    let cvc5 =
        "unsat (instantiations (forall ((?2 Int)) p) (n_1) (a_2) (1 2)) (instantiations (forall ((?9 Int)) p) (1))";
    assert_eq!(values(cvc5), [[None, Some(n)]]);
    assert!(values(&cvc5.replace("unsat", "unknown")).is_empty());
}

#[test]
fn what_cannot_be_read_has_no_value() {
    for term in unreadable() {
        let text = format!("unsat (instantiations (forall ((?1 Int) (?2 Int)) p) ({term} 4))");
        assert_eq!(values(&text), [[None, Some(Term::integer(4))]]);
        assert_eq!(guessed(&format!("(define-fun n_1 () Int {term})"), "n"), None);
    }
    for text in ["(define-fun n_1 () Int n_1)", "(define-fun n_1 () Int true)", "(define-fun n_1 () Int (- 1", ""] {
        assert_eq!(guess::read(&query(), text), None);
    }
}

#[test]
fn a_set_is_read_from_membership_and_cut_down_to_the_numbers_at_hand() {
    let model = |condition| {
        format!(
            "((declare-fun S_1!val!0 () S_1) (define-fun a_2 () S_1 S_1!val!1) (define-fun r_3 () Set_3 Set_3!val!0)
              (define-fun In_0 ((p Pair_2) (s Set_3)) Bool
                (let ((i (Pair_2.left p))) (and (= (Pair_2.right p) a_2) {condition}))))"
        )
    };
    let members = (-12..=-10).map(|number| Value::pair(Value::integer(number), Value::Element(1)));
    assert_eq!(guessed(&model("(<= (- 12) i) (< i (- 9))"), "r"), Some(Value::set(members)));
    let least = Value::pair(Value::integer(12), Value::Element(1));
    assert_eq!(guessed(&model("(<= 12 i)"), "r"), Some(Value::set([least])));
    assert_eq!(guess::read(&query(), &model("")).unwrap().sizes[0].1.get(), 2);
}
