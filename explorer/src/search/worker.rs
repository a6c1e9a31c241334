//! One thread's work in one state: testing claims, and listing the next states.

use super::program::{Code, Duty, Piece, Program, Slot, StageCode, packed, values};
use crate::compile::{Flow, Frame, Outcome, Stop};
use crate::instance::Values;
use crate::run::{Move, Run};
use crate::semantics::START;
use crate::words::Mark;

#[repr(align(128))]
pub(crate) struct Worker<'p> {
    pub(super) program: &'p Program<'p>,
    pub(super) frame: Frame,
    /// Where the constants end in the heap.
    floor: Mark,
    state: Vec<u8>,
    /// Where each cell starts in `state`, and where the last ends.
    starts: Vec<usize>,
    next: Vec<u8>,
    pub(super) tally: Tally,
}

/// What a search has seen, in whatever order.
#[derive(Clone)]
pub(crate) struct Tally {
    /// Steps of evaluation, with some for each state and transition.
    pub work: u64,
    pub transitions: u64,
    /// For each event.
    pub occurred: Vec<bool>,
    pub cut: Vec<bool>,
    /// For each claim, whether some test of it had no answer.
    pub undecided: Vec<bool>,
}

pub(crate) struct Finding {
    pub found: Found,
    /// Of a claim's unknowns, and of what an event has chosen.
    pub values: Values,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Found {
    Claim(usize),
    /// The guards of this event hold, and a later stage has no choice.
    Stuck(usize),
}

impl Found {
    /// In a list that has a mark for each claim, and then one for dead ends.
    pub fn position(self, program: &Program) -> usize {
        if let Found::Claim(claim) = self { claim } else { program.claims.len() }
    }
}

pub(super) enum Reached<'a> {
    State(&'a [u8], &'a [Slot]),
    /// With the parameters that were chosen on the way.
    DeadEnd(&'a [Slot]),
}

/// How a stage ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ended {
    NoChoice,
    Done,
    Stopped,
}

impl<'p> Worker<'p> {
    pub fn new(program: &'p Program<'p>) -> Self {
        let (frame, events) = (program.frame.clone(), vec![false; program.events.len()]);
        let tally = Tally {
            work: 0,
            transitions: 0,
            occurred: events.clone(),
            cut: events,
            undecided: vec![false; program.claims.len()],
        };
        Self {
            program,
            floor: frame.heap.mark(),
            frame,
            state: Vec::new(),
            starts: vec![0; program.cells.len() + 1],
            next: Vec::new(),
            tally,
        }
    }

    pub(super) fn enter(&mut self, state: &[u8]) {
        self.frame.heap.release(self.floor);
        state.clone_into(&mut self.state);
        let mut at = 0;
        for (cell, end) in self.program.cells.iter().zip(&mut self.starts[1..]) {
            self.frame.slots[cell.position] = self.frame.heap.unpack(&cell.shape, state, &mut at);
            *end = at;
        }
        self.tally.work += 1 + state.len() as u64 / 4;
    }

    /// The packed value of each cell in the current state.
    pub(super) fn cells(&self) -> impl Iterator<Item = &[u8]> {
        self.starts.windows(2).map(|ends| &self.state[ends[0]..ends[1]])
    }

    /// Tests the claims about the initialisation.
    pub(super) fn examine_start(&mut self, is_wanted: &[bool], report: &mut impl FnMut(Finding)) {
        for (position, (claim, duty)) in self.program.claims.iter().enumerate() {
            if is_wanted[position] && claim.event == Some(START) && matches!(duty, Duty::Watch | Duty::Fence) {
                self.breach(position).into_iter().for_each(&mut *report);
            }
        }
    }

    /// Tests the claims on a state that this event has led to. `false` if the search is to go no further.
    pub(super) fn examine(&mut self, event: usize, is_wanted: &[bool], report: &mut impl FnMut(Finding)) -> bool {
        for &claim in &self.program.events[event].endangers {
            let is_fence = self.program.claims[claim].1 == Duty::Fence;
            let Some(finding) = (is_fence || is_wanted[claim]).then(|| self.breach(claim)).flatten() else { continue };
            if is_wanted[claim] {
                report(finding);
            }
            if is_fence {
                return false;
            }
        }
        true
    }

