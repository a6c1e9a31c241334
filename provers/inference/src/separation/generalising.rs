//! Makes a clause as strong as the samples allow. The strongest invariants are the likeliest to be inductive.

use maquette_kernel::Op;
use maquette_kernel::build::at_most;

use super::search::{End, Search};
use crate::clause::Clause;

impl Search<'_> {
    /// No sample has the chosen literals. It ends the search, unless their clause is not allowed.
    pub(super) fn conclude(&mut self, chosen: Vec<usize>) -> Result<(), End> {
        self.refused.push(chosen.clone());
        let variables = self.split(&chosen);
        let found = self.widened(self.clause(&chosen, &variables));
        if (self.is_allowed)(&found) { Err(End::Found(found)) } else { Ok(()) }
    }

    fn clause(&self, chosen: &[usize], variables: &[Vec<usize>]) -> Clause {
        let term = |(&it, own): (&usize, &Vec<usize>)| self.inquiry.diagram.literals[it].term(own, self.inquiry.atoms);
        Clause::denying(&Vec::from_iter(chosen.iter().zip(variables).map(term)), self.signature)
    }

    fn values(&self, chosen: &[usize]) -> Vec<Vec<usize>> {
        chosen.iter().map(|&it| self.inquiry.diagram.literals[it].values.clone()).collect()
    }

    /// With `≤` for `<` in a condition, which would otherwise leave the last value to another clause.
    fn widened(&mut self, mut clause: Clause) -> Clause {
        for position in 0..clause.conditions.len() {
            let (Some(Op::Less), [low, high]) =
                (clause.conditions[position].op(), clause.conditions[position].operands())
            else {
                continue;
            };
            let mut wider = clause.clone();
            wider.conditions[position] = at_most(low, high);
            let is_of_state = [low, high].iter().any(|it| self.signature.is_of_state(it));
            if is_of_state && (self.is_allowed)(&wider) && wider.holds(self.inquiry.samples) {
                clause = wider;
            }
        }
        clause
    }

    /// A small state has one value where it might have two. This gives the variables of each literal.
    fn split(&mut self, chosen: &[usize]) -> Vec<Vec<usize>> {
        let mut variables = self.values(chosen);
        let holes = variables.iter().enumerate().flat_map(|(literal, own)| (0..own.len()).map(move |at| (literal, at)));
        for (number, (literal, at)) in Vec::from_iter(holes).into_iter().enumerate() {
            let mut split = variables.clone();
            let old = std::mem::replace(&mut split[literal][at], self.inquiry.diagram.values.len() + number);
            let general = split.iter().any(|it| it.contains(&old)).then(|| self.clause(chosen, &split));
            if general.is_some_and(|it| (self.is_allowed)(&it) && it.holds(self.inquiry.samples)) {
                variables = split;
            }
        }
        variables
    }
}
