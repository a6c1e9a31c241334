//! The atoms from which invariants are built. They depend on the failing obligation: what it mentions is *near*, and
//! gets more and cheaper atoms than the rest.

mod atom;
mod elements;
mod existentials;
mod numbers;
mod phrase;
mod quotations;
mod sets;
mod sorts;

use std::rc::Rc;

use maquette_explorer::Samples;
use maquette_kernel::Term;
use maquette_pog::model::{Identifier, Machine};
use maquette_pog::{Kind, Obligation};
use rustc_hash::FxHashMap;

pub(crate) use self::atom::{Atom, Scope};
use self::phrase::{Phrase, lightest};
pub(crate) use self::quotations::Quotations;
pub(crate) use self::sorts::Sort;
use self::sorts::Sorts;
use crate::Goal;
use crate::clause::domains;
use crate::focus::focus;
use crate::signature::Signature;
use crate::terms::{atom, conjuncts, is_hole, weight, with_holes};

/// What a literal costs besides its weight, so that few literals are preferred to light ones.
const COST_OF_LITERAL: u32 = 3;
const COST_OF_FAR: u32 = 2;
/// For a condition on the state, without which the atom may be undefined.
const COST_OF_PROVISO: u32 = 4;
const COST_OF_MIXING: u32 = 5;
const HEAVIEST_DEMAND: u32 = 12;
/// In a machine with no more, all are near, though those that the obligation does not mention still cost more.
const FEW_VARIABLES: usize = 8;
const MOST_ATOMS: usize = 6000;

/// An atom, by its position, with what it costs to use. The cheapest come first in a list.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub atom: usize,
    pub cost: u32,
}

pub(crate) struct Vocabulary<'a> {
    signature: &'a Signature,
    pub quotations: Quotations,
    sorts: Sorts,
    pub atoms: Vec<Atom>,
    positions: FxHashMap<Term, usize>,
    offers: FxHashMap<(Vec<Identifier>, bool), Rc<[Offer]>>,
}

struct Setting<'a> {
    signature: &'a Signature,
    quotations: &'a Quotations,
    near: &'a [Identifier],
    /// Whether it has the atoms that are many and seldom needed.
    is_wide: bool,
}

impl<'a> Vocabulary<'a> {
    pub fn new(machine: &Machine, signature: &'a Signature, goals: &[Goal]) -> Self {
        let mut quotations = Quotations::default();
        signature.formulas.iter().for_each(|formula| quotations.add(formula, signature));
        goals.iter().for_each(|goal| quotations.add_goal(goal.obligation, signature));
        let events = machine.abstractions().take(2).flat_map(|it| &it.events);
        events.for_each(|event| quotations.add_enabledness(event, signature));
        let (atoms, positions, offers) = Default::default();
        Self { signature, quotations, sorts: Sorts::of(machine), atoms, positions, offers }
    }

    pub fn offers(&mut self, obligation: &Obligation, is_wide: bool, samples: &mut Samples) -> Vec<Offer> {
        let (focus, variables) = (focus(obligation), &self.signature.variables);
        let is_small = variables.len() <= FEW_VARIABLES;
        let mut near = self.signature.neighbourhood(&[&focus[..], if is_small { variables } else { &[] }].concat());
        near.sort_by_key(|it| (!self.signature.variables.contains(it), it.name));
        let setting = Setting { signature: self.signature, quotations: &self.quotations, near: &near, is_wide };
        let (key, equations) = ((near.clone(), is_wide), setting.equations(samples));
        let lasting = match self.offers.get(&key) {
            Some(known) => known.clone(),
            None => {
                let offers = Rc::from(self.admit(setting.atoms(), samples));
                self.offers.entry(key).or_insert(offers).clone()
            }
        };
        // Whatever else helps must imply these.
        let is_plain =
            |it: &Term| weight(it) <= HEAVIEST_DEMAND && Identifier::free_in(it).iter().all(|it| near.contains(it));
        let demands =
            conjuncts(&obligation.goal).into_iter().filter(|it| obligation.kind == Kind::WellDefined && is_plain(it));
        let demands = demands.map(|it| Phrase::new(&atom(&it)).weighing(3)).collect();
        let mut offers = [&self.admit([demands, equations].concat(), samples)[..], &lasting].concat();
        for offer in &mut offers {
            offer.cost +=
                COST_OF_FAR * self.atoms[offer.atom].variables.iter().filter(|it| !focus.contains(it)).count() as u32;
        }
        offers.sort_by_key(|offer| offer.cost);
        offers
    }

    fn admit(&mut self, mut phrases: Vec<Phrase>, samples: &mut Samples) -> Vec<Offer> {
        let signature = self.signature;
        phrases.retain(|phrase| phrase.holes > 0 || signature.is_of_state(&phrase.term));
        let offer = |phrase: Phrase| {
            let term = with_holes(&phrase.term, is_hole, 0).0;
            let atom = *self.positions.entry(term).or_insert_with_key(|term| {
                let holes = Vec::from_iter(Identifier::free_in(term).into_iter().filter(is_hole));
                let (probe, sorting) = (samples.probe(term, &holes), self.sorts.sorting(term, &holes));
                let variables =
                    Identifier::free_in(term).into_iter().filter(|it| signature.variables.contains(it)).collect();
                let scope = Scope::of(term, self.quotations.has(term));
                self.atoms.push(Atom { term: term.clone(), probe, sorting, holes, scope, variables });
                self.atoms.len() - 1
            });
            let Atom { term, sorting, holes, .. } = &self.atoms[atom];
            let is_proviso = |it: &&Term| !Identifier::free_in(it).iter().any(is_hole);
            let provisos = if self.quotations.has(term) {
                0
            } else {
                domains(term, signature).iter().filter(is_proviso).count() as u32
            };
            let cost = COST_OF_LITERAL
                + phrase.weight
                + COST_OF_PROVISO * provisos
                + if sorting.is_mixed { COST_OF_MIXING } else { 0 };
            (!sorting.is_mixed || holes.is_empty()).then_some(Offer { atom, cost })
        };
        lightest(phrases, MOST_ATOMS).into_iter().filter_map(offer).collect()
    }
}

impl Setting<'_> {
    fn atoms(&self) -> Vec<Phrase> {
        let sets = self.sets();
        let is_related = |it: &&Phrase| Identifier::free_in(&it.term).iter().any(|it| self.near.contains(it));
        let quoted =
            self.quotations.phrases.iter().filter(|it| it.term.is_predicate()).filter(is_related).cloned().collect();
        let mut atoms =
            [quoted, self.claims_of_sets(&sets), self.memberships(&sets), self.comparisons(), self.sums()].concat();
        atoms.extend(self.existentials(&atoms));
        atoms
    }

    /// Whether it has no variable that is far.
    fn is_near(&self, term: &Term) -> bool {
        Identifier::free_in(term).iter().all(|it| self.near.contains(it) || !self.signature.variables.contains(it))
    }

    /// The model's phrases about what is near.
    fn quoted(&self) -> impl Iterator<Item = &Phrase> {
        self.quotations.phrases.iter().filter(|phrase| {
            let mut named = Identifier::free_in(&phrase.term).into_iter().filter(|it| !is_hole(it));
            named.all(|it| self.near.contains(&it))
        })
    }
}
