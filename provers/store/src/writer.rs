//! Writes theorems, with each name, type, term and lemma once.

use maquette_kernel::{Constructor, Head, Literal, Name, Op, Part, Step, Term, Theorem, Type, TypeKind};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::envelope::Kind;
use crate::records::{
    AXIOMS, BINDERS, ConstructorRecord, Id, LiteralCode, OPS, PartRecord, StepRecord, Tables, TermId, TermRecord,
    TheoremId, TheoremRecord, TypeRecord,
};

#[derive(Default)]
pub struct Writer<'a> {
    tables: Tables,
    names: FxHashMap<Name, Id>,
    types: FxHashMap<Type, Id>,
    terms: FxHashMap<&'a Term, Id>,
    /// By the address of their steps, which spares writing a lemma out to find that it is known.
    shared: FxHashMap<*const Step, Id>,
    written: FxHashMap<Vec<u8>, Id>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the proof has a part that the format cannot hold")]
pub struct Unwritable;

type Written<T = Id> = Result<T, Unwritable>;

impl<'a> Writer<'a> {
    pub fn add(&mut self, theorem: &'a Theorem) -> Written<TheoremId> {
        self.theorem(theorem).map(TheoremId)
    }

    pub fn add_term(&mut self, term: &'a Term) -> Written<TermId> {
        self.term(term).map(TermId)
    }

    /// `index` is what the caller needs to find its theorems again.
    pub fn finish(self, kind: Kind, index: &impl Serialize) -> Written<Vec<u8>> {
        Ok(kind.seal(&postcard::to_stdvec(&(&self.tables, index)).or(Err(Unwritable))?))
    }

    fn theorem(&mut self, theorem: &'a Theorem) -> Written {
        if let Some(&id) = self.shared.get(&theorem.steps().as_ptr()) {
            return Ok(id);
        }
        let steps = theorem.steps().iter().map(|step| self.step(step)).collect::<Written<_>>()?;
        let record = TheoremRecord { goal: self.term(&theorem.sequent().goal)?, steps };
        let bytes = postcard::to_stdvec(&record).or(Err(Unwritable))?;
        let id = match self.written.get(&bytes) {
            Some(&id) => id,
            None => push(&mut self.tables.theorems, bytes.clone())?,
        };
        self.written.insert(bytes, id);
        self.shared.insert(theorem.steps().as_ptr(), id);
        Ok(id)
    }

    fn step(&mut self, step: &'a Step) -> Written<StepRecord> {
        Ok(match step {
            Step::Assume(hypothesis) => StepRecord::Assume(self.term(hypothesis)?),
            Step::DenyGoal => StepRecord::DenyGoal,
            Step::Connective(literal, index) => StepRecord::Connective(self.literal(literal)?, *index),
            Step::Instantiate(literal, values) => StepRecord::Instantiate(self.literal(literal)?, self.terms(values)?),
            Step::Choose(literal) => StepRecord::Choose(self.literal(literal)?),
            Step::Replace(literal, pairs) => StepRecord::Replace(self.literal(literal)?, self.pairs(pairs)?),
            Step::Unfold(literal) => StepRecord::Unfold(self.literal(literal)?),
            Step::Data(term) => StepRecord::Data(self.term(term)?),
            Step::Cover(partition) => StepRecord::Cover(self.term(partition)?),
            Step::Disjoint(partition, i, j) => StepRecord::Disjoint(self.term(partition)?, *i, *j),
            Step::Axiom(axiom, values) => StepRecord::Axiom(code(AXIOMS, axiom)?, self.terms(values)?),
            Step::Lemma { theorem, carriers, values } => StepRecord::Lemma {
                theorem: self.theorem(theorem)?,
                carriers: carriers
                    .iter()
                    .map(|&(set, ty)| Ok((self.name(set)?, self.ty(ty)?)))
                    .collect::<Written<_>>()?,
                values: self.pairs(values)?,
            },
            Step::Propagate { premises, conclusion } => {
                StepRecord::Propagate { premises: premises.clone(), conclusion: self.clause(conclusion)? }
            }
            Step::Congruence(clause) => StepRecord::Congruence(self.clause(clause)?),
            Step::Arithmetic(weighted) => {
                let each =
                    weighted.iter().map(|(literal, weight)| Ok((self.literal(literal)?, weight.to_signed_bytes_le())));
                StepRecord::Arithmetic(each.collect::<Written<_>>()?)
            }
            _ => return Err(Unwritable),
        })
    }

    fn clause(&mut self, clause: &'a [Literal]) -> Written<Vec<LiteralCode>> {
        clause.iter().map(|literal| self.literal(literal)).collect()
    }

    fn literal(&mut self, literal: &'a Literal) -> Written<LiteralCode> {
        Ok(u64::from(self.term(literal.atom())?) * 2 + u64::from(literal.is_positive()))
    }

