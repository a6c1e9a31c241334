//! The definitions, axioms and lemmas of a theory, each in the scope of those before it.

use std::sync::Arc;

use maquette_kernel::build::top;
use maquette_kernel::{Binder, Name, Term, TypeError};
use maquette_syntax::{Context, Declared, Definition, Diagnostic, Labelled, Meaning, Operator, Place, Rule, Theory};

use super::lemma::{Equation, Usage};
use super::model::{CheckedTheory, Item, Stated};
use super::rules;
use crate::plain::check::axiomatic::TheoryAxiom;
use crate::plain::check::reporting::require_distinct;
use crate::plain::check::{ContextDraft, Role, Site, Symbol};

/// What a warning says of a faulty definition in a theory of Rodin's plug-in.
pub const LEFT_OUT: &str = "is left out, and cannot be used";

pub(crate) fn check(
    source: &Context,
    theory: &Theory,
    draft: &mut ContextDraft,
    diagnostics: &mut Vec<Diagnostic>,
) -> CheckedTheory {
    draft.symbols.is_incomplete |= theory.is_incomplete;
    let mut checker = Checker { draft, diagnostics, items: Vec::new(), lemmas: 0, left_out: Vec::new() };
    let mut pending = &theory.definitions[..];
    let usage = if theory.is_from_plug_in { Usage::Automatic } else { Usage::OnRequest };
    for position in 0..=source.axioms.len() {
        while let Some(definition) = pending.split_first().filter(|(first, _)| first.follows == position) {
            pending = definition.1;
            checker.define(definition.0, pending, theory.is_from_plug_in);
        }
        if let Some(element) = source.axioms.get(position) {
            checker.state(element, theory.rules.get(&position).copied(), usage);
        }
    }
    let Checker { items, left_out, .. } = checker;
    let names = items.iter().flat_map(|item| {
        let equations = if let Stated::Operator(_, equations) = &item.stated { &equations[..] } else { &[] };
        equations.iter().map(|(_, name, _)| &**name).chain([&*item.label]).map(|name| (name, &item.place))
    });
    require_distinct("name", names, diagnostics);
    let Theory { is_standard, is_foreign, is_from_plug_in, .. } = *theory;
    let assumed = draft.axioms_of_theories(draft.assumed.iter().map(|axiom| &axiom.hypothesis.term));
    CheckedTheory { name: draft.name.clone(), is_standard, is_foreign, is_from_plug_in, assumed, left_out, items }
}

struct Checker<'a, 'd> {
    draft: &'a mut ContextDraft<'d>,
    diagnostics: &'a mut Vec<Diagnostic>,
    items: Vec<Item>,
    lemmas: usize,
    left_out: Vec<Name>,
}

impl Checker<'_, '_> {
    fn define(&mut self, definition: &Definition, later: &[Definition], may_leave_out: bool) {
        let symbols = &mut self.draft.symbols;
        self.diagnostics.extend(symbols.environment.doubts_of_definition(definition));
        match symbols.environment.type_definition(definition) {
            Ok(all) => {
                for (declared, operator) in all {
                    let outcome = self.bring_in(&declared, operator);
                    self.keep(outcome, &declared.place);
                }
            }
            Err(_) if symbols.is_incomplete && self.diagnostics.iter().any(Diagnostic::is_error) => {}
            // Rodin deploys a theory with such errors. A definition claims nothing, and any use of it will be an error.
            Err(errors) if may_leave_out => {
                let name = definition.name.name;
                symbols.environment.leave_out(definition);
                self.left_out.push(name);
                self.diagnostics.extend(
                    errors.iter().take(1).map(|error| {
                        Diagnostic::warning(&error.place, format!("`{name}` {LEFT_OUT}: {}", error.message))
                    }),
                );
            }
            Err(errors) => {
                symbols.is_incomplete = true;
                self.diagnostics.extend(errors.into_iter().map(|error| {
                    match later.iter().find(|other| other.name.name.as_str() == error.place.text()) {
                        Some(other) => error
                            .with_related(&other.name.place, "it is defined later")
                            .with_mend("a definition may use only those before it, which rules out cycles"),
                        None => error,
                    }
                }));
            }
        }
    }

