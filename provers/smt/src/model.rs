//! Evaluates the definitions that a solver prints as its model.

use maquette_kernel::BigInt;
use rustc_hash::FxHashMap;

use crate::output::{Fuel, Id, Output};

/// Multiplication can double a number's length at each step.
const MOST_BITS: u64 = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Datum<'t> {
    Integer(BigInt),
    Boolean(bool),
    /// A member of an uninterpreted sort, by the solver's name for it.
    Abstract(&'t str),
    Pair(Box<(Datum<'t>, Datum<'t>)>),
}

impl Datum<'_> {
    fn size(&self) -> usize {
        if let Self::Pair(sides) = self { 1 + sides.0.size() + sides.1.size() } else { 1 }
    }
}

pub(crate) struct Model<'t> {
    output: &'t Output<'t>,
    /// The parameters and the body of each.
    definitions: FxHashMap<&'t str, (Id, Id)>,
    pub(crate) fuel: Fuel,
}

type Arguments<'a, 't> = &'a [(&'t str, Datum<'t>)];

impl<'t> Model<'t> {
    pub(crate) fn new(output: &'t Output<'t>) -> Self {
        let definitions = output.all().filter_map(|id| match output.call(id)? {
            ("define-fun", &[name, parameters, _, body]) => Some((output.atom(name)?, (parameters, body))),
            _ => None,
        });
        Self { output, definitions: definitions.collect(), fuel: Fuel(0) }
    }

    pub(crate) fn apply(&mut self, name: &str, operands: Vec<Datum<'t>>, depth: usize) -> Option<Datum<'t>> {
        let &(parameters, body) = self.definitions.get(name)?;
        self.fuel.burn(self.output.list(parameters).len(), depth)?;
        let arguments: Vec<_> = self.output.bindings(parameters).map(|(name, _)| name).zip(operands).collect();
        self.evaluate(body, &arguments, depth + 1)
    }

    fn evaluate(&mut self, mut id: Id, arguments: Arguments<'_, 't>, depth: usize) -> Option<Datum<'t>> {
        let output = self.output;
        self.fuel.burn(1, depth)?;
        // A table is a chain of `ite`, which may be longer than a walk may be deep.
        while let ("ite", &[condition, then, otherwise]) = output.call(id)? {
            id = if self.truth(condition, arguments, depth)? { then } else { otherwise };
        }
        if let Some(number) = output.numeral(id) {
            return Some(Datum::Integer(number));
        }
        let argument = match output.call(id)? {
            ("as", &[element, _]) => return output.atom(element).map(Datum::Abstract),
            (name @ ("and" | "or"), parts) => {
                let decisive = name == "or";
                for &part in parts {
                    if self.truth(part, arguments, depth)? == decisive {
                        return Some(Datum::Boolean(decisive));
                    }
                }
                return Some(Datum::Boolean(!decisive));
            }
            // The z3 library numbers a function's parameters.
            (":var", &[index]) => arguments.get(output.atom(index)?.parse::<usize>().ok()?),
            (name, _) => arguments.iter().find(|(parameter, _)| *parameter == name),
        };
        if let Some((_, datum)) = argument {
            return self.fuel.burn(datum.size(), depth).map(|()| datum.clone());
        }
        let (name, operands) = output.call(id)?;
        let operands = operands.iter().map(|&id| self.evaluate(id, arguments, depth + 1)).collect::<Option<_>>()?;
        if self.definitions.contains_key(name) { self.apply(name, operands, depth) } else { built_in(name, &operands) }
    }

    fn truth(&mut self, id: Id, arguments: Arguments<'_, 't>, depth: usize) -> Option<bool> {
        match self.evaluate(id, arguments, depth + 1)? {
            Datum::Boolean(truth) => Some(truth),
            _ => None,
        }
    }
}

fn built_in<'t>(name: &'t str, operands: &[Datum<'t>]) -> Option<Datum<'t>> {
    use Datum::{Abstract, Boolean, Integer, Pair};
    let fold = |start: u8, join: fn(BigInt, &BigInt) -> BigInt| {
        operands.iter().try_fold(BigInt::from(start), |total, operand| match operand {
            Integer(number) => Some(join(total, number)).filter(|total| total.bits() <= MOST_BITS),
            _ => None,
        })
    };
    Some(match (name, operands) {
        ("true" | "false", []) => Boolean(name == "true"),
        ("not", [Boolean(p)]) => Boolean(!p),
        ("=>", [Boolean(p), Boolean(q)]) => Boolean(!p || *q),
        ("=", [a, b]) => Boolean(a == b),
        ("<", [Integer(a), Integer(b)]) => Boolean(a < b),
        ("<=", [Integer(a), Integer(b)]) => Boolean(a <= b),
        (">", [Integer(a), Integer(b)]) => Boolean(a > b),
        (">=", [Integer(a), Integer(b)]) => Boolean(a >= b),
        ("-", [Integer(a)]) => Integer(-a),
        ("-", [Integer(a), Integer(b)]) => Integer(a - b),
        ("+", _) => Integer(fold(0, |a, b| a + b)?),
        ("*", _) => Integer(fold(1, |a, b| a * b)?),
        (_, [a, b]) if name.ends_with(".new") => Pair(Box::new((a.clone(), b.clone()))),
        (_, [Pair(sides)]) if name.ends_with(".left") => sides.0.clone(),
        (_, [Pair(sides)]) if name.ends_with(".right") => sides.1.clone(),
        (_, []) if sort_of(name).is_some() => Abstract(name),
        _ => return None,
    })
}

/// If the name is of a member of an uninterpreted sort: `SORT!val!0` from z3, or `@SORT_0` from cvc5.
pub(crate) fn sort_of(name: &str) -> Option<&str> {
    name.split_once("!val!").or_else(|| name.strip_prefix('@')?.rsplit_once('_')).map(|(sort, _)| sort)
}
