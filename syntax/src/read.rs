//! Reading one file.

use maquette_kernel::Name;

use crate::component::{Component, Declared, Label, Machine};
use crate::decode::decode;
use crate::diagnostic::{Diagnostic, Severity};
use crate::formula::spelling::{Dialect, Token, is_identifier};
use crate::limits::check_name;
use crate::source::{Place, Source};
use crate::{rodin, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Any number of components
    Text,
    /// One `.buc`, `.bum`, `.tuf` or `.dtf` file. The component takes its name from the file.
    RodinXml,
}

/// What one file holds. Where there are errors, the components hold all that could be read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    pub components: Vec<Component>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads the bytes of one file. `file` is its path as messages should show it.
/// A ProB export gives no component, and a diagnostic of severity `Note`.
pub fn read_file(file: &str, bytes: &[u8], format: Format) -> Reading {
    let only = |diagnostic| Reading { components: Vec::new(), diagnostics: vec![diagnostic] };
    if format == Format::Text && is_prob_export(bytes) {
        return only(Diagnostic::new(Severity::Note, &Place::of_file(file), "skipped: this is an export for ProB"));
    }
    match (decode(file, bytes), format) {
        (Err(error), _) => only(error),
        (Ok(text), Format::Text) => text::read(&Source::new(file, text)),
        (Ok(text), Format::RodinXml) => rodin::read(&Source::new(file, text)).unwrap_or_else(only),
    }
}

/// ProB's exports end in `.eventb` too.
pub fn is_prob_export(bytes: &[u8]) -> bool {
    bytes.trim_ascii_start().starts_with(b"package(load_event_b_project(")
}

/// Whether a context, a machine or a theory starts after any comments: a test for files such as `.txt`.
pub fn looks_like_component(bytes: &[u8]) -> bool {
    // The words are in ASCII, so they show in any encoding, and in a file that is cut short.
    let ascii = bytes.iter().filter(|&&byte| byte != 0 && byte.is_ascii()).map(|&byte| char::from(byte));
    let text = decode("", bytes).unwrap_or_else(|_| ascii.collect());
    text::opens_component(&Source::new("", text))
}

/// Checks the name that a carrier set, constant, variable or parameter is given.
pub(crate) fn declared(name: &str, place: &Place, comment: String) -> Result<Declared, Diagnostic> {
    check_name(name, place)?;
    let message = if Token::spelt(name, Dialect::Rodin).is_some() {
        format!("`{name}` is reserved in Event-B, and cannot be declared")
    } else if !is_identifier(name) {
        format!("`{name}` is not an identifier")
    } else if name.ends_with('\'') {
        format!("`{name}` has a prime, and cannot be declared")
    } else {
        return Ok(Declared { name: Name::new(name), place: place.clone(), comment });
    };
    Err(Diagnostic::error(place, message).with_look_alike(place))
}

pub(crate) fn set_abstraction(machine: &mut Machine, target: Label) -> Result<(), Diagnostic> {
    if let Some(first) = &machine.refines {
        return Err(Diagnostic::error(&target.place, "a machine can refine only one machine")
            .with_related(&first.place, format!("it already refines `{}`", first.text)));
    }
    machine.refines = Some(target);
    Ok(())
}
