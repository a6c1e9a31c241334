//! Solves one group within growing bounds. The evaluator judges each solution, and its counter-instances refine the next.

use maquette_evaluator::{Model, Unknown};
use maquette_kernel::{Head, Op, Term, Type, definition};

use super::groups::Group;
use super::{Options, bounds};
use crate::Depth;
use crate::encoding::{Answer, Assumed, Bounds, Encoded, Encoder, Gap, Reach};
use crate::problem::Constraint;
use crate::sources::Sources;
use crate::terms::{conjuncts, literal, subterms, witnessed};

const REFINEMENTS: usize = 12;
/// How many definitions are unfolded to find the quantifier in a claim about sets.
const UNFOLDINGS: usize = 4;
/// A doubt about the goal counts for this many about hypotheses, since such a model is seldom a counterexample.
const DOUBTS_PER_GOAL: usize = 1000;
const STEPS_TO_IMPROVE: usize = 300_000;
const STEPS_TO_REFINE: usize = 50_000;
/// What a question that the evaluator cannot decide is taken to cost.
const STEPS_PER_DOUBT: usize = 10_000;
/// A general hypothesis that is dearer to translate waits until a solution breaks it.
const STEPS_PER_HYPOTHESIS: usize = 40_000;

pub(super) struct Rounds<'a> {
    pub group: &'a Group<'a>,
    pub known: &'a Model,
    pub sources: &'a Sources,
    pub options: Options<'a>,
    pub steps: usize,
}

enum Judgement<'a> {
    /// With the number of hypotheses that cannot be evaluated.
    Stands(usize),
    Breaks(Vec<&'a Constraint>),
}

impl<'a> Rounds<'a> {
    pub fn run(&mut self) -> Option<Model> {
        if self.group.unknowns.is_empty() && self.group.open_carriers.is_empty() {
            return matches!(self.judge(self.known), Judgement::Stands(_)).then(|| self.known.clone());
        }
        let (mut doubtful, mut last, mut is_too_large) = (None, None::<(Bounds, Assumed)>, false);
        for bounds in bounds::rounds(self.group, self.known, self.options) {
            let is_wanting = doubtful.as_ref().is_none_or(|(doubts, _)| *doubts >= DOUBTS_PER_GOAL);
            let may_differ = last.is_none_or(|(before, assumed)| match bounds.reach {
                Reach::Defaults if bounds.size < before.size => assumed.short_intervals,
                // Larger sets do not make a hypothesis decidable.
                Reach::Defaults => assumed.sizes && is_wanting && !is_too_large,
                Reach::Progressions => assumed.defaults,
                Reach::LongIntervals => assumed.short_intervals,
                Reach::InfiniteSets => assumed.finite_sets && is_wanting,
            });
            if !may_differ || self.steps == 0 || (self.options.is_stopped)() {
                continue;
            }
            // One hard round must leave something for those of another kind.
            let mut encoder = Encoder::new(self.known, bounds, self.steps - self.steps / 3);
            let waiting = self.encode(&mut encoder, bounds.size);
            is_too_large |= bounds.reach == Reach::Defaults && matches!(waiting, Err(Gap::OutOfSteps));
            let found = waiting.ok().and_then(|waiting| self.search(&mut encoder, waiting));
            self.steps = self.steps.saturating_sub(encoder.steps());
            if bounds.reach == Reach::Defaults {
                last = Some((bounds, encoder.assumed));
            }
            match found {
                Some((0, model)) => return Some(model),
                found => doubtful = doubtful.into_iter().chain(found).min_by_key(|(doubts, _)| *doubts),
            }
        }
        doubtful.map(|(_, model)| model)
    }

