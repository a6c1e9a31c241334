//! Words that the reader took for names where a keyword may be meant, or the other way round.
//!
//! Most such slips end in an error, since the name is then never typed or never found. A carrier set and a prefix need
//! neither, so their lists can swallow a clause. Only the whole project shows which reading is meant.

use std::cell::LazyCell;

use maquette_kernel::Name;
use rustc_hash::FxHashSet;

use super::scanner::{BEFORE_NAMES, CONTEXT_KEYWORDS, MACHINE_KEYWORDS, THEORY_KEYWORDS};
use crate::component::{Body, Component, Context, Declared, Derivation, Inclusion, Label, Machine};
use crate::diagnostic::{Diagnostic, Severity};
use crate::formula::spelling::{Dialect, Token};
use crate::formula::{dialect, lexer};
use crate::source::Place;

/// The clauses of a context that name other components.
const LINKS: &[&str] = &["instantiates", "extends", "imports"];

/// Errors and warnings for the components of one project.
pub fn misread_names(components: &[Component]) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for component in components {
        match component {
            Component::Context(context) => {
                let mentioned = LazyCell::new(|| {
                    let formulas = built_on(component, components).into_iter().flat_map(formulas);
                    FxHashSet::from_iter(formulas.flat_map(identifiers))
                });
                let clause =
                    |pair: &[Declared]| clause_among_sets(&pair[0]).or_else(|| link_among_sets(pair, components));
                let suspects = context.sets.windows(2).filter_map(|pair| Some((pair, clause(pair)?)));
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
    LINKS.iter().chain(CONTEXT_KEYWORDS).find(|keyword| is_near(word, keyword)).copied().or(of_others)
}

/// Before the name of a context, a word need only start like a keyword, as `instance` does.
fn link_among_sets(pair: &[Declared], components: &[Component]) -> Option<&'static str> {
    let word = Some(&pair[0]).filter(|set| is_bare(set))?.name.as_str().to_lowercase();
    let link = LINKS.iter().find(|link| word.starts_with(&link[..5]))?;
    is_context(pair[1].name.as_str(), components).then_some(link)
}

fn is_near(word: &str, keyword: &str) -> bool {
    keyword.len() > 5 && strsim::osa_distance(keyword, &word.to_lowercase()) <= 1
}

fn is_context(word: &str, components: &[Component]) -> bool {
    components.iter().any(|it| matches!(it, Component::Context(Context { name, .. }) if name.text == word))
}

fn set_for_keyword(set: &Declared, keyword: &str, next: &Declared, components: &[Component]) -> Diagnostic {
    let (word, following) = (set.name, next.name.as_str());
    let message = format!("`{word}` and `{following}` are read as carrier sets, and not as the clause `{keyword}`");
    let doubt = match LINKS.contains(&keyword) && is_near(word.as_str(), keyword) && is_context(following, components) {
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
    let keywords = MACHINE_KEYWORDS.iter().chain(BEFORE_NAMES).chain(&["fairness", "property", "external"]);
    // Prefixes are often numbered, and `event1` is a fair name for one.
    let is_misspelt = |keyword| is_near(word, keyword) && !word.ends_with(|c: char| c.is_ascii_digit());
    let other = match keywords.into_iter().any(|keyword| keyword.eq_ignore_ascii_case(word) || is_misspelt(keyword)) {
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

/// The component, and all that name it, however indirectly. Only these can mention what it declares.
fn built_on<'a>(base: &'a Component, components: &'a [Component]) -> Vec<&'a Component> {
    let (mut found, mut others, mut done) = (vec![base], Vec::from_iter(components), 0);
    while let Some(name) = found.get(done).map(|it| &it.name().text) {
        found.extend(others.extract_if(.., |other| named(other).iter().any(|it| it.text == *name)));
        done += 1;
    }
    found
}

fn named(component: &Component) -> Vec<&Label> {
    match component {
        Component::Context(context) => {
            let generic = context.instantiations.iter().flat_map(|instance| &instance.contexts);
            context.extends.iter().chain(&context.imports).chain(generic).collect()
        }
        Component::Machine(machine) => {
            let origins = match &machine.derivation {
                Some(Derivation::PartOf(origin) | Derivation::Instantiates(origin, _)) => std::slice::from_ref(origin),
                Some(Derivation::Recomposes(parts)) => parts,
                None => &[],
            };
            let machines = machine.includes.iter().map(|it| &it.machine).chain(&machine.refines).chain(origins);
            machine.sees.iter().chain(&machine.imports).chain(machines).collect()
        }
    }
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
