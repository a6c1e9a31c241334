//! A solver's model, read as values for the sequent's identifiers.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;

use maquette_evaluator::Value;
use maquette_kernel::{BigInt, Head, Name, Op, Type, TypeKind};

use crate::encoding::Query;
use crate::model::{Datum, Model, sort_of};
use crate::output::{Fuel, Output};
use crate::signature::{Meaning, Signature};

const STEPS_PER_IDENTIFIER: usize = 200_000;
const MOST_CANDIDATES: usize = 20_000;
/// Between two written numbers that are no further apart, every integer is tried as a member.
const WIDEST_GAP: u32 = 32;

/// A candidate for a counterexample. It may leave out carriers and identifiers, and it may be wrong.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guess {
    pub sizes: Vec<(Name, NonZeroU32)>,
    pub values: Vec<(Name, Value)>,
}

/// Nothing, if the text gives no identifier a value.
pub(crate) fn read(query: &Query, text: &str) -> Option<Guess> {
    let (signature, output) = (&query.signature, Output::parse(text));
    let integers = integers([&output, &Output::parse(query.text())]);
    let mut universes: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (sort, name) in output.all().filter_map(|id| output.atom(id)).filter_map(|name| Some((sort_of(name)?, name))) {
        universes.entry(sort).or_default().insert(name);
    }
    let universes = universes.into_iter().map(|(sort, names)| (sort, Vec::from_iter(names))).collect();
    let mut reader = Reader { signature, model: Model::new(&output), universes, integers };
    let mut guess = Guess::default();
    for (name, ty) in signature.carriers() {
        let size = reader.universe(ty).and_then(|names| NonZeroU32::new(names.len().try_into().ok()?));
        guess.sizes.extend(size.map(|size| (name, size)));
    }
    for (symbol, name, ty) in signature.identifiers() {
        reader.model.fuel = Fuel(STEPS_PER_IDENTIFIER);
        let value = reader.model.apply(symbol, Vec::new(), 0).and_then(|datum| reader.value(&datum, ty));
        guess.values.extend(value.map(|value| (name, value)));
    }
    (!guess.values.is_empty() || !guess.sizes.is_empty()).then_some(guess)
}

/// The integers that are tried as members of sets: those that are written, and those in short gaps between them.
fn integers(texts: [&Output; 2]) -> Vec<BigInt> {
    let mut written = BTreeSet::from([BigInt::from(0)]);
    for output in texts {
        let number = |id| match output.call(id)? {
            ("-", &[magnitude]) => output.numeral(magnitude).map(|number| -number),
            _ => output.numeral(id),
        };
        written.extend(output.all().filter_map(number).take(MOST_CANDIDATES));
    }
    let (written, mut all) = (Vec::from_iter(written), Vec::new());
    for (index, low) in written.iter().enumerate() {
        let gap = written.get(index + 1).and_then(|high| u32::try_from(high - low).ok());
        all.extend((0..gap.filter(|&gap| gap <= WIDEST_GAP).unwrap_or(1)).map(|step| low + step));
    }
    all
}

struct Reader<'t> {
    signature: &'t Signature,
    model: Model<'t>,
    /// The members of each uninterpreted sort, in order.
    universes: BTreeMap<&'t str, Vec<&'t str>>,
    integers: Vec<BigInt>,
}

impl<'t> Reader<'t> {
    fn universe(&self, ty: Type) -> Option<&Vec<&'t str>> {
        self.universes.get(self.signature.known_sort(ty)?)
    }

    fn value(&mut self, datum: &Datum<'t>, ty: Type) -> Option<Value> {
        match (datum, ty.kind()) {
            (Datum::Integer(number), TypeKind::Integer) => Some(Value::Integer(number.clone())),
            (Datum::Boolean(truth), TypeKind::Boolean) => Some(Value::Boolean(*truth)),
            (Datum::Abstract(name), TypeKind::Carrier(_)) => {
                self.universe(ty)?.binary_search(name).ok()?.try_into().ok().map(Value::Element)
            }
            (Datum::Pair(sides), TypeKind::Product(left, right)) => {
                Some(Value::pair(self.value(&sides.0, left)?, self.value(&sides.1, right)?))
            }
            (Datum::Abstract(_), TypeKind::Power(element)) => self.set(datum, element),
            _ => None,
        }
    }

    /// Only the candidates are tried. That often makes a good finite set of one that the solver left infinite.
    fn set(&mut self, set: &Datum<'t>, element: Type) -> Option<Value> {
        let membership = (Meaning::Head(Head::Op(Op::In)), vec![element, element.power()], None);
        let (membership, mut members) = (self.signature.known_symbol(&membership)?, Vec::new());
        for candidate in self.candidates(element)? {
            if self.model.apply(membership, vec![candidate.clone(), set.clone()], 0)? == Datum::Boolean(true) {
                members.push(self.value(&candidate, element)?);
            }
        }
        Some(Value::set(members))
    }

    fn candidates(&self, ty: Type) -> Option<Vec<Datum<'t>>> {
        Some(match ty.kind() {
            TypeKind::Integer => self.integers.iter().cloned().map(Datum::Integer).collect(),
            TypeKind::Boolean => vec![Datum::Boolean(false), Datum::Boolean(true)],
            TypeKind::Carrier(_) | TypeKind::Power(_) | TypeKind::Data(..) => {
                self.universe(ty)?.iter().copied().map(Datum::Abstract).collect()
            }
            TypeKind::Product(left, right) => {
                let (left, right) = (self.candidates(left)?, self.candidates(right)?);
                left.len().checked_mul(right.len()).filter(|&count| count <= MOST_CANDIDATES)?;
                let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a.clone(), b.clone())));
                pairs.map(|sides| Datum::Pair(Box::new(sides))).collect()
            }
        })
    }
}
