//! Gives an invariant the names that the model uses, and the types that its place needs.

use std::cmp::Reverse;

use maquette_kernel::build::{and, member, op, subset};
use maquette_kernel::{Binder, Declaration, Head, Name, Op, Term, Type, TypeKind};
use maquette_pog::model::{Identifier, Machine};
use maquette_syntax::defined_name;

use crate::clause::Clause;
use crate::terms::{atom, conjuncts, hole, identifier, is_hole, mentions, subterms, with_holes};
use crate::vocabulary::Quotations;

const LONGEST_NAME: usize = 8;

pub(crate) struct Writer<'a> {
    machine: &'a Machine,
    quotations: &'a Quotations,
    /// The variables that the invariants so far have typed.
    typed: Vec<Identifier>,
}

impl<'a> Writer<'a> {
    pub fn new(machine: &'a Machine, quotations: &'a Quotations) -> Self {
        Self { machine, quotations, typed: machine.refines.iter().flat_map(|it| it.variables.clone()).collect() }
    }

    /// Call it in the order of the text. The clause follows so many of the machine's own invariants.
    pub fn write(&mut self, clause: &Clause, follows: usize) -> Term {
        let own = self.machine.invariants[..follows].iter().map(|it| it.term());
        self.typed.extend(own.chain(self.machine.given.iter().map(|it| &it.term)).flat_map(Identifier::free_in));
        let term = self.named(&clause.term(), &[]);
        let is_untyped = |it: &Identifier| self.machine.variables.contains(it) && !self.typed.contains(it);
        let untyped = Vec::from_iter(Identifier::free_in(&term).into_iter().filter(is_untyped));
        self.typed.extend(&untyped);
        let types_itself = matches!(term.op(), Some(Op::In | Op::Subset))
            && identifier(&term.operands()[0]).is_some()
            && untyped.iter().all(|&it| !mentions(&term.operands()[1], it));
        if untyped.is_empty() || types_itself { term } else { and(untyped.iter().map(typing).chain(conjuncts(&term))) }
    }

    /// With a name for each quantified variable, other than those that are taken around it.
    fn named(&self, term: &Term, taken: &[Name]) -> Term {
        let named = match term.head() {
            _ if defined_name(term).is_some() => None,
            Head::Binder(binder @ (Binder::ForAll | Binder::Exists), _) => self.renamed(*binder, term, taken),
            Head::Op(op) if term.operands().iter().any(Term::is_predicate) => {
                Term::apply(*op, Vec::from_iter(term.operands().iter().map(|it| self.named(it, taken)))).ok()
            }
            _ => None,
        };
        named.unwrap_or_else(|| term.clone())
    }

    /// A variable keeps its own name, or gets what the model calls a value in the same place, or one of the same type.
    fn renamed(&self, binder: Binder, term: &Term, taken: &[Name]) -> Option<Term> {
        let declared = term.declarations();
        let holes = Vec::from_iter(declared.iter().zip(taken.len()..).map(|(it, number)| hole(number, it.ty)));
        let body = term.open(&Vec::from_iter(holes.iter().map(|it| it.term()))).ok()?.pop()?;
        let (mut names, mut taken) = (vec![None; holes.len()], taken.to_vec());
        let wishes: [&dyn Fn(usize) -> Vec<Name>; 3] =
            [&|at| vec![declared[at].name], &|at| self.in_same_place(holes[at], &body), &|at| {
                self.of_type(holes[at].ty)
            }];
        for (wish, at) in wishes.into_iter().flat_map(|wish| (0..holes.len()).map(move |at| (wish, at))) {
            if names[at].is_none() {
                names[at] = wish(at).into_iter().find(|name| self.is_free(*name) && !taken.contains(name));
                taken.extend(names[at]);
            }
        }
        let body = self.named(&body, &taken);
        let bound = Term::bind(
            binder,
            &Vec::from_iter(holes.iter().map(|it| Declaration { name: it.name, ty: it.ty })),
            &[body],
        )
        .ok()?;
        let names: Option<Vec<_>> =
            names.into_iter().zip(&holes).map(|(name, it)| Some(Declaration { name: name?, ty: it.ty })).collect();
        Term::binder(binder, names?, bound.operands()).ok()
    }

    fn in_same_place(&self, hole: Identifier, body: &Term) -> Vec<Name> {
        let name = |part: &Term| {
            let part = if part.is_predicate() { atom(part) } else { part.clone() };
            let position = Identifier::free_in(&part).into_iter().filter(is_hole).position(|it| it == hole)?;
            self.quotations.names(&with_holes(&part, is_hole, 0).0).get(position).copied()
        };
        // A bare comparison says nothing of what its variables stand for.
        let is_telling = |part: &&Term| part.is_closed() && !Identifier::free_in(part).iter().all(is_hole);
        subterms(body).into_iter().filter(is_telling).filter_map(name).collect()
    }

    /// The commonest in the model come first, then plain letters, and then more than any formula can use up.
    fn of_type(&self, ty: Type) -> Vec<Name> {
        let declared = &self.quotations.declared;
        let mut names = Vec::from_iter(declared.iter().filter(|(its, _)| *its == ty).map(|(_, name)| *name));
        names.sort_by_cached_key(|&name| Reverse(declared.iter().filter(|it| **it == (ty, name)).count()));
        let letters = letters(ty);
        let numbered =
            (1..=self.machine.scope.identifiers.len() + 32).map(|number| format!("{}{number}", &letters[..1]));
        names.into_iter().chain(letters.chars().map(String::from).chain(numbered).map(|it| Name::new(&it))).collect()
    }

    fn is_free(&self, name: Name) -> bool {
        let (scope, text) = (&self.machine.scope, name.as_str());
        let is_declared = scope.carriers.contains(&name) || scope.identifiers.iter().any(|it| it.name == name);
        let is_variable = self.machine.abstractions().flat_map(|it| &it.variables).any(|it| it.name == name);
        let is_operator = scope.operators.iter().any(|it| it.name == name);
        let is_fit = text.starts_with(char::is_alphabetic) && text.chars().count() <= LONGEST_NAME;
        is_fit && !is_declared && !is_variable && !is_operator
    }
}

fn typing(variable: &Identifier) -> Term {
    match (variable.ty.ends(), variable.ty.element()) {
        (Some((source, target)), _) => {
            member(&variable.term(), &op(Op::Relations, [&Term::universe(source), &Term::universe(target)]))
        }
        (None, Some(element)) => subset(&variable.term(), &Term::universe(element)),
        (None, None) => member(&variable.term(), &Term::universe(variable.ty)),
    }
}

fn letters(ty: Type) -> String {
    match ty.kind() {
        TypeKind::Integer => "ijkl".into(),
        TypeKind::Power(_) => "STU".into(),
        TypeKind::Carrier(name) => {
            let initial = name.as_str().chars().take(1).filter(char::is_ascii_alphabetic);
            initial.map(|it| it.to_ascii_lowercase()).chain("xyz".chars()).collect()
        }
        _ => "xyz".into(),
    }
}
