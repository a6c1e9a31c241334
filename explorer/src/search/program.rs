//! A machine, and what is asked of it, compiled for one instance.

use std::ops::Range;
use std::sync::Arc;

use maquette_pog::model::Identifier;

use crate::compile::terms::mentions_any;
use crate::compile::{Compiler, Expression, Frame, Mode, Plan};
use crate::instance::{Instance, Values};
use crate::semantics::{Claim, START, Semantics, Stage, Transition};
use crate::words::Shape;

/// When a claim is tested, and what follows if it is broken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duty {
    /// In each state, or before any if it is about the initialisation. The search goes on from there.
    Watch,
    /// In each state. The search goes no further from one that breaks it.
    Fence,
    /// After each step of its event.
    Step,
    /// In each state in which no event is enabled.
    Rest,
    /// Only when it is asked for.
    Ask,
}

/// How much is tried in one state.
#[derive(Clone)]
pub(crate) struct Bounds {
    /// For each event and each claim.
    pub steps: u64,
    /// Values for one choice.
    pub breadth: u64,
    /// Integers to try where a choice has no end, besides some small ones.
    pub hints: Vec<i64>,
}

pub(crate) struct Program<'a> {
    pub semantics: &'a Semantics,
    pub instance: &'a Instance,
    pub claims: Vec<(Claim, Duty)>,
    pub(super) steps: u64,
    pub(super) frame: Frame,
    /// The parts of a state: the open constants, and then the variables.
    pub(super) cells: Vec<Slot>,
    pub(super) events: Vec<Code>,
    pub(super) queries: Vec<Query>,
}

#[derive(Clone)]
pub(super) struct Slot {
    pub identifier: Identifier,
    pub position: usize,
    pub shape: Arc<Shape>,
}

pub(super) struct Query {
    pub plan: Plan,
    pub unknowns: Vec<Slot>,
}

pub(super) struct Code {
    pub first: StageCode,
    pub parameters: Vec<Slot>,
    /// What the next state is made of.
    pub pieces: Vec<Piece>,
    /// The claims that may be broken in a state that it leads to, if they held before.
    pub endangers: Vec<usize>,
    pub step_claims: Vec<usize>,
}

pub(super) enum Piece {
    /// These cells, as they were.
    Kept(Range<usize>),
    New(Slot),
}

pub(super) struct StageCode {
    pub plan: Plan,
    pub assignments: Vec<(usize, Expression)>,
    pub next: Vec<StageCode>,
    /// Whether neither it nor any after it changes the next state, so that one solution is enough.
    pub is_mere_check: bool,
    /// The parameters that are chosen up to here.
    pub choices: Vec<Slot>,
    /// With the after-values that are chosen up to here, on which a dead end may depend.
    pub chosen: Vec<Slot>,
}

