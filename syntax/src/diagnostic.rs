//! The one type in which every fault of the input is reported.

use std::fmt;

use crate::characters::{appearance, difference};
use crate::formula::spelling::{Dialect, Token};
use crate::limits::MAX_ERRORS;
use crate::source::Place;

/// In characters. Comparing two names takes quadratic time.
const LONGEST_MISSPELLING: usize = 100;
/// Among more names than this, no suggestion is sought.
const MOST_CANDIDATES: usize = 5000;
/// In characters, of a message or a note. It may quote the input.
const LONGEST_TEXT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// It derefs to its [`Report`], which is boxed so that a `Result` stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Report>);

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    pub severity: Severity,
    pub message: String,
    pub place: Place,
    /// Other places that bear on the fault, each with what to say about it.
    pub related: Vec<(Place, String)>,
    pub notes: Vec<String>,
    /// The likely way to put it right.
    pub mend: Option<String>,
    /// Ways to carry out the mend, each as the text to put at a place.
    pub fixes: Vec<(Place, String)>,
}

impl Diagnostic {
    pub fn new(severity: Severity, place: &Place, message: impl Into<String>) -> Self {
        let (message, place) = (message.into(), place.clone());
        let (related, notes, fixes) = Default::default();
        Self(Box::new(Report { severity, message, place, related, notes, mend: None, fixes }))
    }

    pub fn error(place: &Place, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, place, message)
    }

    pub fn warning(place: &Place, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, place, message)
    }

    pub fn with_related(mut self, place: &Place, message: impl Into<String>) -> Self {
        self.related.push((place.clone(), message.into()));
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// It replaces an earlier mend, with its fixes.
    pub fn with_mend(mut self, mend: impl Into<String>) -> Self {
        (self.mend, self.fixes) = (Some(mend.into()), Vec::new());
        self
    }

    /// Call it after [`Diagnostic::with_mend`].
    pub fn with_fix(mut self, place: &Place, text: impl Into<String>) -> Self {
        self.fixes.push((place.clone(), text.into()));
        self
    }

    /// For a mend that names the signs which may be meant at a place.
    pub(crate) fn with_signs_for(self, place: &Place, mend: &str) -> Self {
        let is_sign = |it: &&str| Token::spelt(it, Dialect::Text).is_some_and(|token| token.spelling(false) == *it);
        let signs = mend.split('`').skip(1).step_by(2).filter(is_sign);
        signs.fold(self.with_mend(mend), |this, sign| this.with_fix(place, sign))
    }

    /// "Did you mean", for the last `wrong` at its place.
    pub(crate) fn with_meant(self, wrong: &str, meant: &str) -> Self {
        let place = self.place.find(wrong);
        place.iter().fold(self.with_mend(format!("did you mean `{meant}`?")), |this, place| this.with_fix(place, meant))
    }

    /// Adds "did you mean", if one of the candidates is close to `wrong`.
    pub fn with_suggestion<'a>(self, wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let (length, candidates) = (wrong.chars().count(), candidates.into_iter());
        if length > LONGEST_MISSPELLING || candidates.size_hint().0 > MOST_CANDIDATES {
            return self;
        }
        let (allowed, lower, look) = (length.div_ceil(3).min(3), wrong.to_lowercase(), appearance(wrong));
        let distance = |other: &str| {
            if !(wrong.is_ascii() && other.is_ascii()) && appearance(other) == look {
                return Some(None);
            }
            let is_near = other.chars().count().abs_diff(length) <= allowed;
            let distance = is_near.then(|| strsim::osa_distance(&lower, &other.to_lowercase()))?;
            // One letter is at distance 1 from every other, which suggests nothing.
            (distance <= allowed && distance < length).then_some(Some(distance))
        };
        let others = candidates.filter(|&other| other != wrong);
        let Some((distance, closest)) = others.filter_map(|other| Some((distance(other)?, other))).min() else {
            return self;
        };
        let note = difference(wrong, closest).filter(|_| distance.is_none());
        note.into_iter().fold(self, Self::with_note).with_meant(wrong, closest)
    }

    /// Without text or lines too long to show.
    fn shortened(mut self) -> Self {
        let Report { message, place, related, notes, mend, .. } = &mut *self;
        related.truncate(MAX_ERRORS);
        let (places, labels): (Vec<_>, Vec<_>) = related.iter_mut().map(|(place, label)| (place, label)).unzip();
        places.into_iter().chain([place]).for_each(|place| *place = place.fit_to_show());
        for text in labels.into_iter().chain([message]).chain(notes).chain(mend) {
            if let Some((cut, _)) = text.char_indices().nth(LONGEST_TEXT) {
                text.replace_range(cut.., "…");
            }
        }
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// As much as can be read: the first [`MAX_ERRORS`] of each severity, and a note if there were as many.
pub fn abridged(diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let (mut counts, mut kept) = ([0; 3], Vec::new());
    for diagnostic in diagnostics {
        let (count, file) = (&mut counts[diagnostic.severity as usize], diagnostic.place.source().file());
        *count += 1;
        let last = (*count == MAX_ERRORS).then(|| {
            let message = format!("that is the limit of {MAX_ERRORS} such messages; any further ones are left out");
            Diagnostic::new(Severity::Note, &Place::of_file(file), message)
        });
        kept.extend((*count <= MAX_ERRORS).then(|| diagnostic.shortened()).into_iter().chain(last));
    }
    kept
}

impl std::ops::Deref for Diagnostic {
    type Target = Report;

    fn deref(&self) -> &Report {
        &self.0
    }
}

impl std::ops::DerefMut for Diagnostic {
    fn deref_mut(&mut self) -> &mut Report {
        &mut self.0
    }
}

impl From<Diagnostic> for Vec<Diagnostic> {
    fn from(diagnostic: Diagnostic) -> Self {
        vec![diagnostic]
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.message)?;
        self.mend.iter().try_for_each(|mend| write!(f, " ({mend})"))
    }
}

impl std::error::Error for Diagnostic {}
