//! The values of datatypes, and the constants that come with them.

use maquette_kernel::{Head, Op, Part, Term, Type};

use crate::evaluation::{Evaluation, Outcome};
use crate::model::Unknown;
use crate::value::Value;

/// How deep the values go that stand in for all of a recursive datatype.
const WINDOW_DEPTH: usize = 2;

impl Evaluation<'_> {
    /// `None` unless the function is a constant of a datatype.
    pub(crate) fn apply_constant(&mut self, function: &Term, argument: &Term, ty: Type) -> Option<Outcome<Value>> {
        let &Head::Data(datatype, part) = function.head() else { return None };
        let mut apply = || match (part, argument.operands()) {
            (Part::Constructor(index), _) => {
                Ok(Value::data(index, components(self.value(argument)?, datatype.constructors()[index].fields.len())?))
            }
            (Part::Field(index, position), _) => match self.value(argument)?.construction()? {
                (found, fields) if found == index => Ok(fields[position].clone()),
                other => self.model.arbitrary(ty, (part, other)),
            },
            (Part::Tag, _) => Ok(Value::integer(self.value(argument)?.construction()?.0)),
            (Part::Fold, [steps, folded]) if argument.op() == Some(Op::Pair) => {
                let (mut each, mut rest) = (Vec::new(), steps);
                for _ in 1..datatype.constructors().len() {
                    let (Some(Op::Pair), [left, right]) = (rest.op(), rest.operands()) else {
                        return Err(Unknown::Unsupported);
                    };
                    each.insert(0, right);
                    rest = left;
                }
                each.insert(0, rest);
                let value = self.value(folded)?;
                self.fold(datatype, &each, &value, ty)
            }
            _ => Err(Unknown::Unsupported),
        };
        Some(apply())
    }

    fn fold(
        &mut self,
        datatype: maquette_kernel::Datatype,
        steps: &[&Term],
        value: &Value,
        ty: Type,
    ) -> Outcome<Value> {
        self.spend(1)?;
        let (index, fields) = value.construction()?;
        let mut arguments = fields.to_vec();
        for (field, _) in fields.iter().zip(&datatype.constructors()[index].fields).filter(|(_, (_, ty))| ty.is_none())
        {
            arguments.push(self.fold(datatype, steps, field, ty)?);
        }
        match arguments.into_iter().reduce(Value::pair) {
            Some(tuple) => self.image(steps[index], tuple, ty),
            None => self.value(steps[index]),
        }
    }

    /// All the values, or with a window some small ones.
    pub(crate) fn all_of_datatype(&mut self, ty: Type, window: Option<u8>) -> Outcome<Vec<Value>> {
        let is_recursive = ty.fields().iter().flatten().any(|field| *field == ty);
        if is_recursive && window.is_none() {
            return Err(Unknown::Infinite);
        }
        let mut values = Vec::new();
        for _ in 0..=if is_recursive { WINDOW_DEPTH } else { 0 } {
            let smaller = std::mem::take(&mut values);
            for (index, fields) in ty.fields().into_iter().enumerate() {
                let mut choices = vec![Vec::new()];
                for field in fields {
                    let options = if field == ty {
                        smaller.clone()
                    } else {
                        self.all_of(field, window.map(|reach| reach.min(1)))?
                    };
                    self.spend(choices.len().saturating_mul(options.len()))?;
                    let longer = |chosen: &Vec<Value>| {
                        Vec::from_iter(options.iter().map(|it| [&chosen[..], std::slice::from_ref(it)].concat()))
                    };
                    choices = choices.iter().flat_map(longer).collect();
                }
                values.extend(choices.into_iter().map(|fields| Value::data(index, fields)));
            }
        }
        Ok(values)
    }
}

/// The `a`, `b` and `c` of `a ↦ b ↦ c`.
fn components(tuple: Value, count: usize) -> Outcome<Vec<Value>> {
    if count <= 1 {
        return Ok(vec![tuple]);
    }
    let (left, right) = tuple.sides()?;
    Ok([components(left.clone(), count - 1)?, vec![right.clone()]].concat())
}
