//! Orders in which to give values to a query's variables.
//!
//! Joining the memberships that a case needs finds the instances that the would-be counterexample surely breaks.
//! Starting from any one atom or application finds those that it may break. Enumeration finds the rest.

use maquette_kernel::Op;

use super::pattern::{Pattern, Vars};
use super::query::{Condition, Test};

const MOST_PLANS: usize = 10;

/// A term to look for, or an atom with this truth.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Trigger {
    pub(super) pattern: Pattern,
    pub(super) truth: Option<bool>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Action {
    Match(Trigger),
    /// The case needs the variable to equal this.
    Bind(usize, Pattern),
    /// The case needs the first to equal the second, all of whose variables have values.
    Unify(Pattern, Pattern),
    Enumerate(usize),
}

#[derive(Default)]
pub(super) struct Plan {
    /// Each with the conditions that can be tested after it.
    pub(super) actions: Vec<(Action, Vec<usize>)>,
    /// The conditions whose inner variables stay without a value.
    pub(super) untested: Vec<usize>,
}

/// From the surest to the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Needed,
    Application,
    Denied,
    Indirect,
}

struct Planner<'a> {
    conditions: &'a [Condition],
    case: &'a [usize],
    own: Vars,
    /// The variables that have values before the plan starts.
    given: Vars,
    triggers: Vec<(Kind, Trigger)>,
}

pub(super) fn plans(
    conditions: &[Condition],
    case: &[usize],
    own_variables: usize,
    given: &[Vec<Trigger>],
    calls: &[Pattern],
) -> Vec<Plan> {
    let own = Vars::MAX >> (Vars::BITS as usize - own_variables);
    let mut planner = Planner { conditions, case, own, given: 0, triggers: Vec::new() };
    if !given.is_empty() {
        return given.iter().map(|seeds| planner.schedule(planner.complete(seeds, Kind::Needed, false))).collect();
    }
    planner.collect_triggers();
    let mut orders = vec![planner.complete(&[], Kind::Needed, true)];
    for (kind, seed) in planner.triggers.iter().take(MOST_PLANS) {
        let actions = planner.complete(std::slice::from_ref(seed), Kind::Indirect, false);
        let same =
            |other: &Vec<Action>| other.len() == actions.len() && other.iter().all(|action| actions.contains(action));
        if !orders.iter().any(same) && (*kind == Kind::Needed || !is_wide(&actions)) {
            orders.push(actions);
        }
    }
    // Where a predicate's definition has nothing to match, as `∃k·n = d ∗ k` has not, its other uses do better than guesses.
    let guesses = |actions: &[Action]| actions.iter().any(|action| matches!(action, Action::Enumerate(_)));
    if guesses(&orders[0]) {
        let seeds = calls
            .iter()
            .take(MOST_PLANS)
            .flat_map(|call| [true, false].map(|truth| Trigger { pattern: call.clone(), truth: Some(truth) }));
        orders.extend(seeds.map(|seed| planner.complete(&[seed], Kind::Indirect, false)).filter(|it| !guesses(it)));
    }
    orders.into_iter().map(|actions| planner.schedule(actions)).collect()
}

/// A plan that finds values at which all the conditions are known to hold.
pub(super) fn witness_plan(conditions: &[Condition], case: &[usize], given: Vars) -> Option<Plan> {
    let mut planner = Planner { conditions, case, own: 0, given, triggers: Vec::new() };
    planner.collect_triggers();
    Some(planner.schedule(planner.complete(&[], Kind::Needed, true)))
        .filter(|plan| plan.untested.is_empty() && !plan.actions.is_empty())
}

/// Whether the actions run through a product of three or more unrelated choices.
fn is_wide(actions: &[Action]) -> bool {
    let mut bound = 0;
    let unrelated = actions.iter().filter(|action| {
        let is_unrelated = matches!(action, Action::Match(_) | Action::Enumerate(_)) && action.binds() & bound == 0;
        bound |= action.binds();
        is_unrelated
    });
    unrelated.count() > 2
}

impl Action {
    fn binds(&self) -> Vars {
        match self {
            Action::Match(Trigger { pattern, .. }) | Action::Unify(pattern, _) => pattern.vars(),
            Action::Bind(var, _) | Action::Enumerate(var) => 1 << var,
        }
    }
}