    /// Gives back the constraints that it leaves until a solution breaks them.
    fn encode(&self, encoder: &mut Encoder, size: usize) -> Encoded<Vec<&'a Constraint>> {
        let Group { constraints, unknowns, open_carriers, enumerated } = self.group;
        encoder.enumerated.clone_from(enumerated);
        for carrier in open_carriers {
            let is_open = |name: &_| self.known.valuation(*name, Type::carrier(carrier.name)).is_none();
            let listed = Vec::from_iter(carrier.listed.iter().copied().filter(is_open));
            encoder.open_carrier(carrier.name, bounds::most_members(self.group, carrier, size), &listed)?;
        }
        encoder.learn(unknowns, &Vec::from_iter(constraints.iter().map(|it| (it.term.clone(), it.wanted))));
        unknowns.iter().try_for_each(|unknown| encoder.declare(unknown))?;
        let (mut waiting, mut due): (Vec<_>, Vec<_>) =
            constraints.iter().copied().partition(|it| !it.is_goal && self.sources.is_consequence(&it.source));
        // Quantifiers are sampled at the terms that came before them.
        due.sort_by_cached_key(|it| (is_general(&it.term), !it.is_goal));
        for constraint in due {
            let may_wait = !constraint.is_goal && matches!(constraint.term.head(), Head::Binder(..));
            match encoder.require(
                &constraint.term,
                constraint.wanted,
                if may_wait { STEPS_PER_HYPOTHESIS } else { usize::MAX },
            ) {
                Err(Gap::OutOfSteps) if encoder.steps_left() > 0 => waiting.push(constraint),
                outcome => outcome?,
            }
        }
        Ok(waiting)
    }

    /// A model in which no constraint is broken, with the number that are in doubt.
    fn search(&mut self, encoder: &mut Encoder, mut waiting: Vec<&Constraint>) -> Option<(usize, Model)> {
        let is_stopped = self.options.is_stopped;
        for _ in (0..REFINEMENTS).take_while(|_| !is_stopped()) {
            let Answer::Solved = encoder.solve() else { return None };
            encoder.improve(STEPS_TO_IMPROVE.min(encoder.steps_left() / 2));
            let model = encoder.model(&self.group.unknowns)?;
            let broken = match self.judge(&model) {
                Judgement::Stands(doubts) => return Some((doubts, model)),
                Judgement::Breaks(broken) => broken,
            };
            let mut has_learnt = false;
            for constraint in broken {
                let position = waiting.iter().position(|it| std::ptr::eq(*it, constraint));
                let whole = position.map(|position| (waiting.remove(position).term.clone(), constraint.wanted));
                let instance = counter_instance(&constraint.term, constraint.wanted, &model, UNFOLDINGS);
                for (term, wanted) in instance.into_iter().chain(whole) {
                    has_learnt |= encoder.require(&term, wanted, encoder.steps_left() / 2).is_ok();
                }
            }
            if !has_learnt {
                return None;
            }
        }
        None
    }

    fn judge(&mut self, model: &Model) -> Judgement<'a> {
        let (mut doubts, mut broken) = (0, Vec::new());
        for &constraint in &self.group.constraints {
            match model.truth(&constraint.term) {
                Ok(truth) if truth == constraint.wanted => {}
                Err(Unknown::Infinite | Unknown::TooLarge)
                    if !constraint.is_goal || self.options.depth == Depth::Thorough =>
                {
                    self.steps = self.steps.saturating_sub(STEPS_PER_DOUBT);
                    doubts += if constraint.is_goal { DOUBTS_PER_GOAL } else { 1 };
                }
                _ => broken.push(constraint),
            }
        }
        if broken.is_empty() { Judgement::Stands(doubts) } else { Judgement::Breaks(broken) }
    }
}

fn is_general(term: &Term) -> bool {
    subterms(term).iter().any(|it| matches!(it.head(), Head::Binder(..)) || it.op().is_some_and(Op::is_arrow))
}

/// A consequence of a broken constraint that the model breaks, and that is about particular values.
fn counter_instance(term: &Term, wanted: bool, model: &Model, depth: usize) -> Option<(Term, bool)> {
    if matches!(term.head(), Head::Binder(..)) {
        let values =
            model.probe(STEPS_TO_REFINE).solution(term, !wanted).filter(|_| witnessed(term, wanted).is_none())?;
        let values = values.iter().zip(term.declarations()).map(|(value, it)| literal(value, it.ty));
        return Some((term.open(&values.collect::<Option<Vec<_>>>()?).ok()?.pop()?, wanted));
    }
    let (parts, depth) = (conjuncts(&definition(term)?, wanted), depth.checked_sub(1)?);
    let mut broken = parts.iter().filter(|(part, wanted)| model.truth(part) == Ok(!wanted));
    broken.find_map(|(part, wanted)| counter_instance(part, *wanted, model, depth))
}