impl<'a> Program<'a> {
    pub fn new(semantics: &'a Semantics, instance: &'a Instance, claims: Vec<(Claim, Duty)>, bounds: &Bounds) -> Self {
        let mut compiler = instance.compiler.clone();
        let cells = slots(&mut compiler, instance.open.iter().chain(&semantics.variables));
        let query = |(claim, _): &(Claim, Duty)| {
            let (unknowns, breach) = match claim.event {
                Some(START) => {
                    ([&instance.open[..], &claim.unknowns].concat(), [&instance.axioms[..], &claim.breach].concat())
                }
                _ => (claim.unknowns.clone(), claim.breach.clone()),
            };
            Query { plan: compiler.solver(&unknowns, &breach, Mode::Choose), unknowns: slots(&mut compiler, &unknowns) }
        };
        let queries = Vec::from_iter(claims.iter().map(query));
        let live = || claims.iter().enumerate().filter(|(position, _)| !queries[*position].plan.is_hopeless());
        let code = |(event, transition): (usize, &Transition)| {
            let is_endangered =
                |claim: &Claim| event == START || claim.breach.iter().any(|it| mentions_any(it, &transition.writes));
            let of_states = live()
                .filter(|(_, (claim, duty))| matches!(duty, Duty::Watch | Duty::Fence) && claim.event != Some(START));
            let of_steps = live().filter(|(_, (claim, duty))| *duty == Duty::Step && claim.event == Some(event));
            let mut first = stage(&mut compiler, &transition.first, &[]);
            if event == START && !instance.open.is_empty() {
                let plan = compiler.solver(&instance.open, &instance.axioms, Mode::Choose);
                first = StageCode {
                    plan,
                    assignments: Vec::new(),
                    next: vec![first],
                    is_mere_check: false,
                    choices: Vec::new(),
                    chosen: Vec::new(),
                };
            }
            Code {
                first: StageCode { is_mere_check: false, ..first },
                parameters: slots(&mut compiler, &transition.event.parameters),
                pieces: pieces(&mut compiler, &cells, transition, event == START),
                endangers: of_states
                    .filter(|(_, (claim, _))| is_endangered(claim))
                    .map(|(position, _)| position)
                    .collect(),
                step_claims: of_steps.map(|(position, _)| position).collect(),
            }
        };
        let events = semantics.transitions.iter().enumerate().map(code).collect();
        let mut frame = compiler.frame;
        let hints = bounds.hints.iter().filter(|hint| !frame.window.contains(hint));
        (frame.window, frame.breadth) = (frame.window.iter().chain(hints).copied().collect(), bounds.breadth);
        Self { semantics, instance, claims, steps: bounds.steps, frame, cells, events, queries }
    }
}

fn slots<'i>(compiler: &mut Compiler, identifiers: impl IntoIterator<Item = &'i Identifier>) -> Vec<Slot> {
    let slot = |&identifier: &Identifier| Slot {
        identifier,
        position: compiler.slot(identifier),
        shape: compiler.shape(identifier.ty),
    };
    identifiers.into_iter().map(slot).collect()
}

fn stage(compiler: &mut Compiler, source: &Stage, earlier: &[Slot]) -> StageCode {
    let is_after_value = |it: &Identifier| it.is_primed();
    let chosen = [earlier, &slots(compiler, &source.unknowns)].concat();
    let choices = chosen.iter().filter(|slot| !is_after_value(&slot.identifier)).cloned().collect();
    let conditions = Vec::from_iter(source.conditions.iter().map(|condition| condition.term.clone()));
    let assignments =
        Vec::from_iter(source.assigned().map(|(target, value)| (compiler.slot(target), compiler.expression(value))));
    let next = Vec::from_iter(source.next.iter().map(|next| stage(compiler, next, &chosen)));
    let is_mere_check =
        !source.unknowns.iter().any(is_after_value) && assignments.is_empty() && next.iter().all(|it| it.is_mere_check);
    StageCode {
        plan: compiler.solver(&source.unknowns, &conditions, Mode::Choose),
        assignments,
        next,
        is_mere_check,
        choices,
        chosen,
    }
}

fn pieces(compiler: &mut Compiler, cells: &[Slot], transition: &Transition, is_start: bool) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (position, cell) in cells.iter().enumerate() {
        match pieces.last_mut() {
            _ if transition.writes.contains(&cell.identifier) => {
                pieces.extend(slots(compiler, [&cell.identifier.primed()]).into_iter().map(Piece::New))
            }
            _ if is_start => pieces.push(Piece::New(cell.clone())),
            Some(Piece::Kept(kept)) => kept.end = position + 1,
            _ => pieces.push(Piece::Kept(position..position + 1)),
        }
    }
    pieces
}

pub(super) fn values(slots: &[Slot], frame: &Frame) -> Values {
    slots.iter().map(|slot| (slot.identifier, frame.heap.value(&slot.shape, frame.slots[slot.position]))).collect()
}

pub(super) fn packed(slots: &[Slot], frame: &Frame) -> Vec<u8> {
    let mut bytes = Vec::new();
    slots.iter().for_each(|slot| frame.heap.pack(&slot.shape, frame.slots[slot.position], &mut bytes));
    bytes
}
