//! Lemmas about `{x1, …, xn}`. No one formula covers every length, so there is a pair of them for each.

use std::sync::Arc;

use maquette_kernel::build::{and, at_most, equal, iff, op, variadic};
use maquette_kernel::{Binder, Declaration, Name, Op, Term, Theorem, Type};
use maquette_syntax::{Environment, Source};

use super::Lemmas;
use super::lemma::{Lemma, Origin};
use super::text::by_script;
use super::trigger::Trigger;
use crate::script::{Goal, Script, ScriptError};

const LONGEST: usize = 48;

#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub(super) length: usize,
    claim: Claim,
}

#[derive(Clone, Copy)]
enum Claim {
    /// `finite({x1, …, xn}) ∧ card({x1, …, xn}) ≤ n`
    Finite,
    /// `x1 ≠ x2 ∧ … ⇔ card({x1, …, xn}) = n`
    Card,
}

fn declarations(length: usize) -> Vec<Declaration> {
    let ty = Type::carrier(Name::new("S"));
    (1..=length).map(|index| Declaration { name: Name::new(&format!("x{index}")), ty }).collect()
}

fn variables(declarations: &[Declaration]) -> Vec<Term> {
    declarations.iter().map(|declared| Term::variable(declared.name, declared.ty)).collect()
}

pub(super) fn load(lemmas: &mut Vec<Lemma>) {
    let declared = declarations(LONGEST);
    let items = variables(&declared);
    for length in 2..=LONGEST {
        let set = variadic(Op::Extension, &items[..length]);
        let (infinite, card) = (op(Op::Not, [&op(Op::Finite, [&set])]), op(Op::Card, [&set]));
        for (claim, triggers) in [(Claim::Finite, vec![infinite, card.clone()]), (Claim::Card, vec![card])] {
            let listing = Listing { length, claim };
            let mut lemma = Lemma::new(listing.name(), lemmas.len(), Origin::Listing(listing));
            lemma.triggers.extend(triggers.into_iter().filter_map(|term| Trigger::new(vec![term], &declared[..1])));
            lemmas.push(lemma);
        }
    }
}

impl Listing {
    fn name(self) -> String {
        match self.claim {
            _ if self.length == 1 => "card_singleton".into(),
            Claim::Finite => format!("finite_listing_{}", self.length),
            Claim::Card => format!("card_listing_{}", self.length),
        }
    }

    pub(super) fn statement(self) -> Term {
        let declared = declarations(self.length);
        let (items, length) = (variables(&declared), Term::integer(self.length));
        let set = variadic(Op::Extension, &items[..]);
        let card = op(Op::Card, [&set]);
        let body = match self.claim {
            Claim::Finite => and([op(Op::Finite, [&set]), at_most(&card, &length)]),
            Claim::Card => {
                let pairs = (0..items.len()).flat_map(|later| (0..later).map(move |earlier| (later, earlier)));
                iff(&and(pairs.map(|(i, j)| op(Op::NotEqual, [&items[i], &items[j]]))), &equal(&card, &length))
            }
        };
        Term::bind(Binder::ForAll, &declared, &[body]).expect("the body is a closed predicate")
    }

    /// From the lemma for one item fewer.
    pub(super) fn prove(self, statement: &Term, earlier: Lemmas) -> Result<Theorem, ScriptError> {
        let names: Vec<_> = declarations(self.length).iter().map(|declared| declared.name.as_str()).collect();
        let (all, rest, last) = (names.join(", "), names[..self.length - 1].join(", "), names[self.length - 1]);
        let [finite, card] = [Claim::Finite, Claim::Card].map(|claim| Self { length: self.length - 1, claim }.name());
        let facts = match self.claim {
            Claim::Finite => format!("card_insert({{{rest}}}, {last})"),
            Claim::Card => format!(
                "{card}({rest}), FiniteInsert({{{rest}}}, {last}), card_subset({{{rest}}} ∪ {{{last}}}, {{{rest}}})"
            ),
        };
        let text = format!(
            "intro\nhave {{{all}}} = {{{rest}}} ∪ {{{last}}} as @listed by ext then repeat unfold then auto only\n\
             rewrite @listed\nclear @listed\nauto only {finite}({rest}), {facts}"
        );
        let goal = Goal::new(statement.clone(), Arc::new(Environment::with_carriers(&["S"])));
        by_script(goal, Script::parse(&Source::new(&self.name(), text)), earlier)
    }
}
