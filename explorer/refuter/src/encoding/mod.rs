//! Translates constraints into a circuit, within bounds on the sizes of sets and the widths of integers.
//!
//! The translation is exact for what can be listed. An infinite set is known by its form, and a claim about all of it
//! is made only of samples. What cannot be translated is left free. So a solution is a guess, for the evaluator to judge.

mod binders;
mod circuit;
mod listings;
mod membership;
mod pointwise;
mod predicates;
mod samples;
mod scalars;
mod shapes;
mod solution;
mod symbols;
mod unknowns;
mod words;

use std::rc::Rc;

use maquette_evaluator::Model;
use maquette_kernel::{Head, Name, Op, Term, Type};
use rustc_hash::FxHashMap;

pub(crate) use self::circuit::Answer;
use self::circuit::{Bit, Circuit};
use self::predicates::Polarity;
use self::shapes::Shape;
use self::solution::Wish;
use self::symbols::{Node, Symbol};

#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    /// About how many members a set of the solver's choosing may have.
    pub size: usize,
    /// The bits of an unknown integer.
    pub width: usize,
    /// The most members of an interval with unknown ends, unless the reach allows any number.
    pub span: usize,
    pub reach: Reach,
    /// The size to prefer for sets and integers. With 0, the least.
    pub scale: u32,
}

/// How far the unknowns go beyond short lists. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    /// A function with too large a domain is constant, but for a few points.
    Defaults,
    /// It may also be linear, or alternate. A set may be what a fact says of each point.
    Progressions,
    /// An interval with unknown ends may be long.
    LongIntervals,
    /// A set of integers, or a partial function, may be infinite.
    InfiniteSets,
}

/// Why a term has no translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    Unlistable,
    /// It needs the unknown that is being made.
    Cyclic,
    OutOfSteps,
}

pub(crate) type Encoded<T> = Result<T, Gap>;

#[derive(Clone)]
enum Meaning {
    Symbol(Symbol),
    Formula(Term),
    Pending,
}

/// What the translation took for granted, and so what other bounds could change.
#[derive(Clone, Copy, Default)]
pub(crate) struct Assumed {
    pub sizes: bool,
    pub defaults: bool,
    pub short_intervals: bool,
    pub finite_sets: bool,
}

pub(crate) struct Encoder<'a> {
    /// The carrier sets and identifiers that are settled already.
    known: &'a Model,
    bounds: Bounds,
    circuit: Circuit,
    /// The steps outside the circuit, and the most that both may come to.
    spent: usize,
    limit: usize,
    pub assumed: Assumed,
    /// For each carrier set of open size, whether it has each member.
    carriers: Vec<(Name, Vec<Bit>)>,
    /// With whether each is a constant.
    nodes: Vec<(Rc<Node>, bool)>,
    symbols: FxHashMap<Rc<Node>, Symbol>,
    meanings: FxHashMap<Term, Meaning>,
    /// For an unknown, a set that it is in.
    ranges: FxHashMap<Term, Term>,
    shapes: FxHashMap<Term, Shape>,
    /// Unknowns, each with a part of it that a fact defines.
    defined_parts: Vec<(Term, Term)>,
    /// The integers at which to sample, the most telling first.
    arguments: Vec<Symbol>,
    integers: Vec<Symbol>,
    pairs: Vec<(Symbol, Type)>,
    wishes: Vec<(Wish, Bit)>,
    names: usize,
    values: FxHashMap<Term, Encoded<Symbol>>,
    truths: FxHashMap<(Term, Polarity), Bit>,
    equalities: FxHashMap<(Symbol, Symbol), Bit>,
    memberships: FxHashMap<(Term, Symbol), Bit>,
    /// The carrier sets of known size whose members all have names.
    pub enumerated: Vec<Name>,
}

impl<'a> Encoder<'a> {
    pub fn new(known: &'a Model, bounds: Bounds, limit: usize) -> Self {
        Self {
            known,
            bounds,
            circuit: Circuit::new(),
            spent: 0,
            limit,
            assumed: Assumed::default(),
            carriers: Vec::new(),
            nodes: Vec::new(),
            symbols: FxHashMap::default(),
            meanings: FxHashMap::default(),
            ranges: FxHashMap::default(),
            shapes: FxHashMap::default(),
            defined_parts: Vec::new(),
            arguments: Vec::new(),
            integers: Vec::new(),
            pairs: Vec::new(),
            wishes: Vec::new(),
            names: 0,
            values: FxHashMap::default(),
            truths: FxHashMap::default(),
            equalities: FxHashMap::default(),
            memberships: FxHashMap::default(),
            enumerated: Vec::new(),
        }
    }

    pub fn steps(&self) -> usize {
        self.spent + self.circuit.steps()
    }

    fn spend(&mut self, steps: usize) -> Encoded<()> {
        self.spent += steps;
        if self.steps() > self.limit { Err(Gap::OutOfSteps) } else { Ok(()) }
    }

    /// It gives up after so many steps, and the predicate is then not required.
    pub fn require(&mut self, predicate: &Term, wanted: bool, steps: usize) -> Encoded<()> {
        let limit = self.limit;
        self.limit = limit.min(self.steps().saturating_add(steps));
        let bit = self.truth(predicate, Polarity::of(wanted));
        self.limit = limit;
        self.circuit.require_any([if wanted { bit? } else { !bit? }]);
        Ok(())
    }

    pub fn steps_left(&self) -> usize {
        self.limit.saturating_sub(self.steps())
    }

    pub fn solve(&mut self) -> Answer {
        self.circuit.solve(&[], self.steps_left())
    }

    /// The term, or the formula that it stands for.
    fn resolve(&mut self, term: &Term) -> Encoded<Term> {
        let formula = match (term.head(), term.operands()) {
            (Head::Variable(_), _) => match self.meaning(term)? {
                Meaning::Formula(formula) => Some(formula),
                _ => None,
            },
            // A function's value may be an infinite set, which only a term can stand for.
            (Head::Op(Op::Apply), [function, argument]) if term.ty().is_some_and(|ty| ty.element().is_some()) => {
                binders::applied(&self.resolve(function)?, argument)
            }
            _ => None,
        };
        self.spend(usize::from(formula.is_some()))?;
        formula.map_or_else(|| Ok(term.clone()), |formula| self.resolve(&formula))
    }
}

/// Makes an option of a gap that another way may close.
fn listable<T>(encoded: Encoded<T>) -> Encoded<Option<T>> {
    match encoded {
        Err(Gap::Unlistable) => Ok(None),
        _ => encoded.map(Some),
    }
}
