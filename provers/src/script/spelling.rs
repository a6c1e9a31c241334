//! How a script that a program writes refers to hypotheses and obligations.

use maquette_kernel::{Literal, Term};
use maquette_syntax::{Notation, print_term, quote};

use crate::tactics::{Assumption, Goal, conjuncts};

impl Goal {
    /// How a step refers to the hypothesis. `None` if it has no label, or a later one hides it.
    pub fn label_of(&self, hypothesis: &Assumption) -> Option<String> {
        let label = hypothesis.label.as_deref()?;
        let later = || self.hypotheses().rev().take_while(|other| !std::ptr::eq(*other, hypothesis));
        let namesakes = || later().filter(|other| other.label == hypothesis.label);
        let text = match &hypothesis.component {
            _ if namesakes().next().is_none() => label.to_owned(),
            Some(component) if namesakes().all(|other| other.component != hypothesis.component) => {
                format!("{component}/{label}")
            }
            _ => return None,
        };
        let needs_quotes = text.is_empty() || text.contains(|c: char| c.is_whitespace() || "\",()".contains(c));
        Some(format!("@{}", if needs_quotes || text.contains("//") { quote(&text) } else { text }))
    }

    /// The latest hypothesis that is the fact, or else that has it as a conjunct.
    pub fn holder(&self, fact: &Term) -> Option<&Assumption> {
        let latest = || self.hypotheses().rev();
        let whole = latest().find(|given| is_same(&given.term, fact));
        whole.or_else(|| latest().find(|given| conjuncts(&given.term).into_iter().any(|part| is_same(part, fact))))
    }

    /// The fact as a script names it here: by a label if one leads to it, or else by its formula.
    pub fn reference(&self, fact: &Term) -> Option<String> {
        let given = self.holder(fact)?;
        let by_formula = || format!("@({})", print_term(fact, Notation::Unicode));
        let Some(label) = given.label.as_deref().filter(|_| is_same(&given.term, fact)) else {
            return Some(by_formula());
        };
        let is_latest = |component: Option<&str>| {
            let mut namesakes = self.hypotheses().rev().filter(|other| other.label == given.label);
            let latest = namesakes.find(|other| component.is_none() || other.component.as_deref() == component);
            latest.is_some_and(|latest| latest.term == given.term)
        };
        Some(match given.component.as_deref() {
            _ if is_latest(None) => format!("@{}", word(label)),
            Some(component) if is_latest(Some(component)) => format!("@{}", word(&format!("{component}/{label}"))),
            _ => by_formula(),
        })
    }
}

/// A label or the name of an obligation, in quotes if a script could misread it.
pub fn word(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | '\'' | '/'));
    if is_plain && !name.is_empty() && !name.contains("//") { name.into() } else { quote(name) }
}

fn is_same(a: &Term, b: &Term) -> bool {
    Literal::holds(a) == Literal::holds(b)
}