    fn pairs(&mut self, pairs: &'a [(Term, Term)]) -> Written<Vec<(Id, Id)>> {
        pairs.iter().map(|(from, to)| Ok((self.term(from)?, self.term(to)?))).collect()
    }

    fn terms<List: FromIterator<Id>>(&mut self, terms: &'a [Term]) -> Written<List> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &'a Term) -> Written {
        if let Some(&id) = self.terms.get(term) {
            return Ok(id);
        }
        let record = match (term.head(), term.operands(), term.ty()) {
            (&Head::Variable(name), _, Some(ty)) => TermRecord::Variable { name: self.name(name)?, ty: self.ty(ty)? },
            (&Head::Bound(index), _, Some(ty)) => {
                TermRecord::Bound { index: index.try_into().or(Err(Unwritable))?, ty: self.ty(ty)? }
            }
            (&Head::Data(_, part), _, Some(whole)) => {
                let (source, result) = whole.ends().unwrap_or((whole, whole));
                let (ty, part) = match part {
                    Part::Constructor(index) => (result, PartRecord::Constructor(index)),
                    Part::Field(index, position) => (source, PartRecord::Field(index, position)),
                    Part::Tag => (source, PartRecord::Tag),
                    Part::Fold => (source.factors().ok_or(Unwritable)?.1, PartRecord::Fold),
                    _ => return Err(Unwritable),
                };
                TermRecord::Data { ty: self.ty(ty)?, part, result: self.ty(result)? }
            }
            (Head::Integer(value), ..) => TermRecord::Integer(value.to_signed_bytes_le()),
            (
                Head::Op(op @ (Op::Empty | Op::Universe | Op::Identity | Op::Projection1 | Op::Projection2)),
                _,
                Some(ty),
            ) => TermRecord::Generic { op: code(OPS, op)?, ty: self.ty(ty)? },
            (Head::Op(op), operands, _) => TermRecord::Apply { op: code(OPS, op)?, operands: self.terms(operands)? },
            (Head::Binder(binder, declarations), operands, _) => TermRecord::Binder {
                binder: code(BINDERS, binder)?,
                types: declarations.iter().map(|declaration| self.ty(declaration.ty)).collect::<Written<_>>()?,
                operands: self.terms(operands)?,
            },
            (&Head::Witness(index), [quantifier], _) => {
                TermRecord::Witness { index, quantifier: self.term(quantifier)? }
            }
            _ => return Err(Unwritable),
        };
        let id = push(&mut self.tables.terms, record)?;
        self.terms.insert(term, id);
        Ok(id)
    }

    fn ty(&mut self, ty: Type) -> Written {
        if let Some(&id) = self.types.get(&ty) {
            return Ok(id);
        }
        let record = match ty.kind() {
            TypeKind::Integer => TypeRecord::Integer,
            TypeKind::Boolean => TypeRecord::Boolean,
            TypeKind::Carrier(name) => TypeRecord::Carrier(self.name(name)?),
            TypeKind::Power(element) => TypeRecord::Power(self.ty(element)?),
            TypeKind::Product(left, right) => TypeRecord::Product(self.ty(left)?, self.ty(right)?),
            TypeKind::Data(datatype, _) => TypeRecord::Data {
                name: self.name(datatype.name())?,
                parameters: datatype.parameters().iter().map(|&set| self.name(set)).collect::<Written<_>>()?,
                constructors: datatype.constructors().iter().map(|it| self.constructor(it)).collect::<Written<_>>()?,
                arguments: ty.arguments().into_iter().map(|argument| self.ty(argument)).collect::<Written<_>>()?,
            },
        };
        let id = push(&mut self.tables.types, record)?;
        self.types.insert(ty, id);
        Ok(id)
    }

    fn constructor(&mut self, Constructor { name, fields }: &Constructor) -> Written<ConstructorRecord> {
        let fields = fields.iter().map(|&(name, ty)| Ok((self.name(name)?, ty.map(|ty| self.ty(ty)).transpose()?)));
        let fields = fields.collect::<Written<_>>()?;
        Ok((self.name(*name)?, fields))
    }

    fn name(&mut self, name: Name) -> Written {
        if let Some(&id) = self.names.get(&name) {
            return Ok(id);
        }
        let id = push(&mut self.tables.names, name.to_string())?;
        self.names.insert(name, id);
        Ok(id)
    }
}

fn push<T>(table: &mut Vec<T>, record: T) -> Written {
    table.push(record);
    Id::try_from(table.len() - 1).or(Err(Unwritable))
}

fn code<T: PartialEq>(table: &[T], item: &T) -> Written<u8> {
    table.iter().position(|known| known == item).and_then(|code| code.try_into().ok()).ok_or(Unwritable)
}
