//! Obligations that have their first hypotheses in common.

use std::sync::Arc;

use maquette_kernel::Term;
use maquette_kernel::build::top;
use maquette_syntax::Place;

use crate::obligation::{Condition, Hypotheses, Hypothesis, Kind, Obligation, Scope};
use crate::plain::model::{Duty, Fact, is_trivial};

/// Adds obligations that share a scope and a list of hypotheses.
pub(crate) struct Batch<'a> {
    component: &'a Arc<str>,
    scope: &'a Arc<Scope>,
    shared: Arc<[Arc<Hypothesis>]>,
    pub obligations: &'a mut Vec<Obligation>,
}

impl<'a> Batch<'a> {
    pub fn new(
        component: &'a Arc<str>,
        scope: &'a Arc<Scope>,
        shared: impl Into<Arc<[Arc<Hypothesis>]>>,
        obligations: &'a mut Vec<Obligation>,
    ) -> Self {
        Self { component, scope, shared: shared.into(), obligations }
    }

    /// Adds an obligation that assumes all the shared hypotheses, and `own`.
    pub fn add(
        &mut self,
        path: &[&str],
        kind: Kind,
        place: &Place,
        own: Vec<Arc<Hypothesis>>,
        goal: Term,
    ) -> &mut Obligation {
        self.obligations.push(Obligation {
            component: self.component.clone(),
            name: [path, &[kind.as_str()]].concat().join("/"),
            kind,
            place: place.clone(),
            goal_well_defined: Condition::of(if kind.is_well_definedness() { top() } else { goal.clone() }).into(),
            goal,
            scope: self.scope.clone(),
            hypotheses: Hypotheses { shared: self.shared.clone(), visible: self.shared.len(), own },
            invariant: None,
            assignments: None,
            proof: None,
            event: None,
        });
        self.obligations.last_mut().expect("one was just added")
    }

    /// `WD` and `THM` for the facts that end the shared hypotheses. Each assumes only what stands before it.
    pub fn facts(&mut self, prefix: &[&str], facts: &[Fact], is_needed: impl Fn(usize, Kind) -> bool) {
        let first = self.shared.len() - facts.len();
        for (index, fact) in facts.iter().enumerate() {
            let path = [prefix, &[fact.label()]].concat();
            let owed = match fact.duty {
                Duty::Usual => [
                    Some((Kind::WellDefined, fact.hypothesis.well_defined())),
                    fact.is_theorem().then_some((Kind::Theorem, fact.term())),
                ],
                Duty::Done => [None, None],
                Duty::Only(kind) => [Some((kind, fact.term())), None],
            };
            for (kind, goal) in owed.into_iter().flatten() {
                if !is_trivial(goal) && is_needed(index, kind) {
                    let obligation = self.add(&path, kind, &fact.place, Vec::new(), goal.clone());
                    obligation.hypotheses.visible = first + index;
                    if fact.hypothesis.is_total {
                        obligation.goal_well_defined = Condition::of(top()).into();
                    }
                }
            }
        }
    }
}
