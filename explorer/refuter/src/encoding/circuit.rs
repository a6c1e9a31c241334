//! Gates over a SAT solver. Constants are folded, and equal gates are shared.

use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

pub(crate) type Bit = batsat::Lit;

/// The solver does about this many propagations in the time that it takes to build a gate.
const PROPAGATIONS_PER_STEP: usize = 8;

pub(crate) struct Circuit {
    solver: Solver<ConflictsLeft>,
    pub yes: Bit,
    conjunctions: FxHashMap<Vec<Bit>, Bit>,
    differences: FxHashMap<(Bit, Bit), Bit>,
    /// The latest solution, by variable.
    solution: Vec<lbool>,
    gate_steps: usize,
}

pub(crate) enum Answer {
    Solved,
    /// With the positions of some assumptions that cannot hold together.
    Impossible(Vec<usize>),
    GaveUp,
}

struct ConflictsLeft(usize);

impl Callbacks for ConflictsLeft {
    fn on_new_clause(&mut self, _: &[Bit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub(usize::from(matches!(kind, ClauseKind::Learnt)));
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

impl Circuit {
    pub fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), ConflictsLeft(0));
        let yes = Bit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![yes]);
        let (conjunctions, differences, solution) = Default::default();
        Self { solver, yes, conjunctions, differences, solution, gate_steps: 0 }
    }

    /// The work done so far.
    pub fn steps(&self) -> usize {
        self.gate_steps + self.solver.num_propagations() as usize / PROPAGATIONS_PER_STEP
    }

    pub fn constant(&self, truth: bool) -> Bit {
        if truth { self.yes } else { !self.yes }
    }

    pub fn fresh(&mut self) -> Bit {
        self.gate_steps += 1;
        Bit::new(self.solver.new_var_default(), true)
    }

    pub fn require_any(&mut self, bits: impl Into<Vec<Bit>>) {
        self.solver.add_clause_reuse(&mut bits.into());
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut bits = Vec::from_iter(bits.into_iter().filter(|bit| *bit != self.yes));
        bits.sort_unstable();
        bits.dedup();
        if bits.contains(&!self.yes) || bits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return !self.yes;
        }
        if bits.len() < 2 {
            return bits.pop().unwrap_or(self.yes);
        }
        if let Some(&known) = self.conjunctions.get(&bits) {
            return known;
        }
        let gate = self.fresh();
        self.gate_steps += bits.len() / 2;
        bits.iter().for_each(|&bit| self.require_any([!gate, bit]));
        self.require_any(Vec::from_iter(bits.iter().map(|&bit| !bit).chain([gate])));
        self.conjunctions.insert(bits, gate);
        gate
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(|bit| !bit))
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (yes, other) | (other, yes) if yes == self.yes => other,
            _ if a == !self.yes || b == !self.yes => !self.yes,
            _ => self.all([a, b]),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn differ(&mut self, a: Bit, b: Bit) -> Bit {
        let is_flipped = a.sign() != b.sign();
        let (a, b) = (Bit::new(a.var().min(b.var()), true), Bit::new(a.var().max(b.var()), true));
        let gate = match self.differences.get(&(a, b)) {
            _ if a == b => !self.yes,
            _ if a == self.yes => !b,
            Some(&known) => known,
            None => {
                let gate = self.fresh();
                for clause in [[!gate, a, b], [!gate, !a, !b], [gate, !a, b], [gate, a, !b]] {
                    self.require_any(clause);
                }
                self.differences.insert((a, b), gate);
                gate
            }
        };
        if is_flipped { !gate } else { gate }
    }

    pub fn select(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if then == otherwise {
            return then;
        }
        let (a, b) = (self.and(condition, then), self.and(!condition, otherwise));
        self.or(a, b)
    }

    /// Gives up after about `steps` more steps.
    pub fn solve(&mut self, assumptions: &[Bit], steps: usize) -> Answer {
        let (limit, mut conflicts) = (self.steps() + steps, 100);
        loop {
            let before = self.steps();
            self.solver.cb_mut().0 = conflicts;
            let answer = self.solver.solve_limited(assumptions);
            self.gate_steps += 1 + 4 * (conflicts - self.solver.cb().0);
            if answer == lbool::TRUE {
                self.solution = self.solver.get_model().to_vec();
                return Answer::Solved;
            }
            if answer == lbool::FALSE {
                let is_blamed = |&at: &usize| self.solver.unsat_core_contains_var(assumptions[at].var());
                return Answer::Impossible((0..assumptions.len()).filter(is_blamed).collect());
            }
            let affordable = limit.saturating_sub(self.steps()) * conflicts / (self.steps() - before);
            conflicts = affordable.min(4 * conflicts);
            if conflicts < 20 {
                return Answer::GaveUp;
            }
        }
    }

    /// In the latest solution.
    pub fn holds(&self, bit: Bit) -> bool {
        (self.solution.get(bit.var().idx() as usize) == Some(&lbool::TRUE)) == bit.sign()
    }
}
