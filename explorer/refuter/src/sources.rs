//! Where each hypothesis of an obligation's sequent comes from.

use maquette_kernel::Term;
use maquette_pog::{Obligation, Origin};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Sources(FxHashMap<Term, Source>);

struct Source {
    position: usize,
    is_axiom: bool,
    is_consequence: bool,
}

impl Sources {
    pub fn of(obligation: &Obligation) -> Self {
        let mut sources = FxHashMap::default();
        for hypothesis in obligation.hypotheses() {
            for (term, is_consequence) in
                [(hypothesis.well_defined(), true), (&hypothesis.term, hypothesis.is_theorem())]
            {
                let (position, is_axiom) = (sources.len(), hypothesis.origin == Origin::Axiom);
                sources.entry(term.clone()).or_insert(Source { position, is_axiom, is_consequence });
            }
        }
        Self(sources)
    }

    /// In the order of the text, with each well-definedness condition before its formula.
    pub fn position(&self, hypothesis: &Term) -> usize {
        self.0.get(hypothesis).map_or(usize::MAX, |source| source.position)
    }

    /// Whether it is from a context.
    pub fn is_axiom(&self, hypothesis: &Term) -> bool {
        self.0.get(hypothesis).is_some_and(|source| source.is_axiom)
    }

    /// Whether it should follow from those before it, as a theorem or a well-definedness condition does.
    pub fn is_consequence(&self, hypothesis: &Term) -> bool {
        self.0.get(hypothesis).is_some_and(|source| source.is_consequence)
    }
}