    /// Tests the claims on a state in which no event is enabled.
    pub(super) fn examine_rest(&mut self, is_wanted: &[bool], report: &mut impl FnMut(Finding)) {
        for (position, (_, duty)) in self.program.claims.iter().enumerate() {
            if is_wanted[position] && *duty == Duty::Rest {
                self.breach(position).into_iter().for_each(&mut *report);
            }
        }
    }

    #[inline]
    pub(super) fn breach(&mut self, claim: usize) -> Option<Finding> {
        self.frame.steps = self.program.steps;
        let found = breach(self.program, claim, &mut self.frame, &mut self.tally.undecided);
        self.tally.work += 1 + self.program.steps - self.frame.steps;
        found
    }

    /// Visits the packed values of a claim's unknowns wherever they break it.
    pub(super) fn each_breach(&mut self, claim: usize, mut visit: impl FnMut(Vec<u8>, &Frame)) {
        let query = &self.program.queries[claim];
        (self.frame.steps, self.frame.is_cut) = (self.program.steps, false);
        let ended = query.plan.run(&mut self.frame, &mut |frame| {
            visit(packed(&query.unknowns, frame), frame);
            Ok(Flow::Go)
        });
        self.tally.undecided[claim] |= self.frame.is_cut || ended.is_err();
    }

    /// Visits each state that an event leads to. `false` if the event is surely not enabled.
    #[inline]
    pub(super) fn successors(&mut self, event: usize, mut visit: impl FnMut(&mut Frame, Reached) -> Flow) -> bool {
        let Self { program, frame, state, starts, next, tally, .. } = self;
        let (Code { first, pieces, .. }, mark, mut count) = (&program.events[event], frame.heap.mark(), 0);
        (frame.steps, frame.is_cut) = (program.steps, false);
        let ended = follow(first, frame, &mut |frame, stage, is_last| {
            if !is_last {
                return Ok(visit(frame, Reached::DeadEnd(&stage.chosen)));
            }
            next.clear();
            for piece in pieces {
                match piece {
                    Piece::Kept(cells) => next.extend_from_slice(&state[starts[cells.start]..starts[cells.end]]),
                    Piece::New(slot) => frame.heap.pack(&slot.shape, frame.slots[slot.position], next),
                }
            }
            count += 1;
            let flow = visit(frame, Reached::State(next, &stage.choices));
            frame.spend(2 + next.len() as u64 / 8).map(|()| flow)
        });
        frame.heap.release(mark);
        frame.is_cut |= ended.is_err();
        tally.work += 1 + program.steps - frame.steps;
        if count > 0 || frame.is_cut {
            tally.transitions += count;
            tally.occurred[event] |= count > 0;
            tally.cut[event] |= frame.is_cut;
        }
        frame.is_cut || ended != Ok(Ended::NoChoice)
    }

    /// As [`Worker::successors`], with dead ends and broken claims about steps reported.
    #[inline]
    pub(super) fn checked_successors(
        &mut self,
        event: usize,
        is_wanted: &[bool],
        report: &mut impl FnMut(Finding),
        mut visit: impl FnMut(&Frame, &[u8]) -> Flow,
    ) -> bool {
        let (program, mut undecided, mut is_reported) =
            (self.program, std::mem::take(&mut self.tally.undecided), false);
        let is_enabled = self.successors(event, |frame, reached| match reached {
            Reached::DeadEnd(choices) => {
                if is_wanted[program.claims.len()] && !std::mem::replace(&mut is_reported, true) {
                    let constants = if event == START { &program.cells[..program.instance.open.len()] } else { &[] };
                    report(Finding {
                        found: Found::Stuck(event),
                        values: [values(constants, frame), values(choices, frame)].concat(),
                    });
                }
                Flow::Go
            }
            Reached::State(next, choices) => {
                for &claim in program.events[event].step_claims.iter().filter(|claim| is_wanted[**claim]) {
                    if let Some(mut finding) = breach(program, claim, frame, &mut undecided) {
                        let written = program.events[event]
                            .pieces
                            .iter()
                            .filter_map(|it| if let Piece::New(slot) = it { Some(slot.clone()) } else { None });
                        finding.values.extend(values(&Vec::from_iter(choices.iter().cloned().chain(written)), frame));
                        report(finding);
                    }
                }
                visit(frame, next)
            }
        });
        self.tally.undecided = undecided;
        is_enabled
    }

