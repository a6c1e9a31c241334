//! What a predicate says of the values of one unknown, in terms of those that are known.

use maquette_kernel::build::{and, empty, equal, member, not, op, or, sides};
use maquette_kernel::{BigInt, Binder, Head, Op, Part, Term, Type};
use maquette_pog::model::Identifier;

use super::compiler::Compiler;
use super::terms::{Arrow, bound, conjuncts, mentions_any, singleton};

/// At least the values for which the predicate can hold.
#[derive(Clone)]
pub(super) enum Limit {
    Anything,
    /// Anything if this holds, and otherwise nothing.
    Provided(Term),
    Exactly(Term),
    Among(Term),
    AtLeast(Term),
    AtMost(Term),
    Every(Vec<Limit>),
    Either(Vec<Limit>),
}

/// Guesses at how many values there are to try.
pub(super) mod cost {
    pub const LISTED: f64 = 6.0;
    pub const INTERVAL: f64 = 12.0;
    /// They must first be searched for.
    pub const SOUGHT: f64 = 300.0;
    pub const SUBSETS: f64 = 1e3;
    pub const HALF_BOUNDED: f64 = 1e5;
    pub const UNBOUNDED: f64 = 1e6;
}

impl Limit {
    pub fn cost(&self) -> f64 {
        let has = |all: &[Limit], is_lower: bool| all.iter().any(|it| it.is_bounded(is_lower));
        match self {
            Limit::Anything | Limit::Provided(_) => cost::UNBOUNDED,
            Limit::Exactly(_) => 1.0,
            Limit::Among(set) if set.op() == Some(Op::Extension) => set.operands().len() as f64,
            Limit::Among(set) => {
                if set.declarations().is_empty() {
                    cost::LISTED
                } else {
                    cost::SOUGHT
                }
            }
            Limit::AtLeast(_) | Limit::AtMost(_) => cost::HALF_BOUNDED,
            Limit::Every(all) => {
                let between = if has(all, true) && has(all, false) { cost::INTERVAL } else { cost::UNBOUNDED };
                all.iter().map(Limit::cost).fold(between, f64::min)
            }
            // A case that only has a proviso is mostly one of several that cover all cases between them.
            Limit::Either(all) => {
                all.iter().map(|it| if let Limit::Provided(_) = it { cost::SOUGHT } else { it.cost() }).sum()
            }
        }
    }

    /// Whether its values must be searched for.
    pub fn is_sought(&self) -> bool {
        match self {
            Limit::Among(set) => !set.declarations().is_empty(),
            Limit::Every(all) | Limit::Either(all) => all.iter().any(Limit::is_sought),
            _ => false,
        }
    }

    fn is_bounded(&self, is_lower: bool) -> bool {
        match self {
            Limit::Anything | Limit::Provided(_) => false,
            Limit::Exactly(_) | Limit::Among(_) => true,
            Limit::AtLeast(_) => is_lower,
            Limit::AtMost(_) => !is_lower,
            Limit::Every(all) => all.iter().any(|it| it.is_bounded(is_lower)),
            Limit::Either(all) => all.iter().all(|it| it.is_bounded(is_lower)),
        }
    }

    pub fn every(all: impl IntoIterator<Item = Limit>) -> Limit {
        let mut all = Vec::from_iter(all.into_iter().filter(|it| !matches!(it, Limit::Anything)));
        if all.len() > 1 { Limit::Every(all) } else { all.pop().unwrap_or(Limit::Anything) }
    }
}

pub(super) struct Limiter<'a> {
    pub compiler: &'a mut Compiler,
    pub unknown: Identifier,
    /// With the others that have no value yet.
    pub open: &'a [Identifier],
    /// Whether to look into disjunctions and quantifiers, which does not pay for a small type.
    pub is_thorough: bool,
}

