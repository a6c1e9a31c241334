//! Stepping through a machine by hand.

mod choices;
mod formulas;
mod position;

use maquette_pog::CheckedMachine;
use maquette_pog::model::Identifier;
use maquette_syntax::{Diagnostic, Notation, Place, print_term};

pub(crate) use self::choices::Choice;
pub(crate) use self::formulas::{Misread, Reader, Wanted};
pub(crate) use self::position::{Position, Rules};
use crate::fault::Clause;
use crate::instance::{Instance, NoInstance, Wishes};
use crate::run::Move;
use crate::scenario::{Cursor, Written};
use crate::semantics::START;
use crate::trace::{Step, Trace};

/// The size of a carrier set of which nothing is said.
const SCALE: u32 = 2;
/// A random step is drawn from so many moves of its event.
const MOST_DRAWN: usize = 64;

/// A run that grows and shrinks at its end.
pub struct Animator {
    rules: Rules,
    instance: Instance,
    moves: Vec<Move>,
    /// Why the run cannot go on from its last move.
    dead_end: Option<Obstacle>,
    unchecked: Vec<String>,
}

/// Why a step cannot be taken, or what it breaks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obstacle {
    /// A sentence without its capital and full stop.
    pub reason: String,
    pub clause: Option<Clause>,
    /// `false` if a search was cut short, so that there may be a way after all.
    pub is_certain: bool,
}

/// A move from the state in which it was offered.
#[derive(Clone, Debug)]
pub struct Offer {
    step: Step,
    choice: Choice,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Offers {
    /// There is at least one.
    pub found: Vec<Offer>,
    /// Whether there may be others.
    pub is_cut: bool,
}

impl Obstacle {
    pub(crate) fn certain(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), clause: None, is_certain: true }
    }

    pub(crate) fn doubtful(reason: impl Into<String>) -> Self {
        Self { is_certain: false, ..Self::certain(reason) }
    }

    pub(crate) fn breach(clause: &Clause, is_undefined: bool) -> Self {
        Self { clause: Some(clause.clone()), ..Self::certain(clause.breach(is_undefined)) }
    }
}

impl Offer {
    pub fn step(&self) -> &Step {
        &self.step
    }
}

impl Animator {
    /// Before the initialisation.
    pub fn new(machine: &CheckedMachine, wishes: &Wishes) -> Result<Self, NoInstance> {
        let rules = Rules::of(machine);
        let instance = Instance::one(&rules.semantics, wishes, SCALE)?;
        Ok(Self::after(rules, instance, Vec::new(), Vec::new()))
    }

    pub(crate) fn after(rules: Rules, instance: Instance, taken: Vec<Choice>, unchecked: Vec<String>) -> Self {
        let dead_end = taken.last().and_then(|it| it.dead_end.clone());
        Self { rules, instance, moves: taken.into_iter().map(|it| it.step).collect(), dead_end, unchecked }
    }

    pub fn trace(&self) -> Trace {
        self.rules.run(&self.instance, &self.moves).trace()
    }

    /// Whether the evaluator agrees that this is a run. Anything else is a bug.
    pub fn is_confirmed(&self) -> bool {
        self.rules.run(&self.instance, &self.moves).replays()
    }

    /// The axioms and claims that could not be evaluated.
    pub fn unchecked(&self) -> Vec<String> {
        let axioms = self.instance.unchecked.iter().map(|it| print_term(it, Notation::Unicode));
        axioms.map(|axiom| format!("the axiom `{axiom}`")).chain(self.unchecked.iter().cloned()).collect()
    }

    pub fn events(&self) -> impl Iterator<Item = &str> {
        self.rules.semantics.transitions.iter().map(|transition| &*transition.event.name)
    }

    /// Each event that may come next if its guards allow, with up to `most` of its moves.
    pub fn offers(&self, most: usize) -> Vec<(&str, Result<Offers, Obstacle>)> {
        let name = |event: usize| &*self.rules.semantics.transitions[event].event.name;
        self.next_events().into_iter().map(|event| (name(event), self.offers_of(&any(event), most))).collect()
    }

