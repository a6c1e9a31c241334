//! Recursion on a natural number, which a theory defines as the least graph that is closed under a step.

use maquette_kernel::{BigInt, Binder, Head, Op, Term};

use crate::evaluation::{Evaluation, Outcome};
use crate::model::Unknown;
use crate::value::Value;

impl Evaluation<'_> {
    /// The image of a number under `inter({g·0 ↦ base ∈ g ∧ (∀k, v·0 ≤ k ∧ k ↦ v ∈ g ⇒ k + 1 ↦ next ∈ g) ∣ g})`, or
    /// `None` if the relation has another form.
    pub(crate) fn iterate(&mut self, relation: &Term, number: &Value) -> Option<Outcome<Value>> {
        let ((base, next), outer) = (cases(relation)?, self.bound.len());
        let mut run = || {
            let turns = usize::try_from(number.as_integer()?).or(Err(Unknown::Undefined))?;
            self.spend(turns)?;
            // `g` has no value, so a case that depends on it has none either.
            self.bound.push(None);
            let mut value = self.value(base)?;
            for turn in 0..turns {
                self.bound.truncate(outer + 1);
                self.bound.extend([Some(Value::integer(turn)), Some(value)]);
                value = self.value(next)?;
            }
            Ok(value)
        };
        let outcome = run();
        self.bound.truncate(outer);
        Some(outcome)
    }
}

fn cases(relation: &Term) -> Option<(&Term, &Term)> {
    let [family] = parts(relation, Op::IntersectionOf)?;
    let [closed, member] = under(family, Binder::Set, 1)?;
    let [start, step] = parts(closed, Op::And)?;
    let [follows] = under(step, Binder::ForAll, 2)?;
    let [given, gained] = parts(follows, Op::Implies)?;
    let [natural, known] = parts(given, Op::And)?;
    let ([zero, base], [k, v], [sum, next]) = (maplet(start, 0)?, maplet(known, 2)?, maplet(gained, 2)?);
    let ([least, counted], [before, one]) = (parts(natural, Op::LessEqual)?, parts(sum, Op::Add)?);
    let variables = [(member, 0), (k, 1), (v, 0), (counted, 1), (before, 1)];
    let numerals = [(zero, 0), (least, 0), (one, 1)];
    let fits = variables.iter().all(|(term, index)| *term.head() == Head::Bound(*index))
        && numerals.iter().all(|(term, value)| *term.head() == Head::Integer(BigInt::from(*value)));
    fits.then_some((base, next))
}

/// The sides of `a ↦ b ∈ g`, where `g` has this index.
fn maplet(atom: &Term, index: u32) -> Option<&[Term; 2]> {
    let [pair, graph] = parts(atom, Op::In)?;
    parts(pair, Op::Pair).filter(|_| *graph.head() == Head::Bound(index))
}

fn parts<const N: usize>(term: &Term, op: Op) -> Option<&[Term; N]> {
    term.operands().try_into().ok().filter(|_| term.op() == Some(op))
}

fn under<const N: usize>(term: &Term, wanted: Binder, count: usize) -> Option<&[Term; N]> {
    let fits = matches!(term.head(), Head::Binder(binder, declared) if *binder == wanted && declared.len() == count);
    term.operands().try_into().ok().filter(|_| fits)
}
