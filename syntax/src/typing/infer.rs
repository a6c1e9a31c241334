//! The two passes over a formula: one solves its types, and one builds its term.

use std::collections::VecDeque;

use maquette_kernel::{Binder, Declaration, Name, Op, Term, Type, TypeError, TypeKind};
use rustc_hash::FxHashMap;

use super::calls::not_an_operator;
use super::unify::{Failure, MAX_TYPE_SIZE, Partial, Unifier, is_generic};
use super::{Entry, Environment};
use crate::diagnostic::Diagnostic;
use crate::formula::spelling::describe;
use crate::formula::tree::{Formula, Identifier, Shape};
use crate::limits::MAX_POWERS;
use crate::source::Place;

type Outcome<T> = Result<T, Diagnostic>;

pub(super) struct Inference<'e> {
    pub(super) environment: &'e Environment,
    pub(super) types: Unifier,
    free: FxHashMap<Name, Partial>,
    /// The free identifiers that the environment gives no type
    untyped: Vec<Identifier>,
    /// The types of bound variables and generic operators, which both passes meet in the same order
    pub(super) open: VecDeque<Partial>,
    bound: Vec<(Name, Partial)>,
    /// How deep `ℙ` nests in each type that has been met
    powers: FxHashMap<Type, usize>,
}

impl<'e> Inference<'e> {
    pub(super) fn new(environment: &'e Environment) -> Self {
        let (types, free, untyped, open, bound, powers) = Default::default();
        Self { environment, types, free, untyped, open, bound, powers }
    }

    pub(super) fn is_bound(&self, name: Name) -> bool {
        self.bound.iter().any(|(bound, _)| *bound == name)
    }

    /// Gives an identifier that the environment need not know the type of another.
    pub(super) fn alias(&mut self, name: Name, ty: Partial) {
        self.free.insert(name, ty);
    }

    pub(super) fn free_type(&mut self, name: Name, place: &Place) -> Partial {
        *self.free.entry(name).or_insert_with(|| match self.environment.type_of(name) {
            Some(ty) => self.types.known(ty),
            None => {
                self.untyped.push(Identifier { name, place: place.clone() });
                self.types.hole()
            }
        })
    }

    /// Solves a formula, and requires a type of it. `role` says what the formula is for, should it fail.
    pub(super) fn check(
        &mut self,
        formula: &Formula,
        expected: Option<Partial>,
        role: &dyn Fn() -> String,
    ) -> Outcome<()> {
        let found = self.solve(formula)?;
        self.require(formula, expected, found, role)
    }

    // Kept out of line, as are the other rare paths: deep formulas need small stack frames.
    #[inline(never)]
    fn require(
        &mut self,
        formula: &Formula,
        expected: Option<Partial>,
        found: Option<Partial>,
        role: &dyn Fn() -> String,
    ) -> Outcome<()> {
        let (place, Some(expected)) = (&formula.place, expected) else { return Ok(()) };
        let Some(found) = found else {
            return Err(Diagnostic::error(place, "expected an expression, found a predicate"));
        };
        let failure = match self.types.unify(expected, found) {
            Ok(()) => return Ok(()),
            Err(Failure::TooLarge) => return Err(too_large(place)),
            Err(failure) => failure,
        };
        let (subject, expected, found) = (quote(place), self.types.show(expected), self.types.show(found));
        let message = match failure {
            Failure::Circular => format!("the type of {subject} would have to contain itself"),
            _ => format!("{subject} has type {found}, but {} needs {expected}", role()),
        };
        let error = crate::formula::slips::mistyped(Diagnostic::error(place, message), &role(), &found);
        Err(if expected == format!("ℙ({found})") {
            error.with_mend("a set is needed: put braces around it to make one")
        } else {
            error
        })
    }

    fn solve(&mut self, formula: &Formula) -> Outcome<Option<Partial>> {
        if let Some(operator) = self.called(formula) {
            return self.solve_call(operator, formula);
        }
        let Shape::Op(op) = formula.shape else { return self.solve_other(formula) };
        let signature = self.types.signature(op);
        if is_generic(op) {
            self.open.extend(signature.result);
        }
        for (index, operand) in formula.operands.iter().enumerate() {
            self.check(operand, signature.operand(index), &|| describe(op))?;
        }
        Ok(signature.result)
    }

