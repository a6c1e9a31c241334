//! Turns a solution into one that reads well, and that into a model.

use std::num::NonZeroU32;

use maquette_evaluator::{Model, Value};
use maquette_kernel::{Head, Term};

use super::circuit::{Answer, Bit};
use super::words::sign;
use super::{Encoder, Meaning};
use crate::terms::{literal, settle, variables};

const WISHES_AT_ONCE: usize = 48;
const STEPS_PER_TRY: usize = 10_000;

/// What a solution had best be like, the most important first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wish {
    Forms,
    Carriers,
    Members,
    Scale,
    /// That an integer is below 2 to this power. The large ones go first.
    Magnitude(std::cmp::Reverse<usize>),
    Details,
}

impl Encoder<'_> {
    pub(super) fn wish_small(&mut self, word: &[Bit]) {
        if self.bounds.scale > 0 {
            let is_scale = self.circuit.same(word, &self.circuit.number(&self.bounds.scale.into()));
            self.wishes.push((Wish::Scale, is_scale));
        }
        for position in 0..word.len() - 1 {
            let is_significant = self.circuit.differ(word[position], sign(word));
            self.wishes.push((Wish::Magnitude(std::cmp::Reverse(position + 1)), !is_significant));
        }
        self.wishes.push((Wish::Magnitude(std::cmp::Reverse(2)), !sign(word)));
    }

    /// Grants as many wishes as it can in about so many steps. Of those that clash, the least important goes.
    pub fn improve(&mut self, steps: usize) {
        self.wishes.sort_by_key(|(wish, _)| *wish);
        let (limit, mut granted) = (self.steps() + steps, Vec::new());
        let wishes = Vec::from_iter(self.wishes.iter().map(|(_, bit)| *bit));
        for some in wishes.chunks(WISHES_AT_ONCE) {
            // A wish may have given way to one that went later, so each has a second chance.
            for refused in self.grant(some, &mut granted, limit) {
                self.grant(&[refused], &mut granted, limit);
            }
        }
    }

    /// Gives back the wishes that it refuses.
    fn grant(&mut self, wishes: &[Bit], granted: &mut Vec<Bit>, limit: usize) -> Vec<Bit> {
        let settled = granted.len();
        granted.extend(wishes);
        while granted[settled..].iter().any(|bit| !self.circuit.holds(*bit)) {
            let answer = if self.steps() > limit { Answer::GaveUp } else { self.circuit.solve(granted, STEPS_PER_TRY) };
            match answer {
                Answer::Solved => {}
                Answer::Impossible(clash) if clash.last().is_some_and(|last| *last >= settled) => {
                    granted.remove(clash[clash.len() - 1]);
                }
                _ => granted.retain(|bit| self.circuit.holds(*bit)),
            }
        }
        wishes.iter().copied().filter(|bit| !granted[settled..].contains(bit)).collect()
    }

    /// What was known, with the open carrier sets and these unknowns as the latest solution has them.
    pub fn model(&self, unknowns: &[Term]) -> Option<Model> {
        let mut model = self.known.clone();
        for (name, present) in &self.carriers {
            model
                .resize(*name, NonZeroU32::new(present.iter().filter(|bit| self.circuit.holds(**bit)).count() as u32)?);
        }
        unknowns.iter().try_for_each(|unknown| self.write(unknown, &mut model))?;
        Some(model)
    }

    fn write(&self, unknown: &Term, model: &mut Model) -> Option<()> {
        let (&Head::Variable(name), ty) = (unknown.head(), unknown.ty()?) else { return None };
        if model.valuation(name, ty).is_some() {
            return Some(());
        }
        let formula = match (self.meanings.get(unknown)?, self.shapes.get(unknown)) {
            (Meaning::Symbol(symbol), _) => return model.assign(name, ty, self.read(*symbol)).ok(),
            (_, Some(shape)) => shape.formula(&|hole| {
                let filled = self.filling(hole).zip(hole.ty()).and_then(|(value, ty)| literal(&value, ty));
                filled.unwrap_or_else(|| hole.clone())
            }),
            (Meaning::Formula(formula), None) => formula.clone(),
            (Meaning::Pending, None) => return None,
        };
        variables(&formula).iter().try_for_each(|inner| self.write(inner, model))?;
        settle(model, name, &formula).or_else(|| {
            let guessed = self.values.get(unknown)?.ok()?;
            model.assign(name, ty, self.read(guessed)).ok()
        })
    }

    fn filling(&self, hole: &Term) -> Option<Value> {
        if let Meaning::Symbol(symbol) = self.meanings.get(hole)? { Some(self.read(*symbol)) } else { None }
    }
}
