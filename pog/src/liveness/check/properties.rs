//! What temporal properties claim, each with its argument.

use std::sync::Arc;

use maquette_syntax::{Claim, Diagnostic, Label, Place};

use super::helpful_events::{self, Checker};
use super::inheritance::Debts;
use super::setting::{Setting, event};
use super::{dependencies, fairness, inheritance};
use crate::liveness::model::{Argument, Proof, Statement, Subject, Temporal};
use crate::obligation::Origin;
use crate::plain::check::reporting::{labels, named, require_distinct};
use crate::plain::check::{Role, Site, Symbol, Symbols};
use crate::plain::model::{Identifier, Machine};

/// Adds the machine's own fairness and properties to those that it has from elsewhere.
pub(crate) fn check(setting: &Setting, mut temporal: Temporal, diagnostics: &mut Vec<Diagnostic>) -> Temporal {
    let (source, machine, mut symbols) = (setting.source, &*setting.plain.machine, setting.plain.symbols.clone());
    let own = &source.temporal;
    symbols.is_incomplete |= own.is_incomplete;
    for statement in &temporal.statements {
        with_parameters(&symbols, &statement.parameters, &statement.place, &machine.name, diagnostics);
    }
    let errors = diagnostics.len();
    for declared in &own.fairness {
        let found = fairness::check(declared, setting, &temporal.fairness);
        temporal.fairness.extend(found.map_err(|error| diagnostics.push(error)));
    }
    let Debts { fairness: needed, steps } = inheritance::inherit(setting, &mut temporal, diagnostics);
    inheritance::note_lost(setting, &mut temporal, diagnostics);
    let typed = |property| Some((property, statement(property, machine, &symbols, diagnostics)?));
    let stated = Vec::from_iter(own.properties.iter().filter_map(typed));
    temporal.statements.extend(stated.iter().map(|(_, (statement, _))| statement.clone()));
    let is_incomplete = symbols.is_incomplete
        || stated.len() < own.properties.len()
        || diagnostics[errors..].iter().any(Diagnostic::is_error);

    let mut proofs = Vec::new();
    for (property, (statement, symbols)) in stated {
        let events = statement.events.clone();
        let (label, place, subject) =
            (statement.label.clone(), statement.place.clone(), Subject::Property(statement, events));
        let mut checker =
            Checker { machine, temporal: &temporal, subject: &subject, symbols, is_incomplete, diagnostics };
        let (argument, scope) = (checker.argument(&property.argument, &place), checker.symbols.scope(false));
        proofs.push(Proof { label, place, scope, subject, argument });
    }
    for (statement, events) in steps {
        let (label, place) = (statement.label.clone(), statement.place.clone());
        let mut symbols = with_parameters(&symbols, &statement.parameters, &place, &machine.name, diagnostics);
        symbols.allow_after_values();
        let (scope, subject) = (symbols.scope(false), Subject::Property(statement, events));
        proofs.push(Proof { label, place, scope, subject, argument: Argument::default() });
    }
    for (kept, place, given) in inheritance::fairness_to_keep(setting, needed, diagnostics) {
        let symbols = with_parameters(&symbols, &kept.parameters, &place, &machine.name, diagnostics);
        let (label, scope, subject) = (kept.label(), symbols.scope(false), Subject::Fairness(kept.clone()));
        let argument = match given {
            Some(given) => {
                Checker { machine, temporal: &temporal, subject: &subject, symbols, is_incomplete, diagnostics }
                    .argument(given, &place)
            }
            None => helpful_events::by_refining_events(&kept, &temporal.fairness, &place, diagnostics),
        };
        proofs.push(Proof { label, place, scope, subject, argument });
    }
    temporal.proofs = proofs;
    require_distinct_labels(source, &temporal, diagnostics);
    temporal.dependencies =
        dependencies::of(setting, &temporal).map_err(|cycle| diagnostics.push(cycle)).unwrap_or_default();
    temporal
}

/// The names of obligations start with these labels, as they do with those of invariants and events.
fn require_distinct_labels(source: &maquette_syntax::Machine, temporal: &Temporal, diagnostics: &mut Vec<Diagnostic>) {
    let kept = temporal.proofs.iter().filter(|proof| proof.keeps().is_some());
    let all =
        temporal.statements.iter().map(|it| (&*it.label, &it.place)).chain(kept.map(|it| (&*it.label, &it.place)));
    require_distinct("label", all, diagnostics);
    for proof in &temporal.proofs {
        let mut others = labels(&source.invariants).chain(source.events.iter().map(|event| named(&event.name)));
        let namesake = others.find(|(label, _)| *label == &*proof.label);
        require_distinct("name", namesake.into_iter().chain([(&*proof.label, &proof.place)]), diagnostics);
    }
}

fn with_parameters(
    symbols: &Symbols,
    parameters: &[Identifier],
    place: &Place,
    owner: &Arc<str>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Symbols {
    let mut symbols = symbols.clone();
    parameters
        .iter()
        .for_each(|&it| symbols.declare(Symbol::typed(it, Role::Parameter, owner, place), place, diagnostics));
    symbols
}

/// With the names that its argument may use.
fn statement(
    source: &maquette_syntax::Property,
    machine: &Machine,
    symbols: &Symbols,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Statement, Symbols)> {
    let mut symbols = symbols.clone();
    symbols.declare_new(&source.parameters, Role::Parameter, &machine.name, diagnostics);
    require_distinct("label", labels(&source.conditions), diagnostics);
    let conditions = symbols.facts(&source.conditions, &machine.name, Origin::Other, diagnostics);
    for condition in &conditions {
        let mend = "move that to `whenever`";
        diagnostics
            .extend(symbols.require_rigid(condition.term(), &condition.place).map(|error| error.with_mend(mend)));
    }
    if matches!(source.claim, Claim::Step(_)) {
        symbols.allow_after_values();
    }
    let claim = source.claim.map(|formula| symbols.formula(formula, Site::Gluing, diagnostics))?;
    symbols.require_types("a condition after `where`", diagnostics);
    let statement = Statement {
        label: source.label.text.as_str().into(),
        place: source.label.place.clone(),
        parameters: symbols.with_role(Role::Parameter).filter_map(Symbol::identifier).collect(),
        conditions: conditions.into_iter().map(|fact| fact.hypothesis).collect(),
        claim,
        source: None,
        events: events_of_step(source, machine, diagnostics),
    };
    Some((statement, symbols))
}

fn events_of_step(
    source: &maquette_syntax::Property,
    machine: &Machine,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Arc<str>> {
    let find = |name: &Label| match source.claim {
        Claim::Step(_) => event(name, machine).map(|event| event.name.clone()),
        _ => Err(Diagnostic::error(&name.place, "only a `step` property is `on` events")
            .with_mend("name helpful events after `by`")),
    };
    source.events.iter().filter_map(|name| find(name).map_err(|error| diagnostics.push(error)).ok()).collect()
}
