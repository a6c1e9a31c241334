//! Reads theorems on demand, on any number of threads. Terms are built by the kernel's checked constructors.

use std::sync::OnceLock;

use maquette_kernel::{
    BigInt, Constructor, Datatype, Declaration, Literal, Name, Part, ProofError, Step, Term, Theorem, Type,
};
use serde::de::DeserializeOwned;

use crate::envelope::{Kind, Unreadable};
use crate::records::{
    AXIOMS, BINDERS, Id, LiteralCode, OPS, PartRecord, StepRecord, Tables, TermId, TermRecord, TheoremId,
    TheoremRecord, TypeRecord,
};

/// For terms, and for lemmas within lemmas. The kernel recurses on both.
const MOST_DEPTH: u32 = 20_000;

/// Shared parts count each time, as the kernel walks them, so a few records cannot stand for an enormous term.
const MOST_NODES: u32 = 4_000_000;
const MOST_TYPE_NODES: u32 = 10_000;

const MOST_INTEGER_BYTES: usize = 1 << 20;

pub struct Reader {
    tables: Tables,
    types: Vec<Type>,
    terms: Vec<OnceLock<Term>>,
    theorems: Vec<OnceLock<Read<(Theorem, u32)>>>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejected {
    #[error("the stored proof is ill formed")]
    IllFormed,
    #[error("the kernel rejected the stored proof ({0})")]
    Unsound(#[from] ProofError),
}

type Read<T> = Result<T, Rejected>;

impl Reader {
    /// Gives the index that [`Writer::finish`](crate::Writer::finish) stored too.
    pub fn new<Index: DeserializeOwned>(kind: Kind, bytes: &[u8]) -> Result<(Self, Index), Unreadable> {
        let (tables, index): (Tables, Index) =
            postcard::from_bytes(kind.unseal(bytes)?).or(Err(Unreadable::Damaged))?;
        let types = types(&tables).filter(|_| measure(&tables.terms).is_some()).ok_or(Unreadable::Damaged)?;
        let terms = tables.terms.iter().map(|_| OnceLock::new()).collect();
        let theorems = tables.theorems.iter().map(|_| OnceLock::new()).collect();
        Ok((Self { tables, types, terms, theorems }, index))
    }

    /// The kernel checks it, and the lemmas that it cites, the first time that it is asked for.
    pub fn theorem(&self, TheoremId(id): TheoremId) -> Read<Theorem> {
        self.nested(id, 0).map(|(theorem, _)| theorem)
    }

    pub fn stored_term(&self, TermId(id): TermId) -> Read<Term> {
        self.term(id)
    }

    /// With the depth to which lemmas nest in it. `above` is how many cite it on the way here.
    fn nested(&self, id: Id, above: u32) -> Read<(Theorem, u32)> {
        let check = || {
            let record: TheoremRecord =
                postcard::from_bytes(&self.tables.theorems[id as usize]).or(Err(Rejected::IllFormed))?;
            let mut depth = 0;
            let mut lemma = |cited| {
                let (theorem, inner) =
                    self.nested(need((cited < id && above < MOST_DEPTH).then_some(cited))?, above + 1)?;
                depth = depth.max(inner + 1);
                need((depth < MOST_DEPTH).then_some(theorem))
            };
            let steps = record.steps.into_iter().map(|step| self.step(step, &mut lemma)).collect::<Read<_>>()?;
            Ok((Theorem::check(self.term(record.goal)?, steps)?, depth))
        };
        need(self.theorems.get(id as usize))?.get_or_init(check).clone()
    }

    fn step(&self, record: StepRecord, lemma: &mut impl FnMut(Id) -> Read<Theorem>) -> Read<Step> {
        let pairs =
            |ids: Vec<(Id, Id)>| -> Read<_> { ids.iter().map(|&(a, b)| Ok((self.term(a)?, self.term(b)?))).collect() };
        let clause = |codes: Vec<LiteralCode>| -> Read<_> { codes.iter().map(|&code| self.literal(code)).collect() };
        Ok(match record {
            StepRecord::Assume(hypothesis) => Step::Assume(self.term(hypothesis)?),
            StepRecord::DenyGoal => Step::DenyGoal,
            StepRecord::Connective(literal, index) => Step::Connective(self.literal(literal)?, index),
            StepRecord::Instantiate(literal, values) => Step::Instantiate(self.literal(literal)?, self.terms(&values)?),
            StepRecord::Choose(literal) => Step::Choose(self.literal(literal)?),
            StepRecord::Replace(literal, equations) => Step::Replace(self.literal(literal)?, pairs(equations)?),
            StepRecord::Unfold(literal) => Step::Unfold(self.literal(literal)?),
            StepRecord::Data(term) => Step::Data(self.term(term)?),
            StepRecord::Cover(partition) => Step::Cover(self.term(partition)?),
            StepRecord::Disjoint(partition, i, j) => Step::Disjoint(self.term(partition)?, i, j),
            StepRecord::Axiom(axiom, values) => Step::Axiom(at(AXIOMS, axiom)?, self.terms(&values)?),
            StepRecord::Lemma { theorem, carriers, values } => {
                let carrier = |&(name, ty)| Ok((need(name_at(&self.tables, name))?, at(&self.types, ty)?));
                let carriers = carriers.iter().map(carrier).collect::<Read<_>>()?;
                Step::Lemma { theorem: lemma(theorem)?, carriers, values: pairs(values)? }
            }
            StepRecord::Propagate { premises, conclusion } => {
                Step::Propagate { premises, conclusion: clause(conclusion)? }
            }
            StepRecord::Congruence(literals) => Step::Congruence(clause(literals)?),
            StepRecord::Arithmetic(weighted) => {
                let each = weighted.iter().map(|(literal, weight)| Ok((self.literal(*literal)?, integer(weight)?)));
                Step::Arithmetic(each.collect::<Read<_>>()?)
            }
        })
    }

    fn literal(&self, code: LiteralCode) -> Read<Literal> {
        Ok(Literal::new(&self.term(need(Id::try_from(code / 2).ok())?)?, code % 2 == 1))
    }

    fn terms(&self, ids: &[Id]) -> Read<Vec<Term>> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    fn term(&self, id: Id) -> Read<Term> {
        let slot = need(self.terms.get(id as usize))?;
        if let Some(term) = slot.get() {
            return Ok(term.clone());
        }
        let ty = |id: &Id| at(&self.types, *id);
        let term = match &self.tables.terms[id as usize] {
            TermRecord::Variable { name, ty: id } => Some(Term::variable(need(name_at(&self.tables, *name))?, ty(id)?)),
            TermRecord::Bound { index, ty: id } => Some(Term::bound(*index, ty(id)?)),
            TermRecord::Data { ty: id, part, result } => {
                let part = match *part {
                    PartRecord::Constructor(index) => Part::Constructor(index),
                    PartRecord::Field(index, position) => Part::Field(index, position),
                    PartRecord::Tag => Part::Tag,
                    PartRecord::Fold => Part::Fold,
                };
                Term::constant(ty(id)?, part, ty(result)?)
            }
            TermRecord::Integer(bytes) => Some(Term::integer(integer(bytes)?)),
            TermRecord::Generic { op, ty: id } => Term::generic(at(OPS, *op)?, ty(id)?).ok(),
            TermRecord::Apply { op, operands } => Term::apply(at(OPS, *op)?, self.terms(operands)?).ok(),
            TermRecord::Binder { binder, types, operands } => {
                let declarations = types.iter().map(|id| Ok(Declaration { name: Name::new("x"), ty: ty(id)? }));
                let declarations = declarations.collect::<Read<Vec<_>>>()?;
                Term::binder(at(BINDERS, *binder)?, declarations, self.terms(operands)?).ok()
            }
            TermRecord::Witness { index, quantifier } => {
                self.term(*quantifier)?.witnesses().into_iter().nth(*index as usize)
            }
        };
        let term = need(term)?;
        Ok(slot.get_or_init(|| term).clone())
    }
}

/// `None` if one is too large, or refers to what is not before it.
fn types(tables: &Tables) -> Option<Vec<Type>> {
    let mut sized: Vec<(Type, u32)> = Vec::new();
    for record in &tables.types {
        let earlier = |id| sized.get(id as usize).copied();
        let (ty, inner) = match *record {
            TypeRecord::Integer => (Type::integer(), 0),
            TypeRecord::Boolean => (Type::boolean(), 0),
            TypeRecord::Carrier(name) => (Type::carrier(name_at(tables, name)?), 0),
            TypeRecord::Power(element) => earlier(element).map(|(ty, size)| (ty.power(), size))?,
            TypeRecord::Product(a, b) => earlier(a).zip(earlier(b)).map(|(a, b)| (a.0.product(b.0), a.1 + b.1))?,
            TypeRecord::Data { name, ref parameters, ref constructors, ref arguments } => {
                let mut size = u32::try_from(constructors.len()).ok()?;
                let mut counted = |id: Option<Id>| {
                    let inner = id.map(earlier).map_or(Some(None), |found| found.map(Some))?;
                    size = size.saturating_add(inner.map_or(1, |(_, size)| size));
                    Some(inner.map(|(ty, _)| ty))
                };
                let arguments = arguments.iter().map(|&id| counted(Some(id))?).collect::<Option<Vec<_>>>()?;
                let constructors = constructors.iter().map(|(name, fields)| {
                    let fields = fields.iter().map(|&(name, ty)| Some((name_at(tables, name)?, counted(ty)?)));
                    Some(Constructor { name: name_at(tables, *name)?, fields: fields.collect::<Option<_>>()? })
                });
                let constructors = constructors
                    .collect::<Option<_>>()
                    .filter(|_| size < MOST_TYPE_NODES && parameters.len() == arguments.len())?;
                let parameters = parameters.iter().map(|&id| name_at(tables, id)).collect::<Option<_>>()?;
                (Type::data(Datatype::new(name_at(tables, name)?, parameters, constructors).ok()?, &arguments)?, size)
            }
        };
        sized.push((inner < MOST_TYPE_NODES).then_some((ty, inner + 1))?);
    }
    Some(sized.into_iter().map(|(ty, _)| ty).collect())
}

/// `None` if a term is too large or too deep, or refers to what is not before it.
fn measure(terms: &[TermRecord]) -> Option<()> {
    // Size, depth, and how far its bound variables reach out of it
    let mut measures: Vec<[u32; 3]> = Vec::with_capacity(terms.len());
    for record in terms {
        let (operands, binds, mut loose) = match record {
            TermRecord::Apply { operands, .. } => (&operands[..], 0, 0),
            TermRecord::Binder { operands, types, .. } => (&operands[..], u32::try_from(types.len()).ok()?, 0),
            TermRecord::Witness { quantifier, .. } => (std::slice::from_ref(quantifier), 0, 0),
            TermRecord::Bound { index, .. } => (&[][..], 0, u32::from(*index) + 1),
            _ => (&[][..], 0, 0),
        };
        let (mut size, mut depth) = (1u32, 1);
        for &operand in operands {
            let inner = measures.get(operand as usize)?;
            size = size.saturating_add(inner[0]);
            (depth, loose) = (depth.max(inner[1] + 1), loose.max(inner[2].saturating_sub(binds)));
        }
        // The kernel walks a closed witness only once.
        let size = if matches!(record, TermRecord::Witness { .. }) && loose == 0 { 1 } else { size };
        measures.push((size <= MOST_NODES && depth <= MOST_DEPTH).then_some([size, depth, loose])?);
    }
    Some(())
}

fn integer(bytes: &[u8]) -> Read<BigInt> {
    need((bytes.len() <= MOST_INTEGER_BYTES).then(|| BigInt::from_signed_bytes_le(bytes)))
}

fn name_at(tables: &Tables, id: Id) -> Option<Name> {
    tables.names.get(id as usize).map(|name| Name::new(name))
}

fn at<T: Copy>(table: &[T], id: impl Into<Id>) -> Read<T> {
    need(table.get(id.into() as usize).copied())
}

fn need<T>(part: Option<T>) -> Read<T> {
    part.ok_or(Rejected::IllFormed)
}
