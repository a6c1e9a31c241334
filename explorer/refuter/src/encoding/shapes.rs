//! Formulas with unknown parts, for the values that are too large to list.

use maquette_kernel::{Binder, Declaration, Name, Op, Term, Type, build};

use super::membership::{is_function, is_total};
use super::solution::Wish;
use super::symbols::{Node, Symbol};
use super::{Encoded, Encoder, Gap, Meaning, Reach, listable};
use crate::terms::subterms;

#[derive(Clone)]
pub(super) enum Shape {
    Hole(Term),
    /// What a fact dictates.
    Given(Term),
    /// `domain × {value}`
    Constant {
        domain: Term,
        value: Box<Shape>,
    },
    /// `domain ◁ id`
    Identity {
        domain: Term,
    },
    /// `λx·x ∈ domain ∣ slope ∗ x + swing ∗ (x mod 2) + start`
    Linear {
        domain: Term,
        slope: Term,
        swing: Option<Term>,
        start: Term,
    },
    /// `{x ∣ x ∈ domain ∧ x mod 2 = 1} × {value}`
    AtOdd {
        domain: Term,
        value: Term,
    },
    /// `{x ∣ x ≥ from}`, or with `≤`
    Ray {
        op: Op,
        from: Term,
    },
    /// Empty, unless the switch is `TRUE`.
    Optional {
        switch: Term,
        set: Box<Shape>,
    },
    /// By `∪`, `∩` or `<+`.
    Joined(Op, Vec<Shape>),
}

impl Encoder<'_> {
    /// `None` if a short list will do for a member of this set. Facts dictate the `given` parts of it.
    pub(super) fn shape(&mut self, range: &Term, given: &[Term]) -> Encoded<Option<Shape>> {
        let Some(element) = range.ty().and_then(Type::element).and_then(Type::element) else { return Ok(None) };
        let (range, may_be_infinite) = (self.resolve(range)?, self.bounds.reach == Reach::InfiniteSets);
        match (range.op(), range.operands()) {
            (Some(op), [source, target]) if is_function(op) => {
                let is_short = listable(self.list(source))?.is_some();
                if is_total(op)
                    && let Some(value) = self.shape(target, &[])?.filter(|_| !may_be_infinite)
                {
                    return Ok(Some(Shape::Constant { domain: source.clone(), value: value.into() }));
                }
                self.assumed.finite_sets |= !is_short && !is_total(op);
                if is_short || !(is_total(op) || may_be_infinite) {
                    return Ok(None);
                }
                let mut parts = self.defaults(source, target)?;
                if !is_total(op) || !given.is_empty() {
                    parts = vec![self.optional(Shape::Joined(Op::Override, parts))?];
                }
                parts.push(Shape::Hole(self.part(&build::op(Op::PartialFunctions, [source, target]))?));
                let within = |part: &Term| match is_stated(source, &part.operands()[0]) {
                    true => part.clone(),
                    false => build::op(Op::DomainRestriction, [source, part]),
                };
                parts.extend(given.iter().map(within).map(Shape::Given));
                Ok(Some(Shape::Joined(Op::Override, parts)))
            }
            _ if !given.is_empty() && listable(self.list(&Term::universe(element)))?.is_none() => {
                self.assumed.defaults = true;
                if self.bounds.reach == Reach::Defaults {
                    return Ok(None);
                }
                let rest = Shape::Hole(self.part(&range)?);
                Ok(Some(Shape::Joined(Op::Union, given.iter().cloned().map(Shape::Given).chain([rest]).collect())))
            }
            (Some(Op::Power | Op::NonEmptyPower), [base]) if element == Type::integer() => {
                let is_short = listable(self.list(base))?.is_some();
                self.assumed.finite_sets |= !is_short;
                if is_short || !may_be_infinite {
                    return Ok(None);
                }
                let mut parts = vec![Shape::Hole(self.part(&range)?)];
                for op in [Op::GreaterEqual, Op::LessEqual] {
                    let from = self.part(base)?;
                    let mut ray = Shape::Ray { op, from };
                    if !matches!(base.op(), Some(Op::Universe | Op::Naturals | Op::Positives)) {
                        ray = Shape::Joined(Op::Intersection, vec![Shape::Given(base.clone()), ray]);
                    }
                    parts.push(self.optional(ray)?);
                }
                Ok(Some(Shape::Joined(Op::Union, parts)))
            }
            _ => Ok(None),
        }
    }

    /// Total functions, of which each may override those before.
    fn defaults(&mut self, source: &Term, target: &Term) -> Encoded<Vec<Shape>> {
        self.assumed.defaults = true;
        let (domain, integers) = (source.clone(), Term::universe(Type::integer()));
        let (start, is_rich) = (self.part(target)?, self.bounds.reach >= Reach::Progressions);
        let (from_integers, to_integers) = (source.ty() == integers.ty(), target.ty() == integers.ty());
        // `mod` is undefined for a negative number.
        let may_alternate = from_integers && !source.is_universe();
        if is_rich && from_integers && to_integers {
            let (swing, slope) = (may_alternate.then(|| self.coefficient()).transpose()?, self.coefficient()?);
            return Ok(vec![Shape::Linear { domain, slope, swing, start }]);
        }
        let mut parts = vec![Shape::Constant { domain: domain.clone(), value: Shape::Hole(start).into() }];
        if is_rich && may_alternate {
            let value = self.part(target)?;
            parts.push(self.optional(Shape::AtOdd { domain, value })?);
        } else if is_rich && source.ty() == target.ty() {
            parts.push(self.optional(Shape::Identity { domain })?);
        }
        Ok(parts)
    }

    fn part(&mut self, range: &Term) -> Encoded<Term> {
        let symbol = self.fresh(range)?;
        self.hole_for(symbol, range)
    }

    fn hole_for(&mut self, symbol: Symbol, range: &Term) -> Encoded<Term> {
        let hole = self.hole(range.ty().and_then(Type::element).ok_or(Gap::Unlistable)?);
        self.meanings.insert(hole.clone(), Meaning::Symbol(symbol));
        Ok(hole)
    }

    fn coefficient(&mut self) -> Encoded<Term> {
        let word = Vec::from_iter((0..4).map(|_| self.circuit.fresh()));
        self.wishes.extend(word.iter().rev().map(|&bit| (Wish::Forms, !bit)));
        let symbol = self.intern(Node::Integer(word));
        self.hole_for(symbol, &Term::universe(Type::integer()))
    }

    fn optional(&mut self, set: Shape) -> Encoded<Shape> {
        let bit = self.circuit.fresh();
        self.wishes.push((Wish::Forms, !bit));
        let symbol = self.intern(Node::Boolean(bit));
        Ok(Shape::Optional { switch: self.hole_for(symbol, &Term::universe(Type::boolean()))?, set: set.into() })
    }
}

