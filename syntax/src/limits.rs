//! How much the readers take. `docs/input.md` states these figures.

use crate::diagnostic::Diagnostic;
use crate::source::Place;

/// How deep a formula may nest. Each operator in a chain such as `a+b+c` counts, but for `∧` and `∨`.
pub const MAX_DEPTH: usize = 1000;
/// How many variables may be bound around one point of a formula.
pub const MAX_BOUND: usize = 1000;
/// After so many errors a reader gives up.
pub const MAX_ERRORS: usize = 1000;
/// Of one formula.
pub(crate) const MAX_TOKENS: usize = 100_000;
/// Of one chain of `∧` or `∨` with a partial operator in it. Its well-definedness condition takes quadratic room.
pub(crate) const MAX_CHAIN: usize = 2000;
/// Arithmetic on a numeral takes quadratic time.
pub(crate) const MAX_DIGITS: usize = 10_000;
/// How deep `ℙ` may nest in a type. Its values grow exponentially with that.
pub(crate) const MAX_POWERS: usize = 16;
/// Of the formulas and labels that the declarations and records of one CamilleX file stand for.
pub(crate) const MAX_GENERATED_BYTES: usize = 8 << 20;
/// That the extended records of a project keep from their abstractions.
pub(crate) const MAX_INHERITED_FIELDS: usize = 200_000;
/// In characters. A name is repeated in each obligation and message that bears on it.
const MAX_NAME: usize = 1000;

pub(crate) fn too_deep(place: &Place) -> Diagnostic {
    Diagnostic::error(place, format!("this formula nests more than {MAX_DEPTH} levels deep"))
        .with_mend("give a name to a part of it")
}

pub(crate) fn check_name(name: &str, place: &Place) -> Result<(), Diagnostic> {
    match name.chars().nth(MAX_NAME) {
        Some(_) => {
            Err(Diagnostic::error(place, format!("this name is longer than the limit of {MAX_NAME} characters")))
        }
        None => Ok(()),
    }
}
