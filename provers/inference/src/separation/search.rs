//! The search for a hitting set: by rising cost, branching on the smallest set that is not yet hit.

use super::Request;
use super::bits::Bits;
use super::witnesses::{Inquiry, Witness};
use crate::clause::{Clause, domains};
use crate::signature::Signature;
use crate::terms::hole;
use crate::vocabulary::Scope;

const COST_OF_VARIABLE: u32 = 1;
/// Between one bound on the cost and the next.
const STRIDE: usize = 2;
/// The search branches on the smallest of so many sets.
const SETS_TO_COMPARE: usize = 12;
/// A step of evaluation takes as long as this many of the search.
const WORK_OF_EVALUATION: u64 = 4;
/// The size of a set counts only so many of the cheapest literals, since deep searches use no others.
const CHEAP: usize = 1024;

pub(super) enum End {
    Found(Clause),
    OutOfWork,
}

pub(super) struct Search<'a> {
    pub inquiry: Inquiry<'a>,
    witnesses: &'a mut Vec<Witness>,
    /// The other states in which the clause must be false.
    pub others: Vec<Witness>,
    pub signature: &'a Signature,
    pub is_allowed: &'a dyn Fn(&Clause) -> bool,
    is_stopped: &'a dyn Fn() -> bool,
    most_work: u64,
    /// The sets to hit, each with its size.
    sets: Vec<(Bits, u32)>,
    /// For each cost, how many literals cost no more.
    affordable: Vec<usize>,
    /// Without those that an earlier branch has covered.
    allowed: Bits,
    /// For each scope, the literals that go with it.
    company: [Bits; 4],
    chosen: Vec<usize>,
    /// Those that are true in all samples, and were not taken.
    pub refused: Vec<Vec<usize>>,
}

impl<'a> Search<'a> {
    pub fn new(
        inquiry: Inquiry<'a>,
        witnesses: &'a mut Vec<Witness>,
        signature: &'a Signature,
        request: Request<'a>,
    ) -> Self {
        let Request { others, atoms, reach, is_allowed, is_stopped, .. } = request;
        let literals = &inquiry.diagram.literals;
        let company = |scope| Bits::of(literals.len(), |it| atoms[literals[it].atom].scope.goes_with(scope));
        Self {
            others: others.into_iter().map(Witness::new).collect(),
            affordable: (0..=reach.cost).map(|cost| literals.partition_point(|it| it.cost <= cost)).collect(),
            allowed: Bits::of(0, |_| true),
            company: Scope::ALL.map(company),
            inquiry,
            witnesses,
            signature,
            is_allowed,
            is_stopped,
            most_work: 0,
            sets: Vec::new(),
            chosen: Vec::new(),
            refused: Vec::new(),
        }
    }

    /// Tries each bound on the cost in turn, within so much more work.
    pub fn run(&mut self, work: u64) -> Option<Clause> {
        let literals = &self.inquiry.diagram.literals;
        (self.most_work, self.allowed) = (self.work() + work, Bits::of(literals.len(), |_| true));
        self.chosen.clear();
        let end = (literals.first()?.cost..self.affordable.len() as u32).step_by(STRIDE).try_for_each(|cost| {
            let mut unhit = Vec::from_iter(0..self.sets.len());
            unhit.sort_by_key(|&set| self.sets[set].1);
            self.extend(unhit, cost, 0)
        });
        if let Err(End::Found(clause)) = end { Some(clause) } else { None }
    }

    /// Tries each way to add literals for no more than `left`. `unhit` lists the sets that the chosen ones miss.
    fn extend(&mut self, mut unhit: Vec<usize>, left: u32, values: u64) -> Result<(), End> {
        let literals = &self.inquiry.diagram.literals;
        let cost = |it: usize| literals[it].cost + COST_OF_VARIABLE * (literals[it].mask & !values).count_ones();
        self.inquiry.work += 10;
        if self.work() > self.most_work || (self.is_stopped)() {
            return Err(End::OutOfWork);
        }
        let mut last = self.choices(left);
        let hit = unhit.iter().take_while(|&&set| last.keep_common(&self.sets[set].0)).count();
        self.inquiry.work += ((1 + hit) * last.words()) as u64 / 8;
        let mut known = self.sets.len();
        let mut last = Vec::from_iter(last.iter().filter(|&it| cost(it) <= left));
        // Of two that cost the same, the one that fails less often gives the stronger clause.
        self.inquiry.work += (last.len() * self.sets.len()) as u64 / 4;
        last.sort_by_cached_key(|&it| (cost(it), self.sets.iter().filter(|(set, _)| set.has(it)).count()));
        for literal in last {
            if self.sets[known..].iter().all(|(set, _)| set.has(literal)) {
                self.chosen.push(literal);
                if self.is_in_others() {
                    self.judge()?;
                }
                self.chosen.pop();
            }
        }
        let Some(rest) = left.checked_sub(literals[0].cost).filter(|&rest| rest >= literals[0].cost) else {
            return Ok(());
        };
        self.catch_up(&mut unhit, &mut known);
        let mut branches = self.choices(rest);
        let size = |&&set: &&usize| branches.count_common(&self.sets[set].0);
        let Some(&smallest) = unhit.iter().take(SETS_TO_COMPARE).min_by_key(size) else { return Ok(()) };
        self.inquiry.work += (SETS_TO_COMPARE * branches.words()) as u64 / 4;
        branches.keep_common(&self.sets[smallest].0);
        for literal in branches.iter().filter(|&it| cost(it) <= rest) {
            self.catch_up(&mut unhit, &mut known);
            self.inquiry.work += unhit.len() as u64 / 4;
            let still = Vec::from_iter(unhit.iter().copied().filter(|&set| !self.sets[set].0.has(literal)));
            self.allowed.remove(literal);
            // If it hits all, it was refused as it stood.
            if !still.is_empty() {
                self.chosen.push(literal);
                if self.is_in_others() {
                    self.extend(still, left - cost(literal), values | literals[literal].mask)?;
                }
                self.chosen.pop();
            }
        }
        branches.iter().for_each(|literal| self.allowed.add(literal));
        Ok(())
    }

