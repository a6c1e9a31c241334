//! Words that the reader took for names where a keyword may be meant, or the other way round.
//!
//! Most such slips end in an error, since the name is then never typed or never found. A carrier set and a prefix need
//! neither, so their lists can swallow a clause. Only the whole project shows which reading is meant.

use std::cell::LazyCell;

use maquette_kernel::Name;
use rustc_hash::FxHashSet;

use super::scanner::{BEFORE_NAMES, CONTEXT_KEYWORDS, MACHINE_KEYWORDS, THEORY_KEYWORDS};
use crate::component::{Body, Component, Context, Declared, Inclusion, Machine};
use crate::diagnostic::{Diagnostic, Severity};
use crate::formula::spelling::{Dialect, Token};
use crate::formula::{dialect, lexer};
use crate::source::Place;

/// The clauses of a context that name other components.
const LINKS: &[&str] = &["instantiates", "extends", "imports"];

/// Errors and warnings for the components of one project.
pub fn misread_names(components: &[Component]) -> Vec<Diagnostic> {
    let mentioned = LazyCell::new(|| FxHashSet::from_iter(components.iter().flat_map(formulas).flat_map(identifiers)));
    let mut found = Vec::new();
    for component in components {
        match component {
            Component::Context(context) => {
                let suspects = context.sets.windows(2).filter_map(|pair| Some((pair, clause_among_sets(&pair[0])?)));
                let unused = suspects.filter(|(pair, _)| !mentioned.contains(&pair[0].name));
                found.extend(unused.map(|(pair, keyword)| set_for_keyword(&pair[0], keyword, &pair[1], components)));
            }
            Component::Machine(machine) => {
                found.extend(machine.includes.windows(2).filter_map(|pair| doubtful_prefix(pair, components)));
                let words = machine.temporal.properties.iter().filter_map(|it| it.doubtful_always.as_ref());
                found.extend(words.filter_map(|word| keyword_for_name(word, machine, components)));
            }
        }
    }
    found
}

fn is_bare(declared: &Declared) -> bool {
    dialect(&declared.place) == Dialect::Text && declared.place.text() == declared.name.as_str()
}

fn clause_among_sets(set: &Declared) -> Option<&'static str> {
    let word = Some(set).filter(|set| is_bare(set))?.name.as_str();
    // Sets are mostly in capitals, and `EVENTS` or `VARIABLES` is a fair name for one.
    let of_others = [THEORY_KEYWORDS, MACHINE_KEYWORDS, BEFORE_NAMES].concat().into_iter().find(|it| *it == word);
    let is_near = |keyword: &&&str| keyword.len() > 5 && strsim::osa_distance(keyword, &word.to_lowercase()) <= 1;
    LINKS.iter().chain(CONTEXT_KEYWORDS).find(is_near).copied().or(of_others)
}

fn set_for_keyword(set: &Declared, keyword: &str, next: &Declared, components: &[Component]) -> Diagnostic {
    let (word, following) = (set.name, next.name.as_str());
    let is_context = |it: &Component| matches!(it, Component::Context(Context { name, .. }) if name.text == following);
    let message = format!("`{word}` and `{following}` are read as carrier sets, and not as the clause `{keyword}`");
    let doubt = match LINKS.contains(&keyword) && components.iter().any(is_context) {
        true => Diagnostic::error(&set.place, message),
        false => Diagnostic::warning(&set.place, message),
    };
    doubt.with_mend(format!("for the clause, start a line with `{keyword} {following}`; for a set, write `\"{word}\"`"))
}

/// In `includes a as p, b`, the `b` is one more prefix.
fn doubtful_prefix(pair: &[Inclusion], components: &[Component]) -> Option<Diagnostic> {
    let [first, second] = pair else { return None };
    let prefix =
        second.prefix.as_ref().filter(|prefix| is_bare(prefix) && first.machine.place == second.machine.place)?;
    let word = prefix.name.as_str();
    let is_machine = |it: &Component| matches!(it, Component::Machine(Machine { name, .. }) if name.text == word);
    let keywords = MACHINE_KEYWORDS.iter().chain(BEFORE_NAMES).chain(&["fairness"]);
    let other = match keywords.into_iter().any(|keyword| keyword.eq_ignore_ascii_case(word)) {
        true => "a keyword",
        false if components.iter().any(is_machine) => "the machine of that name",
        false => return None,
    };
    let message = format!("`{word}` is read as one more prefix for `{}`, and not as {other}", first.machine.text);
    let mend = format!("give it a clause on a line of its own; for a prefix, write `\"{word}\"`");
    Some(Diagnostic::warning(&prefix.place, message).with_mend(mend))
}

/// An error if the machine declares the word, and a warning if only a component does on which it may build.
fn keyword_for_name(word: &Place, machine: &Machine, components: &[Component]) -> Option<Diagnostic> {
    let (text, parameters) = (word.text(), machine.temporal.properties.iter().flat_map(|it| &it.parameters));
    let is_word = |declared: &Declared| declared.name.as_str() == text;
    let severity = match parameters.chain(&machine.variables).any(is_word) {
        true => Severity::Error,
        false => components.iter().flat_map(declarations).any(is_word).then_some(Severity::Warning)?,
    };
    let message = format!("`{text}` could be the keyword here, or the identifier of that name");
    let mend = format!("for the identifier, write `\"{text}\"`; for the keyword, start the claim with `⊤ ∧`");
    Some(Diagnostic::new(severity, word, message).with_mend(mend))
}

fn declarations(component: &Component) -> Vec<&Declared> {
    let context = match component {
        Component::Machine(machine) => return machine.variables.iter().collect(),
        Component::Context(context) => context,
    };
    let defined = context.theory.iter().flat_map(|theory| &theory.definitions).flat_map(|definition| {
        let constructors = if let Body::Datatype(all) = &definition.body { &all[..] } else { &[] };
        let parts = constructors.iter().flat_map(|(it, fields)| fields.iter().map(|(field, _)| field).chain([it]));
        parts.chain([&definition.name])
    });
    context.constants.iter().chain(defined).collect()
}

/// The text of each formula.
fn formulas(component: &Component) -> Vec<&Place> {
    match component {
        Component::Context(context) => {
            let values = context.instantiations.iter().flat_map(|instance| &instance.values);
            let definitions = context.theory.iter().flat_map(|theory| &theory.definitions).map(|it| &it.place);
            context.axioms.iter().chain(values).map(|it| &it.place).chain(definitions).collect()
        }
        Component::Machine(machine) => {
            let in_events = machine.events.iter().flat_map(|event| event.guards.iter().chain(&event.witnesses));
            let actions = machine.events.iter().flat_map(|event| &event.actions).map(|action| &action.place);
            let labelled = machine.invariants.iter().chain(&machine.variants).chain(in_events);
            labelled.map(|it| &it.place).chain(actions).chain(machine.temporal.places()).collect()
        }
    }
}

fn identifiers(place: &Place) -> impl Iterator<Item = Name> {
    let name = |(token, _)| if let Token::Identifier(name) = token { Some(name) } else { None };
    lexer::tokens(place, dialect(place)).filter_map(name)
}