    #[inline(never)]
    fn solve_other(&mut self, formula: &Formula) -> Outcome<Option<Partial>> {
        let ty = match &formula.shape {
            Shape::Identifier(name) => match self.bound.iter().rfind(|(bound, _)| bound == name) {
                Some(&(_, ty)) => ty,
                None if self.environment.operator(*name).is_some() => {
                    return Err(Diagnostic::error(&formula.place, format!("`{name}` needs its arguments")));
                }
                None => self.free_type(*name, &formula.place),
            },
            Shape::Call | Shape::Holds | Shape::Words { .. } => return Err(not_an_operator(formula)),
            Shape::Integers => self.types.known(Type::integer().power()),
            Shape::Booleans => self.types.known(Type::boolean().power()),
            Shape::Typed => {
                let ty = self.annotation(&formula.operands[1])?;
                self.check(&formula.operands[0], Some(ty), &|| "`⦂`".into())?;
                ty
            }
            Shape::Binder(binder, variables) => return self.solve_binder(*binder, variables, &formula.operands),
            Shape::Integer(_) | Shape::Op(_) => self.types.known(Type::integer()),
        };
        Ok(Some(ty))
    }

    fn solve_binder(
        &mut self,
        binder: Binder,
        variables: &[(Identifier, Option<Formula>)],
        operands: &[Formula],
    ) -> Outcome<Option<Partial>> {
        let outer = self.bound.len();
        for (variable, annotation) in variables {
            let ty = match annotation {
                Some(annotation) => self.annotation(annotation)?,
                None => self.types.hole(),
            };
            self.open.push_back(ty);
            self.bound.push((variable.name, ty));
        }
        let element = self.types.hole();
        let set = self.types.power(element);
        let value = if binder == Binder::Set { element } else { set };
        for (operand, expected) in operands.iter().zip([None, Some(value)]) {
            self.check(operand, expected, &|| "a union or intersection".into())?;
        }
        self.bound.truncate(outer);
        Ok((operands.len() == 2).then_some(set))
    }

    fn annotation(&mut self, formula: &Formula) -> Outcome<Partial> {
        Ok(self.types.known(self.environment.read_type(formula)?))
    }

    /// After solving, the types that the formula gave to identifiers that had none.
    pub(super) fn inferred(&mut self) -> Result<Vec<Declaration>, Vec<Diagnostic>> {
        let (mut inferred, mut errors) = (Vec::new(), Vec::new());
        for identifier in std::mem::take(&mut self.untyped) {
            match self.declaration(&identifier) {
                Ok(declaration) => inferred.push(declaration),
                Err(error) => errors.push(error),
            }
        }
        if errors.is_empty() { Ok(inferred) } else { Err(errors) }
    }

    pub(super) fn declaration(&mut self, identifier: &Identifier) -> Outcome<Declaration> {
        let (name, place) = (identifier.name, &identifier.place);
        let ty = self.free_type(name, place);
        let mend = || format!("give its type first, in a formula such as `{name} ∈ S`");
        Ok(Declaration { name, ty: self.solved(ty, place, &mend)? })
    }

    #[inline(never)]
    fn solved(&mut self, ty: Partial, place: &Place, mend: &dyn Fn() -> String) -> Outcome<Type> {
        let solved = self.types.solved(ty).map_err(|failure| {
            if failure == Failure::TooLarge {
                return too_large(place);
            }
            let error =
                Diagnostic::error(place, format!("the type of {} is left open", quote(place))).with_mend(mend());
            match self.types.show(ty) {
                known if known == "?" => error,
                known => error.with_note(format!("all that is known is {known}")),
            }
        })?;
        self.limit_powers(solved, place).map(|()| solved)
    }

    pub(super) fn next_open(&mut self, place: &Place) -> Outcome<(Partial, Type)> {
        let partial = self.open.pop_front().unwrap_or_else(|| self.types.hole());
        Ok((partial, self.solved(partial, place, &|| format!("give it with `{} ⦂ TYPE`", place.text()))?))
    }

    /// The second pass. Formulas must come in the order in which they were checked.
    pub(super) fn term(&mut self, formula: &Formula) -> Outcome<Term> {
        let term = match formula.shape {
            _ if self.called(formula).is_some() => self.other_term(formula),
            Shape::Op(op) if !is_generic(op) => {
                let operands = self.terms(&formula.operands)?;
                accepted(Term::apply(op, operands), &formula.place)
            }
            Shape::Typed => self.term(&formula.operands[0]),
            _ => self.other_term(formula),
        }?;
        term.ty().map_or(Ok(()), |ty| self.limit_powers(ty, &formula.place)).map(|()| term)
    }

    #[inline(never)]
    fn limit_powers(&mut self, ty: Type, place: &Place) -> Outcome<()> {
        if self.powers_in(ty) <= MAX_POWERS {
            return Ok(());
        }
        let message = format!("the type of {} nests `ℙ` more than the limit of {MAX_POWERS} deep", quote(place));
        Err(Diagnostic::error(place, message))
    }