impl Limiter<'_> {
    fn is_known(&self, term: &Term) -> bool {
        !mentions_any(term, self.open)
    }

    fn has_unknown(&self, term: &Term) -> bool {
        mentions_any(term, &[self.unknown])
    }

    /// For one of the [`conjuncts`] of a predicate.
    pub fn of(&mut self, conjunct: &Term) -> Limit {
        use Op::*;
        if !self.has_unknown(conjunct) {
            return if self.is_known(conjunct) { Limit::Provided(conjunct.clone()) } else { Limit::Anything };
        }
        match (conjunct.op(), conjunct.operands()) {
            (Some(Equal), [a, b]) => Limit::every([self.equation(a, b), self.equation(b, a)]),
            (Some(In), [element, set]) => self.membership(element, set),
            (Some(LessEqual), [a, b]) | (Some(GreaterEqual), [b, a]) => self.order(a, b, 0),
            (Some(Less), [a, b]) | (Some(Greater), [b, a]) => self.order(a, b, 1),
            (Some(Subset | StrictSubset), [part, whole]) if part.op() == Some(Extension) => {
                Limit::every(Vec::from_iter(part.operands().iter().map(|member| self.membership(member, whole))))
            }
            _ if !self.is_thorough => Limit::Anything,
            (Some(Or), cases) => self.either(cases.iter().map(|case| (case, true))),
            (Some(Implies), [p, q]) => self.either([(p, false), (q, true)]),
            (Some(Iff), [p, q]) => self.all(&or([and([p.clone(), q.clone()]), and([not(p), not(q)])]), true),
            (Some(Not), [denied]) => match (denied.head(), denied.operands()) {
                (Head::Op(And), cases) => self.either(cases.iter().map(|case| (case, false))),
                (Head::Op(Iff), [p, q]) => self.of(&op(Iff, [p, &not(q)])),
                (Head::Binder(Binder::ForAll, _), _) => self.witnessed(denied, false),
                _ => Limit::Anything,
            },
            (Some(NotIn), [element, set]) if !self.compiler.is_finite(set) || set.op() == Some(Interval) => {
                self.compiler.definition(element, set).map_or(Limit::Anything, |it| self.all(&it, false))
            }
            _ if matches!(conjunct.head(), Head::Binder(Binder::Exists, _)) => self.witnessed(conjunct, true),
            _ => Limit::Anything,
        }
    }

    fn all(&mut self, predicate: &Term, wanted: bool) -> Limit {
        Limit::every(Vec::from_iter(conjuncts(predicate, wanted).iter().map(|conjunct| self.of(conjunct))))
    }

    fn either<'t>(&mut self, cases: impl IntoIterator<Item = (&'t Term, bool)>) -> Limit {
        let all = Vec::from_iter(cases.into_iter().map(|(case, wanted)| self.all(case, wanted)));
        if all.iter().any(|it| matches!(it, Limit::Anything)) { Limit::Anything } else { Limit::Either(all) }
    }

    /// The values that it has in the solutions of a quantifier's body, whatever the other unknowns are.
    fn witnessed(&mut self, quantifier: &Term, wanted: bool) -> Limit {
        let (mut variables, operands) = self.compiler.open(quantifier);
        let body = and(conjuncts(&operands[0], wanted));
        variables.extend(self.open.iter().filter(|&&it| it == self.unknown || mentions_any(&body, &[it])));
        // A bound that does not depend on the quantified variables holds even where the solutions have no end.
        let open = [self.open, &variables].concat();
        let outer = Limiter { compiler: self.compiler, open: &open, is_thorough: false, ..*self }.all(&body, true);
        if outer.cost() < cost::SOUGHT {
            return outer;
        }
        Limit::every([outer, Limit::Among(bound(Binder::Set, &variables, &[body, self.unknown.term()]))])
    }

    fn membership(&mut self, element: &Term, set: &Term) -> Limit {
        let is_family = Arrow::of(set).is_some() || matches!(set.op(), Some(Op::Power | Op::NonEmptyPower));
        if Arrow::of(set).is_some_and(|arrow| arrow.is_total) && self.is_known(element) {
            self.equation(&set.operands()[0], &op(Op::Domain, [element]))
        } else if is_family || !self.has_unknown(element) {
            Limit::Anything
        } else if self.is_known(set) && self.compiler.is_worth_listing(set) {
            self.among(element, set)
        } else {
            self.compiler.definition(element, set).map_or(Limit::Anything, |definition| self.all(&definition, true))
        }
    }

    /// The set is known, and can be listed.
    fn among(&mut self, element: &Term, set: &Term) -> Limit {
        let preimage = |relation: &Term, set: &Term| op(Op::Image, [&op(Op::Inverse, [relation]), set]);
        match (element.op(), element.operands()) {
            _ if *element == self.unknown.term() => Limit::Among(set.clone()),
            (Some(Op::Pair), [a, b]) if self.is_known(a) => self.among(b, &op(Op::Image, [set, &singleton(a)])),
            (Some(Op::Pair), [a, b]) if self.is_known(b) => self.among(a, &preimage(set, &singleton(b))),
            (Some(Op::Pair), [a, _]) if self.has_unknown(a) => self.among(a, &op(Op::Domain, [set])),
            (Some(Op::Pair), [_, b]) => self.among(b, &op(Op::Range, [set])),
            (Some(Op::Apply), [function, argument]) if self.is_listed_function(function) => {
                self.among(argument, &preimage(function, set))
            }
            _ if self.is_thorough && element.ty() == Some(Type::integer()) && self.has_unknown(element) => {
                let value = self.compiler.fresh(Type::integer());
                match self.equation(element, &value.term()) {
                    Limit::Exactly(it) => Limit::Among(bound(Binder::Set, &[value], &[member(&value.term(), set), it])),
                    _ => Limit::Anything,
                }
            }
            _ => Limit::Anything,
        }
    }

    fn is_listed_function(&mut self, function: &Term) -> bool {
        !matches!(function.head(), Head::Data(..))
            && self.is_known(function)
            && self.compiler.is_worth_listing(function)
    }

    /// Solves `side = value` for the unknown in `side`.
    fn equation(&mut self, side: &Term, value: &Term) -> Limit {
        use Op::*;
        if !self.has_unknown(side) {
            return Limit::Anything;
        }
        match (side.op(), side.operands()) {
            (Some(Pair), [a, b]) => {
                Limit::every([self.of(&equal(a, &sides(value).0)), self.of(&equal(b, &sides(value).1))])
            }
            _ if !self.is_known(value) => Limit::Anything,
            _ if *side == self.unknown.term() => Limit::Exactly(value.clone()),
            (Some(Add), [a, known] | [known, a]) if self.is_known(known) => {
                self.equation(a, &op(Subtract, [value, known]))
            }
            (Some(Subtract), [a, known]) if self.is_known(known) => self.equation(a, &op(Add, [value, known])),
            (Some(Subtract), [known, a]) if self.is_known(known) => self.equation(a, &op(Subtract, [known, value])),
            (Some(Negate), [a]) => self.equation(a, &op(Negate, [value])),
            (Some(Multiply), [a, factor] | [factor, a]) if is_positive(factor) => {
                self.equation(a, &op(Divide, [value, factor]))
            }
            (Some(Interval), [low, high]) if self.compiler.is_finite(value) => {
                let ends = [self.equation(low, &op(Min, [value])), self.equation(high, &op(Max, [value]))];
                let is_empty = Limit::Provided(equal(value, &empty(Type::integer())));
                match Limit::every(ends) {
                    Limit::Anything => Limit::Anything,
                    ends => Limit::Either(vec![is_empty, ends]),
                }
            }
            (Some(Extension), members) => {
                Limit::every(Vec::from_iter(members.iter().map(|it| self.membership(it, value))))
            }
            (Some(Apply), [function, _]) if self.is_listed_function(function) => self.among(side, &singleton(value)),
            _ => {
                let (Some((constructor, fields)), Some(ty)) = (side.construction(), side.ty()) else {
                    return Limit::Anything;
                };
                let field = |(position, field): (usize, &Term)| {
                    let selector = Term::constant(ty, Part::Field(constructor, position), ty)?;
                    Some(self.equation(field, &op(Apply, [&selector, value])))
                };
                Limit::every(Vec::from_iter(fields.iter().enumerate().filter_map(field)))
            }
        }
    }

    /// For `lesser + gap ≤ greater`.
    fn order(&mut self, lesser: &Term, greater: &Term, gap: u8) -> Limit {
        let moved =
            |operator, bound: &Term| if gap == 0 { bound.clone() } else { op(operator, [bound, &Term::integer(gap)]) };
        match (self.is_known(lesser), self.is_known(greater)) {
            (true, _) => self.bounded(greater, moved(Op::Add, lesser), true),
            (_, true) => self.bounded(lesser, moved(Op::Subtract, greater), false),
            _ => Limit::Anything,
        }
    }

    fn bounded(&mut self, side: &Term, bound: Term, is_lower: bool) -> Limit {
        use Op::*;
        match (side.op(), side.operands()) {
            _ if *side == self.unknown.term() => {
                if is_lower {
                    Limit::AtLeast(bound)
                } else {
                    Limit::AtMost(bound)
                }
            }
            (Some(Add), [a, known] | [known, a]) if self.is_known(known) => {
                self.bounded(a, op(Subtract, [&bound, known]), is_lower)
            }
            (Some(Subtract), [a, known]) if self.is_known(known) => self.bounded(a, op(Add, [&bound, known]), is_lower),
            (Some(Subtract), [known, a]) if self.is_known(known) => {
                self.bounded(a, op(Subtract, [known, &bound]), !is_lower)
            }
            (Some(Negate), [a]) => self.bounded(a, op(Negate, [&bound]), !is_lower),
            // The quotient lies between the true one rounded down and rounded up, so it loses no value either way.
            (Some(Multiply), [a, factor] | [factor, a]) if is_positive(factor) => {
                self.bounded(a, op(Divide, [&bound, factor]), is_lower)
            }
            (Some(Multiply), [a, b]) if a == b && !is_lower => {
                Limit::every([self.bounded(a, op(Negate, [&bound]), true), self.bounded(a, bound, false)])
            }
            _ => Limit::Anything,
        }
    }
}

fn is_positive(term: &Term) -> bool {
    matches!(term.head(), Head::Integer(number) if *number > BigInt::ZERO)
}