    /// The run through these states, each with the event that leads to it and a test of that event's parameters.
    pub(super) fn run<'s>(&mut self, path: impl IntoIterator<Item = Link<'s>>) -> Option<Run<'p>> {
        let (program, mut moves, mut constants) = (self.program, Vec::new(), Vec::new());
        for Link { event, state, parameters } in path {
            let mut choices = None;
            self.successors(event, |frame, reached| match reached {
                Reached::State(next, chosen)
                    if next == state
                        && parameters.is_none_or(|it| it == packed(&program.events[event].parameters, frame)) =>
                {
                    choices = Some(values(chosen, frame));
                    Flow::Stop
                }
                _ => Flow::Go,
            });
            self.enter(state);
            constants = values(&program.cells, &self.frame);
            moves.push(Move {
                event,
                choices: choices?,
                state: Some(constants.split_off(program.instance.open.len())),
            });
        }
        Some(Run { semantics: program.semantics, instance: program.instance.closed_by(&constants)?, moves })
    }
}

/// One step of a path.
#[derive(Clone, Copy)]
pub(super) struct Link<'s> {
    pub event: usize,
    pub state: &'s [u8],
    /// The event's packed parameters, if it matters which.
    pub parameters: Option<&'s [u8]>,
}

#[inline]
fn breach(program: &Program, claim: usize, frame: &mut Frame, undecided: &mut [bool]) -> Option<Finding> {
    let (query, mark) = (&program.queries[claim], frame.heap.mark());
    let (ended, is_cut) = frame.apart(|frame| query.plan.run(frame, &mut |_| Ok(Flow::Stop)));
    let found = (ended == Ok(Flow::Stop))
        .then(|| Finding { found: Found::Claim(claim), values: values(&query.unknowns, frame) });
    if found.is_none() && (is_cut || ended.is_err()) {
        undecided[claim] = true;
    }
    frame.heap.release(mark);
    found
}

/// `visit` hears of each last stage that is reached, and with `false` of each stage after which none has a choice.
fn follow<'c>(
    stage: &'c StageCode,
    frame: &mut Frame,
    visit: &mut impl FnMut(&mut Frame, &'c StageCode, bool) -> Outcome<Flow>,
) -> Outcome<Ended> {
    let mut ended = Ended::NoChoice;
    stage.plan.run(frame, &mut |frame| {
        for (slot, value) in &stage.assignments {
            match value.run(frame) {
                Ok(word) => frame.slots[*slot] = word,
                Err(Stop::Undefined) => return Ok(Flow::Go),
                Err(Stop::Unknown) => return Ok(Flow::Go).inspect(|_| frame.is_cut = true),
                Err(stop) => return Err(stop),
            }
        }
        let flow = if stage.next.is_empty() { visit(frame, stage, true)? } else { follow_next(stage, frame, visit)? };
        ended = if flow == Flow::Stop { Ended::Stopped } else { Ended::Done };
        Ok(if stage.is_mere_check { Flow::Stop } else { flow })
    })?;
    Ok(ended)
}

fn follow_next<'c>(
    stage: &'c StageCode,
    frame: &mut Frame,
    visit: &mut impl FnMut(&mut Frame, &'c StageCode, bool) -> Outcome<Flow>,
) -> Outcome<Flow> {
    let mut is_stuck = true;
    for next in &stage.next {
        let (ended, is_cut) = frame.apart(|frame| follow(next, frame, visit));
        let is_settled = next.is_mere_check && ended == Ok(Ended::Done);
        frame.is_cut |= is_cut && !is_settled;
        match ended? {
            Ended::Stopped => return Ok(Flow::Stop),
            Ended::Done if is_settled => return Ok(Flow::Go),
            Ended::Done => is_stuck = false,
            Ended::NoChoice => is_stuck &= !is_cut,
        }
    }
    if is_stuck { visit(frame, stage, false) } else { Ok(Flow::Go) }
}

impl Tally {
    pub fn add(&mut self, other: &Tally) {
        (self.work, self.transitions) = (self.work + other.work, self.transitions + other.transitions);
        for (own, other) in [
            (&mut self.occurred, &other.occurred),
            (&mut self.cut, &other.cut),
            (&mut self.undecided, &other.undecided),
        ] {
            own.iter_mut().zip(other).for_each(|(own, other)| *own |= other);
        }
    }
}
