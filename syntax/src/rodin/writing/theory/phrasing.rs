//! The formulas of a theory. The plug-in types each alone, where we type all those of a definition or a rule together.
//!
//! A formula keeps its author's spelling if that still gives the very same term, and is printed from the term if not.

use maquette_kernel::{Declaration, Name, Term, Type};

use super::super::Written;
use super::super::formulas::{identifier, spelt};
use super::super::keywords::Keywords;
use crate::component::{Label, Labelled};
use crate::diagnostic::Diagnostic;
use crate::formula::Formula;
use crate::operator::variable;
use crate::print::{Notation, print_term};
use crate::source::Place;
use crate::typing::Environment;

#[derive(Clone)]
pub(super) struct Phrasing<'a> {
    /// What Rodin has in scope.
    pub environment: Environment,
    keywords: &'a Keywords,
    /// Those and the type parameters, which only a bound variable may hide.
    reserved: &'a Keywords,
    /// Each local variable, with the one that stands for it in Rodin.
    locals: Vec<(Declaration, Declaration)>,
}

impl<'a> Phrasing<'a> {
    pub fn new(environment: Environment, keywords: &'a Keywords, reserved: &'a Keywords) -> Self {
        Self { environment, keywords, reserved, locals: Vec::new() }
    }

    /// With more parameters, fields or metavariables in scope.
    pub fn with(&self, more: &[Declaration]) -> Self {
        let mut inner = self.clone();
        for local in more {
            let taken = Vec::from_iter(more.iter().chain(inner.locals.iter().map(|(_, it)| it)).map(|it| it.name));
            let name = self.reserved.free_name(local.name, &taken);
            inner.environment.define(name, local.ty);
            inner.locals.push((*local, Declaration { name, ..*local }));
        }
        inner
    }

    /// What Rodin calls a local variable.
    pub fn local(&self, name: Name, place: &Place) -> Written<&'static str> {
        let renamed = self.locals.iter().find(|(own, _)| own.name == name).map_or(name, |(_, it)| it.name);
        identifier(renamed.as_str(), place)
    }

    /// `owner` is the element that the formula is a part of.
    pub fn text(&self, written: Option<&Formula>, term: &Term, owner: &Label) -> Written<String> {
        let unsaid =
            || Diagnostic::error(&owner.place, format!("`{}` cannot be written so that Rodin types it", owner.text));
        let renaming = Vec::from_iter(self.locals.iter().map(|(own, new)| (variable(own), variable(new))));
        let meant = term.replace(&renaming).map_err(|_| unsaid())?;
        let is_faithful = |formula: &Formula| {
            !self.keywords.are_bound_in(formula)
                && self.environment.part_suits_rodin(formula)
                && self.environment.type_formula(formula, None).is_ok_and(|typed| typed.value == meant)
        };
        let formula = match written.filter(|it| is_faithful(it)) {
            Some(written) => written.clone(),
            None => {
                let printed =
                    Labelled::stating(owner.clone(), &self.environment.printable_for_rodin(&meant, self.keywords))?;
                printed.formula.filter(is_faithful).ok_or_else(unsaid)?
            }
        };
        spelt(&formula.place, &[&formula])
    }
}

pub(super) fn type_text(ty: Type) -> String {
    print_term(&Term::universe(ty), Notation::Rodin)
}
