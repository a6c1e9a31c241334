//! The names in saved traces.

use std::sync::Arc;

use maquette_explorer::{Scenario, ScenarioPart};
use maquette_syntax::Source;

use super::{Builder, Inner};

impl Builder<'_> {
    pub(super) fn trace(&mut self, source: &Source) {
        let Ok(scenario) = Scenario::read(source.file(), source.text().as_bytes()) else { return };
        let Some((machine, place)) = scenario.machine() else { return };
        let names = self.refer_to_component(machine, place, true);
        let (mut step, mut latest) = (Arc::<Inner>::default(), Arc::<Inner>::default());
        for part in scenario.parts() {
            match &part {
                ScenarioPart::Step(event, place) | ScenarioPart::Event(event, place) => {
                    latest = names.events.get(&**event).cloned().unwrap_or_default();
                    self.refer(&latest.name, place);
                }
                ScenarioPart::Parameter(place) => {
                    self.formula(place, &[&latest.parameters, &latest.abstract_parameters])
                }
                ScenarioPart::Formula(place) => {
                    self.formula(place, &[&step.parameters, &step.abstract_parameters, &names.identifiers])
                }
                _ => {}
            }
            if matches!(part, ScenarioPart::Step(..)) {
                step = latest.clone();
            }
        }
    }
}
