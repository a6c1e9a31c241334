//! A model: sizes for the carrier sets, and values for the variables.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::num::NonZeroU32;

use maquette_kernel::{Name, Term, Type, TypeKind};
use rustc_hash::FxHashMap;

use crate::evaluation::Evaluation;
use crate::symbolic::decide;
use crate::value::Value;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    carriers: FxHashMap<Name, NonZeroU32>,
    variables: FxHashMap<(Name, Type), Value>,
    /// The variables whose values are formulas, each with the others' formulas written out.
    definitions: Vec<(Term, Term)>,
    completion: Option<u64>,
}

/// What a model gives to a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Valuation {
    Listed(Value),
    /// For a set that may be infinite. It mentions only listed variables and [members](Model::member).
    Formula(Term),
}

/// Why a term cannot be evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unknown {
    #[error("it needs all of an infinite set")]
    Infinite,
    #[error("it needs too many steps, or too large a value")]
    TooLarge,
    #[error("it applies a partial operator outside its domain")]
    Undefined,
    #[error("the model lacks a variable or a carrier set")]
    Unassigned,
    #[error("it is not a term of the kind that was asked for")]
    Unsupported,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the value is not one of its type in this model")]
pub struct Misfit;

impl Model {
    /// A model with these carrier sets and no variables.
    pub fn new(carriers: impl IntoIterator<Item = (Name, NonZeroU32)>) -> Self {
        Self { carriers: carriers.into_iter().collect(), ..Self::default() }
    }

    /// Gives a carrier set a size, unless it has a larger one, which values may rest on.
    pub fn resize(&mut self, carrier: Name, size: NonZeroU32) {
        let known = self.carriers.entry(carrier).or_insert(size);
        *known = size.max(*known);
    }

    pub fn assign(&mut self, name: Name, ty: Type, value: Value) -> Result<(), Misfit> {
        if !self.fits(&value, ty) {
            return Err(Misfit);
        }
        self.definitions.retain(|(variable, _)| *variable != Term::variable(name, ty));
        self.variables.insert((name, ty), value);
        Ok(())
    }

    /// Gives a variable the value of a closed expression of its type, which may be an infinite set.
    pub fn define(&mut self, name: Name, formula: &Term) -> Result<(), Misfit> {
        let ty = formula.ty().filter(|_| formula.is_closed()).ok_or(Misfit)?;
        let (variable, formula) = (Term::variable(name, ty), self.written_out(formula).or(Err(Misfit))?);
        self.variables.remove(&(name, ty));
        self.definitions.retain(|(other, _)| *other != variable);
        self.definitions.push((variable, formula));
        Ok(())
    }

    /// In no particular order.
    pub fn carriers(&self) -> impl Iterator<Item = Name> {
        self.carriers.keys().copied()
    }

    /// Those that have a value. The listed ones come first, in no particular order.
    pub fn identifiers(&self) -> impl Iterator<Item = (Name, Type)> {
        let defined = self.definitions.iter().flat_map(|(variable, _)| variable.free_variables());
        self.variables.keys().copied().chain(defined.map(|it| (it.name, it.ty)))
    }

    pub fn valuation(&self, name: Name, ty: Type) -> Option<Valuation> {
        let defined = self.definitions.iter().find(|(variable, _)| *variable == Term::variable(name, ty));
        let formula = defined.map(|(_, formula)| Valuation::Formula(formula.clone()));
        formula.or_else(|| self.variable(name, ty).ok().map(Valuation::Listed))
    }

    /// `S#1` for the index 0, and so on. It has that member for its value in every model that is large enough.
    pub fn member(carrier: Name, index: u32) -> Term {
        Term::variable(Name::new(&format!("{carrier}#{}", index + 1)), Type::carrier(carrier))
    }

    pub(crate) fn written_out(&self, term: &Term) -> Result<Term, Unknown> {
        if self.definitions.is_empty() {
            Ok(term.clone())
        } else {
            term.replace(&self.definitions).or(Err(Unknown::Unsupported))
        }
    }

    /// Gives the partial operators arbitrary values outside their domains, and makes the choices for witnesses and
    /// for `f(x)` where `x` has several images. Each seed gives one total model of the kernel's logic.
    pub fn completed(self, seed: u64) -> Self {
        Self { completion: Some(seed), ..self }
    }

