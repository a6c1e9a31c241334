//! The definitions and lemmas of a theory, each in the scope of those before it.

use std::sync::Arc;

use maquette_kernel::TypeError;
use maquette_syntax::{Context, Declared, Definition, Diagnostic, Labelled, Operator, Place, Theory};

use super::lemma::Equation;
use super::model::{CheckedTheory, Item, Stated};
use crate::plain::check::reporting::require_distinct;
use crate::plain::check::{ContextDraft, Role, Site, Symbol, Symbols};

pub(crate) fn check(
    source: &Context,
    theory: &Theory,
    ContextDraft { name, symbols, .. }: &mut ContextDraft,
    diagnostics: &mut Vec<Diagnostic>,
) -> CheckedTheory {
    symbols.is_incomplete |= theory.is_incomplete;
    let mut checker = Checker { name, symbols, diagnostics, items: Vec::new(), lemmas: 0 };
    let mut pending = &theory.definitions[..];
    for position in 0..=source.axioms.len() {
        while let Some(definition) = pending.split_first().filter(|(first, _)| first.follows == position) {
            pending = definition.1;
            checker.define(definition.0, pending);
        }
        source.axioms.get(position).into_iter().for_each(|lemma| checker.state(lemma));
    }
    let items = checker.items;
    let names = items.iter().flat_map(|item| {
        let equations = if let Stated::Operator(_, equations) = &item.stated { &equations[..] } else { &[] };
        equations.iter().map(|(_, name, _)| &**name).chain([&*item.label]).map(|name| (name, &item.place))
    });
    require_distinct("name", names, diagnostics);
    CheckedTheory { name: name.clone(), is_standard: theory.is_standard, items }
}

struct Checker<'a> {
    name: &'a Arc<str>,
    symbols: &'a mut Symbols,
    diagnostics: &'a mut Vec<Diagnostic>,
    items: Vec<Item>,
    lemmas: usize,
}

impl Checker<'_> {
    fn define(&mut self, definition: &Definition, later: &[Definition]) {
        self.diagnostics.extend(self.symbols.environment.doubts_of_definition(definition));
        match self.symbols.environment.type_definition(definition) {
            Ok(all) => all.into_iter().for_each(|(declared, operator)| self.bring_in(&declared, operator)),
            Err(_) if self.symbols.is_incomplete && self.diagnostics.iter().any(Diagnostic::is_error) => {}
            Err(errors) => {
                self.symbols.is_incomplete = true;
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

    fn bring_in(&mut self, declared: &Declared, operator: Operator) {
        let equation = |it: Equation| Ok((it, it.name(&operator).into(), it.statement(&operator)?));
        let equations: Result<Vec<_>, TypeError> = Equation::of(&operator).into_iter().map(equation).collect();
        let symbol =
            Symbol { operator: Some(Arc::new(operator.clone())), ..Symbol::new(declared, Role::Operator, self.name) };
        self.symbols.declare(symbol, &declared.place, self.diagnostics);
        match equations {
            Ok(equations) if equations.is_empty() => {}
            Ok(equations) => {
                // The equations do not rest on the operator's being well defined, so its `WD` may use them.
                self.lemmas += equations.len();
                self.add(operator.name.as_str(), &declared.place, Stated::Operator(operator.into(), equations));
            }
            Err(error) => {
                self.diagnostics.push(Diagnostic::error(&declared.place, format!("the kernel rejects this: {error}")))
            }
        }
    }

    fn state(&mut self, lemma: &Labelled) {
        let typed =
            lemma.formula.as_ref().and_then(|formula| self.symbols.formula(formula, Site::Gluing, self.diagnostics));
        if let Some(statement) = typed {
            self.add(&lemma.label.text, &lemma.place, Stated::Lemma(statement));
            self.lemmas += 1;
        }
    }

    fn add(&mut self, label: &str, place: &Place, stated: Stated) {
        let mut scope = self.symbols.scope(false);
        Arc::make_mut(&mut scope).theories.push((self.name.clone(), self.lemmas));
        self.items.push(Item { label: label.into(), place: place.clone(), scope, stated });
    }
}
