//! Seeded random terms and models for the property tests of the other crates.

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::LazyLock;

use fastrand::Rng;
use maquette_evaluator::{Model, Value};
use maquette_kernel::{Binder, Declaration, Name, Op, Term, Type, TypeKind};

pub const CARRIERS: [&str; 2] = ["S", "T"];

#[rustfmt::skip]
pub const OPERATORS: &[Op] = {
    use Op::*;
    &[
        Top, Bottom, Not, And, Or, Implies, Iff, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,
        In, NotIn, Subset, NotSubset, StrictSubset, NotStrictSubset, Finite, Partition, True, False, Bool,
        Negate, Add, Subtract, Multiply, Divide, Modulo, Exponent, Card, Min, Max,
        Naturals, Positives, Interval, Successor, Predecessor, Universe,
        Empty, Extension, Union, Intersection, Difference, Product, Power, NonEmptyPower, UnionOf, IntersectionOf,
        Pair, Domain, Range, Inverse, Image, Apply,
        DomainRestriction, DomainSubtraction, RangeRestriction, RangeSubtraction, Override,
        Forward, Backward, DirectProduct, ParallelProduct, Identity, Projection1, Projection2,
        Relations, TotalRelations, SurjectiveRelations, TotalSurjectiveRelations,
        PartialFunctions, TotalFunctions, PartialInjections, TotalInjections,
        PartialSurjections, TotalSurjections, Bijections, First, Second,
    ]
};

/// A type, or `None` for a predicate.
pub type Sort = Option<Type>;

/// The types that terms may have. The first [`SMALL`] have few values or are ℤ.
static TYPES: LazyLock<Vec<Type>> = LazyLock::new(|| {
    let ([s, t], integer) = (CARRIERS.map(|name| Type::carrier(Name::new(name))), Type::integer());
    let (st, ts, ss) = (s.product(t), t.product(s), s.product(s));
    let mut elements = vec![s, t, integer, Type::boolean(), st, s.power(), ss, ts, integer.product(integer)];
    elements.extend([s.product(integer), st.product(s), st.product(t), s.product(st), ss.product(st), st.power()]);
    let sets: Vec<_> = elements.iter().map(|ty| ty.power()).filter(|set| !elements.contains(set)).collect();
    [elements, sets].concat()
});
const SMALL: usize = 6;

/// For each operator and sort, the lists of operands with which the operator gives that sort.
type Signatures = HashMap<(Op, Sort), Vec<Vec<Sort>>>;

static SIGNATURES: LazyLock<Signatures> = LazyLock::new(|| {
    let top = Term::apply(Op::Top, []).unwrap();
    let samples: Vec<_> = TYPES.iter().map(|&ty| Term::variable(Name::new("x"), ty)).chain([top]).collect();
    let mut lists = vec![vec![]];
    for a in &samples {
        lists.extend([1, 3, 4].map(|count| vec![a.clone(); count]));
        lists.extend(samples.iter().map(|b| vec![a.clone(), b.clone()]));
    }
    let mut signatures = Signatures::new();
    for &op in OPERATORS {
        let generic = TYPES.iter().filter_map(|&ty| Term::generic(op, ty).ok());
        for term in lists.iter().filter_map(|list| Term::apply(op, list.clone()).ok()).chain(generic) {
            signatures.entry((op, term.ty())).or_default().push(term.operands().iter().map(Term::ty).collect());
        }
    }
    signatures
});

pub struct Sampler {
    pub rng: Rng,
    /// Whether to make witnesses and the sides of pairs, which have no spelling
    pub proof_terms: bool,
    bound: Vec<Type>,
}

