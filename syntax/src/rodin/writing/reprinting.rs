//! Prepares a term for the printer, which does not know what theories are in scope.

use maquette_kernel::{Declaration, Head, Name, Term};

use super::keywords::Keywords;
use crate::operator::{Call, Fixity, Meaning, defined_name};
use crate::print::{Notation, print_term};
use crate::typing::Environment;

impl Environment {
    /// A term that is good only for printing in Rodin's notation. No bound variable is named like a keyword, and each
    /// generic operator with no parameter has become a variable whose name gives its type too.
    pub fn printable_for_rodin(&self, term: &Term, keywords: &Keywords) -> Term {
        if let Some(typed) = self.typed_constant(term) {
            return typed;
        }
        if term.operands().is_empty() || defined_name(term).is_some() {
            return term.clone();
        }
        let operands = Vec::from_iter(term.operands().iter().map(|it| self.printable_for_rodin(it, keywords)));
        let renamed = |it: &Declaration| Declaration { name: keywords.free_name(it.name, &[]), ..*it };
        let rebuilt = match term.head() {
            Head::Op(op) => Term::apply(*op, operands).ok(),
            Head::Binder(binder, all) => Term::binder(*binder, Vec::from_iter(all.iter().map(renamed)), operands).ok(),
            _ => None,
        };
        rebuilt.unwrap_or_else(|| term.clone())
    }

    fn typed_constant(&self, term: &Term) -> Option<Term> {
        let head = Call::of(term).filter(|call| call.fixity() == Fixity::Bare).map_or(term, Call::definition);
        let (operator, ty) = (self.operator(Name::new(defined_name(head)?))?, term.ty()?);
        let is_generic = !operator.carriers.is_empty() && !matches!(operator.meaning, Meaning::Constant);
        (is_generic && operator.written_parameters().is_empty()).then(|| {
            let text = format!("({} ⦂ {})", operator.name, print_term(&Term::universe(ty), Notation::Rodin));
            Term::variable(Name::new(&text), ty)
        })
    }
}
