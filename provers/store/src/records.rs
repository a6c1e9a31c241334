//! Format 1, which postcard lays down as bytes. Users keep such files, so variants and codes are only ever appended.
//!
//! A record refers to others by their positions in the tables, and within its own table only to earlier ones.

use maquette_kernel::{Axiom, Binder, Op};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

pub(crate) type Id = u32;

/// A term's position, doubled, and one more if the literal is positive.
pub(crate) type LiteralCode = u64;

/// The position of a theorem in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TheoremId(pub(crate) Id);

/// The place of a term that is stored by itself.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct TermId(pub(crate) Id);

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Tables {
    pub names: Vec<String>,
    pub types: Vec<TypeRecord>,
    pub terms: Vec<TermRecord>,
    /// Each is a [`TheoremRecord`], left as bytes until it is wanted.
    pub theorems: Vec<Vec<u8>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum TypeRecord {
    Integer,
    Boolean,
    Carrier(Id),
    Power(Id),
    Product(Id, Id),
    Data { name: Id, parameters: Vec<Id>, constructors: Vec<ConstructorRecord>, arguments: Vec<Id> },
}

/// Its name, and each field's name and type.
pub(crate) type ConstructorRecord = (Id, Vec<(Id, Option<Id>)>);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum PartRecord {
    Constructor(usize),
    Field(usize, usize),
    Tag,
    Fold,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum TermRecord {
    Variable {
        name: Id,
        ty: Id,
    },
    Bound {
        index: u16,
        ty: Id,
    },
    /// In two's complement, least significant byte first.
    Integer(Vec<u8>),
    Generic {
        op: u8,
        ty: Id,
    },
    Apply {
        op: u8,
        operands: SmallVec<[Id; 2]>,
    },
    Binder {
        binder: u8,
        types: SmallVec<[Id; 2]>,
        operands: SmallVec<[Id; 2]>,
    },
    Witness {
        index: u32,
        quantifier: Id,
    },
    Data {
        ty: Id,
        part: PartRecord,
        result: Id,
    },
}

#[derive(Serialize, Deserialize)]
pub(crate) struct TheoremRecord {
    pub goal: Id,
    pub steps: Vec<StepRecord>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum StepRecord {
    Assume(Id),
    DenyGoal,
    Connective(LiteralCode, usize),
    Instantiate(LiteralCode, Vec<Id>),
    Choose(LiteralCode),
    Replace(LiteralCode, Vec<(Id, Id)>),
    Unfold(LiteralCode),
    Cover(Id),
    Disjoint(Id, usize, usize),
    Axiom(u8, Vec<Id>),
    Lemma { theorem: Id, carriers: Vec<(Id, Id)>, values: Vec<(Id, Id)> },
    Propagate { premises: Vec<usize>, conclusion: Vec<LiteralCode> },
    Congruence(Vec<LiteralCode>),
    Arithmetic(Vec<(LiteralCode, Vec<u8>)>),
    Data(Id),
}

pub(crate) const BINDERS: &[Binder] =
    &[Binder::ForAll, Binder::Exists, Binder::Set, Binder::Union, Binder::Intersection];

#[rustfmt::skip]
pub(crate) const AXIOMS: &[Axiom] = {
    use Axiom::*;
    &[
        TwoBooleans, BooleanCases, Sides, Application, Intersection, FiniteEmpty, FiniteInsert, FiniteInduction,
        Induction, Minimum, Maximum, ProductSign, Division, DivisionSign, Exponent,
    ]
};

#[rustfmt::skip]
pub(crate) const OPS: &[Op] = {
    use Op::*;
    &[
        Top, Bottom, Not, And, Or, Implies, Iff, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, In, NotIn,
        Subset, NotSubset, StrictSubset, NotStrictSubset, Finite, Partition, True, False, Bool, Negate, Add, Subtract,
        Multiply, Divide, Modulo, Exponent, Card, Min, Max, Naturals, Positives, Interval, Successor, Predecessor,
        Universe, Empty, Extension, Union, Intersection, Difference, Product, Power, NonEmptyPower, UnionOf,
        IntersectionOf, Pair, Domain, Range, Inverse, Image, Apply, DomainRestriction, DomainSubtraction,
        RangeRestriction, RangeSubtraction, Override, Forward, Backward, DirectProduct, ParallelProduct, Identity,
        Projection1, Projection2, Relations, TotalRelations, SurjectiveRelations, TotalSurjectiveRelations,
        PartialFunctions, TotalFunctions, PartialInjections, TotalInjections, PartialSurjections, TotalSurjections,
        Bijections, First, Second,
    ]
};
