//! The sorts and symbols of a query. Each has a number of its own, so no identifier can clash or inject text.

use std::collections::BTreeMap;

use maquette_kernel::{Head, Name, Term, Type, TypeKind};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Signature {
    pub(crate) declarations: String,
    sorts: FxHashMap<Type, String>,
    symbols: FxHashMap<Symbol, String>,
    meanings: BTreeMap<String, Symbol>,
}

/// With the types of its operands and of its result.
pub(crate) type Symbol = (Meaning, Vec<Type>, Option<Type>);

/// What an uninterpreted symbol stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Head(Head),
    /// A set given by a binder, as a function of the local variables in it.
    Binder(Term),
}

impl Signature {
    pub(crate) fn sort(&mut self, ty: Type) -> String {
        if let Some(known) = self.sorts.get(&ty) {
            return known.clone();
        }
        let name = match ty.kind() {
            TypeKind::Integer => "Int".to_owned(),
            TypeKind::Boolean => "Bool".to_owned(),
            TypeKind::Carrier(name) => self.uninterpreted_sort(name.as_str()),
            TypeKind::Data(datatype, _) => self.uninterpreted_sort(datatype.name().as_str()),
            TypeKind::Power(_) => self.uninterpreted_sort("Set"),
            TypeKind::Product(left, right) => {
                let (left, right) = (self.sort(left), self.sort(right));
                let name = format!("Pair_{}", self.sorts.len());
                self.declarations += &format!(
                    "(declare-datatypes (({name} 0)) ((({name}.new ({name}.left {left}) ({name}.right {right})))))\n"
                );
                name
            }
        };
        self.sorts.insert(ty, name.clone());
        name
    }

    fn uninterpreted_sort(&mut self, hint: &str) -> String {
        let name = numbered(hint, self.sorts.len());
        self.declarations += &format!("(declare-sort {name} 0)\n");
        name
    }

    /// With no `result` it is a predicate.
    pub(crate) fn symbol(&mut self, meaning: Meaning, operands: &[Term], result: Option<Type>) -> String {
        let key = (meaning, operands.iter().filter_map(Term::ty).collect::<Vec<_>>(), result);
        if let Some(known) = self.symbols.get(&key) {
            return known.clone();
        }
        let hint = match &key.0 {
            Meaning::Head(Head::Variable(name)) => name.as_str().to_owned(),
            Meaning::Head(Head::Op(op)) => format!("{op:?}"),
            _ => "set".to_owned(),
        };
        let name = numbered(&hint, self.symbols.len());
        let parameters: Vec<_> = key.1.iter().map(|&ty| self.sort(ty)).collect();
        let result = self.sort(result.unwrap_or(Type::boolean()));
        self.declarations += &format!("(declare-fun {name} ({}) {result})\n", parameters.join(" "));
        self.meanings.insert(name.clone(), key.clone());
        self.symbols.insert(key, name.clone());
        name
    }

    pub(crate) fn known_sort(&self, ty: Type) -> Option<&str> {
        self.sorts.get(&ty).map(String::as_str)
    }

    pub(crate) fn known_symbol(&self, symbol: &Symbol) -> Option<&str> {
        self.symbols.get(symbol).map(String::as_str)
    }

    pub(crate) fn meaning(&self, name: &str) -> Option<&Symbol> {
        self.meanings.get(name)
    }

    /// In the order of their names.
    pub(crate) fn carriers(&self) -> Vec<(Name, Type)> {
        let named = |&ty: &Type| if let TypeKind::Carrier(name) = ty.kind() { Some((name, ty)) } else { None };
        let mut carriers: Vec<_> = self.sorts.keys().filter_map(named).collect();
        carriers.sort_by_key(|(name, _)| name.as_str());
        carriers
    }

    /// The sequent's identifiers, each after its symbol.
    pub(crate) fn identifiers(&self) -> impl Iterator<Item = (&str, Name, Type)> {
        self.meanings.iter().filter_map(|(symbol, meaning)| match meaning {
            (Meaning::Head(Head::Variable(name)), _, Some(ty)) => Some((symbol.as_str(), *name, *ty)),
            _ => None,
        })
    }
}

/// The hint only helps a reader. No word of SMT-LIB, and no other name in a query, ends in `_` and a number.
fn numbered(hint: &str, number: usize) -> String {
    let letters: String = hint.chars().filter(char::is_ascii_alphanumeric).skip_while(char::is_ascii_digit).collect();
    format!("{}_{number}", if letters.is_empty() { "x" } else { &letters })
}
