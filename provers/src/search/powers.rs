//! `a ^ n` where `n` is known: its value if `a` is known too, or else the recursive axiom, unrolled.

use maquette_kernel::build::{equal, op};
use maquette_kernel::{Axiom, BigInt, Head, Literal, Op, Step, Term};

use super::Search;
use super::agenda::Guard;
use super::clauses::Source;
use super::nodes::{Distance, Id};
use crate::library::value_of_power;
use crate::steps;

/// Up to this exponent the stages are few, and may be of use themselves.
const ALWAYS_UNROLLED: usize = 16;
const MOST_UNROLLED: usize = 256;
const MOST_BITS: u64 = 1 << 16;

/// How far sums and products are followed to find a number.
const MOST_DEPTH: usize = 3;

/// So far that lemmas take little interest in the stages.
const ASIDE: Distance = Distance { depth: 20, ..Distance::FAR };

fn raised(base: &BigInt, exponent: &BigInt) -> Option<BigInt> {
    let exponent = u32::try_from(exponent).ok().filter(|_| *base >= BigInt::ZERO)?;
    (base.bits().max(1).saturating_mul(exponent.into()) <= MOST_BITS).then(|| base.pow(exponent))
}

impl Search {
    pub(super) fn multiply_out(&mut self, powers: &[Id]) {
        for &power in powers {
            let &[base, exponent] = &*self.nodes[power].operands else { continue };
            if self.nodes[power].distance.depth >= ASIDE.depth {
                continue;
            }
            let turns = self.number(exponent, 0).and_then(|value| usize::try_from(value).ok());
            if turns.is_none_or(|turns| turns > ALWAYS_UNROLLED) && self.state_value(power, base, exponent).is_some() {
                continue;
            }
            let turns = turns.filter(|&turns| turns <= MOST_UNROLLED && self.multiplied_out.insert((power, turns)));
            for turn in 0..turns.map_or(0, |turns| turns.max(1)) {
                let step = Step::Axiom(Axiom::Exponent, vec![self.nodes[base].term.clone(), Term::integer(turn)]);
                self.require_step(step, ASIDE, &[Guard::Attached(power)]);
            }
        }
    }

    /// `base = 2 ∧ exponent = 10 ⇒ power = 1024`
    fn state_value(&mut self, power: Id, base: Id, exponent: Id) -> Option<()> {
        let (a, n) = (self.number(base, MOST_DEPTH)?, self.number(exponent, MOST_DEPTH)?);
        let numerals = [Term::integer(a.clone()), Term::integer(n.clone())];
        let closed = op(Op::Exponent, numerals.each_ref());
        if self.valued.contains(&(power, closed.clone())) {
            return Some(());
        }
        let value = Term::integer(raised(&a, &n)?);
        let theorem = value_of_power(&a, n.clone().try_into().ok()?, self.quantifiers.lemmas)?;
        self.own_work += 400 * n.bits();
        self.valued.insert((power, closed));
        let operands = self.nodes[power].term.operands().iter().zip(&numerals);
        let conditions = operands.filter(|(term, numeral)| term != numeral).map(|(term, numeral)| equal(term, numeral));
        let mut clause = Vec::from_iter(conditions.map(|condition| Literal::fails(&condition)));
        clause.push(Literal::holds(&equal(&self.nodes[power].term, &value)));
        let substituted = [&clause[..], &[Literal::fails(&theorem.sequent().goal)]].concat();
        let chain =
            [steps::cite(&theorem)].into_iter().chain((clause.len() > 1).then_some(Step::Congruence(substituted)));
        self.require_literals(&clause, Source::Chain(chain.collect()), ASIDE, &[Guard::Attached(power)]);
        Some(())
    }

    /// The numeral that the term is known to equal, or that arithmetic on such terms gives.
    fn number(&self, id: Id, depth: usize) -> Option<BigInt> {
        let numeral = |member: Id| match self.nodes[member].term.head() {
            Head::Integer(value) => Some(value.clone()),
            _ => None,
        };
        let calculated = |member: Id| {
            let calculate: fn(&BigInt, &BigInt) -> Option<BigInt> = match self.nodes[member].op? {
                Op::Add => |a, b| Some(a + b),
                Op::Subtract => |a, b| Some(a - b),
                Op::Multiply => |a, b| Some(a * b),
                Op::Exponent => raised,
                _ => return None,
            };
            let (&[a, b], depth) = (&*self.nodes[member].operands, depth.checked_sub(1)?) else { return None };
            calculate(&self.number(a, depth)?, &self.number(b, depth)?)
        };
        let members = || self.congruence.members(id);
        members().find_map(numeral).or_else(|| members().take(4).find_map(calculated))
    }
}
