//! How a run says that it did not read something, and counts what it said.

use maquette_syntax::{Diagnostic, Place, Severity};

const SKIPPED: &str = "skipped: ";
const EXCLUDED: &str = "excluded by the settings";

/// How many files, folders and archives a run did not read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unread {
    /// Only those that may bear on the result: a README does not count.
    pub skipped: usize,
    pub excluded: usize,
}

impl Unread {
    pub(crate) fn among(diagnostics: &[Diagnostic]) -> Self {
        let is_loss = |it: &&Diagnostic| it.message.starts_with(SKIPPED) && it.severity == Severity::Warning;
        Self {
            skipped: diagnostics.iter().filter(is_loss).count(),
            excluded: diagnostics.iter().filter(|it| it.message == EXCLUDED).count(),
        }
    }
}

/// For what is skipped as a matter of course.
pub(crate) fn note(file: &str, reason: &str) -> Diagnostic {
    Diagnostic::new(Severity::Note, &Place::of_file(file), format!("{SKIPPED}{reason}"))
}

/// For what its author probably expects to be read.
pub(crate) fn warning(file: &str, reason: &str) -> Diagnostic {
    Diagnostic::warning(&Place::of_file(file), format!("{SKIPPED}{reason}"))
}

pub(crate) fn excluded(file: &str) -> Diagnostic {
    Diagnostic::new(Severity::Note, &Place::of_file(file), EXCLUDED)
}
