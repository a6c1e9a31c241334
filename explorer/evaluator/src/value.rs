//! Finite values.

use std::collections::BTreeSet;
use std::sync::Arc;

use maquette_kernel::BigInt;

use crate::model::Unknown;

pub(crate) type Set = Arc<BTreeSet<Value>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    Integer(BigInt),
    Boolean(bool),
    /// A member of a carrier set, counted from 0
    Element(u32),
    Pair(Arc<(Value, Value)>),
    Set(Arc<BTreeSet<Value>>),
    /// The position of a constructor, and its fields
    Data(usize, Arc<[Value]>),
}

impl Value {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::Integer(value.into())
    }

    pub fn pair(left: Value, right: Value) -> Self {
        Self::Pair(Arc::new((left, right)))
    }

    pub fn set(members: impl IntoIterator<Item = Value>) -> Self {
        Self::Set(Arc::new(members.into_iter().collect()))
    }

    pub fn data(constructor: usize, fields: Vec<Value>) -> Self {
        Self::Data(constructor, fields.into())
    }

    pub(crate) fn construction(&self) -> Result<(usize, &[Value]), Unknown> {
        if let Self::Data(constructor, fields) = self { Ok((*constructor, fields)) } else { Err(Unknown::Unsupported) }
    }

    pub(crate) fn as_integer(&self) -> Result<&BigInt, Unknown> {
        if let Self::Integer(value) = self { Ok(value) } else { Err(Unknown::Unsupported) }
    }

    pub(crate) fn as_set(&self) -> Result<&Set, Unknown> {
        if let Self::Set(members) = self { Ok(members) } else { Err(Unknown::Unsupported) }
    }

    pub(crate) fn sides(&self) -> Result<(&Value, &Value), Unknown> {
        if let Self::Pair(sides) = self { Ok((&sides.0, &sides.1)) } else { Err(Unknown::Unsupported) }
    }

    pub(crate) fn pairs(&self) -> Result<Vec<(&Value, &Value)>, Unknown> {
        self.as_set()?.iter().map(Value::sides).collect()
    }
}