    /// By listing sets, and where that fails by deciding linear arithmetic.
    pub fn truth(&self, predicate: &Term) -> Result<bool, Unknown> {
        let predicate = self.written_out(predicate)?;
        match Evaluation::new(self).truth(&predicate) {
            Err(unknown @ (Unknown::Infinite | Unknown::TooLarge | Unknown::Undefined)) => {
                decide(self, &predicate).ok_or(unknown)
            }
            truth => truth,
        }
    }

    pub fn value(&self, expression: &Term) -> Result<Value, Unknown> {
        Evaluation::new(self).value(&self.written_out(expression)?)
    }

    pub fn size(&self, carrier: Name) -> Result<u32, Unknown> {
        self.carriers.get(&carrier).map(|size| size.get()).ok_or(Unknown::Unassigned)
    }

    pub(crate) fn variable(&self, name: Name, ty: Type) -> Result<Value, Unknown> {
        let member = || {
            let TypeKind::Carrier(set) = ty.kind() else { return None };
            let number: u32 = name.as_str().strip_prefix(set.as_str())?.strip_prefix('#')?.parse().ok()?;
            Some(Value::Element(number.checked_sub(1)?)).filter(|member| self.fits(member, ty))
        };
        self.variables.get(&(name, ty)).cloned().or_else(member).ok_or(Unknown::Unassigned)
    }

    fn fits(&self, value: &Value, ty: Type) -> bool {
        match (value, ty.kind()) {
            (Value::Integer(_), TypeKind::Integer) | (Value::Boolean(_), TypeKind::Boolean) => true,
            (Value::Element(index), TypeKind::Carrier(name)) => self.size(name).is_ok_and(|size| *index < size),
            (Value::Pair(sides), TypeKind::Product(a, b)) => self.fits(&sides.0, a) && self.fits(&sides.1, b),
            (Value::Set(members), TypeKind::Power(element)) => members.iter().all(|member| self.fits(member, element)),
            (Value::Data(index, fields), TypeKind::Data(..)) => ty.fields().get(*index).is_some_and(|types| {
                types.len() == fields.len() && fields.iter().zip(types).all(|(field, &ty)| self.fits(field, ty))
            }),
            _ => false,
        }
    }

    /// A number that depends only on the seed and the key, so that equal operands give equal results.
    fn dice(&self, key: impl Hash) -> Result<u64, Unknown> {
        let mut hasher = DefaultHasher::new();
        (self.completion.ok_or(Unknown::Undefined)?, key).hash(&mut hasher);
        Ok(hasher.finish())
    }

    /// The only option, or in a completed model any one of them. `None` if there is none.
    pub(crate) fn choose<'o, T: Hash>(&self, options: &'o [T], key: impl Hash) -> Result<Option<&'o T>, Unknown> {
        if options.len() < 2 {
            return Ok(options.first());
        }
        Ok(options.get((self.dice((options, key))? % options.len() as u64) as usize))
    }

    /// In a completed model, some value of the type.
    pub(crate) fn arbitrary(&self, ty: Type, key: impl Hash) -> Result<Value, Unknown> {
        let dice = self.dice((ty, key))?;
        Ok(match ty.kind() {
            TypeKind::Integer => Value::integer((dice % 9) as i32 - 4),
            TypeKind::Boolean => Value::Boolean(dice & 1 == 0),
            TypeKind::Carrier(name) => Value::Element((dice % u64::from(self.size(name)?)) as u32),
            TypeKind::Data(..) => {
                let bases =
                    Vec::from_iter(ty.fields().into_iter().enumerate().filter(|(_, fields)| !fields.contains(&ty)));
                let (index, fields) = &bases[dice as usize % bases.len()];
                Value::data(*index, fields.iter().map(|&field| self.arbitrary(field, dice)).collect::<Result<_, _>>()?)
            }
            TypeKind::Product(a, b) => Value::pair(self.arbitrary(a, dice)?, self.arbitrary(b, !dice)?),
            TypeKind::Power(element) => {
                Value::set((0..dice % 3).map(|i| self.arbitrary(element, dice ^ i)).collect::<Result<Vec<_>, _>>()?)
            }
        })
    }
}
