//! Runs with their values: stepping from one state, replaying with the evaluator, and spelling as a trace.

mod replay;
mod spelling;
mod stepping;

pub(crate) use self::spelling::named;
use crate::instance::{Instance, Values};
use crate::semantics::Semantics;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Move {
    /// The position of its transition.
    pub event: usize,
    /// The parameters of the event and of its abstractions.
    pub choices: Values,
    /// Every variable after it. `None` if there is no next state.
    pub state: Option<Values>,
}

#[derive(Clone)]
pub(crate) struct Run<'a> {
    pub semantics: &'a Semantics,
    /// It has no open constant.
    pub instance: Instance,
    pub moves: Vec<Move>,
}

impl Run<'_> {
    /// After the last move that has one. It is empty before the initialisation.
    pub fn state(&self) -> Values {
        self.moves.iter().rev().find_map(|it| it.state.clone()).unwrap_or_default()
    }
}
