//! Type inference, one formula at a time, as in Rodin.

mod axiomatic;
mod calls;
mod datatype;
mod definition;
mod infer;
mod recursion;
mod resolution;
mod scoping;
pub(crate) mod unify;

use std::sync::Arc;

use maquette_kernel::{Declaration, Name, Op, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use self::infer::{Inference, accepted};
use crate::component::{Body, Definition};
use crate::diagnostic::Diagnostic;
use crate::formula::{Assignment, Formula, Identifier, parse_formula, primed};
use crate::operator::Operator;
use crate::source::Source;

/// How many of one formula's undeclared identifiers are reported.
const MOST_UNDECLARED: usize = 50;

/// The identifiers in scope, with the types that are known so far.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    entries: FxHashMap<Name, Entry>,
    operators: Operators,
}

/// Those that the imported theories define. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Operators {
    defined: Arc<FxHashMap<Name, Arc<Operator>>>,
    /// The names that faulty definitions would have given.
    left_out: Arc<FxHashSet<Name>>,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Carrier,
    Typed(Type),
    Untyped,
}

#[derive(Clone, Debug)]
pub struct Typed<T = Term> {
    pub value: T,
    /// The identifiers that had no type and now have one. See [`Environment::learn`].
    pub inferred: Vec<Declaration>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypedAssignment {
    /// `f(x) ≔ E` comes as `f ≔ f <+ {x ↦ E}`, as in Rodin.
    Equal {
        variables: Vec<Declaration>,
        values: Vec<Term>,
    },
    Member {
        variable: Declaration,
        set: Term,
    },
    /// The new values are free variables of the predicate, named by [`primed`](crate::primed).
    SuchThat {
        variables: Vec<Declaration>,
        predicate: Term,
    },
}

impl Operators {
    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &Operator> {
        self.defined.values().map(|operator| &**operator)
    }
}

impl Environment {
    pub fn with_operators(operators: Operators) -> Self {
        Self { operators, ..Self::default() }
    }

    pub fn operators(&self) -> &Operators {
        &self.operators
    }

    pub fn define_operator(&mut self, operator: Arc<Operator>) {
        Arc::make_mut(&mut self.operators.defined).insert(operator.name, operator);
    }

    /// No formula will take one of the definition's names for a new variable or a type parameter.
    pub fn leave_out(&mut self, definition: &Definition) {
        let parts = if let Body::Datatype(all) = &definition.body { &all[..] } else { &[] };
        let parts = parts.iter().flat_map(|(constructor, fields)| fields.iter().map(|it| &it.0).chain([constructor]));
        Arc::make_mut(&mut self.operators.left_out).extend(parts.chain([&definition.name]).map(|it| it.name));
    }

    /// Leaves out what an imported theory does.
    pub fn leave_out_as(&mut self, imported: &Operators) {
        if !imported.left_out.is_empty() {
            Arc::make_mut(&mut self.operators.left_out).extend(imported.left_out.iter());
        }
    }

    fn is_left_out(&self, name: Name) -> bool {
        self.operators.left_out.contains(&name) && !self.contains(name)
    }

    pub(crate) fn operator(&self, name: Name) -> Option<&Operator> {
        self.operators.defined.get(&name).map(|operator| &**operator)
    }

    pub fn declare_carrier(&mut self, name: Name) {
        self.entries.insert(name, Entry::Carrier);
    }

    /// Declares an identifier whose type a later formula must fix.
    pub fn declare(&mut self, name: Name) {
        self.entries.insert(name, Entry::Untyped);
    }

    pub fn define(&mut self, name: Name, ty: Type) {
        self.entries.insert(name, Entry::Typed(ty));
    }

    pub fn learn(&mut self, inferred: &[Declaration]) {
        inferred.iter().for_each(|declaration| self.define(declaration.name, declaration.ty));
    }

    pub fn remove(&mut self, name: Name) {
        self.entries.remove(&name);
    }

    /// In no particular order.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.entries.keys().chain(self.operators.defined.keys()).copied()
    }

    pub fn contains(&self, name: Name) -> bool {
        self.entries.contains_key(&name) || self.operator(name).is_some()
    }

    pub fn is_carrier(&self, name: Name) -> bool {
        matches!(self.entries.get(&name), Some(Entry::Carrier))
    }

    /// `ℙ(S)` for a carrier set `S`. `None` if the identifier is not declared, or has no type yet.
    pub fn type_of(&self, name: Name) -> Option<Type> {
        match self.entries.get(&name)? {
            Entry::Carrier => Some(Type::carrier(name).power()),
            Entry::Typed(ty) => Some(*ty),
            Entry::Untyped => None,
        }
    }

    /// Types a predicate or an expression. If a type is expected, it must be an expression of that type.
    pub fn type_formula(&self, formula: &Formula, expected: Option<Type>) -> Result<Typed, Vec<Diagnostic>> {
        let formula = &*self.resolver().formula(formula)?;
        self.check_declared(&formula.free_identifiers())?;
        self.check_scoping(&[formula])?;
        let mut inference = Inference::new(self);
        let expected = expected.map(|ty| inference.types.known(ty));
        inference.check(formula, expected, &|| "this place".into())?;
        let inferred = inference.inferred()?;
        Ok(Typed { value: inference.term(formula)?, inferred })
    }

