//! Contexts: carrier sets, constants, and axioms in their order.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_syntax::Diagnostic;

use super::axiomatic::{self, TheoryAxiom};
use super::entry::ContextEntry;
use super::reporting::{labels, require_distinct};
use super::seen_contexts::Seen;
use super::symbols::{Role, Symbols};
use crate::obligation::{Hypothesis, Origin};
use crate::plain::model::{Context, Duty, Fact};

/// A context on its way through the checks. A pass may add typed constants and facts between its axioms.
pub(crate) struct ContextDraft<'a> {
    source: &'a maquette_syntax::Context,
    pub name: Arc<str>,
    pub symbols: Symbols,
    pub axioms: Vec<Fact>,
    /// For a theory, its own axioms so far.
    pub assumed: Vec<TheoryAxiom>,
    inherited: Vec<Arc<Hypothesis>>,
    ancestors: Vec<Arc<ContextEntry>>,
    /// How many of the symbols come from those.
    inherited_symbols: usize,
    /// How many of the source's axioms have been checked.
    done: usize,
}

impl<'a> ContextDraft<'a> {
    pub fn new(source: &'a maquette_syntax::Context, seen: Seen, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let (name, inherited) = (source.name.text.as_str().into(), seen.axioms());
        let Seen { contexts: ancestors, mut symbols } = seen;
        let inherited_symbols = symbols.all().len();
        symbols.declare_new(&source.sets, Role::Carrier, &name, diagnostics);
        symbols.declare_new(&source.constants, Role::Constant, &name, diagnostics);
        let (axioms, assumed) = Default::default();
        Self { source, name, symbols, axioms, assumed, inherited, ancestors, inherited_symbols, done: 0 }
    }

    /// What may be assumed so far.
    pub fn hypotheses(&self) -> impl Iterator<Item = &Arc<Hypothesis>> {
        self.inherited.iter().chain(self.axioms.iter().map(|axiom| &axiom.hypothesis))
    }

    /// What the axioms of theories say so far, to formulas with these terms.
    pub fn axioms_of_theories<'t>(&'t self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Arc<Hypothesis>> {
        axiomatic::hypotheses(self.ancestors.iter().flat_map(|entry| &entry.assumed).chain(&self.assumed), terms)
    }

    pub fn check_axioms_before(&mut self, position: usize, diagnostics: &mut Vec<Diagnostic>) {
        let next = &self.source.axioms[std::mem::replace(&mut self.done, position)..position];
        self.axioms.extend(self.symbols.facts(next, &self.name, Origin::Axiom, diagnostics));
    }

    pub fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> ContextEntry {
        let added = self.axioms.iter().filter(|fact| matches!(fact.duty, Duty::Only(_)));
        let all = labels(&self.source.axioms).chain(added.map(|fact| (fact.label(), &fact.place)));
        require_distinct("label", all, diagnostics);
        self.check_axioms_before(self.source.axioms.len(), diagnostics);
        self.symbols.require_types("an axiom", diagnostics);
        let of_theories = self.axioms_of_theories(self.hypotheses().map(|hypothesis| &hypothesis.term));
        self.inherited.splice(..0, of_theories);
        self.entry(false)
    }

    /// The sets of a theory are type parameters that stay its own.
    pub fn finish_as_theory(self) -> ContextEntry {
        self.entry(true)
    }

    fn entry(self, is_theory: bool) -> ContextEntry {
        let Self { source, name, symbols, axioms, assumed, inherited, ancestors, inherited_symbols, .. } = self;
        let exported = symbols.all()[inherited_symbols..].iter().filter(|it| !is_theory || it.role == Role::Operator);
        ContextEntry {
            context: Context { name, place: source.name.place.clone(), inherited, axioms, scope: symbols.scope(false) },
            is_theory,
            assumed,
            ancestors,
            symbols: exported.cloned().collect(),
            is_incomplete: symbols.is_incomplete,
        }
    }
}