    fn keep<T>(&mut self, outcome: Result<T, TypeError>, place: &Place) -> Option<T> {
        let rejected = |error| Diagnostic::error(place, format!("the kernel rejects this: {error}"));
        outcome.map_err(|error| self.diagnostics.push(rejected(error))).ok()
    }

    fn bring_in(&mut self, declared: &Declared, operator: Operator) -> Result<(), TypeError> {
        let (name, place, operator) = (operator.name.as_str(), &declared.place, Arc::new(operator));
        let symbol = Symbol::new(declared, Role::Operator, &self.draft.name);
        self.draft.symbols.declare(Symbol { operator: Some(operator.clone()), ..symbol }, place, self.diagnostics);
        if let Meaning::Axiomatic(_, cases) = &operator.meaning {
            if operator.condition != top() {
                let condition =
                    Term::bind(Binder::ForAll, &operator.parameters, std::slice::from_ref(&operator.condition))?;
                self.add(name, place, Stated::Unclaimed(condition));
            }
            cases.iter().for_each(|(label, axiom)| self.assume(label, place, axiom.clone()));
            return Ok(());
        }
        let equation = |it: Equation| Ok((it, it.name(&operator).into(), it.statement(&operator)?));
        let equations = Equation::of(&operator).into_iter().map(equation).collect::<Result<Vec<_>, TypeError>>()?;
        if !equations.is_empty() {
            // The equations do not rest on the operator's being well defined, so its `WD` may use them.
            self.lemmas += equations.len();
            self.add(name, place, Stated::Operator(Operator::clone(&operator).into(), equations));
        }
        for (suffix, law) in rules::laws(&operator) {
            let misfit =
                || Diagnostic::error(place, format!("`{name}` cannot be {suffix}, with the types that it has"));
            match law {
                Ok(law) => self.claim(&format!("{name}_{suffix}"), place, Stated::Total(law, Usage::Rewriting)),
                Err(_) => self.diagnostics.push(misfit()),
            }
        }
        Ok(())
    }

    fn state(&mut self, element: &Labelled, rule: Option<Rule>, usage: Usage) -> Option<()> {
        let (label, place, symbols) = (&element.label.text, &element.place, &mut self.draft.symbols);
        let mut formula = element.formula.clone()?;
        if rule == Some(Rule::Rewrite) {
            let equation = symbols.environment.rewrite_rule(&formula).map_err(|error| vec![error]);
            formula = symbols.accept(equation, &formula.free_identifiers(), self.diagnostics)?;
        }
        let term = symbols.formula(&formula, Site::Gluing, self.diagnostics)?;
        let stated = match rule {
            None if !element.theorem => {
                self.assume(label, place, term);
                return Some(());
            }
            None => Stated::Lemma(term, usage),
            Some(Rule::Rewrite) => Stated::Lemma(self.keep(rules::rewrite(&term), place)?, Usage::Rewriting),
            Some(_) => Stated::Total(self.keep(rules::inference(&term), place)?, Usage::Automatic),
        };
        self.claim(label, place, stated);
        Some(())
    }

    /// It holds for any types in place of the theory's sets.
    fn assume(&mut self, label: &str, place: &Place, axiom: Term) {
        self.add(label, place, Stated::Unclaimed(axiom.clone()));
        let symbols = &self.draft.symbols;
        let is_parameter = |set| symbols.get(set).is_some_and(|it| it.role == Role::Carrier);
        let axiom = TheoryAxiom::new(axiom, (&label.into(), place), &self.draft.name, is_parameter);
        self.draft.assumed.push(axiom);
    }

    fn claim(&mut self, label: &str, place: &Place, stated: Stated) {
        self.add(label, place, stated);
        self.lemmas += 1;
    }

    fn add(&mut self, label: &str, place: &Place, stated: Stated) {
        let mut scope = self.draft.symbols.scope(false);
        Arc::make_mut(&mut scope).theories.push((self.draft.name.clone(), self.lemmas));
        let axioms = self.draft.axioms_of_theories(stated.terms()).into();
        self.items.push(Item { label: label.into(), place: place.clone(), scope, axioms, stated });
    }
}
