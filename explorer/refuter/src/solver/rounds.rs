//! Solves one group within growing bounds. The evaluator judges each solution, and its counter-instances refine the next.

use maquette_evaluator::{Model, Unknown, Valuation, Value};
use maquette_kernel::{Binder, Head, Op, Term, Type};

use super::groups::Group;
use crate::encoding::{Answer, Assumed, Bounds, Encoded, Encoder, Reach};
use crate::problem::Constraint;
use crate::terms::{literal, subterms};

/// The size of sets, the bits beyond those of the largest number in sight, and the reach.
const ROUNDS: [(usize, usize, Reach); 8] = [
    (2, 2, Reach::Defaults),
    (2, 2, Reach::Progressions),
    (3, 4, Reach::Defaults),
    (2, 4, Reach::LongIntervals),
    (2, 2, Reach::InfiniteSets),
    (5, 6, Reach::Defaults),
    (4, 6, Reach::Progressions),
    (9, 10, Reach::Defaults),
];
const REFINEMENTS: usize = 12;
/// Other bounds seldom make a hypothesis decidable.
const MOST_DOUBTFUL: usize = 2;
const STEPS_TO_IMPROVE: usize = 300_000;
const STEPS_TO_REFINE: usize = 50_000;
/// What a question that the evaluator cannot decide is taken to cost.
const STEPS_PER_DOUBT: usize = 10_000;
const WIDEST_NUMBER: u64 = 70;

