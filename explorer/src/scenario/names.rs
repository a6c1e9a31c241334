//! Where a saved trace speaks of the model.

use maquette_syntax::Place;

use super::{Binding, Call, Check, Scenario};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ScenarioPart {
    /// The event of a step. The formulas up to the next step may mention its parameters.
    Step(String, Place),
    /// One that is said to be enabled or disabled.
    Event(String, Place),
    /// Of the event that was named last.
    Parameter(Place),
    /// A formula, or the name of a set, constant or variable.
    Formula(Place),
}

impl Scenario {
    /// In the order of the steps, after the sets and constants. A trace of ProB's has none.
    pub fn parts(&self) -> Vec<ScenarioPart> {
        use ScenarioPart::*;
        let given = |it: &Binding| [Formula(it.place.clone()), Formula(it.value.place.clone())];
        let passed = |call: &Call| {
            Vec::from_iter(
                call.parameters.iter().flat_map(|it| [Parameter(it.place.clone()), Formula(it.value.place.clone())]),
            )
        };
        let sets = self.sets.iter().flat_map(|set| [&set.name].into_iter().chain(&set.members));
        let mut parts = Vec::from_iter(sets.cloned().map(Formula).chain(self.constants.iter().flat_map(given)));
        for step in &self.steps {
            parts.push(Step(step.call.event.clone(), step.call.place.clone()));
            parts.extend(passed(&step.call).into_iter().chain(step.values.iter().flat_map(given)));
            for check in &step.checks {
                match check {
                    Check::Holds(claim) => parts.push(Formula(claim.place.clone())),
                    Check::Event { call, .. } => {
                        parts.extend([Event(call.event.clone(), call.place.clone())].into_iter().chain(passed(call)))
                    }
                }
            }
        }
        if self.is_from_prob { Vec::new() } else { parts }
    }
}