impl Sampler {
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), proof_terms: true, bound: Vec::new() }
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    pub fn small_type(&mut self) -> Type {
        self.pick(&TYPES[..SMALL])
    }

    pub fn any_type(&mut self) -> Type {
        self.pick(&TYPES)
    }

    /// One of two variables of the type. No name has two types.
    pub fn variable(&mut self, ty: Type) -> Term {
        let number = TYPES.iter().position(|&known| known == ty).map_or(format!("_{}", spell(ty)), |n| n.to_string());
        Term::variable(Name::new(&format!("{}{number}", self.pick(&["a", "b"]))), ty)
    }

    pub fn predicate(&mut self, depth: usize) -> Term {
        self.term(None, depth)
    }

    pub fn expression(&mut self, ty: Type, depth: usize) -> Term {
        self.term(Some(ty), depth)
    }

    fn term(&mut self, sort: Sort, depth: usize) -> Term {
        let roll = self.rng.usize(..12);
        match sort {
            Some(ty) if depth == 0 || roll < 3 => return self.leaf(ty),
            None if depth == 0 => {
                let op = self.pick(&[Op::Equal, Op::In, Op::LessEqual, Op::Subset, Op::NotEqual]);
                return self.operation(op, None, 0).unwrap();
            }
            None if roll < 3 => return self.quantifier(depth),
            Some(ty) if roll == 3 && ty.element().is_some() => {
                let binder = self.pick(&[Binder::Set, Binder::Set, Binder::Union, Binder::Intersection]);
                return self.binder(binder, sort, depth);
            }
            Some(_) if roll == 4 && self.proof_terms => {
                let witnesses = self.quantifier(depth).witnesses();
                if let Some(witness) = witnesses.into_iter().rfind(|witness| witness.ty() == sort) {
                    return witness;
                }
            }
            _ => {}
        }
        let fits = |op: &Op| SIGNATURES.contains_key(&(*op, sort)) && (self.proof_terms || *op < Op::First);
        let options: Vec<_> = OPERATORS.iter().copied().filter(fits).collect();
        match sort {
            Some(ty) if options.is_empty() => self.leaf(ty),
            _ => {
                let op = self.pick(&options);
                self.operation(op, sort, depth - 1).unwrap()
            }
        }
    }

    fn leaf(&mut self, ty: Type) -> Term {
        let indices: Vec<_> = (0..).zip(self.bound.iter().rev()).filter(|(_, t)| **t == ty).map(|(i, _)| i).collect();
        match self.rng.usize(..4) {
            0 if ty == Type::integer() => Term::integer(self.rng.i32(-2..4)),
            1.. if !indices.is_empty() => Term::bound(self.pick(&indices), ty),
            _ => self.variable(ty),
        }
    }

    /// The operator at this sort, on operands of at most this depth. `None` if it never has the sort.
    pub fn operation(&mut self, op: Op, sort: Sort, depth: usize) -> Option<Term> {
        let mut options = SIGNATURES.get(&(op, sort))?.clone();
        // Operands of the sorts that are bound here make the bound variables occur.
        let local = |sorts: &Vec<Sort>| sorts.iter().flatten().any(|ty| self.bound.contains(ty));
        if options.iter().any(local) && self.rng.usize(..4) > 0 {
            options.retain(local);
        }
        let operands: Vec<_> = self.pick(&options).into_iter().map(|sort| self.term(sort, depth)).collect();
        Term::apply(op, operands).or_else(|error| Term::generic(op, sort.ok_or(error)?)).ok()
    }

    /// The operator at any set type. `None` if it builds no set.
    pub fn set_built_by(&mut self, op: Op, depth: usize) -> Option<Term> {
        let fits = |ty: &Type| ty.element().is_some() && SIGNATURES.contains_key(&(op, Some(*ty)));
        let ty = self.rng.choice(TYPES.iter().copied().filter(fits).collect::<Vec<_>>())?;
        self.operation(op, Some(ty), depth)
    }

    pub fn quantifier(&mut self, depth: usize) -> Term {
        let binder = self.pick(&[Binder::ForAll, Binder::Exists]);
        self.binder(binder, None, depth)
    }

    /// The names that it hints at clash with each other, with free variables and with carrier sets.
    pub fn binder(&mut self, binder: Binder, sort: Sort, depth: usize) -> Term {
        let (outer, depth) = (self.bound.len(), depth.saturating_sub(1));
        let value_type = if binder == Binder::Set { sort.and_then(Type::element) } else { sort };
        let types = match (value_type, value_type.and_then(Type::factors), self.rng.usize(..5)) {
            (_, Some((a, b)), 0 | 1) => vec![a, b],
            (_, Some((a, _)), 2) | (Some(a), None, 0..=2) => vec![a],
            _ => (0..self.rng.usize(1..3)).map(|_| self.small_type()).collect(),
        };
        let names = ["x", "x", "y", "x0", "x'", "a0", "b2", "S", "or", "ℕ"];
        let declare = |&ty: &Type| Declaration { name: Name::new(self.pick(&names)), ty };
        let declarations: Vec<_> = types.iter().map(declare).collect();
        self.bound.extend(types);
        let mut operands = vec![self.predicate(depth)];
        operands.extend(value_type.map(|ty| match ty.factors() {
            Some((a, b)) if self.rng.usize(..4) > 0 => {
                Term::apply(Op::Pair, [self.leaf(a), self.expression(b, depth)]).unwrap()
            }
            _ => self.expression(ty, depth),
        }));
        self.bound.truncate(outer);
        Term::binder(binder, declarations, operands).unwrap()
    }

    /// A total model with a value for each free variable of the terms.
    pub fn model<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Model {
        let carriers = CARRIERS.map(|name| (Name::new(name), NonZeroU32::new(self.pick(&[1, 2, 2, 2, 3])).unwrap()));
        let mut model = Model::new(carriers).completed(self.rng.u64(..));
        for Declaration { name, ty } in terms.into_iter().flat_map(Term::free_variables) {
            let value = self.value(ty, &model);
            model.assign(name, ty, value).unwrap();
        }
        model
    }

    pub fn value(&mut self, ty: Type, model: &Model) -> Value {
        match ty.kind() {
            TypeKind::Integer if self.rng.usize(..5) == 0 => Value::integer(self.rng.i32(-9..10)),
            TypeKind::Integer => Value::integer(self.rng.i32(-2..4)),
            TypeKind::Boolean => Value::Boolean(self.rng.bool()),
            TypeKind::Carrier(name) => Value::Element(self.rng.u32(..model.size(name).unwrap())),
            TypeKind::Data(..) => {
                let mut options = Vec::from_iter(ty.fields().into_iter().enumerate());
                // Most stop here, so that a tree with many branches stays finite.
                let stops = self.rng.usize(..3) > 0;
                options.retain(|(_, fields)| !stops || !fields.contains(&ty));
                let (index, fields) = options.swap_remove(self.rng.usize(..options.len()));
                Value::data(index, fields.into_iter().map(|field| self.value(field, model)).collect())
            }
            TypeKind::Product(a, b) => Value::pair(self.value(a, model), self.value(b, model)),
            TypeKind::Power(element) => {
                Value::set((0..self.pick(&[0, 1, 1, 2, 2, 3, 4, 6])).map(|_| self.value(element, model)))
            }
        }
    }
}

/// A type in prefix notation, as part of an identifier.
fn spell(ty: Type) -> String {
    match ty.kind() {
        TypeKind::Integer => "Z".into(),
        TypeKind::Boolean => "B".into(),
        TypeKind::Carrier(name) => name.to_string(),
        TypeKind::Power(element) => format!("P{}", spell(element)),
        TypeKind::Data(datatype, tuple) => format!("D{}{}", datatype.name(), spell(tuple)),
        TypeKind::Product(a, b) => format!("X{}{}", spell(a), spell(b)),
    }
}
