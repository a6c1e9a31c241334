//! What the model says itself, in parts, with holes for parameters and bound variables.

use maquette_kernel::build::and;
use maquette_kernel::{Binder, Name, Op, Term, Type};
use maquette_pog::Obligation;
use maquette_pog::model::{Event, Identifier};
use maquette_syntax::defined_name;
use rustc_hash::FxHashMap;

use super::phrase::Phrase;
use crate::signature::Signature;
use crate::terms::{atom, is_typing, mentions, quantified, weight, with_holes};

const MOST_HOLES: usize = 4;
const HEAVIEST: u32 = 90;
/// Beyond this weight a phrase gets less of a discount.
const LONG: u32 = 24;
/// Of an event with more, the guards are not quantified in every way.
const MOST_PARAMETERS: usize = 4;
/// It keeps a bound variable apart from others of its name.
const MARK: char = '#';

#[derive(Default)]
pub(crate) struct Quotations {
    pub phrases: Vec<Phrase>,
    /// For each phrase, what the model calls its holes.
    names: FxHashMap<Term, Vec<Name>>,
    /// The names of parameters and bound variables, as often as they are declared.
    pub declared: Vec<(Type, Name)>,
}

impl Quotations {
    pub fn add(&mut self, formula: &Term, signature: &Signature) {
        self.add_parts(formula, &|_| true, signature);
    }

    /// That of `INV` is an invariant again, in which only what the event has done to numbers is news.
    pub fn add_goal(&mut self, obligation: &Obligation, signature: &Signature) {
        let is_of_numbers = |part: &Term| part.operands().iter().all(|it| it.ty() == Some(Type::integer()));
        self.add_parts(&obligation.goal, &|part| obligation.invariant().is_none() || is_of_numbers(part), signature);
    }

    fn add_parts(&mut self, formula: &Term, is_wanted: &dyn Fn(&Term) -> bool, signature: &Signature) {
        if defined_name(formula).is_some() || formula.operands().is_empty() {
            return;
        }
        if is_wanted(formula) {
            self.note(formula, signature);
        }
        if formula.declarations().is_empty() {
            return formula.operands().iter().for_each(|operand| self.add_parts(operand, is_wanted, signature));
        }
        let mut variables = Vec::new();
        for declared in formula.declarations() {
            self.declared.push((declared.ty, declared.name));
            let apart = Name::new(&format!("{}{MARK}{}", declared.name, self.declared.len()));
            variables.push(Term::variable(apart, declared.ty));
        }
        formula
            .open(&variables)
            .into_iter()
            .flatten()
            .for_each(|operand| self.add_parts(&operand, is_wanted, signature));
    }

    /// That the event could occur, for some values of some of its parameters. Such a fact often outlasts the event.
    pub fn add_enabledness(&mut self, event: &Event, signature: &Signature) {
        let parameters = &event.parameters;
        self.declared.extend(parameters.iter().map(|it| (it.ty, it.name)));
        for choice in 1..if parameters.len() <= MOST_PARAMETERS { 1 << parameters.len() } else { 0 } {
            let chosen = (0..parameters.len()).filter(|position| choice >> position & 1 == 1);
            let chosen = Vec::from_iter(chosen.map(|position| parameters[position]));
            let guards = event
                .conditions()
                .map(|guard| guard.term().clone())
                .filter(|guard| !is_typing(guard) && chosen.iter().any(|&it| mentions(guard, it)));
            let guards = Vec::from_iter(guards);
            if guards.len() > 1 {
                self.note(&quantified(Binder::Exists, &chosen, and(guards)), signature);
            }
        }
    }

    pub fn has(&self, phrase: &Term) -> bool {
        self.names.contains_key(phrase)
    }

    /// What the model calls the holes of a phrase, in their order.
    pub fn names(&self, phrase: &Term) -> &[Name] {
        self.names.get(phrase).map_or(&[], Vec::as_slice)
    }

    fn note(&mut self, formula: &Term, signature: &Signature) {
        let formula = if formula.is_predicate() { atom(formula) } else { formula.clone() };
        let is_open = |it: &Identifier| !signature.has(it);
        let (term, holes) = with_holes(&formula, is_open, 0);
        let is_useless =
            term.is_universe() || is_typing(&term) || matches!(term.op(), Some(Op::Pair | Op::Implies | Op::Partition));
        if is_useless || holes > MOST_HOLES || self.names.contains_key(&term) || !signature.may_state(&term) {
            return;
        }
        let open = Identifier::free_in(&formula).into_iter().filter(is_open);
        let names = open.map(|it| Name::new(it.name.as_str().split([MARK, '\'']).next().unwrap_or_default()));
        self.names.insert(term.clone(), Vec::from_iter(names));
        let (full, free) = (weight(&term), if term.is_predicate() { 5 } else { 3 });
        if full <= HEAVIEST {
            self.phrases.push(Phrase {
                term,
                holes,
                weight: full.min(free + full.saturating_sub(free).div_ceil(3) + full.saturating_sub(LONG) / 3),
            });
        }
    }
}
