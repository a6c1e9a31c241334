//! A component that a run leaves out because of errors, and why.

use std::fmt;

use maquette_pog::Link;
use maquette_syntax::{Component, Diagnostic, Place, Severity};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SkippedComponent {
    pub name: String,
    /// `None` if it could not be read far enough to tell. A theory counts as a context.
    pub is_machine: Option<bool>,
    pub place: Place,
    pub reason: SkipReason,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SkipReason {
    Errors,
    /// Its text could not be read as a component.
    Unread,
    /// An error in its file may belong to any component there.
    File,
    /// Another component of its name is skipped for one of the reasons above.
    Namesake,
    /// It names a component that is skipped.
    Dependency(Link, String),
}

impl SkipReason {
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::Errors => "errors",
            Self::Unread => "unread",
            Self::File => "file",
            Self::Namesake => "namesake",
            Self::Dependency(..) => "dependency",
        }
    }
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Errors => write!(f, "it has errors"),
            Self::Unread => write!(f, "it could not be read"),
            Self::File => write!(f, "its file has an error that may affect it"),
            Self::Namesake => write!(f, "a faulty component has the same name"),
            Self::Dependency(link, name) => write!(f, "it {} `{name}`, which is skipped", link.as_str()),
        }
    }
}

impl SkippedComponent {
    pub fn kind(&self) -> Option<&'static str> {
        self.is_machine.map(|is_machine| if is_machine { "machine" } else { "context" })
    }

    /// For a command that has no list of components among its results.
    pub fn note(&self) -> Diagnostic {
        Diagnostic::new(Severity::Note, &Place::of_file(self.file()), self.to_string())
    }

    /// For a command that needs this very component.
    pub(crate) fn refusal(&self) -> Diagnostic {
        Diagnostic::error(&Place::of_file(self.file()), format!("`{}` cannot be used: {}", self.name, self.reason))
    }

    pub(crate) fn file(&self) -> &str {
        self.place.source().file()
    }

    pub(crate) fn may_be_machine(&self, name: &str) -> bool {
        self.name == name && self.is_machine != Some(false)
    }

    pub(crate) fn is(&self, component: &Component) -> bool {
        self.name == component.name().text && self.is_machine == Some(matches!(component, Component::Machine(_)))
    }
}

impl fmt::Display for SkippedComponent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`{}` is skipped: {}", self.name, self.reason)
    }
}
