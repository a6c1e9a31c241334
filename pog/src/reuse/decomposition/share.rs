//! What a part of a machine consists of, given its events. Both `decompose` and the static checks go by this.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_kernel::build::member;
use maquette_syntax::{Convergence, Diagnostic};

use crate::obligation::{Hypothesis, Origin};
use crate::plain::model::{Action, Duty, Effect, Event, Fact, Identifier, Machine, exists_among};

/// What a part has of the whole.
pub(crate) struct Share {
    pub whole: Arc<Machine>,
    pub variables: Vec<Identifier>,
    pub shared: Vec<Identifier>,
    /// The names of the whole's events that are its own.
    pub internal: Vec<Arc<str>>,
    /// Those of the others that assign one of its variables. They keep their names in every refinement.
    pub external: Vec<Arc<str>>,
}

/// The variables that some of the events read or assign, in the order of the machine.
pub(crate) fn accessed(whole: &Machine, is_chosen: impl Fn(&Arc<str>) -> bool) -> Vec<Identifier> {
    let events = whole.events.iter().filter(|event| !event.is_initialisation() && is_chosen(&event.name));
    let used = Vec::from_iter(events.flat_map(|event| mentions(event.conditions(), &event.actions)));
    whole.variables.iter().copied().filter(|variable| used.contains(variable)).collect()
}

fn mentions<'a>(guards: impl Iterator<Item = &'a Fact>, actions: &'a [Action]) -> Vec<Identifier> {
    let formulas = guards.map(Fact::term).chain(actions.iter().flat_map(Action::formulas));
    formulas.flat_map(Identifier::free_in).chain(actions.iter().flat_map(|action| action.targets.clone())).collect()
}

/// What the actions do to some variables, whatever they do to others.
pub(crate) fn projected(actions: &[Action], kept: &[Identifier]) -> Vec<Action> {
    let project = |action: &Action| {
        let (targets, others): (Vec<_>, Vec<_>) = action.targets.iter().partition(|target| kept.contains(target));
        let effect = match &action.effect {
            Effect::Values(_) => Effect::Values(
                action.values().filter(|(target, _)| kept.contains(target)).map(|(_, it)| it.clone()).collect(),
            ),
            Effect::SuchThat(predicate) if !action.is_implicit => {
                Effect::SuchThat(exists_among(others.into_iter().map(Identifier::primed), predicate.clone()))
            }
            effect => effect.clone(),
        };
        (!targets.is_empty()).then(|| Action { targets, effect, ..action.clone() })
    };
    actions.iter().filter_map(project).collect()
}

impl Share {
    pub fn new(
        whole: &Arc<Machine>,
        variables: Vec<Identifier>,
        shared: Vec<Identifier>,
        internal: Vec<Arc<str>>,
    ) -> Self {
        let others = whole.events.iter().filter(|event| !event.is_initialisation() && !internal.contains(&event.name));
        let assigning = others.filter(|event| variables.iter().any(|&variable| event.action_on(variable).is_some()));
        let external = assigning.map(|event| event.name.clone()).collect();
        Self { whole: whole.clone(), variables, shared, internal, external }
    }

    /// The whole's invariants that mention no variable but these.
    fn invariants_on(&self, variables: &[Identifier]) -> Vec<Arc<Hypothesis>> {
        let is_known = |free: &Identifier| variables.contains(free) || self.whole.scope.constants.contains(&free.name);
        let mut all = self.whole.all_invariants();
        all.retain(|invariant| Identifier::declared_in(&invariant.term).iter().all(is_known));
        all
    }

    pub fn invariants(&self) -> Vec<Arc<Hypothesis>> {
        self.invariants_on(&self.variables)
    }

    /// The initialisation, the internal events and the external ones.
    pub fn events(&self) -> Result<Vec<Event>, Diagnostic> {
        let mut events = Vec::new();
        for original in &self.whole.events {
            let (guards, actions) =
                (original.conditions().cloned().collect(), projected(&original.actions, &self.variables));
            let event = Event { guards, actions, convergence: Convergence::Ordinary, ..(**original).clone() };
            if event.is_initialisation() {
                original.actions.iter().try_for_each(|action| self.require_separable(action))?;
                events.push(event);
            } else if self.internal.contains(&event.name) {
                events.push(event);
            } else if self.external.contains(&event.name) {
                events.push(self.as_external(event));
            }
        }
        Ok(events)
    }

    /// The variables of other parts become parameters, of which the whole's invariants hold.
    fn as_external(&self, mut event: Event) -> Event {
        let read = mentions(event.guards.iter(), &event.actions);
        let is_foreign = |variable: &&Identifier| read.contains(variable) && !self.variables.contains(variable);
        let foreign = Vec::from_iter(self.whole.variables.iter().filter(is_foreign).copied());
        let types = foreign.iter().map(|it| (format!("{}.type", it.name), member(&it.term(), &Term::universe(it.ty))));
        let mut invariants = self.invariants_on(&[&self.shared[..], &foreign].concat());
        invariants.retain(|it| Identifier::free_in(&it.term).iter().any(|free| foreign.contains(free)));
        let known = invariants.iter().map(|it| (format!("{}.{}", it.component, it.label), it.term.clone()));
        let mut guards: Vec<Fact> = Vec::new();
        for (label, term) in types.chain(known) {
            if guards.iter().all(|guard| *guard.term() != term) {
                let hypothesis = Hypothesis::new(term, &label.into(), &self.whole.name, Origin::Guard);
                guards.push(Fact { hypothesis, duty: Duty::Done, place: event.place.clone() });
            }
        }
        event.guards.splice(0..0, guards);
        event.parameters.extend(foreign);
        event
    }

    /// Parts start on their own, so no choice of initial values may tie one to another.
    fn require_separable(&self, action: &Action) -> Result<(), Diagnostic> {
        let side = |target: &Identifier| (self.variables.contains(target), self.shared.contains(target));
        if action.is_deterministic()
            || action.is_implicit
            || action.targets.windows(2).all(|it| side(&it[0]) == side(&it[1]))
        {
            return Ok(());
        }
        Err(Diagnostic::error(
            &action.place,
            "this action chooses initial values together that would belong to different parts",
        )
        .with_mend("first refine it to separate actions"))
    }
}
