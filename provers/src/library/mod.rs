//! The standard library: the kernel's axioms, the lemmas of `maquette-theories`, and lemmas about listed sets.
//!
//! Loading reads the triggers, and types the statements that have some. A lemma is proved when it is first used.

mod axioms;
mod equations;
mod imported;
mod lemma;
mod listing;
mod powers;
#[cfg(test)]
mod tests;
mod text;
mod trigger;

use std::sync::LazyLock;

use maquette_kernel::Term;
use maquette_theories::THEORIES;
use rustc_hash::FxHashSet;

pub use self::imported::OwnedFile;
pub(crate) use self::imported::Shelf;
pub(crate) use self::lemma::{Lemma, LemmaUse, carriers_in, fit};
pub(crate) use self::powers::value_of_power;
pub(crate) use self::trigger::head_name;

static LIBRARY: LazyLock<Vec<Lemma>> = LazyLock::new(load);

fn load() -> Vec<Lemma> {
    let mut lemmas = axioms::lemmas();
    for theory in THEORIES {
        text::load(theory, &mut lemmas).unwrap_or_else(|error| panic!("the library is faulty: {error}"));
    }
    listing::load(&mut lemmas);
    assert!(lemmas.len() + 3000 <= WORDS * BITS, "the library has outgrown `Lemmas`");
    lemmas
}

/// A lemma or an axiom that scripts can name.
#[derive(Clone, Copy)]
pub struct LibraryEntry(&'static Lemma);

/// All that scripts can name, in the library's order.
pub fn library() -> impl Iterator<Item = LibraryEntry> {
    LIBRARY.iter().map(LibraryEntry)
}

impl LibraryEntry {
    pub fn name(self) -> &'static str {
        &self.0.name
    }

    /// It holds for any types in place of its carrier sets.
    pub fn statement(self) -> &'static Term {
        self.0.statement()
    }

    /// Whether it only repeats an earlier lemma for a longer listed set.
    pub fn is_repetition(self) -> bool {
        self.0.is_repetition()
    }
}

/// Enough for the library, and for the most that a project's theories may have.
const WORDS: usize = 60;
const BITS: usize = u64::BITS as usize;

/// The lemmas that a proof may use, as a set of positions in the library and then on a project's shelf.
#[derive(Clone, Copy)]
pub(crate) struct Lemmas {
    bits: [u64; WORDS],
    shelf: Option<&'static Shelf>,
    /// The hypotheses that come from axioms of theories. A lemma that rests on others is of no use.
    axioms: Option<&'static FxHashSet<Term>>,
}

pub(crate) fn lemmas() -> Lemmas {
    static ALL: LazyLock<Lemmas> = LazyLock::new(|| Lemmas::before(LIBRARY.len()));
    *ALL
}

impl Lemmas {
    pub(crate) const NONE: Self = Self { bits: [0; WORDS], shelf: None, axioms: None };

    fn before(position: usize) -> Self {
        LIBRARY[..position].iter().fold(Self::NONE, Self::with)
    }

    /// None, but any of these can be added again.
    pub(crate) fn emptied(self) -> Self {
        Self { bits: [0; WORDS], ..self }
    }

    /// Without those that the search would take like hypotheses.
    pub(crate) fn only_with_patterns(self) -> Self {
        if !self.has_theories() {
            return self;
        }
        self.iter().filter(|lemma| !lemma.is_like_a_hypothesis()).fold(self.emptied(), Self::with)
    }

    pub(crate) fn may_assume(self, hypothesis: &Term) -> bool {
        self.axioms.is_some_and(|axioms| axioms.contains(hypothesis))
    }

    /// Whether there are theories besides the library.
    pub(crate) fn has_theories(self) -> bool {
        self.shelf.is_some()
    }

    pub(crate) fn with(mut self, lemma: &Lemma) -> Self {
        self.bits[lemma.position / BITS] |= 1 << (lemma.position % BITS);
        self
    }

    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = &'static Lemma> {
        let all = LIBRARY.iter().chain(self.shelf.and_then(|shelf| shelf.lemmas.get()).into_iter().flatten());
        all.filter(move |lemma| self.bits[lemma.position / BITS] >> (lemma.position % BITS) & 1 == 1)
    }

    pub(crate) fn entries(self) -> impl Iterator<Item = LibraryEntry> {
        self.iter().map(LibraryEntry)
    }

    /// The latest, so that a lemma that the library gains does not take the place of a project's. A lemma of a theory
    /// also answers to `THEORY.NAME`.
    pub(crate) fn named(self, name: &str) -> Option<&'static Lemma> {
        let is_qualified = |lemma: &&Lemma| {
            let rest = lemma.theory.as_ref().and_then(|theory| name.strip_prefix(&**theory)?.strip_prefix('.'));
            rest == Some(&lemma.name)
        };
        self.iter().rfind(|lemma| lemma.name == name).or_else(|| self.iter().rfind(is_qualified))
    }

    pub(crate) fn rewrite_rules(self) -> impl Iterator<Item = &'static Lemma> {
        self.iter().filter(|lemma| lemma.is_rewrite_rule)
    }
}
