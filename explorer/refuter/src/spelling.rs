//! Values as formulas.

use maquette_evaluator::{Model, Valuation, Value};
use maquette_kernel::{Name, Sequent, Term, Type, TypeKind, build};
use maquette_pog::Scope;
use maquette_syntax::{Notation, print_term};
use rustc_hash::FxHashMap;

use crate::problem::Problem;

/// A member of a carrier set goes by the first constant that lists it, and otherwise as `S#1`, `S#2` and so on.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    names: FxHashMap<(Name, u32), Name>,
}

impl Spelling {
    pub fn new(scope: &Scope, facts: &[Term], model: &Model) -> Self {
        Self::of(&Problem::new(scope, &Sequent { hypotheses: facts.to_vec(), goal: build::bottom() }), model)
    }

    pub(crate) fn of(problem: &Problem, model: &Model) -> Self {
        let mut names = FxHashMap::default();
        for carrier in &problem.carriers {
            for &name in &carrier.listed {
                if let Ok(Value::Element(index)) = model.value(&Term::variable(name, Type::carrier(carrier.name))) {
                    names.entry((carrier.name, index)).or_insert(name);
                }
            }
        }
        Self { names }
    }

    pub fn valuation(&self, valuation: &Valuation, ty: Type) -> String {
        match valuation {
            Valuation::Listed(value) => self.value(value, ty),
            Valuation::Formula(formula) => {
                let named = |(&(set, index), &name): (&(Name, u32), &Name)| {
                    (Model::member(set, index), Term::variable(name, Type::carrier(set)))
                };
                let named = formula.replace(&Vec::from_iter(self.names.iter().map(named)));
                print_term(named.as_ref().unwrap_or(formula), Notation::Unicode)
            }
        }
    }

    pub fn value(&self, value: &Value, ty: Type) -> String {
        match (value, ty.kind()) {
            (Value::Integer(number), _) => number.to_string().replace('-', "−"),
            (Value::Boolean(truth), _) => if *truth { "TRUE" } else { "FALSE" }.into(),
            (Value::Element(index), TypeKind::Carrier(set)) => {
                self.names.get(&(set, *index)).map_or_else(|| format!("{set}#{}", index + 1), Name::to_string)
            }
            (Value::Pair(sides), TypeKind::Product(a, b)) => {
                let (left, right) = (self.value(&sides.0, a), self.value(&sides.1, b));
                if b.factors().is_some() { format!("{left} ↦ ({right})") } else { format!("{left} ↦ {right}") }
            }
            (Value::Data(index, fields), TypeKind::Data(datatype, _)) => {
                let spelt =
                    Vec::from_iter(fields.iter().zip(&ty.fields()[*index]).map(|(field, &ty)| self.value(field, ty)));
                let name = datatype.constructors()[*index].name;
                if spelt.is_empty() { name.to_string() } else { format!("{name}({})", spelt.join(", ")) }
            }
            (Value::Set(members), _) if members.is_empty() => "∅".into(),
            (Value::Set(members), TypeKind::Power(element)) => {
                format!("{{{}}}", Vec::from_iter(members.iter().map(|member| self.value(member, element))).join(", "))
            }
            _ => format!("{value:?}"),
        }
    }
}
