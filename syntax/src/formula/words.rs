//! Identifiers that stand between two operands, as the infix operators of a theory do.
//!
//! A formula is parsed before its theories are known, so at first any such word is taken on trust and nothing is
//! grouped round it. Typing parses that stretch again, with what the theories say of each word.

use maquette_kernel::Name;

use super::precedence::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub(crate) name: Name,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Unknown,
    Operator { is_associative: bool },
    Predicate,
}

/// The role of an identifier that follows an operand, or `None` if it cannot stand there.
pub(crate) type Roles<'a> = &'a dyn Fn(Name) -> Option<Role>;

impl Word {
    pub(super) fn level(self) -> Level {
        match self.role {
            Role::Unknown => Level::UnknownWord,
            Role::Operator { .. } => Level::Word,
            Role::Predicate => Level::Comparison,
        }
    }
}