    /// For text such as `add amount = 2` or `add(amount = 2) gives n = 3`.
    pub fn offers_for(&self, text: &Place, most: usize) -> Result<Result<Offers, Obstacle>, Diagnostic> {
        let (call, values) = Cursor::new(text).typed_step()?;
        let wanted = Reader::new(&self.rules.semantics, false).wanted(&call, &values)?;
        Ok(match (&self.dead_end, self.moves.is_empty(), wanted.event == START) {
            (Some(dead_end), ..) => Err(Obstacle::certain(format!("the run cannot go on, since {}", dead_end.reason))),
            (_, true, false) => Err(Obstacle::certain("INITIALISATION comes first")),
            (_, false, true) => Err(Obstacle::certain("the machine is initialised already")),
            _ => self.offers_of(&wanted, most),
        })
    }

    /// It must have been offered in the present state. The result is the first claim that the step breaks.
    pub fn take(&mut self, offer: &Offer) -> Option<Obstacle> {
        self.advance(offer.choice.clone())
    }

    /// Takes one of the enabled events, each as likely as another, and gives what that breaks. `None` if none was
    /// found. The choice depends on the seed and on the run so far.
    pub fn take_any(&mut self, seed: u64) -> Option<Option<Obstacle>> {
        let position = self.position();
        let mut dice = fastrand::Rng::with_seed(fastrand::Rng::with_seed(seed).u64(..) ^ self.moves.len() as u64);
        let mut events = self.next_events();
        dice.shuffle(&mut events);
        let mut found = events.into_iter().find_map(|event| position.choices(&any(event), MOST_DRAWN).ok())?.found;
        Some(self.advance(found.swap_remove(dice.u32(..found.len() as u32) as usize)))
    }

    /// Keeps the first `count` steps.
    pub fn truncate(&mut self, count: usize) {
        if count < self.moves.len() {
            self.moves.truncate(count);
            self.dead_end = None;
        }
    }

    /// The value of an expression or a predicate in the present state, as a formula.
    pub fn evaluate(&self, text: &Place) -> Result<String, Diagnostic> {
        let position = self.position();
        let visible: Vec<Identifier> = position.run.state().into_iter().map(|(it, _)| it).collect();
        let term = Reader::new(&self.rules.semantics, false).term(&Written::at(text), None, &visible)?;
        let value = match term.ty() {
            Some(ty) => position.value(&term).map(|value| position.run.spelling().value(&value, ty)),
            None => position.truth(&term, &Vec::new()).map(|truth| truth.to_string()),
        };
        value.map_err(|obstacle| Diagnostic::error(text, obstacle.reason))
    }

    fn position(&self) -> Position<'_> {
        self.rules.after(&self.instance, &self.moves)
    }

    fn next_events(&self) -> Vec<usize> {
        let is_next = |event: &usize| self.dead_end.is_none() && (*event == START) == self.moves.is_empty();
        (0..self.rules.semantics.transitions.len()).filter(is_next).collect()
    }

    fn offers_of(&self, wanted: &Wanted, most: usize) -> Result<Offers, Obstacle> {
        let (position, most) = (self.position(), most.max(1));
        // One more than is wanted tells whether there are more.
        let (choices, spelling) = (position.choices(wanted, most.saturating_add(1))?, position.run.spelling());
        let is_cut = choices.is_cut || choices.found.len() > most;
        let offer = |choice: Choice| Offer { step: position.run.step(&choice.step, &spelling), choice };
        Ok(Offers { found: choices.found.into_iter().take(most).map(offer).collect(), is_cut })
    }

    fn advance(&mut self, mut choice: Choice) -> Option<Obstacle> {
        let position = self.rules.after(&self.instance, &self.moves);
        let breach = position.judge(&mut choice, &mut self.unchecked);
        self.moves.push(choice.step);
        self.dead_end = choice.dead_end;
        breach
    }
}

fn any(event: usize) -> Wanted {
    Wanted { event, parameters: Vec::new(), values: Vec::new() }
}