pub(super) struct Rounds<'a> {
    pub group: &'a Group<'a>,
    pub known: &'a Model,
    pub scale: u32,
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
        let (bits, count) = self.largest_numbers();
        let (mut doubtful, mut assumed) = (Vec::new(), None::<Assumed>);
        for (size, spare_bits, reach) in ROUNDS {
            let may_differ = assumed.is_none_or(|assumed| match reach {
                Reach::Defaults => assumed.sizes,
                Reach::Progressions => assumed.defaults,
                Reach::LongIntervals => assumed.short_intervals,
                Reach::InfiniteSets => assumed.finite_sets,
            });
            if !may_differ || self.steps == 0 || doubtful.len() == MOST_DOUBTFUL {
                continue;
            }
            let size = size.max(self.scale as usize).max(if size > 3 { count + 1 } else { 0 });
            let bounds = Bounds { size, width: bits + spare_bits, reach, scale: self.scale };
            // One hard round must leave something for those of another kind.
            let mut encoder = Encoder::new(self.known, bounds, self.steps - self.steps / 3);
            let found = self.encode(&mut encoder, size).ok().and_then(|()| self.search(&mut encoder));
            self.steps = self.steps.saturating_sub(encoder.steps());
            if reach == Reach::Defaults {
                assumed = Some(encoder.assumed);
            }
            match found {
                Some((0, model)) => return Some(model),
                found => doubtful.extend(found),
            }
        }
        doubtful.into_iter().min_by_key(|(doubts, _)| *doubts).map(|(_, model)| model)
    }

    /// The bits of the largest integer in sight, and the largest small number that a set is counted against.
    fn largest_numbers(&self) -> (usize, usize) {
        let (mut bits, mut count) = (3.max(u64::from(self.scale.max(1).ilog2()) + 1), 0);
        for term in self.group.constraints.iter().flat_map(|constraint| subterms(&constraint.term)) {
            let is_named =
                matches!(term.head(), Head::Integer(_) | Head::Variable(_) | Head::Op(Op::Exponent | Op::Card));
            if is_named && term.is_closed() {
                bits = bits.max(self.bits(term));
            }
            if let [a, b] = term.operands()
                && term.is_predicate()
                && let Some(number) = [(a, b), (b, a)].iter().find(|(it, _)| it.op() == Some(Op::Card)).map(|it| it.1)
                && let Ok(Value::Integer(number)) = self.known.probe(100).value(number)
            {
                count = count.max(usize::try_from(number).ok().filter(|number| *number <= 32).unwrap_or(0));
            }
        }
        (bits.min(WIDEST_NUMBER) as usize, count)
    }

    fn bits(&self, term: &Term) -> u64 {
        fn widest(value: &Value) -> u64 {
            match value {
                Value::Integer(number) => number.bits(),
                Value::Pair(sides) => widest(&sides.0).max(widest(&sides.1)),
                Value::Set(members) => members.iter().map(widest).max().unwrap_or(0),
                _ => 0,
            }
        }
        if let (Head::Variable(name), Some(ty)) = (term.head(), term.ty())
            && let Some(Valuation::Formula(formula)) = self.known.valuation(*name, ty)
        {
            let numbers =
                subterms(&formula).into_iter().filter(|it| it.ty() == Some(Type::integer()) && it.is_closed());
            return numbers.map(|number| self.bits(number)).max().unwrap_or(0);
        }
        self.known.probe(200).value(term).map_or(0, |value| widest(&value))
    }

    fn encode(&self, encoder: &mut Encoder, size: usize) -> Encoded<()> {
        let Group { constraints, unknowns, open_carriers, enumerated } = self.group;
        encoder.enumerated.clone_from(enumerated);
        for carrier in open_carriers {
            // Constants that the hypotheses keep apart each need a member.
            let ty = Some(Type::carrier(carrier.name));
            let denials = constraints.iter().filter(|it| !it.wanted && it.term.op() == Some(Op::Equal));
            let apart =
                unknowns.iter().filter(|it| it.ty() == ty && denials.clone().any(|c| c.term.operands().contains(it)));
            let most = carrier.size.map_or((carrier.listed.len() + size).max(apart.count()), |size| size as usize);
            let listed = Vec::from_iter(
                carrier
                    .listed
                    .iter()
                    .copied()
                    .filter(|name| self.known.valuation(*name, Type::carrier(carrier.name)).is_none()),
            );
            encoder.open_carrier(carrier.name, most, &listed)?;
        }
        encoder.learn(unknowns, &Vec::from_iter(constraints.iter().map(|it| (it.term.clone(), it.wanted))));
        unknowns.iter().try_for_each(|unknown| encoder.declare(unknown))?;
        // Quantifiers are sampled at the terms that came before them.
        let is_general = |term: &Term| {
            subterms(term).iter().any(|it| matches!(it.head(), Head::Binder(..)) || it.op().is_some_and(Op::is_arrow))
        };
        let mut ordered = constraints.clone();
        ordered.sort_by_cached_key(|it| (is_general(&it.term), !it.is_goal));
        ordered.into_iter().try_for_each(|it| encoder.require(&it.term, it.wanted))
    }

    /// A model in which no constraint is broken, with the number that are in doubt.
    fn search(&mut self, encoder: &mut Encoder) -> Option<(usize, Model)> {
        for _ in 0..REFINEMENTS {
            let Answer::Solved = encoder.solve() else { return None };
            encoder.improve(STEPS_TO_IMPROVE);
            let model = encoder.model(&self.group.unknowns)?;
            let broken = match self.judge(&model) {
                Judgement::Stands(doubts) => return Some((doubts, model)),
                Judgement::Breaks(broken) => broken,
            };
            let instances =
                Vec::from_iter(broken.iter().filter_map(|it| Some((counter_instance(it, &model)?, it.wanted))));
            if instances.is_empty() {
                return None;
            }
            instances.iter().try_for_each(|(instance, wanted)| encoder.require(instance, *wanted)).ok()?;
        }
        None
    }

    fn judge(&mut self, model: &Model) -> Judgement<'a> {
        let (mut doubts, mut broken) = (0, Vec::new());
        for &constraint in &self.group.constraints {
            match model.truth(&constraint.term) {
                Ok(truth) if truth == constraint.wanted => {}
                Err(Unknown::Infinite | Unknown::TooLarge) if !constraint.is_goal => {
                    self.steps = self.steps.saturating_sub(STEPS_PER_DOUBT);
                    doubts += 1;
                }
                _ => broken.push(constraint),
            }
        }
        if broken.is_empty() { Judgement::Stands(doubts) } else { Judgement::Breaks(broken) }
    }
}

/// The body of a broken quantifier, at values that break it.
fn counter_instance(Constraint { term, wanted, .. }: &Constraint, model: &Model) -> Option<Term> {
    matches!(term.head(), Head::Binder(Binder::ForAll | Binder::Exists, _)).then_some(())?;
    let values = model.probe(STEPS_TO_REFINE).solution(term, !wanted)?;
    let values = values.iter().zip(term.declarations()).map(|(value, it)| literal(value, it.ty));
    term.open(&values.collect::<Option<Vec<_>>>()?).ok()?.pop()
}
