//! Saves what is sound of a project with errors.
//!
//! The faulty components are dropped, with all that builds on them. The rest is then checked from scratch, and must
//! have no error. So a wrong guess at whose fault an error is can cost a sound component, but never lets one through
//! that fails the static checks. Only for errors in reading does the blame have to be right, and there it is generous.

mod blame;
mod headers;
mod skipped_component;

use std::collections::HashSet;

use maquette_pog::{Checked, Development};
use maquette_syntax::{Component, Diagnostic, MAX_ERRORS};

use self::blame::Blame;
pub use self::skipped_component::{SkipReason, SkippedComponent};
use crate::files::Contents;

/// One round is nearly always enough. Dropping a component can make a name in another look like a misspelt keyword.
const MOST_ROUNDS: usize = 4;

/// How the errors that name a limit do so.
const LIMITS: [&str; 4] = ["the limit of", "the limit is", "levels deep", "number has more than"];

/// A project as it was read.
#[derive(Clone, Copy)]
pub(crate) struct Damaged<'a> {
    pub components: &'a [Component],
    pub contents: &'a Contents,
    /// What reading the components gave.
    pub from_reading: &'a [Diagnostic],
    /// What the static checks of all the components gave.
    pub from_checks: &'a [Diagnostic],
}

pub(crate) struct Salvage {
    pub development: Development,
    pub kept: Vec<Component>,
    /// Never empty.
    pub skipped: Vec<SkippedComponent>,
    /// Those that the checks of all the components did not give.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Damaged<'a> {
    /// What [`Damaged::salvage`] would skip, if it would keep anything. This runs no check, so it cannot tell once the
    /// checks have given up.
    pub fn foresee(self) -> Option<Vec<SkippedComponent>> {
        let mut blame = self.blame_for_reading().filter(|_| !self.have_checks_given_up())?;
        blame.charge(self.checked_errors())?;
        let keeps_any = blame.kept().any(|component| !blame::is_supplied(component));
        keeps_any.then(|| blame.skipped())
    }

    /// `None` if an error is that of no component.
    pub fn salvage(self) -> Option<Salvage> {
        let (mut blame, mut found) = (self.blame_for_reading()?, Vec::new());
        if !self.have_checks_given_up() {
            blame.charge(self.checked_errors())?;
        }
        for _ in 0..MOST_ROUNDS {
            let kept = Vec::from_iter(blame.kept().cloned());
            let Checked { development, mut diagnostics, .. } = maquette_pog::check(&kept, Vec::new());
            if let Some(development) = development {
                let diagnostics = self.news_among(found.into_iter().chain(diagnostics));
                let skipped = blame.skipped();
                return (!skipped.is_empty()).then_some(Salvage { development, kept, skipped, diagnostics });
            }
            if count_errors(&diagnostics) >= MAX_ERRORS {
                diagnostics = maquette_pog::errors_in_isolation(&kept);
                diagnostics.extend(maquette_syntax::misread_names(&kept));
            }
            diagnostics.retain(Diagnostic::is_error);
            if diagnostics.iter().any(names_a_limit) {
                return None;
            }
            blame.charge(&diagnostics)?;
            found.extend(diagnostics);
        }
        None
    }

    fn blame_for_reading(self) -> Option<Blame<'a>> {
        let errors = Vec::from_iter(self.from_reading.iter().filter(|it| it.is_error()));
        // With no component, the error may be just that there is none.
        let is_of_model =
            |it: &&Diagnostic| self.contents.models.iter().any(|(file, _)| file.name == it.place.source().file());
        if self.components.is_empty() && !errors.iter().any(is_of_model) {
            return None;
        }
        if errors.iter().copied().chain(self.checked_errors()).any(names_a_limit) {
            return None;
        }
        Some(Blame::for_reading(self.components, self.contents, &errors))
    }

    fn have_checks_given_up(self) -> bool {
        count_errors(self.from_reading) + count_errors(self.from_checks) >= MAX_ERRORS
    }

    fn checked_errors(self) -> impl Iterator<Item = &'a Diagnostic> {
        self.from_checks.iter().filter(|it| it.is_error())
    }

    fn news_among(self, diagnostics: impl Iterator<Item = Diagnostic>) -> Vec<Diagnostic> {
        let key = |it: &Diagnostic| {
            let source = it.place.source();
            (source.file().to_owned(), source.element().map(String::from), it.place.span(), it.message.clone())
        };
        let mut known = HashSet::<_>::from_iter(self.from_checks.iter().map(key));
        diagnostics.filter(|it| known.insert(key(it))).collect()
    }
}

fn count_errors(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|it| it.is_error()).count()
}

fn names_a_limit(error: &Diagnostic) -> bool {
    error.notes.iter().chain([&error.message]).any(|text| LIMITS.iter().any(|phrase| text.contains(phrase)))
}
