//! Pieces of source text, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// In bytes, of a line that a message quotes.
const LONGEST_SHOWN: usize = 2000;

/// Text that places point into: a whole text file, or one attribute of one element of an XML file. Cheap to clone.
#[derive(Clone, PartialEq, Eq)]
pub struct Source(Arc<Content>);

#[derive(Default)]
struct Content {
    file: Arc<str>,
    element: Option<String>,
    text: String,
    /// The line and column of a place that has been parted from its text.
    position: Option<(usize, usize)>,
    /// For text that is in no file, what it was made from.
    origin: Option<Place>,
    line_breaks: OnceLock<Vec<usize>>,
}

impl PartialEq for Content {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, &self.element, self.position, &self.origin, &self.text)
            == (&other.file, &other.element, other.position, &other.origin, &other.text)
    }
}

impl Eq for Content {}

impl Source {
    /// `file` is the name that messages show.
    pub fn new(file: &str, text: impl Into<String>) -> Self {
        Self(Arc::new(Content { file: file.into(), text: text.into(), ..Content::default() }))
    }

    pub(crate) fn attribute(file: &Arc<str>, element: &str, text: &str) -> Self {
        let (file, element) = (file.clone(), Some(element.into()));
        Self(Arc::new(Content { file, element, text: text.into(), ..Content::default() }))
    }

    /// Every place in it has the file, line and column of `origin`.
    pub(crate) fn generated(origin: &Place, text: String) -> Self {
        let (file, origin) = (origin.source.0.file.clone(), Some(origin.clone()));
        Self(Arc::new(Content { file, text, origin, ..Content::default() }))
    }

    /// The number of the line that holds a byte, counted from 0, and its extent.
    fn line_at(&self, at: usize) -> (usize, Range<usize>) {
        let breaks = self.0.line_breaks.get_or_init(|| self.text().match_indices('\n').map(|(at, _)| at).collect());
        let number = breaks.partition_point(|&line_break| line_break < at);
        let start = number.checked_sub(1).map_or(0, |previous| breaks[previous] + 1);
        (number, start..breaks.get(number).copied().unwrap_or(self.text().len()))
    }

    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// For XML, the way to the element, such as `event ML_out, guard grd1`.
    pub fn element(&self) -> Option<&str> {
        self.0.element.as_deref()
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The span is in bytes. It is cut back to the text, and to whole characters.
    pub fn place(&self, span: Range<usize>) -> Place {
        let boundary = |at: usize| (0..=at.min(self.text().len())).rfind(|&i| self.text().is_char_boundary(i));
        let end = boundary(span.end).unwrap_or(0);
        Place { source: self.clone(), start: boundary(span.start.min(end)).unwrap_or(0), end }
    }

    pub fn whole(&self) -> Place {
        self.place(0..self.text().len())
    }
}

/// A stretch of a [`Source`]. It shows as `m0.eventb:12:5` or as `m0.bum: event ML_out, guard grd1, column 5`.
#[derive(Clone, PartialEq, Eq)]
pub struct Place {
    source: Source,
    start: usize,
    end: usize,
}

impl Place {
    /// A file as a whole.
    pub fn of_file(file: &str) -> Self {
        Source::new(file, "").whole()
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    /// In bytes of [`Source::text`].
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn text(&self) -> &str {
        &self.source.text()[self.span()]
    }

    /// Counted from 1. For XML, within the attribute.
    pub fn line(&self) -> usize {
        let Self { source, start, .. } = self.in_file();
        source.0.position.map_or_else(|| source.line_at(*start).0 + 1, |(line, _)| line)
    }

    /// In characters, counted from 1. For XML, within the attribute.
    pub fn column(&self) -> usize {
        let Self { source, start, .. } = self.in_file();
        let counted = || source.text()[source.line_at(*start).1.start..*start].chars().count() + 1;
        source.0.position.map_or_else(counted, |(_, column)| column)
    }

    /// Itself, or for text that stands in no file, what that was made from.
    pub fn in_file(&self) -> &Place {
        self.source.0.origin.as_ref().unwrap_or(self)
    }

    /// On a line too long to quote, the same position without any text.
    pub(crate) fn fit_to_show(&self) -> Place {
        if let Some(origin) = &self.source.0.origin {
            return origin.fit_to_show();
        }
        if [self.start, self.end].iter().all(|&at| self.source.line_at(at).1.len() <= LONGEST_SHOWN) {
            return self.clone();
        }
        let Content { file, element, .. } = &*self.source.0;
        let (file, element, position) = (file.clone(), element.clone(), Some((self.line(), self.column())));
        Source(Arc::new(Content { file, element, position, ..Content::default() })).whole()
    }

    /// The last part of it that has this text.
    pub fn find(&self, text: &str) -> Option<Place> {
        let start = self.start + self.text().rfind(text).filter(|_| !text.is_empty())?;
        Some(self.source.place(start..start + text.len()))
    }

    /// From the start of this place to the end of a later one.
    pub(crate) fn to(&self, last: &Place) -> Place {
        self.source.place(self.start..last.end)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (file, line, column) = (self.source.file(), self.line(), self.column());
        match self.source.element() {
            None if self.source.text().is_empty() && self.source.0.position.is_none() => write!(f, "{file}"),
            None => write!(f, "{file}:{line}:{column}"),
            Some(element) if line == 1 => write!(f, "{file}: {element}, column {column}"),
            Some(element) => write!(f, "{file}: {element}, line {line}, column {column}"),
        }
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
