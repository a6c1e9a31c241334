//! Lemmas that are written out in a theory.

use std::sync::Arc;

use maquette_kernel::{Name, Term, Theorem};
use maquette_syntax::{Diagnostic, Environment, Formula, Place, Source, parse_predicate};
use maquette_theories::Theory;

use super::Lemmas;
use super::lemma::{Lemma, Origin};
use super::trigger::Trigger;
use crate::budget::Effort;
use crate::script::{Goal, Item, Outline, ProofState, Script, ScriptError, Tactics};

pub(super) struct Written {
    formula: Place,
    environment: Arc<Environment>,
    outline: Arc<Outline>,
}

impl Written {
    pub(super) fn statement(&self) -> Term {
        let formula = parse_predicate(&self.formula).map_err(Vec::from);
        match formula.and_then(|formula| self.environment.type_formula(&formula, None)) {
            Ok(typed) => typed.value,
            Err(errors) => panic!("the library is faulty: {}", errors[0]),
        }
    }

    pub(super) fn prove(&self, name: &str, statement: &Term, earlier: Lemmas) -> Result<Theorem, ScriptError> {
        let is_proof = |item: &&Item| item.keyword.text() == "proof" && item.header.text() == name;
        let script = match self.outline.items.iter().find(is_proof) {
            Some(item) => self.outline.script(item),
            None => Script::parse(&Source::new("the default proof", "auto only")),
        };
        by_script(Goal::new(statement.clone(), self.environment.clone()), script, earlier)
    }
}

pub(super) fn by_script(
    goal: Goal,
    script: Result<Script, Diagnostic>,
    earlier: Lemmas,
) -> Result<Theorem, ScriptError> {
    let script = script.map_err(|diagnostic| ScriptError::new(diagnostic, None))?;
    ProofState::of_goal(goal, earlier).complete(&script, &Tactics::default(), Effort::default())
}

/// The carrier sets of a theory, and the label and text of each theorem.
///
/// These are found by their lines, since parsing every formula would take most of the time that loading does.
fn contents(theory: &Theory) -> (Environment, Vec<(String, Place)>) {
    let source = Source::new(&format!("{}.eventb", theory.name), theory.statements);
    let (mut environment, mut theorems) = (Environment::default(), Vec::<(String, Place)>::new());
    for Item { keyword, header, whole, .. } in Outline::new(&source).items {
        match (keyword.text(), header.text().split_once(' '), theorems.last_mut()) {
            ("sets", ..) => header.text().split(' ').for_each(|set| environment.declare_carrier(Name::new(set))),
            ("theorem", Some((label, _)), _) => {
                let formula = source.place(header.span().start + label.len()..header.span().end);
                theorems.push((label.trim_start_matches('@').to_owned(), formula));
            }
            ("end", ..) | (.., None) => {}
            (.., Some((_, formula))) => *formula = source.place(formula.span().start..whole.span().end),
        }
    }
    (environment, theorems)
}

pub(super) fn load(theory: &Theory, lemmas: &mut Vec<Lemma>) -> Result<(), Diagnostic> {
    let outline = Arc::new(Outline::new(&Source::new(&format!("{}.proof", theory.name), theory.proofs)));
    if let Some(fault) = outline.diagnostics.first() {
        return Err(fault.clone());
    }
    let (first, (environment, theorems)) = (lemmas.len(), contents(theory));
    let environment = Arc::new(environment);
    for (name, formula) in theorems {
        let written = Written { formula, environment: environment.clone(), outline: outline.clone() };
        lemmas.push(Lemma::new(name, lemmas.len(), Origin::Written(written)));
    }
    for Item { keyword, header, .. } in &outline.items {
        match (keyword.text(), header.text().split_once(':')) {
            ("proof", _) => drop(find(&mut lemmas[first..], header.text(), header)?),
            ("rewrite", _) => {
                for name in header.text().split(',') {
                    find(&mut lemmas[first..], name.trim(), header)?.is_rewrite_rule = true;
                }
            }
            ("trigger", Some((name, _))) => {
                let terms = header.source().place(header.span().start + name.len() + 1..header.span().end);
                add_trigger(
                    find(lemmas, name, header)?,
                    &outline.formulas(&terms)?,
                    Environment::clone(&environment),
                    header,
                )?;
            }
            _ => return Err(Diagnostic::error(keyword, "expected `proof`, `rewrite` or `trigger NAME:`")),
        }
    }
    Ok(())
}

fn find<'a>(lemmas: &'a mut [Lemma], name: &str, place: &Place) -> Result<&'a mut Lemma, Diagnostic> {
    let found = lemmas.iter_mut().rfind(|lemma| lemma.name == name);
    found.ok_or_else(|| Diagnostic::error(place, format!("there is no lemma `{name}`")))
}

pub(super) fn add_trigger(
    lemma: &mut Lemma,
    formulas: &[Formula],
    mut scope: Environment,
    place: &Place,
) -> Result<(), Diagnostic> {
    let variables = lemma.statement().declarations();
    scope.learn(variables);
    let typed = formulas.iter().map(|formula| Ok(scope.type_formula(formula, None)?.value));
    let terms = typed.collect::<Result<_, Vec<Diagnostic>>>().map_err(|mut errors| errors.swap_remove(0))?;
    let trigger = Trigger::new(terms, variables);
    lemma
        .triggers
        .push(trigger.ok_or_else(|| Diagnostic::error(place, "no part of this fixes all the lemma's types"))?);
    Ok(())
}