impl Shape {
    /// With each hole filled. What the fillings make idle is left out.
    pub(super) fn formula(&self, fill: &dyn Fn(&Term) -> Term) -> Term {
        let x = Term::variable(Name::new("x"), Type::integer());
        let parity = build::op(Op::Modulo, [&x, &Term::integer(2)]);
        let constant =
            |domain: &Term, value: &Term| build::op(Op::Product, [domain, &build::op(Op::Extension, [value])]);
        match self {
            Self::Hole(hole) => fill(hole),
            Self::Given(set) => set.clone(),
            Self::Constant { domain, value } => constant(domain, &value.formula(fill)),
            Self::Identity { domain } => {
                let ty = domain.ty().and_then(Type::element).expect("a domain is a set");
                let identity = Term::generic(Op::Identity, ty.relation(ty)).expect("id has this type");
                build::op(Op::DomainRestriction, [domain, &identity])
            }
            Self::Linear { domain, slope, swing, start } => {
                let (zero, start) = (Term::integer(0), fill(start));
                let multiples = [(slope, &x)].into_iter().chain(swing.iter().map(|swing| (swing, &parity)));
                let varying = Vec::from_iter(multiples.filter_map(|(factor, term)| match fill(factor) {
                    factor if factor == zero => None,
                    factor if factor == Term::integer(1) => Some(term.clone()),
                    factor => Some(build::op(Op::Multiply, [&factor, term])),
                }));
                if varying.is_empty() {
                    return constant(domain, &start);
                }
                let terms = varying.into_iter().chain((start != zero).then_some(start));
                let sum = terms.reduce(|a, b| build::op(Op::Add, [&a, &b])).unwrap_or(zero);
                comprehension(&x, Some(domain), build::top(), &build::pair(&x, &sum))
            }
            Self::AtOdd { domain, value } => {
                constant(&comprehension(&x, Some(domain), build::equal(&parity, &Term::integer(1)), &x), &fill(value))
            }
            Self::Ray { op, from } => match fill(from) {
                from if *op == Op::GreaterEqual && from == Term::integer(0) => build::op(Op::Naturals, []),
                from => comprehension(&x, None, build::op(*op, [&x, &from]), &x),
            },
            Self::Optional { switch, set } => {
                let (switch, set) = (fill(switch), set.formula(fill));
                let element = set.ty().and_then(Type::element).expect("it is a set");
                match switch.op() {
                    Some(Op::True) => set,
                    Some(Op::False) => build::empty(element),
                    _ => switched(&switch, &set, element),
                }
            }
            Self::Joined(op, parts) => {
                let join = |a: Term, b: Term| match (a.op(), b.op()) {
                    _ if *op == Op::Intersection => build::op(*op, [&a, &b]),
                    (Some(Op::Empty), _) => b,
                    (_, Some(Op::Empty)) => a,
                    _ => build::op(*op, [&a, &b]),
                };
                parts.iter().map(|part| part.formula(fill)).reduce(join).expect("there is a part")
            }
        }
    }
}

/// `set ∩ {y ∣ switch = TRUE}`
fn switched(switch: &Term, set: &Term, ty: Type) -> Term {
    let operands = [build::equal(switch, &build::op(Op::True, [])), Term::bound(0, ty)];
    let all_or_none = Term::binder(Binder::Set, [Declaration { name: Name::new("y"), ty }], operands);
    build::op(Op::Intersection, [set, &all_or_none.expect("the operands fit")])
}

/// The domain may mention an identifier of the same name as `x`, so it is not bound with the rest.
fn comprehension(x: &Term, domain: Option<&Term>, condition: Term, member: &Term) -> Term {
    let declared = x.free_variables();
    let bound = Term::bind(Binder::Set, &declared, &[condition, member.clone()]).expect("the operands are closed");
    let [condition, member] = bound.operands() else { return bound };
    let range = domain.map(|domain| build::member(&Term::bound(0, Type::integer()), domain));
    let condition = build::and(range.into_iter().chain((condition.op() != Some(Op::Top)).then(|| condition.clone())));
    Term::binder(Binder::Set, declared, [condition, member.clone()]).expect("the operands fit")
}

/// Whether a condition seems to keep its variables within the set already.
fn is_stated(set: &Term, condition: &Term) -> bool {
    set.is_universe()
        || subterms(condition).iter().any(|it| it.op() == Some(Op::In) && it.operands()[1] == *set)
        || set.op() == Some(Op::Product) && set.operands().iter().all(|side| is_stated(side, condition))
}
