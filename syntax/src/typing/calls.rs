//! Uses of the operators and predicates that theories define.

use maquette_kernel::build::op;
use maquette_kernel::{Op, Term};

use super::infer::{Inference, accepted};
use super::unify::Partial;
use crate::diagnostic::Diagnostic;
use crate::formula::build::as_boolean;
use crate::formula::tree::{Formula, Shape};
use crate::operator::{Fixity, Meaning, Operator};

impl<'e> Inference<'e> {
    /// What the formula is a use of.
    pub(super) fn called(&self, formula: &Formula) -> Option<&'e Operator> {
        if let Shape::Identifier(name) = formula.shape {
            let is_bare = |it: &&Operator| it.written_parameters().is_empty();
            return self.environment.operator(name).filter(is_bare).filter(|_| !self.is_bound(name));
        }
        let (Shape::Op(Op::Apply) | Shape::Call | Shape::Holds, Shape::Identifier(name)) =
            (&formula.shape, &formula.operands.first()?.shape)
        else {
            return None;
        };
        // An operator with no parameter may be a function, which is then applied like any other.
        let is_applied = |it: &Operator| {
            it.written_parameters().is_empty()
                && matches!(formula.shape, Shape::Op(Op::Apply))
                && !matches!(it.meaning, Meaning::Constant | Meaning::Type)
        };
        self.environment.operator(*name).filter(|it| !self.is_bound(*name) && !is_applied(it))
    }

    #[inline(never)]
    pub(super) fn solve_call(&mut self, operator: &Operator, formula: &Formula) -> Result<Option<Partial>, Diagnostic> {
        let (name, arguments, wanted) =
            (operator.name, formula.operands.get(1..).unwrap_or_default(), operator.written_parameters().len());
        if arguments.len() != wanted {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            let message = format!("`{name}` takes {wanted} {noun}, and is given {}", arguments.len());
            return Err(Diagnostic::error(&formula.place, message));
        }
        if matches!(formula.shape, Shape::Holds) && operator.result().is_some() {
            return Err(not_a_predicate(formula));
        }
        let holes: Vec<_> = operator.carriers.iter().map(|&set| (set, self.types.hole())).collect();
        self.open.extend(holes.iter().map(|(_, hole)| *hole));
        for (argument, parameter) in arguments.iter().zip(&operator.parameters) {
            let expected = self.types.generic(parameter.ty, &holes);
            self.check(argument, Some(expected), &|| format!("the parameter `{}` of `{name}`", parameter.name))?;
        }
        Ok(operator.result().map(|ty| self.types.generic(ty, &holes)))
    }

    #[inline(never)]
    pub(super) fn call_term(&mut self, operator: &Operator, formula: &Formula) -> Result<Term, Diagnostic> {
        let carriers = operator.carriers.iter().map(|&set| Ok((set, self.next_open(&formula.place)?.1)));
        let carriers = carriers.collect::<Result<Vec<_>, Diagnostic>>()?;
        let written = formula.operands.get(1..).unwrap_or_default();
        let arguments = if operator.fixity == Fixity::Bare { vec![op(Op::True, [])] } else { self.terms(written)? };
        match written.iter().zip(&arguments).find(|(_, argument)| !argument.is_universe()) {
            Some((set, _)) if matches!(operator.meaning, Meaning::Type) => Err(Diagnostic::error(
                &set.place,
                format!("the arguments of `{}` are types, and this is none", operator.name),
            )),
            _ => accepted(operator.call(&carriers, &arguments), &formula.place),
        }
    }
}

/// For what is written like a use, but of an ordinary identifier.
pub(super) fn not_an_operator(formula: &Formula) -> Diagnostic {
    match &formula.operands[..] {
        [_, first, .., last] if !matches!(formula.shape, Shape::Holds) => {
            Diagnostic::error(&first.place.to(&last.place), "a function takes one argument")
                .with_mend("join the arguments with `↦`")
        }
        _ => not_a_predicate(formula),
    }
}

fn not_a_predicate(formula: &Formula) -> Diagnostic {
    as_boolean(Diagnostic::error(&formula.place, "expected a predicate, found an expression"))
}
