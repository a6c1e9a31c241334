//! What newcomers write is refused, with the mend.

use crate::{environment, messages, read};

#[test]
fn an_operator_of_another_language_gets_ours() {
    for (text, mend) in [
        ("a != b", "`≠`"),
        ("a <> b", "`≠`"),
        ("a ~= b", "`≠`"),
        ("a == b", "equality is `=`"),
        ("a =< b", "`≤`"),
        ("a > 0 && b > 0", "`∧`"),
        ("a > 0 and b > 0", "`∧`"),
        ("a > 0 || b > 0", "`∨`"),
        ("(a > 0) || (b > 0)", "`∨`"),
        ("a > 0 OR b > 0", "`or`"),
        ("!(a > 0)", "`¬`"),
        ("NOT a > 0", "`not`"),
        ("f : A -> B", "`-->`"),
        ("a > 0 ==> b > 0", "`⇒`"),
        ("a % 2 = 0", "`mod`"),
        ("a div 2 = 0", "`÷`"),
        ("a in A", "`∈`"),
        ("forall x . x > a", "`∀x·P`"),
        ("a > 0;", "does not end in `;`"),
        ("f = A * B", "`×`"),
        ("A = B + C", "`∪`"),
        ("A = B - {a}", "`∖`"),
        ("a = b ** 2", "`^`"),
        ("f = g{a ↦ b}", "`f <+ {…}`"),
        ("p.x > 0", "`p_x`"),
    ] {
        let error = &environment().infer(text).expect_err(text)[0];
        assert!(error.mend.as_ref().is_some_and(|it| it.contains(mend)), "{text}: {error}");
    }
}

#[test]
fn our_own_use_of_such_signs_gets_no_such_mend() {
    for text in ["!x, y.x > y ∧", "f = g || h ∧", "f = (%x.x > 0 | )", "a = b ∗ TRUE", "f : A --> "] {
        assert_eq!(environment().infer(text).expect_err(text)[0].mend, None, "{text}");
    }
}

#[test]
fn a_slip_in_a_clause_gets_its_mend() {
    for (text, mend) in [
        ("context c sets PC = {idle, busy}", "`sets PC constants idle busy axioms @PC partition(PC, {idle}, {busy})`"),
        ("context c sets A PC={a}", "partition(PC, {a})"),
        ("context c sets S = 1 .. 3", "declare `S` among the constants"),
        ("context c constants n = 3", "`@n n = …` among the axioms"),
        ("machine m variables n : NAT", "`@n n : …` among the invariants"),
        ("machine m variables n = 0", "`@n n ≔ …` among the actions of `INITIALISATION`"),
        ("machine m invariants n > 0", "starts with a label"),
        ("machine m invariants n: NAT", "starts with a label"),
        ("machine m invariants inv1: n > 0", "write `@inv1`"),
        ("machine m invariants @a n > 0\n n < 9", "it needs a label"),
        ("machine m event e then @a n := 0\n k := 0 end", "it needs a label"),
        ("machine m event e then @a n := 0; k := 0 end", "a label of its own"),
        ("machine m event e then @a n += 1 end", "`x ≔ x + 1`"),
        ("machine m event e then @a n++ end", "`x ≔ x + 1`"),
        ("machine m event e then @a n <- 1 end", "`≔`"),
        ("machine m event e synchronizes p.go end", "`synchronises`"),
        ("machine m event e refines d synchronizes p.go end", "`synchronises`"),
    ] {
        let said = messages(&read(&format!("{text} end")));
        assert!(matches!(&said[..], [only] if only.contains(mend)), "{text}: {said:?}");
    }
}
