//! A script as a tree of moves, and its text.
//!
//! Moves refer to hypotheses by formula. Labels are chosen when a move is spelt, since dropping a step renumbers them.

use maquette_kernel::{Binder, Head, Literal, Name, Op, Term};
use maquette_provers::script::Goal;
use maquette_syntax::{Notation, print_term};

/// Deeper branches are written without bullets, which scripts can nest only so far.
const MOST_BULLETS: usize = 16;

/// How hard a search tries, while a script is being made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strength {
    Quick,
    Medium,
    Full,
}

#[derive(Clone)]
pub(super) enum Move {
    Auto {
        facts: Vec<Term>,
        only: bool,
        strength: Strength,
    },
    Cases(Vec<Term>),
    Clear(Vec<Term>),
    Contradiction,
    Have(Term),
    /// On a variable of a datatype
    Induct(Term),
    Inst(Term, Vec<Option<Term>>),
    Intro(Vec<Name>),
    Let(Name, Term),
    Obtain(Vec<Name>, Term),
    Split,
    Witness(Vec<Option<Term>>),
}

/// A move, and a plan for each goal that it leaves.
#[derive(Clone)]
pub(super) struct Plan {
    pub first: Move,
    pub next: Vec<Plan>,
}

/// A plan as it is spelt.
pub(super) struct Spelt {
    pub line: String,
    pub next: Vec<Spelt>,
}

impl Move {
    pub fn auto(strength: Strength) -> Self {
        Self::Auto { facts: Vec::new(), only: false, strength }
    }

    pub fn then(self, next: impl Into<Vec<Plan>>) -> Plan {
        Plan { first: self, next: next.into() }
    }

    /// `None` if it needs a hypothesis that the goal lacks.
    pub fn spell(&self, goal: &Goal) -> Option<String> {
        let present = |facts: &[Term]| joined(facts.iter().filter_map(|fact| goal.reference(fact)));
        Some(match self {
            Self::Auto { facts, only, .. } => match present(facts) {
                facts if *only => format!("auto only {facts}").trim_end().into(),
                facts if facts.is_empty() => "auto".into(),
                facts => format!("auto with {facts}"),
            },
            Self::Cases(cases) => format!("cases {}", joined(cases.iter().map(text))),
            Self::Clear(facts) if present(facts).is_empty() => "skip".into(),
            Self::Clear(facts) => format!("clear {}", present(facts)),
            Self::Contradiction => "contradiction".into(),
            Self::Have(claim) => format!("have {}", text(claim)),
            Self::Induct(variable) => format!("induct {}", text(variable)),
            Self::Inst(fact, values) => format!("inst {} {}", goal.reference(fact)?, arguments(values)),
            // Without a label, `intro` would go on to choose names of its own.
            Self::Intro(names) if names.is_empty() && ends_in_universal(goal.claim()) => {
                format!("intro @given{}", goal.hypotheses().filter(|given| given.is_introduced()).count() + 1)
            }
            Self::Intro(names) => format!("intro {}", identifiers(names)).trim_end().into(),
            Self::Let(name, value) => format!("let {} = {}", identifiers(&[*name]), text(value)),
            Self::Obtain(names, fact) => format!("obtain {} from {}", identifiers(names), goal.reference(fact)?),
            Self::Split => "split".into(),
            Self::Witness(values) => format!("witness {}", arguments(values)),
        })
    }
}

impl Spelt {
    /// Appends whole lines. `lead` stands before the first, and is as wide as the indentation of the others.
    pub fn write(&self, lead: &str, out: &mut String) {
        let indent = " ".repeat(lead.len());
        match &self.next[..] {
            [proof, rest] if self.line.starts_with("have ") && proof.next.is_empty() => {
                *out += &format!("{lead}{} by {}\n", self.line, proof.line);
                rest.write(&indent, out);
            }
            [rest] if self.line == "skip" => rest.write(lead, out),
            [first, _, ..] if self.next.iter().all(|branch| branch.next.is_empty() && branch.line == first.line) => {
                *out += &format!("{lead}{} then {}\n", self.line, first.line);
            }
            branches => {
                *out += &format!("{lead}{}\n", self.line);
                let bullet = if indent.len() / 2 < MOST_BULLETS { format!("{indent}- ") } else { indent.clone() };
                for (index, branch) in branches.iter().enumerate() {
                    let goes_on = branches.len() == 1 || self.line.starts_with("have ") && index == 1;
                    branch.write(if goes_on { &indent } else { &bullet }, out);
                }
            }
        }
    }
}

pub(super) fn conjuncts(predicate: &Term) -> Vec<&Term> {
    if predicate.op() == Some(Op::And) {
        predicate.operands().iter().flat_map(conjuncts).collect()
    } else {
        vec![predicate]
    }
}

pub(super) fn is_same(a: &Term, b: &Term) -> bool {
    Literal::holds(a) == Literal::holds(b)
}

pub(super) fn is_universal(predicate: &Term) -> bool {
    matches!(predicate.head(), Head::Binder(Binder::ForAll, _))
}

fn ends_in_universal(claim: &Term) -> bool {
    is_universal(claim) || claim.op() == Some(Op::Implies) && ends_in_universal(&claim.operands()[1])
}

fn text(term: &Term) -> String {
    print_term(term, Notation::Unicode)
}

fn identifiers(names: &[Name]) -> String {
    joined(names.iter().map(|&name| text(&Term::variable(name, maquette_kernel::Type::integer()))))
}

fn arguments(values: &[Option<Term>]) -> String {
    joined(values.iter().map(|value| value.as_ref().map_or("_".into(), text)))
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}
