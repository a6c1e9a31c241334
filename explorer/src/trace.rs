//! A run of a machine from its initialisation, with its values as formulas.

use maquette_syntax::Place;

/// Each name with its value, in Unicode notation and in the order of declaration.
pub type Named = Vec<(String, String)>;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    pub machine: String,
    pub sets: Named,
    pub constants: Named,
    /// The first is the initialisation.
    pub steps: Vec<Step>,
    /// If the run goes on for ever, the position of the first step that is repeated. It is the number of steps if the
    /// run stutters in its last state.
    pub cycle: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    pub event: String,
    /// The event's name in the source.
    pub place: Place,
    /// With those of the abstract event.
    pub parameters: Named,
    /// Every variable after the step, those of the abstractions included. `None` if there is no next state.
    pub state: Option<Named>,
}

impl Trace {
    /// The variables that a step changes, with their new values.
    pub fn changes(&self, position: usize) -> impl Iterator<Item = &(String, String)> {
        let before =
            position.checked_sub(1).and_then(|previous| self.steps[previous].state.as_deref()).unwrap_or_default();
        self.steps[position].state.iter().flatten().filter(move |value| !before.contains(value))
    }
}
