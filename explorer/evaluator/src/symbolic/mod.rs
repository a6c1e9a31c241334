//! Decides facts about sets that cannot be listed, by translation to linear integer arithmetic.
//!
//! An integer, a Boolean and a member of a carrier set each become a sum of unknowns, and a set stays a term. A
//! predicate becomes a formula under which it *certainly* has a wanted truth. Whatever cannot be translated, or is
//! undefined, gives `FALSE` for both truths, so such a formula is never negated. Quantifiers are eliminated as they arise.

mod elimination;
mod formula;
mod linear;
mod predicates;
mod quantifiers;
mod sets;
mod values;

use std::rc::Rc;

use maquette_kernel::{Head, Term};
use rustc_hash::FxHashMap;

use self::formula::{FALSE, Formula, TRUE};
use self::linear::{Linear, Variable};
use crate::evaluation::{Evaluation, Outcome};
use crate::model::Model;
use crate::value::Value;

/// For each of the two truths.
const STEPS: usize = 200_000;
/// The most that evaluating one part by listing may cost.
const STEPS_TO_LIST: usize = 20_000;

/// A value that may depend on unknowns.
#[derive(Clone)]
enum Symbol {
    Number(Sort, Linear),
    Pair(Rc<(Symbol, Symbol)>),
    /// A finite set, or a value of a datatype.
    Known(Value),
    Set(Term, Scope),
}

#[derive(Clone, Copy)]
enum Sort {
    Integer,
    Boolean,
    Element,
}

/// The bound variables, innermost last.
type Scope = Rc<[Symbol]>;

/// What something is for those values of some new unknowns that meet a condition.
#[derive(Clone)]
struct Case<T = Symbol> {
    variables: Vec<Variable>,
    condition: Formula,
    content: T,
}

struct Decision<'m> {
    model: &'m Model,
    steps: usize,
    variables: Variable,
    /// The values of closed terms, where listing finds them.
    listed: FxHashMap<Term, Option<Value>>,
}

pub(crate) fn decide(model: &Model, predicate: &Term) -> Option<bool> {
    let mut decision = Decision { model, steps: 0, variables: 0, listed: FxHashMap::default() };
    [true, false].into_iter().find(|&wanted| {
        decision.steps = STEPS;
        decision.translate(predicate, &Scope::default(), wanted) == TRUE
    })
}

impl Symbol {
    fn of(value: &Value) -> Self {
        match value {
            Value::Integer(number) => Self::integer(Linear::number(number.clone())),
            Value::Boolean(truth) => Self::Number(Sort::Boolean, Linear::number(u8::from(*truth))),
            Value::Element(index) => Self::Number(Sort::Element, Linear::number(*index)),
            Value::Pair(sides) => Self::pair(&Self::of(&sides.0), &Self::of(&sides.1)),
            Value::Set(_) | Value::Data(..) => Self::Known(value.clone()),
        }
    }

    fn integer(sum: Linear) -> Self {
        Self::Number(Sort::Integer, sum)
    }

    fn pair(left: &Self, right: &Self) -> Self {
        Self::Pair(Rc::new((left.clone(), right.clone())))
    }

    fn sum(&self) -> Option<&Linear> {
        if let Self::Number(_, sum) = self { Some(sum) } else { None }
    }

    fn sides(&self) -> Option<(&Self, &Self)> {
        if let Self::Pair(sides) = self { Some((&sides.0, &sides.1)) } else { None }
    }

    fn value(&self) -> Option<Value> {
        Some(match self {
            Self::Number(Sort::Integer, sum) => Value::Integer(sum.as_number()?.clone()),
            Self::Number(Sort::Boolean, sum) => Value::Boolean(*sum.as_number()? == 1.into()),
            Self::Number(Sort::Element, sum) => Value::Element(sum.as_number()?.try_into().ok()?),
            Self::Pair(sides) => Value::pair(sides.0.value()?, sides.1.value()?),
            Self::Known(value) => value.clone(),
            Self::Set(..) => return None,
        })
    }
}

impl<T> Case<T> {
    fn always(content: T) -> Self {
        Self::when(TRUE, content)
    }

    fn when(condition: Formula, content: T) -> Self {
        Self { variables: Vec::new(), condition, content }
    }

    /// The case that both hold, with the content of the second.
    fn and<U>(&self, next: Case<U>) -> Case<U> {
        let condition = Formula::all([self.condition.clone(), next.condition]);
        Case { variables: [&self.variables[..], &next.variables].concat(), condition, content: next.content }
    }

    fn with<U>(&self, content: U) -> Case<U> {
        self.and(Case::always(content))
    }
}

impl Decision<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps = self.steps.saturating_sub(steps);
        (self.steps > 0).then_some(())
    }

    fn variable(&mut self) -> (Variable, Linear) {
        self.variables += 1;
        (self.variables, Linear::variable(self.variables))
    }

    /// That some, or every, value of the case's unknowns that meets its condition makes the body true. For every
    /// value, the condition has to be exact.
    fn close<T>(&mut self, case: &Case<T>, is_some: bool, body: Formula) -> Formula {
        let witnessed = Formula::all([case.condition.clone(), body.is(is_some)]);
        elimination::exists(&case.variables, witnessed, &mut self.steps).map_or(FALSE, |found| found.is(is_some))
    }

    /// Asks the evaluator that lists. A bound variable that depends on unknowns has no value there.
    fn by_listing<T>(&mut self, scope: &[Symbol], ask: impl FnOnce(&mut Evaluation) -> Outcome<T>) -> Option<T> {
        let allowance = self.steps.min(STEPS_TO_LIST);
        let bound = scope.iter().map(Symbol::value).collect();
        let mut evaluation = Evaluation { model: self.model, bound, steps: allowance };
        let answer = ask(&mut evaluation);
        self.spend(1 + allowance - evaluation.steps);
        answer.ok()
    }

    fn listed(&mut self, term: &Term, scope: &Scope) -> Option<Value> {
        if let Some(known) = self.listed.get(term) {
            return known.clone();
        }
        let value = is_ground(term, scope, 0).then(|| self.by_listing(scope, |it| it.value(term))).flatten();
        if term.is_closed() {
            self.listed.insert(term.clone(), value.clone());
        }
        value
    }
}

/// Whether the term, under `depth` binders of its own, depends on no unknown.
fn is_ground(term: &Term, scope: &[Symbol], depth: u32) -> bool {
    match term.head() {
        _ if term.loose() <= depth => true,
        Head::Bound(index) => scope.iter().rev().nth((index - depth) as usize).and_then(Symbol::value).is_some(),
        head => term.operands().iter().all(|operand| is_ground(operand, scope, depth + head.binds())),
    }
}