impl Planner<'_> {
    fn tests(&self) -> impl Iterator<Item = &Test> {
        self.case.iter().map(|&index| &self.conditions[index].test)
    }

    fn collect_triggers(&mut self) {
        let mut found = Vec::new();
        let mut offer = |kind, pattern: Pattern, truth| {
            let entry = (kind, Trigger { pattern, truth });
            if entry.1.pattern.vars() != 0 && entry.1.pattern.is_matchable() && !found.contains(&entry) {
                found.push(entry);
            }
        };
        let member = |element: &Pattern, set| Pattern::apply(Op::In, vec![element.clone(), set]);
        for condition in self.case.iter().map(|&index| &self.conditions[index]) {
            if let Test::Atom(atom, truth) = &condition.test {
                // A missing membership is false. Other missing atoms, such as f ∈ A → B, may well be provable.
                offer(
                    if *truth && is_plain_membership(atom) { Kind::Needed } else { Kind::Denied },
                    atom.clone(),
                    Some(*truth),
                );
                if let (Some([Pattern::Apply(Op::Pair, sides, _), relation]), false) = (operands(atom, Op::In), truth) {
                    for (side, op) in sides.iter().zip([Op::Domain, Op::Range]) {
                        offer(Kind::Indirect, member(side, Pattern::apply(op, vec![relation.clone()])), Some(false));
                    }
                }
            }
            for application in &condition.applications {
                offer(Kind::Application, application.clone(), None);
                if let Some([function, argument]) = operands(application, Op::Apply) {
                    let maplet = Pattern::apply(Op::Pair, vec![argument.clone(), Pattern::Any]);
                    offer(Kind::Indirect, member(&maplet, function.clone()), Some(true));
                }
            }
        }
        found.sort_by_key(|(kind, trigger)| (*kind, std::cmp::Reverse(trigger.pattern.vars().count_ones())));
        self.triggers = found;
    }

    /// Goes on from the seeds, by triggers no looser than `loosest`, until the quantifier's own variables have values.
    fn complete(&self, seeds: &[Trigger], loosest: Kind, join_all: bool) -> Vec<Action> {
        let mut actions: Vec<_> = seeds.iter().cloned().map(Action::Match).collect();
        loop {
            let bound = actions.iter().fold(self.given, |bound, action| bound | action.binds());
            let missing = self.own & !bound;
            let usable = self.triggers.iter().filter(|(kind, trigger)| {
                *kind <= loosest && trigger.pattern.vars() & !bound != 0 && (missing != 0 || join_all)
            });
            let best = usable.min_by_key(|(kind, trigger)| {
                let vars = trigger.pattern.vars();
                (bound != 0 && vars & bound == 0, vars & missing == 0, *kind)
            });
            let next = self.by_equation(bound).or_else(|| best.map(|(_, trigger)| Action::Match(trigger.clone())));
            match next.or_else(|| self.by_enumeration(missing)) {
                Some(action) => actions.push(action),
                None => return actions,
            }
        }
    }

    fn equations(&self) -> impl Iterator<Item = (&Pattern, &Pattern)> {
        self.tests()
            .filter_map(|test| if let Test::Equal(a, b, true) = test { Some([(a, b), (b, a)]) } else { None })
            .flatten()
    }

    fn by_equation(&self, bound: Vars) -> Option<Action> {
        let mut solvable =
            self.equations().filter(|(open, known)| open.vars() & !bound != 0 && known.vars() & !bound == 0);
        solvable.find_map(|(open, known)| match open {
            Pattern::Var(var) => Some(Action::Bind(*var, known.clone())),
            Pattern::Apply(Op::Pair | Op::Add | Op::Subtract, operands, _) => {
                let simple = operands.iter().all(|operand| matches!(operand, Pattern::Var(_) | Pattern::Ground(_)));
                // Matching cannot solve `x + x`, which is left to enumeration.
                let one_unknown = operands.iter().filter(|operand| operand.vars() & !bound != 0).count() == 1;
                (simple && (one_unknown || matches!(open, Pattern::Apply(Op::Pair, ..))))
                    .then(|| Action::Unify(open.clone(), known.clone()))
            }
            _ => None,
        })
    }

    /// A variable that no equation will fix comes first.
    fn by_enumeration(&self, missing: Vars) -> Option<Action> {
        let candidates = (0..Vars::BITS as usize).filter(|var| missing >> var & 1 == 1);
        candidates
            .min_by_key(|&var| self.equations().any(|(open, _)| *open == Pattern::Var(var)))
            .map(Action::Enumerate)
    }

    fn schedule(&self, actions: Vec<Action>) -> Plan {
        let (mut plan, mut bound) = (Plan { actions: Vec::new(), untested: self.case.to_vec() }, self.given);
        for action in actions {
            bound |= action.binds();
            let ready = plan.untested.extract_if(.., |index| self.conditions[*index].vars & !bound == 0).collect();
            plan.actions.push((action, ready));
        }
        plan
    }
}

pub(super) fn operands(pattern: &Pattern, wanted: Op) -> Option<&[Pattern]> {
    match pattern {
        Pattern::Apply(op, operands, _) if *op == wanted => Some(operands),
        _ => None,
    }
}

/// Whether an atom that unfolding has left is `e ∈ S` for a set that has no definition.
pub(super) fn is_plain_membership(atom: &Pattern) -> bool {
    matches!(operands(atom, Op::In), Some([_, set]) if !matches!(set, Pattern::Apply(op, ..) if op.is_arrow()))
}
