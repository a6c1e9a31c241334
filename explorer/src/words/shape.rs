//! How the values of a type are held, once the carrier sets have their sizes.

use std::sync::Arc;

use maquette_kernel::{Name, Type, TypeKind};
use rustc_hash::FxHashMap;

/// A packed pair stays positive, so that words order pairs by their first side.
const MOST_BITS: u32 = 62;

pub(crate) struct Shape {
    pub ty: Type,
    pub kind: Kind,
    /// If every value is a word below this. Not every such word need be a value.
    pub span: Option<u64>,
    /// Whether a value has nothing in the heap, so that words compare as their values do.
    pub is_word: bool,
}

pub(crate) enum Kind {
    Integer,
    /// A truth value, a member of a carrier set, or a constructor of a datatype that has no fields. It has a span.
    Atom,
    /// As a word, the first side stands this many bits above the second.
    Pair(Arc<Shape>, Arc<Shape>, u32),
    /// A row of bits, or its length and then its members in their order.
    Set(Arc<Shape>),
    /// The constructor's position and then its fields, in which `None` stands for the datatype itself.
    Data(Vec<Vec<Option<Arc<Shape>>>>),
}

#[derive(Clone, Default)]
pub(crate) struct Shapes {
    sizes: FxHashMap<Name, u32>,
    known: FxHashMap<Type, Arc<Shape>>,
}

impl Shapes {
    pub fn new(sizes: impl IntoIterator<Item = (Name, u32)>) -> Self {
        Self { sizes: sizes.into_iter().collect(), known: FxHashMap::default() }
    }

    pub fn of(&mut self, ty: Type) -> Arc<Shape> {
        if let Some(known) = self.known.get(&ty) {
            return known.clone();
        }
        let atom = |size: u64| (Kind::Atom, Some(size), true);
        let (kind, span, is_word) = match ty.kind() {
            TypeKind::Integer => (Kind::Integer, None, true),
            TypeKind::Boolean => atom(2),
            TypeKind::Carrier(name) => atom(self.sizes.get(&name).map_or(1, |&size| size.into())),
            TypeKind::Product(left, right) => {
                let (left, right) = (self.of(left), self.of(right));
                let bits = |shape: &Shape| shape.span.map(|span| u64::BITS - (span - 1).leading_zeros());
                let shift = bits(&left).zip(bits(&right)).filter(|(a, b)| a + b <= MOST_BITS).map(|(_, shift)| shift);
                let span = left.span.zip(shift).map(|(span, shift)| span << shift);
                (Kind::Pair(left, right, shift.unwrap_or(0)), span, span.is_some())
            }
            TypeKind::Power(element) => {
                let element = self.of(element);
                let bits = element.span.filter(|&span| span <= u64::BITS.into());
                (
                    Kind::Set(element),
                    bits.filter(|&bits| bits <= MOST_BITS.into()).map(|bits| 1 << bits),
                    bits.is_some(),
                )
            }
            TypeKind::Data(..) if ty.fields().iter().all(Vec::is_empty) => atom(ty.fields().len() as u64),
            TypeKind::Data(..) => {
                let mut fields = |all: Vec<Type>| all.into_iter().map(|it| (it != ty).then(|| self.of(it))).collect();
                (Kind::Data(ty.fields().into_iter().map(&mut fields).collect()), None, false)
            }
        };
        self.known.entry(ty).or_insert(Arc::new(Shape { ty, kind, span, is_word })).clone()
    }
}

impl Shape {
    /// Of a set. Terms are well typed, so nothing else is asked.
    #[inline]
    pub fn element(&self) -> &Shape {
        if let Kind::Set(element) = &self.kind { element } else { self }
    }

    /// Of a pair.
    #[inline]
    pub fn sides(&self) -> (&Shape, &Shape) {
        if let Kind::Pair(left, right, _) = &self.kind { (left, right) } else { (self, self) }
    }

    /// Of a constructor of a datatype.
    pub fn fields(&self, constructor: usize) -> impl Iterator<Item = &Shape> {
        let fields = if let Kind::Data(all) = &self.kind { &all[constructor][..] } else { &[] };
        fields.iter().map(move |field| field.as_deref().unwrap_or(self))
    }

    /// How many values there are. `None` if there is no end of them.
    pub fn count(&self) -> Option<f64> {
        match &self.kind {
            Kind::Integer => None,
            Kind::Atom => self.span.map(|size| size as f64),
            Kind::Pair(left, right, _) => Some(left.count()? * right.count()?),
            Kind::Set(element) => Some(element.count()?.exp2()),
            Kind::Data(all) => all
                .iter()
                .map(|fields| fields.iter().map(|field| field.as_ref()?.count()).product::<Option<f64>>())
                .sum(),
        }
    }
}