    fn powers_in(&mut self, ty: Type) -> usize {
        let depth = match (self.powers.get(&ty), ty.kind()) {
            (Some(&known), _) => return known,
            (_, TypeKind::Power(element) | TypeKind::Data(_, element)) => 1 + self.powers_in(element),
            (_, TypeKind::Product(left, right)) => self.powers_in(left).max(self.powers_in(right)),
            _ => return 0,
        };
        self.powers.insert(ty, depth);
        depth
    }

    pub(super) fn terms(&mut self, formulas: &[Formula]) -> Outcome<Vec<Term>> {
        let mut terms = Vec::with_capacity(formulas.len());
        for formula in formulas {
            terms.push(self.term(formula)?);
        }
        Ok(terms)
    }

    #[inline(never)]
    fn other_term(&mut self, formula: &Formula) -> Outcome<Term> {
        if let Some(operator) = self.called(formula) {
            return self.call_term(operator, formula);
        }
        let place = &formula.place;
        match &formula.shape {
            Shape::Call | Shape::Holds | Shape::Words { .. } => Err(not_an_operator(formula)),
            Shape::Identifier(name) => self.identifier_term(*name, place),
            Shape::Integer(value) => Ok(Term::integer(value.clone())),
            Shape::Integers => Ok(Term::universe(Type::integer())),
            Shape::Booleans => Ok(Term::universe(Type::boolean())),
            Shape::Op(op) => accepted(Term::generic(*op, self.next_open(place)?.1), place),
            Shape::Typed => self.term(formula),
            Shape::Binder(binder, variables) => {
                let (outer, mut declarations) = (self.bound.len(), Vec::new());
                for (Identifier { name, place }, _) in variables {
                    let (partial, ty) = self.next_open(place)?;
                    self.bound.push((*name, partial));
                    declarations.push(Declaration { name: *name, ty });
                }
                let operands = self.terms(&formula.operands)?;
                self.bound.truncate(outer);
                accepted(Term::binder(*binder, declarations, operands), place)
            }
        }
    }

    #[inline(never)]
    fn identifier_term(&mut self, name: Name, place: &Place) -> Outcome<Term> {
        if let Some((index, &(_, ty))) = self.bound.iter().rev().enumerate().find(|(_, bound)| bound.0 == name) {
            let index = u16::try_from(index).map_err(|_| Diagnostic::error(place, "too many bound variables"))?;
            return Ok(Term::bound(index, self.solved(ty, place, &String::new)?));
        }
        Ok(match self.environment.entries.get(&name) {
            Some(Entry::Carrier) => Term::universe(Type::carrier(name)),
            _ => Term::variable(name, self.declaration(&Identifier { name, place: place.clone() })?.ty),
        })
    }
}

impl Environment {
    /// The type that an expression such as `ℙ(S×ℤ)` spells.
    pub fn read_type(&self, formula: &Formula) -> Result<Type, Diagnostic> {
        match (&formula.shape, &formula.operands[..]) {
            (Shape::Integers, _) => Ok(Type::integer()),
            (Shape::Booleans, _) => Ok(Type::boolean()),
            (Shape::Identifier(name), _) if matches!(self.entries.get(name), Some(Entry::Carrier)) => {
                Ok(Type::carrier(*name))
            }
            (Shape::Op(Op::Power), [element]) => Ok(self.read_type(element)?.power()),
            (Shape::Op(Op::Product), [left, right]) => Ok(self.read_type(left)?.product(self.read_type(right)?)),
            (Shape::Op(Op::Relations), [left, right]) => Ok(self.read_type(left)?.relation(self.read_type(right)?)),
            _ => self.read_datatype(formula).unwrap_or_else(|| Err(not_a_type(&formula.place))),
        }
    }
}

#[inline(never)]
fn not_a_type(place: &Place) -> Diagnostic {
    Diagnostic::error(place, format!("{} is not a type", quote(place)))
        .with_note("types are built from ℤ, BOOL and carrier sets with ℙ, × and ↔")
}

#[inline(never)]
pub(super) fn accepted<T>(term: Result<T, TypeError>, place: &Place) -> Outcome<T> {
    term.map_err(|error| Diagnostic::error(place, format!("the kernel rejects this formula: {error}")))
}

fn too_large(place: &Place) -> Diagnostic {
    Diagnostic::error(place, format!("the type of {} is too large", quote(place)))
        .with_note(format!("the limit is {MAX_TYPE_SIZE} parts"))
}

fn quote(place: &Place) -> String {
    let text = place.text();
    if text.chars().count() > 40 || text.contains('\n') { "this expression".into() } else { format!("`{text}`") }
}