    pub fn type_assignment(&self, assignment: &Assignment) -> Result<Typed<TypedAssignment>, Vec<Diagnostic>> {
        let assignment = &*self.resolver().assignment(assignment)?;
        let assigned = assignment.variables();
        let mut read = assignment.free_identifiers();
        let names: FxHashSet<_> = assigned.iter().map(|variable| variable.name).collect();
        read.retain(|identifier| !names.contains(&identifier.name));
        self.check_declared(&[assigned, &read].concat())?;
        self.check_scoping(&assignment.formulas())?;
        if let Some(set) = assigned.iter().find(|v| self.is_carrier(v.name)) {
            return Err(
                Diagnostic::error(&set.place, format!("`{}` is a carrier set, not a variable", set.name)).into()
            );
        }
        if let Some(Identifier { name, place }) = assigned.iter().find(|it| self.operator(it.name).is_some()) {
            return Err(Diagnostic::error(place, format!("`{name}` is an operator, not a variable")).into());
        }
        let mut inference = Inference::new(self);
        solve_assignment(&mut inference, assignment)?;
        let inferred = inference.inferred()?;
        Ok(Typed { value: build_assignment(&mut inference, assignment)?, inferred })
    }

    /// Parses and types a predicate or an expression, declaring each unknown identifier and keeping its type.
    ///
    /// ```
    /// use maquette_syntax::{Environment, Notation, print_term};
    ///
    /// let mut environment = Environment::with_carriers(&["S"]);
    /// let term = environment.infer("f : S --> NAT & f(x) > 0").unwrap();
    /// assert_eq!(print_term(&term, Notation::Unicode), "f ∈ S → ℕ ∧ f(x) > 0");
    /// assert_eq!(environment.infer("x").unwrap().ty().unwrap().to_string(), "S");
    /// ```
    pub fn infer(&mut self, text: &str) -> Result<Term, Vec<Diagnostic>> {
        let formula = parse_formula(&Source::new("formula", text).whole())?;
        let mut widened = self.clone();
        for identifier in formula.free_identifiers().iter().filter(|free| self.operator(free.name).is_none()) {
            widened.entries.entry(identifier.name).or_insert(Entry::Untyped);
        }
        let typed = widened.type_formula(&formula, None)?;
        self.learn(&typed.inferred);
        Ok(typed.value)
    }

    pub fn with_carriers(names: &[&str]) -> Self {
        Self { entries: names.iter().map(|name| (Name::new(name), Entry::Carrier)).collect(), ..Self::default() }
    }

    fn undeclared(&self, Identifier { name, place }: &Identifier) -> Diagnostic {
        if self.is_left_out(*name) {
            return Diagnostic::error(place, format!("`{name}` cannot be used, since its definition has an error"));
        }
        // A PDF may give plain letters for the double-struck ones.
        let known = self.names().map(Name::as_str).chain(["ℕ", "ℕ1", "ℤ", "ℙ", "ℙ1"]);
        let error = Diagnostic::error(place, format!("`{name}` is not declared")).with_suggestion(name.as_str(), known);
        if error.mend.is_some() { error } else { error.with_look_alike(place) }
    }

    fn check_declared(&self, identifiers: &[Identifier]) -> Result<(), Vec<Diagnostic>> {
        let undeclared = identifiers.iter().filter(|identifier| !self.contains(identifier.name));
        let errors: Vec<_> = undeclared.take(MOST_UNDECLARED).map(|identifier| self.undeclared(identifier)).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }
}

fn solve_assignment(inference: &mut Inference, assignment: &Assignment) -> Result<(), Diagnostic> {
    let assigned = assignment.variables();
    let types: Vec<_> = assigned.iter().map(|variable| inference.free_type(variable.name, &variable.place)).collect();
    let role = |index: usize| move || format!("the assignment to `{}`", assigned[index].name);
    match assignment {
        Assignment::Equal { values, .. } => {
            values.iter().enumerate().try_for_each(|(i, value)| inference.check(value, Some(types[i]), &role(i)))
        }
        Assignment::Update { function, argument, value } => {
            let apply = inference.types.signature(Op::Apply);
            if apply.operand(0).is_some_and(|relation| inference.types.unify(relation, types[0]).is_err()) {
                let message =
                    format!("`{}` has type {}, and is no function", function.name, inference.types.show(types[0]));
                return Err(Diagnostic::error(&function.place, message));
            }
            inference.check(argument, apply.operand(1), &role(0))?;
            inference.check(value, apply.result, &role(0))
        }
        Assignment::Member { set, .. } => {
            let expected = inference.types.power(types[0]);
            inference.check(set, Some(expected), &role(0))
        }
        Assignment::SuchThat { predicate, .. } => {
            assigned.iter().zip(types).for_each(|(variable, ty)| inference.alias(primed(variable.name), ty));
            inference.check(predicate, None, &role(0))
        }
    }
}

fn build_assignment(inference: &mut Inference, assignment: &Assignment) -> Result<TypedAssignment, Diagnostic> {
    let variables: Vec<_> =
        assignment.variables().iter().map(|v| inference.declaration(v)).collect::<Result<_, _>>()?;
    Ok(match assignment {
        Assignment::Equal { values, .. } => TypedAssignment::Equal { variables, values: inference.terms(values)? },
        Assignment::Update { function, argument, value } => {
            let old = Term::variable(function.name, variables[0].ty);
            let new = Term::apply(Op::Pair, [inference.term(argument)?, inference.term(value)?])
                .and_then(|maplet| Term::apply(Op::Extension, [maplet]))
                .and_then(|change| Term::apply(Op::Override, [old, change]));
            TypedAssignment::Equal { variables, values: vec![accepted(new, &function.place)?] }
        }
        Assignment::Member { set, .. } => TypedAssignment::Member { variable: variables[0], set: inference.term(set)? },
        Assignment::SuchThat { predicate, .. } => {
            TypedAssignment::SuchThat { variables, predicate: inference.term(predicate)? }
        }
    })
}
