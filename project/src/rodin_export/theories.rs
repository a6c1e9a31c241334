//! What becomes of theories.

use maquette_syntax::Component;

use super::{Files, Omission};
use crate::standard::own_name;

/// Adds the files of the theories, each of which comes after those that it imports, and returns what they lack.
/// No file of the Theory plug-in is written, so that is every theory.
pub(super) fn write(theories: &[Component], _files: &mut Files) -> Vec<Omission> {
    theories.iter().map(|theory| Omission::Theory(own_name(&theory.name().text).into())).collect()
}