    fn is_in_others(&mut self) -> bool {
        let mut mapping = vec![None; self.inquiry.diagram.values.len()];
        self.others.iter_mut().all(|other| {
            mapping.fill(None);
            self.inquiry.embeds(other, &self.chosen, &mut mapping)
        })
    }

    fn work(&self) -> u64 {
        self.inquiry.work + WORK_OF_EVALUATION * self.inquiry.samples.work()
    }

    /// The literals that may join the chosen ones, for no more than this cost.
    fn choices(&self, cost: u32) -> Bits {
        let mut choices = self.allowed.below(self.affordable[cost as usize]);
        let scopes = self.chosen.iter().map(|&it| self.inquiry.atoms[self.inquiry.diagram.literals[it].atom].scope);
        scopes.for_each(|scope| _ = choices.keep_common(&self.company[scope as usize]));
        choices
    }

    /// Adds the sets that have been found since, if the chosen literals miss them.
    fn catch_up(&self, unhit: &mut Vec<usize>, known: &mut usize) {
        for (position, (set, size)) in self.sets.iter().enumerate().skip(std::mem::replace(known, self.sets.len())) {
            if self.chosen.iter().all(|&literal| !set.has(literal)) {
                unhit.insert(unhit.partition_point(|&it| self.sets[it].1 <= *size), position);
            }
        }
    }

    /// Ends the search if no sample has the chosen literals. Otherwise there is one more set to hit.
    fn judge(&mut self) -> Result<(), End> {
        let (diagram, mut chosen) = (self.inquiry.diagram, self.chosen.clone());
        chosen.sort_by_key(|&it| (diagram.literals[it].mask.count_ones(), it));
        if self.refused.iter().any(|refused| refused.iter().all(|it| chosen.contains(it))) {
            return Ok(());
        }
        let mut mapping = vec![None; diagram.values.len()];
        match self.witnesses.iter_mut().rposition(|witness| self.inquiry.embeds(witness, &chosen, &mut mapping)) {
            Some(position) => self.witnesses[position..].rotate_left(1),
            None => {
                let terms = Vec::from_iter(
                    chosen
                        .iter()
                        .map(|&it| diagram.literals[it].term(&diagram.literals[it].values, self.inquiry.atoms)),
                );
                // They tell the search for a sample where to look.
                let terms = [terms.iter().flat_map(|it| domains(it, self.signature)).collect(), terms].concat();
                let mask = chosen.iter().fold(0, |mask, &it| mask | diagram.literals[it].mask);
                let values = Vec::from_iter((0..mapping.len()).filter(|value| mask >> value & 1 == 1));
                let variables = Vec::from_iter(values.iter().map(|&it| hole(it, diagram.values[it])));
                let Some((view, places)) = self.inquiry.samples.find(&variables, &terms) else {
                    return self.conclude(chosen);
                };
                values.iter().zip(places).for_each(|(&value, place)| mapping[value] = Some(place));
                self.witnesses.push(Witness::new(view));
            }
        }
        let Some(witness) = self.witnesses.last_mut() else { return Ok(()) };
        let mut set = self.inquiry.differences(witness, mapping);
        // Beyond its bounds, evaluation may know less of one literal than the search for a sample did.
        chosen.iter().for_each(|&literal| set.remove(literal));
        let size = set.below(self.affordable[self.affordable.len() - 1].min(CHEAP)).iter().count() as u32;
        self.sets.push((set, size));
        Ok(())
    }
}
