//! Parts of a machine, as refinements of the whole.
//!
//! A part keeps the invariants of the whole only among the other parts, so alone it would have obligations that are
//! false. It is therefore written with the events and variables of the others in place of its external events.

use std::rc::Rc;
use std::sync::Arc;

use maquette_syntax::Convergence;

use super::Names;
use super::model::{FlatEvent, FlatMachine};
use crate::plain::model::{INITIALISATION, Identifier};
use crate::reuse::decomposition::share::{Share, projected};

pub(super) struct Part {
    share: Arc<Share>,
    /// The part and its refinements up to this one, each without the others.
    levels: Vec<Rc<FlatMachine>>,
}

impl Part {
    /// `above` is the part that it refines.
    pub fn new(alone: FlatMachine, share: &Arc<Share>, above: Option<&Part>) -> Self {
        let mut levels = above.map_or_else(Vec::new, |above| above.levels.clone());
        levels.push(Rc::new(alone));
        Self { share: share.clone(), levels }
    }

    fn depth(&self) -> usize {
        self.levels.len() - 1
    }

    /// Beyond its last refinement it stays as it is.
    fn at(&self, level: usize) -> Member<'_> {
        let machine = &self.levels[level.min(self.depth())];
        Member { machine, share: &self.share, is_refined: (1..=self.depth()).contains(&level) }
    }
}

struct Member<'a> {
    machine: &'a FlatMachine,
    share: &'a Share,
    /// Whether its events change here. If not, each refines its namesake.
    is_refined: bool,
}

/// The part, beside the rest of the whole unrefined.
pub(super) fn in_company(part: &Part, whole: &Rc<FlatMachine>) -> FlatMachine {
    let member = part.at(part.depth());
    let mut machine = member.machine.clone();
    machine.refines.get_or_insert_with(|| whole.clone());
    side_by_side(machine, whole, &[member])
}

/// The parts are refined in step, with a machine for each level, since a witness or a gluing invariant reaches only
/// one level up. `own` gives the name, the contexts and the last invariants.
pub(super) fn recomposed(own: FlatMachine, whole: &Rc<FlatMachine>, parts: &[&Part], names: &mut Names) -> FlatMachine {
    let last = parts.iter().map(|part| part.depth()).fold(1, usize::max);
    let at = |level: usize, above: Rc<FlatMachine>| {
        let first = if level == 1 { 0 } else { level };
        let added = parts.iter().flat_map(|part| part.levels.iter().take(level + 1).skip(first));
        let invariants = added.flat_map(|machine| machine.invariants.iter().cloned()).collect();
        let members = Vec::from_iter(parts.iter().map(|part| part.at(level)));
        let mut machine =
            side_by_side(FlatMachine { refines: Some(above), invariants, ..own.clone() }, whole, &members);
        // What converges in one part need not among the others.
        machine.events.iter_mut().for_each(|event| event.convergence = Convergence::Ordinary);
        machine
    };
    let mut above = whole.clone();
    for level in 1..last {
        let (name, comment) = (names.fresh(&format!("{}_{level}", own.name)), format!("Level {level} of {}", own.name));
        above = Rc::new(FlatMachine { name, comment, ..at(level, above) });
    }
    let mut machine = at(last, above);
    machine.invariants.extend(own.invariants);
    machine
}

/// Gives the machine the variables and events of the members, and those of the whole that none of them has.
fn side_by_side(mut machine: FlatMachine, whole: &FlatMachine, members: &[Member]) -> FlatMachine {
    let is_private =
        |it: &Identifier| members.iter().any(|m| m.share.variables.contains(it) && !m.share.shared.contains(it));
    machine.variables = whole.variables.iter().filter(|(it, _)| !is_private(it)).cloned().collect();
    let mut start = whole.event(INITIALISATION).map(unchanged);
    start.iter_mut().for_each(|start| start.actions = projected(&start.actions, &machine.identifiers()));
    let is_taken = |event: &FlatEvent| members.iter().any(|member| member.share.internal.contains(&event.name));
    let others = whole.events.iter().filter(|event| !event.is_initialisation() && !is_taken(event));
    let mut events = Vec::from_iter(others.map(|it| FlatEvent { convergence: Convergence::Ordinary, ..unchanged(it) }));
    for Member { machine: part, share, is_refined } in members {
        let private = Vec::from_iter(part.identifiers().into_iter().filter(|it| !share.shared.contains(it)));
        machine.variables.extend(part.variables.iter().filter(|(it, _)| private.contains(it)).cloned());
        for event in part.events.iter().filter(|event| !share.external.contains(&event.name)) {
            let event = if *is_refined { FlatEvent { inherited: None, ..event.clone() } } else { unchanged(event) };
            match &mut start {
                Some(start) if event.is_initialisation() => {
                    start.actions.extend(projected(&event.actions, &private));
                    start.witnesses.extend(event.witnesses);
                }
                _ => events.push(event),
            }
        }
    }
    // A theorem may also mention the variables of the abstraction.
    let visible =
        [machine.identifiers(), machine.refines.iter().flat_map(|above| above.identifiers()).collect()].concat();
    events.iter_mut().for_each(|event| event.drop_theorems_beyond(&visible, &machine.scope));
    machine.events = start.into_iter().chain(events).collect();
    machine
}

/// The event, as a refinement of itself.
fn unchanged(event: &FlatEvent) -> FlatEvent {
    let refines = Vec::from_iter((!event.is_initialisation()).then(|| event.name.clone()));
    FlatEvent { refines, inherited: None, witnesses: Vec::new(), ..event.clone() }
}
