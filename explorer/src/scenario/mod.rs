//! Saved traces. A scenario is what one of them says, before it meets a machine: it may leave values out.

mod b_notation;
mod cursor;
mod expectations;
mod following;
mod instances;
mod names;
mod prob;
mod reading;
mod replay;
mod writing;

use std::num::NonZeroU32;

use maquette_syntax::{Diagnostic, Place, Source, decode};

pub(crate) use self::cursor::Cursor;
pub use self::names::ScenarioPart;
pub use self::replay::{Halt, Replay};

const INITIALISATION: &str = "INITIALISATION";
/// The latest version of the text format. Every earlier one must stay readable.
const VERSION: u32 = 1;

#[derive(Clone, Debug)]
pub struct Scenario {
    /// The file as a whole.
    place: Place,
    machine: Option<(String, Place)>,
    sets: Vec<Set>,
    constants: Vec<Binding>,
    steps: Vec<Line>,
    /// The position of the first step that is repeated.
    cycle: Option<(usize, Place)>,
    is_from_prob: bool,
}

/// A formula in our notation, and the place of the text that it comes from.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub text: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: String,
    pub place: Place,
    pub value: Written,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub event: String,
    pub place: Place,
    pub parameters: Vec<Binding>,
}

#[derive(Clone, Debug)]
struct Set {
    name: Place,
    size: NonZeroU32,
    /// Each is a constant, or numbered. There are none if only the size is given.
    members: Vec<Place>,
}

#[derive(Clone, Debug)]
struct Line {
    call: Call,
    values: Vec<Binding>,
    /// Whether the variables that it leaves out keep their values.
    is_exact: bool,
    checks: Vec<Check>,
}

/// On the state after a step.
#[derive(Clone, Debug)]
enum Check {
    Holds(Written),
    Event { call: Call, condition: Option<Written>, is_enabled: bool },
}

impl Written {
    pub fn at(place: &Place) -> Self {
        Self { text: place.text().into(), place: place.clone() }
    }
}

impl Scenario {
    /// Reads a `.trace` or a `.prob2trace`, which it tells apart by their content.
    pub fn read(file: &str, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let source = Source::new(file, decode(file, bytes)?);
        let is_json = source.text().trim_start().starts_with('{');
        let scenario = if is_json { prob::read(&source) } else { reading::read(&source) }?;
        let is_misplaced = |(position, line): &(usize, &Line)| (*position == 0) != (line.call.event == INITIALISATION);
        match scenario.steps.iter().enumerate().find(is_misplaced) {
            Some((0, line)) => Err(Diagnostic::error(&line.call.place, "the first step must be INITIALISATION")),
            Some((_, line)) => Err(Diagnostic::error(&line.call.place, "only the first step can be INITIALISATION")),
            None if scenario.steps.is_empty() => Err(Diagnostic::error(&scenario.place, "this trace has no step")),
            None => Ok(scenario),
        }
    }

    /// The name that it gives, and where.
    pub fn machine(&self) -> Option<(&str, &Place)> {
        self.machine.as_ref().map(|(name, place)| (name.as_str(), place))
    }

    fn empty(source: &Source, is_from_prob: bool) -> Self {
        let (place, sets, constants, steps) = (Place::of_file(source.file()), Vec::new(), Vec::new(), Vec::new());
        Self { place, machine: None, sets, constants, steps, cycle: None, is_from_prob }
    }
}
