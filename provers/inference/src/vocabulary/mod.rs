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
        // Whatever else helps must imply the parts of a `WD` goal, so they are cheap.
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
        phrases.retain(|phrase| phrase.holes > 0 || self.signature.is_of_state(&phrase.term));
        let offer = |phrase: Phrase| {
            let atom = self.position(with_holes(&phrase.term, is_hole, 0).0, samples);
            Some(Offer { atom, cost: COST_OF_LITERAL + phrase.weight + self.extra_cost(&self.atoms[atom])? })
        };
        lightest(phrases, MOST_ATOMS).into_iter().filter_map(offer).collect()
    }

    fn position(&mut self, atom: Term, samples: &mut Samples) -> usize {
        *self.positions.entry(atom).or_insert_with_key(|term| {
            let (holes, mut variables): (Vec<_>, Vec<_>) = Identifier::free_in(term).into_iter().partition(is_hole);
            variables.retain(|it| self.signature.variables.contains(it));
            let (probe, sorting) = (samples.probe(term, &holes), self.sorts.sorting(term, &holes));
            let scope = Scope::of(term, self.quotations.has(term));
            self.atoms.push(Atom { term: term.clone(), probe, sorting, holes, scope, variables });
            self.atoms.len() - 1
        })
    }

    /// `None` if it is not worth having.
    fn extra_cost(&self, Atom { term, sorting, holes, .. }: &Atom) -> Option<u32> {
        let mixing = match (sorting.is_mixed, holes.is_empty()) {
            (false, _) => 0,
            (true, true) => COST_OF_MIXING,
            (true, false) => return None,
        };
        let conditions = if self.quotations.has(term) { Vec::new() } else { domains(term, self.signature) };
        let provisos = conditions.iter().filter(|it| !Identifier::free_in(it).iter().any(is_hole)).count();
        Some(mixing + COST_OF_PROVISO * provisos as u32)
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
